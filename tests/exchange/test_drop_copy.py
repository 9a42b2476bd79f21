"""In Chromium: one limit and one Kill Switch over two venues and a drop copy."""

import pytest
from playwright.sync_api import expect

from tests.engine.gateways.fix.peer import Venue
from tests.exchange.test_outside_venue import BASE, USER, connect, next_of
from tests.ptlg.screen import change, row
from tests.support.axe import assert_accessible
from tests.support.demo import Demo


@pytest.fixture(scope="module")
def peers():
    three = Venue(), Venue(), Venue()
    yield three
    for peer in three:
        peer.shut()


@pytest.fixture(scope="module")
def demo(tmp_path_factory, peers):
    folder, (a, b, copy) = tmp_path_factory.mktemp("copy"), peers
    entries = a.entry("BROKER-A", 'tradables = ["HSIF"]') + b.entry("BROKER-B") + copy.copy_entry("DIRECT", USER)
    (folder / "venues.toml").write_text(entries)
    with Demo(folder, "--no-traffic", "--venues", folder / "venues.toml") as running:
        yield running


def test_their_sum_breaches_a_limit_and_one_kill_switch_says_what_it_could_not_reach(demo, peers, visit):
    def order(id, series):
        terms = {"user": USER, "id": id, "series": series, "side": "buy", "qty": 10, "price": demo.info["price"]}
        return demo.engine.call({"op": "order", **terms}, actor=USER)

    def gross():
        return int(demo.engine.query({"op": "counters", "ptlg": BASE})["counters"]["GROSS_FUTURES_LONG"])

    a, b, copy = peers
    for peer in peers:
        connect(peer)
    future = demo.info["future"]
    assert order("a", future)["ok"]
    at_a = gross()
    assert order("b", future.replace("HSI", "HHI"))["ok"]
    for venue in (a, b):
        venue.report(next_of(venue, "D"), "150=0|39=0|14=0|151=10")
    change(demo, {"kind": "limit", "ptlg": BASE, "name": "GROSS_FUTURES", "value": gross() + at_a - 1})
    page = visit("manager", f"/?ptlg={BASE}")
    expect(row(page, BASE)).not_to_contain_text("Blocked")

    copied = f"37=X1|11=c1|55={future}|54=1|38=10|40=2|44={demo.info['price']}"
    copy.send("8", f"{copied}|17=1|150=0|39=0|14=0|151=10")
    expect(row(page, BASE)).to_contain_text("Blocked")
    assert order("c", future)["reason"] == "exposure"

    page.get_by_role("button", name="Kill Switch", exact=True).click()
    expect(page.get_by_role("dialog")).to_contain_text("the orders that we only see on DIRECT")
    page.get_by_role("dialog").get_by_role("button", name="Kill Switch").click()
    receipts = page.get_by_role("region", name="Receipts")
    expect(receipts).to_contain_text("Not reached: 1 order at DIRECT.")
    a.report(next_of(a, "F"), "150=4|39=4|14=0|151=0")
    unanswered = next_of(b, "F")
    expect(receipts).to_contain_text("1 order cancelled, 2 remaining.")
    assert copy.drain() == []
    assert_accessible(page)
    operations = visit("operations", "/operations/")
    expect(operations.get_by_role("table", name="Venues")).to_contain_text("it is a drop copy")
    operations.get_by_label("Participant").select_option("HKZZA")
    expect(operations.get_by_role("table", name="Orders at the venue")).to_contain_text("Seen on DIRECT")

    copy.close()
    expect(page.get_by_role("alert").filter(has_text="The drop copy DIRECT is down.")).to_be_visible()
    connect(copy)
    copy.send("8", f"{copied}|17=2|150=4|39=4|14=0|151=0")
    expect(receipts).to_contain_text("2 orders cancelled, 1 remaining. Another venue may have yet to confirm.")
    expect(receipts).to_contain_text("Not reached: up to 1 order at DIRECT.")
    b.report(unanswered, "150=4|39=4|14=0|151=0")
    expect(receipts).to_contain_text("3 orders cancelled, none remaining.")
    expect(receipts).not_to_contain_text("Not reached")
    page.get_by_role("link", name="Why?").first.click()
    expect(page.locator("main")).to_contain_text("DIRECT X1")
