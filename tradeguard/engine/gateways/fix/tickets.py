"""A client's orders as FIX sees them: with a chain of ClOrdIDs, an average price and requests pending."""

from typing import Final

from tradeguard.engine.core.orders import ACTIVE, DONE, INACTIVE, Order, shown_price
from tradeguard.engine.gateways.fix import codes, tags
from tradeguard.engine.gateways.fix.records import TicketRow, decode_ticket, encode_row
from tradeguard.engine.gateways.fix.values import ExecType, OrdStatus, Side
from tradeguard.engine.gateways.fix.wire import clean
from tradeguard.engine.protocol.events import CancelledEvent, OwnEvent
from tradeguard.engine.protocol.numbers import format_scaled
from tradeguard.engine.server.host import Host

# The row of the commonest order: entered over FIX, and neither filled nor changed since.
_UNTOUCHED: Final = b""
_SMALL_NUMBERS: Final = [str(number) for number in range(1000)]


def _digits(qty: int) -> str:
    return _SMALL_NUMBERS[qty] if 0 <= qty < len(_SMALL_NUMBERS) else str(qty)


class Ticket:
    """An order at one moment. The engine's part is copied, so that a report can show an earlier step of a command."""

    def __init__(self, user: str, id: str) -> None:
        self.user = user
        self.id = id
        self.series = ""
        self.buy = True
        self.price = ""
        self.qty = 0
        self.filled = 0
        self.left = 0
        self.state = DONE
        self.terms = ""
        self.multileg = False
        self.cl_ord_id = id
        self.own = False
        self.value = 0
        self.valued = 0
        self.busted = 0
        self.cancel_id = ""
        self.replace_ids: list[str] = []
        self.cut_to = 0
        self.corrections: dict[str, str] = {}

    def copy_order(self, order: Order) -> None:
        self.series = order.series.name
        self.buy = order.buy
        self.price = shown_price(order.price, order.terms) or ""
        self.qty = self.cut_to if self.cut_to and not self.cancel_id and order.state == DONE else order.qty
        self.filled = order.filled
        self.left = order.left()
        self.state = order.state
        code = "" if order.terms.customer else codes.account_code(order)  # a client gets back the Account that it sent
        self.terms = codes.terms_fields(order.tif, order.terms, code)
        self.multileg = len(order.series.legs) > 0

    def copy_last_event(self, event: CancelledEvent) -> None:
        """For an order that the day roll has taken away."""
        self.series = event["series"]
        self.buy = event["side"] == "buy"
        self.price = event["price"] or ""
        self.filled = event["filled"]
        self.qty = self.filled + event["qty"]

    def rewind(self, filled: int, left: int) -> None:
        self.filled, self.left = filled, left
        if left and self.state == DONE:
            self.state = ACTIVE

    def status(self) -> str:
        """OrdStatus."""
        if not self.left:
            return OrdStatus.FILLED if self.filled - self.busted >= self.qty else OrdStatus.CANCELED
        if self.cancel_id:
            return OrdStatus.PENDING_REPLACE if self.cut_to else OrdStatus.PENDING_CANCEL
        if self.replace_ids:
            return OrdStatus.PENDING_REPLACE
        if self.state == INACTIVE:
            return OrdStatus.SUSPENDED
        return OrdStatus.PARTIALLY_FILLED if self.filled > self.busted else OrdStatus.NEW

    def order_id(self) -> str:
        return f"{self.user}:{clean(self.id)}"

    def report(self, exec_type: str, exec_id: str, stamp: str, extra: str = "", request_id: str = "") -> str:
        """The body of an ExecutionReport. `request_id` is the ClOrdID of the cancel or replace that it answers."""
        names = f"{request_id}\x01{tags.OrigClOrdID}={clean(self.cl_ord_id)}" if request_id else clean(self.cl_ord_id)
        status = OrdStatus.EXPIRED if exec_type == ExecType.EXPIRED else self.status()
        price = f"{tags.Price}={self.price}\x01" if self.price else ""
        average = format_scaled((2 * self.value + self.valued) // (2 * self.valued), 8) if self.valued > 0 else "0"
        return (
            f"{tags.OrderID}={self.user}:{clean(self.id)}\x01{tags.ClOrdID}={names}\x01{tags.ExecID}={exec_id}\x01"
            f"{tags.ExecType}={exec_type}\x01{tags.OrdStatus}={status}\x01{tags.Symbol}={self.series}\x01"
            f"{tags.Side}={Side.BUY if self.buy else Side.SELL}\x01{tags.OrderQty}={_digits(self.qty)}\x01"
            f"{price}{self.terms}{tags.LeavesQty}={_digits(self.left)}\x01"
            f"{tags.CumQty}={_digits(self.filled - self.busted)}\x01{tags.AvgPx}={average}\x01"
            f"{tags.TransactTime}={stamp}\x01{extra}"
        )


class Tickets:
    """One trading ID's."""

    def __init__(self, host: Host, user: str) -> None:
        self.user = user
        self._state = host.state
        self._rows = host.table(f"fix.orders:{user}")
        self._ids = host.table(f"fix.ids:{user}")  # the order's id by each ClOrdID that a replace gave it
        self._any_replaced = len(self._ids) > 0

    def fresh(self, order: Order, own: bool) -> Ticket:
        ticket = Ticket(self.user, order.id)
        ticket.copy_order(order)
        if own:
            ticket.own = True
            self._rows.put(order.id, _UNTOUCHED)
        return ticket

    def of(self, order: Order) -> Ticket:
        ticket = self._load(order.id)
        ticket.copy_order(order)
        return ticket

    def of_event(self, event: OwnEvent, order: Order | None) -> Ticket:
        if order is not None:
            return self.of(order)
        assert event["event"] == "cancelled"
        ticket = self._load(event["id"])
        ticket.copy_last_event(event)
        return ticket

    def find(self, cl_ord_id: str) -> Order | None:
        """The order that has or had this ClOrdID today."""
        id = self._ids.get(cl_ord_id, cl_ord_id) if self._any_replaced else cl_ord_id
        return self._state.machine.order(self.user, id)

    def is_replacement(self, cl_ord_id: str) -> bool:
        return self._any_replaced and cl_ord_id in self._ids

    def name(self, ticket: Ticket, cl_ord_id: str) -> None:
        self._any_replaced = True
        self._ids.put(cl_ord_id, ticket.id)

    def save(self, ticket: Ticket) -> None:
        value = str(ticket.value)
        row = TicketRow(
            ticket.cl_ord_id,
            ticket.own,
            value,
            ticket.valued,
            ticket.busted,
            ticket.cancel_id,
            ticket.replace_ids,
            ticket.cut_to,
            ticket.corrections,
        )
        self._rows.put(ticket.id, encode_row(row))

    def forget(self, id: str) -> None:
        self._rows.delete(id)

    def roll(self) -> None:
        """Keep only the orders that the engine has kept."""
        orders = self._state.machine.live_orders(self.user)
        live = {order.id for order in orders}
        lasting = {order.id for order in orders if order.pending_cancel != "lapsed"}
        rows = [(id, self._rows.get(id)) for id in sorted(live) if id in self._rows]
        names = [(name, id) for name, id in self._ids.items() if id in lasting]
        self._rows.clear()
        self._ids.clear()
        for id, row in rows:
            self._rows.put(id, row)
        for name, named in names:
            self._ids.put(name, named)

    def _load(self, id: str) -> Ticket:
        ticket = Ticket(self.user, id)
        data: bytes | None = self._rows.get(id)
        if data:
            row = decode_ticket(data)
            ticket.cl_ord_id, ticket.own = row.cl_ord_id, row.own
            ticket.value, ticket.valued, ticket.busted = int(row.value), row.valued, row.busted
            ticket.cancel_id, ticket.replace_ids = row.cancel_id, row.replace_ids
            ticket.cut_to, ticket.corrections = row.cut_to, row.corrections
        elif data is not None:
            ticket.own = True
        return ticket
