"""One person with both the manager's and operations' rights."""

from io import StringIO

from django.core.management import call_command

from tests.limits.desk import limit
from tests.support.world import BASE, OTHER
from tradeguard.exchange import directory
from tradeguard.web.models import Login
from tradeguard.web.oidc import Person


def test_the_first_login_becomes_the_manager_of_the_first_clearer(engine, transactional_db, logins, api):
    Login.objects.all().delete()
    call_command("first_login", "--manager", "--username", "boss", stdout=StringIO())
    logins["boss"] = Login.objects.get()
    boss = api("boss")
    assert boss.post("/api/v1/four-eyes/", {"enabled": True}).status_code == 409
    assert [boss.get(f"/api/v1/market/{rows}/").data.get(rows) for rows in ("orders", "trades")] == [[], []]
    assert boss.post("/api/v1/exchange/group-roles/", {"group": "heads", "role": "owner"}).status_code == 200
    for clearer, participant in (("HKCZZA", "HKZZA"), ("HKCABC", "HKABC")):
        assert boss.post("/api/v1/exchange/participants/", {"clearer": clearer, "participant": participant}).data["ok"]
    assert boss.get("/api/v1/me/").data["firm"] == "HKCZZA"
    assert boss.post("/api/v1/changes/", {"changes": [limit("NET_FUTURES", 5)]}).status_code == 200
    assert boss.post("/api/v1/four-eyes/", {"enabled": True}).data["reason"] == "too_few_managers"
    assert directory.admit(Person("1", "ada", "", ["heads"])).firm == "HKCZZA"


def test_it_oversees_every_firm_and_manages_only_its_own(market, logins, api):
    logins["boss"] = Login.objects.create(username="boss", role="owner", firm="HKCZZA")
    boss = api("boss")
    assert [boss.post(f"/api/v1/ptlgs/{name}/kill/").status_code for name in (BASE, OTHER)] == [200, 200]
    assert [boss.post(f"/api/v1/ptlgs/{name}/unstop/").status_code for name in (BASE, OTHER)] == [200, 404]
    cuts = [{"changes": [limit("NET_FUTURES", 5) | {"ptlg": name}]} for name in (BASE, OTHER)]
    assert [boss.post("/api/v1/changes/", cut).status_code for cut in cuts] == [200, 404]

    assert boss.post("/api/v1/four-eyes/", {"enabled": True}).status_code == 200
    (number,) = boss.post("/api/v1/changes/", {"changes": [limit("NET_FUTURES", 9)]}).data["change_sets"]
    assert boss.post(f"/api/v1/requests/{number}/approve/").data["reason"] == "own_request"
    assert api("approver").post(f"/api/v1/requests/{number}/approve/").status_code == 200
