from playwright.sync_api import expect

from tests.credit.test_file_pages import choose
from tests.ptlg.screen import change
from tests.support.browser import misfits_on_a_phone


def test_an_old_mark_is_shown_as_stale_and_a_file_sets_it(demo, visit):
    account, series, price = "HKCZZA_MARKED", demo.info["future"], int(demo.info["price"]) + 1
    change(demo, {"kind": "account", "account": account, "value": 1, "participant": "HKZZA"})
    assert demo.engine.call({"op": "holding", "account": account, "series": series, "qty": 1}, actor="test")["ok"]
    operations = visit("operations", "/credit/prices/")
    operations.get_by_role("button", name="Stale after…").click()
    operations.get_by_label("Seconds without a price").fill("1")
    operations.get_by_role("button", name="Save").click()
    manager = visit("manager", f"/credit/?account={account}&tab=positions")
    positions = manager.get_by_role("table", name="Positions")
    expect(positions).to_contain_text("Stale")
    expect(manager.get_by_text("1 with stale marks")).to_be_visible()
    expect(manager.get_by_text(f"No price has come for {series} in 1 s")).to_be_visible()
    manager.get_by_role("button", name="Flatten…").click()
    expect(manager.get_by_role("dialog").get_by_role("row").filter(has_text=series)).to_contain_text("Stale")
    manager.keyboard.press("Escape")
    assert demo.api("operations", "POST", "prices/stale-after/", {"seconds": 0})[0] == 200
    expect(manager.get_by_text("with stale marks")).to_have_count(0)

    choose(operations, "prices.csv", f"Series;Price\n{series};{price}\n<b>NONE</b>;1\n".encode())
    expect(operations.get_by_role("table", name="Faults")).to_contain_text("There is no series “<b>NONE</b>”")
    operations.get_by_label("Leave out series").check()
    expect(operations.get_by_role("table", name="Moves")).to_contain_text(f"{price:,}")
    assert not misfits_on_a_phone(operations)
    operations.get_by_role("button", name="Set the marks").click()
    expect(positions).to_contain_text(f"{price:,}")
