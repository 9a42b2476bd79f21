"""Advice: a value for each limit, from the peaks of the stored days."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import TypedDict

from tradeguard.engine.analysis.suggest import suggested
from tradeguard.engine.analysis.words import counted, exact, number
from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT, label
from tradeguard.engine.protocol.subjects import spec_of
from tradeguard.insight import replays
from tradeguard.limits import in_force, loading, saving
from tradeguard.limits.drafts import Draft, Edit
from tradeguard.limits.models import Effective, Kind, Source, Tradable
from tradeguard.ptlg.models import Participant
from tradeguard.ptlg.selectors import require
from tradeguard.reports.models import Peak
from tradeguard.reports.peaks import peaks_on
from tradeguard.reports.projector import catch_up
from tradeguard.web.models import Login

FEW_DAYS = 5
OUTLIER = 3  # times the next highest day
_ORDER = list(LIMITS)


class Accepted(TypedDict):
    ptlg: str
    name: str
    tradable: str
    value: int


class Judgement(TypedDict):
    value: int
    highest: str
    typical: str
    cautions: list[str]


def advise(login: Login, ptlg: str, days: int, headroom: int) -> dict[str, object]:
    """`days` counts today, whose peaks are those so far."""
    require(login, "ptlg", ptlg)
    dates = [date.fromisoformat(day) for day in replays.stored_days()[:days]][::-1]
    catch_up(2)  # a day that has only just rolled
    peaks = [*Peak.objects.restrict(login).filter(ptlg=ptlg, date__in=dates[:-1])]
    peaks += [
        peak for today in dates[-1:] for peak in peaks_on(login, today, today, of_accounts=False) if peak.ptlg == ptlg
    ]
    today = loading.load(Participant.objects.restrict(login).filter(groups__name=ptlg))
    tomorrow, _ = today.after_roll()
    types = set(Tradable.objects.filter(kind=Tradable.Kind.TYPE).values_list("name", flat=True))
    advice = []
    for (tradable, name), by_day in sorted(
        by_limit(peaks).items(), key=lambda item: (item[0][0], _ORDER.index(item[0][1]))
    ):
        listed = not tradable or tomorrow.has_tradable(ptlg, tradable)
        if listed or tradable in types:
            values = {
                "today": today.value(ptlg, Kind.LIMIT, tradable, name),
                "next_day": tomorrow.value(ptlg, Kind.LIMIT, tradable, name),
                "in_force": in_force.of_limit(ptlg, tradable, name, today, tomorrow),
            }
            about = {"name": name, "tradable": tradable, "label": label(name, tradable), "family": LIMITS[name].family}
            advice.append(
                {
                    **about,
                    **values,
                    "adds_tradable": not listed,
                    **judged(by_day, headroom),
                    "evidence": _evidence(by_day),
                }
            )
    return {"ptlg": ptlg, "version": today.groups[ptlg].version, "dates": dates, "advice": advice}


def accept(login: Login, limits: list[Accepted], versions: dict[str, int], digest: str) -> saving.Outcome:
    edits = [Edit(Kind.LIMIT.value, effective=Effective.NEXT_DAY.value, **each) for each in limits]
    return saving.save(
        login, Draft(edits=edits, versions=versions, digest=digest, source=Source.ADVICE, note="From Advice")
    )


def by_limit(peaks: list[Peak]) -> dict[tuple[str, str], list[Peak]]:
    """For each limit, its higher counter of each day, oldest first."""
    highest: dict[tuple[str, str], dict[date, Peak]] = defaultdict(dict)
    for peak in sorted(peaks, key=lambda peak: (peak.date, Decimal(peak.value))):
        if spec := spec_of(peak.counter):
            highest[peak.tradable, spec.name][peak.date] = peak
    return {key: list(by_day.values()) for key, by_day in highest.items()}


def _breached(peak: Peak) -> bool:
    return Decimal(peak.fullest.value) > peak.fullest.limit


def judged(peaks: list[Peak], headroom: int) -> Judgement:
    """A day that breached counts only up to its limit, so that one runaway can't argue for room to do it again."""
    counts = sorted(min(Decimal(peak.value), Decimal(peak.limit or NO_LIMIT)) for peak in peaks)
    breached = [peak for peak in peaks if _breached(peak)]
    cautions = []
    if breached:
        cautions.append(
            f"Breached on {counted(len(breached), 'day')}. Such a day counts only up to its limit at the peak."
        )
    if len(peaks) < FEW_DAYS:
        cautions.append(f"The evidence is thin: {counted(len(peaks), 'day')}. A busier one could breach.")
    elif counts[-1] > OUTLIER * counts[-2]:
        cautions.append(f"One day stands out. Without it, this would be {number(suggested(counts[-2], headroom))}.")
    highest, typical = exact(counts[-1]), exact(counts[(len(counts) - 1) // 2])
    return {"value": suggested(counts[-1], headroom), "highest": highest, "typical": typical, "cautions": cautions}


def _evidence(peaks: list[Peak]) -> list[dict[str, object]]:
    return [
        {
            "date": peak.date,
            "counter": peak.counter,
            "peak": peak.value,
            "limit": peak.limit,
            "at": peak.at.isoformat(),
            "breached": _breached(peak),
        }
        for peak in peaks
    ]
