"""One long day through the whole product, as `--production` runs it, for sizing.

    python benchmarks/long_day.py [--messages N]

Two firms send orders, cancellations and trades as fast as the gateway takes them, with counted ids. Five times a
second, a third group's Kill Switch is pressed over HTTP. The baseline is the same press before the day begins.

Then the primary is killed, and then both engines. The day is rolled, archived and trimmed, and one of its orders is
found. Memory is each process's resident set, read once a second. Its growth is taken from the middle of the day to
its end, with the follower caught up at both.
"""

import argparse
import os
import signal
import statistics
import tempfile
import threading
import time
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
from order_history import USERS, bytes_a_message, messages_of, send_day
from what_if_and_why import BASE, COMPILED, verdict

from tests.support.demo import Demo, eventually
from tradeguard import environment
from tradeguard.engine.journal.history import History

PRESSED = "HKCZZA_HKZZA_ALGO"
CHILDREN = {"follow": "follower", "archive_day": "archiving", "trim_day": "trimming", "search": "a search"}
ENGINES = ("engine", "engine-2")
HOUR = 3600


def megabytes(demo):
    """By name, of the product's processes and their children."""
    found, names = defaultdict(float), {pid: name for name, pid in demo.pids().items() if name != "supervisor"}
    for pid in sorted(int(name) for name in os.listdir("/proc") if name.isdigit()):
        with suppress(OSError):
            status = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
            if parent := names.get(int(status[1])):
                task = Path(f"/proc/{pid}/cmdline").read_text().rstrip("\0").rpartition("\0")[2]
                names[pid] = CHILDREN.get(task, f"a child of {parent}")
            if pid in names:
                found[names[pid]] = max(found[names[pid]], int(status[21]) * os.sysconf("SC_PAGE_SIZE") / 1e6)
    return found


class Watch:
    """Presses and reads memory in the background, and reports on each part of the day."""

    def __init__(self, demo):
        self.demo, self.presses, self.peaks, self.ended = demo, [], defaultdict(float), threading.Event()
        self.threads = [threading.Thread(target=work) for work in (self._press, self._measure)]

    def __enter__(self):
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self.ended.set()
        for thread in self.threads:
            thread.join()

    def _press(self):
        while not self.ended.wait(0.2):
            start = time.perf_counter()
            status, _ = self.demo.api("manager", "POST", f"ptlgs/{PRESSED}/kill/", {})
            self.presses.append(((time.perf_counter() - start) * 1000, status))

    def _measure(self):
        while not self.ended.wait(1):
            for name, size in megabytes(self.demo).items():
                self.peaks[name] = max(self.peaks[name], size)

    @contextmanager
    def part(self, name):
        first, start = len(self.presses), time.perf_counter()
        yield
        seconds, done = time.perf_counter() - start, len(self.presses)
        eventually(lambda: len(self.presses) > done)  # one that is under way belongs to this part
        times, statuses = zip(*sorted(self.presses[first:]), strict=True)
        kills = f"median {statistics.median(times):.0f}, p99 {times[len(times) * 99 // 100]:.0f}, worst {times[-1]:.0f}"
        print(f"{name}: {seconds:.1f} s. Kill Switch: {kills} ms, {dict(Counter(statuses))}", flush=True)


def catch_up(demo):
    """Until the follower and the audit trail have read it all."""
    path = f"why/?ptlg={BASE}&counter=NET_FUTURES_LONG"
    eventually(lambda: time.sleep(1) or not demo.api("manager", "GET", path)[1]["replay"], HOUR)
    eventually(lambda: demo.api("manager", "GET", "audit/?category=Breach")[0] == 200, HOUR)


def replace(demo, pids):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    eventually(lambda: demo.engine.query({"op": "health"}, timeout=HOUR)["pid"] not in pids, HOUR)


def roll(demo):
    assert demo.api("operations", "POST", "day-roll/", {"confirm": True})[0] == 200


def database_bytes(url, table):
    with psycopg.connect(url) as db:
        return db.execute("SELECT pg_total_relation_size(%s)", [table]).fetchone()[0]


def trade(demo, watch, messages):
    sizes = []
    for half in ("a", "b"):
        with watch.part(f"{messages // 2:,} messages"):
            send_day(demo, messages // 2, lambda _, line, half=half: line.replace('"id":"', f'"id":"{half}'))
        with watch.part("Catching up"):
            catch_up(demo)
        sizes.append(megabytes(demo))
    for name in (*ENGINES, "follower"):
        grown = (sizes[1][name] - sizes[0][name]) / (messages / 2e6)
        print(f"  {name}: {sizes[1][name]:.0f} MB, {grown:.0f} a million messages (at most 30: {verdict(grown <= 30)})")


def close(demo, watch, history):
    with watch.part("The roll"):
        roll(demo)
    date, place = history.spans()[-2].date, demo.folder / "history"
    with watch.part("Archiving"):
        messages_of(place, date)
    print(f"  Parquet: {bytes_a_message(place, date):.0f} bytes a message")
    with watch.part("Finding an order"):
        assert len(demo.api("operations", "GET", "history/orders/?order_id=a517")[1]["orders"]) == len(USERS)
    roll(demo)
    with watch.part("Trimming"):
        demo.api("operations", "POST", "history/trimming/", {"keep_days": 1, "reason": "The benchmark"})
        eventually(
            lambda: time.sleep(1) or demo.api("operations", "GET", "history/trimming/")[1]["through"] == date, HOUR
        )
    print(f"  In all: {bytes_a_message(place, date):.0f} bytes a message")


def run(demo, watch, messages):
    url = environment.read(demo.folder)["DATABASE_URL"]
    with watch.part("Before the day"):
        time.sleep(10)
    trade(demo, watch, messages)
    journal, snapshots = (database_bytes(url, table) for table in ("engine_journal", "engine_snapshot_part"))
    print(f"  PostgreSQL: {journal / messages:.0f} bytes a message, and {snapshots / 1e6:,.0f} MB for snapshots")
    before = demo.engine.query({"op": "health"})
    print(f"  Failovers so far: {before['epoch'] - 1}. The books: {before['books_problem'] or 'no problem found'}")
    with watch.part("Takeover after SIGKILL"):
        replace(demo, [before["pid"]])
    with watch.part("A restart after both are killed"):
        replace(demo, [demo.pids()[name] for name in ENGINES])
    with History(demo.folder, url) as history:
        close(demo, watch, history)
    print("Peak memory:", ", ".join(f"{name} {size:,.0f} MB" for name, size in sorted(watch.peaks.items())))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--messages", type=int, default=2_000_000)
    messages = parser.parse_args().messages
    print(f"The engine is {'compiled' if COMPILED else 'NOT compiled'}.")
    with (
        tempfile.TemporaryDirectory(prefix="tradeguard-benchmark-") as data,
        Demo(Path(data, "data"), "--no-traffic", "--production") as demo,
        Watch(demo) as watch,
    ):
        run(demo, watch, messages)
