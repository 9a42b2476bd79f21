"""Logins that come from single sign-on, and the rights that their groups give them."""

import re
from contextlib import suppress
from itertools import count

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from tradeguard.exchange import logins
from tradeguard.exchange.changes import Act
from tradeguard.web import accounts, audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import GroupRole, Login
from tradeguard.web.oidc import Person

MOST_GROUPS = 500
PREFIX = "sso:"  # no local username has a colon, so neither can pass for the other
PROVIDER = Act("TradeGuard", "Its groups at the identity provider")


def username_of(person: Person) -> str:
    return PREFIX + re.sub(r"[^A-Za-z0-9_.@+-]", "_", person.name)[:120]


def admit(person: Person) -> Login | None:
    """Their login, with the rights that their groups give now. None if they have never had any."""
    with settings_transaction():
        mapped = _mapped()
        groups = [each.group for each in mapped if each.group in person.groups]
        login = Login.objects.filter(subject=person.subject).first()
        if login is None:
            if not groups:
                return None
            login = _add(person)
        login.provider_groups = groups
        _follow(login, mapped, PROVIDER)
    return login


def _add(person: Person) -> Login:
    """A name that the provider has given to someone new is not the earlier person's login."""
    names = (username_of(person) + (f"-{number}" if number > 1 else "") for number in count(1))
    username = next(name for name in names if not Login.objects.filter(username__iexact=name).exists())
    login = Login(username=username, subject=person.subject)
    with suppress(ValidationError):
        validate_email(person.email)
        login.email = person.email if len(person.email) <= 254 else ""
    login.set_unusable_password()
    login.save()
    return login


def _mapped() -> list[GroupRole]:
    return list(GroupRole.objects.exclude(logins.without_a_firm()).order_by("pk"))


def _follow(login: Login, mapped: list[GroupRole], act: Act) -> None:
    """The first of its groups decides. Later ones of the same role and firm add their participants."""
    old, its = login.rights, [each for each in mapped if each.group in login.provider_groups]
    login.role, login.firm = (its[0].role, its[0].firm) if its else ("", "")
    alike = [each for each in its if (each.role, each.firm) == (login.role, login.firm)]
    login.participants = sorted({name for each in alike for name in each.participants})
    login.save(update_fields=["role", "firm", "participants", "provider_groups"])
    if login.rights != old:
        accounts.end_sessions(login)  # an open live feed has the old rights
        accounts.note(login, "Login", "Update", **vars(act), old=old, new=login.rights)


def map_group(group: str, role: str, firm: str, participants: list[str], act: Act) -> None:
    with settings_transaction():
        if GroupRole.objects.filter(group=group).exists():
            raise Refused("exists", f"The group {group} has a role already. Remove that first.", status=409)
        if GroupRole.objects.count() >= MOST_GROUPS:
            raise Refused("too_many", f"At most {MOST_GROUPS} groups can have a role.", status=409)
        row = GroupRole.objects.create(group=group, **logins.checked_rights(role, firm, participants))
        audit.record(act.entry("Insert", f"Role of {row}", new=row.rights))


def unmap_group(row: GroupRole, act: Act) -> None:
    """Its members lose its rights at once."""
    with settings_transaction():
        audit.record(act.entry("Remove", f"Role of {row}", old=row.rights))
        row.delete()
        mapped = _mapped()
        for login in Login.objects.exclude(subject=None):
            if row.group in login.provider_groups:
                login.provider_groups.remove(row.group)
                _follow(login, mapped, act)
