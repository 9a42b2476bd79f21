"""A file of prices: a column of series and a column of prices, among any others."""

import re
from dataclasses import dataclass, field
from decimal import Context, Decimal

from tradeguard.engine.protocol.commands import MAX_PRICES
from tradeguard.engine.protocol.numbers import MAX_PRICE
from tradeguard.sheets.bounds import Unreadable
from tradeguard.sheets.numbers import NO_VALUE, UNCALCULATED, decimal_mark, marked_number, quoted
from tradeguard.sheets.table import Row, heading, read_table

# Each column's names. A name of an earlier rank wins.
SERIES = (("series", "series name"), ("symbol", "contract", "instrument", "ticker", "code", "系列", "合約", "合约"))
PRICE = (
    ("mark", "mark price"),
    ("price", "價格", "价格"),
    ("last", "last price", "close", "closing price", "settle", "settlement", "settlement price", "結算價", "结算价"),
)
_TITLES = 50  # rows that may stand above the header
_THREE_PLACES = re.compile(r"-?[1-9]\d{0,2},\d{3}")


@dataclass
class PricesFile:
    prices: dict[str, tuple[int, Decimal]] = field(default_factory=dict)  # by series, the line and the price
    blank: int = 0  # rows with no price
    faults: list[tuple[int, str]] = field(default_factory=list)


def read(data: bytes) -> PricesFile:
    """Raises Unreadable."""
    table = read_table(data, max_rows=5 * MAX_PRICES, wanted=lambda rows: _header(rows) is not None)
    if (at := _header(table.rows)) is not None:
        header, rows = table.rows[at], table.rows[at + 1 :]
        columns, width = (_column(header, SERIES), _column(header, PRICE)), header.width
    elif table.rows and all(len(row.cells) <= 2 for row in table.rows):
        rows, columns, width = table.rows, (0, 1), table.rows[0].width
    else:
        raise Unreadable("The file needs a row that names the columns Series and Price.")
    cells = [(row, _cell(row, columns[0]), _cell(row, columns[1])) for row in rows]
    mark = decimal_mark([price for _, _, price in cells]) if table.delimiter else "."
    mark = mark or ("." if table.delimiter == "," else "")
    file = PricesFile()
    for row, series, price in cells:
        try:
            if table.delimiter == "," and row.width > width and len(row.cells) > columns[1] + 1:
                raise ValueError("it has more cells than the header. Put a number with a comma in quotation marks")
            _take(file, row.line, series, price, mark)
        except ValueError as error:
            file.faults.append((row.line, f"{str(error)[0].upper()}{str(error)[1:]}."))
    if len(file.prices) > MAX_PRICES:
        raise Unreadable(f"The file has more than {MAX_PRICES:,} prices.")
    if not (file.prices or file.faults):
        raise Unreadable("The file has no prices.")
    return file


def _cell(row: Row, at: int) -> str:
    return row.cells[at] if at < len(row.cells) else ""


def _take(file: PricesFile, line: int, series: str, text: str, mark: str) -> None:
    if not text:
        file.blank += bool(series)
        return
    if text == NO_VALUE:
        raise ValueError(UNCALCULATED)
    if not series:
        raise ValueError(f"the price {quoted(text)} has no series")
    if not mark and _THREE_PLACES.fullmatch(text):
        raise ValueError(f"{quoted(text)} could mean {text.replace(',', '.')} or {text.replace(',', '')}")
    price = marked_number(text, mark)
    if abs(price) > MAX_PRICE:
        raise ValueError(f"{quoted(text)} is more than {MAX_PRICE:,}")
    price = price.quantize(Decimal("1e-8"), context=Context(prec=60)).normalize()  # a formula's result has more
    if not price:  # as exports show a series that has not traded
        file.blank += 1
        return
    earlier, first = file.prices.setdefault(series, (line, price))
    if first != price:
        raise ValueError(f"{quoted(series)} has another price on line {earlier}")


def _named(row: Row, ranks: tuple[tuple[str, ...], ...]) -> list[int]:
    headings = [heading(cell) for cell in row.cells]
    found = ([at for at, name in enumerate(headings) if name in map(heading, names)] for names in ranks)
    return next(filter(None, found), [])


def _header(rows: list[Row]) -> int | None:
    return next((at for at, row in enumerate(rows[:_TITLES]) if _named(row, SERIES) and _named(row, PRICE)), None)


def _column(header: Row, ranks: tuple[tuple[str, ...], ...]) -> int:
    first, *others = _named(header, ranks)
    if others:
        both = " and ".join(quoted(header.cells[at]) for at in (first, others[0]))
        raise Unreadable(f"The columns {both} could each be the one meant. Name only that one {ranks[0][0].title()}.")
    return first
