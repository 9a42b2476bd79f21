"""The health check that compares the console's tables with the engine."""

import pytest
from django.db import transaction

from tests.support.world import ALGO, BASE, FUTURE
from tradeguard.engine.protocol.commands import Limit as SetLimit
from tradeguard.exchange import agreement
from tradeguard.exchange.changes import KIND
from tradeguard.exchange.models import Series
from tradeguard.exchange.provision import provision
from tradeguard.limits.models import Limit, OwnLimit
from tradeguard.ptlg.models import Group, TradingId
from tradeguard.web import health, outbox
from tradeguard.web.locks import settings_transaction


@pytest.fixture(autouse=True)
def no_standing_verdict(monkeypatch):
    monkeypatch.setattr(agreement, "_standing", (0.0, (True, "")))


def check():
    [found] = health.checks("settings")
    return found


def test_each_planted_difference_is_named(market):
    provision([SetLimit(ptlg=BASE, name="MAX_SIZE", value=9, tradable="HSIF")], actor="test")
    assert check().ok, check().text
    base, user, series = Group.objects.get(name=BASE), TradingId.objects.filter(name="ZZA2001"), Series.objects
    plants = {
        f"Maximum order size in HSIF of {BASE}: the console has 8, and the engine has 9.": lambda: Limit.objects.update(
            value=8
        ),
        f"Order rate (own limit) of {BASE}: the console has 5, and the engine has none.": lambda: (
            OwnLimit.objects.create(group=base, name="ORDER_RATE", value=5)
        ),
        f"ZZA2001: the console has it in {BASE}, and the engine has it in {ALGO}.": lambda: user.update(group=None),
        "ZZA2001: the console has it suspended in": lambda: user.update(suspended=True),
        f"Group {ALGO}: the console has none": Group.objects.filter(name=ALGO).delete,
        "rates 7/100000": lambda: series.filter(name=FUTURE).update(long_umr=7),
        "central size 5)": lambda: series.filter(name=FUTURE).update(terms={"central_max_size": 5}),
        f"Series {FUTURE}: the console has none": series.filter(name=FUTURE).delete,
        "And 4 more differences.": lambda: series.update(suspended=True),
    }
    for words, plant in plants.items():
        with transaction.atomic():
            plant()
            found = check()
            assert not found.ok and words in found.text, found.text
            transaction.set_rollback(True)
    assert check().ok
    market.call({"op": "limit", "ptlg": ALGO, "name": "NET_FUTURES", "value": 3}, actor="test")
    assert check().text == f"Net futures of {ALGO}: the console has none, and the engine has 3."


def test_a_change_on_its_way_raises_no_alarm(market, monkeypatch):
    batch = outbox.batch_of([SetLimit(ptlg=BASE, name="ORDER_RATE", value=7)])
    with settings_transaction():
        row = outbox.enqueue(batch, actor="test", kind=KIND, context={"notes": []})
    row.refresh_from_db()  # as `deliver` reads it: PostgreSQL reorders its keys
    market.call(row.command, actor="test", outbox=row.id)  # the engine has it, and the tables have yet to follow
    assert check().ok and "on its way" in check().text
    outbox.deliver()
    assert check().ok and "enforces" in check().text

    def overtaken(read=agreement._in_tables):
        provision([SetLimit(ptlg=BASE, name="ORDER_RATE", value=6)], actor="test")
        return read()

    monkeypatch.setattr(agreement, "_in_tables", overtaken)
    assert check().ok


def test_every_page_of_a_large_set_up_is_compared(market):
    groups = [
        {"op": "group", "ptlg": f"C_P{n}_BASE", "clearer": "C", "participant": f"P{n}", "base": True} for n in range(25)
    ]
    users = [{"op": "user", "user": f"U{n}", "participant": "P0"} for n in range(1600)]
    provision([*groups, *users], actor="test")
    assert check().ok, check().text
    TradingId.objects.filter(name="U1599").delete()
    assert "U1599" in check().text


def test_a_verdict_on_a_large_set_up_is_not_worked_out_for_every_scrape(market, monkeypatch, django_assert_num_queries):
    monkeypatch.setattr(agreement, "LARGE", 5)
    Series.objects.filter(name=FUTURE).delete()
    first = check()
    with django_assert_num_queries(0):
        assert check() == first and not first.ok


def test_the_tables_follow_a_batch_in_its_order(market):
    limit = {"op": "limit", "ptlg": BASE, "name": "MAX_SIZE", "tradable": "HSIF"}
    removal = {"op": "remove", "what": "tradable", "name": "HSIF", "ptlg": BASE}
    steps = [limit | {"name": "OPEN_BUY", "value": 4}, removal, limit | {"value": 5}]
    provision([{"op": "roll", "date": "2026-11-17"}, *steps], actor="test")
    assert list(Limit.objects.values_list("name", "value")) == [("MAX_SIZE", 5)]
    assert check().ok, check().text
