from argparse import ArgumentParser

from tradeguard.credit.management.importing import ImportCommand
from tradeguard.credit.models import CreditFile


class Command(ImportCommand):
    help = "Load the morning's file of positions and equity, CSV or xlsx, all or nothing."
    kind = CreditFile.Kind.POSITIONS
    who = "Risk Limit Manager"
    choices = ("after_hours", "accounts")

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--after-hours",
            required=True,
            choices=("included", "excluded"),
            help="whether the file has the last after-hours session's trades in it",
        )
        parser.add_argument(
            "--accounts",
            default="all",
            choices=("all", "named"),
            help="whose positions become 0 where the file leaves them out (default: all)",
        )
