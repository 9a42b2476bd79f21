"""The manager of some participants, the auditors and a clearer's administrator. tests/matrix has their refusals."""

import pytest
from django.test import Client

from tests.limits.desk import limit
from tests.matrix import staff
from tests.ptlg.desk import order
from tests.support import world
from tests.support.world import ACCOUNT, BASE, CLIENTS, HOUSE, MAKER
from tradeguard.exchange import logins as services
from tradeguard.exchange.changes import Act
from tradeguard.reports.projector import catch_up
from tradeguard.web.models import Login

WHY = {"reason": "A test"}


@pytest.fixture(autouse=True)
def people(logins):
    logins |= staff.logins()


def save(client, *changes):
    return client.post("/api/v1/changes/", {"changes": changes})


def test_a_desk_manages_its_own_participants(tree, api):
    desk = api("desk")
    assert save(desk, limit("NET_FUTURES", 10**7)).status_code == 200
    assert save(desk, {"kind": "limit", "account": ACCOUNT, "name": "MAX_LOSS", "value": 9}).status_code == 200
    for target in (f"ptlgs/{BASE}", f"accounts/{ACCOUNT}", "participants/HKZZA"):
        assert [desk.post(f"/api/v1/{target}/{op}/").status_code for op in ("kill", "unstop")] == [200, 200]
    for target in (f"ptlgs/{MAKER}", f"accounts/{CLIENTS}", f"accounts/{HOUSE}", "clearers/HKCZZA"):
        assert desk.post(f"/api/v1/{target}/unstop/").status_code == 404


def test_a_desk_lists_only_its_participants_orders_and_positions(tree, api, logins):
    for user in ("ZZA1234", "ZZM1001"):
        order(tree, "ABC1001", side="sell")
        order(tree, user, qty=1)
    for user in ("ZZA1234", "ZZM1001"):
        order(tree, user, price="24000")
    both = Login.objects.create(username="both", role="desk", firm="HKCZZA", participants=["HKZZA", "HKZZAMM"])
    logins["both"] = both
    for route in ("market/orders", "market/trades", "clearing/positions"):
        answers = [api(who).get(f"/api/v1/{route}/").data for who in ("desk", "other_desk", "both", "manager")]
        assert [each["total"] for each in answers] == [1, 1, 2, 2]
        assert not staff.HIDDEN["desk"].search(str(answers[0]))
    assert len(api("both").get("/api/v1/four-eyes/").data["clearers"]) == 1


def test_a_desk_moves_nothing_out_from_under_a_parent(tree, api):
    desk = api("desk")
    for change in (
        {"kind": "parent", "account": ACCOUNT, "value": 1, "text": ""},
        {"kind": "account", "account": "HKCZZA_NEW", "value": 1, "participant": "HKZZA"},
        {"kind": "account", "account": "HKCZZA_TOP", "value": 1},
        {"kind": "account", "account": ACCOUNT, "value": 0},
        {"kind": "default", "account": ACCOUNT, "name": "ZZA1234", "value": 1},
    ):
        assert "whole clearer" in save(desk, change).data["text"], change
    assert save(desk, {"kind": "limit", "account": CLIENTS, "name": "MAX_LOSS", "value": 9}).status_code == 404
    own = desk.get("/api/v1/exports/limits.csv").content
    assert desk.post("/api/v1/imports/?effective=intraday", own, content_type="text/csv").status_code == 200


def test_a_desks_workbook_changes_no_other_participant(tree, api):
    save(api("manager"), limit("NET_FUTURES", 5, ptlg=MAKER))
    whole = api("manager").get("/api/v1/workbook.xlsx").content
    save(api("manager"), limit("NET_FUTURES", 4, ptlg=MAKER))
    assert api("desk").post("/api/v1/workbook/", whole, content_type="application/octet-stream").status_code == 400
    assert api("manager").get(f"/api/v1/ptlgs/{MAKER}/settings/").data["limits"]["NET_FUTURES"] == 4


def test_a_desk_decides_only_a_request_that_it_sees_whole(market, api):
    manager, desk = api("manager"), api("desk")
    save(manager, limit("NET_FUTURES", 5), limit("NET_FUTURES", 5, ptlg=MAKER), limit("NET_OPTIONS", 5))
    manager.post("/api/v1/four-eyes/", {"enabled": True})
    (wide,) = save(manager, limit("NET_FUTURES", 9), limit("NET_FUTURES", 9, ptlg=MAKER)).data["change_sets"]
    (narrow,) = save(manager, limit("NET_OPTIONS", 9)).data["change_sets"]
    assert [each["may_approve"] for each in desk.get("/api/v1/requests/").data["requests"]] == [False, True]
    assert [desk.post(f"/api/v1/requests/{wide}/{verb}/").status_code for verb in ("approve", "reject")] == [403, 403]
    assert desk.post(f"/api/v1/requests/{narrow}/approve/").status_code == 200
    assert save(desk, limit("NET_OPTIONS", 99)).data["changes"][0]["state"] == "waiting"


def test_a_desks_participants_are_its_clearers_and_a_deleted_ones_name_gives_nothing(market, api, logins):
    def add(**rights):
        return api("operations").post("/api/v1/exchange/logins/", {"username": "new", "firm": "HKCZZA", **rights})

    assert add(role="desk", participants=["HKABC"]).data["text"] == "HKCZZA has no participant HKABC."
    assert add(role="desk").status_code == add(role="manager", participants=["HKZZA"]).status_code == 400
    Login.objects.filter(username="desk").update(participants=["GONE", "HKZZA"])
    services.shut_out_former(["HKCZZA", "GONE"], Act("operations"))
    assert Login.objects.get(username="desk").participants == ["HKZZA"]


def test_an_administrator_sees_and_guards_its_clearers_logins_alone(market, api):
    for name in ("unit", "other", "operations"):
        Client().post("/login/", {"username": name, "password": world.PASSWORD})
    assert catch_up(60)
    admin = api("administrator")
    listed = {row["username"] for row in admin.get("/api/v1/exchange/logins/").data["results"]}
    assert listed == {"manager", "approver", "unit", "desk", "other_desk", "auditor", "administrator"}
    seen = admin.get("/api/v1/exchange/accesses/").data["results"]
    assert [(row["username"], row["what"], row["address"]) for row in seen] == [("unit", "Logged in", "127.0.0.1")]
    for action in ("unlock", "log-out", "revoke"):
        answers = [admin.post(f"/api/v1/exchange/logins/{name}/{action}/", WHY) for name in ("unit", "other", "owner")]
        assert [each.status_code for each in answers] == [200, 404, 404]
