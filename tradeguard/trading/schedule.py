"""Sends the engine what the timetable says is due, by the engine's own clock and business date."""

from datetime import date, datetime
from typing import TypedDict

from tradeguard.alerts.models import Level
from tradeguard.alerts.services import announce
from tradeguard.engine.protocol import market_answers
from tradeguard.engine.protocol.answers import Accepted
from tradeguard.engine.protocol.commands import Number
from tradeguard.engine.protocol.market_commands import CallKind, Finalize, MarginCall, Phases, Session
from tradeguard.engine.reference.hours import Step
from tradeguard.ptlg.models import Clearer
from tradeguard.trading.models import Hold, Sent, Switches
from tradeguard.trading.timetable import Timetable, followed_timetable, market_now
from tradeguard.web.engine import ask, send
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive

ACTOR = "schedule"


class MissedCall(TypedDict):
    ok: bool
    reason: str
    text: str
    clearer: str


def run_due() -> None:
    """Safe to call at any time and from any process. After an outage it goes straight to the present phase."""
    if not Switches.current().follow_schedule:
        return
    with exclusive("schedule"):
        market = market_now()
        now, today = datetime.fromisoformat(market["at"]), followed_timetable(market)
        if today is None:
            return
        sent = dict(Sent.objects.values_list("duty", "step"))
        held = set(Hold.objects.values_list("underlying", flat=True))
        for underlying, steps in today.steps.items():
            if underlying not in held:
                _move(underlying, today.date, [step for step in steps if step.at <= now], sent)
        _clear(today, now, sent)


def _label(day: date, due: list[Step]) -> str:
    return f"{day} {due[-1].at:%H:%M} {due[-1].phase}" if due else f"{day} closed"


def _move(underlying: str, day: date, due: list[Step], sent: dict[str, str]) -> None:
    duty = f"session:{underlying}"
    step = _label(day, due)
    if sent.get(duty) == step:
        return
    # Sending a phase twice changes nothing, so a crash before the next line does no harm.
    phase, day_ended = due[-1].phase if due else "closed", any(each.day_end for each in due)
    if phase == "pre_market" and day_ended and sent.get(duty) != _label(day, due[:-1]):
        send(Session(underlying=underlying, phase="closed", day_end=True), actor=ACTOR)
    send(Session(underlying=underlying, phase=phase, day_end=day_ended and phase == "closed"), actor=ACTOR)
    Sent.objects.update_or_create(duty=duty, defaults={"step": step})


def _clear(today: Timetable, now: datetime, sent: dict[str, str]) -> None:
    for duty, due in today.duties.items():
        if now < due or sent.get(duty) == str(today.date):
            continue
        if duty == "finalize":
            finalize(ACTOR)
        elif duty == "day_end" or now < today.duties["finalize"]:  # a morning call missed all day is left to day_end
            if any(row["phase"] == "after_hours" for row in market_now()["underlyings"]):
                return  # operations are holding that session open
            for reply in call_every_clearer(duty, ACTOR, once=True):
                if "reason" in reply:
                    _report_missed_call(duty, today.date, reply)
        Sent.objects.update_or_create(duty=duty, defaults={"step": str(today.date)})


def finalize(actor: str, prices: dict[str, Number] | None = None, why: str = "") -> Accepted:
    """A day that is finalized already is settled again only for new prices, or those set by hand would be lost."""
    settled = ask(Phases())["finalized"]
    return send(Finalize(prices=prices or (None if settled else {}), why=why), actor=actor)


def _report_missed_call(kind: str, day: date, reply: MissedCall) -> None:
    announce(
        kind="call_not_made",
        title=f"The {kind.replace('_', '-')} margin call on {reply['clearer']} was not made",
        text=f"{reply['text']}. Make the call by hand.",
        level=Level.BREACH,
        url="/market/clearing/",
        key=f"call:{kind}:{day}:{reply['clearer']}",
    )


def call_every_clearer(
    kind: CallKind, actor: str, *, once: bool = False, prices: dict[str, Number] | None = None
) -> list[market_answers.MarginCall | MissedCall]:
    replies: list[market_answers.MarginCall | MissedCall] = []
    for clearer in Clearer.objects.order_by("name").values_list("name", flat=True):
        try:
            replies.append(send(MarginCall(kind=kind, clearer=clearer, prices=prices or {}, once=once), actor=actor))
        except Refused as refused:
            replies.append({"ok": False, "reason": refused.reply["reason"], "text": str(refused), "clearer": clearer})
    return replies


def require_clearing_hours(op: str, t1: bool) -> None:
    """For a take-up or a net-down. Once the day is finalized, a net-down is of the next day's positions."""
    market = market_now()
    today = followed_timetable(market)
    if today is None:
        return
    next_day = t1 or (op == "net_down" and market["finalized"])
    hours, whose = today.clearing_hours(next_day), f"The {'next' if next_day else 'current'} day's clearing"
    if hours is None:
        raise Refused("session", f"{whose} doesn't run on {today.date}. Try again after the roll.", status=409)
    if not hours[0] <= datetime.fromisoformat(market["at"]) < hours[1]:
        raise Refused("session", f"{whose} runs from {hours[0]:%H:%M} to {hours[1]:%H:%M}.", status=409)
