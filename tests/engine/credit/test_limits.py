import json
from decimal import Decimal

from tests.engine.credit.firm import account, array
from tests.engine.desk import NO_LIMIT, leg, why


def test_a_refusal_tells_a_trading_id_its_own_accounts_figures_and_no_parents(firm):
    firm.hold("FUT", 7, "TWO")
    firm.set("MAX_MARGIN", 1000, "CLIENT")
    reply = firm.order("buy", 4)
    assert (reply["reason"], reply["account"], reply["limit"]) == ("credit", "CLIENT", "MAX_MARGIN")
    assert not any(map(str.isdigit, json.dumps(reply)))
    firm.set("MAX_MARGIN", 300)
    assert firm.order("buy", 4)["text"].endswith("HKD 300: 400 with its open orders")
    [event] = firm.emitted("refused")
    assert (event["account"], event["order_account"], event["value"], event["limit"]) == ("ONE", "ONE", "400", 300)


def test_closing_one_leg_of_a_hedge_is_refused_with_the_reason(firm):
    assert firm.batch(array("FUT"), array("MINI", "2"))["ok"]
    firm.hold("FUT", 5)
    firm.hold("MINI", -5)
    firm.set("CREDIT_LINE", 0)
    assert firm.alerts() == [("ONE", "AVAILABLE", "breach")]
    assert "hedges others" in firm.order("sell", 5)["text"]


def test_amendments_and_quotes_are_judged_by_what_they_add(firm):
    firm.set("MAX_MARGIN", 500)
    id = firm.rest("buy", 5, 90)
    assert why(firm.amend(id, qty=6)) == "credit"
    firm.set("MAX_MARGIN", 300)
    assert firm.amend(id, qty=4, price=91)["ok"] and firm.cancel(id)["ok"]
    assert firm.quote((90, 3), (110, 3))["ok"] and firm.quote((91, 3), (109, 3))["ok"]
    assert why(firm.quote((91, 4))) == "credit"
    firm.set("MAX_MARGIN", 200, "TWO")
    assert why(firm.quote((91, 3), account="TWO")) == "credit"  # the quote that it replaces frees nothing of TWO's


def test_an_inactive_order_is_judged_when_it_is_activated(firm):
    firm.set("MAX_LONG", 0, tradable="HSIF")
    id = firm.rest("buy", 1, inactive=True)
    assert why(firm.send("activate", user="a1", id=id)) == "account_position"


def test_each_side_of_a_block_trade_within_the_participant_is_checked(firm):
    assert firm.block(leg("buy", 3))["ok"] and firm.positions() == {}
    firm.set("MAX_MARGIN", 500, "CLIENT")
    assert firm.block(leg("buy", 3), account="ONE", other_account="TWO")["account"] == "CLIENT"
    assert firm.block(leg("buy", 2), account="ONE", other_account="TWO")["ok"]
    assert (firm.positions(), firm.positions("TWO")) == ({"FUT": 2}, {"FUT": -2})
    assert why(firm.block(leg("buy", 1), account="ONE", other_account="THEIRS")) == "unknown_account"


def test_a_gap_announces_each_level_blocks_and_cancels_and_the_block_outlasts_the_roll(firm):
    firm.hold("FUT", 10)
    firm.set("MAX_LOSS", 1000, "CLIENT")
    ours, free = firm.rest("buy", 1, 50, account="TWO"), firm.rest("buy", 1, 50, user="a2")
    firm.mark(FUT=90)
    assert firm.alerts() == [("CLIENT", "LOSS", "warning")]
    firm.mark(FUT="89.99999999")
    assert firm.alerts() == [("CLIENT", "LOSS", "breach")] and firm.cancellations() == [(ours, "breach")]
    assert firm.status(free, "a2") == (0, 1)
    assert why(firm.send("require", account="CLIENT")) == "protected"
    firm.roll()
    [peak] = firm.emitted("rolled")[0]["account_peaks"]
    assert (peak["account"], peak["counter"], peak["value"]) == ("CLIENT", "LOSS", "1000.0001")  # rounded up
    assert why(firm.order("buy", 1)) == "liquidate_only"
    firm.ok("unblock", account="CLIENT", check="LOSS")
    assert firm.order("buy", 1)["ok"]


def test_the_contingency_switch_turns_the_limits_off_and_tests_them_when_it_returns(firm):
    firm.set("MAX_LOSS", 0)
    firm.set("MAX_MARGIN", 0)
    firm.ok("risk_functions", enabled=False)
    firm.trade("buy", 1, 101)
    assert why(firm.send("kill", account="ONE")) == "disabled"
    firm.ok("risk_functions", enabled=True)
    assert firm.alerts() == [("ONE", "LOSS", "breach"), ("ONE", "WORST_MARGIN", "breach")]


def test_a_stop_covers_what_is_later_put_below_it_and_only_its_own_unstop_lifts_it(firm):
    first = firm.ok("stop", account="CLIENT")["stop_id"]
    firm.ok(**account("NEW", "CLIENT", "A"))
    firm.ok("unstop", account="NEW")
    assert firm.order("buy", 1, account="NEW")["account"] == "CLIENT"
    firm.ok("stop", account="ONE")
    assert why(firm.send("unstop", account="CLIENT", stop_id=first)) == "stale_stop"
    firm.ok("unstop", account="CLIENT")
    assert firm.order("buy", 1)["ok"]


def test_in_front_of_a_venue_an_order_counts_until_the_venue_answers(routed):
    routed.ok("mode", matching="external", await_venue=True)
    fak = routed.rest("buy", 2, tif="fak")
    assert routed.emitted("route")[0]["account"] == "ONE"
    day = routed.rest("buy", 1)
    receipt = routed.ok("kill", account="FIRM")
    routed.roll()
    assert (receipt["remaining"], routed.figure("WORST_MARGIN")) == (2, 300)
    routed.fill(fak, 2, "t1")
    routed.ok("done", user="a1", id=day)
    assert (routed.figure("MARGIN"), routed.figure("WORST_MARGIN")) == (200, 200)


def test_require_account_refuses_what_adds_and_lets_an_old_order_shrink(firm):
    id = firm.rest("buy", 2, user="a2")
    firm.limit("REQUIRE_ACCOUNT", 1)
    refused = [firm.order("buy", 1, user="a2"), firm.quote((90, 1), user="a2"), firm.block(leg("buy", 1), user="a2")]
    assert {why(reply) for reply in [*refused, firm.amend(id, "a2", qty=3)]} == {"unknown_account"}
    assert firm.amend(id, "a2", qty=1)["ok"] and firm.order("buy", 1, user="a2", account="TWO")["ok"]


def test_the_collar_goes_by_the_later_of_the_last_price_and_the_last_trade(routed):
    def highest():
        routed.restart()
        return routed.check("buy", 1, 999)["text"].partition(",")[0].split()[-1]

    routed.limit("PRICE_COLLAR", 0, "HSIF")
    routed.mark(FUT=110)
    assert highest() == "110"
    id = routed.rest("buy", 1, 105)
    routed.fill(id, 1, "t1", 105)
    assert highest() == "105"
    routed.ok("bust", user="a1", id=id, trade_id="t1")
    assert highest() == "110"
    routed.list("FUT", multiplier=10, settlement=90)
    assert highest() == "90"


def test_numbers_at_their_limits_stay_exact(firm):
    most = 10**9
    firm.list("BIG", long_umr=NO_LIMIT, short_umr=NO_LIMIT, multiplier=most, currency_rate=most, settlement=most)
    firm.ok("risk_functions", enabled=False)
    firm.ok("commodity", commodity="HSI", spread_charge=NO_LIMIT)
    losses = [NO_LIMIT, -NO_LIMIT] * 8
    assert firm.batch(array("FUT", "1", losses, most), array("MINI", "2", [0] * 16, most, short_minimum=NO_LIMIT))["ok"]
    for series, qty in (("BIG", most), ("FUT", most), ("MINI", -most)):
        firm.hold(series, qty)
    firm.ok("equity", account="ONE", amount=-NO_LIMIT)
    firm.set("MARGIN_PERCENT", 1000, "FIRM")
    firm.set("CREDIT_LINE", 0, "FIRM")
    firm.mark(BIG="0.00000001")
    firm.rest("buy", most, series="BIG")
    pnl, worst = 10**19 - 10**36, 3 * most * NO_LIMIT + most * most * NO_LIMIT
    assert (firm.figure("PNL"), firm.figure("WORST_MARGIN")) == (pnl, worst)
    assert firm.figure("AVAILABLE", "FIRM") == Decimal(pnl - NO_LIMIT - 10 * worst)


def test_a_change_to_an_earlier_days_trade_is_an_alert_since_the_position_keeps_it(routed):
    named, plain = routed.rest("buy", 10, tif="gtc"), routed.rest("buy", 10, user="a2", tif="gtc")
    for user, id in (("a1", named), ("a2", plain)):
        routed.ok("fill", user=user, id=id, qty=4, price=100, trade_id="t")
    routed.roll()
    for user, id, expected in (("a1", named, [("ONE", "FUT")]), ("a2", plain, [])):
        for op, fields in (
            ("correct", {"qty": 3, "price": 100, "trade_id": "t"}),
            ("bust", {"trade_id": "t"}),
            ("restated", {"open": 0, "filled": 0}),
        ):
            routed.ok(op, user=user, id=id, **fields)
            assert [(each["account"], each["series"]) for each in routed.emitted("position_in_doubt")] == expected
    assert routed.positions() == {"FUT": 4}


def test_quote_delta_goes_by_the_risk_arrays(firm):
    firm.list("CALL", "call", "HSIO", "HSICALL", underlying="HSIFUT")
    firm.ok(**array("CALL", delta="0.1"))
    firm.limit("QUOTE_DELTA", 5)
    for series, side, qty in (("CALL", "sell", 10), ("FUT", "buy", 5), ("CALL", "sell", 10), ("FUT", "buy", 2)):
        firm.restart()
        assert firm.quote((99, 50), (101, 50), series)["ok"]
        assert firm.order(side, qty, 101 if side == "buy" else 99, series, "z1")["filled"] == qty
    assert "reached 5 in" in firm.emitted("quotes_pulled")[0]["text"]
