"""Changes to a login, by its owner or by operations. Each is audited."""

import secrets
from datetime import timedelta

from axes.utils import reset as reset_lockout
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from tradeguard.engine.protocol.credentials import new_secret
from tradeguard.web import audit, tokens, totp
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import GroupRole, Login, Policy
from tradeguard.web.roles import roles_with_a_home

MAX_TOKENS = 20


def note(
    login: Login,
    item: str,
    action: str,
    *,
    actor: str,
    reason: str = "",
    old: str | None = None,
    new: str | None = None,
) -> None:
    item = f"{item} {login.username}"
    audit.record(
        audit.Entry(user=actor, action=action, effective="IntraDay", item=item, reason=reason, old=old, new=new)
    )


def give_first_clearer(clearer: str) -> None:
    """Those who were made managers before there was a clearer become the first one's."""
    GroupRole.objects.filter(role__in=roles_with_a_home()).update(firm=clearer)  # or their next sign-on would undo it
    for login in Login.objects.filter(role__in=roles_with_a_home()).exclude(firm=clearer):
        Login.objects.filter(pk=login.pk).update(firm=clearer)
        note(login, "Clearer of", "Update", actor="TradeGuard", old=login.firm or None, new=clearer)


@transaction.atomic
def set_email(login: Login, email: str) -> None:
    old, login.email = login.email, email
    if email != old:
        login.save(update_fields=["email"])
        note(login, "Email of", "Update", actor=login.username, old=old or None, new=email or None)


def refuse_if_from_provider(login: Login, what: str) -> None:
    if login.subject:
        raise Refused("single_sign_on", f"{login.username} comes from single sign-on, so it has no {what}.", status=409)


def confirm_password(login: Login, password: str) -> None:
    refuse_if_from_provider(login, "password")
    if not login.check_password(password):
        raise Refused("wrong_password", "Your current password is wrong.")


def change_password(login: Login, current: str, new: str) -> None:
    """Its other sessions end."""
    confirm_password(login, current)
    try:
        validate_password(new, login)
    except ValidationError as error:
        raise Refused("weak_password", " ".join(error.messages)) from None
    login.set_password(new)
    with transaction.atomic():
        login.save(update_fields=["password"])
        note(login, "Password of", "Update", actor=login.username)


def reset_password(login: Login, *, actor: str, reason: str) -> str:
    """A new random password. Its sessions end, a lockout is lifted, and a revoked login works again."""
    if login.is_active:
        refuse_if_from_provider(login, "password")
    password = "" if login.subject else new_password()
    login.set_password(password or None)
    login.is_active = True
    with transaction.atomic():
        login.save(update_fields=["password", "is_active"])
        reset_lockout(username=login.username)
        note(login, "Password of", "Update", actor=actor, reason=reason)
    return password


def new_password() -> str:
    return "-".join(secrets.token_hex(3) for _ in range(4))


@transaction.atomic
def unlock(login: Login, *, actor: str, reason: str) -> None:
    reset_lockout(username=login.username)
    note(login, "Lockout of", "Remove", actor=actor, reason=reason)


def end_sessions(login: Login) -> None:
    """Their live feeds close within a second or so."""
    login.session_salt = new_secret()
    login.save(update_fields=["session_salt"])


@transaction.atomic
def log_out(login: Login, *, tokens: bool, actor: str, reason: str = "") -> None:
    end_sessions(login)
    if tokens:
        login.tokens.all().delete()
    note(login, "Sessions and tokens of" if tokens else "Sessions of", "Remove", actor=actor, reason=reason)


@transaction.atomic
def revoke(login: Login, *, actor: str, reason: str) -> None:
    """Its password goes too, so that restoring the login later brings no old session back."""
    login.is_active = False
    login.set_unusable_password()
    login.save(update_fields=["password", "is_active"])
    login.tokens.all().delete()
    note(login, "Login", "Remove", actor=actor, reason=reason)


@settings_transaction()  # so that a new policy misses no token
def add_token(login: Login, name: str, days: int | None = None, *, actor: str, reason: str = "") -> str:
    refuse_if_from_provider(login, "tokens, which would outlast its groups. Give a program a login of its own")
    if not login.is_active:
        raise Refused("revoked", f"{login.username} is revoked.", status=409)
    if login.tokens.count() >= MAX_TOKENS:
        raise Refused("too_many_tokens", f"A login may have {MAX_TOKENS} tokens. Revoke one first.", status=409)
    most = Policy.load().token_days
    if most and days and days > most:
        raise Refused("invalid", f"A token may last at most {most} days.")
    days = days or most
    note(login, "Token of", "Insert", actor=actor, reason=reason, new=f"{name}, for {days} days" if days else name)
    return tokens.issue_token(login, name, timezone.now() + timedelta(days) if days else None)


@transaction.atomic
def revoke_token(login: Login, token_id: int, *, actor: str) -> None:
    token = login.tokens.filter(pk=token_id).first()
    if token is None:
        raise Refused("not_found", "There is no such token.", status=404)
    token.delete()
    note(login, f"Token {token.name} of", "Remove", actor=actor)


def begin_totp(login: Login, password: str) -> None:
    """Nothing is asked at login until a first code confirms that the app has the secret."""
    confirm_password(login, password)
    if login.totp_enabled:
        raise Refused("totp_on", "Codes are already on. Switch them off to move to another device.", status=409)
    login.totp_seed, login.totp_step = new_secret(), 0
    login.save(update_fields=["totp_seed", "totp_step"])


@transaction.atomic
def confirm_totp(login: Login, code: str) -> None:
    """Its sessions end, since a password alone began them."""
    _spend(login, code)
    login.totp_enabled, login.session_salt = True, new_secret()
    login.save(update_fields=["totp_seed", "totp_enabled", "session_salt"])
    note(login, "Authenticator of", "Insert", actor=login.username)


def end_totp(login: Login, password: str, code: str) -> None:
    if Policy.load().totp_required:
        raise Refused("totp_required", "Every login needs an authenticator. Operations can reset yours.", status=409)
    confirm_password(login, password)
    _spend(login, code)
    reset_totp(login, actor=login.username, reason="")


@transaction.atomic
def reset_totp(login: Login, *, actor: str, reason: str) -> None:
    login.totp_seed, login.totp_enabled = "", False
    login.save(update_fields=["totp_seed", "totp_enabled"])
    if Policy.load().totp_required:
        end_sessions(login)
    note(login, "Authenticator of", "Remove", actor=actor, reason=reason)


def _spend(login: Login, code: str) -> None:
    if not totp.spend(login, code):
        raise Refused("wrong_code", "The code is wrong, or has been used. Wait for the next one.")
