"""What each of the engine's events, and each change made in Django, says in the audit trail."""

import json
from collections.abc import Mapping

from tradeguard.alerts.services import SYSTEM
from tradeguard.alerts.wording import BUTTON_WORDS, LEVEL_WORDS, plain_number, printable, receipt
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.events import (
    ButtonEvent,
    LevelEvent,
    RefusedEvent,
    RiskFunctionsEvent,
    RolledEvent,
    UnblockedEvent,
    WouldRefuseEvent,
)
from tradeguard.engine.protocol.subjects import subject_of
from tradeguard.reports.lines import Line, microseconds
from tradeguard.reports.models import COUNTED, REFUSED_BY, WOULD_REFUSE, Category
from tradeguard.web.models import AuditNote

SUPERVISORY = Category.SUPERVISORY_ACTION.value
CATEGORIES = {"notice": "Notice", "warning": "Warning", "breach": "Breach"}
SIDES = {"buy": "Buy", "sell": "Sell"}
TITLES = {
    "holding_set": "Opening Position",
    "equity_set": "Opening Equity",
    "set_aside": "Command Set Aside",
    "unknown_report": "Unknown Venue Report",
    "books_differ": "Counters Miscounted",
    "books_balance": "Counters Recounted",
    "failover": "Engine Failover",
}
_IN_COLUMNS = ("event", "alert", "clearer", "participant", "ptlg", "account", "user", "id", "side", "series")


def note_line(note: AuditNote) -> Line:
    fields = {name: printable(note.fields.get(name)) for name in Line._fields[1:]}
    if fields["category"] == Category.REF_DATA:
        fields |= {name: "null" for name in ("old", "new") if note.fields.get(name) is None}
    return Line(microseconds(note.at), **fields)


def level_line(event: LevelEvent, actor: str, at_us: int) -> Line:
    item = printable(event.get("tradable")) or subject_of(event).noun.upper()
    return _risk_line(event, actor, at_us, event["level"], item)


def refusal_line(event: RefusedEvent | WouldRefuseEvent, actor: str, at_us: int) -> Line:
    """It is filed under the order's account, and its item names any account whose limit it was."""
    whose = f"{REFUSED_BY}{event['account']}" if "account" in event else ""
    verdict = "Refused" if event["event"] == "refused" else WOULD_REFUSE
    line = _risk_line(event, actor, at_us, "breach", f"{verdict}: {event['reason']}{whose}")
    return line._replace(account=printable(event["order_account"])) if "order_account" in event else line


def counted_line(event: RefusedEvent, actor: str, at_us: int) -> Line:
    """Refusals past the firm's allowance, which may be of many series and of both sides."""
    line = refusal_line(event, actor, at_us)
    item = line.item.replace("Refused", COUNTED, 1)
    return line._replace(item=item, new=str(event["count"]), order_id="", side="", series="")


def button_line(event: ButtonEvent, actor: str, at_us: int) -> Line:
    item = " ".join(filter(None, [BUTTON_WORDS[event["action"]], event.get("user")]))
    return _line(event, at_us, category=SUPERVISORY, user=actor, item=item, new=receipt(event))


def unblock_line(event: UnblockedEvent, actor: str, at_us: int) -> Line:
    item = " ".join(filter(None, ["UNBLOCK", event["check"], event.get("tradable")]))
    return _line(event, at_us, category=SUPERVISORY, user=actor, item=item)


def refused_button_line(whose: Mapping[str, object], command: Message, why: str, actor: str, at_us: int) -> Line:
    words = [BUTTON_WORDS.get(command["op"], "UNBLOCK"), *map(command.get, ("check", "tradable", "user")), "(refused)"]
    return _line(whose, at_us, category=SUPERVISORY, user=actor, item=" ".join(filter(None, words)), new=why)


def roll_line(event: RolledEvent, actor: str, at_us: int) -> Line:
    return _line({}, at_us, category=SUPERVISORY, user=actor, item="Day Roll", old=event["previous"], new=event["date"])


def contingency_line(event: RiskFunctionsEvent, actor: str, at_us: int) -> Line:
    state = "On" if event["enabled"] else "Off"
    why = event.get("why")
    return _line(event, at_us, category=SUPERVISORY, user=actor, item="Risk Functions", new=state, reason=why)


def other_line(event: Mapping[str, object], actor: str, at_us: int) -> Line:
    """Any other event, so that a new kind is audited without being listed here."""
    kind = str(event.get("event"))
    return _line(
        event,
        at_us,
        category=CATEGORIES.get(str(event.get("alert")), SUPERVISORY),
        user=event.get("user") or actor or SYSTEM,
        item=TITLES.get(kind) or kind.replace("_", " ").title().replace("Tmc", "TMC"),
        new=event.get("text") or summary(event),
        order_id=event.get("id"),
        side=SIDES.get(str(event.get("side"))),
        series=event.get("series"),
    )


def summary(event: Mapping[str, object]) -> str:
    rest = {name: value for name, value in event.items() if name not in _IN_COLUMNS and value is not None}
    return ", ".join(f"{name} {value if isinstance(value, str) else json.dumps(value)}" for name, value in rest.items())


def _line(event: Mapping[str, object], at_us: int, **fields: object) -> Line:
    fields |= {name: event.get(name) for name in ("clearer", "participant", "ptlg", "account")}
    return Line(at_us, **{name: printable(value) for name, value in fields.items()})


def risk_values(event: LevelEvent | RefusedEvent | WouldRefuseEvent) -> tuple[str, str, str, str, str]:
    """The last five fields of a level's or a refusal's line: all that differs between the lines of a flood."""
    get = event.get
    side = SIDES.get(event["side"] or "", "")
    return plain_number(get("limit")), plain_number(get("value")), printable(get("id")), side, printable(get("series"))


def _risk_line(
    event: LevelEvent | RefusedEvent | WouldRefuseEvent, actor: str, at_us: int, level: str, item: str
) -> Line:
    return _line(
        event,
        at_us,
        category=CATEGORIES[level],
        user=event.get("user") or actor,
        item=item,
        level=LEVEL_WORDS[level],
        **{name: event.get(name) for name in ("counter", "tradable", "code")},
        **dict(zip(("old", "new", "order_id", "side", "series"), risk_values(event), strict=True)),
    )
