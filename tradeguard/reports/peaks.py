"""Each limit's peak of a day: today's from the engine, a finished day's as stored at its roll."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from django.db.models import Q

from tradeguard.alerts.wording import LEVEL_WORDS, check_label, plain_number, printable
from tradeguard.engine.protocol import answers
from tradeguard.engine.protocol.commands import MAX_PEAK_ACCOUNTS, Peaks
from tradeguard.engine.protocol.events import RolledEvent
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.limits.models import BusinessDay
from tradeguard.ptlg.models import Account
from tradeguard.reports.lines import moment
from tradeguard.reports.models import WOULD_REFUSE, AuditRecord, Peak, Reading
from tradeguard.web.engine import ask
from tradeguard.web.models import Login

NEAR_MISS_PERMILLE = 750
LARGEST_STORED = 2**63 - 1
_NAMES = ("clearer", "participant", "ptlg", "account", "tradable", "counter")


def permille(value: str, limit: int) -> int | None:
    """Tenths of a percent, rounded half up. No share can be given of a limit of 0."""
    return (max(Fraction(value), Fraction(0)) * 2000 + limit) // (2 * limit) if limit else None


def peaks_of(said: answers.Peaks | RolledEvent, day: date) -> list[Peak]:
    return [_peak(each, day) for each in said["peaks"]] + [_peak(each, day) for each in said.get("account_peaks", ())]


def _peak(fields: answers.Peak | answers.AccountPeak, day: date) -> Peak:
    names = {name: printable(fields.get(name)) for name in _NAMES}
    peak = Peak(date=day, **_reading(fields)._asdict(), **names)
    if "fullest" in fields:
        peak.fullest_value, peak.fullest_limit, peak.fullest_at = _reading(fields["fullest"])
    share = permille(peak.fullest.value, peak.fullest.limit)
    peak.permille = None if share is None else min(share, LARGEST_STORED)
    return peak


def _reading(fields: answers.Reading) -> Reading:
    return Reading(plain_number(fields["value"]), fields["limit"], datetime.fromisoformat(fields["at"]))


def peaks_on(login: Login, day: date, today: date, clearer: str = "", *, of_accounts: bool = True) -> list[Peak]:
    if day == today:
        names = list(Account.objects.restrict(login).values_list("name", flat=True)) if of_accounts else []
        queries = [Peaks(clearer=login.scope().get("clearer"))]
        queries += [
            Peaks(accounts=names[at : at + MAX_PEAK_ACCOUNTS]) for at in range(0, len(names), MAX_PEAK_ACCOUNTS)
        ]
        live = [peak for query in queries for peak in peaks_of(ask(query), day)]
        peaks = [peak for peak in live if login.sees(peak.clearer, peak.participant)]
    else:
        peaks = list(Peak.objects.restrict(login).filter(date=day))
    peaks = [peak for peak in peaks if clearer in ("", peak.clearer)]
    return sorted(peaks, key=_key)


def peaks_between(login: Login, first: date, last: date, today: date, filters: Mapping[str, str]) -> list[Peak]:
    """Each counter's highest peak of those days, with its highest utilization of any of them."""
    clearer = filters.get("clearer", "")
    if first == last:
        return chosen(peaks_on(login, last, today, clearer), filters)
    named = {f"{field}__iexact": filters[field] for field in ("ptlg", "account") if filters.get(field)}
    stored = Peak.objects.restrict(login).filter(date__range=(first, last), **named).exclude(date=today)
    stored = stored.filter(clearer=clearer) if clearer else stored
    # A year has millions of rows, so only the winners become models.
    highest: dict[tuple[str, ...], tuple[Decimal, int]] = {}
    fullest: dict[tuple[str, ...], tuple[float, int]] = {}
    for row in stored.order_by("date").values_list("id", "value", "permille", *_NAMES).iterator(5000):
        value, share, key = Decimal(row[1]), _rank(row[2]), row[3:]
        if key not in highest or value > highest[key][0]:
            highest[key] = (value, row[0])
        if key not in fullest or share > fullest[key][0]:
            fullest[key] = (share, row[0])
    winners = stored.in_bulk({number for _, number in (*highest.values(), *fullest.values())}).values()
    days: dict[tuple[str, ...], list[Peak]] = defaultdict(list)
    for peak in [*winners, *(peaks_on(login, today, today, clearer) if first <= today <= last else ())]:
        days[_key(peak)].append(peak)
    return chosen([overall(days[key]) for key in sorted(days)], filters)


def overall(days: list[Peak]) -> Peak:
    """The peaks of several days as one."""
    days = sorted(days, key=lambda peak: peak.date)
    highest = max(days, key=lambda peak: Decimal(peak.value))
    fullest = max([highest, *days], key=lambda peak: _rank(peak.permille))
    peak = copy(highest)
    if fullest is not highest:
        peak.permille, peak.fullest_date = fullest.permille, fullest.date
        peak.fullest_value, peak.fullest_limit, peak.fullest_at = fullest.fullest
    return peak


def chosen(peaks: list[Peak], filters: Mapping[str, str]) -> list[Peak]:
    """Those of a group or an account, if one is named, that show every word of the search."""
    words = filters.get("q", "").lower().replace(",", "").split()
    for field in ("ptlg", "account"):
        if name := filters.get(field, "").lower():
            peaks = [peak for peak in peaks if getattr(peak, field).lower() == name]
    return [peak for peak in peaks if all(word in _shown(peak) for word in words)]


def _shown(peak: Peak) -> str:
    limit = "No limit" if peak.limit == NO_LIMIT else peak.limit
    where = peak.tradable or f"Whole {peak.subject.noun}"
    return f"{peak.subject.name} {where} {peak.counter} {check_label(peak.counter)} {peak.value} {limit}".lower()


def near_misses(login: Login) -> list[Peak]:
    """The counters that came near their limits on the last finished day, or passed them. The fullest come first."""
    yesterday = BusinessDay.objects.order_by("-date").values("date")[1:2]
    near = Q(permille__gte=NEAR_MISS_PERMILLE) | Q(permille=None)
    peaks = {_key(peak): peak for peak in Peak.objects.restrict(login).filter(near, date=yesterday)}
    # A rate limit of 0 blocks a group whose counter never moved, and 1.0.0 kept no fullest.
    breaches = AuditRecord.objects.restrict(login).filter(date=yesterday, level=LEVEL_WORDS["breach"])
    refusals = Q(item__startswith="Refused") | Q(item__startswith=WOULD_REFUSE)
    for record in breaches.exclude(refusals | Q(counter="AVAILABLE")).order_by("seq"):
        value, limit = record.new, int(record.old)
        about = {name: getattr(record, name) for name in ("date", "ptlg", "account", "tradable", "counter")}
        breach = Peak(**about, value=value, limit=limit, permille=permille(value, limit), at=moment(record.at_us))
        peaks.setdefault(_key(breach), breach)
    return fullest_first(peaks.values())


def fullest_first(peaks: Iterable[Peak]) -> list[Peak]:
    return sorted(peaks, key=lambda peak: _rank(peak.permille), reverse=True)


def _rank(share: int | None) -> float:
    return math.inf if share is None else share


def _key(peak: Peak) -> tuple[str, str, str, str]:
    return peak.account, peak.ptlg, peak.tradable, peak.counter
