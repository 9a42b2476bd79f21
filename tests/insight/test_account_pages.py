"""In Chromium, against the demo: from an account's alert to its explanation, its end, and its trail."""

import re

import pytest
from playwright.sync_api import expect

from tests.insight.test_accounts import THIRDS
from tests.insight.test_pages import accessible
from tests.support.browser import misfits_on_a_phone

FIRM, LOSER, HEDGED = "HKCZZA_FIRM", "HKCZZA_LOSER", "HKCZZA_HEDGED"
MINI = "MINI"


@pytest.fixture(scope="module")
def future(demo):
    future, mark = demo.info["future"], int(demo.info["price"])
    changes = [{"kind": "account", "account": FIRM, "value": 1}]
    for name in (LOSER, HEDGED):
        changes += [{"kind": "account", "account": name, "value": 1, "participant": "HKZZA"}]
        changes += [{"kind": "parent", "account": name, "text": FIRM}]
    limits = ((LOSER, "MAX_LOSS", 100_000), (HEDGED, "CREDIT_LINE", 100_000), (FIRM, "MAX_MARGIN", 1_000_000))
    changes += [{"kind": "limit", "account": account, "name": name, "value": value} for account, name, value in limits]
    status, said = demo.api("manager", "POST", "changes/", {"changes": changes})
    assert status == 200, said
    mini = {"kind": "future", "type": MINI, "class": MINI, "long_umr": 1, "short_umr": 1, "settlement": mark}
    commands = [{"op": "instrument", "series": MINI, **mini}, {"op": "commodity", "commodity": "HSI"}]
    for series in (future, MINI):
        losses = [30_000 * each for each in THIRDS]
        commands += [
            {"op": "risk_array", "series": series, "commodity": "HSI", "month": "Z", "losses": losses, "delta": 1}
        ]
    for account, series, qty in ((LOSER, future, 3), (HEDGED, future, 2), (HEDGED, MINI, -2)):
        commands += [{"op": "holding", "account": account, "series": series, "qty": qty, "price": mark}]
    commands += [{"op": "equity", "account": HEDGED, "amount": 110_000}]
    assert demo.engine.call({"op": "batch", "commands": commands}, actor="test")["ok"]
    for fall in (-100, 300, 1000):
        assert demo.api("operations", "POST", "prices/", {"prices": {future: mark - fall}})[0] == 200
    return future


def order(demo, id, side, qty, account):
    command = {"op": "order", "user": "ZZA1234", "id": id, "series": demo.info["future"], "side": side, "qty": qty}
    return demo.engine.call({**command, "price": demo.info["price"], "account": account}, actor="ZZA1234")


def test_typing_goes_on_past_an_account_whose_name_begins_another(visit, future):
    page = visit("manager", "/alerts/")
    box = page.get_by_label("Account", exact=True)
    box.press_sequentially(FIRM)
    expect(page).to_have_url(re.compile(f"account={FIRM}$"))
    page.keyboard.type("-2\n")
    expect(box).to_have_value(f"{FIRM}-2")
    expect(page).to_have_url(re.compile(f"account={FIRM}-2$"))


def test_from_a_loss_s_alert_to_its_unblock_and_what_if(visit, future):
    page = visit("manager", "/alerts/")
    page.get_by_label("Account", exact=True).fill(LOSER.lower())
    expect(page).to_have_url(re.compile(f"account={LOSER}"))
    page.get_by_role("row").filter(has_text="150,000 against").get_by_role("link", name="Why?").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Why? Loss")
    expect(page.locator(".formula")).to_contain_text(
        re.compile("opening positions150,000.*trades0=Loss150,000>Limit100,000")
    )
    expect(page.get_by_role("row").filter(has_text=future)).to_contain_text("→")
    expect(page.locator(".chart canvas")).to_be_visible()
    accessible(page)
    assert misfits_on_a_phone(page) == []

    page.get_by_role("button", name="Raise the limit").click()
    page.get_by_role("dialog").get_by_role("button", name=re.compile("^Save")).click()
    page.get_by_role("button", name="Unblock").click()
    expect(page.get_by_text("The block was lifted")).to_be_visible()

    draft = {"changes": [{"kind": "limit", "account": LOSER, "name": "MAX_LOSS", "value": 40_000}]}
    page.evaluate("(draft) => sessionStorage.setItem('what-if-draft', JSON.stringify(draft))", draft)
    page.goto("/what-if/?draft=1")
    expect(page.get_by_role("status").filter(has_text="differently for 1 account")).to_be_visible()
    page.get_by_text("would have reached 45,000 against 40,000").click()
    expect(page.get_by_text("Loss by series")).to_be_visible()


def test_a_unit_finds_the_hedge_that_its_order_would_break(visit, demo, future):
    assert order(demo, "a", "sell", 2, HEDGED)["reason"] == "credit"
    page = visit("unit", f"/audit/?account={HEDGED}")
    row = page.get_by_role("row").filter(has_text=f"Refused: credit by {HEDGED}")
    expect(row).to_be_visible()
    row.get_by_role("link", name="Why?").click()
    expect(page.get_by_text(f"The position in {future} hedges {MINI}")).to_be_visible()
    expect(page.get_by_role("button", name="Ask for the limit")).to_be_visible()
    assert misfits_on_a_phone(page) == []


def test_a_manager_follows_a_parent_s_margin_down_to_its_accounts(visit, future):
    page = visit("manager", "/utilization/")
    row = page.get_by_role("row").filter(has_text=FIRM)
    expect(row).to_contain_text("Whole account")
    row.get_by_role("link", name="Why?").click()
    expect(page.get_by_role("row").filter(has_text="Down, volatility up")).to_contain_text("270,000")
    page.get_by_label("By Account").get_by_role("link", name=LOSER).click()
    expect(page.locator(".formula")).to_contain_text("Margin on the positions270,000")
    page.get_by_label("Group").select_option("HKCZZA_HKZZA_BASE")
    expect(page.get_by_text("This group's day")).to_be_visible()
