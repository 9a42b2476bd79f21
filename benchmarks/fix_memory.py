"""What FIX adds to a long day's memory and to its takeover, beside the same orders as JSON Lines.

A hundred orders are entered and then ended, again and again, in a running engine with a standby. An order and its
cancel or fill are two messages. Ids are counted. The figure is the growth of each resident set over the last half, by
when the bounded stores of recent messages are full.

Then the primary is killed. The takeover is timed until a Kill Switch has its receipt.
"""

import argparse
import json
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import gateway_load as load
from fix_support import answer, call, field, gateway, listener, log_on, port_of, set_up

from tests.support.engine import running_engine, wait_for

FIRM = load.FIRMS[0]
AT_ONCE = 100
TARGET = 30
ORDER = f"11={{0}}|1={FIRM}|55={FIRM}|54=1|60=NOW|38=1|40=2|44=25000|59=0"
CANCEL = f"11=c{{0}}|41={{0}}|55={FIRM}|54=1|60=NOW|38=1"
REPORTS = {"0": "39=0|151=1|14=0", "4": "39=4|151=0|14=0", "F": "39=2|151=0|14=1|32=1|31=25000"}  # by ExecType


def by_json(sock, ids):
    orders = [load.order_line(FIRM, id) for id in ids]
    cancels = [b'{"op":"cancel","id":"%s"}\n' % json.loads(line)["id"].encode() for line in orders]
    assert load.exchange(sock, b"".join(orders + cancels), 2 * len(ids)) == 2 * len(ids)


def report(venue, ids, names, kind):
    what = f"55={FIRM}|54=1|38=1|40=2|44=25000|150={kind}|{REPORTS[kind]}"
    bodies = (f"37={10**9 + id}|11={name}|17={venue.number}|{what}" for id, name in zip(ids, names, strict=True))
    venue.sock.sendall(b"".join(venue.framed("8", body) for body in bodies))


def by_fix(client, venue, end, ids):
    for request, body, kind in (("D", ORDER, "0"), ("F", CANCEL, end)):
        if kind != "F":
            client.sock.sendall(b"".join(client.framed(request, body.format(id)) for id in ids))
            names = [field(venue.read(request), 11) for _ in ids] if venue else []
        if venue:
            report(venue, ids, names, kind)
        for _ in ids:
            while (told := field(client.read("8"), 150)) != kind:
                assert told in "A6", told


def by_copy(copy, ids):
    for kind in "04":
        report(copy, ids, ids, kind)
    copy.send("1", "112=read")
    copy.read("0")


@contextmanager
def in_the_market(fix):
    with load.database("sqlite") as (folder, url), load.market(folder, url, "--fix-port", "0") as engine:
        if fix:
            yield engine, partial(by_fix, call(engine.health()["fix_port"], FIRM), None, "4")
        else:
            with load.log_in(engine.gateway_port, FIRM) as sock:
                yield engine, partial(by_json, sock)


@contextmanager
def before_a_venue(end):
    with (
        load.database("sqlite") as (folder, url),
        listener() as listening,
        gateway(folder / "data", url, {FIRM: (port_of(listening), "")}) as engine,
    ):
        yield engine, partial(by_fix, *log_on(engine, listening, FIRM), end)


@contextmanager
def behind_a_copy():
    with load.database("sqlite") as (folder, url), listener() as listening:
        keys = {"name": "COPY", "address": f"127.0.0.1:{port_of(listening)}", "sender": "FIRM", "target": "COPY"}
        lines = [f"{key} = {json.dumps(value)}" for key, value in (keys | {"user": FIRM, "heartbeat": 3600}).items()]
        (folder / "venues.toml").write_text("\n".join(["[[drop_copy]]", *lines]))
        with running_engine(folder, "--venues", str(folder / "venues.toml"), database_url=url) as engine:
            assert engine.call(set_up())["ok"]
            yield engine, partial(by_copy, answer(listening))


WAYS = {
    "json": ("JSON Lines", partial(in_the_market, False)),
    "fix": ("FIX", partial(in_the_market, True)),
    "venue": ("FIX to a FIX venue", partial(before_a_venue, "4")),
    "fills": ("The same, with orders that fill", partial(before_a_venue, "F")),
    "copy": ("A drop copy", behind_a_copy),
}


def resident(engine):
    return int(Path(f"/proc/{engine.process.pid}/statm").read_text().split()[1]) * 4096


def measure(way, messages):
    """The primary's and the standby's MB a million messages, and the takeover's seconds."""
    sizes, orders = [], messages // 4
    with way as (engine, send), running_engine(engine.data, *engine.flags, role="standby") as standby:
        for half in (0, orders):
            for first in range(half, half + orders, AT_ONCE):
                send(range(first, first + AT_ONCE))
            wait_for(lambda: engine.health()["seq"] <= standby.health()["seq"], 600)
            sizes.append((resident(engine), resident(standby)))
        began = time.perf_counter()
        engine.kill()
        assert standby.call({"op": "kill", "ptlg": load.group(FIRM)}, timeout=600)["ok"]
        seconds = time.perf_counter() - began
    return [(after - before) / (2 * orders) for before, after in zip(*sizes, strict=True)], seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--messages", type=int, default=1_200_000)
    parser.add_argument("--only", nargs="+", choices=WAYS, default=list(WAYS))
    args = parser.parse_args()
    print(f"The engine is {load.build()}.")
    for name, way in map(WAYS.get, args.only):
        sizes, seconds = measure(way(), args.messages)
        print(name)
        for role, size in zip(("primary", "standby"), sizes, strict=True):
            print(f"  The {role}: {size:.0f} MB a million messages (at most {TARGET}: {load.verdict(size <= TARGET)})")
        print(f"  A takeover: {seconds:.2f} s (at most 1: {load.verdict(seconds <= 1)})", flush=True)
