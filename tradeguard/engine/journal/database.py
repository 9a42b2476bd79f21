"""The journal's tables, and what SQLite and PostgreSQL have in common."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import astuple

from tradeguard.engine.journal.records import (
    FORMAT,
    STUB,
    JournalDamaged,
    Pending,
    Row,
    Stub,
    check_format,
    encode_stub,
    read_stub,
)
from tradeguard.environment import data_folder

# Every read goes by a primary key, so years of batches cost today's work nothing.
SCHEMA = (
    "CREATE TABLE IF NOT EXISTS engine_epoch (epoch BIGINT NOT NULL)",
    "CREATE TABLE IF NOT EXISTS engine_journal"
    " (seq {seq} PRIMARY KEY, date TEXT, format INTEGER NOT NULL, body {blob} NOT NULL)",
    "CREATE TABLE IF NOT EXISTS engine_day (date TEXT PRIMARY KEY, seq BIGINT NOT NULL)",
    "CREATE TABLE IF NOT EXISTS engine_snapshot"
    " (seq {seq} PRIMARY KEY, format INTEGER NOT NULL, parts INTEGER NOT NULL, opens_day INTEGER NOT NULL)",
    "CREATE INDEX IF NOT EXISTS engine_snapshot_passing ON engine_snapshot (seq) WHERE opens_day = 0",
    "CREATE TABLE IF NOT EXISTS engine_snapshot_part"
    " (seq BIGINT NOT NULL, part INTEGER NOT NULL, body {blob} NOT NULL, PRIMARY KEY (seq, part))",
    "CREATE TABLE IF NOT EXISTS engine_button"
    " (request_id TEXT PRIMARY KEY, actor TEXT NOT NULL, command TEXT NOT NULL)",
    "INSERT INTO engine_epoch SELECT 0 WHERE NOT EXISTS (SELECT 1 FROM engine_epoch)",
)
LEASE_SECONDS = 3
PART_BYTES = 1 << 18
PAGE = 1_000
PAGE_BYTES = 4 << 20


class StoredSnapshot(NamedTuple):
    seq: int
    format: int
    parts: int
    opens_day: int


class Journal(ABC):
    """One connection to the journal. Anything that fails for a passing reason raises JournalError."""

    epoch = 0  # ours, once `claim` has made us the writer
    lost = False  # the connection is gone, and the lock with it

    @abstractmethod
    def execute(self, sql: str, *values: Any) -> list[tuple[Any, ...]]:
        """Run one statement, with `?` for its values, as a transaction of its own."""

    @abstractmethod
    def create(self) -> None:
        """Make the tables that are missing."""

    @abstractmethod
    def exists(self) -> bool: ...

    @abstractmethod
    def try_lock(self) -> bool:
        """Take the primary's lock if it is free. It lasts as long as this connection."""

    @abstractmethod
    def append(self, row: Row) -> None:
        """Commit a batch durably, or raise Fenced if the epoch is no longer ours."""

    @abstractmethod
    def renew_lease(self) -> None:
        """Show that the lock's holder is alive, and find out if its session has been ended."""

    @abstractmethod
    def close(self) -> None: ...

    def has_hung_up(self) -> bool:
        """Whether the connection is known to have ended, without a round trip."""
        return self.lost

    def blind_spot(self) -> str | None:
        """What to put right, if this connection could not tell that the lock's holder has frozen."""
        return None

    def begin_reading(self) -> None:
        """From here on, see the journal as it is now, whatever an engine writes."""
        self.execute("BEGIN")

    def claim(self) -> None:
        """Fence off every earlier primary. It needs the lock."""
        self.execute("UPDATE engine_epoch SET epoch = epoch + 1")  # SQLite has RETURNING only from 3.35
        self.epoch = self.current_epoch()

    def current_epoch(self) -> int:
        return self.execute("SELECT epoch FROM engine_epoch")[0][0]

    def last_seq(self) -> int:
        return self.execute("SELECT max(seq) FROM engine_journal")[0][0] or 0

    def rows(self, after: int, limit: int, max_bytes: int = PAGE_BYTES) -> list[Row]:
        """At most `limit` of the database's rows, ending with the one that passes `max_bytes`."""
        sql = "SELECT seq, date, format, body FROM engine_journal WHERE seq > ? AND seq <= ? ORDER BY seq"
        while (last := self.page_end(after, limit, max_bytes)) > after:
            if found := self.execute(sql, after, last):  # else they have just been trimmed, and this is not the end
                return [Row(*row) for row in found]
        return []

    def page_end(self, after: int, limit: int, max_bytes: int) -> int:
        last = after
        sql = "SELECT seq, length(body) FROM engine_journal WHERE seq > ? ORDER BY seq LIMIT ?"
        for seq, size in self.execute(sql, after, limit):
            last, max_bytes = seq, max_bytes - size
            if max_bytes <= 0:
                break
        return last

    def stubs(self, up_to: int = 2**62, most: int = 2**62) -> list[Stub]:
        """The trimmed days that begin by that batch, newest first."""
        sql = (
            "SELECT d.seq, (SELECT j.body FROM engine_journal j WHERE j.seq = d.seq) FROM engine_day d WHERE d.seq <= ?"
            f" AND d.date = (SELECT j.date FROM engine_journal j WHERE j.seq = d.seq AND j.format = {STUB})"
            " ORDER BY d.date DESC LIMIT ?"
        )
        return [read_stub(*row) for row in self.execute(sql, up_to, most)]

    def stub_before(self, seq: int) -> Stub | None:
        return next(iter(self.stubs(seq, 1)), None)

    def put_stub(self, stub: Stub) -> None:
        sql = f"UPDATE engine_journal SET format = {STUB}, body = ? WHERE seq = ? AND format <> {STUB}"
        self.execute(sql, encode_stub(stub), stub.first)

    def scan(self, after: int) -> Iterator[Row]:
        while page := self.rows(after, PAGE):
            yield from page
            after = page[-1].seq

    def hand_over(self, button: Pending) -> None:
        """Leave a button for the primary, whichever engine that is."""
        self.execute("INSERT INTO engine_button VALUES (?, ?, ?) ON CONFLICT DO NOTHING", *astuple(button))

    def handed_over(self) -> list[Pending]:
        return [Pending(*row) for row in self.execute("SELECT request_id, actor, command FROM engine_button")]

    def drop_handed_over(self, button: Pending) -> None:
        self.execute("DELETE FROM engine_button WHERE request_id = ?", button.request_id)

    def mark_day(self, date: str, seq: int) -> None:
        """Note which batch opens a day. It is written first, so `days` ignores a mark whose batch never came."""
        self.execute(
            "INSERT INTO engine_day VALUES (?, ?) ON CONFLICT (date) DO UPDATE SET seq = excluded.seq", date, seq
        )

    def days(self) -> dict[str, int]:
        sql = (
            "SELECT d.date, d.seq FROM engine_day d"
            " WHERE d.date = (SELECT j.date FROM engine_journal j WHERE j.seq = d.seq) ORDER BY d.date"
        )
        return dict(self.execute(sql))

    def latest_snapshot(self, up_to: int = 2**62) -> StoredSnapshot | None:
        sql = "SELECT seq, format, parts, opens_day FROM engine_snapshot WHERE seq <= ? ORDER BY seq DESC LIMIT 1"
        found = self.execute(sql, up_to)
        return StoredSnapshot(*found[0]) if found else None

    def read_snapshot(self, snapshot: StoredSnapshot) -> bytes:
        check_format(snapshot.format, f"The snapshot at batch {snapshot.seq}")
        sql = "SELECT body FROM engine_snapshot_part WHERE seq = ? AND part = ?"
        parts = [body for part in range(snapshot.parts) for (body,) in self.execute(sql, snapshot.seq, part)]
        if len(parts) != snapshot.parts:
            raise JournalDamaged(f"The snapshot at batch {snapshot.seq} has lost a part")
        return b"".join(parts)

    def write_snapshot(self, seq: int, data: bytes, opens_day: bool = False) -> None:
        starts = range(0, len(data), PART_BYTES)
        for part, start in enumerate(starts):
            self.write_snapshot_part(seq, part, data[start : start + PART_BYTES])
        self.finish_snapshot(seq, len(starts), opens_day)

    def write_snapshot_part(self, seq: int, part: int, body: bytes) -> None:
        self.execute(
            "INSERT INTO engine_snapshot_part VALUES (?, ?, ?)"
            " ON CONFLICT (seq, part) DO UPDATE SET body = excluded.body",
            *(seq, part, body),
        )

    def finish_snapshot(self, seq: int, parts: int, opens_day: bool) -> None:
        sql = "INSERT INTO engine_snapshot VALUES (?, ?, ?, ?) ON CONFLICT (seq) DO NOTHING"
        self.execute(sql, seq, FORMAT, parts, int(opens_day))

    def retire_snapshots(self, keep: int) -> list[int]:
        """Unlist all but the newest few of those that open no day. Their parts are left to `drop_snapshot_parts`."""
        sql = "SELECT seq FROM engine_snapshot WHERE opens_day = 0 ORDER BY seq DESC"
        retired = [seq for (seq,) in self.execute(sql)[keep:]]
        for seq in retired:
            self.execute("DELETE FROM engine_snapshot WHERE seq = ?", seq)
        return retired

    def unfinished_snapshots(self) -> list[int]:
        """Those of today and yesterday. Earlier primaries have cleared the rest away."""
        sql = (
            "SELECT p.seq FROM engine_snapshot_part p WHERE p.part = 0"
            " AND p.seq >= coalesce((SELECT d.seq FROM engine_day d ORDER BY d.date DESC LIMIT 1 OFFSET 1), 0)"
            " AND NOT EXISTS (SELECT 1 FROM engine_snapshot s WHERE s.seq = p.seq)"
        )
        return [seq for (seq,) in self.execute(sql)]

    def drop_snapshot_parts(self, seq: int, count: int) -> bool:
        """Delete a snapshot's last few parts, and tell whether any are left."""
        last = self.execute("SELECT max(part) FROM engine_snapshot_part WHERE seq = ?", seq)[0][0]
        if last is not None:
            self.execute("DELETE FROM engine_snapshot_part WHERE seq = ? AND part > ?", seq, last - count)
        return last is not None and last >= count


def open_journal(data: Path | None = None, database_url: str | None = None, *, patient: bool = False) -> Journal:
    """The journal that `database_url` (by default DATABASE_URL) names, or else the data folder's own.

    A `patient` connection is for readers and tools: it has no lease, and waits for slow statements.
    """
    url = os.environ.get("DATABASE_URL", "") if database_url is None else database_url
    if url and not url.startswith("sqlite:"):
        from tradeguard.engine.journal.postgres import PostgresJournal

        return PostgresJournal(url, patient)
    from tradeguard.engine.journal.sqlite import SqliteJournal

    return SqliteJournal(data_folder(data), patient)
