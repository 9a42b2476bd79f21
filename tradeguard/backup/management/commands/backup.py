import sqlite3
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from tradeguard.backup.services import back_up
from tradeguard.engine.journal.transfer import TransferError


class Command(BaseCommand):
    help = "Write everything stored to a new folder. Trading may go on meanwhile."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)
        parser.add_argument("--without-history", action="store_true", help="Leave out the files of trimmed days")

    def handle(self, *args: Any, folder: Path, without_history: bool, **options: Any) -> None:
        try:
            summary = back_up(folder.resolve(), trimmed_days=not without_history)
        except (TransferError, DatabaseError, sqlite3.Error, OSError) as error:
            raise CommandError(f"No backup was written. {error}") from error
        self.stdout.write(f"Backed up {summary.last_seq:,} batches to {folder}. State hash: {summary.state_hash}")
