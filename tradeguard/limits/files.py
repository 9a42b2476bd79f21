"""Importing and exporting limits files."""

from collections.abc import Iterator
from typing import Any

from tradeguard.engine.protocol.limits import GROUP_LIMITS, TRADABLE_LIMITS
from tradeguard.limits import saving
from tradeguard.limits.drafts import Draft, Edit, counted
from tradeguard.limits.firm_settings import load
from tradeguard.limits.models import Kind, Source, Tradable
from tradeguard.limits.planning import Faulty, plan
from tradeguard.limits.selectors import group_names
from tradeguard.ptlg.models import Participant
from tradeguard.sheets import limits_file, writing
from tradeguard.sheets.limits_file import MAX_FAULTS, Fault, LimitsFile
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login

HEADER = ("PTLG", "Limit", "Value", "Remove", "Tradable")


def import_file(login: Login, data: bytes, effective: str, *, dry_run: bool = False, **terms: Any) -> dict[str, Any]:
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


def export(login: Login | None, form: str, ptlg: str = "") -> bytes:
    """Every limit of today, open ones too, so that importing the file again restores them all."""
    rows = list(_rows(login, ptlg))
    if ptlg and not rows:
        raise Refused("not_found", f"{ptlg} is not one of your groups.", status=404)
    if form == "csv":
        return writing.csv_bytes(rows)
    return writing.xlsx_bytes([HEADER, *rows], title="Limits", widths=(32, 26, 20, 9, 14))


def _rows(login: Login | None, only: str) -> Iterator[writing.Cells]:
    firms = load(Participant.objects.restrict(login) if login else Participant.objects.all())
    for ptlg in sorted(name for name in firms.groups if only in ("", name)):
        for name in GROUP_LIMITS:
            yield ptlg, name, firms.value(ptlg, Kind.LIMIT, "", name)
        for tradable in firms.groups[ptlg].listed(Kind.TRADABLE):
            for name in TRADABLE_LIMITS:
                yield ptlg, name, firms.value(ptlg, Kind.LIMIT, tradable, name), "N", tradable
