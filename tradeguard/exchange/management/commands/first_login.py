from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command

from tradeguard.exchange.changes import Act
from tradeguard.exchange.logins import add_login
from tradeguard.ptlg.models import Clearer
from tradeguard.web import accounts
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, Role, roles_with

ACT = Act("first-login", "From the server's command line")


class Command(BaseCommand):
    help = "Make the first login of exchange operations, and print its password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--username", default="operations")
        parser.add_argument("--manager", action="store_true", help="make it a Risk Limit Manager too")
        parser.add_argument("--reset", action="store_true", help="give it a new password, and clear its authenticator")

    def handle(self, *args: Any, username: str, manager: bool, reset: bool, **options: Any) -> None:
        if manager and reset:
            raise CommandError("A login keeps its role, so --manager can't go with --reset.")
        call_command("migrate", verbosity=0)
        password = self._reset(username) if reset else self._add(username, manager)
        where = f" at {settings.PUBLIC_URL}" if settings.PUBLIC_URL else ""
        self.stdout.write(f"Username: {username}\nPassword: {password}\nLog in{where} and change it under My login.")

    def _add(self, username: str, manager: bool) -> str:
        if Login.objects.filter(role__in=roles_with(Permission.MANAGE_LOGINS), is_active=True).exists():
            raise CommandError("Operations have a login already. If it is lost, add --reset, with its --username.")
        try:
            Login._meta.get_field("username").clean(username, None)
            if manager:
                first = Clearer.objects.order_by("pk").first()
                return add_login(username, Role.OWNER, first.name if first else "", ACT)
            return add_login(username, Role.OPERATIONS, "", ACT)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        except Refused as error:
            raise CommandError(str(error)) from None

    def _reset(self, username: str) -> str:
        operators = Login.objects.filter(role__in=roles_with(Permission.MANAGE_LOGINS), subject=None)
        login = operators.filter(username=username).first()
        if login is None:
            known = ", ".join(operators.values_list("username", flat=True)) or "none"
            raise CommandError(f"Operations have no login {username} with a password. They have: {known}.")
        accounts.reset_totp(login, actor=ACT.actor, reason=ACT.reason)
        return accounts.reset_password(login, actor=ACT.actor, reason=ACT.reason)
