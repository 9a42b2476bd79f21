"""The primary: it stamps commands, applies them, commits them, and only then lets their output go."""

import logging
import os
import socket
from collections import Counter
from collections.abc import Callable
from typing import Any

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.state import Load
from tradeguard.engine.journal.records import Fenced, JournalDamaged, JournalError, Pending, Record
from tradeguard.engine.journal.recovery import recover
from tradeguard.engine.journal.shelves import Shelf
from tradeguard.engine.journal.state import State
from tradeguard.engine.journal.tables import Table
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import REPORTS, Command, Disconnect, Kill, MassCancel, Stop
from tradeguard.engine.protocol.credentials import secret_hash
from tradeguard.engine.protocol.events import Event, Notice
from tradeguard.engine.protocol.replies import OK, Refusal, Reply, refuse
from tradeguard.engine.server.clock import CLOCK
from tradeguard.engine.server.listener import Listener, listen_on
from tradeguard.engine.server.loop import Loop
from tradeguard.engine.server.quarantine import Quarantine
from tradeguard.engine.server.recorder import Recorder
from tradeguard.engine.server.refusals import Refusals
from tradeguard.engine.server.service import ENGINE, Done, Options, Service
from tradeguard.engine.server.snapshots import Snapshots
from tradeguard.engine.server.spool import Spool
from tradeguard.engine.server.sweeps import Sweeps
from tradeguard.engine.server.writer import Writer

log = logging.getLogger(__name__)

HALTS = (Stop, MassCancel, Kill)
TAKEN_IN_A_FAULT = (*HALTS, *REPORTS, Disconnect)  # refusing one of these would be the riskier course
SET_ASIDE = "The engine failed on this command. It was set aside without effect, and operations have been told"


def _own_hooks(services: list[Service], name: str) -> list[Any]:
    hooks = [getattr(service, name) for service in services]
    return [hook for hook in hooks if getattr(hook, "__func__", None) is not getattr(Service, name)]


class Host:
    def __init__(
        self, options: Options, loop: Loop, state: State, writer: Writer, spool: Spool, taking_over: bool
    ) -> None:
        self.options = options
        self.loop = loop
        self.tls = options.tls
        self.state = state
        self.writer = writer
        self.spool = spool
        self.snapshots = Snapshots(loop, writer, state, options.snapshot_every, self.note)
        self.services: list[Service] = []
        self.fault: str | None = None
        self.deposed: str | None = None  # why this engine must stand down
        self.quarantine = Quarantine()
        self.listeners: list[Listener] = []
        self.taking_over = taking_over
        self.loader = ENGINE  # who sent the load that is being applied, unless another engine took it
        self.litter: list[Load] = []  # those that are done with, which take too long to free in the same turn
        self._wall_clock = not options.manual_clock
        self.refusals = Refusals(state, writer, self.table, options.refusal_bytes)
        self.recorder = Recorder(self, CLOCK if self._wall_clock else None)
        self._halts: list[Pending] = []  # applied, and not yet committed
        self.unreached = self.table("unreached")  # of the latest halts, by request id
        self._connections: Counter[str] = Counter()
        self.connected = self.table("connected")
        self.sweeps = Sweeps(loop, lambda: self.fault is not None)

    @property
    def machine(self) -> StateMachine:
        return self.state.machine

    def attach(self, services: list[Service]) -> None:
        self.services = services
        # These run for every command or every batch, so only those that do something are called.
        self.recorder.on_record = _own_hooks(sorted(services, key=lambda each: not each.hears_first), "on_record")
        self.recorder.on_order = _own_hooks(services, "on_order")
        self.recorder.on_notices = _own_hooks(services, "on_notices")
        self.writer.before_seal = [self.refusals.save, *_own_hooks(services, "before_commit")]

    def now_us(self) -> int:
        """The engine's clock, but never earlier than the last command."""
        return max(CLOCK.now_us(), self.state.now_us) if self._wall_clock else self.state.now_us

    def table(self, name: str) -> Table:
        return Table(name, self.state.tables, self.writer.writes)

    def shelf(self, name: str) -> Shelf:
        return Shelf(name, self.state.tables, self.state.indexes, self.writer.writes)

    def listen(self, port: int, accept: Callable[[socket.socket], object], fd: int | None = None) -> int:
        """Accept on a port, or on an inherited listening socket, and return the port's number."""
        if fd is None:
            sock = listen_on(self.options.address, port, taking_over=self.taking_over)
        else:
            sock = socket.socket(fileno=os.dup(fd))
        self.listeners.append(Listener(self.loop, sock, accept))
        return sock.getsockname()[1]

    def admits(self, name: str, secret: str, clearer: bool = False) -> bool:
        return self.machine.admits(name, secret_hash(secret), clearer)

    def joined(self, user: str) -> None:
        self._connections[user] += 1
        if user not in self.connected:
            self.connected.put(user, 1)

    def left(self, user: str) -> None:
        self._connections[user] -= 1
        if self._connections[user] <= 0:
            del self._connections[user]
            self.connected.delete(user)
            self.submit(encode({"op": "disconnect", "user": user}), ENGINE)

    def submit(self, line: bytes, actor: str, origin: object = None) -> Done:
        """Answer a line of JSON. Only what reaches the state machine is journaled and passed to `on_record`."""
        return self.recorder.submit(line, actor, origin)

    def answer(self, command: Command | None, reply: Reply, actor: str, origin: object = None) -> Done:
        return Done(self.now_us(), actor, command, reply, encode(reply), [], [], origin)

    def query(self, command: Command, actor: str, origin: object = None) -> Done:
        if self.deposed:
            return self.answer(command, refuse("unavailable", self.deposed), actor, origin)
        try:
            return self.answer(command, self.machine.apply(command, self.state.now_us), actor, origin)
        except Exception:
            log.exception("A query failed", extra={"actor": actor})
            return self.answer(command, refuse("internal_error", "The engine failed on this query"), actor, origin)

    def apply(
        self,
        command: Command,
        line: bytes,
        actor: str,
        origin: object = None,
        request_id: str | None = None,
        outbox: int | None = None,
    ) -> Done:
        """`command` must be what `line` decodes to, since the line is what the journal keeps."""
        done = self.recorder.apply(command, line, actor, origin, request_id, outbox)
        if request_id and isinstance(command, HALTS) and done.reply.ok:
            self._halts.append(Pending(request_id, actor, line.decode()))
        return done

    def refusal(self, command: Command, line: bytes, actor: str) -> Refusal | None:
        """Why the command must not reach the state machine, during a fault or a quarantine."""
        if self.fault and (self.deposed or not isinstance(command, TAKEN_IN_A_FAULT)):
            return refuse("unavailable", self.fault)
        return self.quarantine.refusal(command, line, actor)

    def note(self, event: Notice) -> None:
        """Journal something that happened to the engine itself, for the audit trail."""
        log.warning(event["text"], extra={"event": event["event"]})
        at_us = self.state.now_us = self.now_us()
        record = Record(at_us, ENGINE, b'{"op":"note"}', encode(OK), encode([event]), set_aside=True)
        self.writer.records.append(record)

    def commit(self) -> None:
        """Make all that has been applied durable and release its output, or else fail closed."""
        if not self.fault:
            try:
                self.writer.commit()
            except (JournalError, Fenced) as error:
                self.fail(error)
            else:
                self._halts.clear()
                self.loop.release()
                return
        self.keep_halts()

    def fail(self, error: Exception) -> None:
        if not isinstance(error, JournalError):
            self.fault = self.deposed = str(error)
            self.keep_halts()  # this engine hands them over, once it is a standby
            return
        if not self.fault:
            self.fault = f"Trading is halted because the journal can't be written ({error})"
            self.snapshots.abandon()
            self.note({"event": "journal_lost", "alert": "breach", "text": self.fault})
            self.tell(lambda service: service.on_fault(self.fault))
            self.keep_halts()

    def keep_halts(self) -> None:
        """A halt that can't be journaled goes to the spool."""
        halts, self._halts = self._halts, []
        for button in halts:
            try:
                self.spool.add(button)
            except OSError as error:
                log.error("A button is in force, but would not outlast this process: %s", error)

    def tell(self, call: Callable[[Service], Any]) -> None:
        for service in self.services:
            try:
                call(service)
            except Exception:
                log.exception("%s failed", type(service).__name__)

    def _rebuild_machine(self) -> None:
        if self.fault:
            raise JournalError(self.fault)
        self.state.machine = recover(self.writer.journal).machine

    def set_aside(self, command: Command, record: Record, origin: object, error: Exception) -> Done:
        """The state machine may be half changed, so it is rebuilt from the journal, without this command."""
        shown = record.command_json[:300].decode(errors="replace")
        log.error("A command was set aside", exc_info=error, extra={"actor": record.actor, "command": shown})
        self.quarantine.add(record.command_json, record.actor)
        self.commit()
        try:
            self._rebuild_machine()
        except (JournalError, JournalDamaged) as failure:
            self.fail(Fenced(f"A command failed, and the state could not be rebuilt: {failure}"))
            return self.answer(command, refuse("unavailable", str(self.fault)), record.actor, origin)
        self.state.since_snapshot += self.options.snapshot_every  # so that a next rebuild is short
        reply = refuse("set_aside", SET_ASIDE)
        text = (
            f"A command from {record.actor} made the engine fail ({type(error).__name__}), and was set aside: {shown}"
        )
        events: list[Event] = [{"event": "set_aside", "alert": "breach", "text": text}]
        record.reply_json, record.events_json = encode(reply), encode(events)
        done = Done(record.at_us, record.actor, command, reply, record.reply_json, events, [], origin)
        self.recorder.publish(record, done, events)
        return done
