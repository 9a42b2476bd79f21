"""A seeded fault simulation: `python -m tests.engine.server.simulation [FAULTS [SEED]]`.

Two real engines share a real SQLite journal, in one thread and on a simulated clock, while traders
and consoles talk to them through real sockets. Each round injects one fault at a chosen step, lets
everything settle, and checks the books (see `books.py`).
"""

import datetime
import functools
import logging
import os
import random
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

from tests.engine.server import market
from tests.engine.server.books import Books
from tests.engine.server.simulated_clients import Console, Trader
from tests.engine.server.touchy import TouchyMachine
from tradeguard.engine.gateways import jsonl
from tradeguard.engine.journal import state
from tradeguard.engine.journal.records import JournalError
from tradeguard.engine.journal.sqlite import SqliteJournal
from tradeguard.engine.server import host, loop, net, spool, writer
from tradeguard.engine.server.clock import CLOCK, EngineClock
from tradeguard.engine.server.node import Node
from tradeguard.engine.server.service import Options

# Every step between receiving a command and answering it, and those of snapshots and of taking over.
STEPS = [
    (net.Connection, "take_turn"),
    (host.Host, "apply"),
    (jsonl.Session, "_serve_lines"),
    (writer.Writer, "seal"),
    (SqliteJournal, "append"),
    (loop.Loop, "release"),
    (net.Connection, "flush"),
    (SqliteJournal, "mark_day"),
    (SqliteJournal, "write_snapshot_part"),
    (SqliteJournal, "finish_snapshot"),
    (SqliteJournal, "claim"),
    (state.State, "replay"),
    (spool.Spool, "add"),
    (writer.Writer, "resume"),
]
DATABASE_STEPS = ["append", "append", "append", "mark_day", "write_snapshot_part"]
KINDS = ["crash"] * 6 + ["lost connection"] * 2 + ["outage", "outage", "full disk", "poison", "restart"]


class Crash(BaseException):
    pass


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now

    def time_ns(self):
        return 1_930_000_000 * 10**9 + round(self.now * 10**9)

    def for_the_engines(self):
        return patch.dict(vars(CLOCK), vars(EngineClock(self.time_ns, self.time_ns)))


class FragileJournal(SqliteJournal):
    """It fails as PostgreSQL does: in an outage the connection ends, and the lock with it."""

    def __init__(self, simulation):
        super().__init__(simulation.data)
        self.simulation = simulation
        self.execute = self.execute_unless_down

    def execute_unless_down(self, sql, *values):
        self.fail_if_down(writing=not sql.startswith("SELECT"))
        fresh = self._db is None
        result = super().execute(sql, *values)
        if fresh:
            super().execute("PRAGMA synchronous = OFF")  # the machine is not what crashes here
        return result

    def renew_lease(self):
        self.fail_if_down(writing=False)

    def try_lock(self):
        self.fail_if_down(writing=False)
        return super().try_lock()

    def fail_if_down(self, writing):
        if self.simulation.trouble == "outage" or self.lost:
            self.lost = True
            self.close()
            raise JournalError("simulated outage")
        if self.simulation.trouble == "full disk" and writing:
            raise JournalError("simulated full disk")


class Simulation:
    def __init__(self, data, seed):
        self.data = data
        self.random = random.Random(seed)
        self.clock = Clock()
        self.nodes = [None, None]
        self.traders = [Trader(market.BUYER), Trader(market.SELLER)]
        self.settings, self.buttons = Console(data), Console(data)
        self.books = Books(data, self.traders, [self.settings, self.buttons])
        self.trouble = None
        self.armed = None  # [step, when, calls to let pass, what happens]
        self.struck = Counter()
        self.stepping = False
        self.count = self.outbox = 0
        self.date = datetime.date.fromisoformat(market.FIRST_DAY)
        self.pid = os.getpid()

    def run(self, faults, after_each=lambda: None):
        with ExitStack() as stack:
            stack.enter_context(patch.multiple(time, monotonic=self.clock.monotonic, time_ns=self.clock.time_ns))
            stack.enter_context(self.clock.for_the_engines())
            stack.enter_context(patch.object(writer, "CONNECT_WAIT", 60))
            stack.enter_context(patch.object(state, "StateMachine", TouchyMachine))
            for owner, name in STEPS:
                stack.enter_context(patch.object(owner, name, self.watched(getattr(owner, name))))
            stack.callback(self.close)
            self.change(market.set_up())
            self.change(market.limit("ORDER_RATE_PERIOD", 2))
            self.change(market.limit("CANCEL_ON_DISCONNECT", 1))
            while not self.settings.idle:
                self.step(traders=False)
            while self.struck.total() < faults:
                self.inject(self.random.choice(KINDS))
                self.enforce_limits()
                self.books.check(self.nodes)
                after_each()
        return self.struck

    def watched(self, method):
        @functools.wraps(method)
        def step(owner, *args, **options):
            self.reach(method.__name__, "before", owner)
            result = method(owner, *args, **options)
            self.reach(method.__name__, "after", owner)
            return result

        return step

    def reach(self, step, when, owner):
        if not self.stepping or not self.armed or self.armed[:2] != [step, when] or os.getpid() != self.pid:
            return
        self.armed[2] -= 1
        if self.armed[2] < 0:
            kind, self.armed = self.armed[3], None
            self.struck[f"{kind} {when} {step}"] += 1
            if kind == "crash":
                raise Crash
            self.trouble = kind
            if when == "before" or kind == "outage":  # after: it is committed, and the answer is lost
                owner.fail_if_down(writing=True)

    def inject(self, kind):
        choose = self.random.choice
        self.work(steps=self.random.randrange(4))
        if kind == "crash":
            step = choose(STEPS)[1]
            if step in ("add", "resume"):
                self.trouble = choose(["outage", "full disk"])
            if step == "resume":
                self.work(steps=8)
                self.trouble = None
            if step == "claim":
                self.crash(self.primary_index())
            self.strike(kind, step)
        elif kind in ("outage", "full disk"):
            self.strike(kind, choose(DATABASE_STEPS))
        else:
            self.struck[kind] += 1
            if kind == "lost connection":
                choose([*self.traders, self.settings, self.buttons]).hang_up()
            elif kind == "poison":
                choose(self.traders).waiting.append(self.new_order() | {"note": "poison"})
            else:
                index = self.primary_index()
                self.nodes[index].stop()
                self.nodes[index] = None
        if self.trouble:
            self.work(steps=self.random.randrange(5, 30))
            if self.random.random() < 0.4:
                self.crash(self.primary_index())
            self.trouble = None
        self.work(steps=self.random.randrange(4))

    def strike(self, kind, step):
        often = step in ("take_turn", "apply", "seal", "append", "release", "flush", "replay")
        self.armed = [step, self.random.choice(["before", "after"]), self.random.randrange(8) if often else 0, kind]
        if step in ("mark_day", "write_snapshot_part", "finish_snapshot"):
            self.roll()
        for _ in range(60):
            if self.armed:
                self.work(steps=1)
        self.armed = None

    def work(self, steps):
        for _ in range(steps):
            for trader in self.traders:
                while len(trader.waiting) < 3 and self.random.random() < 0.7:
                    trader.waiting.append(self.new_order())
            if self.settings.idle and self.random.random() < 0.3:
                self.change(market.limit("GROSS_FUTURES", self.random.choice([3_000, 10**6, 10**9, 10**9])))
            if self.buttons.idle and self.random.random() < (0.8 if self.trouble else 0.4):
                self.press()
            self.step()

    def new_order(self):
        self.count += 1
        if self.random.random() < 0.15:
            return {"op": "cancel", "id": str(self.count - self.random.randrange(1, 9))}
        side, tif = self.random.choice(["buy", "sell"]), self.random.choice(["day", "day", "gtc", "fak"])
        return market.order(self.count, side, self.random.randrange(98, 103), self.random.randrange(1, 6), tif=tif)

    def change(self, command):
        self.outbox += 1
        self.settings.waiting.append({"actor": "manager", "outbox": self.outbox, "command": command})

    def roll(self):
        self.date += datetime.timedelta(1)
        roll = {"op": "roll", "date": self.date.isoformat()}
        if self.date.day % 2:
            return self.change(roll)
        series = market.set_up()["commands"][1] | {"long_umr": 100 + self.date.day}
        self.change({"op": "batch", "commands": [series], "load": roll["date"], "more": True})
        self.change({"op": "batch", "commands": [roll], "load": roll["date"], "part": 1})

    def press(self):
        self.count += 1
        lifts = [] if self.trouble else [{"op": "unstop"}] * 6 + [{"op": "unblock", "check": "EXPOSURE"}]
        command = self.random.choice([{"op": "kill"}, {"op": "mass_cancel"}, *lifts])
        command = command | {"ptlg": self.random.choice([market.GROUP, market.OTHER_GROUP])}
        self.buttons.waiting.append({"actor": "unit", "request_id": f"press-{self.count}", "command": command})

    def step(self, traders=True):
        self.clock.now += 0.06
        for index, node in enumerate(self.nodes):
            if node is None:
                options = Options(self.data, snapshot_every=150)
                node = self.nodes[index] = Node(
                    options, lambda: FragileJournal(self), lambda on: [jsonl.Gateway(on, 0)]
                )
            try:
                self.stepping = True
                node.step(0)
            except Crash:
                self.crash(index)
            finally:
                self.stepping = False
            if self.nodes[index] and node.host and (child := node.host.snapshots._child):
                os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)  # so that a seed always runs the same way
        primaries = [node.host for node in self.nodes if node and node.host]
        for trader in self.traders if traders else ():
            trader.step(self.random.choice(primaries).services[-1] if primaries else None)
        for console in (self.settings, self.buttons):
            console.step([node._control._path for node in self.nodes if node])
        self.books.watch(self.count)

    def primary_index(self):
        return next((index for index, node in enumerate(self.nodes) if node and node.host), 0)

    def crash(self, index):
        if self.nodes[index]:
            self.nodes[index].close()
            self.nodes[index] = None

    def enforce_limits(self):
        calm = 0
        for _ in range(2_000):
            self.step()
            hosts = [node.host for node in self.nodes if node and node.host]
            settled = (
                all(client.idle for client in (*self.traders, self.settings, self.buttons))
                and all(trader.sock and trader.logged_in for trader in self.traders)
                and [on.fault for on in hosts] == [None]
                and all(node and node.state and node.state.seq == hosts[0].state.seq for node in self.nodes)
            )
            calm = calm + 1 if settled else 0
            if calm == 4:
                return
        raise AssertionError("The engines and their clients never settled")

    def close(self):
        for index in range(len(self.nodes)):
            self.crash(index)
        for client in (*self.traders, self.settings, self.buttons):
            client.hang_up()
        self.books.history.close()


if __name__ == "__main__":
    logging.disable()
    with tempfile.TemporaryDirectory() as folder:
        faults, seed = (int(text) for text in [*sys.argv[1:], *["1000", "1"][len(sys.argv) - 1 :]])
        simulation = Simulation(Path(folder), seed)
        for what, times in sorted(simulation.run(faults).items()):
            print(f"{times:6}  {what}")
        print(f"{faults} faults, {simulation.books.summary()}: nothing lost, nothing applied twice")
