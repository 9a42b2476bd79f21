"""The safe preset, by every door that makes a group or adds a tradable."""

import pytest

from tests.limits.desk import NEW, audit, item, limit, new_group, tomorrow
from tests.support.world import ALGO, BASE, MAKER, OTHER, UNASSIGNED
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.exchange.provision import provision

WHOLE = {"HARD_LIMITS": 1, "LISTED_ONLY": 1, "GROSS_FUTURES": 0, "GROSS_OPTIONS": 0}
EACH = {"MAX_SIZE": 0, "MAX_BLOCK_SIZE": 0, "PRICE_COLLAR": 300}


def choose(desk, collar=300, **terms):
    return desk.post("safe-preset/", {"collar": collar}, **terms)


def whole(desk, ptlg):
    return {name: desk.in_force(name, ptlg=ptlg) for name in WHOLE}


def each(desk, ptlg, tradable):
    return {name: desk.in_force(name, tradable, ptlg) for name in EACH}


def outside(desk):
    sections = {section["name"]: section for section in desk.get("morning/")["sections"]}
    return [finding["subject"] for finding in sections["safe-preset"]["findings"]]


def test_it_closes_what_is_open_and_keeps_what_is_set(tree):
    desk = tree
    desk.save(limit("NET_FUTURES", 1_100_000, ptlg=ALGO), limit("MAX_SIZE", 1000, "HSIF", ALGO))
    draft = choose(desk)["draft"]
    assert ("manager", "Update", "IntraDay", "Safe preset", "Off", "On, with a collar of 300") in audit()
    assert outside(desk) == sorted([MAKER, ALGO, BASE])
    desk.post("changes/", draft)
    assert outside(desk) == [] and desk.get("safe-preset/")["draft"]["changes"] == []
    assert (whole(desk, BASE), each(desk, BASE, "HSIF")) == (WHOLE, EACH)
    assert desk.in_force("HARD_LIMITS", ptlg=OTHER) == 0
    assert desk.order(1, UNASSIGNED)["reason"] == "max_size"
    assert desk.order(1000, "ZZA2001")["reason"] == "would_breach"
    assert desk.order(1, "ZZA2001", price="26781")["reason"] == "price_collar"
    assert desk.order(1, "ZZA2001", series="MHIZ6")["reason"] == "not_listed"
    assert desk.order(11, "ZZA2001")["ok"]


def test_a_new_participants_trading_id_cannot_trade(tree):
    desk = tree
    choose(desk)
    for clearer, participant in (("HKCZZA", "HKNEW"), ("HKCABC", "HKOLD")):
        body = {"clearer": clearer, "participant": participant}
        assert desk.api("operations").post("/api/v1/exchange/participants/", body).status_code < 300
        body = {"name": f"{participant}1", "participant": participant}
        assert desk.api("operations").post("/api/v1/exchange/trading-ids/", body).status_code < 300
    assert whole(desk, "HKCZZA_HKNEW_BASE") == WHOLE
    assert desk.order(1000, "HKNEW1")["reason"] == "would_breach"
    assert desk.order(1000, "HKOLD1")["ok"]
    assert ("operations", "Update", "IntraDay", "GROSS_FUTURES", str(NO_LIMIT), "0") in audit()


def test_set_up_commands_get_it_for_what_they_add(tree):
    choose(tree)
    group = {"op": "group", "clearer": "HKCZZA", "participant": "HKZZA"}
    provision(
        [
            group | {"ptlg": NEW},
            group | {"ptlg": ALGO},
            {"op": "limit", "ptlg": NEW, "name": "GROSS_FUTURES", "value": "5000"},
            {"op": "limit", "ptlg": NEW, "name": "MAX_SIZE", "tradable": "HSIF", "value": NO_LIMIT},
            {"op": "tradable", "ptlg": ALGO, "tradable": "MHIF"},
            {"op": "tradable", "ptlg": ALGO, "tradable": "HHIF"},
            {"op": "remove", "what": "tradable", "ptlg": ALGO, "name": "HHIF"},
            {"op": "roll", "date": "2026-11-17"},
        ],
        actor="feed",
    )
    assert whole(tree, NEW) == WHOLE | {"GROSS_FUTURES": 5000}
    assert each(tree, NEW, "HSIF") == each(tree, ALGO, "MHIF") == EACH
    assert tree.in_force("HARD_LIMITS", ptlg=ALGO) == 0 and sorted(tree.settings(ALGO)["tradables"]) == ["HSIF", "MHIF"]


@pytest.mark.parametrize("chosen_first", [True, False])
def test_a_new_group_gets_it_though_it_was_staged_before(tree, chosen_first):
    desk = tree
    if chosen_first:
        choose(desk)
    desk.save(*new_group(), tomorrow("MAX_SIZE", 7, "HSIF", NEW), tomorrow("HARD_LIMITS", 0, ptlg=NEW))
    if not chosen_first:
        desk.post("changes/", choose(desk)["draft"])
    desk.roll()
    assert (whole(desk, NEW), each(desk, NEW, "HSIF")) == (WHOLE, EACH | {"MAX_SIZE": 7})


def test_a_files_new_tradable_waits_with_it_for_the_second_manager(tree):
    desk = tree
    desk.post("changes/", choose(desk)["draft"])
    desk.post("four-eyes/", {"enabled": True})
    asked = desk.upload(f"{BASE},MAX_SIZE,5,N,MHIF", "next_day")
    assert {change["state"] for change in asked["changes"]} == {"waiting"}
    desk.approve(asked)
    desk.roll()
    assert each(desk, BASE, "MHIF") == EACH | {"MAX_SIZE": 5}


def test_loosening_it_takes_two_managers_under_four_eyes(desk):
    desk.post("four-eyes/", {"enabled": True})
    assert choose(desk)["collar"] == 300 and choose(desk, 200)["collar"] == 200
    assert choose(desk, 900)["collar"] == 200
    assert choose(desk, None, role="approver")["collar"] == 200
    choose(desk, None, role="approver", status=403)
    assert [each["text"] for each in desk.get("requests/")["others"]] == ["Switch the safe preset off."]
    assert choose(desk, None)["collar"] is None
    assert len(desk.save(item("tradable", "MHIF", 1))["changes"]) == 1


def test_a_withdrawal_leaves_nothing_new_open(tree):
    desk = tree
    choose(desk)

    def withdraw(name, ptlg, status):
        last = max(each["id"] for each in desk.pending() if (each["ptlg"], each["name"]) == (ptlg, name))
        return desk.post("changes/withdraw/", {"ids": [last]}, status=status)

    desk.save(*new_group(), tomorrow("NET_FUTURES", 9, ptlg=NEW), tomorrow("MAX_SIZE", 5, "MHIF"))
    desk.save(tomorrow("MAX_SIZE", 6, "MHIF"), tomorrow("ORDER_RATE", 5))
    withdraw("MAX_SIZE", BASE, 200)
    withdraw("ORDER_RATE", BASE, 200)
    assert "safe preset" in withdraw("MAX_SIZE", BASE, 409)["text"]
    withdraw("NET_FUTURES", NEW, 409)
    withdraw("", BASE, 200)
    assert {each["ptlg"] for each in desk.pending()} == {NEW}
