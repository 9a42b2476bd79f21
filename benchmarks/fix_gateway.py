"""The FIX gateway beside the JSON gateway. Target: at least 0.8 of its rate.

Each round starts a fresh engine for each gateway, with a durable journal and every kind of limit set, and sends it the
same seeded flow of orders, cancellations and trades over one connection. The client has its messages ready-made, and
keeps one window of them in flight. A window ends when its last message has been answered. FIX does more for each: it
checks the checksum and every field, and journals the report so that it can be sent again. The figures are the medians
of the rounds. The rate for each second of the engine's own CPU time is given too, since a busy machine moves it less.
"""

import argparse
import json
import socket
import statistics
import time
from itertools import islice
from pathlib import Path

import gateway_load as load

from tests.engine.gateways.fix.messages import build

FIRM = load.FIRMS[0]
TARGET = 0.8


def as_fix(line, number):
    command = json.loads(line)
    if command["op"] == "cancel":
        return build("F", number, FIRM, "TRADEGUARD", f"11=c{number}|41={command['id']}|55={FIRM}|54=1|60=NOW")
    side, tif = 1 if command["side"] == "buy" else 2, 3 if command["tif"] == "fak" else 0
    body = f"11={command['id']}|55={FIRM}|54={side}|60=NOW|38={command['qty']}|40=2|44={command['price']}|59={tif}"
    return build("D", number, FIRM, "TRADEGUARD", body)


def fix_windows(lines, size):
    """Each window's bytes, and what shows that its last message has been answered."""
    for start in range(0, len(lines), size):
        messages = [as_fix(line, number) for number, line in enumerate(lines[start : start + size], start + 2)]
        cl_ord_id = messages[-1].split(b"\x0111=")[1].split(b"\x01")[0]
        yield b"".join(messages), b"\x0111=%s\x01" % cl_ord_id


def fix_exchange(sock, data, answer):
    sock.sendall(data)
    received = b""
    while answer not in received:
        if not (more := sock.recv(1 << 20)):
            raise ConnectionError(f"The server closed the connection after {received[-300:]!r}")
        received += more


def fix_log_on(port):
    sock = socket.create_connection(("127.0.0.1", port))
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    fix_exchange(sock, build("A", 1, FIRM, "TRADEGUARD", f"98=0|108=30|554={load.SECRET}"), b"\x0135=A\x01")
    return sock


def cpu_seconds(pid):
    return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


def measure(gateway, lines, size, database):
    """Messages a second, messages a CPU second, and the counters that the flow left."""
    with load.database(database) as (folder, url), load.market(folder, url, "--fix-port", "0") as engine:
        if gateway == "FIX":
            windows, exchange = list(fix_windows(lines, size)), fix_exchange
            sock = fix_log_on(engine.health()["fix_port"])
        else:
            parts = [lines[start : start + size] for start in range(0, len(lines), size)]
            windows, exchange = [(b"".join(part), len(part)) for part in parts], load.exchange
            sock = load.log_in(engine.gateway_port, FIRM)
        with sock:
            cpu, began = cpu_seconds(engine.process.pid), time.perf_counter()
            for data, end in windows:
                exchange(sock, data, end)
            elapsed, cpu = time.perf_counter() - began, cpu_seconds(engine.process.pid) - cpu
        counters = engine.query({"op": "counters", "ptlg": load.group(FIRM), "tradable": "HSIF"})["counters"]
    return len(lines) / elapsed, len(lines) / cpu, counters


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=50_000)
    parser.add_argument("--window", type=int, default=100, help="messages in flight when pipelined")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--database", choices=["sqlite", "postgresql"], default="sqlite")
    args = parser.parse_args()
    print(f"The engine is {load.build()}; the journal is in {args.database}")
    lines = list(islice(load.flow(FIRM), args.messages))
    for title, flow, size in ((f"{args.window} in flight", lines, args.window), ("one at a time", lines[:1500], 1)):
        rounds = [[measure(each, flow, size, args.database) for each in ("JSON", "FIX")] for _ in range(args.rounds)]
        if any(by_json[2] != by_fix[2] for by_json, by_fix in rounds):
            raise SystemExit("The two gateways left different counters, so they did not do the same work")
        for column, unit in enumerate(("a second", "a CPU second")):
            by_json, by_fix = (statistics.median(each[side][column] for each in rounds) for side in (0, 1))
            ratio = by_fix / by_json
            verdict = f" (target {TARGET}x: {load.verdict(ratio >= TARGET)})" if column == 0 else ""
            print(f"{title}, messages {unit}: JSON {by_json:,.0f}, FIX {by_fix:,.0f}, {ratio:.2f}x{verdict}")


if __name__ == "__main__":
    main()
