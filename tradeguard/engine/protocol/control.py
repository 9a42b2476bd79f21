"""The control socket's addresses and handshake, shared by the engine and its clients.

An engine greets each connection with its role and a nonce. The client's first line proves that it
holds the key; requests and replies follow, one JSON object a line.
"""

import hmac
import os
import select
import socket
import ssl
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self, TypeAlias
from urllib.parse import urlsplit

import msgspec

VERSION = 1
LONGEST_SOCKET_PATH = 100


Message: TypeAlias = dict[str, Any]  # any JSON object, as the wire carries it or a table stores it


class EngineUnavailable(Exception):
    """No engine could answer; `reason` says why, in words for a user."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def control_folder(data: Path) -> Path:
    return data / "control"


def read_key(data: Path) -> bytes:
    return os.environ.get("TRADEGUARD_CONTROL_KEY", "").encode() or (control_folder(data) / "key").read_bytes()


def proof(key: bytes, nonce: str) -> str:
    return hmac.new(key, nonce.encode(), "sha256").hexdigest()


@contextmanager
def socket_path(path: Path) -> Iterator[str]:
    """A name for the socket that fits in a Unix address, however deep its folder is."""
    if len(os.fsencode(path)) <= LONGEST_SOCKET_PATH:
        yield str(path)
        return
    folder = os.open(path.parent, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{folder}/{path.name}"
    finally:
        os.close(folder)


class Link:
    """A blocking connection that carries JSON Lines."""

    def __init__(self, sock: socket.socket, address: str = "") -> None:
        self.sock = sock
        self.address = address
        self.greeting: Message = {}
        self.last_heard = time.monotonic()
        self._lines: deque[bytes] = deque()
        self._partial: list[bytes] = []

    @property
    def is_primary(self) -> bool:
        return self.greeting["role"] == "primary"

    @property
    def epoch(self) -> int:
        return self.greeting["epoch"]

    def send(self, message: Message, timeout: float = 5.0) -> None:
        self.write(msgspec.json.encode(message) + b"\n", timeout)

    def write(self, data: bytes, timeout: float) -> None:
        self.sock.settimeout(timeout)
        self.sock.sendall(data)

    def receive(self, timeout: float) -> Message:
        while not self._lines:
            self.sock.settimeout(timeout)
            data = self.sock.recv(1 << 18)
            if not data:
                raise ConnectionResetError("the engine closed the connection")
            self.last_heard = time.monotonic()
            *ended, rest = data.split(b"\n")
            if ended:
                ended[0] = b"".join([*self._partial, ended[0]])
                self._partial.clear()
                self._lines.extend(ended)
            self._partial.append(rest)
        return msgspec.json.decode(self._lines.popleft())

    def interrupt(self) -> None:
        """Wake a thread that is waiting in `receive`."""
        with suppress(OSError):
            socket.socket.shutdown(self.sock, socket.SHUT_RDWR)

    def close(self) -> None:
        self.sock.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _addresses(data: Path) -> list[str]:
    remote = [address.strip() for address in os.environ.get("TRADEGUARD_CONTROL", "").split(",") if address.strip()]
    return [*map(str, sorted(control_folder(data).glob("*.sock"))), *remote]


def _dial(address: str, timeout: float) -> socket.socket:
    if address.startswith("tls://"):
        url = urlsplit(address)
        context = ssl.create_default_context(cafile=os.environ.get("TRADEGUARD_CONTROL_CA"))
        context.check_hostname = True
        sock = socket.create_connection((url.hostname, url.port or 0), timeout)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return context.wrap_socket(sock, server_hostname=url.hostname)
    sock = socket.socket(socket.AF_UNIX)
    try:
        sock.settimeout(timeout)
        with socket_path(Path(address)) as path:
            sock.connect(path)
    except OSError:
        sock.close()
        raise
    return sock


def greet_engines(data: Path, timeout: float, skip: str = "", failures: list[str] | None = None) -> Iterator[Link]:
    """Authenticated links to the engines that answer in time, quickest first. The caller closes them.

    Why an address could not be reached is added to `failures`.
    """
    waiting: dict[int, Link] = {}
    poller = select.poll()
    try:
        for address in _addresses(data):
            if address == skip:
                continue
            try:
                link = Link(_dial(address, min(timeout, 0.5)), address)
            except (OSError, ValueError) as error:
                if failures is not None and not (address.endswith(".sock") and isinstance(error, ConnectionError)):
                    failures.append(f"{address}: {error}")  # but a dead engine's socket is no news
            else:
                waiting[link.sock.fileno()] = link
                poller.register(link.sock, select.POLLIN)
        deadline = time.monotonic() + timeout
        while waiting and (ready := poller.poll(max(deadline - time.monotonic(), 0) * 1000)):
            for fd, _ in ready:
                poller.unregister(fd)
                link = waiting.pop(fd)
                try:
                    link.greeting = link.receive(timeout)
                    link.send({"proof": proof(read_key(data), link.greeting["nonce"])})
                except (FileNotFoundError, PermissionError) as error:
                    link.close()
                    raise EngineUnavailable(f"The control key can't be read: {error}") from error
                except (OSError, KeyError, msgspec.DecodeError):
                    link.close()
                else:
                    yield link
    finally:
        for link in waiting.values():
            link.close()


def find_primary(data: Path, timeout: float) -> Link:
    why = "No engine is running, or none answers"
    halted = None
    failures: list[str] = []
    for link in greet_engines(data, max(timeout, 0.05), failures=failures):
        if link.is_primary and not link.greeting["fault"]:
            if halted:
                halted.close()
            return link
        if link.is_primary and halted is None:
            halted = link  # it takes the buttons, unless another engine has replaced it
        else:
            link.close()
            why = link.greeting["fault"] or "No engine is primary yet"
    if halted is None:
        raise EngineUnavailable(f"{why} ({'; '.join(failures)})" if failures else why)
    return halted
