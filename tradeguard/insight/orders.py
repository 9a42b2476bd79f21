"""The history of orders: the job that archives closed days, and the searches. A child process does the work of both."""

import threading
from contextlib import closing
from pathlib import Path
from typing import Any

from django.conf import settings

from tradeguard.alerts.models import Level
from tradeguard.alerts.services import announce
from tradeguard.engine.analysis.order_history.folder import archived, unarchived
from tradeguard.engine.protocol.control import Message
from tradeguard.insight import processes
from tradeguard.reports.projector import history
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive, spare_connection
from tradeguard.web.models import Login

SEARCHES_AT_ONCE = 3  # in one web process; each firm has one, so that a slow search holds up no other firm's
WAIT_SECONDS = 20

_searching: set[str] = set()
_turn = threading.Condition()


def folder() -> Path | None:
    return settings.DATA_DIR / settings.HISTORY_DIR if settings.HISTORY_DIR else None


def archive_days() -> None:
    if not (place := folder()):
        return
    with exclusive("history", wait=False) as free:  # it only saves work: two runs at once do no harm
        held = archived(place)
        for span in unarchived(held, history().spans())[::-1] if free else ():
            if not span.closed:
                continue
            if not place.is_dir():
                _tell_operations(span.date, f"There is no folder {place}. Make it, or mount its store.")
                return
            if span.date in held:
                _tell_operations(span.date, "The folder has that day from another journal. Move its files aside.")
            elif "fault" in _child("archive_day", {"span": span}):
                _tell_operations(span.date, "It will be tried again. The server's log says why.")


def _tell_operations(date: str, text: str) -> None:
    title = f"The history folder lacks {date}"
    announce(kind="audit", title=title, text=text, level=Level.WARNING, key=title)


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
    if "fault" in said:
        raise Refused(said["code"], said["fault"], status=400 if said["code"] == "too_large" else 503)
    if said["result"] is None:
        raise Refused("not_found", "There is no such order on that day.", status=404)
    return said["result"]


def _child(task: str, asked: Message) -> Message:
    with closing(processes.replay(task, {**asked, "folder": str(folder() or "")})) as said:
        return next(said, {"code": "history_unavailable", "fault": "The search ended before it had finished."})
