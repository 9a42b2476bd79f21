"""The installation's rules for logins, and the acts that take two people."""

from datetime import timedelta
from typing import Any

from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db.models import Q, QuerySet
from django.utils import timezone

from tradeguard.alerts.models import Level
from tradeguard.alerts.services import announce
from tradeguard.exchange.changes import Act
from tradeguard.web import accounts, audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import ApiToken, Login, Policy, Proposal
from tradeguard.web.roles import Permission, roles_with

LAPSE = timedelta(minutes=15)
RISK_OFF, RULE_OFF = "risk_off", "rule_off"
PROPOSALS = {
    RISK_OFF: ("switch the risk functions off", "/operations/"),
    RULE_OFF: ("let one person switch the risk functions off", "/operations/access/"),
}
RULES = {
    "totp_required": "Authenticator required",
    "session_hours": "Hours that a session lasts",
    "token_days": "Days that a token lasts",
    "two_to_switch_off": "Two people to switch the risk functions off",
}


def change(by: Login, wanted: dict[str, Any], act: Act) -> bool:
    """False if part of it waits for a second person."""
    with settings_transaction():
        policy, whole = Policy.load(), True
        changed = {name: value for name, value in wanted.items() if value != getattr(policy, name)}
        if changed.get("totp_required") and not (by.totp_enabled or by.subject):
            raise Refused("totp_off", "Set up your own authenticator first, under My login.", status=409)
        operators = Login.objects.filter(role__in=roles_with(Permission.RUN_EXCHANGE), is_active=True)
        if changed.get("two_to_switch_off") and operators.count() < 2:
            raise Refused("too_few_operators", "That needs at least two logins of operations.", status=409)
        if changed.get("two_to_switch_off") is False and agreed(RULE_OFF, act) is None:
            whole = False
            del changed["two_to_switch_off"]
        elif "two_to_switch_off" in wanted:
            drop(RULE_OFF, act, withdrawn=wanted["two_to_switch_off"])
        for name, value in changed.items():
            audit.record(act.entry("Update", RULES[name], old=_word(getattr(policy, name)), new=_word(value)))
            setattr(policy, name, value)
        policy.save()
        _apply(changed)
    return whole


def _word(value: int | None) -> str:
    return "On" if value is True else str(value or "Off")


def _apply(changed: dict[str, Any]) -> None:
    """To what is open already. An end is written on each session and token, so all that reads them keeps to it."""
    now = timezone.now()
    if changed.get("totp_required"):
        for login in Login.objects.filter(totp_enabled=False, subject=None):
            accounts.end_sessions(login)
    if hours := changed.get("session_hours"):
        end, store = now + timedelta(hours=hours), SessionStore()
        for session in Session.objects.filter(expire_date__gt=end):
            data = store.encode(session.get_decoded() | {"_session_expiry": end.isoformat()})
            Session.objects.filter(pk=session.pk).update(session_data=data, expire_date=end)
    if days := changed.get("token_days"):
        end = now + timedelta(days)
        ApiToken.objects.filter(Q(expires=None) | Q(expires__gt=end)).update(expires=end)


def proposals() -> QuerySet[Proposal]:
    return Proposal.objects.filter(lapses__gt=timezone.now())


def agreed(what: str, act: Act) -> str | None:
    """The reason to go ahead with, or None while a second person has yet to ask for the same."""
    if not Policy.load().two_to_switch_off:
        return act.reason
    words, url = PROPOSALS[what]
    with settings_transaction():
        active = Login.objects.filter(is_active=True, role__in=roles_with(Permission.RUN_EXCHANGE)).values("username")
        first = proposals().filter(what=what, asked_by__in=active).first()
        if first and first.asked_by == act.actor:
            raise Refused("own_request", f"You have asked already. Someone else must agree to {words}.", status=409)
        if first:
            audit.record(act.entry("Update", f"Request to {words}", old=first.asked_by, new="Agreed"))
            return f"With {first.asked_by}: {act.reason}"[:500]
        Proposal(what, act.actor, act.reason, timezone.now() + LAPSE).save()
        audit.record(act.entry("Insert", f"Request to {words}"))
        announce(kind="request", title=f"{act.actor} asks to {words}", text=act.reason, level=Level.WARNING, url=url)
    return None


def drop(what: str, act: Act, *, withdrawn: bool) -> None:
    if proposals().filter(what=what).exists():  # else a switch would wait to write
        with settings_transaction():
            Proposal.objects.filter(what=what).delete()
            if withdrawn:
                audit.record(act.entry("Remove", f"Request to {PROPOSALS[what][0]}"))
