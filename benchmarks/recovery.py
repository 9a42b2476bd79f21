"""Recovery after a crash, from starting the process until it serves, at two lengths of journal.

    python benchmarks/recovery.py [--database sqlite|postgresql] [--commands N]

The commands go through the gateway with snapshots turned off, so that recovery replays every one and compares its
reply and events with the stored ones. That is the worst case: an engine normally starts from a snapshot at most
500,000 commands old. The baseline is a tenth of the commands. `--commands 10000000` takes a few minutes.

Then seven years are put behind the journal, as 1,750 days with a snapshot and 1,000 small batches each, and a start
and a commit are timed beside the same on a new journal.
"""

import argparse
import os
import statistics
import time
from contextlib import closing
from itertools import islice
from pathlib import Path

from gateway_load import build, database, exchange, flow, log_in, market, verdict

from tradeguard.engine.journal.database import open_journal

MILLION = 1_000_000
WINDOW = 1_000
NOISE = 1.1
PATIENCE = 3_600
DAYS, BATCHES_A_DAY = 1_750, 1_000


def crash_and_recover(engine):
    """The seconds that it took, and how many of them the engine spent on a processor."""
    before = engine.client.query({"op": "state_hash"}, timeout=PATIENCE)["hash"]
    engine.kill()
    start = time.perf_counter()
    engine.start(role=None)
    engine.client.query({"op": "health"}, timeout=PATIENCE)
    seconds = time.perf_counter() - start
    ticks = Path(f"/proc/{engine.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    assert engine.client.query({"op": "state_hash"}, timeout=PATIENCE)["hash"] == before
    return seconds, sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def measure(kind, most):
    flags = ("--snapshot-every", str(10**12), "--manual-clock")
    with database(kind) as (folder, url), market(folder, url, *flags) as engine:
        lines, sent, seconds = flow("AAA"), 0, {}
        for commands in (0, most // 10, most):
            with log_in(engine.gateway_port, "AAA") as sock:
                while sent < commands:
                    exchange(sock, b"".join(islice(lines, WINDOW)), WINDOW)
                    sent += WINDOW
            while engine.query({"op": "health"})["connected_users"]:
                time.sleep(0.01)
            seconds[commands], busy = crash_and_recover(engine)
            goal = f" (at most 10 s: {verdict(seconds[commands] <= 10)})" if commands == MILLION else ""
            print(f"{kind}, {commands:>10,} commands: {seconds[commands]:6.2f} s, {busy:.2f} s of it computing{goal}")
    growth = seconds[most] / seconds[most // 10]
    # Below that size, the start's fixed cost would hide any growth.
    goal = f"within 10%: {verdict(growth <= 10 * NOISE)}" if most >= 10 * MILLION else "judged at --commands 10000000"
    print(f"Ten times the commands took {growth:.1f} times as long (linear, {goal})")


def add_years(folder, url):
    """They get negative numbers and made-up dates, so that the journal's own batches needn't move."""
    numbers = "WITH RECURSIVE n(i) AS (SELECT CAST(1 AS BIGINT) UNION ALL SELECT i + 1 FROM n WHERE i < ?) INSERT INTO"
    with closing(open_journal(folder, url, patient=True)) as journal:
        sql = f"{numbers} engine_journal SELECT -i, '' || (19999 - i / {BATCHES_A_DAY}), 1, ? FROM n"
        journal.execute(sql, DAYS * BATCHES_A_DAY, bytes(100))
        journal.execute(f"{numbers} engine_day SELECT '' || (19999 - i), -i * {BATCHES_A_DAY} FROM n", DAYS)
        journal.execute(f"{numbers} engine_snapshot SELECT -i * {BATCHES_A_DAY}, 1, 1, 1 FROM n", DAYS)
        journal.execute(f"{numbers} engine_snapshot_part SELECT -i * {BATCHES_A_DAY}, 0, ? FROM n", DAYS, bytes(100))


def measure_years(kind):
    with database(kind) as (folder, url), market(folder, url, "--manual-clock") as engine:
        lines = flow("AAA")
        for label in ("a new journal", "seven years"):
            start, commits = crash_and_recover(engine)[0], []
            with log_in(engine.gateway_port, "AAA") as sock:
                for line in islice(lines, 2_000):
                    sent = time.perf_counter()
                    exchange(sock, line, 1)
                    commits.append(time.perf_counter() - sent)
            print(
                f"{kind}, {label}: a start takes {start:.2f} s, and an order {statistics.median(commits) * 1e6:.0f} µs"
            )
            engine.stop()
            if label == "a new journal":
                add_years(folder, url)
                engine.start()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--database", choices=["sqlite", "postgresql"], default="sqlite")
    parser.add_argument("--commands", type=int, default=MILLION)
    args = parser.parse_args()
    print(f"The engine is {build()}.")
    measure(args.database, args.commands)
    measure_years(args.database)
