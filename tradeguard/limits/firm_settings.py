"""Some participants' settings in memory, so that changes can be tried on them. Here is the rule for what fits."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import groupby

from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.limits import models, schedule
from tradeguard.limits.drafts import LIMIT_KINDS, Edit
from tradeguard.limits.models import PENDING, Change, Effective, Kind, Source, State
from tradeguard.ptlg.models import Group, Participant, TradingId

MAX_RECIPIENTS = 50
Slot = tuple[str, str, str]  # kind, tradable, name
LimitKey = tuple[str, str, str]  # group, tradable, name


class InvalidChange(Exception):
    """A change that can't be made to these settings. The message says why."""


@dataclass
class GroupSettings:
    participant: str
    base: bool = False
    version: int = 0
    new: bool = False  # the roll has yet to create it
    values: dict[Slot, int] = field(default_factory=dict)

    def listed(self, kind: str) -> list[str]:
        return sorted(tradable or name for (of, tradable, name), value in self.values.items() if of == kind and value)


@dataclass
class FirmSettings:
    participants: dict[str, Participant]
    tradables: set[str]
    groups: dict[str, GroupSettings]
    firm_of: dict[str, str]  # each trading ID's participant
    homes: dict[str, str]  # each assigned trading ID's group
    back_to: dict[LimitKey, int]  # the value after a raise expires
    ends: dict[LimitKey, datetime | None] = field(default_factory=dict)  # when it does; None for the roll
    coming: dict[str, int] = field(default_factory=dict)  # the version of each group that is staged to be created
    _own: set[str] = field(default_factory=set)  # groups that no copy shares

    def copy(self) -> "FirmSettings":
        self._own = set()
        return replace(self, groups=dict(self.groups), homes=dict(self.homes), back_to=dict(self.back_to), _own=set())

    def get(self, item: Edit | Change) -> int:
        if item.kind == Kind.GROUP:
            return int(item.ptlg in self.groups)
        if item.kind == Kind.USER:
            return int(self.homes.get(item.name) == item.ptlg)
        return self.value(item.ptlg, item.kind, item.tradable, item.name)

    def value(self, ptlg: str, kind: str, tradable: str, name: str) -> int:
        group = self.groups.get(ptlg)
        value = group.values.get((kind, tradable, name)) if group else None
        if value is not None:
            return value
        return LIMITS[name].default if kind in LIMIT_KINDS else int(kind == Kind.EMAIL)

    def has_tradable(self, ptlg: str, tradable: str) -> bool:
        return bool(self.value(ptlg, Kind.TRADABLE, tradable, ""))

    def users(self, ptlg: str) -> list[str]:
        return sorted(user for user, home in self.homes.items() if home == ptlg)

    def base_of(self, participant: str) -> str:
        return next(
            (name for name, group in self.groups.items() if group.base and group.participant == participant), ""
        )

    def apply(self, change: Change) -> None:
        """Make the change, or raise InvalidChange and make nothing."""
        if change.kind == Kind.GROUP:
            return self._create(change) if change.new else self._delete(change.ptlg)
        if change.ptlg not in self.groups:
            raise InvalidChange(f"There is no group {change.ptlg}")
        if change.kind == Kind.USER:
            return self._move(change)
        group = self._writable(change.ptlg)
        values = group.values
        if change.kind == Kind.TRADABLE:
            if change.new and change.tradable not in self.tradables:
                raise InvalidChange(f"There is no tradable {change.tradable}")
            for slot in [] if change.new else [slot for slot in values if slot[1] == change.tradable]:
                del values[slot]
        elif change.tradable and not self.has_tradable(change.ptlg, change.tradable):
            raise InvalidChange(f"{change.ptlg} does not have the tradable {change.tradable}")
        elif change.kind == Kind.RECIPIENT and change.new and len(group.listed(Kind.RECIPIENT)) >= MAX_RECIPIENTS:
            raise InvalidChange(f"A group has at most {MAX_RECIPIENTS} recipients")
        values[change.kind, change.tradable, change.name] = change.new

    def with_all(self, changes: list[Change]) -> "FirmSettings":
        """A copy with all the changes made, or InvalidChange."""
        after = self.copy()
        for change in changes:
            after.apply(change)
        for change in changes:
            if change.kind == Kind.GROUP:
                after.check_new_group(change.ptlg)
        return after

    def check_new_group(self, ptlg: str) -> None:
        group = self.groups.get(ptlg)
        if group and group.new and not (group.listed(Kind.TRADABLE) and ptlg in self.homes.values()):
            raise InvalidChange(f"The new group {ptlg} needs at least one tradable and one user")

    def after_expiries(self, but: Collection[LimitKey] = ()) -> "FirmSettings":
        after = self.copy()
        for (ptlg, tradable, name), value in self.back_to.items():
            if ptlg in after.groups and (ptlg, tradable, name) not in but:
                after._writable(ptlg).values[Kind.LIMIT, tradable, name] = value
        return after

    def after_roll(self, staged: list[Change] | None = None) -> tuple["FirmSettings", dict[int, str]]:
        """The settings once the roll has made what is staged, and the sets that don't fit.

        A limit that is held is left out. Any other held change is made, since what is staged next must fit with it.
        """
        firms, invalid_sets = self.after_expiries(but=self._outlasting_the_roll()), {}
        for number, changes in by_set(self.staged() if staged is None else staged).items():
            try:
                firms = firms.with_all([change for change in changes if not self._is_held_limit(change)])
            except InvalidChange as invalid:
                invalid_sets[number] = f"{invalid}."
        return firms, invalid_sets

    def undone_cut(self, change: Change) -> str:
        """The later cut, in words, that a staged limit would undo."""
        lasting = self.back_to.get((change.ptlg, change.tradable, change.name), self.get(change))
        return change.cut if change.cut and LIMITS[change.name].loosens(lasting, change.new) else ""

    def _is_held_limit(self, change: Change) -> bool:
        return change.kind == Kind.LIMIT and change.cut != change.confirmed and bool(self.undone_cut(change))

    def restate(self, change: Change) -> bool:
        """Make a staged limit say what it does to these settings, which may have moved since. True if they had."""
        if change.kind != Kind.LIMIT:
            return False
        said, change.old = (change.old, change.loosens), self.get(change)
        change.loosens = LIMITS[change.name].loosens(change.old, change.new)
        return said != (change.old, change.loosens)

    def restated(self, staged: list[Change], held: Collection[int] = ()) -> list[Change]:
        """The queue for the roll, with each change restated for its place in it."""
        firms = self.after_expiries(but=self._outlasting_the_roll())
        for change in staged:
            firms.restate(change)
            if change.id not in held and not self._is_held_limit(change):
                with suppress(InvalidChange):
                    firms.apply(change)
        return staged

    def stranding(self, changes: list[Change], promised: "FirmSettings") -> set[int]:
        """The ids of the changes that would leave a trading ID in no group, though it was promised one."""
        firms = self.copy()
        left_by: dict[str, int] = {}
        for change in changes:
            if change.kind == Kind.GROUP and not change.new:
                left_by |= dict.fromkeys(firms.users(change.ptlg), change.id)
            elif change.kind == Kind.USER and not change.new and firms.get(change):
                left_by[change.name] = change.id
            with suppress(InvalidChange):
                firms.apply(change)
        return {number for user, number in left_by.items() if user in promised.homes and user not in firms.homes}

    def _outlasting_the_roll(self) -> set[LimitKey]:
        timed = {limit: end for limit, end in self.ends.items() if end}
        due = schedule.due_at() if timed else None
        roll_at = max(due, timezone.now()) if due else timezone.now()
        return {limit for limit, end in timed.items() if end > roll_at}

    def staged(self, near: list[Change] | None = None) -> list[Change]:
        """The queue for the roll. With `near`, it is spared most limits that have no bearing on those changes."""
        rows = Change.objects.filter(state=State.STAGED, participant__in=self.participants)
        if near is not None:
            alike = {f"{name}__in": {getattr(each, name) for each in near} for name in ("ptlg", "tradable", "name")}
            rows = rows.filter(~Q(kind=Kind.LIMIT) | Q(**alike))
        return list(rows.in_order())

    def _writable(self, ptlg: str) -> GroupSettings:
        if ptlg not in self._own:
            self.groups[ptlg] = replace(self.groups[ptlg], values=dict(self.groups[ptlg].values))
            self._own.add(ptlg)
        return self.groups[ptlg]

    def _create(self, change: Change) -> None:
        participant = self.participants.get(change.participant)
        if participant is None:
            raise InvalidChange(f"There is no participant {change.participant}")
        prefix = f"{participant.clearer.name}_{participant.name}_"
        if not re.fullmatch(rf"{re.escape(prefix)}[A-Za-z0-9][A-Za-z0-9-]{{0,31}}", change.ptlg):
            raise InvalidChange(f"A group's name is {prefix} and then up to 32 letters, digits and hyphens")
        siblings = [name.upper() for name, group in self.groups.items() if group.participant == participant.name]
        if change.ptlg.upper() in siblings:
            raise InvalidChange(f"There is already a group {change.ptlg}")
        if len(siblings) >= participant.group_quota:
            raise InvalidChange(
                f"{participant.name} already has the {participant.group_quota} groups that the exchange allows"
            )
        self.groups[change.ptlg] = GroupSettings(participant.name, version=self.coming.get(change.ptlg, 0), new=True)

    def _delete(self, ptlg: str) -> None:
        if ptlg in self.groups and self.groups[ptlg].base:
            raise InvalidChange(f"{ptlg} is the participant's base group, which can't be deleted")
        self.groups.pop(ptlg, None)
        for user in self.users(ptlg):
            del self.homes[user]

    def _move(self, change: Change) -> None:
        home = self.homes.get(change.name)
        if not change.new:
            if home == change.ptlg:
                del self.homes[change.name]
        elif self.firm_of.get(change.name) != change.participant:
            raise InvalidChange(f"{change.participant} has no trading ID {change.name}")
        elif home not in (None, change.ptlg):
            raise InvalidChange(f"{change.name} is in {home}. Remove it from there first")
        else:
            self.homes[change.name] = change.ptlg


def load(participants: QuerySet[Participant], *, brief: bool = False, taken: bool = False) -> FirmSettings:
    """Today's settings, with the saved changes that the engine has yet to take.

    With `brief` it is quick, and only for reading: it has the groups and the clearer's limits on each as a whole.
    With `taken` it has only what the engine has taken.
    """
    named = {each.name: each for each in participants.select_related("clearer")}
    # Read first: one that is finished while we read the rest is then made twice, rather than missed.
    sending = Change.objects.filter(state=State.SENDING, participant__in=named).select_related("change_set")
    on_their_way = [] if taken else list(sending.order_by("row", "turn", "id"))
    rows = Group.objects.filter(participant__name__in=named).values_list("name", "participant__name", "base", "version")
    groups = {name: GroupSettings(participant, base, version) for name, participant, base, version in rows}
    firms = FirmSettings(named, tradables=set(), groups=groups, firm_of={}, homes={}, back_to={})
    if brief:
        limits = models.Limit.objects.filter(group__participant__name__in=named, tradable="")
        for ptlg, name, value in limits.values_list("group__name", "name", "value"):
            if ptlg in groups:
                groups[ptlg].values[Kind.LIMIT, "", name] = value
    else:
        _fill(firms)
    for change in on_their_way:
        try:
            firms.apply(change)
        except InvalidChange:
            continue
        if change.kind == Kind.LIMIT:
            limit = (change.ptlg, change.tradable, change.name)
            if (back_to := value_after_expiry(firms.back_to.pop(limit, None), change)) is not None:
                firms.back_to[limit] = back_to
                if LIMITS[change.name].loosens(change.old, change.new):
                    firms.ends[limit] = change.change_set.expires_at
    return firms


def _fill(firms: FirmSettings) -> None:
    created = Change.objects.filter(kind=Kind.GROUP, new=1, state__in=PENDING, participant__in=firms.participants)
    about = Change.objects.filter(ptlg__in=created.values("ptlg"))
    firms.coming = dict(about.values_list("ptlg").annotate(Max("version")))
    firms.tradables = set(models.Tradable.objects.values_list("name", flat=True))
    ids = TradingId.objects.filter(participant__name__in=firms.participants)
    for user, participant, ptlg in ids.values_list("name", "participant__name", "group__name"):
        firms.firm_of[user] = participant
        if ptlg:
            firms.homes[user] = ptlg
    scope = {"group__participant__name__in": list(firms.participants)}
    values: dict[str, dict[Slot, int]] = defaultdict(dict)
    columns = ("group__name", "tradable", "name")
    for kind, model in ((Kind.LIMIT, models.Limit), (Kind.OWN_LIMIT, models.OwnLimit)):
        for ptlg, tradable, name, value in model.objects.filter(**scope).values_list(*columns, "value"):
            values[ptlg][kind, tradable, name] = value
    for ptlg, tradable in models.GroupTradable.objects.filter(**scope).values_list("group__name", "tradable__name"):
        values[ptlg][Kind.TRADABLE, tradable, ""] = 1
    for ptlg, email in models.Recipient.objects.filter(**scope).values_list("group__name", "email"):
        values[ptlg][Kind.RECIPIENT, "", email] = 1
    for ptlg, level in models.MutedLevel.objects.filter(**scope).values_list("group__name", "level"):
        values[ptlg][Kind.EMAIL, "", level] = 0
    raises = models.TemporaryRaise.objects.filter(**scope)
    for ptlg, tradable, name, value, end in raises.values_list(*columns, "back_to", "expires_at"):
        firms.back_to[ptlg, tradable, name], firms.ends[ptlg, tradable, name] = value, end
    for ptlg, group in firms.groups.items():
        group.values = values[ptlg]


def value_after_expiry(back_to: int | None, change: Change) -> int | None:
    """What a limit will go back to after this change, or None if it is there to stay.

    A cut keeps a standing expiry until it reaches the old value, or trimming a raise would make it permanent.
    """
    spec, change_set = LIMITS[change.name], change.change_set
    if change_set.effective == Effective.NEXT_DAY or change_set.source == Source.EXPIRY:
        return None
    if spec.loosens(change.old, change.new):
        if not (change_set.expires_at or change_set.expires_at_roll):
            return None
        back_to = change.old if back_to is None else back_to
    return back_to if back_to is not None and spec.loosens(back_to, change.new) else None


def by_set(changes: Iterable[Change]) -> dict[int, list[Change]]:
    sets: dict[int, list[Change]] = defaultdict(list)
    for number, run in groupby(changes, lambda change: change.change_set_id):
        sets[number].extend(run)
    return sets


def bundles(changes: list[Change]) -> list[list[Change]]:
    """Split a set into the parts that make sense alone: a participant's regrouping is one, and any other change.

    A tradable whose adding loosens goes with its limits, which can't be set without it.
    """
    created = {change.ptlg for change in changes if change.kind == Kind.GROUP}
    opened = {
        (each.ptlg, each.tradable) for each in changes if each.kind == Kind.TRADABLE and each.new and each.loosens
    }
    parts: dict[object, list[Change]] = defaultdict(list)
    for index, change in enumerate(changes):
        alone = (change.ptlg, change.tradable) if (change.ptlg, change.tradable) in opened else index
        parts[change.participant if change.kind == Kind.USER or change.ptlg in created else alone].append(change)
    return list(parts.values())
