"""Operations' routes: phases, hours and weather, tailor-made combinations, and error trades."""

from datetime import date

from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.engine.market.hours import STANDARD_HOURS
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.trading import sessions
from tradeguard.trading.api.base import StrictApi
from tradeguard.trading.api.fields import PHASES, Done, Exact, Reasoned, Shape, name, text
from tradeguard.trading.api.market import NextPhase, TickerFilter, TickerTrade
from tradeguard.trading.models import BadWeather, Switches, TradingHours
from tradeguard.trading.timetable import market_now, timetable, underlyings_of
from tradeguard.web.api import Api
from tradeguard.web.engine import accepted, engine
from tradeguard.web.roles import EVERYONE, OPERATIONS


class OperationsApi(StrictApi):
    roles = {"POST": OPERATIONS}

    def send(self, op: str, shape: type[Shape], **fields: object) -> Response:
        return Response(accepted(engine().call({"op": op, **fields, **self.body(shape)}, actor=self.login.username)))


class Day(s.DateField):
    """A date in the years that the holiday calendar covers."""

    def to_internal_value(self, value: date | str) -> date:
        day = super().to_internal_value(value)
        if not 2000 <= day.year <= 2099:
            raise s.ValidationError("Give a date in the years 2000 to 2099.")
        return day


class PhaseByHand(Reasoned):
    phase = s.ChoiceField(PHASES)
    underlying = name(required=False, help_text="By default, all")
    day_end = s.BooleanField(default=False)


class AuctionHeld(Shape):
    series = s.CharField()
    price = s.CharField()
    qty = s.IntegerField()


class PhaseSet(Done):
    auctions = AuctionHeld(many=True, required=False)


class Session(OperationsApi):
    @extend_schema(request=PhaseByHand, responses=PhaseSet)
    def post(self, request: Request) -> Response:
        """Set a phase by hand. It holds until the schedule is resumed."""
        asked = self.body(PhaseByHand)
        actor = self.login.username
        return Response(
            sessions.set_phase(actor, asked["phase"], asked.get("underlying"), asked["day_end"], asked["why"])
        )


class Resumption(Shape):
    underlying = name(required=False, help_text="By default, all")


class Resume(OperationsApi):
    @extend_schema(request=Resumption, responses=Done)
    def post(self, request: Request) -> Response:
        """Hand a phase that was set by hand back to the schedule."""
        sessions.resume(self.login.username, self.body(Resumption).get("underlying"))
        return Response({"ok": True})


class ScheduleDate(Shape):
    date = Day(required=False, help_text="By default, the business date")


class ScheduleSwitches(Shape):
    follow_schedule = s.BooleanField(required=False)
    weather_rule = s.BooleanField(required=False)


class DaySchedule(ScheduleSwitches):
    date = s.DateField()
    kind = s.CharField(help_text="full, half or closed")
    holiday = s.CharField()
    no_after_hours = s.CharField(help_text="Why the day has no after-hours session; empty if it has one")
    weather = text()
    steps = s.DictField(child=NextPhase(many=True), help_text="By underlying")
    duties = s.DictField(child=s.DateTimeField(), help_text="When finalizing and the two margin calls are sent")


class Schedule(StrictApi):
    roles = {"GET": EVERYONE, "PATCH": OPERATIONS}

    @extend_schema(parameters=[ScheduleDate], responses=DaySchedule)
    def get(self, request: Request) -> Response:
        """A business day's timetable, from the hours, the calendar and the weather."""
        asked = self.query(ScheduleDate).get("date")
        market = market_now()
        day = asked or (
            date.fromisoformat(market["date"]) if market["date"] else timezone.localdate(timezone=HONG_KONG)
        )
        table = timetable(day, underlyings_of(market))
        weather = BadWeather.objects.filter(date=day).values_list("signal", flat=True).first()
        steps = {key: [{"at": step.at, "phase": step.phase} for step in each] for key, each in table.steps.items()}
        return Response(ScheduleSwitches(Switches.current()).data | vars(table) | {"steps": steps, "weather": weather})

    @extend_schema(request=ScheduleSwitches, responses=Done)
    def patch(self, request: Request) -> Response:
        """Switch the live schedule, or the weather rule, on or off."""
        sessions.set_switches(self.login.username, self.body(ScheduleSwitches))
        return Response({"ok": True})


class WeatherAtNoon(Shape):
    date = Day()
    signal = s.ChoiceField(BadWeather.Signal.choices, allow_null=True, help_text="Null if none was up")


class Weather(OperationsApi):
    @extend_schema(request=WeatherAtNoon, responses=Done)
    def post(self, request: Request) -> Response:
        """Record the warning that was still up at noon. It drops that day's after-hours session."""
        asked = self.body(WeatherAtNoon)
        sessions.set_weather(self.login.username, asked["date"], asked["signal"])
        return Response({"ok": True})


class DatedHours(Shape):
    id = s.IntegerField(read_only=True, allow_null=True, help_text="Null for standard hours")
    underlying = name(help_text="* for every product without hours of its own")
    since = Day()
    opens = s.TimeField()
    closes = s.TimeField()
    half_day_closes = s.TimeField()
    auction = s.BooleanField(default=False)
    lunch_starts = s.TimeField(allow_null=True, default=None)
    lunch_ends = s.TimeField(allow_null=True, default=None)
    night_opens = s.TimeField(allow_null=True, default=None)
    night_closes = s.TimeField(allow_null=True, default=None)


class AllHours(Shape):
    hours = DatedHours(many=True)


class HoursList(StrictApi):
    roles = {"GET": EVERYONE, "POST": OPERATIONS}

    @extend_schema(responses=AllHours)
    def get(self, request: Request) -> Response:
        """Every product's trading hours, past, present and announced."""
        rows = [*STANDARD_HOURS, *TradingHours.objects.order_by("-since")[:2000]]
        return Response(AllHours({"hours": rows}).data)

    @extend_schema(request=DatedHours, responses=DatedHours)
    def post(self, request: Request) -> Response:
        """Set an underlying's hours from a date on."""
        return Response(DatedHours(sessions.save_hours(self.login.username, self.body(DatedHours))).data)


class HoursRow(Api):
    roles = {"DELETE": OPERATIONS}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Withdraw hours that operations entered."""
        sessions.delete_hours(self.login.username, get_object_or_404(TradingHours, pk=id))
        return Response(status=204)


class TmcDeletion(Reasoned):
    series = name()
    trades = s.BooleanField(default=False, help_text="Cancel its trades too")


class TmcDeleted(Done):
    cancelled = s.IntegerField(help_text="Orders")
    trades = s.IntegerField()


class DeleteTmc(OperationsApi):
    @extend_schema(request=TmcDeletion, responses=TmcDeleted)
    def post(self, request: Request) -> Response:
        """Delete a tailor-made combination with its orders."""
        return self.send("delete_tmc", TmcDeletion)


class TradedLeg(Shape):
    series = s.CharField()
    ratio = s.IntegerField()
    price = s.CharField()
    low = text(help_text="The leg's range of the day")
    high = text()


class NamedTrade(TickerTrade):
    buyer = text()
    seller = text()
    legs = TradedLeg(many=True)


class NamedTrades(Done):
    trades = NamedTrade(many=True)


class TradeFilter(TickerFilter):
    trade = s.IntegerField(min_value=1, max_value=10**15, required=False)


class AllTrades(Api):
    roles = {"GET": OPERATIONS}

    @extend_schema(parameters=[TradeFilter], responses=NamedTrades)
    def get(self, request: Request) -> Response:
        """The latest trades, with both sides' names and their legs."""
        return Response(accepted(engine().query({"op": "ticker", "parties": True, **self.query(TradeFilter)})))


class BandWanted(Shape):
    series = name()
    trade = s.IntegerField(min_value=1, max_value=10**15, required=False, help_text="By default, the market now")
    notation = Exact(required=False, help_text="Instead of the market's notation price")


class ErrorBand(Done):
    notation = s.CharField()
    low = s.CharField()
    high = s.CharField()
    basis = s.CharField(help_text="Where the notation price came from")
    outside = s.BooleanField(allow_null=True, help_text="Whether the trade lies outside the band")


class Band(Api):
    roles = {"GET": EVERYONE}

    @extend_schema(parameters=[BandWanted], responses=ErrorBand)
    def get(self, request: Request) -> Response:
        """The prices between which a trade is no error."""
        return Response(accepted(engine().query({"op": "error_band", **self.query(BandWanted)})))


class TradeCancellation(Reasoned):
    notation = Exact(required=False, help_text="Instead of the market's notation price")


class CancelTrade(OperationsApi):
    @extend_schema(request=TradeCancellation, responses=Done)
    def post(self, request: Request, trade: int) -> Response:
        """Cancel a trade that lies outside its error band."""
        return self.send("cancel_trade", TradeCancellation, trade=trade)


class LegRepricing(Reasoned):
    prices = s.DictField(child=Exact(), help_text="By leg")
    consent = s.ListField(child=name(), max_length=2, help_text="The participants that agreed: both sides")


class Reprice(OperationsApi):
    @extend_schema(request=LegRepricing, responses=Done)
    def post(self, request: Request, trade: int) -> Response:
        """Give the legs of a tailor-made combination's trade other prices, with the same net price."""
        return self.send("reprice_legs", LegRepricing, trade=trade)
