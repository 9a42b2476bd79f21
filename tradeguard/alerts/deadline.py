"""A socket's timeout is for each read, so a server that answers a byte at a time would never reach it."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def hang_up_after(seconds: float, line: socket.socket | None) -> Iterator[None]:
    timer = threading.Timer(seconds, _hang_up, [line])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _hang_up(line: socket.socket | None) -> None:
    with suppress(OSError):
        if line is not None:
            line.shutdown(socket.SHUT_RDWR)
