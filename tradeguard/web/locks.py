"""Locks between all the processes of an installation. Nobody waits for one without end.

In PostgreSQL each has a lease: see `LeasedConnection`. With SQLite, a lock is a file's, and ends with its process.
"""

import fcntl
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

from django.conf import settings
from django.db import Error, OperationalError, connection, transaction
from psycopg.errors import LockNotAvailable

from tradeguard.web import postgres
from tradeguard.web.errors import Refused

_queues: dict[str, threading.RLock] = {}


class Busy(Refused):
    def __init__(self) -> None:
        super().__init__("busy", "Other work is holding this up. Nothing was saved. Try again.", status=503)


@contextmanager
def settings_transaction() -> Iterator[None]:
    """A transaction that changes settings. They run one at a time, so outbox rows commit in their order."""
    # An outer transaction may have the lock already, and must not queue behind those who wait for it.
    with nullcontext() if connection.in_atomic_block else _queue("settings"), transaction.atomic():
        if connection.vendor == "postgresql":  # SQLite's IMMEDIATE transactions do this already
            _advisory("pg_advisory_xact_lock", "settings")
        yield


@contextmanager
def exclusive(name: str, *, wait: bool = True) -> Iterator[bool]:
    """Hold a named lock outside any transaction. Without `wait`, yields whether it was free."""
    lock = _session_lock if connection.vendor == "postgresql" else _file_lock
    with _queue(name) if wait else nullcontext(), lock(name, wait) as held:
        yield held


def spare_connection() -> None:
    """Before a wait, give this thread's connection back to the pool. One that holds a lock or a transaction is kept."""
    if connection.vendor != "postgresql" or connection.in_atomic_block:
        return
    if connection.connection is not None and not connection.connection.named_locks:
        connection.close()


def end_frozen_sessions() -> None:
    """End the lease of a process that froze where the server's own timeouts don't run."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(postgres.END_FROZEN_SESSIONS, [postgres.LEASE_SECONDS])


@contextmanager
def _queue(name: str) -> Iterator[None]:
    """A process's threads line up here without their connections, so that a held lock can't empty the pool."""
    queue = _queues.setdefault(name, threading.RLock())
    if not queue.acquire(blocking=False):
        spare_connection()
        if not queue.acquire(timeout=postgres.LOCK_WAIT_SECONDS):
            raise Busy
    try:
        yield
    finally:
        queue.release()


@contextmanager
def _session_lock(name: str, wait: bool) -> Iterator[bool]:
    connection.ensure_connection()
    session = connection.connection
    held = False
    try:
        with connection.wrap_database_errors:
            session.count_named_lock(1)  # first, so that the lock is never held without a lease
        held = _advisory("pg_advisory_lock" if wait else "pg_try_advisory_lock", name) is not False
        yield held
    finally:
        with suppress(Error), connection.wrap_database_errors:  # a connection that is lost has lost its locks
            try:
                if held:
                    session.execute("SELECT pg_advisory_unlock(%s)", [_key(name)])
            finally:
                session.count_named_lock(-1)


@contextmanager
def _file_lock(name: str, wait: bool) -> Iterator[bool]:
    folder = settings.DATA_DIR / "locks"
    folder.mkdir(parents=True, exist_ok=True)
    deadline = time.monotonic() + postgres.LOCK_WAIT_SECONDS
    with (folder / name).open("w") as file:
        while not (held := _try_file(file.fileno())) and wait:
            if time.monotonic() > deadline:
                raise Busy
            time.sleep(0.01)
        yield held


def _try_file(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _key(name: str) -> int:
    return zlib.crc32(name.encode())


def _advisory(function: str, name: str) -> object:
    try:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [_key(name)])
            return cursor.fetchone()[0]
    except OperationalError as error:
        if isinstance(error.__cause__, LockNotAvailable):
            raise Busy from error
        raise
