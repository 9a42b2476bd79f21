from datetime import datetime
from importlib import import_module

import pytest
from django.apps import apps

from tests.reports.desk import report, roll
from tests.support.engine import running_engine
from tests.support.world import DATE, FUTURE, PRICE, commands
from tests.trading.desk import STRADDLE, WHY
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.exchange.provision import provision
from tradeguard.trading import schedule
from tradeguard.trading.models import Switches
from tradeguard.trading.timetable import market_now
from tradeguard.web import audit

TOMORROW = "2026-11-17"
HOURS = {"underlying": "HSI", "since": DATE, "opens": "10:00", "closes": "15:00", "half_day_closes": "12:00"}


def calls(desk):
    return [(call["kind"], call["date"]) for call in reversed(desk.get("manager", "clearing/calls/")["calls"])]


def exchange_audit(desk):
    return report(desk.api("operations"), "exchange-audit.lis")


def test_a_day_runs_by_itself_and_nothing_is_sent_twice(desk):
    day = [
        ("07:00", "closed", "closed"),
        ("08:45", "pre_open", "closed"),
        ("09:11", "pre_allocation", "pre_market"),
        ("09:13", "allocation", "pre_market"),
        ("09:15", "open", "pre_market"),
        ("09:30", "open", "open"),
        ("12:00", "closed", "closed"),
        ("12:30", "pre_open", "pre_market"),
        ("13:00", "open", "open"),
        ("16:30", "closed", "closed"),
        ("16:45", "pre_market", "closed"),
        ("17:15", "after_hours", "closed"),
    ]
    for time, index_futures, stock_options in day:
        desk.at(time)
        phases = desk.at(time)
        assert (phases["HSI"], phases["HKB"]) == (index_futures, stock_options), time
    assert not desk.get("unit", "market/phases/")["finalized"]
    desk.at("18:45")
    assert desk.get("unit", "market/phases/")["finalized"]
    assert desk.at("03:00", TOMORROW)["HSI"] == "closed"
    assert calls(desk) == [("market_open", DATE)]
    desk.at("03:45", TOMORROW)
    desk.at("04:00", TOMORROW)
    assert calls(desk) == [("market_open", DATE), ("day_end", DATE)]
    sent = [row["New Value"] for row in exchange_audit(desk) if row["New Value"].startswith("HSI enters")]
    assert len(sent) == 12

    roll(TOMORROW)
    assert desk.at("08:00", TOMORROW)["HSI"] == "closed"
    coming = desk.get("unit", "market/phases/")["underlyings"][0]["next"]
    assert coming == {"at": f"{TOMORROW}T08:45:00+08:00", "phase": "pre_open"}


@pytest.mark.parametrize("again", ["by the schedule", "by a colleague"])
def test_finalizing_again_keeps_the_prices_that_were_set_by_hand(desk, again):
    desk.at("10:00")
    desk.trade("ZZA1234", "ABC1001", 1, "26100")
    desk.post("operations", "clearing/finalize/", prices={FUTURE: "26050"}, **WHY)

    if again == "by the schedule":
        desk.at("18:45")
    else:
        desk.post("operations", "clearing/finalize/", **WHY)

    assert desk.get("unit", "market/book/", series=FUTURE)["series"]["settlement"] == "26050"


def test_the_schedules_clock_runs_while_the_engine_is_idle(tmp_path, settings, db):
    settings.DATA_DIR = tmp_path
    with running_engine(tmp_path):
        provision(commands(), actor="set-up")
        after_the_last_command = datetime.now(HONG_KONG)
        assert datetime.fromisoformat(market_now()["at"]) >= after_the_last_command


def test_after_an_outage_it_goes_to_the_present_and_still_holds_the_auction_and_ends_the_day(desk):
    desk.at("08:50")
    desk.order("ZZA1234", "buy", 2, PRICE)
    desk.order("ABC1001", "sell", 2, PRICE)
    assert desk.at("10:00")["HSI"] == "open"
    assert [(row["kind"], row["qty"]) for row in desk.get("unit", "market/ticker/")["trades"]] == [("auction", 2)]
    desk.do("tmc", user="ZZA1234", id="1", legs=STRADDLE, side="buy", price=900, qty=1)
    assert desk.at("16:50")["HSI"] == "pre_market"
    assert desk.get("unit", "market/tmcs/")["total"] == 0


def test_a_phase_set_by_hand_holds_until_it_is_resumed(desk):
    desk.at("09:20")
    desk.post("operations", "market/session/", phase="closed", underlying="HSI", **WHY)
    desk.post("operations", "market/session/", 400, phase="open", underlying="HHI", day_end=True, **WHY)
    desk.post("operations", "market/session/", 404, phase="open", underlying="NONE", **WHY)
    phases = desk.at("12:30")
    assert (phases["HSI"], phases["HHI"]) == ("closed", "pre_open")
    desk.post("operations", "market/session/resume/", underlying="HSI")
    assert desk.at("12:31")["HSI"] == "pre_open"

    desk.send("operations", "patch", "market/schedule/", {"follow_schedule": False})
    assert desk.at("14:00")["HSI"] == "pre_open"
    lines = {(row["User"], row["Item"], row["New Value"]) for row in exchange_audit(desk)}
    assert lines >= {
        ("operations", "Session", "HSI enters closed. Reason: A test"),
        ("operations", "Phase of HSI", "by the schedule"),
        ("operations", "Follow schedule", "off"),
    }


def test_a_call_waits_for_a_night_session_that_is_held_open_and_one_that_fails_is_alerted(desk):
    desk.at("10:00")
    desk.do("take_up", participant="HKZZA", series="HKB110.00L6", side="buy", price="1.50", qty=1)
    desk.post("operations", "market/session/", phase="after_hours", underlying="HSI", **WHY)
    desk.at("04:00", TOMORROW)
    assert len(desk.get("other", "clearing/calls/")["calls"]) == 1
    desk.post("operations", "market/session/resume/")
    desk.at("04:01", TOMORROW)
    assert len(desk.get("other", "clearing/calls/")["calls"]) == 2
    (alert,) = [each for each in desk.get("operations", "alerts/")["alerts"] if "not made" in each["title"]]
    assert "HKCZZA" in alert["title"] and "HKB110.00L6" in alert["text"]

    made = desk.post("operations", "clearing/calls/", kind="day_end", clearer="HKCZZA", prices={"HKB110.00L6": "1.25"})
    assert made["calls"][0]["variation"] == "100"


def test_weather_and_the_calendar_drop_the_after_hours_session(desk):
    def night(day):
        table = desk.get("unit", "market/schedule/", date=day)
        return "after_hours" in [step["phase"] for step in table["steps"]["HSI"]], table["no_after_hours"]

    assert night(DATE) == (True, "")
    assert night("2026-12-24") == (False, "It is a half day")
    assert night("2027-05-31") == (False, "It is a bank holiday in both the UK and the US")
    desk.post("operations", "exchange/calendar/", date="2099-01-05", kind="closed", reason="A test")
    assert desk.get("unit", "market/schedule/", date="2099-01-05")["steps"]["HSI"] == []

    desk.post("operations", "market/weather/", date=DATE, signal="typhoon")
    assert night(DATE) == (True, "")
    desk.send("operations", "patch", "market/schedule/", {"weather_rule": True})
    assert "Typhoon" in night(DATE)[1]
    assert desk.at("17:15")["HSI"] == "closed"
    desk.send("operations", "patch", "market/schedule/", {"weather_rule": False})
    assert desk.at("17:16")["HSI"] == "after_hours"
    desk.send("operations", "patch", "market/schedule/", {"weather_rule": True})
    desk.post("operations", "market/weather/", date=DATE, signal=None)
    assert night(DATE) == (True, "")


def test_hours_apply_from_their_date_until_they_are_withdrawn(desk):
    def opens(day):
        return [step["at"][11:16] for step in desk.get("unit", "market/schedule/", date=day)["steps"]["HSI"]][:2]

    row = desk.post("operations", "market/hours/", **HOURS)
    assert (opens("2026-11-13"), opens(DATE)) == (["08:45", "09:11"], ["09:30", "10:00"])
    assert desk.at("09:45")["HSI"] == "pre_market"
    desk.send("operations", "delete", f"market/hours/{row['id']}/", status=204)
    assert desk.at("09:46")["HSI"] == "open"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"closes": "09:00"}, "closed would start at 09:00"),
        ({"lunch_starts": "12:00"}, "both its start and its end"),
        ({"night_opens": "15:10", "night_closes": "03:00"}, "30 minutes"),
        ({"since": "1900-01-01"}, "2000 to 2099"),
    ],
)
def test_hours_that_cannot_be_are_refused(api, change, words):
    response = api("operations").post("/api/v1/market/hours/", HOURS | change)
    assert response.status_code == 400 and words in response.json()["text"]


def test_positions_are_managed_only_in_clearing_hours(desk):
    def take_up(status, side="buy", **terms):
        fields = {"participant": "HKZZA", "series": FUTURE, "side": side, "price": PRICE, "qty": 1}
        return desk.post("unit", "clearing/take-ups/", status, **fields, **terms).get("text")

    desk.at("07:29")
    assert take_up(409) == "The current day's clearing runs from 07:30 to 18:45."
    desk.at("07:30")
    take_up(200)
    assert take_up(409, t1=True) == "The next day's clearing runs from 17:15 to 03:45."
    desk.at("03:44", TOMORROW)
    take_up(409)
    take_up(200, "sell", t1=True)
    desk.at("03:45", TOMORROW)
    desk.post("unit", "clearing/net-downs/", 409, participant="HKZZA", series=FUTURE, qty=1)
    assert desk.positions("unit", "next") == {("HKZZA", FUTURE): (1, 1)}


def test_the_demo_stays_open_at_any_hour(desk, settings):
    settings.DEMO = True
    desk.do("tick", at=f"{DATE}T05:00")
    schedule.run_due()
    assert {row["phase"] for row in market_now()["underlyings"]} == {"open"}


def test_hours_are_for_an_underlying_that_is_listed_or_staged(desk):
    def saved(underlying, status=200):
        return desk.post("operations", "market/hours/", status, **HOURS | {"underlying": underlying})

    assert saved("HTI", 404)["text"] == "No series has the underlying HTI."
    file = b"series,kind,type,class,underlying\nHTIZ6,future,HTIF,HTIFUT,HTI"
    desk.api("operations").post("/api/v1/exchange/uploads/?kind=instruments", file, content_type="text/csv")
    assert [saved(name)["underlying"] for name in ("HTI", "hsi", "*")] == ["HTI", "HSI", "*"]


@pytest.mark.parametrize(
    ("touched", "stays_on"), [(["Follow schedule"], False), (["Follow schedule", "Weather rule"], True), ([], True)]
)
def test_an_upgrade_switches_the_weather_rule_off_only_where_nobody_chose_it(db, touched, stays_on):
    Switches.objects.create(follow_schedule=False, weather_rule=True)
    audit.record(*(audit.Entry(user="operations", item=item) for item in touched))
    import_module("tradeguard.trading.migrations.0002_weather_rule_off").switch_off_unless_chosen(apps, None)
    assert Switches.current().weather_rule is stays_on
