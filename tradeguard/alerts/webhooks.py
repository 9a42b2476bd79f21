"""Webhooks, and the hosts that operations allow them to name."""

import base64
import re
from urllib.parse import urlsplit

from django.db import transaction
from django.db.models import QuerySet
from django.utils.crypto import salted_hmac

from tradeguard.alerts.models import Webhook, WebhookHost
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login

MOST_WEBHOOKS = 5
MOST_HOSTS = 500
PORTS = {"http": 80, "https": 443}

# Narrower than a URL may be, so that no two parsers can disagree about its host.
_ADDRESS = re.compile(r"https?://([a-z0-9-]{1,63}(\.[a-z0-9-]{1,63})*|\[[0-9a-f:]+\])(:\d+)?([/?][!-~]*)?", re.I | re.A)


def origin_of(url: str) -> str:
    """The scheme, host and port of an address, spelled one way."""
    if not _ADDRESS.fullmatch(url):
        raise Refused("invalid", "Give an address such as https://host/path, without spaces, a user or a password.")
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError as error:
        raise Refused("invalid", f"This is not an address: {error}.") from None
    host = f"[{parts.hostname}]" if ":" in str(parts.hostname) else parts.hostname
    return f"{parts.scheme}://{host}" + ("" if port in (None, PORTS[parts.scheme]) else f":{port}")


def signing_key(webhook: Webhook) -> bytes:
    """Derived, so that a copy of the database is not enough to forge an alert."""
    return salted_hmac("tradeguard.webhook", webhook.salt.bytes, algorithm="sha256").digest()


def secret_of(webhook: Webhook) -> str:
    return "whsec_" + base64.b64encode(signing_key(webhook)).decode()


def visible_to(login: Login) -> QuerySet[Webhook]:
    """Operations answer for what leaves the exchange, so they see and can remove every firm's."""
    webhooks = Webhook.objects.order_by("clearer", "id")
    return webhooks.filter(clearer=login.firm) if login.scope() else webhooks


@transaction.atomic
def add_webhook(login: Login, url: str) -> Webhook:
    origin, clearer = origin_of(url), login.firm
    if not WebhookHost.objects.filter(origin=origin).exists():
        raise Refused("host_not_allowed", f"Exchange operations have not allowed webhooks to {origin}.")
    own = Webhook.objects.filter(clearer=clearer)
    if own.filter(url=url).exists():
        raise Refused("duplicate", "You have a webhook with this address already.", status=409)
    if own.count() >= MOST_WEBHOOKS:
        raise Refused("too_many", f"You may have {MOST_WEBHOOKS} webhooks. Remove one first.", status=409)
    _audit(login, "Webhook", None, origin, clearer)  # not its path, which is often a secret of the receiver's
    return Webhook.objects.create(clearer=clearer, url=url)


@transaction.atomic
def remove_webhook(login: Login, webhook: Webhook) -> None:
    _audit(login, "Webhook", origin_of(webhook.url), None, webhook.clearer)
    for locked in Webhook.objects.select_for_update().filter(id=webhook.id):
        locked.delete()


@transaction.atomic
def allow_host(login: Login, address: str) -> WebhookHost:
    origin = origin_of(address if "://" in address else f"https://{address}")
    if WebhookHost.objects.count() >= MOST_HOSTS:
        raise Refused("too_many", f"At most {MOST_HOSTS} hosts can be allowed. Remove one first.", status=409)
    host, new = WebhookHost.objects.get_or_create(origin=origin)
    if new:
        _audit(login, "Webhook Host", None, origin)
    return host


@transaction.atomic
def forbid_host(login: Login, host: WebhookHost) -> None:
    _audit(login, "Webhook Host", host.origin, None)
    host.delete()


def _audit(login: Login, item: str, old: str | None, new: str | None, clearer: str = "") -> None:
    action = "Insert" if new else "Remove"
    entry = audit.Entry(
        user=login.username, item=item, action=action, effective="IntraDay", clearer=clearer, old=old, new=new
    )
    audit.record(entry)
