"""What a trading ID asks over FIX. Refusals and queries are answered here; what is accepted, by the reporter."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Final

from tradeguard.engine.core.cancels import is_open
from tradeguard.engine.core.orders import Order
from tradeguard.engine.core.screening import duplicate
from tradeguard.engine.gateways.fix import codes, quotes, requests, tags
from tradeguard.engine.gateways.fix.message import Fields, Message
from tradeguard.engine.gateways.fix.reporter import Reporter, Request, cancel_reject
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.session import Session
from tradeguard.engine.gateways.fix.values import (
    BusinessRejectReason,
    CxlRejResponseTo,
    ExecType,
    MsgType,
    OrdRejReason,
)
from tradeguard.engine.gateways.fix.wire import optional
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.replies import Refusal, Refused, Reply, refuse, unknown

_Cancel: Final = commands.Cancel
_MAX_ID: Final[int] = commands.MAX_ID
_UNNAMED: Final = Request()
_BY_SYMBOL: Final = "1"
_BY_UNDERLYING: Final = "2"
_ALL: Final = "7"


class OrderEntry:
    def __init__(self, user: str, sender: Sender, reporter: Reporter) -> None:
        self.user = user
        self._sender = sender
        self._reporter = reporter
        self._host = reporter.host
        self._state = reporter.host.state
        self._recorder = reporter.host.recorder
        self._tickets = reporter.tickets(user)

    def serve_orders(self, session: Session, most: int) -> tuple[int, Message | None]:
        """Serve up to `most` orders and cancels. Gives their count, and the other message that ended them, if any."""
        for served in range(most):
            message = session.next()
            if message is None or (
                message.kind != MsgType.NewOrderSingle and message.kind != MsgType.OrderCancelRequest
            ):
                return served, message
            self.serve(message)
        return most, None

    def serve(self, message: Message) -> Iterator[None] | None:
        """A request about many orders comes back as steps, for the caller to spread over its turns."""
        kind = message.kind
        if kind == MsgType.NewOrderSingle or kind == MsgType.NewOrderMultileg:
            self._enter(message)
        elif (
            kind == MsgType.OrderCancelRequest
            or kind == MsgType.OrderCancelReplaceRequest
            or kind == MsgType.MultilegOrderCancelReplace
        ):
            self._change(message)
        elif kind == MsgType.OrderStatusRequest:
            self._status(message)
        elif kind == MsgType.Quote:
            quotes.quote(
                self.user, message, self._account(message), self._name_series, self._applying(message), self._sender
            )
        elif kind == MsgType.MassQuote:
            quotes.mass_quote(
                self.user, message, self._account(message), self._name_series, self._applying(message), self._sender
            )
        elif kind == MsgType.QuoteCancel:
            quoted = sorted({order.series.name for order in self._host.machine.live_orders(self.user) if order.quote})
            quotes.cancel(self.user, message, quoted, self._name_series, self._apply, self._sender)
        elif kind == MsgType.OrderMassCancelRequest:
            return self._mass_cancel(message)
        elif kind == MsgType.OrderMassStatusRequest:
            return self._mass_status(message)
        elif kind != MsgType.BusinessMessageReject:  # Two sides that refuse each other's refusals would never stop.
            self._sender.reject_business(
                message, BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE, "Unsupported Message Type"
            )
        return None

    def _account(self, message: Message) -> str | None:
        return requests.account_named(self._state.machine.state, self.user, message)

    def _name_series(self, instrument: Fields) -> None:
        self._reporter.directory.name_series(self._host.machine.state, instrument)

    def _apply(self, command: Command, request: Request = _UNNAMED, is_well_formed: bool = False) -> Reply:
        if is_well_formed:
            return self._recorder.apply(command, b"", self.user, request, None, None).reply
        # Decoded again, so that the journal never holds a line that recovery would read differently.
        return self._recorder.submit(encode(command), self.user, request).reply

    def _is_outside(self) -> bool:
        return self._state.machine.state.external

    def _applying(self, message: Message) -> Callable[[Command], Reply]:
        return partial(self._apply, request=Request("", message))

    def _leave_to_the_venue(self, message: Message, id: str | None) -> None:
        """A condition that is passed on is not for us to obey or refuse."""
        for service in self._host.services:
            passed = service.conditions_passed(self.user, id, message.get(tags.Symbol))
            if passed:
                message.conditions = [slot for slot in message.conditions if slot.tag not in passed]

    def _cancel(self, order: Order, request: Request) -> Reply:
        return self._apply(_Cancel(self.user, order.id), request, 0 < len(order.id) <= _MAX_ID)

    def _enter(self, message: Message) -> None:
        id = message.get(tags.ClOrdID)
        try:
            # A multileg order's legs say what it is, and its SecurityType may be theirs.
            if message.layout.describes and (message.kind == MsgType.NewOrderSingle or not message.group(tags.NoLegs)):
                self._name_series(message)
            if message.conditions:
                self._leave_to_the_venue(message, None)
            if message.kind == MsgType.NewOrderSingle:
                order = requests.new_order(self.user, message, self._account(message), self._is_outside())
                command: Command = order
                is_well_formed = requests.is_well_formed(order)
            else:
                listed = self._host.machine.state.series.get(message.get(tags.Symbol))
                command = requests.multileg_order(self.user, message, listed, self._account(message))
                is_well_formed = False
            is_taken = self._tickets.is_replacement(id)
            reply = duplicate(id) if is_taken else self._apply(command, Request("", message), is_well_formed)
        except Refused as refused:
            reply = refused.refusal
        if type(reply) is Refusal:  # isinstance is slow on structs
            self._refuse_order(message, reply)

    def _refuse_order(self, message: Message, refusal: Refusal) -> None:
        id = message.get(tags.ClOrdID)
        earlier = self._tickets.find(id)
        if earlier is None:
            extra = (
                optional(tags.OrderQty, message.get(tags.OrderQty))
                + optional(tags.Price, message.get(tags.Price))
                + optional(tags.Account, message.get(tags.Account))
            )
            body = self._reporter.refusal(
                ExecType.REJECTED, id, message.get(tags.Symbol), message.get(tags.Side), refusal, extra
            )
        elif message.is_resent():
            body = self._status_of(earlier, "")
        else:
            # FIX keeps the earlier order's OrdStatus here, so that it isn't taken for refused.
            ticket = self._tickets.of(earlier)
            ticket.cl_ord_id = id
            extra = (
                f"{tags.OrdRejReason}={OrdRejReason.DUPLICATE_ORDER}\x01"
                f"{optional(tags.Text, codes.refusal_text(duplicate(id)))}"
            )
            body = ticket.report(ExecType.REJECTED, self._reporter.new_id(), self._sender.clock.stamp, extra)
        self._sender.answer(MsgType.ExecutionReport, body)

    def _change(self, message: Message) -> None:
        id, original = message.get(tags.ClOrdID), message.get(tags.OrigClOrdID)
        order = self._tickets.find(original)
        replacing = message.kind != MsgType.OrderCancelRequest
        try:
            if order is None:
                reply: Reply = unknown("order", original)
            elif replacing and self._tickets.find(id) is not None:
                if message.is_resent():
                    self._sender.answer(MsgType.ExecutionReport, self._status_of(order, ""))
                    return
                reply = duplicate(id)
            elif not is_open(order):
                reply = refuse("too_late", f"The order {original} is no longer open")
            else:
                reply = self._change_open(message, order, replacing)
        except Refused as refused:
            reply = refused.refusal
        if type(reply) is Refusal:
            ticket = None if order is None else self._tickets.of(order)
            self._sender.answer(
                MsgType.OrderCancelReject,
                cancel_reject(
                    ticket, id, original, CxlRejResponseTo.REPLACE if replacing else CxlRejResponseTo.CANCEL, reply
                ),
            )

    def _change_open(self, message: Message, order: Order, replacing: bool) -> Reply:
        request = Request(requests.request_id(message), message)
        if replacing:
            if message.layout.describes and message.get(tags.Symbol) and not order.series.legs:
                self._name_series(message)
            if message.conditions:
                self._leave_to_the_venue(message, order.id)
            amendment = requests.amendment(self.user, message, order, self._account(message), self._is_outside())
            qty = requests.new_total(message)
            if not 0 < qty <= order.filled:
                return self._apply(amendment, request)
            request.cut_to = qty
        if order.cancelling and self._tickets.of(order).cancel_id not in ("", request.cl_ord_id):
            return refuse("pending", "An earlier request to end the order waits for the venue")
        return self._cancel(order, request)

    def _status(self, message: Message) -> None:
        id = message.get(tags.ClOrdID)
        self._send_status(
            message, id, self._tickets.find(id), optional(tags.OrdStatusReqID, message.get(tags.OrdStatusReqID))
        )

    def _send_status(self, message: Message, id: str, order: Order | None, echo: str) -> None:
        if order is None:
            refusal = refuse("unknown_order", f"There is no order {id} today")
            body = self._reporter.refusal(
                ExecType.ORDER_STATUS, id, message.get(tags.Symbol), message.get(tags.Side), refusal, echo
            )
        else:
            body = self._status_of(order, echo)
        self._sender.answer(MsgType.ExecutionReport, body)

    def _status_of(self, order: Order, extra: str) -> str:
        return self._tickets.of(order).report(ExecType.ORDER_STATUS, "0", self._sender.clock.stamp, extra)

    def _select(self, message: Message, scope: str) -> list[str]:
        """The ids of the live orders that a mass request names."""
        orders = self._host.machine.live_orders(self.user)
        if scope == _BY_SYMBOL:
            self._name_series(message)
            series = self._host.machine.state.listed(message.get(tags.Symbol))
            orders = [order for order in orders if order.series is series]
        elif scope == _BY_UNDERLYING and message.get(tags.UnderlyingSymbol):
            orders = [order for order in orders if order.series.spec.underlying == message.get(tags.UnderlyingSymbol)]
        elif scope != _ALL:
            text = "The request's type must be 1 with a Symbol (55), 2 with an UnderlyingSymbol (311), or 7 for all"
            raise Refused(refuse("unsupported", text))
        side = message.get(tags.Side)
        return [order.id for order in orders if side in ("", codes.side(order.buy))]

    def _mass_cancel(self, message: Message) -> Iterator[None]:
        scope = message.get(tags.MassCancelRequestType)
        head = (
            f"{tags.ClOrdID}={message.get(tags.ClOrdID)}\x01{tags.OrderID}={self._reporter.new_id()}\x01"
            f"{tags.MassCancelRequestType}={scope}\x01"
        )
        try:
            ids = self._select(message, scope)
        except Refused as refused:
            reason = 1 if refused.refusal.reason == "unknown_series" else 0
            self._sender.answer(
                MsgType.OrderMassCancelReport,
                (
                    f"{head}{tags.MassCancelResponse}=0\x01{tags.MassCancelRejectReason}={reason}\x01"
                    f"{optional(tags.Text, codes.refusal_text(refused.refusal))}"
                ),
            )
            return
        taken, refusals = 0, []
        for id in ids:
            order = self._host.machine.order(self.user, id)
            if order is not None and is_open(order):
                reply = self._cancel(order, _UNNAMED)
                if isinstance(reply, Refusal):
                    refusals.append(reply)
                else:
                    taken += 1
            yield None
        text = optional(tags.Text, f"{len(refusals)} remain. {codes.refusal_text(refusals[0])}") if refusals else ""
        # No MassCancelRejectReason: the field is one character, so engines that validate it reject 99 (other).
        response = "0" if refusals and not taken else scope
        self._sender.answer(
            MsgType.OrderMassCancelReport,
            f"{head}{tags.MassCancelResponse}={response}\x01{tags.TotalAffectedOrders}={taken}\x01{text}",
        )

    def _mass_status(self, message: Message) -> Iterator[None]:
        echo = f"{tags.MassStatusReqID}={message.get(tags.MassStatusReqID)}\x01"
        refusal = refuse("unknown_order", "There are no open orders")
        try:
            ids = self._select(message, message.get(tags.MassStatusReqType))
        except Refused as refused:
            ids, refusal = [], refused.refusal
        if not ids:
            extra = f"{echo}{tags.TotNumReports}=0\x01{tags.LastRptRequested}=Y\x01"
            self._sender.answer(
                MsgType.ExecutionReport,
                self._reporter.refusal(ExecType.ORDER_STATUS, "NONE", message.get(tags.Symbol), "", refusal, extra),
            )
        for number, id in enumerate(ids, 1):
            last = "Y" if number == len(ids) else "N"
            self._send_status(
                message,
                id,
                self._host.machine.order(self.user, id),
                f"{echo}{tags.TotNumReports}={len(ids)}\x01{tags.LastRptRequested}={last}\x01",
            )
            yield None
