"""A counter held against its limit: its level, its breach and its peak of the day.

The engine's classes are `acyclic`, which keeps them from the garbage collector, so that a million open orders cause
no pause. The price is that their few reference cycles are broken by hand, in the methods named `release`,
and that a chain of them must be short or be unlinked there: see tests/engine/heap_cases.py.
"""

from heapq import heappop, heappush
from typing import Final, TypeAlias, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.numbers import format_scaled

NORMAL: Final = 0
NOTICE: Final = 1
WARNING: Final = 2
BREACH: Final = 3
LEVEL_NAMES: Final = ("normal", "notice", "warning", "breach")

MONEY: Final = 10_000  # money counters are in cents times a percentage, which makes them exact

# Compiled code compares integers up to this size without allocating. Larger ones are still exact.
FAR: Final = 4_000_000_000_000_000_000

Peak: TypeAlias = tuple[int, int, int]  # a value, its time, and the limit then


@final
@mypyc_attr(acyclic=True)
class Monitor:
    """What all gauges share: the clock, the contingency switch, and the rises that nobody has announced yet."""

    def __init__(self) -> None:
        self.now = 0
        self.enabled = True
        self.last_trade = 0
        self.rises: Final[list[Gauge]] = []
        self.next_due = FAR
        self._due: list[tuple[int, str]] = []

    def schedule(self, due: int, group: str) -> None:
        """A slice of one of this group's windows ages out at `due`."""
        heappush(self._due, (due, group))
        self.next_due = min(self.next_due, due)

    def pop_due(self) -> str:
        _, group = heappop(self._due)
        self.next_due = self._due[0][0] if self._due else FAR
        return group


@final
@mypyc_attr(acyclic=True)
class Gauge:
    def __init__(self, owner: str, counter: str, limit_name: str, tradable: str | None = None, scale: int = 1) -> None:
        self.owner: Final = owner  # its group's or account's name, since holding that would make a cycle
        self.counter: Final = counter
        self.limit_name: Final = limit_name
        self.tradable: Final = tradable
        self.scale: Final = scale
        self.value = 0
        self.level = NORMAL
        self.peak = 0  # since the limit last changed
        self.peak_at = 0
        self.peak_limit = 0
        self.earlier: tuple[Peak, ...] = ()  # the highest and the fullest under the day's earlier limits
        self.limit = NO_LIMIT
        self.notice_at = FAR
        self.warning_at = FAR
        self.breach_at = FAR
        # The level holds while floor <= value < ceiling, so most tests are two comparisons.
        self.floor = 0
        self.ceiling = 0

    def set_limit(self, limit: int, notice_percent: int, warn_percent: int) -> None:
        scaled = limit * self.scale
        self._take_limit(limit)
        self.notice_at = max(1, -(-scaled * notice_percent // 100))
        self.warning_at = max(1, -(-scaled * warn_percent // 100))
        self.breach_at = scaled + 1
        self.floor = self.ceiling = 0

    def set_rate_limit(self, limit: int) -> None:
        """An order rate has no notice or warning, and a limit of 0 is breached at once."""
        self._take_limit(limit)
        self.breach_at = limit + 1 if limit else 0
        self.floor = self.ceiling = 0

    def _take_limit(self, limit: int) -> None:
        """Each limit has a peak of its own, so that `test` finds the highest share of one without dividing."""
        if self.peak and self.peak_limit != limit:
            self.earlier = (self.highest(), self.fullest())
            self.peak = self.peak_at = self.peak_limit = 0
        self.limit = limit

    def highest(self) -> Peak:
        """The day's highest value, as first reached."""
        if self.earlier and self.earlier[0][0] >= self.peak:
            return self.earlier[0]
        return self.peak, self.peak_at, self.peak_limit

    def fullest(self) -> Peak:
        """The day's highest share of the limit in force."""
        if self.earlier and self.earlier[1][0] * self.peak_limit >= self.peak * self.earlier[1][2]:
            return self.earlier[1]
        return self.peak, self.peak_at, self.peak_limit

    def observe(self, value: int, monitor: Monitor) -> None:
        if value > self.peak:
            self.peak = value
            self.peak_at = monitor.now
            self.peak_limit = self.limit

    def test(self, value: int, monitor: Monitor) -> None:
        self.value = value
        if value > self.peak:  # as `observe` does, without the cost of a call
            self.peak = value
            self.peak_at = monitor.now
            self.peak_limit = self.limit
        if value >= self.ceiling or value < self.floor:
            self._grade(monitor)

    def _grade(self, monitor: Monitor) -> None:
        value = self.value
        if self.level == BREACH or (value >= self.breach_at and monitor.enabled):
            level, floor, ceiling = BREACH, -FAR, FAR
        elif self.counter == "ORDER_RATE":
            level, floor, ceiling = NORMAL, -FAR, self.breach_at
        elif value >= self.warning_at:
            level, floor, ceiling = WARNING, self.warning_at, self.breach_at
        elif value >= self.notice_at:
            level, floor, ceiling = NOTICE, self.notice_at, self.warning_at
        else:
            level, floor, ceiling = NORMAL, -FAR, min(self.notice_at, self.warning_at)
        if level > self.level:
            monitor.rises.append(self)
        self.level = level
        self.floor = floor
        self.ceiling = min(ceiling, FAR)

    def over_limit(self) -> bool:
        return self.value >= self.breach_at

    def lift(self, monitor: Monitor) -> None:
        """End a breach. The counter falls to whatever level it is at, which is no rise."""
        if self.level == BREACH:
            self.level = WARNING
            self._grade(monitor)

    def start_day(self) -> None:
        self.peak = self.peak_at = self.peak_limit = 0
        self.earlier = ()

    def dump(self) -> list[int]:
        row = [self.value, self.level, self.peak, self.peak_at, self.peak_limit]
        for value, at, limit in self.earlier:
            row += [value, at, limit]
        return row

    def load(self, stored: list[int]) -> None:
        self.value, self.level, self.peak, self.peak_at, self.peak_limit = stored[:5]
        self.earlier = tuple([(stored[at], stored[at + 1], stored[at + 2]) for at in range(5, len(stored), 3)])

    def show(self, value: int) -> int | str:
        """A value of this counter as replies give it."""
        return value if self.scale == 1 else format_scaled(value, 4)


def first_breach(gauges: list[Gauge]) -> Gauge | None:
    for gauge in gauges:
        if gauge.level == BREACH:
            return gauge
    return None
