"""A loss in each of the 16 scenarios, as four fours.

Compiled code holds a tuple of fixed length as plain machine words, where a list would allocate each of its items.
"""

from typing import Final, TypeAlias

from tradeguard.engine.risk.exact import value_of

Four: TypeAlias = tuple[int, int, int, int]
Losses: TypeAlias = tuple[Four, Four, Four, Four]


def packed(amounts: list[int]) -> Losses:
    return _four(amounts, 0), _four(amounts, 4), _four(amounts, 8), _four(amounts, 12)


def _four(amounts: list[int], first: int) -> Four:
    return amounts[first], amounts[first + 1], amounts[first + 2], amounts[first + 3]


def listed(losses: Losses) -> list[int]:
    return [*losses[0], *losses[1], *losses[2], *losses[3]]


NO_LOSSES: Final[Losses] = packed([0] * 16)


def plus(total: Losses, each: Losses, qty: int) -> Losses:
    """`total` with `qty` more of `each`."""
    return (
        _plus(total[0], each[0], qty),
        _plus(total[1], each[1], qty),
        _plus(total[2], each[2], qty),
        _plus(total[3], each[3], qty),
    )


def _plus(total: Four, each: Four, qty: int) -> Four:
    return (
        total[0] + value_of(qty, each[0]),
        total[1] + value_of(qty, each[1]),
        total[2] + value_of(qty, each[2]),
        total[3] + value_of(qty, each[3]),
    )


def without_gains(losses: Losses) -> Losses:
    """What an open order may lose: where it would gain, it is taken not to fill."""
    return _clipped(losses[0]), _clipped(losses[1]), _clipped(losses[2]), _clipped(losses[3])


def _clipped(four: Four) -> Four:
    return max(four[0], 0), max(four[1], 0), max(four[2], 0), max(four[3], 0)


def largest(losses: Losses) -> int:
    """At least 0."""
    return _largest(losses[3], _largest(losses[2], _largest(losses[1], _largest(losses[0], 0))))


def _largest(four: Four, least: int) -> int:
    return max(max(max(four[0], four[1]), max(four[2], four[3])), least)
