"""The console's connections to PostgreSQL: every statement has a deadline, and every lock a lease."""

import threading
import time
from contextlib import suppress
from typing import Any, Self, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.conninfo import conninfo_to_dict
from psycopg.pq import TransactionStatus

from tradeguard.engine.journal.silence import CONNECT_SECONDS, LONGEST_STATEMENT_SECONDS, BriefConnection, is_at_work

LEASE_SECONDS = 10
LOCK_WAIT_SECONDS = 30
# The server's idle timeouts don't run while it waits for the rest of a statement, or to send a result.
# Nor do they after `executemany`, which psycopg ends with a Flush: that stops the timer, and nothing starts it again.
END_FROZEN_SESSIONS = (
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database()"
    " AND usename = current_user AND application_name = current_setting('application_name')"
    " AND (state = 'active' OR backend_xid IS NOT NULL) AND wait_event IN ('ClientRead', 'ClientWrite')"
    " AND state_change < clock_timestamp() - make_interval(secs => %s)"
)

T = TypeVar("T")


def database_settings(url: str) -> dict[str, object]:
    """Django's settings for a URL, which libpq reads, as it does for the engine: so it may name several servers."""
    given = conninfo_to_dict(url)
    named = {key.upper(): given.pop(key, "") for key in ("user", "password", "host", "port")}
    # The pool doubles its pause between attempts until `reconnect_timeout`. After that, the next request tries at once.
    pool = {"min_size": 1, "max_size": 20, "timeout": 5, "reconnect_timeout": 1, "connection_class": LeasedConnection}
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": given.pop("dbname", ""),
        **named,
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": {
            "application_name": "tradeguard-console",
            "connect_timeout": CONNECT_SECONDS,
            **given,
            "pool": pool,
        },
    }


class LeasedConnection(BriefConnection):
    """The server ends a session that holds locks and says nothing for LEASE_SECONDS.

    A thread speaks for it meanwhile. So a process that is busy keeps its locks, and one that is frozen or cut off loses
    them, together with the means to write.
    """

    named_locks = 0

    @classmethod
    def connect(cls, *arguments: Any, **options: Any) -> Self:
        db = super().connect(*arguments, **options)
        db.execute(f"SET idle_in_transaction_session_timeout = '{LEASE_SECONDS}s'")
        db.execute(f"SET lock_timeout = '{LOCK_WAIT_SECONDS}s'")
        threading.Thread(target=db._renew_lease, name="lease", daemon=True).start()
        return db

    def wait(self, gen: PQGen[T], *arguments: Any, **options: Any) -> T:
        try:
            return super().wait(gen, *arguments, **options)
        except psycopg.OperationalError:
            # The idle connections have probably gone the same way, and each would cost a request its wait.
            if self.closed and (pool := getattr(self, "_pool", None)):
                pool.drain()
            raise

    def is_worth_waiting(self, waited: float) -> bool:
        return waited < LONGEST_STATEMENT_SECONDS and is_at_work(self)

    def close(self) -> None:
        with self.lock:  # not under the feet of a renewal
            super().close()

    def count_named_lock(self, change: int) -> None:
        """Such a lock outlasts transactions, so the lease must run between them too."""
        before = self.named_locks
        self.named_locks += change
        if not (before and self.named_locks):
            self.execute(f"SET idle_session_timeout = '{LEASE_SECONDS if self.named_locks else 0}s'")

    def _renew_lease(self) -> None:
        while not self.closed:
            time.sleep(LEASE_SECONDS / 10)
            with self.lock, suppress(psycopg.Error):
                if not self.closed and (self.named_locks or self.pgconn.transaction_status != TransactionStatus.IDLE):
                    self.pgconn.send_query(b"")  # it neither begins a transaction nor minds a failed one
                    self.wait(psycopg.generators.execute(self.pgconn))
