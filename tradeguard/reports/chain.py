"""The hash chain: each record's hash covers its fields and the hash before it."""

import hashlib
import json
import logging
import os
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import QuerySet

from tradeguard.reports.lines import Line
from tradeguard.reports.models import AuditRecord, Cursor

log = logging.getLogger(__name__)

FORMAT = 1  # of what is hashed; another format needs a record that says where it starts
HASHED = ("seq", "date", *Line._fields, "repeats")
_ACCOUNT = HASHED.index("account")
CHUNK = 1000

_canonical = json.JSONEncoder(separators=(",", ":"), default=str).encode


def link(previous: str, fields: Sequence[Any]) -> str:
    """`fields` are those of HASHED. A record with no account hashes as it did before there were any."""
    if not fields[_ACCOUNT]:
        fields = [*fields[:_ACCOUNT], *fields[_ACCOUNT + 1 :]]
    return hashlib.sha256(_canonical([FORMAT, previous, *fields]).encode()).hexdigest()


def append(cursor: Cursor, records: Iterable[tuple[date, Line, str]]) -> None:
    """Add records and move the cursor's end of the chain. The caller saves it, in the same transaction."""
    rows = []
    for day, line, repeats in records:
        cursor.seq += 1
        fields = (cursor.seq, day.isoformat(), *line, repeats)
        cursor.hash = link(cursor.hash, fields)
        rows.append((*fields, cursor.hash))
    if not rows:
        return
    # Several times faster than bulk_create, and SQLite's one write lock is held meanwhile.
    columns = [connection.ops.quote_name(name) for name in (*HASHED, "hash")]
    values = ", ".join(["%s"] * len(columns))
    with connection.cursor() as database:
        database.executemany(f"INSERT INTO {AuditRecord._meta.db_table} ({', '.join(columns)}) VALUES ({values})", rows)


def walk(records: QuerySet[AuditRecord], fields: Sequence[str]) -> Iterator[tuple[Any, ...]]:
    """The records' fields in chain order, by a short query for each chunk: no snapshot is held open."""
    rest = records
    while chunk := list(rest.order_by("seq").values_list("seq", *fields)[:CHUNK]):
        yield from (row[1:] for row in chunk)
        rest = records.filter(seq__gt=chunk[-1][0])


def witness_path() -> Path:
    return settings.DATA_DIR / "audit-head"


def read_witness() -> tuple[int, str] | None:
    """The chain's end as last noted outside the database. ValueError if the note is garbled."""
    try:
        version, seq, digest = witness_path().read_text().split()
    except FileNotFoundError:
        return None
    if int(version) != FORMAT:
        raise ValueError(f"its format is {version}")
    return int(seq), digest


def note_witness(cursor: Cursor) -> bool:
    """Note the chain's new end, unless the end noted before has gone from it: that note is then the evidence."""
    try:
        seq, digest = read_witness() or (0, "")
    except ValueError:
        return False
    if seq > cursor.pruned_seq and not AuditRecord.objects.filter(seq=seq, hash=digest).exists():
        return False
    draft = witness_path().with_suffix(".new")
    try:
        with draft.open("w") as file:
            file.write(f"{FORMAT} {cursor.seq} {cursor.hash}\n")
            file.flush()
            os.fsync(file.fileno())
        draft.replace(witness_path())
    except OSError as error:
        log.warning("The end of the audit chain could not be noted: %s", error)
    return True
