import pytest
from playwright.sync_api import expect

from tests.support.demo import Demo

STORY = [
    "The rehearsal begins",
    "The indicative opening price is",
    "0 cancelled, 1 remaining until the open",
    "The auction trades 14",
    "The market is open",
    "2 trade, both legs at once",
    "a Call Butterfly, listed as TMC_HSI_001",
    "outside the error band: it is cancelled",
    "3 given up",
    "Lunch",
    "breached an intraday exposure limit",
    "Kill Switch: 11 orders cancelled, 0 remaining",
    "HKZZA leaves three orders",
    "The day session has ended",
    "The day order is done, the good-till order is inactive, and the T+1 order is active",
    "may buy at up to",
    "finalized",
    "over its capital-based position limit",
    "Operations are alerted",
    "contracts closed",
    "The day-end margin calls are out: HKCZZA owes",
    "the good-till order is active",
    "Bad news overnight",
    "by 12:00",
    "The rehearsal is over",
]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Demo(tmp_path_factory.mktemp("rehearsal"), "--rehearsal", "5") as running:
        yield running


def test_the_rehearsal_plays_a_day_and_the_next_morning(visit, demo):
    page = visit("manager", "/market/")
    notices = page.locator(".notices li")
    expect(notices.first).to_contain_text(STORY[-1], timeout=200_000)
    page.get_by_role("button", name="Show all").click()
    expect(notices).to_contain_text(STORY[::-1])
    expect(page.get_by_role("group", name="Phase")).to_contain_text("09:45:00HSI Open")
    expect(page.get_by_role("table", name="Ticker").locator("tbody tr")).to_contain_text(["09:13:00"])

    page.get_by_role("navigation", name="This section").get_by_role("link", name="Clearing").click()
    calls = page.get_by_role("table", name="Margin calls").locator("tbody tr")
    expect(calls).to_contain_text(["09:30:00Market open", "03:45:00Day end", "09:30:00Market open"])
    expect(calls).to_contain_text(["Collected for 12:00", "Collected for 09:15", "Not collected"])

    assert demo.api("manager", "GET", "ptlgs/HKCZZA_HKZZA_ALGO/")[1]["blocks"] == ["EXPOSURE", "STOP"]
    first_day = demo.api("manager", "GET", "clearing/calls/")[1]["calls"][-1]["date"]
    audit = demo.api("other", "GET", f"reports/audit.lis?date={first_day}")[1].decode()
    for item in ("Trade Cancelled", "Capital State", "Deposit", "Clearer Disconnected", "Closed Out", "Margin Call"):
        assert f",{item}," in audit
