"""Runs a command that another release journaled. What that release told its users stands.

Its refusals stay refusals, and no risk rule refuses what it accepted. Wording, new fields and corrected figures may
differ. The facts may not: which orders are open, and what has traded.
"""

from typing import NamedTuple

import msgspec

from tradeguard.engine.core import loads
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.filing import join_events
from tradeguard.engine.journal.records import Record
from tradeguard.engine.protocol.codec import decode, encode
from tradeguard.engine.protocol.commands import PASS_A_LOAD, Batch, Command, MassQuote, Price, Require, Unblock
from tradeguard.engine.protocol.events import Event

FACTS = frozenset(
    {"ok", "results", "matched", "rolled", "date", "stop_id", "filled", "open", "trades"}
    | {"event", "action", "user", "seq", "id", "series", "side", "price", "qty", "trade"}
)


class Outcome(NamedTuple):
    reply: dict[str, object]
    orders: list[Event]  # what trading IDs and an outside venue were told
    notices: list[Event]


class Differs(Exception):
    """The facts are not those that were stored."""


def accepted_part(record: Record) -> Command:
    """What of the command took effect. Apply it with `state.acknowledged` set, so that no newer rule refuses it."""
    if record.set_aside or record.reply_json.startswith(b'{"ok":false'):
        return Price(prices={})  # it only lets time pass, where a tick would also apply a slice of a load
    command = decode(record.command_json)
    if isinstance(command, MassQuote):
        results = record.reply["results"]
        command.quotes = [quote for quote, result in zip(command.quotes, results, strict=True) if result["ok"]]
    elif isinstance(command, Batch):
        command.commands = [each for each in command.commands if not isinstance(each, Require)]
    return command


def rerun(machine: StateMachine, record: Record) -> bool:
    """True if a figure or a level has come out differently. Raises Differs."""
    reply, command = record.reply, accepted_part(record)
    if not reply["ok"]:
        machine.apply(command, record.at_us)
        if machine.loading and not isinstance(decode(record.command_json), PASS_A_LOAD):
            loads.finish(machine.state)  # as it did before it was refused
        machine.take_events()
        return False
    if isinstance(command, MassQuote):
        reply["results"] = [result for result in reply["results"] if result["ok"]]
    machine.state.acknowledged, machine.state.cancelled_none = True, b'"cancelled"' not in record.events_json
    try:
        reply_json = encode(machine.apply(command, record.at_us))
    finally:
        machine.state.acknowledged = machine.state.cancelled_none = False
    lines = [*map(encode, machine.take_events())]
    again = Record(record.at_us, record.actor, b"", reply_json, join_events(lines) if lines else b"")
    if (again.reply_json, again.events_json) == (record.reply_json, record.events_json):
        return False
    then, now = _outcome(reply, record.events), _outcome(again.reply, again.events)
    # A corrected counter may be over its limit still. The block then stays, and no order is the worse for it.
    if not (isinstance(command, Unblock) or _holds(then.reply, now.reply, FACTS)):
        raise Differs(reply_json)
    if not _holds(then.orders, now.orders, FACTS):
        raise Differs(reply_json + again.events_json)
    known = {"level", *(event["event"] for event in then.notices)}
    return not _holds(then, now._replace(notices=[event for event in now.notices if event["event"] in known]))


def stored_lines(record: Record) -> list[bytes]:
    """Its events as they were sent, which is how a client that reconnects must get them."""
    return [*map(bytes, msgspec.json.decode(record.events_json or b"[]", type=list[msgspec.Raw]))]


def _outcome(reply: dict[str, object], events: list[Event]) -> Outcome:
    outcome = Outcome(reply, [], [])
    for event in events:
        if "seq" in event or event["event"] == "route":
            outcome.orders.append(event)
        elif event["event"] != "refused":
            outcome.notices.append(event)
    return outcome


def _holds(then: object, now: object, only: frozenset[str] | None = None) -> bool:
    """Whether `now` says all that `then` did, wording aside."""
    if isinstance(then, dict) and isinstance(now, dict):
        names = then.keys() - {"text"} if only is None else then.keys() & only
        return all(name in now and _holds(then[name], now[name], only) for name in names)
    if isinstance(then, list | tuple) and isinstance(now, list | tuple):
        return len(then) == len(now) and all(_holds(old, new, only) for old, new in zip(then, now, strict=True))
    return then == now
