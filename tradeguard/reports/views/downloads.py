"""The reports as files, streamed."""

from collections.abc import AsyncIterator, Iterable, Iterator, Mapping

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.http import StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request

from tradeguard.ptlg.models import Account, Clearer, Participant
from tradeguard.reports import files, layouts, selectors, serializers
from tradeguard.reports.peaks import peaks_between
from tradeguard.reports.projector import catch_up
from tradeguard.sheets.writing import XLSX
from tradeguard.web.api import Api
from tradeguard.web.errors import Refused
from tradeguard.web.locks import spare_connection
from tradeguard.web.roles import Permission

PATIENCE = 30
FILTERS = ("participant", "ptlg", "account", "category", "user", "q")
FILE = {(200, "text/plain"): OpenApiTypes.STR, (200, XLSX): OpenApiTypes.BINARY}


class Download(Api):
    workbook = False

    def be_complete(self) -> None:
        if not catch_up(PATIENCE):
            raise Refused("behind", "The audit trail is still catching up. Ask again in a moment.", status=503)

    def firm(self, query: Mapping[str, str]) -> tuple[str, str]:
        """The clearer and participant that the report is for; empty where it is for all."""
        login, asked = self.login, query.get("clearer", "")
        if asked and not Clearer.objects.restrict(login).filter(name=asked).exists():
            raise NotFound("There is no such clearer.")
        if participant := login.scope().get("participant"):
            clearers = Participant.objects.restrict(login).values_list("clearer__name", flat=True)
            return clearers.first() or "", participant
        return login.scope().get("clearer", asked), ""

    def has_accounts(self, clearer: str) -> bool:
        accounts = Account.objects.restrict(self.login)
        return (accounts.filter(clearer__name=clearer) if clearer else accounts).exists()

    def stream(self, title: str, name: str, header: layouts.Row, rows: Iterable[layouts.Row]) -> StreamingHttpResponse:
        if any(self.request.query_params.get(each) for each in FILTERS) or "participants" in self.login.scope():
            name += "_FILTERED"  # or it would pass for the day's whole report
        if self.workbook:
            pieces, kind, name = files.xlsx(title, header, rows, layouts.NUMERIC), XLSX, f"{name}.xlsx"
        else:
            pieces, kind, name = files.lis(header, rows), "text/plain; charset=utf-8", f"{name}.LIS"
        # Under ASGI, Django would gather all of a plain iterator before sending any of it.
        content = _off_the_loop(pieces) if isinstance(self.request._request, ASGIRequest) else pieces
        headers = {"Content-Disposition": str(content_disposition_header(True, name)), "Cache-Control": "no-store"}
        return StreamingHttpResponse(content, content_type=kind, headers=headers | {"X-Accel-Buffering": "no"})


async def _off_the_loop(pieces: Iterator[bytes]) -> AsyncIterator[bytes]:
    while (piece := await sync_to_async(_next_piece)(pieces)) is not None:
        yield piece


def _next_piece(pieces: Iterator[bytes]) -> bytes | None:
    try:
        return next(pieces, None)
    finally:
        spare_connection()


class AuditReport(Download):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.AuditReportQuery], responses=FILE)
    def get(self, request: Request) -> StreamingHttpResponse:
        """A business day's audit report: every change, alert, refusal and button, and the day's last hash."""
        query = self.query(serializers.AuditReportQuery)
        clearer, participant = self.firm(query)
        self.be_complete()
        day = query.get("date") or selectors.business_date()
        records = selectors.matching(selectors.firm_records(self.login, day), query)
        last = selectors.last_record(day)
        rows = map(layouts.audit_row, layouts.audit_lines(records, last, clearer, participant) if last else ())
        table = layouts.with_accounts(
            layouts.AUDIT, rows, self.has_accounts(clearer) or records.exclude(account="").exists()
        )
        return self.stream("Audit", layouts.file_name("AUDIT", participant or clearer, day), *table)


class ExchangeAuditReport(Download):
    needs = {"GET": Permission.SEE_EXCHANGE}

    @extend_schema(parameters=[serializers.ExchangeDownloadQuery], responses=FILE)
    def get(self, request: Request) -> StreamingHttpResponse:
        """The exchange-wide audit, in the audit report's layout with a column of reasons."""
        query = self.query(serializers.ExchangeDownloadQuery)
        day = query.get("date")
        self.be_complete()
        last = selectors.last_record(day)
        records = selectors.matching(selectors.exchange_records(day), query)
        lines = layouts.audit_lines(records, last, "", "") if last else ()
        name = layouts.file_name("AUDIT", "EXCHANGE", day)
        return self.stream("Audit", name, layouts.EXCHANGE_AUDIT, map(layouts.exchange_audit_row, lines))


class UtilizationReport(Download):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.UtilizationReportQuery], responses=FILE)
    def get(self, request: Request) -> StreamingHttpResponse:
        """The utilization report of a business day or a range of them: each limit's peak."""
        query = self.query(serializers.UtilizationReportQuery)
        clearer, participant = self.firm(query)
        self.be_complete()
        first, day = selectors.date_range(query.get("since"), query.get("date"))
        peaks = peaks_between(self.login, first, day, selectors.business_date(), query)
        rows = layouts.utilization_rows(peaks, timezone.now())
        name = layouts.file_name("UTIL", participant or clearer, first) + (f"_{day:%Y%m%d}" if first < day else "")
        table = layouts.with_accounts(
            layouts.UTILIZATION, rows, self.has_accounts(clearer) or any(peak.account for peak in peaks)
        )
        return self.stream("Utilization", name, *table)
