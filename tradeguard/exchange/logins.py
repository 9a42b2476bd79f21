"""Who may use the console."""

from django.contrib.auth.hashers import make_password

from tradeguard.exchange.changes import Act
from tradeguard.ptlg.models import Clearer, Participant
from tradeguard.web import accounts
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login
from tradeguard.web.roles import GRANTS, Role, Scope


def add_login(username: str, role: str, firm: str, act: Act, email: str = "") -> str:
    """Gives its first password."""
    password = accounts.new_password()
    hashed = make_password(password)  # slow on purpose, so before the lock
    with settings_transaction():
        if Login.objects.filter(username__iexact=username).exists():
            raise Refused("exists", f"There is a login {username} already.", status=409)
        _check_firm(role, firm)
        login = Login.objects.create(username=username, role=role, firm=firm, email=email, password=hashed)
        rights = f"{login.get_role_display()} {firm}".strip()
        accounts.note(login, "Login", "Insert", actor=act.actor, reason=act.reason, new=rights)
    return password


def _check_firm(role: str, firm: str) -> None:
    scope, label = GRANTS[role].scope, Role(role).label
    if scope == Scope.EXCHANGE and firm:
        raise Refused("invalid", f"{label} belong to no firm.")
    if scope == Scope.CLEARER and not Clearer.objects.filter(name=firm).exists():
        raise Refused("invalid", f"A {label}'s firm must be one of the clearers.")
    if scope == Scope.PARTICIPANT and not Participant.objects.filter(name=firm).exists():
        raise Refused("invalid", f"A {label}'s firm must be one of the participants.")


def revoke_login(login: Login, act: Act) -> None:
    with settings_transaction():
        # The second test is for two operators who revoke each other at the same moment.
        if login.username == act.actor or not Login.objects.filter(username=act.actor, is_active=True).exists():
            raise Refused("own_login", "You can't revoke your own login. Ask a colleague.", status=409)
        accounts.revoke(login, actor=act.actor, reason=act.reason)
