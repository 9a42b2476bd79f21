import json

import pytest

from tests.engine.market.floor import CALLS, FAR, FLY, NEAR, PUT, SPREAD
from tradeguard.engine.core.machine import StateMachine


def legs(*pairs):
    return [{"series": series, "ratio": ratio} for series, ratio in pairs]


def test_a_bait_trades_both_legs_and_counts_only_as_its_order(floor):
    floor.order("B", "buy", 3, 26000)
    spread = floor.order("A", "buy", 5, 40, SPREAD)
    floor.restart()
    assert floor.book(FAR) == [[(26040, 3)], []]
    assert floor.counter("A", "OPEN_BUY") == 5
    sold = floor.order("C", "sell", 4, 26030, FAR)
    assert [(trade["price"], trade["qty"]) for trade in sold["trades"]] == [("26040", 3)]
    assert floor.status("A", spread) == ("active", 3, 2)
    assert [floor.position("A", leg) for leg in (NEAR, FAR)] == [(0, 3), (3, 0)]
    assert [floor.counter("A", name) for name in ("TRADED_BOUGHT", "TRADED_SOLD", "OPEN_BUY")] == [3, 3, 2]
    assert [(fill["series"], fill["price"]) for fill in floor.emitted("fill") if fill["user"] == "A"] == [
        (SPREAD, "40")
    ]
    assert floor.book(NEAR) == [[], [(25990, 1)]]


def test_a_real_order_goes_before_a_bait_at_its_price(floor):
    floor.order("B", "buy", 1, 26000)
    spread = floor.order("A", "buy", 1, 40, SPREAD)
    real = floor.order("B", "buy", 1, 26040, FAR)
    assert floor.book(FAR) == [[(26040, 2)], []]
    floor.order("C", "sell", 1, 26040, FAR)
    assert (floor.status("B", real)[0], floor.status("A", spread)[0]) == ("done", "active")


def test_a_combination_order_that_the_legs_can_fill_trades_against_them(floor):
    floor.order("B", "buy", 2, 26000)
    floor.order("C", "sell", 5, 26030, FAR)
    assert floor.order("A", "buy", 3, 40, SPREAD, tif="fok")["filled"] == 0
    reply = floor.order("A", "buy", 3, 40, SPREAD)
    assert [(trade["price"], trade["qty"]) for trade in reply["trades"]] == [("30", 2)]
    assert floor.book(SPREAD) == [[(40, 1)], []]


def test_fill_or_kill_counts_baits(floor):
    floor.order("B", "buy", 2, 26000)
    floor.order("B", "buy", 2, 25999)
    floor.order("A", "buy", 3, 40, SPREAD)
    assert floor.order("C", "sell", 4, 26039, FAR, tif="fok")["filled"] == 0
    assert floor.order("C", "sell", 3, 26039, FAR, tif="fok")["filled"] == 3


def test_a_bait_fill_tests_the_resting_groups_limits(floor):
    floor.ok("limit", ptlg="GB", name="TRADED_BOUGHT", tradable="HSIF", value=1)
    floor.order("B", "buy", 2, 26000)
    floor.order("A", "buy", 2, 40, SPREAD)
    floor.order("C", "sell", 2, 26040, FAR)
    assert floor.ok("counters", ptlg="GB")["blocks"] == ["POSITION:HSIF"]


def test_baits_trade_when_the_market_opens(floor):
    floor.phase("pre_open")
    floor.order("B", "buy", 1, 26000)
    floor.order("C", "sell", 1, 26030, FAR)
    spread = floor.order("A", "buy", 1, 40, SPREAD)
    assert floor.book(FAR) == [[], [(26030, 1)]]
    floor.phase("open")
    assert floor.status("A", spread) == ("done", 1, 0)


def test_a_tmc_trade_is_cleared_as_legs_that_add_up(floor):
    floor.tmc("A", "buy", 2, 24)
    floor.restart()
    floor.tmc("B", "sell", 2, 24)
    trade = floor.ok("ticker", parties=True)["trades"][0]
    assert [(leg["ratio"], leg["price"]) for leg in trade["legs"]] == [(1, "621"), (-2, "499"), (1, "401")]
    assert [floor.position("A", call) for call in CALLS] == [(2, 0), (0, 4), (2, 0)]


def test_each_leg_opens_or_closes_by_itself_whatever_their_order(floor):
    floor.trade("A", "B", 1, 620, CALLS[0])
    floor.trade("A", "B", 1, 400, CALLS[2])
    floor.tmc("B", "buy", 1, 20)
    floor.tmc("A", "sell", 1, 20, FLY[::-1], position=["close", "open", "open"])
    assert [floor.position("A", call) for call in CALLS] == [(1, 1), (2, 0), (0, 0)]


def test_the_legs_of_a_standard_combination_go_into_it(floor):
    reply = floor.tmc("A", "buy", 1, -40, legs((NEAR, 1), (FAR, -1)))
    assert [reply[key] for key in ("series", "side", "price", "reversed")] == [SPREAD, "sell", "40", True]


@pytest.mark.parametrize(
    ("given", "terms", "reason", "words"),
    [
        (legs((CALLS[0], 1)), {}, "invalid", "two to four"),
        (legs((CALLS[0], 1), (CALLS[0], -1)), {}, "invalid", "twice"),
        (legs((CALLS[0], 1), (PUT, 0)), {}, "invalid", "ratio"),
        (legs((CALLS[0], 1), (SPREAD, 1)), {}, "invalid", "outright"),
        (legs((CALLS[0], 1), ("NOPE", 1)), {}, "unknown_series", "NOPE"),
        (legs((CALLS[0], 1), ("MINI", -1)), {}, "invalid", "contract size"),
        (legs((CALLS[0], 1), ("ADJUSTED", -1)), {}, "invalid", "capital-adjusted"),
        (legs((CALLS[0], 1), ("TECH", -1)), {}, "invalid", "one underlying"),
        (legs(("TECH", 1), ("TECH2", -1)), {}, "invalid", "HSI, MHI, HHI"),
        (legs((CALLS[0], -1), (CALLS[1], 1)), {}, "not_prescribed", "Call Spread"),
        (legs((CALLS[0], 2), (CALLS[1], -2)), {"price": 101}, "invalid", "100 and 102"),
        (legs((CALLS[0], 2), (CALLS[1], -2)), {"qty": 10**9}, "invalid", "qty"),
        (FLY, {"tif": "gtc"}, "invalid", "tif"),
        (FLY, {"position": ["close"]}, "invalid", "position"),
    ],
)
def test_a_refused_tmc_says_why_and_lists_nothing(floor, given, terms, reason, words):
    floor.list("MINI", "call", strike=27000, multiplier=10)
    floor.list("ADJUSTED", "call", strike=27000, adjusted=True)
    floor.list("TECH", "call", strike=5000, underlying="HTI")
    floor.list("TECH2", "call", strike=6000, underlying="HTI")
    reply = floor.tmc("A", "buy", **{"qty": 1, "price": 10, **terms}, legs=given)
    assert (reply["reason"], words in reply["text"]) == (reason, True), reply
    assert floor.tmc("A", "buy", 1, 0)["series"] == "TMC_HSI_001"


def test_a_tmc_refused_for_risk_leaves_no_trace(floor):
    floor.ok("limit", ptlg="GA", name="MAX_SIZE", tradable="TMC", value=1)
    assert floor.tmc("A", "buy", 2, 10)["reason"] == "max_size"
    floor.restart()
    assert floor.ok("tmcs")["series"] == []
    assert floor.tmc("A", "buy", 1, 10, legs((CALLS[1], 1), (PUT, 1)))["series"] == "TMC_HSI_001"
    assert [floor.counter("A", "OPEN_BUY", name) for name in ("HSIC", "HSIP")] == [1, 1]


@pytest.fixture
def spreads(floor):
    strikes = range(20_000, 20_041)
    for strike in strikes:
        floor.list(f"C{strike}", "call", strike=strike)
    return [legs((f"C{low}", 1), (f"C{high}", -1)) for low in strikes for high in strikes if low < high]


def create_all(floor, user, spreads):
    """How many the user gets before it is refused, and the refusal's text."""
    count = 0
    while (reply := floor.tmc(user, "buy", 1, 1, spreads[-1]))["ok"]:
        count += bool(spreads.pop())
    assert reply["reason"] == "tmc_limit"
    return count, reply["text"]


def test_an_underlying_has_800_a_day_and_no_firm_takes_more_than_it_leaves(floor, spreads):
    first, counts = spreads[-1], []
    for number in range(11):
        floor.ok("group", ptlg=f"G{number}", clearer="CA", participant=f"P{number}", base=True)
        floor.ok("user", user=f"U{number}", participant=f"P{number}")
        count, text = create_all(floor, f"U{number}", spreads)
        counts.append(count)
    assert counts == [400, 200, 100, 50, 25, 13, 6, 3, 2, 1, 0] and "has had its 800" in text
    assert floor.tmc("U0", "buy", 1, 1, first)["series"] == "TMC_HSI_001"
    floor.ok("roll", date="2026-11-17")
    assert floor.tmc("U0", "buy", 1, 1, spreads[-1])["series"] == "TMC_HSI_001"


def test_a_firms_share_covers_all_its_groups_and_outlasts_a_restart_and_a_deletion(floor, spreads):
    floor.ok("group", ptlg="DESK", clearer="CA", participant="PA")
    floor.ok("user", user="A2", participant="PA", ptlg="DESK")
    create_all(floor, "A", spreads)
    floor.ok("delete_tmc", series="TMC_HSI_001")
    floor.restart()
    text = "PA has created 400 in HSI today, and the 400 left are for other firms; use a listed one"
    assert create_all(floor, "A2", spreads) == (0, text)


def test_a_firm_has_a_share_of_the_markets_quota_too(floor, spreads, monkeypatch):
    monkeypatch.setattr("tradeguard.engine.market.tmc.DAILY_LIMIT", 10)
    assert [create_all(floor, user, spreads)[0] for user in "ABC"] == [5, 3, 1]


def test_what_a_release_without_shares_accepted_stands(floor, spreads):
    """Recovery marks its commands as acknowledged. Why? and What if? start from its snapshot, which has no shares."""
    stored = json.loads(floor.machine.snapshot())
    floor.machine.state.acknowledged = True
    assert create_all(floor, "A", list(spreads))[0] == 800
    del stored["market"]["tmcs_by_firm"]
    floor.machine = StateMachine.restore(json.dumps(stored).encode())
    floor.restart()
    assert create_all(floor, "A", list(spreads))[0] == 800
    floor.ok("roll", date="2026-11-17")
    assert create_all(floor, "A", spreads)[0] == 400


def test_a_tmc_order_is_for_the_day_and_is_not_amended_before_the_open(floor):
    order = floor.tmc("A", "buy", 2, 10)
    assert floor.order("B", "buy", 1, 5, order["series"], tif="gtc")["reason"] == "invalid"
    assert floor.send("amend", user="A", id=order["id"], tif="gtc")["reason"] == "invalid"
    floor.ok("amend", user="A", id=order["id"], price=-3, qty=3, info="x")
    floor.phase("closed")
    floor.phase("pre_open")
    assert floor.send("amend", user="A", id=order["id"], qty=1)["reason"] == "session"
    floor.phase("open")
    assert floor.book(order["series"]) == [[(-3, 3)], []]


@pytest.mark.parametrize(
    "end",
    [
        ("session", {"phase": "closed", "day_end": True}),
        ("session", {"phase": "after_hours"}),
        ("roll", {"date": "2026-11-17"}),
    ],
)
def test_tmcs_go_when_the_day_ends_and_their_positions_stay(floor, end):
    order = floor.tmc("A", "buy", 2, 10)
    floor.tmc("B", "sell", 1, 10)
    floor.ok(end[0], **end[1])
    floor.restart()
    assert floor.send("book", series=order["series"])["reason"] == "unknown_series"
    assert floor.counter("A", "OPEN_BUY", "HSIC") == 0
    assert floor.position("A", CALLS[1]) == (0, 2)


@pytest.mark.parametrize("trades", [False, True])
def test_operations_delete_a_tmc(floor, trades):
    order = floor.tmc("A", "buy", 2, 10)
    floor.tmc("B", "sell", 1, 10)
    reply = floor.ok("delete_tmc", series=order["series"], trades=trades)
    floor.restart()
    assert (reply["cancelled"], reply["trades"]) == (1, int(trades))
    assert floor.counter("A", "TRADED_SOLD", "HSIC") == floor.position("A", CALLS[1])[1] == (0 if trades else 2)
    assert floor.tmc("A", "buy", 2, 10)["series"] == "TMC_HSI_002"
    assert floor.send("delete_tmc", series=NEAR)["reason"] == "invalid"


def test_the_implied_price_needs_depth_in_every_leg(floor):
    floor.order("B", "sell", 5, 625, CALLS[0])
    floor.order("B", "buy", 1, 500, CALLS[1])
    floor.order("B", "sell", 5, 405, CALLS[2])
    assert floor.ok("implied_price", legs=FLY)["price"] is None
    floor.order("B", "buy", 1, 498, CALLS[1])
    assert floor.ok("implied_price", legs=FLY)["price"] == "32"
    assert floor.ok("implied_price", legs=FLY, side="sell")["price"] is None


def test_a_quote_request_is_anonymous_and_a_stopped_group_sends_none(floor):
    series = floor.tmc("A", "buy", 1, 10)["series"]
    floor.ok("quote_request", user="B", series=series, qty=5)
    assert [set(request) for request in floor.ok("tmcs")["quote_requests"]] == [{"at", "series", "qty"}]
    floor.ok("stop", ptlg="GB")
    assert floor.send("quote_request", user="B", series=series)["reason"] == "stopped"


def test_the_market_has_a_daily_quota_which_the_roll_renews(floor, monkeypatch):
    monkeypatch.setattr("tradeguard.engine.market.tmc.DAILY_LIMIT", 1)
    terms = {"underlying": "HKB", "clearing_house": "SEOCH", "tick": "0.01", "strike": "60", "multiplier": 400}
    floor.list("HKB60.00L6", "call", **terms)
    floor.list("HKB60.00X6", "put", **terms)
    synthetic = [{"series": "HKB60.00L6", "ratio": 1}, {"series": "HKB60.00X6", "ratio": -1}]
    assert floor.tmc("A", "buy", 1, 20)["ok"]
    assert floor.tmc("A", "buy", 1, "-0.05", synthetic)["reason"] == "tmc_limit"
    floor.ok("roll", date="2026-11-17")
    reply = floor.tmc("A", "buy", 1, "-0.05", synthetic)
    assert (reply["series"], reply["strategy"], reply["price"]) == ("TMC_HKB_001", "Synthetic Futures", "-0.05")
