"""The declared types of events and answers, held against what the engine really says."""

import json
from pathlib import Path
from typing import get_args, get_origin

import msgspec
import pytest

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import codec, events
from tradeguard.engine.protocol.commands import COMMANDS, Query
from tradeguard.engine.protocol.market_commands import MARKET_COMMANDS
from tradeguard.engine.protocol.replies import Answered

ENGINE = Path(__file__).parents[1]
FILES = sorted([*ENGINE.glob("scenarios/*/*.jsonl"), *ENGINE.glob("market/scenarios/*.jsonl")])
TYPES = {kind: each for each in get_args(events.Event) for kind in get_args(each.__annotations__["event"])}
QUERIES = {each for each in (*COMMANDS, *MARKET_COMMANDS) if issubclass(each, Query)}


def answer_type(command):
    bases = (base for each in command.__mro__ for base in vars(each).get("__orig_bases__", ()))
    return next((get_args(base)[0] for base in bases if get_origin(base) is Answered), None)


def fits(value, declared):
    """msgspec raises for a missing field or a wrong type, and leaves out a field that is not declared."""
    return json.loads(codec.encode(msgspec.convert(value, declared))) == value


def questions(state):
    yield from (
        {"op": op} for op in ["overview", "peaks", "phases", "tmcs", "accounts", "give_ups", "calls", "capital"]
    )
    yield from ({"op": "ticker", "parties": True, **one} for one in ({}, {"trade": 1}))
    yield from ({"op": op} for op in ("inventory", "settled", "take_ups", "marks"))
    yield {"op": "call_lines", "number": 1}
    yield {"op": "market", "underlying": "HSI"}
    for ptlg in state.groups:
        yield from ({"op": op, "ptlg": ptlg} for op in ("group_detail", "orders", "trades", "counters"))
        yield {"op": "explain", "ptlg": ptlg, "counter": "GROSS_FUTURES_LONG"}
        yield {"op": "preview", "commands": [{"op": "limit", "ptlg": ptlg, "name": "GROSS_FUTURES", "value": 1}]}
    yield {"op": "account_views", "accounts": list(state.accounts.by_name)}
    for account in state.accounts.by_name:
        for op in ("account_positions", "account_margin", "closeout", "orders", "trades"):
            yield {"op": op, "account": account}
        yield {"op": "account_positions", "account": account, "net": True}
    for user, name in zip(state.trading_ids, state.series, strict=False):
        yield {"op": "check", "user": user, "series": name, "side": "buy", "price": 100, "qty": 1}
    for name, series in list(state.series.items())[-8:]:
        yield from ({"op": op, "series": name} for op in ("book", "depth", "error_band", "implied_price"))
        yield {"op": "strategy", "legs": [{"series": leg.series.name, "ratio": leg.ratio} for leg in series.legs]}


@pytest.fixture(scope="module")
def said():
    """The accepted replies to the scenarios and to the console's questions after each, and all their events."""
    replies, emitted = [], []
    for path in FILES:
        machine = StateMachine()
        for lines in (path.read_bytes().splitlines(), map(codec.encode, questions(machine.state))):
            for line in lines:
                reply, *more = map(json.loads, machine.apply_lines([line]).splitlines())
                emitted += more
                if reply.pop("ok"):
                    replies.append((type(codec.decode(line)), reply))
    return replies, emitted


def test_every_query_answers_as_it_declares(said):
    assert {kind for kind, _ in said[0]} >= QUERIES
    assert [kind for kind in QUERIES if answer_type(kind) is None] == []
    assert [(kind, reply) for kind, reply in said[0] if answer_type(kind) and not fits(reply, answer_type(kind))] == []


def test_every_event_is_as_its_kind_declares(said):
    assert len({event["event"] for event in said[1]}) > 20
    assert [event for event in said[1] if not fits(event, TYPES[event["event"]])] == []


def test_every_kind_of_event_is_either_audited_or_not():
    audited = events.kinds_of(events.AuditedEvent)
    assert audited | events.UNAUDITED == events.kinds_of(events.Event)
    assert not audited & events.UNAUDITED


def test_the_unaudited_events_are_the_routes_and_those_of_a_trading_id():
    addressed = {kind for kind, declared in TYPES.items() if "seq" in declared.__required_keys__}
    assert addressed | {"route"} == events.UNAUDITED
