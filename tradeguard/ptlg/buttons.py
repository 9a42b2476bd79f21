"""The emergency buttons and Unblock. They go straight to the engine, which journals them for the audit trail."""

from collections.abc import Callable, Iterable
from typing import Any

from tradeguard.engine.protocol.answers import Accepted, GroupView
from tradeguard.engine.protocol.commands import Command, Kill, MassCancel, Stop, Unblock, Unstop
from tradeguard.ptlg.selectors import require, unknown
from tradeguard.web.engine import send
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

_COMMANDS: dict[str, Callable[..., Command]] = {
    "stop": Stop,
    "unstop": Unstop,
    "mass_cancel": MassCancel,
    "kill": Kill,
    "unblock": Unblock,
}


def permission_for(op: str, field: str) -> Permission:
    if op in ("unstop", "unblock"):
        return Permission.LIFT
    return Permission.HALT_CLEARER if field == "clearer" else Permission.HALT


def press(login: Login, op: str, field: str, name: str, request_id: str | None = None, **fields: Any) -> Accepted:
    """Return once it is in force. Repeating a `request_id` gives the first reply, and acts no second time."""
    require(login, field, name)
    return _send(login, _COMMANDS[op](**{field: name}, **fields), request_id)


def halt_without_database(
    login: Login, op: str, field: str, name: str, request_id: str, groups: Iterable[GroupView]
) -> Accepted:
    """As `press`, with the engine's own views of the `groups` to say whose the target is."""
    if not login.may(permission_for(op, field)):
        raise Refused("permission_denied", "Your role may not do this.", status=403)
    covered = [view for view in groups if view.get(field) == name]
    if not covered or not all(login.sees(view["clearer"], view["participant"]) for view in covered):
        raise unknown(field)
    return _send(login, _COMMANDS[op](**{field: name}), request_id)


def _send(login: Login, command: Command, request_id: str | None) -> Accepted:
    # The login's own prefix keeps one firm from colliding with another's ids.
    once = f"button:{login.pk}:{request_id}" if request_id else None
    return send(command, actor=login.username, request_id=once)
