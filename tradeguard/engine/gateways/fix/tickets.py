"""What is kept of each ticket, and how a ClOrdID leads to it."""

from typing import Final

from tradeguard.engine.core.orders import GTC, GTD, Order
from tradeguard.engine.gateways.fix.records import TicketRow, decode_ticket, encode_row
from tradeguard.engine.gateways.fix.ticket import Ticket
from tradeguard.engine.journal.shelves import joined
from tradeguard.engine.protocol.events import OwnEvent
from tradeguard.engine.server.host import Host

# The row of the commonest order: entered over FIX, and neither filled nor changed since.
_UNTOUCHED: Final = b""


class Tickets:
    """One trading ID's. The rows of finished orders move to shelves, and a row in a table is newer than any there."""

    def __init__(self, host: Host, user: str) -> None:
        self.user = user
        self._state = host.state
        self._rows = host.table(f"fix.orders:{user}")
        self._ids = host.table(f"fix.ids:{user}")  # the order's id by each ClOrdID that a replace gave it
        self._shelved_rows, self._shelved_ids = host.shelf(self._rows.name), host.shelf(self._ids.name)
        self._any_replaced = len(self._ids) > 0 or not self._shelved_ids.is_empty()
        host.sweeps.add(self._rows, self._is_finished, self._shelve_rows)
        host.sweeps.add(self._ids, self._is_outworn, self._shelve_ids)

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
        id = self._id_of(cl_ord_id) or cl_ord_id if self._any_replaced else cl_ord_id
        return self._state.machine.order(self.user, id)

    def is_replacement(self, cl_ord_id: str) -> bool:
        return self._any_replaced and self._id_of(cl_ord_id) is not None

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
        self._shelved_rows.take(id)

    def roll(self) -> None:
        """Keep only the orders that the engine has kept."""
        orders = self._state.machine.live_orders(self.user)
        live = {order.id for order in orders}
        lasting = {order.id for order in orders if order.pending_cancel != "lapsed"}
        rows = [(id, row) for id in sorted(live) if (row := self._row(id)) is not None]
        names = [(each[0], id) for id in sorted(lasting) for each in self._shelved_ids.take(joined("", id))]
        names += [(str(name), id) for name, id in self._ids.items() if id in lasting]
        self._rows.clear()
        self._ids.clear()
        self._shelved_rows.clear()
        self._shelved_ids.clear()
        for id, data in rows:
            self._rows.put(id, data)
        for name, named in names:
            self._ids.put(name, named)

    def _row(self, id: str) -> bytes | None:
        data: bytes | None = self._rows.get(id)
        if data is None and (row := self._shelved_rows.read(id)):
            data = row[1]
        return data

    def _id_of(self, cl_ord_id: str) -> str | None:
        id: str | None = self._ids.get(cl_ord_id)
        if id is None and (row := self._shelved_ids.read(cl_ord_id)) and row[0] == cl_ord_id:
            id = row[1]
        return id

    def _is_finished(self, id: str) -> bool:
        return not self._state.machine.is_live(self.user, id)

    def _is_outworn(self, cl_ord_id: str) -> bool:
        """Whether neither the order's next request nor the roll is likely to need it."""
        id = self._ids.get(cl_ord_id)
        order = None if self._is_finished(id) else self._state.machine.order(self.user, id)
        if order is None:
            return True
        ticket = self._load(id)
        return order.tif not in (GTC, GTD) and cl_ord_id != ticket.cl_ord_id and cl_ord_id not in ticket.replace_ids

    def _shelve_rows(self, ids: list[str]) -> None:
        self._shelved_rows.put([[0]], [ids, [self._rows.get(id) for id in ids]])
        for id in ids:
            self._rows.delete(id)

    def _shelve_ids(self, names: list[str]) -> None:
        """Each can be found by its order too, for the roll."""
        self._shelved_ids.put([[0], [2, 1]], [names, [self._ids.get(name) for name in names], [""] * len(names)])
        for name in names:
            self._ids.delete(name)

    def _load(self, id: str) -> Ticket:
        ticket = Ticket(self.user, id)
        data = self._row(id)
        if data:
            row = decode_ticket(data)
            ticket.cl_ord_id, ticket.own = row.cl_ord_id, row.own
            ticket.value, ticket.valued, ticket.busted = int(row.value), row.valued, row.busted
            ticket.cancel_id, ticket.replace_ids = row.cancel_id, row.replace_ids
            ticket.cut_to, ticket.corrections = row.cut_to, row.corrections
        elif data is not None:
            ticket.own = True
        return ticket
