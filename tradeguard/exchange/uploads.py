"""Uploads of instruments and margin rates: previewed, staged, and applied by the next roll."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import NotRequired, TypedDict

from django.db.models import QuerySet

from tradeguard.exchange import changes, currencies, listing, mirror, series_file, settlement, terms
from tradeguard.exchange.changes import Act
from tradeguard.exchange.listing import Listing, Plan, Rows
from tradeguard.exchange.models import Upload
from tradeguard.exchange.series_file import MAX_FAULTS, Line, SeriesFile
from tradeguard.exchange.settlement import PRICE, RESETTLE
from tradeguard.exchange.terms import Terms
from tradeguard.limits import digests
from tradeguard.limits.models import BusinessDay
from tradeguard.sheets.currencies import conversion
from tradeguard.sheets.table import Unreadable
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction

MAX_STAGED = 20
SHOWN = 200


class Described(TypedDict):
    line: int
    series: str
    action: str
    differences: list[dict[str, str]]
    caution: str


class Summary(TypedDict):
    ok: bool
    id: int | None
    added: int
    changed: int
    removed: int
    unchanged: int
    cautions: int
    changes: list[Described]
    ignored_columns: NotRequired[list[str]]
    conversions: NotRequired[list[str]]
    digest: str


def preview(kind: str, data: bytes) -> tuple[Summary, Plan]:
    """What the file changes, on top of what is staged already."""
    rates_only, currency_rates = kind == Upload.Kind.RATES, currencies.rates()
    try:
        file = series_file.read(data, rates=rates_only, currency_rates=currency_rates)
    except Unreadable as error:
        raise Refused("invalid", str(error), faults=[]) from None
    summary, plan = judge(file, currency_rates, rates_only=rates_only)
    if faults := plan.faults:
        listed = [{"line": line, "text": text} for line, text in faults[:MAX_FAULTS]]
        first = f" These are the first {MAX_FAULTS:,}." if len(faults) > MAX_FAULTS else ""
        count = f"{len(faults):,} faults" if len(faults) > 1 else "a fault"
        count = f"more than {MAX_FAULTS:,} faults" if first else count
        raise Refused("invalid", f"The file has {count}, so none of it was saved.{first}", faults=listed)
    return summary, plan


def judge(
    file: SeriesFile,
    currency_rates: Mapping[str, Decimal],
    *,
    rates_only: bool = False,
    at_once_on: date | None = None,
    every_row: bool = False,
) -> tuple[Summary, Plan]:
    """The plan has all the faults, the file's own too. With `at_once_on`, what is staged is not counted."""
    today = terms.listed()
    if any(PRICE in (line.fields or ()) for line in file.lines):
        today = settlement.in_force(today)
    before = today if at_once_on else next_day_listing(today)
    faults = [*file.faults, *currencies.fill_in_rates(file.lines, before, currency_rates)]
    plan = listing.plan(file.lines, before, today=at_once_on or BusinessDay.objects.current(), rates_only=rates_only)
    plan.faults = sorted([*faults, *plan.faults], key=lambda fault: fault[0])
    for name, fields in plan.rows.items():
        if fields and PRICE in fields and name in today:
            # A price that the file only repeats must not replace the one that the market settles at tonight.
            fields[RESETTLE] = not fields[PRICE] == today[name].get(PRICE) == before.get(name, {}).get(PRICE)
    conversions = [conversion(currency, rate) for currency, rate in file.converted.items()]
    shown = None if every_row else SHOWN
    return _summary(plan, before, shown) | {"ignored_columns": file.ignored, "conversions": conversions}, plan


def stage(kind: str, data: bytes, filename: str, act: Act, digest: str = "") -> Summary:
    summary, plan = preview(kind, data)
    if not (summary["added"] or summary["changed"] or summary["removed"]):
        return summary
    digests.check_start(digest, summary["digest"])
    return summary | {"id": keep(kind, summary, plan, filename, act)}


def refuse_one_more() -> None:
    if staged().count() >= MAX_STAGED:
        raise Refused("too_many", f"{MAX_STAGED} uploads wait for the roll. Withdraw one first.", status=409)


def keep(kind: str, summary: Summary, plan: Plan, filename: str, act: Act) -> int:
    """Stage what has been judged. Gives the upload's number."""
    counts = {"added": summary["added"], "changed": summary["changed"], "removed": summary["removed"]}
    with settings_transaction():
        refuse_one_more()
        who = {"author": act.actor, "reason": act.reason}
        upload = Upload.objects.create(kind=kind, filename=filename, rows=list(plan.rows.items()), **who, **counts)
        mirror.announce_tradables(listing.commands(plan.changes))
        told = ", ".join(f"{count} {name}" for name, count in counts.items() if count)
        audit.record(act.entry("Insert", title(upload), new=told, effective="Next Day"))
    return upload.pk


def withdraw(upload: Upload, act: Act) -> list[str]:
    """Gives what `stranded_by` does. Each of those uploads says it too, until the roll."""
    with changes.turn():
        stranded = stranded_by(upload)
        with settings_transaction():
            changes.refuse_during_a_roll()
            outcome = f"{act.actor}: {act.reason}"
            if not staged().filter(pk=upload.pk).update(state=Upload.State.WITHDRAWN, outcome=outcome):
                raise Refused("not_staged", "This upload no longer waits for the roll.", status=409)
            for later, text in stranded.items():
                staged().filter(pk=later).update(outcome=text)
            audit.record(act.entry("Remove", title(upload), effective="Next Day"))
    return list(stranded.values())


def stranded_by(withdrawn: Upload) -> dict[int, str]:
    """The later uploads that can't apply whole without this one, by number, each with why."""
    if not staged().filter(pk__gt=withdrawn.pk).exists():
        return {}
    series, found = terms.listed(), {}
    for upload in staged().exclude(pk=withdrawn.pk):
        if upload.pk > withdrawn.pk:
            lines = [Line(0, name, fields) for name, fields in upload.rows if fields is not None or name in series]
            faults = listing.plan(lines, series, today=None, rates_only=upload.kind == Upload.Kind.RATES).faults
            if faults:
                more = f" It has {len(faults):,} such faults." if len(faults) > 1 else ""
                first = faults[0][1].rstrip(".")
                found[upload.pk] = f"{title(upload)} can't apply whole without upload {withdrawn.pk}. {first}.{more}"
        lay_over(series, upload)
    return found


def title(upload: Upload) -> str:
    return f"Upload {upload.pk} of {upload.kind}" + (f", {upload.filename}" if upload.filename else "")


def staged() -> QuerySet[Upload]:
    return Upload.objects.filter(state=Upload.State.STAGED).order_by("id")


def rows_to_apply(upload: Upload) -> Iterator[tuple[str, Terms | None]]:
    for name, fields in upload.rows:
        repeated = fields and fields.get(RESETTLE) is False
        yield name, {key: value for key, value in fields.items() if key != PRICE} if repeated else fields


def next_day_listing(today: Listing) -> Listing:
    series = dict(today)
    for upload in staged():
        lay_over(series, upload)
    return series


def lay_over(series: Listing, upload: Upload) -> tuple[Rows, list[str]]:
    """Apply an upload to a listing. Gives what changed, and the series that it names which are no longer there."""
    changed: Rows = {}
    gone = []
    for name, fields in rows_to_apply(upload):
        after = listing.merged(series.get(name), fields)
        if after is not None and not all(key in after for key in listing.REQUIRED):
            gone.append(name)
        elif after is not None and fields and fields.get(RESETTLE):
            series[name], changed[name] = after, after | {RESETTLE: True}
        elif after != series.get(name):
            changed[name] = after
            if after is None:
                del series[name]
            else:
                series[name] = after
    return changed, gone


def _summary(plan: Plan, before: Listing, shown: int | None) -> Summary:
    def action(name: str) -> str:
        return "removed" if plan.changes[name] is None else "changed" if name in before else "added"

    def described(name: str) -> Described:
        after = plan.changes[name]
        differences = terms.differences(before.get(name, {}), after) if after else []
        return {
            "line": plan.lines[name],
            "series": name,
            "action": action(name),
            "differences": differences,
            "caution": cautions.get(name, ""),
        }

    found = ((name, listing.caution(before.get(name), after)) for name, after in plan.changes.items())
    cautions = {name: text for name, text in found if text}
    counts = Counter(map(action, plan.changes))
    return {
        "ok": True,
        "id": None,
        "added": counts["added"],
        "changed": counts["changed"],
        "removed": counts["removed"],
        "unchanged": len(plan.rows) - len(plan.changes),
        "cautions": len(cautions),
        "changes": [described(name) for name in islice({**cautions, **plan.changes}, shown)],
        "digest": digests.of([digests.of([described(name)]) for name in plan.changes]),
    }
