"""Whoever follows Why?'s ways out, and nothing else, can trade again."""

import random
from decimal import Decimal

import pytest

from tests.engine.analysis.test_tracker import BASE, day, limit, played
from tradeguard.engine.analysis.breakdown import group_detail
from tradeguard.engine.analysis.subjects import obstacles
from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER

SEEDS = range(40)
TEN_MINUTES_US = 600_000_000


@pytest.fixture(scope="module")
def commands():
    return day(300)


class Trouble:
    """A group after a day's trading, with some of its limits cut to below their counters, and perhaps stops."""

    def __init__(self, commands, seed):
        self.chance, self.tracker = random.Random(seed), played(commands)
        self.followed, self.raised = set(), set()
        chance, detail = self.chance, self.detail()
        self.users = [each["user"] for each in detail["users"]]
        self.do(limit("CANCEL_ON_BREACH", int(chance.random() < 0.3)))
        used = [
            (LIMIT_OF_COUNTER[counter].name, tradable, int(Decimal(value)))
            for tradable, view in (("", detail), ("HSIF", detail["tradables"]["HSIF"]))
            for counter, value in view["counters"].items()
            if counter in LIMIT_OF_COUNTER and Decimal(value) > 0
        ]
        for name, tradable, value in chance.sample(used, chance.randint(1, 5)):
            for own in chance.choice([[False], [True], [False, True]]):
                cut = value * chance.choice([0, 50, 90, 99]) // 100
                self.do(limit(name, cut, own=own, tradable=tradable or None))
        for whom in ({"ptlg": BASE}, {"user": chance.choice(self.users)}):
            if chance.random() < 0.3:
                self.do({"op": "stop", **whom})

    def detail(self):
        return group_detail(self.tracker.machine, BASE)

    def do(self, command, later_us=0):
        self.tracker.play([codec.convert(command)], [self.tracker.machine.now_us + later_us])

    def passes(self, command):
        reply = self.tracker.machine.apply(codec.convert(command))
        self.tracker.machine.take_events()
        return reply.ok

    def obstacles(self):
        return obstacles(self.tracker.machine, BASE, self.tracker.incidents[BASE].breaches)

    def follow(self, counter):
        """One of its ways out: to lower the counter, or else every raise."""
        lowering = [way for way in counter["ways_out"] if way["kind"] in ("cancel", "wait")]
        raises = [way for way in counter["ways_out"] if way["kind"].startswith("raise")]
        for way in self.chance.choice([ways for ways in (lowering, raises) if ways]):
            self.followed.add(way["kind"])
            if way["kind"] == "wait":
                self.do({"op": "tick"}, TEN_MINUTES_US)
            for order in way.get("orders", []):
                self.do({"op": "cancel", "user": order["user"], "id": order["id"]})
            if "suggested" in way:
                own, tradable = way["kind"] == "raise_own", counter["tradable"] or None
                self.do(limit(way["name"], way["suggested"], own=own, tradable=tradable))
                self.raised.add((counter["counter"], counter["tradable"]))

    def clear(self, obstacle):
        if obstacle["kind"] == "stop":
            whom = {"user": obstacle["user"]} if "user" in obstacle else {"ptlg": BASE}
            assert self.passes({"op": "unstop", "stop_id": obstacle["stop_id"], **whom})
            return
        unblock = {"op": "unblock", "ptlg": BASE, "check": obstacle["check"], "tradable": obstacle["tradable"] or None}
        assert self.passes(unblock) == obstacle["ready"]
        if not obstacle["ready"]:
            counter = self.chance.choice([each for each in obstacle["counters"] if each["over"]])
            self.follow(counter)
            after = [each for obstacle in self.obstacles() for each in obstacle.get("counters", []) if each["over"]]
            assert counter["label"] not in [each["label"] for each in after]

    def breached(self):
        detail = self.detail()
        views = {"": detail, **detail["tradables"]}.items()
        return {(name, tradable) for tradable, view in views for name, at in view["levels"].items() if at == "breach"}


def test_following_the_ways_out_leads_to_trading_with_room_for_the_next_lot(commands):
    future = next(each for each in commands if each["op"] == "order" and each["series"] == "HSIZ6")
    followed = set()
    for seed in SEEDS:
        trouble = Trouble(commands, seed)
        assert trouble.obstacles(), seed
        while standing := [each for each in trouble.obstacles() if each["kind"] != "tight"]:
            trouble.clear(trouble.chance.choice(standing))

        assert (trouble.detail()["blocks"], trouble.detail()["stopped_users"]) == ([], []), seed
        terms = {"series": "HSIZ6", "price": future["price"], "side": trouble.chance.choice(["buy", "sell"]), "qty": 1}
        assert trouble.passes({"op": "order", "user": trouble.chance.choice(trouble.users), "id": "next", **terms}), (
            seed
        )
        assert not trouble.raised & trouble.breached(), seed
        followed |= trouble.followed
    assert followed == {"cancel", "wait", "raise", "raise_own"}
