"""Try limits on order flow, and write a report. It needs no server."""

import argparse
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from tradeguard.engine.analysis.blotter.columns import NAMES
from tradeguard.engine.analysis.blotter.entries import Hints
from tradeguard.engine.analysis.flow.lines import FlowError
from tradeguard.engine.analysis.report.page import page
from tradeguard.engine.analysis.report.summary import summary
from tradeguard.engine.analysis.study import study
from tradeguard.engine.analysis.trial import TrialRefused
from tradeguard.sheets import currencies
from tradeguard.sheets.numbers import decimal_number
from tradeguard.sheets.table import Unreadable


def _column(text: str) -> tuple[str, str]:
    role, equals, title = text.partition("=")
    if not equals or role not in NAMES:
        raise argparse.ArgumentTypeError(f"write ROLE=TITLE, where ROLE is one of {', '.join(NAMES)}")
    return role, title


def _margin(text: str) -> tuple[str, Decimal]:
    name, _, rate = text.rpartition("=")
    try:
        if name and decimal_number(rate) >= 0:
            return name.strip().upper(), decimal_number(rate)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    raise argparse.ArgumentTypeError("write NAME=RATE, such as HSI=110000")


def _rate(text: str) -> tuple[str, Decimal]:
    currency, _, rate = text.rpartition("=")
    try:
        if currency and currencies.code(currency) != currencies.HKD:
            return currencies.code(currency), currencies.read_rate(rate)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    raise argparse.ArgumentTypeError("write CURRENCY=RATE for a currency other than HKD, such as USD=7.8")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tradeguard what-if", description=__doc__)
    add = parser.add_argument
    add("flow", metavar="FLOW", help="your orders and fills as CSV or xlsx, or commands as JSON Lines; .gz is read too")
    add("--limits", metavar="FILE", help="the limits to try; without them, the report shows peaks and suggests some")
    add("--output", "-o", type=Path, default=Path("what-if.html"), metavar="FILE", help="default: %(default)s")
    add = parser.add_argument_group("for CSV and xlsx").add_argument
    add("--margin", type=_margin, metavar="NAME=RATE", help="a series' or product's margin a contract", action="append")
    add("--rate", type=_rate, metavar="CURRENCY=RATE", help="HKD for one unit of a currency", action="append")
    add(
        "--column",
        type=_column,
        metavar="ROLE=TITLE",
        help="which column is which, by title or number",
        action="append",
    )
    add("--dates", choices=("dmy", "mdy"), default="", help="whether 01/02/2026 has the day or the month first")
    return parser


def main(argv: list[str]) -> int:
    options = _parser().parse_args(argv)
    hints = Hints(dict(options.column or ()), options.dates, dict(options.margin or ()), dict(options.rate or ()))
    output = options.output
    try:
        if output.resolve() in [Path(name).resolve() for name in (options.flow, options.limits) if name]:
            raise Unreadable(f"The report would overwrite {output}.")
        if not output.resolve().parent.is_dir():
            raise Unreadable(f"There is no folder {output.parent} for the report.")
        with tempfile.TemporaryDirectory(prefix="tradeguard-") as scratch:
            found = study(options.flow, options.limits, hints, Path(scratch), sys.stderr.isatty())
        output.write_text(page(found), encoding="utf-8", errors="replace")
    except (Unreadable, FlowError, TrialRefused) as error:
        print(f"what-if: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"what-if: {error.filename}: {error.strerror}", file=sys.stderr)
        return 1
    text = f"{summary(found)}\nReport: {output}"
    print(text.encode(sys.stdout.encoding or "utf-8", "replace").decode(sys.stdout.encoding or "utf-8"))
    return 0
