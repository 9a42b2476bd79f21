"""Before the book: a message's own faults, then the risk rules, then the central size limit."""

import datetime
import re
from typing import Final, cast

from tradeguard.engine.core.orders import GTD, Series, TradingId, side_name
from tradeguard.engine.core.recovering import closed
from tradeguard.engine.core.routing import venue_of
from tradeguard.engine.core.self_match import crossing
from tradeguard.engine.core.state import State
from tradeguard.engine.credit import rules as credit
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol.commands import MAX_ID, MAX_TEXT
from tradeguard.engine.protocol.events import RefusedEvent, WouldRefuseEvent
from tradeguard.engine.protocol.numbers import MAX_QTY, BadValue, format_price, parse_price
from tradeguard.engine.protocol.replies import Refusal, refuse
from tradeguard.engine.risk.gauge import Monitor
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import note_accepted
from tradeguard.engine.risk.message import AMENDMENT, Line, Message
from tradeguard.engine.risk.rulebook import every_refusal, judge
from tradeguard.engine.risk.rules.size import size_gauge

# Narrower than `isprintable`, which refuses the wide space and the private characters of Chinese names.
_CONTROL: Final = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff]")

# These read fields that a caller in this process may have filled without the codec. They raise BadValue.


def read_id(id: str) -> str:
    if not isinstance(id, str) or not 0 < len(id) <= MAX_ID or not id.isprintable():
        raise BadValue(f"`id` must be 1 to {MAX_ID} printable characters")
    return id


def read_text(text: str | None, field: str) -> str | None:
    if text is not None and (len(text) > MAX_TEXT or (not text.isprintable() and _CONTROL.search(text))):
        raise BadValue(f"`{field}` must be at most {MAX_TEXT} characters on one line, with no control character")
    return text


def read_qty(qty: object) -> int:
    if isinstance(qty, int) and qty is not True and 1 <= qty <= MAX_QTY:
        return qty
    raise BadValue(f"`qty` must be a whole number from 1 to {MAX_QTY:,}")


def read_side(side: str) -> bool:
    if side == "buy":
        return True
    if side == "sell":
        return False
    raise BadValue("`side` must be buy or sell")


def read_price(series: Series, value: object) -> int:
    if value is None:
        raise BadValue("`price` is missing")
    return check_price(series, parse_price(value))


def check_price(series: Series, price: int) -> int:
    if price <= 0 and not series.legs:
        raise BadValue("`price` must be positive")
    if price % series.tick:
        below = price - price % series.tick
        nearest = [below, below + series.tick] if below > 0 or series.legs else [series.tick]
        choices = " or ".join([format_price(choice) for choice in nearest])
        raise BadValue(f"`price` must be a multiple of {format_price(series.tick)}, such as {choices}")
    return price


def check_until(state: State, tif: int, until: datetime.date | None) -> None:
    if (tif == GTD) != (until is not None):
        raise BadValue("`until` goes with `tif` gtd, and only with it")
    if until is not None and state.date is not None and until < state.date:
        raise BadValue(f"`until` is before the business date, {state.date}")


def duplicate(id: str) -> Refusal:
    return refuse("duplicate_id", f"The id {id} is already used")


def untradable(state: State, trading_id: TradingId, series: Series) -> Refusal | None:
    if not series.rated and state.monitor.enabled:
        unrated = series.unrated()
        if unrated is not None:
            return refuse("no_margin_rate", f"{unrated.name} has no margin rate")
    if trading_id.suspended:
        return refuse("suspended", f"{trading_id.name} is suspended")
    if len(state.barred) > 0 and trading_id.group.clearer in state.barred:
        return refuse("suspended", f"Exchange operations have disconnected {trading_id.group.clearer}")
    if series.suspended:
        return refuse("suspended", f"{series.name} is suspended")
    for leg in series.legs:
        if isinstance(leg.series, Series) and leg.series.suspended:
            return refuse("suspended", f"{leg.series.name} is suspended")
    return None


def screen(
    state: State, trading_id: TradingId, series: Series, message: Message, id: str | None, account: Account | None
) -> Refusal | None:
    """All but the market's rules. With an `id`, a risk refusal is reported; without one, nothing changes."""
    refusal = untradable(state, trading_id, series)
    if refusal is not None:
        return refusal
    routing = state.routing
    if routing is not None and state.external and message.kind != AMENDMENT and venue_of(routing, series) is None:
        return refuse("no_route", f"No venue takes orders in {series.name}")
    if len(state.recovering) > 0 and message.kind != AMENDMENT and (refusal := closed(state, series)) is not None:
        return refusal
    if state.monitor.enabled:
        refusal = judge(message)
        if message.group.no_self_match and refusal is None and state.external:
            refusal = crossing(state, trading_id, message)
        if refusal is None:
            if account is not None:
                refusal = credit.judge(account, message)
            elif message.group.requires_account and (message.kind != AMENDMENT or message.first.added > 0):
                refusal = no_account(message.group)
        if refusal is not None and not state.acknowledged:
            if id is not None:
                report_refusal(state, message, id, refusal, account)
            return refusal
    line: Line | None = message.first
    while line is not None:
        if line.qty > series.central_max_size:
            text = f"The exchange takes orders of at most {series.central_max_size:,} in {series.name}"
            return Refusal(False, "central_size", text, None, "CENTRAL_MAX_SIZE", series.central_max_size, line.qty)
        line = line.next
    return None


def rehearse(
    state: State, trading_id: TradingId, message: Message, id: str, account: Account | None, late: bool
) -> None:
    """Of a message that only a drop copy shows: say what each rule would have refused, and count it all the same.

    One that comes `late`, as in a resend, counts toward no rate.
    """
    group, found = message.group, [untradable(state, trading_id, state.series[message.first.stake.series.name])]
    if state.monitor.enabled:
        found += every_refusal(message)
        if group.no_self_match:
            found.append(crossing(state, trading_id, message))
        if account is not None:
            found.append(credit.judge(account, message))
        elif group.requires_account and message.first.added > 0:
            found.append(no_account(group))
    refusals = [refusal for refusal in found if refusal is not None]
    for refusal in refusals if state.recording else []:
        report_refusal(state, message, id, refusal, account)
        cast(WouldRefuseEvent, state.events[-1])["event"] = "would_refuse"
    if late:
        return
    if refusals:
        count_for_controls(message, state.monitor)  # a size over its limit has no level: it is only refused
    else:
        accept(state, message)


def no_account(group: Group) -> Refusal:
    return Refusal(False, "unknown_account", f"{group.name} requires an account", limit="REQUIRE_ACCOUNT")


def report_refusal(state: State, message: Message, id: str, refusal: Refusal, account: Account | None = None) -> None:
    if not state.recording:
        return
    line = message.first
    if refusal.reason in ("max_size", "max_block_size"):
        while line.qty != refusal.value and line.next is not None:
            line = line.next
    group = message.group
    event: RefusedEvent = {
        "event": "refused",
        "ptlg": group.name,
        "clearer": group.clearer,
        "participant": group.participant,
        "user": message.user,
        "id": id,
        "series": line.stake.series.name,
        "side": side_name(line.stake.buy),
        "qty": line.qty,
        "reason": refusal.reason,
        "code": refusal.code,
        "counter": refusal.counter,
        "tradable": refusal.tradable,
        "value": refusal.value,
        "limit": refusal.allowed,
    }
    if refusal.account is not None:
        event["account"] = refusal.account
    if account is not None:
        event["order_account"] = account.name
    state.emit(event)


def report_control(state: State, message: Message, id: str | None, refusal: Refusal | None) -> None:
    """Of the market's refusals, these are controls, and belong in the audit trail."""
    if id is not None and refusal is not None and refusal.reason in ("price_limit", "would_breach", "reduce_only"):
        report_refusal(state, message, id, refusal)


def count_for_controls(message: Message, monitor: Monitor) -> None:
    note_accepted(message.group.memory, message, monitor)
    note_accepted(message.user_memory, message, monitor)


def accept(state: State, message: Message) -> None:
    """Count a message that has passed, toward what it moves whether or not it trades."""
    monitor = state.monitor
    count_for_controls(message, monitor)
    line: Line | None = message.first
    while line is not None:
        size_gauge(line.stake.by_class, message).observe(line.qty, monitor)
        size_gauge(line.stake.by_type, message).observe(line.qty, monitor)
        line = line.next
