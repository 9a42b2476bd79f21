"""What an outside venue says: which order it means, and which request of ours it answers."""

from tradeguard.engine.core.orders import DONE, Order, side_name
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Message, whole
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.router import Chase, Router
from tradeguard.engine.gateways.fix.routes import is_first_name, name_of, outside
from tradeguard.engine.gateways.fix.values import (
    BusinessRejectReason,
    CxlRejReason,
    CxlRejResponseTo,
    ExecType,
    MsgType,
    OrdRejReason,
    OrdStatus,
    PartyRole,
    Side,
)
from tradeguard.engine.gateways.fix.venue_totals import CHANGES_OF_A_FILL, LONGEST_NAME, UNKNOWN, Execution, VenueTotals
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import Refusal

_ENDED = (OrdStatus.FILLED, OrdStatus.CANCELED, OrdStatus.EXPIRED)
_VAGUE_REASONS = ("", OrdRejReason.BROKER_OPTION, OrdRejReason.OTHER)
_UNKNOWN_ORDER_WORDS = ("unknown order", "order not found")
_UNKNOWN_TO_A_CANCEL = "it refused a cancel as for an unknown order, which may have filled"


def _refuses_a_question(route: Route, chase: Chase, report: Execution) -> bool:
    """Some venues refuse a status request with ExecType Rejected, as they would the order."""
    if report.kind != ExecType.REJECTED or report.name == route.replace_id:
        return False
    asked = chase.question and route.order_id and report.name == chase.question_name
    return bool(asked or report.get(tags.OrdStatusReqID))


def _tells_of_a_refused_order(route: Route, report: Execution) -> bool:
    """Of a status with OrdStatus Rejected. A venue that is closed refuses orders and questions in the same words."""
    reason, is_named = report.get(tags.OrdRejReason), bool(report.order_id)
    return not route.order_id and reason != OrdRejReason.EXCHANGE_CLOSED and (is_named or reason not in _VAGUE_REASONS)


class VenueReports:
    def __init__(self, router: Router) -> None:
        self._router = router
        self._routes = router.routes
        self._totals = VenueTotals(router)

    def on_message(self, message: Message) -> None:
        if message.kind in (MsgType.Reject, MsgType.BusinessMessageReject):
            self._on_reject(message)
        elif message.kind in (MsgType.ExecutionReport, MsgType.OrderCancelReject):
            routes = self._routes.of_report(message) or self._adopt(message)
            if len(routes) != 1:
                self._on_unclear(routes, message)
                return
            if message.kind == MsgType.ExecutionReport:
                self._on_report(routes[0], Execution(message))
            else:
                self._on_cancel_reject(routes[0], message)
            self._router.heard(routes[0])

    def on_copy(self, route: Route, message: Message) -> None:
        """A drop copy's report on an order of ours. It may be behind this session, so only its trades count."""
        report, order = Execution(message), self._routes.order(route)
        if report.kind != ExecType.TRADE and report.kind not in CHANGES_OF_A_FILL:
            return
        if order is None:
            self._router.doubt(route, "a drop copy told of a trade after it had ended")
        elif not (order.series.legs and report.is_of_a_leg()):
            self._totals.copied(route, order, report)
            self._routes.note_fills(route, order)

    def _adopt(self, message: Message) -> list[Route]:
        """A route for an open order with a name of ours. Its earlier fills are taken for another day's."""
        report, series = Execution(message), self._routes.series_of(message)
        if report.leaves <= 0 or not series or not self._routes.looks_ours(report.name):
            return []
        user, buy = message.party(PartyRole.EXECUTING_TRADER)[:LONGEST_NAME], message.get(tags.Side) == Side.BUY
        filled = max(0, report.filled - (max(0, report.last_qty) if report.kind == ExecType.TRADE else 0))
        return [self._routes.adopt(report.name, user, series, buy, filled)]

    def _on_unclear(self, routes: list[Route], message: Message) -> None:
        for route in routes:
            self._router.doubt(route, f"a report may have meant another order with the OrderID {route.order_id}")
        if routes or message.kind != MsgType.ExecutionReport:
            return
        report = Execution(message)
        if not report.name and report.kind != ExecType.ORDER_STATUS:
            self._router.reconcile()  # it may be ours, under an OrderID that we never heard
        self._on_unknown(report)

    def _on_unknown(self, report: Execution) -> None:
        name, series = report.name or report.get(tags.OrderID) or "?", report.get(tags.Symbol)
        if report.kind == ExecType.TRADE:  # the engine raises its own alert, with the trade in the audit trail
            stranger = Route("", "?", name[:LONGEST_NAME], "", False)
            price = report.price(tags.LastPx, 0)
            reply = self._router.report("fill", stranger, qty=report.last_qty, price=price, trade_id=report.exec_id)
            if isinstance(reply, Refusal) and reply.reason != "invalid":
                return
        if report.kind in CHANGES_OF_A_FILL or not (report.closed or report.status == OrdStatus.DONE_FOR_DAY):
            text = f"The venue reports on an order that we don't know: {name} in {series}"
            self._router.alert("unknown", text)

    def _on_report(self, route: Route, report: Execution) -> None:
        chase = self._router.chases.get(route.key) or Chase(0)
        refuses_question = _refuses_a_question(route, chase, report)
        is_status = refuses_question or report.kind == ExecType.ORDER_STATUS
        is_answer = is_status and chase.question != "" and report.get(tags.OrdStatusReqID) in ("", chase.question)
        is_fresh = is_answer and not chase.overtaken
        if refuses_question or (is_status and report.status == OrdStatus.REJECTED):
            self._on_status_refused(route, report, is_answer, is_fresh)
            return
        order = self._routes.order(route) or self._take_back(route, report, is_answer)
        if order is None or (order.series.legs and report.is_of_a_leg()):
            return  # the combination's own report counts for its legs
        if report.kind == ExecType.REJECTED and not self._refuses_the_order(route, report):
            return
        chase.is_new, chase.denied, chase.overtaken = False, frozenset(), chase.overtaken or not is_status
        if report.order_id and report.order_id != route.order_id:
            self._routes.name(route, report.order_id)
        is_current = self._apply(route, order, report, chase.overdue_amendment if is_fresh else "")
        if is_answer and not is_fresh:
            self._router.ask(route)
        elif is_current:
            self._totals.hold(route, order, report, is_fresh)
        else:
            self._totals.compare(route, order, report)
        self._routes.note_fills(route, order)

    def _apply(self, route: Route, order: Order, report: Execution, overdue_amendment: str) -> bool:
        """Act on what has happened to the order. False if the report's totals may be out of date."""
        if report.kind in (ExecType.REPLACED, ExecType.ORDER_STATUS):
            self._decide_amendment(route, order, report, overdue_amendment)
        return self._totals.trade(route, order, report)

    def _take_back(self, route: Route, report: Execution, is_answer: bool) -> Order | None:
        """The order of a route that the engine has forgotten, unless the report leaves it as it was."""
        router, routes = self._router, self._routes
        if report.leaves > 0 or report.filled not in (UNKNOWN, route.filled) or report.kind in CHANGES_OF_A_FILL:
            if route.user and not route.uncounted:
                routes.take_back(route)
                terms = {"series": route.series, "side": side_name(route.buy), "price": report.price(tags.Price, 0)}
                if router.report("restated", route, open=0, filled=route.filled, account=route.account, **terms).ok:
                    return routes.order(route)
                routes.forget(route)
            self._on_unknown(report)
        if report.leaves > 0 and not route.uncounted:  # no limit and no button can reach it, so it must not stay
            route.uncounted = max(report.qty, report.leaves)
            routes.name(route, report.order_id or route.order_id)
            router.cancel(route)
            router.alert("uncounted", f"The venue holds {name_of(route)}, which we can't count. We cancel it", "breach")
        elif report.leaves == 0 and (is_answer or report.closed):
            router.end(route, report.text)
        if is_answer:
            router.answered(route)
        return None

    def _refuses_the_order(self, route: Route, report: Execution) -> bool:
        """Some venues refuse an amendment or a cancel with an ExecutionReport."""
        if not report.name or is_first_name(route, report.name):
            return report.get(tags.OrdRejReason) != OrdRejReason.DUPLICATE_ORDER
        if report.name == route.replace_id:
            self._router.amendment_refused(route, report.text)
        else:
            self._router.cancel_refused(route)
        return False

    def _on_status_refused(self, route: Route, report: Execution, is_answer: bool, is_fresh: bool) -> None:
        """OrdStatus Rejected says that the order is unknown, or was refused, or only that the venue won't answer."""
        router, reason = self._router, report.get(tags.OrdRejReason)
        is_unknown = reason == OrdRejReason.UNKNOWN_ORDER or (
            reason in _VAGUE_REASONS and any(words in report.text.lower() for words in _UNKNOWN_ORDER_WORDS)
        )
        if not is_answer:
            if report.get(tags.OrdStatusReqID) == "" and self._routes.is_live(route):
                router.doubt(route, f"it refused a status request ({report.text})")
        elif not is_unknown and not _tells_of_a_refused_order(route, report):
            if self._routes.is_live(route):
                text = f"The venue won't say how {name_of(route)} stands. It still counts, and we keep asking"
                router.alert("refused", f"{text}: {report.text}")
        elif is_fresh and router.is_gone(route, MsgType.OrderStatusRequest, router.chases[route.key].question_name):
            self._on_gone(route, report.text)
            router.answered(route)
        else:
            router.ask(route)

    def _on_gone(self, route: Route, text: str) -> None:
        order = self._routes.order(route)
        if order and route.order_id and not order.ended and order.state != DONE and order.pending_cancel != "lapsed":
            self._router.alert("lost", f"The venue no longer knows {name_of(route)}. Check that it did not trade")
        elif order and route.doubt not in ("", _UNKNOWN_TO_A_CANCEL) and order.state == DONE:
            self._router.alert("lost", f"The venue no longer knows {name_of(route)}, of which {route.doubt}")
        self._router.end(route, text)

    def _decide_amendment(self, route: Route, order: Order, report: Execution, overdue: str) -> None:
        if report.status == OrdStatus.PENDING_REPLACE and report.kind != ExecType.REPLACED:
            return
        if route.unanswered_id and report.name == route.unanswered_id:  # it arrived after all
            route.cl_ord_id, route.unanswered_id = report.name, ""
            self._routes.save(route)
        elif route.replace_id:
            ask = outside(order).asks[0] if outside(order).asks else order
            qty, price = report.qty if report.qty > 0 else ask.qty, report.price(tags.Price, ask.price)
            is_change = (ask.qty, ask.price) != (order.qty, order.price)
            as_asked = is_change and report.qty == ask.qty and (ask.terms.market or price == format_price(ask.price))
            if report.name == route.replace_id or (as_asked and overdue == route.replace_id):
                self._router.amendment_accepted(route, qty, price)
            elif overdue == route.replace_id:
                route.unanswered_id = route.replace_id
                self._router.amendment_refused(route, "The amendment did not reach the venue")

    def _on_cancel_reject(self, route: Route, reject: Message) -> None:
        router, chase, cancelling = self._router, self._router.chases.get(route.key), self._routes.to_cancel(route)
        name, status, text = reject.get(tags.ClOrdID), reject.get(tags.OrdStatus), reject.get(tags.Text)
        is_unknown = reject.get(tags.CxlRejReason) == CxlRejReason.UNKNOWN_ORDER and status in ("", OrdStatus.REJECTED)
        is_of_amendment = reject.get(tags.CxlRejResponseTo) == CxlRejResponseTo.REPLACE
        is_too_late = reject.get(tags.CxlRejReason) == CxlRejReason.TOO_LATE
        was_refused = is_too_late and status == OrdStatus.REJECTED and not route.order_id
        is_unnamed = not name or is_first_name(route, name)
        if route.replace_id and (name == route.replace_id or (is_unnamed and is_of_amendment)):
            router.amendment_refused(route, text)
            if self._routes.is_live(route) and not cancelling and (is_unknown or is_too_late or status in _ENDED):
                router.doubt(route, "it refused an amendment as too late")
        elif chase is None or is_of_amendment or not cancelling or not (name == chase.cancel_id or is_unnamed):
            return  # a later request has taken its place
        elif status in (OrdStatus.CANCELED, OrdStatus.EXPIRED) or was_refused:
            router.end(route, text)
            if not was_refused:
                router.doubt(route, "we missed the report that ended it")
        elif is_unknown and router.is_gone(route, MsgType.OrderCancelRequest, chase.cancel_name):
            self._on_gone(route, text)
            chase.question = ""  # one that was asked before the cancel may be answered from before the fill
            router.doubt(route, _UNKNOWN_TO_A_CANCEL)
        else:
            router.cancel_refused(route)
            if status == OrdStatus.FILLED or is_too_late:
                router.doubt(route, "it refused a cancel as too late")
            elif status != OrdStatus.PENDING_CANCEL and not is_unknown:
                router.alert("cancel", f"The venue refuses to cancel {name_of(route)}, and we keep asking: {text}")

    def _on_reject(self, reject: Message) -> None:
        """A Reject or BusinessMessageReject: the venue has not acted on a message of ours."""
        router = self._router
        kind, name = router.request(whole(reject.get(tags.RefSeqNum)))
        if not kind and reject.kind == MsgType.BusinessMessageReject:
            kind, name = reject.get(tags.RefMsgType), reject.get(tags.BusinessRejectRefID)
        text = reject.get(tags.Text) or "Rejected"
        if reject.get(tags.RefTagID):
            text += f" (tag {reject.get(tags.RefTagID)})"
        if route := self._routes.of_id(name):
            reason = whole(reject.get(tags.BusinessRejectReason))
            if kind == MsgType.NewOrderSingle:
                router.end(route, text)
            elif kind == MsgType.OrderCancelReplaceRequest and name == route.replace_id:
                router.amendment_refused(route, text)
            elif kind == MsgType.OrderCancelRequest:
                router.cancel_refused(route)
            elif kind == MsgType.OrderStatusRequest and reason == BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE:
                if route.doubt:
                    about = f"of {name_of(route)} {route.doubt}"
                    router.alert("unsettled", f"The venue takes no status request, and {about}")
                router.answered(route)
            router.heard(route)
        kind = kind or reject.get(tags.RefMsgType)
        router.alert(f"reject {kind}", f"The venue rejected a message of type {kind}: {text}")
