"""Durable orders through the gateway, beside a server that only commits and answers.

    python benchmarks/durable_orders.py [--database sqlite|postgresql] [--rounds N]

The baseline is another Python process. It commits whatever has arrived as one row, in the same database with the
same durability, and answers each line with a constant. It parses nothing and checks nothing. The same lines go to
both in alternating rounds, with 100 in flight and then one at a time, and each figure is the median round's.
"""

import argparse
import multiprocessing
import socket
import statistics
import time
from itertools import islice

from gateway_load import bare_journal, build, database, exchange, flow, log_in, market, verdict

IN_FLIGHT = 100
WINDOWS_A_ROUND = 100
SINGLES_A_ROUND = 300


def commit_and_answer(listener, folder, url):
    db, insert = bare_journal(folder, url)
    sock, seq = listener.accept()[0], 0
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    while data := sock.recv(1 << 20):
        seq += 1
        db.execute(insert, (seq, data))
        sock.sendall(b'{"ok":true,"filled":0,"open":1,"trades":[]}\n' * data.count(b"\n"))


def rate(sock, windows):
    start = time.perf_counter()
    accepted = sum(exchange(sock, window, IN_FLIGHT) for window in windows)
    seconds = time.perf_counter() - start
    assert accepted > 0.9 * IN_FLIGHT * len(windows)  # the rest cancel orders that have just traded
    return IN_FLIGHT * len(windows) / seconds


def latency(sock, lines):
    times = []
    for line in lines:
        start = time.perf_counter()
        exchange(sock, line, 1)
        times.append(time.perf_counter() - start)
    return statistics.median(times) * 1e6


def measure(kind, rounds):
    with database(kind) as (folder, url), market(folder, url) as engine, socket.create_server(("127.0.0.1", 0)) as port:
        baseline = multiprocessing.Process(target=commit_and_answer, args=(port, folder, url), daemon=True)
        baseline.start()
        lines, rates, latencies = flow("AAA"), [], []
        with log_in(engine.gateway_port, "AAA") as ours, log_in(port.getsockname()[1], "AAA") as theirs:
            for _ in range(rounds):
                windows = [b"".join(islice(lines, IN_FLIGHT)) for _ in range(WINDOWS_A_ROUND)]
                rates.append([rate(sock, windows) for sock in (ours, theirs)])
                singles = list(islice(lines, SINGLES_A_ROUND))
                latencies.append([latency(sock, singles) for sock in (ours, theirs)])
        baseline.join()
    ours, theirs = map(statistics.median, zip(*rates, strict=True))
    print(f"{kind}, {IN_FLIGHT} in flight: {ours:,.0f} a second beside {theirs:,.0f}", end=", ")
    print(f"{ours / theirs:.2f}x (at least 0.33x: {verdict(ours * 3 >= theirs)})")
    ours, theirs = map(statistics.median, zip(*latencies, strict=True))
    print(f"{kind}, one at a time: {ours:,.0f} µs beside {theirs:,.0f}", end=", ")
    print(f"{ours / theirs:.2f}x (at most 1.5x: {verdict(ours <= 1.5 * theirs)})")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--database", choices=["sqlite", "postgresql"])
    parser.add_argument("--rounds", type=int, default=15)
    args = parser.parse_args()
    print(f"The engine is {build()}.")
    for kind in [args.database] if args.database else ["sqlite", "postgresql"]:
        measure(kind, args.rounds)
