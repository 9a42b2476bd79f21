"""Multiplication that is exact at any size, and quick at the usual ones.

Compiled code multiplies Python's way, with allocations, once a factor is negative or past 30 bits, as most amounts
of money are. These use the processor where the bounds prove that the product fits in 63 bits, and only there.
"""

from mypy_extensions import i64


def value_of(qty: int, umr: int) -> int:
    if -0x2_0000 < qty < 0x2_0000 and 0 <= umr < 0x2000_0000_0000:  # 17 + 45 bits
        return int(i64(qty) * i64(umr))
    return qty * umr


def weighted(cents: int, percent: int) -> int:
    """In the scale of the money counters."""
    if -0x80_0000_0000_0000 < cents < 0x80_0000_0000_0000 and 0 <= percent < 0x80:  # 55 + 7 bits
        return int(i64(cents) * i64(percent))
    return cents * percent
