from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.credit.serializers import flatten as serializers
from tradeguard.engine.protocol import answers, commands
from tradeguard.ptlg.buttons import note_of
from tradeguard.ptlg.models import Account, TradingId
from tradeguard.ptlg.selectors import require
from tradeguard.web.api import Api
from tradeguard.web.engine import ask, send
from tradeguard.web.roles import Permission


def _bands(fields: Mapping[str, Any]) -> commands.Bands:
    return commands.Bands(futures=int(fields["band"] * 100), options=int(fields["option_band"] * 100))


class Flatten(Api):
    needs = {"GET": Permission.FLATTEN, "POST": Permission.FLATTEN}
    keeps_replies = False  # it must wait for no other firm's save

    @extend_schema(parameters=[serializers.ClosingTerms], responses=serializers.Closeout)
    def get(self, request: Request, name: str) -> Response:
        """Each position of the account and those below it, with the order that would close it."""
        require(self.login, "account", name)
        accounts, terms = Account.objects.restrict(self.login), self.query(serializers.ClosingTerms)
        query = commands.Closeout(account=name, bands=_bands(terms))
        page = ask(query)
        rows = page["rows"]
        while page["more"] and len(rows) <= serializers.MOST_POSITIONS:
            query.after = rows[-1]["account"], rows[-1]["series"]
            page = ask(query)
            rows += page["rows"]
        shown = rows[: serializers.MOST_POSITIONS]
        titles = dict(accounts.filter(name__in={row["account"] for row in shown}).values_list("name", "title"))
        users = TradingId.objects.filter(participant__name__in={row["participant"] for row in shown}, suspended=False)
        named = users.restrict(self.login).order_by("name").values_list("name", "participant__name")
        return Response(
            {
                "results": [{**row, "title": titles.get(row["account"], "")} for row in shown],
                "more": len(rows) > len(shown),
                "trading": page["trading"],
                "users": [{"user": user, "participant": participant} for user, participant in named],
            }
        )

    @extend_schema(request=serializers.FlattenOrder, responses=serializers.Flattened)
    def post(self, request: Request, name: str) -> Response:
        """Send closing orders. They pass stops, blocks and limits, but only as far as they close a position."""
        require(self.login, "account", name)
        body = self.body(serializers.FlattenOrder)
        orders = [commands.Closing(**order) for order in body["orders"]]
        note = note_of(body.get("reason", ""))
        results: list[answers.SentClosing] = []
        for start in range(0, len(orders), commands.MAX_CLOSINGS):  # so that a Kill Switch can come between
            part = orders[start : start + commands.MAX_CLOSINGS]
            command = commands.Flatten(account=name, orders=part, bands=_bands(body), rest=body["rest"], note=note)
            results += send(command, actor=self.login.username)["results"]
        return Response({"results": results})
