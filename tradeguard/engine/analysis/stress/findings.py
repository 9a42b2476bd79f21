"""What a stress asks and answers. Amounts are estimates, in whole HKD. A grid has a row for each volatility shock."""

from typing import Literal, NotRequired, TypedDict

Fault = Literal["no_mark", "no_terms", "no_future", "no_time", "below_intrinsic", "too_dear", "stale_mark"]
Treatment = Literal["left_out", "intrinsic", "nearest_strike", "parity", "nearest_month", "last_mark"]


class Question(TypedDict):
    clearer: str  # these three narrow it, unless they are empty
    participant: str
    account: str
    participants: NotRequired[list[str]]  # of the clearer's, only these
    underlying: str
    prices: list[float]  # in percent
    volatilities: list[float]  # in points
    price: float | None  # the cell whose accounts are listed; without one, the worst
    volatility: float | None
    moment: int  # of an earlier answer, or 0
    limit: int
    offset: int


class Doubt(TypedDict):
    """Why a series could not be repriced from its own fresh mark and its month's future, and how it was counted."""

    fault: Fault
    counted: Treatment


class Doubted(Doubt):
    series: list[str]  # the first few
    series_count: int
    contracts: int


class Cell(TypedDict):
    gain: int
    under_water: int  # accounts whose equity would be negative
    shortfall: int  # the sum of those negative equities


class StressedAccount(TypedDict):
    account: str
    equity: int
    gain: int
    equity_after: int
    gains: list[int]  # under each price shock, at the chosen volatility shock
    left_out: list[str]  # series


class Stressed(TypedDict):
    moment: int
    at: str
    underlyings: list[str]  # of all the positions in scope
    accounts: int
    positions: int
    prices: list[float]
    volatilities: list[float]
    grid: list[list[Cell]]
    price: float
    volatility: float
    results: list[StressedAccount]  # the least equity after the shock comes first
    doubts: list[Doubted]
