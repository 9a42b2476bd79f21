from typing import Any, get_args

from rest_framework import serializers as s

from tradeguard.engine.analysis.stress.findings import Fault, Treatment
from tradeguard.web.api import Paging

PRICE_SHOCKS = "-12,-8,-5,-2,0,2,5,8,12"
VOLATILITY_SHOCKS = "-5,0,5,10,20"


class Shocks(s.CharField):
    """Numbers with commas between them, read as a sorted list."""

    def __init__(self, most: int, lowest: int, highest: int, **options: Any) -> None:
        super().__init__(max_length=200, **options)
        self.most, self.shock = most, s.DecimalField(None, 2, min_value=lowest, max_value=highest)

    def run_validation(self, data: Any = s.empty) -> Any:
        words = super().run_validation(data).replace("−", "-").replace("%", " ").replace(",", " ").split()
        shocks = sorted({self._read(word) for word in words})
        if not 0 < len(shocks) <= self.most:
            raise s.ValidationError(f"Give from 1 to {self.most} shocks, with commas between them.")
        return shocks

    def _read(self, word: str) -> float:
        try:
            return float(self.shock.run_validation(word)) + 0.0  # never a negative zero
        except s.ValidationError:
            wanted = f"from {self.shock.min_value} to {self.shock.max_value}, with at most two decimals"
            raise s.ValidationError(f"{word} is not a number {wanted}.") from None


class StressQuery(Paging):
    account = s.CharField(max_length=128, default="", help_text="With all below it. By default, all that you see")
    underlying = s.CharField(max_length=128, default="", help_text="The only one that moves. By default, all do")
    prices = Shocks(13, -99, 300, default=PRICE_SHOCKS, help_text="Moves of the futures, in percent")
    volatilities = Shocks(7, -100, 300, default=VOLATILITY_SHOCKS, help_text="Points added to implied volatilities")
    price = s.FloatField(default=None, help_text="With `volatility`, the cell whose accounts are listed")
    volatility = s.FloatField(default=None, help_text="By default, the cell with the largest shortfall or loss")
    moment = s.IntegerField(min_value=0, max_value=2**62, default=0, help_text="An earlier answer's, to keep to it")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["price"] is not None or attrs["volatility"] is not None:
            for one, all_of_them in (("price", "prices"), ("volatility", "volatilities")):
                if attrs[one] not in attrs[all_of_them]:
                    raise s.ValidationError({one: f"Give one of `{all_of_them}`."})
        return attrs


class StressCell(s.Serializer[Any]):
    gain = s.IntegerField()
    under_water = s.IntegerField(help_text="Accounts whose equity would be negative")
    shortfall = s.IntegerField(help_text="The sum of those negative equities")


class StressedAccount(s.Serializer[Any]):
    account = s.CharField()
    title = s.CharField(allow_blank=True, help_text="Its display name")
    equity = s.IntegerField()
    gain = s.IntegerField()
    equity_after = s.IntegerField()
    gains = s.ListField(child=s.IntegerField(), help_text="Under each price shock, at the chosen volatility")
    left_out = s.ListField(child=s.CharField(), help_text="Its series that could not be repriced at all")


class StressDoubt(s.Serializer[Any]):
    fault = s.ChoiceField(get_args(Fault))
    counted = s.ChoiceField(get_args(Treatment))
    series = s.ListField(child=s.CharField(), help_text="At most 200")
    series_count = s.IntegerField()
    contracts = s.IntegerField()


class StressEstimate(s.Serializer[Any]):
    moment = s.IntegerField()
    at = s.DateTimeField()
    underlyings = s.ListField(child=s.CharField())
    accounts = s.IntegerField(help_text="Those that hold a position, or are under water without one")
    positions = s.IntegerField()
    prices = s.ListField(child=s.FloatField())
    volatilities = s.ListField(child=s.FloatField())
    grid = s.ListField(child=s.ListField(child=StressCell()), help_text="A row for each volatility shock")
    price = s.FloatField()
    volatility = s.FloatField()
    results = StressedAccount(many=True, help_text="In the chosen cell, the least equity first")
    doubts = StressDoubt(many=True)


class StressAnswer(s.Serializer[Any]):
    estimate = StressEstimate(allow_null=True, help_text="In whole HKD. Null while the journal is read: ask again")
    percent = s.IntegerField(help_text="How much of today's journal has been read")
