"""Taking back changes that are staged or waiting for approval."""

from django.db.models import QuerySet

from tradeguard.limits import delivery, trail
from tradeguard.limits.firm_settings import InvalidChange, by_set, load
from tradeguard.limits.models import Change, Kind, Source, State
from tradeguard.ptlg.models import Participant
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

OPEN = (State.WAITING, State.STAGED)


def withdraw(login: Login, chosen: QuerySet[Change]) -> int:
    """Withdraw the chosen changes, and with them the staged ones that can't be made without them."""
    with settings_transaction():
        found = list(Change.objects.restrict(login).filter(id__in=chosen.values("id")).in_order())
        if not found:
            raise Refused("not_found", "There is no such change.", status=404)
        changes = [change for change in found if change.state in OPEN]
        if not changes:
            raise Refused("not_pending", "That change is no longer pending, so it can't be withdrawn.", status=409)
        asked = all(change.change_set.source == Source.REQUEST and change.state == State.WAITING for change in changes)
        if not login.may(Permission.SET_LIMITS) and not asked:
            raise Refused("forbidden", "A Trading Unit can only withdraw its own waiting requests.", status=403)
        changes += _dependants(login, {change.id for change in changes if change.state == State.STAGED})
        _keep_approved_sets_whole(changes)
        delivery.mark(changes, state=State.WITHDRAWN, outcome=f"Withdrawn by {login.username}.")
        trail.record(changes, "withdrawn", user=login.username)
    return len(changes)


def _dependants(login: Login, withdrawn: set[int]) -> list[Change]:
    if not withdrawn:
        return []
    today = load(Participant.objects.restrict(login))
    staged = today.staged()
    already_invalid = today.after_roll(staged)[1]  # these sets are no worse off
    firms, lost = today.copy(), []
    for change in staged:
        if change.id not in withdrawn and change.change_set_id not in already_invalid:
            try:
                firms.apply(change)
            except InvalidChange:
                lost.append(change)
    gone = withdrawn | {change.id for change in lost}
    for number, why in today.after_roll([change for change in staged if change.id not in gone])[1].items():
        if number not in already_invalid:
            raise Refused("needed", f"{why} Withdraw the group itself instead.", status=409)
    return lost


def _keep_approved_sets_whole(changes: list[Change]) -> None:
    """Else one manager could strip the limits from a new group that two had agreed on, or were about to."""
    for number, part in by_set(changes).items():
        change_set = part[0].change_set
        still_open = Change.objects.filter(change_set=number, state__in=OPEN)
        by_two = change_set.approvers and change_set.source != Source.REQUEST
        regroups = still_open.filter(state=State.WAITING, kind__in=(Kind.GROUP, Kind.USER))
        if (by_two or regroups.exists()) and still_open.count() > len(part):
            text = f"Change set {number} is approved as a whole, so it can only be withdrawn as a whole."
            raise Refused("needed", text, status=409)
