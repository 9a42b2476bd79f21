"""What is kept of each ticket, and how a ClOrdID leads to it."""

from typing import Final

from tradeguard.engine.core.orders import Order
from tradeguard.engine.gateways.fix.records import TicketRow, decode_ticket, encode_row
from tradeguard.engine.gateways.fix.ticket import Ticket
from tradeguard.engine.protocol.events import OwnEvent
from tradeguard.engine.server.host import Host

# The row of the commonest order: entered over FIX, and neither filled nor changed since.
_UNTOUCHED: Final = b""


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
