"""Some participants' settings in memory, so that changes can be tried on them. Here is the rule for what fits."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import groupby

from django.db.models import Q
from django.utils import timezone

from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.engine.protocol.subjects import subject
from tradeguard.limits import schedule
from tradeguard.limits.drafts import LIMIT_KINDS, TREE_KINDS, Edit, InvalidChange, Slot
from tradeguard.limits.models import Change, ChangeQuerySet, Effective, Kind, Source, State
from tradeguard.limits.tree import AccountSettings, Tree
from tradeguard.ptlg.models import Participant

MAX_RECIPIENTS = 50
LimitKey = tuple[str, str, str]  # holder, tradable, name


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
    tree: Tree
    firm_of: dict[str, str]  # each trading ID's participant
    homes: dict[str, str]  # each assigned trading ID's group
    back_to: dict[LimitKey, int]  # the value after a raise expires
    ends: dict[LimitKey, datetime | None] = field(default_factory=dict)  # when it does; None for the roll
    coming: dict[str, int] = field(default_factory=dict)  # the version of each group that is staged to be created
    _own: set[str] = field(default_factory=set)  # groups that no copy shares

    def copy(self) -> "FirmSettings":
        self._own = set()
        groups, homes, back_to = dict(self.groups), dict(self.homes), dict(self.back_to)
        return replace(self, groups=groups, tree=self.tree.copy(), homes=homes, back_to=back_to, _own=set())

    def of(self, holder: str) -> GroupSettings | AccountSettings | None:
        return self.groups.get(holder) or (
            self.tree.accounts.get(who.name) if (who := subject(holder)).is_account else None
        )

    def get(self, item: Edit | Change) -> int:
        if item.kind == Kind.GROUP:
            return int(item.ptlg in self.groups)
        if item.kind == Kind.USER:
            return int(self.homes.get(item.name) == item.ptlg)
        if item.kind in TREE_KINDS:
            return self.tree.get(item)
        return self.value(item.holder, item.kind, item.tradable, item.name)

    def value(self, holder: str, kind: str, tradable: str, name: str) -> int:
        settings = self.of(holder)
        value = settings.values.get((kind, tradable, name)) if settings else None
        if value is not None:
            return value
        return LIMITS[name].default if kind in LIMIT_KINDS else int(kind == Kind.EMAIL)

    def limits_set(self, holder: str) -> dict[tuple[str, str], int]:
        """The clearer's limits that are not at their defaults, by tradable and name."""
        values = settings.values.items() if (settings := self.of(holder)) else ()
        found = ((tradable, name, value) for (kind, tradable, name), value in values if kind == Kind.LIMIT)
        return {(tradable, name): value for tradable, name, value in found if value != LIMITS[name].default}

    def has_tradable(self, holder: str, tradable: str) -> bool:
        """An account keeps no list of tradables: it may have a limit on any."""
        return bool(self.value(holder, Kind.TRADABLE, tradable, "")) or subject(holder).is_account

    def tradables_of(self, holder: str) -> list[str]:
        if holder in self.groups:
            return self.groups[holder].listed(Kind.TRADABLE)
        return sorted({tradable for tradable, _ in self.limits_set(holder) if tradable})

    def versions(self, holders: Iterable[str]) -> dict[str, int]:
        return {each: found.version if (found := self.of(each)) else self.coming.get(each, 0) for each in holders}

    def clearer_of(self, holder: str) -> str:
        settings = self.of(holder)
        assert settings
        return settings.clearer if isinstance(settings, AccountSettings) else self.tree.clearer_of[settings.participant]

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
        if change.kind in TREE_KINDS:
            return self.tree.apply(change, self.firm_of)
        if not self.of(change.holder):
            raise InvalidChange(f"There is no {subject(change.holder).noun} {subject(change.holder).name}")
        if change.kind == Kind.USER:
            return self._move(change)
        values = self._writable(change.holder).values
        if change.kind == Kind.TRADABLE:
            if change.new and change.tradable not in self.tradables:
                raise InvalidChange(f"There is no tradable {change.tradable}")
            for slot in [] if change.new else [slot for slot in values if slot[1] == change.tradable]:
                del values[slot]
        elif change.tradable and not self.has_tradable(change.holder, change.tradable):
            raise InvalidChange(f"{change.ptlg} does not have the tradable {change.tradable}")
        elif change.kind == Kind.RECIPIENT and change.new and self._recipients(change.ptlg) >= MAX_RECIPIENTS:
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
        for (holder, tradable, name), value in self.back_to.items():
            if after.of(holder) and (holder, tradable, name) not in but:
                after._writable(holder).values[Kind.LIMIT, tradable, name] = value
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
        """The later cut, in words, that a staged limit or a new tradable would undo."""
        if change.kind == Kind.TRADABLE:
            today = self.value(change.holder, Kind.LIMIT, "", "LISTED_ONLY")
            closed = self.back_to.get((change.holder, "", "LISTED_ONLY"), today)
            return change.cut if closed and not self.get(change) else ""
        lasting = self.back_to.get((change.holder, change.tradable, change.name), self.get(change))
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
        rows = self.changes().filter(state=State.STAGED)
        if near is not None:
            columns = ("ptlg", "account", "tradable", "name")
            alike = {f"{name}__in": {getattr(each, name) for each in near} for name in columns}
            rows = rows.filter(~Q(kind=Kind.LIMIT) | Q(**alike))
        return [change for change in rows.in_order() if not change.account or change.account in self.tree.accounts]

    def removed_tradables(self) -> set[tuple[str, str]]:
        """The groups' tradables that lose their limits at the roll, even if they are added again."""
        return set(self.changes().filter(state=State.STAGED, kind=Kind.TRADABLE, new=0).values_list("ptlg", "tradable"))

    def changes(self) -> ChangeQuerySet:
        """Those of the participants, and those of their clearers' accounts that have no participant."""
        above = Q(participant="", change_set__clearer__in=set(self.tree.clearer_of.values()))
        return Change.objects.filter(Q(participant__in=self.participants) | above)

    def _recipients(self, ptlg: str) -> int:
        return len(self.groups[ptlg].listed(Kind.RECIPIENT))

    def _writable(self, holder: str) -> GroupSettings | AccountSettings:
        if holder not in self.groups:
            return self.tree.writable(subject(holder).name)
        if holder not in self._own:
            self.groups[holder] = replace(self.groups[holder], values=dict(self.groups[holder].values))
            self._own.add(holder)
        return self.groups[holder]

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

    A tradable whose adding loosens goes with its limits, which can't be set without it. So does a new account, and
    all that a set does to the tree is one part.
    """
    created = {change.ptlg for change in changes if change.kind == Kind.GROUP}
    opened = {
        (each.ptlg, each.tradable) for each in changes if each.kind == Kind.TRADABLE and each.new and each.loosens
    }
    added = {change.account for change in changes if change.kind == Kind.ACCOUNT}
    parts: dict[object, list[Change]] = defaultdict(list)
    for index, change in enumerate(changes):
        if change.account:
            reshapes = change.kind in (Kind.PARENT, Kind.DEFAULT) or change.account in added
            parts[None if reshapes else index].append(change)
            continue
        alone = (change.ptlg, change.tradable) if (change.ptlg, change.tradable) in opened else index
        parts[change.participant if change.kind == Kind.USER or change.ptlg in created else alone].append(change)
    return list(parts.values())
