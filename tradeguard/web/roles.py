"""Who may see and do what. `GRANTS` is the whole answer: other code asks for a permission, and never for a role."""

from dataclasses import dataclass
from enum import Flag, StrEnum, auto
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypedDict, TypeVar

from django.db import models

if TYPE_CHECKING:
    from rest_framework.request import Request

    from tradeguard.web.models import Login

Model = TypeVar("Model", bound=models.Model)


class Role(models.TextChoices):
    MANAGER = "manager", "Risk Limit Manager"
    UNIT = "unit", "Trading Unit"
    OPERATIONS = "operations", "Exchange operations"
    OWNER = "owner", "Manager and operations"
    DESK = "desk", "Manager of some participants"
    ADMINISTRATOR = "administrator", "Clearer's administrator"
    AUDITOR = "auditor", "Clearer's auditor"
    EXCHANGE_AUDITOR = "exchange_auditor", "Exchange auditor"


class Permission(Flag):
    """Each holds within the role's scope. Where `A | B` is needed, either will do."""

    OWN_LOGIN = auto()  # its password, tokens and sounds
    SEE = auto()  # groups, limits, alerts, reports and the market
    SEE_ORDERS = auto()
    SEE_MARGIN = auto()  # a clearer's calls and capital
    SEE_EXCHANGE = auto()  # operations' pages, the exchange-wide audit and the system's health
    SEE_LOGINS = auto()  # and who logged in
    REPLAY = auto()  # Why? and What if?
    HALT = auto()  # Stop, Mass Order Cancellation and Kill Switch
    HALT_CLEARER = auto()  # the same, for all of a clearer's participants at once
    LIFT = auto()  # Unstop and Unblock
    FLATTEN = auto()  # send closing orders past a stop
    SET_LIMITS = auto()
    SET_CLEARER = auto()  # what holds for all of a clearer's participants, such as four eyes and the morning's file
    ASK_FOR_LIMITS = auto()  # and set lower ones of its own
    APPROVE = auto()  # requests, held changes and four eyes
    TRADE = auto()
    MOVE_POSITIONS = auto()  # take-ups and net-downs
    REPORT_FILLS = auto()  # trades done elsewhere, which move an account's positions and credit
    SET_WEBHOOKS = auto()
    ROLL_DAY = auto()
    RUN_EXCHANGE = auto()  # firms, series, the calendar and the switches
    MANAGE_LOGINS = auto()
    GUARD_LOGINS = auto()  # log out, unlock and revoke, none of which gives anyone a right
    SUPERVISE_MARKET = auto()  # sessions, error trades, margin calls and capital limits


class Scope(StrEnum):
    """What a login's `firm` names."""

    EXCHANGE = "exchange"  # nothing: it sees every firm
    CLEARER = "clearer"
    SOME = "some"  # a clearer, of which it sees only the login's `participants`
    PARTICIPANT = "participant"


class FirmFilter(TypedDict, total=False):
    clearer: str
    participant: str
    participants: list[str]


@dataclass(frozen=True)
class Grant:
    scope: Scope
    permissions: Permission
    at_home: "Grant | None" = None  # further rights, which hold only over the clearer that the login's `firm` names

    @property
    def everything(self) -> Permission:
        return self.permissions | self.at_home.permissions if self.at_home else self.permissions


_P = Permission
_READING = _P.OWN_LOGIN | _P.SEE | _P.REPLAY
_ANYONE = _READING | _P.HALT
_AUDITING = _READING | _P.SEE_MARGIN | _P.SEE_LOGINS
_FIRM = _P.SEE_ORDERS | _P.MOVE_POSITIONS
_ABOVE_PARTICIPANTS = _P.HALT_CLEARER | _P.SEE_MARGIN | _P.SET_WEBHOOKS
_MANAGING = _P.LIFT | _P.FLATTEN | _P.REPORT_FILLS | _P.SET_LIMITS | _P.APPROVE
_OPERATING = _P.SEE_EXCHANGE | _P.ROLL_DAY | _P.RUN_EXCHANGE | _P.MANAGE_LOGINS | _P.SUPERVISE_MARKET

_MANAGER = Grant(Scope.CLEARER, _ANYONE | _FIRM | _ABOVE_PARTICIPANTS | _MANAGING | _P.SET_CLEARER)
_OPERATIONS = _ANYONE | _ABOVE_PARTICIPANTS | _OPERATING | _P.SEE_LOGINS | _P.GUARD_LOGINS

GRANTS: dict[str, Grant] = {
    Role.MANAGER: _MANAGER,
    Role.UNIT: Grant(Scope.PARTICIPANT, _ANYONE | _FIRM | _P.ASK_FOR_LIMITS | _P.TRADE),
    Role.OPERATIONS: Grant(Scope.EXCHANGE, _OPERATIONS),
    Role.OWNER: Grant(Scope.EXCHANGE, _OPERATIONS, at_home=_MANAGER),
    Role.DESK: Grant(Scope.SOME, _ANYONE | _FIRM | _MANAGING),
    Role.ADMINISTRATOR: Grant(Scope.CLEARER, _AUDITING | _P.SEE_ORDERS | _P.GUARD_LOGINS),
    Role.AUDITOR: Grant(Scope.CLEARER, _AUDITING | _P.SEE_ORDERS),
    Role.EXCHANGE_AUDITOR: Grant(Scope.EXCHANGE, _AUDITING | _P.SEE_EXCHANGE),
}
NO_GRANT = Grant(Scope.PARTICIPANT, Permission(0))  # of a role that the table doesn't know


def roles_with(permission: Permission) -> list[str]:
    return [str(role) for role, grant in GRANTS.items() if grant.everything & permission]


def roles_over(*scopes: Scope) -> list[str]:
    return [str(role) for role, grant in GRANTS.items() if grant.scope in scopes]


def roles_with_a_home() -> list[str]:
    return [str(role) for role, grant in GRANTS.items() if grant.at_home]


def needed(request: "Request", view: Any) -> Permission:
    method = "GET" if request.method in ("HEAD", "OPTIONS") else request.method
    needs: Permission = view.needs.get(method, Permission(0))
    return needs


class IsPermitted:
    """Admits those with the permission that a view `needs` for the method. A view that names none admits nobody."""

    message = "Your role may not do this."

    def has_permission(self, request: "Request", view: Any) -> bool:
        if not request.user.is_authenticated:
            return False
        if not hasattr(view, str(request.method).lower()):
            return True  # so that the answer is 405
        return request.user.may(needed(request, view))

    def has_object_permission(self, request: "Request", view: Any, instance: Any) -> bool:
        return True


class FirmQuerySet(models.QuerySet[Model]):
    """Rows that belong to a firm. A subclass says how a row leads to its clearer's and participant's names."""

    clearer_path: ClassVar[str]
    participant_path: ClassVar[str]

    def restrict(self, login: "Login") -> Self:
        paths = {"clearer": self.clearer_path, "participant": self.participant_path}
        paths["participants"] = f"{self.participant_path}__in"
        return self.filter(**{paths[field]: name for field, name in login.scope().items()})
