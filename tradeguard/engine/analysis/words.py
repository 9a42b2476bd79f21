"""Counters, refusals and amounts in words."""

from decimal import ROUND_CEILING, Decimal

from tradeguard.engine.protocol.limits import NO_LIMIT

Amount = int | str | Decimal


def exact(amount: Amount) -> str:
    """As the API gives a number that may have cents."""
    text = f"{Decimal(amount):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def number(amount: Amount) -> str:
    return "No limit" if amount == NO_LIMIT else f"{Decimal(exact(amount)):,f}"


def whole(amount: Decimal) -> int:
    return int(amount.to_integral_value(ROUND_CEILING))


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def first_faults(faults: list[str], most: int = 10) -> str:
    more = [f"And {counted(len(faults) - most, 'more fault')}."] if len(faults) > most else []
    return "\n".join([*faults[:most], *more])


def listed(names: list[str], most: int = 6) -> str:
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
