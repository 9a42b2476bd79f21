"""The layout of the state machine's snapshot.

A new field goes at the end of its struct, with a default that means what earlier releases did. Their snapshots then
load as they are. Any other change needs a step in `upgrade.py`. Either way, the first change after a release raises
`SNAPSHOT_VERSION`, so that the earlier release refuses what it would read only in part.
"""

import datetime
from typing import Any

from msgspec import Raw, Struct, field

from tradeguard.engine.core.records import Ask, Terms
from tradeguard.engine.protocol.commands import Instrument, SetUp
from tradeguard.engine.risk.window import StoredWindow

SNAPSHOT_VERSION = 2


class Row(Struct, array_like=True, gc=False):
    pass


class SeriesRow(Row):
    spec: Instrument
    last_price: int | None
    settlement: int | None
    last_rank: int
    suspended: bool
    retired: bool
    phase: int
    market_rules: bool
    marks: tuple[int | None, int | None, int] | None = None  # the mark, the opening one, and `priced_after`
    age: tuple[int, bool, bool] = (-1, False, False)  # `marked_at`, `stale` and `told`


class PositionRow(Row):
    tradable: str
    limits: dict[str, int]
    own_limits: dict[str, int]
    listed: bool
    tallies: list[list[int]]
    gauges: dict[str, list[int]]


class GroupRow(Row):
    name: str
    clearer: str
    participant: str
    base: bool
    stop_id: int
    limits: dict[str, int]
    own_limits: dict[str, int]
    exposures: dict[str, list[int]]
    windows: dict[str, StoredWindow]
    gauges: dict[str, list[int]]  # by counter; one that is all zeros is left out
    positions: list[PositionRow]
    stakes: list[tuple[str, bool, int, int, int]]
    memories: dict[str, object]


class OrderDetails(Struct, omit_defaults=True, gc=False):
    terms: Terms | None = None
    quote: bool = False
    pending_cancel: str | None = field(default=None, name="doomed")
    cancelling: bool = False
    unanswered: int = 0
    asks: list[Ask] = []
    fills: list[tuple[str, int | None]] = []
    legs: list[tuple[str, bool, int, int]] = []
    counterparty: str | None = None
    leaves: int = 0
    account: str | None = None


class OrderRow(Row):
    id: str
    series: str
    buy: bool
    price: int
    qty: int
    filled: int
    open: int
    tif: int
    state: int
    ended: bool
    rank: int
    at: int
    rated_at: int
    details: OrderDetails | None


class TradingIdRow(Row):
    name: str
    group: str
    stop_id: int
    suspended: bool
    secret: str | None
    seq: int
    memories: dict[str, object]
    quotes: dict[str, list[str]]
    orders: Raw  # a list of OrderRow, encoded on its own to keep the peak of memory low
    account: str | None = None


class PostingRow(Row):
    buyer: str | None
    seller: str | None
    night: bool
    leg_costs: tuple[int, ...]


class TradeRow(Row):
    number: int
    at: int
    series: str
    price: int
    qty: int
    buy: tuple[str, str] | None
    sell: tuple[str, str] | None
    kind: str
    busted: bool
    facing: int | None
    posting: PostingRow | None = None


class ArrayRow(Row):
    series: str
    commodity: str
    month: str
    losses: list[int]
    delta: int
    short_minimum: int


class HoldingRow(Row):
    series: str
    qty: int
    cost: int
    opening: int
    opening_cost: int
    unpriced: bool
    night: int
    night_cost: int
    last_night: int


class AccountRow(Row):
    """Its margin and profit are worked out again."""

    name: str
    clearer: str
    parent: str | None
    participant: str | None
    code: str
    stop_id: int
    limits: list[tuple[str, str | None, int]]
    gauges: list[list[int]]
    short_of_funds: bool
    in_use: bool
    opening: int
    last_night_profit: int
    holdings: list[HoldingRow]


class Header(Struct):
    version: int


class Snapshot(Header):
    now: int
    date: datetime.date | None
    external: bool
    risk_enabled: bool
    last_trade: int
    last_stop: int
    clearer_secrets: dict[str, str]
    former_seqs: dict[str, int]
    series: list[SeriesRow]
    groups: list[GroupRow]
    trading_ids: list[TradingIdRow] = field(name="traders")
    trades: list[Raw]  # each a TradeRow, decoded in its turn to keep the peak of memory low
    waiting_block_trades: list[tuple[str, str]] = field(name="waiting_blocks")
    market: Any
    await_venue: bool = False
    leaving: list[str] = []
    clock_offset: int = 0
    commodities: dict[str, int] = {}
    arrays: list[ArrayRow] = []
    accounts: list[AccountRow] = []
    outside_fills: list[tuple[str, str, str]] = []
    loads: dict[str, tuple[int, list[SetUp]]] = {}  # how many parts each has had, and their commands
    loading: list[SetUp] | None = None  # what is left to apply
    routing: dict[str, str] | None = None
    staleness: tuple[int, int, int] = (0, 0, 0)  # `stale_after`, `marks_due` and `marks_quiet_until`
    recovering: dict[str, dict[str, str]] = {}
