"""Backup and restore. A backup is a data folder in SQLite, so restoring one is also the move to PostgreSQL."""

import os
import shutil
import signal
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS as LIVE
from django.db import connections, transaction

from tradeguard import environment
from tradeguard.backup import tables
from tradeguard.engine.journal.history import History
from tradeguard.engine.journal.transfer import (
    Summary,
    TransferError,
    check_journal,
    copy_journal,
    copy_trimmed_days,
    end_with_snapshot,
)
from tradeguard.ptlg.models import Group
from tradeguard.web.locks import exclusive
from tradeguard.web.models import Login, OutboxRow

CONSOLE = "console.sqlite3"
JOURNAL = "journal.sqlite3"
HISTORY = "history"  # of which a backup has only the trimmed days
KEY = "django.key"  # it signs sessions, and derives the TOTP and webhook secrets
WITNESS = "audit-head"


def back_up(folder: Path, *, trimmed_days: bool = True) -> Summary:
    """Write a new folder, while trading goes on. It appears only when it is whole and an engine could start on it."""
    if folder.exists():
        raise TransferError(f"{folder} exists already. Name a new folder.")
    if tables.unapplied_migrations(LIVE):
        raise TransferError("This installation is not set up, or not migrated to this release. Check --data.")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with _signals_unwind(), tempfile.TemporaryDirectory(prefix=f".{folder.name}-", dir=folder.parent) as scratch:
        draft = Path(scratch, "backup")
        draft.mkdir(mode=0o700)
        _copy_files(settings.DATA_DIR, draft, WITNESS)  # first, so that the witness is never ahead of the trail
        with tables.sqlite_file(draft / CONSOLE) as copy, ExitStack() as reading:
            # With no setting on its way to the engine, the two points agree on which are in force.
            with exclusive("outbox"), History(settings.DATA_DIR, settings.DATABASE_URL) as history:
                reading.enter_context(tables.frozen(LIVE))
                last_seq = history.last_seq()
            with transaction.atomic(copy):
                tables.copy_tables(LIVE, copy)
        copy_journal(_live_journal(), draft, up_to=last_seq)
        (draft / HISTORY).mkdir()
        if trimmed_days:
            copy_trimmed_days(draft, [environment.history_folder(settings.DATA_DIR)], draft / HISTORY)
        with suppress(OSError):
            (draft / HISTORY).rmdir()  # if it is empty
        end_with_snapshot(draft)
        summary = check_journal(draft)
        _copy_files(settings.DATA_DIR, draft, KEY)  # last, so that not even SIGKILL is likely to strand a copy
        draft.rename(folder)
    os.sync()
    return summary


def restore(folder: Path, *, trimmed_days: bool = True) -> Summary:
    """Fill this installation, which must be empty and stopped, from a backup or a stopped SQLite data folder."""
    if not (folder / CONSOLE).exists() or not (folder / JOURNAL).exists():
        raise TransferError(f"{folder} is not a backup: it needs {CONSOLE} and {JOURNAL}.")
    call_command("migrate", verbosity=0, skip_checks=True)
    if Group.objects.exists() or Login.objects.exists():
        raise TransferError("This installation holds firms or logins already. Restore into an empty one.")
    summary = check_journal(folder)
    with _signals_unwind(), tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as scratch:
        # A backup of an earlier release is migrated, so work on a copy.
        copy = Path(scratch, CONSOLE)
        _copy_console(folder / CONSOLE, copy, summary.outbox)
        if trimmed_days:
            sources = [folder / HISTORY, environment.history_folder(folder, environment.read(folder))]
            copy_trimmed_days(folder, sources, environment.history_folder(settings.DATA_DIR))
        with tables.sqlite_file(copy) as saved, transaction.atomic(LIVE):
            if tables.unknown_migrations(saved):
                raise TransferError("The backup was made by a later release. Restore it with that one.")
            tables.copy_tables(saved, LIVE)
            connections[LIVE].check_constraints()
            if not _holds_journal(summary):  # it does after a restore that was cut short at its last step
                copy_journal(folder, _live_journal(), stopped=True)
            _copy_files(folder, settings.DATA_DIR, KEY, WITNESS)
    return summary


def _copy_console(path: Path, copy: Path, outbox: int) -> None:
    """SQLite takes an empty file for a sound database, and migrating one would make it look like ours."""
    try:
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(copy)) as target:
            source.backup(target)
            if not target.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise TransferError(f"{path} is empty.")
            (verdict,) = target.execute("PRAGMA integrity_check(1)").fetchone()
            if verdict != "ok":
                raise TransferError(f"{path} is damaged: {verdict.splitlines()[-1]}")
            (newest,) = target.execute(f"SELECT max(id) FROM {OutboxRow._meta.db_table}").fetchone()
    except sqlite3.DatabaseError as error:
        raise TransferError(f"{path} is damaged, or is not a console's database: {error}") from error
    if (newest or 0) < outbox:
        raise TransferError(f"{path} lacks settings that the journal has, so the two are not of one backup.")


@contextmanager
def _signals_unwind() -> Iterator[None]:
    """By default these signals end the process on the spot, and its scratch folder would stay."""

    def unwind(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    ending = [number for number in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(number) == signal.SIG_DFL]
    for number in ending:
        signal.signal(number, unwind)
    try:
        yield
    finally:
        for number in ending:
            signal.signal(number, signal.SIG_DFL)


def _holds_journal(summary: Summary) -> bool:
    try:
        return summary.last_seq > 0 and check_journal(_live_journal()) == summary
    except TransferError:
        return False


def _live_journal() -> Path | str:
    return settings.DATABASE_URL or settings.DATA_DIR


def _copy_files(source: Path, target: Path, *names: str) -> None:
    for name in names:
        if (source / name).exists():
            shutil.copy(source / name, target / name)
