"""Who may use the console."""

from collections.abc import Sequence
from typing import TypedDict

from django.contrib.auth.hashers import make_password
from django.db.models import Q, QuerySet

from tradeguard.exchange import changes
from tradeguard.exchange.changes import Act
from tradeguard.exchange.models import FormerLogin
from tradeguard.ptlg.models import Clearer, Participant
from tradeguard.web import accounts, audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive, settings_transaction
from tradeguard.web.models import GroupRole, Login
from tradeguard.web.roles import GRANTS, Role, Scope, roles_over

OF_A_CLEARER = (Scope.CLEARER, Scope.SOME)


class Rights(TypedDict):
    role: str
    firm: str
    participants: list[str]


def add_login(username: str, role: str, firm: str, act: Act, email: str = "", participants: Sequence[str] = ()) -> str:
    """Gives its first password."""
    password = accounts.new_password()
    hashed = make_password(password)  # slow on purpose, so before the lock
    with settings_transaction():
        if Login.objects.filter(username__iexact=username).exists():
            raise Refused("exists", f"There is a login {username} already.", status=409)
        rights = checked_rights(role, firm, participants)
        login = Login.objects.create(username=username, email=email, password=hashed, **rights)
        accounts.note(login, "Login", "Insert", actor=act.actor, reason=act.reason, new=login.rights)
    return password


def checked_rights(role: str, firm: str, participants: Sequence[str]) -> Rights:
    grant, label = GRANTS[role], Role(role).label
    scope = grant.at_home.scope if grant.at_home and (firm or Clearer.objects.exists()) else grant.scope
    if scope == Scope.EXCHANGE and firm:
        raise Refused("invalid", f"A login of the role {label} belongs to no firm.")
    if scope in OF_A_CLEARER and not Clearer.objects.filter(name=firm).exists():
        raise Refused("invalid", f"A {label}'s firm must be one of the clearers.")
    if scope == Scope.PARTICIPANT and not Participant.objects.filter(name=firm).exists():
        raise Refused("invalid", f"A {label}'s firm must be one of the participants.")
    if (scope == Scope.SOME) != bool(participants):
        raise Refused(
            "invalid",
            f"A {label} needs {'at least one participant' if not participants else 'no list of participants'}.",
        )
    known = Participant.objects.filter(clearer__name=firm).values_list("name", flat=True)
    if strangers := set(participants) - set(known):
        raise Refused("invalid", f"{firm} has no participant {min(strangers)}.")
    return {"role": role, "firm": firm, "participants": sorted(set(participants))}


def seen_by(viewer: Login) -> QuerySet[Login]:
    """A clearer's logins are its own and its participants', but never operations'."""
    if not viewer.scope():
        return Login.objects.all()
    units = Q(role__in=roles_over(Scope.PARTICIPANT), firm__in=Participant.objects.restrict(viewer).values("name"))
    return Login.objects.filter(units | Q(role__in=roles_over(*OF_A_CLEARER), firm=viewer.firm), former=None)


def revoke_login(login: Login, act: Act) -> None:
    with settings_transaction():
        # The second test is for two operators who revoke each other at the same moment.
        if login.username == act.actor or not Login.objects.filter(username=act.actor, is_active=True).exists():
            raise Refused("own_login", "You can't revoke your own login. Ask a colleague.", status=409)
        accounts.revoke(login, actor=act.actor, reason=act.reason)


def reset_password(login: Login, act: Act) -> str:
    """It restores a revoked login, unless its firm is deleted."""
    with exclusive(changes.KIND):  # so that its firm's name is not being taken again meanwhile
        if Login.objects.filter(Q(former__isnull=False) | without_a_firm(), pk=login.pk, is_active=False).exists():
            text = f"{login.username} belonged to {login.firm}, which was deleted. Add a new login."
            raise Refused("firm_deleted", text, status=409)
        return accounts.reset_password(login, actor=act.actor, reason=act.reason)


def without_a_firm() -> Q:
    no_clearer = Q(role__in=roles_over(*OF_A_CLEARER)) & ~Q(firm__in=Clearer.objects.values("name"))
    return no_clearer | Q(role__in=roles_over(Scope.PARTICIPANT)) & ~Q(firm__in=Participant.objects.values("name"))


def shut_out_former(names: list[str], act: Act) -> None:
    """Before a new firm takes the name of a deleted one."""
    with settings_transaction():
        for login in Login.objects.filter(without_a_firm(), firm__in=names):
            FormerLogin.objects.get_or_create(login=login)
            if login.is_active:
                accounts.revoke(login, actor=act.actor, reason=f"Its firm, an earlier {login.firm}, was deleted")
        GroupRole.objects.filter(without_a_firm(), firm__in=names).delete()
        gone = set(names) - set(Participant.objects.filter(name__in=names).values_list("name", flat=True))
        some = Q(role__in=roles_over(Scope.SOME))
        rows: list[Login | GroupRole] = [*Login.objects.filter(some), *GroupRole.objects.filter(some)]
        for row in rows:
            if lost := gone.intersection(row.participants):
                row.participants = sorted(set(row.participants) - lost)
                row.save(update_fields=["participants"])
                if isinstance(row, Login):
                    accounts.end_sessions(row)
                audit.record(act.entry("Remove", f"Deleted participant of {row}", old=", ".join(sorted(lost))))
