"""Stores a release's data folder for every later one to open: `python -m tests.releases.store 1.0.0`.

Run it once, on the commit that is released. Never rewrite the files of an earlier release.
"""

import json
import sqlite3
import sys
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

from tests.engine.gateways.fix.peer import Client
from tests.releases.reading import ALGO, BASE, read_in_new_process
from tests.support.demo import Demo, eventually

KEPT = ("console.sqlite3", "journal.sqlite3", "django.key", "audit-head", "demo.json")


def ok(demo, role, path, body=None):
    status, reply = demo.api(role, "POST", path, body)
    assert status in (200, 201), (path, reply)
    return reply


def trade(demo, user, id, side, qty, away=0, **fields):
    price = int(demo.info["price"]) + away
    order = {"op": "order", "id": id, "series": demo.info["future"], "side": side, "price": price, "qty": qty}
    with demo.gateway(user) as gateway:
        return gateway.request(order | fields)


def limit(ptlg, name, value):
    return {"kind": "limit", "ptlg": ptlg, "name": name, "value": value}


def first_day(demo):
    ok(demo, "manager", "imports/?effective=intraday", f"{BASE},MAX_SIZE,50,N,HSIF\n{BASE},NET_FUTURES,9m".encode())
    ok(demo, "manager", "imports/?effective=next_day", f"{BASE},FUTURES_COEFFICIENT,75".encode())
    assert trade(demo, "ZZA1234", "good-till", "buy", 9, -50, tif="gtc", customer="陳 & Co")["open"] == 9
    assert trade(demo, "ABC1001", "offer", "sell", 5)["open"] == 5
    assert trade(demo, "ZZA1235", "lift", "buy", 3)["filled"] == 3
    assert trade(demo, "ZZA1234", "too-large", "buy", 51)["reason"] == "max_size"


def second_day(demo):
    assert trade(demo, "ABC1001", "hit", "sell", 4, -50)["filled"] == 4
    assert trade(demo, "ZZA2001", "runaway", "buy", 20, -60)["open"] == 20
    ok(demo, "manager", "imports/?effective=intraday", f"{ALGO},GROSS_FUTURES,1m\n{BASE},HARD_LIMITS,1".encode())
    assert trade(demo, "ZZA2001", "refused", "buy", 1, -60)["reason"] == "exposure"
    ok(demo, "manager", "ptlgs/HKCZZA_HKQRS_BASE/kill/")
    ok(demo, "manager", "imports/?effective=next_day", f"{BASE},MAX_SIZE,30,N,MHIF".encode())
    ok(demo, "manager", "changes/", {"changes": [limit(BASE, "NET_FUTURES", 12_000_000)], "expires_at_roll": True})
    ok(demo, "unit", "changes/", {"changes": [limit(ALGO, "GROSS_FUTURES", 5_000_000)], "note": "Rebalance"})
    legs = [{"series": demo.info["future"], "side": "buy", "price": demo.info["price"], "qty": 2}]
    with demo.gateway("ZZA1236") as gateway:
        assert gateway.request({"op": "block", "id": "waiting", "legs": legs, "counterparty": "HKABC"})["ok"]
    fix = Client("ABC1002").log_on(demo.info["fix_port"], secret=demo.info["traders"]["ABC1002"])
    fix.send("D", f"11=over-fix|55={demo.info['future']}|54=2|60=NOW|38=6|40=2|44=99999").expect("35=8|150=0")
    fix.log_out()


def play(demo):
    """Gives the dates of its two days."""
    days = [demo.engine.query({"op": "health"})["date"]]
    first_day(demo)
    ok(demo, "operations", "day-roll/")
    days.append(demo.engine.query({"op": "health"})["date"])
    second_day(demo)
    eventually(lambda: b"Supervisory Action,manager" in demo.api("manager", "GET", "reports/audit.lis")[1])
    return days


def store(version):
    here = Path(__file__).parent
    with tempfile.TemporaryDirectory() as scratch:
        with Demo(Path(scratch, "data"), "--no-traffic") as demo:
            days = play(demo)
        for database in demo.folder.glob("*.sqlite3"):  # a process that ends with it open leaves its log beside it
            with closing(sqlite3.connect(database)) as connection:
                connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        assert not list(demo.folder.glob("*-wal"))
        with tarfile.open(here / f"{version}.tar.xz", "w:xz") as archive:
            for name in KEPT:
                archive.add(demo.folder / name, name)
        shown = {"days": days, "replies": read_in_new_process(demo.folder, days)}
    (here / f"{version}.json").write_text(json.dumps(shown, ensure_ascii=False) + "\n")


if __name__ == "__main__":
    store(sys.argv[1])
