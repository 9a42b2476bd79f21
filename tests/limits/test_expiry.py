import pytest

from tests.limits.desk import audit, limit, tomorrow
from tradeguard.limits.expiry import expire_due
from tradeguard.limits.models import ChangeSet

AT = "2026-11-16T15:00+08:00"


@pytest.fixture
def raised(desk, clock):
    clock("2026-11-16 10:00")
    desk.save(limit("GROSS_FUTURES", 100_000))
    desk.save(limit("GROSS_FUTURES", 500_000), limit("NET_OPTIONS", 7), expires_at=AT)
    return desk


def test_a_raise_goes_back_at_its_time_and_a_cut_saved_with_it_stays(raised, clock, news):
    raised.order(3)
    clock("2026-11-16 14:59:59")
    expire_due()
    assert raised.in_force("GROSS_FUTURES") == 500_000
    assert [each["back_to"] for each in raised.settings()["expiring"]] == [100_000]
    clock("2026-11-16 15:00")
    expire_due()
    expire_due()
    assert (raised.in_force("GROSS_FUTURES"), raised.in_force("NET_OPTIONS")) == (100_000, 7)
    assert raised.live()["blocks"] == ["EXPOSURE"]
    assert audit()[-1][3:] == ("GROSS_FUTURES (raise expired)", "500000", "100000")
    assert [each.kind for each in news] == ["expired"] and ChangeSet.objects.filter(source="expiry").count() == 1


@pytest.mark.parametrize(
    ("value", "terms", "after_three", "after_four"),
    [
        (400_000, {}, 100_000, 100_000),
        (50_000, {}, 50_000, 50_000),
        (600_000, {}, 600_000, 600_000),
        (600_000, {"expires_at": "2026-11-16T16:00+08:00"}, 600_000, 100_000),
    ],
    ids=["trimmed", "cut below the old value", "raised for good", "raised for longer"],
)
def test_a_later_change_of_the_same_limit(raised, clock, value, terms, after_three, after_four):
    raised.save(limit("GROSS_FUTURES", value), **terms)
    for now, expected in (("15:00", after_three), ("16:00", after_four)):
        clock(f"2026-11-16 {now}")
        expire_due()
        assert raised.in_force("GROSS_FUTURES") == expected
    assert raised.settings()["expiring"] == []


def test_a_raise_until_the_roll_goes_with_it_unless_its_value_is_staged(desk):
    desk.save(limit("ORDER_RATE", 10), limit("NET_FUTURES", 10))
    desk.save(limit("ORDER_RATE", 20), limit("NET_FUTURES", 20), expires_at_roll=True)
    desk.save(tomorrow("NET_FUTURES", 20))
    desk.save(limit("ORDER_RATE", 30), role="unit", expires_at_roll=True)
    expire_due()
    assert (desk.in_force("ORDER_RATE"), desk.settings()["next_day"]["limits"]["ORDER_RATE"]) == (20, 10)
    desk.roll()
    assert (desk.in_force("ORDER_RATE"), desk.in_force("NET_FUTURES")) == (10, 20)
    assert desk.settings()["expiring"] == desk.pending() == []


def test_an_expiry_must_make_sense(raised, clock):
    assert "Only an intraday raise" in raised.save(limit("ORDER_RATE", 5), expires_at=AT, status=400)["text"]
    assert "31 days" in raised.save(limit("NET_OPTIONS", 9), expires_at="9999-12-31T00:00Z", status=400)["text"]
    asked = raised.save(limit("NET_OPTIONS", 8), role="unit", expires_at=AT)
    clock("2026-11-16 15:01")
    assert "has passed" in raised.save(limit("NET_OPTIONS", 9), expires_at=AT, status=400)["text"]
    raised.approve(asked, status=409)
    expire_due()
    assert raised.get("requests/")["total"] == 0


@pytest.mark.parametrize(("staged", "after_the_roll"), [(False, 20), (True, 10)])
def test_a_raise_that_outlasts_the_roll_is_shown_so_and_a_next_day_cut_ends_it(desk, staged, after_the_roll):
    desk.save(limit("ORDER_RATE", 10))
    desk.save(limit("ORDER_RATE", 20), expires_at="2026-11-20T15:00+08:00")
    if staged:
        desk.save(tomorrow("ORDER_RATE", 10))
    shown = desk.settings()["next_day"]["limits"]["ORDER_RATE"]
    desk.roll()
    assert shown == desk.in_force("ORDER_RATE") == after_the_roll
    assert bool(desk.settings()["expiring"]) != staged


def test_the_search_of_changes_finds_the_states_that_the_page_shows(raised, clock):
    def found(search):
        return sorted(change["new"] for change in raised.get(f"changes/?search={search}")["changes"])

    clock("2026-11-16 15:00")
    expire_due()
    raised.save(tomorrow("NET_FUTURES", 30), tomorrow("ORDER_RATE", 20))
    raised.save(limit("ORDER_RATE", 10))
    assert found("raise+expired") == found("replaced") == [100_000]
    assert (found("Expired"), found("in+force")) == ([100_000, 500_000], [7, 10, 100_000])
    assert (found("at+the+roll"), found("to+confirm"), found("withdrawn")) == ([30], [20], [])
