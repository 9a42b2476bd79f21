"""The journal in PostgreSQL.

The lock and the writes share one connection, so losing the lock is losing the means to write; the
epoch row fences whatever slips past that. A standby ends the primary's session when both it and its
pulse have been silent for longer than the lease, which is what frees the lock of a frozen primary.
"""

import select
import time
from itertools import count
from typing import Any

import psycopg
from psycopg import pq
from psycopg.adapt import Transformer
from psycopg.pq.abc import PGresult

from tradeguard.engine.journal import pulse
from tradeguard.engine.journal.database import LEASE_SECONDS, SCHEMA, Journal
from tradeguard.engine.journal.records import Fenced, JournalError, Row
from tradeguard.engine.journal.silence import LONGEST_STATEMENT_SECONDS, SILENCE_SECONDS, is_at_work

LOCK = 0x54524744  # advisory locks are per database, so installations that share a server don't meet
SESSION_NAME = "tradeguard-pulsed-engine"
LONGEST_BUSY = "300s"  # then the server ends the session, pulse or not: the engine may be in an endless loop
WATCH_SECONDS = 0.1
ANSWER_WITHIN = 5.0
BYTES_A_SECOND = 5_000_000  # the slowest that a healthy server takes a large batch

INT8, TEXT, BYTEA = 20, 25, 17
APPEND = "INSERT INTO engine_journal SELECT ?, ?, ?, ? FROM engine_epoch WHERE epoch = ? FOR SHARE"
HAS_LZ4 = "SELECT 1 FROM pg_settings WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)"
SET_TIMEOUTS = (
    "SELECT set_config('idle_session_timeout', ?, false), set_config('idle_in_transaction_session_timeout', ?, false)"
)
LOCK_HOLDER = (
    "FROM pg_locks l JOIN pg_stat_activity a USING (pid) WHERE a.datname = current_database()"
    f" AND l.locktype = 'advisory' AND l.classid = 0 AND l.objid = {LOCK} AND l.objsubid = 1 AND l.granted"
)
LEASE_BEGAN = f"clock_timestamp() - interval '{LEASE_SECONDS} s'"
# The server is waiting for the primary, and has heard from neither it nor its pulse. An engine of 1.0.0 has no pulse,
# and sets its own idle timeout, so it is ended only in the middle of a statement.
END_FROZEN_PRIMARY = (
    f"SELECT pg_terminate_backend(a.pid) {LOCK_HOLDER} AND a.wait_event IN ('ClientRead', 'ClientWrite')"
    f" AND (a.application_name = '{SESSION_NAME}' OR a.state = 'active') AND a.state_change < {LEASE_BEGAN}"
    " AND NOT EXISTS (SELECT 1 FROM pg_stat_activity p"
    f" WHERE p.application_name = '{pulse.NAME}' || a.pid AND p.state_change >= {LEASE_BEGAN})"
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
        self._pulse: pulse.Pulse | None = None
        self._url = url
        self._watched_at = time.monotonic()
        self._poller = select.poll()
        self._poller.register(self._db.pgconn.socket, select.POLLIN)
        self._unasked = select.poll()
        self._unasked.register(self._db.pgconn.socket, select.POLLIN)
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
            time.monotonic() + (LONGEST_STATEMENT_SECONDS if self._patient else ANSWER_WITHIN) + size / BYTES_A_SECOND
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
                deadline = max(deadline, time.monotonic() + ANSWER_WITHIN)  # a large batch may be on its way
            if (result := connection.get_result()) is None:
                break
            results.append(result)
        if results[0].status == pq.ExecStatus.FATAL_ERROR:
            raise psycopg.errors.error_from_result(results[0])
        return results[0]

    def _wait(self, events: int, deadline: float) -> None:
        self._poller.modify(self._db.pgconn.socket, events)
        while not self._poller.poll(min(max(deadline - time.monotonic(), 0), SILENCE_SECONDS) * 1000):
            if time.monotonic() >= deadline or (self._patient and not is_at_work(self._db)):
                raise psycopg.OperationalError("the server did not answer in time")
        self._db.pgconn.consume_input()

    def create(self) -> None:
        if self.exists():
            return
        self.execute("BEGIN")
        self.execute(f"SELECT 1 FROM pg_advisory_xact_lock({LOCK}, 1)")  # two engines may start at once
        for statement in SCHEMA:
            self.execute(statement.format(seq="BIGINT", blob="BYTEA"))
        # The server's default, pglz, takes longer than writing a batch whole. A snapshot is compressed already.
        packing = "COMPRESSION lz4" if self.execute(HAS_LZ4) else "STORAGE EXTERNAL"
        self.execute(f"ALTER TABLE engine_journal ALTER body SET {packing}")
        self.execute("ALTER TABLE engine_snapshot_part ALTER body SET STORAGE EXTERNAL")
        self.execute("COMMIT")

    def exists(self) -> bool:
        return self.execute("SELECT to_regclass('engine_journal') IS NOT NULL")[0][0]

    def begin_reading(self) -> None:
        self.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def try_lock(self) -> bool:
        if not self._patient:
            self._keep_pulse()  # before the lock, so that it is never held without a lease
        if self.execute(f"SELECT pg_try_advisory_lock({LOCK}::bigint)")[0][0]:
            return True
        if not self._patient and time.monotonic() - self._watched_at > WATCH_SECONDS:
            self._watched_at = time.monotonic()
            self.execute(END_FROZEN_PRIMARY)
        return False

    def blind_spot(self) -> str | None:
        if self.execute(f"SELECT 1 {LOCK_HOLDER} AND a.state_change IS NULL"):
            return "Give the engines one PostgreSQL role, and leave track_activities on"
        return None

    def append(self, row: Row) -> None:
        if self._pulse is not None:
            self._pulse.keep()
        if not self._run(APPEND, (*row, self.epoch)).command_tuples:
            raise Fenced("Another engine has taken over")

    def renew_lease(self) -> None:
        self.execute("SELECT 1")
        if self._pulse is not None:
            self._pulse.keep()

    def has_hung_up(self) -> bool:
        """The server says nothing unasked, except that it is ending the session."""
        return self.lost or bool(self._unasked.poll(0))

    def _keep_pulse(self) -> None:
        if self._pulse is None:
            self.execute(SET_TIMEOUTS, LONGEST_BUSY, LONGEST_BUSY)
            self.execute("SELECT set_config('application_name', ?, false)", SESSION_NAME)
            self._pulse = pulse.Pulse(self._url, self.execute("SELECT pg_backend_pid()")[0][0])
        self._pulse.keep()

    def close(self) -> None:
        self.lost = True
        self._db.close()
        if self._pulse is not None:
            self._pulse.stop()


def _to_binary(value: int | str | bytes | None) -> bytes | None:
    if isinstance(value, int):
        return value.to_bytes(8, "big", signed=True)
    return value.encode() if isinstance(value, str) else value


def _failure(error: psycopg.Error) -> JournalError:
    first_line = str(error).strip().partition("\n")[0]
    return JournalError(f"PostgreSQL: {first_line}")
