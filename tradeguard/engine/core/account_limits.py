"""After the book, for accounts: test their limits, announce what has risen, and act on a loss."""

from typing import Final

from tradeguard.engine.core import cancels
from tradeguard.engine.core.orders import Order
from tradeguard.engine.core.state import State, cancelled_on_breach, level_event, whose
from tradeguard.engine.core.views import counter_peak
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.margin import MONEY_DECIMALS
from tradeguard.engine.protocol.answers import AccountPeak
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.numbers import format_scaled
from tradeguard.engine.risk.gauge import BREACH, Gauge

_LOSS: Final = "LOSS"


def test(state: State) -> list[Account] | None:
    """Returns those that a loss has just blocked."""
    accounts, rises = state.accounts, state.monitor.rises
    earlier = len(rises)  # a roll leaves groups' there
    accounts.test(state.monitor)
    if len(rises) == earlier and not accounts.newly_short:
        return None
    risen = {(gauge.owner, gauge.counter): gauge for gauge in rises[earlier:]}
    del rises[earlier:]
    causes, losers = _causes(state), []
    for name, counter in sorted(risen):  # so that no event depends on the order in which they were touched
        account, gauge = accounts.by_name[name], risen[name, counter]
        _announce(state, account, counter, gauge.level, gauge.value, gauge.limit, causes.get(name))
        if counter == _LOSS and gauge.level == BREACH:
            losers.append(account)
    for name in sorted([account.name for account in accounts.newly_short]):
        account = accounts.by_name[name]
        line = account.settings.get("CREDIT_LINE")
        _announce(state, account, "AVAILABLE", BREACH, account.available(), line, causes.get(name))
    accounts.newly_short.clear()
    return losers or None


def _causes(state: State) -> dict[str, Order]:
    """For each account, the last order that the command moved in it or below it."""
    causes: dict[str, Order] = {}
    order = state.touched
    while order is not None:
        if order.account is not None:
            for account in order.account.lineage():
                causes.setdefault(account.name, order)
        order = order.next_touched
    return causes


def _announce(
    state: State, account: Account, counter: str, level: int, value: int, limit: int, cause: Order | None
) -> None:
    state.emit(level_event(whose(account), counter, None, level, format_scaled(value, MONEY_DECIMALS), limit, cause))


def orders_within(state: State, accounts: list[Account]) -> dict[str, list[Order]]:
    """The live orders in or below these accounts, each under the name of the lowest of them that covers it."""
    found: dict[str, list[Order]] = {account.name: [] for account in accounts}
    clearers = {account.clearer for account in accounts if account.live_orders}
    for trading_id in state.trading_ids.values():
        if trading_id.group.clearer in clearers:
            for order in trading_id.live():
                account = order.account
                while account is not None and account.name not in found:
                    account = account.parent
                if account is not None:
                    found[account.name].append(order)
    return found


def cancel_on_loss(state: State, losers: list[Account]) -> None:
    orders = orders_within(state, losers)
    for account in losers:
        asked = [order for order in orders[account.name] if order.pending_cancel is None]
        cancelled, remaining = cancels.cancel_all(state, asked, "breach")
        if cancelled or remaining:
            state.emit(cancelled_on_breach(whose(account), account.loss_gauge, cancelled, remaining))


def peaks(state: State, accounts: list[Account]) -> list[AccountPeak]:
    """Today's peak of each counter that had a limit then."""
    return [
        _peak(state, account, gauge)
        for account in accounts
        for gauge in account.gauges()
        if (gauge.peak or gauge.earlier) and gauge.fullest()[2] != NO_LIMIT
    ]


def _peak(state: State, account: Account, gauge: Gauge) -> AccountPeak:
    return {
        "account": account.name,
        "clearer": account.clearer,
        "participant": account.participant,
        **counter_peak(state, gauge),
    }
