"""The API of the audit and utilization pages."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.reports import selectors, serializers
from tradeguard.reports.models import AuditRecord
from tradeguard.reports.peaks import fullest_first, peaks_between
from tradeguard.reports.projector import catch_up
from tradeguard.web.api import Api, found, newest
from tradeguard.web.roles import Permission

PAGE_PATIENCE = 2


def _page(records: QuerySet[AuditRecord], query: selectors.AuditFilter) -> dict[str, object]:
    shown, more = newest(selectors.matching(records, query), query["limit"], query.get("before"))
    return {"records": shown, "more": more}


class Audit(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(operation_id="audit_list", parameters=[serializers.AuditQuery], responses=serializers.AuditPage)
    def get(self, request: Request) -> Response:
        """A business day of your firm's audit trail, newest first."""
        query = self.query(serializers.AuditQuery)
        complete = catch_up(PAGE_PATIENCE)
        day = query.get("date") or selectors.business_date()
        page = _page(selectors.firm_records(self.login, day), query)
        return Response(serializers.AuditPage({**page, **selectors.days_around(day), "complete": complete}).data)


class AuditDetail(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.AuditRecordDetail)
    def get(self, request: Request, seq: int) -> Response:
        """One record, with every event that it holds."""
        record = found(AuditRecord.objects.restrict(self.login), seq=seq)
        return Response(serializers.AuditRecordDetail(record).data)


class ExchangeAudit(Api):
    needs = {"GET": Permission.SEE_EXCHANGE}

    @extend_schema(parameters=[serializers.ExchangeAuditQuery], responses=serializers.ExchangeAuditPage)
    def get(self, request: Request) -> Response:
        """The exchange-wide audit, newest first."""
        query = self.query(serializers.ExchangeAuditQuery)
        complete = catch_up(PAGE_PATIENCE)
        page = _page(selectors.exchange_records(query.get("date")), query)
        return Response(serializers.ExchangeAuditPage({**page, "complete": complete}).data)


class Utilization(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.UtilizationQuery], responses=serializers.UtilizationPage)
    def get(self, request: Request) -> Response:
        """Each limit's peak of a business day or a range of them, those nearest their limits first."""
        query = self.query(serializers.UtilizationQuery)
        catch_up(PAGE_PATIENCE)
        first, day = selectors.date_range(query.get("since"), query.get("date"))
        peaks = fullest_first(peaks_between(self.login, first, day, selectors.business_date(), query))
        page = {"peaks": peaks[query["offset"] :][: query["limit"]], "total": len(peaks)}
        return Response(serializers.UtilizationPage({**page, **selectors.days_around(day)}).data)
