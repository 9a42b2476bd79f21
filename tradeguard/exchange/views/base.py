"""What the exchange's views share."""

from typing import Any

from rest_framework.response import Response

from tradeguard.exchange.changes import Act
from tradeguard.exchange.serializers import Reason
from tradeguard.web.api import Api, Strict


def saved(in_force: bool = True, **more: Any) -> Response:
    return Response({"ok": True, "in_force": in_force, **more}, status=200 if in_force else 202)


def read(view: Api, serializer: type[Strict]) -> tuple[dict[str, Any], Act]:
    """The body's fields, and who acts with what reason."""
    fields = dict(view.body(serializer))
    return fields, Act(view.login.username, fields.pop("reason"))


def act_of(view: Api) -> Act:
    return read(view, Reason)[1]
