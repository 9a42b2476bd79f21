"""Which of our orders each ClOrdID at the venue stands for."""

import re
from operator import attrgetter
from typing import TYPE_CHECKING, Final

from tradeguard.engine.core.orders import GTC, GTD, Order, Outside
from tradeguard.engine.gateways.fix import tags, venue_tags
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.shelved_routes import ShelvedRoutes

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.venue import Venue

GOOD_TILL_DAYS_KEPT: Final = 10
_TWO_YEARS_US: Final = 2 * 366 * 86_400 * 10**6
_OUR_NAME: Final = re.compile(r"[0-9A-Z]{10}(\.[0-9A-Z]{9}|\.[0-9]+:.+:.*:.+)?")
_UNTOUCHED: Final = Outside()
_NAMING: Final = ["key", "user id", "order_id", "aliases"]


def name_of(route: Route) -> str:
    return f"the order {route.id} of {route.user or 'an unknown trading ID'}"


def is_first_name(route: Route, cl_ord_id: str) -> bool:
    """Of a ClOrdID of this order's: whether it is the order's own, and not a later request's."""
    return cl_ord_id == route.key or ":" in cl_ord_id


def outside(order: Order) -> Outside:
    """To be read only."""
    return order.outside or _UNTOUCHED


def _days_kept(route: Route) -> int:
    """Of one that has traded: for how many days after its own a bust may still open it."""
    return GOOD_TILL_DAYS_KEPT if route.good_till else 1


class Routes(ShelvedRoutes):
    def __init__(self, venue: "Venue") -> None:
        self._venue = venue
        self._names = venue.outbound.cl_ord_ids
        self._by_order_id: dict[str, tuple[Route, ...]] = {}  # a venue may number each series or each day apart
        self._former_ids: dict[str, list[str]] = {}  # by key: a venue may give a replaced order a new OrderID
        table, days = venue.table("fix.routes"), venue.table("fix.routes.days")
        super().__init__(venue.host, table, days, [0, 1, GOOD_TILL_DAYS_KEPT], _NAMING)
        for route in [route for route in self._by_key.values() if not route.series]:  # release 1.0.0's rows
            if order := self.order(route):
                route.series, route.buy = order.series.name, order.buy
                self.note_fills(route, order)

    def _index(self, routes: list[Route]) -> None:
        self._by_order_id, self._former_ids = {}, {}
        super()._index(routes)

    def _index_order_id(self, route: Route, order_id: str) -> None:
        if order_id:
            self._by_order_id[order_id] = (*self._by_order_id.get(order_id, ()), route)

    def _enter(self, route: Route, aliases: list[str]) -> None:
        super()._enter(route, aliases)
        if aliases:
            self._former_ids[route.key] = aliases
        for order_id in [route.order_id, *aliases]:
            self._index_order_id(route, order_id)

    def _leave(self, route: Route) -> list[str]:
        super()._leave(route)
        former_ids = self._former_ids.pop(route.key, [])
        for order_id in [route.order_id, *former_ids]:
            if others := [each for each in self._by_order_id.pop(order_id, ()) if each is not route]:
                self._by_order_id[order_id] = tuple(others)
        return former_ids

    def _lifetime(self, route: Route) -> int:
        recovery = self._venue.recovery
        if recovery.has_windows and recovery.covers(route.key):
            return GOOD_TILL_DAYS_KEPT
        return _days_kept(route) if route.filled else 0

    def add(self, order: Order, passed: dict[int, str]) -> Route:
        """It has not been sent, and the caller saves it."""
        key, user = self._names.of_new_order(), order.trading_id.name
        series, account = order.series.name, None if order.account is None else order.account.name
        route = Route(key, user, order.id, key, False, series=series, buy=order.buy, account=account)
        if passed or self._venue.has_tags:
            route.extras = self._venue.settings.extras(series, passed)
        self._by_key[key] = self._by_order[user, order.id] = route
        return route

    def adopt(self, name: str, user: str, series: str, buy: bool, filled: int) -> Route:
        """An order of ours that we have no record of, since it ended long ago or the journal was restored."""
        key = name.partition(".")[0]
        route = self._by_key[key] = Route(
            key, user, key, name, True, series=series, buy=buy, filled=filled, forgotten=1
        )
        route.extras = self._venue.settings.extras(series, {})
        return route

    def name(self, route: Route, order_id: str) -> None:
        if route.order_id and route.order_id != order_id:
            self._former_ids.setdefault(route.key, []).append(route.order_id)
        route.order_id = order_id
        self._index_order_id(route, order_id)
        self.save(route)

    def note_fills(self, route: Route, order: Order) -> None:
        """For when the engine has forgotten the order. It is saved, or a takeover would unpack the whole day."""
        if route.filled != order.filled:
            route.filled, route.good_till = order.filled, route.good_till or order.tif in (GTC, GTD)
            self.save(route)

    def request_id(self, route: Route) -> str:
        """A new ClOrdID that names its order, so that it needs no record: a cancel may go out with the journal down."""
        return f"{route.key}.{self._names.new()[1:]}"

    def of_id(self, cl_ord_id: str) -> Route | None:
        key = cl_ord_id.partition(".")[0]
        route = self._by_key.get(key)
        return self._by_key.get(key) if route is None and self._recall(key) else route

    def numbered(self, order_id: str) -> list[Route]:
        """The oldest first, whichever have been on a shelf."""
        self._recall(order_id)
        return sorted(self._by_order_id.get(order_id, ()), key=attrgetter("key"))

    def of_report(self, report: Message) -> list[Route]:
        """Every order that it may mean."""
        name = report.get(tags.ClOrdID)
        if route := self.of_id(name) or self.of_id(report.get(tags.OrigClOrdID)):
            return [route]
        if self.looks_ours(name):
            return []  # an order of long ago, whose OrderID may be another's by now
        routes = {route.key: route for route in self.numbered(report.get(tags.OrderID))}.values()
        series, listed = self.series_of(report), self._host.machine.state.series
        return [route for route in routes if route.series == series or series not in listed]

    def series_of(self, report: Message) -> str:
        return venue_tags.series_of(self._venue.settings.symbols, report)

    def looks_ours(self, cl_ord_id: str) -> bool:
        """Ours begin with the time, which another system's are most unlikely to spell."""
        if not _OUR_NAME.fullmatch(cl_ord_id):
            return False
        return abs(int(cl_ord_id[:10], 36) - self._host.now_us()) < _TWO_YEARS_US

    def to_cancel(self, route: Route) -> int:
        """The OrderQty of an order that waits for its cancel; 0 for any other."""
        order = self.order(route)
        if order is None or not order.cancelling:
            return route.uncounted
        return max(order.qty, order.filled + outside(order).leaves)

    def live(self) -> list[Route]:
        found = (self.of_order(order.trading_id.name, order.id) for order in self._host.machine.live_orders())
        return [route for route in found if route] + [route for route in self._by_key.values() if route.uncounted]

    def any_live(self) -> bool:
        """The objects come first, since `live` goes through every venue's orders."""
        return any(map(self.is_live, reversed(self._by_key.values()))) or any(map(self.is_live, self.live()))

    def worth_asking(self, most_traded: int) -> list[Route]:
        """Those in doubt, and the newest that have traded."""
        doubted = [route for route in self._by_key.values() if route.doubt]
        traded = [route.key for route in self._by_key.values() if route.filled] + self._traded(most_traded)
        return doubted + [route for key in sorted(traded)[-most_traded:] if (route := self.of_id(key))]

    def roll(self) -> None:
        """The engine has forgotten the day's finished orders, and their ids are free again.

        A bust can still open one that traded, so its route is kept for a while.
        """
        self.live()  # which recalls any that a report by hand has opened again
        kept = []
        for route in self._by_key.values():
            days = 0 if self.order(route) is not None else route.forgotten + 1
            may_reopen = (route.filled or route.doubt) and days <= _days_kept(route)
            if not days or may_reopen or route.uncounted or self._venue.recovery.covers(route.key):
                route.forgotten = days
                kept.append(route)
        self._begin_day(kept)

    def forget(self, route: Route) -> None:
        """The engine has no such order, and its id is free for another."""
        del self._by_order[route.user, route.id]
        route.forgotten = 1
        self.save(route)

    def take_back(self, route: Route) -> None:
        """A forgotten order is about to return, under its old id unless a new order has that."""
        if self._host.machine.order(route.user, route.id) is not None:
            route.id = route.key
        route.forgotten, route.taken_back = 0, True
        self._by_order[route.user, route.id] = route
        self.save(route)
