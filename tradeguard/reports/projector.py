"""Follows the journal. Audit records, alerts, mail to send and the cursor are written in one transaction."""

import time
from collections import defaultdict, deque
from functools import lru_cache
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from tradeguard.alerts.models import Level
from tradeguard.alerts.services import announce
from tradeguard.engine.journal.history import Batch, DayUnavailable, History, JournalDamaged, JournalError
from tradeguard.reports import chain
from tradeguard.reports.lines import microseconds
from tradeguard.reports.models import Cursor
from tradeguard.reports.projection import Projection
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive, spare_connection
from tradeguard.web.models import AuditNote, OutboxRow

BATCHES_A_PASS = 2000
NOTES_A_PASS = 2000
SECONDS_FOR_NOTES = 1


def history() -> History:
    return _history(settings.DATA_DIR)


@lru_cache(maxsize=1)
def _history(data: Path) -> History:
    return History(data)


def catch_up(seconds: float, *, wait: bool = True) -> bool:
    """Project all that has happened up to now. False if that takes longer than `seconds`.

    Without `wait`, it leaves the work to another process that is at it.
    """
    deadline = time.monotonic() + seconds
    last_note = AuditNote.objects.aggregate(last=Max("id"))["last"] or 0
    try:
        last_batch = _last_batch()
        while Cursor.load().batch < last_batch or (last_note and AuditNote.objects.filter(id__lte=last_note).exists()):
            with exclusive("projector", wait=False) as held:
                if held:
                    _project()
            if not held and not wait:
                return False
            if time.monotonic() > deadline:
                return not (Cursor.load().batch < last_batch or AuditNote.objects.filter(id__lte=last_note).exists())
            if not held:
                spare_connection()
                time.sleep(0.02)
    except JournalDamaged as error:
        _tell_operations("The audit trail has stopped", f"{error}.")
        raise Refused("journal_damaged", f"The audit trail has stopped. {error}.", status=503) from error
    except DayUnavailable as error:
        _tell_operations("The audit trail has stopped", str(error))
        raise Refused("history_unavailable", f"The audit trail has stopped. {error}", status=503) from error
    except JournalError as error:
        raise Refused("database_unavailable", "The journal can't be read just now.", status=503) from error
    return True


def _last_batch() -> int:
    read, last = Cursor.load().batch, history().last_seq()
    if last < read:
        raise JournalDamaged(f"The journal ends at batch {last}, but the audit trail has read {read}")
    return last


def _project() -> None:
    # Notes first: whatever the engine did before one was written is then in the journal that is read next.
    notes = list(AuditNote.objects.order_by("id")[:NOTES_A_PASS])
    last_batch = history().last_seq()
    cursor = Cursor.load()
    start = (cursor.batch, cursor.seq)
    projection = Projection(cursor)
    _merge(projection, notes, history().batches(cursor.batch, BATCHES_A_PASS), last_batch)
    if (cursor.batch, cursor.seq) == start and not notes:
        return
    with transaction.atomic():
        stored = Cursor.objects.select_for_update().filter(pk=cursor.pk).values_list("batch", "seq").first()
        if (stored or (0, 0)) != start:
            return  # the lock went with a lost connection, and another process has done this pass
        projection.save()
    if cursor.seq > start[1] and not chain.note_witness(cursor):
        _tell_operations("The audit trail has been altered", "Its end is not as it was written. Run verify-audit.")


def _merge(projection: Projection, notes: list[AuditNote], batches: list[Batch], last_batch: int) -> None:
    """In order of time, so that a change lands in the business day in which it was made."""
    of_rows = _notes_of_rows(batches)
    waiting = deque(note for note in notes if note.row not in of_rows)
    for batch in batches:
        while waiting and batch.records and microseconds(waiting[0].at) <= batch.records[0].at_us:
            projection.take_note(waiting.popleft())
        if not waiting and len(notes) == NOTES_A_PASS and notes[-1].row not in of_rows:
            return  # notes not yet read may come before this batch
        projection.take_batch(batch, of_rows)
    if projection.cursor.batch >= last_batch:
        for note in waiting:
            projection.take_note(note)


def _notes_of_rows(batches: list[Batch]) -> dict[int | None, list[AuditNote]]:
    """The changes that these batches put in force, by outbox row. They are noted just after the engine answers."""
    rows = [record.outbox for batch in batches for record in batch.records if record.outbox]
    if not rows:
        return {}
    unfinished = OutboxRow.objects.filter(id=rows[-1], state=OutboxRow.State.PENDING)
    deadline = time.monotonic() + SECONDS_FOR_NOTES  # its process may have died, and a breach's alert can't wait long
    while unfinished.exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    notes = defaultdict(list)
    for note in AuditNote.objects.filter(row__range=(rows[0], rows[-1])).order_by("id"):
        notes[note.row].append(note)
    return notes


def _tell_operations(title: str, text: str) -> None:
    announce(kind="audit", title=title, text=text, level=Level.BREACH, key=f"{title}:{timezone.localdate()}")
