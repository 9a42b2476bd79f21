"""HKATS's limits file: group, limit and value, and for a limit of a tradable also N or Y and the tradable.

A row may name an account in place of the group, and say where it is in the tree in place of a limit.
"""

from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal, NamedTuple, NotRequired, TypedDict
from unicodedata import normalize

from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT, OF_GROUPS, TRADABLE_LIMITS, LimitSpec
from tradeguard.sheets.limits_layout import (
    DEFAULT_FOR,
    MOST_TITLES,
    OPEN,
    PARTICIPANT,
    SPECS,
    TITLE,
    TREE,
    TREE_NAMES,
    find_layout,
    names_a_limit,
)
from tradeguard.sheets.numbers import NO_VALUE, UNCALCULATED, quoted, whole_number
from tradeguard.sheets.table import Table, Unreadable, heading, read_table
from tradeguard.sheets.writing import from_csv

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
    ptlg: str  # or an account
    name: str
    tradable: str
    value: int | None


class TreeRow(NamedTuple):
    """All but a display name is in upper case."""

    line: int
    account: str
    name: str  # one of TREE_NAMES
    text: str
    removes: bool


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
    tree: list[TreeRow] = field(default_factory=list)

    def accounts(self) -> set[str]:
        """The names that the file itself shows to be accounts."""
        return {row.account for row in self.tree} | {row.ptlg for row in self.rows if row.name not in OF_GROUPS}

    def commands(self) -> list[LimitCommand]:
        """The rows as `limit` commands. Removing a tradable opens all its limits."""
        accounts = self.accounts()
        return [
            command
            for row in self.rows
            for command in (
                opened(row.ptlg, row.tradable, removed=True)
                if row.value is None
                else [
                    limit_command(row.ptlg, row.name, row.tradable, row.value, row.ptlg if row.ptlg in accounts else "")
                ]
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
    file = from_table(table)
    if not (file.rows or file.tree or file.faults):
        file.faults.append(Fault(0, "The file has no limits. A row reads like HKCZZA_HKZZA_BASE,ORDER_RATE,50."))
    return file


def from_table(table: Table) -> LimitsFile:
    file = LimitsFile()
    settings: dict[tuple[str, str, str], LimitRow] = {}
    tradables: dict[tuple[str, str], LimitRow] = {}
    tree: dict[tuple[str, str, str], TreeRow] = {}
    layout = find_layout(table.rows, table.delimiter)
    for written in layout.rows:
        line = written.line
        try:
            cells = _checked(layout.cells(written._replace(cells=_narrow(written.cells))))
            if heading(cells[1]) in TREE:
                _add_to_tree(tree, _tree_row(line, cells, layout.cells(written)))
                continue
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
    file.rows, file.tree = list(settings.values()), list(tree.values())
    return file


def _narrow(cells: list[str]) -> list[str]:
    """Undoes full-width typing. That can lengthen a cell 18 times, so one that is too long already is left alone."""
    return [cell if cell.isascii() or len(cell) > MAX_CELL else normalize("NFKC", cell) for cell in cells]


def _checked(cells: list[str]) -> list[str]:
    """At least five cells, of which the first two are filled."""
    if NO_VALUE in cells:
        raise ValueError(f"In this row, {UNCALCULATED}")
    if any("\n" in cell or "\r" in cell for cell in cells):
        raise ValueError("A cell runs over several lines. A quotation mark may have been left open")
    if len(longest := max(cells, key=len, default="")) > MAX_CELL:
        raise ValueError(f"{quoted(longest)} is longer than {MAX_CELL} characters")
    ptlg, name, *_ = cells = [*cells, *[""] * (5 - len(cells))]
    if not ptlg or not name:
        raise ValueError("A row needs a group, a limit and a value")
    if ptlg.startswith("#"):
        raise ValueError(f"{quoted(ptlg)} is not a group")
    return cells


def _tree_row(line: int, cells: list[str], as_typed: list[str]) -> TreeRow:
    account, word, text, flag, *extra = cells
    name, removes = TREE[heading(word)], _REMOVES.get(flag.upper() or "N")
    if removes is None or any(extra):
        raise ValueError(f"Only N or Y may follow the value of {name}. A value with a comma needs quotation marks")
    if removes and name not in (PARTICIPANT, DEFAULT_FOR):
        raise ValueError(f"{name} can't be removed with Y. Leave its value empty instead")
    if name == DEFAULT_FOR and not text:
        raise ValueError(f"{name} needs a trading ID")
    text = from_csv(as_typed[2]) if name == TITLE and text else text.upper()
    return TreeRow(line, account.upper(), name, text, removes)


def _add_to_tree(tree: dict[tuple[str, str, str], TreeRow], row: TreeRow) -> None:
    earlier = tree.setdefault((row.account, row.name, row.text if row.name == DEFAULT_FOR else ""), row)
    if earlier[1:] != row[1:]:
        raise ValueError(f"{row.name} of {row.account} differs here and on line {earlier.line}")


def _row(line: int, cells: list[str], delimiter: str) -> LimitRow:
    ptlg, name, value, flag, tradable, *extra = cells
    spec = _spec(name)
    if not spec.per_tradable:
        if tradable or extra or _REMOVES.get(flag.upper() or "N", True):
            whole = "group" if spec.of_group else "account"
            raise ValueError(f"{spec.name} is set for the whole {whole}, so nothing follows its value")
        return LimitRow(line, ptlg.upper(), spec.name, "", read_value(spec, value, delimiter))
    if not tradable:
        raise ValueError(f"{spec.name} is set for a tradable, so its value is followed by N and the tradable")
    if flag.upper() not in _REMOVES:
        raise ValueError(f"The fourth field is N to set the limit or Y to remove the tradable, not {quoted(flag)}")
    if extra:
        raise ValueError(f"Nothing follows the tradable, but this row has {quoted(extra[-1])}")
    removed = None if spec.of_group else spec.default  # an account keeps no list of tradables, so the limit is opened
    number = removed if _REMOVES[flag.upper()] else read_value(spec, value, delimiter)
    return LimitRow(line, ptlg.upper(), spec.name, tradable.upper(), number)


@lru_cache(maxsize=256)
def _spec(name: str) -> LimitSpec:
    if spec := SPECS.get(heading(name)):
        return spec
    close = get_close_matches(name.upper(), [*LIMITS, *TREE_NAMES], 1)
    raise ValueError(f"{quoted(name)} is not a limit" + (f". The nearest is {close[0]}" if close else ""))


def read_value(spec: LimitSpec, text: str, delimiter: str) -> int:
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
