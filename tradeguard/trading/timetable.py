"""What the hours, the calendar and the weather make of a business day."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Literal

from tradeguard.engine.protocol import market_commands
from tradeguard.engine.protocol.market_answers import Phases
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.engine.reference.calendar import CLOSED
from tradeguard.engine.reference.hours import EVERY_PRODUCT, STANDARD_HOURS, Step, day_steps, hours_on
from tradeguard.exchange.calendar import calendars
from tradeguard.trading.models import BadWeather, Switches, TradingHours
from tradeguard.web.engine import ask, engine_health

CLEARING_STARTS = time(7, 30)
MARKET_OPEN_CALL = time(9, 30)
CLEARING_ENDS = time(18, 45)
NIGHT_CLEARING = timedelta(minutes=45)

Duty = Literal["market_open", "finalize", "day_end"]


@dataclass(frozen=True)
class Timetable:
    date: date
    kind: str
    holiday: str
    no_after_hours: str
    steps: dict[str, list[Step]]
    duties: dict[Duty, datetime]

    def clearing_hours(self, next_day: bool) -> tuple[datetime, datetime] | None:
        """When the current day's positions, or the next day's, can be managed."""
        if not self.duties:
            return None
        if not next_day:
            return datetime.combine(self.date, CLEARING_STARTS, HONG_KONG), self.duties["finalize"]
        nights = [step.at for each in self.steps.values() for step in each if step.phase == "after_hours"]
        return (min(nights), self.duties["day_end"]) if nights else None


def market_now() -> Phases:
    """The engine's `phases`, with the present time: its own `at` is the last command's, which stands still at night."""
    now = engine_health()["at"]
    return ask(market_commands.Phases()) | {"at": now}


def underlyings_of(market: Phases) -> list[str]:
    return [row["underlying"] for row in market["underlyings"]]


def followed_timetable(market: Phases) -> Timetable | None:
    """Today's, if the schedule is running the market."""
    if not market["date"] or market["matching"] == "external" or not Switches.current().follow_schedule:
        return None
    return timetable(date.fromisoformat(market["date"]), underlyings_of(market))


def timetable(day: date, underlyings: list[str]) -> Timetable:
    by_product = calendars(["", *underlyings])
    calendar = by_product[""]
    kind = calendar.kind(day)
    storm = Switches.current().weather_rule and BadWeather.objects.filter(date=day).exists()
    no_after_hours = calendar.why_no_after_hours(day, storm)
    in_force = hours_on([*STANDARD_HOURS, *(row.as_hours() for row in TradingHours.objects.all())], day)
    steps = {}
    for underlying in underlyings:
        hours = in_force.get(underlying) or in_force.get(EVERY_PRODUCT)
        own = by_product[underlying]
        at_night = not own.why_no_after_hours(day, storm)
        steps[underlying] = day_steps(hours, day, own.kind(day), after_hours=at_night) if hours else []
    duties = _duties(day, steps) if kind != CLOSED or any(steps.values()) else {}
    return Timetable(day, kind, calendar.name(day), no_after_hours, steps, duties)


def _duties(day: date, steps: dict[str, list[Step]]) -> dict[Duty, datetime]:
    """The clearing house's day, in order. No call can be made until the last after-hours session has closed."""
    finalize = datetime.combine(day, CLEARING_ENDS, HONG_KONG)
    closes = [each[-1].at + NIGHT_CLEARING for each in steps.values() if each]
    return {
        "market_open": datetime.combine(day, MARKET_OPEN_CALL, HONG_KONG),
        "finalize": finalize,
        "day_end": max([finalize, *closes]),
    }
