"""Snapshots that don't stop the engine: a forked child encodes the state, and the loop stores it a part at a time."""

import gc
import logging
import os
import signal
import socket
import time
from collections.abc import Callable

from tradeguard.engine.journal.database import PART_BYTES
from tradeguard.engine.journal.records import JournalError
from tradeguard.engine.journal.state import State
from tradeguard.engine.protocol.events import Notice
from tradeguard.engine.server.books import Books, recount_in_child
from tradeguard.engine.server.loop import READABLE, Loop, Watcher
from tradeguard.engine.server.writer import HEARTBEAT_SECONDS, Writer

log = logging.getLogger(__name__)

KEEP = 2  # besides the one at each roll, which stays
RETRY_SECONDS = 30.0
LONGEST_SECONDS = 900.0  # or a quiet day's books would be checked only once the roll has emptied them
WHOLE = b"."  # the child has sent all of the snapshot


class Snapshots(Watcher):
    def __init__(self, loop: Loop, writer: Writer, state: State, every: int, note: Callable[[Notice], None]) -> None:
        self.books = Books(loop, note)
        self._loop = loop
        self._writer = writer
        self._state = state
        self._every = every
        latest = writer.journal.latest_snapshot()
        self.latest = latest.seq if latest else 0
        self._litter = writer.journal.unfinished_snapshots() + writer.journal.retire_snapshots(KEEP)
        self._not_before = 0.0
        self._started = time.monotonic()
        self._child = 0
        self._sock: socket.socket | None = None
        self._verdict_sock: socket.socket | None = None
        self._seq = self._parts = 0
        self._opens_day = False
        self._buffer = bytearray()

    @property
    def forked(self) -> bool:
        return bool(self._child) or self.books.busy

    def look_after(self) -> None:
        """Start a snapshot if one is due, or clear away a little of an old one."""
        if self._child:
            return
        now = time.monotonic()
        due = self._state.since_snapshot >= (1 if now >= self._started + LONGEST_SECONDS else self._every)
        if due and now >= self._not_before:
            self.start()
        elif self._litter and not self._writer.journal.drop_snapshot_parts(self._litter[-1], 8):
            self._litter.pop()

    def start(self, opens_day: bool = False) -> None:
        self._writer.seal()
        if self._state.seq == self.latest or (self._child and not opens_day):
            return
        if self._state.machine.loading:  # restored, it would need fewer slices than the journal has
            return
        self._drop()
        self._seq, self._parts, self._opens_day = self._state.seq, 0, opens_day
        self._litter = [seq for seq in self._litter if seq != self._seq]
        self._started = time.monotonic()
        self._not_before = self._started + RETRY_SECONDS
        try:
            ours, theirs = socket.socketpair()
            self._verdict_sock, their_verdict = socket.socketpair()
            with theirs, their_verdict:
                self._child = os.fork()
                if not self._child:
                    _work_in_child(self._state, theirs, their_verdict)
        except OSError as error:
            log.error("A snapshot could not be started: %s", error)
            return
        self._state.since_snapshot = 0
        self._sock = ours
        ours.setblocking(False)
        self._verdict_sock.setblocking(False)
        self._loop.watch(ours, self, 0, READABLE)

    def on_readable(self) -> None:
        if self._sock is None or self._writer.committed < self._seq:  # it must never be ahead of the journal
            return
        try:
            data = self._sock.recv(PART_BYTES)
        except (BlockingIOError, TimeoutError):
            return
        self._buffer += data
        try:
            if self._buffer and (len(self._buffer) >= PART_BYTES or not data):
                self._writer.journal.write_snapshot_part(self._seq, self._parts, bytes(self._buffer))
                self._parts += 1
                self._buffer.clear()
            if not data:
                self._finish()
        except JournalError as error:
            log.error("A snapshot could not be stored: %s", error)
            self._drop()

    def finish_or_abandon(self) -> None:
        """At shutdown: only a day's opening snapshot is worth waiting for."""
        if self._sock is not None and self._opens_day and self._writer.committed >= self._seq:
            self._sock.settimeout(HEARTBEAT_SECONDS)  # an engine that never wakes is taken for frozen
            while self._sock is not None:
                self.on_readable()
        self.abandon()

    def abandon(self) -> None:
        self._drop()
        self.books.abandon()

    def _drop(self) -> None:
        if self._sock is not None:
            self._reap()
            self._litter.append(self._seq)
            self._state.since_snapshot += self._every

    def _finish(self) -> None:
        """The snapshot is stored whatever then becomes of the recount."""
        if self._verdict_sock is None or not _says_whole(self._verdict_sock):
            raise JournalError("its process ended before it had sent it all")
        if not self.books.busy:
            self.books.await_verdict(self._child, self._verdict_sock, self._seq)
            self._child, self._verdict_sock = 0, None
        self._reap()
        self._writer.journal.finish_snapshot(self._seq, self._parts, self._opens_day)
        self.latest, self._not_before = self._seq, 0.0
        self._litter += self._writer.journal.retire_snapshots(KEEP)
        log.info("Stored a snapshot", extra={"seq": self._seq, "parts": self._parts})

    def _reap(self) -> None:
        if self._child:
            os.kill(self._child, signal.SIGKILL)
            os.waitpid(self._child, 0)
        if self._sock is not None:
            self._loop.watch(self._sock, self, READABLE, 0)
            self._sock.close()
        if self._verdict_sock is not None:
            self._verdict_sock.close()
        self._child, self._sock, self._verdict_sock = 0, None, None
        self._buffer.clear()


def _says_whole(sock: socket.socket) -> bool:
    try:
        return sock.recv(1) == WHOLE
    except BlockingIOError:
        return False


def _work_in_child(state: State, sock: socket.socket, verdict_sock: socket.socket) -> None:
    status = 1
    try:
        gc.disable()
        # A copy of the lock, or of a client's socket, would keep it alive after the engine's death.
        low, high = sorted([sock.fileno(), verdict_sock.fileno()])
        for first, end in ((3, low), (low + 1, high), (high + 1, os.sysconf("SC_OPEN_MAX"))):
            os.closerange(first, end)
        os.nice(5)
        sock.sendall(state.snapshot())
        verdict_sock.sendall(WHOLE)
        sock.close()
        recount_in_child(state.machine.state, verdict_sock)
        status = 0
    except Exception:
        log.exception("A snapshot's process failed")
    finally:
        os._exit(status)
