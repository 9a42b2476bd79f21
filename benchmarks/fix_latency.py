"""What a gateway adds between a FIX client and a FIX venue, one order at a time, beside its peers.

One process is both the client and the venue, so one clock times both. The interval begins just before the client writes
a ready-made NewOrderSingle to its socket, and ends when the venue's blocking read has returned all of it. The venue
then accepts the order, the client reads an acknowledgement, and 2 ms pass, so that each order finds the gateway idle.
The sides take turns in short rounds, and each figure is of all of a side's orders. Busy polling is measured afterwards
and alone, since it takes a core from whatever runs beside it.

- The relay is socat, with TCP_NODELAY. It reads nothing of what it copies.
- The Python relay does the same with epoll. It is the least that any gateway in Python could take.
- QuickFIX is its C++ library, with a session on each side and no dictionary, log or check (`fix_pass_through.cpp`).
  It keeps its messages in memory, which is its fastest, or in its files, which it does not wait to reach the disk.
- The committing relay is the Python one. It commits the client's bytes as one row, in the same kind of database and
  as durably as the engine, and then copies them. It parses nothing, and commits nothing that the venue says.
- TradeGuard has every HKATS limit set, and checks each order against the margin, loss and credit of an account and its
  parent. Every order stays open.
"""

import argparse
import multiprocessing
import select
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import gateway_load as load
from fix_support import answer, call, gateway, listener, log_on, microseconds, port_of, time_an_order

FIRM = load.FIRMS[0]
WARM_UP = 200
QUICKFIX = """[DEFAULT]
BeginString=FIX.4.4
UseDataDictionary=N
SocketNodelay=Y
StartTime=00:00:00
EndTime=00:00:00
FileStorePath={folder}
SocketAcceptPort={port}
[SESSION]
ConnectionType=acceptor
SenderCompID=TRADEGUARD
TargetCompID={firm}
[SESSION]
ConnectionType=initiator
SenderCompID=FIRM
TargetCompID=VENUE
HeartBtInt=3600
SocketConnectHost=127.0.0.1
SocketConnectPort={venue}
"""


def free_port():
    with listener() as sock:
        return port_of(sock)


@contextmanager
def running(*command):
    with subprocess.Popen(command) as process:
        try:
            yield
        finally:
            process.kill()


def through(port, listening):
    client, venue = call(port, FIRM), answer(listening)
    client.read("A")
    return client, venue


@contextmanager
def socat(listening, folder, url):
    port = free_port()
    with running("socat", f"TCP-LISTEN:{port},bind=127.0.0.1,nodelay", f"TCP:127.0.0.1:{port_of(listening)},nodelay"):
        yield through(port, listening)


@contextmanager
def quickfix(store, listening, folder, url):
    source, program = Path(__file__).with_name("fix_pass_through.cpp"), folder / "pass_through"
    subprocess.run(["g++", "-std=c++14", "-O2", "-w", source, "-o", program, "-lquickfix", "-pthread"], check=True)
    port, settings = free_port(), folder / "quickfix.cfg"
    settings.write_text(QUICKFIX.format(folder=folder, firm=FIRM, port=port, venue=port_of(listening)))
    with running(program, settings, store):
        client, venue = through(port, listening)
        venue.send("1", "112=READY")  # the answer shows that it has read the venue's Logon
        venue.read("0")
        yield client, venue


def copy(commits, accepting, venue_port, folder, url):
    db, insert = load.bare_journal(folder, url) if commits else (None, "")
    client, venue, seq = accepting.accept()[0], socket.create_connection(("127.0.0.1", venue_port)), 0
    poller, from_client = select.epoll(), client.fileno()
    for sock in (client, venue):
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        poller.register(sock, select.EPOLLIN)
    while True:
        if poller.poll(-1, 2)[0][0] == from_client:
            seq, data = seq + 1, client.recv(1 << 16)
            if commits:
                db.execute(insert, (seq, data))
            venue.sendall(data)
        else:
            client.sendall(venue.recv(1 << 16))


@contextmanager
def python_relay(commits, listening, folder, url):
    with listener() as accepting:
        relay = multiprocessing.Process(target=copy, args=(commits, accepting, port_of(listening), folder, url))
        relay.start()
        try:
            yield through(port_of(accepting), listening)
        finally:
            relay.kill()


@contextmanager
def tradeguard(entry, flags, listening, folder, url):
    with gateway(folder / "data", url, {FIRM: (port_of(listening), entry)}, *flags) as engine:
        client, venue = log_on(engine, listening, FIRM)
        yield client, venue
        counters = engine.query({"op": "counters", "ptlg": load.group(FIRM), "tradable": "HSIF"})["counters"]
        assert counters["OPEN_BUY"] + counters["OPEN_SELL"] == client.number - 1, "An order was not counted"
        assert engine.query({"op": "counters", "account": FIRM})["counters"]["MARGIN"] != "0"


EARLY = 'send = "early"'
SIDES = {
    "socat": socat,
    "A relay in Python": partial(python_relay, False),
    "QuickFIX, store in memory": partial(quickfix, "memory"),
    "QuickFIX, store in files": partial(quickfix, "file"),
    "TradeGuard, early": partial(tradeguard, EARLY, ()),
    "A relay that commits first": partial(python_relay, True),
    "TradeGuard, after the commit": partial(tradeguard, "", ()),
}
TARGETS = [
    ("TradeGuard, early", "socat", 2),
    ("TradeGuard, early", "QuickFIX, store in memory", 1),
    ("TradeGuard, early", "QuickFIX, store in files", 1),
    ("TradeGuard, after the commit", "A relay that commits first", 1.3),
]


def measure(sides, args):
    """Each side's median and p99 to the venue."""
    with ExitStack() as stack:
        ends, times = {}, {name: [] for name in sides}
        for name, start in sides.items():
            folder, url = stack.enter_context(load.database(args.database))
            ends[name] = stack.enter_context(start(stack.enter_context(listener()), folder, url))
            for _ in range(WARM_UP):
                time_an_order(*ends[name])
        for _ in range(args.rounds):
            for name in sides:
                times[name] += [time_an_order(*ends[name]) for _ in range(args.orders)]
    figures = {}
    for name, pairs in times.items():
        (median, p99), (acknowledged, _) = map(microseconds, zip(*pairs, strict=True))
        print(f"{name:34} median {median:6,.0f} µs, p99 {p99:6,.0f}; acknowledged in {acknowledged:6,.0f}")
        figures[name] = median, p99
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=40)
    parser.add_argument("--orders", type=int, default=50, help="of each side in a round")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], default="sqlite")
    args = parser.parse_args()
    print(f"The engine is {load.build()}; the journal is in {args.database}")
    figures = measure(SIDES, args)
    for ours, theirs, most in TARGETS:
        median, p99 = (mine / other for mine, other in zip(figures[ours], figures[theirs], strict=True))
        print(f"{ours} / {theirs}: {median:.2f}x (at most {most}x: {load.verdict(median <= most)}), p99 {p99:.2f}x")
    for name, entry in (("Busy polling, early", EARLY), ("Busy polling, after the commit", "")):
        measure({name: partial(tradeguard, entry, ("--busy-poll",))}, args)


if __name__ == "__main__":
    main()
