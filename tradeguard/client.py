"""The ways to talk to a running engine: its control socket, its live feed and its order gateway."""

import asyncio
import os
import socket
import ssl
import threading
import time
import uuid
from collections import deque
from collections.abc import AsyncGenerator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Self

import msgspec

from tradeguard.engine.protocol.control import (
    EngineUnavailable,
    Link,
    Message,
    find_primary,
    greet_engines,
)
from tradeguard.environment import data_folder

__all__ = ["EngineClient", "EngineUnavailable", "GatewayClient", "LoginRefused"]

RETRY_PAUSE = 0.02
PATIENCE = 0.5  # seconds of silence before asking whether another engine has taken over
FEED_SILENCE = 2.5


class EngineClient:
    """Sends commands and queries to whichever engine is primary. Threads may share one."""

    def __init__(self, data: Path | None = None) -> None:
        self.data = data_folder(data)
        self._idle: list[Link] = []
        self._lock = threading.Lock()
        self._pid = os.getpid()

    def call(
        self,
        command: Message,
        *,
        actor: str,
        request_id: str | None = None,
        outbox: int | None = None,
        timeout: float = 10.0,
    ) -> Message:
        """Apply a command once, however often it has to be sent, and return its reply.

        After EngineUnavailable the command may or may not be in force: repeat it with the same
        `request_id` or `outbox` number.
        """
        if request_id is None and outbox is None:
            request_id = uuid.uuid4().hex
        request = {"actor": actor, "request_id": request_id, "outbox": outbox, "command": command}
        reply = self._ask(request, timeout)
        if reply.get("journaled") is False:
            # Any engine may be the next primary, or be it already, so each must know of this button.
            for answer in self._ask_all(request, PATIENCE):
                if answer["ok"] and "journaled" not in answer:
                    reply = answer
        return reply

    def query(self, command: Message, *, timeout: float = 5.0) -> Message:
        """Ask something that changes nothing."""
        return self._ask({"command": command}, timeout)

    def engines(self, *, timeout: float = 1.0) -> list[Message]:
        """The health of every engine that answers, standbys included."""
        return [health for health in self._ask_all({"command": {"op": "health"}}, timeout) if health["ok"]]

    def close(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        for link in idle:
            link.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, request: Message, timeout: float) -> Message:
        deadline = time.monotonic() + timeout
        while True:
            try:
                reply = self._attempt(request, deadline)
                if reply.get("reason") != "unavailable":
                    return reply
                why = reply["text"]
            except EngineUnavailable as error:
                why = error.reason
            except OSError as error:
                why = f"The connection to the engine was lost: {error}"
            self.close()  # the other idle connections lead to the same engine, and each would cost the same wait
            if time.monotonic() + RETRY_PAUSE * 2 >= deadline:
                raise EngineUnavailable(why)
            time.sleep(RETRY_PAUSE)

    def _ask_all(self, request: Message, timeout: float) -> list[Message]:
        answers = []
        for link in greet_engines(self.data, timeout):
            with link, suppress(OSError):
                link.send(request)
                answers.append(link.receive(timeout))
        return answers

    def _attempt(self, request: Message, deadline: float) -> Message:
        link = self._take_idle() or find_primary(self.data, min(PATIENCE * 2, deadline - time.monotonic()))
        try:
            link.send(request, max(deadline - time.monotonic(), PATIENCE))
            reply = self._await_reply(link, deadline)
        except BaseException:
            link.close()
            raise
        if reply.get("reason") == "unavailable":
            link.close()
        else:
            with self._lock:
                self._idle.append(link)
        return reply

    def _await_reply(self, link: Link, deadline: float) -> Message:
        while True:
            try:
                return link.receive(min(PATIENCE, max(deadline - time.monotonic(), RETRY_PAUSE)))
            except TimeoutError:
                if time.monotonic() >= deadline:
                    raise EngineUnavailable("The engine did not answer in time") from None
            for other in greet_engines(self.data, PATIENCE / 2, skip=link.address):
                other.close()
                if other.is_primary and other.epoch > link.epoch:
                    raise EngineUnavailable("Another engine has taken over")

    def _take_idle(self) -> Link | None:
        with self._lock:
            if self._pid != os.getpid():  # a forked worker must not share its parent's connections
                self._pid, self._idle = os.getpid(), []
            return self._idle.pop() if self._idle else None


async def live_feed(data: Path | None = None) -> AsyncGenerator[Message, None]:
    """A snapshot of every group, then updates, until the engine is lost (EngineUnavailable)."""
    loop = asyncio.get_running_loop()
    reader = ThreadPoolExecutor(1, "live-feed")  # its own thread, so that a busy default pool can't delay the feed
    link = None
    try:
        link = await loop.run_in_executor(reader, find_primary, data_folder(data), FEED_SILENCE)
        link.send({"command": {"op": "subscribe"}})
        while True:
            message = await loop.run_in_executor(reader, link.receive, FEED_SILENCE)
            if "type" not in message:
                raise EngineUnavailable(message["text"])
            yield message
    except OSError as error:
        raise EngineUnavailable(f"The engine's live feed was lost: {error}") from error
    finally:
        if link is not None:
            link.interrupt()
            reader.submit(link.close)
        reader.shutdown(wait=False)


class LoginRefused(Exception):
    """The gateway did not accept the trading ID and secret."""

    def __init__(self, reply: Message) -> None:
        super().__init__(reply["text"])
        self.reply = reply


class GatewayClient:
    """One trading ID's connection to the order gateway. Not for sharing between threads.

    A lost connection raises ConnectionError or TimeoutError. `reconnect()` then finds the primary,
    and the events that were missed arrive as if nothing had happened.
    """

    def __init__(
        self,
        host: str,
        port: int,
        user: str,
        secret: str,
        *,
        standbys: Sequence[tuple[str, int]] = (),
        tls: ssl.SSLContext | None = None,
        heartbeat: float | None = None,
        after: int | None = None,
        timeout: float = 10.0,
    ) -> None:
        self.user = user
        self.last_seq = after
        self.login_reply: Message = {}
        self._addresses = [(host, port), *standbys]
        self._secret = secret
        self._tls = tls
        self._heartbeat = heartbeat
        self._timeout = timeout
        self._events: deque[Message] = deque()
        self._replies: deque[Message] = deque()
        self._last_sent = 0.0
        self._wanted: deque[bool] = deque()  # for each reply to come: false if it answers one of our heartbeats
        self._link = self._connect()

    def request(self, command: Message) -> Message:
        """Send a command and wait for its reply."""
        self.send(command)
        return self.reply()

    def send(self, *commands: Message) -> None:
        """Send commands without waiting; `reply()` gives their replies in order."""
        self._link.write(b"".join(msgspec.json.encode(command) + b"\n" for command in commands), self._timeout)
        self._wanted.extend([True] * len(commands))
        self._last_sent = time.monotonic()

    def reply(self) -> Message:
        deadline = time.monotonic() + self._timeout
        while not self._replies:
            if not self._read(deadline):
                raise TimeoutError("The gateway did not answer in time")
        return self._replies.popleft()

    def event(self, timeout: float | None = None) -> Message:
        """The next unasked event; TimeoutError if none comes."""
        deadline = time.monotonic() + (self._timeout if timeout is None else timeout)
        while not self._events:
            if not self._read(deadline):
                raise TimeoutError("No event came in time")
        return self._events.popleft()

    def events(self, wait: float = 0.0) -> Iterator[Message]:
        """The events that have come, and those that follow with pauses of at most `wait` seconds."""
        while self._events or self._read(time.monotonic() + wait):
            if self._events:
                yield self._events.popleft()

    def reconnect(self) -> None:
        """Log in again. Commands still unanswered must be sent again: `duplicate_id` marks those that were taken."""
        self._link.close()
        self._replies.clear()
        self._wanted.clear()
        self._link = self._connect()

    def close(self) -> None:
        self._link.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _read(self, deadline: float) -> bool:
        """File the next line under replies or events. False if the deadline passes first."""
        while True:
            wait = deadline - time.monotonic()
            if self._heartbeat:
                if time.monotonic() - self._last_sent >= self._heartbeat:
                    self.send({"op": "heartbeat"})
                    self._wanted[-1] = False
                wait = min(wait, self._heartbeat / 2)
            try:
                message = self._link.receive(max(wait, 0.001))
            except TimeoutError:
                if self._heartbeat and time.monotonic() - self._link.last_heard > 3 * self._heartbeat:
                    raise ConnectionError("The gateway missed its heartbeats") from None
                if time.monotonic() >= deadline:
                    return False
                continue
            if "event" not in message:
                if self._wanted.popleft():
                    self._replies.append(message)
                    return True
            elif message["event"] != "heartbeat":
                self.last_seq = message.get("seq", self.last_seq)
                self._events.append(message)
                return True

    def _connect(self) -> Link:
        deadline = time.monotonic() + self._timeout
        while True:
            for address in self._addresses:
                try:
                    return self._log_in(address)
                except OSError as error:
                    if isinstance(error, ssl.SSLCertVerificationError):
                        raise
                    why = f"{address[0]}:{address[1]}: {error}"
            if time.monotonic() >= deadline:
                raise ConnectionError(f"No gateway took the login ({why})")
            time.sleep(RETRY_PAUSE)

    def _log_in(self, address: tuple[str, int]) -> Link:
        wait = self._timeout / (len(self._addresses) + 1)  # a frozen engine must leave time to try the others
        sock = socket.create_connection(address, wait)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        link = Link(self._tls.wrap_socket(sock, server_hostname=address[0]) if self._tls else sock)
        options = {"heartbeat": self._heartbeat, "after": self.last_seq}
        login = {"op": "login", "user": self.user, "secret": self._secret}
        try:
            link.send(login | {name: value for name, value in options.items() if value is not None}, wait)
            reply = link.receive(wait)
            if reply.get("reason") == "unavailable" or "ok" not in reply:
                raise ConnectionError(reply["text"])
            if not reply["ok"]:
                raise LoginRefused(reply)
        except BaseException:
            link.close()
            raise
        self.login_reply = reply
        self._last_sent = time.monotonic()
        if self.last_seq is None:
            self.last_seq = reply["seq"]
        return link
