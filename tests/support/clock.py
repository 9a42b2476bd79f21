"""A clock that a test can step, for the processes that it starts. The machine's own is never touched."""

import sys
from pathlib import Path

import pytest

from tests.support.engine import ROOT

YEAR = 365 * 86_400


class FakeClock:
    def __init__(self, file: Path) -> None:
        library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)
        if library is None:
            pytest.skip("needs the system package libfaketime")
        self._file = file
        self.step_to(0)
        self.environment = {
            "LD_PRELOAD": str(library),
            "FAKETIME_TIMESTAMP_FILE": str(file),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            # That fix makes each timed wait return at once, so threads spin for the interpreter, and crawl.
            "FAKETIME_FORCE_MONOTONIC_FIX": "0",
            "NO_FAKE_STAT": "1",
        }
        variables = [f"{name}={value}" for name, value in self.environment.items()]
        self.engine_program = ["env", *variables, sys.executable, str(ROOT / "manage.py"), "engine"]

    def step_to(self, seconds: int) -> None:
        """That far ahead of the true time."""
        draft = self._file.with_suffix(".new")
        draft.write_text(f"{seconds:+d}\n")
        draft.replace(self._file)
