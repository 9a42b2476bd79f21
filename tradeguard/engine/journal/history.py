"""Read-only access to the journal, for reports and what-if runs. A trimmed day comes from the history folder."""

import hashlib
import os
import threading
from collections.abc import Callable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar

from tradeguard.engine.journal.database import PAGE, PAGE_BYTES, Journal, open_journal
from tradeguard.engine.journal.day_file import DayFile, DayUnavailable, path_of
from tradeguard.engine.journal.records import (
    STUB,
    JournalDamaged,
    JournalError,
    Record,
    Row,
    Stub,
    read_body,
    read_stub,
)
from tradeguard.environment import history_folder

if TYPE_CHECKING:
    from tradeguard.engine.core.machine import StateMachine

__all__ = ["OWNER", "Batch", "Day", "DayUnavailable", "History", "JournalDamaged", "JournalError", "Record", "Span"]

T = TypeVar("T")
OWNER = ".installation-"  # and its name: an empty file in the history folder


class Batch(NamedTuple):
    """Batches are numbered from 1 without gaps. A roll is alone in its batch, which bears the new date."""

    seq: int
    date: str | None
    records: list[Record]


class Day(NamedTuple):
    """What `StateMachine.restore` takes, as of just after the day's roll, and the commands applied from then on."""

    snapshot: bytes
    records: Iterator[Record]


class Span(NamedTuple):
    """A day's batches: those after `opening`, its own roll, up to `last`. That is the next roll once it is `closed`."""

    date: str
    opening: int
    last: int
    closed: bool


class History:
    """Threads may share one. It raises JournalError while the database is down, and reconnects by itself."""

    def __init__(self, data: Path | None = None, database_url: str | None = None) -> None:
        self._place = (data, database_url)
        self._journal: Journal | None = None
        self._lock = threading.Lock()
        self._file: DayFile | None = None  # the last that was read

    def batches(self, after: int, limit: int, max_bytes: int = PAGE_BYTES) -> list[Batch]:
        """The batches after `after`. Fewer than `limit` may come though more are stored; none means the end."""
        return [Batch(row.seq, row.date, read_body(row).records) for row in self._rows(after, limit, max_bytes)]

    def installation(self) -> str:
        """A name that only this journal and its backups have: the hash of its first batch. Empty until it has one."""
        for row in self._read(lambda journal: journal.rows(0, 1)) or []:
            if row.format == STUB:
                return read_stub(row.seq, row.body).installation
            return hashlib.sha256(row.body).hexdigest()[:32]
        return ""

    def foreign(self, folder: Path | None) -> str | None:
        """The refusal of a history folder to which another installation has put its name."""
        if folder and any(file.name != f"{OWNER}{self.installation()}" for file in folder.glob(f"{OWNER}*")):
            return f"{folder} belongs to another installation. Give each a folder of its own."
        return None

    def stub_of(self, span: Span) -> Stub | None:
        """It has one once its file has taken its place, though a crash may have left some of its rows."""
        stub = self._read(lambda journal: journal.stub_before(span.opening))
        return stub if stub and stub.first == span.opening else None

    def missing_days(self) -> list[str]:
        """The trimmed days whose files are not in the history folder, newest first."""
        folder, stubs = history_folder(self._place[0]), self._read(Journal.stubs) or []
        return [each.date for each in stubs if not (folder and os.path.exists(path_of(folder, each)))]

    def last_seq(self) -> int:
        return self._read(Journal.last_seq) or 0

    def days(self) -> list[str]:
        """The stored business dates, oldest first."""
        return list(self._read(Journal.days) or {})

    def day_start(self, date: str) -> int:
        """The batch that holds the day's roll; KeyError for a day that isn't stored."""
        return (self._read(Journal.days) or {})[str(date)]

    def spans(self) -> list[Span]:
        """Oldest first."""
        last = self.last_seq()  # first, in case a roll comes meanwhile
        days = self._read(Journal.days) or {}
        ends = zip_longest(days.items(), list(days.values())[1:])
        return [Span(date, seq, end or max(last, seq), end is not None) for (date, seq), end in ends]

    def rows_of(self, span: Span) -> Iterator[Row]:
        """Its batches, still encoded. Raises JournalDamaged if one is missing."""
        after, page = span.opening, list[Row]()
        while after < span.last:
            # The database measures each batch that is asked for, and a page that fits the cache is read sooner.
            page = self._rows(after, min(2 * len(page) + 8, PAGE, span.last - after), PAGE_BYTES // 8)
            if not page or page[-1].seq != after + len(page):
                raise JournalDamaged(f"A batch of {span.date} is missing, after batch {after}")
            yield from page
            after = page[-1].seq

    def day(self, date: str) -> Day:
        start = self.day_start(date)
        return Day(self._machine_at(start, date), self._records(start, str(date)))

    def present(self) -> "StateMachine | None":
        """A copy of the engine's state machine, as of the last batch."""
        from tradeguard.engine.journal.recovery import recover

        return self._read(lambda journal: recover(journal).machine)

    def close(self) -> None:
        if self._journal is not None:
            self._journal.close()
            self._journal = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _rows(self, after: int, limit: int, max_bytes: int = PAGE_BYTES) -> list[Row]:
        """From the database as far as it has them, and from a day's file where it has a stub or a gap."""
        file = self._file
        if file is None or not file.stub.first <= after + 1 <= file.stub.last:
            page = self._read(lambda journal: journal.rows(after, limit, max_bytes)) or []
            whole = next((n for n, row in enumerate(page) if row.seq != after + 1 + n or row.format == STUB), None)
            if whole != 0:
                return page[:whole]
            stub = self._read(lambda journal: journal.stub_before(after + 1))
            if stub is None or stub.last <= after:
                raise JournalDamaged(f"Batch {after + 1} is missing from the journal")
            file = self._file = self._file_of(stub)
        return file.rows(after, limit, max_bytes)

    def _file_of(self, stub: Stub) -> DayFile:
        return DayFile(history_folder(self._place[0]), stub)

    def _machine_at(self, seq: int, date: str) -> bytes:
        """Stored at every roll, but computed if a crash came between the roll and its snapshot."""
        from tradeguard.engine.core.machine import StateMachine
        from tradeguard.engine.journal.state import State, read_image

        stored = self._read(lambda journal: journal.latest_snapshot(seq))
        image = damage = None
        try:
            image = self._read(lambda journal: journal.read_snapshot(stored)) if stored else None
        except JournalDamaged as error:
            damage = error  # unless its day has just been trimmed
        stub = self._read(lambda journal: journal.stub_before(seq))  # last, since it is there before anything goes
        if stub and (stored is None or stored.seq <= stub.last):
            opening = self._file_of(stub).opening()
            if stub.first == seq:
                return opening
            state = State()
            state.seq, state.machine = stub.first, StateMachine.restore(opening)
        elif damage:
            raise damage
        elif stored and image and stored.seq == seq:
            return read_image(image).machine
        else:
            state = State(image)
        for row in self.rows_of(Span(date, state.seq, seq, True)):
            state.replay(row)
        return state.machine.snapshot()

    def _records(self, after: int, date: str) -> Iterator[Record]:
        while page := self.batches(after, PAGE):
            for batch in page:
                if batch.date != date:
                    return
                yield from (record for record in batch.records if not record.set_aside)
            after = page[-1].seq

    def _read(self, read: Callable[[Journal], T]) -> T | None:
        """None until an engine has made the journal."""
        with self._lock:
            if self._journal is not None:
                try:
                    return read(self._journal)
                except JournalError:
                    self.close()  # the connection may merely be stale
            self._journal = open_journal(*self._place, patient=True)
            if not self._journal.exists():
                self.close()
                return None
            return read(self._journal)
