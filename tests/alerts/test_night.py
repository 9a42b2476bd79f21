"""A night in the browser: a breach, its answer from a phone, a Kill Switch with its reason, and the handover."""

from playwright.sync_api import expect

from tests.ptlg.desk import command
from tests.support.axe import assert_accessible
from tests.support.browser import misfits_on_a_phone

GROUP = "HKCZZA_HKZZA_ALGO"
MARKUP = "<b>On it</b>"


def test_a_night(demo, visit):
    desk = visit("manager", "/")
    feed = desk.get_by_role("list", name="Alerts")
    command(demo.engine, "limit", ptlg=GROUP, name="ORDER_RATE", value=0)
    expect(feed.get_by_role("button", name="Acknowledge")).to_have_count(1)
    (alert,) = demo.api("manager", "GET", "alerts/?level=breach")[1]["alerts"]

    phone = visit("manager", f"/alerts/?id={alert['id']}", viewport={"width": 390, "height": 844})
    phone.get_by_role("button", name="Acknowledge").click()
    phone.get_by_label("Comment").fill(MARKUP)
    phone.keyboard.press("Enter")
    expect(phone.get_by_role("table")).to_contain_text(MARKUP)
    assert misfits_on_a_phone(phone) == []
    expect(feed).to_contain_text(MARKUP)
    expect(feed.get_by_role("button", name="Acknowledge")).to_have_count(0)

    phone.goto("/")
    phone.get_by_role("button", name=f"Kill Switch for {GROUP}").click()
    phone.get_by_role("dialog").get_by_role("button", name="Kill Switch").click()
    phone.get_by_role("button", name="Add a reason").click()
    phone.get_by_label("Reason").fill("Runaway algo")
    assert_accessible(phone)
    phone.get_by_label("Reason").press("Enter")
    expect(phone.get_by_role("region", name="Receipts")).to_contain_text("Reason: Runaway algo")
    expect(feed).to_contain_text("Runaway algo")

    phone.goto("/morning/")
    phone.get_by_role("button", name="Leave a note").click()
    phone.get_by_role("textbox", name="Note").fill("ALGO stays stopped.")
    phone.get_by_role("button", name="Leave the note").click()
    expect(phone.get_by_role("dialog")).to_have_count(0)
    desk.goto("/morning/")
    expect(desk.get_by_text("ALGO stays stopped.")).to_be_visible()
