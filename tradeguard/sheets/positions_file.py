"""Reads the morning's file of positions and equity. Columns are found by name, and every fault is reported by line."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from tradeguard.engine.protocol.numbers import MAX_MONEY, MAX_PRICE, MAX_QTY
from tradeguard.sheets import currencies
from tradeguard.sheets.numbers import NO_VALUE, UNCALCULATED, bare, decimal_mark, marked_number, quoted, split_at
from tradeguard.sheets.table import Row, Unreadable, find_header, heading, read_table

MAX_FAULTS = 1000
HEADER = ("Account", "Series", "Quantity", "Price", "Equity", "Currency")

# A trade's or an average price is no name of `price`: today's profit would then hold that of earlier days.
# Nor is a cash balance a name of `equity`, since it leaves out the value of options.
_NAMES = {
    "account": "account, account code, account no, account number, account id, acct, acct no, a/c, a/c no, client, "
    "client code, client id, client account, client account id, 賬戶, 帳戶, 账户, 戶口, 户口",
    "series": "series, series name, symbol, contract, contract code, instrument, ticker, 系列, 合約, 合约",
    "quantity": "quantity, qty, position, net, net position, net qty, net quantity, lots, contracts, open qty, "
    "數量, 数量, 持倉, 持仓",
    "long": "long, long qty, long quantity, long position, long lots, 長倉, 长仓",
    "short": "short, short qty, short quantity, short position, short lots, 短倉, 短仓",
    "side": "side, b/s, buy/sell, l/s, long/short, direction",
    "price": "price, settlement, settlement price, settle, settle price, sett price, closing price, close price, "
    "close, mark, mark price, 結算價, 结算价, 收市價",
    "equity": "equity, total equity, net equity, opening equity, net liquidation, net liquidation value, "
    "net liquidating value, net liq, nlv, account value, 權益, 权益",
    "currency": ", ".join(currencies.HEADINGS),
}
_COLUMNS = {heading(name): column for column, names in _NAMES.items() for name in names.split(", ")}
_SIDES = dict.fromkeys(("b", "buy", "l", "long"), 1) | dict.fromkeys(("s", "sell", "short"), -1)
_DEBIT = re.compile(r"\((.+)\)|(.+?) ?(?:-|dr)", re.IGNORECASE)  # as accountants write a negative amount
_TOTAL = re.compile(r"(grand |sub-? ?)?totals?:?|合計|合计|總計|总计", re.IGNORECASE)


class Position(NamedTuple):
    line: int
    account: str
    series: str
    qty: int
    price: str | None


class Equity(NamedTuple):
    line: int
    account: str
    amount: Decimal  # in HKD
    currency: str


@dataclass
class PositionsFile:
    has_positions: bool  # False for a file of equity alone, which says nothing of them
    positions: list[Position] = field(default_factory=list)
    equities: list[Equity] = field(default_factory=list)  # one for each account and currency
    faults: list[tuple[int, str]] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)


def read(data: bytes, rates: Mapping[str, Decimal]) -> PositionsFile:
    """Names are as the file spells them. Raises Unreadable for a fault of the file as a whole."""
    table = read_table(data, wanted=lambda rows: find_header(rows, _COLUMNS) is not None, zeros=True)
    at = find_header(table.rows, _COLUMNS)
    if at is None:
        raise Unreadable("No row names the columns. It needs Account, with Series and Quantity or with Equity.")
    header = table.rows[at]
    rows = [row for row in table.rows[at + 1 :] if row.cells != header.cells]  # a report repeats it on each page
    columns = _columns(header)
    places = [columns[name] for name in ("quantity", "long", "short", "price", "equity") if name in columns]
    numbers = {_signed(row.cells[at][:100]) for row in rows for at in places if at < len(row.cells)}
    reader = _Reader(columns, decimal_mark(numbers) if table.delimiter else ".", rates)
    file, width = reader.file, len(header.cells)
    file.ignored = [cell for cell in header.cells if cell and heading(cell) not in _COLUMNS]
    for row in rows:
        # A comma in a number also shifts the cells after it into columns that were left empty.
        spills = table.delimiter == "," and row.width > header.width
        try:
            if len(row.cells) > width or (spills and any(split_at(row.cells, at) for at in range(width))):
                count = len(row.cells) if len(row.cells) > width else row.width
                raise ValueError(f"It has {count} cells, not {width}. Is there a comma in a number?")
            reader.take(row)
        except ValueError as error:
            file.faults.append((row.line, str(error)))
            if len(file.faults) > MAX_FAULTS:
                break
    if not (file.positions or file.equities or file.faults):
        raise Unreadable("The file has no positions and no equity in it.")
    return file


def _columns(header: Row) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, cell in enumerate(header.cells):
        if (name := _COLUMNS.get(heading(cell))) and columns.setdefault(name, index) != index:
            both = f"{quoted(header.cells[columns[name]])} and {quoted(cell)}"
            raise Unreadable(f"Line {header.line} has two columns for the {name}: {both}. Rename or remove one.")
    sizes = columns.keys() & {"quantity", "long", "short"}
    needed = {
        "Account": "account" in columns,
        "Series": "series" in columns or ("equity" in columns and not sizes),
        "Quantity, or Long and Short": "series" not in columns or "quantity" in sizes or len(sizes) == 2,
    }
    if missing := [name for name, there in needed.items() if not there]:
        raise Unreadable(f"Line {header.line} has no column {missing[0]}.")
    return columns


def _signed(cell: str) -> str:
    if debit := _DEBIT.fullmatch(cell):
        return f"-{debit[1] or debit[2]}"
    return cell[:-2].rstrip() if cell[-2:].lower() == "cr" else cell


class _Reader:
    def __init__(self, columns: dict[str, int], mark: str, rates: Mapping[str, Decimal]) -> None:
        self.file = PositionsFile("series" in columns)
        self.columns, self.mark, self.rates = columns, mark, rates
        self.equities: dict[str, dict[str, tuple[int, Decimal]]] = {}  # by account and currency, as written
        # A long file repeats few of these.
        self.name, self.count, self.price = cache(self._name), cache(self._count), cache(self._price)

    def take(self, row: Row) -> None:
        """Raises a ValueError in words."""
        cells = {name: cell for name, at in self.columns.items() if at < len(row.cells) and (cell := row.cells[at])}
        if not cells or _TOTAL.fullmatch(row.cells[0]) or _TOTAL.fullmatch(cells.get("series", "")):
            return
        if "account" not in cells:
            raise ValueError("The account is empty.")
        account = self.name(cells["account"])
        qty = self._quantity(cells)
        if "series" in cells:
            if qty is None:
                raise ValueError("The quantity is empty. Write 0 for no position.")
            price = self.price(cells["price"]) if "price" in cells else None
            self.file.positions.append(Position(row.line, account, self.name(cells["series"]), qty, price))
        elif qty:
            raise ValueError("The series is empty.")
        elif "equity" not in cells:
            raise ValueError("It has neither a series nor equity.")
        if "equity" in cells:
            self._equity(row.line, account, cells["equity"], cells.get("currency", currencies.HKD))

    def _name(self, cell: str) -> str:
        return bare(unicodedata.normalize("NFKC", cell[:200]))

    def _number(self, cell: str, what: str, most: int, decimals: int | None = None) -> Decimal:
        try:
            if cell == NO_VALUE:
                raise ValueError(UNCALCULATED)
            number = marked_number(_signed(cell[:100]), self.mark)
            if abs(number) > most:
                raise ValueError(f"{quoted(cell)} is more than {most:,}")
            if decimals is not None and number != round(number, decimals):
                raise ValueError(
                    f"{quoted(cell)} {f'has more than {decimals} decimals' if decimals else 'is not whole'}"
                )
        except ValueError as error:
            raise ValueError(f"{what}: {error}.") from None
        return number

    def _count(self, cell: str, what: str) -> int:
        return 0 if cell in ("-", "–") else int(self._number(cell, what, MAX_QTY, 0))

    def _price(self, cell: str) -> str:
        return f"{self._number(cell, 'Price', MAX_PRICE, 8).normalize():f}"

    def _quantity(self, cells: dict[str, str]) -> int | None:
        net = self.count(cells["quantity"], "Quantity") if "quantity" in cells else None
        if net and "side" in self.columns:
            sign = _SIDES.get(cells.get("side", "").lower())
            if sign is None:
                raise ValueError(f"Side: {quoted(cells.get('side', ''))} must be Long, Short, Buy or Sell.")
            if sign > 0 > net:
                raise ValueError(f"The side is {cells['side']}, but the quantity is negative.")
            net = sign * abs(net)
        if "long" not in cells and "short" not in cells:
            return net
        long, short = self.count(cells.get("long", "0"), "Long"), abs(self.count(cells.get("short", "0"), "Short"))
        if long < 0:
            raise ValueError("Long: it can't be negative.")
        if net not in (None, long - short):
            raise ValueError(f"Long less short is {long - short:,}, but the quantity is {net:,}.")
        return long - short

    def _equity(self, line: int, account: str, cell: str, currency_cell: str) -> None:
        """A statement may repeat an account's equity on each of its rows, or give a row to each currency."""
        amount = self._number(cell, "Equity", MAX_MONEY)
        try:
            currency = currencies.code(currency_cell)
            in_hkd = currencies.in_hkd(amount, currencies.rate_of(currency, self.rates))
        except ValueError as error:
            raise ValueError(f"Currency: {error}.") from None
        known = self.equities.setdefault(account, {})
        for other, (earlier, same) in known.items():
            if other == currency and same != amount:
                raise ValueError(f"The equity of {account} differs from that on line {earlier}.")
            if other != currency and amount and same == amount:
                text = f"The equity of {account} is that of line {earlier} in another currency, and would count twice."
                raise ValueError(f"{text} Give it once.")
        if currency not in known:
            known[currency] = (line, amount)
            self.file.equities.append(Equity(line, account, in_hkd, currency))
