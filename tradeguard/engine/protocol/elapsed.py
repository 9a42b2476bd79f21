"""Time that no step of the machine's clock can move."""

import time
from functools import partial

# Unlike the monotonic clock, Linux's boot time goes on while the machine sleeps.
elapsed_ns = (
    partial(time.clock_gettime_ns, time.CLOCK_BOOTTIME) if hasattr(time, "CLOCK_BOOTTIME") else time.monotonic_ns
)

awake_time = time.monotonic  # in seconds; much quicker to read, but it stops during sleep

_BOOTED_NS = time.time_ns() - elapsed_ns()


def steady_time() -> float:
    """As `time.time`, but without any step that has come since this process started."""
    return (_BOOTED_NS + elapsed_ns()) / 1e9
