"""Fields that the trading routes share. Prices and money stay text on their way to the engine."""

from decimal import Decimal
from typing import Any, get_args

from rest_framework import serializers as s

from tradeguard.engine.protocol.market_commands import Phase
from tradeguard.web.api import Paging, Strict

PHASES = get_args(Phase)
SIDES = ("buy", "sell")
POSITIONS = ("open", "close")


class Exact(s.DecimalField):
    """A price, or with `places=2` an amount of money."""

    def __init__(self, places: int = 8, digits: int = 18, **options: Any) -> None:
        super().__init__(max_digits=digits, decimal_places=places, **options)

    def run_validation(self, data: Any = s.empty) -> Any:
        value = super().run_validation(data)
        return f"{value.normalize():f}" if isinstance(value, Decimal) else value


def name(**options: Any) -> s.CharField:
    return s.CharField(max_length=64, **options)


def quantity(**options: Any) -> s.IntegerField:
    return s.IntegerField(min_value=1, max_value=10**9, **options)


def text(**options: Any) -> s.CharField:
    """A price, an amount or a name in a reply, which may be absent."""
    return s.CharField(allow_null=True, required=False, **options)


class Shape(s.Serializer[Any]):
    pass


class Done(Shape):
    ok = s.BooleanField()


class Reasoned(Strict):
    why = s.CharField(max_length=200, help_text="The reason, for the audit trail")


class Window(Paging):
    limit = s.IntegerField(min_value=1, max_value=500, default=100)


class RatioLeg(Shape):
    series = name()
    ratio = s.IntegerField(min_value=-(10**6), max_value=10**6, help_text="Negative for a sold leg")
