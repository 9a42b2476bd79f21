"""In Chromium: double clicks, lost replies, and what a change of password or authenticator does to open pages."""

import pyotp
from playwright.sync_api import expect

from tests.ptlg.screen import MAKER, button, type_in
from tests.support.demo import eventually


def lose_replies(page, path):
    """Requests reach the server, and their replies are lost until `page.unroute_all`."""

    def lose(route):
        route.fetch()
        route.abort()

    page.route(f"**/api/v1/{path}", lambda route: lose(route) if route.request.method == "POST" else route.fallback())


def test_a_double_click_or_a_retry_enters_one_order_and_a_later_click_another(demo, visit):
    assert demo.engine.call({"op": "session", "phase": "open"}, actor="test")["ok"]
    page = visit("unit", "/market/")
    ticket = page.locator(".card", has_text="Order ticket")
    ticket.get_by_label("Quantity").fill("1")
    buy = ticket.locator("button[type=submit]")

    def orders():
        return demo.engine.query({"op": "orders", "participant": "HKZZA"})["total"]

    def click(count):
        """The browser counts the clicks of a double click. Here its second comes after the first one's reply."""
        buy.hover()
        with page.expect_response(lambda reply: reply.url.endswith("/market/orders/")):
            page.mouse.down(click_count=count)
            page.mouse.up(click_count=count)
        expect(buy).not_to_have_attribute("aria-busy", "true")
        expect(ticket.get_by_role("status")).to_contain_text("1 open")
        return orders()

    expect(buy).to_be_enabled()
    before = orders()
    assert [click(1), click(2), click(1)] == [before + 1, before + 1, before + 2]
    lose_replies(page, "market/orders/")
    buy.click()
    expect(ticket).to_contain_text("this may or may not have been done")
    page.unroute_all()
    assert click(1) == before + 3

    ticket.get_by_label("Quantity").fill("1.5")
    buy.click()
    expect(ticket.get_by_text("Quantity must be a whole number.", exact=True)).to_be_visible()


def test_a_save_whose_reply_was_lost_is_reported_as_saved(demo, visit):
    page = visit("manager", f"/?ptlg={MAKER}&tab=controls")
    before = demo.api("manager", "GET", "changes/")[1]["total"]
    type_in(page, "Order rate", MAKER, "123")
    button(page, "Review and save").click()
    dialog = page.get_by_role("dialog")
    lose_replies(page, "changes/")
    button(dialog, "Save").click()
    expect(dialog).to_contain_text("this may or may not have been done")
    page.unroute_all()
    button(dialog, "Save").click()
    expect(page.get_by_text("1 change in force.")).to_be_visible()
    expect(dialog).to_have_count(0)
    assert demo.api("manager", "GET", "changes/")[1]["total"] == before + 1


def test_a_dialog_that_is_asked_for_before_the_settings_have_come_waits_for_them(visit):
    page, held = visit("manager", "/account/"), []
    for path, name, choice in (("/", "Add group", "Participant"), ("/credit/", "Add account", "Kind")):
        page.route("**/api/v1/limits/catalogue/", lambda route: held.append(route), times=1)
        page.goto(path)
        button(page, name).click()
        eventually(lambda: page.wait_for_timeout(300) or held).pop().continue_()
        expect(page.get_by_role("dialog").get_by_label(choice, exact=True)).to_contain_text("HKZZA")


def test_this_browsers_monitor_stays_live_when_the_other_sessions_end(demo, visit):
    monitor, elsewhere = visit("approver"), visit("approver")
    password = demo.info["logins"]["approver"]["password"]

    def post(path, **body):
        """As another tab of the Monitor's browser would."""
        token = next(cookie["value"] for cookie in monitor.context.cookies() if cookie["name"] == "csrftoken")
        reply = monitor.request.post(f"/api/v1/me/{path}/", data=body, headers={"X-CSRFToken": token})
        assert reply.ok, reply.text()
        return reply.json()

    def stays_live(path, **body):
        with monitor.expect_websocket() as reopened:
            post(path, **body)
        reopened.value.wait_for_event("framereceived")
        expect(monitor.get_by_text("Live feed lost.")).to_have_count(0)
        expect(monitor.get_by_text("You are logged out.")).to_have_count(0)

    expect(monitor.get_by_role("button", name=MAKER, exact=True)).to_be_visible()
    stays_live("totp/confirm", code=pyotp.TOTP(post("totp/begin", password=password)["secret"]).now())
    expect(elsewhere.get_by_text("You are logged out.")).to_be_visible()
    stays_live("password", password=password, new_password="a much better passphrase")


def test_a_banner_that_comes_in_the_middle_of_a_click_does_not_take_the_click(visit):
    page = visit("manager", "/account/")
    page.clock.install()
    page.route_web_socket("**/ws/live/", lambda socket: None)
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 600"))
    page.reload()
    button(page, "New token").hover()
    page.clock.run_for(2000)
    page.mouse.down()
    page.clock.run_for(1000)
    expect(page.get_by_text("Live feed lost.")).to_have_count(1)
    page.mouse.up()
    page.clock.resume()
    expect(page.get_by_role("dialog")).to_contain_text("New API token")
    expect(page.get_by_text("Live feed lost.")).to_be_in_viewport()
