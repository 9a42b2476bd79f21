"""Reads a firm's own orders and fills, CSV or xlsx, into checked entries in order of time."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from decimal import Decimal
from typing import NamedTuple, TypeVar
from unicodedata import normalize

from tradeguard.engine.analysis.blotter import cells, columns, times
from tradeguard.engine.analysis.blotter.columns import Columns
from tradeguard.engine.analysis.words import counted
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.sheets import currencies
from tradeguard.sheets.numbers import NO_VALUE, UNCALCULATED, quoted
from tradeguard.sheets.table import MEGABYTE, Row, Unreadable, read_table

MAX_BYTES = 200 * MEGABYTE
MAX_ROWS = 1_100_000
MAX_NAME = 100
MOST_FAULTS = 10

T = TypeVar("T")


@dataclass(frozen=True)
class Hints:
    """What the user has said about the file."""

    columns: dict[str, str] = field(default_factory=dict)
    dates: str = ""
    margins: dict[str, Decimal] = field(default_factory=dict)
    rates: dict[str, Decimal] = field(default_factory=dict)  # of currencies


class Entry(NamedTuple):
    """One row. What it lacks is empty, 0 or None."""

    line: int
    at: datetime
    event: str
    id: str
    previous_id: str
    user: str
    group: str
    series: str
    side: str
    qty: int
    fill_qty: int
    filled: int
    price: Decimal | None
    tif: str
    kind: str
    tradable: str
    margin: Decimal | None
    multiplier: Decimal | None
    currency: str = ""  # of the price
    margin_currency: str = ""  # if it may be another


def read(data: bytes, hints: Hints, notes: list[str]) -> tuple[Columns, list[Entry]]:
    """Raises Unreadable. What was assumed is added to `notes`."""
    table = read_table(
        data,
        max_bytes=MAX_BYTES,
        max_rows=MAX_ROWS,
        max_filled=MAX_BYTES,
        wanted=lambda rows: columns.header_index(rows, hints.columns) is not None,
    )
    index = columns.header_index(table.rows, hints.columns)
    if index is None:
        raise Unreadable("No row names the columns. It needs a header such as: Time, Symbol, Side, Qty, Price.")
    header = table.rows[index]
    rows = [row for row in table.rows[index + 1 :] if row.cells != header.cells and not row.cells[0].startswith("# ")]
    while rows and _is_footer(rows[-1]):
        notes.append(f"Line {rows.pop().line} looks like a total or a remark, and was left out.")
    if not rows:
        raise Unreadable("The file has a header, but no orders.")
    found = columns.find(header, rows, hints.columns)
    entries = _Reader(found, rows, table.delimiter, hints.dates).entries()
    if "side" not in found.places and all(entry.side != "sell" for entry in entries):
        raise Unreadable(
            f"No column looks like the side, and no quantity is negative. {columns.name_it(header, 'side')}"
        )
    read_as = ", ".join(f"{quoted(found.title(role))} as the {role.replace('_', ' ')}" for role in found.places)
    notes.append(f"Columns were read so: {read_as}.")
    if "time" in found.places and not found.in_utc and entries[0].at.tzinfo is HONG_KONG:
        notes.append("Times are taken as Hong Kong's.")
    if len({entry.at for entry in entries}) < min(len(entries), 2):
        notes.append("All rows have the same time, so the order rate and the throttle count them as one burst.")
    if entries[0].at > entries[-1].at:
        entries.reverse()  # newest first, which also turns the rows that share a time
    entries.sort(key=lambda entry: entry.at)
    return found, entries


def _is_footer(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return filled[0].lower().startswith(("total", "grand total", "sum:")) or (
        len(filled) == 1 and not filled[0][0].isdigit()
    )


class _Reader:
    def __init__(self, found: Columns, rows: list[Row], delimiter: str, dates: str) -> None:
        self.columns, self.rows, self.delimiter = found, rows, delimiter
        self.zone: tzinfo = UTC if found.in_utc else HONG_KONG
        self.today = datetime.now(HONG_KONG).date()
        self.orders = {
            role: dates or times.date_order(((row.line, self.cell(row, role)) for row in rows), found.title(role))
            for role in ("time", "date")
            if role in found.places
        }
        self.price_unit, self.margin_unit = found.unit("price"), found.unit("margin")
        self.commas: dict[str, bool] = {
            role: cells.has_decimal_comma((self.cell(row, role) for row in rows), delimiter)
            for role in ("price", "margin", "multiplier")
            if role in found.places
        }

    def entries(self) -> list[Entry]:
        entries, faults = [], []
        for row in self.rows:
            try:
                entries.append(self._entry(row))
            except ValueError as error:
                faults.append(f"Line {row.line}{error}.")
        if faults:
            more = [f"And {counted(len(faults) - MOST_FAULTS, 'more fault')}."] if len(faults) > MOST_FAULTS else []
            raise Unreadable("\n".join([*faults[:MOST_FAULTS], *more]))
        return entries

    def cell(self, row: Row, role: str) -> str:
        place = self.columns.places.get(role)
        text = "" if place is None or place >= len(row.cells) else row.cells[place]
        text = text if text.isascii() else normalize("NFKC", text)  # full-width typing
        return "" if text.lower() in cells.BLANKS else text

    def _read(self, row: Row, role: str, read: Callable[[str], T], absent: T) -> T:
        if role not in self.columns.places or not (text := self.cell(row, role)):
            return absent
        try:
            if text == NO_VALUE:
                raise ValueError(UNCALCULATED)
            return read(text)
        except ValueError as error:
            raise ValueError(f", column {quoted(self.columns.title(role))}: {error}") from None

    def _word(self, row: Row, role: str, vocabulary: dict[str, str]) -> str:
        return self._read(row, role, lambda text: cells.meaning(vocabulary, text), "")

    def _amount(self, row: Row, role: str) -> Decimal | None:
        return self._read(row, role, lambda text: cells.amount(text, self.commas[role]), None)

    def _moment(self, row: Row) -> datetime:
        role, day = "time" if self.cell(row, "time") else "date", self.cell(row, "date")
        order = "mdy" if "mdy" in self.orders.values() else "dmy"
        at = self._read(row, role, lambda text: times.moment(text, day, order, self.zone, self.today), None)
        if at is None:
            raise ValueError(" has no time")
        return at

    def _entry(self, row: Row) -> Entry:
        if len(row.cells) > len(self.columns.header.cells) and self.delimiter:
            raise ValueError(f" has more cells than the header. Is there a {quoted(self.delimiter)} inside one")
        sizes = [
            self._read(row, role, lambda text: cells.quantity(text, self.delimiter), 0)
            for role in ("qty", "fill_qty", "filled")
        ]
        side = self._word(row, "side", cells.SIDES)
        if "side" not in self.columns.places and any(sizes):
            side = "sell" if min(sizes) < 0 else "buy"
        elif side == "buy" and min(sizes) < 0:
            raise ValueError(" is a buy, but its quantity is negative")
        event = self._word(row, "event", cells.EVENTS)
        if not event and "event" in self.columns.places:
            raise ValueError(f", column {quoted(self.columns.title('event'))}: it is empty")
        currency = self.price_unit or self._read(row, "currency", currencies.code, "")
        self._read(row, "margin", lambda text: currencies.check_sign(text, self.margin_unit or currency), None)
        return Entry(
            line=row.line,
            at=self._moment(row),
            event=event,
            id=self._read(row, "id", _name, ""),
            previous_id=self._read(row, "previous_id", _name, ""),
            user=self._read(row, "user", _name, "").upper(),
            group=self._read(row, "group", _name, "").upper(),
            series=self._read(row, "series", _name, "").upper(),
            side=side,
            qty=abs(sizes[0]),
            fill_qty=abs(sizes[1]),
            filled=abs(sizes[2]),
            price=self._amount(row, "price"),
            tif=self._word(row, "tif", cells.TIFS),
            kind=self._word(row, "kind", cells.KINDS),
            tradable=self._read(row, "tradable", _name, "").upper(),
            margin=self._amount(row, "margin"),
            multiplier=self._amount(row, "multiplier"),
            currency=currency,
            margin_currency=self.margin_unit,
        )


def _name(text: str) -> str:
    name = " ".join(text.split())
    if len(name) > MAX_NAME:
        raise ValueError(f"{quoted(text)} is longer than {MAX_NAME} characters")
    return name if name.isprintable() else "".join(filter(str.isprintable, name))
