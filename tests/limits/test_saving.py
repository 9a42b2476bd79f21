import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.limits.desk import NEW, audit, item, limit, new_group, tomorrow
from tests.support.world import ALGO, BASE, MAKER, OTHER
from tradeguard.client import EngineClient, EngineUnavailable
from tradeguard.engine.protocol.limits import NO_LIMIT, TRADABLE_LIMITS
from tradeguard.limits.models import Change, ChangeSet, MutedLevel, Recipient
from tradeguard.ptlg.models import Group, Participant
from tradeguard.web import outbox


def test_an_intraday_limit_is_in_force_when_the_save_answers(desk):
    saved = desk.save(limit("MAX_SIZE", 5, "HSIF"), note="Quiet day")
    assert saved["text"] == "1 change in force."
    assert desk.order(6)["code"] == -850008
    assert desk.order(5)["ok"]
    assert audit() == [("manager", "Update", "IntraDay", "MAX_SIZE HSIF", str(NO_LIMIT), "5")]
    group = desk.get(f"ptlgs/{BASE}/")
    assert group["version"] == saved["versions"][BASE] == 2
    assert group["settings"]["tradables"]["HSIF"]["MAX_SIZE"] == 5


def test_a_review_names_who_would_be_blocked_and_saves_nothing(desk):
    desk.order(3)
    review = desk.review(limit("GROSS_FUTURES", 299_999), limit("NET_FUTURES", 300_000))
    assert [(each["ptlg"], each["counter"], each["limit"]) for each in review["breaches"]] == [
        (BASE, "GROSS_FUTURES_LONG", 299_999)
    ]
    assert not ChangeSet.objects.exists() and desk.live()["blocks"] == []
    assert desk.review(tomorrow("GROSS_FUTURES", 1))["breaches"] == []


def test_each_change_takes_effect_as_soon_as_it_is_allowed(desk):
    changes = [
        limit("ORDER_RATE", 50),
        limit("FUTURES_COEFFICIENT", 75),
        item("recipient", "Risk@Example.com", True),
        item("email", "notice", False),
        item("tradable", "MHIF", 1),
        limit("MAX_SIZE", 9, "MHIF"),
        limit("WARN_PERCENT", 75),
    ]
    saved = desk.save(*changes)
    assert saved["text"] == "2 changes in force; 4 changes staged for the day roll."
    assert saved["unchanged"] == 1
    settings = desk.settings()
    assert settings["recipients"] == ["risk@example.com"] and "MHIF" not in settings["tradables"]
    assert settings["next_day"]["tradables"]["MHIF"]["MAX_SIZE"] == 9
    assert desk.in_force("FUTURES_COEFFICIENT") == 100
    desk.save(item("recipient", "risk@example.com", 0))
    assert Recipient.objects.exists() and not MutedLevel.objects.exists()
    assert audit()[-1] == ("manager", "Remove", "Next Day", "Email", "risk@example.com", None)
    desk.roll()
    assert (desk.in_force("FUTURES_COEFFICIENT"), desk.in_force("MAX_SIZE", "MHIF")) == (75, 9)
    assert not Recipient.objects.exists() and MutedLevel.objects.get().level == "notice"


def test_every_fault_comes_at_once_and_nothing_is_saved(desk):
    Participant.objects.filter(name="HKZZAMM").update(group_quota=1)
    faulty = {
        "from 1 to 300": limit("ORDER_RATE_PERIOD", 301),
        "no limit GROSS": limit("GROSS", 1),
        "set for a tradable": limit("MAX_SIZE", 1),
        "not one of your groups": limit("ORDER_RATE", 1, ptlg=OTHER),
        "only be changed at the day roll": limit("FUTURES_COEFFICIENT", 50, effective="intraday"),
        "does not have the tradable MHIF": limit("MAX_SIZE", 1, "MHIF"),
        "no tradable NOPE": item("tradable", "NOPE", 1),
        "not an email address": item("recipient", "a@b.c\nBcc: x@y.z", 1),
        f"is in {ALGO}": item("user", "ZZA2001", 1),
        "has no trading ID ABC1001": item("user", "ABC1001", 1),
        "can't be deleted": item("group", "", 0),
        "letters, digits and hyphens": item("group", "", 1, "HKCZZA_HKZZA_A B"),
        "already a group": item("group", "", 1, "HKCZZA_HKZZA_algo"),
        "groups that the exchange allows": item("group", "", 1, "HKCZZA_HKZZAMM_TWO"),
        "two different values": limit("ORDER_RATE", 8),
        "Only a Trading Unit": limit("NET_FUTURES", 8, kind="own_limit"),
    }
    faults = desk.save(limit("ORDER_RATE", 7), *faulty.values(), status=400)["faults"]
    assert [fault["index"] for fault in faults] == list(range(1, len(faulty) + 1))
    for words, fault in zip(faulty, faults, strict=True):
        assert words in fault["text"]
    refusal = desk.save(limit("ORDER_RATE", 7), expire_at_roll=True, status=400)
    assert "There is no field expire_at_roll." in refusal["text"]
    assert not Change.objects.exists() and desk.in_force("ORDER_RATE") == NO_LIMIT


def test_a_save_never_overwrites_another_unseen(desk):
    versions = {BASE: desk.settings()["version"]}
    desk.save(limit("ORDER_RATE", 10), tomorrow("NET_FUTURES", 5), role="approver", versions=versions)
    refused = desk.save(limit("GROSS_FUTURES", 1), limit("ORDER_RATE", 20), versions=versions, status=409)
    (conflict,) = refused["conflicts"]
    assert (conflict["index"], conflict["yours"], conflict["theirs"], conflict["author"]) == (1, 20, 10, "approver")
    assert desk.in_force("GROSS_FUTURES") == NO_LIMIT
    assert desk.save(tomorrow("NET_FUTURES", 6), versions=versions, status=409)["conflicts"][0]["theirs"] == 5
    desk.save(limit("GROSS_FUTURES", 1), versions=versions)  # another setting is no conflict
    desk.save(limit("ORDER_RATE", 20), versions=refused["versions"])
    assert desk.in_force("ORDER_RATE") == 20
    versions = {BASE: desk.settings()["version"]}
    desk.roll()
    assert desk.save(limit("NET_FUTURES", 7), versions=versions, status=409)["conflicts"][0]["theirs"] == 5


def test_a_group_is_created_and_deleted_at_the_roll(desk):
    assert "needs at least one tradable and one user" in desk.save(*new_group()[:2], status=400)["text"]
    desk.save(limit("ORDER_RATE", 9, ptlg=NEW), *new_group(user="ZZA1235"), item("user", "ZZA1235", 0))
    desk.save(item("group", "", 0, ALGO))
    groups = {each["ptlg"]: (each["new"], each["deleted"]) for each in desk.get("settings/")["groups"]}
    assert groups == {BASE: (False, False), MAKER: (False, False), NEW: (True, False), ALGO: (False, True)}
    assert desk.settings(NEW)["next_day"]["users"] == ["ZZA1235"]
    desk.settings(NEW, "other", 404)
    desk.save(item("user", "ZZA1235", 0, NEW), status=400)
    desk.roll()
    assert desk.in_force("ORDER_RATE", ptlg=NEW) == 9
    assert desk.members(NEW) == desk.settings(NEW)["users"] == ["ZZA1235"]
    assert desk.live(ALGO)["reason"] == "unknown_group" and not Group.objects.filter(name=ALGO).exists()
    assert desk.settings()["unassigned"] == ["ZZA2001", "ZZA3001"]
    assert desk.members(BASE) == ["ZZA1234", "ZZA2001", "ZZA3001"]


def test_withdrawal_takes_what_depends_on_it(desk):
    desk.save(*new_group(), tomorrow("ORDER_RATE", 5))
    desk.save(limit("MAX_SIZE", 3, "HSIF", NEW), role="approver")
    ids = {each["kind"]: each["id"] for each in desk.pending()}
    assert "needs at least" in desk.post("changes/withdraw/", {"ids": [ids["user"]]}, status=409)["text"]
    desk.post("changes/withdraw/", {"ids": [ids["group"]]}, "other", 404)
    desk.post("changes/withdraw/", {"ids": [ids["group"]]}, "unit", 403)
    assert desk.post("changes/withdraw/", {"ids": [ids["group"]]})["withdrawn"] == 4
    assert [each["name"] for each in desk.pending()] == ["ORDER_RATE"]
    desk.roll()
    assert not Group.objects.filter(name=NEW).exists()
    desk.post("changes/withdraw/", {"change_set": ChangeSet.objects.earliest("id").id}, status=409)


def test_what_the_engine_refuses_is_undone_and_holds_nothing_up(desk, news):
    Group.objects.create(name=NEW, participant=Participant.objects.get(name="HKZZA"))  # unknown to the engine
    changes = (limit("ORDER_RATE", 1), limit("ORDER_RATE", 1, ptlg=NEW), tomorrow("NET_FUTURES", 1))
    assert desk.save(*changes, status=409)["reason"] == "engine_refused"
    assert desk.in_force("ORDER_RATE") == NO_LIMIT and desk.pending() == []
    assert {(each.kind, each.author) for each in news} == {("dropped", "manager")}
    desk.save(limit("ORDER_RATE", 2))
    assert desk.in_force("ORDER_RATE") == 2


def test_a_save_waits_for_an_absent_engine_and_says_so(desk, monkeypatch):
    def away(*_, **__):
        raise EngineUnavailable("The engine is not running.")

    with monkeypatch.context() as patch:
        patch.setattr(EngineClient, "call", away)
        patch.setattr(EngineClient, "query", away)
        patch.setattr(outbox.wait_for, "__defaults__", (0,))
        assert desk.review(limit("ORDER_RATE", 10))["breaches_known"] is False
        assert "not in force yet" in desk.save(limit("ORDER_RATE", 10))["text"]
        (change,) = desk.save(limit("ORDER_RATE", 50))["changes"]
        assert (change["old"], change["loosens"], change["state"]) == (10, True, "sending")
    outbox.deliver()
    assert desk.in_force("ORDER_RATE") == 50 and desk.pending() == []


def test_the_number_of_queries_does_not_grow_with_the_rows(desk):
    def queries():
        counts = []
        for path in ("settings/", f"ptlgs/{BASE}/settings/", "changes/", "requests/", "morning/", "exports/limits.csv"):
            with CaptureQueriesContext(connection) as captured:
                desk.get(path)
            counts.append(len(captured))
        return counts

    def add(ptlg, name):
        desk.save(limit(name, 5, "HSIF", ptlg), tomorrow(name, 9, "HSIF", ptlg), item("user", "ZZA3001", 1))
        desk.save(limit(name, 6, "HSIF", ptlg), expires_at_roll=True)
        desk.save(limit(name, 7, "HSIF"), role="unit")

    add(BASE, "MAX_SIZE")
    before = queries()
    for ptlg, name in zip((BASE, ALGO, MAKER), TRADABLE_LIMITS[1:], strict=False):
        add(ptlg, name)
    assert queries() == before


@pytest.mark.parametrize("role", ["other", "unit"])
def test_a_firm_sees_only_its_own_changes(desk, role):
    saved = desk.save(tomorrow("ORDER_RATE", 5, ptlg=MAKER))
    assert desk.get(f"changes/?change_set={saved['change_sets'][0]}", role) == {"total": 0, "changes": []}
    desk.save(limit("ORDER_RATE", 5, ptlg=MAKER), role=role, status=404)


def test_changes_are_found_by_the_words_on_screen(desk):
    desk.save(limit("MAX_SIZE", 5, "HSIF"), limit("ORDER_RATE", 9))

    found = desk.get("changes/?search=maximum+order+size,+hsif")["changes"]

    assert [each["name"] for each in found] == ["MAX_SIZE"]
