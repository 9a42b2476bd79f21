"""The routes of Find an order, with what they take and answer."""

import datetime
from base64 import b64decode
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.insight.orders import search
from tradeguard.sheets.writing import XLSX
from tradeguard.web.api import Api, Strict, attachment
from tradeguard.web.roles import Permission

MAY_SEARCH = Permission.SEE_ORDERS | Permission.SEE_EXCHANGE


def _term(text: str = "") -> s.CharField:
    return s.CharField(max_length=140, required=False, trim_whitespace=False, help_text=text)


def _maybe(text: str = "") -> s.CharField:
    return s.CharField(allow_null=True, allow_blank=True, help_text=text)


class OrderSearch(Strict):
    order_id = _term("Ours. A quote's finds both of its sides")
    venue_id = _term("An outside venue's OrderID")
    account = _term()
    trading_id = _term()
    series = _term()
    since = s.DateField(default=datetime.date.min, help_text="The first business day")
    until = s.DateField(default=datetime.date.max, help_text="The last")
    limit = s.IntegerField(min_value=1, max_value=1000, default=50)
    offset = s.IntegerField(min_value=0, max_value=10_000, default=0)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["since"] > attrs["until"]:
            raise s.ValidationError({"until": "The last day is before the first."})
        return attrs


class WhichOrder(Strict):
    date = s.DateField(help_text="Any business day on which a search lists it")
    trading_id = s.CharField(max_length=128, trim_whitespace=False)
    order_id = s.CharField(max_length=140, trim_whitespace=False)
    carried = s.BooleanField(allow_null=True, default=None, help_text="Says which, if two have that id on that day")


class PastTerms(s.Serializer[Any]):
    date = s.DateField(help_text="The business day")
    at = s.DateTimeField()
    series = _maybe()
    side = _maybe()
    qty = s.IntegerField(allow_null=True)
    price = _maybe()
    filled = s.IntegerField(allow_null=True)


class PastOrder(PastTerms):
    trading_id = s.CharField()
    order_id = s.CharField()
    venue_id = _maybe()
    clearer = _maybe("Null for an unknown trading ID")
    participant = _maybe()
    ptlg = _maybe()
    account = _maybe()
    state = s.CharField(help_text="open, filled, cancelled, busted or refused")
    carried = s.BooleanField(help_text="It was entered on an earlier day")


class PastOrders(s.Serializer[Any]):
    orders = PastOrder(many=True)
    more = s.BooleanField()


class OrderStep(PastTerms):
    kind = s.CharField()
    refused = s.BooleanField()
    tif = _maybe()
    open_qty = s.IntegerField(allow_null=True)
    trade = s.IntegerField(allow_null=True)
    trade_id = _maybe("An outside venue's")
    reason = _maybe()
    text = _maybe()
    details = _maybe("Its other fields, as JSON")
    actor = _maybe()
    limits = s.IntegerField(help_text="A place in the answer's `limits`")


class PastLimit(s.Serializer[Any]):
    ptlg = _maybe()
    account = _maybe()
    name = s.CharField()
    tradable = s.CharField(allow_blank=True)
    label = s.CharField()  # type: ignore[assignment]
    value = s.IntegerField(help_text="The tighter of the next two")
    clearer = s.IntegerField(allow_null=True)
    own = s.IntegerField(allow_null=True)


class OrderLife(s.Serializer[Any]):
    order = PastOrder()
    steps = OrderStep(many=True)
    limits = s.ListField(child=PastLimit(many=True))


class Orders(Api):
    needs = {"GET": MAY_SEARCH}

    @extend_schema(parameters=[OrderSearch], responses=PastOrders)
    def get(self, request: Request) -> Response:
        """The orders that you may see, of any day, newest first. Each field that is given must match exactly."""
        return Response(search(self.login, "find_orders", self.query(OrderSearch)))


class OrdersFile(Api):
    needs = {"GET": MAY_SEARCH}

    @extend_schema(parameters=[OrderSearch], responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """All that the search finds, with their steps."""
        content = search(self.login, "find_orders", self.query(OrderSearch), file=True)
        return attachment(b64decode(content), XLSX, "orders.xlsx")


class Life(Api):
    needs = {"GET": MAY_SEARCH}

    @extend_schema(parameters=[WhichOrder], responses=OrderLife)
    def get(self, request: Request) -> Response:
        """Every step of an order, on all of its days, with the limits that were in force."""
        return Response(search(self.login, "order_life", self.query(WhichOrder)))


class LifeFile(Api):
    needs = {"GET": MAY_SEARCH}

    @extend_schema(parameters=[WhichOrder], responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """The same as a workbook."""
        content = search(self.login, "order_life", self.query(WhichOrder), file=True)
        return attachment(b64decode(content), XLSX, "order.xlsx")
