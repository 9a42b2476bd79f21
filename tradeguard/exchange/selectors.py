"""What operations' pages read."""

from calendar import month_abbr
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Sum
from django.utils import timezone

from tradeguard.exchange.logins import seen_by, without_a_firm
from tradeguard.exchange.models import Departure, DropCopySecret, Series
from tradeguard.ptlg.models import Clearer, Participant, TradingId
from tradeguard.reports.models import AuditRecord
from tradeguard.web.models import Login
from tradeguard.web.roles import Role
from tradeguard.web.search import words_in

UNRATED = ~Q(kind="combo") & (Q(long_umr=None) | Q(short_umr=None))

ID_COLUMNS = ("name", "title", "participant__name", "participant__title", "group__name", "group__title")

# The words that the pages show for what no column holds as text.
PARTICIPANT_WORDS = {"Deleted at the roll": Q(leaving=True)}
ID_WORDS = {
    **PARTICIPANT_WORDS,
    "Suspended": Q(leaving=False, suspended=True),
    "Active": Q(leaving=False, suspended=False, has_secret=True),
    "No secret": Q(leaving=False, suspended=False, has_secret=False),
    "Unassigned": Q(group=None),
}
LOGIN_WORDS = {
    **{str(role.label): Q(role=role) for role in Role},
    "Revoked": Q(is_active=False),
    "Firm deleted": Q(firm_deleted=True),
    "Locked out": Q(is_active=True, locked=True),
    "Active": Q(is_active=True, locked=False),
    "Never": Q(last_login=None),
}
SERIES_WORDS = {
    **{month_abbr[month]: Q(expiry__month=month) for month in range(1, 13)},
    "Suspended": Q(suspended=True),
    "No rate": Q(suspended=False) & UNRATED,
    "Trading": Q(suspended=False) & ~UNRATED,
}


def clearers(q: str = "") -> QuerySet[Any]:
    return (
        Clearer.objects.filter(words_in(q, ["name", "title"]))
        .annotate(
            participant_count=Count("participants"),
            has_secret=Exists(DropCopySecret.objects.filter(clearer=OuterRef("pk"))),
        )
        .order_by("name")
    )


def participants(q: str = "") -> QuerySet[Any]:
    return (
        Participant.objects.select_related("clearer")
        .annotate(group_count=Count("groups", distinct=True), id_count=Count("trading_ids", distinct=True))
        .annotate(leaving=Exists(Departure.objects.filter(participant=OuterRef("pk"))))
        .filter(words_in(q, ("name", "title", "clearer__name", "clearer__title"), PARTICIPANT_WORDS))
        .order_by("clearer__name", "name")
    )


def trading_ids(q: str = "", participant: str = "") -> QuerySet[Any]:
    return (
        TradingId.objects.filter(Q(participant__name=participant) if participant else Q())
        .annotate(
            firm=F("participant__name"),
            ptlg=F("group__name"),
            has_secret=~Q(secret_hash=""),
            leaving=Exists(Departure.objects.filter(trading_id=OuterRef("pk"))),
        )
        .filter(words_in(q, ID_COLUMNS, ID_WORDS))
        .order_by("name")
    )


def logins(viewer: Login, q: str = "") -> QuerySet[Any]:
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    by_address = recent.filter(username=OuterRef("username")).values("ip_address")
    locked = by_address.annotate(failures=Sum("failures_since_start")).filter(failures__gte=settings.AXES_FAILURE_LIMIT)
    found = seen_by(viewer).annotate(locked=Exists(locked), firm_deleted=Q(former__isnull=False) | without_a_firm())
    found = found.filter(words_in(q, ("username", "firm", "email"), LOGIN_WORDS))
    return found.prefetch_related("tokens").order_by("-is_active", "firm", "username")


def accesses(viewer: Login, q: str = "") -> QuerySet[AuditRecord]:
    records = AuditRecord.objects.filter(category="Access", clearer="").filter(words_in(q, ("user", "item", "new")))
    theirs = records.filter(user__in=seen_by(viewer).values("username")) if viewer.scope() else records
    return theirs.order_by("-seq")


def series(q: str = "", state: str = "") -> QuerySet[Series]:
    states = {"": Q(), "unrated": UNRATED, "suspended": Q(suspended=True)}
    columns = ("name", "kind", "instrument_type", "instrument_class", "underlying", "expiry", "long_umr", "short_umr")
    named = words_in(q, columns, SERIES_WORDS)
    return Series.objects.filter(named, states[state]).order_by("id")
