"""Try limits on order flow, and write a report. It needs no server."""

import argparse
import json
import shlex
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from tradeguard.engine.analysis.blotter import zones
from tradeguard.engine.analysis.blotter.columns import NAMES
from tradeguard.engine.analysis.blotter.entries import Hints
from tradeguard.engine.analysis.flow.lines import FlowError
from tradeguard.engine.analysis.report.page import page
from tradeguard.engine.analysis.report.summary import as_json, summary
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


def _zone(text: str) -> str:
    if text and not zones.named(text):
        raise argparse.ArgumentTypeError("write a zone such as America/New_York, UTC or +05:30")
    return text


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tradeguard what-if", description=__doc__)
    add = parser.add_argument
    add("flow", metavar="FLOW", help="orders and fills as CSV, xlsx, Flex XML or a FIX log, or commands as JSON Lines")
    add("--limits", metavar="FILE", help="the limits to try; without them, the report shows peaks and suggests some")
    add("--output", "-o", type=Path, default=Path("what-if.html"), metavar="FILE", help="default: %(default)s")
    add("--json", action="store_true", help="print what was read and found as JSON")
    return _with_hints(parser)


def _with_hints(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    add = parser.add_argument_group("for all but JSON Lines").add_argument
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
    add("--zone", type=_zone, default="", help="the zone of times that name none; by default, Hong Kong's")
    return parser


def _hints(options: argparse.Namespace) -> Hints:
    columns, margins, rates = (dict(each or ()) for each in (options.column, options.margin, options.rate))
    return Hints(columns, options.dates, margins, rates, options.zone)


def typed_hints(text: str) -> Hints:
    """The options about a file, typed as on the command line. Raises Unreadable."""
    parser = _with_hints(argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False))
    try:
        options, others = parser.parse_known_args(shlex.split(text))
    except (argparse.ArgumentError, ValueError) as error:
        raise Unreadable(f"The options can't be read: {error}.") from None
    if others:
        raise Unreadable(f"{others[0]} is none of --column, --dates, --margin, --rate and --zone.")
    return _hints(options)


def main(argv: list[str]) -> int:
    options = _parser().parse_args(argv)
    hints, output = _hints(options), options.output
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
    if options.json:
        print(json.dumps(as_json(found) | {"report": str(output)}, default=str))
        return 0
    text = f"{summary(found)}\nReport: {output}"
    print(text.encode(sys.stdout.encoding or "utf-8", "replace").decode(sys.stdout.encoding or "utf-8"))
    return 0
