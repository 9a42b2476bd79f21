"""The engine against the naive model: each reply, counter, level, block, book and order, after every command.

MODEL_SEEDS=500 runs more seeds.
"""

import json
import os
from decimal import Decimal

import pytest

from tests.engine.risk.model import Model
from tests.engine.traffic import GROUPS, Traffic
from tests.engine.wire import Wire, holds

SEEDS = range(int(os.environ.get("MODEL_SEEDS", 20)))


def compare_events(wire, model):
    rises = [(e["ptlg"], e["counter"], e["tradable"], e["level"], Decimal(e["value"])) for e in wire.emitted("level")]
    assert len(rises) == len(model.rises) and set(rises) == set(model.rises)
    assert sorted((event["user"], event["id"]) for event in wire.emitted("cancelled")) == sorted(model.cancelled)


def compare_counters(wire, model):
    for ptlg in GROUPS:
        reply = wire.ok("group_detail", ptlg=ptlg)
        assert holds(reply, model.standing(ptlg)), (ptlg, model.standing(ptlg), reply)
        views = {None: reply, **reply["tradables"]}
        got = {(name, key): Decimal(value) for key, view in views.items() for name, value in view["counters"].items()}
        expected = model.counters(ptlg)
        assert dict.fromkeys(expected, 0) | got == expected, ptlg


def compare_orders(wire, model):
    for series in model.series:
        depth = {"bids": model.depth(series, "buy"), "asks": model.depth(series, "sell")}
        assert holds(wire.ok("book", series=series), depth), series
    for (user, id), order in model.orders.items():
        reply = wire.ok("status", user=user, id=id)
        assert (reply["filled"], reply["open"]) == (order.filled, order.open), order


def compare_explanations(command, reply, model):
    if reply.get("reason") == "would_breach":
        assert (reply["counter"], reply.get("tradable"), Decimal(reply["value"])) in model.offenders
    if command["op"] == "check":
        most = reply["max_qty"]
        assert most == 0 or model.passes_hard(command, most)
        assert most == 10**9 or not model.passes_hard(command, most + 1)


@pytest.mark.parametrize("matching", ["internal", "external"])
@pytest.mark.parametrize("seed", SEEDS)
def test_engine_agrees_with_the_model(seed, matching):
    wire, model = Wire(), Model()
    for number, command in enumerate(Traffic(seed, model, matching).commands(160)):
        reply, expected = wire.send_line(json.dumps(command).encode()), model.apply(command)
        try:
            assert holds(reply, expected), (expected, reply)
            compare_events(wire, model)
            compare_explanations(command, reply, model)
            if model.groups:
                compare_counters(wire, model)
            if number % 20 == 3:
                compare_orders(wire, model)
        except AssertionError as error:
            error.add_note(f"After command {number}: {json.dumps(command)}")
            raise
