"""Posts alerts to webhooks, chats and pagers. A webhook's is signed as the Standard Webhooks specification says."""

import base64
import hmac
import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import urlsplit, urlunsplit

from cryptography.fernet import InvalidToken
from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from tradeguard.alerts import chat, mail, wording
from tradeguard.alerts.deadline import hang_up_after
from tradeguard.alerts.destinations import PORTS, Kind, label, origin_of, signing_key, unseal
from tradeguard.alerts.models import ESCALATION, OF_ACCOUNT_LEVEL, Alert, Delivery, Destination, Level, WebhookHost
from tradeguard.alerts.serializers import AlertSerializer
from tradeguard.alerts.services import announce
from tradeguard.web.locks import exclusive, spare_connection

TIMEOUT = 5.0
PER_DESTINATION = 50
SENDERS = 8
ATTEMPTS_BEFORE_ALERT = 5
MESSAGES_A_MINUTE = 10  # about accounts, for each chat or pager and level
MOST_IN_A_LIST = 5000
LONGEST_ANSWER = 65_536

Batch = list[Delivery]  # those that go in one post


class _NoAnswer(Exception):
    """Not an OSError, which a plugin would swallow."""


def send_due() -> None:
    due = Delivery.objects.filter(Delivery.is_due())
    if not due.exists():
        return
    with exclusive("webhooks", wait=False) as held, ThreadPoolExecutor(SENDERS) as pool:
        if not held:
            return
        allowed = allowed_hosts()
        queues = [_queue(each, due) for each in Destination.objects.filter(id__in=due.values("destination"))]
        # Side by side, so that one firm's dead receiver doesn't hold up another's alerts.
        for queue, errors in zip(queues, pool.map(lambda queue: _post_all(queue, allowed), queues), strict=True):
            for batch, error in zip(queue, errors, strict=False):
                _record_attempt(batch, error)


def send_test(destination: Destination) -> str:
    """Send a test alert now. Gives what went wrong, if anything."""
    title = f"A test of this {'webhook' if destination.kind == Kind.WEBHOOK else 'destination'}"
    alert = Alert(id=0, kind="test", level=Level.INFO, clearer=destination.clearer, title=title)
    allowed = allowed_hosts()
    spare_connection()
    if destination.kind == Kind.MAIL:
        return obstacle(destination, allowed) or mail.send_test(destination.address, alert)
    return _post_all([[Delivery(destination=destination, alert=alert)]], allowed)[0]


def obstacle(destination: Destination, allowed: set[str]) -> str:
    """Why nothing can reach it, if that is known without trying."""
    if destination.kind == Kind.MAIL:
        return "" if settings.EMAIL_HOST else "This installation has no mail server (SMTP_HOST)."
    origin = origin_of(destination.address)
    return "" if origin in allowed else f"Exchange operations no longer allow alerts to {origin}."


def allowed_hosts() -> set[str]:
    return set(WebhookHost.objects.values_list("origin", flat=True))


def _queue(destination: Destination, due: QuerySet[Delivery]) -> list[Batch]:
    """A gap can trip thousands of accounts. A Kill Switch must not wait behind them, nor a person hear of each."""
    own = due.filter(destination=destination).select_related("alert", "destination").order_by("id")
    if destination.kind == Kind.WEBHOOK:
        return [[each] for each in own.alias(last=OF_ACCOUNT_LEVEL).order_by("last", "id")[:PER_DESTINATION]]
    queue = [[each] for each in own.exclude(OF_ACCOUNT_LEVEL)[:PER_DESTINATION]]
    now = timezone.now()
    lately = destination.deliveries.filter(state=Delivery.State.SENT, due__range=(now - timedelta(minutes=1), now))
    for level in (Level.BREACH, Level.WARNING, Level.NOTICE):
        of_level = OF_ACCOUNT_LEVEL & Q(alert__level=level)
        room = MESSAGES_A_MINUTE - lately.filter(of_level).count()
        waiting = list(own.filter(of_level)[:MOST_IN_A_LIST]) if room > 0 else []
        queue += [waiting] if len(waiting) > room > 0 else [[each] for each in waiting]
    return queue


def _record_attempt(batch: Batch, error: str) -> None:
    with transaction.atomic():
        for delivery in batch:
            delivery.record_attempt(error)
    if error and batch[0].attempts >= ATTEMPTS_BEFORE_ALERT:
        destination = batch[0].destination
        noun = "webhook" if destination.kind == Kind.WEBHOOK else "delivery"
        announce(
            kind="webhook",
            title=f"The {noun} to {label(destination)} is failing",
            text=error,
            level=Level.WARNING,
            clearer=destination.clearer,
            key=f"webhook-failing:{timezone.localdate()}:{destination.id}",
        )


def _post_all(queue: list[Batch], allowed: set[str]) -> list[str]:
    """The error of each batch that it got to, empty for one that arrived. It touches no database."""
    errors: list[str] = []
    deadline = time.monotonic() + TIMEOUT
    for batch in queue:
        destination = batch[0].destination
        if why := obstacle(destination, allowed):
            return [why] * len(queue)
        try:
            errors.append(_post_signed(batch[0]) if destination.kind == Kind.WEBHOOK else _post_message(batch))
        except _NoAnswer as error:
            return errors + [f"The receiver did not answer ({error})."] * (len(queue) - len(errors))
        except InvalidToken:
            return ["The installation's key has changed. Add this destination again."] * len(queue)
        except Exception as error:  # or no destination's attempt is recorded, and all are sent again without end
            errors.append(f"The message could not be sent ({type(error).__name__}).")
        if time.monotonic() > deadline:
            break
    return errors


def _post_signed(delivery: Delivery) -> str:
    alert = AlertSerializer(delivery.alert).data
    body = json.dumps({"type": f"alert.{alert['kind']}", "timestamp": alert["at"], "data": alert}).encode()
    name, now = f"msg_{delivery.uid.hex}", str(int(time.time()))
    signature = hmac.digest(signing_key(delivery.destination), f"{name}.{now}.".encode() + body, "sha256")
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "TradeGuard",
        "webhook-id": name,
        "webhook-timestamp": now,
        "webhook-signature": "v1," + base64.b64encode(signature).decode(),
    }
    url = urlsplit(delivery.destination.address)
    path = urlunsplit(("", "", url.path or "/", url.query, ""))
    status = _post(delivery.destination, path, body, headers, read=0).status_code
    return "" if 200 <= status < 300 else _refusal(status)


def _post_message(batch: Batch) -> str:
    destination, statuses = batch[0].destination, []

    def post(path: str, body: bytes, headers: dict[str, str]) -> chat.Answer:
        answer = _post(destination, path, body, headers, read=LONGEST_ANSWER)
        statuses.append(answer.status_code)
        return answer

    arguments = unseal(destination)
    try:
        taken = chat.send(destination.kind, arguments, _message(batch), post)
    except (AttributeError, TypeError, ValueError, RecursionError):  # a plugin trusts the shape of its answer
        taken = False
    return "" if taken else _refusal(statuses[-1]) if statuses else "Apprise could not write the message."


def _message(batch: Batch) -> chat.Message:
    alerts = [each.alert for each in batch]
    alert = alerts[0]
    if len(alerts) > 1:
        title, link = f"{len(alerts):,} alerts of accounts", wording.absolute(f"/alerts/?level={alert.level}")
        text = "\n".join(wording.listing(alerts))
    else:
        title, link = alert.title, wording.link_to(alert)
        when = f"{timezone.localtime(alert.at):%H:%M:%S %Z}"
        text = ", ".join(filter(None, [wording.concerns(alert), alert.user, when])) + (alert.text and f": {alert.text}")
    title = title if alert.level == Level.INFO else f"{alert.level.upper()}: {title}"
    return chat.Message(batch[0].uid.hex, alert.level, title, text, link, alert.kind == ESCALATION)


def _refusal(status: int) -> str:
    notes = {2: " That is not how this service confirms a message.", 3: " Redirects are not followed."}
    return f"The receiver answered {status}.{notes.get(status // 100, '')}"


def _post(destination: Destination, path: str, body: bytes, headers: dict[str, str], *, read: int) -> chat.Answer:
    """Always to the destination's own host. With http.client, which follows no redirect and uses no proxy."""
    url = urlsplit(destination.address)
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    port = PORTS[url.scheme] if url.port is None else url.port
    try:
        with closing(connect(str(url.hostname), port, timeout=TIMEOUT)) as connection:
            connection.connect()
            with hang_up_after(TIMEOUT, connection.sock):
                connection.request("POST", path, body, headers)
                with connection.getresponse() as response:
                    return chat.Answer(response.status, response.read(read) if read else b"")
    except (OSError, HTTPException) as error:
        raise _NoAnswer(type(error).__name__) from None  # by type alone: its text may quote what the receiver said
