"""Cancellations, which may have to wait for the session or for an outside venue."""

from tradeguard.engine.core import ledger
from tradeguard.engine.core.orders import (
    ACTIVE,
    DAY,
    DONE,
    FAK,
    INACTIVE,
    PLAIN,
    TIF_NAMES,
    Order,
    shown_price,
    side_name,
)
from tradeguard.engine.core.records import Terms
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.answers import OrderType
from tradeguard.engine.protocol.commands import Cancel, Disconnect
from tradeguard.engine.protocol.events import RouteEvent
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import OK, Refusal, Reply, unknown


def order_type(terms: Terms) -> OrderType:
    fields: OrderType = {"market": True} if terms.market else {}
    if terms.stop is not None:
        fields["stop"] = format_price(terms.stop)
    if terms.display is not None:
        fields["display"] = terms.display
    return fields


def route(state: State, action: str, order: Order, qty: int, price: int, tif: int, terms: Terms) -> None:
    """Say what to send to the venue."""
    if not state.recording:
        return
    event: RouteEvent = {
        "event": "route",
        "action": action,
        "user": order.trading_id.name,
        "id": order.id,
        "series": order.series.name,
        "side": side_name(order.buy),
        "price": shown_price(price, terms),
        "qty": qty,
        "tif": TIF_NAMES[tif],
    }
    if terms is not PLAIN:
        event.update(order_type(terms))
        if terms.until is not None:
            event["until"] = terms.until.isoformat()
        if terms.customer is not None:
            event["customer"] = terms.customer
        if terms.info is not None:
            event["info"] = terms.info
        if terms.source is not None:
            event["source"] = terms.source
        if terms.smp is not None:
            event["smp"], event["smp_cancels"] = terms.smp, terms.smp_cancels
    if order.account is not None:
        event["account"] = order.account.name
    state.events.append(event)


def is_watched(order: Order) -> bool:
    """Whether we only see it, on a drop copy."""
    return order.terms is not PLAIN and order.terms.source is not None


def is_open(order: Order) -> bool:
    """False also of what its owner can't call back: a watched order, or a FAK or FOK one that is unanswered."""
    return order.state != DONE and order.tif < FAK and not is_watched(order)


def awaited(state: State, order: Order) -> bool:
    """Whether nothing but the outside venue's word ends this live order."""
    return state.external and (state.await_venue or is_watched(order)) and order.block_trade is None


def forbidden(state: State, order: Order) -> Refusal | None:
    return state.market.admit_cancel(order) if order.series.market_rules and not state.external else None


def request(state: State, order: Order, reason: str) -> bool:
    """Cancel an open order, or ask the outside venue to. True if it is gone."""
    if state.external and order.block_trade is None:
        order.cancelling = True
        route(state, "cancel", order, order.qty, order.price, order.tif, order.terms)
        return False
    ledger.cancel(state, order, reason)
    return True


def cancel_when_allowed(state: State, order: Order, reason: str) -> bool:
    """Cancel an open order now, or at the first moment allowed. True if it is gone."""
    if (order.state == INACTIVE or forbidden(state, order) is None) and request(state, order, reason):
        return True
    if order.pending_cancel is None:
        order.set_pending_cancel(reason)
        order.trading_id.group.changed = True
    return False


def cancel_all(state: State, orders: list[Order], reason: str) -> tuple[int, int]:
    """Of these live orders, how many are gone, and how many remain until the session or the venue allows it."""
    cancelled = remaining = 0
    for order in orders:
        if is_open(order) or awaited(state, order):
            if cancel_when_allowed(state, order, reason):
                cancelled += 1
            else:
                remaining += 1
    return cancelled, remaining


def retry(state: State) -> None:
    """After a change of session: cancel what could not be cancelled before."""
    if state.external:
        return
    for trading_id in state.trading_ids.values():
        if trading_id.pending_cancels:
            for order in trading_id.live():
                if order.pending_cancel is not None:
                    cancel_when_allowed(state, order, order.pending_cancel)


def cancel(state: State, command: Cancel) -> Reply:
    return cancel_order(state, command.user, command.id, command.owner)


def cancel_order(state: State, user: str, id: str, owner_name: str | None) -> Reply:
    owner = state.trading_ids.get(user)
    if owner is None:
        return unknown("user", user)
    if owner_name is not None:
        participant = owner.group.participant
        owner = state.trading_ids.get(owner_name)
        if owner is None or owner.group.participant != participant:
            return unknown("order", id)  # which says nothing of another firm's IDs
    order = owner.unpacked.get(id)
    if order is None or not is_open(order):
        return unknown("order", id)
    refusal = forbidden(state, order)
    if refusal is not None:
        return refusal
    request(state, order, "user" if owner_name is None or owner_name == user else "colleague")
    return OK


def disconnect(state: State, command: Disconnect) -> Reply:
    trading_id = state.trading_id(command.user)
    if state.monitor.enabled and trading_id.group.settings.get("CANCEL_ON_DISCONNECT"):
        for order in trading_id.live():
            if order.tif == DAY and order.state == ACTIVE and order.block_trade is None and not is_watched(order):
                cancel_when_allowed(state, order, "disconnect")
    return OK
