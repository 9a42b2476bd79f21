import logging

from tradeguard.alerts.wording import check_label, grouped, why_url
from tradeguard.limits.hooks import Finding, Section
from tradeguard.reports import layouts, peaks, selectors
from tradeguard.reports.models import Cursor, Peak
from tradeguard.reports.projector import catch_up
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login

log = logging.getLogger(__name__)

NEAR_MISSES_SHOWN = 50


def project_journal() -> None:
    _try_to_catch_up(60, wait=False)


def near_misses(login: Login) -> Section:
    _try_to_catch_up(2, wait=True)
    found = peaks.near_misses(login)
    return Section(
        title="Yesterday's near misses",
        all_clear=f"Nothing reached {peaks.NEAR_MISS_PERMILLE // 10}% of its limit on the last business day.",
        findings=[_finding(peak) for peak in found[:NEAR_MISSES_SHOWN]],
        total=len(found),
    )


def keeps_up() -> tuple[bool, str]:
    try:
        if catch_up(2):
            return True, f"It is up to date, at record {Cursor.load().seq:,}."
    except Refused as error:
        return False, str(error)
    return False, f"It is catching up with the engine. Batches to read: {selectors.unread_batches():,}."


def _try_to_catch_up(seconds: float, *, wait: bool) -> None:
    try:
        catch_up(seconds, wait=wait)
    except Refused as error:
        log.warning("The projector waits: %s", error)


def _finding(peak: Peak) -> Finding:
    check = check_label(peak.counter) + (f" in {peak.tradable}" if peak.tradable else "")
    fullest = peak.fullest
    share = f" ({layouts.percent(fullest)}%)" if fullest.limit else ""
    text = f"{check} reached {grouped(fullest.value)} of {grouped(fullest.limit)}{share}"
    return Finding(peak.subject.name, text, why_url(peak.subject, peak.counter, peak.tradable, peak.date, fullest.at))
