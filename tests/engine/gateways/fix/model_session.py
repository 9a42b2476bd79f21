"""The model venue's FIX session, on a line that may be bad. It uses no product code."""

import socket
import time
from contextlib import suppress
from dataclasses import dataclass

from tests.engine.gateways.fix.messages import split, stamp, wrap

US, THEM = "VENUE", "FIRM"
HEARTBEAT = 10
REQUIRED = {
    "D": (11, 55, 54, 60, 38, 40),
    "F": (11, 41, 55, 54, 60),
    "G": (11, 41, 55, 54, 60, 38, 40),
    "H": (11, 55, 54),
    "AF": (584, 585),
}


@dataclass
class Report:
    kind: str
    fields: dict
    # News of an order that had ended. Nobody would think to ask about it, so it may be late but is never lost for good.
    unforeseeable: bool = False
    header: str = ""

    def body(self):
        return "".join(f"{tag}={value}|" for tag, value in self.fields.items())


def now():
    return stamp(time.time_ns() / 1e9)


class ModelSession:
    def __init__(self, luck, trace, version):
        self.luck, self.trace, self.version = luck, trace, version
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.listener.setblocking(False)
        self.sock = None
        self.logged_on = False
        self.next_in = self.next_out = 1
        self.kept = {}  # by number: the report and when it was first sent
        self.owed = []  # unforeseeable reports from before the numbers started again
        self._input, self._output = b"", []
        self._asked_up_to = 0
        self._sent_at = 0.0

    @property
    def has_gap(self):
        return self._asked_up_to >= self.next_in

    def read(self):
        """The application messages that have come, in sequence."""
        requests = self._receive() if self.sock else []
        with suppress(BlockingIOError):
            caller = self.listener.accept()[0]
            if self.sock:
                caller.close()
            else:
                self.sock = caller
                caller.setblocking(False)
                caller.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return requests

    def write(self):
        if self.logged_on and time.monotonic() - self._sent_at >= HEARTBEAT:
            self._admin("0")
        output, self._output = self._output, []
        if self.logged_on and len(output) > 1 and self.luck("reorder", 0.1):
            output[-2:] = output[-1], output[-2]
        if output and self.sock:
            with suppress(ConnectionError):
                self.sock.sendall(b"".join(output))

    def send(self, report):
        self.kept[self.next_out] = report, now()
        self.next_out += 1
        if not self.logged_on:
            self.trace(f"kept  {self.next_out - 1} 35={report.kind}|{report.body()}")
        elif self.luck("lose", 0.08):
            self.trace(f"lost  {self.next_out - 1} 35={report.kind}|{report.body()}")
        else:
            self._frame(report.kind, self.next_out - 1, report.header, report.body())
            if self.luck("repeat", 0.05):
                self._again(self.next_out - 1)

    def hang_up(self):
        if self.sock:
            self.trace("the connection ends")
            self.sock.close()
        self.sock, self.logged_on = None, False
        self._input, self._output, self._asked_up_to = b"", [], 0

    def skip_numbers(self, count):
        """As if it had sent a day's worth, so that numbers that start again can't soon catch up."""
        self._frame("4", self.next_out, "", f"36={self.next_out + count}|")
        self.next_out += count

    def restart_numbers(self):
        """As QuickFIX does at the start of its session: both ways, with no ResetSeqNumFlag, and its store emptied."""
        self.trace("the venue's numbers start again")
        self.owed += [report for report, _ in self.kept.values() if report.unforeseeable]
        self.kept = {}
        self.next_in = self.next_out = 1

    def close(self):
        self.hang_up()
        self.listener.close()

    def _receive(self):
        try:
            data = self.sock.recv(1 << 20)
        except BlockingIOError:
            return []
        except ConnectionError:
            data = b""
        if not data:
            self.hang_up()
            return []
        messages, self._input = split(self._input + data, self.version)
        return [message for message in messages if self.sock and self._take(message)]

    def _take(self, message):
        kind, number = message[35], int(message[34])
        self.trace("we    " + "|".join(f"{tag}={value}" for tag, value in message.pairs if tag not in (49, 52, 56, 60)))
        assert all(value for _, value in message.pairs), f"We sent an empty tag: {message.pairs}"
        assert all(tag in message for tag in REQUIRED.get(kind, ())), f"We left out a tag: {message.pairs}"
        assert message.get(43) != "Y" or 122 in message, f"We left out OrigSendingTime: {message.pairs}"
        assert self.logged_on or kind in "A5", f"We began without a Logon: {message.pairs}"
        if kind == "A" and message.get(141) == "Y":
            self.restart_numbers()
        if kind == "5":
            self.next_in += number == self.next_in
            self._log_out("")
        elif number < self.next_in:
            if message.get(43) != "Y":
                self._log_out(f"58=MsgSeqNum too low, expecting {self.next_in} but received {number}|")
            elif kind == "4":
                self.next_in = max(self.next_in, int(message[36]))
        else:
            if kind == "A":
                self._log_on(message)
            elif kind == "2":
                self._resend(int(message[7]), int(message[16]) or self.next_out - 1)
            if number == self.next_in:
                self.next_in = int(message[36]) if kind == "4" else number + 1
                if kind == "1":
                    self._admin("0", f"112={message[112]}|")
                return kind not in list("012345A")
            if self._asked_up_to < self.next_in:
                self._admin("2", f"7={self.next_in}|16=0|")
            self._asked_up_to = number
        return False

    def _log_on(self, logon):
        reset = "141=Y|" if logon.get(141) == "Y" else ""
        greeting = "58=Welcome|" if self.luck("malform", 0.5) else ""
        self.next_out += 1
        self._frame("A", self.next_out - 1, "", f"98=0|108={logon[108]}|{reset}{greeting}", intact=True)
        self.write()
        self.logged_on = True
        owed, self.owed = self.owed, []
        for report in owed:
            self.send(Report(report.kind, report.fields, True, "97=Y|"))

    def _log_out(self, text):
        self.logged_on = False
        self._admin("5", text)
        self.write()
        self.hang_up()

    def _resend(self, first, last):
        last, forgetful = min(last, self.next_out - 1), self.luck("gap_fill", 0.6)
        skipped = 0
        for number in range(first, last + 2):
            wanted = number in self.kept and (self.kept[number][0].unforeseeable or not forgetful)
            if not wanted and number <= last:
                skipped = skipped or number
                continue
            if skipped:
                self._frame("4", skipped, f"43=Y|122={now()}|", f"123=Y|36={number}|")
                skipped = 0
            if number <= last:
                self._again(number)

    def _again(self, number):
        report, first_sent = self.kept[number]
        original = "" if self.luck("malform", 0.3) else f"122={first_sent}|"
        self._frame(report.kind, number, f"43=Y|{report.header}{original}", report.body())

    def _admin(self, kind, body=""):
        self.next_out += 1
        self._frame(kind, self.next_out - 1, "", body, intact=kind == "5")

    def _frame(self, kind, number, header, body, intact=False):
        if self.luck("malform", 0.15):
            body += self.luck.choice(["58=|", "1=|", "9001=x|", "20001=|", "336=DAY|", "50=DESK|", "9001=x|9001=y|"])
        data = wrap(f"35={kind}|34={number}|49={US}|52={now()}|56={THEM}|{header}{body}", self.version)
        garbled = not intact and self.luck("garble", 0.05)
        self.trace(f"{'noise' if garbled else 'venue'} {number} 35={kind}|{header}{body}")
        self._output.append(data.replace(US.encode(), US.lower().encode()) if garbled else data)
        self._sent_at = time.monotonic()
