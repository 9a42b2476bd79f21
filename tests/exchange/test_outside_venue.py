"""In Chromium: the venue goes down, and comes back having lost an order."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.axe import assert_accessible
from tests.support.demo import Demo, eventually

BASE, USER = "HKCZZA_HKZZA_BASE", "ZZA1234"
DOWN = "The connection to VENUE is down."


@pytest.fixture(scope="module")
def demo(tmp_path_factory, venue):
    with Demo(tmp_path_factory.mktemp("front"), "--no-traffic", *venue.flags) as running:
        yield running


def connect(venue):
    """Attempts that timed out while the test was busy are still in the listener's queue."""
    while True:
        try:
            venue.accept()
            return venue.drain()
        except (AssertionError, AttributeError, ConnectionError):
            continue


def next_of(venue, kind):
    """A slow logon leaves a TestRequest or status requests before it."""
    return next(message for message in iter(venue.read, None) if message[35] == kind)


def test_everyone_sees_that_the_venue_is_down_and_operations_release_what_it_lost(demo, venue, visit):
    connect(venue)
    order = {"op": "order", "user": USER, "id": "lost", "series": demo.info["future"], "side": "buy", "qty": 5}
    assert demo.engine.call(order | {"price": demo.info["price"]}, actor=USER)["ok"]
    venue.report(sent := next_of(venue, "D"), "150=0|39=0|14=0|151=5").drain()
    manager, unit = (visit(role, f"/?ptlg={BASE}") for role in ("manager", "unit"))
    expect(unit.get_by_role("button", name="Kill Switch", exact=True)).to_be_enabled()
    expect(unit.get_by_text(DOWN)).to_have_count(0)

    venue.close()
    for page in (manager, unit):
        expect(page.get_by_role("alert").filter(has_text=DOWN)).to_be_visible()
        expect(page.locator(".buttons")).to_contain_text(DOWN)
    unit.get_by_role("button", name="Kill Switch", exact=True).click()
    expect(unit.get_by_role("dialog")).to_contain_text(DOWN)
    unit.get_by_role("dialog").get_by_role("button", name="Kill Switch").click()
    receipts = unit.get_by_role("region", name="Receipts")
    expect(receipts).to_contain_text("1 remaining")

    assert "F" in [message[35] for message in connect(venue)]
    expect(manager.get_by_text(DOWN)).to_have_count(0)

    operations = visit("operations", "/operations/")
    operations.get_by_label("Participant").select_option("HKZZA")
    expect(operations.get_by_role("row", name="lost")).to_contain_text("Being cancelled")
    assert_accessible(operations)
    operations.get_by_role("button", name="Release lost").click()
    operations.get_by_role("dialog").locator("[name=reason]").fill("Confirmed by telephone")
    operations.get_by_role("dialog").get_by_role("button", name="Release").click()
    expect(operations.get_by_text("The venue holds none of its orders")).to_be_visible()
    expect(receipts).to_contain_text("none remaining")

    venue.report(sent, "150=D|39=0|14=0|151=5")
    expect(receipts).to_contain_text("1 order cancelled, 1 remaining.")
    venue.report(sent, "150=4|39=4|14=0|151=0")
    expect(receipts).to_contain_text("1 order cancelled, none remaining.")

    again = {"user": USER, "id": "lost", "reason": "Twice"}
    assert demo.api("operations", "POST", "exchange/venue-orders/release/", again)[0] == 404
    eventually(lambda: "Confirmed by telephone" in str(demo.api("operations", "GET", "exchange-audit/")[1]))


def test_what_belongs_to_the_built_in_market_is_hidden(demo, visit):
    page = visit("unit", "/market/clearing/")
    expect(page.locator("main")).to_contain_text("This belongs to the built-in market")
    expect(page.get_by_text("No positions")).to_have_count(0)
    page.goto("/market/")
    expect(page.locator("main")).to_contain_text("Orders go to an outside venue")
    expect(page.get_by_role("button", name="Buy HSI")).to_be_visible()
    for word in ("Bid", "Inactive", "The book is empty", "Open"):
        expect(page.get_by_text(word, exact=True).locator("visible=true")).to_have_count(0)
    expect(page.get_by_role("link", name="Clearing")).to_have_count(0)
    menu = page.locator("details.section", has=page.locator("summary", has_text="Market"))
    menu.locator("summary").click()
    expect(menu.get_by_role("link")).to_contain_text(["Market", "Orders and trades"])
    expect(menu.get_by_role("link")).to_have_count(2)


def test_a_receipt_follows_its_orders_when_a_roll_removes_their_group(demo, venue, visit):
    engine, group, user = demo.engine, "HKCZZA_HKZZA_ALGO", "ZZA2001"
    if not engine.query({"op": "health"})["venue"]["connected"]:
        connect(venue)
    order = {"op": "order", "id": "held", "series": demo.info["future"], "side": "buy", "qty": 1}
    assert engine.call({"op": "unstop", "ptlg": BASE}, actor="test")["ok"]
    for owner in (user, "ZZA1235"):  # the second is of another group, and lapses at the roll
        assert engine.call(order | {"user": owner, "price": demo.info["price"]}, actor=owner)["ok"]
    page = visit("manager", f"/?ptlg={group}")
    expect(page.locator(".panel .title")).to_contain_text("1 open order")  # a receipt learns its firm from the feed
    page.get_by_role("button", name="Kill Switch", exact=True).click()
    page.get_by_role("dialog").get_by_role("button", name="Kill Switch").click()
    receipts = page.get_by_role("region", name="Receipts")
    expect(receipts).to_contain_text("0 orders cancelled, 1 remaining.")

    tomorrow = date.fromisoformat(engine.query({"op": "overview", "ptlgs": []})["date"]) + timedelta(1)
    roll = [{"op": "roll", "date": tomorrow.isoformat()}, {"op": "remove", "what": "group", "name": group}]
    assert engine.call({"op": "batch", "commands": roll}, actor="test")["ok"]
    expect(receipts).to_contain_text("0 orders cancelled, 2 remaining in its firm.")


def test_the_ticket_enters_a_stop_iceberg_order(demo, venue, visit):
    if not demo.engine.query({"op": "health"})["venue"]["connected"]:
        connect(venue)
    page = visit("unit", "/market/")
    page.get_by_label("Trading ID").select_option("ZZA1236")
    page.get_by_label("Order type").select_option("stop")
    expect(page.get_by_label("Price", exact=True)).to_be_disabled()
    for label, value in (("Quantity", "9"), ("Stop price", "26,500"), ("Show only", "2")):
        page.get_by_label(label).fill(value)
    page.get_by_role("button", name="Buy HSI").click()
    expect(page.get_by_role("main")).to_contain_text("at Market, stop 26,500, showing 2")
    next(sent for sent in iter(venue.read, None) if sent.get(38) == "9").has("35=D|40=3|99=26500|111=2|44=")
