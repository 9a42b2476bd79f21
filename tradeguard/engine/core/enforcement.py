"""After the book: test the limits of every group and account that a command touched, and act on what has risen."""

from tradeguard.engine.core import account_limits, cancels
from tradeguard.engine.core.orders import ACTIVE, Order, side_name
from tradeguard.engine.core.quote_protection import protect
from tradeguard.engine.core.state import State, firm
from tradeguard.engine.protocol.events import LevelEvent
from tradeguard.engine.risk.gauge import BREACH, LEVEL_NAMES, Gauge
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
        event: LevelEvent = {
            "event": "level",
            **firm(group),
            "counter": gauge.counter,
            "tradable": gauge.tradable,
            "level": LEVEL_NAMES[gauge.level],
            "value": gauge.show(gauge.value),
            "limit": gauge.limit,
            "user": None if cause is None else cause.trading_id.name,
            "id": None if cause is None else cause.id,
            "side": None if cause is None else side_name(cause.buy),
            "series": None if cause is None else cause.series.name,
        }
        state.emit(event)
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
        cancelled = remaining = 0
        for order in orders:
            if (
                order.state == ACTIVE
                and cancels.is_open(order)
                and order.pending_cancel is None
                and _covers(position, order)
            ):
                if cancels.cancel_when_allowed(state, order, "breach"):
                    cancelled += 1
                else:
                    remaining += 1
        if cancelled or remaining:
            state.emit(
                {
                    "event": "cancelled_on_breach",
                    **firm(group),
                    "counter": gauge.counter,
                    "tradable": gauge.tradable,
                    "cancelled": cancelled,
                    "remaining": remaining,
                }
            )


def _covers(position: Position | None, order: Order) -> bool:
    if position is None:
        return True
    if order.block_trade is None:
        return order.stake.touches(position)
    return any(position.tradable in (leg.series.class_name, leg.series.type_name) for leg in order.block_trade.legs)
