import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from tradeguard.engine.protocol.limits import label
from tradeguard.engine.protocol.numbers import with_commas
from tradeguard.engine.protocol.subjects import check_of, subject_of
from tradeguard.limits import files
from tradeguard.limits.drafts import describe
from tradeguard.limits.models import Change, Effective, State
from tradeguard.sheets.table import MAX_BYTES
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, roles_with

_DESCRIBED = ("kind", "ptlg", "account", "participant", "tradable", "name", "old", "new", "old_text", "text")


class Command(BaseCommand):
    help = "Import a limits file, CSV or xlsx, all or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="the file, or - for standard input")
        parser.add_argument("--as", dest="login", required=True, help="the Risk Limit Manager whose import it is")
        parser.add_argument("--effective", required=True, choices=Effective.values)
        parser.add_argument("--dry-run", action="store_true", help="only list the changes")

    def handle(self, *args: Any, **options: Any) -> None:
        managers = Login.objects.filter(role__in=roles_with(Permission.SET_LIMITS), is_active=True)
        login = managers.filter(username=options["login"]).first()
        if login is None:
            raise CommandError(f"There is no Risk Limit Manager {options['login']}.")
        login, data = login.acting(Permission.SET_LIMITS), read_file(options["file"])
        try:
            reply = files.import_file(login, data, options["effective"], dry_run=options["dry_run"])
        except Refused as refusal:
            raise failure(refusal) from None
        for step in reply["changes"]:
            change = Change(**{name: value for name, value in step.items() if name in _DESCRIBED})
            self.stdout.write(describe(change) + (" (needs approval)" if step["state"] == State.WAITING else ""))
        for breach in reply["breaches"]:
            counter = label(breach["counter"], breach.get("tradable"))
            whom = subject_of(breach)
            effect = "block" if check_of(breach["counter"]) else "restrict"
            self.stdout.write(f"Would {effect} {whom.name} at once: {counter} is {with_commas(breach['value'])}.")
        self.stdout.write("\n".join([*reply["warnings"], reply["text"]]))


def failure(refusal: Refused) -> CommandError:
    others = [f"Line {fault['line']}: {fault['text']}" for fault in refusal.reply.get("faults", [])[1:]]
    return CommandError("\n".join([refusal.reply["text"], *others]))


def read_file(name: str, most: int = MAX_BYTES) -> bytes:
    """One byte more than the most, so that the caller can tell a file that is too large."""
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise CommandError(f"Can't read {name}: {error.strerror}.") from None
