from decimal import Decimal

import pytest

from tests.engine.credit.firm import FUTURE, array
from tests.engine.market.floor import CALLS, FAR, FIRMS, NEAR, SPREAD, Floor
from tests.engine.market.test_properties import Day
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.recount import differences


def add_accounts(floor):
    for user, (clearer, participant) in FIRMS.items():
        floor.ok("account", account=user, clearer=clearer, participant=participant)
        floor.ok("user", user=user, participant=participant, ptlg=f"G{user}", account=user)


def figures(floor, account):
    assert differences(floor.machine.state) == []
    floor.restart()
    reply = floor.ok("counters", account=account)
    return reply["positions"], Decimal(reply["counters"]["PNL"]), Decimal(reply["counters"]["EQUITY"])


@pytest.fixture
def floor():
    floor = Floor()
    add_accounts(floor)
    return floor


class CreditDay(Day):
    def send(self, op, **fields):
        return super().send(op, **fields | ({"account": "B"} if op == "take_up" else {}))


@pytest.mark.parametrize("seed", range(2))
def test_through_auctions_baits_busts_and_give_ups_accounts_hold_what_clearing_does(seed):
    day = CreditDay(seed)
    floor = day.floor
    add_accounts(floor)
    floor.list(FAR, "future", settlement=26050, expiry="2027-03-30", after_hours="optional", multiplier=10)
    floor.ok("commodity", commodity="HSI", spread_charge=20)
    for number, series in enumerate([NEAR, FAR, *CALLS[:2]]):
        floor.ok(**array(series, str(number % 2), FUTURE[number:] + FUTURE[:number]))
    floor.ok("capital_limit", clearer="CA", limit=10**12)  # a close-out is the participant's, and no account's
    day.twin = StateMachine.restore(floor.machine.snapshot())
    for _ in range(250):
        day.step()
        assert differences(floor.machine.state) == []
        replies = {user: floor.ok("counters", account=user) for user in FIRMS}
        assert sum(Decimal(reply["counters"]["EQUITY"]) for reply in replies.values()) == 0
        for user, reply in replies.items():
            long, short = floor.position(user, which="next")
            assert reply["positions"].get(NEAR, 0) == long - short
    assert any(reply["positions"] for reply in replies.values())


def test_a_give_up_leaves_the_brokers_account_when_it_is_taken_up_and_is_never_refused(floor):
    trade = floor.trade("A", "C", 2, 60, SPREAD, give_up="PB")
    assert figures(floor, "A")[:2] == ({FAR: 2, NEAR: -2}, -1000)
    floor.ok("limit", account="B", name="MAX_MARGIN", value=0)
    fields = {"participant": "PB", "series": SPREAD, "side": "buy", "price": 60, "qty": 2, "trade": trade}
    assert floor.send("take_up", **fields, account="A")["reason"] == "unknown_account"
    floor.ok("take_up", **fields, account="B")
    assert (figures(floor, "A")[:2], figures(floor, "B")[:2]) == (({}, 0), ({FAR: 2, NEAR: -2}, -1000))
    taken, given = (floor.ok("trades", **whose)["trades"] for whose in ({"account": "B"}, {"user": "A"}))
    assert {(row["kind"], row["account"], row["user"], row["id"], row["ptlg"]) for row in taken} == {
        ("taken_up", "B", "", "", "")
    }
    assert [row.get("account") for row in given] == [None] * len(taken)
    assert floor.ok("trades", account="A")["trades"] == []
    floor.ok("cancel_trade", trade=trade, notation=900_000)
    assert figures(floor, "B") == figures(floor, "C") == ({}, 0, 0)
    assert [event.get("account") for event in floor.emitted("busted")] == [None, "C"]


def test_a_take_up_from_outside_moves_its_account_until_it_is_undone(floor):
    floor.ok("take_up", participant="PB", series=NEAR, side="sell", price=26010, qty=3, account="B")
    assert figures(floor, "B") == ({NEAR: -3}, 1500, 1500)
    floor.ok("undo_take_up", participant="PB", number=1)
    assert figures(floor, "B") == ({}, 0, 0)


def test_an_outside_fill_is_no_trade_of_this_market(floor):
    fill = {"user": "A", "series": NEAR, "side": "buy", "qty": 1, "price": "25000.5", "trade_id": "1"}
    for source in ("", "", "CME"):
        floor.ok("outside_fill", **fill, source=source)
    assert figures(floor, "A")[0] == {NEAR: 2} and floor.counter("A", "TRADED_BOUGHT") == 2
    assert floor.ok("ticker")["trades"] == [] and floor.position("A") == (0, 0)
    assert floor.send("cancel_trade", trade=1)["reason"] == "unknown_trade"
    floor.ok("roll", date="2026-11-17")
    floor.ok("outside_fill", **fill)
    assert figures(floor, "A")[0] == {NEAR: 3}


def test_a_statement_that_leaves_out_the_night_gets_its_trades_and_their_profit_added(floor):
    floor.trade("A", "B", 5, 26000)
    floor.phase("after_hours")
    floor.trade("A", "B", 2, 26010)
    floor.ok("price", prices={NEAR: 26030})
    floor.ok("roll", date="2026-11-17")
    floor.restart()
    for _ in range(2):
        floor.ok("holding", account="A", series=NEAR, qty=5, price=26000, add_after_hours=True)
        floor.ok("equity", account="A", amount=100_000, add_after_hours=True)
        assert figures(floor, "A") == ({NEAR: 7}, 5 * 30 * 50, 100_000 + (5 * 30 + 2 * 20) * 50)


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [("MAX_MARGIN", 500_000, "credit"), ("MAX_LONG", 5, "account_position"), ("LIQUIDATE_ONLY", 1, "liquidate_only")],
)
@pytest.mark.parametrize("at_night", ["amends", "trades"])
def test_the_roll_wakes_no_order_that_its_account_has_no_room_for(floor, name, value, reason, at_night):
    floor.ok("holding", account="A", series=NEAR, qty=-5 if name == "LIQUIDATE_ONLY" else 0)
    floor.ok("limit", account="A", name=name, value=value, tradable="HSIF" if name == "MAX_LONG" else None)
    small, large = [floor.order("A", "buy", qty, 25000, tif="gtc") for qty in (1, 4)]
    floor.phase("after_hours")
    if at_night == "amends":
        floor.ok("amend", user="A", id=large["id"], qty=1_000)
    else:
        floor.trade("A", "B", 4, 26000)
    floor.ok("roll", date="2026-11-17")
    assert [floor.status("A", each)[0] for each in (small, large)] == ["active", "inactive"]
    assert floor.emitted("inactivated")[-1]["reason"] == reason
    assert figures(floor, "A")[1] == 0
    assert floor.send("activate", user="A", id=large["id"])["reason"] == reason


def test_a_first_mark_from_a_take_up_prices_the_fills_that_had_none(routed):
    routed.fill(routed.rest("buy", 2, None, "MINI", market=True), 2, "T1", price=0)
    routed.ok("take_up", participant="Z", series="MINI", side="buy", price=100, qty=1)
    assert routed.figure("PNL") == 0
