from datetime import date

import pytest

from tests.limits.desk import NEW, item, limit, new_group, tomorrow
from tests.support.world import ALGO, BASE, DATE, MAKER
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.limits import expiry, holds, hooks, roll, schedule
from tradeguard.limits.models import BusinessDay, Change
from tradeguard.ptlg.models import Group, Participant


def engine_date(desk):
    return desk.engine.query({"op": "overview"})["date"]


def test_the_schedule_rolls_once_when_due_and_catches_up_a_day(desk, clock, news):
    desk.save(tomorrow("ORDER_RATE", 5))
    clock("2026-11-17 05:59")
    roll.roll_if_due()
    assert engine_date(desk) == DATE
    clock("2026-11-17 06:00")
    roll.roll_if_due()
    desk.save(limit("ORDER_RATE", 4), tomorrow("NET_FUTURES", 1))
    roll.roll_if_due()
    assert (engine_date(desk), desk.in_force("ORDER_RATE"), len(desk.pending())) == ("2026-11-17", 4, 1)
    roll.alert_if_overdue()
    clock("2026-11-18 23:00")
    roll.alert_if_overdue()
    roll.alert_if_overdue()
    assert [(each.subject, each.clearer) for each in news] == [("The day roll to 2026-11-18 is overdue", "")]
    assert roll.health()[0] is False
    roll.roll_if_due()
    assert (engine_date(desk), desk.in_force("NET_FUTURES"), roll.health()[0]) == ("2026-11-18", 1, True)


def test_a_roll_that_would_skip_business_days_waits_for_operations(desk, clock, news):
    clock("2026-11-21 09:00")  # a Saturday, after four days without a roll
    roll.roll_if_due()
    roll.alert_if_overdue()
    roll.alert_if_overdue()
    assert engine_date(desk) == DATE
    assert [each.subject for each in news] == ["The day roll to 2026-11-23 waits for operations"]
    assert "4 business days after 2026-11-16" in news[0].text
    assert (roll.health()[0], desk.get("day-roll/", "operations")["skips"]) == (False, 4)
    desk.post("day-roll/", {"date": "2026-11-23"}, "operations")
    assert (engine_date(desk), roll.health()[0]) == ("2026-11-23", True)


def test_a_business_date_that_a_wrong_clock_left_in_the_future_shows_in_health(desk, clock):
    clock("2025-11-17 10:00")
    assert roll.health() == (
        False,
        f"The business date, {DATE}, is far ahead of the clock, so the day won't roll by itself.",
    )


def test_the_roll_and_raises_go_by_the_engines_time(desk, clock, monkeypatch):
    def engine_says(at, gained=0):
        health = {"at": f"{at}+08:00", "clock": {"step": 0, "gained": gained}}
        monkeypatch.setattr("tradeguard.web.clock.engine_health", lambda timeout: health)
        expiry.expire_due()
        roll.roll_if_due()
        return engine_date(desk), desk.in_force("ORDER_RATE")

    desk.save(limit("ORDER_RATE", 5))
    desk.save(limit("ORDER_RATE", 9), expires_at=f"{DATE}T15:00+08:00")
    clock("2026-11-17 10:00")  # this machine's clock has stepped
    assert engine_says(f"{DATE} 10:00") == (DATE, 9)
    clock("2025-01-01 10:00")
    assert engine_says(f"{DATE} 15:00") == (DATE, 5)
    assert engine_says("2026-11-17 15:00", gained=86_400) == (DATE, 5)  # due only because of a step that it took
    assert engine_says("2026-11-17 06:01", gained=60) == ("2026-11-17", 5)


@pytest.mark.parametrize(
    ("now", "business_date", "trading"),
    [
        ("2026-11-17 00:30", "2026-11-16", True),
        ("2026-11-17 04:00", "2026-11-16", False),
        ("2026-11-17 09:00", "2026-11-17", True),
        ("2026-11-21 02:00", "2026-11-20", True),
        ("2026-11-22 12:00", "2026-11-23", False),
        ("2026-11-23 01:00", "2026-11-23", False),
        ("2026-12-25 10:00", "2026-12-28", False),
    ],
)
def test_a_business_day_runs_past_midnight_and_skips_holidays(db, clock, now, business_date, trading):
    clock(now)
    state = roll.status()
    assert (state["next_date"].isoformat(), state["trading_hours"], state["due_at"]) == (business_date, trading, None)


def test_a_demo_keeps_its_first_day(db, clock, settings):
    settings.DEMO = True
    BusinessDay.objects.create(date=date(2026, 11, 16), rolled_at="2026-11-17T05:50+08:00")
    assert schedule.due_at().isoformat() == "2026-11-17T21:50:00+00:00"


def test_by_hand_it_names_the_date_and_asks_again_in_trading_hours(desk, clock):
    clock("2026-11-16 11:00")
    order = {"date": desk.get("day-roll/", "operations")["next_date"]}
    assert desk.post("day-roll/", order, "operations", 409)["reason"] == "trading_hours"
    assert desk.post("day-roll/", {"date": "2027-11-17"}, "operations", 409)["reason"] == "wrong_date"
    replies = [desk.post("day-roll/", order | {"confirm": True}, "operations") for _ in range(2)]
    assert [(each["rolled"], each["date"]) for each in replies] == [(True, "2026-11-17"), (False, "2026-11-17")]
    assert desk.roll()["date"] == engine_date(desk) == "2026-11-18"


def test_an_empty_installation_opens_its_first_day(engine, api, clock):
    clock("2026-11-16 11:00")
    assert api("operations").post("/api/v1/day-roll/").json() == {"ok": True, "rolled": True, "date": DATE}
    assert engine.query({"op": "overview"})["date"] == DATE


def test_a_set_that_no_longer_fits_is_reported_and_the_rest_goes_through(desk, news):
    desk.save(*new_group(), tomorrow("ORDER_RATE", 1), role="approver")
    ghost = Group.objects.create(name="HKCZZA_HKZZAMM_GHOST", participant=Participant.objects.get(name="HKZZAMM"))
    desk.save(tomorrow("NET_FUTURES", 2), tomorrow("NET_FUTURES", 2, ptlg=ghost.name))  # unknown to the engine
    desk.save(tomorrow("GROSS_FUTURES", 3), limit("NET_OPTIONS", 4))
    desk.save(limit("NET_OPTIONS", 5), expires_at_roll=True)
    Participant.objects.filter(name="HKZZA").update(group_quota=2)
    assert desk.get("day-roll/", "operations")["dropped"] == 4
    desk.roll()
    names = ("ORDER_RATE", "NET_FUTURES", "GROSS_FUTURES", "NET_OPTIONS")
    assert [desk.in_force(name) for name in names] == [NO_LIMIT, NO_LIMIT, 3, 4]
    quota, refused = (each for each in news if each.kind == "dropped")
    assert quota.author == "approver" and "groups that the exchange allows" in quota.text
    assert refused.author == "manager" and "The engine refused it" in refused.text and "\n" not in refused.text
    day = desk.get("day-roll/", "operations")["days"][0]
    assert (day["applied"], day["dropped"]) == (2, 6)


def test_another_apps_refused_part_is_left_out(desk, monkeypatch):
    told = []
    good = hooks.Part(label="good", commands=[{"op": "user", "user": "ZZA9", "participant": "HKZZA"}])
    bad = hooks.Part(label="bad", commands=[{"op": "user", "user": "X", "participant": "NOBODY"}], last=True)
    app = hooks.Contributor(lambda day: [bad, good], told.append, lambda part, text: told.append((part, text)))
    monkeypatch.setitem(hooks.contributors(), "test", app)
    desk.roll()
    assert told == [(bad, "NOBODY has no BASE group"), good]
    assert "ZZA9" in desk.members(BASE)


@pytest.mark.parametrize(
    ("stopped", "changes", "user"),
    [
        (ALGO, [item("group", "", 0, ALGO)], "ZZA2001"),
        (ALGO, [item("user", "ZZA2001", 0, ALGO), item("user", "ZZA2001", 1)], "ZZA2001"),
        (BASE, new_group(), "ZZA3001"),
    ],
    ids=["deleting", "moving out", "assigning"],
)
def test_no_roll_frees_a_stopped_id_unseen(desk, news, stopped, changes, user):
    desk.save(*changes, tomorrow("ORDER_RATE", 7, ptlg=MAKER))
    desk.call("stop", ptlg=stopped)
    desk.roll()
    assert desk.order(1, user)["reason"] == "stopped"
    assert desk.in_force("ORDER_RATE", ptlg=MAKER) == 7
    assert [each.kind for each in news] == ["held"]
    assert desk.confirm_all()["confirmed"] == 1
    desk.call("unstop", ptlg=stopped)
    desk.call("stop", ptlg=stopped)  # a newer stop, which nobody has seen
    desk.roll()
    assert desk.order(1, user)["reason"] == "stopped"
    desk.confirm_all()
    desk.roll()
    assert desk.pending() == [] and user not in (desk.members(stopped) if changes[0]["value"] else [])
    assert desk.order(1, user)["ok"]


def test_a_kill_switch_that_lands_during_the_roll_is_not_undone(desk, monkeypatch):
    desk.save(item("group", "", 0, ALGO))
    look = holds.group_views

    def look_then_kill():
        views = look()
        if not views[ALGO]["blocks"]:
            desk.call("kill", ptlg=ALGO)
        return views

    monkeypatch.setattr(holds, "group_views", look_then_kill)
    assert desk.roll()["rolled"]
    assert desk.order(1, "ZZA2001")["reason"] == "stopped"


def test_a_staged_raise_waits_if_the_limit_was_cut_since(desk):
    desk.save(limit("ORDER_RATE", 100), limit("NET_FUTURES", 100), limit("MAX_SIZE", 100, "HHIF"))
    desk.save(tomorrow("ORDER_RATE", 80), tomorrow("NET_FUTURES", 20), item("tradable", "HHIF", 0))
    cuts = (limit("ORDER_RATE", 50), limit("NET_FUTURES", 50), limit("MAX_SIZE", 1, "HHIF"))
    desk.save(*cuts, role="approver")
    desk.roll()
    assert (desk.in_force("ORDER_RATE"), desk.in_force("NET_FUTURES"), desk.in_force("MAX_SIZE", "HHIF")) == (50, 20, 1)
    seen = desk.pending()[0]
    assert seen["hold"] == "Order rate was cut to 50 by approver after this was staged."
    desk.save(limit("ORDER_RATE", 40))
    desk.post("changes/confirm/", {"changes": [{"id": seen["id"], "hold": seen["hold"]}]}, status=409)
    desk.confirm_all()
    desk.roll()
    assert desk.in_force("ORDER_RATE") == 80 and "HHIF" not in desk.settings()["tradables"]


def test_a_held_raise_gives_way_to_a_later_value_and_a_dependent_set_waits(desk):
    desk.save(tomorrow("ORDER_RATE", 80), item("user", "ZZA2001", 0, ALGO))
    desk.save(limit("ORDER_RATE", 50))
    desk.save(tomorrow("ORDER_RATE", 60), *new_group(user="ZZA2001"))
    desk.call("stop", ptlg=ALGO)
    desk.roll()
    assert desk.in_force("ORDER_RATE") == 60 and Change.objects.get(new=80).state == "dropped"
    assert len(desk.pending()) == 4
    desk.call("unstop", ptlg=ALGO)
    desk.roll()
    assert desk.members(NEW) == ["ZZA2001"]


def test_a_cut_for_today_only_is_not_held(desk):
    desk.save(limit("ORDER_RATE", 100))
    desk.save(limit("ORDER_RATE", 10), tomorrow("ORDER_RATE", 100))
    desk.roll()
    assert desk.in_force("ORDER_RATE") == 100
