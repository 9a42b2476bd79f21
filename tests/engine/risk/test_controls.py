"""The controls that HKATS lacks."""

import pytest

from tests.engine.desk import combination, leg, limit, sides, why
from tests.engine.wire import holds


def test_the_message_rate_counts_every_kind_refuses_the_excess_and_blocks_nothing(desk):
    id = desk.rest("buy", 1)
    desk.limit("MESSAGE_RATE", 6)
    desk.amend(id, qty=2)
    desk.order("buy", 1, tif="fok")
    desk.ok("mass_quote", user="a2", quotes=[{"id": "m", "series": "FUT", **sides((90, 1), (110, 1))}])
    assert holds(desk.quote((90, 1), (110, 1)), {"reason": "message_rate", "allowed": 6, "value": 7})
    assert [why(desk.quote((90, 1))), why(desk.amend(id, qty=1))] == ["ok", "message_rate"]
    desk.limit("MESSAGE_RATE", 1)
    assert {why(desk.cancel(id)), why(desk.quote()), why(desk.block(leg("buy", 1)))} == {"ok"}
    assert desk.blocks() == []
    desk.clock(300)
    assert [why(desk.order("buy", 1)) for _ in range(2)] == ["ok", "message_rate"]


@pytest.mark.parametrize("change", [{"side": "sell"}, {"qty": 2}, {"price": 99}, {"series": "MINI"}])
def test_only_a_different_accepted_order_of_that_id_restarts_the_repeats(desk, change):
    same = {"side": "buy", "qty": 1, "price": 100}
    desk.limit("MAX_REPEATS", 2)
    desk.rest(**same)
    desk.amend(desk.rest(**same), qty=5)
    desk.rest(**same | change, user="a2")
    desk.order("buy", 1, series="UNRATED")
    desk.quote((100, 1))
    desk.restart()
    assert holds(desk.order(**same, tif="fak"), {"reason": "repeated", "allowed": 2, "value": 3})
    desk.rest(**same | change)
    assert [why(desk.order(**same)) for _ in range(3)] == ["ok", "ok", "repeated"]


def test_the_collar_follows_the_last_trade_else_the_settlement_price_else_passes(desk):
    def passing():
        buys = [price for price in range(90, 125) if desk.check("buy", 1, price)["ok"]]
        sells = [price for price in range(90, 125) if desk.check("sell", 1, price)["ok"]]
        assert (buys[0], sells[-1]) == (90, 124)
        return sells[0], buys[-1]

    desk.batch(limit("PRICE_COLLAR", 500, "HSIF"), limit("PRICE_COLLAR", 200, "HSIFUT"))
    assert passing() == (90, 124)
    desk.list("FUT", settlement=100)
    desk.block(leg("buy", 1, price=120))
    assert passing() == (98, 102)
    desk.trade("buy", 1, 110, user="b1")
    desk.limit("PRICE_COLLAR", 100, "HSIF")
    assert passing() == (109, 111)
    desk.roll()
    assert passing() == (99, 101)


def test_the_collar_covers_quote_sides_and_a_new_price_and_says_what_would_pass(desk):
    desk.list("FUT", settlement=300)
    id = desk.rest("buy", 1, 400)
    desk.limit("PRICE_COLLAR", 100, "HSIF")
    assert why(desk.amend(id, qty=2, price=400)) == why(desk.order("buy", 1, 900, "MINI")) == "ok"
    named = {"reason": "price_collar", "limit": "PRICE_COLLAR", "allowed": 100, "value": 134, "tradable": "HSIF"}
    text = "A buy may be priced up to 303, 100 basis points from 300"
    assert holds(desk.amend(id, price=304), named | {"text": text})
    text = "A sell may be priced down to 297, 100 basis points from 300"
    assert holds(desk.quote((200, 1), (296, 1)), named | {"text": text})


@pytest.mark.parametrize("last, passes, refused", [(-100, -99, -98), (0, 0, 1)])
def test_the_collar_of_a_combination_priced_at_or_below_zero(desk, last, passes, refused):
    desk.trade("buy", 1, last, "SPREAD")
    desk.limit("PRICE_COLLAR", 100, "COMBO")
    assert [why(desk.order("buy", 1, price, "SPREAD")) for price in (passes, refused)] == ["ok", "price_collar"]


@pytest.mark.parametrize("tradable", ["HSIF", "HSIFUT"])
@pytest.mark.parametrize(
    "name, allowed, most, reach",
    [
        ("GROSS_FUTURES", 1000, 4, 1100),
        ("NET_FUTURES", 1000, 7, 1100),
        ("OPEN_BUY", 10, 6, 11),
        ("TRADED_BOUGHT", 10, 4, 11),
        ("TRADED_NET", 10, 7, 11),
        ("TOTAL_BUY", 10, 4, 11),
        ("TOTAL_NET_BUY", 10, 7, 11),
    ],
)
def test_hard_limits_assume_that_all_on_one_side_fills_and_nothing_on_the_other(
    desk, tradable, name, allowed, most, reach
):
    desk.trade("buy", 2)
    desk.trade("sell", 3)
    desk.rest("buy", 4, user="a2")
    desk.rest("sell", 5, 110)
    desk.batch(limit(name, allowed, None if allowed == 1000 else tradable), limit("FUTURES_COEFFICIENT", 0))
    assert desk.check("buy", most + 1) == {"ok": True, "max_qty": most}
    desk.limit("HARD_LIMITS", 1)
    refusal = desk.order("buy", most + 1)
    assert holds(refusal, {"reason": "would_breach", "limit": name, "allowed": allowed, "value": reach})
    assert refusal["text"].endswith(
        f"{refusal.get('tradable', 'long')} could reach {int(reach):,}, and its limit is {allowed:,}"
    )
    assert why(desk.order("buy", most)) == "ok"


@pytest.mark.parametrize("name, tradable, value", [("GROSS_FUTURES", None, 300), ("TRADED_BOUGHT", "HSIF", 3)])
def test_hard_limits_pass_what_adds_nothing_even_when_the_worst_case_is_over(desk, name, tradable, value):
    id = desk.rest("buy", 5)
    desk.quote((90, 5))
    desk.batch(limit("FUTURES_COEFFICIENT", 0), limit(name, value, tradable), limit("HARD_LIMITS", 1))
    replies = [desk.amend(id, qty=4), desk.amend(id, price=99), desk.quote((91, 5)), desk.order("sell", 3, 200)]
    assert set(map(why, replies)) == {"ok"}
    assert why(desk.amend(id, qty=5)) == why(desk.quote((91, 6))) == "would_breach"


def test_hard_limits_add_up_the_legs_and_know_that_a_fak_order_is_never_open(desk):
    desk.batch(limit("HARD_LIMITS", 1), limit("OPEN_BUY", 5, "HSIF"), limit("TOTAL_BUY", 9, "MHIFUT"))
    assert [desk.check("buy", 1, 0, "SPREAD", tif=tif)["max_qty"] for tif in ("day", "fak")] == [2, 4]
    assert holds(desk.quote((0, 2), (1, 2), "SPREAD"), {"limit": "OPEN_BUY", "value": 6})


def test_hard_limits_count_waiting_block_trades_in_base(desk):
    desk.batch(limit("HARD_LIMITS", 1), limit("BLOCK_BOUGHT", 5, "HSIF"), limit("GROSS_FUTURES", 600))
    desk.batch(limit("HARD_LIMITS", 1, ptlg="ALGO"), limit("GROSS_FUTURES", 0, ptlg="ALGO"))
    assert desk.block(leg("sell", 1), user="b1")["ok"] and desk.block(leg("buy", 2), user="b1", counterparty="Z")["ok"]
    desk.restart()
    assert holds(desk.block(leg("sell", 1), leg("buy", 2), user="b1"), {"limit": "BLOCK_BOUGHT", "value": 6})
    assert desk.check("buy", 1)["max_qty"] == 3
    assert desk.block(leg("buy", 2), counterparty="Z")["ok"]


def test_an_internal_block_trade_adds_to_net_exposure_only_the_difference_of_its_rates(desk):
    desk.batch(limit("HARD_LIMITS", 1), limit("NET_FUTURES", 20))
    assert holds(desk.block(leg("buy", 3, "MINI")), {"counter": "NET_FUTURES_SHORT", "value": 30})
    assert desk.block(leg("buy", 2, "MINI"))["ok"]
    desk.batch(limit("HARD_LIMITS", 0), limit("FUTURES_COEFFICIENT", 0))
    desk.rest("buy", 9)
    desk.limit("HARD_LIMITS", 1)
    assert desk.block(leg("buy", 50))["ok"]


def test_hard_limits_count_what_an_outside_venue_has_not_answered(outside):
    def room():
        return outside.check("buy", 1)["max_qty"]

    outside.batch(limit("HARD_LIMITS", 1), limit("GROSS_FUTURES", 1000))
    quick, resting = outside.rest("buy", 4, tif="fak"), outside.rest("buy", 3)
    outside.fill(quick, 1, "t")
    outside.amend(resting, qty=1)
    outside.restart()
    assert room() == 3
    outside.list("FUT", long_umr=50)
    assert room() == 13
    outside.ok("done", user="a1", id=quick)
    assert room() == 16
    outside.quote((1, 10))
    assert why(outside.quote((1, 10))) == "would_breach"


@pytest.mark.parametrize("held, closing", [("buy", "sell"), ("sell", "buy")])
def test_reduce_only_lets_the_group_close_that_series_and_no_more(desk, held, closing):
    desk.trade(held, 6)
    desk.trade(closing, 1)
    desk.limit("REDUCE_ONLY", 1)
    id = desk.rest(closing, 2, user="a2")
    refusal = desk.order(closing, 4, tif="fak")
    assert refusal["text"] == f"The group may only reduce its position: it may {closing} 3 more of FUT"
    refused = [desk.order(held, 1), desk.order(closing, 1, series="MINI"), desk.amend(id, "a2", qty=6)]
    assert set(map(why, refused)) == {"reduce_only"}
    assert why(desk.order(closing, 3)) == "ok"


def test_reduce_only_judges_each_leg_and_each_quote_side(desk):
    desk.trade("buy", 3)
    desk.trade("sell", 4, series="MINI")
    desk.limit("REDUCE_ONLY", 1)
    assert desk.check("buy", 1, 0, "SPREAD")["max_qty"] == 2
    quotes = [desk.quote((90, 1), (110, 1)), desk.quote(None, (110, 3)), desk.quote(None, (111, 3))]
    assert list(map(why, quotes)) == ["reduce_only", "ok", "ok"]


def test_reduce_only_lets_an_older_order_shrink_but_not_move(desk):
    id = desk.rest("buy", 5)
    desk.limit("REDUCE_ONLY", 1)
    changes = [{"qty": 4}, {"info": "x"}, {"price": 101}, {"qty": 5}]
    assert [why(desk.amend(id, **change)) for change in changes] == ["ok", "ok", "reduce_only", "reduce_only"]


@pytest.mark.parametrize(
    "name, tradable, reason, passes",
    [
        ("GROSS_FUTURES", None, "exposure", True),
        ("TRADED_NET", "HSIF", "position", True),
        ("THROTTLE_FUTURES", None, "throttle", False),
        ("ORDER_RATE", None, "order_rate", False),
    ],
)
def test_a_reducing_order_passes_only_an_exposure_or_position_block(desk, name, tradable, reason, passes):
    desk.trade("buy", 2)
    desk.limit(name, 0, tradable)
    assert why(desk.order("sell", 1)) == reason
    desk.limit("REDUCE_ONLY", 1)
    assert why(desk.order("sell", 3)) == why(desk.block(leg("sell", 1), counterparty="Z")) == reason
    assert why(desk.order("sell", 2)) == ("ok" if passes else reason)


def test_reduce_only_holds_block_trades_too(desk):
    desk.block(leg("buy", 3), counterparty="Z")
    desk.block(leg("sell", 3), user="z1", counterparty="A")
    desk.trade("buy", 1, user="b1")
    desk.batch(limit("REDUCE_ONLY", 1), limit("REDUCE_ONLY", 1, ptlg="ALGO"))
    assert why(desk.block(leg("sell", 1))) == "reduce_only"
    assert "sell 0 more" in desk.block(leg("sell", 1), user="b1", counterparty="Z")["text"]
    assert desk.block(leg("sell", 2), counterparty="Z")["ok"]
    assert desk.check("sell", 1)["max_qty"] == 1


@pytest.mark.parametrize(
    "name, tradable, covered",
    [
        ("OPEN_BUY", "MHIFUT", {"mini", "spread", "mini block"}),
        ("OPEN_BUY", "HSIF", {"future", "mini", "spread", "future block", "mini block"}),
        ("ORDER_RATE", None, {"future", "mini", "spread", "call", "future block", "mini block"}),
    ],
)
def test_cancel_on_breach_takes_what_the_block_covers(desk, name, tradable, covered):
    for id, series in (("future", "FUT"), ("mini", "MINI"), ("spread", "SPREAD"), ("call", "CALL")):
        desk.rest("buy", 1, series=series, id=id, tif="gtc")
    desk.rest("buy", 1, series="MINI", user="b1")
    desk.block(leg("buy", 1), counterparty="Z", id="future block")
    desk.block(leg("buy", 1, "PUT"), leg("buy", 1, "MINI"), user="b1", counterparty="Z", id="mini block")
    desk.block(leg("buy", 1, "MINI"), user="z1", counterparty="A")
    desk.batch(limit("CANCEL_ON_BREACH", 1), limit(name, 1, tradable))
    assert set(desk.cancellations()) == {(id, "breach") for id in covered}
    receipt = {"counter": name, "tradable": tradable, "cancelled": len(covered), "remaining": 0}
    assert holds(desk.emitted("cancelled_on_breach"), [receipt])


def test_cancel_on_breach_takes_the_breaching_order_and_both_sides_of_its_trade(desk):
    for ptlg in ("BASE", "OTHER"):
        desk.batch(limit("CANCEL_ON_BREACH", 1, ptlg=ptlg), limit("THROTTLE_FUTURES", 1, ptlg=ptlg))
    desk.rest("sell", 1, user="z1")
    desk.rest("sell", 1, 110, user="z1")
    assert holds(desk.order("buy", 3), {"ok": True, "filled": 1, "open": 0})
    assert desk.book() == [[], []]


def test_cancel_on_breach_asks_an_outside_venue_once(outside):
    outside.batch(limit("CANCEL_ON_BREACH", 1), limit("GROSS_FUTURES", 1), limit("NET_FUTURES", 1))
    outside.rest("buy", 1)
    assert [event["action"] for event in outside.emitted("route")] == ["order", "cancel"]
    assert holds(outside.emitted("cancelled_on_breach"), [{"cancelled": 0, "remaining": 1}])


def test_cancel_on_disconnect_takes_that_ids_day_orders_and_quotes(desk):
    desk.rest("buy", 1, id="day")
    desk.quote((90, 1), id="q")
    desk.rest("buy", 1, tif="gtc")
    desk.rest("buy", 1, user="a2")
    desk.block(leg("buy", 1), counterparty="Z")
    desk.ok("disconnect", user="a1")
    assert desk.events == []
    desk.limit("CANCEL_ON_DISCONNECT", 1)
    desk.ok("disconnect", user="a1")
    assert desk.cancellations() == [("day", "disconnect"), ("q.bid", "disconnect")]


def test_max_qty_at_its_ends(desk):
    assert desk.check("buy", 1) == {"ok": True, "max_qty": 10**9}
    desk.batch(limit("MAX_SIZE", 7, "HSIF"), limit("MAX_REPEATS", 1))
    assert holds(desk.check("buy", 8), {"reason": "max_size", "code": -850008, "max_qty": 7})
    assert desk.events == []
    desk.rest("buy", 4)
    assert holds(desk.check("buy", 4), {"reason": "repeated", "max_qty": 7})
    desk.rest("buy", 7)
    assert desk.check("buy", 1)["max_qty"] == 6
    desk.ok("stop", user="a1")
    assert holds(desk.check("buy", 1), {"reason": "stopped", "max_qty": 0})


def test_an_inactive_order_is_judged_for_its_risk_when_it_is_activated(desk):
    desk.batch(limit("HARD_LIMITS", 1), limit("REDUCE_ONLY", 1), limit("GROSS_FUTURES", 100))
    id = desk.rest("buy", 2, inactive=True)
    assert desk.amend(id, qty=3)["ok"]
    assert why(desk.send("activate", user="a1", id=id)) == "would_breach"
    desk.limit("HARD_LIMITS", 0)
    assert why(desk.send("activate", user="a1", id=id)) == "reduce_only"
    desk.limit("REDUCE_ONLY", 0)
    desk.ok("activate", user="a1", id=id)
    assert (desk.counter("ORDER_RATE"), desk.blocks()) == (1, ["EXPOSURE"])


def test_a_withdrawn_quote_side_is_no_message_and_the_roll_empties_the_window(desk):
    desk.limit("MESSAGE_RATE", 3)
    assert [why(desk.quote((90, 1))) for _ in range(4)] == ["ok", "ok", "ok", "message_rate"]
    desk.roll()
    assert desk.order("buy", 1)["ok"]


def test_only_orders_are_repeats_and_max_qty_looks_past_the_repeated_quantity(desk):
    desk.limit("MAX_REPEATS", 1)
    id = desk.rest("buy", 500_000_000)
    assert why(desk.amend(id, qty=500_000_000)) == why(desk.quote((100, 500_000_000))) == "ok"
    assert desk.check("buy", 1)["max_qty"] == 10**9
    desk.batch(limit("MAX_SIZE", 1, "HSIF"), limit("MAX_REPEATS", 2))
    assert desk.check("buy", 1)["max_qty"] == 1


def test_the_collar_to_the_last_decimal_and_where_it_does_not_apply(desk):
    desk.list("FUT", settlement=100, tick="0.00000001")
    desk.trade("buy", 1, 0, "SPREAD")
    desk.limit("PRICE_COLLAR", 0, "HSIFUT")
    assert [why(desk.order("buy", 1, price)) for price in ("100", "100.00000001")] == ["ok", "price_collar"]
    assert why(desk.block(leg("buy", 1, price=200))) == why(desk.order("buy", 1, 5, "SPREAD")) == "ok"


def test_hard_limits_count_one_cent_and_both_sides_of_a_quote_apart(desk):
    desk.list("FUT", long_umr="0.01")
    desk.batch(limit("HARD_LIMITS", 1), limit("GROSS_FUTURES", 0), limit("NET_OPTIONS", 9))
    assert holds(desk.order("buy", 1), {"reason": "would_breach", "value": "0.01"})
    assert holds(desk.quote((1, 1), (2, 1), "CALL"), {"counter": "NET_OPTIONS_LONG"})


def test_hard_limits_keep_the_tradables_of_block_legs_apart(desk):
    desk.batch(limit("HARD_LIMITS", 1), limit("BLOCK_BOUGHT", 2, "HSIFUT"))
    assert desk.block(leg("buy", 2), leg("buy", 9, "MINI"), counterparty="Z")["ok"]
    assert why(desk.block(leg("buy", 1), counterparty="Z")) == "would_breach"


@pytest.mark.parametrize("tradable", ["HSIO", "HSICALL"])
@pytest.mark.parametrize("side, name", [("buy", "TRADED_BOUGHT"), ("sell", "TRADED_SOLD")])
def test_hard_limits_count_each_leg_of_an_unanswered_combination(outside, tradable, side, name):
    outside.ok(**combination("MIX", FUT=1, CALL=3))
    outside.rest(side, 2, series="MIX", tif="fak")
    outside.restart()
    outside.limit(name, 10, tradable)
    assert outside.check(side, 1, series="CALL")["max_qty"] == 4


def test_at_an_outside_venue_an_amendment_adds_only_what_is_above_the_reservation(outside):
    id = outside.rest("buy", 10)
    outside.fill(id, 2, "t")
    outside.batch(limit("HARD_LIMITS", 1), limit("TOTAL_BUY", 10, "HSIF"))
    assert [why(outside.amend(id, qty=qty)) for qty in (5, 10, 11)] == ["ok", "ok", "would_breach"]


def test_reduce_only_counts_all_that_an_outside_venue_may_still_fill(outside):
    outside.fill(outside.rest("buy", 5), 5, "t")
    outside.rest("sell", 2, tif="fak")
    assert outside.batch(limit("REDUCE_ONLY", 1))["ok"] and outside.check("sell", 1)["max_qty"] == 3
    outside.limit("REDUCE_ONLY", 0)
    id = outside.rest("sell", 4)
    outside.limit("REDUCE_ONLY", 1)
    refusal = outside.amend(id, qty=1, price=101)
    assert holds(refusal, {"reason": "reduce_only", "allowed": 1}) and "sell 0 more" in refusal["text"]


def test_reduce_only_judges_the_order_as_it_would_be(desk):
    desk.trade("buy", 3)
    desk.quote((90, 9))
    id = desk.rest("sell", 5, 110)
    desk.limit("REDUCE_ONLY", 1)
    assert why(desk.amend(id, qty=1, price=111)) == "ok"
    assert why(desk.order("buy", 1, 0, "SPREAD")) == "reduce_only"
    desk.rest("buy", 1, 90, user="z1")
    assert why(desk.quote(None, (120, 2))) == "ok"


def test_cancel_on_breach_and_on_disconnect_spare_what_is_inactive_or_elsewhere(desk):
    desk.batch(limit("CANCEL_ON_BREACH", 1), limit("CANCEL_ON_DISCONNECT", 1))
    desk.rest("buy", 1, series="CALL", inactive=True)
    desk.rest("buy", 1, series="SPREAD", tif="gtc")
    desk.limit("OPEN_BUY", 0, "HSIO")
    id = desk.rest("buy", 1, series="CALL")
    assert desk.cancellations() == [(id, "breach")]
    desk.ok("disconnect", user="a1")
    assert desk.events == []


def test_cancel_on_breach_cannot_call_back_a_fak_order(outside):
    outside.rest("buy", 1, tif="fak")
    outside.batch(limit("CANCEL_ON_BREACH", 1), limit("ORDER_RATE", 0))
    assert [event["event"] for event in outside.events] == ["level"]


def test_the_collar_does_not_judge_the_quote_that_is_being_replaced(desk):
    desk.list("FUT", settlement=100)
    desk.quote((200, 1))
    desk.limit("PRICE_COLLAR", 100, "HSIF")
    assert desk.quote((100, 1))["ok"]
