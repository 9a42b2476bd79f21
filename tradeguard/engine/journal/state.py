"""Everything that the journal determines: the state machine, and what the server remembers beside it."""

import zlib
from collections import OrderedDict
from typing import Literal

import msgspec

from tradeguard.compiled import source_hash
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.upgrade import BadSnapshot
from tradeguard.engine.journal.backlog import Backlog
from tradeguard.engine.journal.filing import file_events, join_events
from tradeguard.engine.journal.records import Body, JournalDamaged, Record, Row, read_body
from tradeguard.engine.journal.rerun import Differs, accepted_part, rerun, stored_lines
from tradeguard.engine.journal.shelves import index_tables, index_writes
from tradeguard.engine.journal.tables import Tables, replay_writes
from tradeguard.engine.journal.work import work_of
from tradeguard.engine.protocol.codec import decode, encode
from tradeguard.engine.protocol.events import Event

REQUESTS_KEPT = 100_000
BUILD = source_hash()[:8]  # its own batches must come out the same to the byte


class Image(msgspec.Struct):
    """A snapshot, before compression."""

    seq: int
    now_us: int
    outbox: int
    requests: list[tuple[str | int, tuple[int, bytes]]]
    backlogs: dict[str, Backlog] = msgspec.field(name="mailboxes")
    tables: Tables
    machine: bytes = msgspec.field(name="venue")


def read_image(data: bytes) -> Image:
    try:
        return msgspec.msgpack.decode(zlib.decompress(data), type=Image)
    except (zlib.error, msgspec.DecodeError) as error:
        raise JournalDamaged(f"The snapshot can't be read: {error}") from error


class _Reason(msgspec.Struct):
    reason: msgspec.Raw


class _PressWithReason(msgspec.Struct):
    op: Literal["stop", "unstop", "mass_cancel", "kill", "unblock", "flatten"]
    note: _Reason


def fingerprint(command_json: bytes) -> int:
    """A button's reason is left out: a retry that words it otherwise is the same press, and must not be refused."""
    try:
        msgspec.json.decode(command_json, type=_PressWithReason)
    except msgspec.DecodeError:
        return zlib.crc32(command_json)
    fields = msgspec.json.decode(command_json, type=dict[str, msgspec.Raw])
    return zlib.crc32(msgspec.json.encode({name: value for name, value in fields.items() if name != "note"}))


class State:
    def __init__(self, snapshot: bytes | None = None) -> None:
        self.seq = 0  # the last batch that it reflects whole
        self.now_us = 0
        self.outbox = 0
        # By request id or outbox number: the command's fingerprint and its first reply.
        self.requests: OrderedDict[str | int, tuple[int, bytes]] = OrderedDict()
        self.backlogs: dict[str, Backlog] = {}
        self.tables: Tables = {}
        self.since_snapshot = 0  # work, in ordinary orders
        self.corrected = 0  # another release's commands for which this one gives other figures
        if snapshot is None:
            self.machine = StateMachine()
        else:
            image = read_image(snapshot)
            self.seq, self.now_us, self.outbox = image.seq, image.now_us, image.outbox
            self.requests.update(image.requests)
            self.backlogs, self.tables = image.backlogs, image.tables
            try:
                self.machine = StateMachine.restore(image.machine)
            except BadSnapshot as error:
                raise JournalDamaged(f"The snapshot can't be read: {error}") from error
        self.indexes = index_tables(self.tables)
        self.date = self.machine.date

    def snapshot(self) -> bytes:
        requests = list(self.requests.items())
        image = Image(self.seq, self.now_us, self.outbox, requests, self.backlogs, self.tables, self.machine.snapshot())
        return zlib.compress(msgspec.msgpack.encode(image), 1)

    def remember(self, record: Record) -> None:
        """Keep a control request's reply, so that repeating the request applies nothing."""
        for key in (record.request_id, record.outbox):
            if key is not None:
                self.requests[key] = (fingerprint(record.command_json), record.reply_json)
        if record.outbox is not None:
            self.outbox = record.outbox
        while len(self.requests) > REQUESTS_KEPT:
            self.requests.popitem(last=False)

    def open_day(self) -> None:
        self.date = self.machine.date
        for backlog in self.backlogs.values():
            backlog.roll()

    def replay(self, row: Row) -> None:
        """Apply the next batch, and check that it comes out as it did the first time."""
        if row.seq != self.seq + 1:
            raise JournalDamaged(f"Batch {self.seq + 1} is missing from the journal")
        body = read_body(row)
        self._repeat(body, row.seq)
        if body.records:
            self.now_us = body.records[-1].at_us
        if row.date != self.date:
            self.open_day()
        replay_writes(self.tables, body.writes)
        index_writes(self.indexes, body.writes)
        self.seq = row.seq
        self.since_snapshot += len(body.records) or 1

    def _repeat(self, body: Body, seq: int) -> None:
        repeat = self._repeat_exactly if body.build == BUILD else self._rerun
        events: list[Event] = []
        lines: list[bytes] = []
        for record in body.records:
            if record.request_id is not None or record.outbox is not None:
                self.remember(record)
            if record.set_aside:
                continue
            try:
                repeat(record, events, lines)
            except Differs as now:
                was = record.reply_json + record.events_json
                raise JournalDamaged(
                    f"Batch {seq} comes out differently from how it was stored: "
                    f"{record.command_json[:300]!r} gave {was[:600]!r} and now gives {now.args[0][:600]!r}"
                ) from None
            except Exception as error:
                command = record.command_json[:300]
                raise JournalDamaged(f"Batch {seq} no longer runs: {command!r} raises {error!r}") from error
        file_events(self.backlogs, events, lines)

    def _repeat_exactly(self, record: Record, all_events: list[Event], all_lines: list[bytes]) -> None:
        command = decode(record.command_json)
        reply_json = encode(self.machine.apply(command, record.at_us))
        events_json = b""
        if events := self.machine.take_events():
            lines = [*map(encode, events)]
            events_json = join_events(lines)
            all_events += events
            all_lines += lines
        if reply_json != record.reply_json or events_json != record.events_json:
            raise Differs(reply_json + events_json)
        self.since_snapshot += work_of(command, len(events)) - 1

    def _rerun(self, record: Record, all_events: list[Event], all_lines: list[bytes]) -> None:
        if rerun(self.machine, record):
            self.corrected += 1
        events = record.events
        all_events += events
        all_lines += stored_lines(record)
        self.since_snapshot += work_of(accepted_part(record), len(events)) - 1
