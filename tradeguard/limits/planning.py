"""Turns a draft into changes: checks every edit, and decides what goes at once, what is staged and what waits."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from unicodedata import category

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils import timezone

from tradeguard.engine.protocol.commands import MAX_TREE_DEPTH
from tradeguard.engine.protocol.limits import LIMITS, limit_fault
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.limits import preset
from tradeguard.limits.drafts import (
    LIMIT_KINDS,
    TEXT_KINDS,
    TREE_KINDS,
    Draft,
    Edit,
    InvalidChange,
    counted,
    key,
    label,
    whose,
)
from tradeguard.limits.firm_settings import FirmSettings, bundles
from tradeguard.limits.loading import load_seen_by
from tradeguard.limits.models import PENDING, Change, Effective, FourEyes, Kind, MutedLevel, Source, State
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

LONGEST_RAISE = timedelta(days=31)
LONGEST_TITLE = 100
_OF_GROUPS = set(Kind) - set(TREE_KINDS)
# The order in which a set is made, so that each change finds what it needs.
_ORDER: dict[tuple[str, int], int] = {
    (Kind.ACCOUNT, 1): -8,
    (Kind.PARENT, 1): -7,
    (Kind.DEFAULT, 1): -6,
    (Kind.DEFAULT, 0): -5,
    (Kind.USER, 0): -4,
    (Kind.GROUP, 0): -3,
    (Kind.GROUP, 1): -2,
    (Kind.TRADABLE, 1): -1,
    (Kind.TRADABLE, 0): 1,
    (Kind.ACCOUNT, 0): 2,
}


class Faulty(Refused):
    """Every fault of a draft, each with the index of its edit."""

    def __init__(self, faults: dict[int, str], status: int = 400) -> None:
        self.faults = dict(sorted(faults.items()))
        first = next(iter(self.faults.values()))
        text = first if len(faults) == 1 else f"{first} And {counted(len(faults) - 1, 'more fault')}."
        listed = [{"index": index, "text": text} for index, text in self.faults.items()]
        super().__init__("invalid", text, status=status, faults=listed)


@dataclass
class Plan:
    """Unsaved changes by when they take effect, each with the state that saving gives it."""

    changes: dict[str, list[Change]]
    unchanged: int
    firms: FirmSettings
    could_be_early: int = 0  # of the next-day changes

    def all(self) -> list[Change]:
        return [*self.changes[Effective.INTRADAY], *self.changes[Effective.NEXT_DAY]]

    def at_once(self) -> list[Change]:
        return [change for change in self.changes[Effective.INTRADAY] if change.state == State.IN_FORCE]


def four_eyes(clearer: str) -> bool:
    return FourEyes.objects.filter(clearer__name=clearer).exists()


def plan(login: Login, draft: Draft, firms: FirmSettings | None = None) -> Plan:
    if draft.expires_at and draft.expires_at_roll:
        raise Refused("invalid", "A raise expires at a time or at the roll, not both.")
    if draft.permanent and (draft.expires_at or draft.expires_at_roll):
        raise Refused("invalid", "A raise is permanent or it expires, not both.")
    if draft.expires_at and draft.expires_at <= timezone.now():
        raise Refused("invalid", "The time at which the raise should expire has passed.")
    if draft.expires_at and draft.expires_at > timezone.now() + LONGEST_RAISE:
        raise Refused("invalid", f"A raise can expire at most {LONGEST_RAISE.days} days from now.")
    login = login.acting(Permission.SET_LIMITS)
    firms = firms or load_seen_by(login, accounts=any(edit.account for edit in draft.edits))
    result = _Planner(login, draft, firms).run()
    if result.all() and (draft.expires_at or draft.expires_at_roll):
        raises = (change.loosens and change.kind == Kind.LIMIT for change in result.changes[Effective.INTRADAY])
        if not any(raises):
            raise Refused("invalid", "Only an intraday raise can expire, and these changes have none.")
    second_manager = login.may(Permission.SET_LIMITS) and four_eyes(login.firm)
    for effective, changes in result.changes.items():
        for bundle in bundles(changes):
            asks = not login.may(Permission.SET_LIMITS) and bundle[0].kind == Kind.LIMIT
            waits = asks or (second_manager and any(change.loosens for change in bundle))
            ready = State.IN_FORCE if effective == Effective.INTRADAY else State.STAGED
            for change in bundle:
                change.state = State.WAITING if waits else ready
    return result


class _Planner:
    def __init__(self, login: Login, draft: Draft, firms: FirmSettings) -> None:
        self.login, self.draft, self.start = login, draft, firms
        self.lasting = firms.after_expiries()
        self.firms_by_timing = {Effective.INTRADAY.value: firms.copy(), Effective.NEXT_DAY.value: firms.after_roll()[0]}
        self.changes: dict[str, list[Change]] = {effective: [] for effective in self.firms_by_timing}
        self.added = {(edit.ptlg, edit.tradable) for edit in draft.edits if edit.kind == Kind.TRADABLE and edit.value}
        self.created = {edit.ptlg for edit in draft.edits if edit.kind == Kind.GROUP and edit.value}
        of_accounts = [edit for edit in draft.edits if edit.kind == Kind.ACCOUNT]
        self.opened = {edit.account for edit in of_accounts if edit.value} - firms.tree.accounts.keys()
        self.closed = {edit.account for edit in of_accounts if not edit.value}
        self.moves = {edit.account: edit.text for edit in draft.edits if edit.kind == Kind.PARENT}
        self.intraday = {key(edit) for edit in draft.edits if edit.effective != Effective.NEXT_DAY}
        self.tightening: set[tuple[str, ...]] = set()
        self.defaults: dict[str, str] = {}
        self.faults: dict[int, str] = {}
        self.strangers = 0
        self.unchanged = 0
        self.planned: dict[tuple[str, ...], tuple[int, str, str]] = {}

    def run(self) -> Plan:
        edits: list[tuple[int, Edit]] = []
        for index, edit in enumerate(self.draft.edits):
            try:
                edits.append((index, self._hastened(edit, self._checked(edit))))
            except InvalidChange as invalid:
                self.faults[index] = f"{invalid}."
        self._check_versions(edits)
        edits.sort(key=lambda pair: (pair[1].effective, _rank(pair[1].kind, pair[1].value), self._turn(pair[1])))
        for index, edit in edits:
            try:
                self._add(edit)
            except InvalidChange as invalid:
                self.faults[index] = f"{invalid}."
        for ptlg, index in {} if self.faults else {edit.ptlg: index for index, edit in reversed(edits)}.items():
            try:
                self.firms_by_timing[Effective.NEXT_DAY].check_new_group(ptlg)
            except InvalidChange as invalid:
                self.faults[index] = f"{invalid}."
        if self.faults:
            raise Faulty(self.faults, 404 if self.strangers == len(self.draft.edits) else 400)
        self._add_preset()
        for changes in self.changes.values():
            changes.sort(key=lambda change: _rank(change.kind, change.new))
        could_be_early = sum(key(change) in self.tightening for change in self.changes[Effective.NEXT_DAY])
        return Plan(self.changes, self.unchanged, self.start, could_be_early)

    def _add_preset(self) -> None:
        """Under the safe preset, close what the draft leaves open in a group or a tradable that it adds."""
        collars = preset.collars()
        for effective, changes in self.changes.items() if collars else ():
            firms = self.firms_by_timing[effective]
            new: dict[str, list[str]] = {}
            for change in changes:
                if change.kind in (Kind.GROUP, Kind.TRADABLE) and change.new:
                    new.setdefault(change.ptlg, []).append(change.tradable)
            for ptlg, parts in new.items():
                if collar := collars.get(firms.clearer_of(ptlg)):
                    for (tradable, name), value in preset.missing(firms.limits_set(ptlg), parts, collar).items():
                        edit = Edit(Kind.LIMIT.value, ptlg, value, name, tradable, effective)
                        self.planned.pop((effective, *key(edit)), None)  # a file lists the open limits too
                        self._add(edit)

    def _hastened(self, asked: Edit, edit: Edit) -> Edit:
        """With `early`, an edit that only tightens takes effect at once."""
        waits = edit.effective == Effective.NEXT_DAY
        if not (waits or self.draft.early) or (asked.effective == Effective.NEXT_DAY and key(edit) in self.intraday):
            return edit
        if not self._only_tightens(edit):
            return edit
        self.tightening.add(key(edit))
        return edit._replace(effective=Effective.INTRADAY.value) if self.draft.early else edit

    @cached_property
    def _removed(self) -> set[tuple[str, str]]:
        asked = (edit for edit in self.draft.edits if edit.kind == Kind.TRADABLE and not edit.value)
        return self.start.removed_tradables() | {(edit.ptlg, edit.tradable) for edit in asked}

    def _only_tightens(self, edit: Edit) -> bool:
        """Whether it lets nothing through that is refused today, once raises have expired, or after the roll."""
        days = (self.start, self.lasting, self.firms_by_timing[Effective.NEXT_DAY])
        if not self.login.may(Permission.SET_LIMITS) or not all(firms.of(edit.holder) for firms in days):
            return False
        if edit.tradable:
            listed = {firms.has_tradable(edit.holder, edit.tradable) for firms in days}
            if (edit.ptlg, edit.tradable) in self._removed:
                return False
            # Under Listed only, the clearer's or the unit's own, a new tradable lets its series in.
            if False in listed and any(
                firms.value(edit.ptlg, kind, "", "LISTED_ONLY") for firms in days for kind in LIMIT_KINDS
            ):
                return False
        if edit.kind not in (Kind.LIMIT, Kind.TRADABLE) or self.start.get(edit) == edit.value:
            return False
        return edit.kind == Kind.TRADABLE or not any(
            LIMITS[edit.name].loosens(firms.get(edit), edit.value) for firms in days
        )

    def _turn(self, edit: Edit) -> int:
        """Accounts are moved from the top of the new tree down, so that no step is a cycle, and removed from below."""
        if edit.kind == Kind.ACCOUNT and not edit.value:
            return -len(self.start.tree.line(edit.account))
        depth, name = 0, edit.account if edit.kind == Kind.PARENT else ""
        while name and depth <= MAX_TREE_DEPTH:
            standing = self.start.tree.accounts.get(name)
            depth, name = depth + 1, self.moves.get(name, standing.parent if standing else "")
        return depth

    def _is_mine(self, edit: Edit) -> bool:
        if not edit.account:
            return bool(self._participant(edit.ptlg))
        is_named_as_mine = edit.account.startswith(f"{self.login.firm}_") and self.login.may(Permission.SET_LIMITS)
        return edit.account in self.start.tree.accounts or (edit.account in self.opened and is_named_as_mine)

    def _checked(self, edit: Edit) -> Edit:
        """The edit in its own right, with its timing decided."""
        if not self._is_mine(edit):
            self.strangers += 1
            raise InvalidChange(stranger(edit))
        if edit.kind not in ((Kind.LIMIT, *TREE_KINDS) if edit.account else _OF_GROUPS):
            raise InvalidChange(f"{'An account' if edit.account else 'A group'} has no change of the kind {edit.kind}")
        if not self.login.may(Permission.SET_LIMITS) and edit.kind not in LIMIT_KINDS:
            raise InvalidChange("A Trading Unit can only ask for a limit, or set itself a lower one")
        if not self.login.may(Permission.ASK_FOR_LIMITS) and edit.kind == Kind.OWN_LIMIT:
            raise InvalidChange("Only a Trading Unit sets its own limits")
        edit = _checked_limit(edit) if edit.kind in LIMIT_KINDS else _checked_item(edit)
        if edit.effective or edit.account:
            return edit._replace(effective=edit.effective or Effective.INTRADAY.value)
        later = _waits_for_roll(edit) or edit.ptlg not in self.start.groups
        if edit.kind == Kind.LIMIT and edit.tradable and not self.start.has_tradable(edit.ptlg, edit.tradable):
            coming = self.firms_by_timing[Effective.NEXT_DAY].has_tradable(edit.ptlg, edit.tradable)
            later = later or coming or (edit.ptlg, edit.tradable) in self.added
        soonest = Effective.NEXT_DAY if later and edit.kind != Kind.OWN_LIMIT else Effective.INTRADAY
        return edit._replace(effective=soonest.value)

    def _participant(self, ptlg: str) -> str:
        if group := self.start.groups.get(ptlg) or self.firms_by_timing[Effective.NEXT_DAY].groups.get(ptlg):
            return group.participant
        firms = self.start.participants.values() if ptlg in self.created else ()
        return max((firm.name for firm in firms if ptlg.startswith(f"{firm.clearer.name}_{firm.name}_")), default="")

    def _add(self, edit: Edit) -> None:
        firms, intraday = self.firms_by_timing[edit.effective], edit.effective == Effective.INTRADAY
        asked = (edit.value, edit.text, edit.participant)
        if (edit.effective, *key(edit)) in self.planned:
            if self.planned[edit.effective, *key(edit)] != asked:
                raise InvalidChange(f"{label(edit)} of {whose(edit)} is given two different values")
            return
        self.planned[edit.effective, *key(edit)] = asked
        if edit.account:
            self._check_account(edit, firms)
        elif edit.kind == Kind.GROUP and edit.value and edit.ptlg in self.start.groups:
            raise InvalidChange(f"There is already a group {edit.ptlg}")
        elif edit.kind != Kind.GROUP and edit.ptlg not in firms.groups:
            when = "exists only from the day roll" if intraday else "is staged to be deleted at the day roll"
            raise InvalidChange(f"{edit.ptlg} {when}")
        if edit.tradable and edit.tradable not in self.start.tradables:
            raise InvalidChange(f"There is no tradable {edit.tradable[:64]}")
        if edit.kind in LIMIT_KINDS and edit.tradable and not firms.has_tradable(edit.holder, edit.tradable):
            self._add_tradable(edit)
        old = firms.get(edit)
        if self.draft.permanent and intraday and old == edit.value and edit.kind not in TREE_KINDS:
            old = self.lasting.get(edit)  # it is a raise of the value that would come back, and is judged as one
        # A next-day value that equals today's still matters when the same draft changes today's.
        if old == edit.value and (intraday or (Effective.INTRADAY, *key(edit)) not in self.planned):
            if edit.kind == Kind.GROUP and edit.value:
                raise InvalidChange(f"The group {edit.ptlg} is already staged")
            self.unchanged += 1
            return
        if intraday and _waits_for_roll(edit) and not self._is_early(edit):
            raise InvalidChange(
                f"{label(edit)} can only be {'changed' if edit.name in LIMITS else _verb(edit)} {self._later}"
            )
        if edit.kind in TREE_KINDS and edit.kind != Kind.TITLE and not self.login.may(Permission.SET_CLEARER):
            # It could take orders out from under the limits of a parent that this login doesn't see.
            raise InvalidChange("Only a manager of the whole clearer changes the tree of accounts")
        if not intraday and edit.kind in TREE_KINDS:
            how = ": use the intraday import" if self.draft.source == Source.IMPORT else ""
            raise InvalidChange(f"The tree of accounts changes at once, and not at the day roll{how}")
        fields = {name: getattr(edit, name) for name in ("kind", "ptlg", "account", "tradable", "name", "text")}
        change = Change(**fields, participant=self._seen_by(edit, firms), old=old, new=edit.value)
        if edit.kind in TREE_KINDS:
            change.old_text = firms.tree.text(edit)
        change.loosens = self._loosens(change, intraday)
        firms.apply(change)
        if intraday and edit.kind == Kind.TRADABLE:
            self.firms_by_timing[Effective.NEXT_DAY].apply(change)
        self.changes[edit.effective].append(change)

    def _is_early(self, edit: Edit) -> bool:
        return self.draft.early and key(edit) in self.tightening

    def _seen_by(self, edit: Edit, firms: FirmSettings) -> str:
        """The participant whose Trading Unit sees the change. None sees what is above its own accounts."""
        if not edit.account:
            return self._participant(edit.ptlg)
        account = firms.tree.accounts.get(edit.account)
        return "" if edit.kind == Kind.PARENT else account.participant if account else edit.participant

    def _check_account(self, edit: Edit, firms: FirmSettings) -> None:
        name, account = edit.account, firms.tree.accounts.get(edit.account)
        if edit.kind == Kind.LIMIT and edit.effective == Effective.NEXT_DAY and name in self.opened:
            raise InvalidChange(f"{name} is new. Save it first, and then stage its limits")
        if name in self.closed and edit.kind != Kind.ACCOUNT and (edit.value or edit.kind == Kind.LIMIT):
            raise InvalidChange(f"{name} is both changed and removed")
        if edit.kind == Kind.DEFAULT and edit.value and self.defaults.setdefault(edit.name, name) != name:
            raise InvalidChange(f"{edit.name} is given two default accounts, {self.defaults[edit.name]} and {name}")
        if edit.kind != Kind.ACCOUNT or not account:
            return
        if not edit.value:
            # Else the roll would drop their whole sets, or a later account of this name would inherit them.
            if Change.objects.filter(account=name, kind=Kind.LIMIT, state__in=PENDING).exists():
                raise InvalidChange(f"Changes of {name}'s limits are pending. Withdraw or reject them first")
        elif self.draft.source != Source.IMPORT:  # a file lists the accounts that there are, too
            raise InvalidChange(f"There is already an account {name}")
        elif account.participant != edit.participant:
            raise InvalidChange(f"The participant of {name} is {account.participant or 'none'}, and never changes")

    def _add_tradable(self, edit: Edit) -> None:
        if not self.login.may(Permission.SET_LIMITS):
            raise InvalidChange(f"{edit.ptlg} does not have the tradable {edit.tradable}")
        listing = Edit(Kind.TRADABLE, edit.ptlg, 1, tradable=edit.tradable, effective=edit.effective)
        if self._is_early(edit):
            self.tightening.add(key(listing))
        elif edit.effective == Effective.INTRADAY:
            raise InvalidChange(
                f"{edit.ptlg} does not have the tradable {edit.tradable}. It can only be added {self._later}"
            )
        self._add(listing)

    @property
    def _later(self) -> str:
        if self.draft.early:
            return "at the day roll, since that does not only tighten"
        return "at the day roll: use the next-day import" if self.draft.source == Source.IMPORT else "at the day roll"

    def _loosens(self, change: Change, intraday: bool) -> bool:
        if change.kind == Kind.LIMIT:
            # What is staged may be withdrawn, so a next-day value is also held against the one in force.
            olds = (change.old,) if intraday else (change.old, self.lasting.get(change))
            return any(LIMITS[change.name].loosens(old, change.new) for old in olds)
        if change.kind in TREE_KINDS:
            return self._tree_loosens(change)
        if change.kind in (Kind.USER, Kind.GROUP):
            return True  # an ID that changes group leaves its limits and counters behind
        if change.kind == Kind.TRADABLE and change.new:
            settings = (self.start, self.lasting, self.firms_by_timing[Effective.NEXT_DAY])
            return any(each.value(change.ptlg, Kind.LIMIT, "", "LISTED_ONLY") for each in settings)
        return change.kind != Kind.OWN_LIMIT and not change.new

    def _tree_loosens(self, change: Change) -> bool:
        if change.kind == Kind.ACCOUNT and change.new:
            return bool(change.participant)  # its participant's IDs may name it, in place of one that has limits
        if change.account in self.opened and change.kind != Kind.DEFAULT:
            return False
        left, joined = self.firms_by_timing[Effective.INTRADAY].tree.crossed(change)
        if any(LIMITS[name].family != "alerts" for name in self._limits_on(left)):
            return True
        # An account brings its equity and its profit, which give those above it more room.
        return change.kind == Kind.PARENT and not self._limits_on(joined).isdisjoint(("CREDIT_LINE", "MAX_LOSS"))

    def _limits_on(self, accounts: set[str]) -> set[str]:
        """The names of those that are set today, or once raises have expired, or for the next day."""
        days = (self.start, self.lasting, self.firms_by_timing[Effective.NEXT_DAY])
        return {name for each in accounts for firms in days for _, name in firms.limits_set(holder_of(account=each))}

    def _check_versions(self, edits: list[tuple[int, Edit]]) -> None:
        """Refuse to overwrite a setting that someone has changed since the draft began."""
        seen, tomorrow = self.draft.versions, self.firms_by_timing[Effective.NEXT_DAY]
        versions = {each: found.version for each in seen if (found := self.start.of(each) or tomorrow.of(each))}
        stale = {each: seen[each] for each, version in versions.items() if version > seen[each]}
        if not stale:
            return
        since = Change.objects.about(stale).filter(version__gt=min(stale.values())).select_related("change_set")
        latest: dict[tuple[str, ...], Change] = {}
        for change in since.filter(state__in=(State.STAGED, State.SENDING, State.IN_FORCE)).order_by("version", "id"):
            if change.version > stale[change.holder]:
                for effective in [Effective.NEXT_DAY] if change.state == State.STAGED else Effective:
                    latest[effective, *key(change)] = change
        conflicts: list[dict[str, object]] = []
        for index, edit in edits:
            other, theirs = latest.get((edit.effective, *key(edit))), self.firms_by_timing[edit.effective].get(edit)
            if other and theirs != edit.value:
                setting = {"kind": edit.kind, "ptlg": edit.ptlg, "tradable": edit.tradable, "name": edit.name}
                if edit.account:
                    setting |= {"account": edit.account, "text": edit.text, "their_text": self.start.tree.text(edit)}
                saved = {"theirs": theirs, "author": other.change_set.actor, "at": other.change_set.created}
                conflicts.append({"index": index, **setting, "label": label(edit), "yours": edit.value, **saved})
        if conflicts:
            text = f"{conflicts[0]['author']} has changed {conflicts[0]['label']} since you began. Nothing was saved."
            raise Refused("conflict", text, status=409, conflicts=conflicts, versions=versions)


def stranger(edit: Edit) -> str:
    return f"{whose(edit)[:100]} is not one of your {'accounts' if edit.account else 'groups'}"


def _rank(kind: str, value: int) -> int:
    return _ORDER.get((kind, value), 0)


def _checked_limit(edit: Edit) -> Edit:
    if fault := limit_fault(
        edit.name, bool(edit.tradable), edit.kind == Kind.OWN_LIMIT, edit.value, bool(edit.account)
    ):
        raise InvalidChange(fault[1])
    if edit.kind == Kind.OWN_LIMIT and edit.effective == Effective.NEXT_DAY:
        raise InvalidChange("Your own limit always applies at once")
    return edit


def _checked_item(edit: Edit) -> Edit:
    if edit.value not in (0, 1):
        raise InvalidChange("The value is 1 to add or switch on, and 0 to remove or switch off")
    needs = (edit.kind not in (Kind.TRADABLE, Kind.GROUP, Kind.ACCOUNT, *TEXT_KINDS), edit.kind == Kind.TRADABLE)
    if (bool(edit.name), bool(edit.tradable)) != needs:
        wanted = "a name alone" if needs[0] else "a tradable alone" if needs[1] else "neither a name nor a tradable"
        raise InvalidChange(f"A change of the kind {edit.kind} takes {wanted}")
    if len(edit.text) > LONGEST_TITLE or any(category(each) in ("Cc", "Zl", "Zp") for each in edit.text):
        raise InvalidChange(f"{label(edit)} is one line of at most {LONGEST_TITLE} characters")
    if edit.kind == Kind.EMAIL and edit.name not in MutedLevel.LEVELS:
        raise InvalidChange("The level is notice, warning or breach")
    if edit.kind == Kind.RECIPIENT:
        try:
            validate_email(edit.name)
        except ValidationError:
            raise InvalidChange(f"{edit.name} is not an email address") from None
        return edit._replace(name=edit.name.lower())
    return edit


def _waits_for_roll(edit: Edit) -> bool:
    if edit.kind in LIMIT_KINDS:
        return LIMITS[edit.name].next_day
    return not (edit.account or (edit.kind == Kind.RECIPIENT and edit.value))


def _verb(edit: Edit) -> str:
    return "switched" if edit.kind == Kind.EMAIL else "added" if edit.value else "removed"
