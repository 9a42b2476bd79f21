"""Prices and outside fills. Either can free an account's credit, so no Trading Unit may send one."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.credit.serializers.feeds import FilledOutside, PricesSent
from tradeguard.engine.protocol.commands import OutsideFill, Price
from tradeguard.exchange.changes import Act
from tradeguard.limits.planning import four_eyes
from tradeguard.ptlg.selectors import require
from tradeguard.trading.serializers.fields import Done
from tradeguard.web import audit
from tradeguard.web.api import Api
from tradeguard.web.engine import send
from tradeguard.web.errors import Refused
from tradeguard.web.roles import Permission


class Prices(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}  # a mark is every firm's
    keeps_replies = False  # a feed posts several times a second

    @extend_schema(request=PricesSent, responses=Done)
    def post(self, request: Request) -> Response:
        """Set the marks that every account's profit and loss go by."""
        sent = self.body(PricesSent)
        reply = send(Price(sent["prices"]), actor=self.login.username)
        if "why" in sent:
            act = Act(self.login.username, sent["why"])
            audit.record(*(act.entry("Update", f"Mark {name}", new=price) for name, price in sent["prices"].items()))
        return Response(reply)


class OutsideFills(Api):
    needs = {"POST": Permission.REPORT_FILLS}
    keeps_replies = False

    @extend_schema(request=FilledOutside, responses=Done)
    def post(self, request: Request) -> Response:
        """Count a trade that was done elsewhere, for its account and its trading ID's group."""
        fields = self.body(FilledOutside)
        require(self.login, "user", fields["user"])
        if four_eyes(self.login.firm):  # two made-up fills would give an account any equity
            text = "Four eyes is on, so one manager can't report a trade. Correct the position in a morning's file."
            raise Refused("forbidden", text, status=403)
        return Response(send(OutsideFill(**fields), actor=self.login.username))
