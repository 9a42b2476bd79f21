"""The review pack: a workbook of a clearer's limits, and what became of each over a range of days."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from itertools import groupby

from django.db.models import Count, Min, QuerySet
from django.utils import timezone

from tradeguard.alerts.wording import LEVEL_WORDS, check_label, printable
from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT
from tradeguard.engine.protocol.subjects import holder_of, spec_of, subject
from tradeguard.insight import advice, aside
from tradeguard.limits import in_force
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.loading import load
from tradeguard.limits.models import Effective, Kind
from tradeguard.limits.morning import ESSENTIAL
from tradeguard.ptlg.models import Account, Participant
from tradeguard.reports import files, layouts
from tradeguard.reports.files import Row
from tradeguard.reports.lines import Line, moment, repeats_of
from tradeguard.reports.models import COUNTED, REFUSED_BY, WOULD_REFUSE, AuditRecord, Category, Cursor, Peak
from tradeguard.reports.peaks import overall, peaks_on
from tradeguard.reports.selectors import business_date
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive
from tradeguard.web.models import Login

LimitKey = tuple[str, str, str]  # holder, tradable, name

LARGE = 5000  # peaks or audit records, past which a child process makes the pack
WHOSE = ("Kind", "Name", "Tradable")
USE = ("Days used", "Peak", "Limit at the peak", "Peak's day", "Highest utilization", "Its day", "Advice", "Cautions")
COUNTS = ("Breaches", "Orders refused", "Changes")
NOW = ("In force now", "The clearer's", "Next day")
LIMITS_SHEET = (*WHOSE, "Limit", "Unit", *NOW, *USE[:-2], *COUNTS, *USE[-2:])
BREACHES_SHEET = ("Day", *WHOSE, "Check", "What happened", "Times", "First at")
CHANGES_SHEET = ("Day", "At", "Kind", "Name", "User", "Effective", "Setting", "Old", "New", "Reason")
NUMERIC = (
    *NOW,
    *COUNTS,
    "Days used",
    "Peak",
    "Limit at the peak",
    "Highest utilization",
    "Advice",
    "Times",
    "Old",
    "New",
)

# As limits/trail.py words the change of a limit.
_CHANGE = re.compile(r"(?:OWN )?(?P<name>[A-Z_]+)(?: (?P<tradable>[^(]\S*))?(?: \((?P<step>.+)\))?")
_MADE = ("applied at the roll", "raise expired")
_ORDER = {name: place for place, name in enumerate(LIMITS)}


def build(login: Login, since: date, until: date, headroom: int, unreviewed_from: date | None) -> bytes:
    today = business_date()
    terms = (login, since, until, headroom, unreviewed_from, today)
    live = peaks_on(login, today, today) if until == today else []
    stored = (model.objects.restrict(login).filter(date__range=(since, until)) for model in (Peak, AuditRecord))
    if not any(rows[LARGE:].exists() for rows in stored):
        return _workbook(*terms, live)
    with exclusive("review-pack", wait=False) as held:
        if not held:
            raise Refused("busy", "Another large pack is being made. Ask again in a moment.", status=429)
        return aside.call(_workbook, *terms, live)


def _workbook(
    login: Login, since: date, until: date, headroom: int, unreviewed_from: date | None, today: date, live: list[Peak]
) -> bytes:
    cursor = Cursor.load()
    records = AuditRecord.objects.restrict(login).filter(date__range=(since, until), seq__lte=cursor.seq)
    counts: dict[str, Counter[LimitKey]] = {name: Counter() for name in COUNTS}
    breaches = list(_breaches(records, counts["Breaches"], counts["Orders refused"]))
    changes = list(_changes(records, counts["Changes"]))
    limits = list(_limits(login, dict(_use(login, since, until, today, live, headroom)), counts))
    oldest = AuditRecord.objects.order_by("seq").values_list("date", flat=True).first()
    notes = [
        until == today and f"{today} is not over, and counts only so far.",
        oldest
        and oldest > since
        and f"The records begin on {oldest}. Earlier days were not recorded, or have been pruned.",
        unreviewed_from
        and (since - unreviewed_from).days > 1
        and f"No signed review covers the days between {unreviewed_from} and {since}.",
    ]
    summary = [
        ("Clearer", login.firm),
        ("First day", str(since)),
        ("Last day", str(until)),
        ("Made", f"{_time(timezone.now())} by {printable(login.username)}"),
        ("Limits", f"{len(limits):,}"),
        ("Left open", f"{sum(row[LIMITS_SHEET.index(NOW[0])] == 'No limit' for row in limits):,}"),
        *((name, f"{counts[name].total():,}") for name in COUNTS),
        ("Advice's headroom", f"{headroom}%"),
        ("Audit trail read to", f"Record {cursor.seq}, whose hash is {cursor.hash}"),
        *(("Note", note) for note in notes if note),
    ]
    tables: list[tuple[str, Row, Iterable[Row]]] = [
        ("Summary", ("Review of limits", ""), summary),
        ("Limits", LIMITS_SHEET, limits),
        ("Breaches", BREACHES_SHEET, breaches),
        ("Changes", CHANGES_SHEET, changes),
    ]
    return b"".join(files.workbook(tables, NUMERIC))


def _use(
    login: Login, since: date, until: date, today: date, so_far: list[Peak], headroom: int
) -> Iterator[tuple[LimitKey, Row]]:
    """The columns of USE. A year's peaks are many, so it holds one group's or account's at a time."""
    stored = Peak.objects.restrict(login).filter(date__range=(since, until)).exclude(date=today)
    live: dict[str, list[Peak]] = defaultdict(list)
    for peak in so_far:
        live[_holder(peak)].append(peak)
    for holder, peaks in groupby(stored.order_by("account", "ptlg").iterator(5000), _holder):
        yield from _judged(holder, [*peaks, *live.pop(holder, ())], headroom)
    for holder, todays in live.items():
        yield from _judged(holder, todays, headroom)


def _holder(peak: Peak) -> str:
    return holder_of(peak.ptlg, peak.account)


def _judged(holder: str, peaks: list[Peak], headroom: int) -> Iterator[tuple[LimitKey, Row]]:
    # Advice takes each day's higher side, but the other may have been the fuller under another limit.
    sides: dict[tuple[str, str], list[Peak]] = defaultdict(list)
    for peak in peaks:
        if spec := spec_of(peak.counter):
            sides[peak.tradable, spec.name].append(peak)
    for limit, days in advice.by_limit(peaks).items():
        top, advised = overall(sides[limit]), advice.judged(days, headroom)
        share = "" if top.fullest.limit == NO_LIMIT else layouts.percent(top.fullest)
        highest = (str(len(days)), top.value, _amount(top.limit), str(top.date))
        fullest = (f"{share}%", str(top.fullest_date or top.date)) if share else ("", "")
        yield (holder, *limit), (*highest, *fullest, _amount(advised["value"]), " ".join(advised["cautions"]))


def _limits(login: Login, use: dict[LimitKey, Row], counts: dict[str, Counter[LimitKey]]) -> Iterator[Row]:
    """Those that are set, those that had any use, breach or change, and the essential ones even if they are open."""
    now = load(Participant.objects.restrict(login), Account.objects.restrict(login), taken=True)
    tomorrow = now.after_roll()[0]
    limits = {*_standing(now, tomorrow), *use, *(limit for counted in counts.values() for limit in counted)}
    for limit in sorted(limits, key=lambda each: (subject(each[0]).is_account, *each[:2], _ORDER[each[2]])):
        holder, tradable, name = limit
        held = in_force.of_limit(*limit, now, tomorrow)
        values = (
            map(_amount, (held["value"], held["clearer"], held["next_day"])) if now.of(holder) else ("Deleted", "", "")
        )
        used, times = use.get(limit, ("",) * len(USE)), (str(counts[each][limit]) for each in COUNTS)
        yield (
            *_whose(holder),
            printable(tradable),
            LIMITS[name].label,
            LIMITS[name].unit,
            *values,
            *used[:-2],
            *times,
            *used[-2:],
        )


def _standing(now: FirmSettings, tomorrow: FirmSettings) -> Iterator[LimitKey]:
    for holder in (*now.groups, *(holder_of(account=name) for name in now.tree.accounts)):
        yield from ((holder, each["tradable"], each["name"]) for each in in_force.of_holder(holder, now, tomorrow))
    for ptlg, group in now.groups.items():
        yield from ((ptlg, "", name) for name in ESSENTIAL)
        yield from ((ptlg, tradable, "MAX_SIZE") for tradable in group.listed(Kind.TRADABLE))
    for name, account in now.tree.accounts.items():
        if account.participant:
            yield holder_of(account=name), "", "CREDIT_LINE"


def _breaches(records: QuerySet[AuditRecord], breached: Counter[LimitKey], refused: Counter[LimitKey]) -> Iterator[Row]:
    """A row for each day and cause, since a flood may have millions of refusals. It counts them for each limit too."""
    records = records.filter(level=LEVEL_WORDS["breach"])
    cause = ("date", "ptlg", "account", "tradable", "counter", "item")
    folded: Counter[tuple[object, ...]] = Counter()
    for row in records.exclude(repeats="").values_list(*cause, "repeats").iterator(200):
        folded[row[:-1]] += len(repeats_of(Line(0), row[-1]))
    for row in records.filter(item__startswith=COUNTED).values_list(*cause, "new").iterator(5000):
        folded[row[:-1]] += int(row[-1]) - 1
    grouped = records.values_list(*cause).annotate(times=Count("seq"), first=Min("at_us")).order_by("date", "first")
    for day, ptlg, account, tradable, counter, item, times, first in grouped:
        times += folded[day, ptlg, account, tradable, counter, item]
        is_refusal = item.startswith(("Refused", WOULD_REFUSE))
        # A refusal is filed under the order's account, whoever's limit it was.
        whose = item.partition(REFUSED_BY)[2] if is_refusal else ""
        holder = holder_of(account=whose or account) if whose or not ptlg else ptlg
        if (spec := spec_of(counter)) and not item.startswith(WOULD_REFUSE):
            (refused if is_refusal else breached)[holder, tradable if spec.per_tradable else "", spec.name] += times
        what = item if is_refusal else "Breach"
        yield str(day), *_whose(holder), tradable, check_label(counter), what, str(times), _time(moment(first))


def _changes(records: QuerySet[AuditRecord], made: Counter[LimitKey]) -> Iterator[Row]:
    """Every step of every change of a setting. It counts those that put a limit in force."""
    rows = records.filter(category=Category.REF_DATA).order_by("seq")
    columns = ("date", "at_us", "ptlg", "account", "user", "effective", "item", "old", "new", "reason")
    for day, at_us, ptlg, account, user, effective, item, old, new, reason in rows.values_list(*columns).iterator(5000):
        holder, said = holder_of(ptlg, account), _CHANGE.fullmatch(item)
        is_limit = holder and said and said["name"] in LIMITS
        if (
            said
            and is_limit
            and (said["step"] in _MADE or (not said["step"] and effective == Effective.INTRADAY.label))
        ):
            made[holder, said["tradable"] or "", said["name"]] += 1
        values = ({"null": "", str(NO_LIMIT): "No limit"}.get(each, each) for each in (old, new))
        yield str(day), _time(moment(at_us)), *_whose(holder), user, effective, item, *values, reason


def _whose(holder: str) -> tuple[str, str]:
    return (subject(holder).noun.capitalize(), printable(subject(holder).name)) if holder else ("", "")


def _amount(value: int) -> str:
    return "No limit" if value == NO_LIMIT else str(value)


def _time(at: datetime) -> str:
    return f"{timezone.localtime(at):%Y-%m-%d %H:%M:%S}"
