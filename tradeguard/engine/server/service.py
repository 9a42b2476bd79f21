"""What a gateway implements to live inside the primary's loop."""

import ssl
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import Struct

from tradeguard.engine.journal.backlog import Addressed
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.events import Event
from tradeguard.engine.protocol.monitoring import ServiceHealth, Watching
from tradeguard.engine.protocol.replies import Reply

if TYPE_CHECKING:
    from tradeguard.engine.server.host import Host

ENGINE = "engine"  # the actor of ticks, disconnections and notes
TICK = b'{"op":"tick"}'


@dataclass(frozen=True)
class Options:
    data: Path
    address: str = "127.0.0.1"
    tls: ssl.SSLContext | None = None
    control_port: int | None = None
    snapshot_every: int = 500_000
    manual_clock: bool = False
    clock_wait: int = 600
    busy_poll: bool = False
    refusal_bytes: int = 32_000_000


class Done(Struct, gc=False):
    """A command that has been answered, though not yet committed. `command` is None for a line that is not one."""

    at_us: int
    actor: str
    command: Command | None
    reply: Reply
    reply_json: bytes
    events: list[Event]
    addressed: Addressed
    origin: object = None


class Service:
    """Made anew each time that this engine becomes primary."""

    hears_first = False  # of each command, since it has an order to pass on

    def __init__(self, host: "Host") -> None:
        self.host = host

    def start(self) -> None:
        """Listen or connect. The tables are loaded."""

    def stop(self) -> None:
        """The engine is shutting down or standing down. Its sockets and timers are closed next."""

    def on_order(self, first_event: Event, origin: object) -> None:
        """An `order` has been applied, and its record is made next. Then `on_record` has all its events."""

    def on_record(self, done: Done) -> None:
        """Every journaled command, just after it is applied: what is sent or put here shares its commit.

        It must not submit.
        """

    def on_notices(self, events: list[Event]) -> None:
        """Those of a journaled command's events that are addressed to no trading ID."""

    def before_commit(self) -> None:
        """The batch is about to end: a last chance to put what must share its commit. It must not submit."""

    def on_fault(self, why: str | None) -> None:
        """The journal can't be written, or (None) can again."""

    def on_access_change(self) -> None:
        """Secrets or suspensions may have changed."""

    def venues_down(self) -> list[str]:
        """The outside venues that it can't reach just now."""
        return []

    def watching(self) -> Watching | None:
        """Its drop copies, and its feeds of prices that are down, if it has any."""
        return None

    def unreached(self, events: list[Event]) -> dict[str, int]:
        """How many of the cancels among these events are for each venue that is down, and for each drop copy."""
        return {}

    def conditions_passed(self, user: str, id: str | None, series: str) -> frozenset[int]:
        """The FIX conditions that this order, or a new one in the series, may have, since its venue is given them."""
        return frozenset()

    def health(self) -> ServiceHealth:
        return {}
