"""A seeded simulation of a difficult venue: `python -m tests.engine.gateways.fix.simulation --help`.

Two real engines share a real journal, in one thread and on a simulated clock. The primary speaks FIX over sockets, to a
model client and model venues. Storms of trouble take turns with calms, in which all must come to agree.
"""

import argparse
import datetime
import functools
import itertools
import json
import logging
import os
import random
import socket
import string
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from tests.engine.gateways.fix import model_session
from tests.engine.gateways.fix.model_client import ModelClient
from tests.engine.gateways.fix.model_venue import ModelVenue
from tests.engine.server import market
from tests.engine.server.simulation import Clock, FragileJournal
from tests.support.tiny_packs import TINY
from tradeguard.engine.core import recount
from tradeguard.engine.core.packs import SIZES
from tradeguard.engine.gateways.fix import venues_file, wire
from tradeguard.engine.gateways.fix.acceptor import Acceptor
from tradeguard.engine.gateways.fix.outbound import KEYS, Outbound
from tradeguard.engine.journal.sqlite import SqliteJournal
from tradeguard.engine.server import loop, writer
from tradeguard.engine.server.node import Node
from tradeguard.engine.server.requests import apply_once
from tradeguard.engine.server.service import Options

TROUBLES = {
    "lose": "A report is lost, and leaves a gap in the numbers",
    "garble": "A message has a wrong CheckSum",
    "gap_fill": "A ResendRequest gets a gap fill in place of the reports",
    "ignore": "A request, or its answer, vanishes with no gap",
    "repeat": "A report comes again, under its old number or a new one",
    "reorder": "A report or a message comes after later ones",
    "stall": "Requests wait for up to 25 s",
    "pend": "A cancel or a replace is pending for a while",
    "refuse": "Any request is refused, a status request too",
    "terse": "OrdStatusReqID is not echoed, and a request that is too late is refused as for an unknown order",
    "restate": "The venue changes an order's size or price, or cancels it",
    "nameless": "It does so with no ClOrdID",
    "bust": "A fill of any day is busted or corrected",
    "revive": "That opens a filled order again",
    "old_style": "Fills and busts are reported as in FIX 4.2",
    "malform": "A message has an empty, repeated or unknown tag, or lacks OrigSendingTime",
    "blank": "A quantity, a price or OrdStatus is empty",
    "hang_up": "The connection breaks",
    "restart": "The venue starts its numbers again, unannounced",
    "roll": "Our day rolls and the venue's ends, in either order",
    "reuse_ids": "ExecIDs start again each day",
    "failover": "The primary stops or crashes, with work uncommitted or unsent",
    "outage": "The journal is out of reach",
    "reroute": "The venues file sends a series elsewhere, changes a session's settings, or leaves a venue out",
}
OTHER_SERIES = "HSIF2"
IN_MEMORY = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None  # it is not the machine that crashes here
STORMS, STORM_STEPS = 3, 45
QUIET_SECONDS, RECONNECT_SECONDS, CALM_SECONDS = 12, 60, 300
OPERATIONS_CALL_SECONDS = 40
# Without one of these, every message that the journal lacks is an order, and the venue's report on it comes in the end.
LOSSES = {"lose", "garble", "gap_fill", "ignore", "hang_up", "restart", "roll", "outage"}
# Sending early, the primary also crashes just before or after any call of these.
STEPS = [
    (socket.socket, "recv"),
    (socket.socket, "send"),
    (writer.Writer, "seal"),
    (SqliteJournal, "append"),
    (loop.Loop, "release"),
]


class Crash(BaseException):
    pass


class Luck(random.Random):
    """Each seed has about half of the troubles, since one trouble can hide the harm of another."""

    def choose(self, troubles):
        self.troubles = [name for name in TROUBLES if self.random() < 0.5] if troubles is None else troubles
        self.storm = True
        self.struck = Counter()

    def __call__(self, trouble, chance):
        strikes = self.storm and trouble in self.troubles and self.random() < chance
        self.struck[trouble] += strikes
        return strikes


class Failures(logging.Handler):
    """The engine survives an exception by logging it."""

    def __init__(self):
        super().__init__()
        self.strays = 0
        self.errors = []
        self.told_to_check = []  # the venues at which operations are to look for fills

    def emit(self, record):
        if record.exc_info:
            self.errors.append(record.exc_info[1])
        text = record.getMessage()
        if "Check there that we have every fill" in text:
            self.told_to_check.append(text.partition(":")[0])
        self.strays += "which had left early" in text


class Simulation:
    def __init__(self, data, seed, troubles=None, trace=None, venues=1, early=False):
        self.data = data
        self.early = early
        self.is_tidy = seed % 3 > 0  # an order is then shelved as soon as it has ended, ahead of its late reports
        self.crash_in = None  # how many more of the primary's steps pass before it crashes
        self.is_primary_stepping = False
        self.pid = os.getpid()
        self.luck = Luck(seed)
        self.luck.choose(troubles)
        self.clock = Clock()
        self.trace = (lambda text: trace(f"{self.clock.now:7.2f} {text}")) if trace else lambda text: None
        self.venues = {
            name: ModelVenue(self.luck, lambda text, name=name: self.trace(f"{name} {text}"), version)
            for name, version in zip(string.ascii_uppercase[:venues], itertools.cycle(("4.4", "4.2", "5.0SP2")))
        }
        self.file = data / "venues.toml"
        self.write_file(list(self.venues))
        self.wanted = venues_file.SessionsWanted(venues_file.read(self.file, KEYS))
        self.client = ModelClient(market.BUYER, self.clock, self.trace)
        self.nodes = [None, None]
        self.failures = Failures()
        self.trouble = None  # the journal's
        self.ids = []
        self.killed = self.rolled = False
        self.date = datetime.date.fromisoformat(market.FIRST_DAY)
        self.due = {}  # actions by step
        self.steps = self.requests = 0

    def run(self, script=None):
        logger = logging.getLogger("tradeguard")

        def at_once(target, args, daemon):
            return SimpleNamespace(start=lambda: target(*args))

        with ExitStack() as stack:
            stack.enter_context(patch.multiple(time, monotonic=self.clock.monotonic, time_ns=self.clock.time_ns))
            stack.enter_context(self.clock.for_the_engines())
            stack.enter_context(patch.multiple(logger, handlers=[self.failures], propagate=False))
            stack.enter_context(patch.object(threading, "Thread", at_once))
            stack.enter_context(patch.object(writer, "CONNECT_WAIT", 60))
            for owner, name in STEPS if self.early else []:
                stack.enter_context(patch.object(owner, name, self.watched(getattr(owner, name))))
            stack.callback(self.close)
            self.set_up()
            (script or Simulation.storms)(self)
            assert self.remaining() == 0, "The venue holds nothing, and the receipt never came down to 0"
        return self.luck.struck + Counter(strays=self.failures.strays) if self.early else self.luck.struck

    def storms(self):
        for storm in range(1, STORMS + 1):
            self.storm(ends_in_kill=storm == STORMS)
            self.calm()
            self.amend_everything()

    def set_up(self):
        self.luck.storm = False
        while not self.host:
            self.step(0.1)
        batch = market.set_up("external")
        batch["commands"].insert(2, batch["commands"][1] | {"series": OTHER_SERIES})
        assert self.call(batch)["ok"]
        while not self.connected:
            self.step(0.1)

    # Storms

    def storm(self, ends_in_kill):
        luck = self.luck
        for venue in self.venues.values():
            venue.session.skip_numbers(5_000)
        luck.storm = True
        for _ in range(STORM_STEPS):
            self.trade()
            if luck.random() < (0.15 if self.killed else 0.015):
                self.press("unstop" if self.killed else "kill")
            if luck("roll", 0.015):
                self.later(8, self.roll)
                for venue in self.venues.values():
                    self.later(8, venue.end_day)
            if len(self.venues) > 1 and luck("reroute", 0.08):
                self.reroute(luck.sample(list(self.venues), luck.randint(1, len(self.venues))), luck.choice([9, 10]))
            if luck("outage", 0.015):
                self.set_trouble(luck.choice(["outage", "full disk"]))
                self.later(20, lambda: self.set_trouble(None))
            if luck("failover", 0.025):
                self.fail_over()
            if self.early and self.crash_in is None and luck.random() < 0.07:
                for letter in "xyz"[: luck.randint(1, 3)]:
                    self.order(f"{letter}{self.steps}")
                self.crash_in = luck.randrange(16)
            elif self.early and self.crash_in is None and self.recovering and luck.random() < 0.05:
                self.crash_in = luck.randrange(16)
            self.step(luck.choice([0.06, 0.06, 0.3, 1]))
        self.crash_in = None
        while ends_in_kill and not self.press("kill"):
            self.step(0.3)
        for _ in range(15 * ends_in_kill):
            self.step(0.3)
        while self.due:
            self.step(0.3)

    def trade(self):
        luck, name = self.luck, f"c{self.steps}"
        if luck.random() < 0.25:
            self.order(name)
        elif self.ids and luck.random() < 0.4:
            id = luck.choice(self.ids[-6:])
            change = luck.choice([*[f"38={luck.randint(1, 25)}"] * 3, f"44={luck.randint(95, 105)}", "59=1", None])
            self.client.request("G" if change else "F", name, f"41={id}|{change}" if change else f"41={id}")

    def order(self, name):
        luck = self.luck
        self.ids.append(name)
        what = f"55={luck.choice([market.SERIES, OTHER_SERIES])}|54={luck.choice('12')}|38={luck.randint(2, 20)}"
        body = f"{what}|40=2|44=100|59={luck.choice('00011134')}|1={name}"
        self.client.request("D", name, body)
        if self.early:
            self.client.repeatable[name] = body

    def press(self, button):
        receipt = self.call({"op": button, "ptlg": market.GROUP})
        if receipt["ok"]:
            self.host.commit()
            self.killed = button == "kill"
            if self.killed:
                self.check_receipt(receipt["remaining"])
        return receipt["ok"]

    def roll(self):
        self.client.repeatable.clear()  # first, or one that a recovery keeps refusing would put the roll off for ever
        if self.client.repeated & self.client.unanswered.keys():  # a roll would free the id of one that is on its way
            return self.later(3, self.roll)
        self.date += datetime.timedelta(1)
        self.rolled = True
        self.call({"op": "roll", "date": self.date.isoformat()})

    def write_file(self, names, timeout=10):
        """The first venue takes the rest. Each but A has a rate, and symbols and a tag of its own."""
        entries = []
        for index, name in enumerate(names):
            host, port = self.venues[name].session.listener.getsockname()
            keys = {"name": name, "address": f"{host}:{port}", "sender": model_session.THEM, "target": model_session.US}
            keys |= {"heartbeat": model_session.HEARTBEAT, "timeout": timeout}
            keys |= {"send": "early"} if self.early else {}
            keys |= {"version": self.venues[name].session.version}
            keys |= {"tradables": [OTHER_SERIES] if index == 1 else []} if index else {}
            keys |= {"rate": 3, "set_tags.57": name, f"symbols.{OTHER_SERIES}": f"{name}-F2"} if name != "A" else {}
            entries += ["[[venue]]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items())]
        self.file.write_text("\n".join(entries))

    def reroute(self, names, timeout=10):
        self.trace(f"the venues are {names}")
        self.write_file(names, timeout)
        self.wanted.read_again(self.file, KEYS)
        assert not self.wanted.reading.fault

    def set_trouble(self, trouble):
        self.trace(f"the journal's trouble: {trouble}")
        self.trouble = trouble

    def fail_over(self):
        node = next((node for node in self.nodes if node and node.host), None)
        if node is None:
            return
        how = self.luck.choice(["stops", "crashes", "crashes after a commit"])
        self.trace(f"the primary {how}")
        if how == "crashes after a commit" and not self.trouble and not node.host.fault:
            node.host.writer.commit()
        (node.stop if how == "stops" else node.close)()
        self.nodes[self.nodes.index(node)] = None

    def later(self, within, action):
        self.due.setdefault(self.steps + self.luck.randint(1, within), []).append(action)

    # Sending early

    def watched(self, method):
        @functools.wraps(method)
        def step(*args):
            self.reach(f"before {method.__name__}")
            result = method(*args)
            self.reach(f"after {method.__name__}")
            return result

        return step

    def reach(self, step):
        if self.crash_in is not None and self.is_primary_stepping and os.getpid() == self.pid:
            self.crash_in -= 1
            if self.crash_in < 0:
                self.crash_in = None
                self.trace(f"the primary crashes {step}")
                self.luck.struck["crash"] += 1
                raise Crash

    def crash_among_orders(self, first, second):
        """Crash so many steps after three orders arrive, and so many into the recovery, with a Kill Switch at once."""
        self.luck.storm = True
        for letter in "xyz":
            self.order(f"{letter}{self.steps}")
        self.crash_in = first
        for _ in range(2):
            self.step(0.06)
        if second is not None:
            self.crash_in = second
        while not self.host:
            self.step(0.06)
        self.press("kill")
        for _ in range(100):
            if self.host and not self.recovering:
                break
            self.step(0.06)
        self.crash_in = None
        self.calm(quiet_seconds=0)

    @property
    def recovering(self):
        return self.ask({"op": "overview", "ptlgs": []})["recovering"] if self.host and self.early else []

    def unknown(self, venue):
        """What it has had of ours that neither the engine nor the client knows of."""
        orders = (order for order in venue.orders if order.ours in self.ids and order.ours not in self.client.orders)
        return [
            order for order in orders if not self.ask({"op": "status", "user": market.BUYER, "id": order.ours})["ok"]
        ]

    def check_strays(self):
        recovering = self.recovering
        for name, venue in self.venues.items():
            for order in [] if name in recovering else self.unknown(venue):
                if name in self.failures.told_to_check and not order.leaves:
                    self.luck.struck["written off"] += 1
                    venue.write_off(order)
                counts = (order.leaves and not order.revived) or (order.filled and not self.rolled)
                assert not counts, f"{name} takes orders, and we don't know that it has had {order.ours}"
        assert not self.failures.told_to_check or LOSSES & set(self.luck.troubles), "A recovery left a needless doubt"
        self.failures.told_to_check.clear()

    def call_the_venues(self):
        """As operations do when a recovery can't end by itself."""
        for name in self.recovering:
            if (venue := self.venues[name]).idle:
                assert LOSSES & set(self.luck.troubles), f"The recovery of {name} did not end by itself"
                self.luck.struck["operations"] += 1
                for order in self.unknown(venue):
                    venue.write_off(order)
                self.call({"op": "recovering", "venue": name})

    # Calms

    def calm(self, quiet_seconds=QUIET_SECONDS):
        """Wait until the books agree and nothing more is asked."""
        self.trace("calm")
        self.luck.storm = False
        if len(self.venues) > 1:
            self.reroute(list(self.venues))
        began = self.clock.now
        while True:
            self.step(0.3 if self.clock.now - self.asked_at < 1 else 2)
            assert self.connected or self.clock.now - began < RECONNECT_SECONDS, "A session did not come back"
            if self.clock.now - began > OPERATIONS_CALL_SECONDS:
                self.call_the_venues()
            idle = all(venue.idle for venue in self.venues.values())
            quiet = idle and self.clock.now - max(began, self.asked_at) > quiet_seconds
            if quiet and self.connected and not self.recovering and not self.differences():
                break
            if self.clock.now - began > CALM_SECONDS:
                assert not (differences := self.differences()), "; ".join(differences)
                raise AssertionError("The books agree, but we never stop asking the venue")
        for order in self.orders:
            order.revived = False

    def amend_everything(self):
        """No earlier request may still be in the way of a new one."""
        wanted = [(order, order.qty + 1) for order in self.orders if order.leaves]
        for order, qty in wanted:
            self.call({"op": "amend", "user": market.BUYER, "id": order.ours, "qty": qty})
        for _ in range(3 if len(self.venues) == 1 else 3 + 7 * len(wanted)):  # a rate holds them back
            self.step(0.06)
        stuck = [order.ours for order, qty in wanted if order.qty != qty]
        assert not stuck, f"An amendment of {stuck} never reached the venue"

    def differences(self):
        found, venue = [], {order.ours: order for order in self.orders}
        if len(venue) < len(self.orders):
            found.append("An order has gone to two venues")
        if self.killed and (held := [id for id, order in venue.items() if order.leaves]):
            found.append(f"After the Kill Switch the venue holds {held}")
        for id in self.ids:
            ours, theirs = self.ask({"op": "status", "user": market.BUYER, "id": id}), venue.get(id)
            truth = (theirs.leaves, theirs.filled) if theirs else (0, 0)
            if not ours["ok"]:  # a roll clears away the orders that have ended
                if truth[0] or (truth[1] and not self.rolled):
                    found.append(f"We have forgotten {id}, which has {truth} open and filled")
            elif (ours["open"], ours["filled"]) != truth or (ours["state"] != "done" and not truth[0]):
                found.append(
                    f"{id} is {ours['state']} with {ours['open'], ours['filled']} open and filled, not {truth}"
                )
            elif (heard := self.client.orders.get(id, (0, 0))) != truth:
                found.append(f"The client last heard that {id} has {heard} open and filled, not {truth}")
        found += [f"The client's request {name} has had no answer" for name in self.client.unanswered]
        counters = self.ask({"op": "counters", "ptlg": market.GROUP, "tradable": "HSIF"})["counters"]
        for side, open_name, traded_name in (("1", "OPEN_BUY", "TRADED_BOUGHT"), ("2", "OPEN_SELL", "TRADED_SOLD")):
            orders = [order for order in venue.values() if order.side == side]
            truths = {open_name: sum(order.leaves for order in orders)}
            if not self.rolled:  # after one, nobody can say on which day a lost fill was made
                truths[traded_name] = sum(order.filled for order in orders)
            found += [f"{name} is {counters[name]}, not {qty}" for name, qty in truths.items() if counters[name] != qty]
        return found

    # The Kill Switch

    @property
    def orders(self):
        return [order for venue in self.venues.values() for order in venue.orders]

    @property
    def asked_at(self):
        return max(venue.asked_at for venue in self.venues.values())

    def held(self):
        return [order.ours for order in self.orders if order.leaves and not order.revived]

    def remaining(self):
        return self.ask({"op": "overview", "ptlgs": [market.GROUP]})["groups"][0]["remaining"]

    def check_receipt(self, remaining):
        assert remaining or not self.held(), f"The receipt says 0 remaining while the venue holds {self.held()}"

    # The engines

    @property
    def host(self):
        return next((node.host for node in self.nodes if node and node.host and not node.host.deposed), None)

    @property
    def connected(self):
        host = self.host
        return host and not host.fault and self.client.logged_on and not host.services[-1].venues_down()

    def call(self, command):
        if self.host is None:
            return {"ok": False}
        self.requests += 1
        reply = json.loads(apply_once(self.host, json.dumps(command).encode(), "test", f"request-{self.requests}"))
        self.trace(f"      {command} -> {reply}")
        return reply

    def ask(self, query):
        return json.loads(apply_once(self.host, json.dumps(query).encode(), None))

    def services(self, host):
        clock = wire.Clock(wire.wall_us())
        return [Acceptor(host, 0, None, 10_000, clock), Outbound(host, self.wanted, clock)]

    def step(self, seconds):
        self.steps += 1
        self.clock.now += seconds
        for action in self.due.pop(self.steps, []):
            action()
            self.await_snapshot()
        if self.is_tidy and self.host:
            for sweep in self.host.sweeps._sweeps.values():
                sweep._left = 0
        for index, node in enumerate(self.nodes):
            if node is None:
                node = self.nodes[index] = Node(Options(self.data), lambda: FragileJournal(self), self.services)
            if node.host or not self.host or self.steps % 16 == 0:
                self.is_primary_stepping = node.host is not None
                try:
                    node.step(0)
                except Crash:
                    node.close()
                    self.nodes[index] = None
                    continue
                finally:
                    self.is_primary_stepping = False
            self.await_snapshot()
        if self.failures.errors:
            raise AssertionError(f"The engine failed: {self.failures.errors[0]!r}") from self.failures.errors[0]
        if self.early and self.host:
            self.check_strays()
        for venue in self.venues.values():
            venue.step()
        self.client.step(self.host.services[-2].port if self.host and self.requests else None)
        if self.host and self.steps % 8 == 0:
            assert not (found := recount.differences(self.host.machine.state)), f"The recount finds that {found[0]}"
        if self.killed and self.host and self.held():
            self.check_receipt(self.remaining())

    def await_snapshot(self):
        """So that a seed always runs the same way: its process begins with a copy of every socket, the models' too."""
        for node in self.nodes:
            if node and node.host and (child := node.host.snapshots._child):
                os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)

    def close(self):
        for node in filter(None, self.nodes):
            node.close()
        for venue in self.venues.values():
            venue.session.close()
        self.client.hang_up()


def simulate(seed, troubles=None, trace=None, venues=1, early=False, script=None):
    """How often each trouble struck. Raises AssertionError for a broken rule."""
    with tempfile.TemporaryDirectory(dir=IN_MEMORY) as folder:
        return Simulation(Path(folder), seed, troubles, trace, venues, early).run(script)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="troubles:\n" + "\n".join(f"  {name:10} {text}" for name, text in TROUBLES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("seeds", type=int, nargs="?", default=1000, help="how many to run (default: %(default)s)")
    parser.add_argument("--first", type=int, default=1, metavar="SEED")
    parser.add_argument("--only", nargs="*", choices=TROUBLES, metavar="TROUBLE", help="these, in every seed")
    parser.add_argument("--venues", type=int, default=1, metavar="N", help="how many (default: %(default)s)")
    parser.add_argument("--early", action="store_true", help="send early, and crash among the orders")
    parser.add_argument("--trace", action="store_true", help="print every command and message")
    args = parser.parse_args()
    for name, size in TINY.items():  # as in the tests
        setattr(SIZES, name, size)
    struck, failed = Counter(), 0
    for seed in range(args.first, args.first + args.seeds):
        try:
            struck += simulate(seed, args.only, print if args.trace else None, args.venues, args.early)
        except AssertionError as error:
            failed += 1
            print(f"Seed {seed}: {error}", flush=True)
    print(", ".join(f"{name} {times}" for name, times in sorted(struck.items())))
    print(f"{args.seeds - failed} of {args.seeds} seeds passed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
