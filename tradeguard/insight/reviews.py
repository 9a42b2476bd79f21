"""The yearly review: keeping packs, signing them off, and when the next is due."""

from datetime import date, timedelta
from hashlib import sha256 as hash_of

from django.db import transaction
from django.db.models import Max, Min, QuerySet
from django.utils import timezone

from tradeguard.insight import review_pack
from tradeguard.insight.models import ReviewPack
from tradeguard.limits.hooks import Finding, Section
from tradeguard.limits.models import BusinessDay
from tradeguard.ptlg.models import Clearer
from tradeguard.reports.models import Category
from tradeguard.reports.projector import catch_up
from tradeguard.reports.selectors import business_date, date_range
from tradeguard.web import audit
from tradeguard.web.api import found
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

YEAR = timedelta(days=365)
NOTICE = timedelta(days=30)
UNSIGNED_KEPT = 10
SHOWN = 200
PATIENCE = 30


def _packs(login: Login) -> QuerySet[ReviewPack]:
    """A pack shows all of a clearer, so only those who see all of it get one."""
    clearers = Clearer.objects.restrict(login).values_list("name", flat=True)
    return ReviewPack.objects.filter(clearer__in=[name for name in clearers if login.sees(name, "")]).order_by("-id")


def _unreviewed_from(login: Login) -> date | None:
    """The last day of any signed pack, which may not have been over then; or else the first business day."""
    last: date | None = (
        _packs(login).filter(clearer=login.firm).exclude(signed_at=None).aggregate(day=Max("until"))["day"]
    )
    return last or BusinessDay.objects.aggregate(day=Min("date"))["day"]


def listing(login: Login) -> dict[str, object]:
    today, start = business_date(), _unreviewed_from(login) if login.may(Permission.SET_CLEARER) else None
    packs = _packs(login).defer("content")[:SHOWN]
    return {"packs": packs, "due": start and start + YEAR, "since": min(start or today, today), "today": today}


def morning(login: Login) -> Section | None:
    start = _unreviewed_from(login) if login.may(Permission.SET_CLEARER) else None
    if start is None or (today := business_date()) < (due := start + YEAR) - NOTICE:
        return None
    text = f"It {'was' if today > due else 'is'} due on {due:%-d %b %Y}, for the days since {start:%-d %b %Y}."
    findings = [Finding(login.firm, text, "/review/")]
    return Section(
        title="The yearly review", all_clear="", findings=findings, severity="warning" if today >= due else "notice"
    )


def make(login: Login, since: date, until: date | None, headroom: int) -> ReviewPack:
    if not catch_up(PATIENCE):
        raise Refused("behind", "The audit trail is still catching up. Ask again in a moment.", status=503)
    since, until = date_range(since, until)
    if until > business_date():
        raise Refused("invalid", f"A review can't go past the current business day, {business_date()}.")
    content = review_pack.build(login, since, until, headroom, _unreviewed_from(login))
    with transaction.atomic():
        terms = {"clearer": login.firm, "since": since, "until": until, "made_by": login.username}
        pack = ReviewPack.objects.create(**terms, content=content, sha256=hash_of(content).hexdigest())
        unsigned = ReviewPack.objects.filter(clearer=login.firm, signed_at=None)
        unsigned.filter(id__in=list(unsigned.order_by("-id").values_list("id", flat=True)[UNSIGNED_KEPT:])).delete()
    return pack


def intact(login: Login, number: int) -> ReviewPack:
    pack = found(_packs(login), id=number)
    if hash_of(pack.content).hexdigest() != pack.sha256:
        raise Refused("damaged", "The stored pack no longer has the hash that it was made with.", status=409)
    return pack


def sign(login: Login, number: int, sha256: str, comment: str) -> ReviewPack:
    with settings_transaction():
        pack = intact(login, number)
        if pack.signed_at:
            raise Refused("signed", f"{pack.signed_by} has signed this pack off already.", status=409)
        if sha256.lower() != pack.sha256:
            raise Refused("conflict", "That is not the hash of this pack.", status=409)
        pack.signed_by, pack.signed_at, pack.comment = login.username, timezone.now(), comment
        pack.save(update_fields=["signed_by", "signed_at", "comment"])
        signed = {"item": "Review Signed Off", "old": f"{pack.since} to {pack.until}", "new": pack.sha256}
        who = {"user": login.username, "clearer": pack.clearer, "reason": comment}
        audit.record(audit.Entry(category=Category.SUPERVISORY_ACTION.value, **who, **signed))
    return pack
