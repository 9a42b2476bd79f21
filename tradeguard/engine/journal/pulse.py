"""A child process that tells PostgreSQL, four times a second, that its engine is running.

A busy engine can't say so itself: compiled code holds the interpreter's lock until the command is done. A frozen one
gets no processor time, and its pulse stops. The child runs this file as a script, so it imports nothing of ours.
"""

import logging
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import psycopg

log = logging.getLogger(__name__)

NAME = "tradeguard-pulse "  # its session's application_name, before the number of the session that it vouches for
BEAT_SECONDS = 0.25
ANSWER_SECONDS = 2  # or the connection has gone silent, and another is made within the lease


class Pulse:
    def __init__(self, url: str, session: int) -> None:
        self._url, self._session = url, session
        self._child: subprocess.Popen[bytes] | None = None
        self._look_at = 0.0

    def keep(self) -> None:
        """Start the child, unless it is running. It is cheap enough to call for every batch."""
        if time.monotonic() < self._look_at:
            return
        self._look_at = time.monotonic() + 1
        if self._child is None or self._child.poll() is not None:
            self.stop()
            command = [sys.executable, "-P", __file__, str(os.getpid()), str(self._session)]
            environment = os.environ | {"DATABASE_URL": self._url}  # anyone can read a process's arguments
            try:
                self._child = subprocess.Popen(command, stdin=subprocess.PIPE, env=environment)
            except OSError as error:
                log.error("The pulse could not be started, so a long command may cause a failover: %s", error)

    def stop(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child.communicate()
            self._child = None


def activity(pid: int) -> tuple[str, list[str]]:
    """A process's state, and figures that change whenever it runs: its processor time, and how often it has slept."""
    stat = Path(f"/proc/{pid}/stat").read_text(errors="replace").rpartition(")")[2].split()
    status = Path(f"/proc/{pid}/status").read_text(errors="replace").splitlines()
    return stat[0], [*stat[11:13], *(line for line in status if line.startswith("voluntary"))]


def _beat(engine: int, session: int) -> None:
    url, before = os.environ["DATABASE_URL"], None
    with closing(psycopg.connect(url, autocommit=True, connect_timeout=5, application_name=f"{NAME}{session}")) as db:
        while not _orphaned():
            state, figures = activity(engine)
            if state == "R" or (figures != before and state not in "Tt"):
                signal.alarm(ANSWER_SECONDS)
                try:
                    db.execute("SELECT 1")
                finally:
                    signal.alarm(0)
            before = figures


def _give_up(*_: object) -> None:
    raise psycopg.OperationalError("the server did not answer in time")


def _orphaned() -> bool:
    """It waits for the next beat. The engine never writes to our input, which ends when the engine does."""
    return bool(select.select([sys.stdin], [], [], BEAT_SECONDS)[0])


if __name__ == "__main__":
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)  # the engine has its last snapshot to write
    signal.signal(signal.SIGALRM, _give_up)
    while True:
        with suppress(psycopg.Error, FileNotFoundError, ProcessLookupError):
            _beat(int(sys.argv[1]), int(sys.argv[2]))
        if _orphaned():
            break
