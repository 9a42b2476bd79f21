"""What a long day costs in memory, beside the same build with packing turned off.

Each day is make-flow's, played line by line into a state machine in a process of its own. The engine, the standby and
the follower each hold one such state. The gateways' own records are not in it.

- Memory: the growth of the resident set over the day's last half, since the newest orders and trades stay objects.
- Time: the CPU time of the whole day, with each line decoded and each reply encoded.
- A pause: the 99.9th percentile of one command in that last half.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
import uuid
from array import array
from itertools import islice
from pathlib import Path

from engine_support import announce, row

# isort: split
from tradeguard.engine.analysis.flow.generator import Flow
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.packs import SIZES
from tradeguard.engine.protocol.codec import encode

TARGET = 30


class UuidFlow(Flow):
    def _id(self) -> str:
        return str(uuid.UUID(int=self.random.getrandbits(128)))


DAYS = {
    "Built-in market": lambda: Flow(),
    "Outside venue": lambda: Flow(external=True),
    "Built-in market, UUIDs": lambda: UuidFlow(),
}


def write(name: str, path: Path, messages: int) -> None:
    flow = DAYS[name]()
    with path.open("wb") as file:
        file.writelines(encode(command) + b"\n" for command in flow.set_up)
        file.writelines(encode(command) + b"\n" for command in islice(flow.trading(), messages))


def resident() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


def play(path: Path, messages: int, packing: bool) -> tuple[float, float, float]:
    """Bytes and microseconds a message, and the pause in microseconds."""
    if not packing:
        SIZES.waiting = messages
    apply, half, clock = StateMachine(events=False).apply_line, messages // 2, time.perf_counter
    times = array("f", [0]) * half
    with path.open("rb") as lines:
        start = time.process_time()
        for line in islice(lines, half):
            apply(line)
        before = resident()
        for number, line in enumerate(islice(lines, half)):
            began = clock()
            apply(line)
            times[number] = clock() - began
        spent, grown = time.process_time() - start, resident() - before
    return grown / half, spent / messages * 1e6, sorted(times)[half * 999 // 1000] * 1e6


def aside(work, *arguments):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(work, arguments)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--messages", type=int, default=600_000, help="in each day; at least 500,000")
    messages = parser.parse_args().messages
    announce()
    with tempfile.TemporaryDirectory() as folder:
        for name in DAYS:
            path = Path(folder, "day.jsonl")
            aside(write, name, path, messages)
            (size, spent, pause), (old_size, old_spent, old_pause) = (
                aside(play, path, messages, packing) for packing in (True, False)
            )
            row(f"{name}: MB a million messages", f"{size:.0f} beside {old_size:.0f}", str(TARGET), size <= TARGET)
            figure = f"{spent:.2f} µs beside {old_spent:.2f}: {spent / old_spent:.2f}x"
            row(f"{name}: a message", figure, "no slower", spent <= old_spent)
            row(f"{name}: p99.9", f"{pause:.0f} µs beside {old_pause:.0f}")
