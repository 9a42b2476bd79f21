"""A series as the risk rules see it: its tradables, its margin rates and its legs."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.protocol.numbers import PRICE_SCALE


@mypyc_attr(acyclic=True)
class Contract:
    def __init__(self, name: str) -> None:
        self.name: Final = name
        self.kind = "future"
        self.type_name = ""
        self.class_name = ""
        self.underlying = ""  # its class, if it names none
        self.multiplier = 0  # this and the rate are scaled as prices are; 0 if it is not given
        self.currency_rate = 0
        self.rated = False  # an outright series with both margin rates
        self.long_umr = 0  # cents
        self.short_umr = 0
        self.legs: tuple[Leg, ...] = ()
        self.last_price: int | None = None
        self.last_trade = 0  # the number of today's trade that gave `last_price`
        self.settlement: int | None = None
        self.mark: int | None = None  # what positions are valued at; only `Accounts.set_mark` changes it
        self.marked_at = -1  # by the monitor's clock; -1 if an earlier release set it
        self.stale = False  # see core/marks.py
        self.told = False  # an alert of stale marks has come since it was set
        self.opening_mark: int | None = None  # at the last roll
        self.delta: int | None = None  # its risk array's, scaled as prices are
        self.priced_after = -1  # the market's last trade when `price` set the mark; -1 if something else set it

    def reference(self) -> int | None:
        """The later of the last `price` and the last trade, else the settlement price."""
        if self.priced_after >= self.last_trade:
            return self.mark
        return self.settlement if self.last_price is None else self.last_price

    def doubt(self) -> str:
        """For the end of a refusal that went by the reference price."""
        return f". The mark of {self.name} is stale" if self.stale else ""

    def umr(self, buy: bool) -> int:
        return self.long_umr if buy else self.short_umr

    def point_value(self) -> int:
        """HKD for one point of its price, times PRICE_SCALE squared. A combination falls back on its first leg."""
        first = self.legs[0].series if self.legs else self
        multiplier = self.multiplier or first.multiplier or PRICE_SCALE
        return multiplier * (self.currency_rate or first.currency_rate or PRICE_SCALE)

    def unrated(self) -> "Contract | None":
        """The series that lacks a margin rate: this one, or one of its legs."""
        if self.rated:
            return None
        for leg in self.legs:
            if not leg.series.rated:
                return leg.series
        return None if self.legs else self


@final
@mypyc_attr(acyclic=True)
class Leg:
    def __init__(self, series: Contract, ratio: int) -> None:
        self.series = series
        self.ratio = ratio
