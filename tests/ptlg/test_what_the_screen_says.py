"""The Monitor shows what the engine enforces, in Chromium. The tests share one demo."""

import pytest
from playwright.sync_api import expect

from tests.limits.desk import limit, tomorrow
from tests.ptlg.desk import command, view
from tests.ptlg.screen import (
    ALGO,
    BASE,
    CLIENT,
    MAKER,
    PHONE,
    answer,
    button,
    buy,
    cell,
    change,
    row,
    save,
    tab,
    type_in,
)
from tests.support.browser import misfits_on_a_phone


def live(page):
    expect(page.locator(".panel .tab-body table").first).to_be_visible()
    expect(page.locator("html")).to_have_attribute("data-feed", "live")
    return page


def listed(page, *names):
    expect(page.locator(".tree tr.ptlg")).to_have_count(len(names))
    for place, name in enumerate(names):
        expect(page.locator(".tree tr.ptlg").nth(place)).to_have_attribute("data-name", name)


@pytest.fixture(scope="module")
def blocked(demo):
    """MAKER, which is not the first in the tree, is at 105% of a position limit and has no other."""
    change(demo, limit("OPEN_BUY", 20, "HSIF", MAKER))
    assert buy(demo, "ZZM1001", 21)["ok"]
    assert view(demo.engine, MAKER)["blocks"] == ["POSITION:HSIF"]


def test_the_monitor_opens_on_a_blocked_group_and_shows_its_position_limit(demo, visit, blocked):
    page = visit("manager")
    expect(page.locator(".panel h2")).to_have_text(MAKER)
    expect(row(page, MAKER).locator(".use")).to_have_text("105.0%Open Buy HSIF")
    expect(page.locator(".blocks")).to_contain_text("Open Buy is now 21 against 20.")

    command(demo.engine, "stop", ptlg=BASE)
    expect(row(page, BASE)).to_contain_text("Stopped")
    search = page.get_by_role("searchbox")
    for typed, found in (("blocked", MAKER), ("STOPPED", BASE), ("open buy hsif", MAKER), ("zza2001", ALGO)):
        search.fill(typed)
        listed(page, found)
    search.fill("stopped")
    listed(page, BASE)
    command(demo.engine, "unstop", ptlg=BASE)
    expect(page.get_by_text("No group matches")).to_be_visible()
    expect(page.locator(".panel h2")).to_have_text(MAKER)


def test_the_tree_sorts_keeps_firms_together_and_moves_no_row_from_under_the_pointer(demo, visit, blocked):
    rates = {CLIENT: 4000, BASE: 3000, ALGO: 5000}
    change(demo, *(limit("ORDER_RATE", rate, ptlg=ptlg) for ptlg, rate in rates.items()))
    page = live(visit("manager"))
    listed(page, CLIENT, BASE, ALGO, MAKER)
    button(page, "State").click()
    listed(page, MAKER, CLIENT, BASE, ALGO)
    button(page, "Order Rate Limit").click()
    listed(page, MAKER, ALGO, BASE, CLIENT)
    button(page, "Order Rate Limit").click()
    expect(page.get_by_role("columnheader", name="Order Rate Limit")).to_have_attribute("aria-sort", "ascending")
    listed(page, BASE, ALGO, CLIENT, MAKER)

    row(page, BASE).hover()
    change(demo, limit("ORDER_RATE", 2000, ptlg=CLIENT), tomorrow("ORDER_RATE", 1000, ptlg=CLIENT))
    expect(row(page, CLIENT)).to_contain_text("1 pending")
    expect(cell(page, "Order rate", CLIENT)).to_have_text("2,000")
    listed(page, BASE, ALGO, CLIENT, MAKER)
    page.mouse.move(0, 0)
    listed(page, CLIENT, BASE, ALGO, MAKER)


def test_a_phone_has_needs_attention_and_every_tab_fits_it(demo, visit, blocked):
    page = visit("manager", **PHONE)
    expect(page.locator(".phone-group")).to_have_count(4)
    button(page, "Needs attention").tap()
    expect(page.locator(".phone-group")).to_have_count(1)
    misfits = misfits_on_a_phone(page)
    button(page, MAKER).tap()
    expect(page.get_by_role("tab")).to_have_count(11)
    for each in page.get_by_role("tab").all():
        each.tap()
        expect(each).to_have_attribute("aria-selected", "true")
        expect(page.locator(".tab-body > *").first).to_be_attached()
        expect(page.locator(".tab-body .loading")).to_have_count(0)
        misfits += misfits_on_a_phone(page)
    assert not misfits, "\n".join(misfits)


def test_a_colleagues_change_shows_on_open_screens_long_before_their_next_poll(demo, visit):
    pages = [live(visit(role, f"/?ptlg={BASE}&tab=limits")) for role in ("manager", "unit")]
    change(demo, limit("MAX_SIZE", 7, "HSIF"), role="approver")
    for page in pages:
        expect(page.locator(".matrix tbody tr", has_text="HSIF").locator("td").first).to_have_text("7")
    change(demo, tomorrow("MAX_SIZE", 6, "HSIF"), role="approver")  # which the engine hears nothing of
    for page in pages:
        expect(page.get_by_role("list", name="Pending changes")).to_contain_text("approver")


def test_a_saved_value_never_gives_way_to_the_old_one_while_the_settings_load(demo, visit):
    page = live(visit("manager", f"/?ptlg={CLIENT}"))
    type_in(page, "Net options", CLIENT, "7m")
    button(page, "Review and save").click()
    held, holding = [], True
    page.route(f"**/ptlgs/{CLIENT}/settings/", lambda route: held.append(route) if holding else route.continue_())
    with page.expect_request_finished(lambda request: request.url.endswith("/v1/settings/")):
        answer(page, "Save")
    expect(page.locator(".toast")).to_contain_text("1 change in force.")
    assert page.evaluate("async () => (await fetch('/api/v1/settings/')).ok")  # the page has read the tree's by now
    expect(cell(page, "Net options", CLIENT)).to_contain_text("7,000,000")
    holding = False
    for route in held:
        route.continue_()
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(cell(page, "Net options", CLIENT)).to_have_text("7,000,000")


def test_a_page_that_empties_gives_way_to_the_last_that_has_rows(demo, visit):
    assert all(buy(demo, "ZZA1234")["ok"] for _ in range(90))
    last = [{"op": "order", "user": "ZZA1234", "id": f"last{n}", "side": "buy", "qty": 1} for n in range(15)]
    for order in last:
        command(demo.engine, series=demo.info["future"], price=demo.info["price"], **order)
    pages = [visit("unit", f"/?ptlg={BASE}&tab=orders"), visit("unit", "/market/orders/")]
    rows = [page.get_by_role("table", name="Open orders").locator("tbody tr") for page in pages]
    for page, shown in zip(pages, rows, strict=True):
        button(page, "Next page").click()
        expect(shown).to_have_count(5)
    for order in last:
        command(demo.engine, "cancel", user="ZZA1234", id=order["id"])
    for shown in rows:
        expect(shown).to_have_count(90)
    expect(pages[0]).to_have_url(f"/?ptlg={BASE}&tab=orders")

    pages[0].goto(f"/?ptlg={BASE}&tab=history&before=1")
    expect(pages[0].get_by_role("table", name="Audit records")).to_be_visible()


def test_a_units_own_limit_is_the_one_in_the_tree_and_the_red_bar_says_whose_it_is(demo, visit):
    change(demo, limit("ORDER_RATE", 2000, ptlg=ALGO))
    manager, unit = (live(visit(role, f"/?ptlg={ALGO}")) for role in ("manager", "unit"))
    tab(unit, "Order Rate")
    type_in(unit, "Order rate, own limit", ALGO, "10")
    save(unit)
    assert [buy(demo, "ZZA2001")["ok"] for _ in range(12)] == [True] * 11 + [False]
    for page, whose in ((manager, "the Trading Unit's"), (unit, "your")):
        expect(row(page, ALGO).locator(".editable").nth(2)).to_have_text("Own 10")
        expect(row(page, ALGO).locator(".use")).to_contain_text("110.0%")
        expect(page.locator(".blocks")).to_contain_text(f"11 against {whose} own limit of 10 (clearer's: 2,000).")
    expect(manager.locator(".blocks")).to_contain_text("Only the Trading Unit can raise its own limit. Once")

    row(manager, ALGO).locator(".cell.unit").click()
    expect(cell(manager, "Order rate", ALGO)).to_be_visible()
    expect(manager.locator(".limits tbody tr").first).to_contain_text("2,000")
    change(demo, limit("ORDER_RATE", 10, ptlg=ALGO))
    expect(manager.locator(".blocks")).to_contain_text("11 against 10.")
    expect(row(manager, ALGO).locator(".editable").nth(2)).to_have_text("10")
