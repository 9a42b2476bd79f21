from tests.engine.market.floor import CALLS, FAR, NEAR, SPREAD


def band(floor, series=NEAR, **fields):
    reply = floor.ok("error_band", series=series, **fields)
    return reply["notation"], reply["low"], reply["high"]


def test_a_futures_notation_price_is_its_last_trade_then_its_book_then_its_settlement(floor):
    assert band(floor) == ("26000", "25220", "26780")
    floor.order("A", "buy", 1, 26100)
    floor.order("A", "sell", 1, 26201)
    assert band(floor) == ("26150.5", "25366", "26935")
    floor.trade("B", "C", 1, 26110, at="2026-11-16T10:00:00")
    floor.ok("tick", at="2026-11-16T10:05:00")
    assert band(floor)[0] == "26110"
    floor.ok("tick", at="2026-11-16T10:05:01")
    assert band(floor)[0] == "26150.5"
    assert band(floor, notation=100) == ("100", "97", "103")


def test_a_trade_is_judged_by_the_market_just_before_it(floor):
    floor.order("A", "buy", 1, 26100)
    floor.order("B", "sell", 1, 26200)
    floor.order("B", "sell", 1, 28000)
    fair, wrong = (trade["trade"] for trade in floor.order("C", "buy", 2, 28000)["trades"])
    floor.trade("A", "B", 1, 27000)
    floor.restart()
    assert (band(floor, trade=fair)[0], band(floor, trade=wrong)[0]) == ("26150", "26200")
    assert "inside" in floor.send("cancel_trade", trade=fair)["text"]
    assert floor.send("error_band", series=FAR, trade=fair)["reason"] == "unknown_trade"


def test_cancelling_takes_a_trade_out_of_counters_positions_and_the_last_price(floor):
    floor.trade("B", "A", 5, 26000)
    wrong = floor.trade("A", "B", 8, 28000, position="close")
    assert floor.position("A") == (3, 0)
    floor.restart()
    floor.ok("cancel_trade", trade=wrong, why="Mistyped")
    floor.restart()
    assert (floor.position("A"), floor.position("B")) == ((0, 5), (5, 0))
    assert floor.counter("A", "TRADED_BOUGHT") == 0
    assert floor.ok("counters", ptlg="GA")["counters"]["THROTTLE_FUTURES_LONG"] == "0"
    assert floor.ok("depth", series=NEAR)["series"]["last"] == "26000"
    assert floor.ok("margin_call", kind="day_end", clearer="CA", prices={NEAR: 26000})["variation"] == "0"
    assert {event["user"] for event in floor.emitted("busted")} == {"A", "B"}
    assert {event["clearer"] for event in floor.emitted("trade_cancelled")} == {"CA", "CB"}
    assert "already" in floor.send("cancel_trade", trade=wrong)["text"]


def test_cancelling_a_hedge_can_breach_a_net_limit(floor):
    floor.trade("A", "B", 1, 26000)
    hedge = floor.trade("B", "A", 1, 20000)
    floor.ok("limit", ptlg="GA", name="TRADED_NET", tradable="HSIF", value=0)
    floor.ok("cancel_trade", trade=hedge)
    assert floor.ok("counters", ptlg="GA")["blocks"] == ["POSITION:HSIF"]


def test_cancelling_one_leg_of_a_bait_trade_cancels_the_other(floor):
    floor.order("B", "buy", 1, 26000)
    floor.order("A", "buy", 1, 2000, SPREAD)
    trade = floor.order("C", "sell", 1, 28000, FAR)["trades"][0]["trade"]
    floor.ok("cancel_trade", trade=trade)
    floor.restart()
    assert {floor.position(user, leg) for user in "ABC" for leg in (NEAR, FAR)} == {(0, 0)}
    assert {floor.counter(user, name) for user in "ABC" for name in ("TRADED_BOUGHT", "TRADED_SOLD")} == {0}


def test_an_option_is_judged_by_the_trades_around_it(floor):
    trades = [floor.trade("A", "B", 1, price, CALLS[1]) for price in (500, 900, 520)]
    assert band(floor, CALLS[1], trade=trades[1])[0] == "510"


def test_a_spread_and_a_tmc_fall_back_on_their_legs(floor):
    assert band(floor, SPREAD)[0] == "50"
    series = floor.tmc("A", "buy", 1, 10)["series"]
    assert band(floor, series) == ("20", "-10", "50")
    assert band(floor, series, notation=405) == ("405", "365", "445")


def test_repricing_needs_consent_the_net_price_the_days_range_and_the_hour(floor):
    for call, prices in zip(CALLS, ((600, 640), (490, 510), (390, 410)), strict=True):
        for price in prices:
            floor.trade("C", "C", 1, price, call)
    floor.tmc("A", "buy", 1, 30)
    trade = floor.tmc("B", "sell", 1, 30)["trades"][0]["trade"]
    floor.phase("closed", day_end=True, at="2026-11-16T16:30:00")
    floor.restart()

    def reprice(prices, consent=("PA", "PB"), **fields):
        by_leg = dict(zip(CALLS, prices, strict=True))
        return floor.send("reprice_legs", trade=trade, prices=by_leg, consent=consent, **fields)

    assert "PB" in reprice((630, 500, 400), ["PA"])["text"]
    assert "add up to 31" in reprice((631, 500, 400))["text"]
    assert "600 to 640" in reprice((650, 510, 400))["text"]
    assert reprice((630, 500, 400))["ok"]
    floor.restart()
    assert [leg["price"] for leg in floor.ok("ticker", parties=True)["trades"][0]["legs"]] == ["630", "500", "400"]
    assert reprice((620, 495, 400), at="2026-11-16T17:30:01")["reason"] == "session"


def test_a_venues_trade_in_a_combination_has_no_notation_price_from_its_legs(floor):
    floor.ok("mode", matching="external")
    order = floor.order("A", "buy", 1, 50, SPREAD)
    floor.ok("fill", user="A", id=order["id"], qty=1, price=50, trade_id="t")
    assert floor.send("error_band", series=SPREAD, trade=1)["reason"] == "no_notation"


def test_a_trade_is_cancelled_after_a_firm_with_no_base_group_took_it_up(floor):
    floor.ok("group", ptlg="GD", clearer="CB", participant="PD")
    trade = floor.trade("A", "B", 1, 20000, give_up="PD")
    floor.ok("take_up", participant="PD", series=NEAR, side="buy", price=20000, qty=1, trade=trade)
    floor.ok("cancel_trade", trade=trade)
    assert [event["ptlg"] for event in floor.emitted("trade_cancelled")] == ["GA", "GB", "GD"]
