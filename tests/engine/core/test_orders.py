"""The book, amendments, cancellations, ids and quotes."""

import pytest

from tests.engine.desk import sides, why
from tests.engine.wire import holds


def test_price_then_time_at_the_resting_price(desk):
    for price, qty in ((102, 1), (101, 2), (101, 3), (104, 4)):
        desk.rest("sell", qty, price, user="z1")
    assert desk.book() == [[], [(101, 5), (102, 1), (104, 4)]]
    reply = desk.order("buy", 9, 103)
    assert (reply["filled"], reply["open"]) == (6, 3)
    assert [(trade["price"], trade["qty"]) for trade in reply["trades"]] == [("101", 2), ("101", 3), ("102", 1)]
    assert desk.book() == [[(103, 3)], [(104, 4)]]


@pytest.mark.parametrize("tif, qty, filled", [("fak", 4, 3), ("fok", 4, 0), ("fok", 3, 3), ("fak", 2, 2)])
def test_fak_and_fok_never_rest(desk, tif, qty, filled):
    for price in (100, 99, 99, 98):
        desk.rest("buy", 1, price, user="z1")
    assert holds(desk.order("sell", qty, 99, tif=tif, id="x"), {"filled": filled, "open": 0})
    assert desk.cancellations() == [("x", "unfilled")] * (filled < qty)
    assert (desk.status("x"), why(desk.order("sell", 1, id="x"))) == ((filled, 0), "duplicate_id")


@pytest.mark.parametrize(
    "changes, keeps",
    [
        ([{"qty": 1}], True),
        ([{"qty": 2, "price": "100.0"}], True),
        ([{"tif": "gtd", "until": "2026-12-01"}, {"customer": "c", "info": "i"}], True),
        ([{"qty": 3}], False),
        ([{"qty": 1}, {"qty": 2}], False),
        ([{"price": 99}, {"price": 100}], False),
    ],
)
def test_an_amendment_keeps_its_place_unless_it_changes_the_price_or_raises_the_quantity(desk, changes, keeps):
    first, _ = desk.rest("buy", 2), desk.rest("buy", 2)
    assert all(desk.amend(first, **change)["ok"] for change in changes)
    desk.restart()
    desk.rest("sell", 1, user="z1")
    assert desk.status(first)[0] == keeps


def test_an_amendments_quantity_is_the_new_total_and_it_can_trade(desk):
    desk.rest("sell", 2, user="z1")
    desk.rest("sell", 1, 105, user="z1")
    id = desk.rest("buy", 5)
    assert why(desk.amend(id, qty=2)) == "invalid"
    assert holds(desk.amend(id, qty=3), {"filled": 2, "open": 1, "trades": []})
    assert holds(desk.amend(id, qty=4, price=106), {"filled": 3, "open": 1, "trades": [{"price": 105, "qty": 1}]})


def test_validity_and_texts_can_be_amended(desk):
    def row():
        return desk.ok("orders", user="a1")["orders"][0]

    id = desk.rest("buy", 1, customer="one", info="two")
    desk.amend(id, tif="gtd", until="2026-11-17", info="三")
    desk.amend(id, until="2026-11-18")
    desk.amend(id, tif="gtd")
    assert holds(row(), {"tif": "gtd", "until": "2026-11-18", "customer": "one", "info": "三"})
    desk.roll()
    desk.amend(id, tif="day", customer="four")
    assert holds(row(), {"tif": "day", "until": None, "customer": "four"})
    desk.roll()
    assert desk.cancellations() == [(id, "lapsed")]


@pytest.mark.parametrize(
    "change", [{"tif": "fak"}, {"tif": "gtd"}, {"until": "2026-12-01"}, {"tif": "gtd", "until": "2026-11-15"}]
)
def test_a_validity_that_cannot_be(desk, change):
    assert why(desk.amend(desk.rest("buy", 1), **change)) == "invalid"


def test_an_id_is_its_users_own_and_a_refusal_does_not_use_it_up(desk):
    assert why(desk.order("buy", 1, series="UNRATED", id="x")) == "no_margin_rate"
    assert why(desk.send("status", user="a1", id="x")) == "unknown_order"
    desk.cancel(desk.rest("buy", 1, id="x"))
    assert [why(desk.order("buy", 1, id="x", user=who)) for who in ("a1", "a2")] == ["duplicate_id", "ok"]
    assert why(desk.cancel("x")) == why(desk.amend("x", qty=2)) == why(desk.cancel("y")) == "unknown_order"


def test_a_colleague_may_cancel_with_owner_and_nobody_else(desk):
    id = desk.rest("buy", 1)
    refused = [desk.cancel(id, "b1"), desk.cancel(id, "z1", owner="a1"), desk.cancel(id, "b1", owner="NONE")]
    assert set(map(why, refused)) == {"unknown_order"}
    assert why(desk.cancel(id, "NONE", owner="a1")) == why(desk.amend(id, "NONE")) == "unknown_user"
    desk.cancel(id, "b1", owner="a1")
    assert desk.cancellations() == [(id, "colleague")]
    desk.cancel(desk.rest("buy", 1), owner="a1")
    assert desk.cancellations() == [(desk.last_id, "user")]


def test_a_quote_replaces_only_its_users_quote_in_that_series(desk):
    desk.quote((99, 1), (101, 1), id="first")
    desk.quote((90, 2), user="a2")
    desk.quote((90, 3), series="MINI")
    desk.rest("buy", 4, 80)
    desk.restart()
    assert desk.quote((101, 5), id="second") == {"ok": True}
    assert desk.cancellations() == [("first.bid", "requoted"), ("first.ask", "requoted")]
    assert (desk.book(), desk.book("MINI")) == ([[(101, 5), (90, 2), (80, 4)], []], [[(90, 3)], []])
    assert holds(desk.amend("second.bid", qty=6), {"open": 6})
    assert why(desk.amend("second.bid", tif="gtc")) == "invalid"
    desk.quote(id="second")
    assert desk.status("second.bid") == (0, 0)


@pytest.mark.parametrize(
    "bid, ask, id, reason",
    [
        ((100, 1), (100, 1), "new", "invalid"),
        ((101, 1), (100, 1), "new", "invalid"),
        ((99, 1), ("100.5", 1), "new", "invalid"),
        ((99, 1), None, "old", "duplicate_id"),
        (None, (101, 1), "order", "duplicate_id"),
    ],
)
def test_a_refused_quote_leaves_the_earlier_one_standing(desk, bid, ask, id, reason):
    desk.quote(None, (110, 2), id="old")
    desk.rest("buy", 1, series="MINI", id="order.bid")
    assert why(desk.quote(bid, ask, id=id)) == reason
    assert desk.book() == [[], [(110, 2)]]


def test_a_mass_quote_answers_each_quote_and_tests_limits_after_each(desk):
    desk.limit("GROSS_FUTURES", 99)
    quotes = [("NONE", 1), ("FUT", "0.5"), ("FUT", 1), ("CALL", 1)]
    quotes = [{"id": str(n), "series": series, **sides((price, 1))} for n, (series, price) in enumerate(quotes)]
    results = desk.ok("mass_quote", user="a1", quotes=quotes)["results"]
    assert list(map(why, results)) == ["unknown_series", "invalid", "ok", "exposure"]


def test_small_cases_of_amending(desk):
    desk.quote((1, 1), id="q")
    assert desk.amend("q.bid", tif="day", qty=2048)["open"] == 2048
    assert why(desk.amend("none", qty=1)) == "unknown_order"
    assert desk.amend(desk.rest("buy", 1, tif="gtd", until="2026-12-01"), tif="gtd")["ok"]
