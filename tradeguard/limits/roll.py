"""The day roll. It is keyed on the business date, so running it twice changes nothing."""

import logging
from datetime import date, datetime, timedelta
from typing import TypedDict

from django.utils import timezone

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.control import Message
from tradeguard.limits import holds, hooks, roll_batch, schedule
from tradeguard.limits.drafts import counted
from tradeguard.limits.loading import load_seen_by
from tradeguard.limits.models import SCHEDULER, BusinessDay, Change, OverdueRoll, State, TemporaryRaise
from tradeguard.limits.signals import News, announce
from tradeguard.web import clock, outbox
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive, settings_transaction
from tradeguard.web.models import OutboxRow

log = logging.getLogger(__name__)

MAX_ATTEMPTS = 200
SECONDS_FOR_ENGINE = 60
FAR_AHEAD = timedelta(days=14)  # more than any run of holidays


class Status(TypedDict):
    next_date: date
    date: date | None
    due_at: datetime | None
    overdue: bool
    trading_hours: bool
    skips: int


def status() -> Status:
    now, due = clock.best_guess(), schedule.due_at()
    upcoming = schedule.next_date(now)
    return {
        "date": BusinessDay.objects.current(),
        "next_date": upcoming,
        "due_at": due,
        "overdue": due is not None and now > due + schedule.GRACE,
        "trading_hours": schedule.in_trading_hours(now),
        "skips": len(schedule.skipped(upcoming)),
    }


def outlook() -> dict[str, object]:
    """What a roll would do if it ran now, and what the latest did."""
    state, today = status(), load_seen_by(None)
    staged = today.staged()
    selection = roll_batch.select(today, staged, None)
    nothing = {"applied": 0, "held": 0, "dropped": 0}
    days = BusinessDay.objects.order_by("-date")[:30]
    return {
        **state,
        "applied": len(selection.going),
        "held": len(selection.held),
        "dropped": len(staged) - len(selection.going) - len(selection.held),
        "expiring": TemporaryRaise.objects.filter(expires_at=None).count(),
        "exchange": [part.label for each in hooks.contributors().values() for part in each.parts(state["next_date"])],
        "days": [
            {"date": day.date, "rolled_at": day.rolled_at, "rolled_by": day.rolled_by, **nothing, **day.report}
            for day in days
        ],
    }


def health() -> tuple[bool, str]:
    state = status()
    if state["skips"]:
        return False, f"The roll to {state['next_date']} would skip business days, so it waits for operations."
    if state["overdue"]:
        return False, f"The roll to {state['next_date']} is overdue."
    if state["due_at"] and state["due_at"] > clock.best_guess() + FAR_AHEAD:
        return False, f"The business date, {state['date']}, is far ahead of the clock, so the day won't roll by itself."
    return True, f"The business date is {state['date']}." if state["date"] else "No business day has been opened yet."


def roll_if_due() -> None:
    """A roll can't be undone, so one that a wrong clock may have brought about is left to operations."""
    if (due := schedule.due_at()) is None:
        return
    try:
        time = clock.read()
        day = schedule.calendar_date(time.now)
        if due <= time.surely and not schedule.skipped(day):
            roll_to(day, SCHEDULER)
    except (EngineUnavailable, Refused) as error:
        log.warning("The day roll waits, and will be tried again: %s", error)


def alert_if_overdue() -> None:
    state = status()
    if not (state["overdue"] or state["skips"]) or OverdueRoll.objects.filter(date=state["next_date"]).exists():
        return
    with settings_transaction():
        if OverdueRoll.objects.get_or_create(date=state["next_date"])[1]:
            due = f"{timezone.localtime(state['due_at']):%H:%M on %-d %B}"
            text = (
                f"It was due at {due}. Until it runs, yesterday's counters stand and staged changes wait. "
                "Check the engine, the Celery worker and beat, or roll by hand."
            )
            subject = f"The day roll to {state['next_date']} is overdue"
            if state["skips"]:
                subject = f"The day roll to {state['next_date']} waits for operations"
                text = (
                    f"It would skip {counted(state['skips'], 'business day')} after {state['date']}. If today's date "
                    "is right, confirm it on the Day roll page. If it is not, put the engine's clock right."
                )
            announce(News(kind="roll_overdue", subject=subject, text=text, url="/day-roll/"))


def roll_by_hand(actor: str, day: date | None, confirmed: bool) -> bool:
    """With a date, as the page sends, a second click does nothing and trading hours need a confirmation."""
    now, current = clock.best_guess(), BusinessDay.objects.current()
    if day and current and day <= current:
        return False
    upcoming = schedule.next_date(now)
    if day and day != upcoming:
        if day <= (BusinessDay.objects.current() or date.min):  # the other click has just got there
            return False
        raise Refused("wrong_date", f"The next business date is {upcoming}, not {day}.", status=409)
    if day and current and not confirmed and schedule.in_trading_hours(now):
        text = "These are trading hours. A roll cancels every day order and sets every firm's traded counters to zero."
        raise Refused("trading_hours", text, status=409)
    return roll_to(upcoming, actor)


def roll_to(day: date, actor: str) -> bool:
    """Put the day in force, leaving out whatever the engine refuses. False if it was in force already."""
    left_out: list[list[str]] = []
    dropped = 0
    with exclusive("day-roll"):
        for _ in range(MAX_ATTEMPTS):
            # What is on its way goes first: an earlier try at this roll, or a cut that should hold a raise back.
            if earlier := OutboxRow.objects.filter(state=OutboxRow.State.PENDING).order_by("id").last():
                _await(earlier, "The engine is not answering, so the day has not rolled.")
            if (BusinessDay.objects.current() or date.min) >= day:
                return False
            views = holds.group_views()
            with settings_transaction():
                if Change.objects.filter(state=State.SENDING).exists():
                    continue
                row = roll_batch.enqueue(day, actor, views, left_out, dropped)
            reply = _await(row, "The roll is saved, and takes effect when the engine answers.")
            if reply["ok"]:
                return True
            culprit = roll_batch.blamed(row)
            if "app" in culprit:
                left_out.append([culprit["app"], culprit["label"]])
            elif "change_set" not in culprit and reply["reason"] != "protected":
                raise Refused("engine_refused", f"The engine refused the roll: {reply['text']}", status=409)
            dropped = row.context["dropped"] + Change.objects.filter(row=row.id, state=State.DROPPED).count()
    raise Refused("busy", "The roll kept being overtaken or refused. Try again.", status=503)


def _await(row: OutboxRow, otherwise: str) -> Message:
    reply = outbox.wait_for(row, SECONDS_FOR_ENGINE).reply
    if reply is None:
        raise Refused("pending", otherwise, status=503)
    return reply
