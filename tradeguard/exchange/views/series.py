"""Series are named in the body, not the path, because a spread's name has a slash in it."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.client import EngineUnavailable
from tradeguard.exchange import contingency, selectors, serializers, settlement
from tradeguard.exchange.serializers import either, page_of
from tradeguard.exchange.views.base import read, saved
from tradeguard.web.api import Api
from tradeguard.web.roles import Permission


class SetsSeries(Api):
    def set_series(self, serializer: type[serializers.Rates], *, new: bool) -> Response:
        cells, act = read(self, serializer)
        dry_run, digest = cells.pop("dry_run"), cells.pop("digest")
        reply = contingency.set_series(cells, act, new=new, dry_run=dry_run, digest=digest)
        return Response(reply, status=200 if dry_run or reply["in_force"] else 202)


class SeriesList(SetsSeries):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}

    @extend_schema(parameters=[serializers.SeriesSearch], responses=page_of(serializers.SeriesRow))
    def get(self, request: Request) -> Response:
        """Today's series. While the engine is away, their settlement prices are left out."""
        query = self.query(serializers.SeriesSearch)
        page = self.page(selectors.series(query["q"], query["state"]), serializers.SeriesRow)
        shown = {row["series"]: row["terms"] for row in page.data["results"]}
        try:
            shown = settlement.in_force(shown, timeout=2)
        except EngineUnavailable:
            for each in shown.values():
                each.pop(settlement.PRICE, None)
        for row in page.data["results"]:
            row["terms"] = shown[row["series"]]
        return page

    @extend_schema(request=serializers.NewSeries, responses=either(serializers.SeriesChange))
    def post(self, request: Request) -> Response:
        """Add a series at once."""
        return self.set_series(serializers.NewSeries, new=True)


class CorrectSeries(SetsSeries):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Rates, responses=either(serializers.SeriesChange))
    def post(self, request: Request) -> Response:
        """Correct a series' rates at once. Open orders and today's trades are revalued."""
        return self.set_series(serializers.Rates, new=False)


class SuspendSeries(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}
    throttle_classes = ()

    @extend_schema(request=serializers.SeriesName, responses=either(serializers.Saved))
    def post(self, request: Request) -> Response:
        """Suspend a series. Its orders can only be cancelled."""
        fields, act = read(self, serializers.SeriesName)
        return saved(contingency.suspend_series(fields["series"], True, act))


class ResumeSeries(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.SeriesName, responses=either(serializers.Saved))
    def post(self, request: Request) -> Response:
        """Resume a series."""
        fields, act = read(self, serializers.SeriesName)
        return saved(contingency.suspend_series(fields["series"], False, act))
