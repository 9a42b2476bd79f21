"""Today's series, templates and earlier uploads, in the form of an upload."""

from collections.abc import Iterator

from django.utils import timezone

from tradeguard.engine.reference.products import listed_series
from tradeguard.exchange import settlement, terms
from tradeguard.exchange.listing import Listing
from tradeguard.exchange.models import Upload
from tradeguard.exchange.series_file import INSTRUMENT_COLUMNS, RATE_COLUMNS


def rows(kind: str, *, template: bool) -> Iterator[list[str]]:
    return of_listing(kind, _examples() if template else settlement.in_force(terms.listed()))


def of_listing(kind: str, series: Listing) -> Iterator[list[str]]:
    columns = RATE_COLUMNS if kind == Upload.Kind.RATES else INSTRUMENT_COLUMNS
    yield list(columns)
    for name, each in series.items():
        if kind != Upload.Kind.RATES or each["kind"] != "combo":
            yield [name, *(terms.as_text(column, each.get(column)) for column in columns[1:])]


def rows_of(upload: Upload) -> Iterator[list[str]]:
    """What was read from its file, in the columns that it had."""
    lines = [(name, {"remove": True} if fields is None else fields) for name, fields in upload.rows]
    used = {column for _, fields in lines for column in fields}
    columns = [column for column in INSTRUMENT_COLUMNS if column in used]
    yield ["series", *columns]
    for name, fields in lines:
        yield [name, *(terms.as_text(column, fields.get(column)) for column in columns)]


def _examples() -> Listing:
    """A calendar spread with its two futures, a call and a put, none of them about to expire."""
    today = timezone.localdate()
    next_month = today.replace(year=today.year + today.month // 12, month=today.month % 12 + 1, day=1)
    listed = {command["series"]: terms.tidy(command) for command in listed_series(next_month)}
    first = {each["kind"]: name for name, each in reversed(listed.items())}
    names = [*terms.legs_of(listed[first["combo"]]), first["combo"], first["call"], first["put"]]
    return {name: listed[name] for name in names}
