"""Publishing an alert: its entry in the feed, and the mail and webhook deliveries that wait to be sent."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import timedelta

from django.conf import settings
from django.db import transaction

from tradeguard.alerts.models import Alert, Delivery, Level, Mail, Webhook
from tradeguard.alerts.wording import Letter, printable
from tradeguard.web import audit, clock
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, roles_with

SYSTEM = "TradeGuard"
KEPT_FOR = timedelta(days=90)


@dataclass
class Draft:
    alert: Alert
    letter: Letter | None = None
    addresses: Sequence[str] = field(default_factory=list)


def publish(drafts: Sequence[Draft]) -> None:
    """Call it inside a transaction."""
    if drafts:
        Alert.objects.bulk_create([draft.alert for draft in drafts], batch_size=500)
        _send_out(drafts)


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
        _send_out([Draft(alert, _news_letter(alert), _addresses(username=author) if author else [])])
        if level != Level.INFO:
            audit.record(audit.Entry(user=SYSTEM, category=level.title(), item=title, new=text, **firm))


def prune() -> None:
    """Clear old alerts, with their mail and deliveries. The audit trail keeps what they said."""
    old = Alert.objects.filter(at__lt=clock.best_guess() - KEPT_FOR)
    while ids := list(old.values_list("id", flat=True)[:500]):
        Alert.objects.filter(id__in=ids).delete()


def _news_letter(alert: Alert) -> Letter:
    link = f"\n{settings.PUBLIC_URL}{alert.url}\n" if settings.PUBLIC_URL and alert.url else ""
    return Letter(f"TradeGuard: {alert.title}", f"{alert.text}\n{link}")


def _addresses(**which: str | list[str]) -> list[str]:
    return list(Login.objects.filter(is_active=True, **which).exclude(email="").values_list("email", flat=True))


def _send_out(drafts: Sequence[Draft]) -> None:
    for draft in drafts:
        alert = draft.alert
        # Operations may not be at a screen. Mail about mail would only fail in its turn.
        if not alert.clearer and alert.level in (Level.WARNING, Level.BREACH) and alert.kind != "mail":
            draft.letter = _news_letter(alert)
            draft.addresses = sorted({*draft.addresses, *_addresses(role__in=roles_with(Permission.RUN_EXCHANGE))})
    state = Mail.State.WAITING if settings.EMAIL_HOST else Mail.State.KEPT
    mail = [
        Mail(alert=draft.alert, address=address, subject=draft.letter.subject, body=draft.letter.body, state=state)
        for draft in drafts
        if draft.letter
        for address in draft.addresses
    ]
    Mail.objects.bulk_create(mail, batch_size=500)
    Delivery.objects.bulk_create(_deliveries([draft.alert for draft in drafts]), batch_size=500)


def _deliveries(alerts: list[Alert]) -> Iterable[Delivery]:
    # Locked, so that deleting a webhook meanwhile waits and doesn't fail this transaction.
    for webhook in Webhook.objects.select_for_update(no_key=True).order_by("id"):
        for alert in alerts:
            if alert.everyone or alert.clearer == webhook.clearer:
                yield Delivery(webhook=webhook, alert=alert)
