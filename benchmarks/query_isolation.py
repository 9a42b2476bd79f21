"""Whether one firm's queries slow another's orders and its Kill Switch.

    python benchmarks/query_isolation.py [--database sqlite|postgresql] [--trades N] [--levels N] [--presses N]

One firm makes a million trades, and rests an order at each of 100,000 prices. Another then sends orders one at a time,
and presses Kill after each ten. It does so beside each load, and on the quiet engine just before it. A load is another
process with sixteen connections, each of which asks again as soon as it has its answer: for the console's page of the
group's trades, at the start and the middle of the day by turns, or through the gateway for `depth` or the whole `book`.
No snapshot is taken meanwhile.
"""

import argparse
import json
import multiprocessing
import selectors
import time
from contextlib import contextmanager
from itertools import cycle

from gateway_load import build, database, exchange, group, log_in, market, order_line, percentile, verdict
from kill_switch import ids, timed_kill

from tests.support.engine import wait_for
from tradeguard.engine.protocol.control import find_primary

CALLERS = 16
PAGE = 100
TARGET = 5


def line(message):
    return json.dumps(message).encode() + b"\n"


def fill(sock, trades, levels):
    """Each small order trades with one large one of the same firm."""
    assert exchange(sock, order_line("BBB", next(ids), "sell", qty=1_000), 1)
    for start in range(0, trades, 1_000):
        lines = [order_line("BBB", next(ids)) for _ in range(min(1_000, trades - start))]
        lines.append(order_line("BBB", next(ids), "sell", qty=1_000))
        assert exchange(sock, b"".join(lines), len(lines)) == len(lines)
    for start in range(0, levels, 1_000):
        lines = [order_line("BBB", next(ids), "sell", 26_001 + n) for n in range(start, min(start + 1_000, levels))]
        assert exchange(sock, b"".join(lines), len(lines)) == len(lines)


def keep_asking(connect, questions, answered):
    selector, questions = selectors.DefaultSelector(), cycle(questions)
    for _ in range(CALLERS):
        selector.register(connect(), selectors.EVENT_READ)
    for key in selector.get_map().values():
        key.fileobj.sendall(next(questions))
    while True:
        for key, _ in selector.select():
            data = key.fileobj.recv(1 << 20)
            assert data and not data.startswith(b'{"ok":false'), data
            if data.endswith(b"\n"):
                answered.value += 1
                key.fileobj.sendall(next(questions))


@contextmanager
def asking(connect, questions):
    answered = multiprocessing.RawValue("q")
    process = multiprocessing.get_context("fork").Process(target=keep_asking, args=(connect, questions, answered))
    process.start()
    try:
        wait_for(lambda: answered.value)
        yield answered
        assert process.is_alive()
    finally:
        process.kill()
        process.join()


def p99s(engine, sock, presses):
    orders, kills = [], []
    for _ in range(presses):
        for _ in range(10):
            data = order_line("AAA", next(ids))
            time.sleep(0.0001 * (next(ids) % 7))  # not in step with the engine's turns
            start = time.perf_counter()
            assert exchange(sock, data, 1) == 1
            orders.append((time.perf_counter() - start) * 1e3)
        kills.append(timed_kill(engine, "AAA", 10))
    return {"an order": percentile(orders, 0.99), "Kill": percentile(kills, 0.99)}


def measure(args):
    with database(args.database) as (folder, url), market(folder, url, "--snapshot-every", "1000000000") as engine:
        port, trades = engine.gateway_port, {"op": "trades", "ptlg": group("BBB"), "limit": PAGE}
        with log_in(port, "BBB") as sock:
            fill(sock, args.trades, args.levels)
        assert engine.query(trades)["total"] == 2 * args.trades
        console, gateway = lambda: find_primary(folder, 10).sock, lambda: log_in(port, "BBB")
        pages = [line({"command": trades | {"offset": offset}}) for offset in (0, args.trades)]
        loads = [
            (f"{PAGE} of {args.trades:,} trades", console, pages),
            (f"depth of {args.levels:,} levels", gateway, [line({"op": "depth", "series": "BBB"})]),
            (f"book of {args.levels:,} levels", gateway, [line({"op": "book", "series": "BBB"})]),
        ]
        with log_in(port, "AAA") as sock:
            for name, connect, questions in loads:
                quiet = p99s(engine, sock, args.presses)
                with asking(connect, questions) as answered:
                    start, before = time.perf_counter(), answered.value
                    loaded = p99s(engine, sock, args.presses)
                    rate = (answered.value - before) / (time.perf_counter() - start)
                print(f"{name}, answered {rate:,.0f} times a second")
                for what, p99 in loaded.items():
                    ratio = p99 / quiet[what]
                    goal = f"{ratio:.1f} times (at most {TARGET}: {verdict(ratio <= TARGET)})"
                    print(f"  {what:<10} p99 {p99:6.2f} ms beside {quiet[what]:5.2f} quiet, {goal}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--database", choices=["sqlite", "postgresql"], default="postgresql")
    parser.add_argument("--trades", type=int, default=1_000_000)
    parser.add_argument("--levels", type=int, default=100_000)
    parser.add_argument("--presses", type=int, default=200)
    arguments = parser.parse_args()
    print(f"The engine is {build()}.")
    measure(arguments)
