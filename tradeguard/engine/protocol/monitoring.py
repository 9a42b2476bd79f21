"""What a running engine says of itself on its control socket: its health, and the live feed."""

from typing import Any, Literal, NotRequired, TypedDict

from tradeguard.engine.protocol.answers import Overview
from tradeguard.engine.protocol.events import AuditedEvent


class Role(TypedDict):
    role: Literal["primary", "standby"]
    epoch: int
    fault: str | None


class VenueHealth(TypedDict):
    name: str
    kind: str
    address: str
    connected: bool
    problem: str | None
    listed: bool  # false of one that has left the venues file, and still holds orders
    cancels_waiting: int
    queued: int  # messages that wait for its rate
    tradables: list[str]
    # A venue's
    send: NotRequired[str]
    held_back: NotRequired[int]  # orders that could not leave early, for their ClOrdID
    recovering: NotRequired[bool]
    subscribed: NotRequired[int]  # of a feed of prices: how many series it was asked for
    refused: NotRequired[int]  # and how many of those it has refused


class ClockHealth(TypedDict):
    """In seconds."""

    step: int  # how far the machine's clock is ahead of the engine's time
    gained: int  # how far the engine's time has been moved in this business day


class ServiceHealth(TypedDict, total=False):
    """What the services add to a primary's health."""

    gateway_port: int
    gateway_connections: int
    fix_port: int
    fix_connections: int
    venues: list[VenueHealth]
    venues_fault: str | None  # why the venues file was refused when it was last read
    venue: VenueHealth  # the first that is down, or else the first
    clock: ClockHealth


class Health(Role, ServiceHealth):
    ok: bool
    pid: int
    seq: int | None
    date: str | None
    control_port: NotRequired[int]
    outbox: NotRequired[int]
    # A primary's
    at: NotRequired[str]
    snapshot_seq: NotRequired[int | None]
    books_seq: NotRequired[int | None]
    books_problem: NotRequired[str | None]
    commands: NotRequired[int]
    set_aside: NotRequired[int]
    connected_users: NotRequired[int]


class AccountNews(TypedDict):
    views: list[Any]  # each an `AccountView`, which the engine has encoded already
    removed: list[str]
    complete: bool  # every account has been sent since the snapshot


class FeedMessage(Overview):
    """A snapshot has every group. An update has those that changed, and the last three fields."""

    type: Literal["snapshot", "update"]
    fault: str | None
    venues_down: list[str]
    watching: "Watching | None"
    removed: NotRequired[list[str]]
    events: NotRequired[list[AuditedEvent]]
    accounts: NotRequired[AccountNews]


class Watching(TypedDict):
    copies: list[str]  # the drop copies that we listen to
    down: list[str]  # those of them that are not connected
    feeds_down: list[str]  # of prices
    pilot: bool  # no venue takes our orders
