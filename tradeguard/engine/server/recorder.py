"""What the primary does for every command: stamp it, apply it, add it to the batch, and tell the gateways.

It is apart from `Host` so that it can be compiled. Whatever is rare goes back to the host.
"""

import logging
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Final

from tradeguard.engine.journal.filing import file_events, join_events
from tradeguard.engine.journal.records import Record
from tradeguard.engine.journal.work import FEW_EVENTS, work_of
from tradeguard.engine.protocol.codec import Invalid, decode, encode
from tradeguard.engine.protocol.commands import TRADING, Batch, Command, MassQuote, Order, Price, Query, Roll, Tick
from tradeguard.engine.protocol.events import Event
from tradeguard.engine.protocol.replies import OK, Placed
from tradeguard.engine.server.clock import EngineClock
from tradeguard.engine.server.service import ENGINE, TICK, Done

if TYPE_CHECKING:
    from tradeguard.engine.server.host import Host

log: Final = logging.getLogger(__name__)

_GATEWAY_FAILED: Final = "A gateway failed on a command that was applied"
_ORDER: Final[object] = Order
_TRADING: Final[frozenset[object]] = frozenset(TRADING)
_MAY_ROLL: Final[frozenset[object]] = frozenset([Roll, Batch])
_HAVE_PARTS: Final[frozenset[object]] = frozenset([MassQuote, Price, Batch])


class Recorder:
    def __init__(self, host: "Host", clock: EngineClock | None) -> None:
        self.commands = 0
        self.on_record: list[Callable[[Done], None]] = []
        self.on_order: list[Callable[[Event, object], None]] = []
        self.on_notices: list[Callable[[list[Event]], None]] = []
        self._host = host
        self._state: Any = host.state  # untyped, or compiled code would refuse the tests' stand-in for a state machine
        self._records = host.writer.records
        self._quarantine = host.quarantine
        self._refusals = host.refusals
        self._spent_until = 0  # after this time no firm's allowance is spent, and no order need ask
        self._clock = clock

    def submit(self, line: bytes, actor: str, origin: object) -> Done:
        try:
            command = decode(line)
        except Invalid as error:
            return self._host.answer(None, error.reply, actor, origin)
        if type(command) not in _TRADING and isinstance(command, Query):  # isinstance is slow on structs
            return self._host.query(command, actor, origin)
        return self.apply(command, line, actor, origin, None, None)

    def apply(
        self, command: Command, line: bytes, actor: str, origin: object, request_id: str | None, outbox: int | None
    ) -> Done:
        """`command` must be what `line` decodes to, since the line is what the journal keeps.

        An empty `line` stands for the command's own encoding, which an order for a venue then need not wait for.
        """
        host = self._host
        if host.fault or self._quarantine.active:
            refusal = host.refusal(command, line or encode(command), actor)
            if refusal is not None:
                return host.answer(command, refusal, actor, origin)
        at_us = self._stamp()
        spent = at_us < self._spent_until and origin is not None and self._refusals.is_spent(command, actor, at_us)
        if spent:
            self._catch_up(at_us)
        return self._apply_at(at_us, command, line, actor, origin, request_id, outbox, spent)

    def _catch_up(self, at_us: int) -> None:
        """What has fallen due gets a record of its own, since the coming command may get none."""
        machine = self._state.machine
        due = machine.next_due_us()
        if due is not None and due <= at_us and machine.now_us < at_us:
            self._apply_at(at_us, Tick(), TICK, ENGINE, None, None, None, False)

    def _apply_at(
        self,
        at_us: int,
        command: Command,
        line: bytes,
        actor: str,
        origin: object,
        request_id: str | None,
        outbox: int | None,
        spent: bool,
    ) -> Done:
        host, state = self._host, self._state
        machine = state.machine
        try:
            reply = machine.apply(command, at_us)
            events: list[Event] = machine.take_events()
            if self.on_order and events and type(command) is _ORDER:
                self._tell_order(events[0], origin)
            line, reply_json = line or encode(command), encode(reply)
            lines = [encode(event) for event in events]
        except Exception as error:
            failed = Record(at_us, actor, line or encode(command), b"", b"", request_id, outbox, True)
            return host.set_aside(command, failed, origin, error)
        addressed = file_events(state.backlogs, events, lines) if events else []
        rolled = type(command) in _MAY_ROLL and bool(machine.date != state.date)
        if rolled:
            self._refusals.report()  # in the day that they belong to
            host.writer.seal()
            state.open_day()
        record = Record(at_us, actor, line, reply_json, join_events(lines) if events else b"", request_id, outbox)
        done = Done(at_us, actor, command, reply, reply_json, events, addressed, origin)
        if spent:
            self.publish(self._refusals.sift(command, record, reply, events, lines), done, events)
            return done
        if origin is not None and type(reply) is not Placed and reply is not OK:
            self._spent_until = self._refusals.charge(command, record, reply, events, lines)
        self.publish(record, done, events)
        if len(events) > FEW_EVENTS or type(command) in _HAVE_PARTS:
            state.since_snapshot += work_of(command, len(events)) - 1  # the writer counts the record itself
        if rolled:
            host.snapshots.start(opens_day=True)
        return done

    def publish(self, record: Record | None, done: Done, events: list[Event]) -> None:
        self.commands += 1
        if record is not None:
            self._records.append(record)
            if record.request_id is not None or record.outbox is not None:
                self._state.remember(record)
        if events:
            notices = [event for event in events if "seq" not in event]
            if notices:
                _tell(self.on_notices, notices)
        _tell(self.on_record, done)

    def _tell_order(self, event: Event, origin: object) -> None:
        for listener in self.on_order:
            try:
                listener(event, origin)
            except Exception:
                log.exception(_GATEWAY_FAILED)

    def _stamp(self) -> int:
        at_us: int = self._state.now_us
        clock = self._clock
        # As `clock.now_us`, without the cost of leaving compiled code.
        if clock is not None and (now_us := clock.elapsed_ns() // 1000 + clock.offset_us) > at_us:
            at_us = self._state.now_us = now_us
        return at_us


def _tell(listeners: list[Callable[[Any], None]], news: object) -> None:
    for listener in listeners:
        try:
            listener(news)
        except Exception:
            log.exception(_GATEWAY_FAILED)
