"""Finds each listed series' contract in a risk parameter file, and gives its array in HKD.

A wrong array is worse than none, since a series with none is margined at its UMR. So whatever is doubtful is left out.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, ROUND_UP, Decimal
from typing import Any, NamedTuple

from tradeguard.engine.protocol.numbers import MAX_MONEY
from tradeguard.engine.reference.products import CALL_MONTHS, FUTURE_MONTHS, PUT_MONTHS
from tradeguard.sheets.bounds import Unreadable
from tradeguard.sheets.currencies import rate_of
from tradeguard.sheets.span.contents import Commodity, Contract, Number, Period, Product, RiskFile

Terms = Mapping[str, Any]  # the fields of a series' `instrument` command

_MONTH_LETTERS = {"future": FUTURE_MONTHS, "call": CALL_MONTHS, "put": PUT_MONTHS}
_MONTH_IN_NAME = re.compile(r"([A-Z])([0-9])$")
_WEEKLY_NAME = re.compile(r"[A-X][0-9]W[0-9]{1,2}$")  # as HKATS names them: HSI26000L6W04
_CLASS_ENDING = re.compile(r"(?<=.)(FUT|CALL|PUT)$")
_SETTLES_WITHIN = 4  # days after the last trading day, over a weekend. A file may give either date
_CENT, _DELTA_STEP = Decimal("0.01"), Decimal("0.000001")
_MAX_DELTA = 1_000_000


class Array(NamedTuple):
    """The fields of a `risk_array` command."""

    series: str
    commodity: str
    month: str
    losses: list[int | str]
    delta: str
    short_minimum: int | str


@dataclass
class Matches:
    arrays: list[Array] = field(default_factory=list)
    spread_charges: dict[str, int | str] = field(default_factory=dict)  # by commodity
    unmatched: list[Contract] = field(default_factory=list)  # of products that we list
    missing: dict[str, str] = field(default_factory=dict)  # the series that it has no array for, and why
    notes: list[str] = field(default_factory=list)  # what was inferred or converted


class _Series(NamedTuple):
    name: str
    kind: str
    strike: Decimal
    expiry: date | None
    multiplier: Decimal
    terms: Terms


def codes(listing: Mapping[str, Terms]) -> set[str]:
    """What a file may call the listed products."""
    return {code for terms in listing.values() for code in (*_class_codes(terms), terms.get("underlying", ""))} - {""}


def _class_codes(terms: Terms) -> tuple[str, str]:
    return terms["class"], _CLASS_ENDING.sub("", terms["class"])


def describe(contract: Contract) -> str:
    """In the file's own terms."""
    period, decimals = contract.period, contract.period.product.strike_decimals or 0
    strike = "" if contract.kind == "future" else f" {Decimal(contract.strike).scaleb(-decimals):f}"
    return f"{period.product.code} {period.month}{period.day and '-'}{period.day}{strike} {contract.kind}"


def match(file: RiskFile, listing: Mapping[str, Terms], rates: Mapping[str, Any]) -> Matches:
    """`rates` are HKD for one unit of each currency. Raises Unreadable if a matched array can't be put in HKD."""
    found = Matches()
    contracts: dict[tuple[str, bool], list[Contract]] = defaultdict(list)
    for contract in file.contracts:
        contracts[contract.period.product.code, contract.kind == "future"].append(contract)
    outrights = [_series(name, terms) for name, terms in listing.items() if terms["kind"] != "combo"]
    expiries = _Expiries(outrights, file.business_date or date.min)
    converter = _Converter(found, rates)
    used: set[int] = set()
    for key, listed in _by_product(outrights, contracts, found).items():
        for series, contract in _pair(listed, contracts[key], expiries, found):
            if converter.add(series, contract):
                used.add(id(contract))
    found.unmatched = [contract for contract in file.contracts if id(contract) not in used]
    return found


def _series(name: str, terms: Terms) -> _Series:
    expiry = date.fromisoformat(terms["expiry"]) if terms.get("expiry") else None
    strike = Decimal(0 if terms["kind"] == "future" else terms.get("strike", "NaN"))
    return _Series(name, terms["kind"], strike, expiry, Decimal(terms.get("multiplier", 1)), terms)


def _by_product(
    outrights: list[_Series], in_file: Mapping[tuple[str, bool], object], found: Matches
) -> dict[tuple[str, bool], list[_Series]]:
    """By class, or else by underlying, unless contracts of several sizes share that, as a mini and its index may."""
    sizes: dict[tuple[str, bool], set[Decimal]] = defaultdict(set)
    for series in outrights:
        if not series.terms.get("adjusted"):
            sizes[series.terms.get("underlying", ""), series.kind == "future"].add(series.multiplier)
    products: dict[tuple[str, bool], list[_Series]] = defaultdict(list)
    for series in outrights:
        future = series.kind == "future"
        keys = [(code, future) for code in _class_codes(series.terms)]
        underlying = (series.terms.get("underlying", ""), future)
        if len(sizes[underlying]) == 1 and not series.terms.get("adjusted"):
            keys.append(underlying)
        if key := next((key for key in keys if key in in_file), None):
            products[key].append(series)
        else:
            found.missing[series.name] = f"The file has no {'futures' if future else 'options'} of {keys[1][0]}"
    return products


class _Expiries:
    """Says which of a file's periods a series belongs to."""

    def __init__(self, outrights: list[_Series], today: date) -> None:
        self.today = today
        self.listed: dict[tuple[str, bool, str], set[date]] = defaultdict(set)
        for series in outrights:
            if series.expiry and not _WEEKLY_NAME.search(series.name):
                self.listed[self._key(series, series.kind == "future")].add(series.expiry)

    def _key(self, series: _Series, future: bool) -> tuple[str, bool, str]:
        return series.terms.get("underlying") or _class_codes(series.terms)[1], future, str(series.expiry)[:7]

    def month(self, series: _Series) -> str:
        """Its month if it is that month's regular contract, and nothing if it is, or may be, a weekly one."""
        if series.expiry is None:
            return self._month_in_name(series)
        if _WEEKLY_NAME.search(series.name):
            return ""
        own, futures = self.listed[self._key(series, series.kind == "future")], self.listed[self._key(series, True)]
        return str(series.expiry)[:7] if (futures or own) == {series.expiry} else ""

    def _month_in_name(self, series: _Series) -> str:
        named = _MONTH_IN_NAME.search(series.name)
        if named is None or _WEEKLY_NAME.search(series.name) or named[1] not in _MONTH_LETTERS[series.kind]:
            return ""
        year = self.today.year + (int(named[2]) - self.today.year) % 10
        return f"{year}-{_MONTH_LETTERS[series.kind].index(named[1]) + 1:02}"

    @staticmethod
    def periods(expiry: date | None, month: str, periods: Iterable[Period]) -> list[Period]:
        if expiry and (same_day := [period for period in periods if period.expiry == expiry]):
            return same_day
        return [
            period
            for period in periods
            if period.month == month
            and not period.day
            and not (expiry and period.expiry and abs((period.expiry - expiry).days) > _SETTLES_WITHIN)
        ]


def _pair(
    listed: list[_Series], contracts: list[Contract], expiries: _Expiries, found: Matches
) -> list[tuple[_Series, Contract]]:
    by_terms: dict[tuple[Period, str, Number], list[Contract]] = defaultdict(list)
    for contract in contracts:
        by_terms[contract.period, contract.kind, contract.strike].append(contract)
    in_file = dict.fromkeys(contract.period for contract in contracts)
    known: dict[tuple[date | None, str], list[Period]] = {}
    periods: dict[str, list[Period]] = {}
    for series in listed:
        when = (series.expiry, expiries.month(series))
        if when not in known:
            known[when] = expiries.periods(*when, in_file)
        periods[series.name] = known[when]
    for product in dict.fromkeys(period.product for period in in_file):
        if product.strike_decimals is None and contracts[0].kind != "future":
            _infer_strike_decimals(product, listed, periods, by_terms, found)

    pairs = []
    for series in listed:
        fitting = [
            contract
            for period in periods[series.name]
            if (decimals := 0 if series.kind == "future" else period.product.strike_decimals) is not None
            for contract in by_terms.get((period, series.kind, series.strike.scaleb(decimals)), ())
        ]
        if len(fitting) == 1:
            pairs.append((series, fitting[0]))
        elif fitting:
            found.missing[series.name] = f"The contracts at lines {fitting[0].line} and {fitting[1].line} both fit it"
        else:
            what = "strike" if periods[series.name] else "expiry"
            found.missing[series.name] = f"No contract of {contracts[0].period.product.code} has its {what}"
    return _of_one_size(pairs, found)


def _infer_strike_decimals(
    product: Product,
    listed: list[_Series],
    periods: dict[str, list[Period]],
    by_terms: Mapping[tuple[Period, str, Number], object],
    found: Matches,
) -> None:
    """The number of decimals under which most of the listed strikes are in the file."""
    step = len(listed) // 2000 + 1  # a sample settles it
    fits = Counter(
        decimals
        for series in listed[::step]
        for period in periods[series.name]
        if period.product is product
        for decimals in range(8)
        if (period, series.kind, series.strike.scaleb(decimals)) in by_terms
    ).most_common(2)
    if len(fits) == 2 and fits[0][1] < 2 * fits[1][1]:
        both = " or ".join(str(decimals) for decimals, _ in sorted(fits))
        found.notes.append(f"{product.code}'s strikes could have {both} decimals, so its options are left out.")
    elif fits:
        product.strike_decimals = fits[0][0]
        if product.strike_decimals:
            found.notes.append(f"{product.code}'s strikes are read with {fits[0][0]} decimals, to fit the listed ones.")


def _of_one_size(pairs: list[tuple[_Series, Contract]], found: Matches) -> list[tuple[_Series, Contract]]:
    """An array can't be right for two series of different sizes."""
    sizes: dict[int, set[Decimal]] = defaultdict(set)
    for series, contract in pairs:
        sizes[id(contract)].add(series.multiplier)
    for series, contract in pairs:
        if contract.size is None and len(sizes[id(contract)]) > 1:
            found.missing[series.name] = f"The contract at line {contract.line} also fits a series of another size"
    return [pair for pair in pairs if pair[0].name not in found.missing]


class _Converter:
    def __init__(self, found: Matches, rates: Mapping[str, Any]) -> None:
        self.found, self.rates = found, rates
        self.units: dict[Commodity, Decimal] = {}  # what 1 in a commodity's amounts is in HKD
        self.noted: set[str] = set()

    def add(self, series: _Series, contract: Contract) -> bool:
        period = contract.period
        product, commodity = period.product, period.product.commodity
        if commodity is None or not commodity.code:
            raise Unreadable(f"Line {contract.line}: {product.code} is in no combined commodity. Is the file whole?")
        lots: Number = 1
        if contract.size == 1 != series.multiplier:
            lots = series.multiplier
            self._note(f"{product.code}'s arrays are for one unit, and are multiplied by each series' multiplier.")
        elif contract.size not in (None, series.multiplier) and "multiplier" in series.terms:
            why = f"Its multiplier is {series.multiplier}, and that of the contract at line {contract.line} is"
            self.found.missing[series.name] = f"{why} {contract.size}"
            return False
        unit = self._unit(commodity)
        scale = next((each for each in (contract.delta_scale, period.delta_scale) if each != 1), product.delta_scale)
        delta = Decimal(contract.delta * scale * lots)
        factor = unit.scaleb(-product.decimals) * lots
        if (
            max(max(contract.losses), -min(contract.losses)) * factor > MAX_MONEY
            or abs(delta) > _MAX_DELTA
            or scale < 0
        ):
            raise Unreadable(f"Line {contract.line}: the array of {describe(contract)} is out of all range.")
        whole = int(factor) if factor == int(factor) else factor
        losses = [each if type(each := loss * whole) is int else _amount(each) for loss in contract.losses]
        minimum = 0 if series.kind == "future" else _amount(commodity.short_minimum * unit * scale * lots)
        rounded = f"{delta.quantize(_DELTA_STEP, ROUND_HALF_UP).normalize() + 0:f}"
        self.found.arrays.append(Array(series.name, commodity.code, period.spread_month, losses, rounded, minimum))
        return True

    def _unit(self, commodity: Commodity) -> Decimal:
        if commodity not in self.units:
            try:
                rate = Decimal(rate_of(commodity.currency, self.rates))
            except ValueError as error:
                raise Unreadable(f"The amounts of {commodity.code} can't be put in HKD: {error}.") from None
            if rate != 1:
                self._note(f"{commodity.currency} is converted to HKD at {rate.normalize():f}.")
            unit = self.units[commodity] = rate.scaleb(commodity.exponent)
            if max(commodity.spread_charge, commodity.short_minimum) * unit > MAX_MONEY:
                raise Unreadable(f"The charges of {commodity.code} are out of all range.")
            self.found.spread_charges[commodity.code] = _amount(commodity.spread_charge * unit)
        return self.units[commodity]

    def _note(self, text: str) -> None:
        if text not in self.noted:
            self.noted.add(text)
            self.found.notes.append(text)


def _amount(number: Number) -> int | str:
    """To the cent, away from zero, since a gain of a long contract is a loss of a short one."""
    whole = int(number)
    return whole if whole == number else str(Decimal(number).quantize(_CENT, ROUND_UP))
