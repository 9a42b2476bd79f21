"""Puts a previewed file in force, all or nothing.

Its parts go straight to the engine, which only keeps them. The empty last part, which puts them in force, goes through
the outbox, so that it is sent exactly once and the audit trail can't miss it.
"""

import hashlib
import uuid
import zlib
from datetime import timedelta
from typing import Literal

from django.db.models import Q, QuerySet
from django.utils import timezone
from msgspec import Raw

from tradeguard.client import EngineUnavailable
from tradeguard.credit.models import CreditFile
from tradeguard.credit.previews import files_of
from tradeguard.engine.protocol.commands import Batch
from tradeguard.exchange.changes import refuse_during_a_roll
from tradeguard.limits.hooks import Finding
from tradeguard.limits.models import BusinessDay
from tradeguard.limits.planning import four_eyes
from tradeguard.limits.signals import News, announce
from tradeguard.web import audit, outbox
from tradeguard.web.engine import as_dict, engine
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login, OutboxRow
from tradeguard.web.roles import Permission

Kind, State = CreditFile.Kind, CreditFile.State

KIND = "credit-file"  # of its outbox rows
OPEN = (State.PREVIEWED, State.WAITING)
ROLLED = "The day has been rolled since its preview."
OVERTAKEN = "Another file has been loaded since its preview."
PREVIEW_KEPT = timedelta(days=2)


def needs_second_manager(file: CreditFile) -> bool:
    return file.kind == Kind.POSITIONS and file.findings["loosens"] and four_eyes(file.clearer)


def waiting(login: Login) -> list[Finding]:
    if not (login.may(Permission.SET_CLEARER) and (today := BusinessDay.objects.current())):
        return []
    files = files_of(Kind.POSITIONS, login.firm).filter(state=State.WAITING, business_date=today)
    return [Finding(file.author, f"{file.title}. {file.summary}", file.url) for file in reversed(files)]


def load(login: Login, file: CreditFile, reason: str = "") -> CreditFile:
    """Under four eyes, its author's call leaves it waiting, and another manager's loads it."""
    with settings_transaction():
        _check(file)
        if _held_for_approval(login, file, reason):
            return file
    name = uuid.uuid4().hex
    last = Batch(commands=[], load=name, part=_send_parts(file, name))
    with settings_transaction():
        refuse_during_a_roll()
        _check(file)
        if _held_for_approval(login, file, reason):  # four eyes may have been switched on meanwhile
            return file
        file.state, file.reason = State.SENDING, file.reason or reason
        file.approver = "" if login.username == file.author else login.username
        file.save(update_fields=["state", "reason", "approver"])
        row = outbox.enqueue(as_dict(last), actor=login.username, kind=KIND, context={"file": file.pk})
    outbox.wait_for(row)
    file.refresh_from_db(fields=["state", "loaded", "outcome"])
    if file.state == State.DROPPED:
        raise Refused("conflict", f"Nothing was loaded. {file.outcome}", status=409)
    return file


def _check(file: CreditFile) -> None:
    """A preview holds only against what it was compared with."""
    file.refresh_from_db(fields=["state", "outcome", "reason"])
    if file.state not in OPEN:
        text = f"This file was dropped. {file.outcome}" if file.outcome else "This file has been loaded already."
        raise Refused("not_pending", text, status=409)
    if not file.findings["changes"]:
        raise Refused("not_pending", "This file changes nothing.", status=409)
    later = files_of(file.kind, file.clearer).filter(Q(state=State.SENDING) | Q(loaded__gte=file.created))
    why = ROLLED if file.business_date != BusinessDay.objects.current() else OVERTAKEN if later.exists() else ""
    if why:
        raise Refused("stale", f"{why} Nothing was loaded. Preview it again.", status=409)


def _held_for_approval(login: Login, file: CreditFile, reason: str) -> bool:
    if login.username != file.author or not needs_second_manager(file):
        return False
    if file.state == State.WAITING:
        raise Refused("own_request", "Nobody approves their own file. It needs a second manager.", status=403)
    file.state, file.reason = State.WAITING, reason
    file.save(update_fields=["state", "reason"])
    audit.record(_entry(file, file.author, "requested"))
    _tell(file, "request", f"A morning's file from {file.author} needs a second manager", file.summary)
    return True


def _send_parts(file: CreditFile, name: str) -> int:
    parts = zlib.decompress(file.parts).splitlines()
    for number, part in enumerate(parts):
        command = {"op": "batch", "commands": Raw(part), "load": name, "part": number, "more": True}
        try:
            reply = engine().call(command, actor=file.author, request_id=f"{name}:{number}")
        except EngineUnavailable as error:
            raise EngineUnavailable(f"{error.reason.rstrip('.')}. Nothing was loaded.") from error
        if not reply["ok"]:
            raise Refused("conflict", f"Nothing was loaded. The engine refuses it: {reply['text']}.", status=409)
    return len(parts)


def follow_reply(row: OutboxRow) -> None:
    file = CreditFile.objects.defer("parts").get(pk=row.context["file"])
    if row.state != OutboxRow.State.IN_FORCE:
        _drop(file, row.actor, f"The engine refused it: {row.reply['text']}.")
        return
    file.state, file.loaded, file.parts = State.LOADED, timezone.now(), b""
    file.save(update_fields=["state", "loaded", "parts"])
    if file.approver:
        audit.record(_entry(file, file.approver, "approved"))
        _tell(file, "decided", f"{file.approver} approved a morning's file from {file.author}", file.summary)
    audit.record(_entry(file, file.author))
    _lapse(files_of(file.kind, file.clearer), OVERTAKEN)


def reject(login: Login, file: CreditFile, reason: str) -> CreditFile:
    """Its author withdraws a file in the same way."""
    with settings_transaction():
        file.refresh_from_db(fields=["state"])
        if file.state != State.WAITING:
            raise Refused("not_pending", "This file is not waiting for a second manager.", status=409)
        verb = "Withdrawn" if login.username == file.author else "Rejected"
        _drop(file, login.username, f"{verb} by {login.username}. {reason}".strip())
    return file


def tidy() -> None:
    """Drop what waited past its day, and forget old previews."""
    CreditFile.objects.filter(state=State.PREVIEWED, created__lt=timezone.now() - PREVIEW_KEPT).delete()
    today = BusinessDay.objects.current()
    if today and (past := CreditFile.objects.filter(state=State.WAITING, business_date__lt=today)).exists():
        with settings_transaction():
            _lapse(past, ROLLED)


def _lapse(files: QuerySet[CreditFile], why: str) -> None:
    for file in files.filter(state=State.WAITING):
        _drop(file, file.author, why)


def _drop(file: CreditFile, user: str, why: str) -> None:
    file.state, file.outcome, file.parts = State.DROPPED, why, b""
    file.save(update_fields=["state", "outcome", "parts"])
    audit.record(_entry(file, user, "dropped"))
    _tell(file, "dropped", f"{file.title} was not loaded", why)


def _entry(file: CreditFile, user: str, step: str = "") -> audit.Entry:
    report = hashlib.sha256(zlib.decompress(file.report)).hexdigest()
    return audit.Entry(
        user=user,
        item=f"{file.title} ({step})" if step else file.title,
        action="Insert",
        effective="IntraDay",
        clearer=file.clearer,
        new=f"{file.summary} SHA-256 of the file: {file.sha256}. Of its report: {report}.",
        reason=file.outcome or file.reason,
    )


def _tell(file: CreditFile, kind: Literal["request", "decided", "dropped"], subject: str, text: str) -> None:
    announce(News(kind=kind, subject=subject, text=text, clearer=file.clearer, author=file.author, url=file.url))
