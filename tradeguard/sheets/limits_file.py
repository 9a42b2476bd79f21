"""HKATS's limits file: group, limit and value, and for a limit of a tradable also N or Y and the tradable."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple
from unicodedata import normalize

from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT, TRADABLE_LIMITS, LimitSpec
from tradeguard.sheets.numbers import quoted, whole_number
from tradeguard.sheets.table import Row, Unreadable, heading, read_table

MAX_FAULTS = 1000
MOST_TITLES = 50

# The file's five columns, and what a header may call them.
_COLUMNS = (
    {"ptlg", "group", "ptlgname", "groupname", "ptlgid", "limitgroup", "riskgroup", "pretradelimitgroup"},
    {"limit", "name", "limitname", "parameter", "limittype", "risktype", "type", "check", "riskcheck"},
    {"value", "limitvalue", "amount", "newvalue"},
    {"remove", "delete", "flag", "deleteflag", "removeflag", "action", "yn", "ny"},
    {"tradable", "instrument", "product", "tradablename", "tradableid"},
)
_SPECS = {heading(name): spec for name, spec in LIMITS.items()}
_GROUP_NAME = re.compile(r"[\w-]+_[\w-]+_[\w-]+")
_REMOVES = {"N": False, "M": False, "NO": False, "Y": True, "YES": True}  # HKEX's own guide prints M for N
_SWITCH = {"on": 1, "true": 1, "yes": 1, "off": 0, "false": 0, "no": 0}
_ROUNDED_NO_LIMIT = {round(NO_LIMIT, -digits) for digits in range(1, 13)}


class Fault(NamedTuple):
    line: int  # 0 for the file as a whole
    text: str


class LimitRow(NamedTuple):
    """Names are in upper case. A row that removes its tradable has no value."""

    line: int
    ptlg: str
    name: str
    tradable: str
    value: int | None


@dataclass
class LimitsFile:
    rows: list[LimitRow] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def commands(self) -> list[dict[str, Any]]:
        """The rows as `limit` commands. Removing a tradable opens all its limits."""
        return [
            limit_command(row.ptlg, name, row.tradable, value)
            for row in self.rows
            for name, value in (opened() if row.value is None else {row.name: row.value}).items()
        ]


def opened() -> dict[str, int]:
    return {name: LIMITS[name].default for name in TRADABLE_LIMITS}


def limit_command(ptlg: str, name: str, tradable: str, value: int) -> dict[str, Any]:
    return {"op": "limit", "ptlg": ptlg, "name": name, "value": value} | ({"tradable": tradable} if tradable else {})


def parse(data: bytes) -> LimitsFile:
    """Read every row, and collect every fault. A row that only repeats an earlier one is left out."""
    try:
        table = read_table(data, wanted=lambda rows: any(_names_a_limit(row.cells) for row in rows[:MOST_TITLES]))
    except Unreadable as error:
        return LimitsFile(faults=[Fault(0, str(error))])
    file = LimitsFile()
    settings: dict[tuple[str, str, str], LimitRow] = {}
    tradables: dict[tuple[str, str], LimitRow] = {}
    for line, cells in _data_rows(table.rows):
        try:
            row = _row(line, cells, table.delimiter)
            earlier = tradables.setdefault((row.ptlg, row.tradable), row)
            if (earlier.value is None) != (row.value is None):
                raise ValueError(f"{row.tradable} is both set and removed, here and on line {earlier.line}")
            earlier = settings.setdefault((row.ptlg, row.tradable, "" if row.value is None else row.name), row)
            if earlier.value != row.value:
                raise ValueError(f"{row.name} is {row.value:,} here, but {earlier.value:,} on line {earlier.line}")
        except ValueError as error:
            file.faults.append(Fault(line, f"{error}."))
            if len(file.faults) == MAX_FAULTS:
                file.faults.append(Fault(line, f"After {MAX_FAULTS:,} faults, the rest of the file was not read."))
                break
    file.rows = list(settings.values())
    if not file.rows and not file.faults:
        file.faults.append(Fault(0, "The file has no limits. A row reads like HKCZZA_HKZZA_BASE,ORDER_RATE,50."))
    return file


def _names_a_limit(cells: list[str]) -> bool:
    return len(cells) > 1 and any(heading(cell) in _SPECS for cell in cells[:10])


def _is_data(cells: list[str]) -> bool:
    """Any one sign is enough, so that a mistyped first row is reported and not skipped as a title."""
    filled = [cell for cell in cells if cell]
    if len(filled) == 1:
        words = re.split(r"[\s,;|]+", filled[0])
        return bool(_GROUP_NAME.fullmatch(words[0])) and _names_a_limit(words)
    mistyped = len(filled) > 1 and get_close_matches(filled[1][:100].upper(), LIMITS, 1, cutoff=0.8)
    return _names_a_limit(filled) or bool(mistyped or (len(filled) > 2 and _GROUP_NAME.fullmatch(filled[0])))


def _data_rows(rows: list[Row]) -> list[Row]:
    """The rows below any title and header, with their cells in the usual order."""
    rows = [row for row in rows if not row.cells[0].startswith("#")]
    start = next((index for index, row in enumerate(rows[:MOST_TITLES]) if _is_data(row.cells)), MOST_TITLES)
    top, body = rows[:start], rows[start:]
    headers = {tuple(row.cells) for row in top}
    body = [row for row in body if tuple(row.cells) not in headers]  # files that were joined repeat theirs
    if top and (order := _column_order(top[-1].cells)):
        return [Row(line, [cells[at] if at < len(cells) else "" for at in order]) for line, cells in body]
    return _without_empty_columns(body)


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    used = sorted({at for row in rows for at, cell in enumerate(row.cells) if cell})
    third = {row.cells[used[2]].upper() for row in rows if len(used) > 2 and len(row.cells) > used[2]}
    if third == {"Y"} and used[2] - used[1] > 1:  # a file of nothing but removals needs no values
        used.insert(2, used[2] - 1)
    if used == list(range(len(used))):
        return rows
    return [Row(line, [cells[at] for at in used if at < len(cells)]) for line, cells in rows]


def _column_order(header: list[str]) -> list[int] | None:
    """Where each column is, if the header names them in another order or among others."""
    found = [[at for at, cell in enumerate(header) if heading(cell) in names] for names in _COLUMNS]
    if any(len(places) != 1 for places in found):
        return None
    order = [places[0] for places in found]
    return None if order == list(range(len(header))) else order


def _row(line: int, cells: list[str], delimiter: str) -> LimitRow:
    cells = [cell if cell.isascii() else normalize("NFKC", cell) for cell in cells]  # full-width typing
    if delimiter == ",":
        cells = _rejoined(cells)
    if any("\n" in cell or "\r" in cell for cell in cells):
        raise ValueError("A cell runs over several lines. A quotation mark may have been left open")
    ptlg, name, value, flag, tradable, *extra = [*cells, *[""] * (5 - len(cells))]
    if not ptlg or not name:
        raise ValueError("A row needs a group, a limit and a value")
    spec = _spec(name[:100])
    if not spec.per_tradable:
        if tradable or extra or _REMOVES.get(flag.upper() or "N", True):
            raise ValueError(f"{spec.name} is set for the whole group, so nothing follows its value")
        return LimitRow(line, ptlg.upper(), spec.name, "", _value(spec, value, delimiter))
    if not tradable:
        raise ValueError(f"{spec.name} is set for a tradable, so its value is followed by N and the tradable")
    if flag.upper() not in _REMOVES:
        raise ValueError(f"The fourth field is N to set the limit or Y to remove the tradable, not {quoted(flag)}")
    if extra:
        raise ValueError(f"Nothing follows the tradable, but this row has {quoted(extra[-1])}")
    number = None if _REMOVES[flag.upper()] else _value(spec, value, delimiter)
    return LimitRow(line, ptlg.upper(), spec.name, tradable.upper(), number)


def _rejoined(cells: list[str]) -> list[str]:
    """Put back together a number whose commas were typed without quotation marks: 250,000,000."""
    end = 3
    while end < len(cells) and len(cells[end]) == 3 and cells[end].isdigit():
        end += 1
    return cells if end == 3 else [*cells[:2], ",".join(cells[2:end]), *cells[end:]]


@lru_cache(maxsize=256)
def _spec(name: str) -> LimitSpec:
    if spec := _SPECS.get(heading(name)):
        return spec
    close = get_close_matches(name.upper(), LIMITS, 1)
    raise ValueError(f"{quoted(name)} is not a limit" + (f". The nearest is {close[0]}" if close else ""))


def _value(spec: LimitSpec, text: str, delimiter: str) -> int:
    if not text:
        raise ValueError(f"{spec.name} has no value")
    if spec.maximum == NO_LIMIT and heading(text) in ("nolimit", "unlimited"):
        return NO_LIMIT
    if spec.unit == "switch" and text.lower() in _SWITCH:
        return _SWITCH[text.lower()]
    value = whole_number(text.removesuffix("%") if spec.unit == "percent" else text, dots_group=delimiter == ";")
    if value in _ROUNDED_NO_LIMIT:
        raise ValueError(f"{quoted(text)} has been rounded by a spreadsheet. Write No limit, or {NO_LIMIT}")
    if fault := spec.fault(value):
        raise ValueError(f"{fault}, not {value:,}")
    return value
