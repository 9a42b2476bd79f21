"""In Chromium: a second venue joins the running demo, and a Kill Switch says what it couldn't reach."""

import signal

import pytest
from playwright.sync_api import expect

from tests.engine.gateways.fix.peer import Venue
from tests.exchange.test_outside_venue import BASE, USER, connect, next_of
from tests.support.axe import assert_accessible
from tests.support.demo import Demo


@pytest.fixture(scope="module")
def venues():
    both = Venue(), Venue()
    yield both
    for venue in both:
        venue.shut()


@pytest.fixture(scope="module")
def demo(tmp_path_factory, venues):
    folder = tmp_path_factory.mktemp("several")
    (folder / "venues.toml").write_text(venues[0].entry("BROKER-A"))
    with Demo(folder, "--no-traffic", "--venues", folder / "venues.toml") as running:
        yield running


def test_each_venue_has_its_state_and_the_receipt_names_the_one_that_is_down(demo, venues, visit):
    a, b = venues
    order = {"op": "order", "user": USER, "series": demo.info["future"], "side": "buy", "qty": 1}
    connect(a)
    assert demo.engine.call(order | {"id": "a", "price": demo.info["price"]}, actor=USER)["ok"]
    next_of(a, "D")
    operations = visit("operations", "/operations/")
    (file := demo.folder / "venues.toml").write_text(a.entry("BROKER-A") + b.entry("BROKER-B", "tradable = []"))
    demo.process.send_signal(signal.SIGHUP)
    expect(operations.get_by_role("table", name="Health")).to_contain_text("line 13: `tradable` is not a key here")
    file.write_text(a.entry("BROKER-A") + b.entry("BROKER-B", 'tradables = ["HSIF"]'))
    demo.process.send_signal(signal.SIGHUP)
    connect(b)
    assert demo.engine.call(order | {"id": "b", "price": demo.info["price"]}, actor=USER)["ok"]
    next_of(b, "D")
    b.close()

    unit = visit("unit", f"/?ptlg={BASE}")
    expect(unit.locator(".buttons")).to_contain_text("The connection to BROKER-B is down.")
    unit.get_by_role("button", name="Kill Switch", exact=True).click()
    unit.get_by_role("dialog").get_by_role("button", name="Kill Switch").click()
    a.report(next_of(a, "F"), "150=4|39=4|14=0|151=0")
    receipts = unit.get_by_role("region", name="Receipts")
    expect(receipts).to_contain_text("1 order cancelled, 1 remaining.")
    expect(receipts).to_contain_text("Not reached: 1 order at BROKER-B.")
    expect(receipts).not_to_contain_text("Another venue")
    table = operations.get_by_role("table", name="Venues")
    expect(table.get_by_role("row", name="BROKER-A")).to_contain_text("Connected")
    expect(table.get_by_role("row", name="BROKER-B")).to_contain_text("Down")
    assert_accessible(operations)

    b.report(next(each for each in connect(b) if each[35] == "F"), "150=4|39=4|14=0|151=0")
    expect(receipts).to_contain_text("2 orders cancelled, none remaining.")
    expect(receipts).not_to_contain_text("Not reached")
