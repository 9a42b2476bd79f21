"""In Chromium: from an empty installation to its first checked order, and then a bad day for operations."""

import re
import time

import pyotp
import pytest
from playwright.sync_api import expect

from tests.support.axe import assert_accessible
from tests.support.browser import log_in
from tests.support.demo import Demo, manage
from tradeguard.client import GatewayClient

INSTRUMENTS = b"""Series,Kind,Type,Class,Underlying,Long UMR,Short UMR,Settlement,Comment
HSIZ9,future,HSIF,HSIFUT,HSI,"100,000","100,000",26000,front month
HHIZ9,future,HHIF,HHIFUT,HHI,,,9200
"""
BASE = "HKCZZA_HKZZA_BASE"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Demo(tmp_path_factory.mktemp("empty"), "--empty") as running:
        yield running


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def dialog(page):
    return page.get_by_role("dialog").last


def fill_in(page, button, *, look=False, **fields):
    """Fill the open dialog's fields by name, and press its button."""
    for name, value in fields.items():
        field = dialog(page).locator(f"[name={name}]")
        field.select_option(value) if field.evaluate("e => e.tagName") == "SELECT" else field.fill(value)
    if look:
        assert_accessible(page)
    press(dialog(page), button)


def choose(page, row, action):
    press(page, f"Actions for {row}")
    page.get_by_role("menuitem", name=action).click()


def take_secret(page):
    secret = page.locator("[data-secret]").inner_text()
    press(dialog(page), "Done")
    return secret


def row(page, text):
    return page.get_by_role("row").filter(has_text=text)


def upload(page, name, content):
    page.locator("[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def roll(page):
    page.goto("/day-roll/")
    page.get_by_role("button", name=re.compile("^Roll to")).click()
    press(dialog(page), "Roll the day")
    rolled, again = page.get_by_text("The business date is now"), page.get_by_role("button", name="Roll anyway")
    expect(rolled.or_(again)).to_be_visible()
    if again.is_visible():
        again.click()
    expect(rolled).to_be_visible()


def set_up(page):
    """Follows the first steps. Gives the trading ID's secret and the manager's password."""

    def step(name):
        page.goto("/operations/")
        expect(row(page, name)).to_contain_text("To do")
        page.get_by_role("link", name=name).click()

    expect(row(page, "Add a participant")).to_contain_text("To do")
    assert_accessible(page)
    step("Add a participant")
    press(page, "Add participant")
    fill_in(page, "Add", participant="HK_ZZA", clearer="HKCZZA")
    expect(dialog(page)).to_contain_text("Use letters and digits")
    fill_in(page, "Add", participant="hkzza", look=True)
    expect(row(page, "HKZZA")).to_contain_text("1 of 10")

    step("Give it a trading ID")
    press(page, "Add trading ID")
    fill_in(page, "Add", name="ZZA1234")
    secret = take_secret(page)

    step("Give the clearer")
    press(page, "Add login")
    fill_in(page, "Add", username="P_CZZA1", firm="HKCZZA")
    expect(page.locator("[data-secret]")).to_be_visible()
    assert_accessible(page)
    password = take_secret(page)

    step("Upload the instruments")
    upload(page, "draft.csv", INSTRUMENTS.replace(b"future", b"futrue", 1))
    expect(row(page, "futrue")).to_contain_text("must be future, call, put or combo")
    assert_accessible(page)
    upload(page, "listing.csv", INSTRUMENTS)
    expect(page.get_by_text("At the next roll: 2 added")).to_be_visible()
    expect(page.get_by_text("Columns that are not read: Comment")).to_be_visible()
    assert_accessible(page)
    press(page, "Stage for the next roll")
    expect(row(page, "listing.csv")).to_contain_text("Waits for the roll")

    step("Roll to a business day")
    roll(page)
    page.goto("/operations/")
    expect(page.get_by_role("link", name="1 without a rate")).to_be_visible()
    expect(row(page, "To do")).to_have_text(re.compile("^Set the first limits"))
    return secret, password


def secure_own_login(page, password):
    """Changes the password and sets up an authenticator. Gives the new password, and the app."""
    page.goto("/account/")
    new = "nobody else has seen this"
    for name, value in (("password", password), ("new_password", new), ("again", new)):
        page.fill(f"[name={name}]", value)
    press(page, "Change password")
    expect(page.get_by_text("Your password is changed")).to_be_visible()
    page.fill("[name=email]", "risk@example.com")
    press(page, "Save address")
    expect(page.get_by_text("Your address is saved")).to_be_visible()
    press(page, "Set up")
    fill_in(page, "Continue", password=new)
    app = pyotp.TOTP(page.locator("[data-secret]").inner_text())
    fill_in(page, "Switch on", code=app.now(), look=True)
    expect(page.get_by_text("Logging in takes a code")).to_be_visible()
    return new, app


def correct_the_rates(page, order):
    page.goto("/operations/series/?state=unrated")
    assert order("HHIZ9")["reason"] == "no_margin_rate"
    choose(page, "HHIZ9", "Correct now")
    fill_in(page, "Review", long_umr="40k", short_umr="40,000", reason="Left out of the file")
    expect(dialog(page)).to_contain_text("No group would breach")
    press(dialog(page), "Correct now")
    expect(page.get_by_text("No series matches")).to_be_visible()
    assert order("HHIZ9")["ok"]

    press(page, "All")
    choose(page, "HSIZ9", "Correct now")
    fill_in(page, "Review", long_umr="400000", reason="Margin raised by the clearing house")
    expect(row(dialog(page), BASE)).to_contain_text("840,000")
    assert_accessible(page)
    assert order("HHIZ9", op="check")["ok"]
    press(dialog(page), "Correct now")
    expect(row(page, "HSIFUT")).to_contain_text("400,000")
    assert order("HHIZ9")["code"] == -850006


def test_from_an_empty_installation_through_a_bad_day(demo, visit):
    page = visit(None)
    expect(page.get_by_text("There is no login yet")).to_be_visible()
    printed = manage("first-login", env={"TRADEGUARD_DATA": str(demo.folder)}).stdout
    log_in(page, *re.search(r"Username: (.+)\nPassword: (.+)", printed).groups())
    secret, password = set_up(page)

    manager = visit(None)
    log_in(manager, "P_CZZA1", password)
    csrf = {"X-CSRFToken": next(c["value"] for c in manager.context.cookies() if c["name"] == "csrftoken")}
    limits = f"{BASE},GROSS_FUTURES,500000".encode()
    assert manager.request.post("/api/v1/imports/?effective=intraday", data=limits, headers=csrf).ok
    password, app = secure_own_login(manager, password)

    with GatewayClient("127.0.0.1", demo.info["gateway_port"], "ZZA1234", secret, timeout=60) as trader:

        def order(series, qty=1, op="order"):
            named = {"id": str(time.monotonic_ns())} if op == "order" else {}
            return trader.request({"op": op, "series": series, "side": "buy", "price": "9000", "qty": qty, **named})

        assert order("HSIZ9", 2)["ok"]
        correct_the_rates(page, order)

        page.goto("/operations/")
        press(page, "Switch off…")
        fill_in(page, "Switch off", reason="Wrong rates all round", look=True)
        expect(manager.locator("#banners")).to_contain_text(re.compile("risk functions", re.IGNORECASE))
        assert order("HHIZ9")["ok"]
        expect(page.get_by_role("button", name="Switch on…")).to_be_visible()
        assert_accessible(page)
        press(page, "Switch on…")
        expect(dialog(page)).to_contain_text(f"applies again to 1 group: {BASE}.")
        fill_in(page, "Switch on", reason="Rates are right")
        expect(page.get_by_text("Every order is checked")).to_be_visible()
        assert order("HHIZ9")["reason"] == "exposure"

        page.goto("/operations/series/")
        press(page, "Add a series now")
        new = {"series": "HSIH0", "type": "HSIF", "class": "HSIFUT", "long_umr": "1", "short_umr": "1"}
        fill_in(page, "Review", reason="Missed", look=True, **new)
        press(dialog(page), "Add now")
        choose(page, "HSIH0", "Suspend")
        fill_in(page, "Suspend", reason="Listed too early")
        expect(row(page, "HSIH0")).to_contain_text("Suspended")
        assert order("HSIH0")["reason"] == "suspended"

        page.goto("/operations/trading-ids/")
        choose(page, "ZZA1234", "Suspend")
        fill_in(page, "Suspend", reason="<b>Runaway</b> program")
        expect(row(page, "ZZA1234")).to_contain_text("Suspended")

    page.goto("/operations/calendar/?year=2099")
    page.get_by_role("button", name="5 Mar 2099: Full day", exact=True).click()
    fill_in(page, "Save", kind="closed", reason="Systems move")
    expect(row(page, "Systems move")).to_contain_text("Closed")

    page.goto("/operations/logins/")
    expect(row(page, "P_CZZA1").filter(has_text="Risk Limit Manager")).to_contain_text("risk@example.com")
    choose(page, "P_CZZA1", "Tokens")
    press(dialog(page), "New token")
    fill_in(page, "Make token", name="night batch", reason="Asked by phone")
    take_secret(page)
    expect(row(dialog(page), "night batch")).to_be_visible()
    press(dialog(page), "Close")

    at_home = visit(None, "/account/")
    log_in(at_home, "P_CZZA1", password)
    expect(at_home.get_by_role("alert")).to_contain_text("is wrong")
    assert_accessible(at_home)
    at_home.fill("[name=code]", app.at(time.time() + 30))
    log_in(at_home, "P_CZZA1", password)
    expect(row(at_home, "night batch")).to_be_visible()

    choose(page, "P_CZZA1", "Revoke")
    fill_in(page, "Revoke", reason="Left the firm")
    expect(manager.locator("#banners")).to_contain_text(re.compile("log(ged)? (in|out)", re.IGNORECASE))

    page.goto("/exchange-audit/")
    for reason in ("Left the firm", "<b>Runaway</b> program", "Wrong rates all round", "Left out of the file"):
        expect(row(page, reason).first).to_be_visible()
