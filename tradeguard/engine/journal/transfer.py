"""Copies of a whole journal: a backup, its restoration, and the move from SQLite to PostgreSQL.

A place is a data folder, for its SQLite file, or a PostgreSQL URL. A backup is simply a data
folder, so it can be restored to either database, or have an engine started on it.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from tradeguard.engine.journal.database import Journal, StoredSnapshot, open_journal
from tradeguard.engine.journal.day_file import DayFile, DayUnavailable
from tradeguard.engine.journal.history import History
from tradeguard.engine.journal.records import JournalDamaged, JournalError, read_body
from tradeguard.engine.journal.recovery import recover
from tradeguard.engine.journal.state import read_image

Place = Path | str


class TransferError(Exception):
    """Nothing was copied."""


class Summary(NamedTuple):
    last_seq: int
    date: str | None
    outbox: int  # the last outbox row that the engine took
    state_hash: str


@contextmanager
def _as_transfer_error() -> Iterator[None]:
    try:
        yield
    except (JournalError, JournalDamaged) as error:
        raise TransferError(str(error)) from error


@_as_transfer_error()
def copy_journal(source: Place, target: Place, *, stopped: bool = False, up_to: int | None = None) -> int:
    """Copy into an empty journal, all or nothing, and return the last batch's number.

    Engines may be running on the source, unless it must be `stopped`, as for a move. With `up_to`,
    the copy is of the journal as it was after that batch.
    """
    with closing(_open(source)) as old, closing(_open(target)) as new:
        if not old.exists():
            raise TransferError("There is no journal to copy")
        if stopped and not old.try_lock():
            raise TransferError("An engine is running on the journal to be copied: stop it first")
        new.create()
        if not new.try_lock():
            raise TransferError("An engine is running on the target: stop it first")
        if new.last_seq():
            raise TransferError("The target holds a journal already")
        old.begin_reading()
        new.execute("BEGIN")
        last = _copy(old, new, old.last_seq() if up_to is None else up_to)
        new.execute("COMMIT")
        return last


@_as_transfer_error()
def end_with_snapshot(folder: Path) -> None:
    """So that a restore, by this release or a later one, has no batch to run again."""
    with closing(_open(folder)) as journal:
        latest = journal.latest_snapshot()
        if journal.last_seq() > (latest.seq if latest else 0):
            state = recover(journal)
            journal.write_snapshot(state.seq, state.snapshot())


@_as_transfer_error()
def check_journal(place: Place) -> Summary:
    """Recover from it as an engine would, without taking its lock. Raises TransferError if that fails."""
    with closing(_open(place)) as journal:
        if not journal.exists():
            raise TransferError("There is no journal to check")
        state = recover(journal)
    return Summary(state.seq, state.date, state.outbox, state.machine.state_hash())


@_as_transfer_error()
def copy_trimmed_days(journal: Path, sources: Sequence[Path | None], target: Path | None) -> None:
    """Give the `target` history folder each file that the journal needs, from the first source that has it sound."""
    with closing(_open(journal)) as opened, History(journal, "") as history:
        if not (stubs := opened.stubs()):
            return
        if target is None or not target.is_dir():
            raise TransferError("It has trimmed days, so TRADEGUARD_HISTORY must name a folder that exists")
        if why := history.foreign(target):
            raise TransferError(why)
    for stub in stubs:
        with suppress(DayUnavailable):
            DayFile(target, stub).verify()
            continue
        faults = []
        for source in sources:
            try:
                DayFile(source, stub).copy_to(target)
                break
            except DayUnavailable as fault:
                faults.append(fault)
        else:
            raise faults[0]


def _open(place: Place) -> Journal:
    if isinstance(place, Path):
        return open_journal(place, "", patient=True)
    return open_journal(None, place, patient=True)


def _copy(old: Journal, new: Journal, up_to: int) -> int:
    last, stubs = 0, {stub.first: stub for stub in old.stubs()}
    for row in old.scan(0):
        if row.seq > up_to:
            break
        if row.seq <= last:
            continue  # its day is being trimmed
        if row.seq != last + 1:
            raise JournalDamaged(f"Batch {last + 1} is missing from the journal")
        if row.seq not in stubs:
            read_body(row)
        new.execute("INSERT INTO engine_journal VALUES (?, ?, ?, ?)", *row)
        last = stubs[row.seq].last if row.seq in stubs else row.seq
    for date, seq in old.days().items():
        if seq <= last:
            new.mark_day(date, seq)
    for fields in old.execute("SELECT seq, format, parts, opens_day FROM engine_snapshot WHERE seq <= ?", last):
        snapshot = StoredSnapshot(*fields)
        data = old.read_snapshot(snapshot)
        read_image(data)
        new.write_snapshot(snapshot.seq, data, bool(snapshot.opens_day))
    for button in old.handed_over():
        new.hand_over(button)
    new.execute("UPDATE engine_epoch SET epoch = epoch + ?", old.current_epoch())
    return last
