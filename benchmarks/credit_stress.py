"""A stress of 10,000 accounts with 100,000 positions, until it is on the screen (target: 3 s).

    python benchmarks/credit_stress.py [--accounts N] [FILE]

FILE holds `instrument`, `commodity` and `risk_array` commands, gzipped or not, such as a clearing house's day. Its
months are moved forward to begin with the next one. Without it, the demo's series are used.

It starts the demo without traffic, and gives each account ten series at random. The page is timed in Chromium, from
asking for it until the heat map is drawn, after a change of price so that nothing can be reused. The figure is the
median of five loads. The baseline reprices each position under each shock with QuantLib, in this process, and draws
nothing. A Mass Order Cancellation is timed through the same web process, when idle and during stresses.
"""

import argparse
import gzip
import json
import math
import random
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from itertools import count, product
from pathlib import Path

import QuantLib as ql

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support.browser import Visits, chromium
from tests.support.demo import Demo, eventually
from tradeguard import compiled
from tradeguard.engine.reference.products import listed_series

EACH = 10
BATCH = 1_000
DRAWN = """async () => {
    while (!document.querySelector(".heat-map button")) await new Promise((next) => setTimeout(next, 5));
}"""


def from_file(path, today):
    """Its commands, with an underlying of their own, and an expiry for each series."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        commands = [each for each in map(json.loads, lines) if each["op"] in ("instrument", "commodity", "risk_array")]
    arrays = [each for each in commands if each["op"] == "risk_array"]
    months = {each["series"]: 12 * int(each["month"][:4]) + int(each["month"][5:7]) for each in arrays}
    shift = 12 * today.year + today.month - min(months.values())
    for each in commands:
        if each["op"] == "instrument":
            year, month = divmod(months[each["series"]] + shift, 12)
            each |= {"expiry": f"{year}-{month + 1:02}-27", "underlying": f"X{each['underlying']}"}
        each |= {field: f"X{each[field]}" for field in ("series", "commodity") if field in each}
    return commands


def book(series, accounts):
    chance = random.Random(14)
    yield {"op": "account", "account": "FIRM", "clearer": "HKCZZA"}
    for name in (f"A{number}" for number in range(accounts)):
        yield {"op": "account", "account": name, "clearer": "HKCZZA", "parent": "FIRM", "participant": "HKZZA"}
        yield {"op": "equity", "account": name, "amount": chance.randrange(10**7)}
        for each in chance.sample(sorted(series), EACH):
            yield {
                "op": "holding",
                "account": name,
                "series": each,
                "qty": chance.choice([-1, 1]) * chance.randint(1, 20),
            }


def send(demo, commands):
    for start in range(0, len(commands), BATCH):
        reply = demo.engine.call({"op": "batch", "commands": commands[start : start + BATCH]}, actor="test", timeout=60)
        assert reply["ok"], reply


def by_quantlib(series, holdings, today, estimate):
    """Seconds. To spare it a search, an option with no future of its month is priced against its strike."""
    futures = {(s["underlying"], s["expiry"]): float(s["settlement"]) for s in series.values() if s["kind"] == "future"}
    shocks, start = [*product(estimate["prices"], estimate["volatilities"])], time.process_time()
    gains = [0.0] * len(shocks)
    for holding in holdings:
        held = series[holding["series"]]
        mark, size = float(held["settlement"]), holding["qty"] * held["multiplier"]
        if held["kind"] == "future":
            values = [mark * (1 + move / 100) for move, _ in shocks]
        else:
            kind, strike = ql.Option.Call if held["kind"] == "call" else ql.Option.Put, float(held["strike"])
            future = futures.get((held["underlying"], held["expiry"]), strike)
            root = math.sqrt((date.fromisoformat(held["expiry"]) - today).days / 365)
            try:
                deviation = ql.blackFormulaImpliedStdDev(kind, strike, future, mark)
            except RuntimeError:
                deviation = 0
            values = [
                ql.blackFormula(kind, strike, future * (1 + move / 100), max(deviation + rise / 100 * root, 0))
                for move, rise in shocks
            ]
        gains = [gain + size * (value - mark) for gain, value in zip(gains, values, strict=True)]
    return time.process_time() - start


def timed(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def measure(demo, path, accounts):
    today = date.fromisoformat(demo.api("manager", "GET", "what-if/")[1]["days"][0])
    listing = from_file(path, today) if path else listed_series(today)
    series = {each["series"]: each for each in listing if each["op"] == "instrument" and each["kind"] != "combo"}
    commands, prices = [*book(series, accounts)], count(int(demo.info["price"]))
    send(demo, [*(listing if path else ()), *commands])

    def move_a_price():
        send(demo, [{"op": "price", "prices": {demo.info["future"]: next(prices)}}])

    def stress():
        move_a_price()
        return demo.api("manager", "GET", "stress/")[1]["estimate"]

    def button():
        assert demo.api("manager", "POST", "ptlgs/HKCZZA_HKZZA_ALGO/mass-cancel/", {})[0] == 200

    estimate = eventually(stress, 600)
    print(f"{estimate['positions']:,} positions in {estimate['accounts']:,} accounts, over {len(series):,} series")
    with chromium() as browser:
        page, loads = Visits(browser, demo)("manager", "/account/"), []
        for _ in range(5):
            page.goto("about:blank")
            move_a_price()
            loads.append(timed(lambda: (page.goto("/stress/", wait_until="commit"), page.evaluate(DRAWN))))
    seconds = statistics.median(loads)
    print(f"  On the screen: {seconds:.2f} s (at most 3 s: {'met' if seconds <= 3 else 'MISSED'})")
    holdings = [each for each in commands if each["op"] == "holding"]
    print(f"  QuantLib, position by position: {by_quantlib(series, holdings, today, estimate):.2f} s")
    idle, busy = [timed(button) for _ in range(50)], []
    with ThreadPoolExecutor(1) as pool:
        stressing = pool.submit(lambda: [stress() for _ in range(3)])
        while not stressing.done():
            busy.append(timed(button))
    for name, times in (("when idle", idle), ("during stresses", busy)):
        print(f"  A button {name}: median {1e3 * statistics.median(times):.0f} ms, worst {1e3 * max(times):.0f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--accounts", type=int, default=10_000)
    options = parser.parse_args()
    print(f"The engine is {'compiled' if compiled.activate() else 'NOT compiled'}.")
    with tempfile.TemporaryDirectory(prefix="tradeguard-benchmark-") as folder, Demo(folder, "--no-traffic") as running:
        measure(running, options.file, options.accounts)
