"""What is recorded of a day agrees with the engine, command by command."""

from collections import Counter
from decimal import Decimal
from itertools import islice

import pytest

from tradeguard.engine.analysis import ways_out
from tradeguard.engine.analysis.breakdown import breakdown
from tradeguard.engine.analysis.flow.generator import Flow
from tradeguard.engine.analysis.suggest import suggested
from tradeguard.engine.analysis.traces import MOST_POINTS, Trace
from tradeguard.engine.analysis.tracker import DayTracker
from tradeguard.engine.analysis.trial import Trial, TrialRefused
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER
from tradeguard.engine.protocol.numbers import parse_time

BASE = "HKCZZA_HKZZA_BASE"


def limit(name, value, ptlg=BASE, **fields):
    return {"op": "limit", "ptlg": ptlg, "name": name, "value": value, **fields}


def day(count=2500, **shape):
    flow = Flow(**shape)
    return [*flow.set_up, *islice(flow.trading(), count)]


def played(commands, limits=()):
    tracker = DayTracker(StateMachine(), Trial(limits), thorough=True)
    times, now = [], 0
    for command in commands:
        times.append(now := parse_time(command["at"]) if "at" in command else now)
    tracker.play([codec.convert(command) for command in commands], times)
    return tracker


@pytest.fixture(scope="module")
def commands():
    return day()


def test_a_trial_gives_what_the_engine_gives_with_those_limits_set(commands):
    limits = [
        limit("GROSS_FUTURES", 9_000_000),
        limit("ORDER_RATE", 150, "HKCZZA_HKZZA_ALGO"),
        limit("MAX_SIZE", 8, "HKCABC_HKABC_BASE", tradable="HSIF"),
    ]
    start = next(index for index, command in enumerate(commands) if "at" in command)
    machine, refused, breaches = StateMachine(), Counter(), []
    for command in [*commands[:start], *limits, *commands[start:]]:
        machine.apply_at(codec.convert(command))
        for event in machine.take_events():
            refused[event.get("ptlg")] += event["event"] == "refused"
            if event.get("level") == "breach":
                breaches.append((event["ptlg"], command["at"], event["counter"]))
    stories = played(commands, limits).stories(machine.group_names())
    assert {story["ptlg"]: story["refused"] for story in stories if story["refused"]} == +refused
    assert len(+refused) == 3
    found = [(story["ptlg"], each["at"], each["counter"]) for story in stories for each in story["breaches"]]
    assert sorted(found) == sorted(breaches)


def test_a_limit_on_trial_outlasts_the_days_own_change_of_it(commands):
    raised = [*commands[:40], limit("ORDER_RATE", 10**6), {"op": "batch", "commands": [limit("ORDER_RATE", 10**7)]}]
    [story] = played([*raised, *commands[40:]], [limit("ORDER_RATE", 100)]).stories([BASE])
    assert [(each["counter"], each["value"], each["limit"]) for each in story["breaches"]] == [
        ("ORDER_RATE", "101", 100)
    ]


def test_limits_that_the_engine_refuses_end_the_trial(commands):
    with pytest.raises(TrialRefused, match="MAX_SIZE is set for a tradable"):
        played(commands, [limit("ORDER_RATE", 1), limit("MAX_SIZE", 1)])


@pytest.mark.parametrize("external", [False, True])
def test_every_formula_adds_up_to_its_counter(external):
    machine = played(day(1500, external=external), [limit("FUTURES_COEFFICIENT", 37)]).machine
    moved = 0
    for counter, spec in LIMIT_OF_COUNTER.items():
        found = breakdown(machine, BASE, counter, "HSIF" if spec.per_tradable else "")
        assert sum(Decimal(each["sign"] + each["amount"]) for each in found["terms"]) == Decimal(found["value"]), (
            counter
        )
        assert sum(Decimal(each["amount"]) for each in found["users"]) == Decimal(found["value"]), counter
        moved += found["value"] != "0"
    assert moved > 18


@pytest.mark.parametrize("kind", ["cancel", "raise"])
def test_each_way_out_is_enough_to_unblock_and_no_less_is(commands, kind):
    machine = played(commands).machine
    before = breakdown(machine, BASE, "TOTAL_BUY", "HSIF")
    tight = int(before["value"]) - int(before["from_orders"]) * 2 // 3
    machine.apply(codec.convert(limit("TOTAL_BUY", tight, tradable="HSIF")))
    [way] = [way for way in ways_out.of_counter(breakdown(machine, BASE, "TOTAL_BUY", "HSIF")) if way["kind"] == kind]
    if kind == "cancel":
        steps = [{"op": "cancel", "user": order["user"], "id": order["id"]} for order in way["orders"]]
    else:
        steps = [limit("TOTAL_BUY", value, tradable="HSIF") for value in (way["value"] - 1, way["value"])]
    unblock = codec.convert({"op": "unblock", "ptlg": BASE, "check": "POSITION", "tradable": "HSIF"})
    for step in steps:
        assert not machine.apply(unblock).ok
        assert machine.apply(codec.convert(step)).ok
    assert machine.apply(unblock).ok


def test_the_formula_still_reaches_the_breach_when_the_breach_cancelled_the_orders(commands):
    [story] = played(commands, [limit("GROSS_FUTURES", 9_000_000), limit("CANCEL_ON_BREACH", 1)]).stories([BASE])
    breach = story["breaches"][0]
    [moment] = [each for each in story["moments"] if (each["at"], each["counter"]) == (breach["at"], breach["counter"])]
    assert (
        sum(Decimal(each["amount"]) for each in moment["terms"]) == Decimal(breach["value"]) > Decimal(moment["value"])
    )


def test_an_outside_venues_answer_to_a_refused_amendment_is_left_out():
    order = {"user": "ZZA1234", "id": "1"}
    commands = [
        *Flow(external=True).set_up,
        {"op": "order", **order, "series": "HSIZ6", "side": "buy", "price": "26000", "qty": 5},
        {"op": "amend", **order, "qty": 50},
        {"op": "amended", **order, "qty": 50},
    ]
    machine = played(commands, [limit("MAX_SIZE", 10, tradable="HSIF")]).machine
    assert breakdown(machine, BASE, "OPEN_BUY", "HSIF")["value"] == "5"


def test_every_line_reaches_its_exact_peak(commands):
    tracker = played(commands)
    peaks = {
        (each["counter"], each["tradable"] or ""): each["value"]
        for each in tracker.machine.apply(codec.convert({"op": "peaks"}))["peaks"]
        if each["ptlg"] == BASE
    }
    drawn = {
        (each["counter"], each["tradable"]): max(value for _, value in each["points"])
        for each in tracker.stories([BASE])[0]["counters"]
    }
    assert {key: value for key, value in drawn.items() if value > 0} == {
        key: int(value) for key, value in peaks.items()
    }


def test_a_long_line_is_thinned_and_keeps_its_spikes():
    trace, start = Trace(), parse_time("2026-12-01T09:15:00")
    for second in range(20_000):
        trace.add(start + second * 10**6, 500 + second // 1000 if second % 2500 == 7 else second % 10)
    values = [value for _, value in trace.points(start)]
    assert len(values) <= 2 * MOST_POINTS
    assert [value for value in values if value >= 500] == [500, 502, 505, 507, 510, 512, 515, 517]


@pytest.mark.parametrize(("peak", "value"), [("1", 2), ("40", 60), ("4825", 7300), ("1060392000.5", 1_600_000_000)])
def test_a_suggestion_has_its_headroom_and_two_digits(peak, value):
    assert suggested(Decimal(peak)) == value
