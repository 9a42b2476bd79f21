"""Which days the market trades, and which of them have an after-hours session."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import cache
from typing import Final

import holidays

FULL: Final = "full"
HALF: Final = "half"
CLOSED: Final = "closed"

# The underlyings that trade on Hong Kong's holidays, but for New Year's Day, and since when.
HOLIDAY_TRADING: Final = {"CUS": date(2024, 3, 29)}

_SATURDAY: Final = 5
_DAY: Final = timedelta(days=1)


@cache
def _exchange_days(year: int, category: str) -> dict[date, str]:
    return dict(holidays.financial_holidays("XHKG", years=year, categories=(category,), language="en_HK"))


@cache
def _shut_in_uk_and_us(year: int) -> frozenset[date]:
    london = holidays.country_holidays("GB", subdiv="ENG", years=year)
    new_york = holidays.financial_holidays("XFED", years=year)
    return frozenset(london) & frozenset(new_york)


class Calendar:
    """Hong Kong's trading calendar, or one underlying's. `overrides` gives a date the kind FULL, HALF or CLOSED."""

    def __init__(self, overrides: Mapping[date, str] | None = None, underlying: str = "") -> None:
        self.overrides = dict(overrides or {})
        self.trades_holidays_from = HOLIDAY_TRADING.get(underlying, date.max)

    def kind(self, day: date) -> str:
        if day in self.overrides:
            return self.overrides[day]
        if day.weekday() >= _SATURDAY:
            return CLOSED
        if day in _exchange_days(day.year, "public"):
            return FULL if day >= self.trades_holidays_from and (day.month, day.day) != (1, 1) else CLOSED
        return HALF if day in _exchange_days(day.year, "half_day") else FULL

    def name(self, day: date) -> str:
        """The holiday's or half day's name, if it has one."""
        return _exchange_days(day.year, "public").get(day) or _exchange_days(day.year, "half_day").get(day, "")

    def is_business_day(self, day: date) -> bool:
        return self.kind(day) != CLOSED

    def next_business_day(self, day: date) -> date:
        return self._step(day, _DAY)

    def previous_business_day(self, day: date) -> date:
        return self._step(day, -_DAY)

    def _step(self, day: date, step: timedelta) -> date:
        day += step
        while not self.is_business_day(day):
            day += step
        return day

    def second_last_business_day(self, year: int, month: int) -> date:
        first_of_next = date(year + month // 12, month % 12 + 1, 1)
        return self.previous_business_day(self.previous_business_day(first_of_next))

    def why_no_after_hours(self, day: date, bad_weather_at_noon: bool = False) -> str:
        """Why `day` has no after-hours session; empty when it has one."""
        kind = self.kind(day)
        if kind == CLOSED:
            return "The market is closed"
        if kind == HALF:
            return "It is a half day"
        if day in _shut_in_uk_and_us(day.year):
            return "It is a bank holiday in both the UK and the US"
        if bad_weather_at_noon:
            return "Typhoon Signal 8 or above, or a Black Rainstorm Warning, was still up at noon"
        return ""


class BusinessDays(Calendar):
    """The days on which anything trades. Each needs its own day roll, or its trades would count toward another's."""

    def __init__(self, overrides: Mapping[date, str], products: Sequence[Calendar]) -> None:
        super().__init__(overrides)
        self.products = products

    def is_business_day(self, day: date) -> bool:
        return self.kind(day) != CLOSED or any(each.is_business_day(day) for each in self.products)
