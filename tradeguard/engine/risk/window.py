"""A moving window: the sum of the current tenth of its period and the nine before, counted from the Unix epoch."""

from typing import Final, TypeAlias, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.risk.gauge import Monitor

SLICES: Final = 10

StoredWindow: TypeAlias = tuple[int, list[tuple[int, int]]]


@final
@mypyc_attr(acyclic=True)
class Slice:
    def __init__(self, start: int, end: int, amount: int = 0) -> None:
        self.start: Final = start
        self.end: Final = end
        self.amount = amount


_NO_SLICE: Final = Slice(0, 0)


@final
@mypyc_attr(acyclic=True)
class Window:
    def __init__(self, group: str) -> None:
        self.group = group
        self.period = 0  # microseconds
        self.total = 0
        self.slices: Final[list[Slice]] = []
        self.current = _NO_SLICE
        self.emptied_after = 0  # trades up to this number are not in the window

    def set_period(self, seconds: int, monitor: Monitor) -> None:
        if self.period != seconds * 1_000_000:
            self.period = seconds * 1_000_000
            self.empty(monitor)

    def empty(self, monitor: Monitor) -> None:
        self.total = 0
        self.slices.clear()
        self.current = _NO_SLICE
        self.emptied_after = monitor.last_trade

    def add(self, amount: int, monitor: Monitor) -> None:
        if monitor.now >= self.current.end:
            self.open_slice(monitor.now, monitor)
        self.current.amount += amount
        self.total += amount

    def open_slice(self, at: int, monitor: Monitor) -> Slice:
        width = self.period // SLICES
        start = at - at % width
        self.current = Slice(start, start + width)
        self.slices.append(self.current)
        monitor.schedule(start + self.period, self.group)
        return self.current

    def correct(self, trade: int, at: int, amount: int) -> None:
        """Change what an earlier trade added, if the window still holds it."""
        if trade > self.emptied_after:
            for held in self.slices:
                if held.start <= at < held.end:
                    held.amount += amount
                    self.total += amount

    def expire(self, now: int) -> None:
        while self.slices and self.slices[0].start + self.period <= now:
            self.total -= self.slices.pop(0).amount

    def dump(self) -> StoredWindow:
        return self.emptied_after, [(held.start, held.amount) for held in self.slices]

    def load(self, stored: StoredWindow, monitor: Monitor) -> None:
        """Into an empty window that has its period."""
        self.emptied_after, slices = stored
        for start, amount in slices:
            self.open_slice(start, monitor).amount = amount
            self.total += amount
