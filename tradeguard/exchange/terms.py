"""A series' terms: the fields of its `instrument` command, in one spelling so that two can be compared."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from tradeguard.engine.protocol.control import Message
from tradeguard.exchange.models import Series

Terms = dict[str, Any]

CURRENCY, CURRENCY_RATE = "price_currency", "currency_rate"
MAX_NAME = 64
MAX_RATE = Decimal("9999999999999.99")
NUMBERS = ("long_umr", "short_umr", "tick", "strike", "multiplier", "currency_rate", "margin", "settlement")
DEFAULTS: Terms = {"tick": "1", "clearing_house": "HKCC", "adjusted": False, "baits": False, "legs": []}
_COLUMNS = {
    "kind": "kind",
    "type": "instrument_type",
    "class": "instrument_class",
    "underlying": "underlying",
    "expiry": "expiry",
    "long_umr": "long_umr",
    "short_umr": "short_umr",
}
_NOT_TERMS = ("op", "series", "at", "note", "expect", "resettle")


def plain(number: Any) -> str:
    text = f"{Decimal(str(number)):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def tidy(fields: Terms) -> Terms:
    """Numbers as their shortest text, and nothing that is empty or at its default."""
    terms = {}
    for name, value in fields.items():
        if value is None or value == "" or name in _NOT_TERMS:
            continue
        if name in NUMBERS:
            value = plain(value)
        elif name == "expiry":
            value = str(value)
        if value != DEFAULTS.get(name):
            terms[name] = value
    return terms


def listed(series: QuerySet[Series] | None = None) -> dict[str, Terms]:
    """Today's terms by series; of all of them, oldest first, unless some are picked."""
    rows = (Series.objects.order_by("id") if series is None else series).values_list(
        "name", "terms", *_COLUMNS.values()
    )
    return {name: tidy(dict(zip(_COLUMNS, columns, strict=True))) | rest for name, rest, *columns in rows}


def of_model(series: Series) -> Terms:
    return tidy({name: getattr(series, column) for name, column in _COLUMNS.items()}) | series.terms


def as_model(command: Message) -> Series:
    terms = tidy(command)
    columns = {column: terms.pop(name, None) for name, column in _COLUMNS.items()}
    return Series(name=command["series"], terms=terms, **columns | {"underlying": columns["underlying"] or ""})


def instrument(name: str, terms: Terms) -> Message:
    return {"op": "instrument", "series": name, **terms}


def legs_first(listing: Iterable[tuple[str, Terms]]) -> list[tuple[str, Terms]]:
    return sorted(listing, key=lambda pair: pair[1].get("kind") == "combo")


def legs_of(terms: Terms) -> list[str]:
    return [leg["series"] for leg in terms.get("legs", ())]


def expired(listing: dict[str, Terms], day: date) -> list[str]:
    """The series that the roll to `day` takes away: those past their expiry, and the combinations of those."""
    today = day.isoformat()
    over = {name for name, terms in listing.items() if terms.get("expiry", today) < today}
    return [name for name, terms in listing.items() if name in over or over.intersection(legs_of(terms))]


def as_text(name: str, value: Any) -> str:
    """A term as it is written in a file."""
    if name == "legs":
        return " ".join(f"{leg['series']}:{leg['ratio']}" for leg in value or ())
    if isinstance(value, bool):
        return "Y" if value else ""
    return "" if value is None else str(value)


def differences(old: Terms, new: Terms) -> list[dict[str, str]]:
    names = [name for name in {**new, **old} if old.get(name) != new.get(name)]
    return [{"field": name, "old": as_text(name, old.get(name)), "new": as_text(name, new.get(name))} for name in names]
