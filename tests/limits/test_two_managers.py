"""In Chromium: two managers change the same limits, and neither is surprised."""

from playwright.sync_api import expect

from tests.limits.desk import item, limit, tomorrow
from tests.ptlg.screen import ALGO, BASE, answer, button, buy, cell, change, saved
from tests.support.axe import assert_accessible


def gross(demo, ptlg):
    return int(float(demo.engine.query({"op": "counters", "ptlg": ptlg})["counters"]["GROSS_FUTURES_LONG"]))


def test_advice_meets_a_colleagues_cut_and_a_held_raise_says_what_it_does(demo, visit):
    assert buy(demo, "ZZA1234", 10)["ok"]
    cut = gross(demo, BASE) + 1000
    page = visit("manager", f"/advice/?ptlg={BASE}&family=exposure")
    stage = button(page, "Stage 2 limits for the next day")
    expect(stage).to_be_visible()
    change(demo, limit("GROSS_FUTURES", cut), role="approver")
    stage.click()
    expect(page.get_by_role("table", name="Conflicts")).to_contain_text(f"{cut:,}")
    answer(page, "Keep theirs")
    expect(button(page, "Save")).to_be_enabled()
    assert_accessible(page)
    answer(page, "Save")
    expect(page.get_by_role("link", name="See set")).to_be_visible()
    assert [(each["name"], each["source"]) for each in saved(demo, BASE)["pending"]] == [("NET_FUTURES", "advice")]

    change(demo, tomorrow("GROSS_OPTIONS", 15_000_000))
    change(demo, limit("GROSS_OPTIONS", 11_000_000), role="approver")
    page.goto(f"/?ptlg={BASE}&tab=exposure")
    expect(cell(page, "Gross options, next day", BASE)).to_have_text("Same")
    pending = page.get_by_role("list", name="Pending changes")
    button(pending, "Confirm").click()
    expect(page.get_by_role("dialog").get_by_role("row").last).to_contain_text("11,000,00015,000,000Looser")
    answer(page, "Confirm")
    expect(cell(page, "Gross options, next day", BASE)).to_have_text("15,000,000")


def test_an_import_and_an_approval_show_a_block_that_has_come_since_the_review(demo, visit):
    assert buy(demo, "ZZA2001", 10)["ok"]
    just_enough = gross(demo, ALGO) + 1
    asked = {"changes": [limit("NET_FUTURES", just_enough, ptlg=ALGO)]}
    assert demo.api("unit", "POST", "changes/", asked)[0] == 200
    importing, approving = visit("manager", "/limits-files/"), visit("approver", "/requests/")
    file = {"name": "cut.csv", "mimeType": "text/csv", "buffer": f"{ALGO},GROSS_FUTURES,{just_enough}".encode()}
    importing.set_input_files("input[type=file]", file)
    button(approving, "Approve").click()
    expect(button(importing, "Import 1 change")).to_be_visible()
    expect(approving.get_by_role("dialog").get_by_role("table")).to_be_visible()
    assert buy(demo, "ZZA2001")["ok"]
    button(importing, "Import 1 change").click()
    answer(approving, "Approve")
    expect(button(importing, "Import 1 change and block")).to_be_visible()
    expect(button(approving, "Approve and block")).to_be_visible()
    assert demo.engine.query({"op": "counters", "ptlg": ALGO})["blocks"] == []
    answer(approving, "Approve and block")
    expect(approving.get_by_text("No request is waiting")).to_be_visible()
    assert demo.engine.query({"op": "counters", "ptlg": ALGO})["blocks"] == ["EXPOSURE"]


def test_a_timed_raise_is_made_permanent_and_a_withdrawn_move_says_what_went_with_it(demo, visit):
    change(demo, limit("ORDER_RATE", 1000))
    change(demo, limit("ORDER_RATE", 2000), expires_at_roll=True)
    change(demo, limit("ORDER_RATE", 10, kind="own_limit"), role="unit")
    page = visit("manager", f"/?ptlg={BASE}&tab=order_rate")
    told = "In force: 10, the unit's own. The clearer's is 2,000. The clearer's goes back to 1,000 at the day roll."
    expect(cell(page, "Order rate", BASE)).to_have_attribute("title", told)
    button(page, "Make permanent").click()
    expect(button(page, "Save")).to_be_enabled()
    answer(page, "Save")
    expect(button(page, "Make permanent")).to_have_count(0)
    assert saved(demo, BASE)["next_day"]["limits"]["ORDER_RATE"] == 2000

    change(demo, item("user", "ZZA1235", 0), item("user", "ZZA1235", 1, ALGO))
    page.goto(f"/?ptlg={ALGO}&tab=users")
    button(page, "Withdraw User ZZA1235").click()
    expect(page.get_by_text(f"could not stand alone: {BASE}: User ZZA1235, removed")).to_be_visible()
