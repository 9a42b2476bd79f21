"""Runs a fuzzer's target in one of two ways.

- Under atheris, guided by coverage, which needs the uncompiled sources.
- With `--seeded COUNT`, on that many seeded mutations of its corpus. This needs no atheris and takes the compiled
  engine, so under PYTHONMALLOC=debug it also finds a stray write.
"""

import random
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tradeguard import compiled

SEEDED = sys.argv[1:2] == ["--seeded"]


def instrumented() -> AbstractContextManager[object]:
    """Import what is to be fuzzed inside this."""
    if SEEDED:
        print(f"{sys.argv[0]}: {'compiled' if compiled.activate() else 'uncompiled'}", flush=True)
        return nullcontext()
    import atheris

    return atheris.instrument_imports(include=["tradeguard"])


def mutated(corpus: list[bytes], rng: random.Random) -> bytes:
    if not corpus or rng.random() < 0.4:
        return rng.randbytes(rng.randint(0, 96))
    data = bytearray(rng.choice(corpus))
    for _ in range(rng.randint(0, 3)):
        at, other = rng.randint(0, len(data)), rng.choice(corpus)
        start = rng.randint(0, len(other))
        pieces = [b"", rng.randbytes(1), b"%d" % rng.randrange(100), other[start : start + rng.randint(1, 40)]]
        data[at : at + rng.choice([0, 1, 1, 8])] = rng.choice(pieces)
    return bytes(data)


def run(target: Callable[[bytes], None], corpus: list[bytes]) -> None:
    if not SEEDED:
        import atheris

        def mutate(data: bytes, longest: int, seed: int) -> bytes:
            return atheris.Mutate(corpus[seed // 50 % len(corpus)] if corpus and seed % 50 == 0 else data, longest)

        atheris.Setup(sys.argv, target, custom_mutator=mutate)
        atheris.Fuzz()
        return
    rng = random.Random(0)
    for data in [*corpus, *(mutated(corpus, rng) for _ in range(int(sys.argv[2])))]:
        try:
            target(data)
        except Exception:
            print(f"It fails on {data!r}", file=sys.stderr)
            raise
