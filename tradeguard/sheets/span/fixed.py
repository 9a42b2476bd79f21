"""Reads SPAN's expanded fixed-width format, which is CME's .pa2 and HKEX's risk parameter file.

Columns are counted from 1 here, as the exchanges' layouts count them.
"""

import re
from collections.abc import Callable, Container, Iterable
from decimal import Decimal

from tradeguard.sheets.bounds import Unreadable
from tradeguard.sheets.span.contents import (
    BETWEEN_COMMODITIES,
    DELIVERY,
    OTHER_KINDS,
    Commodity,
    Contract,
    Number,
    Period,
    Product,
    RiskFile,
    read_date,
    read_month,
)

_OPTIONS = ("OOP", "OOF", "OOS", "OOE")
_RIGHTS = {"C": "call", "P": "put"}
# An array is two records. By the first one's type: the second's, and how many digits a loss has.
_ARRAYS = {"81": ("82", 5), "83": ("84", 8)}
_LOSSES = {digits: re.compile(rf"([0-9]{{{digits}}})([-+ ])") for _, digits in _ARRAYS.values()}
_DELTA = re.compile(r"([0-9]{5})([-+])")
_NOTHING_TO_USE = ("1 ", "3 ", "5 ", "T ")  # exchanges, tiers' months, groups of commodities and the file's own rates


def read(lines: Iterable[str], wanted: Container[str]) -> RiskFile:
    reader = _Reader(wanted)
    number = 0
    try:
        for number, line in enumerate(lines, 1):
            reader.take(number, line)
    except Unreadable:
        raise
    except ValueError as error:
        raise Unreadable(f"Line {number}: {error}.") from None
    if reader.first:
        raise Unreadable(f"The file is cut short: it ends in the middle of an array, at line {number}.")
    return reader.file


def _text(line: str, first: int, last: int) -> str:
    return line[first - 1 : last].strip()


def _whole(line: str, first: int, last: int, what: str) -> int:
    """A blank field is 0, and a line may stop before its last blank fields, but not in the middle of a number."""
    text = _text(line, first, last)
    if text and not (text.isascii() and text.isdigit() and len(line) >= last):
        raise ValueError(f"the {what} in columns {first} to {last} is “{text}”, and not a number of that width")
    return int(text or 0)


class _Reader:
    def __init__(self, wanted: Container[str]) -> None:
        self.file = RiskFile()
        self.wanted = wanted
        self.first = ""  # an array's first record, until its second comes
        self.commodities: dict[str, Commodity] = {}
        self.products: dict[tuple[str, str, str], Product] = {}
        self.periods: dict[tuple[Product, str, str], Period] = {}
        self.by_columns: dict[str, Period] = {}  # an array's columns 3 to 47, to spare reading them for each strike
        self.records: dict[str, Callable[[str], None]] = {
            "0 ": self._header,
            "2 ": self._commodity,
            "4 ": self._minimum,
            "S ": self._tiered_minimum,
            "B ": self._period,
            "C ": self._tier_spread,
            "E ": self._series_spread,
            "P ": self._product,
        }

    def take(self, number: int, line: str) -> None:
        record = line[:2]
        if not line.strip(" \t\x1a"):
            return
        if self.first:
            first, self.first = self.first, ""
            if record != _ARRAYS[first[:2]][0] or line[2:54] != first[2:54]:
                raise ValueError("the array that the line before began has no second record")
            self._array(number - 1, first, line)
        elif record in _ARRAYS:
            self.first = line
        elif record in ("82", "84"):
            raise ValueError("this array has no first record")
        elif record in self.records:
            self.records[record](line)
        elif record not in _NOTHING_TO_USE:
            if not re.fullmatch(r"[0-9A-Z][0-9A-Z ]", record):
                raise ValueError(f"no record begins “{line[:10]}”")
            self.file.unused[BETWEEN_COMMODITIES if record == "6 " else f"Records of type {record.strip()}"] += 1

    def _header(self, line: str) -> None:
        if self.file.business_date is not None:
            raise ValueError("a second file begins here. Load each by itself")
        if (form := _text(line, 36, 37)) != "U2":
            raise ValueError(f"the format in columns 36 and 37 is “{form}”. Only the expanded one, U2, can be read")
        self.file.business_date = read_date(_text(line, 9, 16))
        if self.file.business_date is None:
            raise ValueError(f"the business date is “{_text(line, 9, 16)}”, and not a date such as 20261201")

    # Commodities

    def _named(self, code: str) -> Commodity:
        if code not in self.commodities:
            self.file.definitions.spend(1)
            self.commodities[code] = Commodity(code)
        return self.commodities[code]

    def _commodity(self, line: str) -> None:
        commodity = self._named(_text(line, 7, 12))
        commodity.exponent, commodity.currency = _whole(line, 13, 13, "risk exponent"), _text(line, 14, 16)
        for at in range(23, 119, 16):
            if code := _text(line, at, at + 9):
                product = self._find(_text(line, 3, 5), code, _text(line, at + 10, at + 12))
                decimals = _whole(line, at + 13, at + 13, "decimal locator")
                product.commodity = commodity
                product.decimals = -decimals if _text(line, at + 14, at + 14) == "-" else decimals

    def _minimum(self, line: str) -> None:
        self._raise_minimum(line, [63])
        if _text(line, 9, 10) not in ("", "01"):
            self.file.unused[DELIVERY] += 1

    def _tiered_minimum(self, line: str) -> None:
        self._raise_minimum(line, range(104, 139, 7))

    def _raise_minimum(self, line: str, columns: Iterable[int]) -> None:
        commodity = self._named(_text(line, 3, 8))
        rates = [_whole(line, at, at + 6, "short option minimum") for at in columns]
        commodity.short_minimum = max(commodity.short_minimum, *rates)

    def _tier_spread(self, line: str) -> None:
        self._named(_text(line, 3, 8)).add_spread(_whole(line, 15, 21, "spread charge"), ())

    def _series_spread(self, line: str) -> None:
        ratios = [Decimal(_whole(line, at, at + 5, "ratio")).scaleb(-4) for at in range(28, 84, 14)]
        self._named(_text(line, 3, 8)).add_spread(_whole(line, 14, 20, "spread charge"), ratios)

    # Products and their periods

    def _find(self, exchange: str, code: str, kind: str) -> Product:
        key = (exchange, code, kind)
        if key not in self.products:
            self.file.definitions.spend(1)
            self.products[key] = Product(code)
        return self.products[key]

    def _product(self, line: str) -> None:
        if _text(line, 6, 15) in self.wanted:
            product = self._find(_text(line, 3, 5), _text(line, 6, 15), _text(line, 16, 18))
            negative = line[36:37] == "-"
            decimals = _whole(line, 38, 39, "strike's decimal locator")
            product.strike_decimals = -decimals if negative else decimals

    def _period_of(self, line: str, kind: str, at: int) -> Period:
        """From `at`, a record has the future's month and day, a filler, and the option's month and day."""
        product = self._find(_text(line, 3, 5), _text(line, 6, 15), kind)
        future = _text(line, at, at + 7) if kind in ("FUT", "OOF") else ""
        own = future if kind == "FUT" else _text(line, at + 9, at + 16)
        key = (product, own, future)
        if key not in self.periods:
            self.file.definitions.spend(1)
            month = read_month(own[:6])
            spread_month = read_month(future[:6]) if future.strip("0") else month
            day = own[6:] if own[6:].strip("0") else ""
            self.periods[key] = Period(product, month, day, spread_month, read_date(own))
        return self.periods[key]

    def _period(self, line: str) -> None:
        kind = _text(line, 16, 18)
        if _text(line, 6, 15) in self.wanted and kind in ("FUT", *_OPTIONS):
            period = self._period_of(line, kind, 19)
            period.delta_scale = Decimal(_whole(line, 86, 91, "delta scaling factor")).scaleb(-4) or 1
            period.expiry = read_date(_text(line, 92, 99)) or period.expiry

    # Arrays

    def _array(self, number: int, first: str, second: str) -> None:
        digits = _ARRAYS[first[:2]][1]
        middle, end = 54 + 9 * (digits + 1), 54 + 7 * (digits + 1)
        delta = _DELTA.match(second, end)
        if delta is None:
            raise ValueError(f"columns {end + 1} to {end + 6} hold no delta and sign. Is the file cut short?")
        kind = first[25:28]
        period = self.by_columns.get(first[2:47])
        if period is None:
            if kind != "FUT" and kind not in _OPTIONS:
                self.file.unused[OTHER_KINDS] += 1
                return
            if (code := _text(first, 6, 15)) not in self.wanted:
                self.file.skip(code)
                return
            period = self.by_columns[first[2:47]] = self._period_of(first, kind, 30)
        right = "future" if kind == "FUT" else _RIGHTS.get(first[28])
        if right is None:
            raise ValueError(f"the option's right in column 29 is “{first[28]}”, and not C or P")
        found = _LOSSES[digits].findall(first[54:middle].ljust(middle - 54) + second[54:end])
        if len(found) != 16:
            raise ValueError(f"the array that ends here doesn't have 16 losses, each of {digits} digits and a sign")
        losses: list[Number] = [-int(size) if sign == "-" else int(size) for size, sign in found]
        strike = 0 if kind == "FUT" else _whole(first, 48, 54, "strike")
        if second[end + 22 : end + 23] == "-":
            strike = -strike
        self.file.add(Contract(number, period, right, strike, losses, Decimal(f"{delta[2]}{delta[1]}E-4")))
