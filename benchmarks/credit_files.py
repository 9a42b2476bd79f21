"""A risk parameter file of 50,000 arrays. Targets: it loads within 5 s, and delays no Kill Switch by over 100 ms.

    python benchmarks/credit_files.py ARRAYS.jsonl.gz [--arrays N] [--accounts N]

ARRAYS holds HKEX's real arrays as `commodity`, `instrument` and `risk_array` commands. Its products are repeated under
other codes until there are enough, and written as a zipped fixed-width file. The real product is started with those
series, and each account gets ten positions from a morning's file, which is timed too. Every step goes over HTTP. A load
is timed until the engine answers a query with the new margin. Meanwhile a Kill Switch is pressed over HTTP every 20 ms
and timed to its durable receipt. The baselines are an idle product, and the same arrays as one plain batch.
"""

import argparse
import gzip
import json
import multiprocessing
import random
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import count, islice
from pathlib import Path
from types import SimpleNamespace

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.console_support import verdict
from tests.sheets.span_files import Combined, Item, fixed, zipped
from tests.support.demo import Demo, manage
from tradeguard.sheets.writing import csv_bytes

TARGET_SECONDS, TARGET_DELAY = 5, 0.1
FIRM = {"clearer": "HKCZZA", "participant": "HKZZA"}  # the demo's
PRESSED = "HKCZZA_HKZZA_BASE"


def products(path):
    """Endless triples of an instrument, its array and its commodity's spread charge."""
    with gzip.open(path) as file:
        commands = [json.loads(line) for line in file]
    charges = {each["commodity"]: each.get("spread_charge", 0) for each in commands if each["op"] == "commodity"}
    arrays = {each["series"]: each for each in commands if each["op"] == "risk_array"}
    for copy in count():
        for each in (each for each in commands if each["op"] == "instrument"):
            array, code = arrays[each["series"]], f"{each['underlying']}{copy:02}"
            names = {key: code + each[key][3:] for key in ("series", "type", "class", "underlying")}
            yield each | names, array | {"series": names["series"], "commodity": code}, charges[array["commodity"]]


def risk_file(listed):
    commodities = {}
    for series, array, charge in listed:
        code = array["commodity"]
        combined = commodities.setdefault(code, Combined(code, [], spreads=(charge,), strike_decimals=2))
        if code[:3] in ("HSI", "HHI"):
            combined.strike_decimals = 0
        if any(abs(loss) > 99_999 for loss in array["losses"]):
            combined.exponent = 1
        combined.minimum = max(combined.minimum, array.get("short_minimum", 0))
        right = {"future": "", "call": "C", "put": "P"}[series["kind"]]
        month = array["month"].replace("-", "")
        combined.items.append(Item(code, month, right, series.get("strike", "0"), array["losses"], array["delta"]))
    return zipped(**{"rpci.pa2": fixed(commodities.values(), "20190304")})


def account(number):
    return f"HKCZZA_BENCH{number}"


def fill(path, arrays, accounts):
    """Runs inside Django."""
    from tradeguard.exchange.provision import provision

    commands = [series for series, _, _ in islice(products(path), arrays)]
    commands.append({"op": "account", "account": account("ALL"), "clearer": FIRM["clearer"]})
    commands += [{"op": "account", "account": account(n), "parent": account("ALL"), **FIRM} for n in range(accounts)]
    provision(commands, actor="benchmark")


def morning_file(listed, accounts):
    chance, rows = random.Random(1), [("Account", "Series", "Quantity", "Equity")]
    futures = [series["series"] for series, _, _ in listed if series["kind"] == "future"][:3]
    options = [series["series"] for series, _, _ in listed if series["kind"] != "future"]
    for number in range(accounts):
        held = [chance.choice(futures), *chance.sample(options, 9)]
        rows += [(account(number), name, chance.choice((-5, -2, 1, 7)), 2_000_000) for name in held]
    return csv_bytes(rows)


def keep_pressing(product, stop, slowest):
    while not stop.wait(0.02):
        start = time.perf_counter()
        status, reply = Demo.api(product, "manager", "POST", f"ptlgs/{PRESSED}/kill/", {})
        assert status == 200, reply
        slowest.value = max(slowest.value, time.perf_counter() - start)


@contextmanager
def measured(demo, title):
    """The presses come from another process, so that this one's own work delays none."""
    stop, slowest, result = multiprocessing.Event(), multiprocessing.Value("d"), SimpleNamespace()
    product = SimpleNamespace(url=demo.url, info=demo.info)
    presser = multiprocessing.Process(target=keep_pressing, args=(product, stop, slowest))
    presser.start()
    start = time.perf_counter()
    try:
        yield result
        result.seconds = time.perf_counter() - start
    finally:
        stop.set()
        presser.join()
    assert presser.exitcode == 0
    result.slowest = slowest.value
    print(f"{title:40}{result.seconds:7.2f} s   slowest Kill Switch {result.slowest * 1000:7.0f} ms", flush=True)


def margin(demo):
    return demo.engine.query({"op": "counters", "account": account("ALL")}, timeout=60)["counters"]["MARGIN"]


def catch_up(demo):
    """So that no step pays for the audit records of the one before it."""
    code = "from tradeguard.reports.projector import catch_up; assert catch_up(600)"
    assert manage("shell", "--command", code, env={"TRADEGUARD_DATA": str(demo.folder)}).returncode == 0


def preview_and_load(demo, title, role, path, query, data):
    catch_up(demo)
    with measured(demo, f"{title}: preview") as previewing:
        status, file = demo.api(role, "POST", f"{path}?{query}", data)
    assert status == 200, file
    before = margin(demo)
    with measured(demo, f"{title}: load") as loading:
        status, reply = demo.api(role, "POST", f"{path}{file['id']}/load/", {})
        assert status == 200 and margin(demo) != before, reply
    print(f"  {file['summary']}")
    return previewing, loading


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("path", type=Path, metavar="ARRAYS")
    parser.add_argument("--arrays", type=int, default=50_000)
    parser.add_argument("--accounts", type=int, default=10_000)
    options = parser.parse_args()
    listed = list(islice(products(options.path), options.arrays))
    positions, arrays = morning_file(listed, options.accounts), risk_file(listed)
    with tempfile.TemporaryDirectory() as folder, Demo(folder, "--no-traffic") as demo:
        arguments = (str(options.path.resolve()), options.arrays, options.accounts)
        code = f"from benchmarks.credit_files import fill; fill{arguments!r}"
        done = manage("shell", "--command", code, env={"TRADEGUARD_DATA": str(demo.folder)})
        assert done.returncode == 0, done.stderr
        demo.api("manager", "POST", f"ptlgs/{PRESSED}/kill/", {})
        catch_up(demo)
        with measured(demo, "Baseline: idle") as idle:
            time.sleep(3)
        query = "after_hours=included&accounts=named"
        preview_and_load(demo, "Morning's file", "manager", "credit/positions-files/", query, positions)
        steps = preview_and_load(demo, "Risk parameter file", "operations", "credit/risk-files/", "", arrays)
        catch_up(demo)
        with measured(demo, "Baseline: the arrays as one batch"):
            batch = {"op": "batch", "commands": [array for _, array, _ in listed]}
            assert demo.engine.call(batch, actor="benchmark", timeout=120)["ok"]
    quick, prompt = steps[1].seconds < TARGET_SECONDS, max(step.slowest for step in steps) <= TARGET_DELAY
    print(f"The load is under {TARGET_SECONDS} s: {verdict(quick)}")
    print(f"With its preview, it takes {sum(step.seconds for step in steps):.2f} s")
    print(f"No Kill Switch took over 100 ms: {verdict(prompt)} (idle: {idle.slowest * 1000:.0f} ms)")
    return int(not (quick and prompt))


if __name__ == "__main__":
    sys.exit(main())
