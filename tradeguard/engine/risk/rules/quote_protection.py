"""Quote protection: after a run of fills in one underlying, the group's new quotes there are refused for a time.

`core/quote_protection.py` asks after each command whether it has tripped, and pulls the quotes.
"""

from collections.abc import Mapping
from typing import Final, TypeAlias, cast, final

import msgspec

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.numbers import PRICE_SCALE
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.gauge import Monitor
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import Memory, recall
from tradeguard.engine.risk.message import QUOTE, Message, Rule
from tradeguard.engine.risk.stake import Stake
from tradeguard.engine.risk.window import StoredWindow, Window

NAME: Final = "quote_protection"

Trip: TypeAlias = tuple[int, str, int, int]  # when, the limit's name, its value then, and what the count reached
_Stored: TypeAlias = tuple[dict[str, tuple[StoredWindow, StoredWindow]], dict[str, Trip]]


def _delta(series: Contract) -> int:
    """Of one long contract. Without a risk array, it is taken to be whole."""
    delta = series.delta
    return delta if delta is not None else -PRICE_SCALE if series.kind == "put" else PRICE_SCALE


@final
class QuoteFills(Memory):
    """What a group's quotes have traded lately, by underlying. It counts only while a limit is set."""

    def __init__(self, group: str) -> None:
        super().__init__(NAME)
        self.group = group
        self.most_fills = NO_LIMIT
        self.most_delta = NO_LIMIT
        self.period = 0
        self.freeze = 0
        self.recent: dict[str, tuple[Window, Window]] = {}  # the contracts, and their net delta, scaled as prices are
        self.frozen: dict[str, Trip] = {}

    def is_on(self) -> bool:
        return self.most_fills != NO_LIMIT or self.most_delta != NO_LIMIT

    def _windows(self, underlying: str, monitor: Monitor) -> tuple[Window, Window]:
        if underlying not in self.recent:
            fills, deltas = self.recent[underlying] = Window(self.group), Window(self.group)
            fills.set_period(self.period, monitor)
            deltas.set_period(self.period, monitor)
        return self.recent[underlying]

    def traded(self, stake: Stake, qty: int, quote: bool, monitor: Monitor) -> None:
        if quote and self.is_on():
            for leg in stake.outrights():
                series = leg.stake.series
                fills, deltas = self._windows(series.underlying, monitor)
                fills.add(qty * leg.ratio, monitor)
                deltas.add(qty * leg.ratio * (_delta(series) if leg.stake.buy else -_delta(series)), monitor)

    def trip(self, underlying: str, monitor: Monitor) -> Trip | None:
        """If a limit has been reached, freeze the underlying and start its count again."""
        if underlying not in self.recent:
            return None
        contracts, deltas = self.recent[underlying]
        fills, delta = contracts.total, abs(deltas.total) // PRICE_SCALE
        if fills >= self.most_fills:
            trip = monitor.now, "QUOTE_FILLS", self.most_fills, fills
        elif delta >= self.most_delta:
            trip = monitor.now, "QUOTE_DELTA", self.most_delta, delta
        else:
            return None
        del self.recent[underlying]
        self.frozen[underlying] = trip
        self._time_freezes(monitor)
        return trip

    def thaws_at(self, trip: Trip) -> int:
        return trip[0] + self.freeze * 1_000_000

    def _time_freezes(self, monitor: Monitor) -> None:
        self.expire(monitor.now)
        for trip in self.frozen.values():
            monitor.schedule(self.thaws_at(trip), self.group)

    def configure(self, group: Group, monitor: Monitor) -> None:
        settings = group.settings
        self.most_fills, self.most_delta = settings.get("QUOTE_FILLS"), settings.get("QUOTE_DELTA")
        if self.period != settings.get("QUOTE_PERIOD"):
            self.recent.clear()
        self.period, self.freeze = settings.get("QUOTE_PERIOD"), settings.get("QUOTE_FREEZE")
        if not self.is_on():
            self.start_day(monitor)
        self._time_freezes(monitor)

    def expire(self, now: int) -> None:
        for underlying, (fills, deltas) in list(self.recent.items()):
            fills.expire(now)
            deltas.expire(now)
            if not fills.total:
                del self.recent[underlying]
        if self.frozen:
            self.frozen = {name: trip for name, trip in self.frozen.items() if self.thaws_at(trip) > now}

    def start_day(self, monitor: Monitor) -> None:
        self.recent.clear()
        self.frozen.clear()

    def dump(self) -> object:
        recent = {name: (fills.dump(), deltas.dump()) for name, (fills, deltas) in self.recent.items()}
        return (recent, dict(self.frozen)) if recent or self.frozen else None

    def load(self, stored: object, group: Group, series: Mapping[str, Contract], monitor: Monitor) -> None:
        recent, self.frozen = msgspec.convert(stored, _Stored)
        for underlying, (stored_fills, stored_deltas) in recent.items():
            fills, deltas = self._windows(underlying, monitor)
            fills.load(stored_fills, monitor)
            deltas.load(stored_deltas, monitor)
        self._time_freezes(monitor)


def quote_fills(group: Group) -> QuoteFills:
    return cast(QuoteFills, recall(group.memory, NAME))


class QuoteProtection(Rule):
    def __init__(self, fills: QuoteFills) -> None:
        self.fills = fills

    def check(self, message: Message) -> Refusal | None:
        if message.kind != QUOTE or not self.fills.frozen:
            return None
        for leg in message.first.stake.outrights():
            underlying = leg.stake.series.underlying
            if underlying in self.fills.frozen:
                _, name, limit, reached = self.fills.frozen[underlying]
                text = f"Quotes in {underlying} are refused for {self.fills.freeze:,} seconds after a run of fills"
                return Refusal(False, "quote_protection", text, None, name, limit, reached, name)
        return None


def build(group: Group) -> Rule | None:
    fills = quote_fills(group)
    return QuoteProtection(fills) if fills.is_on() else None
