"""A group's stake in one side of one series. It knows every counter that an order there moves."""

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.exact import value_of
from tradeguard.engine.risk.exposure import Exposure
from tradeguard.engine.risk.gauge import Monitor
from tradeguard.engine.risk.position import Position, Tally

if TYPE_CHECKING:
    from tradeguard.engine.risk.group import Group


@final
@mypyc_attr(acyclic=True)
class Stake:
    def __init__(self, group: "Group", series: Contract, buy: bool) -> None:
        self.group: Final = group
        self.series: Final = series
        self.buy: Final = buy
        self.umr = series.umr(buy)
        long = buy != (series.kind == "put")
        self.exposure: Final[Exposure] = group.exposure(series.kind == "future", long)
        self.opposite: Final[Exposure] = group.exposure(series.kind == "future", not long)
        self.by_class: Final[Position] = group.position(series.class_name)
        self.by_type: Final[Position] = group.position(series.type_name)
        self.class_tally: Final[Tally] = self.by_class.side(buy)
        # A class named as its type is one tradable, which must not count twice.
        same = self.by_type is self.by_class
        self.type_tally: Final[Tally] = Tally("", "", buy) if same else self.by_type.side(buy)
        # A combination counts only as its legs.
        legs = [StakeLeg(group.stake(leg.series, buy == (leg.ratio > 0)), abs(leg.ratio)) for leg in series.legs]
        self.legs: Final[list[StakeLeg] | None] = legs if legs else None
        self.open = 0  # contracts: open orders and waiting block trades
        self.unanswered = 0
        self.traded = 0  # block trades too
        self.mirror: Stake | None = None  # the other side of the series, once it has been looked up

    def outrights(self) -> "list[StakeLeg]":
        return [StakeLeg(self, 1)] if self.legs is None else self.legs

    def traded_opposite(self) -> int:
        """The contracts that the group has traded on the other side of this series."""
        if self.mirror is None:
            mirror = (self.group.selling if self.buy else self.group.buying).get(self.series.name)
            if mirror is None or mirror.series is not self.series:
                return 0
            self.mirror = mirror
        return self.mirror.traded

    def add_open(self, qty: int) -> None:
        if self.legs is not None:
            for leg in self.legs:
                leg.stake.add_open(qty * leg.ratio)
            return
        self.open += qty
        self.exposure.open += value_of(qty, self.umr)
        self.class_tally.open += qty
        self.type_tally.open += qty

    def add_unanswered(self, qty: int) -> None:
        if self.legs is not None:
            for leg in self.legs:
                leg.stake.add_unanswered(qty * leg.ratio)
            return
        self.unanswered += qty
        self.exposure.unanswered += value_of(qty, self.umr)
        self.class_tally.unanswered += qty
        self.type_tally.unanswered += qty

    def add_traded(self, qty: int, monitor: Monitor) -> None:
        if self.legs is not None:
            for leg in self.legs:
                leg.stake.add_traded(qty * leg.ratio, monitor)
            return
        self._count_traded(qty)
        self.exposure.recent.add(value_of(qty, self.umr), monitor)

    def correct_traded(self, qty: int, trade: int, at: int) -> None:
        """Change an earlier trade's quantity by `qty`."""
        for leg in self.outrights():
            leg.stake._count_traded(qty * leg.ratio)
            leg.stake.exposure.recent.correct(trade, at, qty * leg.ratio * leg.stake.umr)

    def _count_traded(self, qty: int) -> None:
        self.traded += qty
        self.exposure.traded += value_of(qty, self.umr)
        self.class_tally.traded += qty
        self.type_tally.traded += qty

    def add_waiting_block_trade(self, qty: int) -> None:
        self.open += qty
        self.exposure.open += value_of(qty, self.umr)
        self.class_tally.waiting += qty
        self.type_tally.waiting += qty

    def add_block_trade(self, qty: int) -> None:
        self.traded += qty
        self.exposure.traded += value_of(qty, self.umr)
        self.class_tally.block_trade += qty
        self.type_tally.block_trade += qty

    def revalue(self, umr: int) -> None:
        change = umr - self.umr
        self.umr = umr
        self.exposure.open += self.open * change
        self.exposure.unanswered += self.unanswered * change
        self.exposure.traded += self.traded * change

    def test(self, traded: bool, monitor: Monitor) -> None:
        """Test the counters that an order here has moved."""
        if self.legs is not None:
            for leg in self.legs:
                leg.stake.test(traded, monitor)
            return
        self.exposure.test(self.opposite, monitor)
        self.by_class.test_open(self.buy, monitor)
        self.by_type.test_open(self.buy, monitor)
        if traded:
            self.opposite.test(self.exposure, monitor)
            self.exposure.test_throttle(monitor)
            self.by_class.test_traded(self.buy, monitor)
            self.by_type.test_traded(self.buy, monitor)

    def touches(self, position: Position) -> bool:
        """Whether the series, or one of its legs, is in this tradable."""
        if self.by_class is position or self.by_type is position:
            return True
        return self.legs is not None and any(leg.stake.touches(position) for leg in self.legs)


@final
@mypyc_attr(acyclic=True)
class StakeLeg:
    def __init__(self, stake: Stake, ratio: int) -> None:
        self.stake: Final = stake
        self.ratio: Final = ratio  # positive: the stake is already on the leg's side
