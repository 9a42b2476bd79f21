"""Currencies as files name them, and their amounts in HKD."""

import re
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Context, Decimal
from unicodedata import normalize

from tradeguard.sheets.numbers import quoted

HKD = "HKD"
MAX_RATE = 1_000_000
HEADINGS = ("currency", "ccy", "curr", "cur", "currency code", "貨幣", "货币", "幣種", "币种")

_SPELLINGS = {"HK$": HKD, "港元": HKD, "港幣": HKD, "港币": HKD, "US$": "USD", "美元": "USD"}
_EXACT = Context(prec=200, rounding=ROUND_HALF_UP)


def code(cell: str) -> str:
    """Raises a ValueError in words."""
    text = normalize("NFKC", cell).strip().upper()
    text = _SPELLINGS.get(text, text)
    if not re.fullmatch("[A-Z]{3}", text):
        raise ValueError(f"{quoted(cell)} must be a currency's three letters, such as USD")
    return text


def rate_of(cell: str, rates: Mapping[str, Decimal]) -> Decimal:
    """HKD for one unit of the currency in this cell. An empty one means HKD. Raises a ValueError in words."""
    currency = code(cell) if cell else HKD
    if currency == HKD:
        return Decimal(1)
    if currency not in rates:
        raise ValueError(f"there is no rate for {currency}")
    return rates[currency]


def check_sign(amount: str, currency: str) -> None:
    """An amount that is written as HK$5 must not be converted again."""
    if currency not in ("", HKD) and "hk" in normalize("NFKC", amount).lower():
        raise ValueError(f"{quoted(amount)} is in HKD, and its row is in {currency}")


def conversion(currency: str, rate: Decimal) -> str:
    return f"{currency} is converted to HKD at {rate.normalize():f}."


def read_rate(text: str) -> Decimal:
    """A rate as it is typed. It has no commas, since 7,812 could be either of two numbers."""
    typed = normalize("NFKC", text).strip()
    if not re.fullmatch(r"[0-9]{0,7}\.?[0-9]{1,8}", typed) or not 0 < Decimal(typed) <= MAX_RATE:
        raise ValueError(
            f"{quoted(text)} must be a number such as 7.8, above 0 and at most {MAX_RATE}, with up to eight decimals"
        )
    return Decimal(typed)


def in_hkd(amount: Decimal, rate: Decimal) -> Decimal:
    """To the nearest cent."""
    return _EXACT.multiply(amount, rate).quantize(Decimal("0.01"), context=_EXACT)
