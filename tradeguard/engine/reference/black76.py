"""Black's model of an option on a future, with no discounting. Its floats are estimates, and never enter the books."""

from math import erfc, log, sqrt

LEAST_VOLATILITY = 0.001
MOST_VOLATILITY = 20.0
_HALVINGS = 40
_ROOT_HALF = sqrt(0.5)


def intrinsic(call: bool, future: float, strike: float) -> float:
    return max(future - strike if call else strike - future, 0.0)


def price(call: bool, future: float, strike: float, years: float, volatility: float) -> float:
    deviation = volatility * sqrt(years)
    if deviation <= 0:
        return intrinsic(call, future, strike)
    d1 = log(future / strike) / deviation + deviation / 2
    sign = 1 if call else -1
    scale = -sign * _ROOT_HALF
    return sign * (future * erfc(scale * d1) - strike * erfc(scale * (d1 - deviation))) / 2


def implied_volatility(call: bool, future: float, strike: float, years: float, premium: float) -> float | None:
    """None if no volatility gives that premium. It bisects, since Newton's method strays far from the money."""
    time_value = premium - intrinsic(call, future, strike)
    call = strike >= future  # by parity, the option that is out of the money is worth just that, and loses no digits
    low, high = LEAST_VOLATILITY, MOST_VOLATILITY
    least = max(price(call, future, strike, years, low), future * 1e-12)  # below this, it is only rounding
    if not least < time_value < price(call, future, strike, years, high):
        return None
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if price(call, future, strike, years, middle) < time_value:
            low = middle
        else:
            high = middle
    return (low + high) / 2
