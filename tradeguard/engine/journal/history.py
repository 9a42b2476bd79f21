"""Read-only access to the journal, for reports and what-if runs."""

import threading
from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar

from tradeguard.engine.journal.database import PAGE, PAGE_BYTES, Journal, open_journal
from tradeguard.engine.journal.records import JournalDamaged, JournalError, Record, Row, read_body

if TYPE_CHECKING:
    from tradeguard.engine.core.machine import StateMachine

__all__ = ["Batch", "Day", "History", "JournalDamaged", "JournalError", "Record", "Span"]

T = TypeVar("T")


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

    def batches(self, after: int, limit: int, max_bytes: int = PAGE_BYTES) -> list[Batch]:
        """The batches after `after`. Fewer than `limit` may come though more are stored; none means the end."""
        rows = self._read(lambda journal: journal.rows(after, limit, max_bytes)) or []
        return [Batch(row.seq, row.date, read_body(row).records) for row in rows]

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
        after = span.opening
        while after < span.last:
            page = self._read(partial(Journal.rows, after=after, limit=min(PAGE, span.last - after)))
            if not page or page[-1].seq != after + len(page):
                raise JournalDamaged(f"A batch of {span.date} is missing, after batch {after}")
            yield from page
            after = page[-1].seq

    def day(self, date: str) -> Day:
        from tradeguard.engine.journal.recovery import machine_snapshot_at

        start = self.day_start(date)
        snapshot = self._read(lambda journal: machine_snapshot_at(journal, start)) or b""
        return Day(snapshot, self._records(start, str(date)))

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
