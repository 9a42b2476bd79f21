"""Moves a closed day from the database to its file in the history folder.

The file is written and read back, and then one statement puts a stub in the place of the day's first batch. Before that
readers use the database, and after it the file. What follows only deletes, so after a crash it is all simply run again.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from tradeguard.engine.journal import day_file
from tradeguard.engine.journal.database import PAGE, PART_BYTES, Journal, StoredSnapshot
from tradeguard.engine.journal.day_file import DayFile, path_of
from tradeguard.engine.journal.history import History, Span
from tradeguard.engine.journal.records import JournalDamaged, Row, read_body
from tradeguard.engine.journal.state import read_image

REST_SECONDS = 0.01  # SQLite has one writer, and an engine that waits for it looks again only every few milliseconds


class NotTrimmed(Exception):
    """Nothing was deleted."""


def trim(journal: Journal, history: History, folder: Path, span: Span, allowed: Callable[[], bool]) -> None:
    """`allowed` has the last word before the stub. A day that has its stub is finished in any case."""
    _check_later_snapshot(journal, span)
    if stub := history.stub_of(span):
        DayFile(folder, stub).verify()
    else:
        rows = map(_checked, history.rows_of(span._replace(opening=span.opening - 1, last=span.last - 1)))
        stub = day_file.write(folder, span.date, history.installation(), history.day(span.date).snapshot, rows)
        if not (allowed() and path_of(folder, stub).exists()):  # a store that has just come back would hide the file
            raise NotTrimmed("Trimming was switched off, or the history folder's store went away")
        journal.put_stub(stub)

    journal.execute("DELETE FROM engine_snapshot WHERE seq >= ? AND seq <= ?", stub.first, stub.last)
    sql = "SELECT seq, part FROM engine_snapshot_part WHERE seq >= ? AND seq <= ?"
    for part in journal.execute(sql, stub.first, stub.last):
        _delete(journal, "engine_snapshot_part WHERE seq = ? AND part = ?", *part)
    after, size = stub.first, 0
    while after < stub.last:
        last = min(journal.page_end(after, min(2 * size + 8, PAGE), PART_BYTES), stub.last)
        _delete(journal, "engine_journal WHERE seq > ? AND seq <= ?", after, last)
        after, size = last, last - after


def _check_later_snapshot(journal: Journal, span: Span) -> None:
    """An engine can't start from a day's file."""
    sql = "SELECT seq, format, parts, opens_day FROM engine_snapshot WHERE seq >= ? AND opens_day = 1 ORDER BY seq"
    for fields in journal.execute(sql, span.last):
        with suppress(JournalDamaged):
            read_image(journal.read_snapshot(StoredSnapshot(*fields)))
            return
    raise NotTrimmed(f"No later day has a sound opening snapshot, so recovery may need {span.date}")


def _checked(row: Row) -> Row:
    read_body(row)
    return row


def _delete(journal: Journal, what: str, *values: int) -> None:
    began = time.monotonic()
    journal.execute(f"DELETE FROM {what}", *values)
    time.sleep(max(REST_SECONDS, 3 * (time.monotonic() - began)))
