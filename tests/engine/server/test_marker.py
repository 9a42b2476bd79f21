"""Marks from the built-in market."""

import time
from itertools import count, pairwise

from tests.engine.server.market import BUYER, SELLER, SERIES, order
from tests.engine.server.test_recovery import records
from tests.support.engine import wait_for
from tradeguard.engine.server.marker import LOOK_SECONDS

_ids = count()


def opened(engine):
    assert engine.call({"op": "account", "account": "A", "clearer": "HKCZZA", "participant": "HKZZA"})["ok"]
    assert engine.call({"op": "holding", "account": "A", "series": SERIES, "qty": 1, "price": 100})["ok"]
    assert engine.call({"op": "price", "prices": {SERIES: 100}})["ok"]
    return engine


def trade(engine, price):
    engine.call(order(next(_ids), "sell", price, user=SELLER))
    return engine.call(order(next(_ids), "buy", price, user=BUYER))["trades"][0]["trade"]


def profit(engine):
    return int(engine.query({"op": "counters", "account": "A"})["counters"]["PNL"])


def test_trades_move_no_mark_unless_it_is_set(start):
    engine = opened(start())
    trade(engine, 90)
    time.sleep(3 * LOOK_SECONDS)
    assert profit(engine) == 0


def test_the_last_price_becomes_the_mark_a_few_times_a_second_at_most(start):
    engine = opened(start("--market-marks"))
    for price in range(101, 161):
        trade(engine, price)
        time.sleep(0.01)
    wait_for(lambda: profit(engine) == 60)
    times = [record.at_us for record in records(engine) if record.command["op"] == "price"][1:]
    assert min(later - earlier for earlier, later in pairwise(times)) > LOOK_SECONDS * 1e6 / 2
    assert engine.call({"op": "price", "prices": {SERIES: 150}})["ok"]
    time.sleep(3 * LOOK_SECONDS)
    assert profit(engine) == 50, "an older trade does not replace a later price"


def test_a_cancelled_trade_takes_its_mark_back_and_a_new_day_is_marked(start):
    engine = opened(start("--market-marks"))
    trade(engine, 101)
    wild = trade(engine, 10)
    wait_for(lambda: profit(engine) == -90)
    assert engine.call({"op": "cancel_trade", "trade": wild})["ok"]
    wait_for(lambda: profit(engine) == 1)
    assert engine.call({"op": "roll", "date": "2031-03-04"})["ok"]
    trade(engine, 105)
    wait_for(lambda: profit(engine) == 4)


def test_a_trade_just_before_a_failover_is_marked_after_it(start):
    primary, standby = opened(start()), start("--market-marks", role="standby")
    trade(primary, 90)
    primary.kill()
    standby.wait_until("primary")
    wait_for(lambda: profit(standby) == -10)
