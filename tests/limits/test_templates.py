import pytest

from tests.limits.desk import NEW, audit, item, limit, new_account, of_account, tomorrow
from tests.support.world import ACCOUNT, ALGO, BASE, MAKER, OTHER, SIBLING

SMALL = {"name": "Small", "limits": {"ORDER_RATE": 50}, "tradables": {"HSIF": {"MAX_SIZE": 5}, "MHIF": {}}}


def copy(desk, *to, **source):
    return desk.post("changes/copy/", {"to": to, **source})


def test_one_is_applied_to_many_groups_and_a_new_one(tree):
    desk = tree
    desk.post("templates/", SMALL)
    desk.save(limit("NET_FUTURES", 9, ptlg=ALGO))
    draft = copy(desk, ALGO, MAKER, NEW, template="small")
    desk.save(item("group", "", 1, NEW), item("user", "ZZA3001", 1, NEW), *draft["changes"], versions=draft["versions"])
    assert [desk.in_force("MAX_SIZE", "HSIF", ptlg) for ptlg in (ALGO, MAKER)] == [5, 5]
    desk.roll()
    assert desk.in_force("ORDER_RATE", ptlg=NEW) == 50 and desk.in_force("NET_FUTURES", ptlg=ALGO) == 9
    assert all(sorted(desk.settings(ptlg)["tradables"]) == ["HSIF", "MHIF"] for ptlg in (ALGO, NEW))
    assert copy(desk, ALGO, NEW, template="Small")["changes"] == []


def test_it_has_the_guards_of_any_save(desk):
    desk.post("templates/", {"name": "Fast", "limits": {"ORDER_RATE": 50}})
    stale = copy(desk, BASE, template="Fast")
    desk.save(limit("ORDER_RATE", 10), role="approver")
    desk.post("changes/", stale, status=409)
    desk.post("four-eyes/", {"enabled": True})
    assert desk.post("changes/", copy(desk, BASE, template="Fast"))["changes"][0]["state"] == "waiting"
    desk.post("changes/", copy(desk, OTHER, template="Fast"), status=404)
    desk.post("changes/copy/", {"to": [OTHER], "template": "Fast"}, "other", 404)
    desk.post("changes/copy/", {"to": [OTHER], "like": BASE}, "other", 404)


def test_one_made_from_an_account_leaves_out_a_raise_that_expires(tree):
    desk = tree
    desk.save(of_account(ACCOUNT, "MAX_LOSS", 100), of_account(ACCOUNT, "MAX_LONG", 3, "HSIF"))
    desk.save(of_account(ACCOUNT, "MAX_LOSS", 900), expires_at_roll=True)
    made = desk.post("templates/", {"name": "散戶", "of_accounts": True, "like": ACCOUNT})
    assert (made["limits"], made["tradables"]) == ({"MAX_LOSS": 100}, {"HSIF": {"MAX_LONG": 3}})
    desk.save(*new_account("HKCZZA_A9", "HKZZA"), *copy(desk, SIBLING, "HKCZZA_A9", template="散戶")["changes"])
    for name in (SIBLING, "HKCZZA_A9"):
        settings = desk.account(name)
        assert (settings["limits"]["MAX_LOSS"], settings["tradables"]["HSIF"]["MAX_LONG"]) == (100, 3)


def test_a_copy_of_a_group_opens_what_is_open_there(desk):
    desk.save(limit("ORDER_RATE", 10), limit("NET_FUTURES", 5, ptlg=ALGO))
    changes = [each for each in copy(desk, ALGO, like=BASE)["changes"] if each["kind"] == "limit"]
    assert [each["name"] for each in changes] == ["ORDER_RATE", "NET_FUTURES"]


def test_a_copy_for_the_next_day_takes_what_is_staged_over_a_raise_that_expires(desk):
    desk.save(limit("ORDER_RATE", 100), limit("NET_FUTURES", 100))
    desk.save(limit("ORDER_RATE", 200), limit("NET_FUTURES", 200), expires_at="2026-11-30T12:00+08:00")
    desk.save(tomorrow("ORDER_RATE", 50))
    changes = copy(desk, ALGO, like=BASE, effective="next_day")["changes"]
    assert {each["name"]: each["value"] for each in changes if each["name"]} == {"ORDER_RATE": 50, "NET_FUTURES": 100}


def test_a_tradable_that_was_to_go_at_the_roll_comes_back_with_the_template_s_limits(desk):
    desk.post("templates/", SMALL)
    desk.save(limit("MAX_SIZE", 5, "HSIF"), item("tradable", "HSIF", 0))
    desk.post("changes/", copy(desk, BASE, template="Small"))
    desk.roll()
    assert desk.in_force("MAX_SIZE", "HSIF") == 5


def test_edits_are_audited_and_never_overwrite_each_other(desk):
    path = f"/api/v1/templates/{desk.post('templates/', SMALL)['id']}/"
    edit = SMALL | {"limits": {"ORDER_RATE": 60}, "version": 1}
    assert [desk.api(role).put(path, edit).status_code for role in ("other", "manager", "approver")] == [404, 200, 409]
    assert audit()[-1] == ("manager", "Update", "", "Template Small: ORDER_RATE", "50", "60")
    desk.post("templates/", {"name": "SMALL"}, status=409)
    assert desk.api("manager").delete(path).status_code == 204
    assert desk.get("templates/")["templates"] == []


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ({"limits": {"MAX_LOSS": 1}}, "MAX_LOSS is a limit of an account."),
        ({"limits": {"MAX_SIZE": 1}}, "MAX_SIZE is set for a tradable."),
        ({"limits": {"WARN_PERCENT": 101}}, "Warning level must be from 1 to 100."),
        ({"tradables": {"": {}}}, "There is no tradable ."),
        ({"tradables": {"NOPE": {}}}, "There is no tradable NOPE."),
    ],
)
def test_a_faulty_one_is_refused(desk, body, fault):
    assert desk.post("templates/", {"name": "T", **body}, status=400)["text"] == fault
