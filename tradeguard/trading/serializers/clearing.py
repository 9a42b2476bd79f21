from typing import Any

from rest_framework import serializers as s

from tradeguard.trading.serializers.fields import (
    POSITIONS,
    SIDES,
    Done,
    Exact,
    Reasoned,
    Shape,
    name,
    quantity,
    text,
)
from tradeguard.web.api import Strict

CALLS = ("day_end", "market_open")


class LongShort(Shape):
    long = s.IntegerField()
    short = s.IntegerField()


class ClearedPosition(Shape):
    clearer = s.CharField()
    participant = s.CharField()
    series = s.CharField()
    clearing_house = s.CharField()
    overnight = LongShort()
    current = LongShort()
    next = LongShort()
    margin = s.CharField(help_text="On the current position")


class ClearedPositions(Done):
    positions = ClearedPosition(many=True)
    total = s.IntegerField()
    finalized = s.BooleanField()


class PositionChange(Strict):
    participant = name()
    series = name()
    qty = quantity()
    request_id = name(required=False, help_text="Sending a request again under the same id applies it once")


class TakenUp(PositionChange):
    side = s.ChoiceField(SIDES)
    price = Exact()
    position = s.ChoiceField(POSITIONS, required=False)
    t1 = s.BooleanField(required=False, help_text="An after-hours trade")
    trade = s.IntegerField(
        min_value=1, max_value=10**15, required=False, help_text="Moves this given-up trade from its broker"
    )
    account = s.CharField(max_length=128, required=False, help_text="With `trade`: the account that takes it")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """A Trading Unit could otherwise free its credit with a trade that never was."""
        if "account" in attrs and "trade" not in attrs:
            raise s.ValidationError({"account": "A trade from outside reaches an account as an outside fill."})
        return attrs


class OutsideTakeUp(Shape):
    number = s.IntegerField()
    at = s.DateTimeField()
    participant = s.CharField()
    series = s.CharField()
    side = s.ChoiceField(SIDES)
    price = s.CharField()
    qty = s.IntegerField()
    t1 = s.BooleanField()
    undone = s.BooleanField()


class OutsideTakeUps(Done):
    take_ups = OutsideTakeUp(many=True)
    total = s.IntegerField()


class TakeUpUndone(Reasoned):
    participant = name()


class GivenUp(Shape):
    trade = s.IntegerField()
    broker = s.CharField()
    participant = s.CharField(help_text="Who may take it up")
    series = s.CharField()
    side = s.ChoiceField(SIDES)
    price = s.CharField()
    qty = s.IntegerField()
    t1 = s.BooleanField()
    taken = s.BooleanField()
    yours = s.BooleanField(help_text="Whether it is given up to your firm")


class GivenUps(Done):
    give_ups = GivenUp(many=True)
    total = s.IntegerField()


class MarginCallMade(Shape):
    clearer = s.CharField()
    kind = s.ChoiceField(CALLS)
    date = s.DateField(allow_null=True)
    at = s.DateTimeField()
    due = s.CharField()
    collateral = s.CharField()
    variation = s.CharField()
    margin = s.CharField()
    call = s.CharField(help_text="Negative when it may be withdrawn")
    collected = s.BooleanField()
    number = s.IntegerField(allow_null=True, help_text="For asking for its lines; null once they are gone")


class MarginCallLine(LongShort):
    participant = s.CharField()
    series = s.CharField()
    price = text(help_text="At which the call marked it")
    variation = s.CharField()
    margin = s.CharField()
    collateral = s.CharField()
    call = s.CharField()


class MarginCallLines(Done):
    lines = MarginCallLine(many=True)
    total = s.IntegerField()


class MarginCalls(Done):
    calls = MarginCallMade(many=True)
    total = s.IntegerField()


class MarginCallWanted(Strict):
    kind = s.ChoiceField(CALLS)
    clearer = name(required=False, help_text="By default, every clearer")
    prices = s.DictField(child=Exact(), required=False, help_text="By series; by default, the market's own")


class MarginCallReplies(Done):
    calls = s.ListField(child=s.DictField(), help_text="The engine's reply for each clearer")


class SettlementPrices(Strict):
    prices = s.DictField(child=Exact(), required=False, help_text="By series; by default, from the day's trading")
    why = s.CharField(max_length=200, required=False, help_text="The reason, for the audit trail")


class ClearerCapital(Shape):
    clearer = s.CharField()
    limit = text()
    margin = s.CharField(help_text="On its net next-day positions")
    loss = s.CharField(help_text="Unpaid, at the latest prices")
    net_margin = s.CharField()
    excess = s.CharField()
    deposit = s.CharField()
    deposit_needed = s.CharField()
    state = s.ChoiceField(("within", "covered", "over", "adding"))
    disconnected = s.BooleanField()


class ClearersCapital(Done):
    clearers = ClearerCapital(many=True)
    after_hours = s.BooleanField(help_text="Whether the limit is being enforced now")


class CapitalLimitSet(Reasoned):
    limit = Exact(2, 17, min_value=0, allow_null=True, help_text="In HKD; null for none")
    shown = Exact(2, 24, required=False, allow_null=True, help_text="The limit that you saw. A 409 if it has changed")


class DepositHeld(Reasoned):
    amount = Exact(2, 17, min_value=0, help_text="The whole deposit now held, in HKD")
    shown = Exact(2, 24, required=False, help_text="The deposit that you saw. A 409 if it has changed")


class Disconnection(Reasoned):
    disconnected = s.BooleanField(default=True, help_text="False connects it again")


class Disconnected(Done):
    cancelled = s.IntegerField()
    remaining = s.IntegerField()


class ClosedOut(Done):
    closed = s.IntegerField()
    remaining = s.IntegerField(help_text="Contracts for which the books had no buyer or seller")
