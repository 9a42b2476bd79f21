"""How the apps talk to the engine: a command is one of its structs, and the answer has that command's type."""

from functools import cache
from pathlib import Path
from typing import Any, cast, overload

import msgspec
from django.conf import settings

from tradeguard.client import EngineClient, EngineUnavailable
from tradeguard.engine.protocol.answers import Accepted
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.monitoring import Health
from tradeguard.engine.protocol.reasons import Reason
from tradeguard.engine.protocol.replies import Answered, Fields
from tradeguard.web import once
from tradeguard.web.errors import Refused

NOT_FOUND: tuple[Reason, ...] = (
    "unknown_group",
    "unknown_user",
    "unknown_series",
    "unknown_order",
    "unknown_trade",
    "unknown_call",
    "unknown_clearer",
)
STATUS = {"invalid": 400} | dict.fromkeys(NOT_FOUND, 404)
OUTCOME_UNKNOWN = "This may have taken effect, or may yet: look before you do anything else."


class _Client(EngineClient):
    def call(
        self, command: Message, *, request_id: str | None = None, outbox: int | None = None, **options: Any
    ) -> Message:
        """A command without an id of its own takes one from the Idempotency-Key of the request being served."""
        if request_id is None and outbox is None:
            request_id = once.next_engine_id()
        return super().call(command, request_id=request_id, outbox=outbox, **options)


def engine() -> EngineClient:
    return _client(settings.DATA_DIR)


@cache
def _client(data: Path) -> EngineClient:
    return _Client(data)


def ask(query: Answered[Fields], *, timeout: float = 5.0) -> Fields:
    """The answer to a query. A refusal is raised as an API error."""
    return cast(Fields, accepted(engine().query(as_dict(query), timeout=timeout)))


@overload
def send(command: Answered[Fields], *, actor: str, request_id: str | None = None) -> Fields: ...
@overload
def send(command: Command, *, actor: str, request_id: str | None = None) -> Accepted: ...
def send(command: object, *, actor: str, request_id: str | None = None) -> object:
    """Apply a command at once. A refusal is raised as an API error. Settings go through the outbox instead."""
    try:
        return accepted(engine().call(as_dict(command), actor=actor, request_id=request_id))
    except EngineUnavailable as error:
        raise EngineUnavailable(f"{error.reason.rstrip('.')}. {OUTCOME_UNKNOWN}") from error


def engine_health(*, timeout: float = 5.0) -> Health:
    """The primary's."""
    return cast(Health, accepted(engine().query({"op": "health"}, timeout=timeout)))


def as_dict(command: object) -> Message:
    """A command as JSON values, without the fields that have their defaults."""
    return msgspec.to_builtins(command)


def accepted(reply: Message) -> Message:
    """The engine's reply, or its refusal raised as an API error."""
    if reply["ok"]:
        return reply
    details = {name: value for name, value in reply.items() if name not in ("ok", "reason", "text")}
    raise Refused(reply["reason"], reply["text"], status=STATUS.get(reply["reason"], 409), **details)
