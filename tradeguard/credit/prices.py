"""Prices that are sent to the console, as JSON or as a file."""

from collections.abc import Mapping
from decimal import Decimal
from typing import TypedDict

from tradeguard.engine.protocol.answers import Accepted
from tradeguard.engine.protocol.commands import MAX_MARKS, Marks, Number, Price
from tradeguard.exchange.changes import Act
from tradeguard.exchange.models import Series
from tradeguard.limits.files import refusal
from tradeguard.sheets import prices_file
from tradeguard.sheets.bounds import Unreadable
from tradeguard.sheets.limits_file import Fault
from tradeguard.sheets.numbers import quoted
from tradeguard.web import audit
from tradeguard.web.engine import ask, send

MOST_SHOWN = 200


class Move(TypedDict):
    line: int
    series: str
    mark: str | None
    price: str
    percent: str | None


def set_marks(prices: Mapping[str, Number], actor: str, why: str | None) -> Accepted:
    reply = send(Price(dict(prices)), actor=actor)
    if why:
        act = Act(actor, why)
        audit.record(*(act.entry("Update", f"Mark {name}", new=str(price)) for name, price in prices.items()))
    return reply


def read_file(content: bytes, skip_unknown: bool) -> tuple[prices_file.PricesFile, int]:
    """The file, and how many series it had that are not listed. Raises a refusal with every fault."""
    try:
        file = prices_file.read(content)
    except Unreadable as error:
        raise refusal([Fault(0, str(error))]) from None
    unknown = file.prices.keys() - set(Series.objects.values_list("name", flat=True))
    lines = {name: file.prices.pop(name)[0] for name in unknown}
    if not (skip_unknown and file.prices):
        file.faults += ((line, f"There is no series {quoted(name)}.") for name, line in lines.items())
    if file.faults:
        raise refusal([Fault(*fault) for fault in sorted(file.faults)])
    return file, len(unknown)


def largest_moves(file: prices_file.PricesFile) -> list[Move]:
    """A slip of the decimal point comes first."""
    names = list(file.prices)
    marks: dict[str, str] = {}
    for start in range(0, len(names), MAX_MARKS):
        page = ask(Marks(series=names[start : start + MAX_MARKS], limit=MAX_MARKS))
        marks |= {row["series"]: row["mark"] for row in page["marks"]}
    moves: list[Move] = []
    for name, (line, price) in file.prices.items():
        mark = Decimal(marks.get(name, 0))
        percent = f"{(price - mark) * 100 / mark:.2f}" if mark else None
        moves.append({"line": line, "series": name, "mark": marks.get(name), "price": f"{price:f}", "percent": percent})
    return sorted(moves, key=lambda move: -abs(Decimal(move["percent"] or 0)))[:MOST_SHOWN]
