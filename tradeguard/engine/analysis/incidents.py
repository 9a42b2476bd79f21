"""A group's breaches, stops and refusals of one day, gathered from the engine's events."""

from dataclasses import dataclass, field

from tradeguard.engine.analysis.words import Json, exact, label, spec_of
from tradeguard.engine.protocol.answers import Amount
from tradeguard.engine.protocol.events import Event, LevelEvent, RefusedEvent
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.protocol.reasons import REASONS, Reason

MOST_EXAMPLES = 10
MOST_STOPS = 200


@dataclass
class Refusals:
    """Those with one reason and counter."""

    first: int
    last: int = 0
    count: int = 0
    qty: int = 0
    examples: list[Json] = field(default_factory=list)


class Incidents:
    def __init__(self) -> None:
        self.breaches: list[Json] = []
        self.stops: list[Json] = []
        self.refused = 0
        self._refusals: dict[tuple[Reason, str | None, str | None], Refusals] = {}

    def open_with(self, at: int, detail: Json) -> None:
        """Take in the blocks that stand as the day opens. `detail` is the reply to `group_detail`."""
        for tradable, view in {"": detail, **detail["tradables"]}.items():
            for counter, level in view["levels"].items():
                if level == "breach" and (spec := spec_of(counter)):
                    self._breach(at, counter, tradable, view["counters"][counter], view["limits"][spec.name], None)

    def take(self, at: int, event: Event) -> None:
        if event["event"] == "refused":
            self.refusal(at, event)
        elif event["event"] == "level" and event["level"] == "breach":
            self._breach(at, event["counter"], event["tradable"] or "", event["value"], event["limit"], event)
        elif event["event"] == "unblocked":
            for breach in self.breaches:
                if (breach["check"], breach["tradable"]) == (event["check"], event["tradable"] or ""):
                    breach["lifted_at"] = breach["lifted_at"] or format_time(at)
        elif event["event"] == "button" and event["action"] != "mass_cancel":
            self.stops.append({"at": format_time(at), "action": event["action"], "user": event["user"]})
            del self.stops[:-MOST_STOPS]

    def shown(self) -> Json:
        refusals = [
            {
                "reason": reason,
                "text": REASONS[reason].words,
                "counter": counter or "",
                "tradable": tradable or "",
                "label": label(counter, tradable or "") if counter else "",
                "count": each.count,
                "qty": each.qty,
                "first": format_time(each.first),
                "last": format_time(each.last),
                "examples": each.examples,
            }
            for (reason, counter, tradable), each in self._refusals.items()
        ]
        return {"breaches": self.breaches, "stops": self.stops, "refused": self.refused, "refusals": refusals}

    def _breach(
        self, at: int, counter: str, tradable: str, value: Amount, limit: int, event: LevelEvent | None
    ) -> None:
        """One with no event was carried over from the day before."""
        spec = spec_of(counter)
        self.breaches.append(
            {
                "at": format_time(at),
                "counter": counter,
                "tradable": tradable,
                "label": label(counter, tradable),
                "check": spec.family.upper() if spec else "",
                "value": exact(value),
                "limit": limit,
                **{name: event and event.get(name) for name in ("user", "id", "side", "series")},
                "carried": event is None,
                "lifted_at": None,
            }
        )

    def refusal(self, at: int, event: RefusedEvent) -> None:
        key = (event["reason"], event["counter"], event["tradable"])
        each = self._refusals.get(key)
        if each is None:
            each = self._refusals[key] = Refusals(at)
        self.refused += 1
        each.count += 1
        each.qty += event["qty"]
        each.last = at
        if each.count <= MOST_EXAMPLES:
            each.examples.append(refused_order(at, event))


def refused_order(at: int, event: RefusedEvent) -> Json:
    fields = {name: event.get(name) for name in ("reason", "user", "id", "series", "side", "qty", "limit")}
    return {"at": format_time(at), **fields, "value": None if event["value"] is None else exact(event["value"])}
