import sqlite3
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from tradeguard.backup.services import restore
from tradeguard.engine.journal.transfer import TransferError


class Command(BaseCommand):
    help = "Fill an empty, stopped installation from a backup, or from a stopped data folder in SQLite."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)
        parser.add_argument("--without-history", action="store_true", help="Leave out the files of trimmed days")

    def handle(self, *args: Any, folder: Path, without_history: bool, **options: Any) -> None:
        try:
            summary = restore(folder.resolve(), trimmed_days=not without_history)
        except (TransferError, DatabaseError, sqlite3.Error, OSError) as error:
            raise CommandError(f"Nothing was restored. {error}") from error
        self.stdout.write(f"Restored {summary.last_seq:,} batches from {folder}. State hash: {summary.state_hash}")
