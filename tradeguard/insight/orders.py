"""The history of orders: the job that archives and trims closed days, and the searches. Child processes do the work."""

import threading
import time
import zlib
from contextlib import closing, suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, NamedTuple

from django.conf import settings
from django.db import DatabaseError

from tradeguard.alerts.models import Level
from tradeguard.alerts.services import announce
from tradeguard.engine.analysis.order_history.folder import archived, unarchived
from tradeguard.engine.journal.history import OWNER, JournalError, Span
from tradeguard.engine.protocol.control import Message
from tradeguard.environment import history_folder
from tradeguard.insight import processes, trimming
from tradeguard.insight.models import Trimming
from tradeguard.reports.projector import history
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive, spare_connection
from tradeguard.web.models import Login

SEARCHES_AT_ONCE = 3  # in one web process; each firm has one, so that a slow search holds up no other firm's
WAIT_SECONDS = 20
RETRY_SECONDS = 900  # for a day that has failed twice, since each try reads all of it


class Failure(NamedTuple):
    tries: int
    at: float
    text: str


_failed: dict[tuple[str, Path, Span], Failure] = {}
_searching: set[str] = set()
_turn = threading.Condition()


def folder() -> Path | None:
    return history_folder(settings.DATA_DIR)


def archive_days() -> None:
    """Write the days that the folder lacks, and then trim those that are due."""
    with exclusive("history", wait=False) as free:  # it only saves work: two runs at once do no harm
        if free:
            fault = _look_after(folder())
            trimming.note_fault(". ".join(fault or ()))
            if fault:
                _tell_operations(*fault)


def health() -> tuple[bool, str]:
    if fault := Trimming.load().fault:
        return False, fault
    return True, "Closed days go to the history folder." if folder() else "No history folder is set."


def _look_after(place: Path | None) -> tuple[str, str] | None:
    if text := trimming.unfit(place):
        return "The history folder can't be used", text
    fault = _archive_in(place) if place else None
    if text := trimming.missing(place):  # a store that has lost a day is trusted with no more
        return "A trimmed day can't be read", text
    return fault or (_trim_in(place) if place else None)


def _archive_in(place: Path) -> tuple[str, str] | None:
    """The title and text of the newest day's fault. One day's fault holds up no other day."""
    held, faults = archived(place), []
    for span in [span for span in unarchived(held, history().spans())[::-1] if span.closed]:
        title = f"The history folder lacks {span.date}"
        if span.date in held:
            faults.append((title, "The folder has that day from another journal. Move its files aside."))
        elif why := _unwritable(place):
            return title, f"Nothing can be written in {place}: {why}. Make the folder, mount its store, or free space."
        elif failure := _attempt("archive_day", place, span):
            if failure.tries == 1:  # it may be no more than a restart
                break
            faults.append((title, "It will be tried again. The server's log says why."))
    return faults[0] if faults else None


def _trim_in(place: Path) -> tuple[str, str] | None:
    while due := trimming.next_due(place):
        span, seal = due
        if failure := _attempt("trim_day", place, span, seal=str(seal)):
            return (f"{span.date} could not be trimmed", failure.text) if failure.tries > 1 else None
        trimming.note_trimmed(span.date)
    return None


def _attempt(task: str, place: Path, span: Span, **asked: str) -> Failure | None:
    key = task, place, span
    before = _failed.get(key, Failure(0, 0.0, ""))
    if before.tries > 1 and time.monotonic() - before.at <= RETRY_SECONDS:
        return before
    _failed.pop(key, None)
    if "fault" in (said := _child(task, {"span": span, **asked})):
        _failed[key] = Failure(before.tries + 1, time.monotonic(), said["fault"])
    return _failed.get(key)


def _unwritable(place: Path) -> str | None:
    """It also puts this installation's name to the folder."""
    try:
        with NamedTemporaryFile(dir=place, prefix=".", buffering=0) as trial:
            trial.write(b"?")
        (place / f"{OWNER}{history().installation()}").touch()
    except OSError as error:
        return error.strerror or str(error)
    return None


def _tell_operations(title: str, text: str) -> None:
    """Once a business day for each cause."""
    key = f"history {history().days()[-1:]} {zlib.crc32(text.encode())}"
    announce(kind="audit", title=title, text=text, level=Level.WARNING, key=key)


def search(login: Login, task: str, asked: Message, *, file: bool = False) -> Any:
    """A `file` comes in Base64."""
    spare_connection()
    with _turn:
        if not _turn.wait_for(
            lambda: login.firm not in _searching and len(_searching) < SEARCHES_AT_ONCE, WAIT_SECONDS
        ):
            raise Refused("busy", "Other searches are under way. Try again in a moment.", status=429)
        _searching.add(login.firm)
    try:
        said = _child(task, {**asked, "scope": login.scope(), "file": file})
    finally:
        with _turn:
            _searching.remove(login.firm)
            _turn.notify_all()
    if said.get("code") == "history_unavailable":
        with suppress(JournalError, DatabaseError):  # which have alarms of their own
            _tell_operations("Find an order has failed", "The server's log says why. A file may be damaged or missing.")
    if "fault" in said:
        raise Refused(said["code"], said["fault"], status=400 if said["code"] == "too_large" else 503)
    if said["result"] is None:
        raise Refused("not_found", "There is no such order on that day.", status=404)
    return said["result"]


def _child(task: str, asked: Message) -> Message:
    """Each search has a new process, and leaves the next one's ready."""
    kind = "search" if "scope" in asked else task
    with closing(processes.replay(kind, {**asked, "task": task, "folder": str(folder() or "")})) as said:
        answer = next(said, {"code": "history_unavailable", "fault": "Its process ended before it had finished."})
    if kind == "search":
        processes.start_ahead(kind)
    return answer
