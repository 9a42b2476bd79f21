"""The whole product on a clock that steps."""

import time

from playwright.sync_api import expect

from tests.support.axe import assert_accessible
from tests.support.browser import Visits
from tests.support.clock import YEAR, FakeClock
from tests.support.demo import Demo, eventually


def titles(demo):
    return [alert["title"] for alert in demo.api("operations", "GET", "alerts/")[1]["alerts"]]


def test_a_wrong_year_rolls_nothing_and_lost_weeks_wait_for_operations(browser, tmp_path):
    clock = FakeClock(tmp_path / "faketime")
    with Demo(tmp_path / "data", "--no-traffic", env=clock.environment) as demo:
        before = demo.api("operations", "GET", "day-roll/")[1]
        clock.step_to(YEAR)
        eventually(lambda: "Clock Step" in titles(demo))
        assert demo.api("operations", "GET", "day-roll/")[1] == before
        clock.step_to(0)
        eventually(lambda: titles(demo).count("Clock Step") == 2)

        demo.stop()
        clock.step_to(21 * 86_400 + (4 * 3600 - int(time.time())) % 86_400)  # noon in Hong Kong, far from the roll
        demo.start()
        visit = Visits(browser, demo)
        page = visit("operations", "/day-roll/")
        expect(page.get_by_role("alert").filter(has_text="so it waits for you")).to_be_visible()
        assert_accessible(page)
        waiting = demo.api("operations", "GET", "day-roll/")[1]
        assert waiting["date"] == before["date"] and waiting["skips"]
        page.get_by_role("button", name="Roll to").click()
        page.get_by_role("button", name="Skip to").click()
        page.get_by_role("button", name="Roll anyway").click()
        expect(page.get_by_text("so it waits for you")).to_have_count(0)
        eventually(lambda: demo.engine.query({"op": "health"})["date"] == waiting["next_date"])
        visit.close()
