"""Exposure and positions."""

from decimal import Decimal, localcontext

import pytest

from tests.engine.desk import NO_LIMIT, combination, leg, why


@pytest.mark.parametrize(
    "series, side, name, value",
    [
        ("MINI", "buy", "FUTURES_LONG", 20),
        ("MINI", "sell", "FUTURES_SHORT", 30),
        ("CALL", "buy", "OPTIONS_LONG", 10),
        ("CALL", "sell", "OPTIONS_SHORT", 70),
        ("PUT", "buy", "OPTIONS_SHORT", 15),
        ("PUT", "sell", "OPTIONS_LONG", 60),
    ],
)
def test_the_side_picks_the_rate_and_the_kind_picks_the_direction(desk, series, side, name, value):
    desk.rest(side, 1, series=series)
    counters = desk.ok("counters", ptlg="BASE")["counters"]
    money = {f"{kind}_{name}": str(value) for kind in ("OPEN", "GROSS", "NET")}
    assert {k: v for k, v in counters.items() if v != "0"} == {**money, "ORDER_RATE": 1, "ACTIVE_USERS": 2}
    assert len(counters) == 18


def test_the_coefficient_weighs_open_orders_only_and_a_net_counter_may_be_negative(desk):
    desk.limit("FUTURES_COEFFICIENT", 33)
    desk.trade("sell", 2)
    desk.rest("buy", 1, series="MINI")
    desk.rest("buy", 1, series="CALL")
    names = ["OPEN_FUTURES_LONG", "GROSS_FUTURES_LONG", "NET_FUTURES_LONG", "NET_FUTURES_SHORT", "GROSS_OPTIONS_LONG"]
    assert [desk.counter(name) for name in names] == [20, Decimal("6.6"), Decimal("-193.4"), 200, 10]


def test_a_ten_thousandth_of_a_dollar_breaches(desk):
    desk.list("FUT", long_umr="100.01")
    desk.limit("FUTURES_COEFFICIENT", 1)
    desk.limit("GROSS_FUTURES", 1)
    desk.rest("buy", 1)
    assert (desk.counter("GROSS_FUTURES_LONG"), desk.blocks()) == (Decimal("1.0001"), ["EXPOSURE"])


@pytest.mark.parametrize("qty", [1, 2**17 - 1, 2**17, 2**18, 10**9])
@pytest.mark.parametrize("cents", [2**38 + 1, 2**45 - 1, 2**45, 2**46 - 1, 2**55 - 1, NO_LIMIT * 100 - 1])
def test_arithmetic_is_exact_at_any_size(desk, qty, cents):
    with localcontext(prec=60):
        rate = Decimal(cents) / 100
        desk.list("FUT", long_umr=str(rate))
        desk.limit("FUTURES_COEFFICIENT", 99)
        id = desk.rest("buy", qty)
        desk.restart()
        assert desk.counter("GROSS_FUTURES_LONG") == qty * rate * 99 / 100
        assert ("EXPOSURE" in desk.blocks()) == (qty * rate * 99 / 100 > NO_LIMIT)
        desk.rest("sell", qty, user="z1")
        assert desk.status(id) == (qty, 0)
        assert (desk.counter("NET_FUTURES_SHORT"), desk.counter("OPEN_FUTURES_LONG")) == (-qty * rate, 0)
        assert desk.counter("THROTTLE_FUTURES_LONG") == qty * rate


def test_a_combination_counts_as_its_legs_and_not_as_itself(desk):
    desk.rest("sell", 3, -5, "SPREAD")
    assert (desk.counter("OPEN_BUY", "HSIFUT"), desk.counter("OPEN_SELL", "MHIFUT")) == (3, 6)
    assert (desk.counter("OPEN_FUTURES_LONG"), desk.counter("OPEN_FUTURES_SHORT")) == (300, 180)
    assert desk.counter("OPEN_SELL", "COMBO") == desk.counter("OPEN_SELL", "SPREADS") == 0


def test_a_class_named_as_its_type_counts_once(desk):
    desk.list("GOLD", type="GDU", class_="GDU")
    desk.trade("buy", 3, series="GOLD")
    assert desk.counter("TOTAL_BUY", "GDU") == 3


def test_a_series_lacking_either_rate_cannot_be_traded_in_any_way(desk):
    desk.list("HALF", short_umr=None)
    desk.ok(**combination("MIXED", FUT=1, HALF=-1))
    replies = [
        desk.order("buy", 1, series="HALF"),
        desk.order("buy", 1, series="MIXED"),
        desk.quote((99, 1), series="HALF"),
        desk.block(leg("buy", 1), leg("buy", 1, "HALF")),
    ]
    assert {(why(reply), reply["text"]) for reply in replies} == {("no_margin_rate", "HALF has no margin rate")}
    desk.list("HALF", short_umr=0)
    assert why(desk.order("buy", 1, series="MIXED")) == "ok"


def test_a_new_rate_revalues_the_day_and_can_breach(desk):
    desk.limit("GROSS_FUTURES", 1000)
    desk.trade("buy", 2)
    desk.trade("sell", 1, 0, "SPREAD")
    desk.block(leg("buy", 1))
    desk.rest("buy", 1)
    desk.clock(299)
    desk.list("FUT", long_umr=201)
    assert (desk.counter("GROSS_FUTURES_LONG"), desk.counter("THROTTLE_FUTURES_LONG")) == (1005, 603)
    assert desk.blocks() == ["EXPOSURE"]


def test_a_new_rate_leaves_alone_a_trade_that_was_emptied_from_the_throttle(desk):
    desk.trade("buy", 2)
    desk.limit("THROTTLE_PERIOD", 600)
    desk.trade("buy", 1)
    desk.clock(599)
    desk.restart()
    desk.list("FUT", long_umr=7)
    assert desk.counter("THROTTLE_FUTURES_LONG") == 7


POSITION = {"OPEN_BUY": 11, "OPEN_SELL": 4, "TRADED_BOUGHT": 2, "TRADED_SOLD": 5, "TRADED_NET": 3, "TOTAL_BUY": 13}
POSITION |= {"TOTAL_SELL": 9, "TOTAL_NET_BUY": 8, "TOTAL_NET_SELL": 7, "BLOCK_BOUGHT": 20, "BLOCK_SOLD": 20}


@pytest.mark.parametrize("name", POSITION)
@pytest.mark.parametrize("excess", [0, 1])
def test_each_position_counter_breaches_just_past_its_limit(desk, name, excess):
    desk.trade("buy", 2)
    desk.block(leg("buy", 20))
    desk.trade("sell", 5, series="MINI")
    desk.rest("buy", 11, 90)
    desk.rest("sell", 4, 110, user="a2")
    assert desk.ok("counters", ptlg="BASE", tradable="HSIF")["counters"] == POSITION
    desk.limit(name, POSITION[name] - excess, "HSIF")
    assert (desk.blocks(), desk.levels()) == ((["POSITION:HSIF"], (0, 0, 1)) if excess else ([], (0, 1, 0)))


def test_a_position_block_covers_its_tradable_and_whatever_has_a_leg_in_it(desk):
    desk.limit("OPEN_BUY", 1, "MHIFUT")
    id = desk.rest("buy", 2, series="MINI")
    refused = [
        desk.order("sell", 1, series="MINI"),
        desk.amend(id, qty=1),
        desk.quote((1, 1), series="MINI"),
        desk.order("buy", 1, 0, "SPREAD"),
        desk.block(leg("buy", 1), leg("buy", 1, "MINI"), user="b1"),
    ]
    assert {(why(reply), reply["tradable"]) for reply in refused} == {("position", "MHIFUT")}
    passed = [desk.order("buy", 1), desk.block(leg("buy", 1)), desk.order("buy", 1, series="MINI", user="b1")]
    assert set(map(why, passed)) == {"ok"}


def test_a_value_on_the_way_to_the_end_of_a_message_breaches_nothing(desk):
    desk.limit("OPEN_BUY", 1, "HSIF")
    desk.limit("TRADED_NET", 0, "HSIFUT")
    desk.rest("sell", 5, user="a2")
    assert desk.order("buy", 6)["open"] == 1
    assert desk.blocks() == []


@pytest.mark.parametrize("tradable", ["HSIF", "HSIFUT"])
def test_a_trade_moves_the_other_sides_net_counter_in_class_and_type(desk, tradable):
    desk.trade("buy", 3)
    assert [desk.counter(name, tradable) for name in ("TRADED_BOUGHT", "TOTAL_NET_SELL")] == [3, -3]
    desk.block(leg("buy", 2))
    assert desk.counter("BLOCK_BOUGHT", tradable) == 2


def test_a_position_block_covers_a_combination_listed_in_that_tradable(desk):
    desk.ok(**combination("RISK", CALL=1, PUT=-1) | {"type": "HSIF"})
    desk.limit("OPEN_BUY", 0, "HSIF")
    desk.rest("buy", 1)
    assert why(desk.order("buy", 1, series="RISK")) == "position"


def test_a_revalued_trade_leaves_the_throttle_with_its_own_slice(desk):
    for seconds in (0, 30, 60):
        desk.clock(seconds)
        desk.trade("buy", 1)
    desk.list("FUT", long_umr=7)
    for seconds, left in ((299, 21), (300, 14), (330, 7), (360, 0)):
        desk.clock(seconds)
        assert desk.counter("THROTTLE_FUTURES_LONG") == left
