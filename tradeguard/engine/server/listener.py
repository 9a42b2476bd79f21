"""Listening sockets, including taking over the port of a primary that is frozen but not dead."""

import ctypes
import errno
import logging
import socket
import struct
import sys
from collections.abc import Callable

from tradeguard.engine.server.loop import READABLE, Loop, Watcher

log = logging.getLogger(__name__)

ACCEPTS_A_TURN = 32
BACKLOG = 1024
SO_ATTACH_REUSEPORT_CBPF = 51
BPF_RETURN = 0x06


class Listener(Watcher):
    def __init__(
        self, loop: Loop, sock: socket.socket, accept: Callable[[socket.socket], object], urgent: bool = False
    ) -> None:
        self.urgent = urgent
        self.sock = sock
        self._loop = loop
        self._accept = accept
        self._closed = False
        self._watching = READABLE
        sock.setblocking(False)
        loop.watch(sock, self, 0, READABLE)

    def on_readable(self) -> None:
        for _ in range(ACCEPTS_A_TURN):
            if self._closed:
                return
            try:
                self._accept(self.sock.accept()[0])
            except BlockingIOError:
                return
            except OSError as error:
                log.warning("A connection could not be accepted: %s", error)
                return

    def pause(self, paused: bool) -> None:
        """Callers wait in the backlog meanwhile."""
        events = 0 if paused or self._closed else READABLE
        if events != self._watching:
            self._loop.watch(self.sock, self, self._watching, events)
            self._watching = events

    def close(self) -> None:
        self._closed = True
        self.pause(True)
        self.sock.close()


def listen_on(address: str, port: int, *, taking_over: bool = False) -> socket.socket:
    """A port in use is an error, unless we are `taking_over` and its holder is an engine of our own user."""
    sock = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET)
    try:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        shared = False
        try:
            sock.bind((address, port))
        except OSError as error:
            if error.errno != errno.EADDRINUSE or not taking_over:
                raise
            shared = True
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)  # only after a plain bind, so clashes still show
        if shared:
            sock.bind((address, port))
        sock.listen(BACKLOG)
        if shared and sys.platform == "linux":
            _steer_to_newer(sock)
    except OSError as error:
        sock.close()
        raise OSError(error.errno, f"Can't listen on {address}:{port}: {error.strerror}") from None
    return sock


def _steer_to_newer(sock: socket.socket) -> None:
    """Linux would deal connections to both listeners. This one-line filter names the second, while there is one."""
    program = ctypes.create_string_buffer(struct.pack("HBBI", BPF_RETURN, 0, 0, 1))
    sock.setsockopt(socket.SOL_SOCKET, SO_ATTACH_REUSEPORT_CBPF, struct.pack("HP", 1, ctypes.addressof(program)))
