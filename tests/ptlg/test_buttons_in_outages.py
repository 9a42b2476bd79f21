"""The buttons of real web processes, while PostgreSQL is swamped, locked, silent or down."""

import json
import signal
import uuid
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from websockets.sync.client import connect

from tests.support.demo import eventually
from tests.support.installation import Installation
from tests.support.world import ACCOUNT, BASE, FIRM, LOGINS, OTHER, SIBLING

WAITING = "SELECT count(*) FROM pg_locks WHERE NOT granted"


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("outages")) as running:
        yield running.start()


@pytest.fixture(scope="module")
def web(installation):
    process = installation.web()
    # Its copy of the roster is taken by the one session that looks for frozen ones.
    with psycopg.connect(installation.database.url, autocommit=True) as db:
        copied = "SELECT 1 FROM pg_stat_activity WHERE state = 'idle' AND query LIKE 'SELECT \"ptlg_tradingid\"%'"
        eventually(lambda: db.execute(copied).fetchone())
    return process


def kill(web, login="other", target=f"ptlgs/{OTHER}", **options):
    return web.ask(login, "POST", f"{target}/kill/", {}, **options)[0]


def cut(web, value, login="manager", **options):
    return web.ask(login, "POST", "imports/?effective=intraday", f"{BASE},ORDER_RATE,{value}", **options)[0]


def parts_up(web):
    status, text = web.ask("operations", "GET", "/metrics")
    assert status == 200
    return {
        line.split('"')[1] for line in text.splitlines() if line.startswith("tradeguard_up") and line.endswith("1.0")
    }


def halt_over_feed(web, login, **halt):
    address, cookie = f"127.0.0.1:{web.port}", {"Cookie": f"sessionid={web.callers[login]['session']}"}
    with connect(f"ws://{address}/ws/live/", origin=f"http://{address}", additional_headers=cookie, proxy=None) as feed:
        feed.send(json.dumps({"type": "halt", "op": "kill", "request_id": uuid.uuid4().hex, **halt}))
        return next(frame for frame in map(json.loads, feed) if frame["type"] == "receipt")


def test_one_callers_writes_leave_connections_for_others(installation, web):
    with ThreadPoolExecutor(30) as callers, psycopg.connect(installation.database.url) as db:
        db.execute("LOCK limits_limit")
        path = "imports/?effective=intraday&dry_run=true"
        imports = [callers.submit(web.ask, "manager", "POST", path, f"{BASE},ORDER_RATE,9") for _ in range(30)]
        eventually(lambda: db.execute(WAITING).fetchone()[0] >= 4)
        assert kill(web, "manager", f"ptlgs/{BASE}") == web.ask("other", "GET", "ptlgs/")[0] == 200
        assert db.execute(WAITING).fetchone()[0] == 4
    assert {each.result()[0] for each in imports} == {200}


def test_every_button_works_while_other_work_holds_the_whole_pool(installation, web):
    with ThreadPoolExecutor(25) as callers, psycopg.connect(installation.database.url) as db:
        db.execute("LOCK limits_limit")
        for _ in range(25):
            callers.submit(eventually, lambda: web.ask("manager", "GET", f"ptlgs/{BASE}/settings/")[0] == 200)
        eventually(lambda: db.execute(WAITING).fetchone()[0] == 20)
        assert kill(web) == kill(web, by="session") == 200
        assert web.ask("other", "POST", f"ptlgs/{OTHER}/unstop/", {})[0] == 200
        assert web.ask("other", "POST", f"ptlgs/{OTHER}/unblock/", {"check": "EXPOSURE"})[0] == 200
        assert db.execute(WAITING).fetchone()[0] == 20


def test_a_process_that_freezes_in_a_save_holds_up_saves_for_a_lease_and_buttons_not_at_all(installation, web):
    frozen = installation.web()
    with ThreadPoolExecutor(30) as callers:
        with psycopg.connect(installation.database.url) as db:
            db.execute("LOCK limits_changeset IN SHARE MODE")
            callers.submit(cut, frozen, 5)
            eventually(lambda: db.execute(WAITING).fetchone()[0])
            frozen.process.send_signal(signal.SIGSTOP)
        try:
            ways = [{"login": login, "by": by} for login in ("manager", "approver") for by in ("token", "session")]
            saves = [callers.submit(cut, web, 10 + n, **ways[n % 4]) for n in range(24)]
            assert kill(web) == 200 and not any(save.done() for save in saves)
            assert {save.result() for save in saves} == {200}
        finally:
            frozen.process.kill()


def test_silent_connections_are_replaced_and_the_probes_tell_while_they_cant_be(installation, web):
    installation.relay.silence(new_ones_too=True)
    assert kill(web) == 200
    assert web.ask(None, "GET", "/readyz") == (503, {"ok": False, "database": False, "engine": True})
    installation.relay.admit_new_ones()
    eventually(lambda: web.ask(None, "GET", "/readyz")[0] == 200)
    assert kill(web, target="trading-ids/ABC1001") == 200
    eventually(lambda: "KILL SWITCH ABC1001" in str(web.ask("other", "GET", "reports/audit.lis")))


def test_without_the_database_known_logins_halt_their_own_and_do_nothing_else(installation, web):
    assert web.ask("operations", "POST", "exchange/logins/approver/revoke/", {"reason": "A test"})[0] == 200
    assert kill(web, "approver", f"ptlgs/{BASE}") == 401
    assert kill(web, "approver", f"ptlgs/{BASE}", by="session") == 401
    installation.database.stop()
    try:
        eventually(lambda: installation.engine.health().get("fault"))
        status, receipt = web.ask("unit", "POST", "trading-ids/ZZA1234/kill/", {})
        assert (status, receipt["journaled"]) == (200, False)
        assert kill(web, "unit", "trading-ids/ZZA1235", by="session") == 200
        assert halt_over_feed(web, "unit", field="user", name="ZZA2001")["status"] == 200
        assert halt_over_feed(web, "unit", field="clearer", name=LOGINS["manager"][1])["status"] == 403
        assert kill(web, "unit", f"accounts/{ACCOUNT}") == 200
        assert halt_over_feed(web, "unit", field="account", name=SIBLING)["status"] == 200
        assert parts_up(web) & {"database", "engine", "outbox", "jobs"} == {"jobs"}
        with ThreadPoolExecutor(5) as callers:
            refused = [
                callers.submit(kill, web, "unit", "trading-ids/ABC1001"),
                callers.submit(kill, web, "unit", "trading-ids/NOBODY"),
                callers.submit(kill, web, "unit", f"accounts/{FIRM}"),
                callers.submit(kill, web, "approver", f"ptlgs/{BASE}"),
                callers.submit(lambda: web.ask("manager", "POST", f"ptlgs/{BASE}/unstop/", {})[0]),
            ]
        assert [each.result() for each in refused] == [503] * 5
    finally:
        installation.database.start()
    eventually(lambda: {"database", "engine"} <= parts_up(web))
    groups = installation.engine.query({"op": "overview"})["groups"]
    assert {"ZZA1234", "ZZA1235", "ZZA2001"} <= {user for group in groups for user in group["stopped_users"]}
    standings = [installation.engine.query({"op": "counters", "account": name}) for name in (ACCOUNT, SIBLING, FIRM)]
    assert [each["blocks"] for each in standings] == [["STOP"], ["STOP"], []]
