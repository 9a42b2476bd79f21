"""The feed of `--broker`: FIX 4.4 market data of the two venues' best prices. It serves one session at a time."""

import select
import socket
import sys
import time
from contextlib import suppress
from itertools import count

from tradeguard import environment
from tradeguard.client import EngineClient, EngineUnavailable
from tradeguard.demo.brokers import VENUES
from tradeguard.engine.gateways.fix.wire import SOH, Reader, frame, timestamp

ROUND_SECONDS = 0.5
QUIET_A_ROUND = 20  # of the series that had no orders, this many are looked at again


class Session:
    def __init__(self, sock: socket.socket, venues: list[EngineClient]) -> None:
        self.sock, self.venues = sock, venues
        self.reader, self.numbers = Reader(), count(1)
        self.requests: dict[str, str] = {}  # MDReqIDs by series, the longest unseen first
        self.quoted: set[str] = set()

    def serve(self) -> None:
        due = time.monotonic() + ROUND_SECONDS
        while True:
            if select.select([self.sock], [], [], max(due - time.monotonic(), 0))[0]:
                if not (data := self.sock.recv(1 << 16)):
                    return
                self.reader.feed(data)
                while message := self.reader.next():
                    self.answer(dict(field.split("=", 1) for field in message.decode().split(SOH)[:-1]))
            elif self.requests:
                self.publish()
            if time.monotonic() >= due:
                due = time.monotonic() + ROUND_SECONDS

    def send(self, kind: str, body: str) -> None:
        header = f"35={kind}|34={next(self.numbers)}|49=FEED|52={timestamp(time.time_ns() // 1000)}|56=FIRM|"
        self.sock.sendall(frame((header + body).replace("|", SOH)))

    def answer(self, fields: dict[str, str]) -> None:
        if fields["35"] == "A":
            self.send("A", f"98=0|108={fields['108']}|141=Y|")
        elif fields["35"] == "1":
            self.send("0", f"112={fields['112']}|")
        elif fields["35"] == "V" and fields["263"] == "1":
            self.requests[fields["55"]] = fields["262"]
        elif fields["35"] == "V":
            self.requests.pop(fields["55"], None)

    def publish(self) -> None:
        for series in self.requests.keys() & self.quoted | {*list(self.requests)[:QUIET_A_ROUND]}:
            request = self.requests[series] = self.requests.pop(series)
            if best := self.best(series):
                self.send("W", f"262={request}|55={series}|268=2|269=0|270={best[0]}|269=1|270={best[1]}|")
                self.quoted.add(series)

    def best(self, series: str) -> tuple[str, str] | None:
        for venue in self.venues:
            with suppress(EngineUnavailable):
                book = venue.query({"op": "book", "series": series}, timeout=0.2)
                if book.get("bids") and book.get("asks"):
                    return book["bids"][0][0], book["asks"][0][0]
        return None


if __name__ == "__main__":
    listener = socket.socket(fileno=int(sys.argv[1]))
    engines = [EngineClient(environment.data_folder() / name) for name in VENUES]
    while True:
        with listener.accept()[0] as connection, suppress(OSError):
            Session(connection, engines).serve()
