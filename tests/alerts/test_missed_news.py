"""An open page hears of an alert even if the news of it is lost, or its question is answered late."""

from playwright.sync_api import expect

from tests.ptlg.desk import command
from tests.support.demo import eventually

SOON = 15_000  # ms. Left alone, a page asks every 30 s


def stop(demo, ptlg):
    command(demo.engine, "stop", ptlg=ptlg)
    eventually(lambda: demo.api("manager", "GET", f"alerts/?ptlg={ptlg}")[1]["alerts"])


def test_a_page_that_skipped_to_a_snapshot_asks_for_alerts(demo, visit):
    page, sockets = visit("manager", "/credit/"), []

    def without_events(socket):
        sockets.append(socket)
        socket.connect_to_server().on_message(lambda frame: socket.send(frame.replace('"events"', '"lost"')))

    page.route_web_socket("**/ws/live/", without_events)
    page.goto("/")
    expect(page.get_by_text("All quiet")).to_be_visible()
    page.wait_for_timeout(4000)
    stop(demo, "HKCZZA_HKZZA_ALGO")
    sockets[-1].close()
    expect(page.get_by_role("list", name="Alerts")).to_contain_text("ALGO", timeout=SOON)


def test_a_page_asks_again_after_an_answer_that_is_older_than_the_news(demo, visit):
    page, held = visit("manager", "/"), []
    page.route("**/api/v1/alerts/*", lambda route: held.append((route, route.fetch())), times=1)
    page.reload()
    eventually(lambda: page.wait_for_timeout(50) or held)
    expect(page.get_by_text("Live", exact=True)).to_be_visible()
    stop(demo, "HKCZZA_HKZZAMM_BASE")
    page.wait_for_timeout(5000)
    held[0][0].fulfill(response=held[0][1])
    expect(page.get_by_role("list", name="Alerts")).to_contain_text("HKZZAMM", timeout=SOON)
