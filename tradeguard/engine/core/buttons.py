"""The emergency buttons, Unblock and the contingency switch."""

from tradeguard.engine.core import cancels, ledger
from tradeguard.engine.core.account_limits import orders_within
from tradeguard.engine.core.state import State, firm, whose
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol.answers import Receipt, Whose
from tradeguard.engine.protocol.commands import Button, Kill, MassCancel, RiskFunctions, Stop, Unblock, Unstop, op_of
from tradeguard.engine.protocol.events import ButtonEvent, RiskFunctionsEvent
from tradeguard.engine.protocol.limits import label
from tradeguard.engine.protocol.numbers import exactly_one, with_commas
from tradeguard.engine.protocol.replies import OK, Refusal, Refused, Reply, invalid, refuse
from tradeguard.engine.risk.gauge import Gauge, first_breach
from tradeguard.engine.risk.group import Group


def _require_enabled(state: State) -> None:
    if not state.monitor.enabled:
        raise Refused(refuse("disabled", "Exchange operations have switched the risk functions off"))


def _targets(state: State, command: Button) -> list[Group]:
    groups = state.scope(command.ptlg, command.participant, command.clearer, command.user)
    _require_enabled(state)
    return groups


def _target_account(state: State, command: Button, name: str) -> Account:
    if [command.ptlg, command.participant, command.clearer, command.user].count(None) != 4:
        raise Refused(invalid("Give `account` with none of `ptlg`, `participant`, `clearer` and `user`"))
    account = state.account(name)
    _require_enabled(state)
    return account


def _set_stop(state: State, group: Group, user: str | None, stop_id: int) -> None:
    if user is None:
        group.stop_id = stop_id
    else:
        state.trading_ids[user].stop_id = stop_id
    state.count_stopped_users(group)


def _cancel_all(state: State, group: Group, user: str | None, reason: str) -> tuple[int, int]:
    trading_ids = state.members[group.name] if user is None else [state.trading_ids[user]]
    return cancels.cancel_all(state, [order for each in trading_ids for order in each.live()], reason)


def _event(subject: Whose, command: Button, cancelled: int, remaining: int) -> ButtonEvent:
    return {
        "event": "button",
        **subject,
        "action": op_of(command),
        "user": command.user,
        "cancelled": cancelled,
        "remaining": remaining,
    }


def _unknown(state: State, command: Button) -> int:
    """A venue that is being recovered may hold anyone's order, and counts as one."""
    return 0 if isinstance(command, Stop) else len(state.recovering)


def _count(state: State, command: Button, receipt: Receipt, cancelled: int, remaining: int) -> None:
    receipt["cancelled"], receipt["remaining"] = cancelled, remaining + _unknown(state, command)
    if state.recovering:
        receipt["recovering"] = sorted(state.recovering)


def press(state: State, command: Stop | MassCancel | Kill) -> Reply:
    """Stop, Mass Order Cancellation, or the Kill Switch, which is both in one step."""
    if command.account is not None:
        return _press_account(state, command, _target_account(state, command, command.account))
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
        state.emit(_event({**firm(group)}, command, gone, left + _unknown(state, command)))
        cancelled += gone
        remaining += left
    if not isinstance(command, Stop):
        _count(state, command, receipt, cancelled, remaining)
    return command.answer(receipt)


def _press_account(state: State, command: Stop | MassCancel | Kill, account: Account) -> Reply:
    """The stop is the account's own, and so also covers an account that is later put below it."""
    receipt: Receipt = {}
    if not isinstance(command, MassCancel):
        state.last_stop += 1
        receipt["stop_id"] = account.stop_id = state.last_stop
        account.changed = True
    cancelled = remaining = 0
    if not isinstance(command, Stop):
        orders = orders_within(state, [account])[account.name]
        cancelled, remaining = cancels.cancel_all(state, orders, op_of(command))
        _count(state, command, receipt, cancelled, remaining)
    state.emit(_event(whose(account), command, cancelled, remaining + _unknown(state, command)))
    return command.answer(receipt)


def _stale_stop() -> Refusal:
    return refuse("stale_stop", "A newer stop stands. Look at it before lifting it")


def _unstop_account(state: State, command: Unstop, account: Account) -> Reply:
    """It lifts the stops below it too, and none above it."""
    stopped = [each for each in account.subtree() if each.stop_id or each is account]
    if command.stop_id is not None and max([each.stop_id for each in stopped]) > command.stop_id:
        return _stale_stop()
    for each in stopped:
        each.stop_id, each.changed = 0, True
        state.emit(_event(whose(each), command, 0, 0))
    return OK


def unstop(state: State, command: Unstop) -> Reply:
    if command.account is not None:
        return _unstop_account(state, command, _target_account(state, command, command.account))
    groups = _targets(state, command)
    user = command.user
    standing = max([group.stop_id for group in groups]) if user is None else state.trading_ids[user].stop_id
    if command.stop_id is not None and standing > command.stop_id:
        return _stale_stop()
    for group in groups:
        event = _event({**firm(group)}, command, 0, 0)
        if user is None and command.ptlg is None and not group.stop_id:
            event["unchanged"] = True
        _set_stop(state, group, user, 0)
        state.emit(event)
    return OK


def _still_over(gauge: Gauge, account: str | None) -> Refusal:
    value, excess = gauge.show(gauge.value), gauge.show(gauge.value - gauge.limit * gauge.scale)
    over = f"{with_commas(excess)} over its limit of {with_commas(gauge.limit)}"
    text = f"{label(gauge.counter, gauge.tradable)} is {with_commas(value)}, which is {over}"
    if gauge.value == 0:
        text = "The order rate limit is 0"
    name, limit, counter = gauge.limit_name, gauge.limit, gauge.counter
    return Refusal(False, "still_over_limit", text, None, name, limit, value, counter, gauge.tradable, account=account)


def _unblock_account(state: State, account: Account) -> Reply:
    """Only its own block: each account below it has a limit of its own to be within."""
    _require_enabled(state)
    if account.loss_gauge.over_limit():
        return _still_over(account.loss_gauge, account.name)
    if account.is_blocked():
        account.loss_gauge.lift(state.monitor)
        account.changed = True
        state.emit({"event": "unblocked", **whose(account), "check": "LOSS", "tradable": None})
    return OK


def unblock(state: State, command: Unblock) -> Reply:
    if (command.check == "POSITION") != (command.tradable is not None):
        return invalid("`tradable` goes with the `check` POSITION, and only with it")
    exactly_one(command.ptlg, command.account, "`ptlg` and `account`")
    if (command.check == "LOSS") != (command.account is not None):
        return invalid("`account` goes with the `check` LOSS, and only with it")
    if command.account is not None:
        return _unblock_account(state, state.account(command.account))
    group = state.group(command.ptlg or "")
    _require_enabled(state)
    gauges = group.gauges_of(command.check, command.tradable)
    for gauge in gauges:
        if gauge.over_limit():
            return _still_over(gauge, None)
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
        state.accounts.touch_all()
    return OK
