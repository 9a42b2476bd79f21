"""A group's or an account's day, as Why?, What if? and the report read it. It is stored and sent as JSON."""

from collections.abc import Mapping
from typing import Any, NotRequired, TypedDict

from tradeguard.engine.analysis.stress.findings import Stressed
from tradeguard.engine.analysis.words import exact
from tradeguard.engine.protocol.events import RefusedEvent
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.protocol.reasons import Reason
from tradeguard.engine.protocol.subjects import holder_of

REFUSED = "ORDERS_REFUSED"  # drawn like a counter

Points = list[tuple[int, int]]  # each a time in milliseconds, and a value


class OfCounter(TypedDict):
    counter: str
    tradable: str
    label: str


class Line(OfCounter):
    """A counter through the day."""

    unit: str
    limit: int
    peak: str
    peak_at: str | None
    points: Points
    limits: Points


# What a counter is made of


class Term(TypedDict):
    sign: str
    label: str
    amount: str
    note: str


class Part(TypedDict):
    """An open order or a trade, and the `amount` that it adds."""

    at: str
    user: str
    id: str
    series: str
    side: str
    price: str | None
    qty: int
    open: int | None
    amount: str


class Share(TypedDict):
    name: str
    amount: str


class Lost(TypedDict):
    """An account's loss in one series. A profit is negative."""

    account: str
    series: str
    opening: int
    opening_price: str | None
    qty: int
    mark: str | None
    stale: bool
    from_opening: str
    from_trades: str
    amount: str


class Margined(TypedDict):
    """An account's margin in one commodity."""

    account: str
    commodity: str
    alone: bool  # it is a series with no risk array
    scenario: int | None  # the worst, from 1 to 16
    from_positions: str
    from_orders: str
    spreads: str
    minimum: str
    amount: str


class Risked(TypedDict):
    """A position, and the `amount` that it loses in its commodity's worst scenario."""

    account: str
    series: str
    commodity: str | None
    qty: int
    hedges: list[str]
    amount: str


class Holders(TypedDict):
    """A limit as each has set it. The lower is in force."""

    clearer: int
    own: int  # the Trading Unit's


class Breakdown(OfCounter):
    at: str
    value: str
    limit: int
    level: str | None
    smallest_limit: int
    terms: list[Term]
    from_orders: str
    order_count: int
    trade_count: int
    orders: list[Part]
    trades: list[Part]
    users: list[Share]
    series: list[Share]
    holders: NotRequired[Holders]  # a story kept by 1.0.0 has none
    reached: NotRequired[str]  # before orders were cancelled on the breach
    cancelled: NotRequired[list[Part]]  # the largest of those orders
    cancelled_count: NotRequired[int]
    # Of an account
    accounts: NotRequired[list[Share]]  # its children
    losses: NotRequired[list[Lost]]
    commodities: NotRequired[list[Margined]]
    risks: NotRequired[list[Risked]]
    row_count: NotRequired[int]  # of which `losses` or `risks` are the largest


class WayOut(TypedDict):
    kind: str
    text: str
    orders: NotRequired[list[Part]]  # to cancel
    name: NotRequired[str]  # the limit to raise
    label: NotRequired[str]
    limit: NotRequired[int]  # as it is
    value: NotRequired[int]  # the smallest that would do
    suggested: NotRequired[int]  # with room to trade


# What stands between a group or an account and trading


class Pressure(OfCounter):
    """A counter that has breached its limit, or is near it."""

    value: str
    limit: int
    holders: Holders
    over: bool
    text: str
    ways_out: list[WayOut]


class Obstacle(TypedDict):
    kind: str
    title: str
    text: str
    user: NotRequired[str]  # if it holds back one trading ID alone
    account: NotRequired[str]  # if it is one above
    stop_id: NotRequired[int]
    check: NotRequired[str]  # of a block, as `unblock` takes them
    tradable: NotRequired[str]
    ready: NotRequired[bool]  # to be unblocked
    counters: NotRequired[list[Pressure]]


# Incidents


class Breach(OfCounter):
    at: str
    check: str  # empty if it blocks nothing
    value: str
    limit: int
    user: str | None
    id: str | None
    side: str | None
    series: str | None
    carried: bool  # from the day before
    lifted_at: str | None


class Stop(TypedDict):
    at: str
    action: str
    user: str | None


class RefusedOrder(TypedDict):
    at: str
    reason: Reason
    user: str
    id: str
    series: str
    side: str
    qty: int
    limit: int | None
    value: str | None
    account: NotRequired[str]  # whose limit, block or stop it was
    order_account: NotRequired[str]


class RefusalTally(OfCounter):
    reason: Reason
    text: str
    count: int
    qty: int
    first: str
    last: str
    examples: list[RefusedOrder]


class Pulls(TypedDict):
    """The trips of quote protection. `at` and `text` are the first one's."""

    count: int
    at: str
    text: str


class IncidentList(TypedDict):
    breaches: list[Breach]
    stops: list[Stop]
    refused: int
    refusals: list[RefusalTally]
    pulls: NotRequired[Pulls]


class Story(IncidentList):
    ptlg: str  # empty for an account
    account: NotRequired[str]
    owners: NotRequired[list[str]]  # the participants whose account had that name that day; empty text for a parent
    start: str
    end: str
    counters: list[Line]
    moments: list[Breakdown]
    actual: NotRequired[IncidentList]  # beside a day with limits on trial


# What the child processes answer


class TriedDay(TypedDict):
    groups: list[Story]
    accounts: list[Story]
    accounts_changed: int  # how many accounts' days would have gone differently
    absent: list[str]  # those with limits on trial that did not exist that day


class Revisited(TypedDict, total=False):
    story: Story
    moment: Breakdown | None


class Today(TypedDict, total=False):
    """The follower's answer: the story so far, or else its `progress` or its `fault`."""

    story: Story
    now: Breakdown | None
    holders: Holders
    obstacles: list[Obstacle]
    stress: Stressed
    progress: float
    fault: str


def concerned(event: Mapping[str, Any]) -> list[str]:
    """The holders in whose day it belongs. An account's refusal is also in those of the order's group and account."""
    holders = [event["ptlg"]] if "ptlg" in event else []
    if "account" in event and "clearer" in event:
        names = {event["account"], event.get("order_account", event["account"])}
        holders += [holder_of(account=name) for name in names]
    return holders


def differ(one: IncidentList, other: IncidentList) -> bool:
    return any(one.get(name) != other.get(name) for name in ("breaches", "refusals", "pulls"))


def refused_order(at: int, event: RefusedEvent) -> RefusedOrder:
    order: RefusedOrder = {
        "at": format_time(at),
        "reason": event["reason"],
        "user": event["user"],
        "id": event["id"],
        "series": event["series"],
        "side": event["side"],
        "qty": event["qty"],
        "limit": event["limit"],
        "value": None if event["value"] is None else exact(event["value"]),
    }
    if "account" in event:
        order["account"], order["order_account"] = event["account"], event.get("order_account", event["account"])
    return order
