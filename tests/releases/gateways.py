"""Stores a release's journals in front of a venue and a drop copy: `python -m tests.releases.gateways 1.1.0`.

One day is stored as it was killed and as it was stopped. The packs are tiny, so that so few orders fill shelves.
"""

import json
import signal
import sys
import tarfile
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

from tests.engine.gateways.fix.peer import Client, Venue
from tests.engine.server import market
from tests.engine.server.market import BUYER, SECRET, SELLER, SERIES, limit, order
from tests.releases import crash
from tests.releases.crash import FLAGS, ok
from tests.support import tiny_packs
from tests.support.engine import running_engine, wait_for
from tradeguard.engine.journal.database import open_journal

ENDS = {"crashed": signal.SIGKILL, "stopped": signal.SIGTERM}
REFUSED = 40
NEW = "150=0|39=0|38=10|40=2|44=100|14=0|151=10"
FILLED = "17=F|150=F|39=2|38=10|32=10|31=100|14=10|151=0"
CANCELLED = "150=4|39=4|38=10|14=0|151=0"


@contextmanager
def gateways(folder):
    """An engine, and the venue, the drop copy and the client, none of which has logged on."""
    venue, copy, client = Venue(), Venue(), Client(BUYER)
    copy.us = "COPY"
    folder.mkdir(exist_ok=True)
    (folder / "venues.toml").write_text(venue.entry("A") + copy.copy_entry("DIRECT", SELLER))
    flags = (*FLAGS, "--venues", str(folder / "venues.toml"), "--refusal-bytes", "2000")
    try:
        with running_engine(folder, *flags, program=tiny_packs.PROGRAM) as engine:
            yield engine, venue, copy, client
    finally:
        venue.shut()
        copy.shut()
        client.close()


def show(copy, name, fields):
    copy.send("8", f"37=X-{name}|11={name}|55={SERIES}|54=1|{fields}").drain()


def shown(engine):
    queries = [{"op": "account_views", "accounts": ["FIRM"]}, {"op": "account_positions", "account": "DESK"}]
    accounts = {query["op"]: engine.query(query) for query in queries}
    assert all(reply["ok"] for reply in accounts.values()), accounts
    return crash.shown(engine) | accounts


def trade(venue, copy, client, day):
    """Each way has a good-till order that stays open, one that fills and one that is cancelled."""
    names = {}
    for fate, report in (("open", ""), ("filled", FILLED), ("cancelled", CANCELLED)):
        name, tif = f"{fate}-{day}", f"|59={int(fate == 'open')}"
        client.order(name, qty=10, more=tif)
        sent = venue.expect("35=D")
        names[name] = sent[11]
        venue.report(sent, NEW).drain()
        show(copy, name, f"17=N|{NEW}{tif}")
        if fate == "cancelled":
            client.replace(f"replaced-{day}", name, price=99, qty=10)
            venue.report(venue.expect("35=G"), "150=5|39=0|38=10|44=99|14=0|151=10").drain()
        if report:
            venue.report(sent, report).drain()
            show(copy, name, report)
    client.drain()
    return names


def play(engine, venue, copy, client):
    ok(engine, market.set_up("external") | {"at": "2031-03-03T09:30:00"})
    accounts = [
        {"op": "account", "account": "FIRM", "clearer": "HKCZZA"},
        {"op": "account", "account": "DESK", "clearer": "HKCZZA", "participant": "HKZZA", "parent": "FIRM"},
        {"op": "user", "user": BUYER, "participant": "HKZZA", "account": "DESK"},
        {"op": "holding", "account": "DESK", "series": SERIES, "qty": 5, "price": 98},
        {"op": "limit", "account": "FIRM", "name": "MAX_LONG", "tradable": "HSIF", "value": 500},
    ]
    ok(engine, {"op": "batch", "commands": accounts})
    for peer in (venue, copy):
        peer.accept()
        peer.drain()
    client.log_on(engine.health()["fix_port"])
    names = trade(venue, copy, client, 1)
    ok(engine, {"op": "roll", "date": "2031-03-04", "at": "2031-03-04T06:00:00"})
    wait_for(lambda: engine.health()["snapshot_seq"])
    names |= trade(venue, copy, client, 2)
    ok(engine, limit("MAX_SIZE", 50) | {"tradable": "HSIF"})
    with engine.trader(BUYER, SECRET) as trader:
        for number in range(REFUSED):
            assert trader.request(order(f"large-{number}", qty=51))["reason"] == "max_size"
    return {"names": names, "shown": shown(engine), "next": [peer.next_out for peer in (venue, copy, client)]}


def store(version):
    path = Path(__file__).with_name(f"{version}-gateways.tar.xz")
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(path, "w:xz") as archive:
        for name, how in ENDS.items():
            folder = Path(scratch, name)
            with gateways(folder) as (engine, *peers):
                (folder / "notes.json").write_text(json.dumps(play(engine, *peers)))
                engine.stop(how)
            with closing(open_journal(folder, "", patient=True)) as journal:
                journal.execute("VACUUM")
            for file in ("journal.sqlite3", "notes.json"):
                archive.add(folder / file, f"{name}/{file}")


if __name__ == "__main__":
    store(sys.argv[1])
