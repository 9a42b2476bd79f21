"""The orders that a drop copy shows: which one a report means, and what is kept of each."""

import hashlib
from functools import partial
from typing import TYPE_CHECKING

from tradeguard.engine.core.orders import Order
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.shelved_routes import ShelvedRoutes
from tradeguard.engine.gateways.fix.values import ExecType
from tradeguard.engine.gateways.fix.venue_totals import CHANGES_OF_A_FILL, Execution
from tradeguard.engine.journal.shelves import joined

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.drop_copy import DropCopy

BIRTHS = (ExecType.NEW, ExecType.PENDING_NEW)
_LONGEST_PART = 56  # of an order's id, which has two
# A name that many share would recall them all. So an OrderID goes with its series too, and the ClOrdID of an order
# that has no OrderID is an alias.
_NAMING = ["user id", "order_id", "series order_id", "cl_ord_id", "aliases"]
_TELLS_REPORTS_APART = (
    *(tags.OrderID, tags.ClOrdID, tags.Symbol, tags.Side, tags.ExecID, tags.ExecType, tags.OrdStatus),
    *(tags.CumQty, tags.LeavesQty, tags.LastQty, tags.Price, tags.TransactTime),
)


def name_in(report: Execution) -> str:
    """The order's ClOrdID. A fill that names no order is one of its own, which its bust then finds."""
    if report.name or report.order_id:
        return report.name
    return report.get(tags.ExecRefID) if report.kind in CHANGES_OF_A_FILL else report.exec_id


class CopiedOrders(ShelvedRoutes):
    def __init__(self, copy: "DropCopy") -> None:
        self._copy = copy
        self._unique = copy.outbound.cl_ord_ids.new
        super().__init__(copy.host, copy.table("fix.copied"), copy.table("fix.copied.days"), [0, 1], _NAMING)
        self._read = copy.table("fix.copied.even"), copy.table("fix.copied.odd")  # the reports of the last two days
        self._read_earlier = [self._host.shelf(table.name) for table in self._read]
        for day, table in enumerate(self._read):
            self._host.sweeps.add(table, lambda _: True, partial(self._shelve_marks, day))

    def _index(self, routes: list[Route]) -> None:
        # Neither is unique: a venue may number each series apart, and each of the firm's programs has its own ClOrdIDs.
        self._by_order_id: dict[str, dict[str, Route]] = {}
        self._by_name: dict[str, dict[str, Route]] = {}
        super()._index(routes)

    def _enter(self, route: Route, aliases: list[str]) -> None:
        super()._enter(route, aliases)
        for index, name in ((self._by_order_id, route.order_id), (self._by_name, route.cl_ord_id)):
            if name:
                index.setdefault(name, {})[route.key] = route

    def _leave(self, route: Route) -> list[str]:
        super()._leave(route)
        for index, name in ((self._by_order_id, route.order_id), (self._by_name, route.cl_ord_id)):
            if index.get(name, {}).pop(route.key, None) and not index[name]:
                del index[name]
        return [joined("", route.cl_ord_id)] if route.cl_ord_id and not route.order_id else []

    def _shelve_marks(self, day: int, marks: list[str]) -> None:
        self._read_earlier[day].put([[0]], [marks])
        for mark in marks:
            self._read[day].delete(mark)

    def add(self, route: Route) -> None:
        self._enter(route, [])
        self.save(route)

    def rename(self, route: Route, cl_ord_id: str = "", order_id: str = "") -> None:
        """With no names, no report means it any more."""
        self._leave(route)
        route.cl_ord_id, route.order_id = cl_ord_id, order_id
        self.add(route)

    def new(self, report: Execution, user: str, series: str, buy: bool) -> Route:
        """The caller adds it. No program's id may have the space that its id has."""
        key, name = self._unique(), name_in(report)
        id = f"{self._copy.settings.name[:_LONGEST_PART]}\u00a0{(report.order_id or name)[:_LONGEST_PART]}"
        if self._host.machine.order(user, id) is not None or self.of_order(user, id):
            id += f".{key}"
        return Route(key, user, id, name, True, report.order_id, series=series, buy=buy)

    def request_id(self, route: Route) -> str:
        return self._unique()

    def _recall_live(self) -> None:
        """A report by hand may have opened one again."""
        for order in self._host.machine.live_orders():
            if order.terms.source is not None:
                self.of_order(order.trading_id.name, order.id)

    def live(self) -> list[tuple[Route, Order]]:
        self._recall_live()
        return [
            (route, order) for route in self._by_key.values() if self.is_live(route) and (order := self.order(route))
        ]

    def numbered(self, order_id: str, series: str = "") -> list[Route]:
        """With `series`, it may leave out those of other series."""
        self._recall(joined(series, order_id) if series else order_id)
        return list(self._by_order_id.get(order_id, {}).values())

    def of_report(self, report: Execution, series: str, buy: bool | None) -> list[Route]:
        """Every order that it may mean. A venue may give an order a new OrderID when it is replaced."""

        def fitting(routes: list[Route]) -> list[Route]:
            return [route for route in routes if buy in (None, route.buy) and series in ("", route.series)]

        def named(name: str, unnumbered: bool = False) -> list[Route]:
            self._recall(joined("", name) if unnumbered else name)
            return [route for route in self._by_name.get(name, {}).values() if not (unnumbered and route.order_id)]

        return (
            fitting(self.numbered(report.order_id, series))
            or fitting(named(name_in(report), unnumbered=report.order_id != ""))
            or [route for route in fitting(named(report.get(tags.OrigClOrdID))) if self.is_live(route)]
        )

    def is_repeat(self, report: Execution) -> bool:
        """A drop copy may play its day again with no flag, and an old report must not undo a newer one."""
        mark, day = _fingerprint(report), self._rolls % 2
        is_dated = report.is_resent() or report.get(tags.TransactTime) != ""  # ids may start again each day
        return self._has_read(mark, day) or (is_dated and self._has_read(mark, 1 - day))

    def _has_read(self, mark: str, day: int) -> bool:
        return mark in self._read[day] or self._read_earlier[day].read(mark) is not None

    def note_read(self, report: Execution) -> None:
        if report.kind != ExecType.ORDER_STATUS:  # which is of the moment, however often it was said before
            self._read[self._rolls % 2].put(_fingerprint(report), 1)

    def take_roll(self) -> bool:
        """True the first time that it is asked after a roll."""
        is_news: bool = self._days.get("taken", 0) != self._rolls
        if is_news:
            self._days.put("taken", self._rolls)
        return is_news

    def roll(self) -> None:
        """One that traded is kept for a day after the engine has forgotten it, so that those fills count only once."""
        self._recall_live()
        for route in self._by_key.values():
            route.forgotten += self.order(route) is None
            route.rolled = True
        self._begin_day([route for route in self._by_key.values() if route.forgotten <= self._lifetime(route)])
        self._read[self._rolls % 2].clear()
        self._read_earlier[self._rolls % 2].clear()


def _fingerprint(report: Execution) -> str:
    said = "\x01".join([report.exec_id, *map(report.get, _TELLS_REPORTS_APART)])
    return hashlib.blake2b(said.encode(errors="surrogatepass"), digest_size=10).hexdigest()
