"""What must hold after any fault. The journal is read as the audit trail reads it: through History, by a cursor."""

import json
from collections import defaultdict

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.history import History
from tradeguard.engine.protocol.codec import decode, encode


class Books:
    def __init__(self, data, traders, consoles):
        self.history = History(data, "")
        self.traders = traders
        self.consoles = consoles
        self.cursor = self.records = self.outbox = self.acknowledged = 0
        self.machine = StateMachine()  # it sees each journaled command once, and never a fault
        self.replies = defaultdict(list)
        self.events = defaultdict(list)
        self.accepted = set()
        self.unjournaled = {}  # buttons acknowledged in an outage: the number of the last order made before each
        self.watched = set()

    def summary(self):
        return f"{self.acknowledged:,} acknowledged commands in {self.cursor:,} batches"

    def watch(self, last_order):
        for request, reply in self.consoles[1].answered:
            if reply.get("journaled") is False and request["request_id"] not in self.watched:
                self.watched.add(request["request_id"])
                if request["request_id"] not in self.replies:
                    self.unjournaled[request["request_id"]] = last_order

    def check(self, nodes):
        while batches := self.history.batches(self.cursor, 50):
            for batch in batches:
                assert batch.seq == self.cursor + 1, "The audit trail has a gap"
                self.cursor = batch.seq
                for record in batch.records:
                    self.enter(batch.date, record)
        assert not self.unjournaled, "A button pressed in an outage was lost"
        for node in nodes:
            assert node.state.machine.state_hash() == self.machine.state_hash(), (
                "An engine's state differs from the journal"
            )
        for client in (*self.traders, *self.consoles):
            for request, reply in client.answered:
                self.check_reply(client, request, reply)
            client.answered.clear()
        for trader in self.traders:
            assert trader.events == self.events[trader.user], "A trader missed an event, or had one twice"

    def enter(self, date, record):
        command = record.command
        if not record.set_aside:
            reply = self.machine.apply(decode(record.command_json), record.at_us)
            assert encode(reply) == record.reply_json, "A stored reply differs from a clean run's"
            assert json.loads(encode(self.machine.take_events())) == record.events, "The audit trail has other events"
        key = record.request_id or record.outbox
        if key is not None:
            assert key not in self.replies, "A request was applied twice"
            self.unjournaled.pop(key, None)
        if record.outbox is not None:
            assert record.outbox == self.outbox + 1, "An outbox row was skipped"
            self.outbox = record.outbox
        if command["op"] == "order" and record.reply["ok"]:
            assert (date, command["id"]) not in self.accepted, "An order was applied twice"
            self.accepted.add((date, command["id"]))
            assert int(command["id"]) <= min(self.unjournaled.values(), default=10**9), "An order overtook a button"
        self.replies[key or (record.actor, command["op"], command.get("id"))].append(record.reply)
        for event in record.events:
            if "seq" in event:
                self.events[event["user"]].append(event)

    def check_reply(self, client, request, reply):
        key = request.get("request_id") or request.get("outbox") or (client.user, request["op"], request["id"])
        if reply.get("reason") == "set_aside":
            return
        self.acknowledged += 1
        if reply.get("journaled") is False:  # if its engine died, it was applied again, perhaps to fewer orders
            assert [stored["ok"] for stored in self.replies[key]] == [reply["ok"]], "An acknowledged command was lost"
        else:
            assert reply in self.replies[key], "An acknowledged command was lost"
