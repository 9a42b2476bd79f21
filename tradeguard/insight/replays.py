"""The queue of replays. They run one at a time, so that they never take more than a core from the engine."""

from collections.abc import Mapping
from contextlib import closing
from datetime import timedelta
from zlib import crc32

from django.db import transaction
from django.db.models import QuerySet

from tradeguard.engine.journal.history import JournalError
from tradeguard.engine.protocol.control import Message
from tradeguard.insight import processes
from tradeguard.insight.models import UNFINISHED, Replay, State
from tradeguard.reports.projector import history
from tradeguard.web import clock
from tradeguard.web.errors import Refused
from tradeguard.web.jobs import defer
from tradeguard.web.locks import exclusive
from tradeguard.web.models import Login

JOB = "play-replays"
MOST_UNFINISHED = 3  # of one login
MOST_KEPT = 30
KEPT_FOR = timedelta(days=7)
INTERRUPTED = "The replay ended before it had finished. Try again."


def stored_days() -> list[str]:
    """Newest first."""
    try:
        return history().days()[::-1]
    except JournalError as error:
        raise Refused("database_unavailable", "The journal can't be read just now.", status=503) from error


def stored_day(date: object, days: list[str]) -> str:
    """By default, today."""
    if not days or (date and str(date) not in days):
        raise Refused("unknown_day", f"No business day{f' {date}' if date else ''} is stored.", status=404)
    return str(date or days[0])


def of(login: Login) -> QuerySet[Replay]:
    return Replay.objects.filter(login=login, firm=_firm(login)).defer("upload").order_by("-id")


def find(login: Login, task: str, number: int) -> Replay:
    run = of(login).filter(task=task, id=number).first() if number < 2**62 else None
    if run is None:
        raise Refused("not_found", "There is no such run. Runs are kept for a week.", status=404)
    return run


def participants_of(login: Login) -> list[str] | None:
    """None if it sees a whole clearer, or more."""
    scope = login.scope()
    return [scope["participant"]] if "participant" in scope else scope.get("participants")


def _firm(login: Login) -> str:
    some = f" {crc32(login.rights.encode()):x}" if login.participants else ""
    return f"{login.role} {login.firm}{some}"


def start(
    login: Login, task: str, arguments: Mapping[str, object], title: str = "", upload: bytes | None = None
) -> Replay:
    with transaction.atomic():
        if of(login).filter(state__in=UNFINISHED).count() >= MOST_UNFINISHED:
            raise Refused("busy", f"You have {MOST_UNFINISHED} replays under way. Wait for one to finish.", status=429)
        Replay.objects.filter(
            id__in=list(of(login).filter(task=task).values_list("id", flat=True)[MOST_KEPT - 1 :])
        ).delete()
        transaction.on_commit(lambda: defer(JOB))
        return Replay.objects.create(
            login=login, firm=_firm(login), task=task, arguments=arguments, title=title, upload=upload
        )


def play_waiting() -> None:
    if not Replay.objects.filter(state__in=UNFINISHED).exists():
        return
    with exclusive("replays", wait=False) as held:
        if held:
            Replay.objects.filter(state=State.RUNNING).update(state=State.FAILED, fault=INTERRUPTED)
            while replay := Replay.objects.filter(state=State.WAITING).order_by("id").first():
                _play(replay)


def _play(replay: Replay) -> None:
    row = Replay.objects.filter(id=replay.id)
    row.update(state=State.RUNNING, upload=None)
    arguments = replay.arguments | ({"upload": replay.upload} if replay.upload else {})
    outcome: Message = {"fault": INTERRUPTED}
    with closing(processes.replay(replay.task, arguments)) as said:
        for line in said:
            if "progress" not in line:
                outcome = line
            elif not row.update(percent=int(100 * line["progress"])):
                return  # its owner has deleted it
    row.update(state=State.FAILED if "fault" in outcome else State.DONE, percent=100, **outcome)


def prune() -> None:
    Replay.objects.filter(created__lt=clock.best_guess() - KEPT_FOR).delete()
