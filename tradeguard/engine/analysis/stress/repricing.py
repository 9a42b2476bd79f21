"""What one contract gains under each shock, and what had to be assumed to say so."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from tradeguard.engine.analysis.stress.findings import Doubt, Fault, Treatment
from tradeguard.engine.reference import black76

DAYS_A_YEAR = 365


class Marked(NamedTuple):
    """An outright series at its mark."""

    name: str
    kind: str
    underlying: str  # what a shock names: HSI for the mini's series too, if they share a commodity
    product: str  # within that, the series that settle against each other
    expiry: date | None
    strike: float | None
    mark: float | None
    point: float  # HKD that one contract gains when its price rises by 1
    stale: bool = False

    @property
    def month(self) -> int | None:
        return None if self.expiry is None else self.expiry.year * 12 + self.expiry.month


class Shock(NamedTuple):
    price: float  # a share of the future's price
    volatility: float  # added to the implied volatility


class Repriced(NamedTuple):
    gains: list[float] | None  # by shock; None if it is left out
    doubts: list[Doubt]


class Repricer:
    def __init__(self, listed: Iterable[Marked], today: date, shocks: list[Shock]) -> None:
        self._today, self._shocks = today, shocks
        self._futures: dict[str, list[Marked]] = defaultdict(list)
        self._chains: dict[tuple[str, date], list[Marked]] = defaultdict(list)
        self._forwards: dict[tuple[str, date], tuple[float, Treatment | None] | None] = {}
        self._volatilities: dict[str, float | None] = {}
        for series in listed:
            if series.kind == "future" and series.mark is not None and series.mark > 0:
                self._futures[series.underlying].append(series)
            elif series.kind != "future" and series.mark is not None and series.strike and series.expiry:
                self._chains[series.product, series.expiry].append(series)

    def reprice(self, series: Marked) -> Repriced:
        if series.kind != "future":
            return self._option(series)
        if series.mark is None:
            return _left_out("no_mark")
        return Repriced([abs(series.mark) * shock.price * series.point for shock in self._shocks], [])

    def _option(self, option: Marked) -> Repriced:
        call, strike = option.kind == "call", option.strike
        if strike is None or strike <= 0 or option.expiry is None:
            return _left_out("no_terms")
        forward = self._forward(option, option.expiry)
        if forward is None:
            return _left_out("no_future")
        future, stand_in = forward
        doubts: list[Doubt] = [{"fault": "no_future", "counted": stand_in}] if stand_in else []
        years = max((option.expiry - self._today).days, 0) / DAYS_A_YEAR
        volatility = self._implied(option, future, years)
        if volatility is None:
            volatility = self._borrowed(option, option.expiry, strike, future, years)
            counted: Treatment = "intrinsic" if volatility is None else "nearest_strike"
            doubts.append({"fault": _fault(option, strike, future, years), "counted": counted})
        if volatility is None:
            volatility = years = 0.0
        now = black76.price(call, future, strike, years, volatility)
        gains = [
            (black76.price(call, future * (1 + move), strike, years, max(volatility + rise, 0)) - now) * option.point
            for move, rise in self._shocks
        ]
        return Repriced(gains, doubts)

    def _forward(self, option: Marked, expiry: date) -> tuple[float, Treatment | None] | None:
        """The price of its month's future, or what stands in for that."""
        key = option.product, expiry
        if key not in self._forwards:
            month = option.month or 0
            nearest = min(
                self._futures[option.underlying],
                key=lambda future: (abs((future.month or 0) - month), future.product != option.product),
                default=None,
            )
            price = nearest and nearest.mark
            if nearest and price and nearest.month == month:
                self._forwards[key] = price, None
            elif by_parity := _by_parity(self._chains[key]):
                self._forwards[key] = by_parity, "parity"
            else:
                self._forwards[key] = (price, "nearest_month") if price else None
        return self._forwards[key]

    def _implied(self, option: Marked, future: float, years: float) -> float | None:
        if option.mark is None or option.strike is None or option.strike <= 0:
            return None
        if option.name not in self._volatilities:
            call = option.kind == "call"
            self._volatilities[option.name] = black76.implied_volatility(
                call, future, option.strike, years, option.mark
            )
        return self._volatilities[option.name]

    def _borrowed(self, option: Marked, expiry: date, strike: float, future: float, years: float) -> float | None:
        """The volatility of the nearest strike that has one."""
        chain = self._chains[option.product, expiry] if years else []
        for other in sorted(chain, key=lambda other: abs((other.strike or 0) - strike)):
            if volatility := self._implied(other, future, years):
                return volatility
        return None


def _left_out(fault: Fault) -> Repriced:
    return Repriced(None, [{"fault": fault, "counted": "left_out"}])


def _fault(option: Marked, strike: float, future: float, years: float) -> Fault:
    """Why it has no implied volatility."""
    if not years:
        return "no_time"
    if option.mark is None:
        return "no_mark"
    time_value = option.mark - black76.intrinsic(option.kind == "call", future, strike)
    return "too_dear" if time_value > min(future, strike) / 2 else "below_intrinsic"


def _by_parity(chain: list[Marked]) -> float | None:
    """The future that the call and put nearest the money imply."""
    puts = {option.strike: option.mark or 0 for option in chain if option.kind == "put"}
    gaps = [
        ((option.mark or 0) - puts[option.strike], option.strike or 0)
        for option in chain
        if option.kind == "call" and option.strike in puts
    ]
    future = sum(min(gaps, key=lambda gap: abs(gap[0]), default=(0, 0)))
    return future if future > 0 else None
