"""The emergency buttons, Unblock and the contingency switch."""

from tradeguard.engine.core import cancels, ledger
from tradeguard.engine.core.state import State, firm
from tradeguard.engine.protocol.answers import Receipt
from tradeguard.engine.protocol.commands import Button, Kill, MassCancel, RiskFunctions, Stop, Unblock, Unstop, op_of
from tradeguard.engine.protocol.events import ButtonEvent, RiskFunctionsEvent
from tradeguard.engine.protocol.limits import label
from tradeguard.engine.protocol.numbers import with_commas
from tradeguard.engine.protocol.replies import OK, Refusal, Refused, Reply, invalid, refuse
from tradeguard.engine.risk.gauge import first_breach
from tradeguard.engine.risk.group import Group


def _require_enabled(state: State) -> None:
    if not state.monitor.enabled:
        raise Refused(refuse("disabled", "Exchange operations have switched the risk functions off"))


def _targets(state: State, command: Button) -> list[Group]:
    groups = state.scope(command.ptlg, command.participant, command.clearer, command.user)
    _require_enabled(state)
    return groups


def _set_stop(state: State, group: Group, user: str | None, stop_id: int) -> None:
    if user is None:
        group.stop_id = stop_id
    else:
        state.trading_ids[user].stop_id = stop_id
    state.count_stopped_users(group)


def _cancel_all(state: State, group: Group, user: str | None, reason: str) -> tuple[int, int]:
    cancelled = remaining = 0
    for trading_id in state.members[group.name] if user is None else [state.trading_ids[user]]:
        for order in trading_id.live():
            if not cancels.is_open(order) and not cancels.awaited(state, order):
                continue
            if cancels.cancel_when_allowed(state, order, reason):
                cancelled += 1
            else:
                remaining += 1
    return cancelled, remaining


def _event(group: Group, command: Button, cancelled: int, remaining: int) -> ButtonEvent:
    return {
        "event": "button",
        **firm(group),
        "action": op_of(command),
        "user": command.user,
        "cancelled": cancelled,
        "remaining": remaining,
    }


def press(state: State, command: Stop | MassCancel | Kill) -> Reply:
    """Stop, Mass Order Cancellation, or the Kill Switch, which is both in one step."""
    groups = _targets(state, command)
    receipt: Receipt = {}
    if not isinstance(command, MassCancel):
        state.last_stop += 1
        receipt["stop_id"] = state.last_stop
        for group in groups:
            _set_stop(state, group, command.user, state.last_stop)
    cancelled = remaining = 0
    for group in groups:
        gone, left = (0, 0) if isinstance(command, Stop) else _cancel_all(state, group, command.user, op_of(command))
        state.emit(_event(group, command, gone, left))
        cancelled += gone
        remaining += left
    if not isinstance(command, Stop):
        receipt["cancelled"], receipt["remaining"] = cancelled, remaining
    return command.answer(receipt)


def unstop(state: State, command: Unstop) -> Reply:
    groups = _targets(state, command)
    user = command.user
    standing = max([group.stop_id for group in groups]) if user is None else state.trading_ids[user].stop_id
    if command.stop_id is not None and standing > command.stop_id:
        return refuse("stale_stop", "A newer stop stands. Look at it before lifting it")
    for group in groups:
        event = _event(group, command, 0, 0)
        if user is None and command.ptlg is None and not group.stop_id:
            event["unchanged"] = True
        _set_stop(state, group, user, 0)
        state.emit(event)
    return OK


def unblock(state: State, command: Unblock) -> Reply:
    if (command.check == "POSITION") != (command.tradable is not None):
        return invalid("`tradable` goes with the `check` POSITION, and only with it")
    group = state.group(command.ptlg or "")
    _require_enabled(state)
    gauges = group.gauges_of(command.check, command.tradable)
    for gauge in gauges:
        if gauge.over_limit():
            value, excess = gauge.show(gauge.value), gauge.show(gauge.value - gauge.limit * gauge.scale)
            over = f"{with_commas(excess)} over its limit of {with_commas(gauge.limit)}"
            text = f"{label(gauge.counter, gauge.tradable)} is {with_commas(value)}, which is {over}"
            if gauge.value == 0:
                text = "The order rate limit is 0"
            name, limit = gauge.limit_name, gauge.limit
            return Refusal(False, "still_over_limit", text, None, name, limit, value, gauge.counter, gauge.tradable)
    if first_breach(gauges) is not None:
        for gauge in gauges:
            gauge.lift(state.monitor)
        if command.tradable is not None:
            group.positions[command.tradable].blocked = False
        group.rules = None
        group.changed = True
        state.emit({"event": "unblocked", **firm(group), "check": command.check, "tradable": command.tradable})
    return OK


def risk_functions(state: State, command: RiskFunctions) -> Reply:
    if command.enabled != state.monitor.enabled:
        state.monitor.enabled = command.enabled
        event: RiskFunctionsEvent = {"event": "risk_functions", "enabled": command.enabled}
        if command.why:
            event["why"] = command.why
        state.emit(event)
        for group in state.groups.values():
            ledger.retest(state, group)
    return OK
