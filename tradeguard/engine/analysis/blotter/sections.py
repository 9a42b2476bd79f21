"""Splits a file into its tables. A broker's statement has many, and exports that were joined repeat one."""

import re
from collections import Counter
from dataclasses import dataclass, field

from tradeguard.engine.analysis.blotter import cells, columns
from tradeguard.engine.analysis.blotter.columns import Columns
from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import Row, Unreadable

REMARKS = "Totals and remarks"
REPEATS = "Repeats of an earlier row"

_NUMBER = re.compile(r"\0[-+($]*\d")  # at the start of a cell
_TOTAL = re.compile(r"(grand |sub ?-?)?totals?\b|sum:|[合总總小][计計]", re.IGNORECASE)
_NOT_ORDERS = re.compile(r"position|transfer|corporate|exercise|balance|summary|holding|持[仓倉]", re.IGNORECASE)
_POSITIONS = re.compile(r"position|holding|持[仓倉]", re.IGNORECASE)
_UNFILLED = re.compile(r"\b(cancell?ed|rejected|working|open|pending) (orders|trades)", re.IGNORECASE)
_TOTAL_SERIES = re.compile(r"(.+ )?(sub-?)?totals?:?|[合总總小][计計]", re.IGNORECASE)
# Interactive Brokers marks each row: a statement in its second cell, and a Flex file in its first.
_MARKED_TRADES = {"Trades", "交易", "TRNT", "TCF"}
_FLEX_FRAME = {"BOF", "BOA", "BOS", "EOS", "EOA", "EOF"}


@dataclass
class Section:
    header: Row
    title: str = ""
    rows: list[Row] = field(default_factory=list)
    joins: list[int] = field(default_factory=list)  # the rows before which the header came again
    of_orders: bool = True  # as far as its marks tell


def split(rows: list[Row], chosen: dict[str, str], reading: Reading) -> list[Section]:
    if any(_mark(row) == "header" for row in rows[:50]):
        return _marked(rows, reading)
    sections: dict[tuple[str, ...], Section] = {}
    first = columns.header_index(rows, chosen)
    section, title, previous = None, None, 0
    for index, row in enumerate(rows):
        if row.cells[0].startswith("# ") and index != first:
            continue
        if index == first or (section and row.cells == section.header.cells):
            is_header = True
        elif _NUMBER.search("\0" + "\0".join(row.cells)):
            is_header = False
        elif sum(map(bool, row.cells)) == 1 or row.cells[0] in _FLEX_FRAME:
            reading.leave_out(REMARKS, *([title.line] if title and section else []))
            title = row
            continue
        else:
            known = columns.known_names(row, chosen)
            apart = title is not None or (row.line > previous + 1 and known > 0)
            wordy = apart and sum(map(bool, row.cells)) > 2 and not re.search(r"\d", "".join(row.cells))
            is_header = (wordy and not _is_total(row)) or known >= 4
        if is_header:
            name = "".join(title.cells) if title else ""
            # Under such a title, the same header begins another table, and not another export of the same one.
            other = _POSITIONS.search(name) or _UNFILLED.search(name)
            section = sections.setdefault((other[0] if other else "", *row.cells), Section(row, name))
            section.joins.append(len(section.rows))
        elif section and row.cells[0] not in _FLEX_FRAME:
            if title:
                reading.leave_out(REMARKS, title.line)
            section.rows.append(row)
        title, previous = None, row.line
    reading.leave_out(REMARKS, *([title.line] if title else []))
    return list(sections.values())


def _mark(row: Row) -> str:
    first, second = [*row.cells, ""][:2]
    return first.lower() if first in ("HEADER", "DATA") else second.lower() if second in ("Header", "Data") else ""


def _marked(rows: list[Row], reading: Reading) -> list[Section]:
    sections: dict[tuple[str, ...], Section] = {}
    section = None
    for row in rows:
        if (mark := _mark(row)) == "header":
            title = "".join(row.cells[1:2]) if row.cells[0] == "HEADER" else row.cells[0]
            section = sections.setdefault(tuple(row.cells), Section(row, title, of_orders=title in _MARKED_TRADES))
            section.joins.append(len(section.rows))
        elif section and mark:
            section.rows.append(row)
        elif row.cells[0] not in _FLEX_FRAME:
            reading.leave_out(REMARKS, row.line)
    return list(sections.values())


def _is_total(row: Row) -> bool:
    return bool(_TOTAL.match(row.cells[0] or next(filter(None, row.cells))))


def of_orders(sections: list[Section], chosen: dict[str, str], reading: Reading) -> list[tuple[Section, Columns]]:
    """The sections that hold orders or trades, without their totals and repeats."""
    if not any(columns.known_names(section.header, chosen) >= 2 for section in sections):
        raise Unreadable("No row names the columns. It needs a header such as: Time, Symbol, Side, Qty, Price.")
    found, lacks = [], []
    for section in sections:
        if section.of_orders and section.rows:
            try:
                found.append((section, columns.find(section.header, section.rows, chosen)))
            except columns.Lacking as lack:
                lacks.append((columns.known_names(section.header, chosen), lack))
    if not found and lacks:
        raise max(lacks, key=lambda each: each[0])[1]
    for better in (_has_sides, _may_have_trades):
        found = [each for each in found if better(*each)] or found
    for section in sections:
        if not any(section is each for each, _ in found):
            name = quoted(section.title) if section.title else f"at line {section.header.line}"
            reading.leave_out(f"The section {name}, not read as orders", *(row.line for row in section.rows))
    for section, its_columns in found:
        _trim(section, its_columns, reading)
    if not any(section.rows for section, _ in found):
        raise Unreadable("The file has a header, but no orders.")
    return found


def _may_have_trades(section: Section, found: Columns) -> bool:
    """With no status, orders that never filled would count as trades."""
    unfilled = _UNFILLED.search(section.title) and not found.places.keys() & {"event", "filled", "fill_qty"}
    return not (unfilled or _NOT_ORDERS.search(section.title))


def _has_sides(section: Section, found: Columns) -> bool:
    """Or else signed quantities with their prices."""
    if "side" not in found.places:
        return "price" in found.places or found.of_round_trips
    return any(cells.look_up(cells.SIDES, text) for text in found.texts("side", section.rows[:1000]))


def _trim(section: Section, found: Columns, reading: Reading) -> None:
    rows = section.rows
    if len(section.joins) > 1:
        rows = _without_overlap(section, found, reading)
    clocks = [found.places[role] for role in columns.TIMES if role in found.places]

    def is_timed(row: Row) -> bool:
        return any(re.search(r"\d.*\d.*\d", cell) and not _TOTAL.match(cell) for cell in _at(row, clocks))

    totals = {row.line for row in rows if _is_total(row) and not is_timed(row)}
    series = found.texts("series", rows)
    if sums := set(filter(_TOTAL_SERIES.fullmatch, {text for text in series if len(text) < 200})):
        told = zip(rows, series, found.texts("side", rows), found.texts("price", rows), strict=True)
        totals.update(row.line for row, text, side, price in told if text in sums and not (side and price))
    for row in reversed(rows):
        filled = list(filter(None, row.cells))
        if row.line not in totals and (len(filled) > 2 or filled[0][0].isdigit() or row.cells[0] != filled[0]):
            break
        totals.add(row.line)
    reading.leave_out(REMARKS, *totals)
    if found.has("signal"):  # TradingView gives a trade that is still open an exit at the last price
        unclosed = [row.line for row in rows if "Open" in row.cells and "exit" in "".join(row.cells[:3]).lower()]
        reading.leave_out("Exits of trades that are still open", *unclosed)
        totals.update(unclosed)
    section.rows = [row for row in rows if row.line not in totals]


def _at(row: Row, places: list[int]) -> list[str]:
    return [row.cells[place] for place in places if place < len(row.cells)]


def _without_overlap(section: Section, found: Columns, reading: Reading) -> list[Row]:
    """Two rows alike in one export are two trades. In two exports they are the same one.

    An order with no ID may have filled between the exports, so it is known by how it was entered.
    """
    places = found.places
    of_orders = places.keys() >= {"order_time", "event", "filled"} and not places.keys() & {"id", "exec_id", "time"}
    terms = [places[role] for role in ("order_time", "user", "client", "series", "side", "qty") if role in places]
    kept: dict[tuple[tuple[str, ...], int], list[Row]] = {}
    for start, end in zip(section.joins, [*section.joins[1:], None], strict=True):
        here: Counter[tuple[str, ...]] = Counter()
        for rows in _with_continuations(section.rows[start:end], found):
            key = tuple(_at(rows[0], terms) if of_orders else [cell for row in rows for cell in row.cells])
            here[key] += 1
            earlier = kept.setdefault((key, here[key]), rows)
            if earlier is not rows:
                if of_orders and _progress(rows[0], found) > _progress(earlier[0], found):
                    kept[key, here[key]], rows = rows, earlier
                reading.leave_out(REPEATS, *(row.line for row in rows))
    return [row for rows in kept.values() for row in rows]


def _with_continuations(rows: list[Row], found: Columns) -> list[list[Row]]:
    """Each row, with those below it that have only a further fill."""
    blocks: list[list[Row]] = []
    for row, *own, filled in zip(
        rows, *(found.texts(role, rows) for role in ("series", "id", "fill_qty")), strict=True
    ):
        if blocks and filled and not any(own):
            blocks[-1].append(row)
        else:
            blocks.append([row])
    return blocks


def _progress(row: Row, found: Columns) -> tuple[bool, int]:
    (event,), (filled,) = found.texts("event", [row]), found.texts("filled", [row])
    size = re.match(r"\d{0,18}", filled.replace(",", ""))
    return cells.look_up(cells.EVENTS, event) in ("fill", "cancel"), int(size[0] or 0) if size else 0
