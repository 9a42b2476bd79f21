"""The journal in the data folder's own SQLite file."""

import fcntl
import os
import sqlite3
from pathlib import Path
from typing import Any

from tradeguard.engine.journal.database import SCHEMA, Journal
from tradeguard.engine.journal.records import Fenced, JournalError, Row

FILE_NAME = "journal.sqlite3"


class SqliteJournal(Journal):
    def __init__(self, data: Path, patient: bool = False) -> None:
        self.path = data / FILE_NAME
        self._wait = 30.0 if patient else 1.0
        self._db: sqlite3.Connection | None = None
        self._lock: int | None = None
        self._changed = 0  # rows, by the last statement

    def _open(self) -> sqlite3.Connection:
        uri = f"{self.path.as_uri()}?mode=rw"
        db = sqlite3.connect(uri, timeout=self._wait, isolation_level=None, check_same_thread=False, uri=True)
        db.execute("PRAGMA synchronous = FULL")  # in WAL mode, anything less may lose a commit when power fails
        db.execute("PRAGMA fullfsync = ON")
        db.execute("PRAGMA journal_size_limit = 67108864")
        self._db = db
        return db

    def execute(self, sql: str, *values: Any) -> list[tuple[Any, ...]]:
        try:
            cursor = (self._db or self._open()).execute(sql, values)
            rows, self._changed = cursor.fetchall(), cursor.rowcount
            return rows
        except sqlite3.Error as error:
            raise JournalError(f"{FILE_NAME}: {error}") from error

    def create(self) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not self.path.exists():  # closing a second descriptor would drop SQLite's locks on the file
                self.path.touch(0o600)
        except OSError as error:
            raise JournalError(f"{FILE_NAME}: {error.strerror}") from error
        if not self.exists():
            self.execute("PRAGMA journal_mode = WAL")
            self.execute("BEGIN IMMEDIATE")
            for statement in SCHEMA:
                self.execute(statement.format(seq="INTEGER", blob="BLOB"))
            self.execute("COMMIT")

    def exists(self) -> bool:
        return self.path.exists() and bool(self.execute("SELECT 1 FROM sqlite_master WHERE name = 'engine_journal'"))

    def try_lock(self) -> bool:
        if self._lock is None:
            self._lock = os.open(self.path.with_name("journal.lock"), os.O_RDWR | os.O_CREAT, 0o600)
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    def append(self, row: Row) -> None:
        # No RETURNING: with it, SQLite first copies the batch to a temporary table.
        self.execute("INSERT INTO engine_journal SELECT ?, ?, ?, ? FROM engine_epoch WHERE epoch = ?", *row, self.epoch)
        if self._changed != 1:
            raise Fenced("Another engine has taken over")

    def renew_lease(self) -> None:
        """A file lock needs no renewing: it ends with its process."""

    def close(self) -> None:
        if self._db is not None:
            self._db.close()
            self._db = None
        if self._lock is not None:
            os.close(self._lock)
            self._lock = None
