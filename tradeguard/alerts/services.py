"""Publishing an alert: its entry in the feed, and the mail, deliveries and escalations that wait for their time."""

from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from tradeguard.alerts.addressing import Draft, address, addresses_of
from tradeguard.alerts.models import (
    ESCALATION,
    SUMMARY,
    Alert,
    Delivery,
    Destination,
    Escalation,
    HandoverNote,
    Level,
    Mail,
    Remark,
)
from tradeguard.alerts.wording import news_letter, printable
from tradeguard.web import audit, clock

SYSTEM = "TradeGuard"
KEPT_FOR = timedelta(days=90)


def publish(drafts: list[Draft]) -> None:
    """Call it inside a transaction."""
    if not drafts:
        return
    destinations = locked_destinations()
    drafts = drafts + address(drafts, destinations)
    Alert.objects.bulk_create([draft.alert for draft in drafts if not draft.alert.pk], batch_size=500)
    link = Alert.stands_for.through
    links = [link(from_alert_id=draft.alert.pk, to_alert_id=each.pk) for draft in drafts for each in draft.stands_for]
    link.objects.bulk_create(links, batch_size=500)
    Remark.objects.bulk_create(
        Remark(alert=draft.alert, kind=Remark.Kind.REASON, by=draft.alert.user, text=draft.reason)
        for draft in drafts
        if draft.reason
    )
    Mail.objects.bulk_create(_mail(drafts), batch_size=500)
    Delivery.objects.bulk_create(_deliveries(drafts, destinations), batch_size=500)
    Escalation.objects.bulk_create(_escalations(drafts, destinations), batch_size=500)


def locked_destinations() -> list[Destination]:
    """Locked, so that removing one meanwhile waits and doesn't fail this transaction."""
    return list(Destination.objects.select_for_update(no_key=True).order_by("id"))


def announce(
    *,
    kind: str,
    title: str,
    text: str = "",
    level: str = Level.INFO,
    clearer: str = "",
    participant: str = "",
    ptlg: str = "",
    account: str = "",
    url: str = "",
    author: str = "",
    key: str = "",
) -> None:
    """Alert a firm, or with no clearer operations, to something that is not in the journal.

    It is also mailed to the login `author`, and audited unless it is mere information. A `key` that has been
    announced before does nothing.
    """
    if key and Alert.objects.filter(key=key).exists():
        return
    title, text = printable(title), printable(text)
    firm = {"clearer": clearer, "participant": participant, "ptlg": ptlg, "account": account}
    fields = {"kind": kind, "title": title, "text": text, "level": level, "url": url, **firm}
    with transaction.atomic():
        if key:
            alert, new = Alert.objects.get_or_create(key=key, defaults=fields)
        else:
            alert, new = Alert.objects.create(**fields), True
        if not new:
            return
        publish([Draft(alert, addresses=addresses_of(username=author) if author else [])])
        if level != Level.INFO:
            audit.record(audit.Entry(user=SYSTEM, category=level.title(), item=title, new=text, **firm))


def prune() -> None:
    """Clear old alerts, with all that hangs on them, and old handover notes. The audit trail keeps what alerts said."""
    before = clock.best_guess() - KEPT_FOR
    while ids := list(Alert.objects.filter(at__lt=before).values_list("id", flat=True)[:500]):
        Alert.objects.filter(id__in=ids).delete()
    HandoverNote.objects.filter(at__lt=before).delete()


def _mail(drafts: list[Draft]) -> Iterator[Mail]:
    state = Mail.State.WAITING if settings.EMAIL_HOST else Mail.State.KEPT
    for draft in drafts:
        for each in draft.addresses:
            letter = draft.letter or news_letter(draft.alert)
            yield Mail(alert=draft.alert, address=each, subject=letter.subject, body=letter.body, state=state)


def _deliveries(drafts: list[Draft], destinations: list[Destination]) -> Iterator[Delivery]:
    for destination in destinations:
        for draft in drafts if destination.kind != Destination.Kind.MAIL else ():
            if destination in draft.destinations or destination.takes_at_once(draft.alert):
                yield Delivery(destination=destination, alert=draft.alert)


def _escalations(drafts: list[Draft], destinations: list[Destination]) -> Iterator[Escalation]:
    now = timezone.now()
    breaches = [draft.alert for draft in drafts if draft.alert.level == Level.BREACH]
    for destination in destinations:
        for alert in breaches if destination.wait else ():
            if alert.kind not in (SUMMARY, ESCALATION) and destination.covers(alert):
                due = now + timedelta(minutes=destination.wait)
                yield Escalation(destination=destination, alert=alert, created=now, due=due)
