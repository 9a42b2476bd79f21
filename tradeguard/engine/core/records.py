"""Plain values of the state machine, and the layout of its snapshot. A change here needs a new `SNAPSHOT_VERSION`."""

import datetime
from typing import Any

from msgspec import Raw, Struct, field

from tradeguard.engine.protocol.commands import Instrument

SNAPSHOT_VERSION = 1


class Terms(Struct, frozen=True, omit_defaults=True, gc=False):
    """An order's rarer fields. Most orders share one empty instance."""

    until: datetime.date | None = None
    customer: str | None = None
    info: str | None = None
    auction: bool = False
    t1: bool = False
    give_up: str | None = None
    position: str | tuple[str, ...] = "open"


class Row(Struct, array_like=True, gc=False):
    pass


class Ask(Row):
    """An amendment that an outside venue has not answered."""

    qty: int
    price: int
    tif: int
    terms: Terms


class SeriesRow(Row):
    spec: Instrument
    last_price: int | None
    settlement: int | None
    last_rank: int
    suspended: bool
    retired: bool
    phase: int
    market_rules: bool


class PositionRow(Row):
    tradable: str
    limits: dict[str, int]
    own_limits: dict[str, int]
    listed: bool
    tallies: list[list[int]]
    gauges: list[list[int]]


class GroupRow(Row):
    name: str
    clearer: str
    participant: str
    base: bool
    stop_id: int
    limits: dict[str, int]
    own_limits: dict[str, int]
    exposures: list[list[int]]
    windows: list[tuple[int, list[tuple[int, int]]]]
    gauges: list[list[int]]
    positions: list[PositionRow]
    stakes: list[tuple[str, bool, int, int, int]]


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
    last_order: tuple[str, bool, int, int, int] | None
    quotes: dict[str, list[str]]
    orders: Raw  # a list of OrderRow, encoded on its own to keep the peak of memory low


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
    trades: list[TradeRow]
    waiting_block_trades: list[tuple[str, str]] = field(name="waiting_blocks")
    market: Any
