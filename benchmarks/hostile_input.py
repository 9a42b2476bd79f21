"""Small requests that stand for huge ones, beside clean ones. Target: each is refused within 2 s and 300 MB.

    python benchmarks/hostile_input.py

It starts the real product and sends each body over HTTP, a file to each of the three routes that read one. A line has
the worst of them: the time to the answer, and the web process's CPU time and peak resident memory, from Linux's /proc.
"""

import argparse
import json
import os
import re
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.console_support import verdict
from tests.sheets.hostile import FILES
from tests.support.demo import Demo
from tradeguard.sheets.writing import csv_bytes, xlsx_bytes

TARGET_SECONDS = 2
TARGET_MB = 300
GROUP = "HKCZZA_HKZZA_BASE"
IMPORT = ("manager", "imports/?effective=intraday&dry_run=1")
READERS = [IMPORT, ("manager", "what-if/file/"), ("operations", "exchange/uploads/?kind=rates&dry_run=1")]
REVIEW = ("manager", "changes/review/")
EDIT = {"kind": "limit", "ptlg": GROUP, "name": "ORDER_RATE", "value": 500}
ROW = (GROUP, "MAX_SIZE", 900, "N", "HSIF")


def changes(edits, **more):
    return json.dumps({"changes": edits, **more}, separators=(",", ":")).encode()


BODIES = {
    "JSON: 2.5 million empty changes": lambda: changes([{}] * 2_500_000),
    "JSON: 120,000 empty changes": lambda: changes([{}] * 120_000),
    "JSON: 20,000 empty changes": lambda: changes([{}] * 20_000),
    "JSON: 240,000 faulty versions": lambda: changes([EDIT], versions=dict.fromkeys(range(240_000), "x")),
}
CLEAN = {
    "Clean: 10,000 rows of CSV": (IMPORT, lambda: csv_bytes([ROW] * 10_000)),
    "Clean: 10,000 rows of xlsx": (IMPORT, lambda: xlsx_bytes([ROW] * 10_000)),
    "Clean: 20,000 changes of JSON": (REVIEW, lambda: changes([EDIT] * 20_000)),
    "Clean: 200,000 rows of CSV": (IMPORT, lambda: csv_bytes([ROW] * 200_000)),
}


def measure(demo, route, body, statuses):
    web = Path(f"/proc/{demo.pids()['web']}")

    def cpu():
        return sum(map(int, (web / "stat").read_text().rpartition(")")[2].split()[11:13])) / os.sysconf("SC_CLK_TCK")

    (web / "clear_refs").write_text("5")  # the peak starts again
    used, start = cpu(), time.perf_counter()
    status, reply = demo.api(route[0], "POST", route[1], body)
    seconds = time.perf_counter() - start
    assert status in statuses and "fields" not in (reply if route in READERS else ()), reply
    return seconds, cpu() - used, int(re.search(r"VmHWM:\s*(\d+)", (web / "status").read_text())[1]) / 1024


def report(demo, title, routes, body, statuses):
    seconds, cpu, peak = map(max, zip(*(measure(demo, route, body, statuses) for route in routes), strict=True))
    met = seconds < TARGET_SECONDS and peak < TARGET_MB
    judged = "" if 200 in statuses else verdict(met)
    print(f"{title:38}{len(body) / 1024:8,.0f} KB{seconds:7.2f} s{cpu:7.2f} s CPU{peak:6.0f} MB  {judged}", flush=True)
    return met


def main():
    argparse.ArgumentParser(description=__doc__.splitlines()[0]).parse_args()
    with tempfile.TemporaryDirectory() as folder, Demo(folder, "--no-traffic") as demo:
        for title, (route, make) in CLEAN.items():
            report(demo, title, [route], make(), [200])
        met = [report(demo, title, [REVIEW], make(), [400, 413]) for title, make in BODIES.items()]
        met += [report(demo, title, READERS, make(), [400]) for title, (make, _) in FILES.items()]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
