import pytest

from tests.support import world

NEW = "HKCZZA_HKZZA_NEW"


def rename(client, of, name, title):
    return client.post("/api/v1/titles/", {"of": of, "name": name, "title": title}).status_code


def test_each_role_names_its_own_and_each_firm_reads_only_its_own(market, api, notes):
    assert rename(api("operations"), "participant", "HKZZA", "大華證券") == 200
    assert rename(api("manager"), "ptlg", world.ALGO, " Algo \u202edesk ") == 200
    assert rename(api("manager"), "participant", "HKZZA", "Mine") == 403
    assert rename(api("operations"), "ptlg", world.ALGO, "Mine") == 403
    assert rename(api("other"), "ptlg", world.ALGO, "Mine") == 404
    seen = api("unit").get("/api/v1/titles/").json()
    assert seen == {"clearer": {}, "participant": {"HKZZA": "大華證券"}, "ptlg": {world.ALGO: "Algo desk"}, "user": {}}
    assert not any(api("other").get("/api/v1/titles/").json().values())
    assert api("operations").get("/api/v1/exchange/participants/", {"q": "大華"}).json()["total"] == 1
    assert [(each["clearer"], each["new"]) for each in notes("Display name")] == [
        ("", "大華證券"),
        ("HKCZZA", "Algo desk"),
    ]


@pytest.mark.parametrize(("title", "status"), [("x" * 100, 200), ("x" * 101, 400), ("two\nlines", 400), ("", 200)])
def test_a_name_is_one_short_line(market, api, title, status):
    assert rename(api("manager"), "user", "ZZA1234", title) == status


def test_a_staged_group_keeps_its_name_through_the_roll(market, api, operations, on_the_worlds_day):
    edits = [{"kind": "group"}, {"kind": "tradable", "tradable": "HSIF"}, {"kind": "user", "name": world.UNASSIGNED}]
    staged = api("manager").post("/api/v1/changes/", {"changes": [each | {"ptlg": NEW, "value": 1} for each in edits]})
    assert staged.status_code == 200, staged.content
    assert rename(api("manager"), "ptlg", NEW, "Options desk") == 200
    assert api("manager").get("/api/v1/titles/").json()["ptlg"] == {NEW: "Options desk"}
    operations.roll()
    assert api("manager").get("/api/v1/titles/").json()["ptlg"] == {NEW: "Options desk"}
