from tradeguard.credit.management.importing import ImportCommand
from tradeguard.credit.models import CreditFile
from tradeguard.sheets.span.opening import MAX_UNPACKED


class Command(ImportCommand):
    help = "Load a risk parameter file, fixed-width or XML, zipped or not, all or nothing."
    kind = CreditFile.Kind.RISK
    who = "operations login"
    max_bytes = MAX_UNPACKED
