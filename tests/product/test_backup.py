"""Backups are really made and really restored, between both databases."""

import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.engine.server.touchy import TouchyMachine
from tests.support.demo import ROOT, Demo, eventually, manage, plain_environment
from tests.support.services import postgres
from tradeguard.engine.journal.transfer import check_journal

BASE = "HKCZZA_HKZZA_BASE"
# The child comes first, so that its row refers to a later one.
ACCOUNTS = """HKCZZA_A1,ACCOUNT_PARTICIPANT,HKZZA
HKCZZA_A1,ACCOUNT_PARENT,HKCZZA_TOP
HKCZZA_A1,ACCOUNT_TITLE,渡輪
HKCZZA_A1,ACCOUNT_DEFAULT_FOR,ZZA2001
HKCZZA_TOP,ACCOUNT_PARTICIPANT,
HKCZZA_TOP,MAX_LOSS,7"""


def order(demo, id, qty):
    fields = {"id": id, "series": demo.info["future"], "side": "buy", "price": demo.info["price"], "qty": qty}
    with demo.gateway("ZZA1234") as gateway:
        return gateway.request({"op": "order", **fields})


def audit_rows(demo):
    """All but the last, which is the hash of the trail so far."""
    return demo.api("manager", "GET", "reports/audit.lis")[1].decode().splitlines()[:-1]


def succeeds(*arguments, **options):
    done = manage(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def backup(demo, tmp_path_factory):
    """Taken while the demo runs, with an order open, a limit set, a block standing and accounts."""
    assert order(demo, "kept", 7)["open"] == 7
    assert demo.api("manager", "POST", "imports/?effective=intraday", f"{BASE},GROSS_FUTURES,500000".encode())[0] == 200
    assert demo.api("manager", "POST", "imports/?effective=intraday", ACCOUNTS.encode())[0] == 200
    audit = audit_rows(demo)
    folder = tmp_path_factory.mktemp("backups") / "first"
    succeeds("backup", folder, "--data", demo.folder)
    assert demo.api("unit", "POST", f"ptlgs/{BASE}/kill/")[1]["cancelled"] == 1
    return folder, audit


def test_a_backup_goes_to_postgresql_and_back_whole(demo, backup, tmp_path):
    folder, audit = backup
    with postgres() as server:
        moved = {"DATABASE_URL": server.url}
        first = succeeds("restore", folder, "--data", tmp_path / "postgres", env=moved)
        succeeds("verify-audit", "--data", tmp_path / "postgres", env=moved)
        # New rows must not collide with the copied ones.
        succeeds(
            "import-limits",
            "-",
            "--as",
            "manager",
            "--effective=next_day",
            "--data",
            tmp_path / "postgres",
            env=moved,
            input=f"{BASE},NET_FUTURES,9\nHKCZZA_TOP,MAX_LOSS,8",
        )
        succeeds("backup", tmp_path / "second", "--data", tmp_path / "postgres", env=moved)
    second = succeeds("restore", tmp_path / "second", "--data", tmp_path / "restored")
    assert first.split()[-1] == second.split()[-1], "the state hashes differ"

    shutil.copy(demo.folder / "demo.json", tmp_path / "restored")
    with Demo(tmp_path / "restored", "--no-traffic") as restored:
        group = restored.api("manager", "GET", f"ptlgs/{BASE}/")[1]
        assert group["blocks"] == ["EXPOSURE"]
        assert group["counters"]["GROSS_FUTURES_LONG"] == "700000"
        assert [change["new"] for change in group["settings"]["pending"]] == [9]
        exported = restored.api("manager", "GET", "exports/limits.csv")[1].decode().splitlines()
        assert set(ACCOUNTS.splitlines()) <= set(exported)
        assert restored.api("manager", "GET", "accounts/HKCZZA_TOP/settings/")[1]["next_day"]["limits"]["MAX_LOSS"] == 8
        assert audit_rows(restored)[: len(audit)] == audit
        assert order(restored, "kept", 7)["reason"] == "duplicate_id"
        assert (
            restored.api("manager", "POST", "imports/?effective=intraday", f"{BASE},GROSS_FUTURES,900000".encode())[0]
            == 200
        )
        assert restored.api("manager", "POST", f"ptlgs/{BASE}/unblock/", {"check": "EXPOSURE"})[0] == 200
        assert order(restored, "new", 1)["open"] == 1
        succeeds("verify-audit", "--data", restored.folder)


def test_a_release_with_other_rules_opens_it(backup, monkeypatch):
    folder, _ = backup
    as_made = check_journal(folder)
    monkeypatch.setattr("tradeguard.engine.journal.state.StateMachine", TouchyMachine)
    monkeypatch.setenv("NEW_RULES", "1")  # which would refuse the backup's order of 7
    assert check_journal(folder) == as_made


def test_nothing_is_overwritten(demo, backup):
    folder, _ = backup
    assert "exists already" in manage("backup", folder, "--data", demo.folder).stderr
    assert "holds firms or logins already" in manage("restore", folder, "--data", demo.folder).stderr


def _without_settings(path):
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("DELETE FROM web_outboxrow")


def _with_a_page_zeroed(path):
    with closing(sqlite3.connect(path)) as db:
        ((page, size),) = db.execute("SELECT max(rootpage), page_size FROM sqlite_master, pragma_page_size")
    with path.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))


def test_a_backup_with_a_damaged_console_is_refused(backup, tmp_path):
    damaged, target = shutil.copytree(backup[0], tmp_path / "damaged"), tmp_path / "target"
    console = damaged / "console.sqlite3"
    sound = console.read_bytes()
    for damage, message in (
        (lambda path: path.write_bytes(b""), "console.sqlite3 is empty"),
        (lambda path: path.write_bytes(sound[: len(sound) // 2]), "console.sqlite3 is damaged"),
        (_with_a_page_zeroed, "console.sqlite3 is damaged"),
        (_without_settings, "console.sqlite3 lacks settings that the journal has"),
    ):
        console.write_bytes(sound)
        damage(console)
        done = manage("restore", damaged, "--data", target)
        assert done.returncode == 1 and message in done.stderr, done.stderr
    succeeds("restore", backup[0], "--data", target)  # so the refusals left it empty


def test_a_backup_that_is_ended_leaves_nothing(demo, tmp_path):
    command = [sys.executable, ROOT / "manage.py", "backup", tmp_path / "cut", "--data", demo.folder]
    with subprocess.Popen(command, env=plain_environment()) as process:
        eventually(lambda: list(tmp_path.glob(".cut-*/backup/console.sqlite3")))
        process.terminate()
    assert process.returncode == 128 + signal.SIGTERM
    assert list(tmp_path.iterdir()) == []


def test_a_folder_in_use_is_not_moved(demo, tmp_path):
    assert "stop it first" in manage("restore", demo.folder, "--data", tmp_path).stderr
    assert "is not a backup" in manage("restore", tmp_path / "nowhere", "--data", tmp_path).stderr
    assert (
        succeeds("shell", "-v0", "-c", "print(Group.objects.count(), Login.objects.count())", "--data", tmp_path)
        == "0 0\n"
    )
