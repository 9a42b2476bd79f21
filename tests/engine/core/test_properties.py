"""What must hold of any run of commands. MODEL_SEEDS=500 runs more seeds."""

import json
import os
from decimal import Decimal

import pytest

from tests.engine.desk import why
from tests.engine.risk.formulas import check_of
from tests.engine.risk.model import Model
from tests.engine.traffic import GROUPS, Traffic
from tests.engine.wire import Wire
from tradeguard.engine.core.machine import StateMachine

SEEDS = range(1000, 1000 + int(os.environ.get("MODEL_SEEDS", 5)))
pytestmark = [pytest.mark.parametrize("matching", ["internal", "external"]), pytest.mark.parametrize("seed", SEEDS)]


def commands(seed, matching, length=120, hard=False):
    model = Model()
    for command in Traffic(seed, model, matching, hard).commands(length):
        yield command
        model.apply(command)


def copy_of(wire):
    copy = Wire()
    copy.machine = StateMachine.restore(wire.machine.snapshot())
    return copy


def test_with_hard_limits_no_run_of_orders_and_ordinary_fills_breaches(seed, matching):
    wire, reasons = Wire(), set()
    for command in commands(seed, matching, 200, hard=True):
        reasons.add(why(wire.send(**command)))
        assert [event for event in wire.emitted("level") if event["level"] == "breach"] == [], command
    assert "would_breach" in reasons


def test_check_agrees_with_the_order_and_max_qty_passes_while_one_more_is_refused(seed, matching):
    wire = Wire()
    for command in commands(seed, matching, 100):
        if command["op"] != "order":
            wire.send(**command)
            continue
        answer = wire.send(**{name: value for name, value in command.items() if name != "id"} | {"op": "check"})
        most, trial = answer.pop("max_qty"), copy_of(wire)
        for ptlg in GROUPS:
            trial.ok("limit", ptlg=ptlg, name="HARD_LIMITS", value=1)
        assert not trial.send(**command | {"id": "trial", "qty": most + 1})["ok"]
        assert most == 0 or trial.send(**command | {"id": "trial", "qty": most})["ok"]
        reply = wire.send(**command)
        assert why(reply) == "duplicate_id" or answer == ({"ok": True} if reply["ok"] else reply)


def test_a_refused_command_or_a_check_changes_nothing(seed, matching):
    wire, refusals = Wire(), 0
    for command in commands(seed, matching):
        wire.ok("tick", at=command.get("at"))
        before = wire.machine.snapshot()
        if not wire.send(**command)["ok"] or command["op"] == "check":
            assert wire.machine.snapshot() == before, command
            assert {event["event"] for event in wire.events} <= {"refused"}
            refusals += 1
    assert refusals


def test_an_engine_restored_before_each_command_or_keeping_no_events_is_the_same_engine(seed, matching):
    straight, restored, silent = Wire(), Wire(), StateMachine(events=False)
    for command in commands(seed, matching):
        restored.restart()
        reply = straight.send(**command)
        assert restored.send(**command) == reply == json.loads(silent.apply_line(json.dumps(command).encode()))
        assert restored.events == straight.events and silent.take_events() == []
    assert straight.machine.state_hash() == restored.machine.state_hash() == silent.state_hash()


def test_the_live_feed_misses_no_change_and_each_ids_events_are_numbered_without_gaps(seed, matching):
    wire, shown, numbers = Wire(), {}, {}
    for command in commands(seed, matching):
        wire.send(**command)
        for event in wire.events:
            if "seq" in event:
                assert event["seq"] == numbers.get(event["user"], 0) + 1
                numbers[event["user"]] = event["seq"]
        shown |= {view["ptlg"]: view for view in wire.machine.take_changed()}
        assert list(shown.values()) == wire.ok("overview")["groups"], command


def test_preview_foretells_the_breaches_of_a_change(seed, matching):
    def named(breaches):
        return sorted((each["ptlg"], each["counter"], each["tradable"] or "", each["value"]) for each in breaches)

    wire = Wire()
    for command in commands(seed, matching):
        wire.ok("tick", at=command.get("at"))
        foretold = wire.ok("preview", commands=[command]) if command["op"] in ("limit", "instrument") else None
        wire.send(**command)
        if foretold:
            assert named(foretold["breaches"]) == named(e for e in wire.emitted("level") if e["level"] == "breach")


def test_explain_accounts_for_the_whole_of_every_counter(seed, matching):
    wire = Wire()
    for number, command in enumerate(commands(seed, matching)):
        wire.send(**command)
        for ptlg in GROUPS if number % 40 == 39 else []:
            for tradable in (None, "FUT", "OPT"):
                for name, value in wire.ok("counters", ptlg=ptlg, tradable=tradable)["counters"].items():
                    if check_of(name, tradable):
                        parts = wire.ok("explain", ptlg=ptlg, counter=name, tradable=tradable)
                        total = Decimal(parts["from_orders"]) + Decimal(parts["from_trades"]) - Decimal(parts["offset"])
                        assert total == Decimal(value), (ptlg, name, tradable)
