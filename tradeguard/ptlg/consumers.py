"""The websocket of an open page.

The page may send `{"type": "watch", "groups": bool, "ptlg": name or null, "accounts": bool}`. It hears a `snapshot`,
then `update`s whose groups hold only the fields that changed, the `detail` of the watched group, frames of `accounts`,
and `lost` while the engine is away.

A browser's few HTTP connections may all be waiting. So a page whose Stop, Mass Order Cancellation or Kill Switch isn't
answered at once sends it here too, as a `halt` under the same request id, and hears a `receipt`.
"""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal

import msgspec
from channels.consumer import get_handler_name
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import Error

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.answers import Accepted
from tradeguard.ptlg import buttons
from tradeguard.ptlg.hub import Console, hub
from tradeguard.web import roster
from tradeguard.web.errors import Refused, as_refusal
from tradeguard.web.guards import in_own_thread

NOT_LOGGED_IN = 4401
BAD_MESSAGE = 4400
FRAME_PAUSE = 0.1  # after a page's message, so that it can't keep the process encoding snapshots


class Watch(msgspec.Struct, tag="watch"):
    groups: bool = False
    ptlg: str | None = None
    accounts: bool = False


class Halt(msgspec.Struct, tag="halt"):
    op: Literal["stop", "mass_cancel", "kill"]
    field: Literal["ptlg", "participant", "clearer", "user", "account"]
    name: str
    request_id: Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{32}\Z")]


_decode = msgspec.json.Decoder(Watch | Halt).decode


class LiveConsumer(AsyncWebsocketConsumer):
    console: Console | None = None

    async def __call__(self, *arguments: Any) -> None:
        try:
            await super().__call__(*arguments)
        finally:
            if self.console is not None:
                hub().leave(self.console)
                self.sender.cancel()

    async def dispatch(self, message: dict[str, Any]) -> None:
        # Channels would first wait for its one database thread, which a slow query may be holding.
        await getattr(self, get_handler_name(message))(message)

    async def connect(self) -> None:
        await self.accept()  # only an accepted socket can tell the page why it is closed
        if not self.scope["user"].is_authenticated:
            await self.close(NOT_LOGGED_IN)
            return
        self.console = Console(self.scope["user"])
        self.sender = asyncio.create_task(self._send_frames(self.console))
        hub().join(self.console)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if self.console is None:
            return
        try:
            message = _decode(text_data or "")
        except (msgspec.MsgspecError, RecursionError):
            self.sender.cancel()
            await self.close(BAD_MESSAGE)
            return
        if isinstance(message, Halt):
            await self._halt(message)
        else:
            hub().watch(self.console, message.groups, message.ptlg, message.accounts)
        await asyncio.sleep(FRAME_PAUSE)

    async def _halt(self, halt: Halt) -> None:
        reply: Mapping[str, object]
        try:
            status, reply = 200, await in_own_thread(lambda: self._press(halt))
        except (Refused, EngineUnavailable, Error) as error:
            refusal = as_refusal(error)
            status, reply = refusal.status, refusal.reply
        receipt = {"type": "receipt", "request_id": halt.request_id, "status": status, "reply": reply}
        await self.send(text_data=msgspec.json.encode(receipt).decode())

    def _press(self, halt: Halt) -> Accepted:
        login = roster.login_of_session(self.scope["session_key"], or_copy=True)
        if login is None:
            raise Refused("not_authenticated", "You are no longer logged in.", status=401)
        return buttons.press(login, halt.op, halt.field, halt.name, halt.request_id)

    async def _send_frames(self, console: Console) -> None:
        with suppress(OSError, RuntimeError):  # what an ASGI server raises once the socket has closed
            while True:
                await self.send(text_data=await hub().next_frame(console))
