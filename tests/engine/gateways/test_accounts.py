"""Accounts over JSON Lines and FIX: what a trading ID may do and learn, and what Account (1) means."""

import json

import pytest

from tests.engine.gateways.fix.peer import Venue, order_body
from tests.engine.server.market import BUYER, GROUP, SECRET, SELLER, SERIES, limit, order
from tradeguard.engine.gateways.rights import ALLOWED
from tradeguard.engine.protocol.credentials import secret_hash

FIRM, FIRST, SECOND, THEIRS = "HKCZZA_FIRM", "HKCZZA_A1", "HKCZZA_A2", "HKCABC_X"


def open_accounts(engine):
    ours = {"op": "account", "clearer": "HKCZZA", "parent": FIRM, "participant": "HKZZA"}
    commands = [
        {"op": "account", "account": FIRM, "clearer": "HKCZZA"},
        {**ours, "account": FIRST, "code": "A1"},
        {**ours, "account": SECOND, "code": "A2"},
        {"op": "account", "account": THEIRS, "clearer": "HKCABC", "participant": "HKABC", "code": "X"},
    ]
    assert engine.call({"op": "batch", "commands": commands})["ok"]
    return engine


@pytest.fixture
def engine(start):
    return open_accounts(start("--fix-port", "0"))


def figures(engine, account):
    return engine.query({"op": "counters", "account": account})


def margins(engine):
    return [figures(engine, name)["counters"]["WORST_MARGIN"] for name in (FIRST, SECOND, THEIRS)]


def set_limit(engine, account, name, value, **more):
    assert engine.call({"op": "limit", "account": account, "name": name, "value": value, **more})["ok"]


def test_a_trading_id_may_send_only_these():
    """A new command must be added here knowingly: prices, holdings, equity and outside fills all free credit."""
    trading = "order amend cancel quote mass_quote block inactivate activate tmc quote_request"
    reading = "check status book phases depth strategy implied_price tmcs error_band"
    assert {kind.__struct_config__.tag for kind in ALLOWED} == {*trading.split(), *reading.split()}


def test_a_trading_id_can_neither_free_its_credit_nor_read_an_account(engine, log_in):
    buyer, before = log_in(engine, BUYER), figures(engine, FIRST)
    price = {"op": "price", "prices": {SERIES: 1}}
    for command in (
        price,
        {"op": "batch", "commands": [price]},
        {"op": "holding", "account": FIRST, "series": SERIES, "qty": 5},
        {"op": "equity", "account": FIRST, "amount": 10**9},
        {
            "op": "outside_fill",
            "series": SERIES,
            "side": "buy",
            "qty": 1,
            "price": 1,
            "trade_id": "1",
            "account": FIRST,
        },
        {
            "op": "take_up",
            "participant": "HKZZA",
            "series": SERIES,
            "side": "buy",
            "qty": 1,
            "price": 1,
            "account": FIRST,
        },
        {"op": "risk_array", "series": SERIES, "commodity": "C", "month": "Z", "losses": [0] * 16, "delta": 0},
        {"op": "limit", "account": FIRST, "name": "CREDIT_LINE", "value": 10**9},
        {"op": "unblock", "account": FIRST, "check": "LOSS"},
        {"op": "counters", "account": FIRM},
    ):
        assert buyer.request(command)["reason"] == "forbidden", command
    assert figures(engine, FIRST) == before
    answers = [buyer.request(order("a", account=name)) for name in (THEIRS, FIRM, "NONE")]
    assert [(each["reason"], each["text"].rpartition(" ")[0]) for each in answers] == [
        ("unknown_account", "HKZZA has no account")
    ] * 3


@pytest.mark.parametrize("name", ["MAX_MARGIN", "CREDIT_LINE", "MAX_LONG"])
def test_a_refusal_by_a_parent_tells_none_of_its_figures(engine, log_in, log_on, name):
    set_limit(engine, FIRM, name, 777, **({"tradable": "HSIF"} if name == "MAX_LONG" else {}))
    buyer, fix = log_in(engine, BUYER), log_on(engine, BUYER)
    reply = buyer.request(order("a", qty=999, account=FIRST))
    text = fix.order("b", qty=999, more="|1=A1").expect("150=8|103=3|1=A1")[58]
    assert reply["account"] == FIRM and FIRM in text
    assert not any(each.isdigit() for each in json.dumps([reply, text, list(buyer.events())]))


def test_tag_1_is_an_account_s_code_or_else_free_text(engine, log_on):
    buyer = log_on(engine, BUYER)
    buyer.order("a", qty=2, more="|1=A1").expect("150=0|1=A1")
    buyer.order("b", more="|1=X").expect("150=0|1=X")  # another participant's code
    buyer.send("S", f"117=q|1=A2|55={SERIES}|132=98|134=5").expect("35=AI|297=0")
    assert margins(engine) == ["200", "500", "0"]
    buyer.send("i", f"117=m|1=A1|296=1|302=s|311=HSI|304=1|295=1|299=e|55={SERIES}|132=97|134=1").drain()
    assert margins(engine) == ["300", "0", "0"]

    assert engine.call(order("s", "sell", 97, 4, user=SELLER))["filled"] == 4
    assert [(each[31], each[1]) for each in buyer.drain()] == [("100", "A1"), ("100", "X"), ("97", "A1")]
    assert figures(engine, FIRST)["positions"] == {SERIES: 3}

    assert engine.call(limit("REQUIRE_ACCOUNT", 1))["ok"]
    assert "unknown_account" in buyer.order("c", more="|1=X").expect("150=8|103=15|1=X")[58]


def test_a_replace_keeps_its_account(engine, log_on):
    buyer = log_on(engine, BUYER)
    buyer.order("a", more="|1=A1").expect("150=0")
    assert "another Account" in buyer.send("G", f"41=a|{order_body('b', qty=2)}|1=A2").expect("35=9")[58]
    buyer.send("G", f"41=a|{order_body('c', qty=3)}|1=A1").expect("150=5|1=A1")
    buyer.replace("d", "c", qty=4).expect("150=5|1=A1")
    assert margins(engine) == ["400", "0", "0"]


def test_reports_name_the_account_of_what_came_another_way(engine, log_on):
    assert engine.call({"op": "user", "user": BUYER, "participant": "HKZZA", "ptlg": GROUP, "account": SECOND})["ok"]
    buyer = log_on(engine, BUYER)
    buyer.order("a").expect("150=0|1=A2")
    buyer.order("b", more="|1=Mrs Chan").expect("150=0|1=Mrs Chan")
    assert engine.call({"op": "secret", "clearer": "HKCZZA", "hash": secret_hash(SECRET)})["ok"]
    copy = log_on(engine, "HKCZZA")
    leg = {"series": SERIES, "price": 100, "qty": 100}
    for user, side, more in (
        (BUYER, "buy", {"counterparty": "HKABC", "account": FIRST}),
        (SELLER, "sell", {"counterparty": "HKZZA"}),
    ):
        assert engine.call({"op": "block", "user": user, "id": "k", "legs": [{**leg, "side": side}], **more})["ok"]
    assert [each[1] for each in copy.drain() if each[150] == "F"] == ["A1"]
    assert margins(engine) == ["10000", "200", "0"]


def test_a_venue_is_told_the_code_and_a_failover_keeps_the_account(start, log_on):
    venue = Venue()
    try:
        primary = open_accounts(start("--fix-port", "0", *venue.flags, matching="external"))
        standby = start("--fix-port", "0", *venue.flags, role="standby")
        venue.accept()
        venue.drain()
        log_on(primary, BUYER).order("a", qty=5, more="|1=A1")
        sent = venue.expect("35=D|1=A1")
        assert primary.call(order("b", user=BUYER, account=SECOND, customer="A1"))["ok"]
        other = venue.expect("35=D|1=A2")  # so that the venue books it where its credit was checked
        for each in (sent, other):
            venue.report(each, f"150=0|39=0|14=0|151={each[38]}")
        venue.drain()

        primary.kill()
        venue.accept()
        venue.report(sent, "150=F|39=1|32=2|31=100|14=2|151=3").drain()
        assert figures(standby, FIRST)["positions"] == {SERIES: 2}
        assert standby.call({"op": "amend", "user": BUYER, "id": "b", "qty": 2})["ok"]
        assert [each[1] for each in venue.drain() if each[35] == "G"] == ["A2"]
        assert margins(standby) == ["500", "200", "0"]
    finally:
        venue.shut()
