"""HKATS's limits file: group, limit and value, and for a limit of a tradable also N or Y and the tradable."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal, NamedTuple, NotRequired, TypedDict
from unicodedata import normalize

from tradeguard.engine.protocol.limits import NO_LIMIT, OF_GROUPS, TRADABLE_LIMITS, LimitSpec
from tradeguard.sheets.limits_layout import MOST_TITLES, OPEN, SPECS, find_layout, names_a_limit
from tradeguard.sheets.numbers import NO_VALUE, UNCALCULATED, quoted, whole_number
from tradeguard.sheets.table import Unreadable, heading, read_table

MAX_FAULTS = 1000
MAX_CELL = 100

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


class LimitCommand(TypedDict):
    """A `limit` command as JSON, which is how a trial of it is stored and shown."""

    op: Literal["limit"]
    ptlg: NotRequired[str]
    account: NotRequired[str]  # in its place
    name: str
    value: int
    tradable: NotRequired[str]
    own: NotRequired[bool]
    removed: NotRequired[bool]  # its tradable is; no engine takes this field


@dataclass
class LimitsFile:
    rows: list[LimitRow] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def commands(self) -> list[LimitCommand]:
        """The rows as `limit` commands. Removing a tradable opens all its limits."""
        return [
            command
            for row in self.rows
            for command in (
                opened(row.ptlg, row.tradable, removed=True)
                if row.value is None
                else [limit_command(row.ptlg, row.name, row.tradable, row.value)]
            )
        ]


def opened(ptlg: str, tradable: str, *, removed: bool) -> list[LimitCommand]:
    """The limits of a tradable that has just been added or removed."""
    commands = [limit_command(ptlg, name, tradable, OF_GROUPS[name].default) for name in TRADABLE_LIMITS]
    return [command | {"removed": True} for command in commands] if removed else commands


def limit_command(ptlg: str, name: str, tradable: str, value: int, account: str = "") -> LimitCommand:
    command: LimitCommand = {"op": "limit", "name": name, "value": value}
    command |= {"account": account} if account else {"ptlg": ptlg}
    return command | {"tradable": tradable} if tradable else command


def parse(data: bytes) -> LimitsFile:
    """Read every row, and collect every fault. A row that only repeats an earlier one is left out."""
    try:
        table = read_table(data, wanted=lambda rows: any(names_a_limit(row.cells) for row in rows[:MOST_TITLES]))
    except Unreadable as error:
        return LimitsFile(faults=[Fault(0, str(error))])
    file = LimitsFile()
    settings: dict[tuple[str, str, str], LimitRow] = {}
    tradables: dict[tuple[str, str], LimitRow] = {}
    layout = find_layout(table.rows, table.delimiter)
    for written in layout.rows:
        line = written.line
        try:
            row = _row(line, layout.cells(written._replace(cells=_narrow(written.cells))), table.delimiter)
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


def _narrow(cells: list[str]) -> list[str]:
    """Undoes full-width typing. That can lengthen a cell 18 times, so one that is too long already is left alone."""
    return [cell if cell.isascii() or len(cell) > MAX_CELL else normalize("NFKC", cell) for cell in cells]


def _row(line: int, cells: list[str], delimiter: str) -> LimitRow:
    if NO_VALUE in cells:
        raise ValueError(f"In this row, {UNCALCULATED}")
    if any("\n" in cell or "\r" in cell for cell in cells):
        raise ValueError("A cell runs over several lines. A quotation mark may have been left open")
    if len(longest := max(cells, key=len, default="")) > MAX_CELL:
        raise ValueError(f"{quoted(longest)} is longer than {MAX_CELL} characters")
    ptlg, name, value, flag, tradable, *extra = [*cells, *[""] * (5 - len(cells))]
    if not ptlg or not name:
        raise ValueError("A row needs a group, a limit and a value")
    if ptlg.startswith("#"):
        raise ValueError(f"{quoted(ptlg)} is not a group")
    spec = _spec(name)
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


@lru_cache(maxsize=256)
def _spec(name: str) -> LimitSpec:
    if spec := SPECS.get(heading(name)):
        return spec
    close = get_close_matches(name.upper(), OF_GROUPS, 1)
    raise ValueError(f"{quoted(name)} is not a limit" + (f". The nearest is {close[0]}" if close else ""))


def _value(spec: LimitSpec, text: str, delimiter: str) -> int:
    if not text:
        raise ValueError(f"{spec.name} has no value")
    if spec.maximum == NO_LIMIT and heading(text) in OPEN:
        return NO_LIMIT
    if spec.unit == "switch" and text.lower() in _SWITCH:
        return _SWITCH[text.lower()]
    value = whole_number(text.removesuffix("%") if spec.unit == "percent" else text, dots_group=delimiter == ";")
    if value in _ROUNDED_NO_LIMIT:
        raise ValueError(f"{quoted(text)} has been rounded by a spreadsheet. Write No limit, or {NO_LIMIT}")
    if fault := spec.fault(value):
        raise ValueError(f"{fault}, not {value:,}")
    return value
