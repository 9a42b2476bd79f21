"""What the two commands that load a file share."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from tradeguard.client import EngineUnavailable
from tradeguard.credit import loading, previews
from tradeguard.credit.models import CreditFile
from tradeguard.credit.views.files import LOADS
from tradeguard.engine.protocol.numbers import with_commas
from tradeguard.limits.management.commands.import_limits import failure, read_file
from tradeguard.sheets.bounds import MAX_BYTES, MEGABYTE
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import roles_with

State = CreditFile.State

ENDINGS = {
    State.PREVIEWED: "Nothing was changed.",
    State.WAITING: "It is not in force: it waits for a second manager, in the console.",
    State.SENDING: "It is not in force yet, and will be as soon as the engine answers.",
    State.LOADED: "It is in force.",
}


class ImportCommand(BaseCommand):
    kind: CreditFile.Kind
    who: str
    choices: tuple[str, ...] = ()  # the options that its preview takes
    max_bytes = MAX_BYTES

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="the file, or - for standard input")
        parser.add_argument("--as", dest="login", required=True, help=f"the {self.who} whose import it is")
        parser.add_argument("--reason", default="", help="for the audit trail")
        parser.add_argument("--dry-run", action="store_true", help="only show the preview")

    def handle(self, *args: Any, **options: Any) -> None:
        logins = Login.objects.filter(role__in=roles_with(LOADS[self.kind]), is_active=True)
        login = logins.filter(username=options["login"]).first()
        if login is None:
            raise CommandError(f"There is no {self.who} {options['login']}.")
        login = login.acting(LOADS[self.kind])
        data, name = read_file(options["file"], self.max_bytes), Path(options["file"]).name[-200:]
        if len(data) > self.max_bytes:
            raise CommandError(f"The file is larger than {self.max_bytes // MEGABYTE} MB.")
        try:
            file = previews.preview(login, self.kind, data, name, **{each: options[each] for each in self.choices})
            self._show(file.findings)
            if file.findings["changes"] and not options["dry_run"]:
                loading.load(login, file, options["reason"][:500])
        except Refused as refusal:
            raise failure(refusal) from None
        except EngineUnavailable as error:
            raise CommandError(str(error)) from None
        self.stdout.write(f"{file.summary} {ENDINGS[State(file.state)]}")

    def _show(self, findings: dict[str, Any]) -> None:
        for what, count in findings["counts"].items():
            lines = [line for line in findings["lines"] if line["what"] == what]
            for line in lines:
                change = line["new"] and f"{line['old'] or 'none'} to {line['new']}."
                whose = " ".join(filter(None, (line["account"], line["name"])))
                self.stdout.write(" ".join(filter(None, (f"{what}: {whose}:", change, line["text"]))))
            if count > len(lines):
                self.stdout.write(f"{what}: and {count - len(lines):,} more, which are in the file's report.")
        for each in findings["short"]:
            available = "" if each["available"] is None else f", and {with_commas(each['available'])} available"
            margin = f"a margin of {with_commas(each['margin'])}{available}"
            self.stdout.write(f"{each['account']} would be over its {' and '.join(each['why'])}, with {margin}.")
        for note in findings["notes"]:
            self.stdout.write(note)
