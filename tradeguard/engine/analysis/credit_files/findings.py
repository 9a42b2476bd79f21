"""What the preview of a morning's file or of a risk parameter file finds. The console reads these, and runs nothing."""

from typing import NamedTuple, TypedDict

SHOWN = 500  # lines of each kind, and accounts. The report has them all

# The kinds of line, in the order of the report
POSITION, EQUITY, PRICE = "position", "equity", "price"
NO_ARRAY, OLD_ARRAY, UNMATCHED, UNUSED = "no_array", "old_array", "unmatched", "unused"
KINDS = (POSITION, EQUITY, PRICE, NO_ARRAY, OLD_ARRAY, UNMATCHED, UNUSED)


class Line(NamedTuple):
    what: str
    line: int | None = None  # of the file
    account: str = ""
    name: str = ""  # of a series, a contract, or what was not used
    old: str = ""
    new: str = ""
    text: str = ""


class Shortfall(TypedDict):
    """An account that the file would leave short of funds, or over its limit of margin or of loss."""

    account: str
    why: list[str]
    already: bool  # it is so without the file too
    old_margin: str
    margin: str
    old_available: str | None
    available: str | None


class Findings(TypedDict):
    business_date: str
    file_date: str | None
    summary: str
    changes: int
    loosens: bool
    notes: list[str]
    counts: dict[str, int]  # of the lines of each kind
    lines: list[dict[str, int | str | None]]
    short_count: int
    short: list[Shortfall]


class Prepared(TypedDict):
    findings: Findings
    report: bytes  # every line, as compressed CSV
    parts: bytes  # compressed lines, each a JSON array of commands
