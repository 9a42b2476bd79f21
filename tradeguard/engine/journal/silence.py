"""Telling a slow statement from a PostgreSQL connection that has gone silent.

A firewall or proxy that forgets a connection sends no reset, and psycopg would wait on it for ever. So after a few
seconds without an answer, a second connection asks the server whether it is working on the statement.
"""

import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.conninfo import make_conninfo

SILENCE_SECONDS = 3.0
CONNECT_SECONDS = 3
LONGEST_STATEMENT_SECONDS = 600.0
# A session that waits for its client has either not heard the statement, or has answered it into the void.
AT_WORK = (
    "SELECT 1 FROM pg_stat_activity WHERE pid = %s"
    " AND (wait_event_type IS DISTINCT FROM 'Client' OR state_change > clock_timestamp() - interval '1 s')"
)

T = TypeVar("T")


class BriefConnection(psycopg.Connection[Any]):
    """It closes, and raises OperationalError, once the server has been silent for SILENCE_SECONDS."""

    def wait(self, gen: PQGen[T], *arguments: Any, **options: Any) -> T:
        return super().wait(self._watched(gen), *arguments, **options)

    def is_worth_waiting(self, waited: float) -> bool:
        return False

    def _watched(self, steps: PQGen[T]) -> PQGen[T]:
        started = heard = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                ready = yield wanted  # psycopg wakes this ten times a second, with nothing ready
                if not ready and time.monotonic() - heard > SILENCE_SECONDS:
                    if not self.is_worth_waiting(time.monotonic() - started):
                        self.pgconn.finish()
                        raise psycopg.OperationalError("the server did not answer in time")
                    heard = time.monotonic()
                elif ready:
                    heard = time.monotonic()
                wanted = steps.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result


def is_at_work(db: psycopg.Connection[Any]) -> bool:
    """Whether the server says that it is still working on this connection's statement."""
    info = db.info
    conninfo = make_conninfo(info.dsn, password=info.password, host=info.host, hostaddr=info.hostaddr, port=info.port)
    try:
        with BriefConnection.connect(conninfo, autocommit=True, connect_timeout=CONNECT_SECONDS) as second:
            return second.execute(AT_WORK, [info.backend_pid]).fetchone() is not None
    except psycopg.OperationalError:
        return False
