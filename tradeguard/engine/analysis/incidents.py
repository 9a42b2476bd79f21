"""The breaches, stops and refusals of a group's or an account's day, from the engine's events."""

from dataclasses import dataclass, field

from tradeguard.engine.analysis.accounts.figures import money_figures
from tradeguard.engine.analysis.story import (
    Breach,
    IncidentList,
    Pulls,
    RefusalTally,
    RefusedOrder,
    Stop,
    refused_order,
)
from tradeguard.engine.analysis.words import exact
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol.answers import Amount, Gauges, GroupDetail
from tradeguard.engine.protocol.events import Event, LevelEvent, RefusedEvent
from tradeguard.engine.protocol.limits import label
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.protocol.reasons import REASONS, Reason
from tradeguard.engine.protocol.subjects import check_of, spec_of

MOST_EXAMPLES = 10
MOST_STOPS = 200
PAUSE_US = 15 * 60 * 10**6  # between breaches that block nothing, which come and go with prices


@dataclass
class Refusals:
    """Those with one reason and counter."""

    first: int
    last: int = 0
    count: int = 0
    qty: int = 0
    examples: list[RefusedOrder] = field(default_factory=list)


class Incidents:
    def __init__(self) -> None:
        self.breaches: list[Breach] = []
        self.stops: list[Stop] = []
        self.refused = 0
        self._quiet_until: dict[str, int] = {}
        self._pulls: Pulls | None = None
        self._refusals: dict[tuple[Reason, str | None, str | None], Refusals] = {}

    def open_with(self, at: int, detail: GroupDetail) -> None:
        """Take in the blocks that stand as the day opens."""
        views: dict[str, Gauges] = {"": detail, **detail["tradables"]}
        for tradable, view in views.items():
            for counter, level in view["levels"].items():
                if level == "breach" and (spec := spec_of(counter)):
                    self._breach(at, counter, tradable, view["counters"][counter], view["limits"][spec.name], None)

    def open_account_with(self, at: int, account: Account) -> None:
        if account.is_blocked():
            loss = money_figures(account)[0]
            self._breach(at, loss.counter, "", exact(loss.value), loss.limit, None)

    def take(self, at: int, event: Event) -> None:
        if event["event"] == "refused":
            self.refusal(at, event)
        elif event["event"] == "level" and event["level"] == "breach":
            self._breach(at, event["counter"], event["tradable"] or "", event["value"], event["limit"], event)
        elif event["event"] == "unblocked":
            for breach in self.breaches:
                if (breach["check"], breach["tradable"]) == (event["check"], event["tradable"] or ""):
                    breach["lifted_at"] = breach["lifted_at"] or format_time(at)
        elif event["event"] == "button" and event["action"] != "mass_cancel" and "unchanged" not in event:
            self.stops.append({"at": format_time(at), "action": event["action"], "user": event["user"]})
            del self.stops[:-MOST_STOPS]
        elif event["event"] == "quotes_pulled":
            first: Pulls = self._pulls or {"count": 0, "at": format_time(at), "text": event["text"]}
            self._pulls = {**first, "count": first["count"] + 1}

    def shown(self) -> IncidentList:
        refusals: list[RefusalTally] = [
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
        shown: IncidentList = {
            "breaches": self.breaches,
            "stops": self.stops,
            "refused": self.refused,
            "refusals": refusals,
        }
        return {**shown, "pulls": self._pulls} if self._pulls else shown

    def _breach(
        self, at: int, counter: str, tradable: str, value: Amount, limit: int, event: LevelEvent | None
    ) -> None:
        """One with no event was carried over from the day before."""
        if not check_of(counter):
            if at < self._quiet_until.get(counter, 0):
                return
            self._quiet_until[counter] = at + PAUSE_US
        self.breaches.append(
            {
                "at": format_time(at),
                "counter": counter,
                "tradable": tradable,
                "label": label(counter, tradable),
                "check": check_of(counter),
                "value": exact(value),
                "limit": limit,
                "user": event["user"] if event else None,
                "id": event["id"] if event else None,
                "side": event["side"] if event else None,
                "series": event["series"] if event else None,
                "carried": event is None,
                "lifted_at": None,
            }
        )

    def refusal(self, at: int, event: RefusedEvent) -> None:
        key = (event["reason"], event["counter"], event["tradable"])
        each = self._refusals.get(key)
        if each is None:
            each = self._refusals[key] = Refusals(at)
        count = event.get("count", 1)
        self.refused += count
        each.count += count
        each.qty += event.get("total_qty", event["qty"])
        each.last = max(each.last, at)
        if each.count <= MOST_EXAMPLES or not each.examples:
            each.examples.append(refused_order(at, event))
