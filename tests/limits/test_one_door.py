"""Every way of changing a limit checks versions, tests again for blocks, and acts once."""

from itertools import product

import pytest

from tests.limits.desk import NEW, limit, new_group, tomorrow
from tests.support.world import BASE, DATE
from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.limits import trial
from tradeguard.limits.drafts import Draft, Edit
from tradeguard.limits.models import ChangeSet
from tradeguard.limits.planning import Faulty, plan

M = 1_000_000


def test_advice_does_not_stage_over_a_colleagues_cut(desk):
    desk.order(100)
    version = desk.get(f"advice/?ptlg={BASE}")["version"]
    desk.save(limit("GROSS_FUTURES", 12 * M), role="approver")
    body = {"limits": [{"ptlg": BASE, "name": "GROSS_FUTURES", "value": 15 * M}], "versions": {BASE: version}}
    [conflict] = desk.post("advice/", body, status=409)["conflicts"]
    assert (conflict["theirs"], conflict["yours"], conflict["author"]) == (12 * M, 15 * M, "approver")
    desk.roll()
    assert desk.in_force("GROSS_FUTURES") == 12 * M


@pytest.mark.parametrize("rolls", [False, True])
def test_a_staged_new_group_has_versions_too(desk, rolls):
    versions = desk.save(*new_group())["versions"]
    assert versions == {NEW: desk.settings(NEW)["version"]}
    desk.save(tomorrow("GROSS_FUTURES", M, ptlg=NEW), role="approver", versions=versions)
    if rolls:
        desk.roll()
    refused = desk.save(tomorrow("GROSS_FUTURES", 9 * M, ptlg=NEW), versions=versions, status=409)
    assert refused["conflicts"][0]["theirs"] == M
    desk.save(tomorrow("ORDER_RATE", 9, ptlg=NEW), versions=versions)
    desk.save(tomorrow("GROSS_FUTURES", 9 * M, ptlg=NEW), versions=refused["versions"])


def by_save(desk):
    digest = desk.review(limit("GROSS_FUTURES", 11 * M))["digest"]
    return lambda status: desk.save(limit("GROSS_FUTURES", 11 * M), digest=digest, status=status)


def by_import(desk):
    file = f"{BASE},GROSS_FUTURES,11m"
    digest = desk.upload(file, query="&dry_run=1")["digest"]
    return lambda status: desk.upload(file, query=f"&digest={digest}", status=status)


def by_approval(desk):
    [number] = desk.save(limit("GROSS_FUTURES", 11 * M), role="unit")["change_sets"]
    digest = desk.get(f"requests/{number}/review/")["digest"]
    return lambda status: desk.post(f"requests/{number}/approve/?digest={digest}", status=status)


@pytest.mark.parametrize("review", [by_save, by_import, by_approval])
def test_a_block_that_the_review_did_not_show_stops_the_save(desk, review):
    desk.order(100)
    save = review(desk)
    desk.order(15)
    assert f"would block {BASE}" in save(409)["text"]
    assert desk.live()["blocks"] == []
    save = review(desk)
    desk.order(1)  # further over the limit is the same block
    save(200)
    assert desk.live()["blocks"] == ["EXPOSURE"]


def test_a_block_that_has_gone_since_the_review_does_not(desk):
    desk.order(115)
    save = by_save(desk)
    desk.call("mass_cancel", ptlg=BASE)
    save(200)
    assert desk.in_force("GROSS_FUTURES") == 11 * M


def test_a_save_that_is_sent_again_is_no_conflict(desk):
    save = by_save(desk)
    assert [len(save(200)["change_sets"]) for _ in range(2)] == [1, 0]


@pytest.mark.parametrize(
    "changes", [[limit("ORDER_RATE", 20)], [tomorrow("ORDER_RATE", 20)], new_group()], ids=["now", "next", "group"]
)
def test_under_four_eyes_the_same_change_asked_twice_queues_once(desk, changes):
    desk.save(limit("ORDER_RATE", 10))
    desk.post("four-eyes/", {"enabled": True})
    first, again = desk.save(*changes), desk.save(*changes)
    assert again["change_sets"] == first["change_sets"] and "asked already" in again["text"]
    assert {each["state"] for each in again["changes"]} == {"waiting"}
    assert desk.get("requests/")["total"] == 1
    desk.approve(again)


def test_a_request_on_other_terms_is_another_request(desk):
    desk.save(limit("ORDER_RATE", 10))
    ends = [{"expires_at": f"{DATE}T{time}+08:00"} for time in ("11:00", "11:01", "14:00")]
    terms = [{}, {}, {"expires_at_roll": True}, *ends]
    sets = [desk.save(limit("ORDER_RATE", 20), role="unit", **each)["change_sets"][0] for each in terms]
    assert [sets.index(number) for number in sets] == [0, 0, 2, 3, 3, 5]
    both = desk.save(limit("ORDER_RATE", 20), limit("NET_FUTURES", M), role="unit")["change_sets"]
    assert [ChangeSet.objects.get(id=number).changes.get().name for number in both] == ["NET_FUTURES", "ORDER_RATE"]


def test_an_approval_does_not_put_an_expiry_on_a_raise_that_was_made_for_good(desk):
    desk.save(limit("ORDER_RATE", 10), limit("NET_FUTURES", M))
    asked = desk.save(limit("ORDER_RATE", 20), limit("NET_FUTURES", 2 * M), role="unit", expires_at_roll=True)
    desk.save(limit("ORDER_RATE", 20))
    desk.approve(asked)
    desk.roll()
    assert (desk.in_force("ORDER_RATE"), desk.in_force("NET_FUTURES")) == (20, M)


def test_the_console_what_if_and_the_engine_take_the_same_limits(desk, logins):
    for name, tradable, own in product([*LIMITS, "NONE"], ("", "HSIF"), (False, True)):
        spec = LIMITS.get(name, LIMITS["ORDER_RATE"])
        edits = [Edit("own_limit" if own else "limit", BASE, spec.maximum + more, name, tradable) for more in (0, 1)]
        for edit in edits:
            command = {"op": "limit", "ptlg": BASE, "name": name, "tradable": tradable or None, "value": edit.value}
            verdicts = {desk.engine.query({"op": "preview", "commands": [command | {"own": own}]})["ok"]}
            verdicts.add(takes(plan, logins["unit" if own else "manager"], Draft(edits=[edit])))
            verdicts.add(takes(trial.of_draft, logins["manager"], [edit]))
            assert len(verdicts) == 1, edit


def takes(check, *arguments):
    try:
        check(*arguments)
    except Faulty:
        return False
    return True


def test_a_unit_switches_a_control_on_for_itself_but_not_off_for_its_clearer(desk):
    def own(value):
        desk.save({**limit("REDUCE_ONLY", value), "kind": "own_limit"}, role="unit")
        return desk.order(1).get("reason"), len(desk.settings()["own_limits"])

    assert [own(1), own(0)] == [("reduce_only", 1), (None, 0)]
    desk.save(limit("REDUCE_ONLY", 1))
    assert [own(1), own(0)] == [("reduce_only", 1), ("reduce_only", 0)]
