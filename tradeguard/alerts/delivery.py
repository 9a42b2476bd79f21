"""Posts alerts to webhooks, signed as the Standard Webhooks specification says."""

import base64
import hmac
import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import urlsplit, urlunsplit

from django.utils import timezone

from tradeguard.alerts.deadline import hang_up_after
from tradeguard.alerts.models import OF_ACCOUNT_LEVEL, Alert, Delivery, Level, Webhook, WebhookHost
from tradeguard.alerts.serializers import AlertSerializer
from tradeguard.alerts.services import announce
from tradeguard.alerts.webhooks import PORTS, origin_of, signing_key
from tradeguard.web.locks import exclusive, spare_connection

TIMEOUT = 5.0
PER_WEBHOOK = 50
SENDERS = 8
ATTEMPTS_BEFORE_ALERT = 5


def send_due() -> None:
    due = Delivery.objects.filter(Delivery.is_due())
    if not due.exists():
        return
    with exclusive("webhooks", wait=False) as held, ThreadPoolExecutor(SENDERS) as pool:
        if not held:
            return
        allowed = set(WebhookHost.objects.values_list("origin", flat=True))
        # A gap can trip thousands of accounts, and the news of a Kill Switch must not wait behind them.
        in_turn = due.select_related("alert", "webhook").alias(last=OF_ACCOUNT_LEVEL).order_by("last", "id")
        queues = [
            list(in_turn.filter(webhook=webhook)[:PER_WEBHOOK])
            for webhook in Webhook.objects.filter(id__in=due.values("webhook"))
        ]
        # Side by side, so that one firm's dead receiver doesn't hold up another's alerts.
        for queue, errors in zip(queues, pool.map(lambda queue: _post_all(queue, allowed), queues), strict=True):
            for delivery, error in zip(queue, errors, strict=False):
                _record_attempt(delivery, error)


def send_test(webhook: Webhook) -> str:
    """Post a test alert now. Gives what went wrong, if anything."""
    alert = Alert(id=0, kind="test", level=Level.INFO, clearer=webhook.clearer, title="A test of this webhook")
    allowed = set(WebhookHost.objects.values_list("origin", flat=True))
    spare_connection()
    return _post_all([Delivery(webhook=webhook, alert=alert)], allowed)[0]


def _record_attempt(delivery: Delivery, error: str) -> None:
    delivery.record_attempt(error)
    if error and delivery.attempts >= ATTEMPTS_BEFORE_ALERT:
        webhook = delivery.webhook
        announce(
            kind="webhook",
            title=f"The webhook to {origin_of(webhook.url)} is failing",
            text=error,
            level=Level.WARNING,
            clearer=webhook.clearer,
            key=f"webhook-failing:{timezone.localdate()}:{webhook.id}",
        )


def _post_all(queue: list[Delivery], allowed: set[str]) -> list[str]:
    """The error of each delivery that it got to, empty for one that arrived. It touches no database."""
    errors: list[str] = []
    deadline = time.monotonic() + TIMEOUT
    for delivery in queue:
        origin = origin_of(delivery.webhook.url)
        if origin not in allowed:
            return [f"Exchange operations no longer allow webhooks to {origin}."] * len(queue)
        try:
            status = _post(delivery)
        except (OSError, HTTPException) as error:
            # By type alone: the error's text may quote whatever the receiver said.
            return errors + [f"The receiver did not answer ({type(error).__name__})."] * (len(queue) - len(errors))
        note = " Redirects are not followed." if 300 <= status < 400 else ""
        errors.append("" if 200 <= status < 300 else f"The receiver answered {status}.{note}")
        if time.monotonic() > deadline:
            break
    return errors


def _post(delivery: Delivery) -> int:
    """With http.client, which follows no redirect and uses no proxy."""
    alert = AlertSerializer(delivery.alert).data
    body = json.dumps({"type": f"alert.{alert['kind']}", "timestamp": alert["at"], "data": alert}).encode()
    name, now = f"msg_{delivery.uid.hex}", str(int(time.time()))
    signature = hmac.digest(signing_key(delivery.webhook), f"{name}.{now}.".encode() + body, "sha256")
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "TradeGuard",
        "webhook-id": name,
        "webhook-timestamp": now,
        "webhook-signature": "v1," + base64.b64encode(signature).decode(),
    }
    url = urlsplit(delivery.webhook.url)
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    port = PORTS[url.scheme] if url.port is None else url.port
    with closing(connect(str(url.hostname), port, timeout=TIMEOUT)) as connection:
        connection.connect()
        with hang_up_after(TIMEOUT, connection.sock):
            connection.request("POST", urlunsplit(("", "", url.path or "/", url.query, "")), body, headers)
            with connection.getresponse() as response:
                return response.status
