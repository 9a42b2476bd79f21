"""The trading calendar: Hong Kong's published one, with the dates that operations overrule."""

from datetime import date, timedelta
from typing import TypedDict

from django.utils import timezone

from tradeguard.engine.reference.calendar import Calendar
from tradeguard.exchange.changes import Act
from tradeguard.exchange.models import CalendarDay
from tradeguard.limits.models import BusinessDay
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction

FIRST_YEAR, LAST_YEAR = 2015, 2099


def trading_calendar() -> Calendar:
    return Calendar(dict(CalendarDay.objects.values_list("date", "kind")))


def first_open_date() -> date:
    """The earliest date that can still be changed."""
    today = timezone.localdate()
    return min(BusinessDay.objects.current() or today, today)


class Day(TypedDict):
    date: date
    kind: str
    published: str
    name: str
    reason: str
    no_after_hours: str


def year_of_days(year: int) -> list[Day]:
    ours, published = trading_calendar(), Calendar()
    reasons = dict(CalendarDay.objects.filter(date__year=year).values_list("date", "reason"))
    first = date(year, 1, 1)
    days = (first + timedelta(offset) for offset in range((date(year + 1, 1, 1) - first).days))
    return [
        {
            "date": day,
            "kind": ours.kind(day),
            "published": published.kind(day),
            "name": published.name(day),
            "reason": reasons.get(day, ""),
            "no_after_hours": ours.why_no_after_hours(day),
        }
        for day in days
    ]


def set_day(day: date, kind: str, act: Act) -> None:
    """Giving a date its published kind ends the overruling."""
    if day < first_open_date() or day.year > LAST_YEAR:
        raise Refused("invalid", f"Only dates from {first_open_date()} to the end of {LAST_YEAR} can be changed.")
    with settings_transaction():
        old = trading_calendar().kind(day)
        CalendarDay.objects.filter(date=day).delete()
        if kind != Calendar().kind(day):
            CalendarDay.objects.create(date=day, kind=kind, reason=act.reason)
        if kind != old:
            audit.record(act.entry("Update", f"Calendar {day}", old=old, new=kind))
