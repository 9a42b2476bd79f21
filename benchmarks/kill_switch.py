"""How long the Kill Switch takes, from the console's call to its durable receipt, when the engine is at its busiest.

    python benchmarks/kill_switch.py [--database sqlite|postgresql] [--presses N]

A standby runs throughout, and must never take over. Each press stops a group and cancels its ten open orders. The
baseline is an idle engine. The flood is another process that keeps two connections full. The snapshots, one after
another, are of 100,000 open orders. The roll changes the rates of 50,000 series, in parts as the console sends it,
and for a baseline as one batch. Presses follow each other without a pause until the engine has cleared up after it,
and the slowest of each roll is reported.
"""

import argparse
import multiprocessing
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count, islice

from gateway_load import (
    UNTHROTTLED,
    build,
    database,
    exchange,
    flow,
    group,
    instrument,
    log_in,
    market,
    order_line,
    percentile,
    verdict,
)

from tests.support.engine import running_engine, wait_for
from tradeguard.engine.protocol.parts import in_parts

OPEN_ORDERS = 100_000
SERIES = 50_000
ids = count()


def keep_full(port, firm, seed):
    def discard():
        while sock.recv(1 << 20):
            pass

    sock, lines = log_in(port, firm), flow(firm, seed)
    threading.Thread(target=discard, daemon=True).start()
    block = b"".join(islice(lines, 20_000))
    for turn in count():  # new ids at no cost, so that the flood takes little of the engine's processor
        sock.sendall(block.replace(b'"id":"', b'"id":"%d-%d-' % (seed, turn)))


def flood(port, seed):
    threading.Thread(target=keep_full, args=(port, "BBB", seed), daemon=True).start()
    keep_full(port, "CCC", seed)


@contextmanager
def flooded(engine):
    before = engine.query({"op": "health"})["commands"]
    process = multiprocessing.Process(target=flood, args=(engine.gateway_port, next(ids)), daemon=True)
    process.start()
    wait_for(lambda: engine.query({"op": "health"})["commands"] > before + 10_000)
    try:
        yield
    finally:
        process.kill()
        process.join()


def rest_orders(sock, firm, number):
    for start in range(0, number, 1_000):
        lines = [order_line(firm, next(ids), price=25_000 + n % 500) for n in range(start, min(start + 1_000, number))]
        assert exchange(sock, b"".join(lines), len(lines)) == len(lines)


def timed_kill(engine, firm, orders, unstop=True):
    start = time.perf_counter()
    receipt = engine.call({"op": "kill", "ptlg": group(firm)})
    milliseconds = (time.perf_counter() - start) * 1e3
    assert receipt["cancelled"] == orders and "journaled" not in receipt, receipt
    if unstop:
        engine.call({"op": "unstop", "ptlg": group(firm)})
    return milliseconds


def press(engine, sock, before=lambda: None):
    rest_orders(sock, "AAA", 10)
    before()
    time.sleep(0.001 * (next(ids) % 7))  # not in step with the engine's batches
    return timed_kill(engine, "AAA", 10)


def report(what, times, target=None):
    p99 = percentile(times, 0.99)
    goal = f" (p99 at most {target} ms: {verdict(p99 <= target)})" if target else ""
    print(f"  {what:<38} median {percentile(times, 0.5):7.1f}  p99 {p99:7.1f}  worst {max(times):7.1f} ms{goal}")


def roll_the_day(engine, parts):
    for part in parts:
        seq = engine.query({"op": "health"})["seq"]
        assert engine.call(part)["ok"]
    wait_for(lambda: engine.query({"op": "health"})["books_seq"] > seq, 60)
    time.sleep(2)  # the engine collects its garbage once the day's first snapshot has been checked


def during_a_roll(engine, days, cut):
    times = []
    for day in days:
        commands = [*(instrument(f"S{n}", day[-1]) for n in range(SERIES)), {"op": "roll", "date": day}]
        with ThreadPoolExecutor(1) as pool:
            roll = pool.submit(roll_the_day, engine, cut({"op": "batch", "commands": commands}, day))
            presses = [timed_kill(engine, "AAA", 0, unstop=False)]
            while not roll.done():
                presses.append(timed_kill(engine, "AAA", 0, unstop=False))
            roll.result()
        times.append(max(presses))
    engine.call({"op": "unstop", "ptlg": group("AAA")})
    return times


def measure(kind, presses):
    with (
        database(kind) as (folder, url),
        market(folder, url) as engine,
        running_engine(folder, *UNTHROTTLED, database_url=url, role="standby"),
        log_in(engine.gateway_port, "AAA") as sock,
    ):
        print(kind)
        report("idle", [press(engine, sock) for _ in range(presses // 3)])

        with log_in(engine.gateway_port, "DDD") as deaf:
            deaf.settimeout(1)
            with suppress(TimeoutError):
                while True:
                    deaf.sendall(b'{"op":"status","id":"none"}\n' * 10_000)
            report("beside a client that never reads", [press(engine, sock) for _ in range(presses // 3)], 50)

        times = []
        for _ in range(3):
            with log_in(engine.gateway_port, "DDD") as owner:
                rest_orders(owner, "DDD", OPEN_ORDERS)
                if not times:
                    snapshot = lambda: engine.query({"op": "snapshot"})  # noqa: E731
                    report("during snapshots", [press(engine, sock, snapshot) for _ in range(presses)], 50)
                times.append(timed_kill(engine, "DDD", OPEN_ORDERS))
        report(f"of {OPEN_ORDERS:,} open orders", times, 500)
        assert engine.call({"op": "batch", "commands": [instrument(f"S{n}") for n in range(SERIES)]})["ok"]
        days = [f"2031-03-{day:02}" for day in range(4, 11)]
        report(f"during a roll of {SERIES:,} series", during_a_roll(engine, days[:5], in_parts), 100)
        report("the same as one batch", during_a_roll(engine, days[5:], lambda batch, _: [batch]))

        with flooded(engine):
            start, before = time.perf_counter(), engine.query({"op": "health"})["commands"]
            times = [press(engine, sock) for _ in range(presses)]
            rate = (engine.query({"op": "health"})["commands"] - before) / (time.perf_counter() - start)
        report(f"in a flood of {rate:,.0f} a second", times, 50)
        failovers = engine.query({"op": "health"})["epoch"] - 1
        print(f"  failovers: {failovers} (none: {verdict(failovers == 0)})")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--database", choices=["sqlite", "postgresql"], default="postgresql")
    parser.add_argument("--presses", type=int, default=300)
    args = parser.parse_args()
    print(f"The engine is {build()}.")
    measure(args.database, args.presses)
