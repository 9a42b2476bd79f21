"""The main screen when things go wrong, in Chromium. The tests share one demo, and each has groups of its own."""

import os
import signal
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.limits.desk import limit
from tests.ptlg.desk import command, view
from tests.ptlg.screen import (
    ALGO,
    BASE,
    CLIENT,
    MAKER,
    OTHER,
    answer,
    button,
    buy,
    cell,
    change,
    keys,
    row,
    save,
    saved,
)
from tests.support.demo import eventually


@contextmanager
def frozen(demo, process):
    pid = demo.pids()[process]
    os.kill(pid, signal.SIGSTOP)
    try:
        yield pid
    finally:
        with suppress(ProcessLookupError):  # the test may have killed it
            os.kill(pid, signal.SIGCONT)


def test_typing_and_drafts_outlive_pushes_and_reloads_and_a_conflict_shows_both_values(demo, visit):
    page = visit("manager", f"/?ptlg={MAKER}&tab=controls")
    row(page, MAKER).get_by_role("button", name=MAKER, exact=True).focus()
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "1", ",", "5", "k", "Enter"):
        expect(cell(page, "Order rate", MAKER)).to_be_visible()
        page.keyboard.press(key)
    typing = cell(page, "Order rate", MAKER)
    expect(typing).to_have_attribute("aria-invalid", "true")  # it could mean 1.5k or 15k
    typing.fill("1.5k")

    theirs = {"kind": "limit", "ptlg": MAKER, "name": "ORDER_RATE", "value": 700}
    body = {"changes": [theirs], "versions": {MAKER: saved(demo, MAKER)["version"]}}
    with page.expect_response("**/api/v1/settings/"):
        assert demo.api("approver", "POST", "changes/", body)[0] == 200
    buy(demo, "ZZM1001")
    expect(page.locator(".panel .title")).to_contain_text("1 open order")
    expect(typing).to_have_value("1.5k")
    page.keyboard.press("Enter")
    page.get_by_role("switch", name=f"Hard limits, {MAKER}").check()
    page.reload()

    expect(page.locator(".draft-bar")).to_contain_text("2 unsaved changes")
    button(page, "Review and save").click()
    conflict = page.get_by_role("table", name="Conflicts").locator("tbody td")
    expect(conflict).to_contain_text(["700", "approver", "1,500"])
    assert view(demo.engine, MAKER)["limits"]["ORDER_RATE"] == 700
    answer(page, "Keep mine")
    save(page, opened=True)
    limits = view(demo.engine, MAKER)["limits"]
    assert (limits["ORDER_RATE"], limits["HARD_LIMITS"]) == (1500, 1)
    expect(page.locator(".draft-bar")).to_have_count(0)


def test_an_id_moves_in_one_step_and_a_move_can_be_called_off(demo, visit):
    page = visit("manager", f"/?ptlg={ALGO}&tab=users")
    for user in ("ZZA1234", "ZZA1235"):
        page.get_by_label("Trading ID to add").select_option(label=f"{user} (in BASE)")
        button(page, "Add to the group").click()
    button(page, "Remove ZZA1234").click()
    expect(page.locator(".draft-bar")).to_contain_text("2 unsaved changes")
    save(page)
    after_roll = saved(demo, ALGO)["next_day"]
    assert (after_roll["users"], after_roll["elsewhere"]["ZZA1234"]) == (["ZZA1235", "ZZA2001", "ZZA2002"], BASE)


def test_the_buttons_work_by_keyboard_and_a_stray_enter_confirms_nothing(demo, visit):
    page = visit("manager", f"/?ptlg={BASE}")
    expect(row(page, ALGO)).to_contain_text("Trading")
    keys(page, "g", "ArrowDown")
    expect(page.locator(".panel h2")).to_have_text(ALGO)
    for confirming in ([], ["Tab"]):
        assert view(demo.engine, ALGO)["blocks"] == []
        keys(page, "b", "Enter")
        expect(button(page.get_by_role("dialog"), "Cancel")).to_be_focused()
        keys(page, *confirming, "Enter")
        expect(page.get_by_role("dialog")).to_have_count(0)
    expect(row(page, ALGO)).to_contain_text("Stopped")
    keys(page, "g", *["ArrowRight"] * 5, "Enter")
    expect(page.get_by_role("menuitem", name="Stop", exact=True)).to_be_focused()
    keys(page, "ArrowDown", "Enter")
    expect(row(page, ALGO)).to_contain_text("Trading")


def test_a_lost_feed_is_told_within_three_seconds_and_a_press_waits_for_the_engine(demo, visit):
    page = visit("other")
    page.clock.install()
    page.reload()
    buy(demo, "ABC1001")
    expect(page.locator(".panel .title")).to_contain_text("1 open order")
    banner = page.locator("#banners")

    with frozen(demo, "web"):  # the socket stays open, and merely falls silent
        page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 2.9)
        expect(banner).to_contain_text("Live feed lost.")
        page.clock.resume()
    expect(banner).to_be_empty()

    with frozen(demo, "engine") as engine:
        button(page, "Kill Switch").click()
        answer(page, "Kill Switch")
        expect(page.locator(".receipt")).to_contain_text("Not in force yet.")
        expect(banner).to_contain_text("The risk engine is not answering.")
        os.kill(engine, signal.SIGKILL)  # the demo starts another
    expect(page.locator(".receipt")).to_contain_text("In force. 1 order cancelled, none remaining.")
    expect(row(page, OTHER)).to_contain_text("Stopped")
    expect(banner).to_be_empty()

    button(page, "Unstop").click()
    expect(row(page, OTHER)).to_contain_text("Trading")
    command(demo.engine, "risk_functions", enabled=False)
    expect(page.locator(".buttons")).to_contain_text("Kill Switch and the other buttons will be refused.")
    expect(banner).to_contain_text("Risk functions are off.")
    expect(button(page, "Kill Switch")).to_be_disabled()
    command(demo.engine, "risk_functions", enabled=True)
    expect(banner).to_be_empty()

    page.request.post("/logout/", headers={"X-CSRFToken": page.evaluate("JSON.parse(boot.textContent).csrf")})
    expect(banner).to_contain_text("You are logged out.")


def test_a_lost_reply_is_retried_as_one_press_and_its_receipt_counts_down(demo, visit):
    page = visit("manager", f"/?ptlg={CLIENT}")
    for _ in range(2):
        buy(demo, "QRS1001")
    command(demo.engine, "session", phase="allocation")  # in which nothing may be cancelled
    expect(page.locator(".panel .title")).to_contain_text("2 open orders")  # so the websocket is up
    sent = []

    def lose_the_reply(route):
        sent.append(route.fetch().json()["remaining"])
        route.abort()

    page.route("**/mass-cancel/", lose_the_reply)
    button(page, "Mass Order Cancellation").click()
    answer(page, "Mass Order Cancellation")
    expect(page.locator(".receipt")).to_contain_text("0 orders cancelled, 2 remaining.")
    eventually(lambda: page.wait_for_timeout(50) or sent)
    assert sent == [2]  # the receipt came over the websocket
    command(demo.engine, "session", phase="open")
    expect(page.locator(".receipt")).to_contain_text("2 orders cancelled, none remaining.")
    assert (
        demo.api("manager", "GET", "reports/audit.lis")[1].decode().count(f"{CLIENT},Supervisory Action,manager") == 1
    )


def test_a_kill_overtakes_hung_requests_and_its_receipt_tells_of_an_unstop(demo, visit):
    page = visit("manager", "/?participant=HKZZA")
    page.route("**/kill/", lambda route: None)
    button(page, "Kill Switch").click()
    answer(page, "Kill Switch")
    receipt = page.locator(".receipt").filter(has_text="Kill Switch")
    expect(receipt).to_contain_text("In force.")

    command(demo.engine, "unstop", ptlg=BASE)
    expect(receipt).to_contain_text("Partly lifted. Unstop has lifted this stop on 1 of its 2 groups.")
    button(page, "Unstop").click()
    expect(page.get_by_role("dialog").get_by_role("listitem")).to_have_text([ALGO])
    answer(page, "Cancel")
    command(demo.engine, "unstop", ptlg=ALGO)
    expect(receipt).to_contain_text("Lifted. Unstop has lifted this stop.")
    command(demo.engine, "stop", ptlg=ALGO)
    button(page, "Unstop").click()
    answer(page, "Unstop")
    expect(row(page, ALGO)).not_to_contain_text("Stopped")
    page.unroute_all(behavior="ignoreErrors")


def test_a_receipt_from_before_the_feeds_first_word_follows_the_feed(demo, visit):
    page, allowed = visit("manager", "/account/"), []
    page.route_web_socket("**/ws/live/", lambda socket: socket.connect_to_server() if allowed else socket.close())
    page.goto(f"/?ptlg={ALGO}")
    button(page, "Kill Switch").click()
    answer(page, "Kill Switch")
    expect(page.locator(".receipt")).to_contain_text("In force.")

    command(demo.engine, "unstop", ptlg=ALGO)
    allowed.append(True)
    expect(page.locator(".receipt")).to_contain_text("Lifted. Unstop has lifted this stop.")


def test_amounts_are_read_and_shown_exactly(demo, visit):
    page = visit(None, "/login/")
    read = """async (texts) => {
        const { parseAmount } = await import("/static/ui/format.js");
        return texts.map((text) => { try { return String(parseAmount(text)); } catch { return null; } });
    }"""
    amounts = {
        "25m": "25000000", " 1.1K ": "1100", "1,234,567": "1234567", "1 000": "1000", ".5bn": "500000000",
        "２５Ｍ": "25000000", "0": "0", "no limit": "922337203685477", "922,337,203,685,477": "922337203685477",
        "4.35m": "4350000", "922337203685478": None, "1,5m": None, "12,34": None, "1.5": None, "1.0001k": None,
        "1.000": None, "-5": None, "1e6": None, "5%": None, "m": None, "": None,
    }  # fmt: skip
    assert dict(zip(amounts, page.evaluate(read, list(amounts)), strict=True)) == amounts
    show = """async () => {
        const { number, percent } = await import("/static/ui/format.js");
        return [percent("216500", 200000), percent("1005", 2000), percent("-40.50", 100),
            number("-123456789012345678901.25")];
    }"""
    assert page.evaluate(show) == ["108.3%", "50.3%", "0.0%", "-123,456,789,012,345,678,901.25"]


def test_a_raise_expires_across_a_crash_with_no_celery(demo):
    assert demo.api("operations", "POST", "day-roll/")[0] == 200  # so that the engine recovers from a snapshot
    change(demo, limit("THROTTLE_OPTIONS", 100))

    def raised():
        """On a busy machine, its time may have passed before the server reads it."""
        ends = datetime.now(UTC) + timedelta(seconds=3)
        body = {"changes": [limit("THROTTLE_OPTIONS", 200)], "expires_at": ends.isoformat()}
        return demo.api("manager", "POST", "changes/", body)[0] == 200 and ends

    ends = eventually(raised)
    demo.kill()
    demo.start()
    eventually(lambda: view(demo.engine, BASE)["limits"]["THROTTLE_OPTIONS"] == 100)
    assert datetime.now(UTC) >= ends
