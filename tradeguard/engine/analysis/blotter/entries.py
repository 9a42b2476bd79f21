"""Reads the rows of one table into checked entries."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from tradeguard.engine.analysis.blotter import cells, symbols, times, zones
from tradeguard.engine.analysis.blotter.columns import Columns, name_it
from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.blotter.sections import REMARKS
from tradeguard.engine.analysis.words import first_faults
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.sheets import currencies
from tradeguard.sheets.numbers import NO_VALUE, UNCALCULATED, quoted
from tradeguard.sheets.table import Row, Unreadable

TRADES = ("", "part", "fill")  # the events of a row that tells of a trade
OPPOSITE = {"buy": "sell", "sell": "buy"}
SOLE_SERIES = "CHART"

_COMBINATION = re.compile(r"\d ?(unit|[组組])")  # Futu's quantity of a spread
_ALWAYS_SIGNED = ("datadiscriminator", "levelofdetail", "iborderid", "ibexecid", "tprice")
_BOOKED = {"A", "Ex", "Ep", "AEx", "MEx", "GEA"}  # Interactive Brokers' codes for assignment, exercise and expiry

T = TypeVar("T")


@dataclass(frozen=True)
class Hints:
    """What the user has said about the file."""

    columns: dict[str, str] = field(default_factory=dict)
    dates: str = ""
    margins: dict[str, Decimal] = field(default_factory=dict)
    rates: dict[str, Decimal] = field(default_factory=dict)  # of currencies
    zone: str = ""


class Entry(NamedTuple):
    """One row, or one end of a round trip. What it lacks is empty, 0 or None."""

    line: int
    columns: Columns
    at: datetime
    placed: datetime | None  # when its order was entered, if that was earlier
    event: str
    id: str
    previous_id: str
    exec_id: str
    previous_exec_id: str
    user: str
    group: str
    client: str
    series: str
    side: str
    qty: int
    fill_qty: int
    filled: int
    price: Decimal | None
    tif: str
    kind: str
    terms: str  # an option's expiry and strike, where they have columns
    tradable: str
    margin: Decimal | None
    multiplier: Decimal | None
    currency: str  # of the price
    margin_currency: str  # if it may be another


class Reader:
    """It works a column at a time, so that a word or a number that repeats is read once."""

    def __init__(
        self, found: Columns, rows: list[Row], delimiter: str, hints: Hints, reading: Reading, notes: list[str]
    ) -> None:
        self.columns, self.rows, self.delimiter, self.hints = found, rows, delimiter, hints
        self.reading, self.notes = reading, notes
        self.faults: dict[int, str] = {}  # by row

    def entries(self, date_order: str, parents: dict[int, str]) -> list[Entry]:
        """`parents` gives the order of each row that has no ID of its own, by the row's index."""
        width = len(self.columns.header.cells)
        for index, row in enumerate(self.rows if self.delimiter else ()):
            if len(row.cells) > width:
                self.faults[index] = f" has more cells than the header. Is there a {quoted(self.delimiter)} inside one"
        self.order = date_order
        entries = self._joined(self._rows(parents))
        if self.faults:
            faults = [f"Line {self.rows[index].line}{fault}." for index, fault in sorted(self.faults.items())]
            raise Unreadable(first_faults(faults))
        signed = "side" in self.columns.places or any(map(self.columns.has, _ALWAYS_SIGNED))
        if entries and not signed and all(entry.side != "sell" for entry in entries):
            advice = name_it(self.columns.header, "side")
            raise Unreadable(f"No column looks like the side, and no quantity is negative. {advice}")
        return entries

    def _fault(self, index: int, role: str, error: object) -> None:
        self.faults.setdefault(index, f", column {quoted(self.columns.title(role))}: {error}")

    def _column(self, role: str, read: Callable[[str], T], absent: T) -> list[T]:
        if role not in self.columns.places:
            return [absent] * len(self.rows)
        texts = self.columns.texts(role, self.rows)
        values, errors = dict.fromkeys(texts, absent), {}
        for text in values:
            try:
                if text == NO_VALUE:
                    raise ValueError(UNCALCULATED)
                if plain := cells.clean(text):
                    values[text] = read(plain)
            except ValueError as error:
                errors[text] = str(error)
        for index, text in enumerate(texts if errors else ()):
            if text in errors:
                self._fault(index, role, errors[text])
        return [values[text] for text in texts]

    def _names(self, role: str) -> list[str]:
        return self._column(role, lambda text: cells.name(text).upper(), "")

    def _words(self, role: str, vocabulary: dict[str, str]) -> list[str]:
        return self._column(role, lambda text: cells.meaning(vocabulary, text), "")

    def _sizes(self, role: str) -> list[int]:
        return self._column(
            role, lambda text: 0 if _COMBINATION.search(text) else cells.quantity(text, self.delimiter), 0
        )

    def _amounts(self, role: str) -> list[Decimal | None]:
        comma = cells.has_decimal_comma(dict.fromkeys(self.columns.texts(role, self.rows)), self.delimiter)
        bonds = role.endswith("price") and bool(self._roots & symbols.BONDS)
        return self._column(role, lambda text: cells.amount(text, comma, bonds), None)

    @cached_property
    def _roots(self) -> set[str]:
        return {symbols.parse(each).root or each for each in set(self._names("series"))}

    def _series(self) -> list[str]:
        """Where the symbol is only the underlying's, the description may name the option."""
        if "series" not in self.columns.places:
            self.notes.append(f"No column gives a series, so all the trades count in one, {SOLE_SERIES}.")
            return [SOLE_SERIES] * len(self.rows)
        names = self._names("series")
        if "description" not in self.columns.places or "strike" in self.columns.places:
            return names
        pairs = list(zip(names, self.columns.texts("description", self.rows), strict=True))
        fuller = {pair: symbols.fuller(pair[0], cells.name(pair[1][: cells.MAX_NAME]).upper()) for pair in set(pairs)}
        return [fuller[pair] for pair in pairs]

    def _either(self, values: list[T], role: str, others: Callable[[str], list[T]]) -> list[T]:
        if role not in self.columns.places:
            return values
        return [value or other for value, other in zip(values, others(role), strict=True)]

    def _zone(self, role: str, sample: str) -> tzinfo:
        """For times that name none, or none that is sure."""
        titles = [self.columns.title(each) for each in (role, "time", "date") if each in self.columns.places]
        try:
            name = self.hints.zone or next(filter(None, map(zones.in_title, titles)), "")
        except ValueError as error:
            raise Unreadable(f"Line {self.columns.header.line}: {error}.") from None
        own = times.zone_in(sample)
        if not self.hints.zone and "cst" in (name.lower(), own):
            local = self._roots & symbols.MULTIPLIERS.keys()
            name = "HKT" if local or not all(map(str.isascii, titles)) else "CST"
            self.notes.append(f"CST is taken as {'Chicago' if name == 'CST' else 'China'}'s time. --zone changes that.")
        elif not own and not (sample.isdigit() and len(sample) in (10, 13, 16, 19)):
            self.notes.append(f"Times are taken as {name}." if name else "Times are taken as Hong Kong's.")
        return zones.named(name) or HONG_KONG

    def _moments(self, role: str, days: list[str]) -> list[datetime | None]:
        moments: list[datetime | None] = [None] * len(self.rows)
        if role not in self.columns.places:
            return moments
        texts = self._column(role, str, "")
        sample = next(filter(None, texts), "")
        given = self._column("zone", zones.required, None) if not self.hints.zone else [None] * len(texts)
        zone, today = None if all(given) else self._zone(role, sample), datetime.now(HONG_KONG).date()
        for index, (text, day, own) in enumerate(zip(texts, days, given, strict=True)):
            try:
                if text and not (text == "Open" and role == "exit_time"):
                    moments[index] = times.moment(text, day, self.order, own or zone or HONG_KONG, today)
            except ValueError as error:
                self._fault(index, role, error)
        if zone is HONG_KONG and times.is_clock_alone(sample):
            if "date" not in self.columns.places:
                self.notes.append("No column gives a date, so the times are taken as today's.")
            elif role != "exit_time" or "exit_date" not in self.columns.places:
                return self._past_midnight(moments)
        return moments

    def _past_midnight(self, moments: list[datetime | None]) -> list[datetime | None]:
        """A business date runs on into the night. A trade date may, and the order of the rows tells whether it does."""
        name = self.columns.name("date")
        if not name.startswith(("business", "trad", "交易")):
            return moments
        later = [at + timedelta(1) if at and at.tzinfo is HONG_KONG and at.hour < 6 else at for at in moments]
        if later == moments:
            return moments
        title = quoted(self.columns.title("date"))
        if name.startswith("business") or _disorder(later) < _disorder(moments):
            self.notes.append(f"Times before 06:00 are taken as the night after their {title}.")
            return later
        self.notes.append(f"Times before 06:00 are taken as the morning of their {title}.")
        return moments

    def _times(self) -> tuple[list[Any], list[Any]]:
        """When each row's order was entered, and when what it tells of happened. Either may be None."""
        days = self._column("date", str, "")
        own, placed, filled, ended = (
            self._moments(role, days) for role in ("time", "order_time", "fill_time", "end_time")
        )
        starts = [first or second for first, second in zip(placed, own, strict=True)]
        ends = [first or second or third for first, second, third in zip(filled, ended, own, strict=True)]
        if any(day and not (start or end) for day, start, end in zip(days, starts, ends, strict=True)):
            dated = self._moments("date", [""] * len(days))
            starts = [start or (None if end else day) for start, end, day in zip(starts, ends, dated, strict=True)]
        return starts, ends

    def _events(self) -> list[str]:
        events = self._words("event", cells.EVENTS)
        busts = self._column("side", lambda text: "(ca" in text.lower(), False)
        codes = self._column("codes", lambda text: set(re.split("[;, ]+", text)), set[str]())
        return [
            "bust" if bust or ("Ca" in code and not event) else "booked" if code and code & _BOOKED else event
            for event, bust, code in zip(events, busts, codes, strict=True)
        ]

    def _sides(self, events: list[str], sizes: list[list[int]]) -> list[str]:
        lowest = list(map(min, *sizes))
        if "side" not in self.columns.places:
            return [
                "" if not any(size) else "sell" if (low < 0) != (event == "bust") else "buy"
                for low, event, *size in zip(lowest, events, *sizes, strict=True)
            ]
        sides = self._words("side", cells.SIDES)
        for index, low in enumerate(lowest):
            if low < 0 and sides[index] == "buy" and events[index] not in ("bust", "busted"):
                self.faults.setdefault(index, " is a buy, but its quantity is negative")
        return sides

    def _currencies(self) -> list[str]:
        unit, margin_unit = self.columns.unit("price"), self.columns.unit("margin")
        found = [unit] * len(self.rows) if unit else self._column("currency", currencies.code, "")
        for index, text in enumerate(self.columns.texts("margin", self.rows) if margin_unit or any(found) else ()):
            try:
                currencies.check_sign(text, margin_unit or found[index])
            except ValueError as error:
                self._fault(index, "margin", error)
        return found

    def _rows(self, parents: dict[int, str]) -> list[Entry]:
        """An entry for each row, though some still lack what the row above has."""
        count, events = len(self.rows), self._events()
        sizes = [self._sizes(role) for role in ("qty", "fill_qty", "filled")]
        sides, (starts, ends) = self._sides(events, sizes), self._times()
        ids = self._column("id", cells.identifier, "")
        for index, parent in parents.items():
            ids[index] = ids[index] or parent
        assets = self._column("asset", lambda text: cells.look_up(cells.KINDS, text), "")
        strikes = [f"{each.normalize():f}" if each else "" for each in self._amounts("strike")]
        fields: list[list[Any]] = [
            [row.line for row in self.rows],
            [self.columns] * count,
            [
                start if start and (not end or end < start or event == "new") else end
                for start, end, event in zip(starts, ends, events, strict=True)
            ],
            starts,
            events,
            ids,
            self._column("previous_id", cells.identifier, ""),
            *(
                self._column(role, lambda text: "" if text == "0" else cells.identifier(text), "")
                for role in ("exec_id", "previous_exec_id")
            ),
            self._either(self._names("user"), "client", self._names),
            self._names("group"),
            self._names("client"),
            self._series(),
            sides,
            *(list(map(abs, each)) for each in sizes),
            self._either(self._amounts("price"), "fill_price", self._amounts),
            self._words("tif", cells.TIFS),
            self._either(self._words("kind", cells.KINDS), "asset", lambda _: assets),
            [strike and f"{expiry} {strike}" for expiry, strike in zip(self._names("expiry"), strikes, strict=True)],
            self._names("tradable"),
            self._amounts("margin"),
            self._amounts("multiplier"),
            self._currencies(),
            [self.columns.unit("margin")] * count,
        ]
        return list(map(Entry._make, zip(*fields, strict=True)))

    def _joined(self, rows: list[Entry]) -> list[Entry]:
        """Gives further fills and the legs of a combination what they leave to the row above."""
        found, entries = self.columns, list[Entry]()
        combinations = self._column("qty", lambda text: bool(_COMBINATION.search(text)), False)
        has_legs, needs_event = (
            any(combinations) or found.has("spread"),
            found.name("event") not in ("", "transactiontype"),
        )
        above: Entry | None = None
        for index, entry in enumerate(rows):
            own_time = entry.placed or (entry.at and not found.places.keys() & {"time", "order_time"})
            if not (entry.series or entry.id or entry.side or entry.qty):
                if entry.fill_qty and above and entries and not entry.event:
                    parent = entries[-1] = entries[-1]._replace(id=entries[-1].id or f"line {entries[-1].line}")
                    own = {name: getattr(entry, name) or getattr(parent, name) for name in ("at", "fill_qty", "price")}
                    entries.append(parent._replace(line=entry.line, exec_id=entry.exec_id, **own))
                    continue
                if not (entry.at or entry.fill_qty or entry.filled):
                    self.reading.leave_out(REMARKS, entry.line)
                    continue
            if has_legs and above and not own_time:
                inherited = ("at", "placed", "event", "tif", "user", "group", "client", "currency")
                entry = entry._replace(**{name: getattr(entry, name) or getattr(above, name) for name in inherited})
            else:
                above = entry
            if not entry.at:
                self.faults.setdefault(index, " has no time")
            elif needs_event and not entry.event:
                self._fault(index, "event", "it is empty")
            if combinations[index]:
                self.reading.leave_out("Combinations, which count only by their legs", entry.line)
            else:
                entries.append(entry)
        return self._both_ends(rows, entries) if found.of_round_trips else entries

    def _both_ends(self, rows: list[Entry], entries: list[Entry]) -> list[Entry]:
        """A round trip is a trade each way. Tradovate's gives the purchase first, though the sale may be earlier."""
        found = self.columns
        days = self._either(self._column("exit_date", str, ""), "date", lambda role: self._column(role, str, ""))
        role = "exit_time" if "exit_time" in self.columns.places else "exit_date"
        ends = zip(self._moments(role, days), self._amounts("exit_price"), self._names("exit_id"), strict=True)
        exits = {row.line: end for row, end in zip(rows, ends, strict=True)}
        both, places = [], found.places
        same_time = list(places.values()).count(places[role]) > 1  # so only its price shows that it has an exit
        clocks = "side" in places and times.is_clock_alone(next(filter(None, found.texts(role, self.rows)), ""))
        for entry in [] if self.faults else entries:
            if entry.event in ("cancel", "reject"):
                both.append(entry)
                continue
            at, price, id = exits[entry.line]
            entry = entry._replace(at=entry.placed or entry.at, event="")
            both.append(entry)
            if at and (price or not same_time):
                at += timedelta(clocks and at < entry.at)  # it was held past midnight
                side = OPPOSITE.get(entry.side, "")
                both.append(entry._replace(at=at, placed=None, side=side, price=price, id=id))
        self.notes.append("Each row is a round trip, so it counts as one trade in and one out.")
        return both


def _disorder(moments: list[datetime | None]) -> int:
    """0 if they rise, 1 if they fall, and else 2."""
    pairs = list(pairwise(filter(None, moments)))
    return 0 if all(a <= b for a, b in pairs) else 1 if all(a >= b for a, b in pairs) else 2
