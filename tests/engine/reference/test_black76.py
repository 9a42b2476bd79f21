"""QuantLib is the reference."""

import math
import random

import pytest
import QuantLib as ql

from tradeguard.engine.reference import black76


def options():
    chance = random.Random(76)
    for _ in range(2000):
        future = chance.choice([7.1, 64.23, 347.0, 28_884.0])
        strike = future * chance.uniform(0.5, 1.6)
        yield chance.random() < 0.5, future, strike, chance.uniform(1, 900) / 365, chance.uniform(0.03, 1.5)


def kind(call):
    return ql.Option.Call if call else ql.Option.Put


def test_prices_agree_with_quantlib():
    for call, future, strike, years, volatility in options():
        expected = ql.blackFormula(kind(call), strike, future, volatility * math.sqrt(years))
        assert black76.price(call, future, strike, years, volatility) == pytest.approx(expected, abs=future * 1e-12)


def test_implied_volatilities_agree_with_quantlib():
    compared = 0
    for call, future, strike, years, volatility in options():
        premium = round(ql.blackFormula(kind(call), strike, future, volatility * math.sqrt(years)), 2)
        if premium - black76.intrinsic(call, future, strike) >= 0.01:
            deviation = ql.blackFormulaImpliedStdDev(kind(call), strike, future, premium, 1, 0, 0.3, 1e-12, 1000)
            found = black76.implied_volatility(call, future, strike, years, premium)
            assert found == pytest.approx(deviation / math.sqrt(years), abs=1e-8)
            compared += 1
    assert compared > 1500


@pytest.mark.parametrize(
    "call, premium, years",
    [(True, 9.99, 1), (True, 10, 1), (True, 110, 1), (False, 0, 1), (False, 100, 1), (True, 12, 0)],
)
def test_a_premium_outside_the_models_range_has_no_volatility(call, premium, years):
    assert black76.implied_volatility(call, 110, 100, years, premium) is None
