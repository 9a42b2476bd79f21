"""Prices and outside fills. Either can free an account's credit, so no Trading Unit may send one."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.credit import prices
from tradeguard.credit.serializers import feeds as serializers
from tradeguard.credit.views.files import A_FILE
from tradeguard.engine.protocol.commands import Marks, OutsideFill, StaleAfter
from tradeguard.limits.planning import four_eyes
from tradeguard.ptlg.selectors import require
from tradeguard.trading.serializers.fields import Done
from tradeguard.web.api import Api
from tradeguard.web.engine import ask, send
from tradeguard.web.errors import Refused
from tradeguard.web.parsers import RawFile
from tradeguard.web.roles import Permission


class Prices(Api):
    needs = {"GET": Permission.SEE_MARGIN, "POST": Permission.RUN_EXCHANGE}  # a mark is every firm's
    keeps_replies = False  # a feed posts several times a second

    @extend_schema(parameters=[serializers.MarksPage], responses=serializers.SeriesMarks)
    def get(self, request: Request) -> Response:
        """The marks and their ages. Those that a price has set come first, and of those the stale ones."""
        return Response(ask(Marks(**self.query(serializers.MarksPage))))

    @extend_schema(request=serializers.PricesSent, responses=Done)
    def post(self, request: Request) -> Response:
        """Set the marks that every account's profit and loss go by."""
        sent = self.body(serializers.PricesSent)
        return Response(prices.set_marks(sent["prices"], self.login.username, sent.get("why")))


class PricesFile(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}
    parser_classes = (RawFile,)
    keeps_replies = False

    @extend_schema(parameters=[serializers.PricesFileQuery], request=A_FILE, responses=serializers.PricesFileRead)
    def post(self, request: Request) -> Response:
        """Set marks from a file, CSV or xlsx, all or none.

        The body is the file. A 400 lists every fault by line in `faults`.
        """
        asked = self.query(serializers.PricesFileQuery)
        file, unknown = prices.read_file(self.file(), asked["skip_unknown"])
        counts = {"ok": True, "prices": len(file.prices), "blank": file.blank, "unknown": unknown}
        if asked["dry_run"]:
            return Response({**counts, "moves": prices.largest_moves(file)})
        marks = {name: f"{price:f}" for name, (_, price) in file.prices.items()}
        prices.set_marks(marks, self.login.username, asked.get("why"))
        return Response(counts)


class StaleMarks(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.StaleTime, responses=Done)
    def post(self, request: Request) -> Response:
        """Set how long a mark may go without a price before it is shown as stale, and alerts."""
        return Response(send(StaleAfter(**self.body(serializers.StaleTime)), actor=self.login.username))


class OutsideFills(Api):
    needs = {"POST": Permission.REPORT_FILLS}
    keeps_replies = False

    @extend_schema(request=serializers.FilledOutside, responses=Done)
    def post(self, request: Request) -> Response:
        """Count a trade that was done elsewhere, for its account and its trading ID's group."""
        fields = self.body(serializers.FilledOutside)
        require(self.login, "user", fields["user"])
        if four_eyes(self.login.firm):  # two made-up fills would give an account any equity
            text = "Four eyes is on, so one manager can't report a trade. Correct the position in a morning's file."
            raise Refused("forbidden", text, status=403)
        return Response(send(OutsideFill(**fields), actor=self.login.username))
