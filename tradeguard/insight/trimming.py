"""Operations' switch for trimming, and which day may go next. engine/journal/trimming.py moves it."""

import uuid
from contextlib import suppress
from pathlib import Path

from django.db import transaction

from tradeguard.alerts.services import SYSTEM
from tradeguard.engine.analysis.order_history.folder import archived, unarchived
from tradeguard.engine.journal.history import Span
from tradeguard.insight.models import Trimming
from tradeguard.reports.models import Category, Cursor
from tradeguard.reports.projector import history
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction

ACTION = Category.SUPERVISORY_ACTION.value


def switch(place: Path | None, keep_days: int | None, user: str, reason: str) -> None:
    """Switching on seals the folder as it is now. A bare mount point has no seal, so nothing is trimmed into it."""
    seal = ""
    if keep_days is not None:
        if (why := history().foreign(place) or missing(place)) or not place:
            raise Refused("history_unavailable", why or "TRADEGUARD_HISTORY names no folder.", status=409)
        try:
            _seal_in(place, seal := uuid.uuid4().hex).touch()
        except OSError as error:
            text = f"Nothing can be written in {place}: {error.strerror}."
            raise Refused("history_unavailable", text, status=409) from error
    with settings_transaction():
        before = Trimming.load()
        Trimming.objects.update_or_create(pk=1, defaults={"keep_days": keep_days, "seal": seal, "fault": ""})
        if keep_days or before.keep_days:
            old, new = (f"Keep {days}" if days else "Off" for days in (before.keep_days, keep_days))
            audit.record(audit.Entry(user=user, item="Trimming", category=ACTION, old=old, new=new, reason=reason))
    if place and before.seal:
        with suppress(OSError):
            _seal_in(place, before.seal).unlink()  # which also stops a day that is still being written


def unfit(place: Path | None) -> str | None:
    """Why nothing may be written to the folder."""
    seal = Trimming.load().seal
    if why := history().foreign(place):
        return why
    if seal and not (place and _seal_in(place, seal).exists()) and Trimming.load().seal == seal:
        return "It is not the one for which trimming was switched on. Mount its store, or switch trimming on again."
    return None


def next_due(place: Path) -> tuple[Span, Path] | None:
    """The oldest day that is not wholly trimmed, and the seal, if it is old enough, archived and in the audit trail."""
    trimming = Trimming.load()
    left = [span for span in history().spans() if span.date > str(trimming.through or "")]
    if not left:
        return None
    span, old = left[0], trimming.keep_days is not None and len(left) > 1 + trimming.keep_days
    ready = old and not unarchived(archived(place), [span]) and Cursor.load().batch >= span.last
    # One that a crash left half done is finished and audited, though trimming may be off by now.
    return (span, _seal_in(place, trimming.seal)) if ready or history().stub_of(span) else None


def note_trimmed(date: str) -> None:
    with transaction.atomic():
        if Trimming.objects.exclude(through__gte=date).update(through=date):
            audit.record(audit.Entry(user=SYSTEM, item="Day Trimmed", category=ACTION, new=date))


def note_fault(text: str) -> None:
    if Trimming.load().fault != text:
        Trimming.objects.update_or_create(pk=1, defaults={"fault": text})


def missing(place: Path | None) -> str | None:
    if not (days := history().missing_days()):
        return None
    more = f" and {len(days) - 1} more" if days[1:] else ""
    mend = "Mount its store, or put the files back from a backup." if place else "Set TRADEGUARD_HISTORY."
    return f"The history folder lacks the journal of {days[0]}{more}. {mend}"


def _seal_in(place: Path, seal: str) -> Path:
    return place / f".trimming-{seal}"
