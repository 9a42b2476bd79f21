"""Bounds what a firm's refusals add to the journal.

A refusal changes nothing but the time. So past the firm's allowance the journal gets a tick in its place, and the
audit trail gets a count. The firm has the same replies either way.
"""

from collections.abc import Callable
from typing import Any, cast

import msgspec
from msgspec.structs import replace

from tradeguard.engine.journal.filing import join_events
from tradeguard.engine.journal.records import Record
from tradeguard.engine.journal.state import State
from tradeguard.engine.journal.tables import Table
from tradeguard.engine.journal.work import work_of
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import TRADING, Command, MassQuote
from tradeguard.engine.protocol.events import Event, RefusedEvent
from tradeguard.engine.protocol.market_commands import MARKET_TRADING
from tradeguard.engine.protocol.replies import OK, UNCHANGED, Answer, Reply
from tradeguard.engine.server.service import ENGINE, TICK
from tradeguard.engine.server.writer import Writer

HOUR_US = 3_600_000_000
REPORT_SECONDS = 10.0
_FRAMING = 32  # of a record in its batch, with the time and the actor
_OK_JSON = encode(OK)
_OF_FIRMS = frozenset([*TRADING, *MARKET_TRADING])
_KIND = ("ptlg", "user", "reason", "counter", "tradable", "limit", "account", "order_account")


class Allowance:
    """So many bytes for each firm, which come back evenly over an hour. One overdraft is allowed."""

    def __init__(self, bytes_an_hour: int) -> None:
        self.spent_until = 0  # after this time, no firm's is spent
        self._size = bytes_an_hour
        self._empty_at: dict[str, int] = {}

    def is_spent(self, firm: str, now_us: int) -> bool:
        return now_us < self._empty_at.get(firm, 0)

    def spend(self, firm: str, size: int, now_us: int) -> None:
        empty_at = max(self._empty_at.get(firm, -HOUR_US), now_us - HOUR_US) - (-size * HOUR_US // self._size)
        self._empty_at[firm] = empty_at = min(empty_at, now_us + HOUR_US)
        self.spent_until = max(self.spent_until, empty_at)

    def grants(self, firm: str, size: int, now_us: int) -> bool:
        if self.is_spent(firm, now_us):
            return False
        self.spend(firm, size, now_us)
        return True


class Refusals:
    def __init__(self, state: State, writer: Writer, table: Callable[[str], Table], bytes_an_hour: int) -> None:
        self._allowance = Allowance(bytes_an_hour)  # by elapsed time, which a step of the clock leaves alone
        self._state = state
        self._records = writer.records
        self._tick: Record | None = None
        # The counts share the commit of the replies, so a crash before they are reported loses none.
        self._firsts, self._counts = table("refusals.firsts"), table("refusals.counts")
        self._numbers: dict[tuple[object, ...], int] = {}
        self._unsaved: dict[int, list[int]] = {}

    def _firm_of(self, command: Command, actor: str) -> str | None:
        """The participant whose allowance a gateway's command draws on."""
        trading_id = self._state.machine.state.trading_ids.get(actor) if type(command) in _OF_FIRMS else None
        return None if trading_id is None else trading_id.group.participant

    def is_spent(self, command: Command, actor: str, at_us: int) -> bool:
        firm, state = self._firm_of(command, actor), self._state.machine.state
        return firm is not None and self._allowance.is_spent(firm, at_us - state.clock_offset) and state.loading is None

    def charge(self, command: Command, record: Record, reply: Reply, events: list[Event], lines: list[bytes]) -> int:
        """For a record that is kept whole: all of it but what took effect. Gives the time from which none is spent."""
        offset = self._state.machine.state.clock_offset
        if (firm := self._firm_of(command, record.actor)) is not None:
            _, kept = _effective(command, record, reply, events, lines)
            if kept is not record:
                self._allowance.spend(firm, _size(record) - (_size(kept) if kept else 0), record.at_us - offset)
        return self._allowance.spent_until + offset

    def sift(
        self, command: Command, record: Record, reply: Reply, events: list[Event], lines: list[bytes]
    ) -> Record | None:
        """What to journal once the allowance is spent. Nothing, if the batch ends with a tick that can stand for it."""
        part, kept = _effective(command, record, reply, events, lines)
        refused = [] if kept is record else [event for event in events if event["event"] == "refused"]
        for event in refused:
            self._count(event)
        if kept is not None:
            self._state.since_snapshot += work_of(part, len(events) - len(refused)) - 1
            return kept
        if self._tick is not None and self._records and self._records[-1] is self._tick:
            self._tick.at_us = record.at_us
            return None
        self._tick = Record(record.at_us, ENGINE, TICK, _OK_JSON)
        return self._tick

    def save(self) -> None:
        """Before each batch ends."""
        while self._unsaved:
            number, totals = self._unsaved.popitem()
            self._counts.put(number, msgspec.msgpack.encode(totals))

    def report(self) -> None:
        """Journal one `refused` event for each kind that has been counted: the first, with the totals."""
        self.save()
        if not self._counts:
            return
        events = []
        for number, first in self._firsts.items():
            count, qty = msgspec.msgpack.decode(self._counts.get(number))
            events.append(msgspec.json.decode(first) | {"count": count, "total_qty": qty})
        self._records.append(Record(self._state.now_us, ENGINE, TICK, _OK_JSON, encode(events), set_aside=True))
        self._firsts.clear()
        self._counts.clear()
        self._numbers.clear()

    def _count(self, event: RefusedEvent) -> None:
        kind = tuple(map(event.get, _KIND))
        number = self._numbers.get(kind)
        if number is None:
            number = self._numbers[kind] = len(self._firsts)
            self._firsts.put(number, encode(event))
        totals = self._unsaved.get(number)
        if totals is None:
            saved = self._counts.get(number)
            totals = self._unsaved[number] = msgspec.msgpack.decode(saved) if saved else [0, 0]
        totals[0] += 1
        totals[1] += event["qty"]


def _size(record: Record) -> int:
    return _FRAMING + len(record.command_json) + len(record.reply_json) + len(record.events_json)


def _effective(
    command: Command, record: Record, reply: Reply, events: list[Event], lines: list[bytes]
) -> tuple[Command, Record | None]:
    """The command and its record without what changed nothing. There is no record if that was all of it."""
    if type(command) is not MassQuote or not reply.ok:
        is_idle = (reply is UNCHANGED or not reply.ok) and all(event["event"] == "refused" for event in events)
        return command, None if is_idle else record
    results: list[Any] = cast(Answer, reply)["results"]
    quotes = [item for item, result in zip(command.quotes, results, strict=True) if result is OK]
    if quotes and len(quotes) == len(results):
        return command, record
    others = [line for event, line in zip(events, lines, strict=True) if event["event"] != "refused"]
    if not quotes and not others:
        return command, None
    part = replace(command, quotes=quotes)
    reply_json = encode(Answer(results=[OK] * len(quotes)))
    return part, Record(record.at_us, record.actor, encode(part), reply_json, join_events(others) if others else b"")
