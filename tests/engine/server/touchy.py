"""A state machine with faults planted in it. Run as a program, it is an engine that has them."""

import os
import signal
import sys
import time

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.database import LEASE_SECONDS
from tradeguard.engine.protocol.commands import Order, Tick
from tradeguard.engine.protocol.replies import refuse


class TouchyMachine:
    """It raises on a command whose note is "poison", after changing its state. With NEW_RULES it refuses 7 lots.

    An order whose note is "miscount" is left out of the counters. With SLOW_LOADS, each slice of a load is slow.
    """

    def __init__(self, machine=None):
        self._machine = machine or StateMachine()

    @classmethod
    def restore(cls, data):
        return cls(StateMachine.restore(data))

    def apply(self, command, now_us):
        if isinstance(command, Order) and command.qty == 7 and os.environ.get("NEW_RULES"):
            return refuse("invalid", "The new release refuses 7 lots")
        if command.note == "slow":
            _hold_the_interpreter(LEASE_SECONDS + 1.5)
        if self.loading and isinstance(command, Tick) and os.environ.get("SLOW_LOADS"):
            time.sleep(0.25)
        reply = self._machine.apply(command, now_us)
        if command.note == "miscount":
            self._machine.order(command.user, command.id).stake.add_open(-command.qty)
        if command.note == "poison":
            raise ZeroDivisionError("planted")
        return reply

    def __getattr__(self, name):
        return getattr(self._machine, name)


def _hold_the_interpreter(seconds):
    """As compiled code does in a command that outlasts the lease: no other thread runs meanwhile."""
    sys.setswitchinterval(1_000)
    print("Busy", file=sys.stderr, flush=True)
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass
    sys.setswitchinterval(0.005)


def program(*environment):
    return ["env", *environment, sys.executable, "-m", "tests.engine.server.touchy"]


if __name__ == "__main__":
    from tradeguard.engine import main
    from tradeguard.engine.journal import state
    from tradeguard.engine.server import books, snapshots

    state.StateMachine = TouchyMachine
    if trouble := os.environ.get("RECOUNT"):
        books.differences = {"hangs": lambda _: signal.pause(), "dies": lambda _: os.kill(os.getpid(), 9)}[trouble]
    if os.environ.get("SNAPSHOT_ALWAYS_OLD"):
        snapshots.LONGEST_SECONDS = 0
    sys.exit(main.main(sys.argv[1:]))
