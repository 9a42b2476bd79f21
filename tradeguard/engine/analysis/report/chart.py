"""One counter through the day against its limit, as SVG."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from tradeguard.engine.analysis.report.markup import Markup, tag
from tradeguard.engine.analysis.story import Line
from tradeguard.engine.analysis.words import number
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.numbers import HONG_KONG_OFFSET, format_time

WIDTH, HEIGHT = 520, 190
LEFT, RIGHT, TOP, BOTTOM = 46, 510, 12, 168
FAR_LIMIT = 8  # times the highest value: a limit beyond it would flatten the line, so it is named and not drawn
_DAY = 86_400_000
_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)

Points = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class Span:
    """In milliseconds."""

    start: int
    end: int
    timed: bool

    def x(self, at: int) -> float:
        return round(LEFT + (RIGHT - LEFT) * min(max(at - self.start, 0) / max(self.end - self.start, 1), 1), 1)

    def ticks(self) -> Iterator[tuple[int, str]]:
        least = (self.end - self.start) // 6
        step = next((1000 * seconds for seconds in _SECONDS if 1000 * seconds > least), (least // _DAY + 1) * _DAY)
        first = self.start + -(self.start + 1000 * HONG_KONG_OFFSET) % step
        for at in range(first, self.end + 1, step) if self.timed else ():
            text = format_time(at * 1000)
            yield (
                at,
                text[5:10] if step >= _DAY or text[11:19] == "00:00:00" else text[11 : 19 if step < 60_000 else 16],
            )


def chart(counter: Line, span: Span, as_it_was: Points, blocks: list[tuple[int, int]]) -> Markup:
    """`blocks` are the stretches of time in which this counter blocked the group."""
    values = [0, *(value for _, value in (*counter["points"], *as_it_was))]
    limits = [limit for _, limit in counter["limits"] if limit != NO_LIMIT and limit <= FAR_LIMIT * max(values)]
    step = _step(max(*values, *limits, 1) - min(values))
    low, high = min(values) // step * step, (max(*values, *limits, 1) * 21 // 20 // step + 1) * step

    def y(value: int) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (value - low) / (high - low), 1)

    def steps(points: Points) -> str:
        return f"M{LEFT} {y(0)}" + "".join(f"H{span.x(at)}V{y(value)}" for at, value in points) + f"H{RIGHT}"

    ends = [*(at for at, _ in counter["limits"][1:]), span.end]
    return tag(
        "svg",
        (
            tag("rect.blocked", x=span.x(a), y=TOP, width=max(span.x(b) - span.x(a), 1), height=BOTTOM - TOP)
            for a, b in blocks
        ),
        (
            [
                tag("path.grid", d=f"M{LEFT} {y(value)}H{RIGHT}"),
                tag("text.y", _compact(value), x=LEFT - 6, y=y(value) + 3.5),
            ]
            for value in range(low, high + 1, step)
        ),
        (tag("text.x", text, x=min(span.x(at), WIDTH - 24), y=HEIGHT - 5) for at, text in span.ticks()),
        bool(as_it_was) and tag("path.was", d=steps(as_it_was)),
        tag("path.area", d=f"{steps(counter['points'])}V{y(0)}Z"),
        tag("path.line", d=steps(counter["points"])),
        (
            tag("path.limit", d=f"M{span.x(at)} {y(limit)}H{span.x(end)}")
            for (at, limit), end in zip(counter["limits"], ends, strict=False)
            if limit in limits
        ),
        viewBox=f"0 0 {WIDTH} {HEIGHT}",
        role="img",
        aria_label=f"{counter['label']}: peak {number(counter['peak'])}, limit {number(counter['limit'])}",
    )


def _step(extent: int) -> int:
    return next(step for power in count() for step in (10**power, 2 * 10**power, 5 * 10**power) if step * 5 > extent)


def _compact(value: int) -> str:
    for digits, suffix in ((12, "t"), (9, "b"), (6, "m"), (3, "k")):
        if abs(value) >= 10**digits:
            return f"{value / 10**digits:g}{suffix}"
    return str(value)
