from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.exchange import exports, serializers, uploads
from tradeguard.exchange.changes import Act
from tradeguard.exchange.models import Upload
from tradeguard.exchange.serializers import page_of
from tradeguard.exchange.views.base import act_of, saved
from tradeguard.sheets import writing
from tradeguard.web.api import Api, Paging, attachment, found
from tradeguard.web.parsers import RawFile
from tradeguard.web.roles import Permission

CSV = "text/csv; charset=utf-8"


class Uploads(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}
    parser_classes = (RawFile,)

    @extend_schema(parameters=[Paging], responses=page_of(serializers.UploadRow))
    def get(self, request: Request) -> Response:
        """Uploads, newest first."""
        return self.page(Upload.objects.defer("rows").order_by("-id"), serializers.UploadRow)

    @extend_schema(
        parameters=[serializers.UploadOptions],
        request={"application/octet-stream": OpenApiTypes.BINARY},
        responses=serializers.UploadSummary,
    )
    def post(self, request: Request) -> Response:
        """Stage a CSV or xlsx file of instruments or margin rates for the next roll.

        The body is the file. A 400 lists every fault by line in `faults`, and saves nothing.
        """
        options = self.query(serializers.UploadOptions)
        data = self.file()
        if options["dry_run"]:
            return Response(uploads.preview(options["kind"], data)[0])
        act = Act(self.login.username, options["reason"])
        return Response(uploads.stage(options["kind"], data, options["filename"], act, options["digest"]))


class WithdrawUpload(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}

    @extend_schema(responses=serializers.Stranded)
    def get(self, request: Request, upload_id: int) -> Response:
        """The later uploads that need this one."""
        stranded = uploads.stranded_by(found(Upload.objects.defer("rows"), pk=upload_id))
        return Response({"stranded": list(stranded.values())})

    @extend_schema(request=serializers.Reason, responses=serializers.UploadWithdrawn)
    def post(self, request: Request, upload_id: int) -> Response:
        """Withdraw an upload that waits for the roll."""
        return saved(stranded=uploads.withdraw(found(Upload.objects.defer("rows"), pk=upload_id), act_of(self)))


class UploadedRows(Api):
    needs = {"GET": Permission.SEE_EXCHANGE}

    @extend_schema(responses={(200, "text/csv"): str})
    def get(self, request: Request, upload_id: int) -> HttpResponse:
        """What an upload holds, as a CSV file."""
        rows = exports.rows_of(found(Upload.objects.all(), pk=upload_id))
        return attachment(writing.csv_bytes(rows), CSV, f"upload-{upload_id}.csv")


class Export(Api):
    needs = {"GET": Permission.SEE_EXCHANGE}
    kind = ""
    suffix = ""

    @extend_schema(parameters=[serializers.ExportOptions], responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """Today's series, or a template, as a file that can be uploaded again."""
        template = self.query(serializers.ExportOptions)["template"]
        rows = exports.rows(self.kind, template=template)
        if self.suffix == "xlsx":
            content, media_type = writing.xlsx_bytes(rows, title=self.kind.title(), widths=[16] * 21), writing.XLSX
        else:
            content, media_type = writing.csv_bytes(rows), CSV
        return attachment(content, media_type, f"{self.kind}{'-template' if template else ''}.{self.suffix}")
