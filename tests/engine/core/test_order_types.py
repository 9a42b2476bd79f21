"""Market, stop and iceberg orders."""

import pytest

from tests.engine.desk import why

TYPES = [{"price": None, "market": True}, {"price": None, "market": True, "stop": 110}, {"stop": 100}, {"display": 2}]


@pytest.mark.parametrize("terms", TYPES)
def test_each_counts_in_full_at_a_venue_and_is_refused_by_the_built_in_market(desk, outside, terms):
    assert "for an outside venue" in desk.order("buy", 10, **terms)["text"]
    id = outside.rest("buy", 10, **terms)
    assert outside.counter("OPEN_BUY", "HSIF") == 10
    outside.ok("amended", user="a1", id=id, qty=10, price=100)
    [row] = outside.send("orders", ptlg="BASE")["orders"]
    shown = {name: row[name] for name in terms}
    assert shown == terms | ({"stop": str(terms["stop"])} if "stop" in terms else {})
    assert outside.send("kill", ptlg="BASE")["remaining"] == 1


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"market": True}, "A market order has no `price`"),
        ({"price": None, "stop": 99}, "`price` is missing"),
        ({"stop": "99.5"}, "`stop` must be a positive multiple of 1"),
        ({"stop": 0}, "`stop` must be a positive"),
        ({"stop": 99, "tif": "fak"}, "can't be fak or fok"),
        ({"price": None, "market": True, "series": "SPREAD"}, "A combination takes no"),
    ],
)
def test_fields_that_do_not_fit(outside, terms, words):
    assert words in outside.order("buy", 1, **terms)["text"]


def test_an_amendment_keeps_the_kind_of_order(outside):
    limit, stop = outside.rest("buy", 1), outside.rest("buy", 1, None, market=True, stop=110)
    assert [why(outside.amend(limit, stop=99)), why(outside.amend(stop, price=99))] == ["invalid"] * 2
    assert [why(outside.amend(stop, stop=value)) for value in ("110.5", 111)] == ["invalid", "ok"]


def test_an_order_with_no_price_is_valued_at_the_mark(outside):
    outside.limit("MAX_ORDER_VALUE", 1000)
    assert why(outside.order("buy", 1, None, market=True)) == "order_value"
    outside.ok("fill", user="a1", id=outside.rest("buy", 1), qty=1, price=0, trade_id="unpriced")
    assert why(outside.order("buy", 1, None, market=True)) == "order_value"
    outside.ok("price", prices={"FUT": 200})
    assert [why(outside.order("buy", qty, None, market=True)) for qty in (5, 6)] == ["ok", "order_value"]
    stops = [("buy", 250), ("buy", 251), ("sell", 100)]
    judged = [why(outside.order(side, 4 + 2 * (side == "sell"), None, market=True, stop=at)) for side, at in stops]
    assert judged == ["ok", "order_value", "order_value"]


@pytest.mark.parametrize("corrected", [False, True])
def test_a_restart_takes_no_mark_from_a_fill_that_came_without_a_price(outside, corrected):
    outside.ok("account", account="ONE", clearer="CA", participant="A")
    id = outside.rest("buy", 4, None, market=True, account="ONE")
    outside.fill(id, 4, "unpriced", price=0)
    if corrected:
        outside.ok("correct", user="a1", id=id, trade_id="unpriced", qty=4, price=99)
    outside.restart()
    outside.ok("price", prices={"FUT": 100})
    assert outside.ok("counters", account="ONE")["counters"]["PNL"] == ("4" if corrected else "0")


@pytest.mark.parametrize("terms", TYPES[:3])
def test_a_collar_refuses_market_and_stop_orders_until_the_clearer_allows_them(outside, terms):
    outside.limit("PRICE_COLLAR", 100, "HSIF")
    refusal = outside.order("buy", 1, **terms)
    assert refusal["reason"] == "price_collar" and "ALLOW_MARKET_ORDERS" in refusal["text"]
    assert why(outside.send("limit", ptlg="BASE", name="ALLOW_MARKET_ORDERS", value=1, own=True)) == "invalid"
    outside.limit("ALLOW_MARKET_ORDERS", 1)
    assert why(outside.order("buy", 1, **terms)) == "ok"


def test_the_collar_measures_a_stop_limit_order_from_its_stop(outside):
    outside.ok("price", prices={"FUT": 100})
    outside.limit("PRICE_COLLAR", 100, "HSIF")
    outside.limit("ALLOW_MARKET_ORDERS", 1)
    assert [why(outside.order("buy", 1, price, stop=200)) for price in (203, 202)] == ["price_collar", "ok"]
    assert why(outside.amend(outside.last_id, stop=150)) == "price_collar"
    assert [why(outside.order("buy", 1, 202)), why(outside.order("sell", 1, None, market=True))] == [
        "price_collar",
        "ok",
    ]


def test_market_and_stop_orders_would_match_their_own_group_as_they_enter(outside):
    outside.limit("NO_SELF_MATCH", 1)
    outside.rest("sell", 1, None, market=True, stop=90)
    outside.rest("sell", 1, 105)
    assert why(outside.order("buy", 1, None, market=True)) == "self_match"
    assert [why(outside.order("buy", 1, 100)), why(outside.order("buy", 1, 110, stop=90))] == ["ok", "self_match"]
