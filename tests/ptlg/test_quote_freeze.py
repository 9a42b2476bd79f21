from playwright.sync_api import expect

from tests.ptlg.desk import command, order
from tests.ptlg.screen import change, row

MAKER = "HKCZZA_HKZZAMM_BASE"


def test_the_monitor_shows_a_quote_freeze_while_it_stands(demo, visit):
    def limit(name, value):
        change(demo, {"kind": "limit", "ptlg": MAKER, "name": name, "value": value})

    series, price = demo.info["future"], int(demo.info["price"])
    limit("QUOTE_FILLS", 1)
    limit("QUOTE_FREEZE", 600)
    page = visit("manager", "/?show=attention")
    sides = {"bid": {"price": price - 5, "qty": 2}, "ask": {"price": price, "qty": 2}}
    command(demo.engine, "quote", user="ZZM1001", id="q", series=series, **sides)
    assert order(demo.engine, "ABC1001", series=series, price=price)["filled"] == 1
    expect(row(page, MAKER)).to_contain_text("Quotes frozen")
    limit("QUOTE_FREEZE", 2)
    expect(page.get_by_text("Quotes frozen")).to_have_count(0)
