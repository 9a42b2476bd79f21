"""Trading hours as dated data, and the phases that they give a business day."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Final

from tradeguard.engine.protocol.market_commands import Phase
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.engine.reference.calendar import CLOSED, HALF

EVERY_PRODUCT: Final = "*"

_PRE_MARKET: Final = timedelta(minutes=30)
_PRE_OPEN: Final = timedelta(minutes=30)
_PRE_ALLOCATION: Final = timedelta(minutes=4)
_ALLOCATION: Final = timedelta(minutes=2)


@dataclass(frozen=True)
class Hours:
    """An underlying's hours from `since` on. A product without a lunch break has no `lunch_*`."""

    underlying: str
    since: date
    opens: time
    closes: time
    half_day_closes: time
    auction: bool = False
    lunch_starts: time | None = None
    lunch_ends: time | None = None
    night_opens: time | None = None
    night_closes: time | None = None


@dataclass(frozen=True)
class Step:
    at: datetime
    phase: Phase
    day_end: bool = False


def _index_futures(underlying: str, since: date, closes: time, night: tuple[time, time] | None) -> Hours:
    opens_at_night, closes_at_night = night or (None, None)
    return Hours(
        underlying, since, time(9, 15), closes, time(12, 30), True, time(12), time(13), opens_at_night, closes_at_night
    )


_FIRST_NIGHTS: Final = (time(17), time(23))
_NIGHT: Final = (time(17, 15), time(3))
_CURRENT: Final = date(2019, 6, 17)

STANDARD_HOURS: Final[tuple[Hours, ...]] = (
    Hours(EVERY_PRODUCT, date(2012, 3, 5), time(9, 30), time(16), time(12), False, time(12), time(13)),
    *(_index_futures(root, date(2013, 4, 8), time(16, 15), _FIRST_NIGHTS) for root in ("HSI", "HHI")),
    *(_index_futures(root, date(2013, 4, 8), time(16, 15), None) for root in ("MHI", "MCH")),
    *(_index_futures(root, _CURRENT, time(16, 30), _NIGHT) for root in ("HSI", "HHI", "MHI", "MCH")),
    _index_futures("HTI", date(2020, 11, 23), time(16, 30), _NIGHT),
    Hours("GDU", date(2013, 4, 8), time(8, 30), time(16, 15), time(12, 30), False, None, None, *_FIRST_NIGHTS),
    *(
        Hours(root, _CURRENT, time(8, 30), time(16, 30), time(12, 30), False, None, None, *_NIGHT)
        for root in ("CUS", "GDU")
    ),
)


def hours_on(table: Iterable[Hours], day: date) -> dict[str, Hours]:
    """The row in force on `day` for each underlying. Of two rows with one date, the later in `table` wins."""
    in_force = sorted((row for row in table if row.since <= day), key=lambda row: row.since)
    return {row.underlying: row for row in in_force}


def day_steps(hours: Hours, day: date, kind: str, after_hours: bool) -> list[Step]:
    """Every change of phase on the business date `day`, in order."""
    if kind == CLOSED:
        return []

    def at(moment: time) -> datetime:
        return datetime.combine(day, moment, HONG_KONG)

    if kind == HALF:
        sessions = [(hours.opens, hours.half_day_closes)]
    elif hours.lunch_starts and hours.lunch_ends:
        sessions = [(hours.opens, hours.lunch_starts), (hours.lunch_ends, hours.closes)]
    else:
        sessions = [(hours.opens, hours.closes)]

    steps: list[Step] = []
    for opens, closes in sessions:
        steps += _opening(at(opens), "open", hours.auction)
        steps.append(Step(at(closes), "closed", day_end=closes == sessions[-1][1]))
    if after_hours and hours.night_opens and hours.night_closes:
        steps += _opening(at(hours.night_opens), "after_hours", auction=False)
        past_midnight = timedelta(days=1 if hours.night_closes < hours.night_opens else 0)
        steps.append(Step(at(hours.night_closes) + past_midnight, "closed"))
    return steps


def _opening(opens: datetime, phase: Phase, auction: bool) -> list[Step]:
    if not auction:
        return [Step(opens - _PRE_MARKET, "pre_market"), Step(opens, phase)]
    return [
        Step(opens - _PRE_OPEN, "pre_open"),
        Step(opens - _PRE_ALLOCATION, "pre_allocation"),
        Step(opens - _ALLOCATION, "allocation"),
        Step(opens, phase),
    ]


def fault_in(hours: Hours) -> str:
    """What is wrong with a row of hours; empty when nothing is."""
    if (hours.lunch_starts is None) != (hours.lunch_ends is None):
        return "A lunch break needs both its start and its end."
    if (hours.night_opens is None) != (hours.night_closes is None):
        return "An after-hours session needs both its open and its close."
    if hours.half_day_closes <= hours.opens:
        return "A half day must close after the open."
    steps = day_steps(hours, hours.since, "full", after_hours=True)
    for earlier, later in zip(steps, steps[1:], strict=False):
        if later.at < earlier.at or (later.at == earlier.at and later.phase == "closed"):
            return (
                f"{later.phase} would start at {later.at:%H:%M}, not after {earlier.phase} at {earlier.at:%H:%M}. "
                "Each opening needs the 30 minutes before it."
            )
    return ""
