"""The engine's one thread: timers, and sockets that take bounded turns."""

import heapq
import logging
import selectors
import time
from collections import deque
from collections.abc import Callable
from itertools import count
from socket import socket
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from tradeguard.engine.server.net import Connection

log = logging.getLogger(__name__)

TURN_SECONDS = 0.004  # how long ordinary sockets may keep the buttons waiting, give or take one read


class Watcher(Protocol):
    """A socket's owner. Urgent ones, the control socket's, are served before each bounded turn of the rest."""

    urgent: bool
    queued: bool

    def on_readable(self) -> None: ...

    def on_writable(self) -> None: ...


class Timer:
    def __init__(self, action: Callable[[], object], interval: float | None) -> None:
        self.action = action
        self.interval = interval
        self.cancelled = False

    def cancel(self) -> None:
        self.cancelled = True


class Loop:
    def __init__(self) -> None:
        self.connections: dict[Connection, None] = {}
        self.holding: list[Connection] = []  # those with output that waits for the next commit
        self._selector = selectors.DefaultSelector()
        self._timers: list[tuple[float, int, Timer]] = []
        self._order = count()
        self._deferred: deque[Callable[[], object]] = deque()
        self._urgent: deque[Watcher] = deque()
        self._ordinary: deque[Watcher] = deque()
        self._yielding: list[Watcher] = []
        self._askers: deque[Watcher] = deque()

    def call_later(self, seconds: float, action: Callable[[], object]) -> Timer:
        return self._schedule(seconds, Timer(action, None))

    def every(self, seconds: float, action: Callable[[], object]) -> Timer:
        return self._schedule(seconds, Timer(action, seconds))

    def defer(self, action: Callable[[], object]) -> None:
        """Run this between commands, before the next commit."""
        self._deferred.append(action)

    def run_deferred(self) -> None:
        while self._deferred:
            _guarded(self._deferred.popleft())

    def watch(self, sock: socket, watcher: Watcher, was: int, events: int) -> None:
        if not was:
            self._selector.register(sock, events, watcher)
        elif events:
            self._selector.modify(sock, events, watcher)
        else:
            self._selector.unregister(sock)

    def queue(self, watcher: Watcher) -> None:
        """Give the watcher a turn, behind those already waiting."""
        if not watcher.queued:
            watcher.queued = True
            (self._urgent if watcher.urgent else self._ordinary).append(watcher)

    def queue_last(self, watcher: Watcher) -> None:
        """Give an ordinary watcher a turn after the next commit, behind whoever has input by then."""
        if not watcher.queued:
            watcher.queued = True
            self._yielding.append(watcher)

    def queue_asker(self, watcher: Watcher) -> None:
        """Give a turn to a watcher that has queries. However many there are, an order or a button waits for one."""
        if not watcher.queued:
            watcher.queued = True
            self._askers.append(watcher)

    def wait(self, longest: float, busy: bool = False) -> None:
        """`busy` keeps the core, and so spares the time that it takes to wake."""
        if self._urgent or self._ordinary or self._yielding or self._askers or self._deferred:
            longest = 0
        elif self._timers:
            longest = min(longest, self._timers[0][0] - time.monotonic())
        until = time.monotonic() + longest
        while not (ready := self._selector.select(0 if busy else longest)) and busy and time.monotonic() < until:
            pass
        for key, events in ready:
            if events & selectors.EVENT_READ:
                self.queue(key.data)
            if events & selectors.EVENT_WRITE:
                key.data.on_writable()
        if self._yielding:
            self._ordinary.extend(self._yielding)
            self._yielding.clear()

    def serve_urgent(self) -> bool:
        served = len(self._urgent)
        for _ in range(served):
            watcher = self._urgent.popleft()
            watcher.queued = False
            watcher.on_readable()
        return served > 0

    def serve_ordinary(self) -> None:
        deadline = time.monotonic() + TURN_SECONDS
        while self._ordinary:
            watcher = self._ordinary.popleft()
            watcher.queued = False
            watcher.on_readable()
            if time.monotonic() > deadline:
                break

    def serve_asker(self) -> bool:
        if not self._askers:
            return False
        watcher = self._askers.popleft()
        watcher.queued = False
        watcher.on_readable()
        return True

    def run_scheduled(self) -> bool:
        """Run the timers that are due and whatever was deferred, and tell whether there was any."""
        now = time.monotonic()
        if not (self._deferred or (self._timers and self._timers[0][0] <= now)):
            return False
        while self._timers and self._timers[0][0] <= now:
            timer = heapq.heappop(self._timers)[2]
            if timer.cancelled:
                continue
            if timer.interval is not None:
                self._schedule(timer.interval, timer)
            _guarded(timer.action)
        self.run_deferred()
        return True

    def release(self) -> None:
        """Everything so far is durable: let the held output go."""
        holding, self.holding = self.holding, []
        for connection in holding:
            connection.release()
            connection.flush()

    def close(self) -> None:
        for key in list(self._selector.get_map().values()):
            cast(socket, key.fileobj).close()
        for connection in self.connections:
            connection.sock.close()
        self._selector.close()

    def _schedule(self, seconds: float, timer: Timer) -> Timer:
        heapq.heappush(self._timers, (time.monotonic() + seconds, next(self._order), timer))
        return timer


def _guarded(action: Callable[[], object]) -> None:
    try:
        action()
    except Exception:
        log.exception("A scheduled task failed")
