"""Numbers as people and spreadsheets write them. A fault is a ValueError in words."""

import re
import unicodedata
from collections.abc import Collection
from decimal import Decimal

NO_VALUE = "#NO_VALUE!"  # stands for a formula that was never calculated, which must not pass for an empty cell
UNCALCULATED = "a formula has no saved value. Open the file in a spreadsheet, recalculate it and save it"

_HEAD = re.compile(r"(?:HK\$|HKD|\$)? ?[+-]?\d{1,3}", re.IGNORECASE)
_TAIL = re.compile(r"\d{3}(?:\.\d+)? ?(?:k|mn?|bn?|hkd)?", re.IGNORECASE)
_SCALES = {"k": 3, "m": 6, "mn": 6, "b": 9, "bn": 9}
_SCIENTIFIC = re.compile(r"[+-]?\d+(?:[.,](\d+))?e([+-]?\d+)", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([,. '’_])\d{3}(?:\1\d{3})*")
_PARTS = re.compile(r"(?:hk\$|hkd|\$)? ?([+-]?)(?:hk\$|\$)?([\d,. '’_]+?) ?(k|mn?|bn?)?(?: ?hkd)?", re.ASCII)
_COMMA_IS_DECIMAL = re.compile(r"^-?0,|,\d{1,2}$|,\d{4,}$|\.\d{3}[.,]")
_POINT_IS_DECIMAL = re.compile(r"^-?0\.|\.\d{1,2}$|\.\d{4,}$|\d{4}\.|,\d{3}[.,]")
_DOUBTFUL = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def decimal_number(text: str, *, decimal_comma: bool = False) -> Decimal:
    """Read `1,234.5`, `1.234,5`, `1 234`, `HK$25m` and the like, exactly.

    `decimal_comma` decides the one doubtful form: with it `1.234` is a thousand and more, and without it `1,234` is.
    """
    plain = _plain(text)
    if scientific := _SCIENTIFIC.fullmatch(plain):
        if -20 < int(scientific[2]) <= len(scientific[1] or "") < 20:  # 4.00E+02 still has all its digits
            return Decimal(plain.replace(",", "."))
        raise ValueError(f"{quoted(text)} has been rounded by a spreadsheet. Write the number out in full")
    parts = _PARTS.fullmatch(plain) if len(plain) <= 40 else None
    for point in ",." if decimal_comma else ".,":
        if parts and (digits := _ungrouped(parts[2], point)):
            return Decimal(f"{parts[1]}{digits}E{_SCALES.get(parts[3], 0)}") + 0
    raise ValueError(f"{quoted(text)} is not a number")


def decimal_mark(numbers: Collection[str]) -> str:
    """The one that the file's own numbers show it to use, if they do."""
    patterns = ((",", _COMMA_IS_DECIMAL), (".", _POINT_IS_DECIMAL))
    marks = [mark for mark, pattern in patterns if any(map(pattern.search, numbers))]
    return marks[0] if len(marks) == 1 else ""


def marked_number(text: str, mark: str) -> Decimal:
    """A number of a file whose `decimal_mark` is this."""
    if not mark and _DOUBTFUL.fullmatch(text):
        raise ValueError(f"{quoted(text)} could mean {Decimal(text).normalize():f} or {text.replace('.', '')}")
    return decimal_number(text, decimal_comma=mark == ",")


def whole_number(text: str, *, dots_group: bool = False) -> int:
    """`5,000` is five thousand. `5.000` is too with `dots_group`, and is refused as doubtful without."""
    if text.isascii() and text.isdigit() and len(text) <= 40:
        return int(text)
    number = decimal_number(text)
    if re.search(r"(?<![\d,])[1-9]\d{0,2}\.\d{3}$", _plain(text)) and number != (
        grouped := decimal_number(text, decimal_comma=True)
    ):
        if not dots_group:
            raise ValueError(f"{quoted(text)} could mean {number.normalize():f} or {grouped:f}. Leave out the dot")
        number = grouped
    if number != number.to_integral_value():
        raise ValueError(f"{quoted(text)} is not a whole number")
    return int(number)


def split_at(cells: list[str], at: int) -> bool:
    """Whether this cell and the one before could be one number, whose comma was typed without quotation marks."""
    return 0 < at < len(cells) and bool(_TAIL.fullmatch(cells[at]) and _HEAD.fullmatch(cells[at - 1]))


def quoted(text: str) -> str:
    """A cell, short enough to quote in a message."""
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def _plain(text: str) -> str:
    return bare(unicodedata.normalize("NFKC", text[:100]).strip().lower().replace("\u2212", "-"))


def bare(text: str) -> str:
    """Without either of the two ways to make a spreadsheet keep a long number, or leading zeros, as text."""
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def _ungrouped(text: str, point: str) -> str:
    """The digits with a decimal point, or nothing if `point` can't be this number's decimal mark."""
    whole, _, fraction = text.partition(point)
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    return f"{whole or 0}.{fraction}" if (whole + fraction).isdigit() else ""
