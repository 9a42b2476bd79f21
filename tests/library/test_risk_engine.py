import gc
import subprocess
import sys
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal, localcontext
from itertools import islice

import pytest

from tests.support.demo import ROOT, plain_environment
from tradeguard.engine.analysis.flow.generator import Flow
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol.codec import convert
from tradeguard.library import COMPILED, Answer, BadSnapshot, Execution, Order, RiskEngine, SetUpError

GROUP, USER = "HKCZZA_HKZZA_BASE", "ZZA1234"


class Clock:
    now = 1_800_000_000.0

    def __call__(self):
        return self.now


def make_engine(matching="external", **options):
    engine = RiskEngine(matching, **{"clock": Clock(), **options})
    engine.add_series("HSIZ6", "future", type="HSIF", class_="HSIFUT", long_umr="100.25", short_umr=200, tick="0.5")
    engine.add_group(GROUP, clearer="HKCZZA", participant="HKZZA", base=True)
    engine.add_user(USER, participant="HKZZA")
    return engine


@pytest.fixture
def risk():
    return make_engine()


def test_a_breach_blocks_until_the_limit_is_raised_and_the_block_lifted(risk):
    risk.set_limit(GROUP, "GROSS_FUTURES", 1000)
    assert risk.order(USER, "1", "HSIZ6", "buy", 10, 26000).open == 10
    assert risk.counters(GROUP)["GROSS_FUTURES_LONG"] == Decimal("1002.5")
    assert risk.blocks(GROUP) == ["EXPOSURE"]
    assert risk.order(USER, "2", "HSIZ6", "sell", 1, 26000).code == -850006
    risk.set_limit(GROUP, "GROSS_FUTURES", 2000)
    assert risk.apply({"op": "unblock", "ptlg": GROUP, "check": "EXPOSURE"}).ok
    assert risk.order(USER, "2", "HSIZ6", "sell", 1, 26000).ok


def test_only_the_venues_reports_release_an_order(risk):
    def open_buy():
        return risk.counters(GROUP, "HSIF")["OPEN_BUY"]

    risk.order(USER, "1", "HSIZ6", "buy", 10, 26000)
    assert risk.amend(USER, "1", qty=6).ok and open_buy() == 10
    assert risk.amended(USER, "1", 6).ok and open_buy() == 6
    for _ in range(2):
        assert risk.fill(USER, "1", 2, "26000", "T1").ok and open_buy() == 4
    assert risk.cancel(USER, "1").ok and open_buy() == 4
    assert risk.done(USER, "1").ok and open_buy() == 0


def test_orders_trade_in_the_built_in_book():
    engine = make_engine("internal")
    engine.order(USER, "1", "HSIZ6", "sell", 3, "26000.5")
    placed = engine.order(USER, "2", "HSIZ6", "buy", 5, Decimal(26001))
    assert (placed.filled, placed.open, placed.trades) == (3, 2, (Execution("26000.5", 3, 1),))
    assert engine.cancel(USER, "2").ok
    assert engine.counters(GROUP)["GROSS_FUTURES_LONG"] == Decimal("300.75")


def test_the_default_clock_is_the_time_of_day():
    engine = make_engine(clock=None)
    at = datetime.fromisoformat(engine.apply({"op": "overview"})["at"])
    assert abs(at - datetime.now(UTC)).total_seconds() < 60


def test_windows_drain_by_the_given_clock():
    clock = Clock()
    engine = make_engine(clock=clock)
    engine.order(USER, "1", "HSIZ6", "buy", 1, 26000)
    clock.now += 299
    assert engine.counters(GROUP)["ORDER_RATE"] == 1
    clock.now += 1
    assert engine.counters(GROUP)["ORDER_RATE"] == 0


def test_a_roll_frees_the_days_ids_and_keeps_good_till_orders(risk):
    risk.roll(date(2026, 12, 1))
    risk.order(USER, "day", "HSIZ6", "buy", 1, 26000)
    risk.submit(Order(USER, "gtd", "HSIZ6", "buy", 2, 26000, "gtd", date(2026, 12, 2)))
    assert "until" in risk.submit(Order(USER, "past", "HSIZ6", "buy", 2, 26000, "gtd", date(2026, 11, 30))).text
    risk.roll(date(2026, 12, 2))
    assert risk.counters(GROUP, "HSIF")["OPEN_BUY"] == 2
    assert risk.order(USER, "day", "HSIZ6", "buy", 1, 26000).ok
    assert risk.order(USER, "gtd", "HSIZ6", "buy", 1, 26000).reason == "duplicate_id"


def test_arithmetic_is_exact_past_64_bits_whatever_the_decimal_context(risk):
    with localcontext(prec=3):
        risk.add_series("BIG", "future", type="B", class_="BF", long_umr=Decimal("900000000000000.01"), short_umr=1)
        assert risk.order(USER, "1", "BIG", "buy", 10**9, Decimal("123456")).ok
        assert risk.counters(GROUP)["GROSS_FUTURES_LONG"] == Decimal("900000000000000010000000")
    assert risk.blocks(GROUP) == ["EXPOSURE"]


GOOD = {"user": USER, "id": "1", "series": "HSIZ6", "side": "buy", "qty": 1, "price": "26000"}


@pytest.mark.parametrize(
    ("field", "value", "reason", "named"),
    [
        ("user", "NOBODY", "unknown_user", "NOBODY"),
        ("series", "NOTHING", "unknown_series", "NOTHING"),
        ("id", "", "invalid", "`id`"),
        ("id", "a\nb", "invalid", "`id`"),
        ("side", "BUY", "invalid", "`side`"),
        ("qty", 0, "invalid", "`qty`"),
        ("qty", 10**30, "invalid", "`qty`"),
        ("price", "26000.25", "invalid", "26000 or 26000.5"),
        ("price", "-1", "invalid", "`price`"),
        ("price", Decimal("NaN"), "invalid", "`price`"),
        ("tif", "ioc", "invalid", "`tif`"),
        ("tif", "gtd", "invalid", "`until`"),
    ],
)
def test_a_bad_order_is_refused_by_name_and_changes_nothing(risk, field, value, reason, named):
    before = risk.snapshot()
    refusal = risk.order(**{**GOOD, field: value})
    assert refusal.reason == reason and named in refusal.text
    assert risk.snapshot() == before


@pytest.mark.parametrize("value", [None, 1.5, b"1", ["1"]])
def test_an_argument_of_the_wrong_type_changes_nothing(risk, value):
    risk.order(**{**GOOD, "id": "open"})
    before = risk.snapshot()
    report = {"user": USER, "id": "open", "qty": 1, "price": "26000", "trade_id": "T1"}
    for call, fields in ((risk.order, GOOD), (risk.fill, report)):
        for field in fields.keys() - ({"price"} if value == 1.5 else set()):
            with suppress(TypeError):
                assert not call(**{**fields, field: value}).ok, field
            assert risk.snapshot() == before, field


@pytest.mark.parametrize("trade_id", ["", "x" * 129])
def test_a_fill_needs_a_trade_id(risk, trade_id):
    """Or the second fill without one would pass for a repeat, and never be counted."""
    risk.order(**GOOD)
    assert "`trade_id`" in risk.fill(USER, "1", 1, "26000", trade_id).text


def test_an_order_that_cannot_be_read_cannot_be_built():
    with pytest.raises(ValueError, match="until"):
        Order(**GOOD, tif="gtd", until=datetime(2026, 12, 1, tzinfo=UTC))
    with pytest.raises(ValueError, match="price"):
        Order(**{**GOOD, "price": "26,000"})


def test_a_refused_set_up_raises(risk):
    with pytest.raises(SetUpError, match="GROSS_FUTURE") as raised:
        risk.set_limit(GROUP, "GROSS_FUTURE", 1)
    assert raised.value.refusal.reason == "invalid"
    with pytest.raises(SetUpError, match="NOBODY"):
        risk.counters("NOBODY")
    with pytest.raises(SetUpError, match="matching"):
        RiskEngine("outside")


def test_apply_refuses_what_is_no_command(risk):
    assert risk.apply({"op": "nothing"}).reason == "invalid"
    assert risk.apply({"op": "order", **GOOD, "price": object()}).reason == "invalid"


def test_a_bad_snapshot_leaves_the_engine_as_it_was(risk):
    risk.order(**GOOD)
    good = risk.snapshot()
    for bad in (b"", b"{}", good[:-9]):
        with pytest.raises(BadSnapshot):
            risk.restore(bad)
    assert risk.snapshot() == good


@pytest.mark.parametrize("matching", ["internal", "external"])
def test_the_methods_do_what_the_commands_do(matching):
    flow = Flow(seed=3, external=matching == "external")
    by_method, by_command = (RiskEngine(matching, clock=Clock(), events=True) for _ in range(2))
    limit = {"op": "limit", "ptlg": GROUP, "name": "GROSS_FUTURES", "value": 5_000_000}
    for command in [*flow.set_up, limit, *islice(flow.trading(), 2000)]:
        op, fields = command["op"], {key: value for key, value in command.items() if key not in ("op", "at")}
        has_method = op in ("order", "amend", "cancel", "fill", "amended", "done")
        reply = getattr(by_method, op)(**fields) if has_method else by_method.apply(command)
        assert reply == by_command.apply(command)
    assert by_method.blocks(GROUP) == ["EXPOSURE"]
    assert by_method.take_events() == by_command.take_events()
    assert by_method.snapshot() == by_command.snapshot()


COUNT_PAGE_FAULTS = """
import resource, sys
from tradeguard.library import RiskEngine
from tests.library.test_risk_engine import USER, make_engine
engine = make_engine()
engine.reserve(int(sys.argv[1]))
before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
for number in range(10_000):
    assert engine.order(USER, str(number), "HSIZ6", "buy", 1, 26000).ok
print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


@pytest.mark.skipif(not COMPILED, reason="an uncompiled order is larger than what is reserved for it")
def test_reserved_memory_spares_orders_their_page_faults():
    def faults(reserved):
        command = [sys.executable, "-c", COUNT_PAGE_FAULTS, str(reserved)]
        return int(subprocess.check_output(command, cwd=ROOT, env=plain_environment({"PYTHONMALLOC": "pymalloc"})))

    assert faults(10_000) < faults(0) / 2


def busy_engine(matching, orders):
    engine = make_engine(matching)
    for number in range(orders):
        engine.order(USER, f"b{number}", "HSIZ6", "buy", 5, 26000 - number % 9)
        if matching == "external":
            engine.fill(USER, f"b{number}", 1, 26000, "T1")
        else:
            engine.order(USER, f"s{number}", "HSIZ6", "sell", 1, 25000)
    return engine


@pytest.mark.parametrize("matching", ["internal", "external"])
def test_a_dropped_engine_frees_its_orders(matching):
    """Compiled, they are hidden from the collector, so a cycle among them would leak."""

    def blocks_after_one():
        busy_engine(matching, 2000)
        gc.collect()
        gc.collect()
        return sys.getallocatedblocks()

    assert -blocks_after_one() + blocks_after_one() < 500


@pytest.mark.skipif(not COMPILED or sys.version_info >= (3, 14), reason="here the collector sees every order")
@pytest.mark.parametrize("matching", ["internal", "external"])
def test_orders_and_fills_give_the_collector_nothing_to_do(matching):
    gc.collect()
    before = len(gc.get_objects())
    engine = busy_engine(matching, 5000)
    gc.collect()
    assert len(gc.get_objects()) - before < 500
    assert engine.counters(GROUP, "HSIF")["TRADED_BOUGHT"] == 5000


def test_max_qty_is_read_the_same_way_from_an_answer_and_a_refusal(risk):
    risk.set_limit(GROUP, "MAX_SIZE", 50, tradable="HSIF")
    fields = {name: value for name, value in GOOD.items() if name != "id"}
    answer, refusal = risk.check(**fields), risk.check(**fields | {"qty": 10**6})
    assert (answer.ok, refusal.ok) == (True, False)
    assert answer.max_qty == answer["max_qty"] == refusal.max_qty == 50
    assert isinstance(answer, Answer) and answer == {"ok": True, "max_qty": answer.max_qty}


def test_an_order_is_valued_by_its_series_terms(risk):
    terms = {"long_umr": 1, "short_umr": 1, "multiplier": 1000, "currency_rate": "7.8"}
    risk.add_series("GDUZ6", "future", type="GDUF", class_="GDUFUT", **terms)
    risk.set_limit(GROUP, "MAX_ORDER_VALUE", 1_014_000)
    assert risk.order(USER, "1", "GDUZ6", "buy", 1, 130).ok
    refusal = risk.order(USER, "2", "GDUZ6", "buy", 1, 131)
    assert (refusal.reason, refusal.allowed, refusal.value) == ("order_value", 1_014_000, "1021800")


def test_a_built_order_carries_its_smp():
    risk = make_engine("internal")
    assert risk.submit(Order(USER, "1", "HSIZ6", "buy", 1, 100, smp="X")).open == 1
    placed = risk.submit(Order(USER, "2", "HSIZ6", "sell", 3, 100, smp="X", smp_cancels="oldest"))
    assert (placed.filled, placed.open, risk.counters(GROUP)["GROSS_FUTURES_LONG"]) == (0, 3, 0)
    with pytest.raises(ValueError, match="newest or oldest"):
        Order(USER, "3", "HSIZ6", "sell", 1, 100, smp_cancels="both")


@pytest.mark.parametrize("restored", [False, True])
def test_no_order_is_judged_before_a_load_is_in_force(risk, restored):
    risk.add_account("ONE", clearer="HKCZZA", participant="HKZZA")
    risk.set_account_limit("ONE", "MAX_LONG", 10, tradable="HSIF")
    holding = {"op": "holding", "account": "ONE", "series": "HSIZ6", "qty": 10}
    load = {"op": "batch", "load": "L", "commands": [holding]}
    if restored:
        machine = StateMachine.restore(risk.snapshot())
        assert machine.apply(convert(load)).ok and machine.loading
        risk.restore(machine.snapshot())
    else:
        assert risk.apply(load).ok
    assert risk.order(USER, "1", "HSIZ6", "buy", 1, 26000, account="ONE").reason == "account_position"
