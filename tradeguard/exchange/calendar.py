"""The trading calendar: Hong Kong's published one, with the dates that operations overrule."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import TypedDict

from django.db.models import Value
from django.db.models.functions import Coalesce, NullIf
from django.utils import timezone

from tradeguard.engine.reference.calendar import HOLIDAY_TRADING, BusinessDays, Calendar
from tradeguard.exchange.changes import Act
from tradeguard.exchange.models import CalendarDay, Series
from tradeguard.limits import digests
from tradeguard.limits.models import BusinessDay
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction

FIRST_YEAR, LAST_YEAR = 2015, 2099


def trading_calendar(underlying: str = "") -> Calendar:
    return calendars([underlying])[underlying]


def calendars(names: Iterable[str]) -> dict[str, Calendar]:
    """By underlying; the empty name is the whole market's. A product's own date wins over the market's."""
    overrides: dict[str, dict[date, str]] = defaultdict(dict)
    for underlying, day, kind in CalendarDay.objects.values_list("underlying", "date", "kind"):
        overrides[underlying][day] = kind
    return {name: Calendar(overrides[""] | overrides[name], name) for name in names}


def underlyings() -> list[str]:
    """Of the listed series. As in the market, a series that names none is on its class."""
    named = Series.objects.exclude(kind="combo").annotate(
        on=Coalesce(NullIf("underlying", Value("")), "instrument_class")
    )
    return sorted(named.values_list("on", flat=True).distinct())


def _of_their_own() -> dict[str, Calendar]:
    """The calendars of the listed products that may differ from the market's."""
    names = {*HOLIDAY_TRADING, *CalendarDay.objects.values_list("underlying", flat=True)}
    return calendars(name for name in underlyings() if name in names)


def business_days() -> Calendar:
    return BusinessDays(trading_calendar().overrides, list(_of_their_own().values()))


def _before_overruling(underlying: str) -> Calendar:
    return Calendar(trading_calendar().overrides, underlying) if underlying else Calendar()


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
    exceptions: dict[str, str]


def year_of_days(year: int, underlying: str) -> list[Day]:
    ours, published = trading_calendar(underlying), _before_overruling(underlying)
    products = {} if underlying else _of_their_own()
    overruled = CalendarDay.objects.filter(date__year=year, underlying__in=("", underlying)).order_by("underlying")
    reasons = dict(overruled.values_list("date", "reason"))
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
            "exceptions": {name: each.kind(day) for name, each in products.items() if each.kind(day) != ours.kind(day)},
        }
        for day in days
    ]


def set_day(day: date, kind: str, underlying: str, act: Act, shown: str | None = None) -> None:
    """Giving a date its published kind ends the overruling."""
    if day < first_open_date() or day.year > LAST_YEAR:
        raise Refused("invalid", f"Only dates from {first_open_date()} to the end of {LAST_YEAR} can be changed.")
    if underlying and underlying not in underlyings():
        raise Refused("unknown_underlying", f"No series has the underlying {underlying}.", status=404)
    with settings_transaction():
        old = trading_calendar(underlying).kind(day)
        if shown and old not in (shown, kind):
            raise digests.overtaken("This date", old if old == CalendarDay.Kind.CLOSED else f"a {old} day")
        CalendarDay.objects.filter(date=day, underlying=underlying).delete()
        if kind != _before_overruling(underlying).kind(day):
            CalendarDay.objects.create(date=day, underlying=underlying, kind=kind, reason=act.reason)
        if kind != old:
            item = f"Calendar {day} of {underlying}" if underlying else f"Calendar {day}"
            audit.record(act.entry("Update", item, old=old, new=kind))
