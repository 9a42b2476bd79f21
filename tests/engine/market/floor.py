"""A small market to trade in, through JSON as a client would."""

import json

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol.codec import encode

NEAR, FAR, SPREAD = "HSIZ6", "HSIH7", "HSIZ6/H7"
CALLS = ["HSI25800L6", "HSI26000L6", "HSI26200L6"]
PUT = "HSI26000X6"
FLY = [{"series": series, "ratio": ratio} for series, ratio in zip(CALLS, (1, -2, 1), strict=True)]
FIRMS = {"A": ("CA", "PA"), "B": ("CB", "PB"), "C": ("CB", "PC")}


def series(name, kind, **terms):
    tradables = {"future": ("HSIF", "HSIFUT"), "call": ("HSIC", "HSICALL"), "put": ("HSIP", "HSIPUT")}
    instrument_type, instrument_class = tradables.get(kind, ("HSIS", "HSISPREAD"))
    rates = {} if kind == "combo" else {"long_umr": 100_000, "short_umr": 100_000, "margin": 60_000}
    common = {"underlying": "HSI", "expiry": "2026-12-30", "multiplier": 50}
    names = {"series": name, "kind": kind, "type": instrument_type, "class": instrument_class}
    return names | rates | common | terms


class Floor:
    def __init__(self):
        self.machine = StateMachine()
        self.events = []
        self.count = 0
        self.ok("roll", date="2026-11-16", at="2026-11-16T08:00:00")
        for user, (clearer, participant) in FIRMS.items():
            self.ok("group", ptlg=f"G{user}", clearer=clearer, participant=participant, base=True)
            self.ok("user", user=user, participant=participant, ptlg=f"G{user}")
        night = {"after_hours": "optional"}
        self.list(NEAR, "future", settlement=26000, **night)
        self.list(FAR, "future", settlement=26050, expiry="2027-03-30", **night)
        legs = [{"series": NEAR, "ratio": -1}, {"series": FAR, "ratio": 1}]
        self.list(SPREAD, "combo", legs=legs, baits=True, **night)
        for name, strike, settlement in zip(CALLS, (25800, 26000, 26200), (620, 500, 400), strict=True):
            self.list(name, "call", strike=strike, settlement=settlement)
        self.list(PUT, "put", strike=26000, settlement=500)

    def list(self, name, kind, **terms):
        self.ok("instrument", **series(name, kind, **terms))

    def send(self, op, **fields):
        reply = json.loads(self.machine.apply_line(json.dumps({"op": op, **fields}).encode()))
        self.events += json.loads(encode(self.machine.take_events()))
        return reply

    def ok(self, op, **fields):
        reply = self.send(op, **fields)
        assert reply["ok"], reply
        return reply

    def new_id(self):
        self.count += 1
        return f"o{self.count}"

    def order(self, user, side, qty, price, series=NEAR, **terms):
        terms = {"id": self.new_id()} | ({"auction": True} if price is None else {"price": price}) | terms
        return self.send("order", user=user, series=series, side=side, qty=qty, **terms) | {"id": terms["id"]}

    def tmc(self, user, side, qty, price, legs=FLY, **terms):
        terms = {"id": self.new_id()} | terms
        return self.send("tmc", user=user, legs=legs, side=side, qty=qty, price=price, **terms) | {"id": terms["id"]}

    def trade(self, buyer, seller, qty, price, series=NEAR, **terms):
        """The trade's number. The terms are the buyer's."""
        assert self.order(seller, "sell", qty, price, series, t1=True)["ok"]
        reply = self.order(buyer, "buy", qty, price, series, tif="fak", **terms)
        assert reply.get("filled") == qty, reply
        return reply["trades"][-1]["trade"]

    def phase(self, phase, **fields):
        return self.ok("session", phase=phase, **fields)

    def book(self, series=NEAR):
        reply = self.ok("book", series=series)
        return [[(int(price), qty) for price, qty in reply[side]] for side in ("bids", "asks")]

    def status(self, user, order):
        reply = self.ok("status", user=user, id=order["id"])
        return reply["state"], reply["filled"], reply["open"]

    def counter(self, user, name, tradable="HSIF"):
        return self.ok("counters", ptlg=f"G{user}", tradable=tradable)["counters"][name]

    def position(self, user, series=NEAR, which="current"):
        held = self.ok("positions", participant=FIRMS[user][1], series=series)[which]
        return held["long"], held["short"]

    def emitted(self, name):
        return [event for event in self.events if event["event"] == name]

    def restart(self):
        before = self.machine.state_hash()
        self.machine = StateMachine.restore(self.machine.snapshot())
        assert self.machine.state_hash() == before
