"""The FIX initiator: one session to an outside venue, kept up for as long as this engine is the primary."""

import math
import re
import socket
import ssl
import threading
import time
from dataclasses import dataclass, field

from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Message, whole
from tradeguard.engine.gateways.fix.router import ACTOR, Router
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.session import ACTIVE, AWAY, Session
from tradeguard.engine.gateways.fix.store import Store
from tradeguard.engine.gateways.fix.values import MsgType
from tradeguard.engine.gateways.fix.venue_reports import VenueReports
from tradeguard.engine.gateways.fix.wire import Clock, optional, wall_us
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.monitoring import ServiceHealth, VenueHealth
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.net import PAUSE_AT, Connection, dial
from tradeguard.engine.server.service import Done, Service

TICK_SECONDS = 0.05
REDIAL_SECONDS = (0.05, 0.2, 0.5, 1.0, 2.0)
CONNECT_SECONDS = 5.0
ANSWER_SECONDS = 10
# With the journal lost, a standby may have taken over unknown to us, and it needs this session.
YIELD_AFTER_SECONDS = 30.0
_GAP_FILL = f"\x01{tags.MsgType}={MsgType.SequenceReset}\x01".encode()
_EXPECTED_NUMBER = re.compile(r"expect\w*\D{0,20}([0-9]{1,18})", re.IGNORECASE)


@dataclass(frozen=True)
class VenueSettings:
    host: str
    port: int
    sender: str
    target: str
    password: str = field(repr=False)
    tls: ssl.SSLContext | None
    heartbeat: int
    reset: str
    timeout: int = ANSWER_SECONDS


class VenueLink(Connection):
    # The venue's reports are read however much we have yet to send, or each side could wait for the other for ever.
    # The router bounds the output instead.
    pause_at = drop_at = math.inf

    def __init__(self, initiator: "Initiator", sock: socket.socket) -> None:
        settings = initiator.settings
        super().__init__(initiator.host.loop, sock, settings.tls, settings.host if settings.tls else None)
        self.connect_by: float | None = time.monotonic() + CONNECT_SECONDS
        self._initiator = initiator

    def on_connect(self) -> None:
        self.connect_by = None
        self._initiator.log_on()

    def on_data(self, data: bytes) -> None:
        self._initiator.receive(data)

    def on_close(self, why: str) -> None:
        self._initiator.on_lost(why)


class Initiator(Service):
    def __init__(self, host: Host, settings: VenueSettings) -> None:
        super().__init__(host)
        self.settings = settings
        self._clock = Clock()
        self._touched: list[Sender] = []
        store = Store(host.table(f"fix.sent:venue:{settings.sender}:{settings.target}"))
        self._sender = Sender(settings.sender, settings.target, store, self._clock, self._touched)
        self._session = Session(self._sender, settings.timeout)
        self._router = Router(host, self._session, self._is_behind, settings.timeout)
        self._reports = VenueReports(self._router)
        self._facts = host.table("fix.venue")
        self._link: VenueLink | None = None
        self._lookup: list[list[str] | OSError] | None = None
        self._logged_on = False
        self._down_told = False
        self._failures = 0
        self._dial_at = 0.0
        self._yield_at = 0.0
        self._problem = "Not connected yet"
        self._date = host.machine.date

    def start(self) -> None:
        state = self.host.machine.state
        if not (state.external and state.await_venue):
            reply = self.host.submit(b'{"op":"mode","matching":"external","await_venue":true}', ACTOR).reply
            if isinstance(reply, Refusal):
                raise OSError(f"--venue needs matching: external, and this journal can't change to it. {reply.text}")
        self._router.start()
        self.host.loop.every(TICK_SECONDS, self._tick)

    def stop(self) -> None:
        if not self.host.deposed:
            self._clock.set(wall_us())
            self._logged_on = False
            self._session.end("The engine is stopping")
            self._flush()

    def health(self) -> ServiceHealth:
        venue: VenueHealth = {
            "address": f"{self.settings.host}:{self.settings.port}",
            "connected": self._sender.live,
            "problem": None if self._sender.live else self._session.ended_by or self._problem,
            "cancels_waiting": self._router.cancels_waiting,
        }
        return {"venue": venue}

    def venues_down(self) -> list[str]:
        return [] if self._sender.live else [self.settings.target]

    def on_record(self, done: Done) -> None:
        command = done.command
        if type(command) is commands.Done and done.actor != ACTOR:
            self._router.on_released(command.user, command.id)
        routed = False
        for event in done.events:
            if event["event"] == "route":
                routed = True
                self._clock.set(wall_us())
                self._router.on_route(event)
            elif event["event"] == "cancelled" and event["reason"] == "lapsed":
                self._router.on_lapsed(event["user"], event["id"])
        if self._date != self.host.machine.date:
            self._date = self.host.machine.date
            self._router.routes.roll()
        if routed:
            self._flush()

    def before_commit(self) -> None:
        self._flush()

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
            withdrawn = not is_gap_fill and self._router.withdraw(number)
            output.append(self._sender.gap_fill(number, number + 1) if withdrawn else message)
        link.drop_held()
        link.send_now(b"".join(output))

    def log_on(self) -> None:
        self._clock.set(wall_us())
        new_day = self.settings.reset == "daily" and self._facts.get("reset_on") != str(self._date)
        credentials = optional(tags.Username, self.settings.sender) + optional(tags.Password, self.settings.password)
        self._router.forget_requests()
        self._session.initiate(
            self.settings.heartbeat,
            credentials if self.settings.password else "",
            new_day or self.settings.reset == "logon",
        )
        self._flush()

    def receive(self, data: bytes) -> None:
        self._clock.set(wall_us())
        self._session.reader.feed(data)
        self._read()
        self._flush()

    def _read(self) -> None:
        session = self._session
        while (message := session.next()) is not None:
            if message.kind == MsgType.Logon:
                self._on_logon()
            elif message.kind == MsgType.ResendRequest:
                self._router.reconcile()
            elif message.kind == MsgType.Logout:
                self._on_logout(message)
            else:
                self._reports.on_message(message)
        if session.skipped and session.state == ACTIVE and not session.has_gap():
            session.skipped = False
            self._router.reconcile()

    def on_lost(self, why: str) -> None:
        was_open = self._session.state != AWAY or bool(self._session.ended_by)
        self._session.drop(why)
        self._problem = self._session.ended_by if was_open else why
        self._session.ended_by = ""
        self._link = None
        self._flush()
        self._failed()

    def _is_behind(self) -> bool:
        return self._link is not None and self._link.unsent > PAUSE_AT

    def _on_logon(self) -> None:
        self._logged_on, self._failures = True, 0
        self._facts.put("reset_on", str(self._date))
        if self._down_told:
            self._down_told = False
            self._router.alert("connected", f"The FIX session with {self.settings.target} is up again", "info")
        self._router.reconcile()

    def _on_logout(self, logout: Message) -> None:
        """The venue says where to go on: it has started again, or a process died with numbers not yet journaled."""
        named = _EXPECTED_NUMBER.search(logout.get(tags.Text))
        expected = whole(logout.get(tags.NextExpectedMsgSeqNum) or (named[1] if named else ""))
        if not self._logged_on and 0 < expected != self._session.logon_number:
            self._sender.restart_at(expected)

    def _failed(self) -> None:
        if self._logged_on or self._failures == len(REDIAL_SECONDS):
            text = f"The FIX session with {self.settings.target} is down ({self._problem}). Nothing reaches the venue"
            self._down_told |= self._router.alert("disconnected", text, "breach")
        self._logged_on = False
        self._dial_at = time.monotonic() + REDIAL_SECONDS[min(self._failures, len(REDIAL_SECONDS) - 1)]
        self._failures += 1

    def _tick(self) -> None:
        if self.host.deposed:
            return
        now, link = time.monotonic(), self._link
        self._clock.set(wall_us())
        yielding = bool(self.host.fault) and now >= self._yield_at and not self._router.cancels_waiting
        if link is None:
            if now >= self._dial_at and not yielding:
                self._dial()
        elif link.connect_by is not None and now > link.connect_by:
            link.abort("The connection timed out")
        elif yielding and self._session.state == ACTIVE:
            self._session.logout("Our journal is down")
        elif not link.queued:
            self._session.tick()
            self._read()  # what waited behind a gap that the session has given up on
            self._router.tick()
        self._flush()

    def _dial(self) -> None:
        if self._lookup is None:
            self._lookup = []
            threading.Thread(target=_look_up, args=(self.settings.host, self._lookup), daemon=True).start()
        if not self._lookup:
            return
        found, self._lookup = self._lookup[0], None
        try:
            if isinstance(found, OSError):
                raise found
            self._link = VenueLink(self, dial(found[self._failures % len(found)], self.settings.port))
        except OSError as error:
            self._problem = error.strerror or str(error)
            self._failed()

    def _flush(self) -> None:
        if not self._touched:
            return
        self._touched.clear()
        self._sender.is_touched = False
        self._sender.store.save()
        output, link = self._sender.take_output(), self._link
        if link is None or self.host.deposed:
            return
        if self.host.fault:
            link.send_now(b"".join(output))
        else:
            for message in output:
                link.send(message)
        if self._session.state == AWAY and link.connect_by is None:
            link.close(self._session.ended_by)


def _look_up(name: str, result: list[list[str] | OSError]) -> None:
    """Off the engine's thread, since a slow name server would stop everything."""
    try:
        result.append([str(found[4][0]) for found in socket.getaddrinfo(name, None, type=socket.SOCK_STREAM)])
    except (OSError, UnicodeError) as error:
        result.append(OSError(f"{name} can't be found: {error}"))
