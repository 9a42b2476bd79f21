"""The route by which operations see the history folder, and switch trimming on and off."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.engine.analysis.order_history.folder import archived
from tradeguard.engine.journal.history import JournalError
from tradeguard.insight import models, orders, trimming
from tradeguard.web.api import Api, Strict
from tradeguard.web.errors import Refused
from tradeguard.web.roles import Permission

KEEP_DAYS = "How many of the newest closed days stay in the database. Null means all, and so no trimming"


class TrimmingSwitch(Strict):
    keep_days = s.IntegerField(min_value=1, max_value=10_000, allow_null=True, help_text=KEEP_DAYS)
    reason = s.CharField(max_length=500, help_text="For the exchange-wide audit")


class HistoryStanding(s.Serializer[Any]):
    folder = s.CharField(allow_null=True)
    archived_days = s.IntegerField()
    keep_days = s.IntegerField(allow_null=True, help_text=KEEP_DAYS)
    through = s.DateField(allow_null=True, help_text="The last day that has been trimmed")
    fault = s.CharField(allow_blank=True, help_text="What held up the job's last run")


class Trimming(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}

    @extend_schema(responses=HistoryStanding)
    def get(self, request: Request) -> Response:
        """How far closed days have been archived and trimmed."""
        place = orders.folder()
        folder = {"folder": place, "archived_days": len(archived(place)) if place else 0}
        return Response(HistoryStanding(vars(models.Trimming.load()) | folder).data)

    @extend_schema(request=TrimmingSwitch, responses=HistoryStanding)
    def post(self, request: Request) -> Response:
        """Have archived days trimmed from the database from now on, or no longer. A trimmed day does not come back."""
        try:
            trimming.switch(orders.folder(), user=self.login.username, **self.body(TrimmingSwitch))
        except JournalError as error:
            raise Refused("database_unavailable", "The journal can't be read just now.", status=503) from error
        return self.get(request)
