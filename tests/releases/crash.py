"""Stores the journals that a release leaves when it is killed: `python -m tests.releases.crash 1.0.0`.

Run it once, on the commit that is released. For an earlier one, add the path of that release's manage.py.
"""

import json
import sys
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

from tests.engine.gateways.fix.peer import Client, Venue
from tests.engine.market.floor import Floor
from tests.engine.market.test_properties import Day
from tests.engine.risk.model import Model
from tests.engine.server import market
from tests.engine.server.market import BUYER, GROUP, OTHER_GROUP, SECRET, SELLER, SERIES, limit, order
from tests.engine.traffic import Traffic
from tests.support.engine import ROOT, running_engine
from tradeguard.engine.journal.database import open_journal

FLAGS = ("--manual-clock", "--fix-port", "0")


def shown(engine):
    """Every group's counters, blocks, orders and trades."""
    names = [group["ptlg"] for group in engine.query({"op": "overview"})["groups"]]
    ops = ("group_detail", "orders", "trades")
    return {f"{op} {name}": engine.query({"op": op, "ptlg": name}) for name in names for op in ops}


def ok(engine, command, **options):
    reply = engine.call(command, **options)
    assert reply["ok"], (command, reply)
    return reply


def refusals_and_buttons(engine):
    """It leaves the seller stopped, and the buyer with a Max. Order Size of 50."""
    ok(engine, limit("MAX_SIZE", 50) | {"tradable": "HSIF"}, outbox=1)
    assert engine.call(order("too-large", qty=51, user=BUYER))["reason"] == "max_size"
    assert engine.call(order("off-tick", price="100.5", user=BUYER))["reason"] == "invalid"
    ok(engine, {"op": "stop", "ptlg": GROUP})
    assert engine.call(order("stopped", user=BUYER))["reason"] == "stopped"
    ok(engine, {"op": "unstop", "ptlg": GROUP})
    ok(engine, {"op": "kill", "ptlg": OTHER_GROUP}, request_id="the-kill")


def built_in(engine, _):
    ok(engine, market.set_up() | {"at": "2031-03-03T09:30:00"})
    ok(engine, order("lapses", price=90, user=BUYER))
    fix = Client(BUYER).log_on(engine.health()["fix_port"])
    fix.order("good-till", qty=10, more="|59=1").expect("150=0")
    fix.log_out()
    ok(engine, {"op": "roll", "date": "2031-03-04", "at": "2031-03-04T06:00:00"})
    ok(engine, limit("GROSS_FUTURES", 1_000, OTHER_GROUP))
    ok(engine, order("hit", "sell", qty=4, user=SELLER))
    mistake = ok(engine, order("mistake", "sell", qty=2, user=SELLER))["trades"][0]["trade"]
    ok(engine, {"op": "cancel_trade", "trade": mistake, "notation": 900_000})
    ok(engine, order("breaches", "sell", price=110, qty=9, user=SELLER))
    assert engine.call(order("blocked", "sell", user=SELLER))["reason"] == "exposure"
    refusals_and_buttons(engine)
    quotes = [{"id": f"q{qty}", "series": SERIES, "bid": {"price": 80, "qty": qty}} for qty in (5, 51)]
    ok(engine, {"op": "mass_quote", "user": BUYER, "quotes": quotes})


def at_a_venue(engine, venue):
    ok(engine, market.set_up("external") | {"at": "2031-03-03T09:30:00"})
    venue.accept()
    fix = Client(BUYER).log_on(engine.health()["fix_port"])
    fix.order("lapses", qty=3).order("good-till", qty=10, more="|59=1")
    _, good_till = venue.expect("35=D|38=3"), venue.expect("35=D|38=10")
    venue.report(good_till, "150=0|39=0|14=0|151=10").report(good_till, "17=y|150=F|39=1|32=1|31=100|14=1|151=9")
    venue.drain()
    ok(engine, {"op": "roll", "date": "2031-03-04", "at": "2031-03-04T06:00:00"})
    venue.report(good_till, "17=f|150=F|39=1|32=4|31=100|14=5|151=5")
    venue.report(good_till, "17=c|19=f|150=G|39=1|32=3|31=99|14=4|151=6")
    venue.report(good_till, "17=g|150=F|39=1|32=2|31=100|14=6|151=4")
    venue.report(good_till, "17=b|19=g|150=H|39=1|14=4|151=6").drain()
    ok(engine, order("unconfirmed", "sell", qty=7, user=SELLER))
    refusals_and_buttons(engine)
    venue.drain()
    fix.drain()
    return {"good_till": good_till[11], "venue_next": venue.next_out, "client_next": fix.next_out, "client": fix}


def seeded_risk(matching, seed):
    def play(engine, _):
        model = Model()
        for command in Traffic(seed, model, matching).commands(300):
            model.apply(command)
            engine.call(command)

    return play


def seeded_market(engine, _):
    send = Floor.send
    Floor.send = lambda floor, op, **fields: engine.call({"op": op, **fields}) and send(floor, op, **fields)
    day = Day(3)
    for _ in range(300):
        day.step()
    Floor.send = send


STORIES = {
    "built-in": built_in,
    "at-a-venue": at_a_venue,
    "seeded-built-in": seeded_risk("internal", 1),
    "seeded-at-a-venue": seeded_risk("external", 2),
    "seeded-market": seeded_market,
}


def crash(name, folder, program):
    venue = Venue()
    with running_engine(folder, *FLAGS, *(venue.flags if name == "at-a-venue" else ()), program=program) as engine:
        notes = STORIES[name](engine, venue) or {}
        notes["shown"] = shown(engine)
        if name == "built-in":
            with engine.trader(BUYER, SECRET, after=0) as trader:
                notes["events"] = [trader.event() for _ in range(trader.login_reply["seq"])]
    if client := notes.pop("client", None):
        client.close()
    venue.shut()
    with closing(open_journal(folder, "", patient=True)) as journal:
        # As if it had died before any roll's snapshot but the first was stored.
        journal.execute("DELETE FROM engine_snapshot WHERE seq > (SELECT min(seq) FROM engine_day)")
        journal.execute("DELETE FROM engine_snapshot_part WHERE seq NOT IN (SELECT seq FROM engine_snapshot)")
        journal.execute("VACUUM")
    (folder / "notes.json").write_text(json.dumps(notes))


def store(version, manage=ROOT / "manage.py"):
    path = Path(__file__).with_name(f"{version}-crashed.tar.xz")
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(path, "w:xz") as archive:
        for name in STORIES:
            crash(name, Path(scratch, name), [sys.executable, str(manage), "engine"])
            for file in ("journal.sqlite3", "notes.json"):
                archive.add(Path(scratch, name, file), f"{name}/{file}")


if __name__ == "__main__":
    store(*sys.argv[1:])
