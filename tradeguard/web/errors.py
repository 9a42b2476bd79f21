"""Every API error has the engine's shape: `ok`, `reason` and `text`."""

from typing import Any

from django.db import Error, OperationalError
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from tradeguard.client import EngineUnavailable
from tradeguard.web import wording


class Refused(Exception):
    """A service's refusal, in words for the user. `details` join the reply."""

    def __init__(self, reason: str, text: str, *, status: int = 400, **details: Any) -> None:
        super().__init__(text)
        self.status = status
        self.reply = {"ok": False, "reason": reason, "text": text, **details}


def as_refusal(error: Refused | EngineUnavailable | Error) -> Refused:
    if isinstance(error, EngineUnavailable):
        return Refused("engine_unavailable", str(error), status=503)
    if isinstance(error, Error):
        return Refused("database_unavailable", "The database is not answering.", status=503)
    return error


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework.views import exception_handler  # it loads the settings that name this module

    if isinstance(error, Refused | EngineUnavailable | OperationalError):
        refusal = as_refusal(error)
        return Response(refusal.reply, status=refusal.status)
    response = exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, ValidationError):
        faults = wording.reworded(error.detail)
        response.data = {"ok": False, "reason": "invalid", "text": wording.text_of(faults), "fields": faults}
    else:
        detail = response.data["detail"]
        response.data = {"ok": False, "reason": getattr(detail, "code", "error"), "text": str(detail)}
    return response
