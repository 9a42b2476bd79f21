"""Each limit's peak of a day: today's from the engine, a finished day's as stored at its roll."""

from datetime import date, datetime
from fractions import Fraction

from django.db.models import F, Q, QuerySet

from tradeguard.alerts.wording import plain_number, printable
from tradeguard.engine.protocol import answers
from tradeguard.engine.protocol.commands import Peaks
from tradeguard.limits.models import BusinessDay
from tradeguard.reports.models import Peak
from tradeguard.web.engine import ask
from tradeguard.web.models import Login

NEAR_MISS_PERMILLE = 750
LARGEST_STORED = 2**63 - 1


def permille(value: str, limit: int) -> int | None:
    """Tenths of a percent, rounded half up. No share can be given of a limit of 0."""
    return (max(Fraction(value), Fraction(0)) * 2000 + limit) // (2 * limit) if limit else None


def peak_of(fields: answers.Peak, day: date) -> Peak:
    names = {name: printable(fields.get(name)) for name in ("clearer", "participant", "ptlg", "tradable", "counter")}
    value, limit = plain_number(fields["value"]), fields["limit"]
    share = permille(value, limit)
    return Peak(
        date=day,
        value=value,
        limit=limit,
        permille=None if share is None else min(share, LARGEST_STORED),
        at=datetime.fromisoformat(fields["at"]),
        **names,
    )


def peaks_on(login: Login, day: date, today: date, clearer: str = "") -> list[Peak]:
    if day == today:
        live = ask(Peaks(clearer=login.scope().get("clearer")))["peaks"]
        peaks = [peak_of(peak, day) for peak in live if login.sees(peak["clearer"], peak["participant"])]
    else:
        peaks = list(Peak.objects.restrict(login).filter(date=day))
    peaks = [peak for peak in peaks if clearer in ("", peak.clearer)]
    return sorted(peaks, key=lambda peak: (peak.ptlg, peak.tradable, peak.counter))


def near_misses(login: Login) -> QuerySet[Peak]:
    """The peaks of the last finished day that came near their limits, or passed them. The highest come first."""
    yesterday = BusinessDay.objects.order_by("-date").values("date")[1:2]
    near = Q(permille__gte=NEAR_MISS_PERMILLE) | Q(permille=None)
    return Peak.objects.restrict(login).filter(near, date=yesterday).order_by(F("permille").desc(nulls_first=True))
