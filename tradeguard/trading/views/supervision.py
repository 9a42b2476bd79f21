"""Operations' routes: phases, hours and weather, tailor-made combinations, and error trades."""

from collections.abc import Callable
from datetime import date

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.engine.protocol import market_commands
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.engine.reference.hours import STANDARD_HOURS, Hours
from tradeguard.exchange.models import Series
from tradeguard.trading import sessions
from tradeguard.trading.models import BadWeather, Switches, TradingHours
from tradeguard.trading.serializers import supervision as serializers
from tradeguard.trading.serializers.fields import Done
from tradeguard.trading.timetable import market_now, timetable, underlyings_of
from tradeguard.web.api import Api, Strict
from tradeguard.web.engine import ask, send
from tradeguard.web.roles import Permission


class Supervising(Api):
    needs = {"POST": Permission.SUPERVISE_MARKET}

    def send(self, kind: Callable[..., Command], shape: type[Strict], **fields: object) -> Response:
        return Response(send(kind(**fields, **self.body(shape)), actor=self.login.username))


class Session(Supervising):
    @extend_schema(request=serializers.PhaseByHand, responses=serializers.PhaseSet)
    def post(self, request: Request) -> Response:
        """Set a phase by hand. It holds until the schedule is resumed."""
        asked = self.body(serializers.PhaseByHand)
        actor = self.login.username
        return Response(
            sessions.set_phase(actor, asked["phase"], asked.get("underlying"), asked["day_end"], asked["why"])
        )


class Resume(Supervising):
    @extend_schema(request=serializers.Resumption, responses=Done)
    def post(self, request: Request) -> Response:
        """Hand a phase that was set by hand back to the schedule."""
        sessions.resume(self.login.username, self.body(serializers.Resumption).get("underlying"))
        return Response({"ok": True})


class Schedule(Api):
    needs = {"GET": Permission.SEE, "PATCH": Permission.SUPERVISE_MARKET}

    @extend_schema(parameters=[serializers.ScheduleDate], responses=serializers.DaySchedule)
    def get(self, request: Request) -> Response:
        """A business day's timetable, from the hours, the calendar and the weather."""
        asked = self.query(serializers.ScheduleDate).get("date")
        market = market_now()
        day = asked or (
            date.fromisoformat(market["date"]) if market["date"] else timezone.localdate(timezone=HONG_KONG)
        )
        table = timetable(day, underlyings_of(market))
        weather = BadWeather.objects.filter(date=day).values_list("signal", flat=True).first()
        steps = {key: [{"at": step.at, "phase": step.phase} for step in each] for key, each in table.steps.items()}
        return Response(
            serializers.ScheduleSwitches(Switches.current()).data | vars(table) | {"steps": steps, "weather": weather}
        )

    @extend_schema(request=serializers.ScheduleSwitches, responses=Done)
    def patch(self, request: Request) -> Response:
        """Switch the live schedule, or the weather rule, on or off."""
        sessions.set_switches(self.login.username, self.body(serializers.ScheduleSwitches))
        return Response({"ok": True})


class Weather(Supervising):
    @extend_schema(request=serializers.WeatherAtNoon, responses=Done)
    def post(self, request: Request) -> Response:
        """Record the warning that was still up at noon. With the weather rule on, it drops the after-hours session."""
        asked = self.body(serializers.WeatherAtNoon)
        sessions.set_weather(self.login.username, asked["date"], asked["signal"])
        return Response({"ok": True})


def _listed(hours: Hours, id: int | None = None) -> dict[str, object]:
    return vars(hours) | {"id": id, "digest": sessions.digest_of(hours)}


class HoursList(Api):
    needs = {"GET": Permission.SEE, "POST": Permission.SUPERVISE_MARKET}

    @extend_schema(responses=serializers.AllHours)
    def get(self, request: Request) -> Response:
        """Every product's trading hours, past, present and announced."""
        entered = TradingHours.objects.order_by("-since")[:2000]
        rows = [*map(_listed, STANDARD_HOURS), *(_listed(row.as_hours(), row.pk) for row in entered)]
        return Response(serializers.AllHours({"hours": rows}).data)

    @extend_schema(request=serializers.DatedHours, responses=serializers.DatedHours)
    def post(self, request: Request) -> Response:
        """Set an underlying's hours from a date on."""
        asked = self.body(serializers.DatedHours)
        shown = asked.pop("shown", None)
        row = sessions.save_hours(self.login.username, Hours(**asked), shown)
        return Response(serializers.DatedHours(_listed(row.as_hours(), row.pk)).data)


class HoursRow(Api):
    needs = {"DELETE": Permission.SUPERVISE_MARKET}

    @extend_schema(parameters=[serializers.HoursShown], responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Withdraw hours that operations entered."""
        sessions.delete_hours(self.login.username, id, self.query(serializers.HoursShown).get("shown"))
        return Response(status=204)


class DeleteTmc(Supervising):
    @extend_schema(request=serializers.TmcDeletion, responses=serializers.TmcDeleted)
    def post(self, request: Request) -> Response:
        """Delete a tailor-made combination with its orders."""
        return self.send(market_commands.DeleteTmc, serializers.TmcDeletion)


class AllTrades(Api):
    needs = {"GET": Permission.SEE_EXCHANGE}

    @extend_schema(parameters=[serializers.TradeFilter], responses=serializers.NamedTrades)
    def get(self, request: Request) -> Response:
        """The latest trades, with both sides' names and their legs."""
        query = self.query(serializers.TradeFilter)
        if name := query.get("series"):
            spellings = set(Series.objects.filter(name__iexact=name).values_list("name", flat=True))
            if name not in spellings:  # a tailor-made combination is not among them, and is named in capitals
                query["series"] = min(spellings, default=name.upper() if name.islower() else name)
        return Response(ask(market_commands.Ticker(parties=True, **query)))


class Band(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.BandWanted], responses=serializers.ErrorBand)
    def get(self, request: Request) -> Response:
        """The prices between which a trade is no error."""
        return Response(ask(market_commands.ErrorBand(**self.query(serializers.BandWanted))))


class CancelTrade(Supervising):
    @extend_schema(request=serializers.TradeCancellation, responses=serializers.TradesCancelled)
    def post(self, request: Request, trade: int) -> Response:
        """Cancel a trade that lies outside its error band."""
        return self.send(market_commands.CancelTrade, serializers.TradeCancellation, trade=trade)


class Reprice(Supervising):
    @extend_schema(request=serializers.LegRepricing, responses=Done)
    def post(self, request: Request, trade: int) -> Response:
        """Give the legs of a tailor-made combination's trade other prices, with the same net price."""
        return self.send(market_commands.RepriceLegs, serializers.LegRepricing, trade=trade)
