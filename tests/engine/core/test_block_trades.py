import pytest

from tests.engine.credit.firm import Firm
from tests.engine.desk import group, leg, user, why
from tradeguard.engine.journal.records import Record
from tradeguard.engine.journal.rerun import rerun
from tradeguard.engine.protocol.codec import encode


def test_an_internal_one_trades_at_once_and_counts_both_ways_in_base(desk):
    assert desk.block(leg("buy", 2, "MINI"), leg("sell", 1, "PUT"), user="b1") == {"ok": True, "matched": True}
    names = ["GROSS_FUTURES_LONG", "GROSS_FUTURES_SHORT", "NET_FUTURES_LONG", "GROSS_OPTIONS_LONG"]
    assert [desk.counter(name) for name in names] == [40, 60, -20, 60]
    assert [desk.counter(name, "HSIF") for name in ("BLOCK_BOUGHT", "BLOCK_SOLD", "TOTAL_BUY")] == [2, 2, 0]
    assert desk.counter("GROSS_FUTURES_LONG", ptlg="ALGO") == desk.counter("BLOCK_BOUGHT", "HSIF", "ALGO") == 0
    assert why(desk.cancel(desk.last_id, "b1")) == "unknown_order"


def test_a_waiting_one_is_open_exposure_and_no_position(desk):
    desk.limit("FUTURES_COEFFICIENT", 50)
    assert desk.block(leg("buy", 2), user="b1", counterparty="Z", id="w") == {"ok": True, "matched": False}
    assert (desk.counter("OPEN_FUTURES_LONG"), desk.counter("GROSS_FUTURES_LONG")) == (200, 100)
    assert set(desk.ok("counters", ptlg="BASE", tradable="HSIF")["counters"].values()) == {0}
    assert (desk.book(), why(desk.amend("w", "b1", qty=1))) == ([[], []], "invalid")
    assert why(desk.block(leg("buy", 2), user="b1", id="w")) == why(desk.order("buy", 1, user="b1", id="w"))
    assert why(desk.cancel("w", "b1")) == "ok" and desk.counter("OPEN_FUTURES_LONG") == 0
    assert desk.block(leg("sell", 2), user="z1", counterparty="A")["matched"] is False


@pytest.mark.parametrize(
    "legs, who, matched",
    [
        ([leg("sell", 2), leg("buy", 3, "CALL")], "z1", True),
        ([leg("buy", 3, "CALL"), leg("sell", 2, price="100.0")], "z1", True),
        ([leg("sell", 2), leg("buy", 3, "CALL")], "y1", False),
        ([leg("buy", 2), leg("sell", 3, "CALL")], "z1", False),
        ([leg("sell", 2), leg("buy", 4, "CALL")], "z1", False),
        ([leg("sell", 2, price=101), leg("buy", 3, "CALL")], "z1", False),
        ([leg("sell", 2), leg("buy", 3, "PUT")], "z1", False),
        ([leg("sell", 2)], "z1", False),
    ],
)
def test_only_the_counterpartys_same_legs_turned_match(desk, legs, who, matched):
    desk.batch(group("THIRD", "Y", True), user("y1", "Y"))
    desk.block(leg("buy", 2), leg("sell", 3, "CALL"), counterparty="Z")
    assert desk.block(*legs, user=who, counterparty="A")["matched"] is matched


def test_the_oldest_report_matches_even_when_its_firm_is_stopped(desk):
    for who in ("b1", "a1"):
        desk.block(leg("buy", 2), user=who, counterparty="Z", id="w")
    desk.limit("BLOCK_BOUGHT", 1, "HSIF")
    desk.ok("stop", participant="A")
    desk.restart()
    assert desk.block(leg("sell", 2), user="z1", counterparty="A")["matched"]
    assert (desk.status("w", "b1"), desk.status("w")) == ((2, 0), (0, 2))
    assert desk.blocks() == ["POSITION:HSIF", "STOP"]
    assert (desk.counter("BLOCK_SOLD", "HSIF"), desk.counter("BLOCK_SOLD", "HSIF", "OTHER")) == (0, 2)


@pytest.mark.parametrize("stopped, rated", [("BASE", "ALGO"), ("ALGO", "BASE")])
def test_it_must_pass_both_groups_and_gets_the_first_refusal_of_either(desk, stopped, rated):
    desk.limit("ORDER_RATE", 0, ptlg=rated)
    assert why(desk.block(leg("buy", 1), user="b1")) == "order_rate"
    desk.ok("stop", ptlg=stopped)
    assert why(desk.block(leg("buy", 1), user="b1")) == "stopped"


def test_another_groups_block_does_not_bar_it(desk):
    desk.ok("stop", ptlg="ALGO")
    desk.ok("stop", user="a2")
    assert [why(desk.block(leg("buy", 1), user=who)) for who in ("a1", "a2")] == ["ok", "stopped"]


@pytest.mark.parametrize(
    "legs, counterparty, reason",
    [
        ([leg("buy", 1)], "NOBODY", "unknown_group"),
        ([leg("buy", 1)], "A", "invalid"),
        ([leg("buy", 1), leg("buy", 1, "NONE")], None, "unknown_series"),
        ([leg("buy", 1, "SPREAD")], None, "invalid"),
        ([leg("buy", 1, price="100.5")], None, "invalid"),
        ([], None, "invalid"),
    ],
)
def test_its_own_faults(desk, legs, counterparty, reason):
    assert why(desk.block(*legs, counterparty=counterparty)) == reason


@pytest.mark.parametrize("side, turned, name", [("buy", "sell", "BLOCK_BOUGHT"), ("sell", "buy", "BLOCK_SOLD")])
def test_each_firm_gets_its_own_side_and_no_report_stays_open(desk, side, turned, name):
    desk.block(leg(turned, 2), user="z1", counterparty="A")
    desk.block(leg(side, 2), counterparty="Z")
    assert (desk.counter(name, "HSIF"), desk.counter(name, "HSIF", "OTHER")) == (2, 0)
    desk.block(leg(side, 1))
    assert [view["open_orders"] for view in desk.ok("overview")["groups"]] == [0, 0, 0]


@pytest.mark.parametrize(
    "limited", [{"ptlg": "BASE", "name": "MAX_BLOCK_SIZE"}, {"account": "ONE", "name": "MAX_LONG"}]
)
def test_no_rule_refuses_one_that_another_release_accepted(limited):
    earlier, later = Firm(), Firm()
    command = {"op": "block", "user": "a1", "id": "b", "legs": [leg("buy", 2)], "counterparty": "Z"}
    record = Record(0, "a1", encode(command), encode(earlier.ok(**command)), encode(earlier.events))
    later.ok("limit", **limited, value=1, tradable="HSIF")
    rerun(later.machine, record)
    assert later.status("b") == (0, 2)
