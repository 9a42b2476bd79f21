from rest_framework import serializers as s

from tradeguard.trading.serializers.fields import (
    POSITIONS,
    SIDES,
    Done,
    Exact,
    RatioLeg,
    Shape,
    name,
    quantity,
    text,
)
from tradeguard.web.api import Strict

VALIDITIES = ("day", "gtc", "gtd", "fak", "fok")


class OrderName(Strict):
    user = name()
    id = name(help_text="Yours to choose. Send an order again under the same id if its reply was lost.")


class OrderTexts(Strict):
    customer = name(required=False, allow_blank=True)
    info = name(required=False, allow_blank=True)


class SelfMatchTerms(Strict):
    smp = name(required=False, help_text="Two orders with the same one never trade with each other")
    smp_cancels = s.ChoiceField(("newest", "oldest"), required=False)


class OrderTerms(OrderTexts, SelfMatchTerms):
    user = name()
    series = name()
    side = s.ChoiceField(SIDES)
    price = Exact(required=False, help_text="Left out of an auction order and a market order")
    qty = quantity()
    tif = s.ChoiceField(VALIDITIES, required=False)
    until = s.DateField(required=False)
    auction = s.BooleanField(required=False)
    market = s.BooleanField(required=False, help_text="This and the next two are for an outside venue")
    stop = Exact(required=False, help_text="The price that triggers it")
    display = quantity(required=False, help_text="How much of an iceberg order is shown")
    inactive = s.BooleanField(required=False)
    t1 = s.BooleanField(required=False, help_text="Stays for the after-hours session")
    give_up = name(required=False)
    position = s.ChoiceField(POSITIONS, required=False)
    account = name(required=False, help_text="Left out, it is the trading ID's default account, if it has one")


class TicketOrder(OrderName, OrderTerms):
    pass


class OrderFill(Shape):
    price = s.CharField()
    qty = s.IntegerField()


class OrderTrade(OrderFill):
    trade = s.IntegerField(required=False)


class OrderTaken(Done):
    filled = s.IntegerField()
    open = s.IntegerField()
    trades = OrderTrade(many=True)


class BlockTradeLeg(OrderFill):
    series = s.CharField()
    side = s.ChoiceField(SIDES)


class FirmOrder(Shape):
    user = s.CharField()
    id = s.CharField()
    series = s.CharField()
    side = s.ChoiceField(SIDES)
    price = text()
    qty = s.IntegerField()
    filled = s.IntegerField()
    open = s.IntegerField()
    tif = s.CharField()
    state = s.CharField()
    kind = s.CharField(help_text="order, quote or block")
    cancelling = s.BooleanField(help_text="A cancellation waits for the session or the venue")
    source = s.CharField(required=False, help_text="The drop copy that shows it")  # type: ignore[assignment]
    amending = s.BooleanField(help_text="An amendment waits for the venue")
    ptlg = s.CharField()
    account = s.CharField(required=False)
    at = s.DateTimeField()
    until = s.DateField(allow_null=True, required=False)
    customer = text()
    info = text()
    auction = s.BooleanField(required=False)
    market = s.BooleanField(required=False)
    stop = s.CharField(required=False)
    display = s.IntegerField(required=False, help_text="How much of an iceberg order is shown")
    t1 = s.BooleanField(required=False)
    give_up = text()
    position = s.JSONField(required=False, help_text="open or close, or a list of one for each leg")
    counterparty = text(help_text="Of a block trade")
    legs = BlockTradeLeg(many=True, required=False)


class FirmOrders(Done):
    orders = FirmOrder(many=True)
    total = s.IntegerField()


class OrderChecked(Done):
    max_qty = s.IntegerField()


class OrderAmendment(OrderName, OrderTexts):
    price = Exact(required=False)
    qty = quantity(required=False, help_text="The new total, filled contracts included")
    tif = s.ChoiceField(VALIDITIES, required=False)
    until = s.DateField(required=False)


class TmcOrder(OrderName, OrderTexts, SelfMatchTerms):
    legs = RatioLeg(many=True, max_length=8)  # type: ignore[call-arg]
    side = s.ChoiceField(SIDES)
    price = Exact()
    qty = quantity()
    tif = s.ChoiceField(VALIDITIES, required=False)
    give_up = name(required=False)
    position = s.ListField(child=s.ChoiceField(POSITIONS), max_length=8, required=False, help_text="One for each leg")
    account = name(required=False, help_text="Left out, it is the trading ID's default account, if it has one")


class TmcTaken(OrderTaken):
    series = s.CharField()
    strategy = s.CharField()
    side = s.ChoiceField(SIDES)
    price = s.CharField()
    qty = s.IntegerField()
    reversed = s.BooleanField()


class QuoteWanted(Strict):
    user = name()
    series = name()
    qty = quantity(required=False)


class OwnTradingIds(Shape):
    users = s.ListField(child=s.CharField())


class FirmTrade(Shape):
    trade = s.IntegerField()
    kind = s.CharField()
    busted = s.BooleanField(help_text="Cancelled as an error trade")
    at = s.DateTimeField()
    ptlg = s.CharField()
    account = s.CharField(required=False)
    user = s.CharField()
    id = s.CharField()
    series = s.CharField()
    side = s.ChoiceField(SIDES)
    price = s.CharField()
    qty = s.IntegerField()


class FirmTrades(Done):
    trades = FirmTrade(many=True)
    total = s.IntegerField()
