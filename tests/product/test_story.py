"""The main job from end to end, in Chromium: watch, lower a limit, be refused, unblock, kill, crash, go on."""

import os
import shutil
import signal

import psycopg
import pytest
from playwright.sync_api import expect

from tests.ptlg.screen import answer, from_menu, tab
from tests.support.browser import Visits
from tests.support.demo import Demo, eventually, manage
from tradeguard import environment
from tradeguard.demo.services import postgres_program

BASE = "HKCZZA_HKZZA_BASE"


@pytest.fixture(params=["embedded", "production"])
def product(request, tmp_path):
    flags = ["--no-traffic"]
    if request.param == "production":
        postgres_program("initdb")
        if not shutil.which("redis-server"):
            pytest.skip("needs the package redis-server")
        flags.append("--production")
    with Demo(tmp_path / "data", *flags) as running:
        yield running


def buy(product, id, qty):
    order = {"op": "order", "id": id, "series": product.info["future"], "side": "buy", "qty": qty}
    with product.gateway("ZZA1234") as gateway:
        return gateway.request(order | {"price": product.info["price"]})


def save_gross_futures(page, amount, button):
    page.get_by_role("button", name=f"Gross futures, {BASE}:").click()
    page.keyboard.type(amount)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Review").click()
    expect(page.get_by_role("dialog").get_by_text("At once", exact=True)).to_be_visible()
    page.get_by_role("dialog").get_by_role("button", name=button, exact=True).click()
    expect(page.get_by_role("dialog")).to_be_hidden()


def press(page, button, confirmation):
    page.get_by_role("button", name=button, exact=True).click()
    page.locator("dialog").get_by_role("button", name=confirmation, exact=True).click()


def kill_the_primary(product):
    before = product.engine.query({"op": "health"})["pid"]
    os.kill(before, signal.SIGKILL)
    eventually(lambda: product.engine.query({"op": "health"}, timeout=60)["pid"] != before)


def wait_for_rosters(product):
    """Until both web processes have taken a new copy of the roster, which ends with the trading IDs."""
    copies = "SELECT count(*) FROM pg_stat_activity WHERE state = 'idle' AND query_start > %s AND query LIKE %s"
    with psycopg.connect(environment.read(product.folder)["DATABASE_URL"], autocommit=True) as db:
        (now,) = db.execute("SELECT now()").fetchone()
        eventually(lambda: db.execute(copies, [now, 'SELECT "ptlg_tradingid"%']).fetchone()[0] >= 2)


def test_the_story(product, browser):
    visit = Visits(browser, product)
    manager = visit("manager", f"/?ptlg={BASE}&tab=exposure")
    gross = manager.get_by_role("row").filter(has=manager.get_by_role("button", name=f"Gross futures, {BASE}:"))

    assert buy(product, "1", 5)["open"] == 5
    expect(gross).to_contain_text("500,000")
    assert buy(product, "2", 3)["open"] == 3
    expect(gross).to_contain_text("800,000")

    save_gross_futures(manager, "600k", "Save and block")
    expect(gross).to_contain_text("133.3%")
    expect(gross).to_contain_text("Breach")

    kill_the_primary(product)
    refusal = buy(product, "3", 1)
    assert (refusal["reason"], refusal["code"]) == ("exposure", -850006)
    assert buy(product, "2", 3)["reason"] == "duplicate_id"

    save_gross_futures(manager, "25m", "Save")
    assert buy(product, "3", 1)["code"] == -850006, "raising a limit lifts no block"
    press(manager, "Unblock Exposure", "Unblock")
    expect(manager.get_by_text("Exposure block.", exact=False).filter(visible=True)).to_have_count(0)
    assert buy(product, "3", 1)["open"] == 1
    expect(gross).to_contain_text("900,000")

    unit = visit("unit", f"/?ptlg={BASE}")
    press(unit, "Kill Switch", "Kill Switch")
    expect(unit.get_by_role("region", name="Receipts")).to_contain_text("3 orders")
    expect(manager.get_by_text("Only cancellations are accepted")).to_be_visible()

    before = product.api("manager", "GET", f"ptlgs/{BASE}/")[1]
    secrets = product.info["traders"]
    product.kill()
    expect(manager.get_by_role("alert").filter(has_text="feed")).to_be_visible()
    product.start()

    assert product.info["traders"] == secrets
    after = product.api("manager", "GET", f"ptlgs/{BASE}/")[1]
    assert after["blocks"] == before["blocks"] == ["STOP"]
    assert after["limits"]["GROSS_FUTURES"] == 25_000_000
    assert after["version"] == before["version"]
    assert buy(product, "4", 1)["code"] == -850002
    expect(manager.get_by_role("alert").filter(has_text="feed")).to_have_count(0)
    manager.get_by_role("button", name="Unstop", exact=True).click()
    expect(manager.get_by_text("Only cancellations are accepted")).to_be_hidden()
    assert buy(product, "4", 2)["open"] == 2
    expect(gross).to_contain_text("200,000")

    audit = product.api("manager", "GET", "reports/audit.lis")[1].decode()
    assert audit.count("Supervisory Action,unit") == 1
    assert audit.count("-850006") == 2
    assert manage("verify-audit", "--data", product.folder).returncode == 0
    visit.close()


@pytest.mark.parametrize("product", ["production"], indirect=True)
def test_an_open_console_presses_kill_switch_while_the_database_is_down(product, browser):
    visit = Visits(browser, product)
    unit = visit("unit", f"/?ptlg={BASE}&tab=exposure")
    assert buy(product, "1", 5)["open"] == 5
    expect(unit.get_by_text("500,000").first).to_be_visible()
    wait_for_rosters(product)

    os.kill(int((product.folder / "postgres/cluster/postmaster.pid").read_text().split()[0]), signal.SIGINT)
    eventually(lambda: product.engine.query({"op": "health"}).get("fault"))
    tab(unit, "Users")
    from_menu(unit, "ZZA1234", "Kill Switch")
    answer(unit, "Kill Switch")
    expect(unit.get_by_role("region", name="Receipts")).to_contain_text("1 order cancelled, none remaining")
    press(unit, "Kill Switch", "Kill Switch")
    expect(unit.locator(".receipt").filter(has_text=BASE)).to_contain_text("The database is down")
    visit.close()

    product.kill()
    product.start()
    assert buy(product, "2", 1)["reason"] == "stopped"
    assert "Supervisory Action,unit" in product.api("manager", "GET", "reports/audit.lis")[1].decode()
