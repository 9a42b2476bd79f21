"""What the screens say of a limit is what is in force, now and after the roll."""

import pytest

from tests.limits.desk import NEW, audit, item, limit, new_group, tomorrow
from tests.support.world import ALGO, BASE, DATE
from tradeguard.limits import expiry
from tradeguard.web import outbox

M = 1_000_000


def step(change):
    return change["old"], change["new"], change["loosens"]


def test_one_answer_says_whose_limit_it_is_and_until_when(desk, monkeypatch):
    desk.save(limit("ORDER_RATE", 1000))
    desk.save(limit("ORDER_RATE", 2000), expires_at_roll=True)
    desk.save({**limit("ORDER_RATE", 1500), "kind": "own_limit"}, role="unit")
    values = {"value": 1500, "clearer": 2000, "own": 1500, "whose": "unit", "next_day": 1000}
    answer = [{"name": "ORDER_RATE", "tradable": "", "back_to": 1000, "expires_at": None, **values}]
    assert desk.settings()["in_force"] == answer and desk.live()["limits"]["ORDER_RATE"] == 1500
    desk.roll()
    assert [(each["value"], each["whose"]) for each in desk.settings()["in_force"]] == [(1000, "clearer")]
    monkeypatch.setattr(outbox, "wait_for", lambda row: row)
    desk.save(limit("ORDER_RATE", 5))
    assert [(each["value"], each["next_day"]) for each in desk.settings()["in_force"]] == [(1000, 5)]


def test_a_held_raise_is_not_tomorrows_value_and_says_what_it_would_do(desk):
    desk.save(tomorrow("GROSS_FUTURES", 15 * M))
    desk.save(limit("GROSS_FUTURES", 11 * M), role="approver")
    settings = desk.settings()
    assert settings["next_day"]["limits"]["GROSS_FUTURES"] == settings["in_force"][0]["next_day"] == 11 * M
    assert f"GROSS_FUTURES,{11 * M}".encode() in desk.get("exports/limits.csv?effective=next_day")
    held = desk.get("changes/?state=held")["changes"]
    assert [step(each) for each in (*held, *settings["pending"])] == [(11 * M, 15 * M, True)] * 2
    desk.confirm_all()
    assert desk.settings()["next_day"]["limits"]["GROSS_FUTURES"] == 15 * M
    desk.roll()
    assert [entry[3:] for entry in audit()[-2:]] == [
        (f"GROSS_FUTURES ({what})", "11000000", "15000000") for what in ("confirmed", "applied at the roll")
    ]
    history = desk.get("changes/?state=history")["changes"]
    assert [each["ended"] for each in history] == ["replaced", ""] and step(history[1]) == (11 * M, 15 * M, True)


def test_an_expired_raise_says_so_and_is_nobodys_doing(desk, news):
    desk.save(limit("ORDER_RATE", 10))
    desk.approve(desk.save(limit("ORDER_RATE", 20), role="unit", expires_at_roll=True))
    desk.roll()
    history = [(each["author"], each["ended"]) for each in desk.get("changes/?state=history")["changes"]]
    assert history == [("scheduler", ""), ("unit", "expired"), ("manager", "replaced")]
    assert audit()[-1][::3] == ("scheduler", "ORDER_RATE (raise expired)")
    assert (news[-1].kind, news[-1].author) == ("expired", "unit")


@pytest.mark.parametrize("strict", [False, True])
def test_a_timed_raise_is_made_permanent_only_when_that_is_asked(desk, clock, strict):
    desk.save(limit("ORDER_RATE", 10))
    desk.save(limit("ORDER_RATE", 20), expires_at=f"{DATE}T11:00+08:00")
    assert desk.save(limit("ORDER_RATE", 20))["unchanged"] == 1
    desk.save(limit("ORDER_RATE", 20), permanent=True, expires_at_roll=True, status=400)
    desk.post("four-eyes/", {"enabled": strict})
    saved = desk.save(limit("ORDER_RATE", 20), permanent=True)
    assert step(saved["changes"][0]) == (10, 20, True)
    if strict:
        assert desk.settings()["in_force"][0]["back_to"] == 10
        desk.approve(saved)
    clock(f"{DATE} 12:00")
    expiry.expire_due()
    assert desk.settings()["expiring"] == [] and desk.in_force("ORDER_RATE") == 20


LEAVES, JOINS = item("user", "ZZA2001", 0, ALGO), item("user", "ZZA2001", 1)
CREATES, DELETES = new_group(user="ZZA2001"), item("group", "", 0, ALGO)


@pytest.mark.parametrize(
    ("saves", "withdrawn"),
    [
        ([[LEAVES, *CREATES]], CREATES[0]),
        ([[LEAVES, JOINS]], JOINS),
        ([[LEAVES, JOINS]], LEAVES),
        ([[LEAVES], [JOINS]], JOINS),
        ([[LEAVES, *CREATES], [DELETES]], CREATES[0]),
        ([[DELETES, *CREATES]], CREATES[0]),
    ],
)
def test_a_withdrawal_strands_no_trading_id(desk, saves, withdrawn):
    for changes in saves:
        desk.save(*changes)
    wanted = (withdrawn["kind"], withdrawn["ptlg"])
    [number] = [each["id"] for each in desk.pending() if (each["kind"], each["ptlg"]) == wanted]
    assert "could not stand alone" in desk.post("changes/withdraw/", {"ids": [number]})["text"]
    assert desk.pending() == []
    desk.roll()
    assert desk.members(ALGO) == ["ZZA2001"]


def test_a_held_move_is_not_shown_as_made_and_keeps_the_old_group_standing(desk):
    desk.save(LEAVES, *CREATES, item("user", "ZZA1235", 0), item("user", "ZZA1235", 1, NEW))
    desk.save(DELETES)
    desk.call("stop", ptlg=BASE)
    assert desk.settings(ALGO)["next_day"]["users"] == ["ZZA2001"]
    assert {each["ptlg"] for each in desk.get("settings/")["groups"] if each["held"]} == {ALGO, NEW}
    assert all(each["held"] for each in desk.pending()) and desk.get("changes/?state=held")["total"] == 1
    desk.roll()
    assert desk.members(ALGO) == ["ZZA2001"]
    desk.confirm_all()
    desk.roll()
    assert desk.members(NEW) == ["ZZA1235", "ZZA2001"] and desk.live(ALGO)["reason"] == "unknown_group"


def test_a_held_removal_does_not_outlast_the_tradables_return(desk):
    desk.save(item("tradable", "HSIF", 0))
    desk.save(limit("MAX_SIZE", 5, "HSIF"), role="approver")
    desk.save(tomorrow("MAX_SIZE", 3, "HSIF"))
    assert [step(each) for each in desk.pending() if each["kind"] == "limit"] == [(5, 3, False)]
    desk.roll()
    assert desk.pending() == [] and desk.in_force("MAX_SIZE", "HSIF") == 3


def test_a_held_move_whose_group_has_gone_says_that_it_will_be_dropped(desk):
    desk.save(item("user", "ZZA1235", 0), item("user", "ZZA1235", 1, ALGO))
    desk.save(DELETES)
    desk.call("stop", ptlg=BASE)
    desk.roll()
    assert [each["unfit"] for each in desk.pending()] == [f"There is no group {ALGO}."] * 2
    desk.roll()
    assert desk.pending() == [] and desk.settings()["users"] == ["ZZA1234", "ZZA1235"]
