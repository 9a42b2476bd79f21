"""Splits a combination's net price into prices for its legs."""

from itertools import product
from math import gcd

from tradeguard.engine.market.strategies import common_divisor


def leg_prices(ratios: list[int], references: list[int], ticks: list[int], net: int) -> list[int]:
    """Prices near `references` that, times `ratios`, add up to `net`.

    They lie on the legs' common tick where the net price allows it, and are positive where any such prices are.
    """
    unit = gcd(common_divisor(ticks), net // common_divisor(ratios))
    prices = [max(1, (2 * reference + unit) // (2 * unit)) for reference in references]
    gap = net // unit - sum(ratio * price for ratio, price in zip(ratios, prices, strict=True))
    gap = _share_out(ratios, prices, gap, floor=True)
    if abs(gap) >= sum(abs(ratio) for ratio in ratios):  # no positive prices can reach this net price
        gap = _share_out(ratios, prices, gap, floor=False)
    if gap:
        _close(ratios, prices, gap)
    return [price * unit for price in prices]


def _share_out(ratios: list[int], prices: list[int], gap: int, floor: bool) -> int:
    """Moves every leg that has room by the same amount toward closing the gap. Returns what is left."""
    while gap:
        movable = [i for i, ratio in enumerate(ratios) if (ratio > 0) == (gap > 0) or prices[i] > 1 or not floor]
        weight = sum(abs(ratios[i]) for i in movable)
        step = abs(gap) // weight if weight else 0
        if not step:
            break
        wanted = gap
        for i in movable:
            rises = (ratios[i] > 0) == (wanted > 0)
            move = step if rises else -(min(step, prices[i] - 1) if floor else step)
            prices[i] += move
            gap -= ratios[i] * move
    return gap


def _close(ratios: list[int], prices: list[int], gap: int) -> None:
    """Closes a gap of a few ticks with the smallest moves, keeping prices positive if it can."""
    for i, ratio in enumerate(ratios):
        if gap % ratio == 0 and prices[i] + gap // ratio >= 1:
            prices[i] += gap // ratio
            return
    reach = min(max(abs(ratio) for ratio in ratios) + 1, 5)
    best: list[int] = []
    best_cost = (0, 0)
    for others in product(range(-reach, reach + 1), repeat=min(len(ratios) - 1, 3)):
        moves = [0, *others] + [0] * (len(ratios) - 1 - len(others))
        rest = gap - sum(ratio * move for ratio, move in zip(ratios, moves, strict=True))
        if rest % ratios[0]:
            continue
        moves[0] = rest // ratios[0]
        not_positive = sum(price + move < 1 for price, move in zip(prices, moves, strict=True))
        cost = (not_positive, sum(abs(move) for move in moves))
        if not best or cost < best_cost:
            best, best_cost = moves, cost
    for i, move in enumerate(best):
        prices[i] += move
