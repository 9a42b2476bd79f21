"""The order rate and the execution throttle."""

import pytest

from tests.engine.desk import leg, sides, why
from tests.engine.wire import Wire, holds


def test_what_counts_toward_the_order_rate(desk):
    def counted(reply):
        nonlocal seen
        before, seen = seen, desk.counter("ORDER_RATE")
        return why(reply), seen - before

    seen = 0
    assert counted(desk.order("sell", 2, id="x")) == ("ok", 1)
    assert counted(desk.order("buy", 1, 0, "SPREAD", "a2")) == ("ok", 1)
    assert counted(desk.order("buy", 1, 99, tif="fak")) == ("ok", 0)
    assert counted(desk.order("buy", 3, tif="fok")) == ("ok", 0)
    assert counted(desk.order("buy", 1, tif="fok")) == ("ok", 1)
    assert counted(desk.amend("x", price=101)) == ("ok", 0)
    assert counted(desk.cancel("x")) == ("ok", 0)
    assert counted(desk.quote((99, 1), (101, 1))) == ("ok", 2)
    assert counted(desk.quote((99, 1))) == ("ok", 1)
    assert counted(desk.quote()) == ("ok", 0)
    quotes = [{"id": "m", "series": "FUT", **sides((99, 1), (101, 1))}]
    assert counted(desk.send("mass_quote", user="a1", quotes=quotes)) == ("ok", 0)
    assert counted(desk.block(leg("buy", 1))) == ("ok", 0)
    assert counted(desk.order("buy", 1, series="UNRATED")) == ("no_margin_rate", 0)
    assert counted(desk.order("buy", 1, user="b1")) == ("ok", 0)


@pytest.mark.parametrize("period, sent, leaves", [(300, 29.999999, 300), (300, 30, 330), (1, 0.25, 1.2), (60, 5, 60)])
def test_an_order_leaves_the_window_with_its_slice(desk, period, sent, leaves):
    desk.limit("ORDER_RATE_PERIOD", period)
    desk.clock(sent)
    desk.rest("buy", 1)
    desk.clock(leaves - 0.000001)
    assert desk.counter("ORDER_RATE") == 1
    desk.clock(leaves)
    assert desk.counter("ORDER_RATE") == 0


def test_slices_are_counted_from_the_epoch_where_a_fresh_clock_stands():
    wire = Wire()
    wire.ok("group", ptlg="G", clearer="C", participant="P", base=True)
    wire.ok("user", user="u", participant="P")
    wire.ok("instrument", series="F", kind="future", type="T", **{"class": "C"}, long_umr=1, short_umr=1)
    wire.ok("limit", ptlg="G", name="ORDER_RATE_PERIOD", value=7)
    wire.ok("order", user="u", id="1", series="F", side="buy", price=1, qty=1)
    wire.ok("order", user="u", id="2", series="F", side="buy", price=1, qty=1, at="1970-01-01T00:00:01Z")
    times = ["00:00:06.999Z", "08:00:07", "00:00:07.699Z", "00:00:07.700Z"]
    assert [wire.ok("counters", ptlg="G", at=f"1970-01-01T{t}")["counters"]["ORDER_RATE"] for t in times] == [
        2,
        1,
        1,
        0,
    ]


def test_an_earlier_time_leaves_the_clock_where_it_is(desk):
    desk.clock(100)
    desk.rest("buy", 1, at="2026-11-16T09:30:00")
    desk.clock(389)
    assert desk.counter("ORDER_RATE") == 1


@pytest.mark.parametrize(
    "name, value, rate, throttle",
    [
        ("ORDER_RATE_PERIOD", 299, 0, 100),
        ("ORDER_RATE_PERIOD", 300, 1, 100),
        ("THROTTLE_PERIOD", 301, 1, 0),
        ("THROTTLE_PERIOD", 300, 1, 100),
        ("ORDER_RATE", 9, 1, 100),
        ("THROTTLE_FUTURES", 999, 1, 100),
    ],
)
def test_only_a_different_period_empties_its_window(desk, name, value, rate, throttle):
    desk.trade("buy", 1)
    desk.limit(name, value)
    assert (desk.counter("ORDER_RATE"), desk.counter("THROTTLE_FUTURES_LONG")) == (rate, throttle)
    desk.trade("buy", 1)
    assert (desk.counter("ORDER_RATE"), desk.counter("THROTTLE_FUTURES_LONG")) == (rate + 1, throttle + 100)
    desk.clock(700)
    assert (desk.counter("ORDER_RATE"), desk.counter("THROTTLE_FUTURES_LONG")) == (0, 0)


def test_the_order_rate_has_no_notice_or_warning_and_its_block_outlasts_the_window(desk):
    desk.limit("ORDER_RATE", 1)
    desk.rest("buy", 1)
    assert desk.levels() == (0, 0, 0)
    desk.rest("buy", 1)
    desk.clock(300)
    assert (desk.counter("ORDER_RATE"), why(desk.order("buy", 1))) == (0, "order_rate")
    assert why(desk.unblock("ORDER_RATE")) == why(desk.order("buy", 1)) == "ok"


def test_a_rate_limit_of_zero_blocks_at_once_and_cannot_be_unblocked(desk):
    desk.limit("ORDER_RATE", 0)
    assert desk.blocks() == ["ORDER_RATE"]
    assert holds(desk.unblock("ORDER_RATE"), {"reason": "still_over_limit", "text": "The order rate limit is 0"})


def test_the_throttle_counts_trades_by_leg_and_direction_but_no_open_order_or_block_trade(desk):
    desk.rest("buy", 9, 50)
    desk.block(leg("buy", 9))
    desk.trade("buy", 2, 0, "SPREAD")
    desk.trade("sell", 1, series="PUT")
    desk.trade("buy", 1, series="PUT")
    names = [f"THROTTLE_{product}_{way}" for product in ("FUTURES", "OPTIONS") for way in ("LONG", "SHORT")]
    assert [desk.counter(name) for name in names] == [80, 200, 60, 15]


def test_the_throttle_blocks_the_resting_side_too_and_drains_over_its_own_period(desk):
    desk.limit("THROTTLE_PERIOD", 600, ptlg="OTHER")
    desk.limit("THROTTLE_OPTIONS", 69, ptlg="OTHER")
    desk.trade("buy", 1, series="CALL")
    assert (desk.blocks(), desk.blocks("OTHER")) == ([], ["THROTTLE"])
    desk.clock(599)
    assert why(desk.unblock("THROTTLE", ptlg="OTHER")) == "still_over_limit"
    desk.clock(600)
    assert why(desk.unblock("THROTTLE", ptlg="OTHER")) == "ok"
