"""A FIX counterparty on a socket, for either side, that a test drives by hand."""

import socket
from collections import deque

from tests.engine.gateways.fix.messages import Received, build, split
from tests.engine.server.market import SECRET, SERIES
from tests.support.engine import PATIENCE


class Peer:
    def __init__(self, us: str, them: str):
        self.us, self.them = us, them
        self.version = "4.4"
        self.next_out = 1
        self.last_in = 0
        self.sock = None

    def attach(self, sock):
        self.close()
        self.sock, self._rest, self._inbox = sock, b"", deque()
        sock.settimeout(PATIENCE)
        return self

    def close(self):
        if self.sock:
            self.sock.close()

    def frame(self, kind, body="") -> bytes:
        self.next_out += 1
        body += "|1137=9" if (kind, self.version) == ("A", "5.0SP2") else ""
        return build(kind, self.next_out - 1, self.us, self.them, body, version=self.version)

    def send(self, kind, body=""):
        self.sock.sendall(self.frame(kind, body))
        return self

    def read(self) -> Received | None:
        """The next message but a plain heartbeat; None once the connection has closed."""
        while True:
            while not self._inbox:
                try:
                    data = self.sock.recv(1 << 16)
                except ConnectionError:
                    data = b""
                if not data:
                    return None
                messages, self._rest = split(self._rest + data, self.version)
                self._inbox.extend(messages)
            message = self._inbox.popleft()
            self.last_in = max(self.last_in, int(message[34]))
            if message[35] != "0" or 112 in message:
                return message

    def expect(self, fields: str) -> Received:
        message = self.read()
        assert message is not None, f"The connection closed before {fields}"
        return message.has(fields)

    def drain(self) -> list[Received]:
        """All that the other side has to say to what it has been sent so far."""
        self.send("1", f"112=drain{self.next_out}")
        messages = []
        while (message := self.read()).get(112) != f"drain{self.next_out - 1}":
            messages.append(message)
        return messages


class Client(Peer):
    def __init__(self, user: str):
        super().__init__(user, "TRADEGUARD")

    def knock(self, port, reset=False, secret=SECRET, heartbeat=300, tls=None, version=None):
        self.version = version or self.version
        sock = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.attach(tls.wrap_socket(sock, server_hostname="127.0.0.1") if tls else sock)
        if reset:
            self.next_out, self.last_in = 1, 0
        return self.send("A", f"98=0|108={heartbeat}|{'141=Y|' if reset else ''}554={secret}")

    def log_on(self, port, **options):
        self.knock(port, **options).expect("35=A")
        return self

    def log_out(self):
        self.send("5").expect("35=5")
        assert self.read() is None

    def order(self, id, side=1, price=100, qty=1, more=""):
        return self.send("D", order_body(id, side, price, qty) + more)

    def cancel(self, id, original):
        return self.send("F", f"11={id}|41={original}|55={SERIES}|54=1|60=NOW")

    def replace(self, id, original, price=100, qty=1, side=1):
        return self.send("G", f"41={original}|{order_body(id, side, price, qty)}")


def order_body(id, side=1, price=100, qty=1):
    return f"11={id}|55={SERIES}|54={side}|60=NOW|38={qty}|40=2|44={price}"


class Venue(Peer):
    def __init__(self):
        super().__init__("VENUE", "FIRM")
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(PATIENCE)
        self.address = address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.flags = (
            "--venue",
            address,
            "--venue-sender",
            "FIRM",
            "--venue-target",
            "VENUE",
            "--venue-heartbeat",
            "300",
        )

    def entry(self, name, *keys):
        """For a venues file."""
        head = f'[[venue]]\nname = "{name}"\naddress = "{self.address}"\nsender = "FIRM"\ntarget = "{self.us}"'
        return "\n".join([head, "heartbeat = 300", *keys, ""])

    def copy_entry(self, name, user, *keys):
        return self.entry(name, f'user = "{user}"', *keys).replace("[[venue]]", "[[drop_copy]]")

    def shut(self):
        self.close()
        self._listener.close()

    def answer_call(self) -> Received:
        return self.attach(self._listener.accept()[0]).expect(f"35=A|49=FIRM|56={self.us}")

    def accept(self) -> Received:
        logon = self.answer_call()
        if logon.get(141) == "Y":
            self.next_out = 1
        self.send("A", "98=0|108=300" + ("|141=Y" if logon.get(141) == "Y" else ""))
        return logon

    def report(self, request: Received, fields: str):
        """An ExecutionReport in answer to one of the other side's messages."""
        original = f"|41={request[41]}" if 41 in request else ""
        exec_id = "" if "17=" in fields else f"|17=E{self.next_out}"
        return self.send("8", f"37=O{request[11][:10]}|11={request[11]}{original}|55={SERIES}|54=1{exec_id}|{fields}")

    def refuse(self, request: Received, fields: str):
        return self.send(
            "9", f"37=NONE|11={request[11]}|41={request[41]}|434={1 if request[35] == 'F' else 2}|{fields}"
        )
