"""The series in a firm's own file, with the tradables and margin rates that the file doesn't give."""

from dataclasses import dataclass
from decimal import Decimal

from tradeguard.engine.analysis.blotter import symbols
from tradeguard.engine.analysis.blotter.entries import Entry, Hints
from tradeguard.engine.analysis.words import exact, listed, number
from tradeguard.engine.protocol.numbers import MAX_MONEY
from tradeguard.sheets.currencies import HKD, conversion, in_hkd
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import Unreadable

ASSUMED_PERCENT = 10
PEGGED = {"USD": Decimal("7.8")}  # near enough for a margin that is a guess anyway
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
    multiplier: Decimal | None  # None if it isn't known
    currency: str
    currency_rate: Decimal | None  # None if none was given, and the margin needed none

    def command(self) -> dict[str, object]:
        names = {"series": self.series, "kind": self.kind, "type": self.type, "class": self.class_}
        rate = exact(self.rate)
        worth = {"multiplier": self.multiplier, "currency_rate": None if self.currency == HKD else self.currency_rate}
        terms = {name: exact(value) for name, value in worth.items() if value}
        return {"op": "instrument", **names, "tick": "0.00000001", "long_umr": rate, "short_umr": rate, **terms}


def listing(entries: list[Entry], hints: Hints, notes: list[str]) -> list[Listed]:
    rows: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.series:
            rows.setdefault(entry.series, []).append(entry)
    try:
        found = [_listed(series, rows[series], hints) for series in sorted(rows)]
    except _NoRate as error:
        others = {entry.currency for entry in entries} - {"", HKD, error.currency, *hints.rates, *PEGGED}
        also = f" The file also has {listed(sorted(others))}, and each needs a --rate of its own." if others else ""
        raise Unreadable(f"{error}{also}") from None
    names = {name for each in found for name in (each.series, each.root, each.type, each.class_)}
    if unused := sorted(hints.margins.keys() - names):
        raise Unreadable(f"--margin names {listed(unused)}, but the file's series are {listed(sorted(rows))}.")
    if assumed := [each for each in found if each.assumed]:
        notes.append(
            f"The margin rates of {listed([each.series for each in assumed])} are guesses, and so are the exposure and "
            "throttle figures made from them. Give the real ones in a Margin column, or as "
            f"--margin {assumed[0].root}=RATE."
        )
    notes += [
        f"For those guesses, {conversion(currency, PEGGED[currency])} --rate changes that."
        for currency in {each.currency for each in assumed} & PEGGED.keys() - hints.rates.keys()
    ]
    used = {each.currency for each in found} | {entry.margin_currency for entry in entries[:1]}
    notes += [conversion(currency, hints.rates[currency]) for currency in sorted(used & hints.rates.keys())]
    return found


def check_worth(series: list[Listed], notes: list[str]) -> None:
    """For a trial of the maximum order value, which needs what a point of each price is worth."""
    for each in series:
        if each.currency_rate is None:
            raise _NoRate(each.currency, each.series)
    if unknown := [each.series for each in series if each.multiplier is None]:
        notes.append(f"The orders in {listed(unknown)} are valued with a multiplier of 1. Add a Multiplier column.")


class _NoRate(Unreadable):
    def __init__(self, currency: str, series: str) -> None:
        example = f", such as --rate {currency}={PEGGED[currency]}" if currency in PEGGED else ""
        advice = f"Give the HKD for one {currency}, as --rate {currency}=RATE{example}."
        super().__init__(f"{series} is in {currency}, and limits are in HKD. {advice}")
        self.currency = currency


def _currency(rows: list[Entry]) -> str:
    named = [row for row in rows if row.currency]
    if other := next((row for row in named if row.currency != named[0].currency), None):
        first = named[0]
        raise Unreadable(
            f"{other.series} is in {first.currency} on line {first.line}, and in {other.currency} on line {other.line}."
        )
    return named[0].currency if named else HKD


def _is_option(row: Entry) -> bool:
    return row.kind == "option" or bool(row.terms and not row.kind)


def _listed(series: str, rows: list[Entry], hints: Hints) -> Listed:
    symbol = symbols.parse(series)
    said = {row.kind for row in rows}
    if {"call", "put"} <= said:
        raise Unreadable(f"{quoted(series)} is a call in some rows and a put in others. Add a Strike column.")
    kind = next((kind for kind in _SUFFIXES if kind in said), symbol.kind or "future")
    if kind == "future" and (option := next(filter(_is_option, rows), None)):
        raise Unreadable(
            f"Line {option.line}: is {quoted(series)} a call or a put? Add a Put/Call column, or name it with "
            "--column kind=TITLE."
        )
    given = next((row.tradable for row in rows if row.tradable), "")
    root = symbol.root or given or series
    # Only an exchange's own code overrules the file's name for the product.
    coded = symbols.is_code(series) or (symbol.root and kind != "future" and not given)
    type_, class_ = (root + suffix for suffix in _SUFFIXES[kind]) if coded else (given or series,) * 2
    if given and given not in (root, class_):
        type_ = given
    currency = _currency(rows)
    size = next((abs(row.multiplier) for row in rows if row.multiplier), None) or symbols.MULTIPLIERS.get(root)
    multiplier = None if size is None else Decimal(size)
    if name := next((name for name in (series, class_, type_, root) if name in hints.margins), None):
        rate, source, assumed = hints.margins[name], f"--margin {name}", False
    else:
        rate, source, assumed = _rate(rows, multiplier or Decimal(1), symbol.strike)
        unit = currency if assumed else rows[0].margin_currency or currency
        if unit != HKD:
            rates = PEGGED | hints.rates if assumed else hints.rates
            if unit not in rates:
                raise _NoRate(unit, series)
            rate, source = in_hkd(rate, rates[unit]), f"{source}, converted from {unit}"
    rate = min(round(abs(rate), 2), Decimal(MAX_MONEY))
    currency_rate = Decimal(1) if currency == HKD else hints.rates.get(currency)
    return Listed(series, kind, root, type_, class_, rate, source, assumed, multiplier, currency, currency_rate)


def _rate(rows: list[Entry], multiplier: Decimal, strike: Decimal | None) -> tuple[Decimal, str, bool]:
    if rates := {row.margin for row in rows if row.margin}:
        return max(rates), "From the file" if len(rates) == 1 else "The highest in the file", False
    price = strike or next((row.price for row in rows if row.price and row.price > 0), None)
    if price is None:
        return Decimal(1), "Guessed: with no price, each contract counts as 1", True
    basis = (
        f"{'the strike' if strike else 'the first price'}, {number(price)}, times a multiplier of {number(multiplier)}"
    )
    return price * multiplier * ASSUMED_PERCENT / 100, f"Guessed: {ASSUMED_PERCENT}% of {basis}", True
