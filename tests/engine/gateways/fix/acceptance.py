"""Play QuickFIX's acceptance definitions against our logon and session layer.

    python -m tests.engine.gateways.fix.acceptance FOLDER
    python -m tests.engine.gateways.fix.acceptance --serve PORT

FOLDER holds the `.def` files (`fix42`, `fix44` or `fix50sp2` in QuickFIX's `test/definitions/server`). They assume an
acceptor that needs no password, starts from 1 at each connection and echoes orders, so that stands in for the trading
gateway. The clock is simulated. Messages must match field for field, in order, as in QuickFIX's own runner.
With --serve, the same acceptor listens on loopback, on the real clock, for that runner to play against.
"""

import argparse
import re
import select
import socket
import sys
from contextlib import suppress
from pathlib import Path

from tradeguard.engine.gateways.fix.logon import Refused, Visitor
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.session import AWAY, Session
from tradeguard.engine.gateways.fix.store import Store
from tradeguard.engine.gateways.fix.wire import SECOND, Clock, timestamp, wall_us

SOH = "\x01"
US, THEM = "ISLD", ("TW42", "TW44", "TW50SP2")
HEADER = {8, 9, 34, 35, 43, 49, 52, 56, 122}
ANY_TIME = r"\d{8}-\d\d:\d\d:\d\d(\.\d{3})?"
# BodyLength varies with the precision of the times; `Connection.take` checks it and the checksum instead.
PATTERNS = {"9": r"\d+", "10": r"\d{3}", "52": ANY_TIME, "60": ANY_TIME, "122": ANY_TIME}
PATIENCE_SECONDS = 10


class Mismatch(Exception):
    pass


class Connection:
    def __init__(self, acceptor: "EchoAcceptor"):
        self.visitor = Visitor(US, acceptor.clock, acceptor.authenticate)
        self.session: Session | None = None
        self.output: list[bytes] = []
        self.closed = False
        self.order_ids: set[str] = set()

    def receive(self, data: bytes) -> None:
        if self.closed:
            return
        if self.session:
            self.session.reader.feed(data)
        else:
            try:
                self.session = self.visitor.feed(data)
            except Refused as refusal:
                self.output += [refusal.farewell] if refusal.farewell else []
                self.closed = True
        self.run()

    def run(self) -> None:
        if self.session is None or self.closed:
            return
        while message := self.session.next():
            if message.kind in ("D", "d"):
                self.echo(message)
            elif not message.is_admin:
                self.refuse(message)
        self.session.tick()
        self.output += self.session.sender.take_output()
        self.closed = self.session.state == AWAY

    def hang_up(self) -> None:
        if self.session:
            self.session.drop("Disconnected")
        self.closed = True

    def refuse(self, message) -> None:
        sender, text = self.session.sender, "Unsupported Message Type"
        if sender.version.application:  # The definition wants DefaultApplVerID here, where the dictionary forbids it.
            sender.send("j", f"45={message.get(34)}|58={text}|372={message.kind}|380=3|1137=9|".replace("|", SOH))
        else:
            sender.reject_business(message, 3, text)

    def echo(self, message) -> None:
        if message.get(97) == "Y" and message.get(11) in self.order_ids:
            return
        self.order_ids.add(message.get(11))
        fields = {tag: f"{tag}={value}" for tag, value in zip(message.tag_numbers(), message.values, strict=True)}
        tags = sorted(fields.keys() - HEADER, key=lambda tag: (tag != 97, tag))
        self.session.sender.send(message.kind, "".join(fields[tag] + SOH for tag in tags))

    def take(self) -> str:
        data = self.output.pop(0)
        _, length, rest = data.split(b"\x01", 2)
        if int(length[2:]) != len(rest) - 7 or int(data[-4:-1]) != sum(data[:-7]) % 256:
            raise Mismatch(f"wrong BodyLength or CheckSum in {data!r}")
        return data.decode()


class EchoAcceptor:
    def __init__(self) -> None:
        self.clock = Clock(1_800_000_000 * SECOND)
        self.connections: dict[str, Connection] = {}
        self.session: Session | None = None

    def authenticate(self, name: str, password: str) -> Session:
        if name not in THEM:
            raise Refused("Unknown SenderCompID")
        if self.session is None or self.session.state == AWAY:
            self.session = Session(Sender(US, name, Store(), self.clock, []))
        return self.session

    def play(self, line: str) -> None:
        action, number, text = re.fullmatch(r"([IEie])(?:(\d),)?(.*)", line).groups(default="1")
        if (action, text) == ("i", "CONNECT"):
            self.connections[number] = Connection(self)
            return
        connection = self.connections[number]
        if action == "i":
            connection.hang_up()
        elif action == "I":
            connection.receive(self.complete(text))
        else:
            self.wait_for(connection)
            if action == "E" and connection.output:
                compare(self.complete(text).decode(), connection.take())
            elif connection.output:
                raise Mismatch(f"expected a disconnection, got {connection.take()}")
            elif action == "E" or not connection.closed:
                raise Mismatch(f"expected {text}, got {'a disconnection' if connection.closed else 'nothing'}")

    def wait_for(self, connection: Connection) -> None:
        for _ in range(PATIENCE_SECONDS * 10):
            if connection.output or connection.closed:
                return
            self.clock.set(self.clock.at_us + SECOND // 10)
            connection.run()

    def complete(self, text: str) -> bytes:
        """Fill in the times, and the length and checksum where the definition gives none."""
        text = re.sub(r"<TIME([+-]\d+)?>", lambda m: timestamp(self.clock.at_us + int(m[1] or 0) * SECOND)[:17], text)
        if not text.startswith("8="):
            return text.encode()
        head, rest = text.split(SOH, 1)
        body, trailer = re.fullmatch(r"(.*?\x01)(10=[^\x01]*\x01)?", rest).groups()
        length = "" if f"{SOH}9=" in text else f"9={len(body)}{SOH}"
        data = f"{head}{SOH}{length}{body}".encode()
        return data + (trailer or f"10={sum(data) % 256:03d}{SOH}").encode()


def compare(expected: str, got: str) -> None:
    wanted, fields = ([field.partition("=") for field in text.split(SOH)[:-1]] for text in (expected, got))
    same = [tag for tag, _, _ in wanted] == [tag for tag, _, _ in fields] and all(
        re.fullmatch(PATTERNS.get(tag, re.escape(value)), ours)
        for (tag, _, value), (_, _, ours) in zip(wanted, fields, strict=True)
    )
    if not same:
        raise Mismatch(f"expected {expected}, got {got}")


def failure_of(definition: str) -> str:
    """What went wrong, or "" if the definition passes."""
    acceptor = EchoAcceptor()
    for number, line in enumerate(definition.splitlines(), 1):
        if line.strip() and not line.startswith("#"):
            try:
                acceptor.play(line)
            except Mismatch as error:
                return f"line {number}: {error}".replace(SOH, "|")
    return ""


def serve(port: int) -> None:
    acceptor, connections = EchoAcceptor(), {}
    listener = socket.create_server(("127.0.0.1", port))
    while True:
        ready = select.select([*connections, listener], [], [], 0.05)[0]
        acceptor.clock.set(wall_us())
        for sock, connection in list(connections.items()):
            try:
                if sock in ready:
                    if data := sock.recv(1 << 16):
                        connection.receive(data)
                    else:
                        connection.hang_up()
                connection.run()
                while connection.output:
                    sock.sendall(connection.output.pop(0))
            except ConnectionError:
                connection.hang_up()
            if connection.closed:
                sock.close()
                del connections[sock]
        if listener in ready:
            connections[listener.accept()[0]] = Connection(acceptor)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    either = parser.add_mutually_exclusive_group(required=True)
    either.add_argument("folder", type=Path, nargs="?")
    either.add_argument("--serve", type=int, metavar="PORT")
    args = parser.parse_args()
    if args.serve is not None:
        with suppress(KeyboardInterrupt):
            serve(args.serve)
        return 0
    if not (paths := sorted(args.folder.glob("*.def"))):
        parser.error(f"{args.folder} has no .def files")
    failures = {path.stem: failure_of(path.read_text("latin-1")) for path in paths}
    for name, failure in failures.items():
        print(f"FAIL {name}: {failure}" if failure else f"pass {name}")
    passed = sum(not failure for failure in failures.values())
    print(f"{passed} of {len(paths)} definitions pass")
    return 0 if passed == len(paths) else 1


if __name__ == "__main__":
    sys.exit(main())
