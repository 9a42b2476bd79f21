"""Importing and exporting limits files."""

from collections.abc import Iterator
from typing import Any

from tradeguard.engine.protocol.limits import GROUP_LIMITS, NO_LIMIT, TRADABLE_LIMITS
from tradeguard.limits import saving
from tradeguard.limits.drafts import Draft, Edit, counted
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.loading import load
from tradeguard.limits.models import Effective, Kind, Source, Tradable
from tradeguard.limits.planning import Faulty, plan
from tradeguard.limits.selectors import group_names
from tradeguard.ptlg.models import Participant
from tradeguard.sheets import limits_file, writing
from tradeguard.sheets.limits_file import MAX_FAULTS, Fault, LimitsFile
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
        faults = sorted([*faults, *(Fault(file.rows[index].line, text) for index, text in faulty.faults.items())])
    raise refusal(faults)


def refusal(faults: list[Fault]) -> Refused:
    first = f"Line {faults[0].line}: {faults[0].text}" if faults[0].line else faults[0].text
    text = f"Nothing was imported: the file has {counted(len(faults), 'fault')}. {first}"
    return Refused("invalid", text, faults=[fault._asdict() for fault in faults[: MAX_FAULTS + 1]])


def edits(login: Login, file: LimitsFile, effective: str) -> list[Edit]:
    """An edit for each row, with its names spelt as we spell them."""
    groups = {name.upper(): name for name in group_names(login)}
    tradables = {name.upper(): name for name in Tradable.objects.values_list("name", flat=True)}
    found = []
    for row in file.rows:
        ptlg, tradable = groups.get(row.ptlg, row.ptlg), tradables.get(row.tradable, row.tradable)
        kind, name = (Kind.TRADABLE, "") if row.value is None else (Kind.LIMIT, row.name)
        found.append(Edit(kind.value, ptlg, row.value or 0, name, tradable, effective))
    return found


def export(
    login: Login | None, form: str, ptlg: str = "", effective: str = Effective.INTRADAY, readable: bool = False
) -> bytes:
    """Every limit of today or of the next day, open ones too, so that importing the file for that day restores them.

    A spreadsheet rounds the number that stands for no limit, so the readable form has words in its place.
    """
    firms = load(Participant.objects.restrict(login) if login else Participant.objects.all())
    if effective == Effective.NEXT_DAY:
        firms = firms.after_roll()[0]  # what a next-day import is compared with
    if ptlg and ptlg not in firms.groups:
        when = " after the day roll" if effective == Effective.NEXT_DAY else ""
        raise Refused("not_found", f"{ptlg} is not one of your groups{when}.", status=404)
    rows = list(_rows(firms, [ptlg] if ptlg else sorted(firms.groups)))
    if readable:
        rows = [["No limit" if cell == NO_LIMIT else cell for cell in row] for row in rows]
    if form == "xlsx":
        return writing.xlsx_bytes([HEADER, *rows], title="Limits", widths=(32, 26, 20, 9, 14))
    return writing.csv_bytes([HEADER, *rows] if readable else rows)


def _rows(firms: FirmSettings, groups: list[str]) -> Iterator[writing.Cells]:
    for ptlg in groups:
        for name in GROUP_LIMITS:
            yield ptlg, name, firms.value(ptlg, Kind.LIMIT, "", name)
        for tradable in firms.groups[ptlg].listed(Kind.TRADABLE):
            for name in TRADABLE_LIMITS:
                yield ptlg, name, firms.value(ptlg, Kind.LIMIT, tradable, name), "N", tradable
