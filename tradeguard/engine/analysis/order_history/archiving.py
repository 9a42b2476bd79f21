"""Writes a closed day to the history folder.

It needs no lock. Each file is written under a hidden name of this run's own, read back, and renamed, and the day's
mark comes last. Two runs write the same rows, so it doesn't matter whose rename wins.
"""

from glob import escape
from pathlib import Path

from tradeguard.engine.analysis.order_history import tables
from tradeguard.engine.analysis.order_history.folder import FORMAT, mark_of, table_file
from tradeguard.engine.analysis.order_history.steps import DayReader
from tradeguard.engine.journal.drafts import draft_in, flush, publish
from tradeguard.engine.journal.history import History, Span

_OPTIONS = f"FORMAT parquet, COMPRESSION zstd, KV_METADATA {{tradeguard_history: '{FORMAT}'}}"
# A search reads whole row groups. Only our own index has the newer encodings, which not every reader knows.
_LAYOUT = {"orders": "ROW_GROUP_SIZE 8192", "keys": "ROW_GROUP_SIZE 16384, PARQUET_VERSION v2"}
_TOLD = "step, message, trading_id, order_id, clearer, participant, kind, s.series, s.side, s.qty, s.price, reason"


class Unverified(Exception):
    """What was written is not what the journal holds."""


def archive(database: tables.Database, scratch: Path, history: History, folder: Path, span: Span) -> None:
    reader = DayReader(history.day(span.date).snapshot, history.rows_of(span))
    tables.use_file(database, scratch)
    tables.load(database, scratch, reader)
    database.execute(tables.MAKE_KEYS)
    files = {table: table_file(folder, table, span.date) for table in tables.SORTED_BY}
    for table, file in files.items():
        write(database, table, file)

    # Every step that was read from the journal must come back from the folder, under its own order.
    stored = f"{_read(files['steps'])} s JOIN {_read(files['orders'])} USING (entry)"
    expected = _digest(database, "read_steps s", f"{_TOLD}, at_us")
    if expected[0] != reader.count or _digest(database, stored, f"{_TOLD}, epoch_us(happened_at)") != expected:
        raise Unverified(f"The steps of {span.date} in the folder are not those of the journal")
    database.execute(
        f"""CREATE OR REPLACE TABLE days AS SELECT {FORMAT}::BIGINT AS format, ?::BIGINT AS opening_batch,
        ?::BIGINT AS last_batch, ?::BIGINT AS messages, (SELECT count(*) FROM orders) AS orders, ?::BIGINT AS steps""",
        [span.opening, span.last, reader.messages, reader.count],
    )
    write(database, "days", table_file(folder, "days", span.date).with_name(mark_of(span)))


def write(database: tables.Database, table: str, file: Path) -> None:
    with draft_in(file.parent) as draft:
        order = tables.SORTED_BY.get(table, "ALL")
        options = f"{_OPTIONS}, {_LAYOUT.get(table, 'ROW_GROUP_SIZE 32768')}"
        database.execute(f"COPY (FROM {table} ORDER BY {order}) TO {tables.literal(draft)} ({options})")
        flush(draft)
        if _digest(database, _read(draft), "*COLUMNS(*)") != _digest(database, table, "*COLUMNS(*)"):
            raise Unverified(f"{file} did not read back as it was written")
        publish(draft, file)


def _read(file: Path) -> str:
    return f"read_parquet({tables.literal(escape(str(file)))}, hive_partitioning = false)"


def _digest(database: tables.Database, source: str, columns: str) -> tuple[int, int]:
    return database.execute(f"SELECT count(*), sum(hash({columns})) FROM {source}").fetchall()[0]
