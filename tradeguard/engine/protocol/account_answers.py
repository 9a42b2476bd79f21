"""Accounts as the console is shown them. Money is in HKD, as a string."""

from typing import TypedDict

from tradeguard.engine.protocol.answers import Amount


class PositionGauges(TypedDict):
    counters: dict[str, int]
    limits: dict[str, int]
    levels: dict[str, str]


class AccountView(TypedDict):
    """A parent's figures and counts of orders are the sums of its children's."""

    account: str
    clearer: str
    participant: str | None
    parent: str | None
    counters: dict[str, Amount | None]
    limits: dict[str, int]  # those that are not at their default
    levels: dict[str, str]
    tradables: dict[str, PositionGauges]  # those with a position limit
    blocks: list[str]  # its own
    stop_id: int | None
    from_above: list[str]  # STOP, LOSS and LIQUIDATE_ONLY, where an account above it has them
    open_orders: int
    remaining: int
    # Counts of its own positions, so 0 for a parent
    unmarked: int
    stale: int
    without_array: int


class AccountViews(TypedDict):
    accounts: list[AccountView]


class PositionRow(TypedDict):
    account: str
    series: str
    commodity: str | None  # None with no risk array
    qty: int
    opening_qty: int
    opening_price: str | None
    buying: int  # in open orders
    selling: int
    mark: str | None
    marked_at: str | None
    stale: bool
    pnl: str


class AccountPositions(TypedDict):
    positions: list[PositionRow]
    total: int


class MarkRow(TypedDict):
    series: str
    mark: str
    marked_at: str | None
    stale: bool


class Marks(TypedDict):
    marks: list[MarkRow]
    total: int
    stale: int  # of those that a `price` has set
    stale_after: int


class MarginParts(TypedDict):
    scan: str
    scenario: int | None  # the worst, from 1 to 16; None if none loses
    spreads: str  # their charge
    minimum: str


class MarginRow(TypedDict):
    account: str
    commodity: str | None  # None for the series with no risk array, which are margined at their UMRs
    margin: str
    worst_margin: str
    parts: MarginParts | None  # of `margin`


class AccountMargin(TypedDict):
    margin: list[MarginRow]
    total: int
