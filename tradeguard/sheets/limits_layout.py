"""Finds the rows of a limits file below its titles, and which cell of each is which. In doubt, a row is a fault."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from tradeguard.engine.protocol.limits import LIMITS, OF_GROUPS
from tradeguard.sheets.numbers import NO_VALUE, quoted, split_at
from tradeguard.sheets.table import Row, heading

MOST_TITLES = 50
SPECS = {heading(name): spec for name, spec in LIMITS.items()}
# What a row may say of an account's place in the tree, where other rows name a limit.
PARTICIPANT, PARENT, TITLE, DEFAULT_FOR = TREE_NAMES = (
    "ACCOUNT_PARTICIPANT",
    "ACCOUNT_PARENT",
    "ACCOUNT_TITLE",
    "ACCOUNT_DEFAULT_FOR",
)
TREE = {heading(name): name for name in TREE_NAMES}
_OF_GROUPS = set(map(heading, OF_GROUPS))
OPEN = ("nolimit", "unlimited")

# The file's five columns, and what a header may call them.
_COLUMNS = (
    {"ptlg", "group", "ptlgname", "groupname", "ptlgid", "limitgroup", "riskgroup", "pretradelimitgroup"},
    {"limit", "name", "limitname", "parameter", "limittype", "risktype", "type", "check", "riskcheck"},
    {"value", "limitvalue", "amount", "newvalue"},
    {"remove", "delete", "flag", "deleteflag", "removeflag", "action", "yn", "ny"},
    {"tradable", "instrument", "product", "tradablename", "tradableid"},
)
_NAMES = set().union(*_COLUMNS)
_NO_NUMBERS = _NAMES - _COLUMNS[2]
_ASIDE = re.compile(r"(old|previous|current)(value|limit)?|notes?|comments?|reason")
_MOST_COLUMNS = 16  # more than any good row has, even with a number split at its commas
_GROUP_NAME = re.compile(r"[\w-]+_[\w-]+_[\w-]+|\*")
_AMOUNT = re.compile(r"(?:hk\$|hkd|\$)? ?[+-]?\d[\d,. '’_]*(?:e[+-]?\d+|[a-z%]*)|on|off", re.IGNORECASE)
_YEAR = re.compile(r"20\d\d")
ERROR = re.compile(r"#(?:N/A|[A-Z_/0]+[!?])")  # such as #REF!, which is no comment


@dataclass(frozen=True)
class Layout:
    rows: list[Row]
    header: Row | None
    places: list[int] | None  # of the five columns, if the header names them; -1 for one that it lacks
    commas: bool

    def cells(self, row: Row) -> list[str]:
        """The row's cells in the usual order, or a ValueError in words."""
        cells = self._rejoined(row) if self.commas else row.cells
        if self.places is None or self.header is None:
            return cells
        beyond = cells[max(len(self.header.cells), max(self.places) + 1) :]
        return [cells[at] if 0 <= at < len(cells) else "" for at in self.places] + list(filter(None, beyond))

    def _rejoined(self, row: Row) -> list[str]:
        """Put back together a value typed as 250,000,000, unless the header has other numbers that it could be."""
        cells, at = row.cells, self.places[2] if self.places else 2
        end = at + 1
        while split_at(cells, end):
            end += 1
        if self.header:
            extra = row.width - self.header.width
            after = cells[at + 1] if at + 1 < len(cells) else ""
            for place in (place for place in range(1, at + 1) if split_at(cells, place)):
                if extra > 0 or cells[place].startswith("0") or after[:1].isdigit():
                    raise _doubtful(cells[place - 1 : place + 1])
            if end > at + 1 and extra != end - at - 1 and self._number_may_follow(self.header, at):
                raise _doubtful(cells[at:end])
        return cells if end == at + 1 else [*cells[:at], ",".join(cells[at:end]), *cells[end:]]

    def _number_may_follow(self, header: Row, at: int) -> bool:
        titles = header.cells if self.places else list(filter(None, header.cells))
        return at + 1 < len(titles) and heading(titles[at + 1]) not in _NO_NUMBERS


def _doubtful(cells: list[str]) -> ValueError:
    return ValueError(
        f"{quoted(','.join(cells))} could be one number or several columns. "
        f"Write {''.join(cells)} for one number, or {cells[0]}.0 to keep the first apart"
    )


def names_a_limit(cells: list[str]) -> bool:
    """A title above the rows may well say `Credit line`. So an account's words count only after a name like one's."""
    words = [heading(cell) for cell in cells[:10]]
    return (len(cells) > 1 and not _OF_GROUPS.isdisjoint(words)) or any(
        (word in SPECS or word in TREE) and any("_" in cell for cell in cells[:at]) for at, word in enumerate(words)
    )


def find_layout(rows: list[Row], delimiter: str) -> Layout:
    rows = [row for row in rows if not row.cells[0].startswith("#") or ERROR.fullmatch(row.cells[0])]
    groups = {_filled(row)[0].upper() for row in rows[:1000] if names_a_limit(row.cells)}
    top: list[Row] = []
    named = None
    for row in rows[:MOST_TITLES]:
        cells = _filled(row)
        is_header = len(_NAMES.intersection(map(heading, cells))) > 1
        if _is_data(cells, groups) or (named and len(cells) > 1 and not is_header):
            break
        named = row if is_header else named
        top.append(row)
    titles = {tuple(row.cells) for row in top}
    body = [row for row in rows[len(top) :] if tuple(row.cells) not in titles]  # files that were joined repeat theirs
    header = named or next((row for row in reversed(top) if len(_filled(row)) > 2), None)
    places = _places(header.cells) if header else None
    return Layout(body if places else _without_empty_columns(body), header, places, delimiter == ",")


def _filled(row: Row) -> list[str]:
    return [cell[:200] for cell in row.cells if cell]


def _is_data(cells: list[str], groups: set[str]) -> bool:
    """Any one sign is enough, so that a mistyped first row is reported and not skipped as a title."""
    if len(cells) == 1:  # perhaps a row with another delimiter
        words = re.split(r"[\s,;|]+", cells[0])
        is_group = words[0].upper() in groups or _GROUP_NAME.fullmatch(words[0])
        if is_group and (names_a_limit(words) or (len(words) > 2 and _is_value(words[-1], titled=True))):
            return True
        cells = re.split(r"\s*[;|\t]\s*", cells[0])
        if len(cells) < 3:
            return False
    return bool(
        names_a_limit(cells)
        or cells[0].upper() in groups
        or _GROUP_NAME.fullmatch(cells[0])
        or get_close_matches(cells[1][:100].upper(), OF_GROUPS, 1, cutoff=0.8)
        or any(_is_value(cell, titled=" " in cells[0]) for cell in cells[2:])
    )


def _is_value(cell: str, *, titled: bool) -> bool:
    if titled and _YEAR.fullmatch(cell):  # Limits for Monday, 16 November, 2026
        return False
    return cell == NO_VALUE or heading(cell) in OPEN or bool(_AMOUNT.fullmatch(cell))


def _places(header: list[str]) -> list[int] | None:
    """Where each column is, if the header names at least the group, the limit and the value, and none twice."""
    found = [[at for at, cell in enumerate(header) if heading(cell) in names] for names in _COLUMNS]
    found[0] = found[0] or [at for at, cell in enumerate(header) if heading(cell) in ("account", "grouporaccount")]
    if not all(found[:3]) or any(len(places) > 1 for places in found):
        return None
    usual = list(range(found[0][0], found[0][0] + len(_COLUMNS)))
    aside = any(_ASIDE.fullmatch(heading(cell)) for cell in header[usual[3] : usual[4] + 1])
    if not aside and all(places in ([], [at]) for places, at in zip(found, usual, strict=True)):
        return usual  # whatever it calls the last two
    return [places[0] if places else -1 for places in found]


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    used = sorted({at for row in rows for at, cell in enumerate(row.cells) if cell})[:_MOST_COLUMNS]
    third = {row.cells[used[2]].upper() for row in rows if len(used) > 2 and len(row.cells) > used[2]}
    if third == {"Y"} and used[2] - used[1] > 1:  # a file of nothing but removals needs no values
        used.insert(2, used[2] - 1)
    if used == list(range(len(used))):
        return rows
    return [row._replace(cells=[row.cells[at] for at in used if at < len(row.cells)]) for row in rows]
