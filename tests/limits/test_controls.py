"""Listed only, an order's value, quote protection and self-match prevention, as settings."""

from tests.limits.desk import item, limit, tomorrow
from tests.support.world import BASE

TIGHT = {
    "LISTED_ONLY": 1,
    "NO_SELF_MATCH": 1,
    "MAX_ORDER_VALUE": 5_000_000,
    "QUOTE_FILLS": 10,
    "QUOTE_DELTA": 5,
    "QUOTE_PERIOD": 2,
    "QUOTE_FREEZE": 30,
}


def test_they_are_imported_and_exported(desk):
    desk.upload("".join(f"{BASE},{name},{value}\n" for name, value in TIGHT.items()))
    assert {name: desk.in_force(name) for name in TIGHT} == TIGHT
    exported = desk.get("exports/limits.csv").decode()
    assert all(f"{BASE},{name},{value}" in exported for name, value in TIGHT.items())
    assert desk.upload(f"{BASE},QUOTE_PERIOD,61\n{BASE},QUOTE_FILLS,0\n", status=400)["faults"][1]["line"] == 2


def test_loosening_one_waits_for_a_second_manager(desk):
    desk.save(*(limit(name, value) for name, value in TIGHT.items()))
    desk.post("four-eyes/", {"enabled": True})
    looser = {name: value + 1 for name, value in TIGHT.items()} | {
        "LISTED_ONLY": 0,
        "NO_SELF_MATCH": 0,
        "QUOTE_FREEZE": 1,
    }
    desk.save(*(limit(name, value) for name, value in looser.items()))
    assert {name: desk.in_force(name) for name in TIGHT} == TIGHT
    desk.save(limit("QUOTE_FREEZE", 60))
    assert desk.in_force("QUOTE_FREEZE") == 60


def test_allowing_market_orders_is_a_loosening(desk):
    desk.post("four-eyes/", {"enabled": True})
    asked = desk.save(limit("ALLOW_MARKET_ORDERS", 1))
    assert desk.in_force("ALLOW_MARKET_ORDERS") == 0
    desk.approve(asked)
    assert desk.in_force("ALLOW_MARKET_ORDERS") == 1


def test_under_listed_only_a_new_tradable_is_a_loosening(desk):
    desk.save(limit("LISTED_ONLY", 1))
    desk.post("four-eyes/", {"enabled": True})
    assert desk.order(1, series="MHIZ6")["reason"] == "not_listed"
    asked = desk.save(item("tradable", "MHIF", 1), tomorrow("MAX_SIZE", 5, "MHIF"))
    desk.roll()
    assert desk.order(1, series="MHIZ6")["reason"] == "not_listed"
    desk.approve(asked)
    desk.roll()
    assert desk.order(5, series="MHIZ6")["ok"] and desk.order(6, series="MHIZ6")["reason"] == "max_size"


def test_a_tradable_that_was_staged_before_listed_only_is_held_with_its_limits(desk):
    desk.post("four-eyes/", {"enabled": True})
    desk.save(item("tradable", "MHIF", 1), tomorrow("MAX_SIZE", 5, "MHIF"), tomorrow("ORDER_RATE", 50))
    desk.save(limit("LISTED_ONLY", 1), role="approver")
    desk.roll()
    assert desk.order(1, series="MHIZ6")["reason"] == "not_listed"
    assert desk.in_force("ORDER_RATE") == 50
    assert desk.pending()[0]["hold"] == "Listed only was switched on by approver after this was staged."
    desk.confirm_all(status=403)
    desk.confirm_all("approver")
    desk.roll()
    assert desk.order(5, series="MHIZ6")["ok"] and desk.order(6, series="MHIZ6")["reason"] == "max_size"


def test_a_staged_tradable_is_let_go_once_listed_only_is_off_again(desk):
    desk.save(item("tradable", "MHIF", 1))
    desk.save(limit("LISTED_ONLY", 1))
    desk.save(limit("LISTED_ONLY", 0))
    desk.roll()
    assert "MHIF" in desk.settings()["tradables"]


def test_listed_only_does_not_hold_a_tradable_of_the_same_save(desk):
    desk.save(item("tradable", "MHIF", 1), limit("LISTED_ONLY", 1))
    desk.roll()
    assert desk.order(1, series="MHIZ6")["ok"]


def test_a_file_cannot_list_a_tradable_behind_the_second_manager(desk):
    desk.save(limit("LISTED_ONLY", 1))
    desk.post("four-eyes/", {"enabled": True})
    desk.upload(f"{BASE},MAX_SIZE,5,N,MHIF\n", "next_day")
    desk.roll()
    assert desk.order(1, series="MHIZ6")["reason"] == "not_listed"
