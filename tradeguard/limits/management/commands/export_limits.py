from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from tradeguard.limits import files
from tradeguard.limits.models import Effective
from tradeguard.web.models import Login


class Command(BaseCommand):
    help = "Write today's or the next day's limits in the import format."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", nargs="?", default="-", help="a .csv or .xlsx file (default: CSV on standard output)"
        )
        parser.add_argument("--as", dest="login", help="only the groups that this login sees")
        parser.add_argument(
            "--effective",
            choices=Effective.values,
            default=Effective.INTRADAY.value,
            help="next_day gives the limits after the day roll (default: today's)",
        )
        parser.add_argument("--readable", action="store_true", help="with a header, and No limit in words")

    def handle(self, *args: Any, **options: Any) -> None:
        login = Login.objects.filter(username=options["login"], is_active=True).first()
        if options["login"] is not None and login is None:
            raise CommandError(f"There is no login {options['login']}.")
        form = "xlsx" if options["file"].lower().endswith(".xlsx") else "csv"
        content = files.export(login, form, effective=options["effective"], readable=options["readable"])
        if options["file"] == "-":
            return self.stdout.write(content.decode(), ending="")
        try:
            Path(options["file"]).write_bytes(content)
        except OSError as error:
            raise CommandError(f"Can't write {options['file']}: {error.strerror}.") from None
