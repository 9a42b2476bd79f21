"""A loss in each of the 16 scenarios, exact at any size and quick at the usual ones.

Compiled code holds a tuple of `i64` as plain machine words, which costs a tenth of what a list of `int` does. Those
overflow silently, so they are used only where the sizes prove that the result fits, and a list takes over beyond.
"""

from typing import Final, TypeAlias, final

from mypy_extensions import i64, mypyc_attr

Four: TypeAlias = tuple[i64, i64, i64, i64]
Words: TypeAlias = tuple[Four, Four, Four, Four]

_MOST_TOTAL: Final = 0x2000_0000_0000_0000  # 61 bits, and as many for a product
_MOST_EACH: Final = 0x100_0000_0000  # 40 bits
_MOST_QTY: Final = 0x20_0000  # 21 bits


@final
@mypyc_attr(acyclic=True)
class Losses:
    def __init__(self) -> None:
        self.largest = 0  # at least 0
        self._size = 0  # of the largest loss or gain
        self._words: Words = ((0, 0, 0, 0), (0, 0, 0, 0), (0, 0, 0, 0), (0, 0, 0, 0))
        self._huge: list[int] | None = None  # in their place, from `_MOST_TOTAL` on

    def amounts(self) -> list[int]:
        words = self._words
        return [*words[0], *words[1], *words[2], *words[3]] if self._huge is None else self._huge

    def take(self, amounts: list[int]) -> None:
        largest = least = 0
        for amount in amounts:
            largest, least = max(largest, amount), min(least, amount)
        self.largest, self._size = largest, max(largest, -least)
        self._huge = amounts if self._size >= _MOST_TOTAL else None
        if self._huge is None:
            self._words = _four(amounts, 0), _four(amounts, 4), _four(amounts, 8), _four(amounts, 12)

    def add(self, each: "Losses", qty: int) -> None:
        if self._fits(each, qty):
            words = self._words = _plus(self._words, each._words, qty)
            largest, least = _largest(words), _least(words)
            self.largest, self._size = largest, largest if largest > -least else -least
        else:
            self.take(self._exactly_plus(each, qty))

    def largest_with(self, each: "Losses", qty: int) -> int:
        """What `largest` would be after `add`."""
        if self._fits(each, qty):
            return _largest(_plus(self._words, each._words, qty))
        return max(0, max(self._exactly_plus(each, qty)))

    def _fits(self, each: "Losses", qty: int) -> bool:
        return self._size < _MOST_TOTAL and each._size < _MOST_EACH and -_MOST_QTY < qty < _MOST_QTY

    def _exactly_plus(self, each: "Losses", qty: int) -> list[int]:
        return [total + qty * amount for total, amount in zip(self.amounts(), each.amounts(), strict=True)]


def losses_of(amounts: list[int]) -> Losses:
    losses = Losses()
    losses.take(amounts)
    return losses


def without_gains(losses: Losses, sign: int) -> Losses:
    """What an open order may lose: where it would gain, it is taken not to fill. A `sign` of -1 is for a sale."""
    return losses_of([max(amount if sign > 0 else -amount, 0) for amount in losses.amounts()])


def _four(amounts: list[int], first: int) -> Four:
    return amounts[first], amounts[first + 1], amounts[first + 2], amounts[first + 3]


def _plus(total: Words, each: Words, qty: i64) -> Words:
    return (
        _plus_four(total[0], each[0], qty),
        _plus_four(total[1], each[1], qty),
        _plus_four(total[2], each[2], qty),
        _plus_four(total[3], each[3], qty),
    )


def _plus_four(total: Four, each: Four, qty: i64) -> Four:
    return total[0] + qty * each[0], total[1] + qty * each[1], total[2] + qty * each[2], total[3] + qty * each[3]


def _largest(words: Words) -> i64:
    return _larger(words[3], _larger(words[2], _larger(words[1], _larger(words[0], 0))))


def _larger(four: Four, so_far: i64) -> i64:
    return max(max(max(four[0], four[1]), max(four[2], four[3])), so_far)


def _least(words: Words) -> i64:
    return _lesser(words[3], _lesser(words[2], _lesser(words[1], _lesser(words[0], 0))))


def _lesser(four: Four, so_far: i64) -> i64:
    return min(min(min(four[0], four[1]), min(four[2], four[3])), so_far)
