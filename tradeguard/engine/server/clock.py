"""The engine's clock: elapsed time, plus an offset that follows the machine's clock gently and never by a step."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from tradeguard.engine.protocol.elapsed import elapsed_ns

SECOND = 1_000_000
STEP_US = 2 * SECOND  # a smaller difference is made up gradually
SLEW = 100  # by at most one part in this many of the time that passes
JITTER_US = 1_000
BOOT_ID = Path("/proc/sys/kernel/random/boot_id")


class EngineClock:
    def __init__(self, wall_ns: Callable[[], int] = time.time_ns, elapsed_ns: Callable[[], int] = elapsed_ns) -> None:
        self._wall_ns, self.elapsed_ns = wall_ns, elapsed_ns
        self.offset_us = (self._wall_ns() - self.elapsed_ns()) // 1000
        self.moved_us = 0  # the sum of every `move`
        self.step_us = 0  # how far the machine's clock is ahead, while that is a step
        self._stepped_at = self._looked_at = self.elapsed_ns() // 1000
        self._file: Path | None = None

    def now_us(self) -> int:
        return self.elapsed_ns() // 1000 + self.offset_us

    def keep_in(self, data: Path) -> None:
        """A step is noted in the data folder, so that an engine that is started during it is not misled."""
        self._file = data / "clock-step"
        with suppress(OSError, ValueError):
            boot, *numbers = self._file.read_text().split()
            if boot == BOOT_ID.read_text().strip():  # or elapsed time has started again since
                self.offset_us, self.step_us, self._stepped_at = map(int, numbers)

    def look(self) -> None:
        """Compare with the machine's clock."""
        before, wall, elapsed = self.elapsed_ns() // 1000, self._wall_ns() // 1000, self.elapsed_ns() // 1000
        if elapsed - before > JITTER_US:
            return  # we were interrupted between the readings
        gap, most = wall - elapsed - self.offset_us, (elapsed - self._looked_at) // SLEW
        self._looked_at = elapsed
        if abs(gap) <= STEP_US:
            if abs(gap) > JITTER_US:
                self.offset_us += max(-most, min(gap, most))
            self._note_step(0)
        elif abs(gap - self.step_us) > STEP_US:
            self._stepped_at = elapsed
            self._note_step(gap)

    def step_has_lasted(self, seconds: int) -> bool:
        return self.step_us != 0 and self.elapsed_ns() // 1000 - self._stepped_at >= seconds * SECOND

    def move(self, by_us: int) -> None:
        """By `step_us`, it takes the machine's time."""
        self.offset_us += by_us
        self.moved_us += by_us
        self._note_step(self.step_us - by_us)

    def _note_step(self, step_us: int) -> None:
        if step_us == self.step_us:
            return
        self.step_us = step_us
        if self._file is not None:
            with suppress(OSError):
                if step_us:
                    draft = self._file.with_suffix(f".{os.getpid()}")
                    draft.write_text(f"{BOOT_ID.read_text().strip()} {self.offset_us} {step_us} {self._stepped_at}")
                    draft.replace(self._file)
                else:
                    self._file.unlink()


CLOCK = EngineClock()  # a process has one, through every change of role
