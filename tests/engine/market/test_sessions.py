import pytest

from tests.engine.market.floor import CALLS, FAR, NEAR, SPREAD

ALLOWED = {
    "pre_market": {"inactive", "amend", "cancel"},
    "pre_open": {"limit", "auction", "inactive", "amend", "cancel", "quote"},
    "pre_allocation": {"auction"},
    "allocation": set(),
    "open": {"limit", "fak", "inactive", "amend", "cancel", "quote", "block"},
    "closed": set(),
    "after_hours": {"limit", "fak", "inactive", "amend", "cancel"},
}


@pytest.mark.parametrize("phase", ALLOWED)
def test_what_each_phase_allows(floor, phase):
    resting = floor.order("A", "buy", 5, 25000, t1=True)
    floor.phase(phase)
    leg = {"series": NEAR, "side": "buy", "price": 26000, "qty": 100}
    replies = {
        "limit": floor.order("A", "buy", 1, 25000, t1=True),
        "fak": floor.order("A", "buy", 1, 25000, tif="fak"),
        "auction": floor.order("A", "buy", 1, None),
        "inactive": floor.order("A", "buy", 1, 25000, inactive=True, t1=True),
        "quote": floor.send("quote", user="B", id="q", series=NEAR, bid={"price": 25000, "qty": 1}),
        "block": floor.send("block", user="B", id="b", legs=[leg]),
        "amend": floor.send("amend", user="A", id=resting["id"], qty=4),
        "cancel": floor.send("cancel", user="A", id=resting["id"]),
    }
    assert {name for name, reply in replies.items() if reply["ok"]} == ALLOWED[phase]
    assert {reply["reason"] for reply in replies.values() if not reply["ok"]} == {"session"}


def test_a_refusal_names_the_phases_that_would_allow_it(floor):
    assert "pre_open or pre_allocation" in floor.order("A", "buy", 1, None)["text"]
    floor.phase("closed")
    assert "pre_open, open or after_hours" in floor.order("A", "buy", 1, 26000)["text"]


def test_a_risk_refusal_comes_before_the_phase(floor):
    floor.ok("stop", ptlg="GA")
    floor.phase("closed")
    assert floor.order("A", "buy", 1, 26000)["reason"] == "stopped"


def test_a_phase_can_be_for_one_underlying_and_a_new_series_takes_it(floor):
    floor.list("HHIZ6", "future", underlying="HHI")
    floor.phase("closed", underlying="HSI")
    floor.list("HSIM7", "future")
    floor.restart()
    assert floor.order("A", "buy", 1, 9000, "HHIZ6")["ok"]
    assert floor.order("A", "buy", 1, 26000, "HSIM7")["reason"] == "session"
    assert floor.send("session", phase="open", underlying="HIS")["reason"] == "invalid"


def test_an_inactive_order_counts_toward_nothing_and_is_checked_when_activated(floor):
    first = floor.order("A", "buy", 5, 26000, inactive=True)
    second = floor.order("B", "buy", 1, 26000)
    floor.restart()
    assert (floor.book(), floor.counter("A", "OPEN_BUY")) == ([[(26000, 1)], []], 0)
    floor.ok("limit", ptlg="GA", name="MAX_SIZE", tradable="HSIF", value=4)
    assert floor.send("activate", user="A", id=first["id"])["reason"] == "max_size"
    floor.ok("amend", user="A", id=first["id"], qty=4)
    floor.ok("activate", user="A", id=first["id"])
    assert floor.counter("A", "OPEN_BUY") == 4
    floor.order("C", "sell", 1, 26000)
    assert (floor.status("B", second), floor.status("A", first)) == (("done", 1, 0), ("active", 0, 4))
    floor.ok("inactivate", user="A", id=first["id"])
    assert (floor.book(), floor.counter("A", "OPEN_BUY")) == ([[], []], 0)


def test_activating_can_breach_a_limit(floor):
    floor.ok("limit", ptlg="GA", name="GROSS_FUTURES", value=100_000)
    order = floor.order("A", "buy", 2, 26000, inactive=True)
    assert floor.ok("counters", ptlg="GA")["blocks"] == []
    floor.ok("activate", user="A", id=order["id"])
    assert floor.ok("counters", ptlg="GA")["blocks"] == ["EXPOSURE"]


@pytest.mark.parametrize(
    ("change", "state"),
    [
        ({"qty": 4}, "active"),
        ({"info": "x", "tif": "gtc"}, "active"),
        ({"qty": 6}, "inactive"),
        ({"price": 1}, "inactive"),
    ],
)
def test_in_the_pre_market_only_a_harmless_amendment_stays_active(floor, change, state):
    order = floor.order("A", "buy", 5, 26000)
    floor.phase("pre_market")
    floor.ok("amend", user="A", id=order["id"], **change)
    assert floor.status("A", order)[0] == state
    assert floor.counter("A", "OPEN_BUY") == (change.get("qty", 5) if state == "active" else 0)


def test_the_auction_displays_and_converts_at_its_price(floor):
    floor.phase("pre_open")
    unfilled = floor.order("A", "buy", 10, None)
    floor.order("A", "buy", 2, 26020)
    floor.order("B", "sell", 4, 25990)
    floor.restart()
    assert floor.counter("A", "OPEN_BUY") == 12
    assert floor.book() == [[(25990, 2)], [(25990, 4)]]
    assert floor.phase("allocation")["auctions"] == [{"series": NEAR, "price": "25990", "qty": 4}]
    floor.restart()
    assert floor.book() == [[(25990, 8)], []]
    floor.phase("open")
    assert floor.book() == [[(26020, 2), (25990, 6)], []]
    assert floor.status("A", unfilled) == ("active", 4, 6)


def test_a_converted_auction_order_keeps_its_place_in_time(floor):
    floor.phase("pre_open")
    early = floor.order("A", "buy", 1, 26000)
    converted = floor.order("B", "buy", 1, None)
    late = floor.order("C", "buy", 1, 26000)
    no_price = floor.order("C", "sell", 1, None, FAR)
    assert floor.phase("allocation")["auctions"] == []
    floor.restart()
    floor.phase("open")
    floor.order("C", "sell", 2, 26000)
    assert [floor.status(*each)[0] for each in (("A", early), ("B", converted), ("C", late))] == [
        "done",
        "done",
        "active",
    ]
    assert floor.status("C", no_price)[0] == "inactive"
    assert floor.counter("C", "OPEN_SELL") == 0
    assert "price" in floor.send("activate", user="C", id=no_price["id"])["text"]
    floor.ok("amend", user="C", id=no_price["id"], price=26100)
    floor.ok("activate", user="C", id=no_price["id"])
    assert floor.book(FAR) == [[], [(26100, 1)]]


def test_opening_without_an_allocation_still_holds_the_auction(floor):
    floor.phase("pre_open")
    floor.order("A", "buy", 1, 26010)
    floor.order("B", "sell", 1, 26000)
    floor.phase("closed")
    assert floor.phase("open")["auctions"] == [{"series": NEAR, "price": "26000", "qty": 1}]


def test_a_kill_that_had_to_wait_cancels_before_anything_trades(floor):
    order = floor.order("A", "buy", 1, 26000, tif="gtc")
    floor.phase("closed")
    assert floor.ok("kill", ptlg="GA")["remaining"] == 1
    floor.ok("roll", date="2026-11-17")
    floor.restart()
    floor.phase("pre_open")
    assert floor.status("A", order)[0] == "done"


def test_a_killed_inactive_order_does_not_come_back_at_the_roll(floor):
    kept, killed = (floor.order(user, "buy", 1, 26000, tif="gtc") for user in "AB")
    parked = floor.order("A", "buy", 1, 25000, tif="gtc", inactive=True)
    floor.phase("after_hours")
    floor.phase("closed")
    assert floor.ok("kill", ptlg="GB")["cancelled"] == 1
    floor.ok("limit", ptlg="GA", name="GROSS_FUTURES", value=1)
    floor.restart()
    floor.ok("roll", date="2026-11-17")
    assert (floor.status("A", kept)[0], floor.status("A", parked)[0]) == ("active", "inactive")
    assert floor.send("status", user="B", id=killed["id"])["reason"] == "unknown_order"
    assert floor.ok("counters", ptlg="GA")["blocks"] == ["EXPOSURE"]


def test_an_order_that_returns_into_a_crossed_book_trades_at_the_opening(floor):
    floor.order("A", "buy", 1, 26000, tif="gtc")
    floor.phase("after_hours")
    floor.order("B", "sell", 1, 25900, tif="gtc", t1=True)
    floor.phase("closed")
    floor.ok("roll", date="2026-11-17")
    assert floor.phase("open")["auctions"][0]["qty"] == 1
    assert floor.book() == [[], []]


def test_the_price_limit_follows_the_spot_months_last_day_trade(floor):
    floor.trade("A", "B", 1, 26200)
    floor.phase("after_hours")
    floor.trade("A", "B", 1, 27000)
    floor.restart()
    resting = floor.order("A", "buy", 1, 27510, FAR, t1=True)
    refused = floor.send("amend", user="A", id=resting["id"], price=27511)
    assert (resting["ok"], refused["reason"]) == (True, "price_limit")
    assert "27510" in refused["text"]
    assert floor.order("B", "sell", 1, 24889, tif="fak")["reason"] == "price_limit"
    assert floor.order("B", "buy", 1, 10, SPREAD, tif="fak")["ok"]
    assert floor.order("A", "buy", 1, 500, CALLS[0], t1=True)["reason"] == "session"


def test_check_answers_with_the_markets_rules(floor):
    floor.phase("after_hours")
    order = {"user": "A", "series": NEAR, "side": "buy", "qty": 1}
    assert floor.send("check", **order, price=26000)["reason"] == "session"
    assert floor.send("check", **order, price=27301, t1=True)["reason"] == "price_limit"
    assert floor.send("check", **order, price=27300, t1=True)["ok"]


@pytest.mark.parametrize(
    ("last", "orders", "price"),
    [
        (None, [("buy", 5, 26010), ("buy", 3, 26000), ("sell", 5, 26000)], "26010"),  # the least left over
        (None, [("buy", 5, 26010), ("sell", 5, 25995)], "25995"),  # the nearest to the settlement price
        (26009, [("buy", 5, 26010), ("sell", 5, 25995)], "26010"),  # or to the last trade
        (None, [("buy", 5, 26010), ("sell", 5, 25990)], "26010"),  # the highest
    ],
)
def test_ties_in_the_auction(floor, last, orders, price):
    if last:
        floor.trade("A", "B", 1, last)
    floor.phase("pre_open")
    for order in orders:
        floor.order("A", *order)
    assert floor.phase("allocation")["auctions"] == [{"series": NEAR, "price": price, "qty": 5}]


def test_good_till_orders_return_at_the_roll_even_into_a_breach(floor):
    order = floor.order("A", "buy", 5, 25000, tif="gtc")
    floor.phase("after_hours")
    floor.ok("limit", ptlg="GA", name="OPEN_BUY", tradable="HSIF", value=4)
    assert floor.ok("counters", ptlg="GA")["blocks"] == []
    floor.phase("closed")
    floor.ok("roll", date="2026-11-17")
    assert floor.status("A", order) == ("active", 0, 5)
    assert floor.ok("counters", ptlg="GA")["blocks"] == ["POSITION:HSIF"]


@pytest.mark.parametrize(("switch", "reason"), [("HARD_LIMITS", "would_breach"), ("REDUCE_ONLY", "reduce_only")])
def test_an_order_that_the_roll_will_wake_cannot_grow_past_the_rules_that_skip_inactive_orders(floor, switch, reason):
    order, parked = [floor.order("A", "buy", 5, 25000, tif="gtc") for _ in range(2)]
    floor.ok("limit", ptlg="GA", name="OPEN_BUY", tradable="HSIF", value=10)
    floor.ok("limit", ptlg="GA", name=switch, value=1)
    floor.phase("after_hours")
    assert floor.send("amend", user="A", id=order["id"], qty=5000).get("reason") == reason
    assert [event["reason"] for event in floor.emitted("refused")] == [reason]
    floor.ok("amend", user="A", id=order["id"], qty=4, price=25001)
    floor.ok("inactivate", user="A", id=parked["id"])
    floor.ok("amend", user="A", id=parked["id"], qty=5000)
    floor.ok("roll", date="2026-11-17")
    assert floor.counter("A", "OPEN_BUY") == 4


@pytest.mark.parametrize("how", ["no_switch", "functions_off", "earlier_release"])
def test_such_an_order_still_grows_where_no_such_rule_judges_it(floor, how):
    order = floor.order("A", "buy", 5, 25000, tif="gtc")
    floor.ok("limit", ptlg="GA", name="HARD_LIMITS", value=int(how != "no_switch"))
    floor.ok("risk_functions", enabled=how != "functions_off")
    floor.phase("after_hours")
    floor.machine.state.acknowledged = how == "earlier_release"
    floor.ok("amend", user="A", id=order["id"], qty=50)


def test_the_price_limit_refuses_and_reports_every_kind_of_message_but_a_check_reports_nothing(floor):
    floor.list("GDUZ6", "future", underlying="GDU", settlement=100, after_hours="always", **{"class": "GDUFUT"})
    floor.phase("after_hours")
    resting = floor.order("A", "buy", 1, 105, "GDUZ6")
    parked = floor.order("A", "buy", 1, 106, "GDUZ6", inactive=True)
    replies = [
        floor.send("check", user="A", series="GDUZ6", side="buy", qty=1, price=106),
        floor.order("A", "sell", 1, 94, "GDUZ6", id="order"),
        floor.send("amend", user="A", id=resting["id"], price=106),
        floor.send("activate", user="A", id=parked["id"]),
        floor.send("quote", user="A", id="quote", series="GDUZ6", bid={"price": 106, "qty": 1}),
    ]
    assert {reply["reason"] for reply in replies} == {"price_limit"}
    assert [event["id"] for event in floor.emitted("refused")] == ["order", resting["id"], parked["id"], "quote"]


@pytest.mark.parametrize("looked_at", [NEAR, FAR])
def test_a_query_does_not_choose_the_spot_month_of_a_class_in_two_underlyings(floor, looked_at):
    floor.list(FAR, "future", settlement=9000, expiry="2027-03-30", after_hours="optional", underlying="HHI")
    floor.phase("after_hours")
    floor.ok("depth", series=looked_at)
    assert floor.order("A", "buy", 1, 26000, t1=True)["ok"]
    assert floor.order("A", "buy", 1, 26000, FAR, t1=True).get("reason") == "price_limit"
