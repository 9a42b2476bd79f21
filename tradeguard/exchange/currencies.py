"""The table of currency rates. Files read it at once; a series that names its currency follows it at each roll."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import TypedDict

from django.utils import timezone

from tradeguard.exchange import terms
from tradeguard.exchange.changes import Act
from tradeguard.exchange.listing import Listing
from tradeguard.exchange.models import CurrencyRate, Series
from tradeguard.exchange.series_file import Line
from tradeguard.exchange.terms import CURRENCY, CURRENCY_RATE
from tradeguard.limits import digests
from tradeguard.sheets.currencies import HKD
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction


class RateRow(TypedDict):
    currency: str
    rate: str
    author: str
    changed: datetime
    series: int
    waiting: int


def rates() -> dict[str, Decimal]:
    """HKD for one unit of each currency that has a rate, HKD among them."""
    return {HKD: Decimal(1), **dict(CurrencyRate.objects.values_list("currency", "rate"))}


def table() -> list[RateRow]:
    series = followers()
    priced = Counter(each[CURRENCY] for each in series.values())
    waiting = Counter(each[CURRENCY] for each in at_new_rates(series).values())
    return [
        {
            "currency": row.currency,
            "rate": terms.plain(row.rate),
            "author": row.author,
            "changed": row.changed,
            "series": priced[row.currency],
            "waiting": waiting[row.currency],
        }
        for row in CurrencyRate.objects.order_by("currency")
    ]


def set_rate(currency: str, rate: Decimal, act: Act, shown: str | None = None) -> None:
    """`shown` is the rate that its author saw, or empty if there was none."""
    with settings_transaction():
        row = CurrencyRate.objects.filter(currency=currency).first()
        old, new = terms.plain(row.rate) if row else "", terms.plain(rate)
        if shown is not None and old not in (shown, new):
            raise digests.overtaken(f"The rate of {currency}", old or "removed")
        if new != old:
            fields = {"rate": rate, "author": act.actor, "changed": timezone.now()}
            CurrencyRate.objects.update_or_create(currency=currency, defaults=fields)
            audit.record(act.entry("Update" if row else "Insert", _item(currency), old=old or None, new=new))


def remove(row: CurrencyRate, next_day: Listing, act: Act) -> None:
    if names := [name for name, each in next_day.items() if each.get(CURRENCY) == row.currency]:
        more = f" and {len(names) - 1:,} more are" if len(names) > 1 else " is"
        raise Refused("in_use", f"{names[0]}{more} priced in {row.currency}, so its rate must stay.", status=409)
    with settings_transaction():
        row.delete()
        audit.record(act.entry("Remove", _item(row.currency), old=terms.plain(row.rate)))


def _item(currency: str) -> str:
    return f"Currency rate of {currency}"


def followers() -> Listing:
    """Today's series that name the currency of their price."""
    return terms.listed(Series.objects.filter(terms__has_key=CURRENCY).order_by("id"))


def at_new_rates(series: Listing) -> Listing:
    """Those that are not at the table's rate, as they would be at it."""
    now = {currency: terms.plain(rate) for currency, rate in rates().items()}
    return {
        name: each | {CURRENCY_RATE: now[each[CURRENCY]]}
        for name, each in series.items()
        if each.get(CURRENCY) in now and each.get(CURRENCY_RATE) != now[each[CURRENCY]]
    }


def fill_in_rates(lines: Iterable[Line], before: Listing, table: Mapping[str, Decimal]) -> list[tuple[int, str]]:
    """Gives the table's rate to each line that changes its series' currency. Returns the faults."""
    now = {currency: terms.plain(rate) for currency, rate in table.items()}
    known = {name.casefold(): each for name, each in before.items()}
    return [
        (line.number, fault)
        for line in lines
        if line.fields and line.fields.keys() & {CURRENCY, CURRENCY_RATE}
        for fault in _fill_in(line.fields, known.get(line.series.casefold(), {}), now)
    ]


def _fill_in(fields: terms.Terms, old: terms.Terms, now: dict[str, str]) -> Iterator[str]:
    currency = fields.get(CURRENCY, old.get(CURRENCY))
    if not currency:
        return
    if currency not in now:
        yield f"{CURRENCY}: there is no rate for {currency}."
    elif fields.get(CURRENCY_RATE) not in (None, now[currency], old.get(CURRENCY_RATE)):
        yield f"{CURRENCY_RATE}: a series in {currency} takes the table's rate, {now[currency]}. Leave it empty."
    else:
        fields[CURRENCY_RATE] = old.get(CURRENCY_RATE) if currency == old.get(CURRENCY) else now[currency]
