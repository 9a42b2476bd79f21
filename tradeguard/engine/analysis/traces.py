"""The counters and limits of a group or an account through the day, as points to draw."""

from array import array
from bisect import bisect_right
from decimal import Decimal

from tradeguard.engine.analysis.accounts.figures import Figure
from tradeguard.engine.analysis.story import Line
from tradeguard.engine.analysis.words import Amount, exact
from tradeguard.engine.protocol.answers import Gauges, GroupDetail
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER, NO_LIMIT, label
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.protocol.subjects import spec_of

MOST_POINTS = 300
MOST_LIMIT_STEPS = 200
FARTHEST = 2**63 - 1
SIZES = ("MAX_SIZE", "MAX_BLOCK_SIZE")


class Trace:
    """Points are in whole units, which is enough to draw. The peak is exact."""

    def __init__(self) -> None:
        self.times, self.values = array("q"), array("q")
        self.limits: list[tuple[int, int]] = []
        self.peak, self.peak_at = Decimal(0), 0

    def add(self, at: int, amount: Amount) -> None:
        value = amount if isinstance(amount, int) else int(Decimal(amount))
        if value != (self.values[-1] if self.values else 0):
            self.times.append(max(at, self.times[-1]) if self.times else at)  # the clock may have been set back
            self.values.append(max(-FARTHEST, min(value, FARTHEST)))
            if len(self.times) > 2 * MOST_POINTS:
                self._thin()

    def set_limit(self, at: int, limit: int) -> None:
        if limit != self.limit:
            if self.limits and (self.limits[-1][0] == at or len(self.limits) == MOST_LIMIT_STEPS):
                self.limits.pop()
            self.limits.append((at, limit))

    @property
    def limit(self) -> int:
        return self.limits[-1][1] if self.limits else NO_LIMIT

    def set_peak(self, at: int, amount: Amount) -> None:
        if Decimal(amount) > self.peak:
            self.peak, self.peak_at = Decimal(amount), at

    def points(self, start: int) -> list[tuple[int, int]]:
        """In milliseconds, with the peak among them even if it fell between two samples."""
        points = list(zip(self.times, self.values, strict=True))
        if min(int(self.peak), FARTHEST) > max(0, max(self.values, default=0)):
            index = bisect_right(self.times, self.peak_at)
            after = points[index - 1][1] if index else 0
            points[index:index] = [(self.peak_at, min(int(self.peak), FARTHEST)), (self.peak_at, after)]
        return [(max(at, start) // 1000, value) for at, value in points]

    def _thin(self) -> None:
        """Keep the highest and the last point of each stretch of time, so that no spike is lost."""
        first = next((at for at in self.times if at >= self.times[-1] // 2), 0)  # earlier ones came before any clock
        width = (self.times[-1] - first) // (MOST_POINTS // 2) + 1
        stretches: dict[int, list[int]] = {}
        for index, at in enumerate(self.times):
            stretches.setdefault(max(at - first, 0) // width, []).append(index)
        kept = sorted({at for each in stretches.values() for at in (max(each, key=self.values.__getitem__), each[-1])})
        self.times = array("q", [self.times[index] for index in kept])
        self.values = array("q", [self.values[index] for index in kept])


class Traces:
    def __init__(self) -> None:
        self._traces: dict[tuple[str, str], Trace] = {}
        self._seen: dict[str, tuple[Gauges, dict[str, int]]] = {}

    def __contains__(self, key: tuple[str, str]) -> bool:
        return key in self._traces

    def of(self, counter: str, tradable: str = "") -> Trace:
        trace = self._traces.get((counter, tradable))
        if trace is None:
            trace = self._traces[counter, tradable] = Trace()
        return trace

    def sample(self, at: int, detail: GroupDetail) -> None:
        self._sample(at, "", detail, {})
        for tradable, view in detail["tradables"].items():
            self._sample(at, tradable, view, view["largest"])

    def sample_figures(self, at: int, figures: list[Figure]) -> None:
        for each in figures:
            trace = self.of(each.counter)
            trace.add(at, each.value)
            if each.counter != "AVAILABLE":  # which is held against 0, and not against the credit line
                trace.set_limit(at, each.limit)

    def _sample(self, at: int, tradable: str, view: Gauges, largest: dict[str, int]) -> None:
        seen, seen_largest = self._seen.get(tradable, (None, None))
        self._seen[tradable] = view, largest
        if seen is None or view["limits"] != seen["limits"]:
            for counter in (*view["counters"], *largest):
                spec = spec_of(counter)
                if spec and (view["limits"][spec.name] != NO_LIMIT or (counter, tradable) in self._traces):
                    self.of(counter, tradable).set_limit(at, view["limits"][spec.name])
        before = {} if seen is None else seen["counters"]
        if view["counters"] != before:
            for counter, value in view["counters"].items():
                if value != before.get(counter) and counter in LIMIT_OF_COUNTER:
                    self.of(counter, tradable).add(at, value)
        if largest != seen_largest:
            for counter, size in largest.items():
                self.add_highest(at, counter, tradable, size)

    def add_highest(self, at: int, counter: str, tradable: str, size: int) -> None:
        """For what is drawn as its highest so far: an order's size, or the count of refusals."""
        trace = self.of(counter, tradable)
        if size > trace.peak:
            trace.add(at, size)
            trace.set_peak(at, size)

    def shown(self, start: int, only: tuple[str, ...] = (), drawn: bool = True) -> list[Line]:
        """Those that have moved or have a limit. If `only` names some counters, the others get no points."""
        return [
            {
                "counter": counter,
                "tradable": tradable,
                "label": label(counter, tradable),
                "unit": spec.unit if (spec := spec_of(counter)) else "orders",
                "limit": trace.limit,
                "peak": exact(trace.peak),
                "peak_at": format_time(max(trace.peak_at, start)) if trace.peak else None,
                "points": trace.points(start) if drawn and (not only or counter in only) else [],
                "limits": [(max(at, start) // 1000, limit) for at, limit in trace.limits],
            }
            for (counter, tradable), trace in self._traces.items()
            if trace.times or trace.limits or trace.peak
        ]
