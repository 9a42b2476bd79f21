"""The workbook's sheets and columns, read into records. Series, rates and limits go on to their own files' readers."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple
from unicodedata import normalize

from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.limits.drafts import InvalidChange, counted
from tradeguard.sheets.limits_file import MAX_CELL, MAX_FAULTS, read_value
from tradeguard.sheets.limits_layout import ERROR, SPECS
from tradeguard.sheets.numbers import NO_VALUE, UNCALCULATED, quoted
from tradeguard.sheets.table import Row, Table, Unreadable, find_header, heading, read_workbook
from tradeguard.web.errors import Refused

READ_ME = "Read me"
SHEETS = ("Firms", "Groups", "Trading IDs", "Accounts", "Templates", "Limits", "Series", "Rates", "Currencies")
FIRMS, GROUPS, IDS, ACCOUNTS, TEMPLATES, LIMIT_ROWS, SERIES, RATES, CURRENCIES = SHEETS
NONE = "(none)"  # takes a value away, since an empty cell changes nothing
MAX_RECORDS = 20_000  # on one sheet

# Each sheet's columns, of which the first is needed.
COLUMNS = {
    FIRMS: ("Participant", "Name", "Clearer", "Clearer name", "Group quota", "Safe preset"),
    GROUPS: ("Group", "Name", "Participant", "Tradables", "Template", "Version"),
    IDS: ("Trading ID", "Name", "Participant", "Group", "Default account"),
    ACCOUNTS: ("Account", "Name", "Participant", "Parent", "Clearer", "Template", "Version"),
    TEMPLATES: ("Template",),
    CURRENCIES: ("Currency", "Rate"),
}
_WITH_LIMITS = (GROUPS, ACCOUNTS, TEMPLATES)
_PROSE = ("Name", "Clearer name", "Template")
_TOTALS = ("total", "totals", "subtotal", "grandtotal", "合計", "總計", "合计", "总计")
_ALIASES = {
    "displayname": "Name",
    "title": "Name",
    "ptlg": "Group",
    "user": "Trading ID",
    "parentaccount": "Parent",
    "quota": "Group quota",
    "preset": "Safe preset",
    "ccy": "Currency",
}
_SHEET_NAMES = {heading(name).removesuffix("s"): name for name in SHEETS} | {
    "participant": FIRMS,
    "ptlg": GROUPS,
    "user": IDS,
    "instrument": SERIES,
    "marginrate": RATES,
    "currency": CURRENCIES,
    "currencyrate": CURRENCIES,
}
_LIMITS = SPECS | {heading(spec.label): spec for spec in LIMITS.values()}

LimitColumn = tuple[str, str]  # tradable and name


class Place(NamedTuple):
    sheet: str
    line: int  # 0 for the sheet as a whole


class Remark(NamedTuple):
    sheet: str  # empty for the workbook as a whole
    line: int
    text: str


@dataclass
class Record:
    place: Place
    cells: dict[str, str]  # those that are filled
    limits: dict[LimitColumn, int]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def given(self, column: str) -> str | None:
        """None if the cell is empty, and an empty text if it takes the value away."""
        text = self.cells.get(column)
        return "" if text and text.casefold() == NONE else text


@dataclass
class Book:
    tables: dict[str, Table] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)  # of the sheets, as the file spells them
    records: dict[str, list[Record]] = field(default_factory=lambda: {sheet: [] for sheet in COLUMNS})
    faults: list[Remark] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)

    def fault(self, place: Place, text: str) -> None:
        self.faults.append(Remark(*place, f"{text.rstrip('.')}."))
        if len(self.faults) > MAX_FAULTS:
            self.refuse_faults()

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """What is refused within is a fault of this line."""
        try:
            yield
        except (ValueError, InvalidChange, Refused) as error:
            if isinstance(error, Refused) and (error.status >= 500 or "faults" in error.reply):
                raise
            self.fault(place, str(error))

    def listed(self, remarks: list[Remark]) -> list[dict[str, object]]:
        order = ("", *SHEETS)
        remarks = sorted(dict.fromkeys(remarks), key=lambda each: (order.index(each.sheet), each.line))
        return [each._asdict() | {"sheet": self.names.get(each.sheet, "")} for each in remarks]

    def refuse_faults(self) -> None:
        if faults := self.listed(self.faults[:MAX_FAULTS]):
            count = counted(len(faults), "fault")
            count = f"more than {count}" if len(self.faults) > MAX_FAULTS else count
            sheet, line, text = faults[0].values()
            where = f"{sheet}, line {line}: " if line else f"{sheet}: " if sheet else ""
            raise Refused("invalid", f"Nothing was imported: the workbook has {count}. {where}{text}", faults=faults)


def read(data: bytes) -> Book:
    book = Book()
    with book.at(Place("", 0)):
        for name, table in read_workbook(data).items():
            _take(book, name, table)
        if not book.tables:
            raise Unreadable(f"It has none of the sheets {', '.join(SHEETS)}. Start from the template")
    for sheet in COLUMNS:
        with book.at(Place(sheet, 0)):
            book.records[sheet] = list(_records(book, sheet)) if sheet in book.tables else []
    if any(not each.line for each in book.faults):  # or each row that needs that sheet would be a fault too
        book.refuse_faults()
    return book


def _take(book: Book, name: str, table: Table) -> None:
    word = heading(normalize("NFKC", name)).removesuffix("s")
    if not table.rows or word == heading(READ_ME):
        return
    if sheet := _SHEET_NAMES.get(word):
        if sheet == RATES and find_header(table.rows, COLUMNS[CURRENCIES]) is not None:
            sheet = CURRENCIES  # which are rates too
        if sheet in book.tables:
            raise Unreadable(f"The sheets {book.names[sheet]} and {name} are for the same thing. Keep one")
        book.tables[sheet], book.names[sheet] = table, name
    elif close := get_close_matches(word, _SHEET_NAMES, 1, 0.8):
        raise Unreadable(f"Is the sheet {quoted(name)} meant to be {_SHEET_NAMES[close[0]]}? Rename it, or hide it")
    else:
        book.ignored.append(f"the sheet {name}")


def _records(book: Book, sheet: str) -> Iterator[Record]:
    rows, key = book.tables[sheet].rows, COLUMNS[sheet][0]
    names = {heading(name): name for name in COLUMNS[sheet]}
    names |= {alias: name for alias, name in _ALIASES.items() if name in COLUMNS[sheet]}
    names = {heading(f"{key} name"): "Name" if "Name" in COLUMNS[sheet] else key, heading(f"{key} code"): key} | names
    keys = [word for word, name in names.items() if name == key]
    headers = [at for at in range(min(len(rows), 50)) if find_header([_narrow(rows[at])], keys, 1) is not None]
    if not headers:
        raise ValueError(f"No row has the column {key}")
    at = max(headers, key=lambda at: len({*names, *_LIMITS} & set(map(heading, _narrow(rows[at]).cells))))
    header, body = rows[at], rows[at + 1 :]
    if len(body) > MAX_RECORDS:
        raise ValueError(f"It has more than {MAX_RECORDS:,} rows")
    columns = _columns(book, sheet, _narrow(header), names)
    if any(each and not "".join(header.cells[at : at + 1]) for row in body for at, each in enumerate(row.cells)):
        book.ignored.append(f"cells with no heading in {book.names[sheet]}")
    for row in body:
        if row.cells != header.cells:
            with book.at(place := Place(sheet, row.line)):
                record = _record(book, place, row, columns)
                if heading(record[key]) in _TOTALS and len(record.cells) == 1:
                    book.ignored.append(f"the total in {book.names[sheet]}, line {row.line}")
                elif record[key]:
                    yield record
                elif record.cells or record.limits:
                    raise ValueError(f"{key} is empty")


def _narrow(row: Row) -> Row:
    return row._replace(cells=[normalize("NFKC", cell[:200]) for cell in row.cells])


def _columns(book: Book, sheet: str, header: Row, names: dict[str, str]) -> dict[int, str | LimitColumn]:
    """A heading that is nearly a known one is a fault: ignored, it would leave a limit open."""
    columns: dict[int, str | LimitColumn] = {}
    limits = _LIMITS if sheet in _WITH_LIMITS else {}
    for at, cell in enumerate(header.cells):
        text = re.sub(r"\((HKD|HK\$|%|contracts|orders|seconds|basis points)\)$", "", cell, flags=re.IGNORECASE).strip()
        first, _, tradable = " ".join(text.split()).rpartition(" ")
        word = heading(text)
        column: str | LimitColumn | None = None
        if word in names:
            column = names[word]
        elif word in limits:
            column = ("", limits[word].name)
        elif (spec := limits.get(heading(first))) and spec.per_tradable:
            column = (tradable.strip("()").upper(), spec.name)
        if column in columns.values():
            raise ValueError(f"Line {header.line} has two columns for {cell}")
        known = names | {word: spec.label for word, spec in limits.items()}
        if column:
            columns[at] = column
        elif close := get_close_matches(word, known, 1, 0.75) or get_close_matches(heading(first), limits, 1, 0.75):
            raise ValueError(f"Is the column {quoted(cell)} meant to be {known[close[0]]}? Rename it, or remove it")
        elif cell:
            book.ignored.append(f"the column {cell} in {book.names[sheet]}")
    return columns


def _record(book: Book, place: Place, row: Row, columns: dict[int, str | LimitColumn]) -> Record:
    record = Record(place, {}, {})
    for at, column in columns.items():
        if not (cell := row.cells[at] if at < len(row.cells) else ""):
            continue
        if isinstance(column, str):
            cell = re.sub(r" ?[\t\r\n]\s*", " ", _readable(cell, column))  # text that was wrapped by hand
            record.cells[column] = cell if column in _PROSE else normalize("NFKC", cell)
        else:
            with book.at(place):  # the row stays, or each row that names it would be a fault too
                record.limits[column] = _limit(cell, column[1])
    return record


def _readable(cell: str, label: str) -> str:
    if cell == NO_VALUE or ERROR.fullmatch(cell):
        raise ValueError(f"{label}: {UNCALCULATED if cell == NO_VALUE else f'the cell holds the error {cell}'}")
    if len(cell) > MAX_CELL and label != "Tradables":
        raise ValueError(f"{label}: {quoted(cell)} is longer than {MAX_CELL} characters")
    return cell


def _limit(cell: str, name: str) -> int:
    spec = LIMITS[name]
    text = normalize("NFKC", _readable(cell, spec.label))
    try:
        return read_value(spec, text, "")
    except ValueError as error:
        raise ValueError(str(error) if str(error).startswith(spec.label) else f"{spec.label}: {error}") from None


class Names:
    """Finds a code in any letter case."""

    def __init__(self, noun: str, names: Iterable[str]) -> None:
        self.noun, self.exact = noun, set(names)
        self.folded = {name.upper(): name for name in sorted(self.exact)}

    def get(self, text: str) -> str:
        return text if text in self.exact else self.folded.get(text.upper(), "")

    def add(self, name: str) -> str:
        self.exact.add(name)
        return self.folded.setdefault(name.upper(), name)

    def __getitem__(self, text: str) -> str:
        if not (name := self.get(text)):
            raise ValueError(f"There is no {self.noun} {text}" if text else f"{self.noun.capitalize()} is empty")
        return name
