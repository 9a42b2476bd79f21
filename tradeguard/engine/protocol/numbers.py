"""Exact numbers and times, between their JSON forms and the integers that the engine counts in."""

import re
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal, InvalidOperation
from typing import Final

PRICE_SCALE: Final = 100_000_000  # a price is held in units of 1e-8
MAX_PRICE: Final = 1_000_000_000
MAX_QTY: Final = 1_000_000_000
MAX_MONEY: Final = 922_337_203_685_477
HONG_KONG_OFFSET: Final = 8 * 3600  # seconds; it has no daylight saving
HONG_KONG: Final = timezone(timedelta(seconds=HONG_KONG_OFFSET), "HKT")

_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)
_LOCAL_EPOCH: Final = _EPOCH.astimezone(HONG_KONG).replace(tzinfo=None)
_OFFSET_TEXT: Final = _EPOCH.astimezone(HONG_KONG).isoformat()[-6:]
_LATEST_US: Final = 253_402_000_000_000_000  # late in the year 9999, the last that can be written
_NUMBER: Final = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,9})?")
_LONGEST_NUMBER: Final = 64
_POWERS: Final[list[int]] = [10**decimals for decimals in range(25)]

# A market uses few prices at a time, so they are converted once.
_CACHE_SIZE: Final = 65_536
_prices: Final[dict[str, int]] = {}
_price_texts: Final[dict[int, str]] = {}


class BadValue(ValueError):
    """A field that can't be read. Its text names the field, and becomes an `invalid` reply."""


def exactly_one(first: object, second: object, names: str) -> None:
    if (first is None) == (second is None):
        raise BadValue(f"Give exactly one of {names}")


def _decimal(value: object, field: str) -> Decimal:
    if isinstance(value, Decimal) and value.is_finite():
        value = str(value)
    elif isinstance(value, float):
        value = repr(value)
    elif isinstance(value, int) and not isinstance(value, bool):
        if abs(value) >= 10**_LONGEST_NUMBER:
            raise BadValue(f"`{field}` is too large")
        value = str(value)
    if not isinstance(value, str) or len(value) > _LONGEST_NUMBER or _NUMBER.fullmatch(value) is None:
        raise BadValue(f"`{field}` must be a number")
    try:
        return Decimal(value)
    except InvalidOperation:
        raise BadValue(f"`{field}` must be a number") from None


def parse_scaled(value: object, field: str, decimals: int, lowest: int, highest: int) -> int:
    """`value` times 10**decimals, exactly. No arithmetic here depends on the caller's decimal context."""
    # The usual forms, without the cost of a Decimal.
    if isinstance(value, int) and not isinstance(value, bool) and lowest <= value <= highest:
        return value * _POWERS[decimals]
    if isinstance(value, str) and len(value) <= _LONGEST_NUMBER and value.isascii():
        whole, _, fraction = value.partition(".")
        if len(fraction) <= decimals and (whole.removeprefix("-") + fraction).isdigit():
            scaled = int(whole + fraction.ljust(decimals, "0"))
            if lowest * _POWERS[decimals] <= scaled <= highest * _POWERS[decimals]:
                return scaled
    number = _decimal(value, field)
    if number < lowest or number > highest:
        raise BadValue(f"`{field}` must be from {lowest:,} to {highest:,}")
    if number.is_zero():
        return 0
    if number.adjusted() >= -decimals:
        numerator, denominator = number.as_integer_ratio()
        scaled, rest = divmod(numerator * _POWERS[decimals], denominator)
        if rest == 0:
            return scaled
    raise BadValue(f"`{field}` may have at most {decimals} decimals" if decimals else f"`{field}` must be whole")


def parse_price(value: object, field: str = "price") -> int:
    if isinstance(value, str):
        known = _prices.get(value)
        if known is not None:
            return known
    elif isinstance(value, int) and not isinstance(value, bool) and -MAX_PRICE <= value <= MAX_PRICE:
        return value * PRICE_SCALE
    elif isinstance(value, Decimal):
        return parse_price(str(value), field)
    price = parse_scaled(value, field, 8, -MAX_PRICE, MAX_PRICE)
    if isinstance(value, str):
        if len(_prices) >= _CACHE_SIZE:
            _prices.clear()
        _prices[value] = price
    return price


def parse_cents(value: object, field: str) -> int:
    return parse_scaled(value, field, 2, 0, MAX_MONEY)


def format_scaled(value: int, decimals: int) -> str:
    """The shortest plain decimal for `value` / 10**decimals."""
    digits = str(abs(value)).rjust(decimals + 1, "0")
    point = len(digits) - decimals
    fraction = digits[point:].rstrip("0")
    return ("-" if value < 0 else "") + digits[:point] + ("." + fraction if fraction else "")


def with_commas(amount: int | str) -> str:
    """An amount of a reply as the screens show it."""
    return f"{Decimal(amount):,f}"


def format_price(price: int) -> str:
    text = _price_texts.get(price)
    if text is None:
        if len(_price_texts) >= _CACHE_SIZE:
            _price_texts.clear()
        text = _price_texts[price] = format_scaled(price, 8)
    return text


def format_cents(cents: int) -> str:
    return format_scaled(cents, 2)


def to_microseconds(moment: datetime) -> int:
    """Since the Unix epoch. A time without an offset is Hong Kong's."""
    elapsed = moment - (_LOCAL_EPOCH if moment.tzinfo is None else _EPOCH)
    return (elapsed.days * 86_400 + elapsed.seconds) * 1_000_000 + elapsed.microseconds


def parse_time(text: str, field: str = "at") -> int:
    try:
        time_us = to_microseconds(datetime.fromisoformat(text))
    except ValueError:
        raise BadValue(f"`{field}` must be an ISO time, such as 2026-12-01T09:15:00") from None
    if time_us > _LATEST_US:
        raise BadValue(f"`{field}` is too far in the future")
    return time_us


def format_time(time_us: int) -> str:
    """An ISO time in Hong Kong, with its offset."""
    return (_LOCAL_EPOCH + timedelta(microseconds=time_us)).isoformat(timespec="microseconds") + _OFFSET_TEXT
