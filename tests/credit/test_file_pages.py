from playwright.sync_api import expect

from tests.ptlg.screen import change
from tests.sheets.span_files import Combined, Item, xml
from tests.support.axe import assert_accessible
from tests.support.browser import misfits_on_a_phone


def choose(page, name, content):
    page.set_input_files("input[type=file]", {"name": name, "mimeType": "text/csv", "buffer": content})


def test_two_managers_load_a_morning_file_and_operations_load_arrays(demo, visit):
    change(demo, {"kind": "account", "account": "HKCZZA_CLIENT", "value": 1, "participant": "HKZZA"})
    assert demo.api("manager", "POST", "four-eyes/", {"enabled": True})[0] == 200
    manager = visit("manager", "/credit/positions-files/")
    manager.get_by_label("Does the file include").select_option("excluded")
    choose(manager, "statement.csv", b"Account,Equity\n<b>NOBODY</b>,1\n")
    expect(manager.get_by_role("table", name="Faults")).to_contain_text("“<b>NOBODY</b>” is not one of your accounts")
    choose(manager, "statement.csv", b"Account,Equity\nCLIENT,9876543\n")
    expect(manager.get_by_role("table", name="Equity")).to_contain_text("9,876,543")
    assert not misfits_on_a_phone(manager)
    assert_accessible(manager)
    manager.get_by_role("button", name="Ask a second manager").click()
    expect(manager.get_by_role("button", name="Withdraw")).to_be_visible()
    approver = visit("approver", "/")
    approver.get_by_role("link", name="1 request waiting").click()
    expect(approver.get_by_role("main")).to_contain_text("statement.csv. Differences: 1 equity.")
    approver.get_by_role("link", name="Review").click()
    approver.get_by_role("button", name="Approve and load").click()
    expect(approver.get_by_role("table", name="Files so far")).to_contain_text("manager and approverLoaded")

    operations = visit("operations", "/credit/risk-files/")
    series = demo.api("operations", "GET", f"exchange/series/?q={demo.info['future']}")[1]["results"][0]
    month = series["terms"]["expiry"][:7].replace("-", "")
    choose(operations, "rpci.spn", xml([Combined("HSI", [Item("HSI", month)])]))
    operations.get_by_role("button", name="Load", exact=True).click()
    expect(operations.get_by_text("In force:")).to_contain_text("rpci.spn")
    manager.goto("/credit/risk-files/")
    expect(manager.get_by_text("In force:")).to_contain_text("rpci.spn")
    expect(manager.locator("input[type=file]")).to_have_count(0)
