import zlib

from django.db.models import Q
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.credit import loading, previews
from tradeguard.credit.models import CreditFile
from tradeguard.credit.serializers import files as serializers
from tradeguard.limits.models import BusinessDay
from tradeguard.sheets.writing import XLSX
from tradeguard.web.api import Api, Paging, attachment, found
from tradeguard.web.parsers import RawFile
from tradeguard.web.roles import Permission

Kind, State = CreditFile.Kind, CreditFile.State

CSV = "text/csv; charset=utf-8"
A_FILE = {"application/octet-stream": OpenApiTypes.BINARY}
LOADS = {Kind.POSITIONS: Permission.SET_CLEARER, Kind.RISK: Permission.RUN_EXCHANGE}


class Files(Api):
    parser_classes = (RawFile,)
    kind = ""

    @extend_schema(parameters=[Paging], responses=serializers.CreditFilePage)
    def get(self, request: Request) -> Response:
        """The files that were loaded, dropped or wait for a second manager, newest first."""
        files = previews.files_of(self.kind, self.login.firm).exclude(state=State.PREVIEWED)
        return self.page(files, serializers.CreditFileRow)

    def preview(self, query: type[serializers.RiskFileQuery]) -> Response:
        file = previews.preview(self.login, self.kind, self.file(), **self.query(query))
        return Response(serializers.CreditFileDetail(file).data)


class PositionsFiles(Files):
    needs = dict.fromkeys(("GET", "POST"), LOADS[Kind.POSITIONS])
    kind = Kind.POSITIONS

    @extend_schema(parameters=[serializers.PositionsFileQuery], request=A_FILE, responses=serializers.CreditFileDetail)
    def post(self, request: Request) -> Response:
        """Preview a morning's file of positions and equity, CSV or xlsx. Nothing changes until it is loaded.

        The body is the file. A 400 lists every fault by line in `faults`.
        """
        return self.preview(serializers.PositionsFileQuery)


class RiskFiles(Files):
    needs = {"GET": Permission.SEE_MARGIN, "POST": LOADS[Kind.RISK]}
    kind = Kind.RISK

    @extend_schema(parameters=[serializers.RiskFileQuery], request=A_FILE, responses=serializers.CreditFileDetail)
    def post(self, request: Request) -> Response:
        """Preview a risk parameter file, fixed-width or XML, zipped or not. Nothing changes until it is loaded."""
        return self.preview(serializers.RiskFileQuery)


class OneFile(Api):
    kind = ""  # the route gives it, with what it `needs`

    def chosen(self, number: int) -> CreditFile:
        """A preview is its author's alone."""
        files = previews.files_of(self.kind, self.login.firm)
        return found(files.filter(~Q(state=State.PREVIEWED) | Q(author=self.login.username)), pk=number)


class FileDetail(OneFile):
    @extend_schema(responses=serializers.CreditFileDetail)
    def get(self, request: Request, number: int) -> Response:
        """A file, with what its preview found."""
        return Response(serializers.CreditFileDetail(self.chosen(number)).data)


class FileReport(OneFile):
    @extend_schema(responses={(200, "text/csv"): str})
    def get(self, request: Request, number: int) -> HttpResponse:
        """All that a file's preview found, as CSV."""
        return attachment(zlib.decompress(self.chosen(number).report), CSV, f"{self.kind}-file-{number}-report.csv")


class LoadFile(OneFile):
    @extend_schema(request=serializers.FileDecision, responses=serializers.CreditFileRow)
    def post(self, request: Request, number: int) -> Response:
        """Load a file as it was previewed, all or nothing. If it is left `waiting`, a second manager sends the same."""
        file = loading.load(self.login, self.chosen(number), **self.body(serializers.FileDecision))
        return Response(serializers.CreditFileRow(file).data)


class RejectFile(OneFile):
    @extend_schema(request=serializers.FileDecision, responses=serializers.CreditFileRow)
    def post(self, request: Request, number: int) -> Response:
        """Reject or withdraw a file that waits for a second manager."""
        file = loading.reject(self.login, self.chosen(number), **self.body(serializers.FileDecision))
        return Response(serializers.CreditFileRow(file).data)


class PositionsExport(Api):
    needs = {"GET": LOADS[Kind.POSITIONS]}
    form = ""

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """The positions and equity that the day began with, after-hours session included, as a morning's file."""
        name = f"positions-{BusinessDay.objects.current()}.{self.form}"
        return attachment(previews.export(self.login.firm, self.form), XLSX if self.form == "xlsx" else CSV, name)
