"""The bands around a notation price inside which a trade is no error, and the after-hours price limit."""

from typing import Final

OUTRIGHT_PERCENT: Final = 3
TMC_PERCENT: Final = 10
TMC_TICKS: Final = 30
NIGHT_LIMIT_PERCENT: Final = 5


def band(notation: int, tick: int, percent: int, least_ticks: int = 0) -> tuple[int, int]:
    """The lowest and highest price on the tick within `percent` of the notation price, or `least_ticks` if wider."""
    hundredfold = max(abs(notation) * percent, least_ticks * tick * 100)
    low = -((hundredfold - notation * 100) // (tick * 100)) * tick
    high = (notation * 100 + hundredfold) // (tick * 100) * tick
    return low, high
