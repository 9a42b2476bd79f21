"""Whether one venue's trouble delays another venue's orders, or a Kill Switch.

An engine has two venues. The first is well, and is timed as in `fix_latency.py`: from the client's write to the venue's
read. A Kill Switch is timed from the call on the control socket until that venue has read the cancel. The second venue
is a process of its own, and its client sends it 100 orders a second throughout. That venue is in turn:

- well: it accepts each order;
- down: its port refuses every call;
- slow: it has logged on and reads nothing more, with 2,000 orders unanswered for longer than its timeout;
- flooding: it repeats its report on an order as fast as the engine will read.

Each state has a fresh engine in each round. One thread serves every session, so trouble is never quite free. The
target is the Kill Switch's: a p99 within 50 ms.
"""

import argparse
import multiprocessing
import socket
import time
from contextlib import ExitStack, suppress
from itertools import count
from threading import Thread

import gateway_load as load
from fix_support import PAUSE, answer, call, gateway, listener, log_on, microseconds, order, port_of, time_an_order

from tests.engine.gateways.fix.messages import stamp, wrap

FIRM, OTHER = load.FIRMS[:2]
STATES = ("well", "down", "slow", "flooding")
BACKLOG = 2_000
MOST_US = 50_000


def drain(sock):
    with suppress(OSError):
        while sock.recv(1 << 20):
            pass


def trade(client):
    Thread(target=drain, args=(client.sock,), daemon=True).start()
    while True:
        client.sock.sendall(order(client, OTHER))
        time.sleep(0.01)


def other_side(state, listening, port, ready):
    """The second venue, and its client."""
    venue = None if state == "down" else answer(listening)
    if venue:
        venue.send("1", "112=READY")  # the answer shows that the engine has read its Logon
        venue.read("0")
    client = call(port, OTHER)
    client.read("A")
    if state == "slow":
        client.sock.sendall(b"".join(order(client, OTHER) for _ in range(BACKLOG)))
        time.sleep(1)
    Thread(target=trade, args=(client,), daemon=True).start()
    if state == "flooding":
        report = venue.reported(venue.read("D"), 0)
        Thread(target=drain, args=(venue.sock,), daemon=True).start()
        rest = f"49={venue.us}|52={stamp()}|56={venue.them}|{report}|"
        for first in count(venue.number + 1, 1_000):
            venue.sock.sendall(b"".join(wrap(f"35=8|34={number}|{rest}") for number in range(first, first + 1_000)))
            ready.set()
    ready.set()
    while state == "well":
        venue.report(venue.read("D"), 0)
    time.sleep(3600)


def time_a_kill(engine, venue):
    """The group has one open order."""
    pressing = Thread(target=engine.call, args=({"op": "kill", "ptlg": load.group(FIRM)},))
    time.sleep(PAUSE)
    began = time.perf_counter()
    pressing.start()
    venue.report(venue.read("F"), 4)
    pressing.join()
    assert engine.call({"op": "unstop", "ptlg": load.group(FIRM)})["ok"]
    return venue.arrived - began


def measure(state, args):
    """The times of the orders, and of the Kill Switches."""
    with ExitStack() as stack:
        folder, url = stack.enter_context(load.database(args.database))
        ours, theirs = stack.enter_context(listener()), stack.enter_context(listener())
        venues = {FIRM: (port_of(ours), ""), OTHER: (port_of(theirs), "timeout = 1")}
        if state == "down":
            held = stack.enter_context(socket.socket())
            held.bind(("127.0.0.1", 0))  # and never listens
            venues[OTHER] = (port_of(held), "")
        engine = stack.enter_context(gateway(folder / "data", url, venues))
        client, venue = log_on(engine, ours, FIRM)
        ready = multiprocessing.Event()
        other = multiprocessing.Process(target=other_side, args=(state, theirs, engine.health()["fix_port"], ready))
        other.start()
        stack.callback(other.kill)
        assert ready.wait(60)
        orders, kills = [], []
        for _ in range(args.orders):
            orders.append(time_an_order(client, venue)[0])
            kills.append(time_a_kill(engine, venue))
            while b"\x01150=4\x01" not in client.read("8"):
                pass
        connected = {each["name"]: each["connected"] for each in engine.health()["venues"]}
        assert other.is_alive() and connected[OTHER] == (state != "down"), f"The second venue did not stay {state}"
    return orders, kills


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--orders", type=int, default=200, help="and Kill Switches, in each state and round")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], default="sqlite")
    args = parser.parse_args()
    print(f"The engine is {load.build()}; the journal is in {args.database}")
    rounds = [{state: measure(state, args) for state in STATES} for _ in range(args.rounds)]
    for column, what in enumerate(("An order", "A Kill Switch")):
        figures = {state: microseconds([t for each in rounds for t in each[state][column]]) for state in STATES}
        for state, (median, p99) in figures.items():
            shown = f"median {median:,.0f} µs ({median - figures['well'][0]:+,.0f}), p99 {p99:,.0f}"
            print(f"{what}, with the other venue {state}: {shown} ({load.verdict(p99 <= MOST_US)})")


if __name__ == "__main__":
    main()
