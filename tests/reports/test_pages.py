"""The alert and report pages, in Chromium, on one demo."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.alerts.servers import receiver
from tests.alerts.test_sounds import wav_file
from tests.reports.desk import limit, press
from tests.support.axe import assert_accessible
from tests.support.world import BASE, OTHER

HOSTILE = "<img src=x onerror=alert(1)>"
# Notes each sound that the browser really starts to play.
LISTEN = """
    window.heard = [];
    const play = HTMLMediaElement.prototype.play;
    HTMLMediaElement.prototype.play = function () {
        return play.call(this).then(() => heard.push(this.src.split("/").at(-3)));
    };
"""


def buy(demo, id, qty):
    order = {"op": "order", "user": "ZZA1234", "id": id, "side": "buy", "qty": qty}
    return demo.engine.call(order | {"series": demo.info["future"], "price": demo.info["price"]}, actor="ZZA1234")


@pytest.fixture(scope="module")
def day(demo):
    """A day with a recipient, a warning, a size refusal and a button."""
    version = demo.api("manager", "GET", f"ptlgs/{BASE}/settings/")[1]["version"]
    change = {"kind": "recipient", "ptlg": BASE, "name": "desk@example.com", "value": 1}
    assert demo.api("manager", "POST", "changes/", {"changes": [change], "versions": {BASE: version}})[0] == 200
    limit(demo.engine, "MAX_SIZE", 50, tradable="HSIF")
    limit(demo.engine, "OPEN_BUY", 10, tradable="HSIF")
    assert buy(demo, "first", 8)["ok"]
    assert buy(demo, HOSTILE, 51)["reason"] == "max_size"
    press(demo.engine, "mass_cancel")


def test_a_manager_finds_a_refusal_in_the_audit_trail_and_downloads_the_day(day, visit):
    page = visit("manager", "/audit/")
    expect(page.get_by_role("row", name="MASS CANCEL")).to_contain_text("1 cancelled, 0 remaining")
    assert_accessible(page)

    page.get_by_label("Category").select_option("Breach")
    page.get_by_role("searchbox").fill("onerror")
    expect(page.locator("tbody tr")).to_have_count(1)
    page.reload()
    row = page.locator("tbody tr")
    expect(row).to_contain_text(f"Max Order Size in HSIF: 51 of 50 · order {HOSTILE}")
    expect(row.get_by_role("link", name="Why?")).to_have_attribute(
        "href", re.compile(f"^/why/.ptlg={BASE}&counter=MAX")
    )
    row.get_by_text("Refused").click()
    expect(page.get_by_role("dialog")).to_contain_text("-850008")
    assert_accessible(page)
    page.keyboard.press("Escape")

    with page.expect_download() as saving:
        page.get_by_role("link", name=".LIS").click()
    assert re.fullmatch(r"RX_AUDIT00_00_HKCZZA_\d{8}_FILTERED\.LIS", saving.value.suggested_filename)
    _header, refusal, _hash = Path(saving.value.path()).read_text().splitlines()
    assert HOSTILE in refusal

    page.goto("/audit/?date=2020-01-02")
    expect(page.get_by_text("Nothing was recorded on this day")).to_be_visible()


def test_a_unit_reads_its_peaks_alerts_and_mail(day, visit):
    page = visit("unit", "/utilization/")
    expect(page.get_by_role("row", name="HSIF Open Buy")).to_contain_text("80.0%")
    assert_accessible(page)

    page.goto("/alerts/")
    expect(page.get_by_role("row", name="Max Order Size")).to_be_visible()
    page.get_by_role("button", name="Warnings").click()
    expect(page.locator("tbody tr")).to_have_count(1)
    expect(page.locator("tbody tr")).to_contain_text("Open Buy in HSIF 8 against a limit of 10")
    assert_accessible(page)

    page.goto("/mail/")
    page.get_by_role("row", name=re.compile("desk@example.com.*WARN Breach Event")).click()
    expect(page.get_by_role("dialog").locator("pre")).to_contain_text("Risk Check: Open Buy")
    assert_accessible(page)


def test_a_replaced_sound_plays_for_a_breach_and_a_muted_one_does_not(day, demo, visit):
    page = visit("manager", "/sounds/")
    page.evaluate(f"() => {{{LISTEN}}}")
    breach = page.get_by_role("row", name="Breach")
    breach.get_by_role("button", name="Replace").click()
    page.set_input_files("[type=file]", {"name": "song.wav", "mimeType": "audio/wav", "buffer": b"ID3"})
    expect(page.get_by_role("dialog")).to_contain_text("not a WAV file")
    page.set_input_files("[type=file]", {"name": "siren.wav", "mimeType": "audio/wav", "buffer": wav_file()})
    expect(breach).to_contain_text("siren.wav")
    with page.expect_response("**/sounds/notice/"):
        page.get_by_label("Mute notice").check()
    page.get_by_role("row", name="Warning").get_by_role("button", name="Play").click()
    page.wait_for_function("() => heard.length === 1")
    assert_accessible(page)

    with page.expect_response("**/api/v1/sounds/"):  # the notice has come, and the page asks whether it is muted
        assert buy(demo, "notice", 5)["ok"]
    assert buy(demo, "breach", 6)["ok"]

    page.wait_for_function("() => heard.includes('breach')")
    assert page.evaluate("heard") == ["warning", "breach"]
    breach.get_by_role("button", name="Reset").click()
    expect(breach).to_contain_text("Built in")


def test_operations_allow_a_host_a_manager_adds_a_webhook_and_the_exchange_audit_shows_it(visit):
    with receiver() as server:
        operations, manager = visit("operations", "/destinations/"), visit("manager", "/destinations/")
        manager.get_by_role("button", name="Add a destination").click()
        manager.get_by_label("Kind").select_option("Webhook")
        manager.get_by_label("Address").fill(f"{server.origin}/alerts")
        manager.keyboard.press("Enter")
        expect(manager.get_by_role("dialog")).to_contain_text("have not allowed")

        operations.get_by_role("button", name="Allow a host").click()
        operations.get_by_role("textbox", name="Host").fill(server.origin)
        operations.keyboard.press("Enter")
        expect(operations.get_by_role("cell", name=server.origin)).to_be_visible()
        assert_accessible(operations)

        manager.get_by_role("button", name="Add", exact=True).click()
        expect(manager.locator("[data-secret]")).to_contain_text("whsec_")
        manager.get_by_role("button", name="Done").click()
        manager.get_by_role("button", name="Send a test").click()
        expect(manager.get_by_text("The test alert was delivered.")).to_be_visible()
        assert b"alert.test" in server.posts[-1][2]
        manager.get_by_role("button", name="Remove destination").click()
        manager.get_by_role("button", name="Remove", exact=True).click()
        expect(manager.get_by_text("No destinations")).to_be_visible()

    operations.goto("/exchange-audit/")
    expect(operations.get_by_role("row", name="Webhook Host")).to_contain_text(server.origin)
    assert_accessible(operations)


def test_refusals_that_were_only_counted_show_as_a_count(demo, visit):
    limit(demo.engine, "MAX_SIZE", 50, OTHER, tradable="HSIF")
    quote = {"id": "q", "series": demo.info["future"], "bid": {"price": demo.info["price"], "qty": 51}}
    with demo.gateway("ABC1001") as gateway:
        for _ in range(33):  # the allowance, and more than comes back in a minute
            assert not gateway.request({"op": "amend", "id": "none", "price": "9" * 990_000})["ok"]
        gateway.request({"op": "mass_quote", "quotes": [quote] * 70})

    page = visit("operations", f"/audit/?ptlg={OTHER}")
    row = page.get_by_role("row", name="Refused, only counted: max size × 70")
    expect(row).to_contain_text("Max Order Size in HSIF · -850008")
    row.get_by_text("Refused").click()
    expect(page.get_by_role("dialog")).to_contain_text(re.compile(r"Limit\s*50\s*Orders refused\s*70"))
    page.keyboard.press("Escape")

    row.get_by_role("link", name="Why?").click()
    expect(page.locator(".moments")).to_contain_text("70 orders refused")
    expect(page.locator(".headline")).to_contain_text("was refused")
