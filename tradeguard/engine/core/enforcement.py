"""After the book: test the limits of every group and account that a command touched, and act on what has risen."""

from tradeguard.engine.core import account_limits, cancels
from tradeguard.engine.core.orders import ACTIVE, Order
from tradeguard.engine.core.quote_protection import protect
from tradeguard.engine.core.state import State, cancelled_on_breach, firm, level_event
from tradeguard.engine.risk.gauge import BREACH, Gauge
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.position import Position


def _accounts_are_due(state: State) -> bool:
    """Half of a load may be half of a hedge."""
    return state.accounts.untested is not None and state.loading is None


def enforce_limits(state: State) -> None:
    """Nothing is tested until the command has finished trading, so a value on the way there breaches nothing."""
    monitor = state.monitor
    while state.touched is not None or state.retests or state.changed_books or _accounts_are_due(state):
        while state.changed_books:
            series = state.changed_books.pop(0)
            series.book_changed = False
            state.market.book_changed(series)
        if state.cleared != monitor.last_trade:
            state.market.traded()
        losers = account_limits.test(state) if _accounts_are_due(state) else None
        breaches: list[tuple[Group, Gauge]] | None = None
        quotes: list[Order] | None = None
        while state.touched is not None:
            order = state.touched
            group = order.stake.group
            group.changed = True
            group.test_rate(monitor)
            order.stake.test(order.traded, monitor)
            if order.quote and order.traded:
                quotes = quotes or []
                quotes.append(order)
            _untouch(state, order)
            if monitor.rises:
                breaches = _announce(state, order, breaches)
        if state.retests:
            for group, cause in _take_retests(state):
                group.test_all(monitor)
                breaches = _announce(state, cause, breaches)
        if breaches is not None:
            _cancel_on_breach(state, breaches)
        if losers is not None:
            account_limits.cancel_on_loss(state, losers)
        if quotes is not None:
            for order in quotes:
                protect(state, order)


def discard(state: State) -> None:
    """Forget what was touched, when every group is about to be tested anyway."""
    while state.touched is not None:
        _untouch(state, state.touched)
    state.retests.clear()


def _untouch(state: State, order: Order) -> None:
    state.touched = order.next_touched
    order.next_touched = None
    order.touched = order.traded = False


def _take_retests(state: State) -> list[tuple[Group, Order | None]]:
    """Each group once, with the last cause."""
    latest = {group.name: (group, cause) for group, cause in state.retests}
    state.retests.clear()
    return list(latest.values())


def _announce(
    state: State, cause: Order | None, breaches: list[tuple[Group, Gauge]] | None
) -> list[tuple[Group, Gauge]] | None:
    for gauge in state.monitor.rises:
        group = state.groups[gauge.owner]
        if gauge.level == BREACH:
            group.rules = None
            if gauge.tradable is not None:
                group.positions[gauge.tradable].blocked = True
            breaches = [*(breaches or []), (group, gauge)]
        value = gauge.show(gauge.value)
        state.emit(level_event({**firm(group)}, gauge.counter, gauge.tradable, gauge.level, value, gauge.limit, cause))
    state.monitor.rises.clear()
    return breaches


def _cancel_on_breach(state: State, breaches: list[tuple[Group, Gauge]]) -> None:
    for group, gauge in breaches:
        if not group.settings.get("CANCEL_ON_BREACH"):
            continue
        position = None if gauge.tradable is None else group.positions[gauge.tradable]
        orders = [order for trading_id in state.members[group.name] for order in trading_id.live()]
        if group.base:  # it carries the block trades of the whole participant
            for key in sorted(state.waiting_block_trades):
                orders += [order for order in state.waiting_block_trades[key] if order.stake.group is group]
        orders = [order for order in orders if _is_working(order) and _covers(position, order)]
        cancelled, remaining = cancels.cancel_all(state, orders, "breach")
        if cancelled or remaining:
            state.emit(cancelled_on_breach({**firm(group)}, gauge, cancelled, remaining))


def _is_working(order: Order) -> bool:
    return order.state == ACTIVE and cancels.is_open(order) and order.pending_cancel is None


def _covers(position: Position | None, order: Order) -> bool:
    if position is None:
        return True
    if order.block_trade is None:
        return order.stake.touches(position)
    return any(position.tradable in (leg.series.class_name, leg.series.type_name) for leg in order.block_trade.legs)
