"""What was read from a firm's own file, and what was left out."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import TypedDict

from tradeguard.engine.analysis.words import counted, listed
from tradeguard.engine.protocol.numbers import HONG_KONG

MOST_LINES = 10


class Traded(TypedDict):
    kind: str
    bought: int
    sold: int


@dataclass
class Reading:
    form: str = ""
    orders: int = 0
    fills: int = 0
    series: dict[str, Traded] = field(default_factory=dict)
    first: datetime | None = None
    last: datetime | None = None
    business_days: int = 0
    left_out: dict[str, set[int]] = field(default_factory=dict)  # the lines, by reason

    def leave_out(self, reason: str, *lines: int) -> None:
        if lines:
            self.left_out.setdefault(reason, set()).update(lines)

    def sentence(self) -> str:
        first, last = (at.astimezone(HONG_KONG) if at else None for at in (self.first, self.last))
        span = f", from {first:%Y-%m-%d %H:%M:%S} to {last:%Y-%m-%d %H:%M:%S} in Hong Kong" if first else ""
        counts = f"{counted(self.orders, 'order')} and {counted(self.fills, 'fill')}"
        return f"Read as {self.form}: {counts} in {len(self.series):,} series{span}."

    def omissions(self) -> list[str]:
        return [
            f"{reason}: line{'s' * (len(lines) > 1)} {listed([str(line) for line in sorted(lines)])}."
            for reason, lines in self.left_out.items()
        ]

    def as_json(self) -> dict[str, object]:
        return {
            "form": self.form,
            "orders": self.orders,
            "fills": self.fills,
            "series": dict(sorted(self.series.items())),
            "first": self.first and self.first.astimezone(HONG_KONG).isoformat(),
            "last": self.last and self.last.astimezone(HONG_KONG).isoformat(),
            "business_days": self.business_days,
            "left_out": [
                {"reason": reason, "count": len(lines), "lines": sorted(lines)[:MOST_LINES]}
                for reason, lines in self.left_out.items()
            ],
        }
