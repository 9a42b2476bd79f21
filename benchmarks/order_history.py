"""A closed day's bytes a message (target: 40), and finding an order in 250 days (target: 1 s at 100 million messages).

    python benchmarks/order_history.py [--messages N] [--data FOLDER]

N is a day's messages, so 400,000 makes a year of 100 million. docs/benchmarks.md has the method.
With --data the year is kept in that folder, and a later run only searches it. Nothing is then trimmed.
"""

import argparse
import datetime
import json
import re
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
from itertools import islice
from pathlib import Path

import duckdb
from what_if_and_why import WINDOW, exchange, flow, verdict

from tests.support.demo import Demo, eventually
from tradeguard.engine.analysis.order_history import archiving, folder, tables
from tradeguard.engine.journal.history import History

DAYS = 250
PAUSE_SECONDS = 2  # as between a person's searches, in which the next one's process starts
USERS = ("ZZA1234", "ABC1001")


def uuid_of(user, id, day="today"):
    return str(uuid.uuid5(uuid.NAMESPACE_OID, f"{day}{user}{id}"))


def as_uuid(user, line, day="today"):
    return re.sub(r'(?<="id":")\d+', lambda id: uuid_of(user, id[0], day), line)


def send_day(demo, messages, rename=lambda user, line: line):
    traders = []
    for user in USERS:
        sock = socket.create_connection(("127.0.0.1", demo.info["gateway_port"]))
        exchange(sock, [json.dumps({"op": "login", "user": user, "secret": demo.info["traders"][user]}) + "\n"])
        traders.append((user, sock, flow(demo, user)))
    for _ in range(messages // (WINDOW * len(USERS))):
        for user, sock, lines in traders:
            exchange(sock, [rename(user, line) for line in islice(lines, WINDOW)])


def messages_of(place, date):
    mark = eventually(lambda: folder.archived(place).get(date), 3600)
    return duckdb.execute("SELECT messages FROM read_parquet(?)", [str(mark)]).fetchall()[0][0]


def bytes_a_message(place, date):
    return sum(file.stat().st_size for file in place.glob(f"*/*={date}/*")) / messages_of(place, date)


def close_day(demo, history, name):
    assert demo.api("operations", "POST", "day-roll/", {"confirm": True})[0] == 200
    span, place = history.spans()[-2], demo.folder / "history"
    messages, stored = messages_of(place, span.date), bytes_a_message(place, span.date)
    journaled = sum(len(row.body) for row in history.rows_of(span)) / messages
    print(f"{messages:,} messages with {name}: {stored:.1f} bytes each (at most 40: {verdict(stored <= 40)})")
    print(f"  The journal's batches: {journaled:.0f} bytes each")
    return span.date


def trim_days(demo, history, days):
    """One trader's orders are timed meanwhile, a few milliseconds apart."""
    place, fields = demo.folder / "history", {"op": "order", "series": demo.info["future"], "side": "buy", "qty": 1}

    def waits(until):
        while not until():
            for _ in range(100):
                start = time.perf_counter()
                gateway.request({**fields, "id": uuid.uuid4().hex, "price": demo.info["price"], "tif": "fak"})
                yield (time.perf_counter() - start) * 1000
                time.sleep(0.005)

    def switch(method, *body):
        return demo.api("operations", method, "history/trimming/", *body)[1]

    assert demo.api("operations", "POST", "day-roll/", {"confirm": True})[0] == 200
    messages_of(place, history.spans()[-2].date)
    with demo.gateway(USERS[0]) as gateway:
        quiet = list(islice(waits(lambda: False), 1000))
        switch("POST", {"keep_days": 1, "reason": "The benchmark"})
        eventually(lambda: (place / "journal").exists(), 3600)
        busy = list(waits(lambda: switch("GET")["through"] == days[-1]))
    for date in days:
        stored = bytes_a_message(place, date)
        print(f"{date}, trimmed: {stored:.1f} bytes a message in all (at most 40: {verdict(stored <= 40)})")
    for name, times in (("quiet", quiet), ("while days are trimmed", busy)):
        print(f"  An order, {name}: p99 {statistics.quantiles(times, n=100)[-1]:.1f} ms, longest {max(times):.1f} ms")


def make_year(place, real_days):
    """Each day is a copy of a real one, with a letter after each id. Only the oldest day's letter is z."""
    first = datetime.date.fromisoformat(real_days[0])
    dates = [str(first - datetime.timedelta(back)) for back in range(DAYS - len(real_days), 0, -1)]
    with tempfile.TemporaryDirectory() as scratch, tables.connect(Path(scratch)) as database:
        for number, date in enumerate(dates):
            source = real_days[number % 2] if number < 3 else dates[2 - number % 2]
            for table in (*tables.SORTED_BY, "days"):
                shutil.copytree(*(folder.table_file(place, table, day).parent for day in (source, date)))
            if number < 3:
                database.execute(
                    """CREATE OR REPLACE TABLE orders AS FROM read_parquet($1, hive_partitioning = false)
                    SELECT * REPLACE (order_id || $2 AS order_id, 'V' || order_id || $2 AS venue_id)""",
                    [str(folder.table_file(place, "orders", source)), "x" if number else "z"],
                )
                database.execute("CREATE OR REPLACE TABLE venue_ids AS SELECT venue_id, entry, 0 message FROM orders")
                database.execute(tables.MAKE_KEYS)
                for table in ("orders", "venue_ids", "keys"):
                    archiving.write(database, table, folder.table_file(place, table, date))


def timed(demo, path, count, key="orders", times=3):
    def once():
        time.sleep(PAUSE_SECONDS)
        start = time.perf_counter()
        status, answer = demo.api("manager", "GET", f"history/{path}")
        assert status == 200 and len(answer[key]) in count, answer
        return time.perf_counter() - start

    seconds = statistics.median(once() for _ in range(times))
    return f"{seconds:.2f} s (at most 1 s: {verdict(seconds <= 1)})"


def search(demo):
    held = sorted(folder.archived(demo.folder / "history"))
    print(f"{len(held)} days of {messages_of(demo.folder / 'history', held[0]):,} messages, and as many today")
    print("  Where there are two figures, the first leaves today out.")
    print(f"  A web process's first search, by our id: {timed(demo, 'orders/?order_id=517z', [1], times=1)}")
    for name, terms, count in (
        ("Our id, of the oldest day", "order_id=517z", 1),
        ("The venue's id, of the oldest day", "venue_id=V517z", 1),
        ("An id that comes on every other day", "order_id=517x", 50),
        ("A trading ID's newest 50", f"trading_id={USERS[0]}", 50),
        ("An account with no orders", "account=HKCZZA_NONE", 0),
    ):
        closed, with_today = (timed(demo, f"orders/?{terms}{end}", [count]) for end in (f"&until={held[-1]}", ""))
        print(f"  {name}: {closed}; {with_today}")
    life = f"life/?date={held[0]}&trading_id={USERS[0]}&order_id=517z"
    print(f"  That oldest order's life: {timed(demo, life, range(1, 20), 'steps')}")
    print(f"  An order of today: {timed(demo, f'orders/?order_id={uuid_of(USERS[0], 517)}', [1])}")


def from_the_journal(demo, date):
    asked = {"folder": "", "scope": {}, "file": False, "since": date, "until": date, "limit": 50, "offset": 0}
    command = [sys.executable, "-m", "tradeguard.engine.analysis.child", str(demo.folder), "search"]
    start = time.perf_counter()
    said = subprocess.check_output(
        command, input=json.dumps(asked | {"task": "find_orders", "order_id": "517"}).encode()
    )
    assert len(json.loads(said)["result"]["orders"]) == len(USERS)
    return time.perf_counter() - start


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--messages", type=int, default=20_000)
    parser.add_argument("--data", type=Path)
    asked = parser.parse_args()
    with (
        tempfile.TemporaryDirectory(prefix="tradeguard-benchmark-") as scratch,
        Demo((asked.data or Path(scratch)).resolve(), "--no-traffic") as demo,
        History(demo.folder, "") as history,
    ):
        if len(folder.archived(demo.folder / "history")) < DAYS:
            send_day(demo, asked.messages)
            counted = close_day(demo, history, "counted ids")
            send_day(demo, asked.messages, lambda user, line: as_uuid(user, line, "yesterday"))
            make_year(demo.folder / "history", [counted, close_day(demo, history, "UUIDs")])
            send_day(demo, asked.messages, as_uuid)
        days = history.days()[-3:-1]
        search(demo)
        print(f"  The baseline, our id in one day of the journal: {from_the_journal(demo, days[0]):.2f} s")
        if not asked.data:
            trim_days(demo, history, days)
