"""What other systems tell us over HTTP: prices, and trades done elsewhere."""

from typing import Any

from rest_framework import serializers as s

from tradeguard.engine.protocol.commands import MAX_PRICES, MAX_TEXT
from tradeguard.trading.serializers.fields import SIDES, Exact, name, quantity
from tradeguard.web.api import Strict


class Marks(s.DictField):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and len(data) > MAX_PRICES:
            raise s.ValidationError(f"Send at most {MAX_PRICES:,} prices at a time.")
        return super().to_internal_value(data)


class PricesSent(Strict):
    prices = Marks(child=Exact(), allow_empty=False, help_text="By series. If one is refused, none is set")
    why = s.CharField(max_length=200, required=False, help_text="With a reason, each price is in the exchange's audit")


class FilledOutside(Strict):
    user = name(help_text="The trading ID whose group it counts for")
    series = name()
    side = s.ChoiceField(SIDES)
    qty = quantity()
    price = Exact()
    trade_id = s.CharField(max_length=MAX_TEXT, help_text="It counts once a day for each ID and source")
    account = s.CharField(max_length=MAX_TEXT, required=False, help_text="By default, the trading ID's")
    source = s.CharField(max_length=MAX_TEXT, required=False, help_text="Where it was done")  # type: ignore[assignment]
