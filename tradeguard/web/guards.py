"""What stands in front of Django: bounds on bodies and on writes at once, and the websocket's tie to its login."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from operator import countOf
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from asgiref.sync import sync_to_async
from channels.security.websocket import WebsocketDenier
from channels.sessions import CookieMiddleware
from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db import Error, connection
from django.http import parse_cookie
from django.urls import Resolver404, resolve
from django.utils import timezone

from tradeguard.web import roster
from tradeguard.web.bodies import too_large
from tradeguard.web.origin import SameOrigin

log = logging.getLogger(__name__)

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
T = TypeVar("T")

LOGGED_OUT = 4401
CHECK_SECONDS = 1.0


class BoundedBody:
    """Django spools a whole body to disk before any view can refuse it, so the limit is applied here."""

    def __init__(self, application: Any) -> None:
        self.application = application

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        limit = settings.BODY_MAX_BYTES
        headers = dict(scope["headers"])
        if int(headers.get(b"content-length", 0)) > limit:
            await _refuse_size(send, limit)
        elif b"transfer-encoding" in headers:
            await self._unchunked(scope, receive, send, limit)
        else:
            await self.application(scope, receive, send)

    async def _unchunked(self, scope: Message, receive: Receive, send: Send, limit: int) -> None:
        """Gathers a body that has no stated length, which Django REST framework would take for no body."""
        body = bytearray()
        message: Message = {"more_body": True}
        while message.get("more_body"):
            message = await receive()
            body += message.get("body", b"")
            if len(body) > limit:
                await _refuse_size(send, limit)
                return
        if message["type"] == "http.disconnect":
            return
        waiting = [{"type": "http.request", "body": bytes(body)}]

        async def replay() -> Message:
            return waiting.pop() if waiting else await receive()

        headers = [*scope["headers"], (b"content-length", b"%d" % len(body))]
        await self.application({**scope, "headers": headers}, replay, send)


async def _refuse_size(send: Send, limit: int) -> None:
    await send({"type": "http.response.start", "status": 413, "headers": [(b"content-type", b"application/json")]})
    await send({"type": "http.response.body", "body": json.dumps(too_large(limit).reply).encode()})


class FewWritesAtOnce:
    """A token's or session's further writes wait here, with no thread and no connection.

    Else one script's imports would take the whole pool, and most of the interpreter's time, from everyone's buttons.
    """

    def __init__(self, application: Any) -> None:
        self.application = application
        self.turns: WeakValueDictionary[str, asyncio.Semaphore] = WeakValueDictionary()

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        caller = scope["method"] not in ("GET", "HEAD") and _is_rate_limited(scope["path"]) and _credential(scope)
        if not caller:
            await self.application(scope, receive, send)
            return
        turns = self.turns.setdefault(caller, asyncio.Semaphore(settings.WRITES_AT_ONCE))
        async with turns:
            await self.application(scope, receive, send)


def _is_rate_limited(path: str) -> bool:
    try:
        view = getattr(resolve(path).func, "cls", None)
    except Resolver404:
        return False
    return bool(view and view.throttle_classes)


def _credential(scope: Message) -> str:
    headers = {name: value.decode("latin-1") for name, value in scope["headers"]}
    token = "".join(headers.get(b"authorization", "").split()[1:])
    return token or parse_cookie(headers.get(b"cookie", "")).get(settings.SESSION_COOKIE_NAME, "")


async def in_own_thread(function: Callable[[], T]) -> T:
    """For a button's work: the event loop's own threads, and Channels' one, may all be taken."""

    def run() -> T:
        try:
            return function()
        finally:
            connection.close()

    thread = ThreadPoolExecutor(1)
    try:
        return await asyncio.get_running_loop().run_in_executor(thread, run)
    finally:
        thread.shutdown(wait=False)


def guarded_websockets(router: Any) -> Any:
    return SameOrigin(CookieMiddleware(EndsWithLogin(router)))


class EndsWithLogin:
    """Gives a websocket its login, and closes it once they log out, their sessions end, or they are revoked.

    One task checks all of this process's sockets together, off the thread that consumers share.
    """

    def __init__(self, application: Any) -> None:
        self.application = application
        self.sockets: dict[asyncio.Future[None], str] = {}  # each with its session's key
        self.watcher: asyncio.Task[None] | None = None

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        key = scope["cookies"].get(settings.SESSION_COOKIE_NAME)
        try:
            login = await in_own_thread(lambda: roster.login_of_session(key, or_copy=True))
        except Error:  # the page tries again
            await WebsocketDenier()(scope, receive, send)
            return
        scope = {**scope, "user": login or AnonymousUser(), "session_key": key}
        if login is None:
            await self.application(scope, receive, send)
            return
        if countOf(self.sockets.values(), key) >= settings.FEEDS_A_SESSION:
            await WebsocketDenier()(scope, receive, send)
            return
        ended: asyncio.Future[None] = asyncio.get_running_loop().create_future()

        async def receive_until_ended() -> Message:
            incoming = asyncio.ensure_future(receive())
            try:
                await asyncio.wait((incoming, ended), return_when=asyncio.FIRST_COMPLETED)
            finally:
                incoming.cancel()
            if not ended.done():
                return incoming.result()
            await send({"type": "websocket.close", "code": LOGGED_OUT})
            return {"type": "websocket.disconnect", "code": LOGGED_OUT}

        async def send_until_ended(message: Message) -> None:
            if not ended.done():
                await send(message)

        self.sockets[ended] = key
        if self.watcher is None or self.watcher.done():
            self.watcher = asyncio.create_task(self._watch())
        try:
            await self.application(scope, receive_until_ended, send_until_ended)
        finally:
            del self.sockets[ended]

    async def _watch(self) -> None:
        while self.sockets:
            await asyncio.sleep(CHECK_SECONDS)
            stale = await sync_to_async(_stale, thread_sensitive=False)(set(self.sockets.values()))
            for ended, key in self.sockets.items():
                if key in stale and not ended.done():
                    ended.set_result(None)


def _stale(keys: set[str]) -> set[str]:
    try:
        return keys - roster.live_sessions(keys).keys()
    except Error as error:  # nobody can be revoked meanwhile, and everyone needs to see why trading has stopped
        log.warning("Sessions can't be checked: %s", error)
        now = timezone.now().timestamp()
        return {key for key in keys if (copied := roster.sessions.copy.get(key)) and copied[1] <= now}
    finally:
        connection.close()
