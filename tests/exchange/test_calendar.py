from datetime import date

import pytest

from tradeguard.exchange.models import CalendarDay
from tradeguard.limits import hooks
from tradeguard.limits.models import BusinessDay

pytestmark = pytest.mark.usefixtures("on_the_worlds_day")


def test_the_year_comes_with_its_holidays_and_half_days(operations):
    days = {day["date"]: day for day in operations.get("calendar/")["days"]}
    assert len(days) == 365
    assert [days[f"2026-12-{day}"]["kind"] for day in (23, 24, 25, 26)] == ["full", "half", "closed", "closed"]
    assert days["2026-12-25"]["name"] == "Christmas Day"


def test_the_roll_skips_a_day_that_operations_have_closed(market, operations, notes):
    operations.post("calendar/", date="2026-11-17", kind="closed", reason="Typhoon")
    operations.roll()
    assert str(BusinessDay.objects.current()) == "2026-11-18"
    (note,) = notes("Calendar 2026-11-17")
    assert (note["old"], note["new"], note["reason"]) == ("full", "closed", "Typhoon")


def test_the_published_kind_ends_an_overruling_and_the_past_stays(operations):
    operations.post("calendar/", date="2026-12-24", kind="full")
    assert CalendarDay.objects.count() == 1
    operations.post("calendar/", date="2026-12-24", kind="half")
    assert not CalendarDay.objects.exists()
    assert "2026-11-17" in operations.post("calendar/", 400, date="2026-11-13", kind="closed")["text"]


def list_currency_futures(operations):
    terms = {"series": "CUSH7", "kind": "future", "type": "CUSF", "class": "CUSFUT", "underlying": "CUS"}
    operations.post("series/", **terms)


def test_currency_futures_trade_on_a_holiday_which_then_gets_its_own_roll(market, operations):
    def after(day):
        return str(hooks.calendar().next_business_day(date.fromisoformat(day)))

    def schedule(day):
        return operations.client.get("/api/v1/market/schedule/", {"date": day}).json()

    assert after("2027-09-30") == "2027-10-04"
    list_currency_futures(operations)
    assert (after("2027-09-30"), after("2026-12-31")) == ("2027-10-01", "2027-01-04")
    holiday = schedule("2027-10-01")
    assert [name for name, steps in holiday["steps"].items() if steps] == ["CUS"]
    assert "after_hours" in [step["phase"] for step in holiday["steps"]["CUS"]] and holiday["duties"]
    assert schedule("2024-02-12")["steps"]["CUS"] == []
    days = {day["date"]: day for day in operations.get("calendar/", year=2027)["days"]}
    assert (days["2027-10-01"]["kind"], days["2027-10-01"]["exceptions"]) == ("closed", {"CUS": "full"})


def test_a_date_is_overruled_for_one_product_or_for_all(market, operations):
    def kinds(day):
        years = [operations.get("calendar/", year=2027, underlying=name)["days"] for name in ("", "HSI", "CUS")]
        return [each["kind"] for year in years for each in year if each["date"] == day]

    list_currency_futures(operations)
    operations.post("calendar/", date="2027-03-02", kind="closed")
    assert kinds("2027-03-02") == ["closed"] * 3
    operations.post("calendar/", date="2027-03-02", kind="half", underlying="HSI")
    assert kinds("2027-03-02") == ["closed", "half", "closed"]
    assert hooks.calendar().is_business_day(date(2027, 3, 2))
    operations.post("calendar/", date="2027-03-02", kind="closed", underlying="HSI")
    assert CalendarDay.objects.count() == 1
    operations.post("calendar/", date="2027-10-01", kind="closed", underlying="CUS")
    assert not hooks.calendar().is_business_day(date(2027, 10, 1))
    operations.post("calendar/", 404, date="2027-10-01", kind="full", underlying="NONE")


def test_a_date_that_a_colleague_has_just_changed_is_not_overwritten(operations):
    for _ in "first", "repeat":
        operations.post("calendar/", date="2026-12-23", kind="closed", shown="full")
    assert "is now: closed" in operations.post("calendar/", 409, date="2026-12-23", kind="half", shown="full")["text"]
    assert CalendarDay.objects.get().kind == "closed"
