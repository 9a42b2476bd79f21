"""Whose each target of a button is, from the roster."""

from collections import defaultdict
from functools import partial

from tradeguard.ptlg.selectors import TARGETS, unknown
from tradeguard.web.models import Login
from tradeguard.web.roster import Table

Firm = tuple[str, str]  # a clearer, and one of its participants


def _firms(field: str, name: str | None) -> dict[str, list[Firm]]:
    rows = TARGETS[field][0].objects.all()
    chosen = rows if name is None else rows.filter(name=name)
    found = defaultdict(list)
    for target, clearer, participant in chosen.values_list("name", rows.clearer_path, rows.participant_path):
        found[target].append((clearer, participant or ""))
    return dict(found)


_tables = {field: Table(partial(_firms, field)) for field in TARGETS}


def require(login: Login, field: str, name: str, *, or_copy: bool) -> None:
    """Another firm's is refused exactly as one that doesn't exist."""
    firms = None if "\0" in name else _tables[field].get(name, or_copy=or_copy, admits=partial(_sees, login))
    if not firms or not _sees(login, firms):
        raise unknown(field)


def _sees(login: Login, firms: list[Firm]) -> bool:
    return all(login.sees(*firm) for firm in firms)
