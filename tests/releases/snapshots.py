"""Stores a release's `RiskEngine.snapshot()`s for every later one: `python -m tests.releases.snapshots 1.0.0`.

Each is taken in mid-run, and comes with the rest of the run: its commands, and that release's replies and events.
"""

import json
import lzma
import sys
from datetime import datetime
from pathlib import Path

import msgspec

from tests.engine.risk.model import Model
from tests.engine.traffic import GROUPS, USERS, Traffic
from tradeguard.library import RiskEngine

HERE = Path(__file__).parent


class Run:
    def __init__(self, now=0):
        self.now = now
        self.engine = RiskEngine("internal", clock=lambda: self.now, events=True)

    def send(self, command):
        if "at" in command:
            self.now = datetime.fromisoformat(command["at"]).timestamp()
        return json.loads(msgspec.json.encode([self.engine.apply(command), self.engine.take_events()]))


def traffic(seed, matching):
    model = Model()
    for command in Traffic(seed, model, matching).commands(140):
        yield command
        model.apply(command)


def probes(last_orders):
    """They show what the snapshot holds of each counter, and of the two rules with a memory."""
    yield {"op": "peaks"}
    for ptlg in GROUPS:
        yield {"op": "group_detail", "ptlg": ptlg}
    for name in ("MAX_REPEATS", "MESSAGE_RATE"):
        yield from ({"op": "limit", "ptlg": ptlg, "name": name, "value": 1} for ptlg in GROUPS)
        yield from (last_orders[user] | {"id": name} for user in USERS if user in last_orders)


def case(seed, matching):
    commands, run = list(traffic(seed, matching)), Run()
    before, after = commands[:100], commands[100:]
    accepted = [command for command in before if run.send(command)[0]["ok"]]
    last_orders = {each["user"]: each for each in accepted if each["op"] == "order"}
    for order in last_orders.values():
        order.pop("at", None)
    snapshot, now, runs = run.engine.snapshot(), run.now, []
    for rest in (probes(last_orders), after):
        run = Run(now)
        run.engine.restore(snapshot)
        runs.append([[command, run.send(command)] for command in rest])
    return {"snapshot": snapshot.decode(), "now": now, "runs": runs}


if __name__ == "__main__":
    cases = [case(seed, matching) for seed in range(5) for matching in ("internal", "external")]
    (HERE / f"{sys.argv[1]}-snapshots.xz").write_bytes(lzma.compress(json.dumps(cases).encode()))
