"""The series in a firm's own file, with the tradables and margin rates that the file doesn't give."""

import re
from dataclasses import dataclass
from decimal import Decimal

from tradeguard.engine.analysis.blotter.entries import Entry
from tradeguard.engine.analysis.words import exact, listed, number
from tradeguard.engine.protocol.numbers import MAX_MONEY
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import Unreadable

ASSUMED_PERCENT = 10
MULTIPLIERS = {"HSI": 50, "HHI": 50, "HTI": 50, "MHI": 10, "MCH": 10}  # HKD a point
_FUTURE = re.compile(r"([A-Z]{1,4})[FGHJKMNQUVXZ]\d\d?")
_OPTION = re.compile(r"([A-Z]{3})(\d+(?:\.\d+)?)([A-X])\d")  # the months A to L are calls
_SUFFIXES = {"future": ("F", "FUT"), "call": ("C", "CALL"), "put": ("P", "PUT")}


@dataclass(frozen=True)
class Listed:
    series: str
    kind: str
    root: str
    type: str
    class_: str
    rate: Decimal
    source: str  # of the rate, in words
    assumed: bool

    def command(self) -> dict[str, object]:
        names = {"series": self.series, "kind": self.kind, "type": self.type, "class": self.class_}
        rate = exact(self.rate)
        return {"op": "instrument", **names, "tick": "0.00000001", "long_umr": rate, "short_umr": rate}


def listing(entries: list[Entry], margins: dict[str, Decimal], notes: list[str]) -> list[Listed]:
    rows: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.series:
            rows.setdefault(entry.series, []).append(entry)
    found = [_listed(series, rows[series], margins) for series in sorted(rows)]
    names = {name for each in found for name in (each.series, each.root, each.type, each.class_)}
    if unused := sorted(margins.keys() - names):
        raise Unreadable(f"--margin names {listed(unused)}, but the file's series are {listed(sorted(rows))}.")
    if assumed := [each for each in found if each.assumed]:
        notes.append(
            f"The margin rates of {listed([each.series for each in assumed])} are guesses, and so are the exposure and "
            "throttle figures made from them. Give the real ones in a Margin column, or as "
            f"--margin {assumed[0].root}=RATE."
        )
    return found


def _listed(series: str, rows: list[Entry], margins: dict[str, Decimal]) -> Listed:
    option, future = _OPTION.fullmatch(series), _FUTURE.fullmatch(series)
    kind = next((row.kind for row in rows if row.kind), "option" if option else "future")
    if kind == "option":
        if not option:
            raise Unreadable(f"Line {rows[0].line}: is {quoted(series)} a call or a put? Add a Put/Call column.")
        kind = "call" if option[3] <= "L" else "put"
    coded = option or future
    given = next((row.tradable for row in rows if row.tradable), "")
    root = coded[1] if coded else given or series
    type_, class_ = (root + suffix for suffix in _SUFFIXES[kind]) if coded else (root, root)
    if given and given not in (root, class_):
        type_ = given
    rate, source, assumed = _rate(rows, margins, (series, class_, type_, root), Decimal(option[2]) if option else None)
    return Listed(series, kind, root, type_, class_, min(round(abs(rate), 2), Decimal(MAX_MONEY)), source, assumed)


def _rate(
    rows: list[Entry], margins: dict[str, Decimal], names: tuple[str, ...], strike: Decimal | None
) -> tuple[Decimal, str, bool]:
    for name in names:
        if name in margins:
            return margins[name], f"--margin {name}", False
    if rates := {row.margin for row in rows if row.margin}:
        return max(rates), "From the file" if len(rates) == 1 else "The highest in the file", False
    multiplier = next((row.multiplier for row in rows if row.multiplier), None) or MULTIPLIERS.get(names[-1], 1)
    price = strike or next((row.price for row in rows if row.price and row.price > 0), None)
    if price is None:
        return Decimal(1), "Guessed: with no price, each contract counts as 1", True
    basis = (
        f"{'the strike' if strike else 'the first price'}, {number(price)}, times a multiplier of {number(multiplier)}"
    )
    return price * multiplier * ASSUMED_PERCENT / 100, f"Guessed: {ASSUMED_PERCENT}% of {basis}", True
