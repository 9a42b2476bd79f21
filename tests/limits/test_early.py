"""Next-day changes that only tighten, made at once."""

import pytest

from tests.limits.desk import NEW, item, limit, new_group, tomorrow
from tests.support.world import BASE


def states(reply):
    return {change["name"] or change["tradable"]: change["state"] for change in reply["changes"]}


def test_todays_trades_and_open_orders_count_toward_a_newly_limited_product(tree):
    desk = tree
    desk.order(3, "ABC1001", series="MHIZ6", side="sell")
    assert desk.order(7, series="MHIZ6")["ok"]
    cut = tomorrow("TOTAL_BUY", 6, "MHIF")
    later = desk.review(cut)
    assert (later["could_be_early"], later["breaches"]) == (1, [])
    review = desk.review(cut, early=True)
    assert review["breaches"] == [{"ptlg": BASE, "counter": "TOTAL_BUY", "tradable": "MHIF", "value": 7, "limit": 6}]
    desk.post("four-eyes/", {"enabled": True})
    assert states(desk.save(cut, early=True, digest=review["digest"])) == {"MHIF": "in_force", "TOTAL_BUY": "in_force"}
    assert desk.order(1, series="MHIZ6")["reason"] == "position"
    desk.roll()
    assert desk.in_force("TOTAL_BUY", "MHIF") == 6


def test_a_higher_coefficient_revalues_open_orders_and_a_lower_one_waits(tree):
    desk = tree
    desk.save(tomorrow("FUTURES_COEFFICIENT", 10), limit("GROSS_FUTURES", 500_000))
    desk.roll()
    desk.order(10)
    desk.save(limit("FUTURES_COEFFICIENT", 5, effective="intraday"), early=True, status=400)
    saved = desk.upload(f"{BASE},FUTURES_COEFFICIENT,60\n{BASE},OPTIONS_COEFFICIENT,60", "next_day", query="&early=1")
    assert states(saved) == {"FUTURES_COEFFICIENT": "in_force", "OPTIONS_COEFFICIENT": "staged"}
    assert desk.order(1)["reason"] == "exposure"


def test_what_was_staged_leaves_the_queue(desk):
    desk.save(tomorrow("MAX_SIZE", 5, "MHIF"), tomorrow("ORDER_RATE", 9))
    desk.save(limit("MAX_SIZE", 5, "MHIF", effective="intraday"), early=True)
    assert [change["name"] for change in desk.pending()] == ["ORDER_RATE"]
    desk.save(limit("MAX_SIZE", 8, "MHIF"))
    desk.roll()
    assert desk.in_force("MAX_SIZE", "MHIF") == 8


def test_a_staged_value_outlives_an_equal_one_that_expires(desk):
    desk.save(limit("ORDER_RATE", 10), tomorrow("ORDER_RATE", 50))
    desk.save(limit("ORDER_RATE", 50), expires_at_roll=True, early=True)
    desk.roll()
    assert desk.in_force("ORDER_RATE") == 50


@pytest.mark.parametrize(
    ("before", "terms", "asked"),
    [
        ([limit("LISTED_ONLY", 1)], {}, [tomorrow("MAX_SIZE", 5, "MHIF")]),
        ([tomorrow("LISTED_ONLY", 1)], {}, [item("tradable", "MHIF", 1)]),
        ([limit("LISTED_ONLY", 1, kind="own_limit")], {"role": "unit"}, [tomorrow("MAX_SIZE", 5, "MHIF")]),
        ([limit("ORDER_RATE", 90)], {"expires_at_roll": True}, [tomorrow("ORDER_RATE", 70)]),
        ([tomorrow("ORDER_RATE", 10)], {}, [tomorrow("ORDER_RATE", 20)]),
        ([item("tradable", "HSIF", 0)], {}, [tomorrow("MAX_SIZE", 5, "HSIF")]),
        ([], {}, [tomorrow("ORDER_RATE_PERIOD", 100), item("tradable", "HHIF", 0)]),
        ([], {}, [*new_group(), tomorrow("ORDER_RATE", 1, ptlg=NEW)]),
    ],
)
def test_what_could_loosen_still_waits(desk, before, terms, asked):
    desk.save(limit("ORDER_RATE", 50), limit("ORDER_RATE_PERIOD", 10))
    if before:
        desk.save(*before, **terms)
    assert desk.review(*asked)["could_be_early"] == 0
    assert set(states(desk.save(*asked, early=True)).values()) == {"staged"}


def test_a_trading_unit_still_only_asks(desk):
    saved = desk.save(tomorrow("ORDER_RATE", 5), early=True, role="unit")
    assert [(change["effective"], change["state"]) for change in saved["changes"]] == [("next_day", "waiting")]


@pytest.mark.parametrize("staged", [True, False])
def test_a_cut_is_not_lost_with_a_tradable_that_is_removed_and_added_again(desk, staged):
    desk.save(item("tradable", "HSIF", 0))
    desk.save(item("tradable", "HSIF", 1), *[tomorrow("MAX_SIZE", 5, "HSIF")] * staged)
    desk.save(limit("MAX_SIZE", 5, "HSIF", effective="intraday" if staged else "next_day"), early=True)
    if staged:
        desk.confirm_all()
    desk.roll()
    assert desk.in_force("MAX_SIZE", "HSIF") == 5
