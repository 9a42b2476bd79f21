"""Steps of the clock, which libfaketime makes for the engines alone."""

import time
from datetime import datetime

import pytest

from tests.engine.gateways.fix.peer import Client
from tests.engine.server.market import BUYER, GROUP, limit, order
from tests.engine.server.test_recovery import HASH, records
from tests.engine.wire import Wire
from tests.support.clock import YEAR, FakeClock
from tests.support.engine import wait_for
from tradeguard.engine.server.clock import EngineClock


@pytest.fixture
def clock(tmp_path):
    return FakeClock(tmp_path / "faketime")


@pytest.fixture
def engines(start, clock):
    return lambda *flags, **options: start(*flags, program=clock.engine_program, **options)


def health(engine):
    return engine.query({"op": "health"})


def ahead(at):
    """Seconds by which a time is ahead of the true one."""
    return datetime.fromisoformat(at).timestamp() - time.time()


def sees(engine, **clock):
    wait_for(lambda: health(engine)["clock"].items() >= clock.items(), what=f"the clock to show {clock}")


def alerts(engine):
    events = [event for record in records(engine) for event in record.events]
    return [event["alert"] for event in events if event["event"] == "clock_step"]


def in_window(engine):
    return engine.query({"op": "counters", "ptlg": GROUP})["counters"]["ORDER_RATE"]


def assert_the_window_slides(engine):
    assert engine.call(limit("ORDER_RATE_PERIOD", 1))["ok"]
    assert engine.call(order(time.monotonic_ns(), user=BUYER))["ok"]
    wait_for(lambda: in_window(engine) == 0, 20, "the window to drain")


@pytest.mark.parametrize("step", [3600, -60, YEAR])
def test_a_step_that_is_put_right_changes_nothing_even_across_a_restart_and_a_failover(engines, clock, step):
    primary = engines()
    primary.call(limit("ORDER_RATE_PERIOD", 300))
    primary.call(order("before", user=BUYER))
    clock.step_to(step)
    sees(primary, step=step)
    standby = engines(role="standby")  # it has never seen the true time
    primary.kill()
    standby.wait_until("primary")
    standby.call(order("during", user=BUYER))
    assert in_window(standby) == 2
    assert_the_window_slides(standby)
    clock.step_to(0)
    sees(standby, step=0, gained=0)
    assert alerts(standby) == ["breach", "breach", "info"]
    assert all(abs(record.at_us / 1e6 - time.time()) < 59 for record in records(standby))


def test_a_step_that_lasts_is_taken_and_can_be_taken_back(engines, clock):
    engine = engines("--clock-wait", "0", "--fix-port", "0")
    engine.call(limit("ORDER_RATE_PERIOD", 300))
    fix = Client(BUYER).log_on(health(engine)["fix_port"])
    for count, step in enumerate((YEAR, -3600, 0), 1):
        clock.step_to(step)
        sees(engine, step=0, gained=step)
        engine.call(order(count, user=BUYER))
        assert in_window(engine) == count
        assert abs(ahead(engine.query({"op": "orders", "ptlg": GROUP})["orders"][0]["at"]) - step) < 59
    assert fix.drain() == []  # no timer of its session went off
    fix.log_out()
    assert alerts(engine) == ["breach", "warning"] * 3
    clock.step_to(3600)
    sees(engine, gained=3600)
    for stop in (engine.kill, engine.stop):
        before = engine.query(HASH)
        stop()
        assert engine.start().query(HASH) == before
    assert_the_window_slides(engine)


def test_fix_takes_the_time_that_the_engine_has_taken(engines, clock):
    clock.step_to(3600)
    engine = engines("--clock-wait", "0", "--fix-port", "0")
    clock.step_to(0)
    sees(engine, gained=-3600)
    fix = Client(BUYER).log_on(health(engine)["fix_port"])
    sent = datetime.strptime(fix.order("a").expect("150=0")[52] + "Z", "%Y%m%d-%H:%M:%S.%f%z")
    assert abs(ahead(sent.isoformat())) < 59
    fix.close()


def test_a_journal_that_is_stamped_in_the_future_goes_on_in_true_time(engines, clock):
    clock.step_to(YEAR)
    engine = engines()
    engine.call(limit("ORDER_RATE_PERIOD", 300))
    engine.call(order("early", user=BUYER))
    engine.kill()
    clock.step_to(0)
    assert abs(ahead(health(engine.start())["at"])) < 59
    assert (in_window(engine), alerts(engine)) == (1, ["warning"])
    assert_the_window_slides(engine)
    assert engine.call({"op": "set_clock", "to": "2040-01-01"})["reason"] == "forbidden"


def test_an_engine_that_was_down_for_a_week_takes_the_time_as_it_finds_it(engines, clock):
    engine = engines()
    engine.call(limit("ORDER_RATE_PERIOD", 300))
    engine.call(order("old", user=BUYER))
    engine.stop()
    clock.step_to(week := 7 * 86_400)
    assert abs(ahead(health(engine.start())["at"]) - week) < 59
    wait_for(lambda: in_window(engine) == 0)
    assert alerts(engine) == []


def test_a_small_step_is_made_up_gradually():
    now = {"elapsed": 0, "wall": 10**18}
    clock = EngineClock(lambda: now["wall"], lambda: now["elapsed"])
    now["wall"] -= 10**9  # a leap second
    for _ in range(1_000):
        before = clock.now_us()
        now["elapsed"] += 10**8
        now["wall"] += 10**8
        clock.look()
        assert 99_000 <= clock.now_us() - before <= 100_000 and not clock.step_us
    assert abs(clock.now_us() - now["wall"] // 1000) <= 1_000


def test_a_window_ends_when_it_would_have_without_the_step():
    wire = Wire()
    wire.ok("group", ptlg="G", clearer="C", participant="P", base=True)
    wire.ok("user", user="u", participant="P")
    wire.ok("instrument", series="S", kind="future", type="T", long_umr=1, short_umr=1, **{"class": "K"})
    wire.ok("limit", ptlg="G", name="ORDER_RATE_PERIOD", value=10)
    wire.ok("order", user="u", id="1", series="S", side="buy", price=1, qty=1, at="2027-01-04T10:00:00")
    wire.ok("set_clock", to="2026-01-05T09:00:00", at="2027-01-04T10:00:04")
    wire.restart()
    for at, count in (("2026-01-05T09:00:05.999", 1), ("2026-01-05T09:00:06", 0)):
        assert wire.ok("counters", ptlg="G", at=at)["counters"]["ORDER_RATE"] == count
