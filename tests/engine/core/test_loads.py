"""A batch in parts ends as the same commands in one batch do, whatever comes between its parts and its slices."""

import json

import pytest

from tests.engine.server.market import BUYER, GROUP, SERIES, hedged_accounts, in_parts, order, rehedging, set_up
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.records import Record
from tradeguard.engine.journal.rerun import accepted_part, rerun
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import MAX_PART

TICK, KILL = {"op": "tick"}, {"op": "kill", "ptlg": GROUP}
COUNT = 400
STEPS = rehedging(COUNT)
*PARTS, LAST = in_parts(STEPS)


def do(machine, *commands):
    """The last reply."""
    return [json.loads(machine.apply_line(encode(command))) for command in commands][-1]


def figures(machine):
    return [do(machine, {"op": "counters", "account": name}) for name in ("FIRM", "A0", f"A{COUNT - 1}")]


@pytest.fixture(scope="module")
def opening():
    machine = StateMachine()
    assert do(machine, set_up(), hedged_accounts(COUNT), order(1, user=BUYER, account="A0"))["ok"]
    return machine.snapshot()


@pytest.fixture
def machine(opening):
    return StateMachine.restore(opening)


@pytest.mark.parametrize("restarts", [False, True])
def test_it_ends_as_one_batch_does_and_no_limit_is_tested_on_the_way(machine, opening, restarts):
    before, whole, events, slices = figures(machine), StateMachine.restore(opening), [], 0
    assert do(whole, KILL, {"op": "batch", "commands": STEPS})["ok"]
    for part in (*PARTS, LAST):
        assert figures(machine) == before
        assert do(machine, part)["ok"]
        machine = StateMachine.restore(machine.snapshot()) if restarts else machine
    while machine.loading:
        slices += 1
        assert do(machine, KILL if slices == 2 else TICK)["ok"]
        events += machine.take_events()
        machine = StateMachine.restore(machine.snapshot()) if restarts else machine
    assert slices > 2
    assert figures(machine) == figures(whole) != before
    assert machine.state_hash() == whole.state_hash()
    assert "level" not in {event["event"] for event in events}


def test_a_fill_and_a_price_pass_it_and_count_as_if_they_had_waited(machine, opening):
    fill = {"op": "outside_fill", "user": BUYER, "series": SERIES, "side": "buy", "qty": 1, "price": 99}
    news = fill | {"trade_id": "1", "account": f"A{COUNT - 1}"}, {"op": "price", "prices": {SERIES: 101, "HSIH2": 101}}
    whole = StateMachine.restore(opening)
    assert do(whole, {"op": "batch", "commands": STEPS}, *news)["ok"]
    assert do(machine, *PARTS, LAST, TICK, *news)["ok"] and machine.loading
    do(machine, *[TICK] * 5)
    assert figures(machine) == figures(whole)


def test_an_order_is_judged_on_all_of_it_and_a_query_moves_nothing(machine):
    do(machine, *PARTS, LAST, {"op": "tick"})
    half = machine.state_hash()
    figures(machine)
    assert (machine.loading, machine.state_hash()) == (True, half)
    loss = [{"op": "holding", "account": "A1", "series": SERIES, "qty": 1, "price": 1_000_000}]
    assert do(machine, {"op": "batch", "load": "loss", "commands": loss})["ok"]
    assert do(machine, order(2, user=BUYER, account="A2"))["reason"] == "liquidate_only"


@pytest.mark.parametrize("refused", [{"op": "kill", "ptlg": "NONE"}, {"op": "unstop", "ptlg": "NONE"}])
def test_another_release_ends_it_at_the_same_command_after_a_refusal(machine, opening, refused):
    loss = {"op": "holding", "account": "A0", "series": SERIES, "qty": 1, "price": 1_000_000}
    later, cancelled = StateMachine.restore(opening), []
    for command in (*in_parts([*STEPS, loss]), refused, *[TICK] * 9):
        reply, events = machine.apply_line(encode(command)), machine.take_events()
        cancelled += [event["id"] for event in events if event["event"] == "cancelled"]
        assert not rerun(later, Record(0, "test", encode(command), reply, encode(events) if events else b""))
        assert later.state_hash() == machine.state_hash()
    assert len(cancelled) == 1


def test_a_count_of_refusals_applies_none_of_it_when_a_day_is_retold(machine):
    do(machine, *PARTS, LAST)
    before = machine.state_hash()
    machine.apply(accepted_part(Record(0, "engine", encode(TICK), b'{"ok":true}', set_aside=True)))
    assert machine.state_hash() == before


@pytest.mark.parametrize(
    ("between", "text"),
    [
        ({"op": "roll", "date": "2031-03-04"}, "A roll forgets"),
        (LAST | {"more": True}, "The next `part`"),
        ({"op": "remove", "what": "account", "name": "SPARE"}, "SPARE"),
    ],
)
def test_a_load_that_no_longer_fits_is_refused_whole(machine, between, text):
    assert do(machine, *PARTS, between)["ok"]
    before = figures(machine)
    assert text in do(machine, LAST)["text"]
    assert (machine.loading, figures(machine)) == (False, before)


def test_a_bad_part_is_refused_and_leaves_no_trace(machine):
    before, good = machine.state_hash(), {"op": "commodity", "commodity": "X"}
    for steps, text in (
        ([good, {"op": "equity", "account": "NONE", "amount": 1}], "NONE"),
        ([good, {"op": "roll", "date": "2031-03-04"}], "roll can't be in a load"),
        ([good] * (MAX_PART + 1), "A part may have 1,000"),
    ):
        assert text in do(machine, {"op": "batch", "load": "x", "more": True, "commands": steps})["text"]
    assert "need a `load`" in do(machine, {"op": "batch", "more": True, "commands": [good]})["text"]
    assert machine.state_hash() == before
    assert do(machine, {"op": "batch", "load": "x", "commands": [good] * MAX_PART})["ok"]


def test_abandoned_loads_are_forgotten_oldest_first(machine):
    do(machine, *({"op": "batch", "load": str(name), "more": True, "commands": []} for name in range(801)))
    last = {"op": "batch", "part": 1, "commands": []}
    assert [do(machine, last | {"load": name})["ok"] for name in "01"] == [False, True]


def test_a_load_may_be_as_long_as_its_limit_and_no_longer(machine, monkeypatch):
    monkeypatch.setattr("tradeguard.engine.protocol.commands.MAX_LOAD", len(STEPS))
    assert do(machine, *PARTS)["ok"]
    assert f"a load {len(STEPS)}" in do(machine, LAST | {"commands": STEPS[:1]})["text"]
    assert do(machine, LAST)["ok"]


def test_accounts_that_have_closed_their_positions_take_their_share_of_the_slices(machine):
    fill = {"op": "outside_fill", "user": BUYER, "series": SERIES, "side": "sell", "qty": 1, "price": 101}
    assert do(machine, *(fill | {"trade_id": str(n), "account": f"A{n}"} for n in range(COUNT)))["ok"]
    array = next(step for step in STEPS if step["op"] == "risk_array")
    assert do(machine, {"op": "batch", "load": "x", "commands": [array] * 3}, TICK)["ok"] and machine.loading
