"""What would bring a counter back within its limit, or let a refused order pass."""

from decimal import ROUND_CEILING, Decimal

from tradeguard.engine.analysis.story import Breakdown, Holders, Part, RefusedOrder, WayOut
from tradeguard.engine.analysis.suggest import suggested
from tradeguard.engine.analysis.words import number, spec_of
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.reasons import Reason

_INSTEAD: dict[Reason, str] = {
    "max_size": "Split the order into parts of at most {limit}.",
    "max_block_size": "Keep each leg to at most {limit}.",
    "message_rate": "Send fewer messages. Nothing is blocked: they pass again as the window drains.",
    "repeated": "Change the order's price or quantity. Any different order starts the count again.",
    "price_collar": "Price the order within {limit} basis points of the last trade.",
    "would_breach": "Send a smaller order. The check command gives the largest that would pass.",
    "reduce_only": "Send only orders that bring the position nearer to zero, or have Reduce only switched off.",
    "not_listed": "A Risk Limit Manager adds its class or its type, from the next roll, or switches Listed only off.",
    "order_value": "Split the order into parts worth at most HKD {limit}. An auction order needs a reference price.",
    "quote_protection": "Wait for the freeze to end, or have it shortened. A higher limit only prevents the next.",
    "self_match": "Cancel the group's own order on the other side first, or price this one so that it doesn't cross.",
    "stopped": "A Risk Limit Manager lifts the stop with Unstop.",
    "price_limit": "Price the order within the after-hours limit, or send it in the day session.",
}


def of_counter(breakdown: Breakdown) -> list[WayOut]:
    """For this counter alone. `obstacles` has all that holds a group back."""
    holders = breakdown.get("holders") or clearers_alone(breakdown["limit"])
    ways = lower(breakdown)
    if breakdown["smallest_limit"] > breakdown["limit"]:
        ways += raises(breakdown["counter"], holders, breakdown["smallest_limit"], largest_part(breakdown))
    if breakdown["level"] == "breach":
        words = "Then unblock the group" if ways else "This counter is back within its limit. Unblock the group"
        text = f"{words}, once every counter of the same check is within its limit. A block never lifts by itself."
        ways.append({"kind": "unblock", "text": text})
    return ways


def of_refusal(refusal: RefusedOrder, counter: str, breakdown: Breakdown | None, holders: Holders) -> list[WayOut]:
    """For an order that was refused without a block."""
    limit = refusal["limit"] or 0
    ways: list[WayOut] = [{"kind": "change", "text": _INSTEAD[refusal["reason"]].format(limit=number(limit))}]
    if refusal["value"] is None:
        return ways
    value = Decimal(refusal["value"])
    if breakdown and Decimal(breakdown["from_orders"]) >= value - limit:
        ways.append(_cancel(breakdown["orders"], value - limit))
    trips_at_limit = refusal["reason"] == "quote_protection"
    return ways + raises(counter, holders, whole(value) + trips_at_limit)


def clearers_alone(limit: int) -> Holders:
    return {"clearer": limit, "own": NO_LIMIT}


def whole(amount: Decimal) -> int:
    return int(amount.to_integral_value(ROUND_CEILING))


def largest_part(breakdown: Breakdown) -> int:
    """The most that one order or trade has added, as a guess at the next."""
    parts = [*breakdown["orders"], *breakdown["trades"], *breakdown.get("cancelled", [])]
    return max((whole(abs(Decimal(part["amount"]))) for part in parts), default=0)


def raises(counter: str, holders: Holders, smallest: int, room: int = 0, reached: int = 0) -> list[WayOut]:
    """One for each holder whose limit leaves less than `room` above `smallest`, or above what the counter `reached`."""
    spec = spec_of(counter)
    if spec is None or smallest > NO_LIMIT:
        return []
    needed = max(smallest, reached)
    roomy = max(suggested(Decimal(needed)), suggested(Decimal(needed + room), 0))
    ways: list[WayOut] = []
    for kind, limit in (("raise", holders["clearer"]), ("raise_own", holders["own"])):
        if limit < min(needed + room, NO_LIMIT):
            name = f"{spec.label.lower()} limit of {number(limit)}"
            who = f"Raise the clearer's {name}." if kind == "raise" else f"The Trading Unit raises its own {name}."
            least = f"The smallest that would do is {number(smallest)}, and" if limit < smallest else "A limit of"
            text = f"{who} {least} {number(roomy)} leaves room to trade."
            ways.append(
                {
                    "kind": kind,
                    "text": text,
                    "name": spec.name,
                    "label": spec.label,
                    "limit": limit,
                    "value": max(smallest, limit + 1),
                    "suggested": roomy,
                }
            )
    return ways


def lower(breakdown: Breakdown) -> list[WayOut]:
    """The way to bring the counter down to its limit, if it is above it."""
    counter, cancellable = breakdown["counter"], Decimal(breakdown["from_orders"])
    excess = Decimal(breakdown["value"]) - breakdown["limit"]
    if excess <= 0 or (counter == "ORDER_RATE" and not breakdown["limit"]):  # no wait gets past a rate of 0
        return []
    if counter.startswith(("ORDER_RATE", "THROTTLE")):
        return [{"kind": "wait", "text": f"Wait until {number(excess)} of it has aged out of the window."}]
    if cancellable >= excess:
        return [_cancel(breakdown["orders"], excess)]
    text = f"Cancelling is not enough: trades alone are {number(excess - cancellable)} over the limit."
    if "NET" in counter:
        text += " Trading the other way lowers this counter, and Reduce only lets a blocked group do that."
    else:
        text += " They count until the day roll."
    return [{"kind": "trade", "text": text}]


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
