"""In front of another venue."""

import random

import pytest

from tests.engine.desk import leg, remove, why
from tests.engine.wire import holds


def held(desk):
    return desk.counter("OPEN_BUY", "HSIF"), desk.counter("TRADED_BOUGHT", "HSIF")


def test_there_is_no_book_and_only_a_report_releases_a_reservation(outside):
    outside.rest("sell", 5, user="z1")
    assert outside.order("buy", 5, id="x") == {"ok": True, "filled": 0, "open": 5, "trades": []}
    assert outside.book() == [[], []]
    outside.amend("x", qty=1)
    outside.cancel("x")
    outside.clock(86_400)
    assert held(outside) == (5, 0)
    outside.restart()
    outside.ok("done", user="a1", id="x")
    assert (outside.cancellations(), held(outside)) == ([("x", "user")], (0, 0))


def test_a_fill_counts_once_even_when_late_excessive_off_the_tick_or_blocked(outside):
    first, second = outside.rest("buy", 2), outside.rest("buy", 2)
    outside.limit("TRADED_BOUGHT", 5, "HSIF")
    outside.ok("stop", ptlg="BASE")
    outside.fill(first, 3, "t", price="100.5")
    outside.ok("done", user="a1", id=second)
    outside.fill(second, 4, "t")
    outside.restart()
    outside.fill(second, 9, "t")
    assert outside.events == []
    assert (held(outside), outside.status(first), outside.blocks()) == ((0, 7), (3, 0), ["POSITION:HSIF", "STOP"])


@pytest.mark.parametrize(
    "asked, answers",
    [
        ([20], [(20, 20)]),
        ([20], [(10, 10)]),
        ([5], [(5, 5)]),
        ([5], [(10, 10)]),
        ([20, 5], [(20, 20), (5, 5)]),
        ([5, 20], [(5, 20), (5, 5)]),
        ([20, 15], [(10, 15), (15, 15)]),
        ([30, 5, 12], [(5, 12), (12, 12)]),
        ([20, 10, 30, 12], [(10, 30), (10, 30), (10, 12)]),
        ([], [(7, 7), (12, 12)]),
    ],
)
def test_an_order_counts_at_the_largest_total_that_the_venue_may_hold(outside, asked, answers):
    id = outside.rest("buy", 10)
    for qty in asked:
        outside.amend(id, qty=qty)
    assert held(outside) == (max([10, *asked]), 0)
    for qty, counted in answers:
        outside.restart()
        outside.ok("amended", user="a1", id=id, qty=qty)
        assert held(outside) == (counted, 0)


@pytest.mark.parametrize(
    "asked, report, price, refused",
    [
        ({"qty": 5}, {"qty": 5}, 99, False),
        ({"qty": 5}, {"qty": 10}, 100, True),
        ({"qty": 5}, {"qty": 7}, 100, False),
        ({}, {"qty": 10}, 99, False),
        ({}, {"qty": 10, "refused": True, "text": "Too late"}, 100, True),
    ],
)
def test_the_owner_learns_whether_the_venue_took_the_amendment(outside, asked, report, price, refused):
    id = outside.rest("buy", 10)
    outside.amend(id, price=99, **asked)
    outside.ok("amended", user="a1", id=id, **report)
    expected = {"event": "amended", "id": id, "series": "FUT", "price": price, "refused": refused, "filled": 0}
    assert holds(outside.events, [expected | {"open": report["qty"], "text": None} | report])


def test_an_order_that_fills_while_a_raise_is_pending_stays_reserved(outside):
    id = outside.rest("buy", 2)
    outside.amend(id, qty=5)
    outside.fill(id, 2, "t")
    assert held(outside) == (3, 2)
    outside.ok("amended", user="a1", id=id, qty=2)
    assert (held(outside), why(outside.cancel(id))) == ((0, 2), "unknown_order")
    outside.ok("amended", user="a1", id=id, qty=3)
    assert (held(outside), outside.ok("kill", user="a1")["remaining"]) == ((1, 2), 1)
    outside.ok("done", user="a1", id=id)
    outside.ok("amended", user="a1", id=id, qty=9)
    assert held(outside) == (0, 2)


@pytest.mark.parametrize("tif", ["fak", "fok"])
def test_fak_and_fok_are_never_open_and_count_toward_the_rate_at_their_first_fill(outside, tif):
    assert outside.order("buy", 5, tif=tif, id="x")["open"] == 0
    assert (held(outside), outside.counter("GROSS_FUTURES_LONG"), outside.counter("ORDER_RATE")) == ((0, 0), 0, 0)
    outside.fill("x", 1, "t1")
    outside.fill("x", 1, "t2")
    assert (held(outside), outside.counter("ORDER_RATE"), why(outside.cancel("x"))) == ((0, 2), 1, "unknown_order")


def test_a_replaced_quote_counts_until_the_venue_has_ended_it(outside):
    outside.quote((99, 2), id="old")
    outside.quote((98, 3), id="new")
    assert [(e["action"], e["id"]) for e in outside.emitted("route")] == [("cancel", "old.bid"), ("order", "new.bid")]
    assert held(outside) == (5, 0)
    outside.ok("done", user="a1", id="old.bid")
    assert held(outside) == (3, 0)


def test_day_orders_lapse_at_the_roll_and_a_good_till_order_remembers_its_fills(outside):
    outside.rest("buy", 1)
    lasting, changing = outside.rest("buy", 5, tif="gtc"), outside.rest("buy", 10)
    outside.amend(changing, tif="gtc")
    outside.fill(lasting, 2, "t")
    outside.roll()
    outside.fill(lasting, 2, "t")
    assert held(outside) == (13, 0)
    outside.ok("bust", user="a1", id=lasting, trade_id="t")
    assert held(outside) == (13, 0)


def test_the_venue_is_asked_to_cancel_what_goes_with_a_removed_id(outside):
    id = outside.rest("buy", 1, tif="gtc")
    outside.roll(remove("user", "a1"))
    assert holds(outside.emitted("route"), [{"action": "cancel", "id": id}])
    assert outside.cancellations() == [(id, "removed")]


def test_a_corrected_or_busted_fill_moves_every_counter_back(outside):
    id = outside.rest("buy", 5)
    outside.fill(id, 3, "t")
    outside.ok("correct", user="a1", id=id, trade_id="t", qty=2, price=99)
    told = {"id": id, "series": "FUT", "side": "buy", "price": 99, "qty": 2, "trade": 1, "trade_id": "t"}
    assert holds(outside.events, [{"event": "corrected", "filled": 2, "open": 3, **told}])
    assert (held(outside), outside.counter("THROTTLE_FUTURES_LONG")) == ((3, 2), 200)
    outside.ok("bust", user="a1", id=id, trade_id="t")
    assert holds(outside.events, [{"event": "busted", "filled": 0, "open": 5, **told}])
    outside.ok("bust", user="a1", id=id, trade_id="t")
    assert (held(outside), outside.counter("THROTTLE_FUTURES_LONG")) == ((5, 0), 0)
    assert why(outside.send("bust", user="a1", id=id, trade_id="other")) == "unknown_trade"


REPORTS = [("fill", {"qty": 1, "price": 1, "trade_id": "t"}), ("amended", {"qty": 1}), ("done", {})]


@pytest.mark.parametrize("op, fields", REPORTS)
@pytest.mark.parametrize("who, reason", [("a1", "unknown_order"), ("NONE", "unknown_user")])
def test_a_report_of_an_unknown_order_is_an_event_for_operations(outside, op, fields, who, reason):
    assert why(outside.send(op, user=who, id="x", **fields)) == reason
    details = fields if op == "fill" else {}
    assert holds(outside.events, [{"event": "unknown_report", "op": op, "user": who, "id": "x", **details}])


@pytest.mark.parametrize("op, fields", REPORTS)
def test_the_built_in_market_takes_no_reports(desk, op, fields):
    assert why(desk.send(op, user="a1", id=desk.rest("buy", 1), **fields)) == "invalid"


def test_a_sale_is_counted_once_toward_the_rate_and_done_twice_is_told_once(outside):
    id = outside.rest("sell", 5)
    outside.fill(id, 1, "t")
    outside.amend(id, qty=9)
    for told in ([(id, "venue")], []):
        outside.ok("done", user="a1", id=id)
        assert outside.cancellations() == told
    outside.fill(id, 1, "late")
    assert outside.counter("ORDER_RATE") == 1 and outside.ok("group_detail", ptlg="BASE")["open_orders"] == 0
    assert [trade["side"] for trade in outside.ok("trades", user="a1")["trades"]] == ["sell", "sell"]


def test_a_fak_order_counts_toward_the_rate_at_once_with_its_first_fill(outside):
    outside.fill(outside.rest("buy", 5, tif="fak"), 1, "t")
    assert outside.counter("ORDER_RATE") == 1


def test_an_answer_to_a_later_amendment_settles_those_before_it_unless_it_is_a_refusal(outside):
    for refused, counted in ((False, 5), (True, 20)):
        id = outside.rest("buy", 10)
        for qty in (30, 20, 5):
            outside.amend(id, qty=qty)
        outside.ok("amended", user="a1", id=id, qty=5, refused=refused)
        assert outside.events[0]["refused"] is refused and outside.status(id) == (0, counted)


def test_an_amendment_that_nobody_asked_for_is_no_refusal(outside):
    id = outside.rest("buy", 10, info="i")
    outside.ok("amended", user="a1", id=id, qty=10)
    assert outside.events[0]["refused"] is False and outside.amend(id, qty=11)["open"] == 11


def test_a_bust_moves_each_leg_and_the_last_price_and_reopens_no_ended_order(outside):
    def reference():
        return outside.check("buy", 1, 999, "SPREAD")["text"].split()[-1]

    outside.limit("PRICE_COLLAR", 1, "COMBO")
    id, other = outside.rest("buy", 5, series="SPREAD"), outside.rest("buy", 1)
    outside.fill(id, 2, "first", 10)
    outside.fill(id, 3, "second", 20)
    outside.fill(other, 1, "t", 30)
    outside.ok("bust", user="a1", id=id, trade_id="second")
    assert (outside.status(id), outside.counter("TRADED_BOUGHT", "MHIFUT"), reference()) == ((2, 0), 4, "10")
    assert outside.counter("THROTTLE_FUTURES_LONG") == 180
    for trade_id, qty, price, told in [
        ("second", 1, 1, 0),
        ("first", 2, 10, 0),
        ("first", 1, 10, 1),
        ("first", 1, 9, 1),
    ]:
        outside.ok("correct", user="a1", id=id, trade_id=trade_id, qty=qty, price=price)
        assert len(outside.events) == told
    assert reference() == "9"
    outside.ok("bust", user="a1", id=id, trade_id="first")
    assert outside.check("buy", 1, 999, "SPREAD")["ok"]


def test_a_report_cannot_name_a_block_trade_or_a_fill_that_never_came(outside):
    outside.block(leg("buy", 1), counterparty="Z", id="b")
    assert why(outside.send("done", user="a1", id="b")) == "unknown_order"
    assert why(outside.send("bust", user="a1", id=outside.rest("buy", 1), trade_id="t")) == "unknown_trade"


def test_our_own_session_does_not_hold_back_a_cancellation_or_repeat_it(outside):
    id = outside.rest("buy", 1, tif="gtc")
    outside.ok("session", phase="closed")
    outside.ok("kill", user="a1")
    assert holds(outside.emitted("route"), [{"action": "cancel", "id": id}])
    outside.ok("session", phase="open")
    assert outside.emitted("route") == []


def test_an_ended_order_forgets_what_was_asked_of_it(outside):
    first, second = outside.rest("buy", 1), outside.rest("buy", 1)
    outside.amend(second, qty=2, price=99)
    outside.ok("mass_cancel", user="a1")
    outside.fill(first, 1, "t")
    outside.ok("amended", user="a1", id=first, qty=2)
    rows = outside.ok("orders", user="a1")["orders"]
    assert [(row["id"], row["cancelling"]) for row in rows] == [(first, False), (second, True)]
    outside.restart()
    assert outside.ok("orders", user="a1")["orders"] == rows
    outside.ok("done", user="a1", id=second)
    outside.ok("amended", user="a1", id=second, qty=2)
    assert holds(outside.events, [{"price": 100, "open": 0}])


def test_a_block_trade_is_not_the_last_price_after_a_bust(outside):
    outside.limit("PRICE_COLLAR", 0, "HSIF")
    outside.block(leg("buy", 1))
    id = outside.rest("buy", 1)
    outside.fill(id, 1, "t")
    outside.ok("bust", user="a1", id=id, trade_id="t")
    assert outside.check("buy", 1, 999)["ok"]


@pytest.fixture
def awaiting(outside):
    outside.ok("mode", matching="external", await_venue=True)
    return outside


def cancels_sent(desk):
    return [event["id"] for event in desk.emitted("route") if event["action"] == "cancel"]


def test_an_awaited_order_outlasts_the_roll_until_the_venue_ends_it(awaiting):
    day, lasting, fak = (awaiting.rest("buy", 5, tif=tif) for tif in ("day", "gtc", "fak"))
    awaiting.roll()
    assert (cancels_sent(awaiting), awaiting.cancellations(), held(awaiting)) == ([day, fak], [], (10, 0))
    awaiting.restart()
    assert awaiting.ok("kill", user="a1")["remaining"] == 3 and cancels_sent(awaiting) == [day, lasting, fak]
    awaiting.fill(day, 2, "t")
    awaiting.ok("done", user="a1", id=day)
    assert (awaiting.cancellations(), held(awaiting)) == ([(day, "lapsed")], (5, 2))
    awaiting.ok("done", user="a1", id=fak)
    assert awaiting.ok("group_detail", ptlg="BASE")["remaining"] == 1


def test_the_id_of_an_order_that_lapsed_is_free_once_the_venue_confirms(awaiting):
    awaiting.rest("buy", 5, id="x")
    awaiting.roll()
    assert why(awaiting.order("buy", 1, id="x")) == "duplicate_id"
    awaiting.ok("done", user="a1", id="x")
    assert awaiting.order("buy", 1, id="x")["ok"] and held(awaiting) == (1, 0)
    awaiting.restart()


def test_a_removed_id_stays_within_the_buttons_reach_until_its_orders_have_gone(awaiting):
    id = awaiting.rest("buy", 5, tif="gtc")
    for changes in ([remove("user", "a1")], []):
        awaiting.roll(*changes)
        assert cancels_sent(awaiting) == [id]
        awaiting.restart()
        assert (why(awaiting.order("buy", 1)), awaiting.ok("mass_cancel", ptlg="BASE")["remaining"]) == ("suspended", 1)
    awaiting.ok("done", user="a1", id=id)
    assert (awaiting.cancellations(), held(awaiting)) == ([(id, "removed")], (0, 0))
    awaiting.roll()
    assert why(awaiting.order("buy", 1)) == "unknown_user"


def test_a_removed_id_that_returns_trades_again_and_its_firm_cannot_go_before_its_orders(awaiting):
    awaiting.rest("buy", 5, user="z1", tif="gtc")
    group = awaiting.ok("orders", user="z1")["orders"][0]["ptlg"]
    roll = {"op": "roll", "date": "2040-01-02"}
    refusal = awaiting.send("batch", commands=[roll, remove("user", "z1"), remove("group", group)])
    assert "the venue may hold orders of z1" in refusal["text"]
    awaiting.roll(remove("user", "z1"))
    awaiting.ok("user", user="z1", participant="Z")
    awaiting.roll()
    assert awaiting.order("buy", 1, user="z1")["ok"]


def test_a_delisted_series_stays_until_the_venue_has_ended_its_orders(awaiting):
    id = awaiting.rest("buy", 5, series="SPREAD", tif="gtc")
    awaiting.roll(remove("series", "FUT"))
    assert cancels_sent(awaiting) == [id]
    awaiting.restart()
    assert (why(awaiting.order("buy", 1)), awaiting.ok("mass_cancel", user="a1")["remaining"]) == ("unknown_series", 1)
    again = {"op": "instrument", "series": "FUT", "kind": "future", "type": "HSIF", "class": "HSIFUT"}
    assert (
        "the venue may hold" in awaiting.send("batch", commands=[{"op": "roll", "date": "2040-01-02"}, again])["text"]
    )
    awaiting.fill(id, 5, "t")
    awaiting.roll()
    awaiting.restart()
    awaiting.ok(**again)


def test_what_the_venue_says_is_open_counts_until_it_says_otherwise(outside):
    id = outside.rest("buy", 5)
    outside.ok("restated", user="a1", id=id, open=8)
    outside.restart()
    outside.fill(id, 5, "t")
    assert held(outside) == (8, 5)
    outside.ok("restated", user="a1", id=id, open=0)
    assert held(outside) == (0, 5)


def test_an_ended_order_that_the_venue_holds_again_is_cancelled_again(outside):
    id = outside.rest("buy", 5)
    outside.ok("done", user="a1", id=id)
    outside.ok("restated", user="a1", id=id, open=3)
    assert (cancels_sent(outside), held(outside)) == ([id], (3, 0))
    assert outside.ok("group_detail", ptlg="BASE")["remaining"] == 1
    outside.ok("done", user="a1", id=id)
    assert (outside.cancellations(), held(outside)) == ([(id, "venue")], (0, 0))


def test_only_what_earlier_days_filled_can_be_restated(outside):
    id = outside.rest("buy", 10, tif="gtc")
    outside.fill(id, 4, "yesterday")
    outside.roll()
    outside.fill(id, 1, "today")
    outside.ok("restated", user="a1", id=id, open=0, filled=0)
    assert (len(outside.emitted("restated")), outside.status(id), held(outside)) == (1, (1, 9), (9, 1))


def test_an_order_that_the_roll_forgot_is_taken_back(outside):
    outside.ok("restated", user="a1", id="old", open=2, filled=3, series="FUT", side="buy", price=100)
    assert (cancels_sent(outside), outside.status("old"), held(outside)) == (["old"], (3, 2), (2, 0))
    assert why(outside.send("restated", user="a1", id="other", open=2, series="NONE")) == "unknown_order"


@pytest.mark.parametrize("seed", range(10))
def test_whatever_a_roll_removes_the_buttons_count_every_order_that_no_report_has_ended(awaiting, seed):
    luck, unreported, ids = random.Random(seed), set(), []
    departures = [remove("user", "a1"), remove("series", "FUT"), remove("series", "SPREAD")]
    for step in range(80):
        act, id = luck.random(), luck.choice(ids or ["none"])
        if act < 0.35:
            terms = {"series": luck.choice(["FUT", "SPREAD"]), "tif": luck.choice(["day", "gtc", "fak"])}
            if awaiting.order("buy", 5, id=f"o{step}", **terms)["ok"]:
                ids.append(f"o{step}")
                unreported.add(f"o{step}")
        elif act < 0.45:
            awaiting.roll(*(each for each in departures if luck.random() < 0.15))
        elif act < 0.55:
            awaiting.send("amend", user="a1", id=id, qty=luck.randint(1, 9))
        elif act < 0.8:
            totals = {"open": luck.randint(0, 6), "filled": luck.choice([None, 0, 3])}
            fill = {"qty": luck.randint(1, 5), "price": 100, "trade_id": luck.choice("st")}
            reports = [("done", {}), ("fill", fill), ("bust", {"trade_id": "t"}), ("restated", totals)]
            op, fields = luck.choice([*reports, ("restated", totals | {"series": "FUT"})])
            awaiting.send(op, user="a1", id=id, **fields)
            unreported.discard(id)
        else:
            awaiting.restart()
            live = {row["id"] for row in awaiting.ok("orders", ptlg="BASE")["orders"]}
            assert unreported <= live and awaiting.ok("mass_cancel", ptlg="BASE")["remaining"] == len(live)
