"""Starting, stopping and feeding the demo."""

import json
import os
import signal
import socket
import sqlite3
import stat
from contextlib import closing

from tests.support.demo import Demo, eventually, manage

BASE = "HKCZZA_HKZZA_BASE"
FILE = [
    {"op": "roll", "date": "2015-11-16"},
    {"op": "instrument", "series": "ESH4", "kind": "future", "type": "ESF", "class": "ESFUT", "tick": 0.25},
    {
        "op": "instrument",
        "series": "ESM4",
        "kind": "future",
        "type": "ESF",
        "class": "ESFUT",
        "tick": 0.25,
        "long_umr": "92000",
        "short_umr": "92000",
    },
    {"op": "group", "ptlg": "HKCZZA_HKNEW_BASE", "clearer": "HKCZZA", "participant": "HKNEW", "base": True},
    {"op": "user", "user": "NEW1", "participant": "HKNEW", "ptlg": "HKCZZA_HKNEW_BASE"},
    {"op": "user", "user": "ABC1001", "participant": "HKABC", "ptlg": "HKCABC_HKABC_BASE"},
    {"op": "limit", "ptlg": "HKCZZA_HKNEW_BASE", "name": "GROSS_FUTURES", "value": 200_000},
    {
        "op": "order",
        "user": "ABC1001",
        "id": "1",
        "series": "ESM4",
        "side": "sell",
        "price": 4799.25,
        "qty": 2,
        "at": "2023-12-25T23:00:00Z",
    },
    {
        "op": "order",
        "user": "NEW1",
        "id": "2",
        "series": "ESM4",
        "side": "buy",
        "price": "4799.25",
        "qty": 3,
        "expect": {"filled": 2},
    },
    {"op": "order", "user": "NEW1", "id": "3", "series": "ESM4", "side": "buy", "price": "4799.25", "qty": "many"},
    {"op": "order", "user": "NEW1", "id": "4", "series": "ESM4", "side": "buy", "price": "4799.25", "qty": 1},
    {"op": "counters", "ptlg": "HKCZZA_HKNEW_BASE"},
]


def test_it_prints_its_address_and_logins_and_keeps_them_private(demo):
    assert demo.url in demo.output
    assert all(login["password"] in demo.output for login in demo.info["logins"].values())
    assert stat.S_IMODE((demo.folder / "demo.json").stat().st_mode) == 0o600
    stored = b""
    for name in ("console", "journal"):  # through SQLite, since the log beside each file comes and goes
        with closing(sqlite3.connect(demo.folder / f"{name}.sqlite3", timeout=60)) as db:
            stored += db.serialize()
    assert b"ZZA1234" in stored
    secrets = [*demo.info["traders"].values(), *(login["token"] for login in demo.info["logins"].values())]
    assert not [secret for secret in secrets if secret.encode() in stored]


def test_without_traffic_it_has_no_orders_and_no_limits(demo):
    group = demo.api("manager", "GET", f"ptlgs/{BASE}/")[1]
    assert set(group["tradables"]) == {"HSIF", "HHIF", "SOMC"}
    assert group["limits"]["GROSS_FUTURES"] == 922_337_203_685_477
    assert group["open_orders"] == 0


def test_a_folder_or_port_in_use_is_named(demo, tmp_path):
    assert "another one is running" in manage("demo", "--data", demo.folder, timeout=60).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = manage("demo", "--data", tmp_path, "--port", port, timeout=60)
    assert done.returncode == 1
    assert f"port {port} is in use. Choose another with --port." in done.stderr


def test_feed_sets_up_through_the_models_and_trades_through_the_gateway(demo, tmp_path):
    file = tmp_path / "flow.jsonl"
    file.write_text("\r\n".join(map(json.dumps, FILE)), encoding="utf-8-sig")
    done = manage("feed", file, "--data", demo.folder)
    assert done.stdout == "2 accepted, 1 invalid, 1 exposure\n", done.stderr
    assert "line 10: invalid" in done.stderr and "qty" in done.stderr
    assert "line 11: exposure (-850006)" in done.stderr
    group = demo.api("manager", "GET", "ptlgs/HKCZZA_HKNEW_BASE/")[1]
    assert (group["blocks"], group["counters"]["GROSS_FUTURES_LONG"]) == (["EXPOSURE"], "276000")
    assert "NEW1" in json.loads((demo.folder / "demo.json").read_text())["traders"]

    outside = manage("feed", "-", "--data", demo.folder, input='{"op": "mode", "matching": "external"}')
    assert outside.returncode == 1 and "--matching external" in outside.stderr


def test_feed_says_when_there_is_no_demo(tmp_path):
    done = manage("feed", "-", "--data", tmp_path, input="")
    assert done.returncode == 1 and "No demo is serving" in done.stderr


def test_the_traffic_trades_and_a_dead_process_is_started_again(tmp_path):
    # Another project's database in the shell must be left alone.
    with Demo(tmp_path, env={"DATABASE_URL": "postgresql://127.0.0.1:1/other"}) as demo:

        def maker():
            return demo.api("manager", "GET", "ptlgs/HKCZZA_HKZZAMM_BASE/")[1]

        eventually(lambda: maker()["levels"].get("NET_FUTURES_LONG") in ("notice", "warning"))
        eventually(lambda: demo.engine.query({"op": "trades", "clearer": "HKCABC"})["total"])
        eventually(lambda: demo.engine.query({"op": "counters", "account": "HKCZZA_LANTERN"})["counters"]["PNL"] != "0")
        stress = eventually(lambda: demo.api("manager", "GET", "stress/")[1]["estimate"])
        assert (stress["results"][0]["title"], stress["doubts"]) == ("Ferry options", [])
        os.kill(demo.pids()["web"], signal.SIGKILL)
        assert maker()["blocks"] == []
        pids = demo.pids()
    assert demo.process.returncode == 0
    assert not [name for name, pid in pids.items() if os.path.exists(f"/proc/{pid}")]
