"""Previews of the morning's file and of risk parameter files, and the export of positions.

A child process reads the file and tries it on a copy of the engine, so neither the engine nor a button waits for it.
"""

import hashlib
import threading
from base64 import b64decode
from contextlib import closing
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from tradeguard.credit.models import CreditFile
from tradeguard.engine.protocol.control import Message
from tradeguard.exchange.currencies import rates
from tradeguard.insight import processes
from tradeguard.limits.files import refusal
from tradeguard.sheets.limits_file import Fault
from tradeguard.web.errors import Refused
from tradeguard.web.locks import Busy, spare_connection
from tradeguard.web.models import Login

Kind, State = CreditFile.Kind, CreditFile.State

PREVIEWS_KEPT = 5  # for each login
TURN_SECONDS = 30

_children = threading.Semaphore(2)  # each is as large as the engine


def files_of(kind: str, clearer: str) -> QuerySet[CreditFile]:
    """Newest first. Risk parameter files are the exchange's, whoever asks."""
    files = CreditFile.objects.filter(kind=kind, clearer=clearer if kind == Kind.POSITIONS else "")
    return files.defer("findings", "report", "parts").order_by("-id")


def preview(login: Login, kind: str, data: bytes, filename: str, **options: Any) -> CreditFile:
    """Nothing changes until the file that this gives is loaded."""
    began, firm = timezone.now(), {"clearer": login.firm} if kind == Kind.POSITIONS else {}
    prepared = _in_child(f"{kind}_file", {"data": data, "rates": rates(), **firm, **options})
    if "faults" in prepared:
        raise refusal([Fault(*fault) for fault in prepared["faults"]])
    findings, files = prepared["findings"], files_of(kind, login.firm)
    last = files.filter(state=State.LOADED).exclude(file_date=None).order_by("loaded").last()
    if last and findings["file_date"] and findings["file_date"] < str(last.file_date):
        findings["notes"].insert(0, f"This file is of {findings['file_date']}, and the last was of {last.file_date}.")
    earlier = files.filter(author=login.username, state=State.PREVIEWED).values_list("pk", flat=True)
    CreditFile.objects.filter(pk__in=list(earlier[PREVIEWS_KEPT - 1 :]), state=State.PREVIEWED).delete()
    return CreditFile.objects.create(
        kind=kind,
        filename=filename,
        sha256=hashlib.sha256(data).hexdigest(),
        author=login.username,
        created=began,
        findings=findings,
        report=b64decode(prepared["report"]),
        parts=b64decode(prepared["parts"]),
        summary=findings["summary"],
        business_date=date.fromisoformat(findings["business_date"]),
        file_date=findings["file_date"] and date.fromisoformat(findings["file_date"]),
        **firm,
    )


def export(clearer: str, form: str) -> bytes:
    """The positions and equity that the day began with, as a morning's file."""
    return b64decode(_in_child("positions_export", {"clearer": clearer, "form": form})["content"])


def _in_child(task: str, arguments: Message) -> Message:
    spare_connection()
    if not _children.acquire(timeout=TURN_SECONDS):
        raise Busy
    try:
        with closing(processes.replay(task, arguments)) as lines:
            answer = next(lines, dict[str, Any]())
    finally:
        _children.release()
    if "result" not in answer:
        why = answer.get("fault", "The process that reads the file ended without an answer.")
        raise Refused("unavailable", why, status=503)
    result: Message = answer["result"]
    return result
