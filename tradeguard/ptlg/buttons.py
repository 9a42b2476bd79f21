"""The emergency buttons and Unblock. They go straight to the engine, which journals them for the audit trail."""

from collections.abc import Callable, Mapping
from typing import Any

from tradeguard.engine.protocol.answers import Accepted
from tradeguard.engine.protocol.commands import Command, Kill, MassCancel, Stop, Unblock, Unstop
from tradeguard.ptlg import owners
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
HALTS = ("stop", "mass_cancel", "kill")  # they work while the database is down
LONGEST_REASON = 500


def permission_for(op: str, field: str) -> Permission:
    if op not in HALTS:
        return Permission.LIFT
    return Permission.HALT_CLEARER if field == "clearer" else Permission.HALT


def press_id(login: Login, request_id: str) -> str:
    """The login's own prefix keeps one firm from colliding with another's ids."""
    return f"button:{login.pk}:{request_id}"


def note_of(reason: str) -> dict[str, str] | None:
    """The engine journals a note unread, so the reason is kept with the press and waits for no database."""
    return {"reason": reason} if reason else None


def reason_in(command: Mapping[str, Any]) -> str:
    note = command.get("note")
    return str(note.get("reason") or "")[:LONGEST_REASON] if isinstance(note, dict) else ""


def press(
    login: Login, op: str, field: str, name: str, request_id: str | None = None, reason: str = "", **fields: Any
) -> Accepted:
    """Return once it is in force. Repeating a `request_id` gives the first reply, and acts no second time."""
    login = login.acting(permission := permission_for(op, field))
    if not login.may(permission):
        raise Refused("permission_denied", "Your role may not do this.", status=403)
    owners.require(login, field, name, or_copy=op in HALTS)
    command = _COMMANDS[op](**{field: name}, **fields, note=note_of(reason))
    return send(command, actor=login.username, request_id=press_id(login, request_id) if request_id else None)
