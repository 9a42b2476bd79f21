"""The journal in PostgreSQL.

The lock and the writes share one connection, so losing the lock is losing the means to write; the
epoch row fences whatever slips past that. The server ends a session that stays silent for longer
than its lease, which is what frees the lock of a frozen primary.
"""

import select
import time
from itertools import count
from typing import Any

import psycopg
from psycopg import pq
from psycopg.adapt import Transformer
from psycopg.pq.abc import PGresult

from tradeguard.engine.journal.database import LEASE_SECONDS, SCHEMA, Journal
from tradeguard.engine.journal.records import Fenced, JournalError, Row

LOCK = 0x54524744  # advisory locks are per database, so installations that share a server don't meet
LEASE_MS = LEASE_SECONDS * 1000
LONG_LEASE_MS = 60_000
ANSWER_WITHIN = 5.0
BYTES_A_SECOND = 5_000_000  # the slowest that a healthy server takes a large batch
PATIENT_ANSWER_WITHIN = 600.0

INT8, TEXT, BYTEA = 20, 25, 17
APPEND = "INSERT INTO engine_journal SELECT ?, ?, ?, ? FROM engine_epoch WHERE epoch = ? FOR SHARE"
SET_LEASE = (
    "SELECT set_config('idle_session_timeout', ?, false), set_config('idle_in_transaction_session_timeout', ?, false)"
)
# The idle timeouts don't run while the server waits for the rest of a statement, or to send a result.
END_STUCK_PRIMARY = (
    "SELECT pg_terminate_backend(a.pid) FROM pg_locks l JOIN pg_stat_activity a USING (pid)"
    f" WHERE l.locktype = 'advisory' AND l.classid = 0 AND l.objid = {LOCK} AND l.objsubid = 1 AND l.granted"
    " AND a.datname = current_database() AND a.state = 'active' AND a.wait_event IN ('ClientRead', 'ClientWrite')"
    f" AND a.state_change < clock_timestamp() - interval '{LEASE_MS} ms'"
)


class PostgresJournal(Journal):
    """Statements go through psycopg's libpq layer, where a server that stops answering can be given up on."""

    def __init__(self, url: str, patient: bool = False) -> None:
        try:
            self._db = psycopg.connect(
                url,
                autocommit=True,
                connect_timeout=5,
                client_encoding="UTF8",
                fallback_application_name="tradeguard-reader" if patient else "tradeguard-engine",
            )
        except psycopg.Error as error:
            raise _failure(error) from error
        self._patient = patient
        self._prepared: dict[str, bytes] = {}
        self._lease_ms = 0
        self._looked_for_stuck = time.monotonic()
        self._poller = select.poll()
        self._poller.register(self._db.pgconn.socket, select.POLLIN)
        self._loader = Transformer(self._db)
        self.execute("SET enable_seqscan = off")  # a plan made while the journal was small must still suit it
        self.execute("SET jit = off")  # or that penalty on the one-row table has every commit compiled, for 80 ms
        if self.execute("SELECT current_setting('synchronous_commit')") == [("off",)]:
            self.execute("SET synchronous_commit = on")  # stronger settings, for replicas, are left alone

    def execute(self, sql: str, *values: Any) -> list[tuple[Any, ...]]:
        result = self._run(sql, values)
        if not result.ntuples:
            return []
        self._loader.set_pgresult(result)
        return self._loader.load_rows(0, result.ntuples, tuple)

    def _run(self, sql: str, values: tuple[Any, ...]) -> PGresult:
        binary = [_to_binary(value) for value in values]
        size = sum(len(value) for value in binary if value)
        deadline = (
            time.monotonic() + (PATIENT_ANSWER_WITHIN if self._patient else ANSWER_WITHIN) + size / BYTES_A_SECOND
        )
        connection = self._db.pgconn
        if self.lost:
            raise JournalError("PostgreSQL: the connection was lost")
        try:
            name = self._prepared.get(sql) or self._prepare(sql, values, deadline)
            connection.send_query_prepared(name, binary, [pq.Format.BINARY] * len(binary), pq.Format.BINARY)
            return self._result(deadline)
        except psycopg.Error as error:
            if connection.transaction_status != pq.TransactionStatus.IDLE:
                self.close()
            raise _failure(error) from error

    def _prepare(self, sql: str, values: tuple[Any, ...], deadline: float) -> bytes:
        numbers = count(1)
        numbered = "".join(f"${next(numbers)}" if letter == "?" else letter for letter in sql)
        types = [INT8 if isinstance(value, int) else BYTEA if isinstance(value, bytes) else TEXT for value in values]
        name = b"engine_%d" % len(self._prepared)
        self._db.pgconn.send_prepare(name, numbered.encode(), types)
        self._result(deadline)
        self._prepared[sql] = name
        return name

    def _result(self, deadline: float) -> PGresult:
        connection = self._db.pgconn
        while connection.flush():
            self._wait(select.POLLIN | select.POLLOUT, deadline)
        results = []
        while True:
            while connection.is_busy():
                self._wait(select.POLLIN, deadline)
            if (result := connection.get_result()) is None:
                break
            results.append(result)
        if results[0].status == pq.ExecStatus.FATAL_ERROR:
            raise psycopg.errors.error_from_result(results[0])
        return results[0]

    def _wait(self, events: int, deadline: float) -> None:
        self._poller.modify(self._db.pgconn.socket, events)
        if not self._poller.poll(max(deadline - time.monotonic(), 0) * 1000):
            raise psycopg.OperationalError("the server did not answer in time")
        self._db.pgconn.consume_input()

    def create(self) -> None:
        if self.exists():
            return
        self.execute("BEGIN")
        self.execute(f"SELECT 1 FROM pg_advisory_xact_lock({LOCK}, 1)")  # two engines may start at once
        for statement in SCHEMA:
            self.execute(statement.format(seq="BIGINT", blob="BYTEA"))
        for table in ("engine_journal", "engine_snapshot_part"):
            self.execute(f"ALTER TABLE {table} ALTER body SET STORAGE EXTERNAL")
        self.execute("COMMIT")

    def exists(self) -> bool:
        return self.execute("SELECT to_regclass('engine_journal') IS NOT NULL")[0][0]

    def begin_reading(self) -> None:
        self.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def try_lock(self) -> bool:
        if not self._patient and self._lease_ms != LEASE_MS:
            self.renew_lease()  # before the lock, so that it is never held without a lease
        if self.execute(f"SELECT pg_try_advisory_lock({LOCK}::bigint)")[0][0]:
            return True
        if not self._patient and time.monotonic() - self._looked_for_stuck > 0.5:
            self._looked_for_stuck = time.monotonic()
            self.execute(END_STUCK_PRIMARY)
        return False

    def append(self, row: Row) -> None:
        if not self._run(APPEND, (*row, self.epoch)).command_tuples:
            raise Fenced("Another engine has taken over")

    def renew_lease(self, long: bool = False) -> None:
        self._lease_ms = LONG_LEASE_MS if long else LEASE_MS
        self.execute(SET_LEASE, str(self._lease_ms), str(self._lease_ms))

    def close(self) -> None:
        self.lost = True
        self._db.close()


def _to_binary(value: int | str | bytes | None) -> bytes | None:
    if isinstance(value, int):
        return value.to_bytes(8, "big", signed=True)
    return value.encode() if isinstance(value, str) else value


def _failure(error: psycopg.Error) -> JournalError:
    first_line = str(error).strip().partition("\n")[0]
    return JournalError(f"PostgreSQL: {first_line}")
