"""Accounts as the engine has them now. A parent's lists hold the rows of every account below it."""

from collections.abc import Callable

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.credit.serializers import live as serializers
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.account_answers import AccountView
from tradeguard.engine.protocol.replies import Answered, Fields
from tradeguard.ptlg import samples, selectors
from tradeguard.ptlg.live_accounts import as_seen_by
from tradeguard.ptlg.models import Account
from tradeguard.ptlg.serializers import CounterSamplesSerializer, GroupOrdersSerializer, GroupTradesSerializer
from tradeguard.web.api import Api, Paging
from tradeguard.web.engine import ask
from tradeguard.web.roles import Permission


class LiveApi(Api):
    needs = {"GET": Permission.SEE}

    def views(self, names: list[str]) -> list[AccountView]:
        found = ask(commands.AccountViews(accounts=names))["accounts"]
        login = self.login
        return [as_seen_by(login, view) for view in found if login.sees(view["clearer"], view["participant"] or "")]

    def view(self, name: str) -> AccountView:
        selectors.require(self.login, "account", name)
        for view in self.views([name]):
            return view
        raise selectors.unknown("account")

    def listing(self, kind: Callable[..., Answered[Fields]], name: str, page: type[Paging] = Paging) -> Response:
        selectors.require(self.login, "account", name)
        return Response(ask(kind(account=name, **self.query(page))))


class Accounts(LiveApi):
    @extend_schema(parameters=[Paging], responses=serializers.LiveAccounts)
    def get(self, request: Request) -> Response:
        """Your accounts by name, with their live figures, levels and blocks."""
        page = self.query(Paging)
        names = Account.objects.restrict(self.login).order_by("name").values_list("name", flat=True)
        views = self.views(list(names[page["offset"] : page["offset"] + page["limit"]]))
        return Response({"ok": True, "accounts": views, "total": names.count()})


class OneAccount(LiveApi):
    @extend_schema(responses=serializers.LiveAccount)
    def get(self, request: Request, name: str) -> Response:
        """An account's live figures, levels and blocks."""
        return Response(self.view(name))


class Positions(LiveApi):
    @extend_schema(parameters=[serializers.PositionsPage], responses=serializers.AccountPositions)
    def get(self, request: Request, name: str) -> Response:
        """An account's positions, with their marks and today's profit."""
        return self.listing(commands.AccountPositions, name, serializers.PositionsPage)


class Margin(LiveApi):
    @extend_schema(parameters=[Paging], responses=serializers.AccountMargin)
    def get(self, request: Request, name: str) -> Response:
        """An account's margin by commodity."""
        return self.listing(commands.AccountMargin, name)


class Orders(LiveApi):
    @extend_schema(parameters=[Paging], responses=GroupOrdersSerializer)
    def get(self, request: Request, name: str) -> Response:
        """An account's open orders, newest first."""
        return self.listing(commands.Orders, name)


class Trades(LiveApi):
    @extend_schema(parameters=[Paging], responses=GroupTradesSerializer)
    def get(self, request: Request, name: str) -> Response:
        """An account's trades of the day, newest first."""
        return self.listing(commands.Trades, name)


class Samples(LiveApi):
    @extend_schema(responses=CounterSamplesSerializer)
    def get(self, request: Request, name: str) -> Response:
        """An account's figures and limits through the business day. Each point has the worst since the one before."""
        key, date = samples.account_key(name, self.view(name)["participant"]), selectors.business_date()
        return Response({"date": date, "samples": samples.of_day(key, date)})
