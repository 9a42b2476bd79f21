"""What everyone may see of the market. None of it names a firm."""

from datetime import datetime

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.engine.protocol import market_commands
from tradeguard.trading.models import Hold, Notice
from tradeguard.trading.serializers import market as serializers
from tradeguard.trading.timetable import followed_timetable, market_now
from tradeguard.web.api import Api
from tradeguard.web.engine import ask
from tradeguard.web.roles import Permission


class Phases(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.MarketPhases)
    def get(self, request: Request) -> Response:
        """Each underlying's phase, and the next one on the schedule."""
        market = market_now()
        held = set(Hold.objects.values_list("underlying", flat=True))
        today = followed_timetable(market)
        steps = today.steps if today else {}
        now = datetime.fromisoformat(market["at"])
        rows = []
        for row in market["underlyings"]:
            is_held = row["underlying"] in held
            coming = (step for step in steps.get(row["underlying"], []) if step.at > now and not is_held)
            upcoming = next(({"at": step.at, "phase": step.phase} for step in coming), None)
            rows.append({**row, "held": is_held, "next": upcoming})
        notices = Notice.objects.order_by("-id").values("at", "text")[:30]
        return Response({**market, "underlyings": rows, "notices": notices})


class SeriesList(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.SeriesFilter], responses=serializers.MarketSeriesList)
    def get(self, request: Request) -> Response:
        """An underlying's futures and combinations, and one month of its options, with their best prices."""
        return Response(ask(market_commands.MarketView(**self.query(serializers.SeriesFilter))))


class Depth(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.OneSeries], responses=serializers.MarketDepth)
    def get(self, request: Request) -> Response:
        """The ten best prices on each side of a book, bait orders included."""
        return Response(ask(market_commands.Depth(**self.query(serializers.OneSeries))))


class Ticker(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.TickerFilter], responses=serializers.TickerTrades)
    def get(self, request: Request) -> Response:
        """The latest trades, newest first."""
        return Response(ask(market_commands.Ticker(**self.query(serializers.TickerFilter))))


class Strategy(Api):
    needs = {"POST": Permission.SEE}

    @extend_schema(request=serializers.StrategyLegs, responses=serializers.NamedStrategy)
    def post(self, request: Request) -> Response:
        """Name the strategy that some legs make, with its payoff and implied price. Changes nothing."""
        return Response(ask(market_commands.Strategy(**self.body(serializers.StrategyLegs))))
