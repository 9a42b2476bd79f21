"""`demo --broker`, as a newcomer meets it."""

import re

import pytest
from playwright.sync_api import expect

from tests.credit.test_file_pages import choose
from tests.support.axe import assert_accessible
from tests.support.browser import misfits_on_a_phone
from tests.support.demo import Demo, eventually

GROUP = "HKCZZA_HKZZA_BASE"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Demo(tmp_path_factory.mktemp("broker"), "--broker") as running:
        yield running


def test_orders_trade_at_both_venues_and_on_the_drop_copy_and_the_feed_marks_them(demo, visit):
    def traded():
        return {trade["series"][:3] for trade in demo.engine.query({"op": "trades", "clearer": "HKCZZA"})["trades"]}

    def copied():
        orders = demo.engine.query({"op": "orders", "ptlg": GROUP})["orders"]
        return any(order["id"].startswith("DIRECT") for order in orders)

    def marked_at():
        return demo.engine.query({"op": "marks", "series": [demo.info["future"]]})["marks"][0]["marked_at"]

    first = marked_at()
    eventually(lambda: {"HSI", "HTI"} <= traded(), 120)
    eventually(copied)
    eventually(lambda: marked_at() != first)
    venues = visit("operations", "/operations/").get_by_role("table", name="Venues")
    expect(venues.get_by_text("Connected")).to_have_count(4)
    expect(venues).to_contain_text(re.compile(r"it gives prices for [1-9]"))


def test_a_mark_that_no_feed_gives_is_stale_and_a_file_can_set_it(demo, visit):
    operations = visit("operations", "/credit/prices/")

    def stale_after(seconds):
        operations.get_by_role("button", name="Stale after…").click()
        operations.get_by_label("Seconds without a price").fill(str(seconds))
        operations.get_by_role("button", name="Save").click()
        expect(operations.get_by_text(f"stale after {seconds:,} s")).to_be_visible()

    stale_after(1)
    manager = visit("manager", "/credit/?account=HKCZZA_HEDGED&tab=positions")
    mini = manager.get_by_role("table", name="Positions").get_by_role("row").filter(has_text="MHI")
    expect(mini).to_contain_text("Stale")
    expect(manager.get_by_text("with stale marks")).to_be_visible()
    manager.get_by_role("button", name="Flatten…").click()
    expect(manager.get_by_role("dialog").get_by_role("row").filter(has_text="MHI")).to_contain_text("Stale")
    manager.keyboard.press("Escape")

    stale_after(3600)
    expect(mini).not_to_contain_text("Stale")
    held = demo.api("manager", "GET", "accounts/HKCZZA_HEDGED/positions/")[1]["positions"]
    row = next(row for row in held if row["series"].startswith("MHI"))
    price = int(row["mark"]) + 1
    choose(operations, "prices.csv", f"Series;Price\n{row['series']};{price}\n<b>NONE</b>;1\n".encode())
    expect(operations.get_by_role("table", name="Faults")).to_contain_text("There is no series “<b>NONE</b>”")
    operations.get_by_label("Leave out series").check()
    expect(operations.get_by_role("table", name="Moves")).to_contain_text(f"{price:,}")
    assert not misfits_on_a_phone(operations)
    assert_accessible(operations)
    operations.get_by_role("button", name="Set the marks").click()
    expect(mini).to_contain_text(f"{price:,}")
