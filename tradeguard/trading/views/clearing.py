"""Positions, give-ups, margin calls and the capital-based position limit."""

from collections.abc import Callable
from typing import Literal

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.engine.protocol import market_commands
from tradeguard.engine.protocol.commands import Command, op_of
from tradeguard.engine.protocol.numbers import with_commas
from tradeguard.limits import digests
from tradeguard.ptlg.models import Clearer, Participant
from tradeguard.trading import schedule
from tradeguard.trading.serializers import clearing as serializers
from tradeguard.trading.serializers.fields import (
    Done,
    Reasoned,
    Window,
)
from tradeguard.web.api import Api, Strict
from tradeguard.web.engine import accepted, ask, send
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive
from tradeguard.web.roles import Permission


class Positions(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[Window], responses=serializers.ClearedPositions)
    def get(self, request: Request) -> Response:
        """Your firm's overnight, current and next-day positions."""
        return Response(ask(market_commands.Accounts(**self.login.scope(), **self.query(Window))))


class MovesPosition(Api):
    needs = {"POST": Permission.MOVE_POSITIONS}

    def send(self, kind: Callable[..., Command], shape: type[Strict], **more: object) -> Response:
        fields = self.body(shape)
        if not Participant.objects.restrict(self.login).filter(name=fields["participant"]).exists():
            raise Refused("unknown_participant", f"You have no participant {fields['participant']}.", status=404)
        once = fields.pop("request_id", None)
        command = kind(**fields, **more)
        op = op_of(command)
        if kind is not market_commands.UndoTakeUp:  # which may be of either day; the engine knows if that is frozen
            schedule.require_clearing_hours(op, fields.get("t1", False))
        request_id = f"{op}:{self.login.pk}:{once}" if once else None
        return Response(send(command, actor=self.login.username, request_id=request_id))


class TakeUps(MovesPosition):
    needs = {"GET": Permission.SEE, "POST": Permission.MOVE_POSITIONS}

    @extend_schema(parameters=[Window], responses=serializers.OutsideTakeUps)
    def get(self, request: Request) -> Response:
        """Your firm's take-ups of the day from brokers outside this market, newest first."""
        return Response(ask(market_commands.TakeUps(**self.login.scope(), **self.query(Window))))

    @extend_schema(request=serializers.TakenUp, responses=Done)
    def post(self, request: Request) -> Response:
        """Book a trade that another broker gave up. One from outside must be near this market's prices of the day."""
        return self.send(market_commands.TakeUp, serializers.TakenUp, check_price=True)


class UndoTakeUp(MovesPosition):
    @extend_schema(request=serializers.TakeUpUndone, responses=Done)
    def post(self, request: Request, number: int) -> Response:
        """Take one of today's take-ups from outside out of the position again."""
        return self.send(market_commands.UndoTakeUp, serializers.TakeUpUndone, number=number)


class NetDowns(MovesPosition):
    @extend_schema(request=serializers.PositionChange, responses=Done)
    def post(self, request: Request) -> Response:
        """Reduce a long and a short position alike."""
        return self.send(market_commands.NetDown, serializers.PositionChange)


class GiveUps(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[Window], responses=serializers.GivenUps)
    def get(self, request: Request) -> Response:
        """Today's trades given up to or by your firm, those still waiting first."""
        return Response(ask(market_commands.GiveUps(**self.login.scope(), **self.query(Window))))


class Calls(Api):
    needs = {"GET": Permission.SEE_MARGIN, "POST": Permission.SUPERVISE_MARKET}

    @extend_schema(parameters=[Window], responses=serializers.MarginCalls)
    def get(self, request: Request) -> Response:
        """The latest margin calls, newest first."""
        return Response(ask(market_commands.Calls(**self.login.scope(), **self.query(Window))))

    @extend_schema(request=serializers.MarginCallWanted, responses=serializers.MarginCallReplies)
    def post(self, request: Request) -> Response:
        """Make a margin call by hand."""
        fields = self.body(serializers.MarginCallWanted)
        if "clearer" in fields:
            _known_clearer(fields["clearer"])
            return Response(
                {"ok": True, "calls": [send(market_commands.MarginCall(**fields), actor=self.login.username)]}
            )
        replies = schedule.call_every_clearer(fields["kind"], self.login.username, prices=fields.get("prices"))
        if replies and all("reason" in reply for reply in replies):
            accepted(dict(replies[0]))
        return Response({"ok": True, "calls": replies})


class CallLines(Api):
    needs = {"GET": Permission.SEE_MARGIN}

    @extend_schema(parameters=[Window], responses=serializers.MarginCallLines)
    def get(self, request: Request, number: int) -> Response:
        """What a call is made of: each participant's position in each series, at the price that the call used."""
        return Response(ask(market_commands.CallLines(number=number, **self.login.scope(), **self.query(Window))))


class Finalize(Api):
    needs = {"POST": Permission.SUPERVISE_MARKET}

    @extend_schema(request=serializers.SettlementPrices, responses=Done)
    def post(self, request: Request) -> Response:
        """Set the day's settlement prices, and freeze the current day's positions until the roll."""
        fields = self.body(serializers.SettlementPrices)
        with exclusive("schedule"):
            return Response(schedule.finalize(self.login.username, **fields))


class Capital(Api):
    needs = {"GET": Permission.SEE_MARGIN}

    @extend_schema(responses=serializers.ClearersCapital)
    def get(self, request: Request) -> Response:
        """Each clearer's net margin against its capital-based position limit."""
        return Response(ask(market_commands.CapitalView(clearer=self.login.firm if self.login.scope() else None)))


def _known_clearer(clearer: str) -> None:
    if not Clearer.objects.filter(name=clearer).exists():
        raise Refused("unknown_clearer", f"There is no clearer {clearer}.", status=404)


class OfClearer(Api):
    needs = {"POST": Permission.SUPERVISE_MARKET}

    def send(self, kind: Callable[..., Command], clearer: str, shape: type[Strict]) -> Response:
        _known_clearer(clearer)
        return Response(send(kind(clearer=clearer, **self.body(shape)), actor=self.login.username))

    def replace(
        self, kind: Callable[..., Command], clearer: str, shape: type[Strict], figure: Literal["limit", "deposit"]
    ) -> Response:
        """Sets a figure, unless it has changed since the user saw it."""
        _known_clearer(clearer)
        fields = self.body(shape)
        with exclusive("capital"):
            if "shown" in fields:
                shown, rows = fields.pop("shown"), ask(market_commands.CapitalView(clearer=clearer))["clearers"]
                now = rows[0][figure] if rows else shown  # the engine refuses a clearer that it doesn't know
                if now not in (shown, fields["limit" if figure == "limit" else "amount"]):
                    words = "No limit" if now is None else f"HK${with_commas(now)}"
                    raise digests.overtaken(f"The {figure} of {clearer}", words)
            return Response(send(kind(clearer=clearer, **fields), actor=self.login.username))


class CapitalLimit(OfClearer):
    @extend_schema(request=serializers.CapitalLimitSet, responses=Done)
    def post(self, request: Request, clearer: str) -> Response:
        """Set a clearer's capital-based position limit."""
        return self.replace(market_commands.CapitalLimit, clearer, serializers.CapitalLimitSet, "limit")


class Deposit(OfClearer):
    @extend_schema(request=serializers.DepositHeld, responses=Done)
    def post(self, request: Request, clearer: str) -> Response:
        """Record a clearer's advance deposit."""
        return self.replace(market_commands.Deposit, clearer, serializers.DepositHeld, "deposit")


class Disconnect(OfClearer):
    @extend_schema(request=serializers.Disconnection, responses=serializers.Disconnected)
    def post(self, request: Request, clearer: str) -> Response:
        """Bar all of a clearer's trading IDs and cancel their orders. Its own managers can't undo this."""
        return self.send(market_commands.DisconnectClearer, clearer, serializers.Disconnection)


class CloseOut(OfClearer):
    @extend_schema(request=Reasoned, responses=serializers.ClosedOut)
    def post(self, request: Request, clearer: str) -> Response:
        """Trade a disconnected clearer's net positions away in the books."""
        return self.send(market_commands.CloseOut, clearer, Reasoned)
