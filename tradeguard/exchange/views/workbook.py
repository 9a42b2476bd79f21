from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.exchange import serializers
from tradeguard.exchange.changes import Act
from tradeguard.exchange.workbook import export, importing
from tradeguard.sheets.writing import XLSX
from tradeguard.web.api import Api, attachment
from tradeguard.web.parsers import RawFile
from tradeguard.web.roles import Permission

IMPORTING = Permission.RUN_EXCHANGE | Permission.SET_LIMITS


class Workbook(Api):
    needs = {"POST": IMPORTING}
    parser_classes = (RawFile,)

    @extend_schema(
        parameters=[serializers.WorkbookOptions],
        request={"application/octet-stream": OpenApiTypes.BINARY},
        responses=serializers.WorkbookOutcome,
    )
    def post(self, request: Request) -> Response:
        """Import a workbook of firms, groups, trading IDs, accounts, series, rates and limits.

        The body is the xlsx file. A 400 lists every fault by sheet and line in `faults`, and saves nothing. A 409 with
        the reason `partly_imported` says what was saved, and has any new `secrets`.
        """
        options = dict(self.query(serializers.WorkbookOptions))
        if options.pop("dry_run"):
            return Response(importing.preview(self.login, self.file()))
        act = Act(self.login.username, options.pop("reason"))
        return Response(importing.save(self.login, self.file(), act, **options))


class WorkbookExport(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.ExportOptions], responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """All that you see, as a workbook that imports again as no change. Or the template."""
        if self.query(serializers.ExportOptions)["template"]:
            return attachment(export.template(), XLSX, "workbook-template.xlsx")
        return attachment(export.of(self.login), XLSX, f"workbook-{timezone.localdate()}.xlsx")
