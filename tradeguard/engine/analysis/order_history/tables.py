"""A day's steps as DuckDB tables. The folder holds them as they are, so docs/history.md lists their columns."""

from collections.abc import Container, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
from msgspec import Struct, json

if TYPE_CHECKING:  # it imports the engine's core, which a search of the folder can do without
    from tradeguard.engine.analysis.order_history.steps import DayReader, Step, VenueId

Database = duckdb.DuckDBPyConnection

ROWS_AT_ONCE = 122_880  # one of DuckDB's row groups, which is then compressed only once
# Each is sorted by what it is searched by, so that a search reads one row group of a day.
SORTED_BY = {
    "orders": "order_id, entry",
    "steps": "entry, step",
    "venue_ids": "venue_id, entry",
    "limits": "holder, tradable, name, change",
    "keys": "key, clearer, participant",
}
# What `keys` holds of a value. Looking for that in each day costs a tenth of looking in its orders.
KEY = r"('0x' || md5(regexp_replace({}, '\.(bid|ask)$', ''))[:8])::BIGINT"
MAKE_KEYS = f"""
CREATE OR REPLACE TABLE keys AS SELECT DISTINCT {KEY.format("name")} AS key, clearer, participant FROM (
    SELECT unnest([order_id, trading_id, account, series]) AS name, clearer, participant FROM orders
    UNION SELECT v.venue_id, clearer, participant FROM venue_ids v JOIN orders USING (entry)
) WHERE name IS NOT NULL
"""
_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "threads": 1,
    "async_threads": 0,
    "enable_external_file_cache": False,
    "memory_limit": "512MB",
}
_READ = {
    "read_steps": """step BIGINT, message BIGINT, at_us BIGINT, kind VARCHAR, trading_id VARCHAR, order_id VARCHAR,
        clearer VARCHAR, participant VARCHAR, ptlg VARCHAR, series VARCHAR, side VARCHAR, qty BIGINT,
        price DECIMAL(18,8), tif VARCHAR, filled BIGINT, open_qty BIGINT, trade BIGINT, trade_id VARCHAR,
        reason VARCHAR, text VARCHAR, details VARCHAR, actor VARCHAR, refused BOOLEAN, opens BOOLEAN, account VARCHAR,
        parents VARCHAR[], tradables VARCHAR[], traders_ptlg VARCHAR, reused BOOLEAN""",
    "read_venue_ids": "message BIGINT, trading_id VARCHAR, order_id VARCHAR, venue_id VARCHAR, reused BOOLEAN",
    "read_limits": """after_message BIGINT, holder VARCHAR, tradable VARCHAR, name VARCHAR, value BIGINT,
        clearer_value BIGINT, own_value BIGINT, parents VARCHAR[]""",
}
# An id that was refused may be used again, so an order's terms are those of its accepted opening, if it has one.
# A venue's refusal of an amendment states the order's totals. A `restated` that leaves nothing open does not end it.
_DERIVE = """
CREATE OR REPLACE TABLE entries AS
SELECT trading_id, order_id, participant, clearer, reused, min(step) AS entry,
    coalesce(min(step) FILTER (opens AND NOT refused), min(step) FILTER (opens), min(step)) AS opening,
    arg_max(open_qty, step) FILTER (
        kind = 'amended' OR NOT refused AND NOT (kind = 'restated' AND open_qty = 0)) AS open_qty,
    max(step) FILTER (kind = 'cancelled') AS cancelled,
    coalesce(max(step) FILTER (open_qty > 0 AND NOT refused), 0) AS last_open,
    arg_max(filled, step) FILTER (NOT refused) AS filled, bool_and(refused) AS refused
FROM read_steps GROUP BY ALL;

CREATE OR REPLACE TABLE steps AS
SELECT entry, step, message, make_timestamptz(at_us) AS happened_at, kind, s.refused, series,
    side, qty, price, tif, s.filled, s.open_qty, trade, trade_id, reason, text, details, actor
FROM read_steps s JOIN entries e ON s.order_id = e.order_id AND s.trading_id = e.trading_id AND s.reused = e.reused
    AND s.participant IS NOT DISTINCT FROM e.participant AND s.clearer IS NOT DISTINCT FROM e.clearer;

CREATE OR REPLACE TABLE venue_ids AS
SELECT venue_id, entry, max(message) AS message
FROM read_venue_ids JOIN entries USING (trading_id, order_id, reused) GROUP BY ALL;

CREATE OR REPLACE TABLE orders AS
SELECT e.entry, e.order_id, e.trading_id, e.clearer, e.participant, o.ptlg, o.account, v.venue_id, o.series, o.side,
    o.qty, o.price, coalesce(e.filled, 0) AS filled,
    CASE WHEN e.refused THEN 'refused' WHEN e.open_qty IS DISTINCT FROM 0 THEN 'open'
        WHEN e.cancelled > e.last_open THEN 'cancelled' WHEN e.filled = 0 THEN 'busted' ELSE 'filled' END AS state,
    o.kind = 'carried' OR NOT (e.refused OR o.opens AND NOT o.refused) AS carried,
    make_timestamptz(o.at_us) AS entered_at, o.parents, o.tradables, o.traders_ptlg
FROM entries e JOIN read_steps o ON o.step = e.opening
LEFT JOIN (SELECT entry, arg_max(venue_id, (message, venue_id)) AS venue_id FROM venue_ids GROUP BY ALL) v
    USING (entry);

CREATE OR REPLACE TABLE limits AS SELECT rowid + 1 AS change, * FROM read_limits;
"""


def connect(scratch: Path) -> Database:
    """What exceeds its memory goes to `scratch`."""
    database = duckdb.connect(config=_CONFIG | {"temp_directory": str(scratch / "spilled")})
    database.execute("SET enable_progress_bar = false")  # standard output is the answer's
    database.execute("SET late_materialization_max_rows = 0")  # or a short page opens each of its files twice
    return database


def use_file(database: Database, scratch: Path) -> None:
    """For a whole day, whose tables take a tenth of the space there. Nothing in it has to outlive a crash."""
    file = literal(scratch / "scratch.duckdb")
    database.execute(f"ATTACH IF NOT EXISTS {file} AS scratch (RECOVERY_MODE no_wal_writes); USE scratch")
    database.execute("PRAGMA disable_checkpoint_on_shutdown")


def load(database: Database, scratch: Path, reader: "DayReader", ids: Container[str] | None = None) -> None:
    """Replace the tables with that day's, or with its orders that have these ids."""
    for table, columns in _READ.items():
        database.execute(f"CREATE OR REPLACE TABLE {table} ({columns})")

    def insert(table: str, rows: Sequence[Struct]) -> None:
        if rows:
            (file := scratch / "rows.json").write_bytes(json.Encoder().encode_lines(rows))
            columns = dict(column.split() for column in _READ[table].replace(",\n", ", ").split(", "))
            sql = f"INSERT INTO {table} FROM read_json(?, columns = ?, format = 'newline_delimited')"
            database.execute(sql, [str(file), columns])

    steps: list[Step] = []
    venue_ids: list[VenueId] = []
    for more_steps, more_ids in reader:
        steps += more_steps if ids is None else [each for each in more_steps if each.order_id in ids]
        venue_ids += more_ids if ids is None else [each for each in more_ids if each.order_id in ids]
        for table, rows in (("read_steps", steps), ("read_venue_ids", venue_ids)):
            if len(rows) >= ROWS_AT_ONCE:
                insert(table, rows[:ROWS_AT_ONCE])
                del rows[:ROWS_AT_ONCE]
    insert("read_steps", steps)
    insert("read_venue_ids", venue_ids)
    insert("read_limits", reader.set_up.limits)
    database.execute(_DERIVE)


def literal(text: object) -> str:
    """A value as SQL. DuckDB plans a statement twice if it has parameters."""
    return "'" + str(text).replace("'", "''") + "'"
