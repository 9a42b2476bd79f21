"""Moves the rows of finished orders from the gateways' tables to their shelves, in short turns between commands."""

import time
from collections.abc import Callable
from typing import Any, Final

from tradeguard.engine.core.packs import SIZES
from tradeguard.engine.journal.tables import Table
from tradeguard.engine.server.loop import Loop

LOOK_SECONDS: Final = 0.1
TURN_SECONDS: Final = 0.001  # give or take one pack
_LOOKED_AT: Final = 4  # packs' worth of rows, at most, to fill one


class Sweep:
    """It goes round a table's older rows whenever there are half as many again as the last round left.

    `shelve` deletes from the table those that it takes.
    """

    def __init__(self, table: Table, is_finished: Callable[[str], bool], shelve: Callable[[list[str]], None]) -> None:
        self.table = table
        self._is_finished = is_finished
        self._shelve = shelve
        self._round: list[str] = []  # the keys that are still to be looked at, the oldest last
        self._left = 0

    def is_due(self) -> bool:
        if self._round:
            return True
        size = len(self.table)
        self._left = min(self._left, size)
        return size - max(self._left, SIZES.recent) >= max(SIZES.shelved, self._left // 2)

    def step(self) -> None:
        table, rows = self.table, SIZES.shelved
        if not self._round:
            self._left = len(table)
            older: list[Any] = list(table)
            self._round = older[: (self._left - SIZES.recent) // rows * rows][::-1]
        keys: list[str] = []
        for _ in range(min(len(self._round), _LOOKED_AT * rows)):
            key = self._round.pop()
            if key in table and self._is_finished(key):
                keys.append(key)
                if len(keys) == rows:
                    break
        if keys:
            size = len(table)
            self._shelve(keys)
            self._left -= size - len(table)


class Sweeps:
    def __init__(self, loop: Loop, is_halted: Callable[[], bool]) -> None:
        self._loop = loop
        self._is_halted = is_halted
        self._sweeps: dict[str, Sweep] = {}
        self._due: list[str] = []

    def add(self, table: Table, is_finished: Callable[[str], bool], shelve: Callable[[list[str]], None]) -> None:
        """It takes the place of any that the table had, as when a session is made again with other settings."""
        if not self._sweeps:
            self._loop.every(LOOK_SECONDS, self._look)
        self._sweeps[table.name] = Sweep(table, is_finished, shelve)

    def _look(self) -> None:
        is_working = bool(self._due)
        self._due = list(dict.fromkeys(self._due + [name for name, sweep in self._sweeps.items() if sweep.is_due()]))
        if not is_working:
            self._take_turn()

    def _take_turn(self) -> None:
        deadline = time.monotonic() + TURN_SECONDS
        try:
            while self._due and time.monotonic() < deadline:
                name = self._due.pop(0)
                if self._sweeps[name].is_due() and not self._is_halted():
                    self._sweeps[name].step()
                    self._due.append(name)
        finally:
            if self._due:
                self._loop.call_later(0, self._take_turn)
