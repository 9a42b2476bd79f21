"""In Chromium, against the demo: from a block to its explanation and its end, and from advice to a change set."""

import io
import re

import openpyxl
from playwright.sync_api import expect

from tests.support.axe import assert_accessible

BASE = "HKCZZA_HKZZA_BASE"
SIDEWAYS = """[...document.querySelectorAll("html, main, .card, .table-wrap")]
    .filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.className)"""


def accessible(page):
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        assert_accessible(page)


def order(demo, id, qty):
    command = {"op": "order", "user": "ZZA1234", "id": id, "series": demo.info["future"], "side": "buy", "qty": qty}
    return demo.engine.call({**command, "price": demo.info["price"]}, actor="ZZA1234")


def test_before_any_order_each_page_says_so(visit):
    page = visit("unit", "/why/")
    expect(page.get_by_text("This group has had no orders on this day")).to_be_visible()
    page.goto("/advice/")
    expect(page.get_by_text("No evidence yet")).to_be_visible()
    page.goto("/what-if/?draft=1")
    expect(page.locator("main [role=alert]")).to_contain_text("The draft is not in this tab")


def test_why_leads_from_a_block_to_its_end(visit, demo):
    assert demo.api("manager", "POST", "imports/?effective=intraday", f"{BASE},OPEN_BUY,10,N,HSIF".encode())[0] == 200
    replies = [order(demo, id, qty) for id, qty in (("first", 2), ("<b>big</b>", 9), ("refused", 1))]
    assert [reply["ok"] for reply in replies] == [True, True, False]
    page = visit("manager", "/alerts/")
    page.get_by_role("row").filter(has_text="11 against a limit of 10").get_by_role("link", name="Why?").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Why? Open buy in HSIF")
    expect(page.locator(".formula")).to_contain_text(re.compile("Open buy11.*2 orders=.*11>Limit10"))
    expect(page.get_by_role("row").filter(has_text="To cancel")).to_contain_text("<b>big</b>")
    expect(page.locator(".chart canvas")).to_be_visible()
    accessible(page)
    page.get_by_role("link", name="1 order refused").click()
    expect(page.get_by_text("ZZA1234's order refused to buy 1")).to_be_visible()
    amount = page.get_by_label("Open buy in HSIF, new limit")
    expect(amount).to_have_value("20")
    amount.fill("0.025k")  # its hint must not move the button as the click takes the focus
    page.get_by_role("button", name="Raise the limit").click()
    save = page.get_by_role("dialog").get_by_role("button", name="Save")
    expect(save).to_be_enabled()

    assert demo.api("manager", "POST", "imports/?effective=intraday", f"{BASE},OPEN_BUY,0,N,HSIF".encode())[0] == 200
    save.click()
    expect(page.get_by_role("dialog")).to_contain_text("Someone else changed this setting")
    page.get_by_role("button", name="Keep mine").click()
    save.click()
    page.get_by_role("button", name="Unblock").click()
    expect(page.get_by_text("The block was lifted at")).to_be_visible()
    assert order(demo, "next", 14)["ok"]
    assert demo.api("manager", "GET", f"ptlgs/{BASE}/")[1]["blocks"] == []


def test_why_leads_out_of_a_units_own_limit_and_a_stop(visit, demo):
    own = {"kind": "own_limit", "ptlg": BASE, "name": "OPEN_BUY", "tradable": "HSIF", "value": 5}
    demo.engine.call({"op": "mass_cancel", "ptlg": BASE}, actor="test")
    assert demo.api("unit", "POST", "changes/", {"changes": [own]})[0] == 200
    assert order(demo, "own", 6)["ok"]
    assert demo.engine.call({"op": "stop", "user": "ZZA1234"}, actor="test")["ok"]
    link = f"/why/?ptlg={BASE}&counter=OPEN_BUY&tradable=HSIF"
    manager, unit = visit("manager", link), visit("unit", link)
    expect(manager.get_by_text("reached 6 against the Trading Unit's own limit of 5")).to_be_visible()
    expect(manager.get_by_role("button", name=re.compile("Raise|Unblock"))).to_have_count(0)

    manager.goto(f"/advice/?ptlg={BASE}&family=position")
    advised = manager.get_by_role("row").filter(has_text="Open buy in HSIF")
    expect(advised).to_contain_text(re.compile(r"5\s*The unit's own\. Clearer's: \d"))
    expect(advised.get_by_role("checkbox")).not_to_be_checked()
    manager.goto(link)

    unit.get_by_role("button", name="Raise the limit").click()
    unit.get_by_role("dialog").get_by_role("button", name="Save").click()
    expect(unit.get_by_text("so it can be unblocked")).to_be_visible()
    manager.get_by_role("button", name="Unstop").click()
    expect(manager.get_by_role("button", name="Unstop")).to_have_count(0)  # which moves the other button
    manager.get_by_role("button", name="Unblock").click()

    expect(manager.get_by_text("What stands in the way")).to_have_count(0)
    assert order(demo, "free", 1)["ok"]


def test_what_if_tries_a_file_and_names_the_faults_of_a_bad_one(visit, demo):
    page = visit("manager", "/what-if/")

    def upload(text):
        page.locator("input[type=file]").set_input_files(
            {"name": "a.csv", "mimeType": "text/csv", "buffer": text.encode()}
        )

    upload(f"{BASE},ORDER_RATE,many")
    expect(page.locator("main [role=alert]")).to_contain_text("Line 1: “many” is not a number")
    upload(f"{BASE},MAX_SIZE,1,N,HSIF\n{BASE},ORDER_RATE,0")
    expect(page.get_by_text("The day would have gone differently for 1 group.")).to_be_visible()
    expect(page.get_by_role("table", name="Orders refused")).to_contain_text("Blocked by its order rate")
    page.locator("details.incident summary").first.click()
    expect(page.locator(".formula").first).to_be_visible()
    accessible(page)
    page.get_by_role("link", name="Try other limits").click()
    page.get_by_role("button", name="Play the day as it was").click()
    expect(page.get_by_text("The day would have gone just as it did")).to_be_visible()


def test_advice_is_tried_then_reviewed_and_staged_and_its_peak_is_explained(visit, demo):
    demo.engine.call({"op": "mass_cancel", "ptlg": BASE}, actor="test")
    assert order(demo, "later", 3)["ok"]
    page = visit("manager", f"/advice/?ptlg={BASE}&family=exposure")
    gross = page.get_by_role("table", name="Advice").get_by_role("row").filter(has_text="Gross futures")
    expect(gross).to_contain_text("New limit")
    accessible(page)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(SIDEWAYS) == []
    page.get_by_role("button", name="What if?").click()
    expect(page.get_by_text("The day would have gone just as it did")).to_be_visible()
    page.go_back()
    page.get_by_role("button", name="Stage 2 limits for the next day").click()
    page.get_by_role("dialog").get_by_role("button", name="Save").click()
    expect(gross).to_contain_text("Staged")
    number = page.get_by_role("link", name="See set").inner_text().split()[-1]
    gross.get_by_role("link").click()
    expect(page.locator(".formula")).to_contain_text("Open long")
    page.goto(f"/what-if/?change_set={number}")
    expect(page.get_by_role("table", name="Limits tried")).to_contain_text("Net futures")


def test_a_dropped_blotter_says_what_was_read_and_takes_options_and_limits(visit):
    def drop(label, name, text):
        page.get_by_label(label).set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})

    page = visit("manager", "/what-if/")
    page.get_by_role("link", name="Try your own orders").click()
    rows = "01/02/2026 09:20,<b>Dah</b>,HSI26000X6,Sell,9,Filled\n01/02/2026 09:21,Wah,HSIZ6,Buy,1,Failed"
    drop("Choose your orders", "mine.csv", f"Time,Client,Symbol,Side,Qty,Status\n{rows}")
    expect(page.locator("main [role=alert]")).to_contain_text("Add --dates dmy or --dates mdy", timeout=60_000)
    page.get_by_label("Options").fill("--dates dmy --column group=Client")
    page.get_by_role("button", name="Try", exact=True).click()
    expect(page.get_by_text("Orders that the broker refused: line 3.")).to_be_visible(timeout=60_000)
    expect(page.get_by_role("row").filter(has_text="HSI26000X6")).to_contain_text("Put09")
    drop("Limits to try", "limits.csv", "*,TRADED_SOLD,5,N,HSIP")
    expect(page.get_by_role("row").filter(has_text="<B>DAH</B>")).to_contain_text("9 against 5", timeout=60_000)
    accessible(page)
    with page.expect_download() as saved:
        page.get_by_role("link", name="Save the full report").click()
    assert "What was read" in saved.value.path().read_text(encoding="utf-8")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(SIDEWAYS) == []
    page.get_by_role("button", name="Forget this run").click()
    expect(page.get_by_role("link", name="mine.csv")).to_have_count(2)


def test_a_refused_order_is_found_opened_and_saved(visit, demo):
    assert demo.api("manager", "POST", "imports/?effective=intraday", f"{BASE},MAX_SIZE,900,N,HSIF".encode())[0] == 200
    assert not order(demo, "<b>huge</b>", 901)["ok"]
    page = visit("manager", "/history/")
    page.get_by_label("Order id").fill(" <b>huge</b> ")
    page.get_by_role("button", name="Find").click()
    page.get_by_role("row").filter(has_text="<b>huge</b>").click()
    expect(page.get_by_role("table", name="Steps")).to_contain_text("Refused")
    expect(page.get_by_role("table", name="Limits in force")).to_contain_text("Maximum order size in HSIF")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Excel").click()
    assert openpyxl.load_workbook(io.BytesIO(saved.value.path().read_bytes())).sheetnames == [
        "Order",
        "Steps",
        "Limits",
    ]
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(SIDEWAYS) == []
