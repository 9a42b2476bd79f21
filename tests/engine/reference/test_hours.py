from dataclasses import replace
from datetime import date, time

import pytest

from tradeguard.engine.reference.calendar import CLOSED, FULL, HALF, Calendar
from tradeguard.engine.reference.hours import STANDARD_HOURS, day_steps, fault_in, hours_on
from tradeguard.engine.reference.products import listed_series

MONDAY = date(2026, 11, 16)
HSI = hours_on(STANDARD_HOURS, MONDAY)["HSI"]


def timetable(hours, day, kind=FULL, after_hours=True):
    steps = day_steps(hours, day, kind, after_hours)
    return [f"{step.at:%d %H:%M} {step.phase}{' day_end' * step.day_end}" for step in steps]


def test_a_full_day_of_index_futures():
    assert timetable(HSI, MONDAY) == [
        "16 08:45 pre_open",
        "16 09:11 pre_allocation",
        "16 09:13 allocation",
        "16 09:15 open",
        "16 12:00 closed",
        "16 12:30 pre_open",
        "16 12:56 pre_allocation",
        "16 12:58 allocation",
        "16 13:00 open",
        "16 16:30 closed day_end",
        "16 16:45 pre_market",
        "16 17:15 after_hours",
        "17 03:00 closed",
    ]


def test_hours_are_those_of_the_date():
    then = date(2015, 11, 16)
    assert timetable(hours_on(STANDARD_HOURS, then)["HSI"], then)[-2:] == ["16 17:00 after_hours", "16 23:00 closed"]


def test_a_half_day_ends_at_lunch_and_a_holiday_has_no_phases():
    assert timetable(HSI, MONDAY, HALF, after_hours=False)[-2:] == ["16 09:15 open", "16 12:30 closed day_end"]
    assert timetable(HSI, MONDAY, CLOSED) == []


@pytest.mark.parametrize(
    ("day", "storm", "words"),
    [
        (date(2026, 10, 1), False, "closed"),
        (date(2026, 12, 24), False, "half day"),
        (date(2027, 5, 31), False, "UK and the US"),
        (MONDAY, True, "Typhoon"),
    ],
)
def test_days_without_after_hours(day, storm, words):
    assert words in Calendar().why_no_after_hours(day, storm)


def test_a_holiday_in_the_us_alone_keeps_after_hours():
    assert Calendar().why_no_after_hours(date(2026, 11, 26)) == ""


def test_overrides_move_the_next_business_day():
    assert Calendar({date(2026, 11, 17): CLOSED}).next_business_day(MONDAY) == date(2026, 11, 18)


def test_hours_that_overlap_are_named():
    assert not any(fault_in(row) for row in STANDARD_HOURS)
    assert "pre_market would start at 16:15" in fault_in(replace(HSI, night_opens=time(16, 45)))
    assert "lunch" in fault_in(replace(HSI, lunch_ends=None))


def test_the_spot_month_is_listed_through_its_second_last_business_day():
    on_the_day, after = listed_series(date(2026, 12, 30)), listed_series(date(2026, 12, 31))
    assert (on_the_day[0]["series"], on_the_day[0]["expiry"]) == ("HSIZ6", "2026-12-30")
    assert after[0]["series"] == "HSIF7"
    names = [command["series"] for command in on_the_day]
    assert len(set(names)) == len(names)
    assert {"HSI26000L6", "HSI26000X6", "HSIZ6/H7", "HKB110.00X6"} <= set(names)
