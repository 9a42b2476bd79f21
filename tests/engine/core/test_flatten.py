"""Flatten, for the accounts ONE and TWO of the client CLIENT."""

import random

import pytest

from tests.engine.desk import Desk, why
from tradeguard.engine.core import flatten as handlers
from tradeguard.engine.gateways.rights import Reader


def open_desk(matching="internal"):
    desk = Desk(matching)
    desk.ok("account", account="CLIENT", clearer="CA")
    desk.ok("account", account="THEIRS", clearer="CZ", participant="Z")
    for name in ("ONE", "TWO"):
        desk.ok("account", account=name, clearer="CA", parent="CLIENT", participant="A")
    desk.ok("price", prices={"FUT": 1000, "MINI": 1000, "CALL": 4})
    for account, series, qty in (("ONE", "FUT", 10), ("TWO", "CALL", -5), ("THEIRS", "FUT", 3)):
        desk.ok("holding", account=account, series=series, qty=qty, price=4 if series == "CALL" else 1000)
    return desk


@pytest.fixture
def desk():
    return open_desk()


def preview(desk, account="CLIENT", **terms):
    return desk.ok("closeout", account=account, **terms)


def flatten(desk, top="CLIENT", rest=False, **changes):
    closing = {"account": "ONE", "user": "a1", "series": "FUT", "side": "sell", "qty": 10, "price": 990} | changes
    return desk.ok("flatten", account=top, orders=[closing], rest=rest)["results"][0]


def positions(desk, account="ONE"):
    return desk.ok("counters", account=account)["positions"]


def test_the_preview_prices_each_position_at_the_edge_of_its_band(desk):
    desk.rest("sell", 3, 1200, account="ONE")
    shown = [(row["account"], row["side"], row["qty"], row["working"], row["price"]) for row in preview(desk)["rows"]]
    assert shown == [("ONE", "sell", 7, 3, "990"), ("TWO", "buy", 5, 0, "5")]
    assert [row["price"] for row in preview(desk, bands={"futures": 255, "options": 0})["rows"]] == ["975", "4"]
    assert preview(desk, bands={"futures": 10_000})["rows"][0]["price"] == "1"


def test_the_preview_counts_the_accounts_that_are_not_stopped(desk):
    assert preview(desk)["trading"] == 2
    desk.ok("kill", account="ONE")
    assert preview(desk)["trading"] == 1
    for whom in ({"account": "CLIENT"}, {"participant": "A"}):
        desk.ok("kill", **whom)
        assert preview(desk, "TWO")["trading"] == 0
        desk.ok("unstop", **whom)
        assert preview(desk, "TWO")["trading"] == 1


def test_the_preview_comes_in_pages(desk):
    names = [f"F{number:03}" for number in range(handlers.PAGE)]
    for name in names:
        desk.list(name, settlement=100)
        desk.ok("holding", account="ONE", series=name, qty=1)
    first = preview(desk)
    second = preview(desk, after=["ONE", first["rows"][-1]["series"]])
    assert (first["more"], second["more"]) == (True, False)
    assert [row["series"] for row in first["rows"] + second["rows"]] == [*names, "FUT", "CALL"]


def test_it_passes_stops_blocks_and_limits_and_leaves_them_standing(desk):
    desk.rest("buy", 50, 995, user="z1")
    desk.limit("MAX_LOSS", 5, ptlg=None, account="CLIENT")
    desk.ok("price", prices={"FUT": 999})
    desk.ok("tradable", ptlg="BASE", tradable="HSIF")
    desk.limit("MAX_SIZE", 1, "HSIF")
    desk.limit("ORDER_RATE", 0)
    for whom in ({"account": "CLIENT"}, {"ptlg": "BASE"}, {"user": "a1"}):
        desk.ok("kill", **whom)
    sent = flatten(desk)
    assert (sent["qty"], sent["filled"], sent["reason"], positions(desk)) == (10, 10, None, {})
    assert desk.ok("counters", account="CLIENT")["blocks"] == ["LOSS", "STOP"]
    assert why(desk.order("buy", 1, account="ONE")) == why(desk.order("buy", 1)) == "stopped"
    desk.restart()


def test_it_closes_one_leg_of_a_hedge_though_margin_rises(desk):
    desk.ok("commodity", commodity="HSI")
    for series in ("FUT", "MINI"):
        desk.ok("risk_array", series=series, commodity="HSI", month="1", losses=[100, -100] * 8, delta=1)
    desk.ok("holding", account="ONE", series="MINI", qty=-10, price=1000)
    desk.limit("CREDIT_LINE", 0, ptlg=None, account="ONE")
    desk.rest("buy", 10, 1000, user="z1")
    assert why(desk.order("sell", 10, 990, account="ONE")) == "credit"
    assert flatten(desk)["filled"] == 10
    assert desk.ok("counters", account="ONE")["counters"]["MARGIN"] == "1000"


@pytest.mark.parametrize(
    "changes, reason",
    [
        ({"side": "buy"}, "liquidate_only"),
        ({"series": "MINI"}, "liquidate_only"),
        ({"series": "SPREAD"}, "liquidate_only"),
        ({"series": "NONE"}, "unknown_series"),
        ({"user": "z1"}, "unknown_user"),
        ({"account": "THEIRS", "user": "z1"}, "unknown_account"),
        ({"account": "CLIENT"}, "unknown_account"),
        ({"top": "TWO"}, "unknown_account"),
        ({"price": "990.5"}, "invalid"),
    ],
)
def test_what_would_close_nothing_of_this_account_is_not_sent(desk, changes, reason):
    before = desk.machine.state_hash()
    sent = flatten(desk, rest=True, **changes)
    assert (sent["qty"], sent["ids"], sent["reason"]) == (0, [], reason)
    assert desk.machine.state_hash() == before


def test_an_order_is_cut_to_what_is_left_and_a_repeat_sends_nothing(desk):
    desk.rest("buy", 4, 995, user="z1")
    first, again = flatten(desk, rest=True, qty=99), flatten(desk, rest=True, user="a2")
    assert (first["qty"], first["filled"], first["text"]) == (10, 4, "Only 10 were left to close")
    assert (again["qty"], again["text"]) == (0, "Nothing was left to close, beyond 6 in open orders")
    assert desk.book() == [[], [(990, 6)]]
    assert desk.ok("kill", account="CLIENT")["cancelled"] == 1


def test_a_price_is_never_worse_than_the_preview_or_the_band(desk):
    desk.rest("buy", 10, 989, user="z1")
    assert [flatten(desk, price=1)[field] for field in ("price", "filled")] == ["990", 0]
    desk.ok("price", prices={"FUT": 900})
    assert [flatten(desk)[field] for field in ("price", "filled")] == ["990", 0]


def test_the_exchanges_own_rules_still_hold(desk):
    desk.list("FUT", central_max_size=4)
    desk.ok("suspend", series="FUT", suspended=True)
    assert (flatten(desk)["reason"], preview(desk)["rows"][0]["obstacle"]) == ("suspended", "FUT is suspended")
    desk.ok("suspend", series="FUT", suspended=False)
    assert [desk.status(id)[1] for id in flatten(desk, rest=True)["ids"]] == [4, 4, 2]
    desk.ok("holding", account="ONE", series="FUT", qty=100, price=1000)
    assert [flatten(desk, qty=90)[field] for field in ("qty", "reason")] == [40, "central_size"]


@pytest.mark.parametrize("rest", [False, True])
def test_in_front_of_a_venue_an_unanswered_order_is_not_sent_twice(rest):
    desk = open_desk("external")
    desk.ok("kill", account="CLIENT")
    [id] = flatten(desk, rest=rest)["ids"]
    assert [(event["id"], event["qty"]) for event in desk.emitted("route")] == [(id, 10)]
    assert flatten(desk, rest=rest)["qty"] == 0
    desk.fill(id, 6, "t1", 995)
    assert [preview(desk)["rows"][0][field] for field in ("position", "working")] == [4, 4]
    desk.ok("done", user="a1", id=id)
    assert flatten(desk, rest=rest)["qty"] == 4


def test_no_run_of_closing_orders_turns_a_position_round(desk):
    chance, position = random.Random(14), 10
    for _ in range(60):
        desk.order(chance.choice(["buy", "sell"]), 1, chance.choice([992, 1008]), user="z1", tif="fak")
        flatten(desk, rest=chance.random() < 0.5, side=chance.choice(["buy", "sell"]), qty=chance.randint(1, 6))
        assert 0 <= (now := positions(desk).get("FUT", 0)) <= position
        position = now
    assert position == 0


@pytest.mark.parametrize(
    "line", [b'{"op":"flatten","account":"ONE","orders":[]}', b'{"op":"closeout","account":"ONE"}']
)
def test_no_trading_program_may_send_it(line):
    assert Reader("a1").read(line)[0].reason == "forbidden"
