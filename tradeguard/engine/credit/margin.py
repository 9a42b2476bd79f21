"""Margin by the SPAN method, kept as running sums. docs/credit.md has the formulas."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.credit.losses import Losses, without_gains
from tradeguard.engine.risk.exact import share_of, value_of
from tradeguard.engine.risk.gauge import MONEY

MONEY_DECIMALS: Final = 4  # losses and charges are in the scale of the money counters
DELTA_DECIMALS: Final = 8
CENT: Final = MONEY // 100


@final
@mypyc_attr(acyclic=True)
class Commodity:
    def __init__(self, name: str) -> None:
        self.name: Final = name
        self.spread_charge = 0


@final
@mypyc_attr(acyclic=True)
class RiskArray:
    """Of one long contract. It never changes: a series gets a new one."""

    def __init__(self, commodity: Commodity, month: str, losses: Losses, delta: int, short_minimum: int) -> None:
        self.commodity: Final = commodity
        self.month: Final = month
        self.losses: Final = losses
        self.delta: Final = delta
        self.short_minimum: Final = short_minimum
        self.buying: Final = without_gains(losses, 1)  # what an open purchase may lose
        self.selling: Final = without_gains(losses, -1)
        self._charge = -1  # that `_most` was worked out for
        self._most = 0

    def most(self) -> int:
        """The most cents that an order for one contract can add to any margin."""
        if self._charge != self.commodity.spread_charge:
            self._charge = self.commodity.spread_charge
            dearest = max(self.buying.largest, self.selling.largest, self.short_minimum)
            self._most = (dearest + share_of(self._charge, abs(self.delta))) // CENT + 1
        return self._most


@final
@mypyc_attr(acyclic=True)
class Month:
    """The most delta that may be long in it, and the most that may be short. Either is negative if none may be."""

    def __init__(self) -> None:
        self.long = 0
        self.short = 0


@final
@mypyc_attr(acyclic=True)
class Portfolio:
    """An account's risk in one commodity: of its positions alone, or with its open orders too."""

    def __init__(self, commodity: Commodity) -> None:
        self.commodity: Final = commodity
        self.losses: Final = Losses()
        self.minimum = 0
        self.margin = 0  # cents, as last settled
        self._months: Final[dict[str, Month]] = {}
        # Over the months: the long deltas, the short ones, the larger of each month's two, and the largest of those.
        self._longs = 0
        self._shorts = 0
        self._sizes = 0
        self._largest = 0

    def month(self, name: str) -> Month:
        month = self._months.get(name)
        if month is None:
            month = self._months[name] = Month()
        return month

    @property
    def scan(self) -> int:
        return self.losses.largest

    def add_delta(self, month: Month, long: int, short: int) -> None:
        was_long, was_short = max(month.long, 0), max(month.short, 0)
        month.long += long
        month.short += short
        is_long, is_short = max(month.long, 0), max(month.short, 0)
        was, size = max(was_long, was_short), max(is_long, is_short)
        self._longs += is_long - was_long
        self._shorts += is_short - was_short
        self._sizes += size - was
        if size >= self._largest:
            self._largest = size
        elif was == self._largest:
            self._largest = size
            for each in self._months.values():
                self._largest = max(self._largest, max(each.long, each.short))

    def add_position(self, array: RiskArray, month: Month, qty: int) -> None:
        delta = value_of(qty, array.delta)
        self.losses.add(array.losses, qty)
        self.add_delta(month, delta, -delta)

    def spread_charge(self) -> int:
        return self._charge(self._longs, self._shorts, self._sizes - self._largest)

    def _charge(self, longs: int, shorts: int, outside_largest: int) -> int:
        spreads = min(min(longs, shorts), outside_largest)
        return share_of(self.commodity.spread_charge, spreads) if spreads else 0

    def settle(self) -> int:
        """Work the margin out again. Returns by how many cents it has risen."""
        before = self.margin
        self.margin = _cents(self.scan + self.spread_charge(), self.minimum)
        return self.margin - before

    def rise(self, scan: int, month: Month, long: int, short: int, minimum: int) -> int:
        """What `settle` would return with this scan, and this much more delta and minimum. Nothing changes."""
        was_long, was_short = max(month.long, 0), max(month.short, 0)
        is_long, is_short = max(month.long + long, 0), max(month.short + short, 0)
        size = max(is_long, is_short)
        outside_largest = self._sizes + size - max(was_long, was_short) - max(self._largest, size)
        charge = self._charge(self._longs + is_long - was_long, self._shorts + is_short - was_short, outside_largest)
        return _cents(scan + charge, self.minimum + minimum) - self.margin


def _cents(risk: int, minimum: int) -> int:
    return (max(risk, minimum) + CENT - 1) // CENT
