"""Non-blocking connections whose output is held until the journal has committed."""

import errno
import logging
import os
import socket
import ssl
import sys
from contextlib import suppress
from typing import Any, Final

from mypy_extensions import mypyc_attr

from tradeguard.engine.server.loop import READABLE, WRITABLE, Loop, Watcher

log = logging.getLogger(__name__)

PAUSE_AT: Final = 1 << 20  # unsent bytes at which a peer's input waits until it has read
DROP_AT: Final = 64 << 20
LINGER_SECONDS = 5.0


@mypyc_attr(allow_interpreted_subclasses=True)
class Connection(Watcher):
    """Subclasses handle `on_data`. A failure in one connection ends that connection only."""

    def __init__(
        self, loop: Loop, sock: socket.socket, tls: ssl.SSLContext | None = None, server_hostname: str | None = None
    ) -> None:
        self.loop = loop
        self.sock = sock
        self.closed = False
        self.held: list[bytes] = []
        self.paused = False
        self.read_size = 1 << 15
        self.pause_at = PAUSE_AT
        self.drop_at = DROP_AT
        self._out = bytearray()
        self._watching = 0
        self._closing: str | None = None
        self._close_released = False
        self._tls = _Tls(tls, server_hostname) if tls else None
        sock.setblocking(False)
        if sock.family != socket.AF_UNIX:
            with suppress(OSError):
                _tune(sock)
        self.peer = _peer(sock)
        self._connecting = isinstance(sock, _Dialled)
        loop.connections[self] = None
        self._watch()

    def on_connect(self) -> None:
        """An outgoing connection is up."""

    def on_data(self, data: bytes) -> None:
        raise NotImplementedError

    def on_close(self, why: str) -> None:
        """Called once, after the last `on_data`, and never from inside a command's `on_record`."""

    @property
    def unsent(self) -> int:
        return len(self._out)

    @property
    def ending(self) -> bool:
        return self.closed or self._closing is not None

    def send(self, data: bytes) -> None:
        """Send once everything applied so far is durable."""
        if not self.held:
            self.loop.holding.append(self)
        self.held.append(data)

    def send_now(self, data: bytes) -> None:
        """Send ahead of whatever is held."""
        self._put(data)
        self.flush()

    def drop_held(self) -> None:
        self.held.clear()

    def close(self, why: str) -> None:
        """Stop reading, and close when what was sent has gone."""
        if not self.ending:
            self._closing = why
            self._close_released = not self.held
            self.loop.call_later(LINGER_SECONDS, lambda: self.abort(why))
            self.flush()

    def abort(self, why: str) -> None:
        if self.closed:
            return
        self.closed = True
        self._watch()
        with suppress(OSError):  # unread input would turn the close into a reset, which loses our last words
            self.sock.recv(PAUSE_AT)
        self.sock.close()
        self.held.clear()
        self._out.clear()
        del self.loop.connections[self]
        self.loop.defer(lambda: self.on_close(why))

    def pause(self, paused: bool) -> None:
        self.paused = paused
        self._watch()

    def release(self) -> None:
        if self.held:
            self._put(b"".join(self.held))
            self.held.clear()
        self._close_released = self._closing is not None

    def flush(self) -> None:
        if self.closed:
            return
        if self._out and not self._connecting:
            try:
                del self._out[: self.sock.send(self._out)]
            except BlockingIOError:
                pass
            except OSError as error:
                return self.abort(error.strerror or "the connection was lost")
        if len(self._out) > self.drop_at:
            self.abort("it does not read what it is sent")
        elif self._closing is not None and self._close_released and not self._out:
            self.abort(self._closing)
        else:
            self._watch()

    def on_readable(self) -> None:
        if self._watching & READABLE:
            try:
                self.take_turn()
            except Exception:
                log.exception("A connection failed", extra={"peer": self.peer})
                self.abort("an internal error")

    def take_turn(self) -> None:
        try:
            received = self.sock.recv(self.read_size)
            data = self._tls.decrypt(received) if self._tls and received else received
        except BlockingIOError:
            return
        except OSError as error:
            return self.abort(getattr(error, "reason", None) or error.strerror or "the connection was lost")
        if self._tls:
            self._out += self._tls.outgoing()
            self.flush()
        if data and not self.closed:
            self.on_data(data)
        if not received or (self._tls and self._tls.ended):
            self.on_end_of_input()

    def on_end_of_input(self) -> None:
        self.close("the peer closed the connection")

    def on_writable(self) -> None:
        if self._connecting and not self.closed:
            if code := self.sock.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                return self.abort(os.strerror(code))
            self._connecting = False
            self.peer = _peer(self.sock)
            self._put(b"")
            self.loop.defer(lambda: None if self.closed else self.on_connect())
        self.flush()

    def _put(self, data: bytes) -> None:
        if not self.closed:
            self._out += self._tls.encrypt(data) if self._tls else data

    def _watch(self) -> None:
        events = 0
        if not self.closed:
            if self._out or self._connecting:
                events |= WRITABLE
            if not (self.paused or self._connecting or self._closing is not None or len(self._out) > self.pause_at):
                events |= READABLE
        if events != self._watching:
            self.loop.watch(self.sock, self, self._watching, events)
            if events & ~self._watching & READABLE:
                self.loop.queue(self)  # it may have input left over from its last turn
            self._watching = events


class Lines:
    """Cuts a stream into lines. One past the limit is given once, as None, and the rest of it is skipped."""

    def __init__(self, limit: int) -> None:
        self.held = 0
        self._limit = limit
        self._partial: list[bytes] = []

    def split(self, data: bytes) -> list[bytes | None]:
        lines: list[Any] = data.split(b"\n")
        rest = lines.pop()
        if lines and self.held:
            if self.held > self._limit:
                del lines[0]
            else:
                lines[0] = b"".join([*self._partial, lines[0]])
            longest, self.held, self._partial = self.held + len(data), 0, []
        else:
            longest = len(data)
        if longest > self._limit:
            lines = [line if len(line) <= self._limit else None for line in lines]
        if rest and self.held <= self._limit:
            self.held += len(rest)
            self._partial.append(rest)
            if self.held > self._limit:
                self._partial.clear()
                lines.append(None)
        return lines


class _Tls:
    """TLS over memory buffers, so that no handshake can block the loop."""

    def __init__(self, context: ssl.SSLContext, server_hostname: str | None) -> None:
        self.ended = False
        self._in, self._out = ssl.MemoryBIO(), ssl.MemoryBIO()
        server = context.protocol == ssl.PROTOCOL_TLS_SERVER
        self._session = context.wrap_bio(self._in, self._out, server, server_hostname)
        self._established = False
        self._early: list[bytes] = []

    def decrypt(self, data: bytes) -> bytes:
        self._in.write(data)
        plain = []
        with suppress(ssl.SSLWantReadError):
            self._shake_hands()
            while chunk := self._session.read(1 << 16):
                plain.append(chunk)
            self.ended = True
        return b"".join(plain)

    def encrypt(self, data: bytes) -> bytes:
        self._early.append(data)
        with suppress(ssl.SSLError):  # what is wrong with the session shows when it is next read
            self._shake_hands()
        return self.outgoing()

    def outgoing(self) -> bytes:
        return self._out.read()

    def _shake_hands(self) -> None:
        if not self._established:
            self._session.do_handshake()
            self._established = True
        waiting, self._early = b"".join(self._early), []
        if waiting:
            self._session.write(waiting)


@mypyc_attr(native_class=False)
class _Dialled(socket.socket):
    """A socket whose connection is still being made."""


def dial(host: str, port: int) -> socket.socket:
    """Start connecting; the outcome arrives as `on_connect` or `on_close`. Looking a name up blocks."""
    family, kind, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    sock = _Dialled(family, kind, protocol)
    sock.setblocking(False)
    if (code := sock.connect_ex(address)) not in (0, errno.EINPROGRESS):
        sock.close()
        raise OSError(code, os.strerror(code))
    return sock


def _peer(sock: socket.socket) -> str:
    try:
        address = sock.getpeername()
    except OSError:
        return ""
    return f"{address[0]}:{address[1]}" if isinstance(address, tuple) else "local"


def _tune(sock: socket.socket) -> None:
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    if sys.platform == "linux":  # a peer that has vanished is noticed in half a minute, not two hours
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, 15)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, 5)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPCNT, 3)
