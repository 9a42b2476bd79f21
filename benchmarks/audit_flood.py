"""A flood of refused orders must stall neither the audit trail nor the console, and must lose nothing.

    python benchmarks/audit_flood.py [--seconds N]

It starts the demo and stops a clearer. Another process sends its IDs' orders through the gateway as fast as they are
refused. Meanwhile another clearer's manager presses a button again and again, and each time downloads its audit
report, which must hold that press; it also loads its list of groups. The baseline is the same without the flood. At
the end, the flooded firm's report must have every refusal, as a line or in a count.
"""

import argparse
import csv
import os
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support.demo import Demo
from tradeguard.client import GatewayClient
from tradeguard.engine.server.refusals import REPORT_SECONDS

IN_FLIGHT = 1000
TARGET_SECONDS = 2


def flood(info, seconds):
    order = {"op": "order", "series": info["future"], "side": "buy", "price": info["price"], "qty": 1}
    ids, refused, end = count(), 0, time.monotonic() + seconds
    logins = [(user, secret) for user, secret in info["traders"].items() if user.startswith("ZZ")]
    gateways = [GatewayClient("127.0.0.1", info["gateway_port"], *login, timeout=60) for login in logins]
    while time.monotonic() < end:
        for gateway in gateways:
            gateway.send(*({**order, "id": f"f{next(ids)}"} for _ in range(IN_FLIGHT)))
        for gateway in gateways:
            refused += sum(gateway.reply()["reason"] == "stopped" for _ in range(IN_FLIGHT))
    return refused


def timed_get(demo, role, path):
    start = time.perf_counter()
    status, body = demo.api(role, "GET", path)
    assert status == 200, body
    return time.perf_counter() - start, body


def watch(demo, presses, seconds):
    """Seconds for each report with the latest press in it, and for each list of groups."""
    reports, lists, end = [], [], time.monotonic() + seconds
    while time.monotonic() < end:
        assert demo.api("other", "POST", "ptlgs/HKCABC_HKABC_BASE/mass-cancel/", {})[0] == 200
        took, report = timed_get(demo, "other", "reports/audit.lis")
        assert report.count(b"MASS CANCEL") == next(presses)
        reports.append(took)
        lists.append(timed_get(demo, "other", "ptlgs/")[0])
        time.sleep(0.2)
    return reports, lists


def in_report(demo):
    rows = csv.DictReader(timed_get(demo, "manager", "reports/audit.lis")[1].decode().splitlines())
    stopped = [row for row in rows if row["Item"].endswith(": stopped")]
    return sum(1 if row["Event Order ID"] else int(row["New Value"]) for row in stopped)


def cpu_seconds(pid):
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def spread(times):
    return f"median {statistics.median(times) * 1000:.0f} ms, worst {max(times) * 1000:.0f} ms"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=10)
    seconds = parser.parse_args().seconds
    with ProcessPoolExecutor(1) as pool, tempfile.TemporaryDirectory() as folder, Demo(folder, "--no-traffic") as demo:
        assert demo.engine.call({"op": "stop", "clearer": "HKCZZA"}, actor="manager")["ok"]
        presses = count(1)
        quiet = watch(demo, presses, 3)
        pids = [demo.pids()[name] for name in ("engine", "web")]
        start = [cpu_seconds(pid) for pid in pids]
        flooding = pool.submit(flood, demo.info, seconds)
        flooded = watch(demo, presses, seconds)
        refused = flooding.result()
        engine, web = ((cpu_seconds(pid) - used) / refused * 1e6 for pid, used in zip(pids, start, strict=True))
        end = time.monotonic() + 2 * REPORT_SECONDS
        while (lines := in_report(demo)) < refused and time.monotonic() < end:
            time.sleep(1)
    print(f"Refused: {refused:,} orders, {refused / seconds:,.0f} a second")
    print(f"CPU a refusal: {web:.1f} µs in the web process, which projects it, and {engine:.1f} µs in the engine")
    print(f"In the report: {lines:,}; all of them: {'met' if lines == refused else 'MISSED'}")
    for name, during, before in zip(("An up-to-date report", "The list of groups"), flooded, quiet, strict=True):
        verdict = "met" if max(during) < TARGET_SECONDS else "MISSED"
        print(f"{name}: {spread(during)} (quiet: {spread(before)}); within {TARGET_SECONDS} s: {verdict}")


if __name__ == "__main__":
    main()
