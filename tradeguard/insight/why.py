"""Why? One counter of one group or account at one moment, put together from the day's story."""

import datetime
from dataclasses import dataclass
from typing import TypedDict, cast

from django.conf import settings

from tradeguard.engine.analysis import archive, journal_search, ways_out
from tradeguard.engine.analysis.story import (
    REFUSED,
    Breach,
    Breakdown,
    OfCounter,
    RefusedOrder,
    Revisited,
    Story,
    Today,
    refused_order,
)
from tradeguard.engine.journal.history import DayUnavailable
from tradeguard.engine.protocol.limits import LIMIT_OF_ACCOUNT_COUNTER, LIMIT_OF_COUNTER, label
from tradeguard.engine.protocol.numbers import format_time, parse_time, to_microseconds
from tradeguard.engine.protocol.reasons import BLOCKS, REASONS
from tradeguard.engine.protocol.subjects import holder_of, spec_of, subject_of
from tradeguard.insight import processes, replays
from tradeguard.insight.models import Replay, State, Task
from tradeguard.limits import models as limits
from tradeguard.ptlg.models import Account, Group
from tradeguard.ptlg.selectors import require, unknown
from tradeguard.reports.models import AuditRecord
from tradeguard.reports.projector import history
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login


class Asked(TypedDict):
    ptlg: str
    account: str
    counter: str
    tradable: str
    date: datetime.date | None
    at: datetime.datetime | None


class Progress(TypedDict):
    state: str
    percent: int
    fault: str


class Refusal(RefusedOrder):
    text: str
    detail: str
    code: int | None


@dataclass
class Question:
    login: Login
    date: str
    today: bool
    ptlg: str
    account: str  # in its place
    counter: str
    tradable: str
    at: int  # 0 for now, or on a finished day for the counter's worst moment
    play: bool  # whether to start a replay, if one is needed
    replay: Progress | None = None  # how the replay that the answer waits for is going

    @property
    def holder(self) -> str:
        return holder_of(self.ptlg, self.account)


def answer(login: Login, asked: Asked, *, play: bool) -> dict[str, object]:
    days = replays.stored_days()
    date, whose = replays.stored_day(asked["date"], days), subject_of(asked)
    if date == days[0] or not AuditRecord.objects.restrict(login).filter(date=date, **whose.named()).exists():
        require(login, *whose)  # the audit trail vouches for one that has since been deleted
    at = to_microseconds(asked["at"]) if asked["at"] else 0
    question = Question(
        login, date, date == days[0], asked["ptlg"], asked["account"], asked["counter"], asked["tradable"], at, play
    )
    version = _version(question) if question.today else None  # before the limits, so that it is never newer than they
    known = _known(question)
    story = known.get("story")
    if story and not _may_see(login, story):
        raise unknown("account")
    spec = spec_of(question.counter)
    return {
        **{name: getattr(question, name) for name in ("ptlg", "account", "date", "today", "counter", "tradable")},
        "label": label(question.counter, question.tradable),
        "help": spec.help if spec else "",
        "days": days,
        "day": story and _day(question, story),
        **(_explanation(question, story, known) if story else {}),
        "obstacles": known.get("obstacles", []),
        "version": version,
        "replay": question.replay,
    }


def _may_see(login: Login, story: Story) -> bool:
    """An account's name may have been another participant's. An older release's story does not say whose it was."""
    only = replays.participants_of(login)
    return only is None or "account" not in story or set(story.get("owners", [""])).issubset(only)


def _version(question: Question) -> int:
    """As of the settings that the engine has taken."""
    rows = (
        Account.objects.filter(name=question.account) if question.account else Group.objects.filter(name=question.ptlg)
    )
    saved = rows.values_list("version", flat=True).first() or 0
    changes = limits.Change.objects.about([question.holder])
    sending = changes.filter(state=limits.State.SENDING).values_list("version", flat=True)
    return min([saved, *(version - 1 for version in sending)])


def _known(question: Question) -> Today:
    """The day so far, and today also how things stand now."""
    if not question.today:
        story = archive.load(settings.DATA_DIR, question.date, question.holder)
        if not (story and _may_see(question.login, story)):
            story = _replayed(question, question.at, whole=True).get("story")
        return {"story": story} if story else {}
    fields = ("date", "holder", "counter", "tradable", "at")
    said = processes.ask_follower({name: getattr(question, name) for name in fields})
    if "fault" in said:
        raise Refused("journal_unavailable", f"{said['fault']}.", status=503)
    if "progress" in said:
        question.replay = {"state": State.RUNNING, "percent": int(100 * said["progress"]), "fault": ""}
    return said


def _replayed(question: Question, at: int, *, whole: bool) -> Revisited:
    """The result of playing the day again, or nothing while that is still to come."""
    arguments = {name: getattr(question, name) for name in ("date", "ptlg", "account", "counter", "tradable")} | {
        "at": at
    }
    rows = replays.of(question.login).filter(task=Task.WHY).defer("result")
    fits = [arguments | {"whole": True}, arguments | {"whole": whole}]
    replay: Replay | None = next((row for row in rows if row.arguments in fits), None)
    if question.play and (replay is None or replay.state == State.FAILED):
        replay = replays.start(question.login, Task.WHY, fits[1])
    if replay and replay.state == State.DONE:
        return cast(Revisited, replay.result or {})
    question.replay = {"state": "needed", "percent": 0, "fault": ""}
    if replay:
        question.replay = {"state": replay.state, "percent": replay.percent, "fault": replay.fault}
    return {}


def _is_about(question: Question, item: OfCounter) -> bool:
    return (item["counter"], item["tradable"]) == (question.counter, question.tradable)


def _day(question: Question, story: Story) -> dict[str, object]:
    """A check that only refuses has no counter to draw, so the group's refusals are drawn for it."""
    counters = story["counters"]
    drawn = next((each for each in counters if _is_about(question, each)), None)
    summary = ("counter", "tradable", "label", "limit", "peak", "peak_at")
    return {
        **{name: story.get(name) for name in ("start", "end", "breaches", "refused", "refusals", "stops")},
        "trace": drawn or next((each for each in counters if each["counter"] == REFUSED), None),
        "counters": [
            {name: each.get(name) for name in summary}
            for each in counters
            if each["counter"] != REFUSED and each["peak_at"]
        ],
    }


def _explanation(question: Question, story: Story, known: Today) -> dict[str, object]:
    refusal, now = _refusal(question), known.get("now")
    breach = _breach(question, story, refusal)
    counters = LIMIT_OF_ACCOUNT_COUNTER if question.account else LIMIT_OF_COUNTER
    breakdown = _breakdown(question, story, breach, now) if question.counter in counters else None
    if refusal and not _is_for_a_block(question, refusal):
        # A raise can be acted on only while the limit is still the one that refused the order.
        holders = known.get("holders")
        current = holders is not None and min(holders["clearer"], holders["own"]) == refusal["limit"]
        if not (holders and current):
            holders = (breakdown.get("holders") if breakdown else None) or ways_out.clearers_alone(
                refusal["limit"] or 0
            )
        ways = ways_out.of_refusal(refusal, question.counter, breakdown, holders)
    else:
        # While a block stands, what matters is how to end it now.
        basis = now if now and now["level"] == "breach" else breakdown
        ways, current = ways_out.of_counter(basis) if basis else [], now is not None and basis is now
    return {
        "refusal": refusal,
        "breach": breach,
        "makeup": breakdown,
        "now": now and {name: now.get(name) for name in ("at", "value", "limit", "holders", "level")},
        "ways_out": ways,
        "ways_out_now": current,
    }


def _is_for_a_block(question: Question, refusal: RefusedOrder) -> bool:
    return refusal["reason"] in BLOCKS or (question.counter == "LOSS" and refusal.get("account") == question.account)


def _refusal(question: Question) -> Refusal | None:
    try:
        found = question.at and journal_search.refusal_at(
            history(), question.date, question.holder, question.counter, question.at
        )
    except DayUnavailable as error:
        raise Refused("history_unavailable", str(error), status=503) from error
    if not found:
        return None
    record, event = found
    detail = "" if event["code"] else record.reply.get("text", "")
    words = REASONS[event["reason"]].words
    return {**refused_order(record.at_us, event), "text": words, "detail": detail, "code": event["code"]}


def _breach(question: Question, story: Story, refusal: Refusal | None) -> Breach | None:
    """The one that is asked about, or that stood behind the refusal."""
    breaches = [each for each in reversed(story["breaches"]) if _is_about(question, each)]
    if not question.at:
        return next(
            (each for each in breaches if not (question.today and (each["lifted_at"] or not each["check"]))), None
        )
    at, blocked = format_time(question.at), refusal and _is_for_a_block(question, refusal)
    return next((each for each in breaches if each["at"] == at or (blocked and each["at"] < at)), None)


def _breakdown(question: Question, story: Story, breach: Breach | None, now: Breakdown | None) -> Breakdown | None:
    at = parse_time(breach["at"]) if breach else question.at
    if not at and not question.today:
        peaks = [each["peak_at"] for each in story["counters"] if _is_about(question, each) and each["peak_at"]]
        at = parse_time(peaks[0]) if peaks else 0
    if not at:
        return now
    if kept := [each for each in story["moments"] if _is_about(question, each) and each["at"] == format_time(at)]:
        return kept[-1]
    return now if now and at >= parse_time(now["at"]) else _replayed(question, at, whole=False).get("moment")
