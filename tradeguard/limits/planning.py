"""Turns a draft into changes: checks every edit, and decides what goes at once, what is staged and what waits."""

from dataclasses import dataclass
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils import timezone

from tradeguard.engine.protocol.limits import LIMITS, limit_fault
from tradeguard.limits.drafts import LIMIT_KINDS, Draft, Edit, counted, key, label
from tradeguard.limits.firm_settings import FirmSettings, InvalidChange, bundles, load
from tradeguard.limits.models import Change, Effective, FourEyes, Kind, MutedLevel, Source, State
from tradeguard.ptlg.models import Participant
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

LONGEST_RAISE = timedelta(days=31)
# The order in which a set is made, so that each change finds what it needs.
_ORDER: dict[tuple[str, int], int] = {
    (Kind.USER, 0): -4,
    (Kind.GROUP, 0): -3,
    (Kind.GROUP, 1): -2,
    (Kind.TRADABLE, 1): -1,
    (Kind.TRADABLE, 0): 1,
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
    planner = _Planner(login, draft, firms or load(Participant.objects.restrict(login)))
    result = planner.run()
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
        self.faults: dict[int, str] = {}
        self.strangers = 0
        self.unchanged = 0
        self.planned: dict[tuple[str, ...], int] = {}

    def run(self) -> Plan:
        edits: list[tuple[int, Edit]] = []
        for index, edit in enumerate(self.draft.edits):
            try:
                edits.append((index, self._checked(edit)))
            except InvalidChange as invalid:
                self.faults[index] = f"{invalid}."
        self._check_versions(edits)
        edits.sort(key=lambda pair: (pair[1].effective, _rank(pair[1].kind, pair[1].value)))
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
        for changes in self.changes.values():
            changes.sort(key=lambda change: _rank(change.kind, change.new))
        return Plan(self.changes, self.unchanged, self.start)

    def _checked(self, edit: Edit) -> Edit:
        """The edit in its own right, with its timing decided."""
        if not self._participant(edit.ptlg):
            self.strangers += 1
            raise InvalidChange(f"{edit.ptlg[:100]} is not one of your groups")
        if not self.login.may(Permission.SET_LIMITS) and edit.kind not in LIMIT_KINDS:
            raise InvalidChange("A Trading Unit can only ask for a limit, or set itself a lower one")
        if not self.login.may(Permission.ASK_FOR_LIMITS) and edit.kind == Kind.OWN_LIMIT:
            raise InvalidChange("Only a Trading Unit sets its own limits")
        edit = _checked_limit(edit) if edit.kind in LIMIT_KINDS else _checked_item(edit)
        if edit.effective:
            return edit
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
        if (edit.effective, *key(edit)) in self.planned:
            if self.planned[edit.effective, *key(edit)] != edit.value:
                raise InvalidChange(f"{label(edit)} of {edit.ptlg} is given two different values")
            return
        self.planned[edit.effective, *key(edit)] = edit.value
        if edit.kind == Kind.GROUP and edit.value and edit.ptlg in self.start.groups:
            raise InvalidChange(f"There is already a group {edit.ptlg}")
        if edit.kind != Kind.GROUP and edit.ptlg not in firms.groups:
            when = "exists only from the day roll" if intraday else "is staged to be deleted at the day roll"
            raise InvalidChange(f"{edit.ptlg} {when}")
        if edit.tradable and edit.tradable not in self.start.tradables:
            raise InvalidChange(f"There is no tradable {edit.tradable[:64]}")
        if edit.kind in LIMIT_KINDS and edit.tradable and not firms.has_tradable(edit.ptlg, edit.tradable):
            self._add_tradable(edit)
        old = firms.get(edit)
        if self.draft.permanent and intraday and old == edit.value:
            old = self.lasting.get(edit)  # it is a raise of the value that would come back, and is judged as one
        # A next-day value that equals today's still matters when the same draft changes today's.
        if old == edit.value and (intraday or (Effective.INTRADAY, *key(edit)) not in self.planned):
            if edit.kind == Kind.GROUP and edit.value:
                raise InvalidChange(f"The group {edit.ptlg} is already staged")
            self.unchanged += 1
            return
        if intraday and _waits_for_roll(edit):
            raise InvalidChange(
                f"{label(edit)} can only be {'changed' if edit.name in LIMITS else _verb(edit)} {self._later}"
            )
        fields = {"kind": edit.kind, "ptlg": edit.ptlg, "tradable": edit.tradable, "name": edit.name}
        change = Change(**fields, participant=self._participant(edit.ptlg), old=old, new=edit.value)
        change.loosens = self._loosens(change, intraday)
        firms.apply(change)
        self.changes[edit.effective].append(change)

    def _add_tradable(self, edit: Edit) -> None:
        if not self.login.may(Permission.SET_LIMITS):
            raise InvalidChange(f"{edit.ptlg} does not have the tradable {edit.tradable}")
        if edit.effective == Effective.INTRADAY:
            raise InvalidChange(
                f"{edit.ptlg} does not have the tradable {edit.tradable}. It can only be added {self._later}"
            )
        self._add(Edit(Kind.TRADABLE, edit.ptlg, 1, tradable=edit.tradable, effective=edit.effective))

    @property
    def _later(self) -> str:
        return "at the day roll: use the next-day import" if self.draft.source == Source.IMPORT else "at the day roll"

    def _loosens(self, change: Change, intraday: bool) -> bool:
        if change.kind == Kind.LIMIT:
            # What is staged may be withdrawn, so a next-day value is also held against the one in force.
            olds = (change.old,) if intraday else (change.old, self.lasting.get(change))
            return any(LIMITS[change.name].loosens(old, change.new) for old in olds)
        if change.kind in (Kind.USER, Kind.GROUP):
            return True  # an ID that changes group leaves its limits and counters behind
        if change.kind == Kind.TRADABLE and change.new:
            settings = (self.start, self.lasting, self.firms_by_timing[Effective.NEXT_DAY])
            return any(each.value(change.ptlg, Kind.LIMIT, "", "LISTED_ONLY") for each in settings)
        return change.kind != Kind.OWN_LIMIT and not change.new

    def _check_versions(self, edits: list[tuple[int, Edit]]) -> None:
        """Refuse to overwrite a setting that someone has changed since the draft began."""
        groups, seen = self.firms_by_timing[Effective.NEXT_DAY].groups | self.start.groups, self.draft.versions
        stale = {name: version for name, version in seen.items() if name in groups and groups[name].version > version}
        if not stale:
            return
        since = Change.objects.filter(ptlg__in=stale, version__gt=min(stale.values())).select_related("change_set")
        latest: dict[tuple[str, ...], Change] = {}
        for change in since.filter(state__in=(State.STAGED, State.SENDING, State.IN_FORCE)).order_by("version", "id"):
            if change.version > stale[change.ptlg]:
                for effective in [Effective.NEXT_DAY] if change.state == State.STAGED else Effective:
                    latest[effective, *key(change)] = change
        conflicts: list[dict[str, object]] = []
        for index, edit in edits:
            other, theirs = latest.get((edit.effective, *key(edit))), self.firms_by_timing[edit.effective].get(edit)
            if other and theirs != edit.value:
                setting = dict(zip(("kind", "ptlg", "tradable", "name"), key(edit), strict=True))
                saved = {"theirs": theirs, "author": other.change_set.actor, "at": other.change_set.created}
                conflicts.append({"index": index, **setting, "label": label(edit), "yours": edit.value, **saved})
        if conflicts:
            text = f"{conflicts[0]['author']} has changed {conflicts[0]['label']} since you began. Nothing was saved."
            versions = {name: groups[name].version for name in seen if name in groups}
            raise Refused("conflict", text, status=409, conflicts=conflicts, versions=versions)


def _rank(kind: str, value: int) -> int:
    return _ORDER.get((kind, value), 0)


def _checked_limit(edit: Edit) -> Edit:
    if fault := limit_fault(edit.name, bool(edit.tradable), edit.kind == Kind.OWN_LIMIT, edit.value):
        raise InvalidChange(fault[1])
    if edit.kind == Kind.OWN_LIMIT and edit.effective == Effective.NEXT_DAY:
        raise InvalidChange("Your own limit always applies at once")
    return edit


def _checked_item(edit: Edit) -> Edit:
    if edit.value not in (0, 1):
        raise InvalidChange("The value is 1 to add or switch on, and 0 to remove or switch off")
    needs = {Kind.TRADABLE.value: (False, True), Kind.GROUP.value: (False, False)}.get(edit.kind, (True, False))
    if (bool(edit.name), bool(edit.tradable)) != needs:
        wanted = "a name alone" if needs[0] else "a tradable alone" if needs[1] else "neither a name nor a tradable"
        raise InvalidChange(f"A change of the kind {edit.kind} takes {wanted}")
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
    return not (edit.kind == Kind.RECIPIENT and edit.value)


def _verb(edit: Edit) -> str:
    return "switched" if edit.kind == Kind.EMAIL else "added" if edit.value else "removed"
