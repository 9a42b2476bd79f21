"""Events: plain dicts, ready for `codec.encode`, each with its kind in `event`. docs/commands.md lists their fields.

Their keys are stored in the order in which they are built, and a replay must give the same bytes.
A new type goes into `Event`, and also into `AuditedEvent` or, if the audit trail has no use for it, `OwnEvent`.
"""

from typing import Final, Literal, NotRequired, TypeAlias, TypedDict, TypeGuard, final, get_args, get_type_hints

from tradeguard.engine.protocol.answers import AccountPeak, Amount, Firm, OrderType, Peak, Whose
from tradeguard.engine.protocol.reasons import Reason

AlertLevel: TypeAlias = Literal["info", "notice", "warning", "breach"]


# For one trading ID


class Addressed(TypedDict):
    user: str
    seq: int
    id: str
    series: str


class Traded(Addressed):
    side: str
    price: str
    qty: int
    filled: int
    open: int
    trade: int
    trade_id: NotRequired[str]  # an outside venue's
    account: NotRequired[str]


@final
class FillEvent(Traded):
    event: Literal["fill"]
    aggressor: bool


@final
class TradeChangedEvent(Traded):
    event: Literal["busted", "corrected"]


@final
class CancelledEvent(Addressed):
    event: Literal["cancelled"]
    side: str
    price: str | None
    qty: int
    filled: int
    reason: str
    text: NotRequired[str]


@final
class AmendedEvent(Addressed):
    event: Literal["amended"]
    price: str | None
    qty: int
    filled: int
    open: int
    refused: bool
    text: str | None


@final
class InactivatedEvent(Addressed):
    event: Literal["inactivated"]
    reason: str


@final
class ActivatedEvent(Addressed):
    event: Literal["activated"]


@final
class RestatedEvent(Addressed):
    event: Literal["restated"]
    price: str | None


# For the outside venue


@final
class RouteEvent(OrderType):
    event: Literal["route"]
    action: str
    user: str
    id: str
    series: str
    side: str
    price: str | None
    qty: int
    tif: str
    until: NotRequired[str]
    customer: NotRequired[str]
    info: NotRequired[str]
    smp: NotRequired[str]
    smp_cancels: NotRequired[str]
    source: NotRequired[str]  # the drop copy that shows the order, so that nothing can be sent
    account: NotRequired[str]


# About a group or an account


@final
class LevelEvent(Whose):
    event: Literal["level"]
    counter: str
    tradable: str | None
    level: str
    value: Amount
    limit: int
    user: str | None
    id: str | None
    side: str | None
    series: str | None


class Verdict(Firm):
    user: str
    id: str
    series: str
    side: str
    qty: int
    reason: Reason
    code: int | None
    counter: str | None
    tradable: str | None
    value: Amount | None
    limit: int | None  # this and `value` are None if they are a parent account's, which the participant may not see
    account: NotRequired[str]  # whose limit, block or stop it was
    order_account: NotRequired[str]


@final
class RefusedEvent(Verdict):
    event: Literal["refused"]
    count: NotRequired[int]  # only in the journal, where it stands for so many like refusals that were not kept
    total_qty: NotRequired[int]  # theirs


@final
class WouldRefuseEvent(Verdict):
    """Of an order that only a drop copy shows."""

    event: Literal["would_refuse"]


@final
class UnblockedEvent(Whose):
    event: Literal["unblocked"]
    check: str
    tradable: str | None


@final
class ButtonEvent(Whose):
    event: Literal["button"]
    action: str
    user: str | None
    cancelled: int
    remaining: int
    unchanged: NotRequired[bool]  # a firm's Unstop reached a group that was not stopped


@final
class CancelledOnBreachEvent(Whose):
    event: Literal["cancelled_on_breach"]
    counter: str
    tradable: str | None
    cancelled: int
    remaining: int


# About the whole engine


@final
class RolledEvent(TypedDict):
    event: Literal["rolled"]
    date: str
    previous: str | None
    peaks: list[Peak]
    account_peaks: NotRequired[list[AccountPeak]]


@final
class RiskFunctionsEvent(TypedDict):
    event: Literal["risk_functions"]
    enabled: bool
    why: NotRequired[str]


class VenueReport(TypedDict):
    op: str
    user: str
    id: str
    trade_id: NotRequired[str]
    qty: NotRequired[str]
    price: NotRequired[str]


@final
class UnknownReportEvent(VenueReport):
    event: Literal["unknown_report"]
    text: str


# Notices: a sentence for the audit trail

NoticeKind: TypeAlias = Literal[
    # Controls
    "quotes_pulled",
    # Sessions
    "session",
    "auction",
    "order_inactivated",
    "order_activated",
    "orders_ended",
    "orders_inactivated",
    "orders_activated",
    # Combinations and error trades
    "tmc_created",
    "tmc_deleted",
    "tmcs_ended",
    "quote_requested",
    "trade_cancelled",
    "trade_repriced",
    # Clearing
    "given_up",
    "taken_up",
    "take_up_undone",
    "netted_down",
    "settled",
    "finalized",
    "margin_call",
    "capital_limit",
    "capital_state",
    "deposit",
    "clearer_disconnected",
    "clearer_connected",
    "closed_out",
    # Credit
    "holding_set",
    "equity_set",
    "position_in_doubt",
    "outside_fill",
    "flatten",
    "stale_after",
    "stale_marks",
    # The server's own
    "failover",
    "journal_lost",
    "journal_restored",
    "results_corrected",
    "clock_step",
    "set_aside",
    "books_differ",
    "books_balance",
    "venue",
    "uncounted_report",
    "unreadable_event",
]


class Particulars(TypedDict, total=False):
    """What a notice may have beside its sentence. With a `clearer`, it is that firm's."""

    alert: AlertLevel
    ptlg: str
    account: str
    clearer: str
    participant: str
    user: str
    id: str
    series: str
    side: str
    underlying: str | None
    strategy: str
    phase: str
    day_end: bool
    trade: int
    price: str
    qty: int
    kind: str
    call: str
    collected: bool
    state: str


@final
class Notice(Particulars):
    event: NoticeKind
    text: str


OwnEvent: TypeAlias = (
    FillEvent | TradeChangedEvent | CancelledEvent | AmendedEvent | InactivatedEvent | ActivatedEvent | RestatedEvent
)
AuditedEvent: TypeAlias = (
    LevelEvent
    | RefusedEvent
    | WouldRefuseEvent
    | UnblockedEvent
    | ButtonEvent
    | CancelledOnBreachEvent
    | RolledEvent
    | RiskFunctionsEvent
    | UnknownReportEvent
    | Notice
)
# Spelled out, since mypy narrows on `"seq" in event` only in a flat union.
Event: TypeAlias = (
    FillEvent
    | TradeChangedEvent
    | CancelledEvent
    | AmendedEvent
    | InactivatedEvent
    | ActivatedEvent
    | RestatedEvent
    | RouteEvent
    | LevelEvent
    | RefusedEvent
    | WouldRefuseEvent
    | UnblockedEvent
    | ButtonEvent
    | CancelledOnBreachEvent
    | RolledEvent
    | RiskFunctionsEvent
    | UnknownReportEvent
    | Notice
)


def kinds_of(events: object) -> frozenset[str]:
    """The values of `event` in a union of these types."""
    return frozenset(kind for each in get_args(events) for kind in get_args(get_type_hints(each)["event"]))


UNAUDITED: Final = kinds_of(OwnEvent | RouteEvent)


def is_audited(event: Event) -> TypeGuard[AuditedEvent]:
    """A kind that this release doesn't know is audited too."""
    return event["event"] not in UNAUDITED
