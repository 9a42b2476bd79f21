"""What the accepted replies to `market_commands` hold beside `ok`. Prices and money are strings."""

from typing import NotRequired, TypedDict, final

from tradeguard.engine.protocol.answers import Book
from tradeguard.engine.protocol.replies import Execution

# Sessions


class Auction(TypedDict):
    series: str
    price: str
    qty: int


class Session(TypedDict):
    auctions: NotRequired[list[Auction]]


class UnderlyingPhase(TypedDict):
    underlying: str
    phase: str
    tmc: bool
    quoted: bool


class Phases(TypedDict):
    date: str | None
    at: str
    matching: str
    finalized: bool
    underlyings: list[UnderlyingPhase]


# Screens


class ListedLeg(TypedDict):
    series: str
    ratio: int
    expiry: str | None


class SeriesRow(TypedDict):
    series: str
    kind: str
    underlying: str
    expiry: str | None
    strike: str | None
    tick: str
    multiplier: str
    phase: str
    suspended: bool
    after_hours: str | None
    bid: str | None
    bid_qty: int
    ask: str | None
    ask_qty: int
    last: str | None
    settlement: str | None
    volume: int
    opening_price: str | None
    opening_qty: int
    strategy: str | None
    legs: list[ListedLeg]


class MarketView(TypedDict):
    series: list[SeriesRow]
    expiries: list[str]


class Depth(Book):
    series: SeriesRow
    auction_buys: int
    auction_sells: int
    night_low: str | None
    night_high: str | None


class TradedLeg(TypedDict):
    series: str
    ratio: int
    price: str
    low: NotRequired[str]  # its range of the day, when one trade is asked for
    high: NotRequired[str]


class TickerRow(TypedDict):
    trade: int
    at: str
    series: str
    price: str
    qty: int
    kind: str
    cancelled: bool
    # With `parties`
    buyer: NotRequired[str | None]
    seller: NotRequired[str | None]
    legs: NotRequired[list[TradedLeg]]


class Ticker(TypedDict):
    trades: list[TickerRow]


# Tailor-made combinations


class Tmc(TypedDict):
    filled: int
    open: int
    trades: tuple[Execution, ...]
    series: str
    strategy: str
    side: str
    price: str
    qty: int
    reversed: bool


class DeleteTmc(TypedDict):
    cancelled: int
    trades: int


class ImpliedPrice(TypedDict):
    price: str | None


class Strategy(TypedDict):
    strategy: str
    series: str | None
    reversed: bool
    divisor: int
    tick: str
    multiplier: str
    implied_price: str | None
    reference_price: str | None
    payoff: list[list[str]]
    slopes: list[int]
    one_expiry: bool


class TemplateLeg(TypedDict):
    kind: str
    strike: int
    far: bool
    ratio: int


class Template(TypedDict):
    name: str
    legs: list[TemplateLeg]


class QuoteRequestRow(TypedDict):
    at: str
    series: str
    qty: int | None


class Tmcs(TypedDict):
    series: list[SeriesRow]
    total: int
    created_today: int
    daily_limit: int
    quote_requests: list[QuoteRequestRow]
    templates: list[Template]


# Error trades


class ErrorBand(TypedDict):
    notation: str
    low: str
    high: str
    basis: str
    outside: bool | None


class CancelTrade(TypedDict):
    trades: list[int]


# Clearing


class Sides(TypedDict):
    long: int
    short: int


class Positions(TypedDict):
    overnight: Sides
    current: Sides
    next: Sides


class AccountRow(Positions):
    clearer: str
    participant: str
    series: str
    clearing_house: str
    margin: str


class Accounts(TypedDict):
    positions: list[AccountRow]
    total: int
    finalized: bool


class GiveUp(TypedDict):
    trade: int
    broker: str
    participant: str
    yours: bool
    series: str
    side: str
    price: str
    qty: int
    t1: bool
    taken: bool


class GiveUps(TypedDict):
    give_ups: list[GiveUp]
    total: int


class TakeUp(TypedDict):
    number: int
    at: str
    participant: str
    series: str
    side: str
    price: str
    qty: int
    t1: bool
    undone: bool


class TakeUps(TypedDict):
    take_ups: list[TakeUp]
    total: int


class Settled(TypedDict):
    prices: dict[str, str]


class Settlement(TypedDict):
    changed: int


@final
class MarginCall(TypedDict):
    collateral: str
    variation: str
    margin: str
    call: str
    collected: bool
    clearer: str
    kind: str
    date: str | None
    at: str
    due: str
    number: int | None  # while its lines are kept


class CallLine(Sides):
    participant: str
    series: str
    price: str | None
    variation: str
    margin: str
    collateral: str
    call: str


class CallLines(TypedDict):
    lines: list[CallLine]
    total: int


class Calls(TypedDict):
    calls: list[MarginCall]
    total: int


class CapitalRow(TypedDict):
    clearer: str
    limit: str | None
    margin: str
    loss: str
    net_margin: str
    excess: str
    deposit: str
    deposit_needed: str
    state: str
    disconnected: bool


class CapitalView(TypedDict):
    clearers: list[CapitalRow]
    after_hours: bool


class DisconnectClearer(TypedDict):
    cancelled: int
    remaining: int


class CloseOut(TypedDict):
    closed: int
    remaining: int
