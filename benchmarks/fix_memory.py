"""What FIX adds to a long day's memory and to its takeover, beside the same orders as JSON Lines.

One client sends a hundred orders and then cancels them, again and again, to a running engine. The figure is the growth
of the primary's resident set over the last half, by when the bounded stores of recent messages are full.

Then a standby catches up, and the primary is killed. The takeover is timed until a Kill Switch has its receipt.
"""

import argparse
import json
import time
from contextlib import contextmanager
from pathlib import Path

import gateway_load as load
from fix_support import call, field, gateway, listener, log_on, port_of

from tests.support.engine import running_engine, wait_for

FIRM = load.FIRMS[0]
AT_ONCE = 100
TARGET = 30


def by_json(sock, ids):
    orders = [load.order_line(FIRM, id) for id in ids]
    cancels = [b'{"op":"cancel","id":"%s"}\n' % json.loads(line)["id"].encode() for line in orders]
    assert load.exchange(sock, b"".join(orders + cancels), 2 * len(ids)) == 2 * len(ids)


def by_fix(client, venue, ids):
    what = f"55={FIRM}|54=1|60=NOW|38=1"
    for kind, status, body in (("D", 0, "11={0}|1={1}|{2}|40=2|44=25000|59=0"), ("F", 4, "11=c{0}|41={0}|{2}")):
        client.sock.sendall(b"".join(client.framed(kind, body.format(id, FIRM, what)) for id in ids))
        if venue:
            venue.sock.sendall(b"".join(venue.framed("8", venue.reported(venue.read(kind), status)) for _ in ids))
        for _ in ids:
            while (told := field(client.read("8"), 150)) != str(status):
                assert told in "A6", told


@contextmanager
def in_the_market(fix):
    with load.database("sqlite") as (folder, url), load.market(folder, url, "--fix-port", "0") as engine:
        if fix:
            client = call(engine.health()["fix_port"], FIRM)
            yield engine, lambda ids: by_fix(client, None, ids)
        else:
            with load.log_in(engine.gateway_port, FIRM) as sock:
                yield engine, lambda ids: by_json(sock, ids)


@contextmanager
def before_a_venue():
    with (
        load.database("sqlite") as (folder, url),
        listener() as listening,
        gateway(folder / "data", url, {FIRM: (port_of(listening), "")}) as engine,
    ):
        client, venue = log_on(engine, listening, FIRM)
        yield engine, lambda ids: by_fix(client, venue, ids)


def take_over(engine):
    with running_engine(engine.data, *engine.flags, role=None) as standby:
        seq = engine.health()["seq"]
        wait_for(lambda: standby.wait_until("standby")["seq"] >= seq, 600)
        began = time.perf_counter()
        engine.kill()
        assert standby.call({"op": "kill", "ptlg": load.group(FIRM)}, timeout=600)["ok"]
        return time.perf_counter() - began


def measure(way, messages):
    """MB a million messages, and the takeover's seconds."""
    sizes, orders = [], messages // 4
    with way as (engine, send):
        for half in (0, orders):
            for first in range(half, half + orders, AT_ONCE):
                send(range(first, first + AT_ONCE))
            sizes.append(int(Path(f"/proc/{engine.process.pid}/statm").read_text().split()[1]) * 4096)
        return (sizes[1] - sizes[0]) / (2 * orders), take_over(engine)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--messages", type=int, default=1_200_000)
    messages = parser.parse_args().messages
    print(f"The engine is {load.build()}.")
    ways = {"JSON Lines": in_the_market(False), "FIX": in_the_market(True), "FIX to a FIX venue": before_a_venue()}
    for name, way in ways.items():
        size, seconds = measure(way, messages)
        print(f"{name}: {size:.0f} MB a million messages (at most {TARGET}: {load.verdict(size <= TARGET)})")
        print(f"  A takeover: {seconds:.2f} s (at most 1: {load.verdict(seconds <= 1)})")
