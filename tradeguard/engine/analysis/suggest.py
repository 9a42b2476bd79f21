"""The rule that turns a peak into a suggested limit."""

from decimal import Decimal

from tradeguard.engine.analysis.words import whole
from tradeguard.engine.protocol.limits import NO_LIMIT

HEADROOM_PERCENT = 50  # which keeps the same peak below the default warning level


def suggested(peak: Decimal, headroom_percent: int = HEADROOM_PERCENT) -> int:
    """The peak with its headroom, rounded up to two significant digits."""
    needed = whole(peak * (100 + headroom_percent) / 100)
    step = int(10 ** max(len(str(needed)) - 2, 0))
    return min(-(-needed // step) * step, NO_LIMIT)
