"""What importing a workbook would do. Every fault is found here, before anything is saved."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tradeguard.exchange import mirror, uploads
from tradeguard.exchange.changes import Act
from tradeguard.exchange.titles import Title
from tradeguard.exchange.workbook import reading
from tradeguard.exchange.workbook.firm_sheets import Firms
from tradeguard.exchange.workbook.job import Job, Step
from tradeguard.exchange.workbook.reading import Place, Remark
from tradeguard.exchange.workbook.series_sheets import Listings
from tradeguard.exchange.workbook.setting_sheets import Settings
from tradeguard.limits import preset, schedule
from tradeguard.limits.drafts import Draft, Edit, counted, describe, key, label, whose
from tradeguard.limits.firm_settings import FirmSettings, GroupSettings
from tradeguard.limits.loading import load_seen_by
from tradeguard.limits.models import BusinessDay, Change, Effective, Kind, Source, State
from tradeguard.limits.planning import Faulty, Plan, plan
from tradeguard.ptlg.models import Clearer, Participant
from tradeguard.web import clock
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, roles_with

NAMED = 3
_NOUNS = {
    Kind.USER: "group membership",
    Kind.PARENT: "place in the tree",
    Kind.TITLE: "display name",
    Kind.DEFAULT: "default account",
}
_PLURALS = {"series": "series", "place in the tree": "places in the tree"}


@dataclass
class Share:
    """One clearer's draft."""

    draft: Draft
    plan: Plan


def is_empty() -> bool:
    """Nobody can trade yet, so nothing needs to wait for a roll or for a second manager."""
    return not Participant.objects.exists()


class Import:
    def __init__(self, login: Login, data: bytes, act: Act) -> None:
        opening = is_empty() and login.may(Permission.RUN_EXCHANGE)
        day = (BusinessDay.objects.current() or schedule.next_date(clock.best_guess())) if opening else None
        self.job = job = Job(reading.read(data), login, act, day)
        self.firms, self.listings = Firms(job), Listings(job)
        self.settings = Settings(job, self.firms, self._with_the_new(login))
        self.shares: dict[str, Share] = {}
        by_clearer = defaultdict(list)
        for edit, place in self.settings.changing():
            clearer, participant = self.settings.owners[edit.holder]
            if job.may(Permission.SET_LIMITS, clearer, participant):
                by_clearer[clearer].append((edit, place))
            else:
                job.left_out.append(Remark(*place, f"{whose(edit)}: {label(edit)}"))
        for clearer, edits in by_clearer.items():
            self._plan(clearer, edits)
        job.book.refuse_faults()
        job.warnings += self._warnings()

    def _with_the_new(self, login: Login) -> FirmSettings:
        """The settings as they will be once the new firms, trading IDs and series are there."""
        firms, new = load_seen_by(login), self.firms.new
        for base in (base for base in new.bases if login.sees(base.clearer, base.participant)):
            firms.participants[base.participant] = Participant(
                name=base.participant, clearer=Clearer(name=base.clearer)
            )
            firms.tree.clearer_of[base.participant] = base.clearer
            closed = preset.missing({}, [""], collar) if (collar := self.firms.collars.get(base.clearer)) else {}
            values = {(Kind.LIMIT.value, *limit): value for limit, value in closed.items()}
            firms.groups[base.ptlg] = GroupSettings(base.participant, base=True, values=values)
        for name, participant in firms.participants.items():
            participant.group_quota = (new.quotas | self.firms.quotas).get(name, participant.group_quota)
        firms.firm_of |= {user: firm for user, firm in self.firms.firm_of.items() if firm in firms.participants}
        firms.tradables |= mirror.tradables(self.listings.commands()).keys()
        return firms

    def _plan(self, clearer: str, asked: list[tuple[Edit, Place]]) -> None:
        job, places = self.job, {key(edit): place for edit, place in asked}
        manager = job.login.acting(Permission.SET_LIMITS)
        if job.opening_day:  # no clearer has a manager yet, so the importer stands in for each
            manager = Login(username=job.login.username, role=roles_with(Permission.SET_CLEARER)[0], firm=clearer)
        firms, groups = self._with_the_new(manager), []
        if job.opening_day:
            groups = [
                each for edit, place in asked if edit.kind == Kind.GROUP for each in self._open(edit, place, firms)
            ]
            unopened = {edit.ptlg for edit, _ in asked} - firms.groups.keys() - {""}
            asked = [(edit, place) for edit, place in asked if edit.kind != Kind.GROUP and edit.ptlg not in unopened]
        edits = [edit for edit, _ in asked]
        draft = Draft(edits=edits, versions=self.settings.versions, source=Source.IMPORT, note=job.act.reason)
        try:
            planned = plan(manager, draft, firms)
        except Faulty as faulty:
            for index, text in faulty.faults.items():
                job.book.fault(asked[index][1], text)
            return
        except Refused as refusal:
            if "conflicts" not in refusal.reply:
                raise
            for each in refusal.reply["conflicts"]:
                text = (
                    f"{each['author']} has changed {each['label']} of {whose(edits[each['index']])} since this export"
                )
                job.book.fault(asked[each["index"]][1], f"{text}. Export again, or empty its Version to overrule that")
            return
        if job.opening_day:
            planned = replace(planned, changes={Effective.INTRADAY: [*groups, *planned.all()], Effective.NEXT_DAY: []})
        for change in planned.all():
            change.state = State.IN_FORCE if job.opening_day else change.state
            place = places.get(key(change), Place("", 0))  # the safe preset adds its own
            noun = _NOUNS.get(Kind(change.kind), change.kind)
            loosens = change.loosens and not job.opening_day
            job.steps.append(Step(*place, noun, describe(change), str(change.state), loosens))
        self.shares[clearer] = Share(draft, planned)

    def _open(self, edit: Edit, place: Place, firms: FirmSettings) -> Iterator[Change]:
        """A group of the first workbook is there from the start, and so may be without a trading ID."""
        change = Change(kind=edit.kind, ptlg=edit.ptlg, participant=self.settings.owners[edit.ptlg][1], old=0, new=1)
        with self.job.book.at(place):
            firms.apply(change)
            firms.groups[edit.ptlg].new = False
            self.job.titles.append(Title("ptlg", edit.ptlg, edit.text))
            yield change

    def _warnings(self) -> Iterator[str]:
        changes = [change for share in self.shares.values() for change in share.plan.all()]
        parents = {change.text for change in changes if change.kind == Kind.PARENT}
        opened = (each for each in changes if each.kind == Kind.ACCOUNT and not each.participant)
        if idle := [each.account for each in opened if each.account not in parents]:
            yield f"These accounts have no participant and hold no others, so nothing can trade on them: {_some(idle)}."
        if not self.job.opening_day and (new := list(self.firms.new.secrets)):
            yield f"Until a day roll puts them in a group, these trade under BASE's limits: {_some(new)}."
        if self.job.opening_day and (unchecked := self._in_open_groups(changes)):
            yield f"These trading IDs can trade at once, in a group that has no limits: {_some(unchecked)}."
        if self.job.opening_day and self.listings.summary and uploads.staged().exists():
            yield "An earlier upload waits for the day roll, and will then overwrite these series. See Uploads."
        if ignored := self.job.book.ignored:
            yield f"Not read: {'; '.join(ignored)}."

    def _in_open_groups(self, changes: list[Change]) -> list[str]:
        bases = {base.participant: base.ptlg for base in self.firms.new.bases}
        homes = {user: bases[firm] for user, firm in self.firms.firm_of.items()}
        homes |= {each.name: each.ptlg for each in changes if each.kind == Kind.USER and each.new}
        limited = {each.ptlg for each in changes if each.kind == Kind.LIMIT}
        return [user for user, ptlg in homes.items() if ptlg not in limited]

    def totals(self) -> dict[str, str]:
        """By state, how many of each thing, in words."""
        counts = Counter((step.state, step.what) for step in self.job.steps)
        found = defaultdict(list)
        for (state, noun), count in counts.items():
            found[state].append(
                f"{count:,} {_PLURALS[noun]}" if count > 1 and noun in _PLURALS else counted(count, noun)
            )
        return {state: ", ".join(words) for state, words in found.items()}


def _some(names: list[str]) -> str:
    return ", ".join(names[:NAMED]) + (f" and {len(names) - NAMED:,} more" if len(names) > NAMED else "")
