"""The market's part of a snapshot. `core/stored.py` says how to change it."""

from msgspec import Struct

from tradeguard.engine.core.stored import Row
from tradeguard.engine.market.margin import Capital
from tradeguard.engine.market.terms import Terms


class Part(Row):
    """What one side of a trade did to one position."""

    side: bool  # the trade's side that it belongs to; true for the buyer's
    participant: str
    series: str
    buy: bool
    price: int
    qty: int
    closed: tuple[int, int] = (0, 0)  # in `current` and in `next`


class Booking(Row):
    """How a trade was cleared. A day trade that only opens an outright position has none."""

    night: bool = False
    parts: list[Part] = []
    leg_prices: list[int] = []
    legs_notation: int | None = None  # the net of its legs' notation prices when it traded
    linked: list[int] = []  # the trades that one bait made, which stand or fall together
    taken_up: list[bool] = []  # sides


class OutsideTrade(Row):
    """Taken up from a broker outside this market."""

    number: int
    at: int
    part: Part
    night: bool
    undone: bool = False
    account: str | None = None


class CallLine(Row):
    participant: str
    series: str
    long: int
    short: int
    price: int
    variation: int
    margin: int
    collateral: int


class Call(Row):
    clearer: str
    kind: str
    date: str | None
    at: int
    collateral: int
    variation: int
    margin: int
    collected: bool
    number: int = 0
    lines: list[CallLine] | None = None  # kept for a clearer's latest calls only


class QuoteWanted(Row):
    at: int
    series: str
    qty: int | None


class AccountRow(Row):
    participant: str
    clearer: str
    series: str
    terms: Terms
    positions: list[tuple[int, int]]  # overnight, current, next, and the opening one if it was noted
    cost: int
    night_cost: int
    opening_cost: int
    collateral: int


class ListingRow(Row):
    series: str
    tmc: bool
    settled: int | None
    opening: tuple[int, int] | None
    auction_orders: list[tuple[str, str, int]]


class UnderlyingRow(Row):
    name: str
    phase: int
    opened: bool
    day_ended_at: int | None
    tmc_count: int


class Stored(Struct):
    phase: int
    finalized: bool
    review_at: int
    close_outs: int
    barred: list[str]
    underlyings: list[UnderlyingRow]
    listings: list[ListingRow]
    sleeping: list[tuple[str, str]]
    accounts: list[AccountRow]
    bookings: list[tuple[int, Booking]]
    calls: list[Call]
    capital: list[tuple[str, Capital]]
    quote_requests: list[QuoteWanted]
    tmcs_by_firm: dict[str, dict[str, int]] | None = None
    take_ups: list[OutsideTrade] = []
    last_take_up: int = 0
