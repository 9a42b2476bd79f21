"""The API of acknowledgements and handover notes."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.alerts import handover, remarks, serializers
from tradeguard.web.api import Api
from tradeguard.web.roles import Permission

NOTES_SHOWN = 10


class Acknowledge(Api):
    needs = {"POST": Permission.HALT}  # whoever can act on a breach can answer for it

    @extend_schema(request=serializers.Acknowledging, responses=serializers.Acknowledged)
    def post(self, request: Request) -> Response:
        """Acknowledge alerts for your firm, which ends their escalation."""
        body = self.body(serializers.Acknowledging)
        return Response({"acknowledged": remarks.acknowledge(self.login, body["alerts"], body["comment"])})


class Handover(Api):
    needs = {"GET": Permission.SEE, "POST": Permission.HALT}

    @extend_schema(responses=serializers.HandoverNotes)
    def get(self, request: Request) -> Response:
        """The latest notes of your colleagues, newest first."""
        return Response(serializers.HandoverNotes({"notes": handover.notes_of(self.login)[:NOTES_SHOWN]}).data)

    @extend_schema(request=serializers.HandoverText, responses={201: serializers.HandoverNoteSerializer})
    def post(self, request: Request) -> Response:
        """Leave a note for the next shift."""
        note = handover.leave_note(self.login, self.body(serializers.HandoverText)["text"])
        return Response(serializers.HandoverNoteSerializer(note).data, status=201)
