from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tradeguard.engine.market.leg_prices import leg_prices
from tradeguard.engine.market.strategies import (
    EXAMPLES,
    ONE_EXPIRY,
    Leg,
    common_divisor,
    legs_of,
    reverse,
    strategy_of,
    value_at_expiry,
)


def test_there_are_25_strategies():
    assert len({name for name, _ in ONE_EXPIRY + EXAMPLES}) == 25


@pytest.mark.parametrize(("name", "pattern"), ONE_EXPIRY + EXAMPLES)
def test_a_strategy_is_named_in_any_order_of_legs_and_its_reverse_is_not_prescribed(name, pattern):
    legs = legs_of(pattern)
    assert {strategy_of(list(order)) for order in permutations(legs)} == {name}
    assert strategy_of(reverse(legs)) is None


@pytest.mark.parametrize(
    "pattern", ["+Ca +Fa", "+3Pa +Fa", "+2Ca -2Cb -Fa", "+2Ca -4Cb +Fa", "+Cb -Pa -Fa", "+3Ca +3Pa -2Fa"]
)
def test_a_bought_option_strategy_may_be_hedged_in_any_proportion(pattern):
    assert strategy_of(legs_of(pattern)) == "Delta Neutral Combination"


@pytest.mark.parametrize(
    "pattern",
    [
        "+Ca -Pa -Fa",
        "+Ca -Fa'",
        "-Fa +Fa'",
        "+Ca +Pb",
        "+Ca -Pb",
        "+Ca -3Cb",
        "-Ca +Pa'",
        "-Ca +2Ca'",
        "+Ca -2Cb +Cc -Fa",
        "-Ca -Pa +Ca' -Cb'",
    ],
)
def test_what_is_not_prescribed(pattern):
    assert strategy_of(legs_of(pattern)) is None


any_leg = st.builds(
    Leg,
    st.sampled_from(["call", "put", "future"]),
    st.just("0"),
    st.integers(1, 3),
    st.sampled_from([-2, -1, 1, 2]),
)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(any_leg, min_size=2, max_size=4, unique_by=lambda leg: (leg.kind, leg.strike)))
def test_only_the_box_has_a_fixed_value_at_expiry(legs):
    if len({value_at_expiry(legs, level) for level in range(5)}) == 1:
        assert strategy_of(legs) in (None, "Box Spread")


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(-4, 4).filter(bool), st.integers(0, 3000)), min_size=2, max_size=4),
    st.integers(-5000, 5000),
)
def test_leg_prices_add_up_to_the_net_price(legs, net):
    tick = 10**8
    ratios = [ratio for ratio, _ in legs]
    prices = leg_prices(ratios, [reference * tick for _, reference in legs], [tick] * len(legs), net * tick)
    if tick % common_divisor(ratios) == 0:
        assert sum(ratio * price for ratio, price in zip(ratios, prices, strict=True)) == net * tick
    if common_divisor(ratios) == 1:
        assert all(price % tick == 0 for price in prices)
        if min(ratios) < 0 < max(ratios):
            assert min(prices) > 0


def test_leg_prices_stay_at_the_market_when_the_net_price_does():
    assert leg_prices([1, -2, 1], [900, 400, 288], [1, 1, 1], 388) == [900, 400, 288]
    assert leg_prices([1, -2, 1], [900, 400, 288], [1, 1, 1], 396) == [902, 398, 290]
    assert leg_prices([1, 1], [3, 500], [1, 1], 100) == [1, 99]
