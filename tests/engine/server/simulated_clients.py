"""The simulation's clients. They never block, and they retry as the docs tell real ones to."""

import json
import socket
from collections import deque

from tests.engine.server.market import SECRET
from tradeguard.engine.protocol import control


class Client:
    def __init__(self):
        self.sock = None
        self.buffer = b""
        self.waiting = deque()  # not yet sent on this connection
        self.sent = deque()
        self.answered = []  # (request, reply), for every reply that settles its request

    @property
    def idle(self):
        return not self.waiting and not self.sent

    def hang_up(self):
        if self.sock:
            self.sock.close()
        self.sock, self.buffer = None, b""
        self.waiting.extendleft(reversed(self.sent))
        self.sent.clear()

    def write(self, message):
        try:
            self.sock.sendall(json.dumps(message).encode() + b"\n")
        except OSError:
            return  # reading finds that the connection has ended

    def read(self):
        while self.sock:
            try:
                data = self.sock.recv(1 << 16)
            except BlockingIOError:
                return
            except OSError:
                data = b""
            *lines, self.buffer = (self.buffer + data).split(b"\n")
            for line in lines:
                if self.sock:
                    self.take(json.loads(line))
            if not data:
                self.hang_up()

    def send_waiting(self, most):
        while self.sock and self.waiting and len(self.sent) < most:
            self.sent.append(self.waiting.popleft())
            self.write(self.sent[-1])


class Trader(Client):
    def __init__(self, user):
        super().__init__()
        self.user = user
        self.events = []
        self.logged_in = False

    def step(self, gateway):
        if self.sock is None and gateway is not None:
            self.sock, theirs = socket.socketpair()
            self.sock.setblocking(False)
            gateway.accept(theirs)
            self.logged_in = False
            after = self.events[-1]["seq"] if self.events else 0
            self.write({"op": "login", "user": self.user, "secret": SECRET, "after": after})
        self.read()
        if self.logged_in:
            self.send_waiting(most=8)

    def take(self, message):
        if "event" in message:
            if "seq" in message:
                self.events.append(message)
        elif not self.logged_in:
            self.logged_in = message["ok"]
            assert message.get("complete") or message.get("reason") == "unavailable", "An event sent was lost"
        elif message.get("reason") in ("unavailable", "in_doubt"):
            self.waiting.append(self.sent.popleft())
        else:
            self.answered.append((self.sent.popleft(), message))


class Console(Client):
    """One request at a time, over the real control socket."""

    def __init__(self, data):
        super().__init__()
        self.data = data
        self.greeted = False
        self.attempts = 0

    def step(self, sockets):
        if self.sock is None and self.waiting and sockets:
            self.attempts += 1
            self.sock, self.greeted = socket.socket(socket.AF_UNIX), False
            with control.socket_path(sockets[self.attempts % len(sockets)]) as path:
                self.sock.connect(path)
            self.sock.setblocking(False)
        self.read()
        if self.greeted:
            self.send_waiting(most=1)

    def take(self, message):
        if "nonce" in message:
            self.greeted = message["role"] == "primary"
            self.write({"proof": control.proof(control.read_key(self.data), message["nonce"])})
            if not self.greeted:
                self.hang_up()
        elif message.get("reason") == "unavailable":
            self.hang_up()
        else:
            self.answered.append((self.sent.popleft(), message))
