"""What the pages read."""

from collections import Counter
from dataclasses import asdict, replace
from typing import Any, TypedDict

from django.db.models import Count, Q, Window
from django.db.models.functions import RowNumber

from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT, OF_ACCOUNTS, OF_GROUPS
from tradeguard.engine.protocol.subjects import subject
from tradeguard.limits import holds, hooks, in_force, roll_batch
from tradeguard.limits.approvals import approvals_left, beyond, managers
from tradeguard.limits.drafts import TREE_KINDS
from tradeguard.limits.firm_settings import FirmSettings, by_set
from tradeguard.limits.loading import load, load_around
from tradeguard.limits.models import (
    PENDING,
    SCHEDULER,
    Change,
    ChangeQuerySet,
    ChangeSet,
    FourEyes,
    Kind,
    MutedLevel,
    Source,
    State,
    TemporaryRaise,
)
from tradeguard.limits.planning import four_eyes
from tradeguard.limits.roll_batch import Selection
from tradeguard.limits.saving import outline
from tradeguard.ptlg.models import Clearer, Group, Participant
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission
from tradeguard.web.search import asks_for, words_in

MAX_REQUESTS = 200
SHOWN_OF_REQUEST = 50


class Identity(TypedDict):
    ptlg: str
    participant: str
    clearer: str
    base: bool
    version: int
    new: bool
    deleted: bool
    held: bool  # its creation or deletion is


class Limits(TypedDict):
    limits: dict[str, int]
    tradables: dict[str, dict[str, int]]


class FourEyesRule(TypedDict):
    clearer: str
    enabled: bool
    off_asked_by: str


class FourEyesRules(TypedDict):
    clearers: list[FourEyesRule]
    managers: int | None


def catalogue() -> dict[str, object]:
    specs = {name: asdict(spec) | {"own": spec.may_be_own()} for name, spec in LIMITS.items()}
    of_groups, of_accounts = ([specs[name] for name in names] for names in (OF_GROUPS, OF_ACCOUNTS))
    return {"no_limit": NO_LIMIT, "limits": of_groups, "account_limits": of_accounts}


def group_names(login: Login) -> set[str]:
    """The login's groups, with those that the roll will create."""
    coming = Change.objects.restrict(login).filter(kind=Kind.GROUP, new=1, state__in=(State.STAGED, State.SENDING))
    return {*Group.objects.restrict(login).values_list("name", flat=True), *coming.values_list("ptlg", flat=True)}


def overview(login: Login) -> dict[str, object]:
    firms = Participant.objects.restrict(login)
    today = load(firms, brief=True)
    # Only a participant that gains or loses a group needs all its settings, to tell whether that will fit.
    regrouping = Change.objects.filter(kind=Kind.GROUP, state=State.STAGED).values("participant")
    regrouped = load(firms.filter(name__in=regrouping))
    staged = regrouped.staged()
    selection = roll_batch.select(regrouped, staged, None)
    changed, held = _as_staged(regrouped, staged, selection), _held_groups(selection)
    kept = {ptlg: group for ptlg, group in today.groups.items() if group.participant not in changed.participants}
    tomorrow = replace(today, groups=kept | changed.groups)
    counts = Change.objects.restrict(login).filter(state__in=PENDING).values_list("ptlg").annotate(Count("id"))
    pending = Counter(dict(counts))
    strict = set(FourEyes.objects.values_list("clearer__name", flat=True))
    participants = [
        {
            "participant": name,
            "clearer": firm.clearer.name,
            "group_quota": firm.group_quota,
            "four_eyes": firm.clearer.name in strict,
        }
        for name, firm in sorted(today.participants.items())
    ]
    groups = [
        {
            **_identity(ptlg, today, tomorrow, held),
            "limits": set_for_whole(today if ptlg in today.groups else tomorrow, ptlg),
            "pending": pending[ptlg],
        }
        for ptlg in sorted(today.groups.keys() | tomorrow.groups.keys())
    ]
    asked = Change.objects.restrict(login).filter(state=State.WAITING).values("change_set").distinct().count()
    return {"participants": participants, "groups": groups, "requests": asked + len(hooks.other_requests(login))}


def set_for_whole(firms: FirmSettings, holder: str) -> dict[str, int]:
    return {name: value for (tradable, name), value in firms.limits_set(holder).items() if not tradable}


def _as_staged(today: FirmSettings, staged: list[Change], selection: Selection) -> FirmSettings:
    """With every staged change made. A new group stays in if its deletion is held, for the roll will create it."""
    waits = {each.id for each in selection.held if each.kind == Kind.GROUP and each.ptlg not in today.groups}
    return today.after_roll([each for each in staged if each.new or each.id not in waits])[0]


def _held_groups(selection: Selection) -> set[str]:
    return {change.ptlg for change in selection.held if change.kind == Kind.GROUP}


def _identity(ptlg: str, today: FirmSettings, tomorrow: FirmSettings, held: set[str]) -> Identity:
    group = today.groups.get(ptlg) or tomorrow.groups[ptlg]
    return {
        "ptlg": ptlg,
        "participant": group.participant,
        "clearer": today.participants[group.participant].clearer.name,
        "base": group.base,
        "version": group.version,
        "new": ptlg not in today.groups,
        "deleted": ptlg not in tomorrow.groups,
        "held": ptlg in held,
    }


def group_settings(login: Login, ptlg: str) -> dict[str, object]:
    pending = Change.objects.restrict(login).filter(ptlg=ptlg, state__in=PENDING)
    owner = Q(id__in=Group.objects.filter(name=ptlg).values("participant")) | Q(name__in=pending.values("participant"))
    firm = Participant.objects.restrict(login).filter(owner)
    today = load(firm)
    staged = today.staged()
    selection = roll_batch.forecast(today, staged)
    tomorrow = as_staged = _as_staged(today, staged, selection)
    if ptlg not in today.groups and ptlg not in as_staged.groups:
        raise Refused("unknown_group", f"There is no group {ptlg}.", status=404)
    # A new group that is held has no tomorrow, so it is shown as it is staged.
    if selection.held and ptlg in (rolled := today.after_roll(selection.going)[0]).groups:
        tomorrow = rolled
    identity, changes = _identity(ptlg, today, as_staged, _held_groups(selection)), list(pending.in_order())
    taken = load(firm, taken=True) if any(change.state == State.SENDING for change in changes) else today
    values = today.groups[ptlg].values if ptlg in today.groups else {}
    own = [(*slot[1:], value) for slot, value in values.items() if slot[0] == Kind.OWN_LIMIT]
    return {
        **identity,
        **_settings(today, ptlg),
        "four_eyes": four_eyes(identity["clearer"]),
        "own_limits": [
            {"name": name, "tradable": tradable, "value": value}
            for tradable, name, value in sorted(own)
            if value != LIMITS[name].default
        ],
        "next_day": _settings(tomorrow, ptlg),
        **standing(ptlg, taken, tomorrow, changes, selection),
    }


def standing(
    holder: str, taken: FirmSettings, tomorrow: FirmSettings, pending: list[Change], selection: Selection
) -> dict[str, object]:
    """What is in force for a group or an account, what will expire, and what is on its way."""
    raises = TemporaryRaise.objects.about([holder]).order_by("id")
    return {
        "expiring": list(raises.values("name", "tradable", "back_to", "expires_at")),
        "in_force": in_force.of_holder(holder, taken, tomorrow),
        "pending": _detailed(pending, selection),
    }


def limits_of(firms: FirmSettings, holder: str) -> Limits:
    specs = (OF_ACCOUNTS if subject(holder).is_account else OF_GROUPS).values()

    def values(tradable: str) -> dict[str, int]:
        names = (spec.name for spec in specs if spec.per_tradable == bool(tradable))
        return {name: firms.value(holder, Kind.LIMIT, tradable, name) for name in names}

    return {"limits": values(""), "tradables": {each: values(each) for each in firms.tradables_of(holder)}}


def _settings(firms: FirmSettings, ptlg: str) -> dict[str, object]:
    """Of one group, in the settings of its participant alone."""
    group = firms.groups.get(ptlg)
    return {
        **limits_of(firms, ptlg),
        "users": firms.users(ptlg),
        "unassigned": sorted(firms.firm_of.keys() - firms.homes.keys()),
        "elsewhere": {user: home for user, home in sorted(firms.homes.items()) if home != ptlg},
        "recipients": group.listed(Kind.RECIPIENT) if group else [],
        "email": {level: bool(firms.value(ptlg, Kind.EMAIL, "", level)) for level in MutedLevel.LEVELS},
    }


def _forecast(changes: list[Change]) -> Selection:
    """What the roll would do with those of these changes that are staged."""
    if not (staged := [change for change in changes if change.state == State.STAGED]):
        return Selection()
    today = load_around(staged)
    return roll_batch.forecast(today, today.staged(near=staged))


def _detailed(changes: list[Change], selection: Selection | None = None) -> list[dict[str, object]]:
    selection = selection or _forecast(changes)
    restated = {change.id: change for change in (*selection.going, *selection.held)}
    held, ended = {change.id for change in selection.held}, in_force.endings(changes)
    return [
        {
            **outline(restated.get(change.id, change)),
            **_terms(change.change_set),
            "id": change.id,
            "outcome": change.outcome,
            "hold": selection.holds.get(change.id, ""),
            "held": change.id in held,
            "unfit": selection.invalid_sets.get(change.change_set_id, "") if change.state == State.STAGED else "",
            "ended": ended.get(change.id, ""),
        }
        for change in changes
    ]


def _terms(change_set: ChangeSet) -> dict[str, object]:
    names = ("effective", "source", "note", "created", "expires_at", "expires_at_roll", "approvers")
    return {"change_set": change_set.id, "author": change_set.actor} | {
        name: getattr(change_set, name) for name in names
    }


def _state_words(rows: ChangeQuerySet, search: str) -> dict[str, Q]:
    """What the Changes page says of a change's state, source and effect, each with the rows that it says it of."""
    ended, forecast = {}, Selection()
    if asks_for(search, "in force expired replaced"):
        ended = in_force.endings(list(rows.filter(state=State.IN_FORCE)))
    if asks_for(search, "at the roll to confirm held will be dropped"):
        forecast = _forecast(list(rows.filter(state=State.STAGED)))
    unfit = Q(state=State.STAGED, change_set__in=list(forecast.invalid_sets))
    to_confirm, held = Q(id__in=list(forecast.holds)), Q(id__in=[change.id for change in forecast.held])
    of_members = Q(kind__in=(Kind.USER, Kind.GROUP, *TREE_KINDS))
    return {
        **{state.label: Q(state=state) for state in (State.SENDING, State.WITHDRAWN, State.REJECTED, State.DROPPED)},
        **{how: Q(id__in=[number for number in ended if ended[number] == how]) for how in ("expired", "replaced")},
        **{source.value: Q(change_set__source=source) for source in (Source.IMPORT, Source.ADVICE, Source.REQUEST)},
        f"{SCHEDULER} raise expired": Q(change_set__source=Source.EXPIRY),
        "in force": Q(state=State.IN_FORCE) & ~Q(id__in=list(ended)),
        "needs approval": Q(state=State.WAITING),
        "at the roll": Q(state=State.STAGED) & ~(unfit | to_confirm | held),
        "will be dropped": unfit,
        "to confirm": to_confirm & ~unfit,
        "held": held & ~(unfit | to_confirm),
        "looser": Q(loosens=True) & ~of_members,
        "may loosen": Q(loosens=True) & of_members,
        "tighter": Q(loosens=False, kind=Kind.LIMIT),
    }


def changes(
    login: Login, *, state: str = "", search: str = "", limit: int = 200, offset: int = 0, **filters: Any
) -> dict[str, object]:
    rows = Change.objects.restrict(login).filter(**filters).select_related("change_set").order_by("-change_set", "id")
    labels = {spec.label: Q(name=name) for name, spec in LIMITS.items()} | {"own limit": Q(kind=Kind.OWN_LIMIT)}
    labels |= _state_words(rows, search) | {"display name": Q(kind=Kind.TITLE)}
    columns = ("ptlg", "account", "kind", "name", "text", "tradable", "change_set__author")
    rows = rows.filter(words_in(search, columns, labels))
    if state == "held":
        staged = list(rows.may_be_held())
        held = holds.unconfirmed(staged)
        waiting = [change for change in staged if change.id in held]
        return {"total": len(waiting), "changes": _detailed(waiting[offset : offset + limit])}
    if state == "decided":
        asked = ChangeSet.objects.filter(Q(source=Source.REQUEST) | ~Q(approvers=[]))
        answered = Q(change_set__in=asked) | Q(state=State.REJECTED)
        rows = rows.filter(answered).exclude(state__in=(State.WAITING, State.WITHDRAWN))
    elif state:
        rows = rows.filter(state__in=PENDING) if state == "pending" else rows.exclude(state__in=PENDING)
    return {"total": rows.count(), "changes": _detailed(list(rows[offset : offset + limit]))}


def requests(login: Login) -> dict[str, object]:
    """The sets that wait for approval, oldest first, each with its first changes."""
    waiting = Change.objects.restrict(login).filter(state=State.WAITING)
    counts = waiting.values_list("change_set").annotate(Count("id"), raises=Count("id", filter=Q(loosens=True)))
    sets = {number: (total, raises) for number, total, raises in counts.order_by("change_set")}
    places = waiting.annotate(place=Window(RowNumber(), partition_by="change_set", order_by="id"))
    shown = places.filter(change_set__in=list(sets)[:MAX_REQUESTS], place__lte=SHOWN_OF_REQUEST)
    strict = set(FourEyes.objects.values_list("clearer__name", flat=True))
    rows, unseen = [], beyond(login)
    for number, part in by_set(shown.in_order()).items():
        change_set, (total, raises) = part[0].change_set, sets[number]
        second = change_set.clearer in strict
        decides = login.may(Permission.APPROVE) and login.firm == change_set.clearer and number not in unseen
        signed = [change_set.author, *(change_set.approvers if second else [])]
        request = {
            "approvals_left": approvals_left(change_set, raises > 0, second),
            "may_approve": decides and login.username not in signed,
            "total": total,
            "changes": [outline(change) | {"effective": change_set.effective} for change in part],
        }
        rows.append(_terms(change_set) | request)
    return {"total": len(sets), "requests": rows, "others": [asdict(each) for each in hooks.other_requests(login)]}


def four_eyes_rules(login: Login) -> FourEyesRules:
    rules = dict(FourEyes.objects.values_list("clearer__name", "off_asked_by"))
    names = Clearer.objects.restrict(login).order_by("name").values_list("name", flat=True)
    clearers: list[FourEyesRule] = [
        {"clearer": name, "enabled": name in rules, "off_asked_by": rules.get(name, "")} for name in names
    ]
    return {"clearers": clearers, "managers": managers(login.firm) if login.may(Permission.SET_CLEARER) else None}
