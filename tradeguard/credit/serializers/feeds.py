"""What other systems tell us over HTTP: prices, and trades done elsewhere."""

from typing import Any

from rest_framework import serializers as s

from tradeguard.engine.protocol.commands import MAX_PRICES, MAX_STALE_AFTER, MAX_TEXT
from tradeguard.trading.serializers.fields import SIDES, Done, Exact, Shape, name, quantity
from tradeguard.web.api import Paging, Strict


class Marks(s.DictField):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and len(data) > MAX_PRICES:
            raise s.ValidationError(f"Send at most {MAX_PRICES:,} prices at a time.")
        return super().to_internal_value(data)


class PricesSent(Strict):
    prices = Marks(child=Exact(), allow_empty=False, help_text="By series. If one is refused, none is set")
    why = s.CharField(max_length=200, required=False, help_text="With a reason, each price is in the exchange's audit")


class PricesFileQuery(s.Serializer[Any]):
    dry_run = s.BooleanField(default=False, help_text="Only show what it would do")
    skip_unknown = s.BooleanField(default=False, help_text="Leave out series that are not listed, and refuse nothing")
    why = s.CharField(max_length=200, required=False, help_text="With a reason, each price is in the exchange's audit")


class PriceMove(Shape):
    line = s.IntegerField()
    series = s.CharField()
    mark = s.CharField(allow_null=True, help_text="Until now")
    price = s.CharField()
    percent = s.CharField(allow_null=True)


class PricesFileRead(Done):
    prices = s.IntegerField()
    blank = s.IntegerField(help_text="Rows with no price, which are left out")
    unknown = s.IntegerField(help_text="Series that are not listed, and were left out")
    moves = PriceMove(many=True, required=False, help_text="Of a dry run: the 200 largest")


class MarksPage(Paging):
    search = s.CharField(max_length=MAX_TEXT, default="", allow_blank=True, help_text="A part of the series' name")


class SeriesMark(Shape):
    series = s.CharField()
    mark = s.CharField()
    marked_at = s.CharField(allow_null=True, help_text="When it was last set")
    stale = s.BooleanField()


class SeriesMarks(Done):
    marks = SeriesMark(many=True)
    total = s.IntegerField()
    stale = s.IntegerField(help_text="How many of the marks that a price has set are stale")
    stale_after = s.IntegerField(help_text="In seconds. With 0, no mark is ever stale")


class StaleTime(Strict):
    seconds = s.IntegerField(min_value=0, max_value=MAX_STALE_AFTER, help_text="With 0, no mark is ever stale")


class FilledOutside(Strict):
    user = name(help_text="The trading ID whose group it counts for")
    series = name()
    side = s.ChoiceField(SIDES)
    qty = quantity()
    price = Exact()
    trade_id = s.CharField(max_length=MAX_TEXT, help_text="It counts once a day for each ID and source")
    account = s.CharField(max_length=MAX_TEXT, required=False, help_text="By default, the trading ID's")
    source = s.CharField(max_length=MAX_TEXT, required=False, help_text="Where it was done")  # type: ignore[assignment]
