import pytest

from tests.limits.desk import NEW, audit, item, limit, new_group, tomorrow
from tests.support.world import ALGO, BASE
from tradeguard.engine.protocol.limits import NO_LIMIT


@pytest.fixture
def strict(desk):
    desk.save(limit("ORDER_RATE", 100), limit("HARD_LIMITS", 1), item("recipient", "a@example.com", 1))
    desk.post("four-eyes/", {"enabled": True})
    return desk


def test_a_unit_asks_and_a_manager_decides(desk, news):
    desk.save(limit("ORDER_RATE", 100))
    asked = desk.save(limit("ORDER_RATE", 200), role="unit", note="Expiry day")
    assert desk.in_force("ORDER_RATE") == 100
    (request,) = desk.get("requests/")["requests"]
    assert (request["author"], request["note"], request["may_approve"]) == ("unit", "Expiry day", True)
    desk.approve(asked, "other", 404)
    desk.approve({"change_sets": [10**30]}, status=404)
    assert desk.approve(asked, "manager")["state"] == "in_force"
    assert desk.in_force("ORDER_RATE") == 200
    assert [entry[::3] for entry in audit()[1:]] == [
        ("unit", "ORDER_RATE (requested)"),
        ("manager", "ORDER_RATE (approved)"),
        ("unit", "ORDER_RATE"),
    ]
    desk.approve(asked, "manager", 409)
    (number,) = desk.save(limit("ORDER_RATE", 900), role="unit")["change_sets"]
    desk.post(f"requests/{number}/reject/", {"reason": "Too high."})
    decided = desk.get("changes/?state=decided", "unit")["changes"]
    assert [each["outcome"] for each in decided] == ["Rejected by manager. Too high.", ""]
    assert [(each.kind, each.author) for each in news] == [("request", "unit"), ("decided", "unit")] * 2
    (number,) = desk.save(limit("ORDER_RATE", 800), role="unit")["change_sets"]
    assert desk.post("changes/withdraw/", {"change_set": number}, "unit")["withdrawn"] == 1
    desk.save(item("user", "ZZA3001", 1), role="unit", status=400)


def test_whoever_asked_is_told_when_another_withdraws_the_request(desk, news):
    def told_of_withdrawing(saved, role="manager"):
        news.clear()
        desk.post("changes/withdraw/", {"change_set": saved["change_sets"][0]}, role)
        return [(each.subject, each.author, each.participant) for each in news]

    told = [("manager withdrew 1 change that unit asked for", "unit", "HKZZA")]
    assert told_of_withdrawing(desk.save(limit("ORDER_RATE", 200), role="unit")) == told
    desk.approve(promised := desk.save(tomorrow("ORDER_RATE", 200), role="unit"))
    assert told_of_withdrawing(promised) == told
    assert told_of_withdrawing(desk.save(limit("ORDER_RATE", 200), role="unit"), "unit") == []
    assert told_of_withdrawing(desk.save(tomorrow("ORDER_RATE", 200), role="approver")) == []


def test_a_request_does_not_undo_a_later_cut(desk):
    desk.save(limit("ORDER_RATE", 100))
    asked = desk.save(limit("ORDER_RATE", 200), role="unit")
    desk.save(limit("ORDER_RATE", 10))
    assert "is now 10" in desk.approve(asked, status=409)["text"]
    assert desk.in_force("ORDER_RATE") == 10


def test_a_unit_sets_itself_a_lower_limit_and_the_lower_applies(strict):
    strict.save(limit("MAX_SIZE", 10, "HSIF"))
    strict.save(limit("MAX_SIZE", 5, "HSIF", kind="own_limit"), role="unit")
    assert strict.order(6)["reason"] == "max_size"
    assert strict.settings()["own_limits"] == [{"name": "MAX_SIZE", "tradable": "HSIF", "value": 5}]
    strict.save(limit("MAX_SIZE", NO_LIMIT, "HSIF", kind="own_limit"), role="unit")
    assert strict.order(10)["ok"] and strict.order(11)["reason"] == "max_size"
    assert strict.settings()["own_limits"] == []


def test_every_kind_of_loosening_waits_for_a_second_manager(strict):
    loosenings = [
        [limit("ORDER_RATE", 101)],
        [tomorrow("ORDER_RATE", 101)],
        [limit("HARD_LIMITS", 0)],
        [limit("ORDER_RATE_PERIOD", 1)],
        [limit("WARN_PERCENT", 99)],
        [limit("FUTURES_COEFFICIENT", 10)],
        [item("tradable", "HSIF", 0)],
        [item("user", "ZZA2001", 0, ALGO)],
        [item("user", "ZZA3001", 1, ALGO)],
        [item("group", "", 0, ALGO)],
        [item("recipient", "a@example.com", 0)],
        [item("email", "breach", 0)],
        [*new_group(), limit("ORDER_RATE", 1, ptlg=NEW)],
    ]
    before = strict.settings() | {"pending": None}
    for changes in loosenings:
        assert {each["state"] for each in strict.save(*changes)["changes"]} == {"waiting"}, changes
    assert strict.upload(f"{BASE},ORDER_RATE,No limit")["text"] == "1 change waiting for approval."
    strict.roll()
    assert strict.settings() | {"pending": None} == before


def test_cuts_go_at_once_while_the_raises_saved_with_them_wait(strict):
    saved = strict.save(limit("ORDER_RATE", 200), limit("NET_FUTURES", 5))
    assert (strict.in_force("ORDER_RATE"), strict.in_force("NET_FUTURES")) == (100, 5)
    assert strict.approve(saved, "manager", 403)["reason"] == "own_request"
    strict.approve(saved)
    assert strict.in_force("ORDER_RATE") == 200


def test_a_units_raise_needs_two_managers(strict):
    asked = strict.save(limit("ORDER_RATE", 200), role="unit")
    assert strict.approve(asked, "manager")["state"] == "waiting"
    strict.approve(asked, "manager", 403)
    assert strict.approve(asked)["state"] == "in_force"


def test_one_manager_finds_no_way_round(strict):
    strict.approve(strict.save(limit("ORDER_RATE", 200), expires_at_roll=True))
    assert strict.save(tomorrow("ORDER_RATE", 150))["changes"][0]["state"] == "waiting"
    strict.save(limit("ORDER_RATE", 199))  # a cut, which must not make the raise last
    strict.roll()
    assert strict.in_force("ORDER_RATE") == 100

    strict.approve(strict.save(tomorrow("ORDER_RATE", 300)))
    strict.save(limit("ORDER_RATE", 10), role="approver")
    assert strict.save(tomorrow("ORDER_RATE", 299))["changes"][0]["state"] == "waiting"
    strict.confirm_all("manager", 403)

    strict.approve(strict.save(*new_group(), limit("NET_FUTURES", 1, ptlg=NEW)))
    guard = next(each for each in strict.pending() if each["name"] == "NET_FUTURES")
    strict.post("changes/withdraw/", {"ids": [guard["id"]]}, status=409)
    assert strict.post("changes/withdraw/", {"change_set": guard["change_set"]})["withdrawn"] == 4


def test_switching_four_eyes_off_takes_two(strict):
    def switch_off(role, status=200):
        return strict.post("four-eyes/", {"enabled": False}, role, status)

    assert switch_off("manager")["clearers"] == [{"clearer": "HKCZZA", "enabled": True, "off_asked_by": "manager"}]
    switch_off("manager", 403)
    assert switch_off("approver")["clearers"][0]["enabled"] is False
    assert strict.post("four-eyes/", {"enabled": True}, "other", 409)["reason"] == "too_few_managers"


def test_a_new_group_keeps_the_limits_that_its_approver_is_looking_at(strict):
    asked = strict.save(*new_group(), limit("NET_FUTURES", 1, ptlg=NEW))
    guard = next(each for each in strict.pending() if each["name"] == "NET_FUTURES")
    strict.post("changes/withdraw/", {"ids": [guard["id"]]}, status=409)
    assert strict.post("changes/withdraw/", {"change_set": asked["change_sets"][0]})["withdrawn"] == 4
