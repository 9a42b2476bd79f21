"""The words and numbers in a firm's own file. A fault is a ValueError in words."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from tradeguard.engine.protocol.numbers import MAX_PRICE, MAX_QTY
from tradeguard.sheets.numbers import decimal_number, quoted, whole_number
from tradeguard.sheets.table import heading

BLANKS = frozenset({"", "-", "--", "—", "–", "n/a", "na", "#n/a", "null", "none", "nan", "\\n"})


def _vocabulary(**meanings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


# Digits are FIX's codes.
SIDES = _vocabulary(
    buy="buy b bid bought bot long 1 buytoopen buytoclose buytocover 買 买 買入 买入",
    sell="sell s ask offer sold sld short ss sellshort shortsell 2 5 selltoopen selltoclose 賣 卖 沽 賣出 卖出 沽出",
)
EVENTS = _vocabulary(
    new="new order neworder newordersingle add added open working live active accepted ack acknowledged submitted "
    "submit placed place entered insert sent created 0",
    part="partial partialfill partiallyfilled partfilled partfill partlyfilled partiallyexecuted 1",
    fill="fill filled fullyfilled fullfill trade traded execution executed exec matched complete completed 2 f",
    amend="amend amended amendment modify modified replace replaced cancelreplace change changed update updated 5",
    cancel="cancel cancelled canceled cancellation cxl delete deleted withdrawn pulled killed expired expire lapsed "
    "doneforday 3 4 c",
    reject="reject rejected refused 8",
    pending="pending pendingnew pendingcancel pendingreplace cancelrequest cancelrejected cancelreject 6 a e",
)
KINDS = _vocabulary(future="future futures fut f", call="call calls c ce", put="put puts p pe", option="option opt o")
TIFS = _vocabulary(
    day="day d gfd 0",
    gtc="gtc gtd goodtillcancel goodtillcancelled goodtilldate 1 6",
    fak="fak ioc fillandkill immediateorcancel 3",
    fok="fok fillorkill 4",
)

_DECIMAL_COMMA = re.compile(r",(\d{1,2}|\d{4,})$|^0,|\.\d{3},")
_DECIMAL_POINT = re.compile(r"\.(\d{1,2}|\d{4,})$|^0\.|,\d{3}\.")
_word = lru_cache(maxsize=4096)(heading)


def knows(vocabulary: dict[str, str], text: str) -> bool:
    return _word(text) in vocabulary


def meaning(vocabulary: dict[str, str], text: str) -> str:
    found = vocabulary.get(_word(text))
    if found is None:
        raise ValueError(f"{quoted(text)} is none of {', '.join(dict.fromkeys(vocabulary.values()))}")
    return found


def has_decimal_comma(column: Iterable[str], delimiter: str) -> bool:
    """One plain cell decides what 1.234 means in the rest of its column."""
    for text in column:
        if _DECIMAL_COMMA.search(text):
            return True
        if _DECIMAL_POINT.search(text):
            return False
    return delimiter == ";"


def _signed(text: str) -> str:
    """Accountants write a minus as brackets, or last."""
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text


@lru_cache(maxsize=65_536)
def quantity(text: str, delimiter: str) -> int:
    number = whole_number(_signed(text), dots_group=delimiter == ";")
    if abs(number) > MAX_QTY:
        raise ValueError(f"{quoted(text)} is more than {MAX_QTY:,}")
    return number


@lru_cache(maxsize=65_536)
def amount(text: str, decimal_comma: bool) -> Decimal | None:
    """None for a market order's price."""
    if _word(text) in ("mkt", "market"):
        return None
    number = decimal_number(_signed(text), decimal_comma=decimal_comma)
    if abs(number) > MAX_PRICE:
        raise ValueError(f"{quoted(text)} is more than {MAX_PRICE:,}")
    return round(number, 8)
