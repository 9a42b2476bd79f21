"""An account's position and open orders in one outright series. It knows every figure that they move."""

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.credit.margin import Month, Portfolio, RiskArray
from tradeguard.engine.credit.total import Total
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.exact import value_of

if TYPE_CHECKING:
    from tradeguard.engine.credit.account import Account


@final
@mypyc_attr(acyclic=True)
class Share:
    """Where a holding with a risk array counts: in the account's two portfolios of that commodity."""

    def __init__(self, array: RiskArray, held: Portfolio, worst: Portfolio) -> None:
        self.array: Final = array
        self.held: Final = held
        self.worst: Final = worst
        self.held_month: Final[Month] = held.month(array.month)
        self.worst_month: Final[Month] = worst.month(array.month)


@final
@mypyc_attr(acyclic=True)
class Holding:
    """A cost is a sum of signed quantities times their prices."""

    def __init__(self, account: "Account", series: Contract, array: RiskArray | None) -> None:
        self.account: Final = account
        self.series: Final = series
        self.qty = 0  # the position; negative if short
        self.buying = 0  # open purchases
        self.selling = 0
        self.cost = 0  # of the opening position and today's trades
        self.opening = 0
        self.opening_cost = 0
        self.unpriced = False  # the opening position waits for the series' first mark, which becomes its price
        self.night = 0  # today's after-hours trades
        self.night_cost = 0
        self.last_night = 0  # those before the last roll
        self.by_class: Total = account.total(series.class_name)
        self.by_type: Total | None = None
        self.share: Share | None = None
        self.margin = 0  # these two are in cents, and 0 unless it has no array and is margined alone
        self.worst_margin = 0
        self.bind(array)

    def bind(self, array: RiskArray | None) -> None:
        """Only while nothing of it is counted."""
        account, series = self.account, self.series
        self.by_class = account.total(series.class_name)
        self.by_type = None if series.type_name == series.class_name else account.total(series.type_name)
        if array is None:
            self.share = None
        else:
            held, worst = account.portfolios_of(array.commodity)
            self.share = Share(array, held, worst)

    def is_blank(self) -> bool:
        """Whether it holds nothing but what the open orders imply."""
        return not (self.qty or self.cost or self.opening or self.night or self.night_cost or self.last_night)

    def profit(self) -> int:
        """Today's, exactly: see `account.EXACT_DECIMALS`."""
        mark = self.series.mark
        return 0 if mark is None else (self.qty * mark - self.cost) * self.series.point_value()

    def closable(self, buy: bool) -> int:
        """How many more contracts on this side would only close the position. Negative if too many are open."""
        return -self.qty - self.buying if buy else self.qty - self.selling

    def most(self, buy: bool) -> int:
        """The most cents that an order for one contract can add to the worst margin."""
        share = self.share
        return self.series.umr(buy) if share is None else share.array.most()

    def rise(self, buy: bool, qty: int) -> int:
        """The cents that an order would add to the worst margin. Nothing changes."""
        share = self.share
        if share is None:
            return (
                self._alone(self.buying + (qty if buy else 0), self.selling + (0 if buy else qty)) - self.worst_margin
            )
        array, worst = share.array, share.worst
        scan = worst.losses.largest_with(array.buying if buy else array.selling, qty)
        delta = value_of(qty, abs(array.delta))
        long = delta if buy == (array.delta > 0) else 0
        uncovered = 0 if buy else max(self.selling + qty - self.qty, 0) - max(self.selling - self.qty, 0)
        return worst.rise(scan, share.worst_month, long, delta - long, value_of(uncovered, array.short_minimum))

    def add_open(self, buy: bool, qty: int, scanned: bool) -> None:
        """Unless `scanned`, it is a leg, and the caller adds the losses of all the legs together."""
        uncovered = max(self.selling - self.qty, 0)
        if buy:
            self.buying += qty
        else:
            self.selling += qty
        self._add_to_totals(buy, qty)
        share = self.share
        if share is None:
            self._margin_alone()
            return
        array, worst = share.array, share.worst
        delta = value_of(qty, abs(array.delta))
        long = delta if buy == (array.delta > 0) else 0
        worst.add_delta(share.worst_month, long, delta - long)
        if not buy:
            worst.minimum += value_of(max(self.selling - self.qty, 0) - uncovered, array.short_minimum)
        if scanned:
            worst.losses.add(array.buying if buy else array.selling, qty)
        self.account.add_margin(0, worst.settle())

    def add_position(self, qty: int) -> None:
        """It leaves the profit to the caller."""
        short, uncovered = max(-self.qty, 0), max(self.selling - self.qty, 0)
        self.qty += qty
        self._add_to_totals(True, qty)
        self._add_to_totals(False, -qty)
        share = self.share
        if share is None:
            self._margin_alone()
            return
        array, held, worst = share.array, share.held, share.worst
        held.add_position(array, share.held_month, qty)
        worst.add_position(array, share.worst_month, qty)
        held.minimum += value_of(max(-self.qty, 0) - short, array.short_minimum)
        worst.minimum += value_of(max(self.selling - self.qty, 0) - uncovered, array.short_minimum)
        self.account.add_margin(held.settle(), worst.settle())

    def add_trade(self, qty: int, cost: int, night: bool) -> None:
        self.add_position(qty)
        self.cost += cost
        if night:
            self.night += qty
            self.night_cost += cost
        mark = self.series.mark
        if mark is not None:
            self.account.add_exact_profit((value_of(qty, mark) - cost) * self.series.point_value())

    def set_opening(self, qty: int, cost: int | None) -> None:
        """Today's trades stay on top of it. Only a series with no mark may have no cost."""
        self.add_trade(qty - self.opening, (cost or 0) - self.opening_cost, False)
        self.opening, self.opening_cost, self.unpriced = qty, cost or 0, cost is None and qty != 0

    def start_day(self) -> None:
        mark = self.series.mark
        if mark is not None:
            self.cost = value_of(self.qty, mark)
        self.opening, self.opening_cost = self.qty, self.cost
        self.last_night, self.night, self.night_cost = self.night, 0, 0

    def _add_to_totals(self, buy: bool, qty: int) -> None:
        self.by_class.add(buy, qty)
        by_type = self.by_type
        if by_type is not None:
            by_type.add(buy, qty)

    def _alone(self, buying: int, selling: int) -> int:
        series = self.series
        return max(value_of(self.qty + buying, series.long_umr), value_of(selling - self.qty, series.short_umr))

    def _margin_alone(self) -> None:
        margin, worst = self._alone(0, 0), self._alone(self.buying, self.selling)
        self.account.add_margin(margin - self.margin, worst - self.worst_margin)
        self.margin, self.worst_margin = margin, worst
