"""The recount finds each kind of miscount. That it finds no others is checked whenever a test restarts its engine."""

import pytest

from tests.engine.risk.model import Model
from tests.engine.traffic import Traffic
from tests.engine.wire import Wire
from tradeguard.engine.core.recount import differences


@pytest.fixture
def state():
    wire = Wire()
    for command in Traffic(0, Model(), "internal").commands(0):
        if command["op"] != "batch" or command["commands"][0]["op"] != "limit":
            wire.ok(**command)
    wire.ok("order", user="p1", id="rests", series="F1", side="buy", qty=7, price=100)
    wire.ok("order", user="q1", id="hits", series="F1", side="sell", qty=2, price=100)
    assert differences(wire.machine.state) == []
    return wire.machine.state


def add(thing, name, amount=1):
    setattr(thing, name, getattr(thing, name) + amount)


PLANTED = {
    "BUY open contracts": lambda order: add(order.stake, "open"),
    "BUY unanswered": lambda order: add(order.stake.class_tally, "unanswered"),
    "BUY waiting": lambda order: add(order.stake.type_tally, "waiting"),
    "BUY block_trade": lambda order: add(order.stake.type_tally, "block_trade"),
    "FUTURES_LONG traded": lambda order: add(order.stake.exposure, "traded"),
    "FUTURES_LONG recent": lambda order: add(order.stake.exposure.recent, "total"),
    "NET_FUTURES_SHORT": lambda order: add(order.stake.opposite.net, "value"),
    "TRADED_NET": lambda order: add(order.stake.by_class.net_gauge, "value"),
    "ORDER_RATE": lambda order: add(order.stake.group.rate, "value"),
    "the block for GROSS_FUTURES_LONG": lambda order: order.stake.group.settings.set("GROSS_FUTURES", 699, False),
    "the block for OPEN_BUY": lambda order: order.stake.by_type.settings.set("OPEN_BUY", 4, False),
}


@pytest.mark.parametrize("name", PLANTED)
def test_a_wrong_figure_is_named(state, name):
    PLANTED[name](state.trading_ids["p1"].unpacked["rests"])
    assert [(each.ptlg, each.name) for each in differences(state)] == [("P_BASE", name)]


def test_an_order_whose_counters_all_agree_with_each_other_but_not_with_its_quantity(state):
    add(state.trading_ids["p1"].unpacked["rests"], "qty", 3)
    assert "P_BASE has OPEN_BUY in FUT at 5, where the recount gives 8" in map(str, differences(state))


def test_a_trade_that_is_counted_after_its_bust(state):
    trade = state.trades.at(0)
    state.trades.will_change(trade)
    trade.busted = True
    found = {(each.ptlg, each.name) for each in differences(state)}
    assert found >= {("P_BASE", "TRADED_BOUGHT"), ("Q_BASE", "TRADED_SOLD"), ("Q_BASE", "THROTTLE_FUTURES_SHORT")}
