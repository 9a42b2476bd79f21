"""A trading system for the venue simulation, which believes only what its FIX session tells it."""

import socket
from contextlib import suppress

from tests.engine.gateways.fix.messages import build, split
from tests.engine.gateways.fix.model_session import now
from tests.engine.server.market import SECRET

PENDING = ("6", "E")


class ModelClient:
    def __init__(self, user, clock, trace):
        self.user, self.clock, self.trace = user, clock, trace
        self.sock = None
        self.logged_on = False
        self.next_in = self.next_out = 1
        self.unanswered = {}  # the MsgSeqNum of each request, by its ClOrdID
        self.orders = {}  # LeavesQty and CumQty, by the order's first ClOrdID
        self.repeatable = {}  # the bodies of the orders that it sends again, if the engine never took them
        self.to_repeat = []
        self.repeated = set()
        self._last_exec_ids = set()  # of the fills that stand, each as last corrected
        self._exec_ids = set()
        self._input = b""
        self._asked_up_to = 0

    def request(self, kind, cl_ord_id, body):
        if self.logged_on:
            self.trace(f"client 35={kind}|11={cl_ord_id}|{body}")
            self.unanswered[cl_ord_id] = self.next_out
            self._send(kind, f"11={cl_ord_id}|{body}|60=NOW")

    def step(self, port):
        if self.sock is None and port:
            self.sock = socket.create_connection(("127.0.0.1", port))
            self.sock.setblocking(False)
            self.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._send("A", f"98=0|108=0|554={SECRET}")
        if self.sock is None:
            return
        while self.logged_on and self.to_repeat:
            if (id := self.to_repeat.pop(0)) in self.repeatable:
                self.repeated.add(id)
                self.request("D", id, self.repeatable[id])
        try:
            data = self.sock.recv(1 << 20)
        except BlockingIOError:
            return
        except ConnectionError:
            data = b""
        messages, self._input = split(self._input + data)
        for message in messages:
            self._take(message)
        if not data:
            self.hang_up()

    def hang_up(self):
        if self.sock:
            self.sock.close()
        self.sock, self.logged_on, self._input, self._asked_up_to = None, False, b"", 0

    def _take(self, message):
        kind, number = message[35], int(message[34])
        assert number >= self.next_in or message.get(43) == "Y", f"The client got a number twice: {message.pairs}"
        self.logged_on |= kind == "A"
        if kind == "2":  # what the engine never took is given up
            first = int(message[7])
            self.to_repeat += [id for id, sent in self.unanswered.items() if sent >= first]
            self.unanswered = {id: sent for id, sent in self.unanswered.items() if sent < first}
            self._write("4", first, f"43=Y|122={now()}|123=Y|36={self.next_out}")
        if number > self.next_in:
            if self._asked_up_to < self.next_in:
                self._send("2", f"7={self.next_in}|16=0")
            self._asked_up_to = number
        elif kind == "4":
            self.next_in = max(self.next_in, int(message[36]))
        elif number == self.next_in:
            self.next_in += 1
            assert kind not in "3j", f"The client was rejected: {message.pairs}"
            if kind in "89":
                self._on_report(message)

    def _on_report(self, report):
        shown = (35, 11, 41, 17, 19, 150, 39, 38, 32, 151, 14, 58)
        self.trace("heard " + "|".join(f"{tag}={report[tag]}" for tag in shown if tag in report))
        exec_type = report.get(150)
        if exec_type not in (*PENDING, "F", "G", "H", "D"):
            self.unanswered.pop(report[11], None)
        if report.get(58, "").startswith("recovering:"):
            self.to_repeat.append(report[11])
        if exec_type and exec_type != "I":
            assert report[17] not in self._exec_ids, f"The client got an ExecID twice: {report.pairs}"
            self._exec_ids.add(report[17])
        if exec_type in ("4", "C"):
            assert (report[39], report[151]) == (exec_type, "0"), f"An order ended, and yet did not: {report.pairs}"
        if exec_type in ("G", "H"):
            assert report[19] in self._last_exec_ids, f"ExecRefID names no fill as last corrected: {report.pairs}"
            self._last_exec_ids.remove(report[19])
        if exec_type in ("F", "G"):
            self._last_exec_ids.add(report[17])
        if exec_type and report[37] != "NONE":
            self.orders[report[37].partition(":")[2]] = int(report[151]), int(report[14])

    def _send(self, kind, body):
        self.next_out += 1
        self._write(kind, self.next_out - 1, body)

    def _write(self, kind, number, body):
        with suppress(ConnectionError):
            self.sock.sendall(build(kind, number, self.user, "TRADEGUARD", body, self.clock.time_ns() / 1e9))
