"""What a set of lines would do to the listed series, judged by the engine's own rules."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol.codec import Invalid, convert
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.exchange import terms
from tradeguard.exchange.series_file import Line
from tradeguard.exchange.terms import Terms

Listing = dict[str, Terms]
Rows = dict[str, Terms | None]  # by series, the terms to set; None removes it
REQUIRED = ("kind", "type", "class")
LARGE_MOVE = 2  # a rate that halves or doubles is more often a slip than a decision


@dataclass
class Plan:
    rows: Rows = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    changes: Rows = field(default_factory=dict)  # the whole new terms, of only the series that change
    faults: list[tuple[int, str]] = field(default_factory=list)


def plan(lines: Iterable[Line], before: Listing, *, today: date | None, rates_only: bool = False) -> Plan:
    result = Plan()
    _gather(lines, before, result)
    for name, fields in result.rows.items():
        if name not in before and (fields is None or rates_only):
            result.faults.append((result.lines[name], f"There is no series {name}."))
        elif (after := merged(before.get(name), fields)) != before.get(name):
            if rates_only and after and (emptied := sorted(before[name].keys() - after.keys())):
                result.faults.append((result.lines[name], f"{name} has no {' or '.join(emptied)} here."))
            elif fault := after and _own_fault(name, after, today):
                result.faults.append((result.lines[name], fault))
            else:
                result.changes[name] = after
    _check_removals(before, result)
    _try_out(before, result)
    result.faults.sort(key=lambda fault: fault[0])
    return result


def merged(old: Terms | None, fields: Terms | None) -> Terms | None:
    if fields is None:
        return None
    return {name: value for name, value in (old or {}).items() if name not in fields} | terms.tidy(fields)


def commands(changes: Mapping[str, Terms | None]) -> list[Message]:
    kept = terms.legs_first((name, after) for name, after in changes.items() if after is not None)
    return [terms.instrument(name, after) for name, after in kept]


def caution(old: Terms | None, new: Terms | None) -> str:
    """What a change does that its author may not mean."""
    if new is None:
        return "Its open orders are cancelled, and positions in it are settled in cash"
    found = ""
    for key in ("long_umr", "short_umr") if new["kind"] != "combo" else ():
        was, uncounted = (old or {}).get(key), f"its {key.removesuffix('_umr')} side stops counting toward exposure"
        if key not in new:
            return "It has no rate, so it can't be traded" + (f", and {uncounted}" if was else "")
        if was and was != new[key]:
            low, high = sorted((Decimal(was), Decimal(new[key])))
            if new[key] == "0":
                found = f"With a rate of 0, {uncounted}"
            elif high >= low * LARGE_MOVE:
                found = found or "A rate at least halves or doubles"
    return found


def _gather(lines: Iterable[Line], before: Listing, result: Plan) -> None:
    """One row a series, with names in the letter case in which they are already known."""
    lines = list(lines)
    series = {line.series.casefold(): line.series for line in reversed(lines)} | {n.casefold(): n for n in before}
    groupings = ("type", "class", "underlying")
    known = {(key, each[key].casefold()): each[key] for each in before.values() for key in groupings if key in each}
    for line in lines:
        name, fields = series[line.series.casefold()], line.fields
        for key in groupings:
            if fields and fields.get(key):
                fields[key] = known.setdefault((key, fields[key].casefold()), fields[key])
        for leg in (fields or {}).get("legs") or ():
            leg["series"] = series.get(leg["series"].casefold(), leg["series"])
        if result.rows.setdefault(name, fields) != fields:
            result.faults.append((line.number, f"{name} is also on line {result.lines[name]}, with other values."))
        result.lines.setdefault(name, line.number)


def _own_fault(name: str, after: Terms, today: date | None) -> str:
    if missing := [key for key in REQUIRED if key not in after]:
        return f"{name} needs its {', '.join(missing)}."
    if today and after.get("expiry", "9999") < today.isoformat():
        return f"{name} expired on {after['expiry']}."
    return ""


def _check_removals(before: Listing, result: Plan) -> None:
    removed = {name for name, after in result.changes.items() if after is None}
    for name, after in (before | result.changes).items() if removed else ():
        for leg in removed.intersection(terms.legs_of(after or {})):
            result.faults.append((result.lines[leg], f"{leg} is a leg of {name}. Remove that too."))


def _try_out(before: Listing, result: Plan) -> None:
    """Gives the lines to a scratch engine, so that each of its refusals gets a line number now, not at the roll."""
    machine = StateMachine()
    combos = {name for name, after in result.changes.items() if after and after["kind"] == "combo"}
    legs = {leg for name in combos for each in (before, result.changes) for leg in terms.legs_of(each.get(name) or {})}
    # Only a combination is judged against other series: its legs, and what it was before.
    context = {name: result.changes.get(name) or before.get(name) for name in legs}
    for command in commands(context | {name: _as_it_was(before, result, name) for name in combos}):
        _refusal(machine, command)
    for command in commands(result.changes):
        if text := _refusal(machine, command):
            result.faults.append((result.lines[command["series"]], f"{command['series']}: {text}"))


def _as_it_was(before: Listing, result: Plan, name: str) -> Terms | None:
    """A combination with its old legs, which can't change. A roll may change its type and class."""
    return (result.changes[name] or {}) | {"legs": before[name].get("legs", [])} if name in before else None


def _refusal(machine: StateMachine, command: Message) -> str:
    try:
        reply = machine.apply(convert(command), 0)
    except Invalid as error:
        return str(error)
    return reply.text if isinstance(reply, Refusal) else ""
