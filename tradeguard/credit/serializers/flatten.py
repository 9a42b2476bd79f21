from decimal import Decimal
from typing import Any

from rest_framework import serializers as s

from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.ptlg.serializers import ReasonField
from tradeguard.trading.serializers.fields import SIDES, Exact
from tradeguard.web.api import Strict

MOST_POSITIONS = 2_000


def _band(default: int, what: str) -> s.DecimalField:
    words = f"How far from the mark {what} may trade, in percent"
    return s.DecimalField(
        None, 2, min_value=Decimal(0), max_value=Decimal(100), default=Decimal(default), help_text=words
    )


class ClosingTerms(s.Serializer[Any]):
    band = _band(1, "a future")
    option_band = _band(10, "an option")
    rest = s.BooleanField(default=False, help_text="What doesn't fill at once works for the day, and is not cancelled")


class ClosingOrder(Strict):
    account = s.CharField(max_length=128)
    user = s.CharField(max_length=128, help_text="A trading ID of the account's participant")
    series = s.CharField(max_length=128)
    side = s.ChoiceField(SIDES)
    qty = s.IntegerField(min_value=1, max_value=MAX_QTY, help_text="It is cut to what is left to close")
    price = Exact(min_value=Decimal("1e-8"), max_value=Decimal(10**9), help_text="It is drawn in to the band")


class FlattenOrder(ClosingTerms, Strict):
    orders = s.ListField(child=ClosingOrder(), min_length=1, max_length=MOST_POSITIONS)
    reason = ReasonField(required=False, help_text="For the audit trail")


class ClosingRow(s.Serializer[Any]):
    account = s.CharField()
    title = s.CharField(allow_blank=True, help_text="The account's display name")
    participant = s.CharField()
    series = s.CharField()
    position = s.IntegerField()
    mark = s.CharField(allow_null=True)
    marked_at = s.CharField(allow_null=True, help_text="When the mark was last set")
    stale = s.BooleanField(help_text="Whether that is longer ago than operations allow")
    working = s.IntegerField(help_text="In its open orders on the closing side")
    side = s.ChoiceField(SIDES)
    qty = s.IntegerField(help_text="What a closing order could be for now")
    price = s.CharField(allow_null=True, help_text="The edge of the band")
    obstacle = s.CharField(allow_null=True, help_text="What would refuse that order")


class ClosingUser(s.Serializer[Any]):
    user = s.CharField()
    participant = s.CharField()


class Closeout(s.Serializer[Any]):
    results = ClosingRow(many=True)
    more = s.BooleanField(help_text=f"There are over {MOST_POSITIONS:,} positions: flatten the accounts below, in turn")
    trading = s.IntegerField(help_text="How many of these accounts are not stopped, and could open positions again")
    users = ClosingUser(many=True, help_text="The trading IDs that may send the orders")


class SentOrder(s.Serializer[Any]):
    account = s.CharField()
    series = s.CharField()
    side = s.ChoiceField(SIDES)
    ids = s.ListField(child=s.CharField(), help_text="Several, if the exchange's size limit split it")
    qty = s.IntegerField(help_text="What was sent")
    price = s.CharField(allow_null=True)
    filled = s.IntegerField(help_text="At once. An outside venue's fills come later")
    reason = s.CharField(allow_null=True, help_text="Why less was sent than you asked")
    text = s.CharField(allow_null=True)


class Flattened(s.Serializer[Any]):
    results = SentOrder(many=True, help_text="One for each of `orders`")
