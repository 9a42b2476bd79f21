"""What would bring a counter back within its limit, or let a refused order pass."""

from decimal import ROUND_CEILING, Decimal

from tradeguard.engine.analysis.story import Breakdown, Part, RefusedOrder, WayOut
from tradeguard.engine.analysis.words import number, spec_of
from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT
from tradeguard.engine.protocol.reasons import Reason

_INSTEAD: dict[Reason, str] = {
    "max_size": "Split the order into parts of at most {limit}.",
    "max_block_size": "Keep each leg to at most {limit}.",
    "message_rate": "Send fewer messages. Nothing is blocked: they pass again as the window drains.",
    "repeated": "Change the order's price or quantity. Any different order starts the count again.",
    "price_collar": "Price the order within {limit} basis points of the last trade.",
    "would_breach": "Send a smaller order. The check command gives the largest that would pass.",
    "reduce_only": "Send only orders that bring the position nearer to zero, or have Reduce only switched off.",
    "stopped": "A Risk Limit Manager lifts the stop with Unstop.",
    "price_limit": "Price the order within the after-hours limit, or send it in the day session.",
}


def of_counter(breakdown: Breakdown) -> list[WayOut]:
    excess = Decimal(breakdown["value"]) - breakdown["limit"]
    ways = [_lower(breakdown, excess)] if excess > 0 else []
    ways += _raise(breakdown["counter"], breakdown["smallest_limit"], breakdown["limit"])
    if breakdown["level"] == "breach":
        words = "Then unblock the group." if ways else "The counter is back within its limit, so unblock the group."
        ways.append({"kind": "unblock", "text": f"{words} A block never lifts by itself."})
    return ways


def of_refusal(refusal: RefusedOrder, counter: str, breakdown: Breakdown | None) -> list[WayOut]:
    """For an order that was refused without a block."""
    limit = refusal["limit"] or 0
    ways: list[WayOut] = [{"kind": "change", "text": _INSTEAD[refusal["reason"]].format(limit=number(limit))}]
    if refusal["value"] is None:
        return ways
    value = Decimal(refusal["value"])
    if breakdown and Decimal(breakdown["from_orders"]) >= value - limit:
        ways.append(_cancel(breakdown["orders"], value - limit))
    return ways + _raise(counter, int(value.to_integral_value(ROUND_CEILING)), limit)


def _raise(counter: str, smallest: int, limit: int) -> list[WayOut]:
    spec = spec_of(counter)
    if spec is None or not limit < smallest <= NO_LIMIT:
        return []
    text = f"The smallest {LIMITS[spec.name].label.lower()} limit that would do is {number(smallest)}."
    return [{"kind": "raise", "text": text, "name": spec.name, "value": smallest}]


def _lower(breakdown: Breakdown, excess: Decimal) -> WayOut:
    counter, cancellable = breakdown["counter"], Decimal(breakdown["from_orders"])
    if counter.startswith(("ORDER_RATE", "THROTTLE")):
        return {"kind": "wait", "text": f"Wait until {number(excess)} of it has aged out of the window."}
    if cancellable >= excess:
        return _cancel(breakdown["orders"], excess)
    text = f"Cancelling is not enough: trades alone are {number(excess - cancellable)} over the limit."
    if "NET" in counter:
        text += " Trading the other way lowers this counter, and Reduce only lets a blocked group do that."
    else:
        text += " They count until the day roll."
    return {"kind": "trade", "text": text}


def _cancel(orders: list[Part], excess: Decimal) -> WayOut:
    """The fewest orders that cover the excess. They come largest first."""
    freed = Decimal(0)
    for count, order in enumerate(orders, 1):
        freed += Decimal(order["amount"])
        if freed >= excess:
            which = f"{order['user']}'s order {order['id']}" if count == 1 else f"the {count} largest open orders"
            text = f"Cancel {which}. That frees {number(freed)}, and {number(excess)} is needed."
            return {"kind": "cancel", "text": text, "orders": orders[:count]}
    text = f"Cancel open orders worth {number(excess)}. The {len(orders)} largest free {number(freed)}."
    return {"kind": "cancel", "text": text, "orders": orders}
