"""`what-if` on a firm's own file, beside an earlier commit in the same run (target: at most 1.5x its CPU time).

    python benchmarks/what_if_blotter.py [--rows N] [--against COMMIT]

The file has a row for each event: an order is entered, and then fills in one or two parts or is cancelled. Each side
runs the whole command in a process of its own, and both use this checkout's engine, so that only the analysis and
the reading of tables differ. The two run at once, and their verdicts must be the same. The target is set for
`--rows 1000000`, which takes several minutes.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# It puts a tree's own analysis and sheets ahead of this checkout's.
RUN = """
import sys
from tradeguard import compiled
compiled.activate()
import tradeguard.engine.analysis, tradeguard.sheets
tradeguard.sheets.__path__.insert(0, sys.argv[1] + "/tradeguard/sheets")
tradeguard.engine.analysis.__path__.insert(0, sys.argv[1] + "/tradeguard/engine/analysis")
from tradeguard.engine.analysis import what_if
assert what_if.__file__.startswith(sys.argv[1])
sys.exit(what_if.main(sys.argv[2:]))
"""


def write_blotter(path: Path, rows: int) -> None:
    choose, start = random.Random(1), datetime(2026, 12, 1, 9, 15, tzinfo=UTC)
    lines = ["Time,Desk,Trader,Order ID,Exec ID,Event,Symbol,Side,Qty,Price"]
    while len(lines) <= rows:
        id, trader, qty = len(lines), choose.randrange(12), choose.randint(2, 9)
        series, side = choose.choice(["HSIZ6", "MHIZ6", "HHIZ6", "HSI26000L6"]), choose.choice(["Buy", "Sell"])
        price = 26_000 + choose.randint(-200, 200)
        ending = choose.choice([[("Cancel", qty)], [("Fill", qty)], [("Fill", 1), ("Fill", qty - 1)]])
        for event, size in [("New", qty), *ending]:
            at = f"{start + timedelta(milliseconds=20 * len(lines)):%Y-%m-%d %H:%M:%S.%f}"[:-3]
            exec_id = f"E{len(lines)}" if event == "Fill" else ""
            lines.append(f"{at},D{trader % 3},T{trader},A{id},{exec_id},{event},{series},{side},{size},{price}")
    path.write_text("\n".join(lines[: rows + 1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=250_000)
    parser.add_argument("--against", default="6e74316")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        archive = ["git", "archive", options.against, "tradeguard/engine/analysis", "tradeguard/sheets"]
        packed = subprocess.check_output([*archive, "tradeguard/static/insight"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=packed, check=True)
        write_blotter(scratch / "orders.csv", options.rows)
        running = {
            name: subprocess.Popen(
                [sys.executable, "-c", RUN, tree, scratch / "orders.csv", "-o", scratch / f"{index}.html"],
                cwd=ROOT,
                stdout=subprocess.PIPE,
                text=True,
            )
            for index, (name, tree) in enumerate({options.against: scratch, "this checkout": ROOT}.items())
        }
        seconds, verdicts = [], set()
        for name, child in running.items():
            assert child.stdout
            verdicts.add(child.stdout.read().partition("\n")[0])
            _, status, usage = os.wait4(child.pid, 0)
            assert status == 0, f"{name} failed"
            seconds.append(usage.ru_utime + usage.ru_stime)
            print(f"{name}: {seconds[-1]:.1f} s of CPU and {usage.ru_maxrss // 1024:,} MB for {options.rows:,} rows")
    assert len(verdicts) == 1, verdicts
    print(f"{seconds[1] / seconds[0]:.2f}x (target: at most 1.5x). Both say: {verdicts.pop()}")


if __name__ == "__main__":
    main()
