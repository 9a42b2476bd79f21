from datetime import date

from rest_framework import serializers as s

from tradeguard.trading.models import BadWeather
from tradeguard.trading.serializers.fields import PHASES, Done, Exact, Reasoned, Shape, name, text
from tradeguard.trading.serializers.market import NextPhase, TickerFilter, TickerTrade
from tradeguard.web.api import Strict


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


class Resumption(Strict):
    underlying = name(required=False, help_text="By default, all")


class ScheduleDate(Shape):
    date = Day(required=False, help_text="By default, the business date")


class ScheduleSwitches(Strict):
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


class WeatherAtNoon(Strict):
    date = Day()
    signal = s.ChoiceField(BadWeather.Signal.choices, allow_null=True, help_text="Null if none was up")


class HoursShown(Shape):
    shown = s.CharField(
        max_length=64,
        required=False,
        allow_blank=True,
        write_only=True,
        help_text="The `digest` of the underlying's hours on that date, or empty for none. A 409 if they have changed",
    )


class DatedHours(HoursShown, Strict):
    digest = s.CharField(read_only=True)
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


class TmcDeletion(Reasoned):
    series = name()
    trades = s.BooleanField(default=False, help_text="Cancel its trades too")


class TmcDeleted(Done):
    cancelled = s.IntegerField(help_text="Orders")
    trades = s.IntegerField()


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


class TradeCancellation(Reasoned):
    notation = Exact(required=False, help_text="Instead of the market's notation price")


class TradesCancelled(Done):
    trades = s.ListField(child=s.IntegerField(), help_text="Their numbers")


class LegRepricing(Reasoned):
    prices = s.DictField(child=Exact(), help_text="By leg")
    consent = s.ListField(child=name(), max_length=2, help_text="The participants that agreed: both sides")
