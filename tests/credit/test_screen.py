"""The Credit screen in Chromium. The tests share one demo, and find their accounts by searching."""

import os
import signal

import pytest
from playwright.sync_api import expect

from tests.credit.live_book import CLIENT, FIRM, LONG, MAKER, SHORT, account, limit, money, tree
from tests.ptlg.desk import command
from tests.ptlg.screen import PHONE, answer, button, from_menu, keys, row, save, tab, type_in
from tests.ptlg.test_screen import frozen
from tests.support.axe import assert_accessible
from tests.support.browser import misfits_on_a_phone
from tests.support.demo import manage

FUTURE = "LAUZ9"
TITLE = "劉記證券 <b>شركة</b>"


@pytest.fixture(scope="module")
def book(demo):
    terms = {"kind": "future", "type": "LAUF", "class": "LAUFUT", "multiplier": 50, "long_umr": 1, "short_umr": 1}
    series = {"op": "instrument", "series": FUTURE, "settlement": 26_000, **terms}
    code = f"from tradeguard.exchange.provision import provision; provision({[series, *tree()]!r}, actor='test')"
    done = manage("shell", "--command", code, env={"TRADEGUARD_DATA": str(demo.folder)})
    assert done.returncode == 0, done.stderr
    command(demo.engine, "batch", commands=money(FUTURE))
    status, reply = demo.api(
        "manager", "POST", "changes/", {"changes": [{"kind": "title", "account": SHORT, "text": TITLE}]}
    )
    assert status == 200, reply


def listed(page, *names):
    expect(page.locator(".tree .name")).to_have_text(
        [name.removeprefix("HKCZZA_") for name in names], use_inner_text=True
    )


def test_a_gap_blocks_an_account_which_is_found_explained_raised_and_unblocked(demo, book, visit):
    page, monitor = visit("manager", "/credit/?q=LAU"), visit("manager")
    short = f"{SHORT} {TITLE}"
    expect(row(page, CLIENT)).to_contain_text("1,300,000.50")
    command(demo.engine, "price", prices={FUTURE: 26_100})
    expect(row(page, SHORT)).to_contain_text("−10,000.00")
    button(page, "Today's Profit").click()
    listed(page, FIRM, CLIENT, short, LONG)

    command(demo.engine, "price", prices={FUTURE: 25_840})
    expect(row(page, LONG)).to_contain_text("Warning")
    listed(page, FIRM, CLIENT, LONG, short)
    command(demo.engine, "price", prices={FUTURE: 25_700})
    monitor.get_by_role("link", name="1 account blocked").click()
    expect(row(monitor, LONG)).to_contain_text("Blocked: Loss")
    expect(row(monitor, SHORT)).to_have_count(0)

    row(page, LONG).click()
    block = page.locator(".block")
    expect(block).to_contain_text("The loss is now 150,000.00 against 100,000.")
    expect(block.get_by_role("link", name="Why?")).to_have_attribute("href", f"/why/?account={LONG}&counter=LOSS")
    statement = ["1,000,000.50", "−150,000.00", "850,000.50", "500,000.00", "−900,000.00", "450,000.50"]
    expect(page.locator(".statement td")).to_have_text(statement)
    expect(page.locator(".day-chart .u-legend")).to_contain_text("-150,000")
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        assert_accessible(page)
    tab(page, "Positions")
    expect(page.get_by_role("table", name="Positions").locator("td")).to_contain_text(
        [FUTURE, "+10", "25,700", "−150,000.00"]
    )
    tab(page, "Margin")
    expect(page.get_by_role("table", name="Margin by commodity")).to_contain_text("Down, volatility up")

    button(page, "Unblock Loss").click()
    answer(page, "Unblock")
    expect(page.locator(".receipt")).to_contain_text("Refused.")
    tab(page, "Limits")
    type_in(page, "Maximum loss", LONG, "1m")
    save(page)
    expect(block).to_contain_text("It is within its limit again")
    from_menu(page, LONG, "Unblock Loss")
    answer(page, "Unblock")
    expect(row(page, LONG)).to_contain_text("Trading")


def test_a_ticket_names_an_account_and_a_kill_switch_above_it_cancels_the_order(demo, book, visit):
    unit = visit("unit", f"/market/?series={demo.info['future']}")
    unit.get_by_label("Account", exact=True).select_option(SHORT)
    unit.get_by_label("Price", exact=True).fill(str(demo.info["price"]))
    button(unit, f"Buy {demo.info['future']}").click()
    expect(unit.get_by_text(f"for {SHORT}.")).to_be_visible()
    unit.goto("/market/orders/")
    unit.get_by_role("link", name=SHORT).click()
    expect(unit.locator(".panel .title")).to_contain_text("1 open order")
    expect(row(unit, LONG)).to_be_visible()
    for name in (FIRM, CLIENT, MAKER):
        expect(row(unit, name)).to_have_count(0)

    page = visit("manager", "/credit/?tab=orders")
    expect(page.locator(".tree")).to_be_visible()
    page.keyboard.press("/")
    page.keyboard.insert_text("劉記 ｌａｕ")
    listed(page, FIRM, CLIENT, f"{SHORT} {TITLE}")
    keys(page, "Enter")
    expect(page.locator(".panel h2")).to_have_text(f"{SHORT} {TITLE}")
    keys(page, "g", "ArrowUp")
    expect(page.get_by_role("table", name="Open orders")).to_contain_text(SHORT)
    button(page, "Kill Switch").click()
    expect(page.get_by_role("dialog")).to_contain_text("every account below it, and their 1 open order")
    answer(page, "Kill Switch")
    expect(page.locator(".receipt")).to_contain_text("In force. 1 order cancelled, none remaining.")
    expect(unit.locator(".blocks")).to_contain_text("An account above it is stopped.")
    command(demo.engine, "stop", account=LONG)
    expect(page.locator(".summary")).to_contain_text("2 stopped")
    button(page, "Unstop").click()
    expect(page.get_by_role("dialog").get_by_role("listitem")).to_have_count(2)
    answer(page, "Unstop")
    expect(page.locator(".summary")).not_to_contain_text("stopped")
    expect(unit.get_by_text("An account above it")).to_have_count(0)


def test_a_long_tree_draws_what_is_in_view_folds_by_key_and_outlives_the_engine(demo, book, visit):
    names = [f"HKCZZA_MANY{number:03}" for number in range(600)]
    many = [account("HKCZZA_MANY"), *(account(name, "HKCZZA_MANY", "HKZZA") for name in names)]
    short = [limit(names[-1], "CREDIT_LINE", 0), {"op": "equity", "account": names[-1], "amount": "-0.01"}]
    command(demo.engine, "batch", commands=many + short)
    page = visit("operations", "/credit/?q=many")
    expect(page.locator(".tree")).to_have_attribute("aria-rowcount", "602")
    assert page.locator(".tree .name").count() < 50
    expect(page.locator(".tree tbody tr").nth(1)).to_contain_text("MANY599")
    page.get_by_role("searchbox").fill("")
    row(page, "HKCZZA_MANY").locator(".name").press("ArrowLeft")
    expect(row(page, "HKCZZA_MANY")).to_contain_text("1 below")
    keys(page, "ArrowRight", "ArrowDown")
    expect(page.locator(".blocks")).to_contain_text("Short of funds by 0.01.")

    with frozen(demo, "engine") as engine:
        expect(page.locator("#banners")).to_contain_text("Figures are as of")
        expect(page.locator(".tree tbody")).to_have_css("filter", "grayscale(1)")
        os.kill(engine, signal.SIGKILL)  # the demo starts another
    command(demo.engine, "remove", what="account", name=names[0])
    command(demo.engine, "equity", account=names[-1], amount=5)
    expect(page.locator(".statement")).to_contain_text("5.00")
    page.get_by_role("searchbox").fill("many")
    expect(page.locator(".tree")).to_have_attribute("aria-rowcount", "601")


def test_a_phone_lists_the_accounts_and_opens_one_with_its_buttons(book, visit):
    page = visit("manager", "/credit/?q=LAU", **PHONE)
    expect(row(page, LONG)).to_be_visible()
    assert not misfits_on_a_phone(page)
    row(page, LONG).tap()
    expect(button(page, "Kill Switch")).to_be_visible()
    assert not misfits_on_a_phone(page)


def test_operations_can_tell_whose_each_account_is(book, visit):
    expect(row(visit("operations", "/credit/"), FIRM).get_by_role("rowheader")).to_contain_text(FIRM)
