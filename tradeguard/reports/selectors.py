"""Reading the audit trail."""

from datetime import date
from typing import Required, TypedDict

from django.db.models import Max, Min, Q, QuerySet
from django.utils import timezone

from tradeguard.alerts.models import Delivery, Mail
from tradeguard.limits.models import BusinessDay
from tradeguard.reports.models import AuditRecord, Cursor
from tradeguard.reports.projector import history
from tradeguard.web.models import AuditNote, Login

EXACT = ("clearer", "participant", "ptlg", "category", "user")
SEARCHED = ("ptlg", "user", "item", "old", "new", "counter", "order_id", "series", "code", "reason", "repeats")


class AuditFilter(TypedDict, total=False):
    limit: Required[int]
    before: int
    clearer: str
    participant: str
    ptlg: str
    category: str
    user: str
    q: str


def business_date() -> date:
    """As far as the projector has read."""
    return Cursor.load().date or timezone.localdate()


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
    records = records.filter(**{name: value for name in EXACT if (value := filters.get(name))})
    for word in filters.get("q", "").split():
        records = records.filter(Q(*((f"{name}__icontains", word) for name in SEARCHED), _connector=Q.OR))
    return records


def last_record(day: date | None) -> AuditRecord | None:
    """Of the whole chain, not of one firm: its hash vouches for every record up to it."""
    return (AuditRecord.objects.filter(date=day) if day else AuditRecord.objects.all()).order_by("seq").last()


def backlog() -> dict[str, int]:
    """What is still to be projected or sent."""
    return {
        "batches": max(history().last_seq() - Cursor.load().batch, 0),
        "notes": AuditNote.objects.count(),
        "mail": Mail.objects.filter(state=Mail.State.WAITING).count(),
        "webhooks": Delivery.objects.filter(state=Delivery.State.WAITING).count(),
    }
