"""Stress, on an index at 26,000 whose contracts are worth HK$50 a point."""

import math
from datetime import date

import pytest
import QuantLib as ql

from tests.engine.desk import Desk
from tradeguard.engine.analysis.stress.desk import StressDesk

EXPIRY = "2026-12-30"
YEARS = (date.fromisoformat(EXPIRY) - date(2026, 11, 16)).days / 365
QUESTION = {"clearer": "CA", "participant": "", "account": "", "underlying": "", "moment": 0, "limit": 50, "offset": 0}
SHOCKS = {"prices": [-8.0, 0.0, 8.0], "volatilities": [0.0, 10.0], "price": None, "volatility": None}


@pytest.fixture
def desk():
    desk = Desk()
    desk.ok("account", account="FIRM", clearer="CA")
    listed(desk, "F", "future", 26_000)
    listed(desk, "C", "call", 700, strike=26_000)
    listed(desk, "P", "put", 300, strike=25_000)
    return desk


def listed(desk, series, kind, settlement, **terms):
    desk.list(
        series, kind, **{"underlying": "HSI", "multiplier": 50, "expiry": EXPIRY, "settlement": settlement} | terms
    )


def account(desk, name, equity=0, parent="FIRM", participant="A", **held):
    desk.ok("account", account=name, clearer=f"C{participant}", parent=parent, participant=participant)
    desk.ok("equity", account=name, amount=equity)
    for series, qty in held.items():
        desk.ok("holding", account=name, series=series, qty=qty)


def stress(desk, asked=None, moment=1, **question):
    return (asked or StressDesk()).answer(desk.machine, moment, QUESTION | SHOCKS | question)


def by_quantlib(kind, strike, premium, move, rise):
    deviation = ql.blackFormulaImpliedStdDev(kind, strike, 26_000, premium, 1, 0, 0.1, 1e-12, 1000)
    return 50 * (
        ql.blackFormula(kind, strike, 26_000 * (1 + move / 100), deviation + rise / 100 * math.sqrt(YEARS)) - premium
    )


def test_every_cell_is_what_quantlib_gives(desk):
    account(desk, "BOOK", F=3, C=-50, P=-40)
    for rise, cells in zip(SHOCKS["volatilities"], stress(desk)["grid"], strict=True):
        for move, cell in zip(SHOCKS["prices"], cells, strict=True):
            calls = by_quantlib(ql.Option.Call, 26_000, 700, move, rise)
            puts = by_quantlib(ql.Option.Put, 25_000, 300, move, rise)
            assert cell["gain"] == pytest.approx(3 * 13_000 * move - 50 * calls - 40 * puts, abs=1)


def test_one_clients_gain_does_not_save_another(desk):
    account(desk, "LONG", 100_000, F=1)
    account(desk, "SHORT", 104_000, F=-1)
    account(desk, "OWING", -5)
    account(desk, "IDLE", 5)
    found = stress(desk)
    assert [(cell["gain"], cell["under_water"], cell["shortfall"]) for cell in found["grid"][0]] == [
        (0, 2, 4_005),
        (0, 1, 5),
        (0, 1, 5),
    ]
    assert (found["price"], found["accounts"], found["positions"]) == (-8, 3, 2)
    assert [(row["account"], row["equity_after"]) for row in found["results"]] == [
        ("LONG", -4_000),
        ("OWING", -5),
        ("SHORT", 208_000),
    ]
    assert [row["account"] for row in stress(desk, price=8, volatility=0, offset=1, limit=1)["results"]] == ["SHORT"]


def test_it_starts_from_the_marks_and_counts_in_hkd(desk):
    listed(desk, "USD", "future", 100, underlying="GOLD", multiplier=10, currency_rate="7.8")
    account(desk, "BOOK", 1_000, USD=2, F=1)
    desk.ok("price", prices={"USD": 200})
    [row] = stress(desk, underlying="GOLD")["results"]
    assert (row["equity"], row["gains"]) == (16_600, [-2_496, 0, 2_496])


def test_an_underlying_takes_the_rest_of_its_commodity_with_it(desk):
    listed(desk, "M", "future", 26_000, underlying="MHI", multiplier=10)
    desk.ok("commodity", commodity="HSI")
    for series in "FM":
        desk.ok("risk_array", series=series, commodity="HSI", month="1", losses=[0] * 16, delta=1)
    account(desk, "HEDGED", F=1, M=-5)
    found = stress(desk, underlying="HSI")
    assert (found["underlyings"], found["results"][0]["gains"]) == (["HSI"], [0, 0, 0])


def test_it_keeps_to_a_firm_a_participant_or_a_branch(desk):
    desk.ok("account", account="CLIENT", clearer="CA", parent="FIRM")
    account(desk, "HOUSE", F=1)
    account(desk, "SUB", parent="CLIENT", F=2)
    account(desk, "THEIRS", parent=None, participant="Z", F=3)
    for scope, seen in [
        ({}, {"HOUSE", "SUB"}),
        ({"account": "CLIENT"}, {"SUB"}),
        ({"clearer": "", "participant": "Z"}, {"THEIRS"}),
        ({"account": "THEIRS"}, set()),
    ]:
        assert {row["account"] for row in stress(desk, **scope)["results"]} == seen


@pytest.mark.parametrize(
    "kind, mark, terms, fault, counted",
    [
        ("future", None, {}, "no_mark", "left_out"),
        ("call", 100, {}, "no_terms", "left_out"),
        ("call", 100, {"strike": 500, "underlying": "LONE"}, "no_future", "left_out"),
        ("call", 900, {"strike": 26_000, "expiry": "2027-03-30"}, "no_future", "nearest_month"),
        ("call", 5_000, {"strike": 20_000}, "below_intrinsic", "nearest_strike"),
        ("put", 30_000, {"strike": 27_000}, "too_dear", "nearest_strike"),
        ("put", None, {"strike": 27_000}, "no_mark", "nearest_strike"),
    ],
)
def test_what_cannot_be_repriced_from_its_own_mark_is_named(desk, kind, mark, terms, fault, counted):
    listed(desk, "ODD", kind, mark, **terms)
    account(desk, "BOOK")
    desk.ok("holding", account="BOOK", series="ODD", qty=-7, price=1)
    found = stress(desk)
    assert found["doubts"] == [
        {"fault": fault, "counted": counted, "series": ["ODD"], "series_count": 1, "contracts": 7}
    ]
    [row] = found["results"]
    assert (row["left_out"], any(row["gains"])) == ((["ODD"], False) if counted == "left_out" else ([], True))


def test_options_with_no_future_take_one_from_parity(desk):
    for series, kind, mark in (("SC", "call", 700), ("SP", "put", 700)):
        listed(desk, series, kind, mark, strike=26_000, underlying="STOCK")
    account(desk, "BOOK", SC=1, SP=-1)
    found = stress(desk)
    assert (found["results"][0]["gains"], found["doubts"][0]["counted"]) == ([-104_000, 0, 104_000], "parity")


def test_an_option_on_its_last_day_moves_by_its_intrinsic_value(desk):
    listed(desk, "F0", "future", 26_000, expiry="2026-11-16")
    listed(desk, "C0", "call", 10, strike=27_000, expiry="2026-11-16")
    account(desk, "BOOK", C0=-1)
    found = stress(desk)
    assert (found["results"][0]["gains"], found["doubts"][0]["counted"]) == ([0, 0, -54_000], "intrinsic")


def test_another_cell_keeps_to_the_moment_of_the_first(desk):
    account(desk, "BOOK", F=1)
    asked = StressDesk()
    first = stress(desk, asked)
    desk.ok("price", prices={"F": 13_000})
    assert asked.answer(desk.machine, 2, QUESTION | SHOCKS | {"moment": 1}) == first
    assert stress(desk, asked, 2)["grid"][0][0]["gain"] == -52_000


def test_a_stale_mark_counts_and_is_named(desk):
    account(desk, "BOOK", F=2, C=-1)
    fresh = stress(desk)
    desk.ok("stale_after", seconds=60)
    desk.clock(61)
    desk.ok("price", prices={"C": 700})
    found = stress(desk)
    stale = {"fault": "stale_mark", "counted": "last_mark", "series": ["F"], "series_count": 1, "contracts": 2}
    assert (fresh["doubts"], found["doubts"], found["grid"]) == ([], [stale], fresh["grid"])
