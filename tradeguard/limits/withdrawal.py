"""Taking back changes that are staged or waiting for approval."""

from django.db.models import QuerySet

from tradeguard.limits import delivery, preset, trail
from tradeguard.limits.drafts import InvalidChange, counted, describe_all
from tradeguard.limits.firm_settings import FirmSettings, by_set
from tradeguard.limits.loading import load_seen_by
from tradeguard.limits.models import Change, Kind, Source, State
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

OPEN = (State.WAITING, State.STAGED)
_REGROUPING = (Kind.GROUP, Kind.USER, Kind.ACCOUNT, Kind.PARENT, Kind.DEFAULT)


def withdraw(login: Login, chosen: QuerySet[Change]) -> tuple[int, str]:
    """Withdraw the chosen changes, and the staged ones that depend on them. Gives how many, and says which went too."""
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
        dependants = []
        if staged := {change.id: change for change in changes if change.state == State.STAGED}:
            today = load_seen_by(login)
            queue = today.restated(today.staged())
            changes = [each for each in changes if each.id not in staged] + [
                each for each in queue if each.id in staged
            ]
            dependants = _dependants(today, queue, set(staged))
        changes += dependants
        _keep_approved_sets_whole(changes)
        delivery.mark(changes, state=State.WITHDRAWN, outcome=f"Withdrawn by {login.username}.")
        trail.record(changes, "withdrawn", user=login.username)
        _tell_those_who_asked(changes, login.username)
    also = f" These could not stand alone: {describe_all(dependants)}" if dependants else ""
    return len(changes), f"{counted(len(changes))} withdrawn.{also}"


def _tell_those_who_asked(changes: list[Change], actor: str) -> None:
    """To the author of a request, waiting or granted, another's withdrawal is as good as a rejection."""
    for part in by_set(changes).values():
        change_set = part[0].change_set
        if actor != change_set.author and (change_set.approvers or part[0].state == State.WAITING):
            delivery.tell(
                part, "decided", f"{actor} withdrew {counted(len(part))} that {change_set.author} asked for", ""
            )


def _dependants(today: FirmSettings, staged: list[Change], withdrawn: set[int]) -> list[Change]:
    """What can't be made without the withdrawn changes, or would then leave a trading ID in no group."""
    promised, already_invalid = today.after_roll(staged)  # those sets are no worse off
    valid = [change for change in staged if change.change_set_id not in already_invalid]
    pointless, gone = _unfit(today, valid), set(withdrawn)
    while True:
        rest = [change for change in valid if change.id not in gone]
        if not (lost := _unfit(today, rest) - pointless or today.stranding(rest, promised)):
            break
        gone |= lost
    left, invalid = today.after_roll(rest)
    for why in invalid.values():
        raise Refused("needed", f"{why} Withdraw the group itself instead.", status=409)
    preset.keep_closed(rest, promised, left)
    return [change for change in valid if change.id in gone and change.id not in withdrawn]


def _unfit(today: FirmSettings, changes: list[Change]) -> set[int]:
    """Those that can't be made, and those that take an ID out of a group which it would not be in."""
    firms, unfit = today.copy(), set()
    for change in changes:
        if change.kind == Kind.USER and not change.new and not firms.get(change):
            unfit.add(change.id)
        try:
            firms.apply(change)
        except InvalidChange:
            unfit.add(change.id)
    return unfit


def _keep_approved_sets_whole(changes: list[Change]) -> None:
    """Else one manager could strip the limits from a new group that two had agreed on, or were about to."""
    for number, part in by_set(changes).items():
        change_set = part[0].change_set
        still_open = Change.objects.filter(change_set=number, state__in=OPEN)
        by_two = change_set.approvers and change_set.source != Source.REQUEST
        regroups = still_open.filter(state=State.WAITING, kind__in=_REGROUPING)
        if (by_two or regroups.exists()) and still_open.count() > len(part):
            text = f"Change set {number} is approved as a whole, so it can only be withdrawn as a whole."
            raise Refused("needed", text, status=409)
