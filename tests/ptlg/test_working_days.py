"""A working day of a Risk Limit Manager, and one of a Trading Unit, in Chromium. Each has groups of its own."""

from playwright.sync_api import expect

from tests.limits.desk import limit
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
    from_menu,
    go,
    keys,
    row,
    save,
    saved,
    tab,
    type_in,
)
from tests.support.axe import assert_accessible
from tradeguard.engine.protocol.limits import NO_LIMIT

NEW = "HKCZZA_HKZZA_NIGHT-1"


def test_a_managers_day(demo, visit):
    page = visit("manager", "/morning/")
    open_limits = page.get_by_role("table", name="Limits left open")
    expect(open_limits).to_contain_text("No limit on order rate")
    assert_accessible(page)
    open_limits.get_by_role("link", name=BASE).click()
    expect(page.get_by_role("tab", name="Order Rate")).to_have_attribute("aria-selected", "true")

    block_raise_and_unblock(demo, page)
    import_a_file(demo, page)
    decide_a_request(demo, page)
    prepare_the_next_day(demo, page)
    confirm_a_held_raise(demo, page)

    page.goto(f"/?ptlg={CLIENT}")
    expect(row(page, NEW)).to_contain_text("From the next day")
    page.route("**/api/v1/settings/", lambda route: route.abort())
    roll_the_day(visit("operations", "/day-roll/"))
    expect(row(page, NEW)).to_contain_text("Trading")
    button(page, f"Actions for {NEW}").click()  # it can be killed as soon as it trades, though its settings lag
    expect(page.get_by_role("menuitem", name="Kill Switch")).to_be_enabled()
    keys(page, "Escape")
    page.unroute("**/api/v1/settings/")
    expect(cell(page, "Order rate", NEW)).to_be_visible()
    expect(page.get_by_role("list", name="Pending changes")).to_have_count(0)
    night, client = view(demo.engine, NEW), view(demo.engine, CLIENT)
    assert [user["user"] for user in night["users"]] == ["ZZA1235", "ZZA3001"]
    assert night["limits"]["WARN_PERCENT"] == 90
    after = {"FUTURES_COEFFICIENT": 60, "NET_OPTIONS": NO_LIMIT, "ORDER_RATE": 900, "CANCEL_ON_BREACH": 1}
    assert client["limits"].items() >= after.items()
    assert client["tradables"]["HSIF"]["limits"].items() >= {"MAX_SIZE": 40, "PRICE_COLLAR": 150}.items()
    assert saved(demo, CLIENT)["email"]["notice"] is False
    assert view(demo.engine, BASE)["limits"]["GROSS_FUTURES"] == 100_000  # the raise was for the day

    from_menu(page, NEW, "Delete group…")
    save(page, opened=True)
    expect(row(page, NEW)).to_contain_text("Deleted at the roll")
    assert demo.api("operations", "POST", "day-roll/")[0] == 200
    expect(row(page, NEW)).to_have_count(0)


def block_raise_and_unblock(demo, page):
    tab(page, "Intraday Exposure")
    assert buy(demo, "ZZA1234", 5)["ok"]
    exposure = int(float(view(demo.engine, BASE)["counters"]["GROSS_FUTURES_LONG"]))
    expect(page.locator("[data-counter=GROSS_FUTURES_LONG]")).to_have_text(f"{exposure:,}")

    type_in(page, "Gross futures", BASE, "100k")
    expect(cell(page, "Gross futures", BASE).locator("s")).to_have_text("No limit")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("dialog")).to_contain_text("This would block 1 group at once.")
    assert_accessible(page)
    save(page, "Save and block", opened=True)

    expect(row(page, BASE)).to_contain_text("Blocked: Exposure")
    expect(page).to_have_title("(1 blocked) Monitor · TradeGuard")
    assert buy(demo, "ZZA1234")["code"] == -850006
    why = page.locator(".block").get_by_role("link", name="Why?")
    expect(why).to_have_attribute("href", f"/why/?ptlg={BASE}&counter=GROSS_FUTURES_LONG")
    expect(page.get_by_role("list", name="Alerts")).to_contain_text("Gross Futures Long")
    expect(page.locator(".day-chart canvas")).to_be_visible()
    button(page, "Unblock Exposure").click()
    answer(page, "Unblock")
    expect(page.locator(".receipt")).to_contain_text("over its limit")
    assert_accessible(page)

    type_in(page, "Gross futures", BASE, "25m")
    button(page, "Review and save").click()
    expect(page.get_by_role("dialog")).to_contain_text("250 times higher")
    page.get_by_label("Raises expire").select_option(label="At the day roll")
    save(page, opened=True)
    expect(page.get_by_role("list", name="Pending changes")).to_contain_text("Back to 100,000")
    from_menu(page, BASE, "Unblock Exposure")
    answer(page, "Unblock")
    expect(row(page, BASE)).to_contain_text("Trading")
    assert buy(demo, "ZZA1234")["ok"]
    tab(page, "History")
    expect(page.get_by_role("row").filter(has_text="-850006").get_by_role("link", name="Why?")).to_be_visible()
    tab(page, "Orders")
    expect(page.get_by_role("table", name="Open orders").locator("tbody tr")).to_have_count(2)


def import_a_file(demo, page):
    def choose(text):
        page.set_input_files("input[type=file]", {"name": "a.csv", "mimeType": "text/csv", "buffer": text.encode()})

    go(page, "Limits", "Limits files")
    choose(f"{BASE},<b>RATE</b>,5\n{BASE},NET_OPTIONS,9.22337E+14\n")
    expect(page.get_by_role("table", name="Faults")).to_contain_text("“<b>RATE</b>” is not a limit")
    choose(f"{BASE};OPEN_BUY;2;N;HSIF\n")
    expect(page.locator("main [role=alert]")).to_contain_text("This would block 1 group at once")
    assert_accessible(page)
    choose(f"{BASE};NET_OPTIONS;40,000,000\n")
    expect(page.get_by_role("table", name="Changes in the file")).to_contain_text("40,000,000")
    button(page, "Import 1 change").click()
    expect(page.get_by_text("Imported: 1 change in force.")).to_be_visible()
    assert view(demo.engine, BASE)["limits"]["NET_OPTIONS"] == 40_000_000
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV for programs").click()
    assert f"{BASE},NET_OPTIONS,40000000" in download.value.path().read_text()


def decide_a_request(demo, page):
    go(page, "Risk", "Monitor")
    expect(row(page, BASE)).to_contain_text("Trading")
    change(demo, limit("NET_OPTIONS", 60_000_000), role="unit", note="<b>Expiry day</b>", expires_at_roll=True)
    page.get_by_role("link", name="1 request waiting").click()
    expect(page.get_by_text("“<b>Expiry day</b>”")).to_be_visible()
    assert_accessible(page)
    button(page, "Approve").click()
    answer(page, "Approve")
    expect(page.get_by_text("Approved, and in force.")).to_be_visible()
    assert view(demo.engine, BASE)["limits"]["NET_OPTIONS"] == 60_000_000
    page.get_by_role("table", name="Recently decided").get_by_role("link").first.click()
    expect(cell(page, "Net options", BASE)).to_have_text("60,000,000")


def prepare_the_next_day(demo, page):
    button(page, CLIENT).click()
    tab(page, "Edit Limits")
    button(page, "Add tradables").click()
    page.get_by_role("checkbox", name="HSIF", exact=True).check()
    answer(page, "Add")
    type_in(page, "Maximum order size, HSIF, next day", CLIENT, "40")
    type_in(page, "Price collar, HSIF, next day", CLIENT, "150 bp")
    assert_accessible(page)
    tab(page, "Controls")
    page.get_by_role("switch", name=f"Cancel on breach, next day, {CLIENT}").check()
    tab(page, "Email Alerts")
    page.get_by_label("Email address").fill("desk@example.com")
    button(page, "Add recipient").click()
    page.get_by_role("switch", name="Notice").uncheck()
    tab(page, "Intraday Exposure")
    type_in(page, "Futures order coefficient, next day", CLIENT, "60%")
    type_in(page, "Net options, next day", CLIENT, "1m")
    save(page)
    button(page.get_by_role("list", name="Pending changes"), "Withdraw Net options").click()
    expect(page.get_by_role("list", name="Pending changes").get_by_role("listitem")).to_have_count(1)
    assert saved(demo, CLIENT)["recipients"] == ["desk@example.com"]

    from_menu(page, "HKZZA", "Add group…")
    page.get_by_label("Name", exact=True).fill("night-1")
    page.get_by_role("checkbox", name="HHIF", exact=True).check()
    answer(page, "Review")
    expect(page.get_by_role("dialog")).to_contain_text("needs at least one trading ID")
    page.get_by_role("checkbox", name="ZZA3001 unassigned").check()
    page.get_by_role("checkbox", name="ZZA1235 in BASE").check()
    assert_accessible(page)
    answer(page, "Review")
    save(page, opened=True)
    expect(row(page, NEW)).to_contain_text("From the next day")

    type_in(page, "Warning level", CLIENT, "90")
    save(page)
    from_menu(page, CLIENT, "Copy limits to…")
    page.get_by_role("checkbox", name=NEW).check()
    answer(page, "Review")
    save(page, opened=True)


def confirm_a_held_raise(demo, page):
    change(demo, limit("ORDER_RATE", 900, ptlg=CLIENT, effective="next_day"))
    change(demo, limit("ORDER_RATE", 100, ptlg=CLIENT))
    go(page, "Risk", "Morning")
    held = page.get_by_role("table", name="Changes to confirm")
    expect(held).to_contain_text("Order rate was cut to 100")
    held.get_by_role("link").click()
    expect(button(page, "Confirm")).to_be_visible()
    assert_accessible(page)
    button(page, "Confirm").click()
    answer(page, "Confirm")
    expect(page.get_by_text("Nothing to confirm")).to_be_visible()
    tab(page, "Pending")
    expect(page.get_by_role("row").filter(has_text="Futures order coefficient").first).to_contain_text("60%")
    tab(page, "History")
    expect(page.get_by_role("row").filter(has_text="Withdrawn by manager.")).to_contain_text("Net options")


def roll_the_day(page):
    expect(page.get_by_text("staged changes take effect")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Roll to").dblclick()
    answer(page, "Roll the day")
    answer(page, "Roll anyway")
    expect(page.get_by_text("The business date is now")).to_be_visible()


def test_a_trading_units_day(demo, visit):
    change(demo, limit("NET_FUTURES", 50_000_000, ptlg=ALGO))
    page = visit("unit", color_scheme="dark")
    tighten_and_ask_by_keyboard(demo, page)
    stop_one_id(demo, page)
    page.goto(f"/?ptlg={MAKER}")
    expect(page.locator(".panel")).to_contain_text(f"There is no {MAKER} here")
    kill_from_a_phone(demo, visit("unit", **PHONE))


def tighten_and_ask_by_keyboard(demo, page):
    expect(row(page, ALGO)).to_contain_text("Trading")
    keys(page, "/", *"zza2002")
    expect(page.locator(".tree tr.ptlg")).to_have_count(1)
    keys(page, "Enter")
    expect(cell(page, "Net futures, own limit", ALGO)).to_be_visible()
    for only_for_managers in (page.locator(".tree button.cell"), button(page, "Unstop"), button(page, "Add group")):
        expect(only_for_managers).to_have_count(0)

    keys(page, "l", "ArrowDown", "2")
    expect(page.locator(".editor input")).to_be_focused()
    keys(page, "0", "m", "Control+s")
    expect(page.get_by_label("Note for the audit trail")).to_be_focused()
    keys(page, "Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert view(demo.engine, ALGO)["limits"]["NET_FUTURES"] == 20_000_000

    keys(page, "l", "ArrowDown", "ArrowRight", "Enter")
    expect(page.get_by_role("dialog")).to_contain_text("It is now 50,000,000.")
    keys(page, *"40m", "Tab", *"Expiry", "Enter")
    expect(page.get_by_role("dialog")).to_contain_text("set it under Own Limit")
    assert_accessible(page)
    keys(page, "Shift+Tab", *"80m", "Enter")
    expect(page.get_by_role("list", name="Pending changes")).to_contain_text("50,000,000 → 80,000,000")
    assert saved(demo, ALGO)["limits"]["NET_FUTURES"] == 50_000_000
    assert_accessible(page)

    buy(demo, "ZZA2001", 3)
    keys(page, "t", "ArrowRight", "ArrowRight", "ArrowRight")
    expect(page.locator("[data-counter=OPEN_BUY]")).to_have_text("3")
    assert page.url.endswith(f"ptlg={ALGO}&tab=position")
    assert_accessible(page)


def stop_one_id(demo, page):
    tab(page, "Users")
    from_menu(page, "ZZA2001", "Stop")
    answer(page, "Stop")
    expect(row(page, ALGO)).to_contain_text("1 ID stopped")
    assert (buy(demo, "ZZA2001")["ok"], buy(demo, "ZZA2002")["ok"]) == (False, True)


def kill_from_a_phone(demo, page):
    def nothing_is_off_to_the_side(locator):
        locator.scroll_into_view_if_needed()
        box = locator.bounding_box()
        assert box["x"] + box["width"] <= 375 == page.evaluate("document.documentElement.scrollWidth")
        assert page.evaluate("[...document.querySelectorAll('.table-wrap')].every((box) => box.scrollLeft === 0)")

    open_orders = demo.engine.query({"op": "orders", "participant": "HKZZA"})["total"]
    kill = button(page, "Kill Switch for HKZZA")
    expect(kill).to_be_in_viewport(ratio=1)

    kill.tap()
    button(page.get_by_role("dialog"), "Kill Switch").tap()

    receipt = page.locator(".receipt")
    expect(receipt).to_contain_text(f"In force. {open_orders} orders cancelled, none remaining.")
    expect(receipt).to_be_in_viewport(ratio=1)
    assert all("STOP" in view(demo.engine, name)["blocks"] for name in (BASE, ALGO))
    assert_accessible(page)
    button(page, ALGO).tap()
    nothing_is_off_to_the_side(page.locator("[data-counter=NET_FUTURES_SHORT] + td"))
    assert_accessible(page)
    go(page, "Limits", "Requests")
    nothing_is_off_to_the_side(page.get_by_text("80,000,000"))
    button(page, "Withdraw").tap()
    answer(page, "Withdraw")
    expect(page.get_by_text("No request is waiting")).to_be_visible()
    command(demo.engine, "unstop", participant="HKZZA")
