"""The order gateway: JSON Lines over TCP, one trading ID a connection."""

import logging
import socket
import time
from collections import deque
from typing import Annotated, Any

import msgspec

from tradeguard.engine.gateways import deep_book
from tradeguard.engine.gateways.dispatch import Dispatcher
from tradeguard.engine.gateways.rights import ALLOWED, BOM, Reader
from tradeguard.engine.journal.backlog import Backlog
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import Name
from tradeguard.engine.protocol.credentials import secret_hash
from tradeguard.engine.protocol.monitoring import ServiceHealth
from tradeguard.engine.protocol.replies import Refusal, invalid, refuse
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.net import Connection, Lines
from tradeguard.engine.server.service import Service

log = logging.getLogger(__name__)

LONGEST_LOGIN = 4 << 10
LONGEST_LINE = 1 << 20
LOGIN_WITHIN = 10.0
MAX_CONNECTIONS = 10_000
MAX_CONNECTIONS_AN_ID = 32
MAX_STRANGERS = 1_000  # connections that have not logged in yet
DEFAULT_RATE = 50_000
RATE_WINDOW = 0.1
LINES_A_TURN = 128
QUERY_TURN_SECONDS = 0.001
MISSED_HEARTBEATS = 3
DEFAULT_HEARTBEAT = 5


class Login(msgspec.Struct, forbid_unknown_fields=True):
    op: str
    user: Name
    secret: Annotated[str, msgspec.Meta(max_length=1024)]
    heartbeat: bool | Annotated[float, msgspec.Meta(ge=0.1, le=300)] | None = None
    after: Annotated[int, msgspec.Meta(ge=0, le=2**62)] | None = None
    note: Any = None
    expect: Any = None


class Gateway(Service):
    def __init__(self, host: Host, port: int, rate: int = DEFAULT_RATE, fd: int | None = None) -> None:
        super().__init__(host)
        self.port = port
        self.fd = fd
        self.lines_a_window = max(int(rate * RATE_WINDOW), 1)
        self.strangers: dict[Session, None] = {}
        self.sessions: dict[str, list[Session]] = {}
        self.count = 0
        self.deep_books = deep_book.DeepBooks(host)
        self.dispatcher = Dispatcher(host, self.sessions)
        self.on_record = self.dispatcher.on_record  # type: ignore[method-assign]

    def start(self) -> None:
        self.port = self.host.listen(self.port, self.accept, self.fd)

    def stop(self) -> None:
        for session in self._everyone():
            session.end(self.host.deposed or "The engine is stopping", at_once=bool(self.host.fault))

    def accept(self, sock: socket.socket) -> None:
        if len(self.strangers) >= MAX_STRANGERS:  # the oldest goes, so that idlers can't keep a trader out
            oldest = next(iter(self.strangers))
            del self.strangers[oldest]
            oldest.abort("too many connections have not logged in")
        self.strangers[Session(self, sock)] = None

    def on_fault(self, why: str | None) -> None:
        for session in self._everyone():
            session.on_fault(why)

    def on_access_change(self) -> None:
        for session in self._everyone():
            if not self.host.machine.admits(session.user, session.secret_hash, False):
                session.end("This trading ID has been suspended, or its secret revoked")

    def health(self) -> ServiceHealth:
        return {"gateway_port": self.port, "gateway_connections": self.count}

    def _everyone(self) -> list["Session"]:
        return [session for sessions in self.sessions.values() for session in sessions if not session.ending]


class Session(Connection):
    def __init__(self, gateway: Gateway, sock: socket.socket) -> None:
        super().__init__(gateway.host.loop, sock, gateway.host.tls)
        self.user = ""
        self.secret_hash = ""
        self.reader = Reader("")
        self._gateway = gateway
        self._host = gateway.host
        self._lines = Lines(LONGEST_LINE)
        self._waiting: deque[bytes | None] = deque()
        self._timer = self.loop.call_later(LOGIN_WITHIN, self._time_out)
        self._input_ended = False
        self._login_unsent = False
        self._silent_beats = 0
        self._asked_for = 0.0  # seconds that queries took in its last turn
        self._slices: deep_book.Slices | None = None  # of a reply that is being written
        self._window_ends = 0.0
        self._allowance = 0

    def take_turn(self) -> None:
        self._silent_beats = 0
        if self._slices is not None:
            self._write_slice(self._slices)
        else:
            if not self._waiting and not self._input_ended:
                super().take_turn()
            if self._waiting and self._asked_for > QUERY_TURN_SECONDS:
                self._asked_for = 0.0
                return self.loop.queue_asker(self)
            if self._waiting:
                self._serve_lines()
        if self._slices is not None:
            self.loop.queue_asker(self)
        elif self._waiting:
            self.loop.queue(self)
        elif self._input_ended:
            self.close("the client closed the connection")

    def on_data(self, data: bytes) -> None:
        self._waiting.extend(self._lines.split(data))
        if not self.user and not self._waiting and self._lines.held > LONGEST_LOGIN:
            self._refuse_login(invalid(f"A login is at most {LONGEST_LOGIN:,} bytes"))

    def on_end_of_input(self) -> None:
        self._waiting.extend(self._lines.split(b"\n"))  # the last line needs no line end
        self._input_ended = True

    def on_close(self, why: str) -> None:
        self._timer.cancel()
        if self._slices is not None:
            self._slices.close()
        gateway = self._gateway
        gateway.strangers.pop(self, None)
        if self.user:
            log.info("A trading ID disconnected", extra={"user": self.user, "peer": self.peer, "why": why})
            gateway.count -= 1
            gateway.sessions[self.user].remove(self)
            if not gateway.sessions[self.user]:
                del gateway.sessions[self.user]
            self._host.left(self.user)

    def on_fault(self, why: str | None) -> None:
        if why is None:
            self.send(encode({"event": "resumed", "text": "Trading has resumed"}) + b"\n")
        elif self._login_unsent:
            self.drop_held()
            self._refuse_login(refuse("unavailable", why))
        else:
            # The commit that failed may yet succeed, so its commands are neither taken nor refused.
            text = (
                f"{why}. This command may yet take effect: ask for its status, or send it again, when trading resumes"
            )
            events = [line for line in self.held if not line.startswith(b'{"ok":')]
            in_doubt = (encode(refuse("in_doubt", text)) + b"\n") * (len(self.held) - len(events))
            self.held[:] = events
            self.send_now(in_doubt + encode({"event": "halted", "text": why}) + b"\n")

    def release(self) -> None:
        self._login_unsent = False
        super().release()

    def end(self, text: str, at_once: bool = False) -> None:
        if at_once:
            self.drop_held()
        self.say({"event": "logout", "text": text})
        self.close(text)

    def say(self, message: object) -> None:
        (self.send_now if self._host.fault else self.send)(encode(message) + b"\n")

    def _serve_lines(self) -> None:
        now, self._asked_for = time.monotonic(), 0.0
        if now >= self._window_ends:
            self._window_ends, self._allowance = now + RATE_WINDOW, self._gateway.lines_a_window
        if self._allowance <= 0:
            self.pause(True)
            self.loop.call_later(self._window_ends - now, lambda: self.pause(False))
            return
        most = min(len(self._waiting), LINES_A_TURN, self._allowance)
        self._allowance -= self._gateway.dispatcher.serve(self, self._waiting, most)

    def serve_other(self, command: Any, line: bytes | None) -> bool:
        """A line that changes nothing at the state machine. False ends this turn."""
        host = self._host
        if type(command) not in ALLOWED:
            self._serve_own(command, line)
            if self.ending:
                self._waiting.clear()
                return False
        elif host.fault:
            self.say(refuse("unavailable", host.fault))
        elif deep_book.is_deep(host.machine.state, command):
            self._slices = self._gateway.deep_books.slices(command, self.user)
            return False
        else:
            began = time.monotonic()
            self.send(host.query(command, self.user).reply_json + b"\n")
            self._asked_for += time.monotonic() - began
            return self._asked_for <= QUERY_TURN_SECONDS
        return True

    def _write_slice(self, slices: deep_book.Slices) -> None:
        if self._host.fault:
            slices.close()
            self._slices = None
            self.say(refuse("unavailable", self._host.fault))
        elif (reply := next(slices)) is not None:
            self._slices = None
            self.send(reply)

    def _serve_own(self, reply: object, line: bytes | None) -> None:
        """A line that is not for the state machine: a login, a heartbeat, or one that is blank or refused."""
        if line is not None and not (line := line.removeprefix(BOM).strip()):
            return
        if not self.user:
            self._log_in(line)
        else:
            self.say(invalid(f"The line is longer than {LONGEST_LINE:,} bytes") if line is None else reply)

    def _log_in(self, line: bytes | None) -> None:
        host, gateway = self._host, self._gateway
        login = _read_login(line)
        if isinstance(login, Refusal):
            return self._refuse_login(login)
        if not host.admits(login.user, login.secret):
            log.warning("A login was refused", extra={"user": login.user, "peer": self.peer})
            return self._refuse_login(refuse("forbidden", "The trading ID or its secret is wrong, or it is suspended"))
        if host.fault:
            return self._refuse_login(refuse("unavailable", host.fault))
        if gateway.count >= MAX_CONNECTIONS or len(gateway.sessions.get(login.user, ())) >= MAX_CONNECTIONS_AN_ID:
            text = f"The gateway takes {MAX_CONNECTIONS_AN_ID} connections for an ID, and {MAX_CONNECTIONS:,} in all"
            return self._refuse_login(refuse("too_many_connections", text))
        self.user, self.secret_hash, self.reader = login.user, secret_hash(login.secret), Reader(login.user)
        gateway.strangers.pop(self, None)
        gateway.sessions.setdefault(self.user, []).append(self)
        gateway.count += 1
        host.joined(self.user)
        log.info("A trading ID logged in", extra={"user": self.user, "peer": self.peer})
        self._timer.cancel()
        if login.heartbeat:
            self._timer = self.loop.every(DEFAULT_HEARTBEAT if login.heartbeat is True else login.heartbeat, self._beat)
        backlog = host.state.backlogs.get(self.user) or Backlog()
        missed = [] if login.after is None else backlog.after(login.after)
        reply = {"ok": True, "user": self.user, "date": host.state.date, "seq": backlog.last}
        if login.after is not None:
            reply |= {"missed": len(missed), "complete": backlog.forgotten <= login.after <= backlog.last}
        self._login_unsent = True
        self.send(b"\n".join([encode(reply), *missed, b""]))

    def _refuse_login(self, refusal: Refusal) -> None:
        self.send_now(encode(refusal) + b"\n")
        self.close(refusal.text)

    def _time_out(self) -> None:
        if self.queued:  # its login has come, and it is the engine that was slow
            self._timer = self.loop.call_later(1.0, self._time_out)
        else:
            self._refuse_login(refuse("forbidden", f"No login came within {LOGIN_WITHIN:.0f} seconds"))

    def _beat(self) -> None:
        """Beats are counted, not timed, so that a pause of our own is not held against the client."""
        if not self.queued:  # or it has said something that we have yet to read
            self._silent_beats += 1
        if self._silent_beats > MISSED_HEARTBEATS:
            self.send_now(encode({"event": "logout", "text": f"{MISSED_HEARTBEATS} heartbeats were missed"}) + b"\n")
            self.abort("it missed its heartbeats")
        else:
            self.say({"event": "heartbeat"})


def _read_login(line: bytes | None) -> Login | Refusal:
    if line is None or len(line) > LONGEST_LOGIN:
        return invalid(f"A login is at most {LONGEST_LOGIN:,} bytes")
    try:
        fields = msgspec.json.decode(line)
        if not isinstance(fields, dict) or fields.get("op") != "login":
            return refuse("forbidden", 'The first line must be {"op": "login", "user": ..., "secret": ...}')
        return msgspec.convert(fields, Login)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        return invalid(str(error).replace("`$.", "`")[:300])
