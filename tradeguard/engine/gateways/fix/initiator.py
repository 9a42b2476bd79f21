"""The FIX initiator: one session of ours to another system, kept up for as long as this engine is the primary."""

import math
import re
import socket
import threading
import time
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from mypy_extensions import mypyc_attr

from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Message, whole
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.session import ACTIVE, AWAY, Session
from tradeguard.engine.gateways.fix.settings import ResetTime, Settings
from tradeguard.engine.gateways.fix.store import Store
from tradeguard.engine.gateways.fix.values import MsgType
from tradeguard.engine.gateways.fix.wire import SECOND, wall_us
from tradeguard.engine.journal.tables import Table
from tradeguard.engine.protocol.events import AlertLevel
from tradeguard.engine.protocol.monitoring import VenueHealth
from tradeguard.engine.server.net import PAUSE_AT, Connection, dial

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.outbound import Outbound

REDIAL_SECONDS = (0.05, 0.2, 0.5, 1.0, 2.0)
CONNECT_SECONDS = 5.0
ALERT_EVERY_SECONDS = 60.0
# With the journal lost, a standby may have taken over unknown to us, and it needs this session.
YIELD_AFTER_SECONDS = 30.0
_LONGEST_WITHOUT_A_TICK = 1.0
_GAP_FILL = f"\x01{tags.MsgType}={MsgType.SequenceReset}\x01".encode()
_EXPECTED_NUMBER = re.compile(r"expect\w*\D{0,20}([0-9]{1,18})", re.IGNORECASE)

S = TypeVar("S", bound=Settings)


class OutboundLink(Connection):
    def __init__(self, initiator: "Initiator[Any]", sock: socket.socket) -> None:
        tls = initiator.settings.context
        super().__init__(initiator.host.loop, sock, tls, initiator.settings.address.host if tls else None)
        # Reports are read however much we have yet to send, or each side could wait for the other for ever.
        # The router bounds its output instead.
        self.pause_at = self.drop_at = 256 << 20
        self.read_size = 1 << 14
        self.connect_by: float | None = time.monotonic() + CONNECT_SECONDS
        self.has_work = False  # messages that have been received, and wait for a turn
        self.initiator: Initiator[Any] | None = initiator

    def on_connect(self) -> None:
        self.connect_by = None
        if self.initiator:
            self.initiator.log_on()

    def take_turn(self) -> None:
        if self.has_work:
            self.on_data(b"")
        else:
            super().take_turn()

    def on_data(self, data: bytes) -> None:
        if self.initiator:
            self.initiator.receive(data)

    def on_close(self, why: str) -> None:
        if self.initiator:
            self.initiator.on_lost(why)


@mypyc_attr(allow_interpreted_subclasses=True)
class Initiator(Generic[S]):
    """A kind of session subclasses this, overrides the hooks that it needs, and is listed in `outbound.KINDS`."""

    kind: ClassVar[str]  # its `[[table]]` in the venues file
    keys: ClassVar[type[Settings]]
    while_down: ClassVar[str]  # what an alert says follows from that
    messages_a_turn: ClassVar[int] = 32

    def __init__(self, outbound: "Outbound", slot: int, settings: S) -> None:
        self.outbound = outbound
        self.host = outbound.host
        self.slot = slot
        self.settings = settings
        self.listed = True  # in the venues file
        self._clock = outbound.clock
        self._touched: list[Sender] = []
        store = Store(self.table(f"fix.sent:{self.kind}:{settings.sender}:{settings.target}"))
        self.sender = Sender(settings.sender, settings.target, store, self._clock, self._touched)
        self.session = Session(self.sender, settings.timeout)
        self.session.speak(settings.version)
        self._facts = self.table("fix.venue")
        self._link: OutboundLink | None = None
        self._lookup: list[list[str] | OSError] | None = None
        self._logged_on = False
        self._down_told = False
        self._failures = 0
        self._dial_at = self._yield_at = self._ticked_at = 0.0
        self._problem = "Not connected yet" if settings.address.host else "It is not among this engine's venues"
        self._alerted: dict[str, float] = {}

    # The hooks

    def start(self) -> None:
        """The tables are loaded, and commands may be submitted."""

    def configure(self, settings: S) -> None:
        """Called before `start`, and whenever the file is read again with the same `connection()`."""
        self.settings = settings

    def waits_for(self) -> str:
        """Why it must not be dialled yet; "" if it may."""
        return ""

    def may_reset(self) -> bool:
        """If not, a reset that is due waits for a later logon."""
        return True

    def on_logon(self) -> None:
        """The session is up."""

    def on_message(self, message: Message) -> None:
        """An application message, or a Reject."""

    def on_gap(self) -> None:
        """A message of either side may have been lost."""

    def on_expected(self, number: int) -> None:
        """The other side has said which of our numbers it lacks first."""

    def on_tick(self, is_read: bool) -> None:
        """`is_read`: there is a connection, and what it brought has been read, so silence is the other side's."""

    def on_roll(self) -> None:
        """A business day has begun. It must not submit."""

    def withdraw(self, number: int) -> bool:
        """The journal is down, and this message is still held. True if it must not go."""
        return False

    def holds_orders(self) -> bool:
        """If so, it can't leave with its entry in the file."""
        return False

    def cancels_waiting(self) -> int:
        return 0

    # For subclasses, and for `Outbound`

    def table(self, name: str) -> Table:
        """A table of this session's own. The first session's have the names that release 1.0.0 gave them."""
        return self.host.table(f"{name}#{self.slot}" if self.slot else name)

    def set_clock(self) -> None:
        self._clock.set(wall_us())

    def is_behind(self) -> bool:
        return self._link is not None and self._link.unsent > PAUSE_AT

    def alert(self, kind: str, text: str, level: AlertLevel = "warning") -> bool:
        """Tell operations, but of each kind of trouble only once a minute."""
        now = time.monotonic()
        if now < self._alerted.get(kind, 0.0):
            return False
        self._alerted[kind] = now + ALERT_EVERY_SECONDS
        self.outbound.note(text, level)
        return True

    def health(self) -> VenueHealth:
        return {
            "name": self.settings.name,
            "kind": self.kind,
            "address": str(self.settings.address) if self.settings.address.host else "",
            "connected": self.sender.live,
            "problem": None if self.sender.live else self.session.ended_by or self._problem,
            "listed": self.listed,
            "cancels_waiting": self.cancels_waiting(),
            "queued": 0,
            "tradables": [],
        }

    def stop(self, why: str) -> None:
        """Log out. Whatever becomes of the connection is then no business of ours."""
        self.set_clock()
        self._logged_on = False
        self.session.end(why)
        self.flush()
        if link := self._link:
            link.initiator = self._link = None
            link.close(why)

    def on_fault(self, why: str | None) -> None:
        """Cancels must not wait for the journal, and orders must not go without it."""
        self._yield_at = time.monotonic() + YIELD_AFTER_SECONDS
        link = self._link
        if why is None or link is None:
            return
        output = []
        for message in link.held:
            number = int(message.split(b"\x01", 4)[3][3:])
            is_gap_fill = _GAP_FILL in message[:32]
            withdrawn = not is_gap_fill and self.withdraw(number)
            output.append(self.sender.gap_fill(number, number + 1) if withdrawn else message)
        link.drop_held()
        link.send_now(b"".join(output))

    def tick(self) -> None:
        now, link, is_read = time.monotonic(), self._link, False
        self.set_clock()
        yielding = bool(self.host.fault) and now >= self._yield_at and not self.cancels_waiting()
        if link is None:
            if now >= self._dial_at and not yielding and self.settings.address.host:
                self._dial()
        elif link.connect_by is not None and now > link.connect_by:
            link.abort("The connection timed out")
        elif yielding and self.session.state == ACTIVE:
            self.session.logout("Our journal is down")
        elif not link.queued or (link.has_work and now > self._ticked_at + _LONGEST_WITHOUT_A_TICK):  # in a flood
            self._ticked_at, is_read = now, True
            self.session.tick()
            self._read()  # what waited behind a gap that the session has given up on
        else:
            self.session.keep_alive()
        self.on_tick(is_read)
        self.flush()

    def flush(self) -> None:
        if not self._touched:
            return
        self._touched.clear()
        self.sender.is_touched = False
        self.sender.store.save()
        output, link = self.sender.take_output(), self._link
        if link is None or self.host.deposed:
            return
        if self.host.fault:
            link.send_now(b"".join(output))
        else:
            for message in output:
                link.send(message)
        if self.session.state == AWAY and link.connect_by is None:
            link.close(self.session.ended_by)

    def send_ahead(self) -> None:
        """Write the last message now, unless it would overtake one that waits for the commit."""
        link = self._link
        if link is not None and not link.held and (message := self.sender.take_lone_output()):
            link.send_now(message)

    # The connection

    def log_on(self) -> None:
        self.set_clock()
        settings = self.settings
        credentials = settings.version.credentials(settings.sender, settings.username or "", settings.password)
        self.session.initiate(settings.heartbeat, credentials, self._is_time_to_reset() and self.may_reset())
        self.flush()

    def receive(self, data: bytes) -> None:
        self.set_clock()
        if data:
            self.session.reader.feed(data)
        self._read()
        self.flush()

    def on_lost(self, why: str) -> None:
        was_open = self.session.state != AWAY or bool(self.session.ended_by)
        self.session.drop(why)
        self._problem = self.session.ended_by if was_open else why
        self.session.ended_by = ""
        self._link = None
        self.flush()
        self._failed()

    def _is_time_to_reset(self) -> bool:
        reset = self.settings.reset
        if isinstance(reset, ResetTime):
            return bool(self._facts.get("logon_at", math.inf) < reset.last(self._clock.utc_us / SECOND))
        return reset == "logon" or (reset == "daily" and self._facts.get("reset_on") != str(self.host.machine.date))

    def _read(self) -> None:
        """One bounded turn, so that a flood keeps no other session and no button waiting."""
        session, link = self.session, self._link
        assert link is not None
        for _ in range(self.messages_a_turn):
            message = session.next()
            if message is None:
                break
            if message.kind == MsgType.Logon:
                self._on_logon()
            elif message.kind == MsgType.ResendRequest:
                self.on_expected(whole(message.get(tags.BeginSeqNo)))
                self.on_gap()
            elif message.kind == MsgType.Logout:
                self._on_logout(message)
            else:
                self.on_message(message)
        link.has_work = message is not None
        if link.has_work:
            self.host.loop.queue_last(link)
        if session.skipped and session.state == ACTIVE and not session.has_gap():
            session.skipped = False
            self.on_gap()

    def _on_logon(self) -> None:
        self._logged_on, self._failures = True, 0
        if self.session.was_reset or not self._is_time_to_reset():
            self._facts.put("reset_on", str(self.host.machine.date))
            self._facts.put("logon_at", self._clock.utc_us // SECOND)
        if self._down_told:
            self._down_told = False
            self.alert("connected", f"The FIX session with {self.settings.name} is up again", "info")
        self.on_logon()

    def _on_logout(self, logout: Message) -> None:
        """It says where to go on: it has started again, or a process of ours died with numbers not yet journaled."""
        named = _EXPECTED_NUMBER.search(logout.get(tags.Text))
        expected = whole(logout.get(tags.NextExpectedMsgSeqNum) or (named[1] if named else ""))
        if not self._logged_on and 0 < expected != self.session.logon_number:
            self.on_expected(expected)
            self.sender.restart_at(expected)

    def _failed(self) -> None:
        if self._logged_on or self._failures == len(REDIAL_SECONDS):
            text = f"The FIX session with {self.settings.name} is down ({self._problem}). {self.while_down}"
            self._down_told |= self.alert("disconnected", text, "breach")
        self._logged_on = False
        self._dial_at = time.monotonic() + REDIAL_SECONDS[min(self._failures, len(REDIAL_SECONDS) - 1)]
        self._failures += 1

    def _dial(self) -> None:
        host, port = self.settings.address
        if why := self.waits_for():
            self._problem = why
            return
        if self._lookup is None:
            self._lookup = []
            threading.Thread(target=_look_up, args=(host, self._lookup), daemon=True).start()
        if not self._lookup:
            return
        found, self._lookup = self._lookup[0], None
        try:
            if isinstance(found, OSError):
                raise found
            self._link = OutboundLink(self, dial(found[self._failures % len(found)], port))
        except OSError as error:
            self._problem = error.strerror or str(error)
            self._failed()


def _look_up(name: str, result: list[list[str] | OSError]) -> None:
    """Off the engine's thread, since a slow name server would stop everything."""
    try:
        result.append([str(found[4][0]) for found in socket.getaddrinfo(name, None, type=socket.SOCK_STREAM)])
    except (OSError, UnicodeError) as error:
        result.append(OSError(f"{name} can't be found: {error}"))
