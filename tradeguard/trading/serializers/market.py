from rest_framework import serializers as s

from tradeguard.trading.serializers.fields import PHASES, SIDES, Done, RatioLeg, Shape, name, quantity, text
from tradeguard.web.api import Lenient


class NextPhase(Shape):
    at = s.DateTimeField()
    phase = s.ChoiceField(PHASES)


class UnderlyingPhase(Shape):
    underlying = s.CharField()
    phase = s.ChoiceField(PHASES)
    held = s.BooleanField(help_text="Set by hand, and left alone by the schedule")
    tmc = s.BooleanField(help_text="Whether it may have tailor-made combinations")
    quoted = s.BooleanField(help_text="Whether any of its books holds an order")
    next = NextPhase(allow_null=True)


class MarketNotice(Shape):
    at = s.DateTimeField()
    text = s.CharField()


class MarketPhases(Done):
    date = s.DateField(allow_null=True)
    at = s.DateTimeField(help_text="The engine's clock")
    matching = s.CharField()
    finalized = s.BooleanField()
    underlyings = UnderlyingPhase(many=True)
    notices = MarketNotice(many=True)


class SeriesFilter(Shape):
    underlying = name()
    expiry = s.DateField(required=False, help_text="Of the options; by default the nearest")


class ListedLeg(RatioLeg):
    expiry = s.DateField(allow_null=True)


class MarketSeries(Shape):
    series = s.CharField()
    kind = s.CharField()
    underlying = s.CharField()
    expiry = s.DateField(allow_null=True)
    strike = text()
    tick = s.CharField()
    multiplier = s.CharField()
    suspended = s.BooleanField()
    phase = s.ChoiceField(PHASES)
    after_hours = text()
    bid = text()
    bid_qty = s.IntegerField()
    ask = text()
    ask_qty = s.IntegerField()
    last = text()
    settlement = text()
    volume = s.IntegerField()
    opening_price = text(help_text="Indicative before the auction, and calculated after it")
    opening_qty = s.IntegerField()
    strategy = text()
    legs = ListedLeg(many=True)


class MarketSeriesList(Done):
    series = MarketSeries(many=True)
    expiries = s.ListField(child=s.DateField())


class OneSeries(Shape):
    series = name()


class MarketDepth(Done):
    series = MarketSeries()
    bids = s.ListField(child=s.ListField(), help_text="[price, qty], best first")
    asks = s.ListField(child=s.ListField())
    auction_buys = s.IntegerField()
    auction_sells = s.IntegerField()
    night_low = text(help_text="The after-hours price limit")
    night_high = text()


class TickerFilter(Shape):
    underlying = name(required=False)
    series = name(required=False)
    limit = s.IntegerField(min_value=1, max_value=500, default=50)


class TickerTrade(Shape):
    trade = s.IntegerField()
    at = s.DateTimeField()
    series = s.CharField()
    price = s.CharField()
    qty = s.IntegerField()
    kind = s.CharField()
    cancelled = s.BooleanField()


class TickerTrades(Done):
    trades = TickerTrade(many=True)


class StrategyLegs(Lenient):
    legs = RatioLeg(many=True, max_length=8)  # type: ignore[call-arg]
    side = s.ChoiceField(SIDES, default="buy")
    qty = quantity(default=1)


class NamedStrategy(Done):
    strategy = s.CharField()
    series = text(help_text="The series that these legs go into, if it exists")
    reversed = s.BooleanField(help_text="Whether the side and the price's sign will be turned")
    divisor = s.IntegerField(help_text="The ratios' common divisor")
    tick = s.CharField()
    multiplier = s.CharField()
    implied_price = text(help_text="The net price that the outright books give; none if a leg lacks depth")
    reference_price = text(help_text="From the legs' latest prices")
    payoff = s.ListField(child=s.ListField(), help_text="[underlying, value at expiry] of the legs as given")
    slopes = s.ListField(child=s.IntegerField(), help_text="Of the payoff below its first point and above its last")
    one_expiry = s.BooleanField()


class QuoteRequested(Shape):
    at = s.DateTimeField()
    series = s.CharField()
    qty = s.IntegerField(allow_null=True)


class TmcList(Done):
    series = MarketSeries(many=True)
    total = s.IntegerField()
    created_today = s.IntegerField()
    daily_limit = s.IntegerField()
    quote_requests = QuoteRequested(many=True)
    templates = s.ListField(child=s.DictField(), help_text="An example of each prescribed strategy")


class TmcFilter(Shape):
    underlying = name(required=False)
