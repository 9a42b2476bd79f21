"""Stores a release's history folder for every later one to open: `python -m tests.releases.history 1.1.0`.

It archives and trims the first day of that release's stored data folder, so run `store` first.
"""

import hashlib
import json
import sys
import tarfile
import tempfile
from contextlib import closing
from os import environ
from pathlib import Path

from tests.support.archives import unpack
from tradeguard.engine.analysis.order_history import answers, tables
from tradeguard.engine.analysis.order_history.archiving import archive
from tradeguard.engine.analysis.order_history.search import Finder
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.history import History
from tradeguard.engine.journal.trimming import trim

HERE = Path(__file__).parent


def first_day(history):
    """Hashes of its opening state, and of each of its batches as stored."""
    span = history.spans()[0]
    parts = [history.day(span.date).snapshot, *(row.body for row in history.rows_of(span))]
    return [hashlib.sha256(part).hexdigest()[:16] for part in parts]


def first_days_orders(history, data):
    """As Find an order shows them: each with its life and limits, and one by the index."""
    date = history.days()[0]
    with tables.connect(data) as database:
        finder = Finder(database, data, history, data / "history", {})
        orders = finder.find({}, date, date, 100)
        return {
            "lives": [answers.life(finder.life(date, each["trading_id"], each["order_id"])) for each in orders],
            "by_id": [*map(answers.listed, finder.find({"order_id": "too-large"}, date, date, 100))],
        }


def store(version, data):
    unpack(HERE / f"{version}.tar.xz", data)
    (folder := data / "history").mkdir()
    with History(data, "") as history, closing(open_journal(data, "", patient=True)) as journal:
        span, notes = history.spans()[0], {"day": first_day(history), "orders": first_days_orders(history, data)}
        with tables.connect(data) as database:
            archive(database, data, history, folder, span)
        trim(journal, history, folder, span, lambda: True)
        journal.execute("VACUUM")
    (data / "notes.json").write_text(json.dumps(notes))
    with tarfile.open(HERE / f"{version}-history.tar.xz", "w:xz") as stored:
        for file in [data / "journal.sqlite3", data / "notes.json", *sorted(folder.glob("*/*/*"))]:
            stored.add(file, file.relative_to(data))


if __name__ == "__main__":
    environ["TRADEGUARD_HISTORY"] = "history"
    with tempfile.TemporaryDirectory() as scratch:
        store(sys.argv[1], Path(scratch))
