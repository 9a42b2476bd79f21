"""In Chromium: from an empty installation to 300 accounts and a first refused order."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.support import desk
from tests.support.axe import assert_accessible
from tests.support.browser import log_in, misfits_on_a_phone
from tests.support.demo import Demo, manage
from tradeguard.client import GatewayClient

MOST_CLICKS = 15
# The browser counts them, so that no step can go uncounted.
COUNT_CLICKS = """addEventListener("click", (event) => {
    if (event.isTrusted && event.detail) sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1;
}, true)"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Demo(tmp_path_factory.mktemp("empty"), "--empty") as running:
        yield running


def choose(page, sheets):
    with page.expect_file_chooser() as chooser:
        page.locator(".dropzone").click()
    chooser.value.set_files({"name": "desk.xlsx", "mimeType": "application/zip", "buffer": desk.workbook(sheets)})


def download(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value.path()


def test_a_desk_moves_in(demo, visit):
    printed = manage("first-login", "--manager", env={"TRADEGUARD_DATA": str(demo.folder)}).stdout
    page = visit(None)
    page.add_init_script(COUNT_CLICKS)
    log_in(page, "operations", re.search(r"Password: (\S+)", printed)[1])
    assert download(page, page.get_by_role("link", name="Download the template")).read_bytes().startswith(b"PK")
    assert_accessible(page)
    page.get_by_role("link", name="Import your workbook").click()

    choose(page, desk.sheets() | {"Currencies": [["Currency", "Rate"], ["USD", "7.8"], ["EUR", "nine"]]})
    expect(page.get_by_role("row").filter(has_text="nine")).to_have_text(re.compile("^Currencies3"))
    choose(page, desk.sheets())
    expect(page.get_by_text("The installation is empty, so nothing waits")).to_contain_text("300 accounts")
    assert_accessible(page)
    assert not misfits_on_a_phone(page)
    page.get_by_role("button", name="Import", exact=True).click()
    offer = page.get_by_role("button", name="Download 2 secrets")
    secrets = dict(csv.reader(download(page, offer).read_text().splitlines()))
    expect(offer).to_have_count(0)

    with GatewayClient("127.0.0.1", demo.info["gateway_port"], "DW1001", secrets["DW1001"], timeout=30) as program:
        order = {"op": "order", "id": "1", "series": "HSIZ9", "side": "buy", "qty": 1000, "price": "26000"}
        assert program.request(order)["reason"] == "max_size"
    assert len(page.request.get("/api/v1/accounts/").json()["accounts"]) == 300
    page.get_by_role("link", name="Open the Monitor").click()
    expect(page.get_by_role("complementary")).to_contain_text("Refused: 1,000 against a limit of 20")
    clicks = int(page.evaluate("sessionStorage.clicks"))
    assert 7 <= clicks <= MOST_CLICKS

    tree = page.get_by_role("table", name="Groups", exact=True)
    expect(tree).to_contain_text("HKDW Dah Wah Securities")
    page.get_by_role("button", name=f"Actions for {desk.ALGO}").click()
    page.get_by_role("menuitem", name="Display name").click()
    page.get_by_role("dialog").get_by_label("Display name").fill("<b>程式交易</b>")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(tree).to_contain_text("ALGO <b>程式交易</b>")
    page.goto("/alerts/")
    expect(page.get_by_label("Group", exact=True)).to_contain_text(f"{desk.ALGO} <b>程式交易</b>")


def test_started_again_without_its_flag_it_gets_nothing_that_is_made_up(demo):
    demo.stop()
    demo.flags = ()
    demo.start()
    assert set(demo.pids()) == {"supervisor", "engine", "web"}
    assert "future" not in demo.info
