"""The reports' rows, in HKATS's layouts."""

import time
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import lru_cache

from django.db.models import QuerySet

from tradeguard.alerts.services import SYSTEM
from tradeguard.engine.protocol.numbers import HONG_KONG_OFFSET
from tradeguard.reports import chain
from tradeguard.reports.lines import Line, microseconds, unfold
from tradeguard.reports.models import AuditRecord, Category, Peak, Reading
from tradeguard.reports.peaks import permille

Row = Sequence[str]

HASH_ITEM = "Audit Hash"
HKATS_CATEGORIES = {Category.ACCESS.value: Category.SUPERVISORY_ACTION.value}  # its readers know only five
AUDIT = (
    "Timestamp",
    "Exchange Participant",
    "Trading Member",
    "PTLG",
    "Category",
    "User",
    "Action",
    "Effective",
    "Item",
    "Old Value",
    "New Value",
    "Event Level",
    "Event Risk Type",
    "Event Order ID",
    "Event Side",
    "Event OrderBookID",
    "Reject Code",
)
EXCHANGE_AUDIT = (*AUDIT, "Reason")
UTILIZATION = (
    *AUDIT[:4],
    "Tradable/RiskGroup",
    "Risk Type",
    "Max Utilization",
    "Max Utilization %",
    "Max Utilization Time",
)
NUMERIC = ("Old Value", "New Value", "Reject Code", "Max Utilization", "Max Utilization %")


def file_name(report: str, firm: str, day: date | None) -> str:
    return f"RX_{report}00_00_{firm or 'ALL'}_{f'{day:%Y%m%d}' if day else 'ALL'}"


def timestamp(at_us: int) -> str:
    return f"{_second(at_us // 1_000_000)}.{at_us % 1_000_000 // 1000:03}"


@lru_cache(maxsize=64)
def _second(seconds: int) -> str:
    return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(seconds + HONG_KONG_OFFSET))


def audit_lines(records: QuerySet[AuditRecord], last: AuditRecord, clearer: str, participant: str) -> Iterator[Line]:
    """The lines up to the record `last`, then its hash: as one more line, so that the layout's readers take it."""
    yield from unfold(chain.walk(records.filter(seq__lte=last.seq), (*Line._fields, "repeats")))
    fields = {"category": "Ref Data", "user": SYSTEM, "action": "Insert", "effective": "IntraDay", "item": HASH_ITEM}
    yield Line(last.at_us, clearer, participant, old="null", new=last.hash, **fields)


def with_accounts(header: Row, rows: Iterable[Row], wanted: bool) -> tuple[Row, Iterable[Row]]:
    """Rows end with an account, for which HKATS has no column. A firm that has none keeps HKATS's layout."""
    return ((*header, "Account"), rows) if wanted else (header, (row[:-1] for row in rows))


def audit_row(line: Line) -> Row:
    return (
        timestamp(line.at_us),
        line.clearer,
        line.participant,
        line.ptlg,
        HKATS_CATEGORIES.get(line.category, line.category),
        line.user,
        line.action,
        line.effective,
        line.item,
        line.old,
        line.new,
        line.level,
        line.counter,
        line.order_id,
        line.side,
        line.series,
        line.code,
        line.account,
    )


def exchange_audit_row(line: Line) -> Row:
    row = audit_row(line)
    return (*row[:4], line.category, *row[5:-1], line.reason)


def percent(peak: Peak | Reading) -> str:
    """With one decimal; empty for a limit of 0."""
    share = permille(peak.value, peak.limit)
    return "" if share is None else f"{share // 10}.{share % 10}"


def utilization_rows(peaks: Iterable[Peak], made: datetime) -> Iterator[Row]:
    for peak in peaks:
        share = percent(peak)
        yield (
            timestamp(microseconds(made)),
            peak.clearer,
            peak.participant,
            peak.ptlg,
            peak.tradable or peak.subject.noun.upper(),
            peak.counter,
            peak.value,
            share and f"{share}0%",
            timestamp(microseconds(peak.at)),
            peak.account,
        )
