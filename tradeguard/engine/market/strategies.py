"""The strategies that a tailor-made combination may be, each as its buyer sees it."""

from math import gcd
from typing import Final, NamedTuple


class Leg(NamedTuple):
    kind: str  # future, call or put
    expiry: str  # an ISO date
    strike: int
    ratio: int


CALENDAR_OF_STRATEGIES: Final = "Calendar Spread for Prescribed Strategies"
DELTA_NEUTRAL: Final = "Delta Neutral Combination"

# C is a call and P a put; strikes rise a < b < c < d.
ONE_EXPIRY: Final[tuple[tuple[str, str], ...]] = (
    ("Call Spread", "+Ca -Cb"),
    ("Put Spread", "+Pb -Pa"),
    ("Risk Reversal", "+Cb -Pa"),
    ("Synthetic Futures", "+Ca -Pa"),
    ("Straddle", "+Ca +Pa"),
    ("Strangle", "+Pa +Cb"),
    ("1 x 2 Ratio Call Spread", "+Ca -2Cb"),
    ("1 x 2 Ratio Put Spread", "+Pb -2Pa"),
    ("Call Ladder", "+Ca -Cb -Cc"),
    ("Put Ladder", "+Pc -Pb -Pa"),
    ("Straddle versus Call", "+Ca +Pa -Cb"),
    ("Straddle versus Call", "+Cb +Pb -Ca"),
    ("Straddle versus Put", "+Cb +Pb -Pa"),
    ("Straddle versus Put", "+Ca +Pa -Pb"),
    ("Call Butterfly", "+Ca -2Cb +Cc"),
    ("Put Butterfly", "+Pa -2Pb +Pc"),
    ("Call Condor", "+Ca -Cb -Cc +Cd"),
    ("Put Condor", "+Pa -Pb -Pc +Pd"),
    ("Iron Butterfly", "+Pa -Pb -Cb +Cc"),
    ("Iron Condor", "+Pa -Pb -Cc +Cd"),
    ("Box Spread", "+Ca -Pa +Pb -Cb"),
)

# One example of each other strategy. F is the future, and ' marks the far month.
EXAMPLES: Final[tuple[tuple[str, str], ...]] = (
    ("Call Calendar Spread", "-Ca +Ca'"),
    ("Put Calendar Spread", "-Pa +Pa'"),
    ("Call Diagonal", "-Ca +Cb'"),
    ("Put Diagonal", "-Pb +Pa'"),
    (CALENDAR_OF_STRATEGIES, "-Ca -Pa +Ca' +Pa'"),
    (DELTA_NEUTRAL, "+2Ca -Fa"),
)

# A synthetic future is left out: against the future its value at expiry is fixed.
_HEDGED_WITH_THE_FUTURE: Final = frozenset(
    {
        "Call Spread",
        "Put Spread",
        "Straddle",
        "Strangle",
        "1 x 2 Ratio Call Spread",
        "1 x 2 Ratio Put Spread",
        "Risk Reversal",
    }
)
_KINDS: Final = {"C": "call", "P": "put", "F": "future"}


def legs_of(pattern: str) -> list[Leg]:
    """A pattern's legs, with 0 to 3 for the strikes, and "0" and "1" for the near and the far month."""
    legs = []
    for word in pattern.split():
        far = word.endswith("'")
        word = word.rstrip("'")
        ratio = int(word[0] + (word[1:-2] or "1"))
        legs.append(Leg(_KINDS[word[-2]], "1" if far else "0", "abcd".index(word[-1]), ratio))
    return legs


def _shape(legs: list[Leg]) -> str:
    strikes = sorted({leg.strike for leg in legs})
    return " ".join(sorted(f"{leg.kind}{strikes.index(leg.strike)}{leg.ratio:+}" for leg in legs))


_BY_SHAPE: Final = {_shape(legs_of(pattern)): name for name, pattern in ONE_EXPIRY}


def common_divisor(ratios: list[int]) -> int:
    divisor = 0
    for ratio in ratios:
        divisor = gcd(divisor, ratio)
    return divisor


def reverse(legs: list[Leg]) -> list[Leg]:
    return [Leg(leg.kind, leg.expiry, leg.strike, -leg.ratio) for leg in legs]


def strategy_of(legs: list[Leg]) -> str | None:
    """The strategy's name, or None if these legs, with ratios in lowest terms, are not prescribed."""
    expiries = sorted({leg.expiry for leg in legs})
    options = [leg for leg in legs if leg.kind != "future"]
    if len(options) < len(legs):
        hedged = len(expiries) == 1 and len(options) == len(legs) - 1 and _is_hedgeable(options)
        return DELTA_NEUTRAL if hedged else None
    if len(expiries) == 1:
        return _BY_SHAPE.get(_shape(legs))
    if len(expiries) == 2:
        near = [leg for leg in legs if leg.expiry == expiries[0]]
        far = [leg for leg in legs if leg.expiry == expiries[1]]
        return _across_months(near, far)
    return None


def _is_hedgeable(options: list[Leg]) -> bool:
    if len(options) == 1:
        return options[0].ratio > 0
    divisor = common_divisor([leg.ratio for leg in options])
    reduced = [Leg(leg.kind, leg.expiry, leg.strike, leg.ratio // divisor) for leg in options]
    return _BY_SHAPE.get(_shape(reduced), "") in _HEDGED_WITH_THE_FUTURE


def _across_months(near: list[Leg], far: list[Leg]) -> str | None:
    if len(near) == 1 and len(far) == 1:
        sold, bought = near[0], far[0]
        if sold.kind != bought.kind or sold.ratio != -1 or bought.ratio != 1:
            return None
        return sold.kind.capitalize() + (" Calendar Spread" if sold.strike == bought.strike else " Diagonal")
    if len(near) == 2 and len(far) == 2:
        name = _BY_SHAPE.get(_shape(far))
        if name is not None and name == _BY_SHAPE.get(_shape(reverse(near))):
            return CALENDAR_OF_STRATEGIES
    return None


def value_at_expiry(legs: list[Leg], level: int) -> int:
    """What one lot is worth with the underlying at `level`, counting every leg as expired."""
    value = 0
    for leg in legs:
        if leg.kind == "future":
            value += leg.ratio * level
        else:
            value += leg.ratio * max(0, level - leg.strike if leg.kind == "call" else leg.strike - level)
    return value
