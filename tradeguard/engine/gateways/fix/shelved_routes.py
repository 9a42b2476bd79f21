"""The routes of a session's finished orders. A route is in the session's table or on a shelf, never both.

There is a shelf for each lifetime and each day of it. So a roll empties the oldest, and reads none of the others.
"""

from typing import Any, Final

import msgspec

from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.journal.shelves import Naming, Shelf
from tradeguard.engine.journal.tables import Table
from tradeguard.engine.server.host import Host

_COLUMNS: Final[list[str]] = ["aliases", *Route.__struct_fields__]
_FILLED: Final = _COLUMNS.index("filled")
_NONE: Final[list[tuple[Route, list[str]]]] = []


class ShelvedRoutes:
    """A lifetime is how many rolls a route outlasts. `naming` has fields of a route, or `aliases`: its other names."""

    def __init__(self, host: Host, table: Table, days: Table, lifetimes: list[int], naming: list[str]) -> None:
        self.rolls: int = days.get("rolls", 0)
        self._table = table
        self._days = days
        self._naming: Naming = [[_COLUMNS.index(field) for field in way.split()] for way in naming]
        self._rings = {
            lifetime: [host.shelf(f"{table.name}:{lifetime}.{day}") for day in range(lifetime + 1)]
            for lifetime in lifetimes
        }
        self._by_age = self._aged()

    def _aged(self) -> list[tuple[int, Shelf]]:
        rings = self._rings.values()
        return [(age, ring[(self.rolls - age) % len(ring)]) for ring in rings for age in range(len(ring))]

    def put(self, routes: list[Route], lifetimes: list[int], aliases: list[list[str]]) -> None:
        """Routes that the engine has not forgotten, with the lifetime and the aliases of each."""
        for lifetime, ring in self._rings.items():
            rows = [row for row in range(len(routes)) if lifetimes[row] == lifetime]
            if rows:
                fields: Any = zip(*[msgspec.structs.astuple(routes[row]) for row in rows], strict=True)
                ring[self.rolls % len(ring)].put(self._naming, [[aliases[row] for row in rows], *fields])
                for row in rows:
                    self._table.delete(routes[row].key)

    def take(self, name: str, only_todays: bool = False) -> list[tuple[Route, list[str]]]:
        """Those that go by this name, as the rolls since would have left them. The caller saves them."""
        taken = _NONE
        for age, shelf in self._by_age:
            if not name or (age and only_todays):
                continue
            for row in shelf.take(name):
                route: Route = msgspec.convert(row[1:], Route)
                if age:
                    route.forgotten, route.rolled = age, True
                    route.assumed, route.corrections, route.copied = {}, {}, []
                taken = [*taken, (route, [] if age else list(row[0]))]
        return taken

    def traded(self, count: int) -> list[str]:
        """Keys, among which are those of the last so many to be shelved with a fill."""
        shelves = [shelf for lifetime, ring in self._rings.items() if lifetime for shelf in ring]
        return [row[1] for shelf in shelves for row in shelf.newest(count) if row[_FILLED]]

    def roll(self) -> None:
        self.rolls += 1
        self._days.put("rolls", self.rolls)
        self._by_age = self._aged()
        for ring in self._rings.values():
            ring[self.rolls % len(ring)].clear()
