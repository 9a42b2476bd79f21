"""All that stands between a group and trading, as things are in a state machine, with the ways past each."""

from collections.abc import Iterator
from decimal import Decimal

from tradeguard.engine.analysis import ways_out
from tradeguard.engine.analysis.breakdown import breakdown, group_detail, holders_of
from tradeguard.engine.analysis.story import Breach, Obstacle, Pressure
from tradeguard.engine.analysis.words import exact, number, whole
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol.answers import Gauges, GroupDetail
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER, label
from tradeguard.engine.risk.rules.quote_protection import quote_fills

TIGHT_PERCENT = 75
# Explaining a counter reads all its group's trades. Counters past these bounds are offered only a raise.
MOST_EXPLAINED = 12
MOST_TRADES_READ = 1_000_000


def obstacles(machine: StateMachine, ptlg: str, breaches: list[Breach]) -> list[Obstacle]:
    """`breaches` are the group's of the day."""
    detail = group_detail(machine, ptlg)
    if detail is None:
        return []
    survey = _Survey(machine, detail, breaches)
    found = [*_stops(machine, detail), *survey.blocks()]
    if found and (tight := survey.tight()):
        text = "These block nothing yet, but the next orders could take them over their limits."
        found.append({"kind": "tight", "title": "Little room left", "text": text, "counters": tight})
    return found


def _stops(machine: StateMachine, detail: GroupDetail) -> Iterator[Obstacle]:
    if detail["clearer"] in machine.state.barred:
        text = "Only exchange operations can connect it again."
        yield {"kind": "disconnected", "title": f"The clearer {detail['clearer']} is disconnected", "text": text}
    if detail["stop_id"]:
        text = "A Risk Limit Manager lifts it with Unstop."
        yield {"kind": "stop", "title": "The group is stopped", "text": text, "stop_id": detail["stop_id"]}
    for each in detail["users"]:
        user = each["user"]
        if each["stop_id"]:
            text = "A Risk Limit Manager lifts it with an Unstop of this ID. The group's Unstop leaves it."
            yield {
                "kind": "stop",
                "title": f"{user} is stopped",
                "text": text,
                "stop_id": each["stop_id"],
                "user": user,
            }
        if each["suspended"]:
            text = "Only exchange operations can end a suspension."
            yield {"kind": "suspended", "title": f"{user} is suspended", "text": text, "user": user}
    if detail["limits"]["REDUCE_ONLY"]:
        text = "Only orders that bring a position nearer to zero pass, until a Risk Limit Manager switches it off."
        yield {"kind": "reduce_only", "title": "Reduce only is on", "text": text}
    fills = quote_fills(machine.state.groups[detail["ptlg"]])
    for underlying, trip in fills.frozen.items():
        until = machine.state.format_time(fills.thaws_at(trip))[11:19]
        text = f"New quotes pass again at {until}, or once the quote freeze is shortened. Orders still pass."
        yield {"kind": "quote_freeze", "title": f"Quotes in {underlying} were pulled", "text": text}


class _Survey:
    """A group's counters, held against their limits."""

    def __init__(self, machine: StateMachine, detail: GroupDetail, breaches: list[Breach]) -> None:
        self.machine, self.ptlg = machine, detail["ptlg"]
        self.views: dict[str, Gauges] = {"": detail, **detail["tradables"]}
        self.reached = {(each["counter"], each["tradable"]): Decimal(each["value"]) for each in breaches}
        self.to_explain = min(MOST_EXPLAINED, 1 + MOST_TRADES_READ // (len(machine.state.trades) + 1))

    def blocks(self) -> Iterator[Obstacle]:
        checks: dict[tuple[str, str], list[Pressure]] = {}
        for counter, tradable, value, limit in self._counters():
            if self._breached(counter, tradable) or value > limit:
                check = LIMIT_OF_COUNTER[counter].family.upper()
                checks.setdefault((check, tradable), []).append(self._pressure(counter, tradable, value, limit))
        for (check, tradable), counters in checks.items():
            ready = not any(each["over"] for each in counters)
            text = "It can be unblocked once each of these is within its limit."
            if ready:
                text = "No counter is over its limit, so it can be unblocked. A block never lifts by itself."
            yield {
                "kind": "block",
                "title": f"Blocked: {label(check, tradable)}",
                "text": text,
                "check": check,
                "tradable": tradable,
                "ready": ready,
                "counters": counters,
            }

    def tight(self) -> list[Pressure]:
        near = [
            self._pressure(counter, tradable, value, limit)
            for counter, tradable, value, limit in self._counters()
            if 0 < TIGHT_PERCENT * limit <= 100 * value <= 100 * limit and not self._breached(counter, tradable)
        ]
        return [each for each in near if each["ways_out"]]

    def _counters(self) -> Iterator[tuple[str, str, Decimal, int]]:
        for tradable, view in self.views.items():
            for counter, value in view["counters"].items():
                if spec := LIMIT_OF_COUNTER.get(counter):
                    yield counter, tradable, Decimal(value), view["limits"][spec.name]

    def _breached(self, counter: str, tradable: str) -> bool:
        return self.views[tradable]["levels"].get(counter) == "breach"

    def _pressure(self, counter: str, tradable: str, value: Decimal, limit: int) -> Pressure:
        parts = breakdown(self.machine, self.ptlg, counter, tradable) if self.to_explain > 0 else None
        self.to_explain -= 1
        holders = holders_of(self.machine, self.ptlg, counter, tradable)
        # A counter that has fallen since its breach goes back there when the same orders come again.
        reached = self.reached.get((counter, tradable), value) if self._breached(counter, tradable) else value
        smallest = max(whole(value), int(counter == "ORDER_RATE"))
        room = max(ways_out.largest_part(parts) if parts else 0, 1)
        ways = ways_out.lower(parts) if parts else []
        ways += ways_out.raises(counter, holders, smallest, room, whole(reached))
        own = holders["own"] < holders["clearer"]
        whose = f"the Trading Unit's own limit of {number(limit)}" if own else f"the clearer's limit of {number(limit)}"
        return {
            "counter": counter,
            "tradable": tradable,
            "label": label(counter, tradable),
            "value": exact(value),
            "limit": limit,
            "holders": holders,
            "over": smallest > limit,
            "text": f"{number(value)} against {whose}."
            + (f" It reached {number(reached)}." if reached > value else ""),
            "ways_out": ways,
        }
