"""What if?, on days that a real engine has stored."""

import random

from tests.insight.desk import order, roll, set_limit, what_if
from tests.support.world import ALGO, BASE, DATE, MAKER, OTHER, USERS
from tradeguard.insight import replays
from tradeguard.insight.models import Replay, State
from tradeguard.reports.models import AuditRecord
from tradeguard.reports.projector import catch_up


def a_rough_day(market):
    """Breaches of every check, with limits raised, blocks lifted and a Kill Switch on the way."""
    set_limit(market, "GROSS_FUTURES", 4_000_000)
    set_limit(market, "ORDER_RATE", 25, ALGO)
    set_limit(market, "TRADED_BOUGHT", 12, MAKER, tradable="HSIF")
    set_limit(market, "THROTTLE_FUTURES", 3_000_000, OTHER)
    choose = random.Random(4)
    for step in range(240):
        side, user = choose.choice(("buy", "sell")), choose.choice(list(USERS))
        order(market, choose.randint(1, 6), side, user, price=str(26_000 + choose.randint(-2, 2)))
        if step == 120:
            set_limit(market, "GROSS_FUTURES", 9_000_000)
            assert market.call({"op": "unblock", "ptlg": BASE, "check": "EXPOSURE"}, actor="test")["ok"]
        if step == 200:
            market.call({"op": "kill", "ptlg": MAKER}, actor="test")


def test_a_group_that_breached_but_is_not_on_trial_has_its_true_peak(market, api):
    set_limit(market, "GROSS_FUTURES", 1_000_000)
    order(market, 12)
    set_limit(market, "GROSS_FUTURES", 9_000_000)
    assert market.call({"op": "unblock", "ptlg": BASE, "check": "EXPOSURE"}, actor="test")["ok"]
    order(market, 8)
    tried = [{"kind": "limit", "ptlg": ALGO, "name": "ORDER_RATE", "value": 25}]

    [line] = what_if(api("manager"), {"changes": tried})[BASE]["counters"]

    assert (line["counter"], line["peak"], line["limit"]) == ("GROSS_FUTURES_LONG", "2000000", 9_000_000)


def test_unchanged_limits_reproduce_the_stored_days_blocks_exactly(market, api):
    a_rough_day(market)
    roll()
    order(market, 1)
    assert catch_up(60)
    audited = AuditRecord.objects.filter(date=DATE, category="Breach").exclude(item__startswith="Refused")
    stored = sorted((each.ptlg, each.counter, each.new, each.order_id) for each in audited)
    assert {counter.split("_")[0] for _, counter, *_ in stored} == {"GROSS", "ORDER", "TRADED", "THROTTLE"}
    same = [{"kind": "limit", "ptlg": ALGO, "name": "ORDER_RATE", "value": 25}]
    for body in ({}, {"changes": same}):
        groups = what_if(api("operations"), {"date": DATE, **body})
        found = [
            (name, each["counter"], each["value"], each["id"]) for name in groups for each in groups[name]["breaches"]
        ]
        assert sorted(found) == stored
        for group in groups.values():
            assert group["refused"] and not group["differs"]
            assert {name: group[name] for name in group["actual"]} == group["actual"]
    assert groups[BASE]["breaches"][0]["lifted_at"]
    today = what_if(api("manager"), {})
    assert set(today) == {BASE, ALGO, MAKER}
    assert today[BASE]["breaches"][0]["carried"] and today[BASE]["refused"] == 1 and not today[BASE]["differs"]


def test_a_change_set_a_file_and_what_is_staged_are_tried_and_nothing_changes(market, api):
    manager = api("manager")
    orders = [order(market, 3) for _ in range(5)]
    limits = f"{BASE},GROSS_FUTURES,800000".encode()
    saved = manager.post("/api/v1/imports/?effective=next_day", limits, content_type="text/csv").json()
    runs = [
        what_if(manager, {"change_set": saved["change_sets"][0]}),
        what_if(manager, {"staged": True}),
        what_if(api("unit"), limits, "/api/v1/what-if/file/", content_type="text/csv"),
        what_if(manager, {"run": Replay.objects.earliest("id").id}),
    ]
    for groups in runs:
        group = groups[BASE]
        assert [(each["id"], each["value"]) for each in group["breaches"]] == [(orders[2]["id"], "900000")]
        assert (group["refused"], group["actual"]["refused"], group["differs"]) == (2, 0, True)
        assert [each["peak"] for each in group["counters"]] == ["900000"]
    assert set(runs[2]) == {BASE, ALGO}
    assert market.query({"op": "counters", "ptlg": BASE})["blocks"] == []
    assert api("other").post("/api/v1/what-if/", {"change_set": saved["change_sets"][0]}).status_code == 404


def test_the_queue_is_bounded_survives_a_crash_and_forgets_for_a_login_that_changes_firm(market, api, logins):
    manager = api("manager")
    started = [manager.post("/api/v1/what-if/", {}) for _ in range(4)]
    assert [each.status_code for each in started] == [202, 202, 202, 429]
    crashed, deleted, played = (f"/api/v1/what-if/{each.json()['id']}/" for each in started[:3])
    Replay.objects.filter(id=started[0].json()["id"]).update(state=State.RUNNING)
    assert manager.delete(deleted).status_code == 204
    replays.play_waiting()
    assert [manager.get(path).json().get("state") for path in (crashed, deleted, played)] == ["failed", None, "done"]
    logins["manager"].firm = "HKCABC"
    logins["manager"].save()
    assert manager.get(played).status_code == 404
