"""A group's story of one day, as Why?, What if? and the report read it. It is stored and sent as JSON."""

from typing import NotRequired, TypedDict

from tradeguard.engine.analysis.words import exact
from tradeguard.engine.protocol.events import RefusedEvent
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.protocol.reasons import Reason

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
    reached: NotRequired[str]  # before orders were cancelled on the breach


class WayOut(TypedDict):
    kind: str
    text: str
    orders: NotRequired[list[Part]]  # to cancel
    name: NotRequired[str]  # the limit to raise, and its new value
    value: NotRequired[int]


# Incidents


class Breach(OfCounter):
    at: str
    check: str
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


class RefusalTally(OfCounter):
    reason: Reason
    text: str
    count: int
    qty: int
    first: str
    last: str
    examples: list[RefusedOrder]


class IncidentList(TypedDict):
    breaches: list[Breach]
    stops: list[Stop]
    refused: int
    refusals: list[RefusalTally]


class Story(IncidentList):
    ptlg: str
    start: str
    end: str
    counters: list[Line]
    moments: list[Breakdown]
    actual: NotRequired[IncidentList]  # beside a day with limits on trial


# What the child processes answer


class TriedDay(TypedDict):
    groups: list[Story]


class Revisited(TypedDict, total=False):
    story: Story
    moment: Breakdown | None


class Today(TypedDict, total=False):
    """The follower's answer: the story so far, or else its `progress` or its `fault`."""

    story: Story
    now: Breakdown | None
    progress: float
    fault: str


def refused_order(at: int, event: RefusedEvent) -> RefusedOrder:
    return {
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
