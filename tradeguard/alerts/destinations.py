"""Destinations, and the hosts that operations allow them to name."""

import base64
import json
import re
from urllib.parse import urlsplit

from cryptography.fernet import Fernet
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils.crypto import salted_hmac

from tradeguard.alerts import chat
from tradeguard.alerts.models import Destination, Level, WebhookHost
from tradeguard.alerts.wording import printable
from tradeguard.ptlg.models import Participant
from tradeguard.web import audit
from tradeguard.web.api import found
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

Kind = Destination.Kind

MOST_WEBHOOKS = 5
MOST_DESTINATIONS = 100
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


def signing_key(destination: Destination) -> bytes:
    """Derived, so that a copy of the database is not enough to forge an alert."""
    return salted_hmac("tradeguard.webhook", destination.salt.bytes, algorithm="sha256").digest()


def secret_of(webhook: Destination) -> str:
    return "whsec_" + base64.b64encode(signing_key(webhook)).decode()


def unseal(destination: Destination) -> chat.Arguments:
    """Raises InvalidToken under another installation key."""
    arguments: chat.Arguments = json.loads(_cipher(destination).decrypt(destination.sealed))
    return arguments


def _cipher(destination: Destination) -> Fernet:
    key = salted_hmac("tradeguard.destination", destination.salt.bytes, algorithm="sha256").digest()
    return Fernet(base64.urlsafe_b64encode(key))


def label(destination: Destination) -> str:
    """Without a webhook's path, which is often a secret of the receiver's."""
    if destination.kind == Kind.WEBHOOK:
        return origin_of(destination.address)
    return f"{Kind(destination.kind).label} {destination.name or destination.address}"


@transaction.atomic
def add(login: Login, *, address: str, key: str = "", exchange: bool = False, **fields: str | int) -> Destination:
    new = Destination(**fields)
    new.name, new.level = printable(new.name)[:60], Level.BREACH if new.wait else new.level
    new.clearer = _clearer(login, new.participant, exchange)
    _set_address(new, address, key)
    own = Destination.objects.filter(clearer=new.clearer)
    twins = own.filter(kind=new.kind, address=new.address, participant=new.participant, wait=new.wait)
    if twins.filter(name=new.name).exists() if new.sealed else twins.exists():
        remedy = " If it is another, give it a name of its own." if new.sealed else ""
        raise Refused("duplicate", f"You have this destination already.{remedy}", status=409)
    if new.kind == Kind.WEBHOOK and own.filter(kind=Kind.WEBHOOK).count() >= MOST_WEBHOOKS:
        raise Refused("too_many", f"You may have {MOST_WEBHOOKS} webhooks. Remove one first.", status=409)
    if own.count() >= MOST_DESTINATIONS:
        raise Refused("too_many", f"You may have {MOST_DESTINATIONS} destinations. Remove one first.", status=409)
    _audit(login, _item(new), None, _described(new), new.clearer)
    new.save()
    return new


@transaction.atomic
def remove(login: Login, destination: Destination) -> None:
    _audit(login, _item(destination), _described(destination), None, destination.clearer)
    for locked in Destination.objects.select_for_update().filter(id=destination.id):
        locked.delete()


def _clearer(login: Login, participant: str, exchange: bool) -> str:
    """Operations see and can remove every firm's destinations, but add none for a firm."""
    if participant and (exchange or not login.firm):
        raise Refused("invalid", "The exchange's own alerts concern no participant.")
    if participant:
        found(Participant.objects.restrict(login), name=participant, clearer__name=login.firm)
    elif not (login.may(Permission.RUN_EXCHANGE) if exchange else login.sees(login.firm, "")):
        raise Refused("permission_denied", "You may add destinations only for alerts that you see.", status=403)
    return "" if exchange else login.firm


def _set_address(new: Destination, address: str, key: str) -> None:
    if key and new.kind in (Kind.MAIL, Kind.WEBHOOK):
        raise Refused("invalid", "Only a pager takes a key.")
    new.address = address
    if new.kind == Kind.MAIL:
        try:
            validate_email(address)
        except ValidationError:
            raise Refused("invalid", "Give one email address.") from None
        return
    origin = origin_of(address)
    if new.kind != Kind.WEBHOOK:
        arguments = chat.arguments_of(new.kind, address, key)
        new.address, new.sealed = origin, _cipher(new).encrypt(json.dumps(arguments).encode()).decode()
    elif len(address) > 500:
        raise Refused("invalid", "A webhook's address may have 500 characters.")
    if not WebhookHost.objects.filter(origin=origin).exists():
        raise Refused("host_not_allowed", f"Exchange operations have not allowed alerts to {origin}.")


def _item(destination: Destination) -> str:
    return "Webhook" if destination.kind == Kind.WEBHOOK else "Alert Destination"


def _described(destination: Destination) -> str:
    terms = [label(destination), destination.participant and f"for {destination.participant}"]
    if destination.name and destination.kind != Kind.WEBHOOK:
        terms.insert(1, f"at {destination.address}")
    if destination.wait:
        terms.append(f"breaches not acknowledged for {destination.wait} min")
    elif destination.level != Level.INFO:
        terms.append(f"from {destination.level} up")
    return ", ".join(filter(None, terms))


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
