"""Changes as `limit` commands, to try on a stored day. Regrouping, the tree and email settings are left out."""

from collections.abc import Iterable

from tradeguard.engine.protocol.limits import limit_fault
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.limits import files
from tradeguard.limits.drafts import LIMIT_KINDS, Edit, edit_of, key
from tradeguard.limits.models import Change, Effective, Kind, State, Tradable
from tradeguard.limits.planning import Faulty, stranger
from tradeguard.limits.selectors import group_names
from tradeguard.ptlg.models import Account
from tradeguard.sheets import limits_file
from tradeguard.sheets.limits_file import LimitCommand, limit_command, opened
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
    accounts = Account.objects.restrict(login).values_list("name", flat=True)
    mine = group_names(login) | {holder_of(account=name) for name in accounts}
    known = mine | {edit.holder for edit in edits if edit.kind in (Kind.GROUP, Kind.ACCOUNT) and edit.value}
    tradables = {"", *Tradable.objects.values_list("name", flat=True)}
    if faults := {index: fault for index, edit in enumerate(edits) if (fault := _fault(edit, known, tradables))}:
        raise Faulty(faults)
    return _commands(edit for edit in edits if edit.holder in mine)


def of_file(login: Login, data: bytes) -> Commands:
    file = limits_file.parse(data)
    faults = file.faults
    try:
        commands = of_draft(login, files.edits(login, file, Effective.NEXT_DAY))
    except Faulty as faulty:
        faults = files.with_lines(file, faulty)
    if faults:
        raise files.refusal(faults)
    return commands


def _fault(edit: Edit, holders: set[str], tradables: set[str]) -> str | None:
    """A limit that could not apply must not pass for one that blocked nothing."""
    if edit.holder not in holders:
        return f"{stranger(edit)}."
    if edit.tradable not in tradables:
        return f"There is no tradable {edit.tradable[:64]}."
    if edit.kind not in LIMIT_KINDS:
        return None
    fault = limit_fault(edit.name, bool(edit.tradable), edit.kind == Kind.OWN_LIMIT, edit.value, bool(edit.account))
    return f"{fault[1]}." if fault else None


def _of_changes(changes: Iterable[Change]) -> Commands:
    return _commands(map(edit_of, changes))


def _commands(edits: Iterable[Edit]) -> Commands:
    """One for each limit, which is the last that is given."""
    found: dict[tuple[str, str, str, str], LimitCommand] = {}
    for edit in edits:
        if edit.kind in LIMIT_KINDS:
            command = limit_command(edit.ptlg, edit.name, edit.tradable, edit.value, edit.account)
            found.pop(key(edit), None)  # a tradable's last command says whether it is removed
            found[key(edit)] = command | {"own": True} if edit.kind == Kind.OWN_LIMIT else command
        elif edit.kind == Kind.TRADABLE:
            for command in opened(edit.ptlg, edit.tradable, removed=not edit.value):
                limit = key(edit._replace(kind=Kind.LIMIT, name=command["name"]))
                # A new tradable keeps the limits that come with it, in whatever order.
                if not edit.value or limit not in found or "removed" in found[limit]:
                    found[limit] = command
    return list(found.values())
