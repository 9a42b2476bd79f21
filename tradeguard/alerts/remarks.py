"""What people add to an alert: an acknowledgement, or the reason for a button."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from tradeguard.alerts.models import Alert, Escalation, Remark
from tradeguard.alerts.wording import printable
from tradeguard.ptlg.models import Participant
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, Scope

MOST_REMARKS = 20  # of one desk on one alert
ACKNOWLEDGED, REASON = Remark.Kind.ACKNOWLEDGED, Remark.Kind.REASON


def desk_of(login: Login) -> str:
    """The same for colleagues: a clearer's staff, a participant's, or operations."""
    return f"participant:{login.firm}" if login.grant.scope == Scope.PARTICIPANT else login.firm


def _desk_on(login: Login, *, everyone: bool) -> str:
    """On an alert for everyone, a manager of some participants answers only for those, and not for its clearer."""
    if everyone and login.grant.scope == Scope.SOME:
        return f"{login.firm}:{','.join(login.participants)}"
    return desk_of(login)


def seen_by(login: Login) -> QuerySet[Remark]:
    """Whoever sees an alert sees its remarks, unless it is for everyone: no firm may read another's."""
    remarks, own = Remark.objects.order_by("id"), _desk_on(login, everyone=True)
    return remarks.filter(Q(alert__everyone=False) | Q(desk=own)) if login.scope() else remarks


def is_acknowledged(login: Login) -> Exists:
    """Of an alert. Each desk answers for itself, so that a client can't silence its clearer."""
    own = Q(desk=desk_of(login))
    if login.grant.scope == Scope.SOME:
        own = own & Q(alert__everyone=False) | Q(desk=_desk_on(login, everyone=True))
    return Exists(Remark.objects.filter(own, alert=OuterRef("id"), kind=ACKNOWLEDGED))


@transaction.atomic
def acknowledge(login: Login, ids: list[int], comment: str) -> int:
    """How many it acknowledged, with those that the named ones stand for. Again, it only adds a comment."""
    seen = Alert.objects.restrict(login).annotate(acknowledged=is_acknowledged(login)).order_by("id")
    named = list(seen.filter(id__in=ids))
    if len(named) < len(set(ids)):
        raise Refused("not_found", "There is no such alert.", status=404)
    alerts = list(named) if comment else list(seen.filter(id__in=ids, acknowledged=False))
    alerts += seen.filter(stood_for_by__in=ids, acknowledged=False).exclude(id__in=ids).distinct()
    if comment:
        _require_room(login, named)
    answers_for = [""] if login.may(Permission.RUN_EXCHANGE) else []
    answers_for += [login.firm] if login.may(Permission.LIFT) else []
    answered = Escalation.objects.filter(alert__in=alerts, destination__clearer__in=answers_for)
    if login.grant.scope == Scope.SOME:
        answered = answered.filter(Q(alert__everyone=False) | Q(destination__participant__in=login.participants))
    answered.delete()
    _add(login, alerts, ACKNOWLEDGED, comment, "Acknowledged:")
    # An escalation or a list asks for nothing more once all that it stands for is answered.
    unanswered = seen.filter(stood_for_by=OuterRef("id"), acknowledged=False)
    covering = seen.filter(stands_for__in=alerts, acknowledged=False).exclude(Exists(unanswered))
    _add(login, covering.distinct(), ACKNOWLEDGED, "", "Acknowledged:")
    return len(alerts)


@transaction.atomic
def give_reason(login: Login, press: str, reason: str) -> None:
    """The trail is never rewritten, so a reason is a record of its own, and so is a second one."""
    alerts = list(Alert.objects.restrict(login).filter(press=press).order_by("id"))
    if not alerts:
        raise Refused("not_found", "No press of yours with this id has changed anything.", status=404)
    _require_room(login, alerts)
    _add(login, alerts, REASON, reason, "Reason for")


def _require_room(login: Login, alerts: list[Alert]) -> None:
    own = (alert.remarks.filter(desk=_desk_on(login, everyone=alert.everyone)) for alert in alerts)
    if any(remarks.count() >= MOST_REMARKS for remarks in own):
        raise Refused("too_many", f"An alert takes at most {MOST_REMARKS} remarks from one firm.", status=409)


def _add(login: Login, alerts: Iterable[Alert], kind: str, text: str, words: str) -> None:
    text, remarks, entries = printable(text), [], []
    for alert in alerts:
        desk = _desk_on(login, everyone=alert.everyone)
        remarks.append(Remark(alert=alert, kind=kind, desk=desk, by=login.username, text=text))
        item = f"{words} {alert.title} ({alert.level}, {timezone.localtime(alert.at):%-d %b %H:%M:%S})"
        firm = _own_firm(login) if alert.everyone else {name: getattr(alert, name) for name in Alert.WHOSE}
        entries.append(audit.Entry(user=login.username, category="Supervisory Action", item=item, new=text, **firm))
    Remark.objects.bulk_create(remarks, batch_size=500)
    audit.record(*entries)


def _own_firm(login: Login) -> dict[str, str]:
    if login.grant.scope != Scope.PARTICIPANT:
        return {"clearer": login.firm}
    clearer = Participant.objects.filter(name=login.firm).values_list("clearer__name", flat=True).first()
    return {"clearer": clearer or "", "participant": login.firm}
