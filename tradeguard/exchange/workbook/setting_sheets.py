"""What the workbook asks of groups, accounts and limits, as the edits of a draft. `limits/planning.py` judges them."""

import re
from collections import defaultdict
from collections.abc import Iterable

from tradeguard.engine.protocol.limits import LIMITS, limit_fault
from tradeguard.engine.protocol.subjects import holder_of, subject
from tradeguard.exchange import titles
from tradeguard.exchange.titles import Title
from tradeguard.exchange.workbook.firm_sheets import Firms
from tradeguard.exchange.workbook.job import Job
from tradeguard.exchange.workbook.reading import (
    ACCOUNTS,
    GROUPS,
    IDS,
    LIMIT_ROWS,
    TEMPLATES,
    LimitColumn,
    Names,
    Place,
    Record,
)
from tradeguard.limits import preset
from tradeguard.limits.drafts import Edit, key, label, whose
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.models import Kind, Template
from tradeguard.sheets import limits_file
from tradeguard.sheets.numbers import whole_number

MAX_EDITS = 200_000  # a template can make a few cells stand for many limits


def _settings_for(edit: Edit, today: FirmSettings, tomorrow: FirmSettings) -> FirmSettings:
    """A cell speaks of today if it could change today, and otherwise of the day after the roll."""
    if edit.account:
        return today
    at_once = edit.kind == Kind.LIMIT and not LIMITS[edit.name].next_day and edit.ptlg in today.groups
    return today if at_once and (not edit.tradable or today.has_tradable(edit.ptlg, edit.tradable)) else tomorrow


def limits_shown(holder: str, today: FirmSettings, tomorrow: FirmSettings) -> dict[LimitColumn, int]:
    """Those that are set, each on the day that its cell speaks of."""
    who, found = subject(holder), {}
    ptlg, account = ("", who.name) if who.is_account else (who.name, "")
    for tradable, name in sorted(today.limits_set(holder) | tomorrow.limits_set(holder)):
        edit = Edit(Kind.LIMIT.value, ptlg, 0, name, tradable, account=account)
        if (value := _settings_for(edit, today, tomorrow).get(edit)) != LIMITS[name].default:
            found[tradable, name] = value
    return found


class Settings:
    def __init__(self, job: Job, firms: Firms, today: FirmSettings) -> None:
        self.job, self.firms, self.today, self.tomorrow = job, firms, today, today.after_roll()[0]
        self.edits: dict[tuple[str, ...], tuple[Edit, Place]] = {}
        self.versions: dict[str, int] = {}
        groups, accounts = today.groups | self.tomorrow.groups, today.tree.accounts
        self.groups, self.accounts = Names("group", groups), Names("account", accounts)
        self.tradables = Names("tradable", today.tradables)
        # Each holder's clearer and participant.
        self.owners = {name: (firms.clearer_of[each.participant], each.participant) for name, each in groups.items()}
        self.owners |= {holder_of(account=name): (each.clearer, each.participant) for name, each in accounts.items()}
        stored = Template.objects.filter(clearer__name__in=firms.clearers.exact).select_related("clearer")
        self._templates = {(each.clearer.name, each.name.casefold()): each.values() for each in stored}
        self._templated: list[tuple[Edit, Record]] = []
        for sheet, take in (
            (TEMPLATES, self._template),
            (GROUPS, self._group),
            (ACCOUNTS, self._account),
            (ACCOUNTS, self._parent),
            (IDS, self._trading_id),
        ):
            for record in job.book.records[sheet]:
                with job.book.at(record.place):
                    take(record)
        self._limit_rows()
        for whom, record in self._templated:
            with job.book.at(record.place):
                self._apply_template(whom, record)
        self._close()

    def changing(self) -> list[tuple[Edit, Place]]:
        return [(edit, place) for edit, place in self.edits.values() if self._changes(edit)]

    def _changes(self, edit: Edit) -> bool:
        if edit.kind == Kind.ACCOUNT and edit.value and edit.account in self.today.tree.accounts:
            return edit.participant != self.today.tree.accounts[edit.account].participant  # which will be a fault
        return _settings_for(edit, self.today, self.tomorrow).get(edit) != edit.value

    def _add(self, place: Place, edit: Edit) -> None:
        if self.job.is_first(place, f"{label(edit._replace(participant=''))} of {whose(edit)}", edit):
            self.edits[key(edit)] = edit, place
        if len(self.edits) > MAX_EDITS:
            self.job.book.fault(place, f"The workbook comes to more than {MAX_EDITS:,} settings")
            self.job.book.refuse_faults()

    def _limit(self, place: Place, whom: Edit, tradable: str, name: str, value: int) -> None:
        if fault := limit_fault(name, bool(tradable), False, value, bool(whom.account)):
            raise ValueError(fault[1])
        tradable = tradable and self.tradables[tradable]
        if tradable and whom.ptlg:
            self._add(place, Edit(Kind.TRADABLE.value, whom.ptlg, 1, tradable=tradable))
        self._add(place, Edit(Kind.LIMIT.value, whom.ptlg, value, name, tradable, account=whom.account))

    def _own_cells(self, record: Record, whom: Edit) -> None:
        for (tradable, name), value in record.limits.items():
            self._limit(record.place, whom, tradable, name, value)
        if record["Template"]:
            self.job.is_first(record.place, f"The template of {whose(whom)}", record["Template"].casefold())
            self._templated.append((whom, record))
        if record["Version"] and not self.job.opening_day:
            self.versions[whom.holder] = whole_number(record["Version"])

    def _group_name(self, text: str, participant: str) -> str:
        prefix = f"{self.firms.clearer_of[participant]}_{participant}_"
        short = text[len(prefix) :] if text.upper().startswith(prefix.upper()) else text
        return self.groups.get(text) or self.groups.get(prefix + short) or prefix + short

    def _group(self, record: Record) -> None:
        text, place, title = record["Group"], record.place, record.given("Name")
        name = "" if record["Participant"] else self.groups.get(text)
        if not name:
            named = self.firms.participants.get(text.split("_")[1]) if text.count("_") == 2 else ""
            participant = named if named and not record["Participant"] else self.firms.participant_of(record)
            name = self._group_name(text, participant)
            if self.owners.setdefault(name, (self.firms.clearer_of[participant], participant))[1] != participant:
                raise ValueError(f"{name} is not a group of {participant}")
        whom, is_new = Edit(Kind.GROUP.value, name, 1), name not in self.today.groups | self.tomorrow.groups
        if is_new:
            self.groups.add(name)
            self._add(place, whom._replace(text=titles.checked(title or "")))
        elif title is not None:
            self.job.name(place, Title("ptlg", name, title), *self.owners[name])
        for tradable in filter(None, re.split(r"[\s,;]+", record["Tradables"])):
            self._add(place, Edit(Kind.TRADABLE.value, name, 1, tradable=self.tradables[tradable]))
        self._own_cells(record, whom)

    def _account_name(self, text: str, clearer: str) -> str:
        short = text[len(clearer) + 1 :] if text.upper().startswith(f"{clearer.upper()}_") else text
        return self.accounts.get(f"{clearer}_{short}") or self.accounts.get(text) or f"{clearer}_{short.upper()}"

    def _identity(self, record: Record) -> tuple[str, str, str]:
        """An account's name, clearer and participant."""
        firms, text = self.firms, record["Account"]
        participant = record["Participant"] and firms.participants[record["Participant"]]
        clearer = record["Clearer"] and firms.clearers[record["Clearer"]]
        if participant and (clearer or firms.clearer_of[participant]) != firms.clearer_of[participant]:
            raise ValueError(f"{participant} is not a participant of {clearer}")
        clearer = clearer or firms.clearer_of.get(participant) or firms.clearers.get(text.rpartition("_")[0])
        if not clearer and len(firms.clearers.exact) != 1:
            raise ValueError("Clearer is empty, and so is Participant. Give the first for an account that holds others")
        clearer = clearer or min(firms.clearers.exact)
        return self._account_name(text, clearer), clearer, participant

    def _account(self, record: Record) -> None:
        name, clearer, participant = self._identity(record)
        whom = Edit(Kind.ACCOUNT.value, "", 1, account=name, participant=participant)
        self.accounts.add(name)
        self.owners.setdefault(whom.holder, (clearer, participant))
        if participant or name not in self.today.tree.accounts:
            self._add(record.place, whom)
        if (title := record.given("Name")) is not None:
            self._add(record.place, Edit(Kind.TITLE.value, "", 1, account=name, text=title))
        self._own_cells(record, whom)

    def _parent(self, record: Record) -> None:
        if (text := record.given("Parent")) is not None:
            name, clearer, _ = self._identity(record)
            parent = text and self.accounts[self._account_name(text, clearer)]
            self._add(record.place, Edit(Kind.PARENT.value, "", 1, account=name, text=parent))

    def _trading_id(self, record: Record) -> None:
        if not (user := self.firms.users.get(record["Trading ID"])):
            return  # it is left out, or a fault
        participant, place = self.firms.firm_of[user], record.place
        if (text := record.given("Group")) is not None:
            group, home = text and self.groups[self._group_name(text, participant)], self.tomorrow.homes.get(user)
            self.job.is_first(place, f"The group of {user}", group)
            for ptlg in filter(None, dict.fromkeys((home, group))):
                self._add(place, Edit(Kind.USER.value, ptlg, int(ptlg == group), user))
        if (text := record.given("Default account")) is not None:
            account = text and self.accounts[self._account_name(text, self.firms.clearer_of[participant])]
            self.job.is_first(place, f"The default account of {user}", account)
            if named := account or self.today.tree.defaults.get(user):
                self._add(place, Edit(Kind.DEFAULT.value, "", int(bool(account)), user, account=named))

    def _limit_rows(self) -> None:
        """A limits file. Here a group or an account may go by the last part of its name, if no other has that."""
        book = self.job.book
        file = limits_file.from_table(book.tables[LIMIT_ROWS]) if LIMIT_ROWS in book.tables else None
        if file is None:
            return
        for line, text in file.faults:
            book.fault(Place(LIMIT_ROWS, line), text)
        for line in (row.line for row in file.tree):
            book.fault(Place(LIMIT_ROWS, line), f"An account's place in the tree belongs on the sheet {ACCOUNTS}")
        holders = [Edit("", name, 0) for name in self.groups.exact]
        holders += [Edit("", "", 0, account=name) for name in self.accounts.exact]
        called = defaultdict(list)
        for whom in holders:
            for name in {whose(whom), whose(whom).rpartition("_")[2]}:
                called[name.upper()].append(whom)
        for row in file.rows:
            with book.at(place := Place(LIMIT_ROWS, row.line)):
                whom = _the_one(row.ptlg, called[row.ptlg])
                if row.value is None:
                    self._add(place, whom._replace(kind=Kind.TRADABLE.value, tradable=self.tradables[row.tradable]))
                else:
                    self._limit(place, whom, row.tradable, row.name, row.value)

    def _template(self, record: Record) -> None:
        self.job.is_first(record.place, f"The template {record['Template'].casefold()}", record.limits)
        self._templates["", record["Template"].casefold()] = record.limits

    def _apply_template(self, whom: Edit, record: Record) -> None:
        """The workbook's own, or else the clearer's. It gives what the workbook doesn't."""
        name, clearer = record["Template"], self.owners[whom.holder][0]
        values = self._templates.get(("", name.casefold()), self._templates.get((clearer, name.casefold())))
        if values is None:
            raise ValueError(f"There is no template {name}, on the sheet {TEMPLATES} or among those of {clearer}")
        for (tradable, limit), value in values.items():
            if (Kind.LIMIT, whom.holder, self.tradables.get(tradable), limit) not in self.edits:
                self._limit(record.place, whom, tradable, limit, value)

    def _close(self) -> None:
        """Bring the groups of a clearer that chooses the safe preset under it."""
        for clearer, (collar, place) in self.firms.presets.items():
            if not collar or clearer in self.firms.collars:
                continue
            given = defaultdict(list)
            for edit, _ in self.edits.values():
                given[edit.ptlg].append(edit)
            for ptlg in sorted(name for name in self.groups.exact if self.owners[name][0] == clearer):
                for (tradable, name), value in self._left_open(ptlg, given[ptlg], collar).items():
                    edit = Edit(Kind.LIMIT.value, ptlg, value, name, tradable)
                    self.edits[key(edit)] = edit, place

    def _left_open(self, ptlg: str, edits: Iterable[Edit], collar: int) -> dict[LimitColumn, int]:
        limits = limits_shown(ptlg, self.today, self.tomorrow)
        parts = dict.fromkeys(["", *self.today.tradables_of(ptlg), *self.tomorrow.tradables_of(ptlg)], 1)
        for edit in edits:
            if edit.kind == Kind.TRADABLE:
                parts[edit.tradable] = edit.value
            elif edit.kind == Kind.LIMIT:
                limits[edit.tradable, edit.name] = edit.value
        limits = {limit: value for limit, value in limits.items() if value != LIMITS[limit[1]].default}
        return preset.missing(limits, [part for part, stays in parts.items() if stays], collar)


def _the_one(name: str, holders: list[Edit]) -> Edit:
    if len(holders) > 1:
        raise ValueError(f"{name} could be {' or '.join(sorted(map(whose, holders))[:2])}. Write it in full")
    if not holders:
        raise ValueError(f"There is no group or account {name}")
    return holders[0]
