"""An engine as its clients see it: JSON in, and JSON replies and events out."""

import json
from decimal import Decimal, InvalidOperation

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.recount import differences
from tradeguard.engine.protocol.codec import encode


class Wire:
    def __init__(self):
        self.machine = StateMachine()
        self.events = []  # of the last command

    def send_line(self, line):
        reply = json.loads(self.machine.apply_line(line))
        self.events = json.loads(encode(self.machine.take_events()))
        return reply

    def send(self, op, **fields):
        return self.send_line(json.dumps({"op": op, **fields}).encode())

    def ok(self, op, **fields):
        reply = self.send(op, **fields)
        assert reply["ok"] is True, reply
        return reply

    def emitted(self, kind):
        return [event for event in self.events if event["event"] == kind]

    def restart(self):
        assert differences(self.machine.state) == []
        snapshot = self.machine.snapshot()
        self.machine = StateMachine.restore(snapshot)
        assert self.machine.snapshot() == snapshot


def holds(got, expected):
    """`got` may have more fields. Numbers are compared by value, whether or not they are strings."""
    if isinstance(expected, dict):
        return isinstance(got, dict) and all(key in got and holds(got[key], item) for key, item in expected.items())
    if isinstance(expected, list):
        return isinstance(got, list) and len(got) == len(expected) and all(map(holds, got, expected))
    if isinstance(expected, bool) or isinstance(got, bool):
        return got is expected
    try:
        return got == expected or Decimal(str(got)) == Decimal(str(expected))
    except InvalidOperation:
        return False
