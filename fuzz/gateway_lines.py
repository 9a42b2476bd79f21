"""Fuzz the order gateway's reader: python fuzz/gateway_lines.py -max_total_time=60

Needs atheris. Whatever arrives, nothing may raise, no line may act for another trading ID, the line that is journaled
must give the command that was applied, and a stream must give the same lines however it is cut.
"""

import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

with atheris.instrument_imports(include=["tradeguard"]):
    from tests.engine.server.any_bytes import SEEDS, check_line, check_stream


def check(data):
    check_line(data)
    check_stream(data, len(data) % 13 + 1)


def mutate(data, longest, seed):
    return atheris.Mutate(SEEDS[seed // 50 % len(SEEDS)] if seed % 50 == 0 else data, longest)


if __name__ == "__main__":
    atheris.Setup(sys.argv, check, custom_mutator=mutate)
    atheris.Fuzz()
