"""The installation as a whole: its health, its switches and its calendar."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.exchange import calendar, contingency, serializers, status
from tradeguard.exchange.serializers import either
from tradeguard.exchange.views.base import act_of, read, saved
from tradeguard.limits import stuck
from tradeguard.web.api import Api
from tradeguard.web.roles import Permission


class Status(Api):
    needs = {"GET": Permission.SEE_EXCHANGE}

    @extend_schema(responses=serializers.Standing)
    def get(self, request: Request) -> Response:
        """The health of each part, the switches, and how far set-up has come."""
        return Response(serializers.Standing(status.standing()).data)


class RiskFunctions(Api):
    needs = {"GET": Permission.RUN_EXCHANGE, "POST": Permission.RUN_EXCHANGE}
    throttle_classes = ()

    @extend_schema(responses=serializers.BlockedWhenOn)
    def get(self, request: Request) -> Response:
        """The groups that switching the risk functions on would block, as the counters stand."""
        return Response(contingency.blocked_when_on())

    @extend_schema(request=serializers.RiskSwitch, responses=either(serializers.Saved))
    def post(self, request: Request) -> Response:
        """Switch all risk functions off, or on again. Where off takes two people, the first gets 202."""
        fields, act = read(self, serializers.RiskSwitch)
        return saved(contingency.switch_risk_functions(fields["enabled"], act))


class Matching(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.MatchingMode, responses=either(serializers.Saved))
    def post(self, request: Request) -> Response:
        """Match orders here, or stand in front of another venue. Only before the first order."""
        fields, act = read(self, serializers.MatchingMode)
        return saved(contingency.set_matching(fields["matching"], act))


class VenueOrders(Api):
    needs = {"GET": Permission.SEE_EXCHANGE}

    @extend_schema(parameters=[serializers.PagedParticipant], responses=serializers.page_of(serializers.VenueOrder))
    def get(self, request: Request) -> Response:
        """A participant's orders that the outside venue may hold, newest first."""
        total, orders = contingency.venue_orders(**self.query(serializers.PagedParticipant))
        return Response({"total": total, "results": serializers.VenueOrder(orders, many=True).data})


class ReleaseOrder(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.LostOrder, responses=either(serializers.Saved))
    def post(self, request: Request) -> Response:
        """Stop counting an order that the outside venue has lost."""
        fields, act = read(self, serializers.LostOrder)
        return saved(contingency.release_order(fields["user"], fields["id"], act))


class ResumeVenue(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.RecoveredVenue, responses=either(serializers.Saved))
    def post(self, request: Request) -> Response:
        """End a venue's recovery, once it has confirmed that it holds no order that we don't know."""
        fields, act = read(self, serializers.RecoveredVenue)
        return saved(contingency.resume_venue(fields["venue"], act))


class ClearStuck(Api):
    needs = {"POST": Permission.RUN_EXCHANGE}

    @extend_schema(request=serializers.Reason, responses=serializers.Saved)
    def post(self, request: Request) -> Response:
        """Finish the changes that the engine has answered and the console failed to record."""
        act = act_of(self)
        stuck.clear(act.actor, act.reason)
        return saved()


class Calendar(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.RUN_EXCHANGE}

    @extend_schema(parameters=[serializers.Year], responses=serializers.CalendarYear)
    def get(self, request: Request) -> Response:
        """A year of the trading calendar: the market's, or one product's."""
        query = self.query(serializers.Year)
        year = query.get("year", timezone.localdate().year)
        days, open_from = calendar.year_of_days(year, query["underlying"]), calendar.first_open_date()
        return Response({"year": year, "open_from": open_from, "days": days, "underlyings": calendar.underlyings()})

    @extend_schema(request=serializers.DayKind, responses=serializers.Saved)
    def post(self, request: Request) -> Response:
        """Make a date a full day, a half day or closed, for the market or for one product."""
        fields, act = read(self, serializers.DayKind)
        calendar.set_day(fields["date"], fields["kind"], fields["underlying"], act, fields.get("shown"))
        return saved()
