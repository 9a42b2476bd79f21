"""Importing and exporting limits files."""

from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from typing import Any

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.subjects import holder_of, subject
from tradeguard.limits import saving
from tradeguard.limits.drafts import Draft, Edit, counted
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.loading import load_seen_by
from tradeguard.limits.models import Effective, Kind, Source, Tradable
from tradeguard.limits.planning import Faulty, plan
from tradeguard.limits.selectors import group_names, limits_of
from tradeguard.ptlg.models import Account, Participant, TradingId
from tradeguard.sheets import limits_file, writing
from tradeguard.sheets.limits_file import MAX_FAULTS, Fault, LimitsFile
from tradeguard.sheets.limits_layout import DEFAULT_FOR, PARENT, PARTICIPANT, TITLE
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login

HEADER = ("PTLG", "Limit", "Value", "Remove", "Tradable")


def import_file(login: Login, data: bytes, effective: str, *, dry_run: bool = False, **terms: Any) -> saving.Outcome:
    """Save all of a file or none. `terms` are a draft's note, digest and expiry."""
    file = limits_file.parse(data)
    draft = Draft(edits=edits(login, file, effective), source=Source.IMPORT, **terms)
    faults = file.faults
    try:
        if not faults:
            return saving.review(login, draft) if dry_run else saving.save(login, draft)
        plan(login, Draft(edits=draft.edits, source=Source.IMPORT))  # for its faults, so that all come at once
    except Faulty as faulty:
        faults = with_lines(file, faulty)
    raise refusal(faults)


def with_lines(file: LimitsFile, faulty: Faulty) -> list[Fault]:
    """The file's own faults, and those of its edits."""
    lines = [row.line for row in file.rows] + [row.line for row in file.tree]
    return sorted([*file.faults, *(Fault(lines[index], text) for index, text in faulty.faults.items())])


def refusal(faults: list[Fault]) -> Refused:
    first = f"Line {faults[0].line}: {faults[0].text}" if faults[0].line else faults[0].text
    text = f"Nothing was imported: the file has {counted(len(faults), 'fault')}. {first}"
    return Refused("invalid", text, faults=[fault._asdict() for fault in faults[: MAX_FAULTS + 1]])


def edits(login: Login, file: LimitsFile, effective: str) -> list[Edit]:
    """An edit for each row, with its names spelt as we spell them."""
    groups, tradables = _spellings(group_names(login)), _spellings(Tradable.objects.values_list("name", flat=True))
    accounts = {name: _new_name(login, name) for name in file.accounts()}
    accounts |= _spellings(Account.objects.restrict(login).values_list("name", flat=True))
    found = []
    for row in file.rows:
        account = "" if row.ptlg in groups else accounts.get(row.ptlg, "")
        ptlg, tradable = "" if account else groups.get(row.ptlg, row.ptlg), tradables.get(row.tradable, row.tradable)
        kind, name = (Kind.TRADABLE, "") if row.value is None else (Kind.LIMIT, row.name)
        found.append(Edit(kind.value, ptlg, row.value or 0, name, tradable, effective, account))
    return [*found, *_tree_edits(login, file, accounts, effective)] if file.tree else found


def _tree_edits(login: Login, file: LimitsFile, accounts: dict[str, str], effective: str) -> Iterator[Edit]:
    firms = _spellings(Participant.objects.restrict(login).values_list("name", flat=True))
    users = _spellings(TradingId.objects.restrict(login).values_list("name", flat=True))
    for _, account, name, text, removes in file.tree:
        edit = Edit(Kind.TITLE.value, "", int(not removes), effective=effective, account=accounts[account])
        if name == PARTICIPANT:
            yield edit._replace(kind=Kind.ACCOUNT.value, participant=firms.get(text, text))
        elif name == PARENT:
            yield edit._replace(kind=Kind.PARENT.value, text=accounts.get(text, text))
        elif name == DEFAULT_FOR:
            yield edit._replace(kind=Kind.DEFAULT.value, name=users.get(text, text))
        else:
            yield edit._replace(text=text)


def _spellings(names: Iterable[str]) -> dict[str, str]:
    return {name.upper(): name for name in names}


def _new_name(login: Login, name: str) -> str:
    return login.firm + name[len(login.firm) :] if name.startswith(f"{login.firm.upper()}_") else name


def export(
    login: Login | None, form: str, ptlg: str = "", effective: str = Effective.INTRADAY, readable: bool = False
) -> bytes:
    """Every limit of today or of the next day, open ones too, so that importing the file for that day restores them.

    A spreadsheet rounds the number that stands for no limit, so the readable form has words in its place.
    """
    firms = load_seen_by(login, accounts=not ptlg)
    if effective == Effective.NEXT_DAY:
        firms = firms.after_roll()[0]  # what a next-day import is compared with
    if ptlg and ptlg not in firms.groups:
        when = " after the day roll" if effective == Effective.NEXT_DAY else ""
        raise Refused("not_found", f"{ptlg} is not one of your groups{when}.", status=404)
    rows = [row for name in ([ptlg] if ptlg else sorted(firms.groups)) for row in _rows(firms, name)]
    rows += [] if ptlg else _account_rows(firms, login)
    if readable:
        rows = [["No limit" if cell == NO_LIMIT else cell for cell in row] for row in rows]
    if form == "xlsx":
        return writing.xlsx_bytes([HEADER, *rows], title="Limits", widths=(32, 26, 20, 9, 14))
    content = writing.csv_bytes([HEADER, *rows] if readable else rows)
    return BOM_UTF8 + content if readable and not content.isascii() else content  # or Excel garbles display names


def _rows(firms: FirmSettings, holder: str) -> Iterator[writing.Cells]:
    whose, limits = subject(holder).name, limits_of(firms, holder)
    yield from ((whose, name, value) for name, value in limits["limits"].items())
    for tradable, values in limits["tradables"].items():
        yield from ((whose, name, value, "N", tradable) for name, value in values.items())


def _account_rows(firms: FirmSettings, login: Login | None) -> Iterator[writing.Cells]:
    """Each account follows its parent."""
    users = firms.tree.users()
    for name in sorted(firms.tree.accounts, key=lambda name: firms.tree.line(name)[::-1]):
        account = firms.tree.accounts[name]
        yield name, PARTICIPANT, account.participant
        if login is None or login.sees(account.clearer, ""):
            yield name, PARENT, account.parent
        yield name, TITLE, account.title
        yield from ((name, DEFAULT_FOR, user) for user in users.get(name, ()))
        yield from _rows(firms, holder_of(account=name))
