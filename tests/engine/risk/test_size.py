import pytest

from tests.engine.desk import leg, sides, why
from tests.engine.wire import holds


@pytest.mark.parametrize("tight, loose", [("HSIF", "HSIFUT"), ("HSIFUT", "HSIF")])
def test_the_tighter_of_class_and_type_refuses_and_blocks_nothing(desk, tight, loose):
    desk.limit("MAX_SIZE", 5, tight)
    desk.limit("MAX_SIZE", 7, loose)
    expected = {"reason": "max_size", "limit": "MAX_SIZE", "allowed": 5, "value": 8, "tradable": tight}
    assert holds(desk.order("buy", 8), expected)
    assert [why(desk.order("sell", qty)) for qty in (6, 5)] == ["max_size", "ok"]
    assert (desk.blocks(), desk.levels(), desk.counter("ORDER_RATE")) == ([], (0, 0, 0), 1)


def test_a_limit_of_zero_bars_one_tradable_for_one_group(desk):
    desk.limit("MAX_SIZE", 0, "HSIFUT")
    replies = [desk.order("buy", 1), desk.order("buy", 1, series="MINI"), desk.order("buy", 1, user="b1")]
    assert list(map(why, replies)) == ["max_size", "ok", "ok"]


def test_a_combination_is_sized_by_its_own_tradables_and_not_its_legs(desk):
    desk.limit("MAX_SIZE", 1, "HSIF")
    desk.limit("MAX_SIZE", 3, "COMBO")
    assert [why(desk.order("buy", qty, 0, "SPREAD")) for qty in (3, 4)] == ["ok", "max_size"]


def test_an_amendment_is_sized_on_its_new_total(desk):
    id = desk.rest("buy", 5)
    desk.rest("sell", 3, user="z1")
    desk.limit("MAX_SIZE", 4, "HSIF")
    assert [why(desk.amend(id, **change)) for change in ({"price": 99}, {"qty": 4})] == ["max_size", "ok"]


@pytest.mark.parametrize("bid, ask, side", [(6, 5, "buy"), (5, 6, "sell"), (6, 6, "buy")])
def test_one_large_side_refuses_the_whole_quote(desk, bid, ask, side):
    desk.limit("MAX_SIZE", 5, "HSIF")
    assert why(desk.quote((99, bid), (101, ask))) == "max_size"
    assert holds(desk.emitted("refused"), [{"side": side, "qty": 6}])
    assert desk.book() == [[], []]


def test_each_quote_of_a_mass_quote_is_sized_on_its_own(desk):
    desk.limit("MAX_SIZE", 5, "HSIF")
    quotes = [{"id": name, "series": name, **sides((99, qty))} for name, qty in (("FUT", 6), ("MINI", 5))]
    assert list(map(why, desk.ok("mass_quote", user="a1", quotes=quotes)["results"])) == ["max_size", "ok"]


def test_the_central_limit_comes_after_the_groups_and_spares_block_trades(desk):
    desk.list("FUT", central_max_size=10)
    desk.limit("MAX_SIZE", 11, "HSIF")
    assert [why(desk.order("buy", qty)) for qty in (10, 11, 12)] == ["ok", "central_size", "max_size"]
    refusal = desk.quote((98, 1), (101, 11))
    assert holds(refusal, {"reason": "central_size", "limit": "CENTRAL_MAX_SIZE", "allowed": 10, "value": 11})
    assert "code" not in refusal
    assert why(desk.amend(desk.rest("buy", 1), qty=11)) == "central_size"
    assert why(desk.block(leg("buy", 1000))) == "ok"


@pytest.mark.parametrize("ptlg", ["BASE", "ALGO"])
def test_each_block_leg_must_pass_the_block_size_of_base_and_of_its_own_group(desk, ptlg):
    desk.limit("MAX_BLOCK_SIZE", 5, "MHIFUT", ptlg)
    refusal = desk.block(leg("buy", 9), leg("sell", 6, "MINI"), user="b1")
    assert holds(refusal, {"reason": "max_block_size", "limit": "MAX_BLOCK_SIZE", "allowed": 5, "value": 6})
    assert holds(desk.emitted("refused"), [{"ptlg": ptlg, "series": "MINI", "side": "sell", "qty": 6}])
    assert why(desk.block(leg("sell", 5, "MINI"), leg("sell", 5, "MINI"), user="b1")) == "ok"
    assert why(desk.order("buy", 6, series="MINI", user="b1")) == "ok"


def test_of_two_equal_limits_the_class_is_named(desk):
    desk.list("FUT", settlement=100)
    for tradable in ("HSIF", "HSIFUT"):
        desk.limit("MAX_SIZE", 1, tradable)
        desk.limit("PRICE_COLLAR", 1, tradable)
    assert desk.order("buy", 2)["tradable"] == desk.order("buy", 1, 101)["tradable"] == "HSIFUT"
