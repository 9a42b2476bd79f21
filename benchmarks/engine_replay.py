"""`replay` beside a loop that only does json.loads and json.dumps on each line.

Both read the same uncompressed file and write to the null device, in this process, so neither pays for starting
Python. The lines' `expect` fields are left out. The figure is the median of five turns by its ratio, in CPU time.
"""

import json
import os
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from engine_support import Sample, median_turn, row, samples

from tradeguard.engine.analysis.flow import replay


def compare(sample: Sample, path: Path) -> None:
    commands = [{key: value for key, value in command.items() if key != "expect"} for command in sample.commands]
    path.write_text("".join(json.dumps(command, separators=(",", ":")) + "\n" for command in commands))

    def ours():
        with open(os.devnull, "w") as out, redirect_stdout(out):
            assert replay.main([str(path)]) == 0

    def loop():
        with open(path) as lines, open(os.devnull, "w") as out:
            for line in lines:
                out.write(json.dumps(json.loads(line)) + "\n")

    our_time, loop_time = median_turn(lambda: ours, lambda: loop, turns=5)
    ratio = loop_time / our_time
    figure = f"{len(commands) / our_time:,.0f} beside {len(commands) / loop_time:,.0f}: {ratio:.2f}x"
    row(f"Lines a second, {sample.name}", figure, "at least 1x", ratio >= 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for each in samples(__doc__):
            compare(each, Path(folder, "flow.jsonl"))
