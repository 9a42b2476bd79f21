"""What an outside venue says, as the engine's `fill`, `amended`, `done`, `bust` and `correct`.

Where a report leaves room for doubt, the order stays reserved and the venue is asked.
"""

from decimal import Decimal, InvalidOperation

from tradeguard.engine.core.orders import DONE, GTC, GTD, Order
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Message, whole
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.router import Router
from tradeguard.engine.gateways.fix.routes import name_of
from tradeguard.engine.gateways.fix.values import (
    CxlRejReason,
    CxlRejResponseTo,
    ExecType,
    MsgType,
    MultiLegReportingType,
    OrdRejReason,
    OrdStatus,
)
from tradeguard.engine.protocol.numbers import BadValue, format_price, parse_price
from tradeguard.engine.protocol.replies import Refusal

_FILLS = (ExecType.TRADE, ExecType.PARTIAL_FILL, ExecType.FILL)
_ENDED = (OrdStatus.FILLED, OrdStatus.CANCELED, OrdStatus.REJECTED, OrdStatus.EXPIRED)
_WORKING = (OrdStatus.NEW, OrdStatus.PARTIALLY_FILLED)
_LONGEST_NAME = 128


class VenueReports:
    def __init__(self, router: Router) -> None:
        self._router = router
        self._routes = router.routes

    def on_message(self, message: Message) -> None:
        if message.kind == MsgType.ExecutionReport:
            self._on_report(message)
        elif message.kind == MsgType.OrderCancelReject:
            self._on_cancel_reject(message)
        elif message.kind in (MsgType.Reject, MsgType.BusinessMessageReject):
            self._on_reject(message)

    def _on_report(self, report: Message) -> None:
        route = self._routes.of_report(report)
        order = None if route is None else self._routes.order(route)
        if route is None or order is None:
            self._on_unknown(report)
            return
        if report.get(tags.MultiLegReportingType) == MultiLegReportingType.LEG and order.series.legs:
            return  # the combination's own report counts for its legs
        kind = report.get(tags.ExecType)
        if report.get(tags.OrderID) not in ("", "NONE", route.order_id):
            route.order_id = report.get(tags.OrderID)
            self._routes.save(route)
        if kind in _FILLS:
            current = self._fill(route, order, report)
        elif kind in (ExecType.TRADE_CANCEL, ExecType.TRADE_CORRECT):
            current = self._correct(route, order, report)
        elif kind == ExecType.REJECTED:
            current = self._rejected(route, report)
        elif kind == ExecType.ORDER_STATUS:
            current = self._status(route, order, report)
        else:
            current = True
            if kind in (ExecType.REPLACED, ExecType.RESTATED):
                self._replaced(route, order, report)
        if current:
            self._reconcile(route, order, report)

    def _on_unknown(self, report: Message) -> None:
        name = report.get(tags.ClOrdID) or report.get(tags.OrderID) or "?"
        if report.get(tags.ExecType) in _FILLS:  # the engine raises its own alert, with the trade in the audit trail
            stranger = Route("", "?", name[:_LONGEST_NAME], "", False)
            fields = {
                "qty": _count(report.get(tags.LastQty)),
                "price": _price(report.get(tags.LastPx), 0),
                "trade_id": _trade_id(report),
            }
            reply = self._router.report("fill", stranger, **fields)
            if isinstance(reply, Refusal) and reply.reason != "invalid":
                return
        if report.get(tags.OrdStatus) not in (
            OrdStatus.CANCELED,
            OrdStatus.EXPIRED,
            OrdStatus.DONE_FOR_DAY,
            OrdStatus.REJECTED,
        ):
            self._router.alert(
                "unknown", f"The venue reports on an order that we don't know: {name} in {report.get(tags.Symbol)}"
            )

    def _fill(self, route: Route, order: Order, report: Message) -> bool:
        """False for a repeat, whose totals are out of date."""
        trade_id, qty, total = _trade_id(report), _count(report.get(tags.LastQty)), _count(report.get(tags.CumQty))
        if order.outside is not None and trade_id in order.outside.fills:
            return False
        if qty <= 0:
            self._router.alert("unreadable", f"A fill of {name_of(route)} has no usable LastQty; its CumQty is counted")
            self._assume_fill(route, order, report)
            return True
        if route.assumed and 0 <= total <= order.filled:
            self._replace_assumed(route, order, qty)
        reply = self._router.report(
            "fill", route, qty=qty, price=_price(report.get(tags.LastPx), order.price), trade_id=trade_id
        )
        if isinstance(reply, Refusal):
            self._router.alert("unreadable", f"A fill of {name_of(route)} could not be counted: {reply.text}", "breach")
        return True

    def _assume_fill(self, route: Route, order: Order, report: Message) -> None:
        """Count what CumQty shows and no fill has told us of."""
        missing = _count(report.get(tags.CumQty)) - order.filled
        if missing > 0:
            trade_id = f"assumed-{self._routes.request_id(route)}"
            route.assumed[trade_id] = missing
            self._routes.save(route)
            price = _price(report.get(tags.AvgPx) if report.get(tags.AvgPx).strip("0.") else "", order.price)
            self._router.report("fill", route, qty=missing, price=price, trade_id=trade_id)
            self._router.alert(
                "missed",
                f"The venue shows {missing} more filled of {name_of(route)} than it reported. They are counted",
            )

    def _replace_assumed(self, route: Route, order: Order, qty: int) -> None:
        """The fill has come after all, and must not count twice."""
        for trade_id, assumed in list(route.assumed.items()):
            trade = order.outside.fills.get(trade_id) if order.outside else None
            if qty >= assumed:
                del route.assumed[trade_id]
                self._router.report("bust", route, trade_id=trade_id)
            elif qty > 0:
                route.assumed[trade_id] = assumed - qty
                price = format_price(trade.price if trade else order.price)
                self._router.report("correct", route, trade_id=trade_id, qty=assumed - qty, price=price)
            qty -= assumed
        self._routes.save(route)

    def _correct(self, route: Route, order: Order, report: Message) -> bool:
        exec_id, reference, qty = (
            _trade_id(report),
            report.get(tags.ExecRefID)[:_LONGEST_NAME] or "?",
            _count(report.get(tags.LastQty)),
        )
        if exec_id in route.corrections:
            return False
        trade_id = route.corrections[exec_id] = route.corrections.get(reference, reference)
        self._routes.save(route)
        if report.get(tags.ExecType) == ExecType.TRADE_CANCEL or qty == 0:
            reply = self._router.report("bust", route, trade_id=trade_id)
        else:
            reply = self._router.report(
                "correct", route, trade_id=trade_id, qty=qty, price=_price(report.get(tags.LastPx), order.price)
            )
        if isinstance(reply, Refusal) and reply.reason == "invalid":
            self._router.alert(
                "unreadable", f"A correction of {name_of(route)} could not be read: {reply.text}", "breach"
            )
        return True

    def _rejected(self, route: Route, report: Message) -> bool:
        """True if it is the order itself that was refused."""
        cl_ord_id = report.get(tags.ClOrdID)
        if cl_ord_id == route.replace_id:
            self._router.amendment_refused(route, report.get(tags.Text))
        elif cl_ord_id not in ("", route.key):
            self._router.cancel_refused(route)
        elif report.get(tags.OrdRejReason) != OrdRejReason.DUPLICATE_ORDER:
            return True
        return False

    def _status(self, route: Route, order: Order, report: Message) -> bool:
        status = report.get(tags.OrdStatus)
        if status == OrdStatus.REJECTED:
            if route.replace_id and report.get(tags.ClOrdID) != route.replace_id:
                self._router.ask_status(route, route.replace_id)  # it may know the order only by its new name
                return False
            if report.get(tags.ClOrdID) not in ("", route.cl_ord_id, route.replace_id):
                self._router.ask_status(route)
                return False
            if route.order_id and order.state != DONE:
                self._router.alert("lost", f"The venue no longer knows {name_of(route)}. Check that it did not trade")
            return True
        if route.key in self._router.in_doubt and status != OrdStatus.PENDING_REPLACE:
            self._decide_amendment(route, order, report)
        elif not route.replace_id:
            self._replaced(route, order, report)
        if 0 <= _count(report.get(tags.CumQty)) < order.filled:
            self._router.alert(
                "excess", f"The venue shows less filled of {name_of(route)} than it reported. All of it still counts"
            )
        self._assume_fill(route, order, report)
        return True

    def _decide_amendment(self, route: Route, order: Order, report: Message) -> None:
        if order.outside is None or not order.outside.asks or not route.replace_id:
            return
        ask, qty = order.outside.asks[0], _count(report.get(tags.OrderQty))
        changed = (ask.qty, ask.price) != (order.qty, order.price)
        as_asked = changed and qty == ask.qty and _price(report.get(tags.Price), ask.price) == format_price(ask.price)
        if as_asked or report.get(tags.ClOrdID) == route.replace_id:
            self._router.amendment_accepted(route, qty if qty > 0 else ask.qty)
        else:
            self._router.amendment_refused(route, "The amendment did not reach the venue")

    def _replaced(self, route: Route, order: Order, report: Message) -> None:
        qty = _count(report.get(tags.OrderQty))
        asks = order.outside.asks if order.outside else []
        if (
            route.replace_id
            and report.get(tags.ExecType) == ExecType.REPLACED
            and report.get(tags.ClOrdID) == route.replace_id
        ):
            self._router.amendment_accepted(route, qty if qty > 0 else asks[0].qty if asks else order.qty)
        elif not asks and qty > 0 and qty != order.qty and report.get(tags.ClOrdID) in ("", route.cl_ord_id):
            self._router.report("amended", route, qty=qty)

    def _reconcile(self, route: Route, order: Order, report: Message) -> None:
        """Act on the OrdStatus, which any kind of report may bring."""
        status, kind = report.get(tags.OrdStatus), report.get(tags.ExecType)
        for_today_only = (status == OrdStatus.DONE_FOR_DAY or kind == ExecType.DONE_FOR_DAY) and order.tif not in (
            GTC,
            GTD,
        )
        if status == OrdStatus.FILLED and route.replace_id and order.state != DONE:
            self._assume_fill(route, order, report)  # the venue may yet accept the larger quantity that we asked for
        elif status in _ENDED or kind in (ExecType.CANCELED, ExecType.EXPIRED, ExecType.REJECTED) or for_today_only:
            self._assume_fill(route, order, report)
            self._end(route, order, report.get(tags.Text))
        elif (
            order.state == DONE and status in _WORKING and _count(report.get(tags.LeavesQty)) > 0 and kind not in _FILLS
        ):
            # Nothing is reserved for it any more, and no button would reach it.
            self._router.cancel(route)
            self._router.alert(
                "revived", f"The venue holds {name_of(route)} open again after it had ended. We are cancelling it"
            )

    def _end(self, route: Route, order: Order, text: str) -> None:
        self._router.ended(route)
        if order.state != DONE:
            self._router.report("done", route, text=text)

    def _on_cancel_reject(self, reject: Message) -> None:
        route = self._routes.of_report(reject)
        order = None if route is None else self._routes.order(route)
        if route is None or order is None:
            return
        if reject.get(tags.ClOrdID) == route.replace_id:
            self._router.amendment_refused(route, reject.get(tags.Text))
            if order.cancelling:
                self._router.cancel(route)  # the first named the amendment that has just been refused
            return
        if reject.get(tags.CxlRejResponseTo) == CxlRejResponseTo.REPLACE:
            return
        status = reject.get(tags.OrdStatus)
        unknown = reject.get(tags.CxlRejReason) == CxlRejReason.UNKNOWN_ORDER and status != OrdStatus.FILLED
        if order.state == DONE and (unknown or status in _ENDED):
            self._router.ended(route)
        elif route.replace_id or reject.get(tags.OrigClOrdID) != route.cl_ord_id:
            self._router.cancel_refused(route)  # it may only not know that name
        elif unknown or status in (OrdStatus.CANCELED, OrdStatus.EXPIRED):
            self._end(route, order, reject.get(tags.Text))
        else:
            self._router.cancel_refused(route)
            if status in _ENDED:
                self._router.ask_status(route)
            elif status != OrdStatus.PENDING_CANCEL:
                self._router.alert(
                    "cancel",
                    f"The venue refuses to cancel {name_of(route)}, and we keep asking: {reject.get(tags.Text)}",
                )

    def _on_reject(self, reject: Message) -> None:
        """A Reject or BusinessMessageReject: the venue has not acted on a message of ours."""
        kind, cl_ord_id = self._router.request(whole(reject.get(tags.RefSeqNum)))
        if not kind and reject.kind == MsgType.BusinessMessageReject:
            kind, cl_ord_id = reject.get(tags.RefMsgType), reject.get(tags.BusinessRejectRefID)
        route = self._routes.of_id(cl_ord_id)
        order = None if route is None else self._routes.order(route)
        text = reject.get(tags.Text) or "Rejected"
        if reject.get(tags.RefTagID):
            text += f" (tag {reject.get(tags.RefTagID)})"
        if route is not None and order is not None:
            if kind == MsgType.NewOrderSingle:
                self._end(route, order, text)
            elif kind == MsgType.OrderCancelReplaceRequest and cl_ord_id == route.replace_id:
                self._router.amendment_refused(route, text)
            elif kind == MsgType.OrderCancelRequest:
                self._router.cancel_refused(route)
        self._router.alert(
            f"reject {kind}", f"The venue rejected a message of type {kind or reject.get(tags.RefMsgType)}: {text}"
        )


def _trade_id(report: Message) -> str:
    return report.get(tags.ExecID)[:_LONGEST_NAME] or f"message-{report.get(tags.MsgSeqNum)}"


def _count(text: str) -> int:
    """A whole quantity, or -1."""
    units, _, fraction = text.partition(".")
    return -1 if fraction.strip("0") else whole(units)


def _price(text: str, otherwise: int) -> str:
    """No counter depends on a price, so one that can't be read must not keep its fill from counting."""
    try:
        return format_price(parse_price(round(Decimal(text), 8)))
    except (InvalidOperation, BadValue):
        return format_price(otherwise)
