"""The market's pages in Chromium. The tests share one demo, and each keeps to its own series."""

import re
from itertools import count

import pytest
from playwright.sync_api import expect

from tests.support.browser import log_in

IDS = count(1)


@pytest.fixture(autouse=True)
def open_market(demo):
    do(demo, "session", phase="open")


def do(demo, op, **fields):
    reply = demo.engine.call({"op": op, **fields}, actor="test")
    assert reply["ok"], reply
    return reply


def order(demo, user, side, qty, price, series, **terms):
    return do(demo, "order", user=user, id=f"T{next(IDS)}", series=series, side=side, qty=qty, price=price, **terms)


def trade(demo, buyer, seller, qty, price, series, **terms):
    order(demo, seller, "sell", qty, price, series, t1=True)
    return order(demo, buyer, "buy", qty, price, series, tif="fak", **terms)["trades"][0]["trade"]


def listed(demo, underlying, kind="future"):
    """Each series' name and settlement price."""
    rows = demo.engine.query({"op": "market", "underlying": underlying})["series"]
    return [(row["series"], int(row["settlement"])) for row in rows if row["kind"] == kind]


def rows(page, table, text=None):
    return page.get_by_role("table", name=table, exact=True).locator("tbody tr").filter(has_text=text)


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def choose(page, menu, item):
    page.get_by_role("button", name=menu).click()
    page.get_by_role("menuitem", name=item, exact=True).click()


def answer(page, submit, **fields):
    """Fills in the open dialog, submits it and waits for it to close."""
    dialog = page.get_by_role("dialog")
    for name, value in fields.items():
        dialog.locator(f"[name={name}]").fill(value)
    press(dialog, submit)
    expect(dialog).to_have_count(0)


def test_the_market_opens_on_a_book_with_orders_and_says_that_its_series_is_suspended(visit, demo):
    series, level = listed(demo, "HTI")[2]
    resting = {"user": "ABC1001", "id": "far"}
    do(demo, "order", **resting, series=series, side="sell", qty=4, price=level)
    page = visit("unit", "/market/")
    expect(rows(page, "Order book")).to_contain_text([f"{level:,}4"])
    do(demo, "cancel", **resting)
    do(demo, "suspend", series=series, suspended=True)
    book = page.locator(".card", has=page.get_by_role("heading", name=series, exact=True))
    expect(book.locator(".badge")).to_have_text("Suspended")
    expect(rows(page, "Futures and combinations", "Suspended")).to_contain_text([series, "Calendar Spread"])
    do(demo, "suspend", series=series, suspended=False)


def test_the_ticket_keeps_its_trading_id_and_gives_up_one_order_only(visit, demo):
    series, level = listed(demo, "MHI")[1]
    page = visit("unit", f"/market/?underlying=MHI&series={series}")
    ticket = page.locator(".card", has_text="Order ticket")
    ticket.get_by_label("Trading ID").select_option("ZZA1236")
    ticket.get_by_label("Validity").select_option("fak")
    ticket.get_by_text("Clearing and texts").click()
    ticket.get_by_label("Give up to").fill("hkqrs")
    press(ticket, f"Buy {series}")
    expect(ticket.get_by_role("status")).to_contain_text("Entered as ZZA1236, to be given up to HKQRS.")
    expect(ticket.get_by_label("Give up to")).to_have_value("")

    assert demo.api("operations", "POST", "exchange/trading-ids/ZZA1236/suspend/", {"reason": "A test"})[0] == 200
    page.reload()
    expect(ticket).to_contain_text("ZZA1236 is suspended or deleted. Choose another.")
    expect(ticket.get_by_label("Trading ID")).to_have_value("ZZA1236")


def test_the_ticket_trades_explains_refusals_and_its_orders_can_be_managed(visit, demo):
    series, level = listed(demo, "HSI")[0]
    order(demo, "ABC1001", "sell", 2, level + 5, series)
    page = visit("unit", "/market/")
    ticket = page.locator(".card", has_text="Order ticket")
    page.get_by_role("button", name=f"{series} offer {level + 5:,}").first.click()
    expect(ticket.get_by_label("Price")).to_have_value(str(level + 5))
    ticket.get_by_label("Quantity").fill("5")
    press(ticket, "Check")
    expect(ticket.get_by_role("status")).to_contain_text("This order would pass. Up to 1,000")
    press(ticket, f"Buy {series}")
    expect(ticket.get_by_role("status")).to_contain_text("2 filled, 3 open")
    expect(rows(page, "Ticker")).to_contain_text([f"{series}{level + 5:,}2Book"])
    expect(rows(page, "Order book")).to_have_text([f"3{level + 5:,}"])

    ticket.get_by_label("Price").fill(f"{level:,}.5")
    press(ticket, f"Buy {series}")
    expect(ticket.get_by_role("alert")).to_contain_text(f"{level} or {level + 1}")

    page.goto("/market/orders/")
    expect(rows(page, "Trades", series)).to_have_count(1)
    resting = rows(page, "Open orders", series)
    choose(page, re.compile("Actions for W"), "Amend")
    answer(page, "Save", qty="4", price=str(level))
    expect(resting).to_contain_text(f"{level:,}42Day")
    for action, state in (("Inactivate", "Inactive"), ("Activate", "Active")):
        choose(page, re.compile("Actions for W"), action)
        expect(resting.locator(".badge")).to_have_text(state)
    choose(page, re.compile("Actions for W"), "Cancel the order")
    expect(resting).to_have_count(0)


def test_operations_hold_an_auction_that_a_trader_watches(visit, demo):
    def set_phase(phase):
        choose(sessions, "Actions for HTI", "Set the phase")
        sessions.get_by_role("dialog").get_by_label("Phase").select_option(phase)
        answer(sessions, "Set the phase", why="A test")

    series, level = listed(demo, "HTI")[0]
    sessions = visit("operations", "/market/sessions/")
    set_phase("pre_open")
    expect(rows(sessions, "Timetable", "HTI")).to_contain_text("Pre-open By hand")
    order(demo, "ABC1001", "sell", 6, level, series)
    order(demo, "ZZM1001", "buy", 1, level, series)

    page = visit("unit", "/market/?underlying=HTI")
    page.get_by_label("Auction order").check()
    page.get_by_label("Quantity").fill("3")
    press(page, f"Buy {series}")
    expect(page.get_by_text(f"Indicative opening price {level:,}, for 4")).to_be_visible()
    set_phase("allocation")
    expect(rows(page, "Ticker", "Auction")).to_have_count(2)
    expect(page.get_by_label("Auction order")).to_have_count(0)
    press(page, f"Buy {series}")
    expect(page.locator("main [role=alert]")).to_contain_text("needs pre_open, open or after_hours")

    sessions.get_by_label("Business date").fill("2030-03-04")
    sessions.get_by_label("Severe weather drops the after-hours session").click()
    sessions.get_by_label("Still up at noon on 4 Mar 2030").select_option("black_rain")
    expect(sessions.get_by_text("no after-hours session")).to_be_visible()
    choose(sessions, "Hours of HTI", "Change from a date")
    answer(sessions, "Save", since="2030-03-04", closes="16:00")
    expect(rows(sessions, "Timetable", "HTI")).to_contain_text("13:00–16:00")


def test_the_builder_names_a_strategy_asks_before_reversing_and_its_board_takes_the_best(visit, demo):
    page = visit("unit", "/market/strategies/?underlying=MHI")
    expect(page.get_by_role("img", name="Profit at expiry of the Call Butterfly").locator("canvas")).to_be_visible()
    page.get_by_label("Start from").select_option("Straddle")
    expect(page.get_by_role("heading", name="Straddle")).to_be_visible()
    page.get_by_label("Net price").fill("900")
    expect(page.locator(".stat")).to_contain_text(["Unlimited", "-9,000", "25,100 and 26,900"])

    press(page, "Reverse")
    expect(page.get_by_role("status").filter(has_text="their reverse is: Straddle")).to_be_visible()
    press(page, "Reverse")
    page.get_by_label("Net price").fill("900")
    page.get_by_label("Quantity").fill("5")
    press(page, "Buy the combination")
    expect(page.get_by_text("Buy 5 TMC_MHI_001 at 900: 5 open.")).to_be_visible()

    press(page, "Reverse")
    page.get_by_label("Net price").fill("-950")
    press(page, "Buy the combination")
    expect(page.get_by_role("dialog")).to_contain_text("an order to sell at 950")
    page.get_by_label("Don't ask again").check()
    answer(page, "Enter it reversed")
    expect(page.get_by_text("Sell 5 TMC_MHI_001 at 950: 5 open.")).to_be_visible()
    page.get_by_label("Net price").fill("-960")
    press(page, "Buy the combination")
    expect(page.get_by_text("Sell 5 TMC_MHI_001 at 960: 5 open.")).to_be_visible()

    press(page, "TMC_MHI_001 offer 950")
    answer(page, "Buy", qty="8")
    expect(page.get_by_text("TMC_MHI_001: 5 filled, 3 cancelled.")).to_be_visible()
    press(page, "Request a quote")
    expect(page.get_by_text("Quote wanted")).to_be_visible()

    page.get_by_label("Start from").select_option("Call Calendar Spread")
    expect(page.get_by_role("heading", name="Call Calendar Spread")).to_be_visible()
    rows(page, "Tailor-made combinations").get_by_text("Straddle").click()
    expect(page.get_by_text("Listed as TMC_MHI_001")).to_be_visible()


def test_operations_cancel_an_error_trade_reprice_legs_and_delete_a_combination(visit, demo):
    series, level = listed(demo, "MCH")[0]
    wild = trade(demo, "ABC1001", "ZZM1001", 1, level * 2, series)
    page = visit("operations", "/market/error-trades/")
    page.get_by_role("searchbox").fill("hkabc nobody")
    expect(page.get_by_text("No trades found")).to_be_visible()
    page.get_by_role("searchbox").fill("hkabc mch")
    expect(rows(page, "Today's trades")).to_contain_text([series])
    rows(page, "Today's trades", series).click()
    expect(page.get_by_text("This trade is outside its band.")).to_be_visible()
    page.get_by_label("Another notation price").fill(str(level * 2))
    expect(page.get_by_role("button", name="Cancel the trade")).to_be_disabled()
    page.get_by_label("Another notation price").fill("")
    press(page, "Cancel the trade")
    answer(page, "Cancel the trade", why="Mistyped")
    expect(page.get_by_text(f"Trade {wild} is cancelled.")).to_be_visible()

    names = [listed(demo, "HHI", kind)[5][0] for kind in ("call", "put")]
    for name in names:
        for price in (100, 300):
            trade(demo, "ABC1001", "ZZM1001", 1, price, name)
    legs = [{"series": name, "ratio": 1} for name in names]
    tmc = do(demo, "tmc", user="ZZM1001", id="straddle", legs=legs, side="sell", price=400, qty=2)["series"]
    number = order(demo, "ABC1001", "buy", 1, 400, tmc)["trades"][0]["trade"]
    page.goto(f"/market/error-trades/?trade={number}")
    press(page, "Reprice the legs")
    for side in ("buyer", "seller"):
        page.get_by_label(f"The {side}").check()
    answer(page, "Reprice", leg0="111", leg1="289", why="Agreed")
    expect(page.locator(".facts")).to_contain_text(f"{names[0]}111+1 {names[1]}289")

    page.goto("/market/tmcs/")
    press(page, f"Delete {tmc}")
    page.get_by_label("Cancel its trades too").check()
    answer(page, "Delete", why="Listed in error")
    expect(page.get_by_text("Deleted, with 1 order and 1 trade.")).to_be_visible()


def test_a_clearer_takes_up_nets_down_is_called_and_is_closed_out_after_hours(visit, demo):
    series, level = listed(demo, "HHI")[1]
    trade(demo, "ABC1001", "QRS1001", 3, level, series, give_up="HKQRS")
    trade(demo, "QRS1001", "ABC1001", 1, level, listed(demo, "HHI")[2][0], give_up="HKABC")
    boss = {"username": "boss", "role": "owner", "firm": "HKCZZA"}
    page = visit(None, "/market/clearing/")
    log_in(page, "boss", demo.api("operations", "POST", "exchange/logins/", boss)[1]["password"])
    expect(rows(page, "Give-ups", series)).to_contain_text("Take up")
    expect(rows(page, "Give-ups").filter(has_not_text=series)).to_contain_text("Waiting")  # it is another clearer's
    page = visit("manager", "/market/clearing/")
    press(page, "Take up")
    answer(page, "Take up")
    position = rows(page, "Positions", series)
    expect(position).to_contain_text("––3333")
    press(position, "Net down")
    answer(page, "Net down", qty="2")
    expect(position).to_contain_text("––1111")

    operations = visit("operations", "/market/clearing/")
    press(operations, "Make a call")
    answer(operations, "Call", clearer="HKCZZA", prices=f"{series} {level:,}")
    expect(rows(page, "Margin calls")).to_contain_text(["Collected for 09:15"])
    press(page, "By series")
    expect(rows(page, "Lines of the call", series)).to_contain_text(f"HKQRS11{level:,}076,000076,000")
    page.keyboard.press("Escape")

    press(page, "Take up from outside")
    for name, value in {"participant": "HKZZA", "series": series, "qty": "7", "price": "1"}.items():
        page.get_by_role("dialog").locator(f"[name={name}]").fill(value)
    press(page.get_by_role("dialog"), "Take up")
    expect(page.get_by_role("dialog")).to_contain_text(f"1 is far from today's {series}")
    answer(page, "Take up", price=str(level))
    expect(rows(page, "Take-ups")).to_contain_text(f"HKZZA{series}Buy7{level:,}")
    press(page, "Undo…")
    answer(page, "Undo", why="Mistyped")
    expect(rows(page, "Take-ups")).to_contain_text("Undone")
    expect(position.filter(has_text="HKZZA")).to_have_count(0)

    do(demo, "session", phase="after_hours")
    trade(demo, "ZZA1234", "ABC1001", 200, level, series)
    operations.goto("/market/after-hours/")
    clearer = rows(operations, "Clearers", "HKCZZA")
    choose(operations, "Actions for HKCZZA", "Set the limit")
    answer(operations, "Save", limit="3m", why="Its capital")
    expect(clearer).to_contain_text("Over the limit")
    expect(page.get_by_text("You are over your capital-based position limit")).to_be_visible()
    choose(operations, "Actions for HKCZZA", "Record a deposit")
    answer(operations, "Save", why="Received")
    expect(clearer).to_contain_text("Covered by a deposit")

    order(demo, "ABC1001", "buy", 200, level, series, t1=True)
    choose(operations, "Actions for HKCZZA", "Disconnect")
    answer(operations, "Disconnect", why="Adding risk")
    choose(operations, "Actions for HKCZZA", "Close its positions out")
    answer(operations, "Close out", why="Adding risk")
    expect(clearer).to_contain_text("Within the limit")
    choose(operations, "Actions for HKCZZA", "Connect again")
    answer(operations, "Connect", why="Within its limit")
    expect(clearer).not_to_contain_text("Disconnected")


def test_operations_are_warned_of_a_stranded_upload_and_give_one_product_its_own_date(visit, demo):
    files = {"instruments": b"series,kind,type,class\nNEWZ9,future,NEWF,NEWFUT", "rates": b"NEWZ9,100,100"}
    for kind, file in files.items():
        assert demo.api("operations", "POST", f"exchange/uploads/?kind={kind}", file)[0] == 200
    page = visit("operations", "/operations/uploads/")
    press(rows(page, "Uploads", "1 added"), "Withdraw")
    expect(page.get_by_role("dialog")).to_contain_text("can't apply whole without upload")
    answer(page, "Withdraw", reason="Wrong file")
    expect(rows(page, "Uploads", "Waits for the roll")).to_contain_text(["There is no series NEWZ9"])

    page.goto("/operations/calendar/?year=2098")
    page.get_by_label("Product").select_option("HTI")
    page.get_by_role("button", name="4 Mar 2098: Full day", exact=True).click()
    page.get_by_role("dialog").get_by_label("HTI").select_option("closed")
    answer(page, "Save", reason="Its own holiday")
    page.get_by_label("Product").select_option("")
    expect(rows(page, "Special days")).to_contain_text(["HTI: closed", "CUS: full day"])


def test_finalizing_an_open_market_warns_and_asks_why_and_series_shows_the_new_price(visit, demo):
    series, level = listed(demo, "MHI")[0]
    trade(demo, "ABC1001", "ZZM1001", 1, level + 77, series)
    page = visit("operations", "/market/clearing/")
    press(page, "Finalize the day")
    expect(page.get_by_role("dialog")).to_contain_text("The market is not closed in HSI")
    answer(page, "Finalize", why="Early close")
    assert demo.api("operations", "POST", "exchange/risk-functions/", {"enabled": False, "reason": "A test"})[0] == 200
    page.goto(f"/operations/series/?q={series.lower()}+future")
    expect(rows(page, "Series")).to_contain_text([f"{level + 77:,}"])
    choose(page, f"Actions for {series}", "Correct now…")
    dialog = page.get_by_role("dialog")
    for name, value in {"settlement": str(level), "long_umr": "", "reason": "A test"}.items():
        dialog.locator(f"[name={name}]").fill(value)
    press(dialog, "Review")
    expect(dialog).to_contain_text("its long side stops counting toward exposure")
    expect(dialog).to_contain_text("The risk functions are off")
    expect(dialog).not_to_contain_text("No group would breach")
    answer(page, "Correct now")
    expect(rows(page, "Series")).to_contain_text([f"{level:,}No rate"])
    assert listed(demo, "MHI")[0] == (series, level)
