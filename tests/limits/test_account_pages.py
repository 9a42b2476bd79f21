"""A manager sets up accounts on the Credit screen, and a second one approves."""

from playwright.sync_api import expect

from tests.limits.desk import new_account, of_account
from tests.support.browser import PHONE_WIDTH, misfits_on_a_phone

TOP, NEW = "HKCZZA_TOP", "HKCZZA_N1"


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def dialog(page):
    return page.locator("dialog[open]").last


def save(page, *shown):
    for text in shown:
        expect(dialog(page)).to_contain_text(text)
    press(dialog(page), "Save")
    expect(page.locator("dialog[open]")).to_have_count(0)


def choose(page, item):
    press(page.get_by_role("region", name="Selected account"), f"More for {NEW}")
    page.get_by_role("menuitem", name=item, exact=True).click()


def type_limit(page, label, text):
    page.get_by_role("button", name=f"{label}, {NEW}:").click()
    page.keyboard.type(f"{text}\n")


def test_a_phone_adds_the_first_account_and_the_next(demo, visit):
    page = visit("manager", "/credit/")
    page.set_viewport_size({"width": PHONE_WIDTH, "height": 844})
    expect(page.locator(".phone")).to_contain_text("There are no accounts yet")
    press(page, "Add account")
    page.get_by_label("Code").fill("first")
    press(dialog(page), "Review")
    save(page, "HKCZZA_FIRST")
    press(page, "All accounts")
    expect(page.get_by_role("button", name="Add account")).to_be_visible()
    assert not misfits_on_a_phone(page)


def test_an_account_is_added_limited_moved_and_removed(demo, visit):
    top = {"changes": [*new_account(TOP), of_account(TOP, "MAX_MARGIN", 9_000_000)]}
    assert demo.api("manager", "POST", "changes/", top)[0] == 200
    page = visit("manager", "/credit/")
    press(page, "Add account")
    page.get_by_label("Code").fill("n1")
    page.get_by_label("Display name").fill("渡輪 <b>資本</b>")
    page.get_by_label("Kind").select_option("HKZZA")
    page.get_by_label("Under").select_option(TOP)
    press(dialog(page), "Review")
    save(page, "Account of HKZZA", f"None → {TOP}")
    expect(page.get_by_role("heading", name=f"{NEW} 渡輪 <b>資本</b>")).to_be_visible()

    type_limit(page, "Credit line", "5m")
    type_limit(page, "Maximum loss, next day", "400k")
    press(page, "Add tradables")
    dialog(page).get_by_label("HSIF", exact=True).check()
    press(dialog(page), "Add")
    type_limit(page, "Maximum long, HSIF", "20")
    press(page, "Review and save")
    save(page, "No limit → 5,000,000", "there is no price collar", "Next day")
    press(page, "Choose trading IDs")
    dialog(page).get_by_label("ZZA1234").check()
    press(dialog(page), "Review")
    save(page, "Default account of ZZA1234")
    expect(page.get_by_role("tabpanel")).to_contain_text("ZZA1234")
    with demo.gateway("ZZA1234") as gateway:
        order = {"op": "order", "id": "big", "series": demo.info["future"], "side": "buy", "qty": 21}
        assert gateway.request(order | {"price": demo.info["price"]})["reason"] == "account_position"
        assert gateway.request(order | {"id": "small", "qty": 5, "price": demo.info["price"]})["ok"]
    type_limit(page, "Maximum long, HSIF", "2")
    press(page, "Review and save")
    save(page, "This would leave 1 account over a limit", f"{NEW}: Long in HSIF is 5, against a limit of 2.")
    press(page, "Withdraw Maximum loss")
    expect(page.get_by_role("list", name="Pending changes")).to_have_count(0)

    assert demo.api("manager", "POST", "four-eyes/", {"enabled": True})[0] == 200
    choose(page, "Move…")
    page.get_by_label("Under").select_option("")
    press(dialog(page), "Review")
    save(page, f"{TOP} → None", "After approval")
    second = visit("approver", "/requests/")
    expect(second.get_by_role("row").filter(has_text=NEW)).to_contain_text("May loosen")
    press(second, "Approve")
    expect(dialog(second)).to_contain_text(TOP)
    press(dialog(second), "Approve")
    expect(second.get_by_text("Approved, and in force.")).to_be_visible()
    second.goto("/changes/?view=history")
    expect(second.get_by_role("row").filter(has_text="Display name").filter(has_text=NEW)).to_contain_text(
        "<b>資本</b>"
    )

    choose(page, "Rename…")
    page.get_by_label("Display name").fill("Ferry")
    press(dialog(page), "Review")
    save(page, "→ Ferry")
    expect(page.get_by_role("heading", name=f"{NEW} Ferry")).to_be_visible()
    choose(page, "Remove…")
    expect(dialog(page)).to_contain_text("is the default account of ZZA1234")

    unit = visit("unit", f"/credit/?account={NEW}&tab=limits")
    press(unit, "Ask for more: Credit line")
    unit.get_by_label("New value").fill("6m")
    unit.get_by_label("Reason").fill("A busy day")
    unit.get_by_label("Expires").select_option("roll")
    press(unit, "Send request")
    expect(unit.get_by_role("list", name="Pending changes")).to_contain_text("5,000,000 → 6,000,000")
    press(unit, "Withdraw Credit line")
    expect(unit.get_by_role("list", name="Pending changes")).to_have_count(0)
    second.reload()
    expect(second.get_by_role("row").filter(has_text="A busy day")).to_contain_text("Was to last until the day roll.")

    second.goto("/morning/")
    expect(second.get_by_role("table", name="Credit with no price collar")).to_be_visible()
    second.evaluate("document.querySelector('td a').append('-WITH-A-LONGER-NAME')")
    assert not misfits_on_a_phone(second)
