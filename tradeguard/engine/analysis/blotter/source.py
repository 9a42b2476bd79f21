"""Reads a firm's own file, of whatever form, into checked entries in order of time."""

import re
from collections import defaultdict
from typing import NamedTuple

from tradeguard.engine.analysis.blotter import columns, fix_log, flex, sections, sifting, symbols, times
from tradeguard.engine.analysis.blotter.columns import Columns
from tradeguard.engine.analysis.blotter.entries import TRADES, Entry, Hints, Reader
from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.blotter.sections import Section
from tradeguard.sheets.bounds import Budget
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import MEGABYTE, Unreadable, decode, read_table

MOST_SECTIONS = 200
TABLE, FLEX, FIX = "a table", "a Flex statement", "a FIX log"
_TRADES = re.compile(r"\b(trades?|fills|executions)\b|成交", re.IGNORECASE)  # in a title


class Bounds(NamedTuple):
    bytes: int = 200 * MEGABYTE
    rows: int = 1_100_000


def read(data: bytes, hints: Hints, bounds: Bounds, reading: Reading, notes: list[str]) -> list[Entry]:
    """Raises Unreadable. What was assumed is added to `notes`."""
    found, delimiter = _sections(data, hints, bounds, reading)
    if len(found) > MOST_SECTIONS:
        raise Unreadable(f"The file has more than {MOST_SECTIONS} different headers.")
    tables = sections.of_orders(found, hints.columns, reading)
    said: list[str] = []
    sifting.drop_other_assets(tables, reading, said)
    order = hints.dates or _date_order(tables, said)
    parts = []
    for section, its_columns in tables:
        rows, parents = sifting.one_level(section.rows, its_columns, reading)
        entries = Reader(its_columns, rows, delimiter, hints, reading, said).entries(order, parents)
        if entries and reading.form == TABLE:
            said.append(_read_as(section, its_columns, len(tables) > 1))
            if entries[0].at > entries[-1].at:
                entries.reverse()  # newest first, which also turns the rows that share a time
        parts.append(entries)
    entries = _with_terms([entry for part in parts for entry in part])
    entries = sifting.without_busts(sifting.without_repeats(entries, reading), reading)
    entries = _merged(entries, tables, said)
    if not entries:
        raise Unreadable(" ".join(["The file has no orders left to try.", *reading.omissions()]))
    if len({entry.placed or entry.at for entry in entries}) < min(len(entries), 2):
        said.append("All rows have the same time, so the order rate and the throttle count them as one burst.")
    notes += dict.fromkeys(said)
    entries.sort(key=lambda entry: entry.at)
    return entries


def _sections(data: bytes, hints: Hints, bounds: Bounds, reading: Reading) -> tuple[list[Section], str]:
    """With the delimiter, if the file has one."""
    if len(data) <= bounds.bytes and not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        start = data[:65_536].replace(b"\0", b"").decode(errors="ignore").lstrip("\ufeff \t\r\n")
        rows = Budget(bounds.bytes, bounds.rows, bounds.bytes).rows
        if re.match(r"<(\?xml|Flex|!DOCTYPE)", start):
            reading.form = FLEX
            return [flex.section(decode(data).lstrip(), rows, reading)], ""
        if fix_log.START.search(start) and not re.match(r"(?i)(?!.*8=FIX).*\b(qty|quantity)\b", start):
            reading.form = FIX
            return [fix_log.section(decode(data), rows, reading)], ""
    reading.form = TABLE
    table = read_table(
        data,
        max_bytes=bounds.bytes,
        max_rows=bounds.rows,
        max_filled=bounds.bytes,
        wanted=lambda rows: columns.header_index(rows, hints.columns) is not None,
    )
    if table.delimiter == ";" and columns.header_index(table.rows, hints.columns) is None:
        # Interactive Brokers puts semicolons in its times and codes, and a spreadsheet saves those without quotes.
        table = read_table(
            f"sep=,\n{decode(data)}".encode(), max_bytes=bounds.bytes, max_rows=bounds.rows, max_filled=bounds.bytes
        )
        table.rows[:] = [row._replace(line=row.line - 1) for row in table.rows]
    return sections.split(table.rows, hints.columns, reading), table.delimiter


def _date_order(tables: list[tuple[Section, Columns]], notes: list[str]) -> str:
    dates = (
        (row.line, title, text)
        for section, found in tables
        for role in columns.TIMES
        for title in ([found.title(role)] if role in found.places else [])
        for row, text in zip(section.rows, found.texts(role, section.rows), strict=True)
    )
    return times.date_order(dates, "mdy" if any(found.month_first for _, found in tables) else "", notes)


def _read_as(section: Section, found: Columns, one_of_several: bool) -> str:
    roles = ", ".join(f"{quoted(found.title(role))} as the {role.replace('_', ' ')}" for role in found.places)
    return f"Columns{f' under line {section.header.line}' * one_of_several} were read so: {roles}."


def _with_terms(entries: list[Entry]) -> list[Entry]:
    """Where the symbol is only the underlying's, an option's name needs its expiry, strike and right too."""
    options: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for entry in entries:
        if entry.terms and entry.kind in ("call", "put"):
            options[entry.series].add((entry.terms, entry.kind))
    bare = {
        series
        for series, terms in options.items()
        if (kind := symbols.parse(series).kind) == "future"
        or (not kind and (len(terms) > 1 or not re.search(r"\d", series) or series[0] == "/"))
    }
    return [
        entry._replace(series=" ".join(f"{entry.series} {entry.terms} {entry.kind[0].upper()}".split()))
        if entry.series in bare and entry.terms and entry.kind in ("call", "put")
        else entry
        for entry in entries
    ]


def _merged(entries: list[Entry], tables: list[tuple[Section, Columns]], notes: list[str]) -> list[Entry]:
    """Joins a statement's orders with its trades."""
    of_orders = {
        found for _, found in tables if found.places.keys() & {"event", "filled"} and "level" not in found.places
    }
    if len(of_orders) == len(tables) > 1:  # its trades have a status too
        lives = {entry.columns for entry in entries if entry.event not in TRADES}
        of_orders -= {found for section, found in tables if _TRADES.search(section.title) and found not in lives}
    if not of_orders or len(of_orders) == len(tables):
        return entries
    notes.append("Trades were matched with the orders of another section, so that each counts once.")
    orders = [entry for entry in entries if entry.columns in of_orders]
    return sifting.merged(orders, [entry for entry in entries if entry.columns not in of_orders])
