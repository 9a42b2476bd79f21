"""Changes as `limit` commands, to try on a stored day. Regrouping and email settings are left out."""

from collections.abc import Iterable

from tradeguard.engine.protocol.limits import limit_fault
from tradeguard.limits import files
from tradeguard.limits.drafts import LIMIT_KINDS, Edit
from tradeguard.limits.models import Change, Effective, Kind, State, Tradable
from tradeguard.limits.planning import Faulty
from tradeguard.limits.selectors import group_names
from tradeguard.sheets import limits_file
from tradeguard.sheets.limits_file import Fault, LimitCommand, limit_command, opened
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login

Commands = list[LimitCommand]


def of_change_set(login: Login, number: int) -> Commands:
    changes = list(Change.objects.restrict(login).filter(change_set=number).exclude(state=State.WITHDRAWN).in_order())
    if not changes:
        raise Refused("not_found", "There is no such change set.", status=404)
    return _of_changes(changes)


def of_staged(login: Login) -> Commands:
    return _of_changes(Change.objects.restrict(login).filter(state=State.STAGED).in_order())


def of_draft(login: Login, edits: list[Edit]) -> Commands:
    known = group_names(login) | {edit.ptlg for edit in edits if edit.kind == Kind.GROUP and edit.value}
    tradables = {"", *Tradable.objects.values_list("name", flat=True)}
    if faults := {index: fault for index, edit in enumerate(edits) if (fault := _fault(edit, known, tradables))}:
        raise Faulty(faults)
    mine = group_names(login)
    return _commands(edit for edit in edits if edit.ptlg in mine)


def of_file(login: Login, data: bytes) -> Commands:
    file = limits_file.parse(data)
    faults = file.faults
    try:
        commands = of_draft(login, files.edits(login, file, Effective.NEXT_DAY))
    except Faulty as faulty:
        faults = sorted([*faults, *(Fault(file.rows[index].line, text) for index, text in faulty.faults.items())])
    if faults:
        raise files.refusal(faults)
    return commands


def _fault(edit: Edit, groups: set[str], tradables: set[str]) -> str | None:
    """A limit that could not apply must not pass for one that blocked nothing."""
    if edit.ptlg not in groups:
        return f"{edit.ptlg[:100]} is not one of your groups."
    if edit.tradable not in tradables:
        return f"There is no tradable {edit.tradable[:64]}."
    if edit.kind not in LIMIT_KINDS:
        return None
    fault = limit_fault(edit.name, bool(edit.tradable), edit.kind == Kind.OWN_LIMIT, edit.value)
    return f"{fault[1]}." if fault else None


def _of_changes(changes: Iterable[Change]) -> Commands:
    return _commands(Edit(change.kind, change.ptlg, change.new, change.name, change.tradable) for change in changes)


def _commands(edits: Iterable[Edit]) -> Commands:
    commands: Commands = []
    for edit in edits:
        if edit.kind in LIMIT_KINDS:
            command = limit_command(edit.ptlg, edit.name, edit.tradable, edit.value)
            commands.append(command | {"own": True} if edit.kind == Kind.OWN_LIMIT else command)
        elif edit.kind == Kind.TRADABLE and edit.value:
            commands[:0] = opened(edit.ptlg, edit.tradable, removed=False)  # under any limits that come with it
        elif edit.kind == Kind.TRADABLE:
            commands += opened(edit.ptlg, edit.tradable, removed=True)
    return commands
