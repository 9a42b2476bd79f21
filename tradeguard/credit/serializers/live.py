from typing import Any

from rest_framework import serializers as s

from tradeguard.web.api import Paging

Shape = s.Serializer[Any]


class LiveAccount(Shape):
    account = s.CharField()
    clearer = s.CharField()
    participant = s.CharField(allow_null=True, help_text="Null for a parent, whose figures are the sums below it")
    parent = s.CharField(allow_null=True)  # type: ignore[assignment]
    counters = s.DictField(
        child=s.CharField(allow_null=True),
        help_text="`PNL`, `EQUITY`, `MARGIN`, `WORST_MARGIN` and `AVAILABLE`, in HKD. The last is null with no line",
    )
    limits = s.DictField(child=s.IntegerField(), help_text="Those that are not at their default")
    levels = s.DictField(
        child=s.CharField(), help_text="Of `LOSS`, `WORST_MARGIN` and `AVAILABLE`, where they have one"
    )
    tradables = s.DictField(child=s.DictField(), help_text="The counters, limits and levels of each that has a limit")
    blocks = s.ListField(child=s.CharField(), help_text="Its own: `LOSS` and `STOP`")
    stop_id = s.IntegerField(allow_null=True)
    from_above = s.ListField(child=s.CharField(), help_text="`LOSS`, `STOP` and `LIQUIDATE_ONLY` of accounts above it")
    open_orders = s.IntegerField()
    remaining = s.IntegerField(help_text="Cancellations that a button still waits for")
    unmarked = s.IntegerField(help_text="Its own positions that have no mark, and so no profit")
    stale = s.IntegerField(help_text="Its own positions whose mark is stale")
    without_array = s.IntegerField(help_text="Its own positions that have no risk array, and are margined at the UMR")


class Page(Shape):
    ok = s.BooleanField()
    total = s.IntegerField()


class LiveAccounts(Page):
    accounts = LiveAccount(many=True)


class PositionsPage(Paging):
    net = s.BooleanField(default=False, help_text="For a parent: one row for each series, with no opening price")


class AccountPosition(Shape):
    account = s.CharField()
    series = s.CharField()
    commodity = s.CharField(allow_null=True, help_text="Null with no risk array")
    qty = s.IntegerField(help_text="Negative if short")
    opening_qty = s.IntegerField()
    opening_price = s.CharField(allow_null=True)
    buying = s.IntegerField(help_text="In open orders")
    selling = s.IntegerField(help_text="In open orders")
    mark = s.CharField(allow_null=True)
    marked_at = s.CharField(allow_null=True, help_text="When the mark was last set")
    stale = s.BooleanField(help_text="Whether that is longer ago than operations allow")
    pnl = s.CharField(help_text="Today's, in HKD")


class AccountPositions(Page):
    positions = AccountPosition(many=True)


class MarginParts(Shape):
    scan = s.CharField()
    scenario = s.IntegerField(allow_null=True, help_text="The worst, from 1 to 16. Null if none loses")
    spreads = s.CharField(help_text="Their charge")
    minimum = s.CharField(help_text="The short option minimum")


class CommodityMargin(Shape):
    account = s.CharField()
    commodity = s.CharField(allow_null=True, help_text="Null for the series with no risk array, margined at their UMRs")
    margin = s.CharField()
    worst_margin = s.CharField(help_text="If the open orders fill in the worst way")
    parts = MarginParts(allow_null=True, help_text="Of `margin`")


class AccountMargin(Page):
    margin = CommodityMargin(many=True)
