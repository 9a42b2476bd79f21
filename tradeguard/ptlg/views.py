from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.engine.protocol.commands import Orders, Trades
from tradeguard.engine.protocol.replies import Answered, Fields
from tradeguard.ptlg import buttons, owners, samples, selectors, serializers
from tradeguard.ptlg.parsers import HaltParser
from tradeguard.web.api import Api, Paging
from tradeguard.web.engine import ask
from tradeguard.web.parsers import JSON, JsonOrForm
from tradeguard.web.roles import Permission
from tradeguard.web.roster_api import RosterApi

BUTTONS = {
    "stop": "Stop {}: refuse everything but cancellations.",
    "unstop": "Lift the stop on {}.",
    "mass_cancel": "Cancel every open order of {}.",
    "kill": "Kill Switch: stop {}, and cancel its open orders, in one step.",
}


class Groups(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(operation_id="ptlgs_list", responses=serializers.LiveGroupSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Your groups, with their live counters and blocks."""
        return Response(selectors.live_groups(self.login))


class OneGroup(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.LiveGroupDetailSerializer)
    def get(self, request: Request, name: str) -> Response:
        """A group's live counters and blocks, with its settings and their version."""
        return Response(selectors.live_group(self.login, name))


class GroupListing(Api):
    needs = {"GET": Permission.SEE}

    def listing(self, kind: Callable[..., Answered[Fields]], name: str) -> Response:
        selectors.require(self.login, "ptlg", name)
        return Response(ask(kind(ptlg=name, **self.query(Paging))))


class GroupOrders(GroupListing):
    @extend_schema(parameters=[Paging], responses=serializers.GroupOrdersSerializer)
    def get(self, request: Request, name: str) -> Response:
        """A group's open orders, newest first."""
        return self.listing(Orders, name)


class GroupTrades(GroupListing):
    @extend_schema(parameters=[Paging], responses=serializers.GroupTradesSerializer)
    def get(self, request: Request, name: str) -> Response:
        """A group's trades of the day, newest first."""
        return self.listing(Trades, name)


class GroupSamples(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.CounterSamplesSerializer)
    def get(self, request: Request, name: str) -> Response:
        """A group's counters and limits through the business day."""
        selectors.require(self.login, "ptlg", name)
        date = selectors.business_date()
        return Response({"date": date, "samples": samples.of_day(name, date)})


class Participants(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.ParticipantGroupsSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Your participants and their groups."""
        return Response(selectors.participants(self.login))


class Press(RosterApi):
    keeps_replies = False
    throttle_classes = ()
    parser_classes: tuple[type[JsonOrForm]] = (JsonOrForm,)


def unblock(field: str) -> Callable[..., Any]:
    """The view of Unblock for a group or for an account."""
    serializer = serializers.AccountUnblockSerializer if field == "account" else serializers.UnblockSerializer

    class Unblock(Press):
        needs = {"POST": Permission.LIFT}

        @extend_schema(request={JSON: serializer}, responses=serializers.ReceiptSerializer)
        def post(self, request: Request, name: str) -> Response:
            """Lift one block. It is refused while a counter of that check is over its limit."""
            owners.require(self.login, field, name, or_copy=False)  # another firm's is 404, whatever the body
            return Response(buttons.press(self.login, "unblock", field, name, **self.body(serializer)))

    return Unblock.as_view()


def button(op: str, field: str) -> Callable[..., Any]:
    """The view of one button for one kind of target."""
    serializer = serializers.UnstopSerializer if op == "unstop" else serializers.PressSerializer
    description = BUTTONS[op].format(
        "an account and all below it" if field == "account" else f"a {selectors.TARGETS[field][1]}"
    )

    class Button(Press):
        needs = {"POST": buttons.permission_for(op, field)}
        or_copy = op in buttons.HALTS
        parser_classes = (HaltParser if op in buttons.HALTS else JsonOrForm,)

        @extend_schema(description=description, request={JSON: serializer}, responses=serializers.ReceiptSerializer)
        def post(self, request: Request, name: str) -> Response:
            return Response(buttons.press(self.login, op, field, name, **self.body(serializer)))

    return Button.as_view()
