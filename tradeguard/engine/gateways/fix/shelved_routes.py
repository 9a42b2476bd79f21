"""A session's routes. Those of live, doubtful and recent orders are objects, and a lookup brings any other back.

A route is in the session's table or on a shelf, never both. There is a shelf for each lifetime and each day of it.
So a roll empties the oldest, and reads none of the others.
"""

import sys
from typing import Any, Final

import msgspec
from mypy_extensions import mypyc_attr

from tradeguard.engine.core.orders import Order
from tradeguard.engine.gateways.fix.records import Route, decode_route, encode_row
from tradeguard.engine.journal.shelves import Naming, Shelf, joined
from tradeguard.engine.journal.tables import Table
from tradeguard.engine.server.host import Host

_COLUMNS: Final[list[str]] = ["aliases", *Route.__struct_fields__]
_FILLED: Final = _COLUMNS.index("filled")


def _unheld(routes: list[Route]) -> list[Route]:
    """Those that only this list has. One that a queue or a deferred call has must stay its order's only object."""
    routes.append(Route("", "", "", "", False))  # whose count is what that comes to, compiled or not
    counts = list(map(sys.getrefcount, routes))
    routes.pop()
    return [route for at, route in enumerate(routes) if counts[at] <= counts[-1]]


@mypyc_attr(allow_interpreted_subclasses=True)
class ShelvedRoutes:
    """A lifetime is how many rolls a route outlasts. `naming` has fields of a route, or `aliases`: its other names.

    A subclass extends `_index`, `_enter` and `_leave` with indexes of its own.
    """

    def __init__(self, host: Host, table: Table, days: Table, lifetimes: list[int], naming: list[str]) -> None:
        self._host = host
        self._state = host.state
        self._table = table
        self._days = days
        self._rolls: int = days.get("rolls", 0)
        self._naming: Naming = [[_COLUMNS.index(field) for field in way.split()] for way in naming]
        self._rings = {
            lifetime: [host.shelf(f"{table.name}:{lifetime}.{day}") for day in range(lifetime + 1)]
            for lifetime in lifetimes
        }
        self._by_age = self._aged()
        self._by_key: dict[str, Route] = {}
        self._by_order: dict[tuple[str, str], Route] = {}
        host.sweeps.add(table, self._is_finished, self._shelve)
        self._index([decode_route(row) for _, row in table.items()])

    def save(self, route: Route) -> None:
        self._table.put(route.key, encode_row(route))

    def of_order(self, user: str, id: str) -> Route | None:
        route = self._by_order.get((user, id))
        return self._by_order.get((user, id)) if route is None and self._recall(joined(user, id), True) else route

    def _is_known(self, route: Route) -> bool:
        return route.key in self._by_key and not route.forgotten

    def order(self, route: Route) -> Order | None:
        return self._state.machine.order(route.user, route.id) if self._is_known(route) else None

    def is_live(self, route: Route) -> bool:
        if route.uncounted > 0 and self.order(route) is None:
            return True
        return self._is_known(route) and self._state.machine.is_live(route.user, route.id)

    # The objects

    def _index(self, routes: list[Route]) -> None:
        """These take the place of all."""
        self._by_key = {}
        self._by_order = {(route.user, route.id): route for route in routes if not route.forgotten}
        for route in routes:
            self._enter(route, [])

    def _enter(self, route: Route, aliases: list[str]) -> None:
        self._by_key[route.key] = route
        if not route.forgotten:
            self._by_order.setdefault((route.user, route.id), route)

    def _leave(self, route: Route) -> list[str]:
        """Gives its aliases."""
        del self._by_key[route.key]
        if self._by_order.get((route.user, route.id)) is route:
            del self._by_order[route.user, route.id]
        return []

    # The shelves

    def _lifetime(self, route: Route) -> int:
        return 1 if route.filled else 0

    def _aged(self) -> list[tuple[int, Shelf]]:
        rings = self._rings.values()
        return [(age, ring[(self._rolls - age) % len(ring)]) for ring in rings for age in range(len(ring))]

    def _is_finished(self, key: str) -> bool:
        route = self._by_key.get(key)
        return not (route is None or route.forgotten or route.doubt or route.uncounted or self.is_live(route))

    def _shelve(self, keys: list[str]) -> None:
        routes = [self._by_key[key] for key in keys]
        aliases = {key: self._leave(self._by_key[key]) for key in keys}
        try:
            self._put(_unheld(routes), aliases)
        finally:
            for route in routes:
                if route.key in self._table:
                    self._enter(route, aliases[route.key])

    def _put(self, routes: list[Route], aliases: dict[str, list[str]]) -> None:
        lifetimes = [self._lifetime(route) for route in routes]
        for lifetime, ring in self._rings.items():
            alike = [route for at, route in enumerate(routes) if lifetimes[at] == lifetime]
            if alike:
                fields: Any = zip(*[msgspec.structs.astuple(route) for route in alike], strict=True)
                ring[self._rolls % len(ring)].put(self._naming, [[aliases[route.key] for route in alike], *fields])
                for route in alike:
                    self._table.delete(route.key)

    def _recall(self, name: str, only_todays: bool = False) -> bool:
        """Bring back those that go by this name, as the rolls since would have left them. False if there are none."""
        found = False
        for age, shelf in self._by_age:
            if not name or (age and only_todays):
                continue
            for row in shelf.take(name):
                route: Route = msgspec.convert(row[1:], Route)
                found = True
                if age:
                    route.forgotten, route.rolled = age, True
                    route.assumed, route.corrections, route.copied = {}, {}, []
                if route.key not in self._by_key:
                    self._enter(route, [] if age else list(row[0]))
                    self.save(route)
        return found

    def _traded(self, count: int) -> list[str]:
        """Keys, among which are those of the last so many to be shelved with a fill."""
        shelves = [shelf for lifetime, ring in self._rings.items() if lifetime for shelf in ring]
        return [row[1] for shelf in shelves for row in shelf.newest(count) if row[_FILLED]]

    def _begin_day(self, kept: list[Route]) -> None:
        """Empty the oldest shelves, and keep only these of the objects."""
        self._rolls += 1
        self._days.put("rolls", self._rolls)
        self._by_age = self._aged()
        for ring in self._rings.values():
            ring[self._rolls % len(ring)].clear()
        self._table.clear()
        self._index(kept)
        for route in kept:
            route.assumed, route.corrections, route.copied = {}, {}, []
            self.save(route)
