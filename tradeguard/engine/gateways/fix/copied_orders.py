"""The orders that a drop copy shows: which one a report means, and what is kept of each."""

import hashlib
from typing import TYPE_CHECKING

from tradeguard.engine.core.orders import Order
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.records import Route, decode_route, encode_row
from tradeguard.engine.gateways.fix.values import ExecType
from tradeguard.engine.gateways.fix.venue_totals import CHANGES_OF_A_FILL, Execution

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.drop_copy import DropCopy

BIRTHS = (ExecType.NEW, ExecType.PENDING_NEW)
_LONGEST_PART = 56  # of an order's id, which has two
_TELLS_REPORTS_APART = (
    *(tags.OrderID, tags.ClOrdID, tags.Symbol, tags.Side, tags.ExecID, tags.ExecType, tags.OrdStatus),
    *(tags.CumQty, tags.LeavesQty, tags.LastQty, tags.Price, tags.TransactTime),
)


def name_in(report: Execution) -> str:
    """The order's ClOrdID. A fill that names no order is one of its own, which its bust then finds."""
    if report.name or report.order_id:
        return report.name
    return report.get(tags.ExecRefID) if report.kind in CHANGES_OF_A_FILL else report.exec_id


class CopiedOrders:
    def __init__(self, copy: "DropCopy") -> None:
        self._copy = copy
        self._host = copy.host
        self._unique = copy.outbound.cl_ord_ids.new
        self._table = copy.table("fix.copied")
        self._days = copy.table("fix.copied.days")
        self._read = copy.table("fix.copied.even"), copy.table("fix.copied.odd")  # the reports of the last two days
        self._index([decode_route(row) for _, row in self._table.items()])

    def _index(self, routes: list[Route]) -> None:
        self._by_key: dict[str, Route] = {}
        self._by_order: dict[tuple[str, str], Route] = {}
        # Neither is unique: a venue may number each series apart, and each of the firm's programs has its own ClOrdIDs.
        self._by_order_id: dict[str, dict[str, Route]] = {}
        self._by_name: dict[str, dict[str, Route]] = {}
        for route in routes:
            self._enter(route)

    def _enter(self, route: Route) -> None:
        self._by_key[route.key] = route
        if not route.forgotten:
            self._by_order[route.user, route.id] = route
        for index, name in ((self._by_order_id, route.order_id), (self._by_name, route.cl_ord_id)):
            if name:
                index.setdefault(name, {})[route.key] = route

    def save(self, route: Route) -> None:
        self._enter(route)
        self._table.put(route.key, encode_row(route))

    def drop(self, route: Route) -> None:
        """No report means it any more."""
        self._by_order_id.get(route.order_id, {}).pop(route.key, None)
        self._by_name.get(route.cl_ord_id, {}).pop(route.key, None)
        route.order_id = route.cl_ord_id = ""
        self.save(route)

    def new(self, report: Execution, user: str, series: str, buy: bool) -> Route:
        """The caller saves it. No program's id may have the space that its id has."""
        key, name = self._unique(), name_in(report)
        id = f"{self._copy.settings.name[:_LONGEST_PART]}\u00a0{(report.order_id or name)[:_LONGEST_PART]}"
        if self._host.machine.order(user, id) is not None or (user, id) in self._by_order:
            id += f".{key}"
        return Route(key, user, id, name, True, report.order_id, series=series, buy=buy)

    def request_id(self, route: Route) -> str:
        return self._unique()

    def order(self, route: Route) -> Order | None:
        return None if route.forgotten else self._host.machine.order(route.user, route.id)

    def has(self, user: str, id: str) -> bool:
        return (user, id) in self._by_order

    def live(self) -> list[tuple[Route, Order]]:
        return [
            (route, order) for route in self._by_key.values() if self._is_live(route) and (order := self.order(route))
        ]

    def _is_live(self, route: Route) -> bool:
        return not route.forgotten and self._host.machine.is_live(route.user, route.id)

    def numbered(self, order_id: str) -> list[Route]:
        return list(self._by_order_id.get(order_id, {}).values())

    def of_report(self, report: Execution, series: str, buy: bool | None) -> list[Route]:
        """Every order that it may mean. A venue may give an order a new OrderID when it is replaced."""

        def fitting(index: dict[str, dict[str, Route]], name: str) -> list[Route]:
            routes = [route for route in index.get(name, {}).values() if buy in (None, route.buy)]
            return [route for route in routes if series in ("", route.series)]

        named = fitting(self._by_name, name_in(report))
        return (
            fitting(self._by_order_id, report.order_id)
            or [route for route in named if not (route.order_id and report.order_id)]
            or [route for route in fitting(self._by_name, report.get(tags.OrigClOrdID)) if self._is_live(route)]
        )

    def is_repeat(self, report: Execution) -> bool:
        """A drop copy may play its day again with no flag, and an old report must not undo a newer one."""
        mark, day = _fingerprint(report), self._days.get("rolls", 0) % 2
        is_dated = report.is_resent or report.get(tags.TransactTime) != ""  # ids may start again each day
        return mark in self._read[day] or (is_dated and mark in self._read[1 - day])

    def note_read(self, report: Execution) -> None:
        if report.kind != ExecType.ORDER_STATUS:  # which is of the moment, however often it was said before
            self._read[self._days.get("rolls", 0) % 2].put(_fingerprint(report), 1)

    def take_roll(self) -> bool:
        """True the first time that it is asked after a roll."""
        rolls = self._days.get("rolls", 0)
        is_news: bool = self._days.get("taken", 0) != rolls
        if is_news:
            self._days.put("taken", rolls)
        return is_news

    def roll(self) -> None:
        """One that traded is kept for a day after the engine has forgotten it, so that those fills count only once."""
        rolls = self._days.get("rolls", 0) + 1
        self._days.put("rolls", rolls)
        self._read[rolls % 2].clear()
        kept = []
        for route in self._by_key.values():
            route.forgotten += self.order(route) is None
            route.assumed, route.corrections, route.rolled = {}, {}, True
            if not route.forgotten or (route.filled and route.forgotten == 1):
                kept.append(route)
        self._table.clear()
        self._index([])
        for route in kept:
            self.save(route)


def _fingerprint(report: Execution) -> str:
    said = "\x01".join([report.exec_id, *map(report.get, _TELLS_REPORTS_APART)])
    return hashlib.blake2b(said.encode(errors="surrogatepass"), digest_size=10).hexdigest()
