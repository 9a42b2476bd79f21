"""Reads a file of instruments or margin rates. Columns are found by name, and every fault is reported by line."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any

from tradeguard.exchange import terms
from tradeguard.exchange.terms import CURRENCY, CURRENCY_RATE, Terms
from tradeguard.sheets import currencies
from tradeguard.sheets.numbers import (
    NO_VALUE,
    UNCALCULATED,
    decimal_mark,
    marked_number,
    quoted,
    split_at,
    whole_number,
)
from tradeguard.sheets.table import Row, Table, Unreadable, find_header, heading, read_table

MAX_FAULTS = 1000
MAX_CELL = 1000
MAX_LEGS = 400_000
MAX_EXPIRIES = 3000  # a date is tried in every form, which is slow

INSTRUMENT_COLUMNS = (
    *("series", "kind", "type", "class", "underlying", "expiry", "strike", "tick", "multiplier", "long_umr"),
    *("short_umr", "margin", "settlement", "currency_rate", "central_max_size", "clearing_house", "after_hours"),
    *("adjusted", "baits", "legs", "remove", CURRENCY),
)
RATE_COLUMNS = ("series", "long_umr", "short_umr", "margin", "settlement")
MONEY = ("long_umr", "short_umr", "margin")
ALIASES = {
    **dict.fromkeys(currencies.HEADINGS, "currency"),
    "symbol": "series",
    "series name": "series",
    "instrument type": "type",
    "instrument class": "class",
    "expiry date": "expiry",
    "strike price": "strike",
    "tick size": "tick",
    "long": "long_umr",
    "short": "short_umr",
    "long rate": "long_umr",
    "short rate": "short_umr",
    "settlement price": "settlement",
}
_DATE_FORMS = ("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y", "%b %d, %Y")


@dataclass(frozen=True)
class Line:
    number: int
    series: str
    fields: Terms | None  # None removes the series; a field that is None clears that term


@dataclass
class SeriesFile:
    lines: list[Line] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    converted: dict[str, Decimal] = field(default_factory=dict)  # the rates that were used


def read(data: bytes, *, rates: bool, currency_rates: Mapping[str, Decimal] | None = None) -> SeriesFile:
    """Raises Unreadable for a fault of the file as a whole."""
    table = read_table(data, wanted=lambda rows: find_header(rows, _headings(rates)) is not None)
    return from_table(table, rates=rates, currency_rates=currency_rates)


def _headings(rates: bool) -> dict[str, str]:
    wanted = (*(RATE_COLUMNS if rates else INSTRUMENT_COLUMNS), "currency")
    names = {heading(name): name for name in wanted}
    return names | {heading(alias): name for alias, name in ALIASES.items() if name in wanted}


def is_blank(table: Table, *, rates: bool) -> bool:
    """Whether nothing follows its header."""
    return not table.rows or find_header(table.rows, _headings(rates)) == len(table.rows) - 1


def from_table(table: Table, *, rates: bool, currency_rates: Mapping[str, Decimal] | None = None) -> SeriesFile:
    file, names = SeriesFile(), _headings(rates)
    at = find_header(table.rows, names)
    if at is not None:
        header, rows = table.rows[at], table.rows[at + 1 :]
        columns = _columns(header, names, RATE_COLUMNS[:3] if rates else ("series",))
        file.ignored = [cell for cell in header.cells if cell and heading(cell) not in names]
        width, full_width = len(header.cells), header.width
    elif rates or not table.rows:
        rows, columns, width = table.rows, dict(enumerate(RATE_COLUMNS[:3])), 3
        full_width = min((row.width for row in rows), default=0)
    else:
        raise Unreadable("No row names the columns. Start from the template: it needs series, kind, type and class.")
    if not rows:
        raise Unreadable("The file has no series in it.")
    if len(_cells_of(rows, columns, ["expiry"])) > MAX_EXPIRIES:
        raise Unreadable(f"The file has more than {MAX_EXPIRIES:,} different expiry dates.")
    legs = [index for index, name in columns.items() if name == "legs"]
    if sum(row.cells[index].count(":") for index in legs for row in rows if index < len(row.cells)) > MAX_LEGS:
        raise Unreadable(f"The file has more than {MAX_LEGS:,} legs in all.")
    readers = cell_readers(decimal_mark(_cells_of(rows, columns, terms.NUMBERS)) if table.delimiter else ".")
    for row in rows:
        # A comma in a number also shifts the cells after it into columns that were left empty.
        spills = table.delimiter == "," and row.width > max(width, full_width)
        if len(row.cells) > width or (spills and any(split_at(row.cells, at) for at in range(width))):
            count = len(row.cells) if len(row.cells) > width else row.width
            file.faults.append((row.line, f"It has {count} cells, not {width}. Is there a comma in a number?"))
        else:
            _read_row(row, columns, readers, file, rates, currency_rates or {})
        if len(file.faults) > MAX_FAULTS:
            file.lines.clear()  # they may name series further down
            break
    return file


def _cells_of(rows: list[Row], columns: dict[int, str], names: Collection[str]) -> set[str]:
    places = [index for index, name in columns.items() if name in names]
    return {row.cells[index][:MAX_CELL] for row in rows for index in places if index < len(row.cells)}


def _columns(header: Row, names: dict[str, str], needed: Iterable[str]) -> dict[int, str]:
    columns = {index: names[heading(cell)] for index, cell in enumerate(header.cells) if heading(cell) in names}
    found = list(columns.values())
    if twice := sorted({name for name in found if found.count(name) > 1}):
        raise Unreadable(f"Line {header.line} has two columns for {' and '.join(twice)}.")
    if missing := [name for name in needed if name not in found]:
        raise Unreadable(f"Line {header.line} has no column {' or '.join(missing)}.")
    return columns


def _read_row(
    row: Row,
    columns: dict[int, str],
    readers: dict[str, Callable[[str], Any]],
    file: SeriesFile,
    rates: bool,
    currency_rates: Mapping[str, Decimal],
) -> None:
    fields: Terms = {}
    faults = []
    for index, name in columns.items():
        cell = row.cells[index] if index < len(row.cells) else ""
        if not cell and name == "series":
            faults.append("series is empty.")
        elif cell == NO_VALUE:
            faults.append(f"{name}: {UNCALCULATED}.")
        elif len(cell) > MAX_CELL:
            faults.append(f"{name}: {quoted(cell)} is longer than {MAX_CELL:,} characters.")
        elif cell or not rates or name.endswith("_umr"):
            try:
                fields[name] = readers[name](cell) if cell else None
            except ValueError as error:
                faults.append(f"{name}: {error}.")
    currency = fields.pop("currency", None) or currencies.HKD
    if currency != currencies.HKD and not faults and not fields.get("remove"):
        try:
            rate = file.converted[currency] = currencies.rate_of(currency, currency_rates)
            for index, name in columns.items():
                if name in MONEY and fields.get(name):
                    currencies.check_sign(row.cells[index], currency)
                    fields[name] = _in_hkd(fields[name], currency, rate)
        except ValueError as error:
            faults.append(f"currency: {error}.")
        if not rates and not fields.get(CURRENCY) and not fields.get(CURRENCY_RATE):
            fields[CURRENCY] = currency
    if faults:
        file.faults += [(row.line, fault) for fault in faults]
    else:
        series = fields.pop("series")
        file.lines.append(Line(row.line, series, None if fields.pop("remove", False) else fields))


def _in_hkd(amount: str, currency: str, rate: Decimal) -> str:
    converted = currencies.in_hkd(Decimal(amount), rate)
    if converted > terms.MAX_RATE:
        raise ValueError(f"{currency} {amount} is more than HKD {terms.MAX_RATE:,}")
    return terms.plain(converted)


def cell_readers(mark: str) -> dict[str, Callable[[str], Any]]:
    """For each column, what turns its text into a term, or raises a ValueError in words."""

    @cache
    def number(cell: str) -> str:
        return terms.plain(marked_number(cell, mark))

    @cache
    def rate(cell: str) -> str:
        text = number(cell)
        if not 0 <= Decimal(text) <= terms.MAX_RATE or len(text.partition(".")[2]) > 2:
            raise ValueError(f"{quoted(cell)} must be from 0 to {terms.MAX_RATE:,}, with at most two decimals")
        return text

    return {
        **dict.fromkeys(("series", "type", "class", "underlying"), _name),
        **dict.fromkeys(terms.NUMBERS, number),
        **dict.fromkeys(("long_umr", "short_umr"), rate),
        **dict.fromkeys(("adjusted", "baits", "remove"), _switch),
        **dict.fromkeys(("currency", CURRENCY), currencies.code),
        "kind": _one_of("future", "call", "put", "combo"),
        "clearing_house": _one_of("HKCC", "SEOCH"),
        "after_hours": _one_of("optional", "always"),
        "central_max_size": lambda cell: whole_number(cell, dots_group=mark == ","),
        "expiry": cache(_date),
        "legs": _legs,
    }


def _name(cell: str) -> str:
    cell = unicodedata.normalize("NFKC", cell)  # a type in full-width letters would escape the limits on its twin
    if len(cell) > terms.MAX_NAME or " " in cell or not cell.isprintable() or not cell[0].isalnum():
        raise ValueError(
            f"{quoted(cell)} must start with a letter or digit, and have no space and at most 64 characters"
        )
    return cell


def _one_of(*choices: str) -> Callable[[str], str]:
    known = {choice.lower(): choice for choice in choices}

    def choose(cell: str) -> str:
        if cell.lower() not in known:
            raise ValueError(f"{quoted(cell)} must be {', '.join(choices[:-1])} or {choices[-1]}")
        return known[cell.lower()]

    return choose


def _switch(cell: str) -> bool:
    if cell.lower() not in ("y", "yes", "true", "1", "n", "no", "false", "0"):
        raise ValueError(f"{quoted(cell)} must be Y or N")
    return cell.lower()[0] in "yt1"


def _date(cell: str) -> str:
    text = re.sub(r"[T ]0?0:00(:00)?$", "", cell)
    readings = set()
    forms = ("%Y%m%d",) if len(text) == 8 and text.isdigit() else _DATE_FORMS
    for form in (*forms, *(f"{a}{mark}{b}{mark}%Y" for a, b in (("%d", "%m"), ("%m", "%d")) for mark in "/.-")):
        with suppress(ValueError):
            readings.add(datetime.strptime(text, form).date())  # noqa: DTZ007 - only its date is kept
    if len(readings) > 1:
        raise ValueError(f"{quoted(cell)} could be {' or '.join(map(date.isoformat, sorted(readings)))}")
    if not readings:
        raise ValueError(f"{quoted(cell)} is not a date such as 2026-12-30")
    return readings.pop().isoformat()


def _legs(cell: str) -> list[dict[str, str | int]]:
    legs = [
        re.fullmatch(r"(.+):([+-]?[0-9]{1,4})", leg) for leg in re.sub(" ?: ?", ":", " ".join(cell.split())).split()
    ]
    if not all(legs):
        raise ValueError(f"{quoted(cell)} must be each leg's series and ratio, such as HSIZ6:-1 HSIH7:1")
    return [{"series": leg[1], "ratio": int(leg[2])} for leg in legs if leg]
