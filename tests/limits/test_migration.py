"""The tables of release 1.0.0 keep every row as they learn of accounts, and then take some."""

import sqlite3
from contextlib import closing

from tests.support.archives import unpack
from tests.support.demo import ROOT, manage
from tests.support.engine import running_engine

TABLES = ("limits_limit", "limits_temporaryraise", "limits_change")
ACCOUNT_ROWS = ["HKCZZA_A1,ACCOUNT_PARTICIPANT,HKZZA", "HKCZZA_A1,ACCOUNT_DEFAULT_FOR,ZZA1234", "HKCZZA_A1,MAX_LOSS,7"]


def rows(folder):
    with closing(sqlite3.connect(folder / "console.sqlite3")) as db:
        db.row_factory = sqlite3.Row
        return [dict(row) for table in TABLES for row in db.execute(f"SELECT * FROM {table} ORDER BY id")]


def test_a_folder_of_the_first_release_keeps_its_limits_and_takes_accounts(tmp_path):
    def succeeds(*arguments, **options):
        done = manage(*arguments, "--data", tmp_path, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    unpack(ROOT / "tests/releases/1.0.0.tar.xz", tmp_path)
    with closing(sqlite3.connect(tmp_path / "console.sqlite3")) as db, db:
        db.execute(
            "INSERT INTO limits_temporaryraise (group_id, tradable, name, back_to, author)"
            " SELECT min(id), '', 'MAX_REPEATS', 5, 'manager' FROM ptlg_group"
        )
    before = rows(tmp_path)
    succeeds("migrate")
    assert len(before) > 3 and all(old.items() <= new.items() for old, new in zip(before, rows(tmp_path), strict=True))
    with running_engine(tmp_path, "--manual-clock"):
        succeeds("import-limits", "-", "--as=manager", "--effective=intraday", input="\n".join(ACCOUNT_ROWS))
    assert set(ACCOUNT_ROWS) <= set(succeeds("export-limits").splitlines())
