"""Reading the audit trail."""

from datetime import date
from typing import Required, TypedDict

from django.db.models import Max, Min, Q, QuerySet
from django.utils import timezone

from tradeguard.alerts.wording import SIZE_CHECKS
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.limits.models import BusinessDay
from tradeguard.reports.lines import Line
from tradeguard.reports.models import REFUSED_BY, AuditRecord, Cursor
from tradeguard.reports.projector import history
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.search import words_in

_FILTERS = dict.fromkeys(("clearer", "participant", "category"), "exact")
_FILTERS |= dict.fromkeys(("ptlg", "user"), "iexact")
_SEARCHED = (*(name for name in Line._fields if name != "at_us"), "repeats")
# The words that static/reports/records.js adds to a record's own.
_SHOWN = {
    "No limit": Q(old=str(NO_LIMIT)) | Q(new=str(NO_LIMIT)),
    "The exchange": Q(clearer=""),
    "in": ~Q(tradable=""),
    "of": ~Q(level=""),
    "order": ~Q(order_id=""),
    **{words: Q(counter=counter) for counter, words in SIZE_CHECKS.items()},
}


class AuditFilter(TypedDict, total=False):
    limit: Required[int]
    before: int
    clearer: str
    participant: str
    ptlg: str
    account: str
    category: str
    user: str
    q: str


def business_date() -> date:
    """As far as the projector has read."""
    return Cursor.load().date or timezone.localdate()


def date_range(first: date | None, last: date | None) -> tuple[date, date]:
    """By default it ends with the current business day, and is one day long."""
    last = last or business_date()
    if first and first > last:
        raise Refused("invalid", f"The first day, {first}, is after the last, {last}.")
    return first or last, last


def days_around(day: date) -> dict[str, date | None]:
    days = BusinessDay.objects.aggregate(
        previous=Max("date", filter=Q(date__lt=day)), next=Min("date", filter=Q(date__gt=day))
    )
    return {"date": day, "today": business_date(), **days}


def firm_records(login: Login, day: date) -> QuerySet[AuditRecord]:
    return AuditRecord.objects.restrict(login).filter(date=day)


def exchange_records(day: date | None) -> QuerySet[AuditRecord]:
    records = AuditRecord.objects.filter(clearer="")
    return records.filter(date=day) if day else records


def matching(records: QuerySet[AuditRecord], filters: AuditFilter) -> QuerySet[AuditRecord]:
    chosen = {f"{name}__{lookup}": value for name, lookup in _FILTERS.items() if (value := filters.get(name))}
    if account := filters.get("account"):
        records = records.filter(Q(account__iexact=account) | Q(item__iendswith=REFUSED_BY + account, level="BREACH"))
    return records.filter(words_in(filters.get("q", ""), _SEARCHED, _SHOWN), **chosen)


def last_record(day: date | None) -> AuditRecord | None:
    """Of the whole chain, not of one firm: its hash vouches for every record up to it."""
    return (AuditRecord.objects.filter(date=day) if day else AuditRecord.objects.all()).order_by("seq").last()


def unread_batches() -> int:
    return max(history().last_seq() - Cursor.load().batch, 0)
