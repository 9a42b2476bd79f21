"""The engine's one thread: timers, and sockets that take bounded turns."""

import heapq
import logging
import select
import sys
import time
from collections import deque
from collections.abc import Callable
from itertools import count
from socket import socket
from typing import TYPE_CHECKING, Any, Final

from mypy_extensions import mypyc_attr

if TYPE_CHECKING:
    from tradeguard.engine.server.net import Connection

log = logging.getLogger(__name__)

TURN_SECONDS = 0.004  # how long ordinary sockets may keep the buttons waiting, give or take one read
READABLE: Final[int] = select.POLLIN
WRITABLE: Final[int] = select.POLLOUT
_HAS_EPOLL: Final = sys.platform == "linux"


@mypyc_attr(allow_interpreted_subclasses=True)
class Watcher:
    """A socket's owner. Urgent ones, the control socket's, are served before each bounded turn of the rest."""

    urgent = False  # set it on the object, since compiled code doesn't see a subclass's
    queued = False

    def on_readable(self) -> None:
        raise NotImplementedError

    def on_writable(self) -> None:
        """For one that has asked."""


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
        # Not the `selectors` module, which would put its Python on the path of every order.
        self._poller: Any
        if sys.platform == "linux":  # spelled out, or it would not compile elsewhere
            self._poller = select.epoll()
        else:
            self._poller = select.poll()
        self._watched: dict[int, tuple[socket, Watcher]] = {}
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
        number = sock.fileno()
        if not was:
            self._poller.register(number, events)
            self._watched[number] = (sock, watcher)
        elif events:
            self._poller.modify(number, events)
        else:
            self._poller.unregister(number)
            del self._watched[number]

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
            longest = 0.0
        elif self._timers:
            longest = min(longest, self._timers[0][0] - time.monotonic())
        until = time.monotonic() + longest
        while not (ready := self._poll(0.0 if busy else max(longest, 0.0))) and busy and time.monotonic() < until:
            pass
        for number, events in ready:  # a hang-up or an error counts as both
            if (watched := self._watched.get(number)) is None:
                continue
            watcher = watched[1]
            if events & ~WRITABLE:
                self.queue(watcher)
            if events & ~READABLE:
                watcher.on_writable()
        if self._yielding:
            self._ordinary.extend(self._yielding)
            self._yielding.clear()

    def _poll(self, seconds: float) -> list[tuple[int, int]]:
        most = len(self._watched) + 1
        ready: list[tuple[int, int]] = (
            self._poller.poll(seconds, most) if _HAS_EPOLL else self._poller.poll(seconds * 1000)
        )
        return ready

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
        for sock, _ in self._watched.values():
            sock.close()
        for connection in self.connections:
            connection.sock.close()
        if _HAS_EPOLL:
            self._poller.close()

    def _schedule(self, seconds: float, timer: Timer) -> Timer:
        heapq.heappush(self._timers, (time.monotonic() + seconds, next(self._order), timer))
        return timer


def _guarded(action: Callable[[], object]) -> None:
    try:
        action()
    except Exception:
        log.exception("A scheduled task failed")
