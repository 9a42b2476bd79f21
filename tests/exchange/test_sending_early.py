"""In Chromium: the engine crashes while it sends early, and the venue can't say what it had."""

import os
import signal

import pytest
from playwright.sync_api import expect

from tests.exchange.test_outside_venue import BASE, connect
from tests.support.axe import assert_accessible
from tests.support.demo import Demo


@pytest.fixture(scope="module")
def demo(tmp_path_factory, venue):
    folder = tmp_path_factory.mktemp("early")
    (folder / "venues.toml").write_text(venue.entry("BROKER", 'send = "early"'))
    with Demo(folder, "--no-traffic", "--venues", folder / "venues.toml") as running:
        yield running


def test_a_receipt_counts_a_venue_that_is_being_recovered_until_operations_resume_it(demo, venue, visit):
    operations = visit("operations", "/operations/")
    row = operations.get_by_role("table", name="Venues").get_by_role("row", name="BROKER")
    expect(row).to_contain_text("Early")
    connect(venue)
    os.kill(demo.engine.query({"op": "health"})["pid"], signal.SIGKILL)
    connect(venue)

    unit = visit("unit", f"/?ptlg={BASE}")
    expect(unit.get_by_text("BROKER is being recovered after a crash.")).to_be_visible()
    unit.get_by_role("button", name="Kill Switch", exact=True).click()
    unit.get_by_role("dialog").get_by_role("button", name="Kill Switch").click()
    receipts = unit.get_by_role("region", name="Receipts")
    expect(receipts).to_contain_text("0 orders cancelled, 1 remaining.")
    expect(receipts).to_contain_text("Not yet known: what BROKER had just before the crash.")
    expect(row).to_contain_text("Being recovered")
    assert_accessible(operations)

    row.get_by_role("button", name="Resume BROKER").click()
    operations.get_by_role("dialog").get_by_label("Reason").fill("The broker's desk holds nothing of ours")
    operations.get_by_role("dialog").get_by_role("button", name="Resume").click()
    expect(receipts).to_contain_text("0 orders cancelled, none remaining.")
    expect(receipts).not_to_contain_text("Not yet known")
    expect(row).to_contain_text("Early")
