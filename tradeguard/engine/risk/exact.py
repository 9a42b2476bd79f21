"""Multiplication that is exact at any size, and quick at the usual ones.

Compiled code multiplies Python's way, with allocations, once a factor is negative or past 30 bits, as most amounts
of money are. These use the processor where the bounds prove that the product fits in 63 bits, and only there.
"""

from mypy_extensions import i64


def value_of(qty: int, each: int) -> int:
    if -0x2_0000 < qty < 0x2_0000 and -0x2000_0000_0000 < each < 0x2000_0000_0000:  # 17 + 45 bits
        return int(i64(qty) * i64(each))
    return qty * each


def share_of(amount: int, share: int) -> int:
    """Rounded up. `share` has 8 decimals, and neither is negative."""
    part = share % 100_000_000
    small = int(i64(amount) * i64(part)) if amount < 0x4_0000_0000 else amount * part  # 34 + 27 bits
    return value_of(share // 100_000_000, amount) + (small + 99_999_999) // 100_000_000


def weighted(cents: int, percent: int) -> int:
    """In the scale of the money counters."""
    if -0x80_0000_0000_0000 < cents < 0x80_0000_0000_0000 and 0 <= percent < 0x80:  # 55 + 7 bits
        return int(i64(cents) * i64(percent))
    return cents * percent
