"""The Credit screen, and a Kill Switch, while prices move 10,000 accounts. Target: no Kill Switch waits 100 ms more.

    python benchmarks/credit_screen.py

It starts the real product, and gives one clearer a tree of 10,000 accounts under 100 clients. Each holds a future and
has a credit line and a loss limit. Its manager has the Credit screen open in Chromium. A group with no orders is killed
twenty times a second over the control socket: first with prices still, which is the baseline, and then while the
future's price changes four times a second. Last, one gap takes every account past its loss limit.
"""

import argparse
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.console_support import verdict
from tests.support.browser import Visits, chromium
from tests.support.demo import Demo
from tradeguard.client import EngineClient

TARGET_MS = 100
PRICE = 26_000
KILLED = "HKCABC_HKABC_BASE"
STALLS = """window.stalls = [0];
new PerformanceObserver((list) => stalls.push(...list.getEntries().map((task) => task.duration)))
  .observe({type: "longtask"})"""


def set_up(count: int) -> list[dict[str, Any]]:
    series = {"series": "F", "kind": "future", "type": "T", "class": "C", "multiplier": 50, "settlement": PRICE}
    commands: list[dict[str, Any]] = [{"op": "instrument", **series, "long_umr": 1000, "short_umr": 1000}]
    place = {"op": "account", "clearer": "HKCZZA"}
    commands.append({**place, "account": "HKCZZA_TOP"})
    commands += [{**place, "account": f"HKCZZA_C{number}", "parent": "HKCZZA_TOP"} for number in range(100)]
    for number in range(count):
        whose = {"account": f"HKCZZA_A{number}"}
        commands += [
            {**place, **whose, "parent": f"HKCZZA_C{number % 100}", "participant": "HKZZA"},
            {"op": "holding", **whose, "series": "F", "qty": 1 + number % 9},
            {"op": "limit", **whose, "name": "CREDIT_LINE", "value": 1_000_000},
            {"op": "limit", **whose, "name": "MAX_LOSS", "value": 40_000},
        ]
    return commands


def call(engine: EngineClient, command: dict[str, Any]) -> float:
    """How many milliseconds it took."""
    start = time.perf_counter()
    reply = engine.call(command, actor="benchmark", timeout=120)
    assert reply["ok"], reply
    return 1000 * (time.perf_counter() - start)


def repeat(folder: Path, seconds: int, pause: float, commands: list[dict[str, Any]]) -> list[float]:
    engine, end = EngineClient(folder), time.monotonic() + seconds
    taken: list[float] = []
    while time.monotonic() < end:
        time.sleep(random.uniform(0, 2 * pause))
        taken.append(call(engine, commands[len(taken) % len(commands)]))
    return sorted(taken)


def report(title: str, taken: list[float]) -> float:
    p99 = taken[len(taken) * 99 // 100]
    print(f"{title:42} median {taken[len(taken) // 2]:5.1f} ms, p99 {p99:5.1f} ms")
    return p99


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--accounts", type=int, default=10_000)
    parser.add_argument("--seconds", type=int, default=15)
    options = parser.parse_args()
    kills = [{"op": "kill", "ptlg": KILLED}]
    prices = [{"op": "price", "prices": {"F": PRICE + step}} for step in range(1, 20)]
    with tempfile.TemporaryDirectory() as folder, Demo(folder, "--no-traffic") as demo, chromium() as browser:
        call(demo.engine, {"op": "batch", "commands": set_up(options.accounts)})
        page = Visits(browser, demo)("manager", "/credit/")
        page.wait_for_selector(".tree .money")
        page.reload()
        page.wait_for_selector(".tree .money")
        print(f"The screen has every account after {page.evaluate('performance.now()'):.0f} ms")
        page.evaluate(STALLS)
        still = report("Baseline: Kill Switch, prices still", repeat(demo.folder, options.seconds, 0.05, kills))
        with ThreadPoolExecutor(1) as pool:
            moving = pool.submit(repeat, demo.folder, options.seconds, 0.25, prices)
            delayed = report("Kill Switch, prices moving", repeat(demo.folder, options.seconds, 0.05, kills))
        report("One price", moving.result())
        print(f"The page's longest task meanwhile, if over 50 ms: {page.evaluate('Math.max(...stalls)'):.0f} ms")
        start = time.perf_counter()
        took = call(demo.engine, {"op": "price", "prices": {"F": PRICE - 1000}})
        print(f"The gap holds the engine for {took:.0f} ms")
        for what, selector in (("The first block", ".tree tr.blocked"), ("All", f"text={options.accounts:,} blocked")):
            page.wait_for_selector(selector, timeout=120_000)
            print(f"{what} on the screen after {1000 * (time.perf_counter() - start):.0f} ms")
    print(f"Moving prices add at most {TARGET_MS} ms to p99: {verdict(delayed - still <= TARGET_MS)}")
    return int(delayed - still > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
