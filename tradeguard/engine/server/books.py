"""The check of the books: a snapshot's child goes on to recount the counters, and the engine hears its verdict."""

import logging
import os
import signal
import socket
from collections.abc import Callable

import msgspec

from tradeguard.engine.core.recount import differences
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.events import Notice
from tradeguard.engine.server.loop import READABLE, Loop, Watcher

log = logging.getLogger(__name__)

PATIENCE_SECONDS = 600
SHOWN = 3


class Verdict(msgspec.Struct):
    wrong: list[str]  # the groups and accounts
    problem: str | None


def recount_in_child(state: State, sock: socket.socket) -> None:
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(PATIENCE_SECONDS)
    found = differences(state)
    shown = "; ".join(map(str, found[:SHOWN])) + (f"; and {len(found) - SHOWN:,} more" if len(found) > SHOWN else "")
    problem = f"The counters differ from the orders and trades, so limits may be misapplied: {shown}" if found else None
    sock.sendall(msgspec.json.encode(Verdict(sorted({each.ptlg or each.account for each in found}), problem)))


class Books(Watcher):
    """One recount runs at a time, and nothing waits for it."""

    def __init__(self, loop: Loop, note: Callable[[Notice], None]) -> None:
        self._loop = loop
        self._note = note
        self.checked: int | None = None  # the batch of the last verdict
        self.verdict = Verdict([], None)
        self._child = self._seq = 0
        self._sock: socket.socket | None = None
        self._buffer = bytearray()

    @property
    def busy(self) -> bool:
        return self._sock is not None

    def await_verdict(self, child: int, sock: socket.socket, seq: int) -> None:
        self._child, self._sock, self._seq = child, sock, seq
        self._loop.watch(sock, self, 0, READABLE)

    def on_readable(self) -> None:
        if self._sock is None:
            return
        try:
            data = self._sock.recv(65536)
        except BlockingIOError:
            return
        self._buffer += data
        if data:
            return
        try:
            verdict = msgspec.json.decode(self._buffer, type=Verdict)
        except msgspec.DecodeError:
            verdict = Verdict([], "The recount of the counters failed or ran out of time, so they are unchecked")
        self.abandon()
        self._take(verdict)

    def abandon(self) -> None:
        if self._sock is not None:
            os.kill(self._child, signal.SIGKILL)
            os.waitpid(self._child, 0)
            self._loop.watch(self._sock, self, READABLE, 0)
            self._sock.close()
        self._sock = None
        self._buffer.clear()

    def _take(self, verdict: Verdict) -> None:
        """A miscount lasts until the roll, so only the first verdict on a group alerts."""
        before, self.verdict, self.checked = self.verdict, verdict, self._seq
        if verdict.problem is None:
            if before.problem is not None:
                text = "The counters agree with the orders and trades again"
                self._note({"event": "books_balance", "alert": "info", "text": text})
        elif before.problem is None or not set(verdict.wrong) <= set(before.wrong):
            self._note({"event": "books_differ", "alert": "breach", "text": verdict.problem})
