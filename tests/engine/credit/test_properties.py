"""Seeded traffic, held after every command to the naive model. MODEL_SEEDS=200 runs more seeds."""

import os
from collections import Counter

import pytest

from tests.engine.credit.model import Credit, exact, sign
from tests.engine.credit.traffic import HELD, TREE, CreditTraffic
from tests.engine.desk import why
from tests.engine.risk.model import Model
from tests.engine.wire import Wire

SEEDS = range(int(os.environ.get("MODEL_SEEDS", 2)))
REASONS = ("stopped", "liquidate_only", "account_position", "credit")
UNFOLLOWED = ("price", "commodity", "risk_array", "outside_fill")
LEAVES = [name for names in HELD.values() for name in names]
pytestmark = pytest.mark.parametrize("seed", SEEDS)
EITHER = pytest.mark.parametrize("matching", ["internal", "external"])


class Run:
    def __init__(self, seed, matching, closed=False):
        self.wire, self.credit, self.groups = Wire(), Credit(), Model()
        self.traffic = CreditTraffic(seed, self.groups, self.credit, matching, closed)

    def send(self, command):
        reply = self.wire.send(**command)
        self.events = self.wire.events
        if reply["ok"]:
            self.credit.accepted(command, reply)
            self.follow(command)
        for event in self.events:
            self.credit.heard(command, event)
        self.credit.sees(map(self.row, self.wire.machine.live_orders()))
        self.credit.test()
        return reply

    def follow(self, command):
        """The groups' model only tells the traffic which orders there are."""
        steps = command.get("commands", [command])
        if not any(step["op"] in UNFOLLOWED or ("account" in step and "user" not in step) for step in steps):
            self.groups.apply(command)

    def row(self, order):
        legs = order.block_trade.legs if order.block_trade else []
        legs = [{"series": leg.series.name, "side": "buy" if leg.buy else "sell", "qty": leg.qty} for leg in legs]
        side = "buy" if order.buy else "sell"
        return order.trading_id.name, order.id, order.series.name, side, order.open + order.unanswered, legs

    def figures(self, name):
        reply = self.wire.ok("counters", account=name)
        return {key: None if value is None else exact(value) for key, value in reply["counters"].items()}


@EITHER
def test_figures_blocks_and_refusals_are_the_models(seed, matching):
    run, seen = Run(seed, matching), Counter()
    for command in run.traffic.commands(110):
        credit, legs = run.credit, None
        if command["op"] in ("order", "check"):
            legs = credit.legs(command["series"], sign(command["side"]) * command["qty"])
        elif command["op"] == "block" and "counterparty" in command:
            legs = [(leg["series"], sign(leg["side"]) * leg["qty"]) for leg in command["legs"]]
        foretold = legs and credit.account_for(command) and credit.refusal(credit.account_for(command), legs)
        reply = run.send(command)
        if legs and why(reply) in ("ok", *REASONS):
            assert (None if reply["ok"] else (reply["reason"], reply["account"])) == foretold, command
            seen[why(reply)] += 1
        for name in credit.accounts:
            assert run.figures(name) == credit.figures(name), (command, name)
            answer = run.wire.ok("counters", account=name)
            assert answer["blocks"] == ["LOSS"] * (name in credit.blocked) + ["STOP"] * (name in credit.stopped)
            if name in LEAVES:
                assert answer["positions"] == {series: qty for series, qty in credit.positions(name).items() if qty}
    assert seen["ok"] and len(seen) > 1


@EITHER
def test_no_fill_takes_margin_above_the_worst_margin_before_it(seed, matching):
    run, fills = Run(seed, matching), 0
    for command in run.traffic.commands(150):
        before = {name: run.figures(name)["WORST_MARGIN"] for name in LEAVES if name in run.credit.accounts}
        order = run.wire.machine.order(command.get("user", ""), command.get("id", ""))
        within = command["op"] == "fill" and order and command["qty"] <= order.open + order.unanswered
        if command["op"] == "order" and (name := run.credit.account_for(command)):
            legs = run.credit.legs(command["series"], sign(command["side"]) * command["qty"])
            before[name] = run.credit.margin(run.credit.positions(name), [*run.credit.orders[name], legs])
        run.send(command)
        if within or command["op"] == "order":
            fills += any(event["event"] == "fill" for event in run.events)
            assert all(run.figures(name)["MARGIN"] <= worst for name, worst in before.items()), command
    assert fills


def test_a_parent_is_the_sum_of_its_children_and_profit_sums_to_zero_across_the_market(seed):
    run, moved = Run(seed, "internal", closed=True), False
    for command in run.traffic.commands(150):
        run.send(command)
        figures = {name: run.figures(name) for name in run.credit.accounts}
        for counter in ("PNL", "EQUITY", "MARGIN", "WORST_MARGIN") if figures else ():
            for parent in set(TREE) - set(LEAVES):
                children = [name for name, each in run.credit.accounts.items() if each["parent"] == parent]
                assert figures[parent][counter] == sum(figures[name][counter] for name in children)
            if counter in ("PNL", "EQUITY"):
                assert sum(figures[name][counter] for name in LEAVES) == 0
                moved = moved or any(figures[name][counter] for name in LEAVES)
    assert moved


@EITHER
def test_a_snapshot_a_check_and_a_refusal_change_nothing(seed, matching):
    run, restored = Run(seed, matching), Wire()
    for command in run.traffic.commands(90):
        run.wire.ok("tick", at=command.get("at"))
        before = run.wire.machine.snapshot()
        reply = run.send(command)
        if not reply["ok"] or command["op"] == "check":
            assert run.wire.machine.snapshot() == before, command
        restored.restart()
        assert restored.send(**command) == reply and restored.events == run.events, command
    assert restored.machine.state_hash() == run.wire.machine.state_hash()


@EITHER
def test_max_qty_passes_and_one_more_is_refused(seed, matching):
    run = Run(seed, matching)
    for command in run.traffic.commands(50):
        if command["op"] == "order":
            check = {name: value for name, value in command.items() if name not in ("id", "at")} | {"op": "check"}
            most = run.wire.send(**check)["max_qty"]
            assert most == 0 or run.wire.send(**check | {"qty": most})["ok"]
            assert not run.wire.send(**check | {"qty": most + 1})["ok"]
        run.send(command)


def test_preview_foretells_the_breaches_of_a_change(seed):
    def named(breaches):
        return sorted((each["account"], each["counter"], round(exact(each["value"]), 1)) for each in breaches)

    run = Run(seed, "internal")
    for command in run.traffic.commands(200):
        steps = command.get("commands", [command])
        foretold = None
        if steps and all(step["op"] in ("limit", "instrument", "account") for step in steps):
            foretold = run.wire.send("preview", commands=steps)
        reply = run.send(command)
        if foretold and reply["ok"]:
            alerts = [each for each in run.events if each["event"] == "level" and each["level"] == "breach"]
            expected = [each for each in foretold.get("accounts", []) if each["tradable"] is None]
            assert named(expected) == named(alerts), command
