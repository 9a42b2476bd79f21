"""A bad morning, in Chromium: load positions, watch a gap trip a loss limit, read Why?, flatten, and audit it all."""

from playwright.sync_api import expect

from tests.ptlg.screen import answer, button, change, go
from tests.support.axe import assert_accessible

CLIENT = "HKCZZA_LANTERN"


def test_the_story(demo, visit):
    future, price = demo.info["future"], int(demo.info["price"])
    gap = price - 1_000

    def order(user, id, side, qty, price, **more):
        with demo.gateway(user) as gateway:
            fields = {"id": id, "series": future, "side": side, "qty": qty, "price": price}
            return gateway.request({"op": "order", **fields, **more})

    change(demo, {"kind": "account", "account": CLIENT, "value": 1, "participant": "HKZZA"})
    change(demo, {"kind": "limit", "account": CLIENT, "name": "MAX_LOSS", "value": 1_000_000})
    page = visit("manager", "/credit/")

    go(page, "Credit", "Morning's file")
    page.get_by_label("Does the file include").select_option("included")
    morning = f"Account,Series,Quantity,Price,Equity\nLANTERN,{future},30,{price},4000000\n".encode()
    page.locator("input[type=file]").set_input_files({"name": "am.csv", "mimeType": "text/csv", "buffer": morning})
    button(page, "Load").click()
    expect(page.get_by_text("Loaded", exact=True).first).to_be_visible()

    go(page, "Credit", "Stress")
    page.get_by_title("Price −12%, volatility 0 points").click()
    expect(page.get_by_role("heading", name="Price −12%, volatility 0 points")).to_be_visible()
    stressed = page.get_by_role("row").filter(has_text=CLIENT)
    expect(stressed).to_contain_text(f"−{30 * 50 * price * 12 // 100:,}")
    expect(stressed).to_contain_text("Under water")
    assert_accessible(page)

    stressed.get_by_role("link", name="Positions").click()
    assert order("ZZA1234", "1", "buy", 5, gap - 500, account=CLIENT)["open"] == 5
    expect(page.get_by_text("1 open order")).to_be_visible()
    assert demo.engine.call({"op": "price", "prices": {future: gap}}, actor="feed")["ok"]
    block = page.locator(".block").filter(has_text="Loss block")
    expect(block).to_contain_text("1,500,000")
    expect(page.get_by_text("0 open orders")).to_be_visible()
    assert order("ZZA1234", "2", "buy", 1, gap, account=CLIENT)["reason"] == "liquidate_only"

    block.get_by_role("link", name="Why?").click()
    cause = page.get_by_role("row").filter(has_text=f"{price:,} → {gap:,}")
    expect(cause).to_contain_text(future)
    expect(cause).to_contain_text("1,500,000")
    page.go_back()

    assert order("ABC1001", "1", "buy", 20, gap - 10)["open"] == 20
    button(page, "Kill Switch").click()
    answer(page, "Kill Switch")
    button(page.get_by_role("region", name="Receipts"), "Flatten…").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Trading ID of HKZZA").select_option("ZZA1235")
    expect(dialog.get_by_role("row").filter(has_text=future)).to_contain_text(f"{gap - gap // 100:,}")
    assert_accessible(page)
    answer(page, "Send 1 order")
    expect(dialog).to_contain_text("10 contracts are left, with 0 working.")
    answer(page, "Flatten the rest…")
    dialog.get_by_label("What doesn't fill at once").select_option(label="Leave it working today")
    answer(page, "Send 1 order")
    expect(dialog).to_contain_text("10 contracts are left, with 10 working.")
    assert order("ABC1001", "2", "buy", 50, gap, tif="fak")["filled"] == 10
    expect(dialog).to_contain_text("Nothing is left.")
    assert_accessible(page)
    answer(page, "Done")
    assert order("ZZA1234", "3", "sell", 1, gap, account=CLIENT)["reason"] == "stopped"

    go(page, "Reports", "Audit trail")
    newest_first = [
        "Refused: stopped",
        "Sent 10 of 10 under ZZA1235",
        f"Sent 30 of 30 under ZZA1235, at {gap - gap // 100} or better, and 20 filled at once",
        "KILL SWITCH",
        "Refused: liquidate only",
        "Cancelled On Breach",
        "1,500,000 of 1,000,000",
        "am.csv",
        "MAX_LOSS",
    ]
    expect(page.get_by_role("row")).to_contain_text(newest_first)
