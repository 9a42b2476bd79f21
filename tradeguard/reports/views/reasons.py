"""The reason for a button, given after the press."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.alerts import remarks, serializers
from tradeguard.alerts.models import Alert
from tradeguard.ptlg.buttons import press_id
from tradeguard.reports.projector import catch_up
from tradeguard.web.api import Api
from tradeguard.web.errors import Refused
from tradeguard.web.roles import Permission

PATIENCE = 5.0


class ButtonReasons(Api):
    needs = {"POST": Permission.HALT | Permission.LIFT}

    @extend_schema(request=serializers.ButtonReason, responses={204: None})
    def post(self, request: Request) -> Response:
        """Say why you pressed a button. It goes into the audit trail, and beside the button's alert."""
        body = self.body(serializers.ButtonReason)
        press = press_id(self.login, body["request_id"])
        if not Alert.objects.filter(press=press).exists() and not catch_up(PATIENCE):
            raise Refused("busy", "The audit trail has not reached this press yet. Try again.", status=503)
        remarks.give_reason(self.login, press, body["reason"])
        return Response(status=204)
