"""The control socket: the console's way in. Its commands go ahead of all orders, and its queries behind them.

protocol/control.py has the handshake.
"""

import hmac
import logging
import os
import secrets
import socket
from collections import deque
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import msgspec

from tradeguard.engine.journal.records import Pending
from tradeguard.engine.protocol import control
from tradeguard.engine.protocol.codec import MAX_LINE, Invalid, decode, encode
from tradeguard.engine.protocol.commands import COMMANDS, Query
from tradeguard.engine.protocol.market_commands import MARKET_COMMANDS
from tradeguard.engine.protocol.replies import Refusal, invalid, refuse
from tradeguard.engine.server.host import HALTS
from tradeguard.engine.server.listener import BACKLOG, Listener, listen_on
from tradeguard.engine.server.loop import Loop
from tradeguard.engine.server.net import Connection, Lines
from tradeguard.engine.server.requests import apply_once
from tradeguard.engine.server.service import Options, Service

if TYPE_CHECKING:
    from tradeguard.engine.server.node import Node

log = logging.getLogger(__name__)

PROOF_WITHIN = 10.0
LONGEST_PROOF = 256
MAX_CONNECTIONS = 2_000
LONGEST_SORTED = 1 << 20  # a longer command, such as a roll, is not read twice to learn whether it is a query
QUERY_OPS = {kind.__struct_config__.tag for kind in (*COMMANDS, *MARKET_COMMANDS) if issubclass(kind, Query)}


class Proof(msgspec.Struct):
    proof: Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{64}\Z")]


class Request(msgspec.Struct, forbid_unknown_fields=True):
    command: msgspec.Raw
    actor: Annotated[str, msgspec.Meta(min_length=1, max_length=256)] | None = None
    request_id: Annotated[str, msgspec.Meta(min_length=1, max_length=256)] | None = None
    outbox: Annotated[int, msgspec.Meta(ge=1, le=2**62)] | None = None


class Op(msgspec.Struct):
    op: str = ""


class ControlSockets:
    """They last as long as the process, through every change of role."""

    def __init__(self, options: Options) -> None:
        folder = control.control_folder(options.data)
        folder.mkdir(mode=0o700, exist_ok=True)
        _make_key(folder)
        self.key = control.read_key(options.data)
        self.tls = options.tls
        self.sessions = 0
        self.port: int | None = None
        self._socks = []
        if options.control_port is not None:
            self._socks.append(listen_on(options.address, options.control_port))
            self.port = self._socks[0].getsockname()[1]
        for path in folder.glob("*.sock"):
            _remove_if_dead(path)
        self._path = folder / f"{os.getpid()}-{secrets.token_hex(2)}.sock"
        local = socket.socket(socket.AF_UNIX)
        unready = self._path.with_suffix(".new")  # until it listens, another engine would take it for dead
        with control.socket_path(unready) as name:
            local.bind(name)
        local.listen(BACKLOG)
        unready.rename(self._path)
        self._socks.append(local)

    def serve(self, loop: Loop, node: "Node") -> None:
        self.sessions = 0
        for sock in self._socks:
            Listener(loop, sock.dup(), partial(self._accept, loop, node), urgent=True)

    def withdraw(self) -> None:
        self._path.unlink(missing_ok=True)

    def close(self) -> None:
        self.withdraw()
        for sock in self._socks:
            sock.close()

    def _accept(self, loop: Loop, node: "Node", sock: socket.socket) -> None:
        if self.sessions >= MAX_CONNECTIONS and sock.family != socket.AF_UNIX:  # the local way in always stays open
            sock.close()
        else:
            ControlSession(loop, sock, node, self)


class ControlSession(Connection):
    def __init__(self, loop: Loop, sock: socket.socket, node: "Node", sockets: ControlSockets) -> None:
        self.urgent = True
        super().__init__(loop, sock, None if sock.family == socket.AF_UNIX else sockets.tls)
        self.read_size = 1 << 18
        self.subscribed = False
        self._node = node
        self._sockets = sockets
        self._lines = Lines(LONGEST_PROOF)
        self._waiting: deque[bytes | None] = deque()  # a query, and the lines behind it
        nonce = secrets.token_hex(16)
        self._expected: str | None = control.proof(sockets.key, nonce)
        self._deadline = loop.call_later(PROOF_WITHIN, lambda: self.abort("it gave no proof of the key"))
        sockets.sessions += 1
        self.send_now(encode({"version": control.VERSION, "nonce": nonce, **node.standing()}) + b"\n")

    def take_turn(self) -> None:
        if self._waiting:
            self._serve(may_ask=True)
        else:
            super().take_turn()

    def on_data(self, data: bytes) -> None:
        if self._expected is not None:
            first, newline, data = data.partition(b"\n")
            for line in self._lines.split(first + newline):
                self._check_proof(line)
            if self._expected is not None:
                return
        self._waiting.extend(self._lines.split(data))
        self._serve(may_ask=False)

    def on_end_of_input(self) -> None:
        if not self._waiting:
            super().on_end_of_input()

    def on_close(self, why: str) -> None:
        self._deadline.cancel()
        self._sockets.sessions -= 1

    def reply(self, line: bytes) -> None:
        host = self._node.host
        if host is None or host.fault:
            self.send_now(line + b"\n")
        else:
            self.send(line + b"\n")

    def _check_proof(self, line: bytes | None) -> None:
        with suppress(msgspec.DecodeError, UnicodeDecodeError):
            if hmac.compare_digest(msgspec.json.decode(line or b"", type=Proof).proof, self._expected or ""):
                self._expected = None
                self._deadline.cancel()
                self._lines = Lines(MAX_LINE)
                return
        log.warning("A control connection had the wrong key", extra={"peer": self.peer})
        self.send_now(encode(refuse("unavailable", "The engine did not accept the control key")) + b"\n")
        self.close("it had the wrong key")

    def _serve(self, may_ask: bool) -> None:
        """Lines in their order, until a query has to wait for a turn of its own."""
        while self._waiting:
            (op, request), host = _read(self._waiting[0]), self._node.host
            if op in QUERY_OPS and not may_ask and host is not None and not host.machine.loading:
                return self.loop.queue_asker(self)
            self._waiting.popleft()
            may_ask = False
            if reply := self._answer(op, request) if isinstance(request, Request) else encode(request):
                self.reply(reply)

    def _answer(self, op: str, request: Request) -> bytes | None:
        node, host, command = self._node, self._node.host, bytes(request.command)
        if op == "health":
            return encode(node.health())
        if op == "state_hash" and node.state is not None:
            if host and not host.fault:
                host.writer.seal()
            return encode({"ok": True, "seq": node.state.seq, "hash": node.state.machine.state_hash()})
        if host is None or node.feed is None:
            return self._answer_as_standby(command, request)
        if op == "subscribe":
            self.subscribed = True
            node.feed.subscribe(self)
            return None
        if op == "snapshot" and not host.fault:
            host.snapshots.start()
            return encode({"ok": True, "seq": host.state.seq})
        return apply_once(host, command, request.actor, request.request_id, request.outbox)

    def _answer_as_standby(self, command: bytes, request: Request) -> bytes:
        """A halt is kept, in case the engine that took it never gets to journal it."""
        with suppress(Invalid, OSError):
            if request.request_id and request.actor and isinstance(decode(command), HALTS):
                self._node.spool.add(Pending(request.request_id, request.actor, command.decode()))
                return encode(refuse("queued", "This standby keeps it until it is in the journal"))
        return encode(refuse("unavailable", "This engine is a standby"))


class ControlService(Service):
    def on_fault(self, why: str | None) -> None:
        """Replies that waited for the failed commit become "unavailable", and their clients ask again."""
        if why is None:
            return
        for session in list(self.host.loop.holding):
            if isinstance(session, ControlSession):
                if not session.subscribed:
                    session.held[:] = [encode(refuse("unavailable", why)) + b"\n"] * len(session.held)
                session.release()
                session.flush()


def _read(line: bytes | None) -> tuple[str, Request | Refusal]:
    """With its command's `op`."""
    if line is None:
        return "", invalid(f"The line is longer than {MAX_LINE:,} bytes")
    try:
        request = msgspec.json.decode(line, type=Request)
        return msgspec.json.decode(request.command, type=Op).op if len(line) <= LONGEST_SORTED else "", request
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        return "", invalid(str(error)[:300])


def _make_key(folder: Path) -> None:
    if not (folder / "key").exists():
        draft = folder / f"key-{os.getpid()}"
        draft.touch(0o600)
        draft.write_text(secrets.token_hex(32))
        with suppress(FileExistsError):  # a link appears whole, and only the first of two engines makes it
            os.link(draft, folder / "key")
        draft.unlink()


def _remove_if_dead(path: Path) -> None:
    with socket.socket(socket.AF_UNIX) as probe, control.socket_path(path) as name:
        probe.setblocking(False)
        try:
            probe.connect(name)
        except ConnectionRefusedError:
            path.unlink(missing_ok=True)
        except OSError:
            pass
