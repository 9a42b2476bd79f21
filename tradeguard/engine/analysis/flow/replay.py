"""`replay FILE`: run commands through a fresh engine, and print one reply a line."""

import argparse
import sys

from tradeguard.engine.analysis.flow.lines import FlowError, read_chunks
from tradeguard.engine.core.machine import StateMachine


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="tradeguard replay", description=__doc__)
    parser.add_argument("file", help="JSON Lines, plain or gzipped; - is standard input")
    parser.add_argument("--events", action="store_true", help="print each command's events after its reply")
    options = parser.parse_args(argv)
    machine = StateMachine(options.events)
    out = sys.stdout.buffer
    try:
        # Replies that scroll past on the same terminal are progress enough, and would tear the bar.
        for lines in read_chunks(options.file, progress=sys.stderr.isatty() and not sys.stdout.isatty()):
            out.write(machine.apply_lines(lines))
            out.flush()
    except FlowError as error:
        print(f"replay: {error}", file=sys.stderr)
        return 1
    return 0
