"""The order ticket, and a firm's orders and trades."""

from collections.abc import Callable
from typing import TypeVar

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.engine.protocol import commands, market_commands
from tradeguard.engine.protocol.replies import Answered, Fields
from tradeguard.ptlg.models import Participant, TradingId
from tradeguard.trading.serializers import orders as serializers
from tradeguard.trading.serializers.fields import (
    Done,
    Window,
)
from tradeguard.trading.serializers.market import TmcFilter, TmcList
from tradeguard.web.api import Api, Strict
from tradeguard.web.engine import ask, send
from tradeguard.web.errors import Refused
from tradeguard.web.roles import Permission

Built = TypeVar("Built", bound=commands.Command)


def _of_own_firm(view: Api, query: Callable[..., Answered[Fields]], rows: str) -> Response:
    window = view.query(Window)
    if not view.login.firm:  # the first login, which becomes the first clearer's manager
        return Response({"ok": True, rows: [], "total": 0})
    return Response(ask(query(**view.login.scope(), **window)))


class AsTradingId(Api):
    """A Trading Unit acting as one of its own trading IDs."""

    needs = {"POST": Permission.TRADE}
    keeps_replies = False  # in SQLite, a cancellation would wait for any firm's long save

    def command(self, kind: Callable[..., Built], shape: type[Strict]) -> Built:
        fields = self.body(shape)
        if not TradingId.objects.restrict(self.login).filter(name=fields["user"]).exists():
            raise Refused("unknown_user", f"Your firm has no trading ID {fields['user']}.", status=404)
        if "give_up" in fields:
            fields["give_up"] = self.taker(fields["give_up"])
        return kind(**fields)

    def taker(self, name: str) -> str:
        """A participant that can take the trades up. An outside venue has its own."""
        if ask(commands.Overview(ptlgs=[]))["matching"] == "external":
            return name
        others = Participant.objects.filter(departure=None).exclude(name=self.login.firm)
        found = others.filter(name=name).first() or others.filter(name__iexact=name).first()
        if found is None:
            text = f"{name} can't take a trade up. Give up to another participant of this market."
            raise Refused("unknown_participant", text, status=404)
        return found.name

    def send(self, kind: Callable[..., commands.Command], shape: type[Strict]) -> Response:
        return Response(send(self.command(kind, shape), actor=self.login.username))


class Orders(AsTradingId):
    needs = {"GET": Permission.SEE_ORDERS, "POST": Permission.TRADE}

    @extend_schema(parameters=[Window], responses=serializers.FirmOrders)
    def get(self, request: Request) -> Response:
        """Your firm's open and inactive orders."""
        return _of_own_firm(self, commands.Orders, "orders")

    @extend_schema(request=serializers.TicketOrder, responses=serializers.OrderTaken)
    def post(self, request: Request) -> Response:
        """Enter an order. It passes the same checks as one from the gateway."""
        return self.send(commands.Order, serializers.TicketOrder)


class Check(AsTradingId):
    @extend_schema(request=serializers.OrderTerms, responses=serializers.OrderChecked)
    def post(self, request: Request) -> Response:
        """Answer as an order would be answered, and change nothing."""
        return Response(ask(self.command(commands.Check, serializers.OrderTerms)))


class Amend(AsTradingId):
    @extend_schema(request=serializers.OrderAmendment, responses=serializers.OrderTaken)
    def post(self, request: Request) -> Response:
        """Amend an order."""
        return self.send(commands.Amend, serializers.OrderAmendment)


class Cancel(AsTradingId):
    @extend_schema(request=serializers.OrderName, responses=Done)
    def post(self, request: Request) -> Response:
        """Cancel an order."""
        return self.send(commands.Cancel, serializers.OrderName)


class Inactivate(AsTradingId):
    @extend_schema(request=serializers.OrderName, responses=Done)
    def post(self, request: Request) -> Response:
        """Take an order out of the book and the counters, and keep it."""
        return self.send(market_commands.Inactivate, serializers.OrderName)


class Activate(AsTradingId):
    @extend_schema(request=serializers.OrderName, responses=serializers.OrderTaken)
    def post(self, request: Request) -> Response:
        """Put an inactive order at the back of the queue. It is checked like a new one."""
        return self.send(market_commands.Activate, serializers.OrderName)


class Tmcs(AsTradingId):
    needs = {"GET": Permission.SEE, "POST": Permission.TRADE}

    @extend_schema(parameters=[TmcFilter], responses=TmcList)
    def get(self, request: Request) -> Response:
        """Today's tailor-made combinations by strategy, with their best orders, and the latest quote requests."""
        return Response(ask(market_commands.Tmcs(**self.query(TmcFilter))))

    @extend_schema(request=serializers.TmcOrder, responses=serializers.TmcTaken)
    def post(self, request: Request) -> Response:
        """Enter an order in a tailor-made combination, creating it if it is new."""
        return self.send(market_commands.Tmc, serializers.TmcOrder)


class QuoteRequests(AsTradingId):
    @extend_schema(request=serializers.QuoteWanted, responses=Done)
    def post(self, request: Request) -> Response:
        """Ask the market for a quote. The request doesn't show who made it."""
        return self.send(market_commands.QuoteRequest, serializers.QuoteWanted)


class Traders(Api):
    needs = {"GET": Permission.TRADE}

    @extend_schema(responses=serializers.OwnTradingIds)
    def get(self, request: Request) -> Response:
        """The trading IDs that your order ticket can act as."""
        ids = TradingId.objects.restrict(self.login).filter(suspended=False).order_by("name")
        return Response({"users": ids.values_list("name", flat=True)[:1000]})


class Trades(Api):
    needs = {"GET": Permission.SEE_ORDERS}

    @extend_schema(parameters=[Window], responses=serializers.FirmTrades)
    def get(self, request: Request) -> Response:
        """Your firm's trades of the day, newest first."""
        return _of_own_firm(self, commands.Trades, "trades")
