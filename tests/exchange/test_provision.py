import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support import world
from tradeguard.exchange.models import Series
from tradeguard.exchange.provision import provision
from tradeguard.limits.models import Limit, Tradable
from tradeguard.ptlg.models import Group, TradingId
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.tokens import issue_token

LISTS = ("clearers/", "participants/", "trading-ids/", "logins/", "series/", "uploads/", "status/")


def firms(numbers):
    for n in numbers:
        group = f"C{n}_P{n}_BASE"
        yield {"op": "instrument", "series": f"S{n}", "kind": "future", "type": f"T{n}", "class": f"K{n}"}
        yield {"op": "group", "ptlg": group, "clearer": f"C{n}", "participant": f"P{n}", "base": True}
        yield {"op": "user", "user": f"U{n}", "participant": f"P{n}", "ptlg": group}
        yield {"op": "secret", "user": f"U{n}", "hash": "a" * 64}
        yield {"op": "limit", "ptlg": group, "name": "MAX_SIZE", "tradable": f"T{n}", "value": n}


def queries(action):
    with CaptureQueriesContext(connection) as captured:
        action()
    return len(captured)


def test_queries_do_not_grow_with_rows(engine, operations):
    provision(firms([0]), actor="test")  # the first clearer is also given to any owner's login
    few = queries(lambda: provision(firms(range(1, 3)), actor="test"))
    reading_few = [queries(lambda route=route: operations.get(route)) for route in LISTS]

    assert queries(lambda: provision(firms(range(3, 60)), actor="test")) == few
    for n in range(20):
        issue_token(Login.objects.create(username=f"login{n}", role="unit", firm="P1"), "script")
    assert [queries(lambda route=route: operations.get(route)) for route in LISTS] == reading_few
    assert TradingId.objects.filter(secret_hash="a" * 64, group__base=True).count() == 60
    assert Limit.objects.get(group__name="C59_P59_BASE", tradable="T59").value == 59


def test_a_refused_batch_leaves_the_models_alone(market):
    bad = {"op": "limit", "ptlg": "NONE", "name": "ORDER_RATE", "value": 1}
    too_long = {"op": "user", "user": "U" * 33, "participant": "HKZZA"}
    for command, text in ((bad, "NONE"), (too_long, "at most 32 characters")):
        with pytest.raises(Refused, match=text):
            provision([*firms([1]), command], actor="test")
    provision([{"op": "roll", "date": world.DATE}, *firms([1])], actor="test")  # a roll that has been done
    assert not Group.objects.filter(name="C1_P1_BASE").exists()
    assert not Series.objects.filter(name="S1").exists()


def test_a_limit_is_audited_for_its_clearer(market, notes):
    for value in (5, 7):
        provision([{"op": "limit", "ptlg": world.BASE, "name": "ORDER_RATE", "value": value}], actor="feed")
    note = notes("ORDER_RATE")[-1]
    assert [note[key] for key in ("user", "clearer", "ptlg", "old", "new")] == ["feed", "HKCZZA", world.BASE, "5", "7"]


def test_tailor_made_tradables_can_be_picked_before_any_is_traded(market):
    option = {"kind": "call", "type": "SOMC", "class": "TCHCALL", "underlying": "TCH", "clearing_house": "SEOCH"}
    gold = {"kind": "future", "type": "GDUF", "class": "GDUFUT", "underlying": "GDU"}
    provision(
        [{"op": "instrument", "series": "A", **option}, {"op": "instrument", "series": "B", **gold}], actor="test"
    )
    assert dict(Tradable.objects.filter(combo=True).values_list("name", "kind")) == {
        "TMC": "type",
        **dict.fromkeys(("TMC_HSI", "TMC_HHI", "TMC_MHI", "TMC_TCH"), "class"),
    }
