"""Execution reports: from every command and event, to the trading ID's FIX session and its clearer's drop copy."""

from typing import Final

from tradeguard.engine.core.orders import DONE, Order
from tradeguard.engine.gateways.fix import codes, tags
from tradeguard.engine.gateways.fix.directory import Directory
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.ticket import Ticket
from tradeguard.engine.gateways.fix.tickets import Tickets
from tradeguard.engine.gateways.fix.values import (
    CxlRejResponseTo,
    ExecRestatementReason,
    ExecType,
    MsgType,
    MultiLegReportingType,
    OrdStatus,
    PartyIDSource,
    PartyRole,
    Side,
)
from tradeguard.engine.gateways.fix.wire import Clock, clean, optional
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.events import (
    AmendedEvent,
    CancelledEvent,
    Event,
    FillEvent,
    OwnEvent,
    TradeChangedEvent,
)
from tradeguard.engine.protocol.market_commands import Tmc
from tradeguard.engine.protocol.numbers import parse_price
from tradeguard.engine.protocol.replies import Answer, Refusal, refuse
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.service import Done

# Compiled code would look these up by name for each command.
_Refusal: Final = Refusal
_Order: Final = commands.Order
_Cancel: Final = commands.Cancel

_ENDED_BY_TIME: Final = ("lapsed", "expired", "day_end")
_TOO_LATE: Final = refuse("too_late", "The order ended before the venue took this request")


class Request:
    """The origin of a command that came over FIX. A cancel or a replace has its own ClOrdID."""

    def __init__(self, cl_ord_id: str = "", message: Message | None = None) -> None:
        self.cl_ord_id = cl_ord_id
        self.message = message  # for the tags that a venue is given
        self.cut_to = 0  # the OrderQty of a replace that asks for no more than has filled, and so cancels the rest


class Reporter:
    def __init__(self, host: Host, clock: Clock) -> None:
        self.host = host
        self._state = host.state
        self.clock = clock
        self.trading_ids: dict[str, Sender] = {}
        self.clearers: dict[str, Sender] = {}
        self.directory = Directory()
        self._tickets: dict[str, Tickets] = {}
        self._id_prefix = f"{clock.at_us:x}-"
        self._count = 0

    def tickets(self, user: str) -> Tickets:
        tickets = self._tickets.get(user)
        if tickets is None:
            tickets = self._tickets[user] = Tickets(self.host, user)
        return tickets

    def new_id(self) -> str:
        self._count += 1
        return f"{self._id_prefix}{self._count}"

    def roll(self) -> None:
        for user in {*self._tickets, *self.host.machine.state.trading_ids}:
            if user in self._tickets or self._is_watched(user):
                self.tickets(user).roll()

    def on_record(self, done: Done) -> None:
        command, reply, origin = done.command, done.reply, done.origin
        request = origin if isinstance(origin, Request) else None
        cancelled: Ticket | None = None
        if type(reply) is _Refusal:  # isinstance is slow on structs
            if self.clearers and isinstance(command, commands.Order):
                self._copy_refusal(command, reply)
        elif type(command) is _Order:
            self._entered(command.user, command.id, request is not None, True)
        elif type(command) is _Cancel:
            if request is not None:
                cancelled = self._cancelling(command, request)
        elif isinstance(command, Tmc):
            self._entered(command.user, command.id, request is not None, True)
        elif isinstance(command, commands.OutsideOrder):
            self._entered(command.user, command.id, command.source is None and command.user in self.trading_ids, True)
        elif isinstance(command, commands.Amend):
            self._amending(command, request, done.events)
        elif isinstance(command, commands.Quote):
            self._quoted(command.user, command, request is not None)
        elif isinstance(command, commands.MassQuote) and isinstance(reply, Answer):
            for item, result in zip(command.quotes, reply["results"], strict=True):
                if result.ok:
                    self._quoted(command.user, item, request is not None)
        elif isinstance(command, commands.Flatten) and isinstance(reply, Answer):
            for closing, sent in zip(command.orders, reply["results"], strict=True):
                for id in sent["ids"]:
                    self._entered(closing.user, id, False, True)
        elif isinstance(command, commands.Restated) and command.series is not None:
            taken_back = self._order(command.user, command.id)
            if taken_back is not None:  # the roll took its row, so its owner's session is told, if there is one
                self.tickets(command.user).fresh(taken_back, command.user in self.trading_ids)
        for event in done.events:
            if cancelled is not None and event["event"] == "cancelled" and _is_about(event, cancelled):
                self._cancelled(cancelled, event)
            elif "seq" in event and self._is_watched(event["user"]):
                self._on_event(event)

    def refusal(self, exec_type: str, cl_ord_id: str, series: str, side: str, refusal: Refusal, extra: str) -> str:
        """The body of an ExecutionReport on an order that doesn't exist."""
        exec_id = "0" if exec_type == ExecType.ORDER_STATUS else self.new_id()
        return (
            f"{tags.OrderID}=NONE\x01{tags.ClOrdID}={clean(cl_ord_id)}\x01{tags.ExecID}={exec_id}\x01"
            f"{tags.ExecType}={exec_type}\x01{tags.OrdStatus}={OrdStatus.REJECTED}\x01"
            f"{tags.OrdRejReason}={codes.order_reason(refusal)}\x01{tags.Symbol}={clean(series) or '[N/A]'}\x01"
            f"{tags.Side}={side or Side.UNDISCLOSED}\x01{extra}{tags.LeavesQty}=0\x01{tags.CumQty}=0\x01"
            f"{tags.AvgPx}=0\x01{tags.TransactTime}={self.clock.stamp}\x01"
            f"{optional(tags.Text, codes.refusal_text(refusal))}"
        )

    def _order(self, user: str, id: str) -> Order | None:
        return self._state.machine.order(user, id)

    def _is_watched(self, user: str) -> bool:
        return user in self.trading_ids or (
            len(self.clearers) > 0 and self.host.machine.clearer_of(user) in self.clearers
        )

    def _send(self, ticket: Ticket, body: str, to_owner: bool = True) -> None:
        if ticket.own and to_owner and ticket.user in self.trading_ids:
            self.trading_ids[ticket.user].send(MsgType.ExecutionReport, body)
        if self.clearers:
            self._copy(ticket.user, body)

    def _report(self, ticket: Ticket, exec_type: str, extra: str = "", request_id: str = "") -> None:
        self._send(ticket, ticket.report(exec_type, self.new_id(), self.clock.stamp, extra, request_id))

    def _copy(self, user: str, body: str, is_refusal: bool = False) -> None:
        trading_id = self.host.machine.state.trading_ids.get(user)
        if trading_id is not None and trading_id.group.clearer in self.clearers:
            firm = (
                f"{tags.PartyID}={trading_id.group.participant}\x01{tags.PartyIDSource}={PartyIDSource.PROPRIETARY}\x01"
                f"{tags.PartyRole}={PartyRole.EXECUTING_FIRM}\x01"
            )
            parties = (
                f"{tags.NoPartyIDs}=2\x01{firm}{tags.PartyID}={user}\x01"
                f"{tags.PartyIDSource}={PartyIDSource.PROPRIETARY}\x01{tags.PartyRole}={PartyRole.EXECUTING_TRADER}\x01"
            )
            sender, copy = self.clearers[trading_id.group.clearer], f"{body}{tags.CopyMsgIndicator}=Y\x01{parties}"
            if is_refusal:
                sender.answer(MsgType.ExecutionReport, copy, trading_id.group.participant)
            else:
                sender.send(MsgType.ExecutionReport, copy)

    def _copy_refusal(self, order: commands.Order, refusal: Refusal) -> None:
        if refusal.reason != "duplicate_id" and self._is_watched(order.user):
            side = codes.side(order.side == "buy")
            self._copy(
                order.user,
                self.refusal(
                    ExecType.REJECTED, order.id, order.series, side, refusal, f"{tags.OrderQty}={order.qty}\x01"
                ),
                True,
            )

    def _entered(self, user: str, id: str, own: bool, to_owner: bool) -> None:
        if not own and not (self.clearers and self._is_watched(user)):
            return
        order = self._order(user, id)
        assert order is not None
        ticket = self.tickets(user).fresh(order, own)
        ticket.rewind(0, ticket.qty)
        if to_owner or self.clearers:
            legs = _legs(order) if ticket.multileg else ""
            self._send(ticket, ticket.report(ExecType.NEW, self.new_id(), self.clock.stamp, legs), to_owner)

    def _quoted(self, user: str, quote: commands.Quote | commands.QuoteItem, own: bool) -> None:
        if quote.bid is not None:
            self._entered(user, f"{quote.id}.bid", own, False)
        if quote.ask is not None:
            self._entered(user, f"{quote.id}.ask", own, False)

    def _cancelling(self, command: commands.Cancel, request: Request) -> Ticket | None:
        """The ticket if the order has gone at once. It is then reported by its event, and needs no row."""
        tickets, order = self.tickets(command.user), self._order(command.user, command.id)
        assert order is not None
        ticket = tickets.of(order)
        ticket.own = True
        if request.cl_ord_id:
            ticket.cancel_id, ticket.cut_to = request.cl_ord_id, request.cut_to
        if request.cut_to:
            tickets.name(ticket, request.cl_ord_id)
        elif order.state == DONE:
            return ticket
        tickets.save(ticket)
        if request.cl_ord_id and order.state != DONE:
            pending = ExecType.PENDING_REPLACE if request.cut_to else ExecType.PENDING_CANCEL
            self._report(ticket, pending, "", request.cl_ord_id)
        return None

    def _amending(self, command: commands.Amend, request: Request | None, events: list[Event]) -> None:
        order = self._order(command.user, command.id)
        if order is None or not self._is_watched(command.user):
            return
        tickets = self.tickets(command.user)
        ticket = tickets.of(order)
        request_id = ""
        if request is not None:
            request_id, ticket.own = request.cl_ord_id, True
            tickets.name(ticket, request_id)
        if self.host.machine.external:
            ticket.replace_ids.append(request_id)
            self._report(ticket, ExecType.PENDING_REPLACE, "", request_id)
        else:
            before = ticket.filled - sum(
                [event["qty"] for event in events if event["event"] == "fill" and _is_about(event, ticket)]
            )
            ticket.rewind(before, ticket.qty - before)
            self._report(ticket, ExecType.REPLACED, "", request_id)
            ticket.cl_ord_id = request_id or ticket.cl_ord_id
        tickets.save(ticket)

    def _on_event(self, event: OwnEvent) -> None:
        user = event["user"]
        tickets, order = self.tickets(user), self._order(user, event["id"])
        if order is None and event["event"] != "cancelled":
            return
        ticket = tickets.of_event(event, order)
        if not ticket.own and not self.clearers:
            return
        if event["event"] == "cancelled":
            is_waiting = bool(ticket.cancel_id or ticket.replace_ids)
            if ticket.status() == OrdStatus.FILLED:  # the venue only seemed to hold more, and nothing is cancelled
                self._restated(ticket, "restated")
            else:
                self._cancelled(ticket, event)
                ticket.cancel_id = ""
            if is_waiting:
                self._too_late(ticket)
                tickets.save(ticket)
            if order is None:
                tickets.forget(ticket.id)
        elif event["event"] in ("fill", "busted", "corrected") and order is not None:
            self._traded(ticket, event, order)
            tickets.save(ticket)
        elif event["event"] == "amended" and order is not None:
            self._amended(ticket, event, order)
            if order.state == DONE:
                self._too_late(ticket)
            tickets.save(ticket)
        elif event["event"] == "inactivated":
            self._report(ticket, ExecType.SUSPENDED, optional(tags.Text, event["reason"]))
        elif event["event"] in ("activated", "restated"):
            self._restated(ticket, event["event"])

    def _restated(self, ticket: Ticket, text: str) -> None:
        reason = f"{tags.ExecRestatementReason}={ExecRestatementReason.MARKET_OPTION}\x01"
        self._report(ticket, ExecType.RESTATED, reason + optional(tags.Text, text))

    def _cancelled(self, ticket: Ticket, event: CancelledEvent) -> None:
        if ticket.cut_to and ticket.cancel_id:
            if ticket.filled > ticket.busted:  # as FIX has it: replaced by an order of CumQty, which is filled
                ticket.qty = ticket.cut_to = ticket.filled - ticket.busted
                self._report(ticket, ExecType.REPLACED, "", ticket.cancel_id)
                ticket.cl_ord_id = ticket.cancel_id
                return
            ticket.cut_to = 0
        reason: str = event["reason"]
        exec_type = ExecType.EXPIRED if reason in _ENDED_BY_TIME else ExecType.CANCELED
        text = optional(tags.Text, f"{reason}: {event['text']}" if event.get("text") else reason)
        body = ticket.report(exec_type, self.new_id(), self.clock.stamp, text, ticket.cancel_id)
        self._send(ticket, body, reason != "requoted")

    def _traded(self, ticket: Ticket, event: FillEvent | TradeChangedEvent, order: Order) -> None:
        kind: str = event["event"]
        qty: int = event["qty"]
        trade_id = f"T{event['trade']}{'B' if event['side'] == 'buy' else 'S'}"
        extra = f"{tags.LastQty}={qty}\x01{tags.LastPx}={event['price']}\x01"
        ticket.rewind(event["filled"], event["open"])
        if order.block_trade is not None:  # each leg is reported in its own series
            ticket.series, ticket.buy = event["series"], event["side"] == "buy"
        if ticket.multileg:
            extra += f"{tags.MultiLegReportingType}={MultiLegReportingType.MULTILEG}\x01"
        self._revalue(ticket, kind, qty, parse_price(event["price"]), order)
        if kind == "fill":
            self._send(ticket, ticket.report(ExecType.TRADE, trade_id, self.clock.stamp, extra))
        else:
            exec_type, exec_id = ExecType.TRADE_CANCEL if kind == "busted" else ExecType.TRADE_CORRECT, self.new_id()
            extra = f"{tags.ExecRefID}={ticket.corrections.get(trade_id, trade_id)}\x01{extra}"
            if kind == "corrected":
                ticket.corrections[trade_id] = exec_id
            self._send(ticket, ticket.report(exec_type, exec_id, self.clock.stamp, extra))
        if order.state == DONE:
            self._too_late(ticket)

    def _revalue(self, ticket: Ticket, kind: str, qty: int, price: int, order: Order) -> None:
        if kind == "fill":
            ticket.value += qty * price
            ticket.valued += qty
        elif order.outside is None:
            ticket.value -= qty * price
            ticket.valued -= qty
            ticket.busted += qty
        else:
            trades = [trade for trade in order.outside.fills.values() if trade is not None and not trade.busted]
            ticket.value = sum([trade.qty * trade.price for trade in trades])
            ticket.valued = sum([trade.qty for trade in trades])

    def _amended(self, ticket: Ticket, event: AmendedEvent, order: Order) -> None:
        """An outside venue's answer to an amendment, or a change that nobody asked for."""
        if not ticket.replace_ids:
            if not event["refused"]:
                self._restated(ticket, "")
            return
        request_id = ticket.replace_ids.pop(0)
        if event["refused"]:
            self._refuse(
                ticket,
                request_id,
                CxlRejResponseTo.REPLACE,
                refuse("venue", event["text"] or "The venue refused the amendment"),
            )
        else:
            self._report(ticket, ExecType.REPLACED, "", request_id)
            ticket.cl_ord_id = request_id or ticket.cl_ord_id

    def _too_late(self, ticket: Ticket) -> None:
        for request_id in ticket.replace_ids:
            self._refuse(ticket, request_id, CxlRejResponseTo.REPLACE, _TOO_LATE)
        if ticket.cancel_id:
            response_to = CxlRejResponseTo.REPLACE if ticket.cut_to else CxlRejResponseTo.CANCEL
            self._refuse(ticket, ticket.cancel_id, response_to, _TOO_LATE)
            ticket.cut_to = 0
        ticket.cancel_id, ticket.replace_ids = "", []

    def _refuse(self, ticket: Ticket, request_id: str, response_to: str, refusal: Refusal) -> None:
        if request_id and ticket.user in self.trading_ids:
            body = cancel_reject(ticket, request_id, ticket.cl_ord_id, response_to, refusal)
            self.trading_ids[ticket.user].send(MsgType.OrderCancelReject, body)


def cancel_reject(ticket: Ticket | None, request_id: str, original: str, response_to: str, refusal: Refusal) -> str:
    """The body of an OrderCancelReject."""
    order_id, status = ("NONE", OrdStatus.REJECTED) if ticket is None else (ticket.order_id(), ticket.status())
    return (
        f"{tags.OrderID}={order_id}\x01{tags.ClOrdID}={request_id}\x01{tags.OrigClOrdID}={clean(original)}\x01"
        f"{tags.OrdStatus}={status}\x01{tags.CxlRejResponseTo}={response_to}\x01"
        f"{tags.CxlRejReason}={codes.cancel_reason(refusal)}\x01{optional(tags.Text, codes.refusal_text(refusal))}"
    )


def _is_about(event: OwnEvent, ticket: Ticket) -> bool:
    return event["user"] == ticket.user and event["id"] == ticket.id


def _legs(order: Order) -> str:
    """The combination as it is listed, which may be the reverse of what was asked for."""
    legs = order.series.spec.legs
    entries = [
        f"{tags.LegSymbol}={leg.series}\x01{tags.LegRatioQty}={abs(leg.ratio)}\x01"
        f"{tags.LegSide}={codes.side(leg.ratio > 0)}\x01"
        for leg in legs
    ]
    return (
        f"{tags.MultiLegReportingType}={MultiLegReportingType.MULTILEG}\x01{tags.NoLegs}={len(legs)}\x01"
        f"{''.join(entries)}"
    )
