"""What the accepted replies to `commands` hold beside `ok`. Each command names its own, with `Answered`."""

from collections.abc import Mapping
from typing import NotRequired, TypeAlias, TypedDict

Amount: TypeAlias = int | str  # a count, or money as a string
PriceLevels: TypeAlias = list[list[str | int]]  # each [price, qty], from the best


class Accepted(TypedDict):
    """A reply of which the console reads nothing more."""

    ok: bool


class Receipt(TypedDict, total=False):
    """Of a button: a stop has `stop_id`, and a cancellation the two counts."""

    stop_id: int
    cancelled: int
    remaining: int
    unreached: dict[str, int]  # of `remaining`, how many are at each venue that is down, or on each drop copy
    recovering: list[str]  # venues that may hold orders that we don't know; each counts as one of `remaining`
    journaled: bool  # only ever false: the button is in force, and waits for the journal


class Check(TypedDict):
    max_qty: int


class Status(TypedDict):
    filled: int
    open: int
    state: str


class Book(TypedDict):
    bids: PriceLevels
    asks: PriceLevels


# Groups


class Firm(TypedDict):
    ptlg: str
    clearer: str
    participant: str


class Whose(TypedDict):
    """A group, or an account. An account with children has no participant."""

    ptlg: NotRequired[str]
    account: NotRequired[str]
    clearer: str
    participant: str | None


class Standing(TypedDict):
    blocks: list[str]
    breaches: int
    warnings: int
    notices: int


class Counters(Standing):
    counters: Mapping[str, Amount | None]  # None is an account's AVAILABLE, if it has no credit line
    positions: NotRequired[dict[str, int]]  # an account's


class Gauges(TypedDict):
    """Counters and their levels by the counter's name, and limits by the limit's."""

    counters: dict[str, Amount]
    limits: dict[str, int]
    levels: dict[str, str]
    clearer_limits: dict[str, int]  # only of the limits where the Trading Unit's own, which is tighter, applies


class PositionUse(TypedDict):
    tradable: str
    counter: str
    value: int
    limit: int
    level: str | None


class GroupView(Firm, Standing, Gauges):
    base: bool
    stop_id: int | None
    stopped_users: list[str]
    open_orders: int
    remaining: int
    fullest_position: PositionUse | None
    frozen_quotes: list[str]  # underlyings


class PositionView(Gauges):
    blocked: bool
    largest: dict[str, int]


class TradingIdView(TypedDict):
    user: str
    stopped: bool
    stop_id: int | None
    suspended: bool
    open_orders: int
    remaining: int


class GroupDetail(GroupView):
    tradables: dict[str, PositionView]
    users: list[TradingIdView]


class Overview(TypedDict):
    date: str | None
    risk_enabled: bool
    matching: str
    at: str
    recovering: list[str]
    groups: list[GroupView]


class Reading(TypedDict):
    """A counter against the limit that was in force at one moment."""

    value: Amount
    limit: int
    at: str


class CounterPeak(Reading):
    counter: str
    fullest: NotRequired[Reading]  # the highest utilization, if that was under another limit


class Peak(Firm, CounterPeak):
    tradable: str | None


class AccountPeak(CounterPeak):
    account: str
    clearer: str
    participant: str | None


class Peaks(TypedDict):
    peaks: list[Peak]
    account_peaks: NotRequired[list[AccountPeak]]


class Breach(TypedDict):
    ptlg: str
    counter: str
    tradable: str | None
    value: Amount
    limit: int


class AccountBreach(TypedDict):
    """Only LOSS blocks. Over any other limit, the account can't add to that counter."""

    account: str
    counter: str
    tradable: str | None
    value: Amount
    limit: int


class LimitEntry(TypedDict):
    name: str
    tradable: str
    value: int
    own: bool


class GroupEntry(TypedDict):
    ptlg: str
    clearer: str
    participant: str
    base: bool
    limits: list[LimitEntry]  # those that are not at their default


class TradingIdEntry(TypedDict):
    user: str
    ptlg: str
    suspended: bool
    account: NotRequired[str]


class AccountEntry(TypedDict):
    account: str
    clearer: str
    parent: str | None
    participant: str | None
    code: str
    limits: list[LimitEntry]


class SeriesEntry(TypedDict):
    series: str
    kind: str
    instrument_type: str
    instrument_class: str
    expiry: str | None
    rates: list[str]  # long and short, or none
    central_max_size: int
    suspended: bool


class Inventory(TypedDict):
    groups: list[GroupEntry]
    users: list[TradingIdEntry]
    series: list[SeriesEntry]
    accounts: list[AccountEntry]
    more: bool


class Preview(TypedDict):
    breaches: list[Breach]
    accounts: NotRequired[list[AccountBreach]]


# Orders and trades


class BlockTradeLeg(TypedDict):
    series: str
    side: str
    price: str
    qty: int


class OrderType(TypedDict, total=False):
    """Of a market, stop or iceberg order."""

    market: bool
    stop: str
    display: int


class OrderRow(OrderType):
    user: str
    id: str
    ptlg: str
    kind: str
    series: str
    side: str
    price: str | None
    qty: int
    filled: int
    open: int
    tif: str
    state: str
    cancelling: bool
    amending: bool
    at: str
    account: NotRequired[str]
    # Unless the order's terms are all the defaults
    until: NotRequired[str | None]
    customer: NotRequired[str | None]
    info: NotRequired[str | None]
    auction: NotRequired[bool]
    t1: NotRequired[bool]
    give_up: NotRequired[str | None]
    position: NotRequired[str | tuple[str, ...]]
    source: NotRequired[str]
    smp: NotRequired[str | None]
    smp_cancels: NotRequired[str]
    # Of a block trade
    counterparty: NotRequired[str | None]
    legs: NotRequired[list[BlockTradeLeg]]


class TradeRow(TypedDict):
    trade: int
    at: str
    user: str
    id: str
    ptlg: str
    series: str
    side: str
    price: str
    qty: int
    kind: str
    busted: bool
    account: NotRequired[str]


class Orders(TypedDict):
    orders: list[OrderRow]
    total: int


class Trades(TypedDict):
    trades: list[TradeRow]
    total: int


# What makes up a counter


class OrderShare(OrderRow):
    amount: Amount


class TradeShare(TradeRow):
    amount: Amount


class UserShare(TypedDict):
    user: str
    amount: Amount


class SeriesShare(TypedDict):
    series: str
    amount: Amount


class Explain(TypedDict):
    value: Amount
    limit: int
    from_orders: Amount
    from_trades: Amount
    offset: Amount
    order_count: int
    trade_count: int
    orders: list[OrderShare]
    trades: list[TradeShare]
    users: list[UserShare]
    series: list[SeriesShare]


# Flatten


class ClosingRow(TypedDict):
    account: str
    participant: str
    series: str
    position: int
    working: int  # in its open orders on the closing side
    mark: str | None
    marked_at: str | None
    stale: bool
    side: str
    qty: int
    price: str | None
    obstacle: str | None


class Closeout(TypedDict):
    rows: list[ClosingRow]
    more: bool
    trading: int  # accounts that are not stopped


class SentClosing(TypedDict):
    account: str
    series: str
    side: str
    ids: list[str]
    qty: int
    price: str | None
    filled: int
    reason: str | None  # why less was sent than was asked
    text: str | None


class Flattened(TypedDict):
    results: list[SentClosing]
