"""What would bring a counter back within its limit, or let a refused order pass."""

from decimal import Decimal

from tradeguard.engine.analysis.story import Breakdown, Holders, Part, RefusedOrder, WayOut
from tradeguard.engine.analysis.suggest import suggested
from tradeguard.engine.analysis.words import listed, number, whole
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.reasons import Reason
from tradeguard.engine.protocol.subjects import check_of, spec_of

_INSTEAD: dict[Reason, str] = {
    "max_size": "Split the order into parts of at most {limit}.",
    "max_block_size": "Keep each leg to at most {limit}.",
    "message_rate": "Send fewer messages. Nothing is blocked: they pass again as the window drains.",
    "repeated": "Change the order's price or quantity. Any different order starts the count again.",
    "price_collar": "Price the order within {limit} basis points of the last trade, as a limit order.",
    "would_breach": "Send a smaller order. The check command gives the largest that would pass.",
    "reduce_only": "Send only orders that bring the position nearer to zero, or have Reduce only switched off.",
    "not_listed": "A Risk Limit Manager adds its class or its type, from the next roll, or switches Listed only off.",
    "order_value": "Split the order into parts worth at most HKD {limit}. One with no price needs a reference price.",
    "quote_protection": "Wait for the freeze to end, or have it shortened. A higher limit only prevents the next.",
    "self_match": "Cancel the group's own order on the other side first, or price this one so that it doesn't cross.",
    "liquidate_only": "Send only orders that close a position, and no more in all than is held.",
    "account_position": "Send a smaller order, or first cancel the account's other orders on that side.",
    "credit": "Send a smaller order. The check command gives the largest that would pass.",
    "unknown_account": "Name one of the participant's own accounts, or have the trading ID given a default one.",
    "stopped": "A Risk Limit Manager lifts the stop with Unstop.",
    "price_limit": "Price the order within the after-hours limit, or send it in the day session.",
}


def of_counter(breakdown: Breakdown) -> list[WayOut]:
    """For this counter alone. `obstacles` has all that holds a group back."""
    holders = breakdown.get("holders") or clearers_alone(breakdown["limit"])
    ways = lower(breakdown)
    if breakdown["smallest_limit"] > breakdown["limit"]:
        ways += raises(breakdown["counter"], holders, breakdown["smallest_limit"], largest_part(breakdown))
    if breakdown["level"] == "breach" and check_of(breakdown["counter"]):
        words = "Then unblock" if ways else "This counter is back within its limit. Unblock"
        what = "the group, once every counter of the same check is within its limit"
        what = "the account" if breakdown["counter"] == "LOSS" else what
        ways.append({"kind": "unblock", "text": f"{words} {what}. A block never lifts by itself."})
    return ways


def of_refusal(refusal: RefusedOrder, counter: str, breakdown: Breakdown | None, holders: Holders) -> list[WayOut]:
    """For an order that was refused without a block."""
    limit = refusal["limit"] or 0
    ways: list[WayOut] = [{"kind": "change", "text": _INSTEAD[refusal["reason"]].format(limit=number(limit))}]
    if breakdown and refusal["reason"] == "credit":
        ways += _hedge(refusal, breakdown)
    if refusal["value"] is None:
        return ways
    value = limit - Decimal(refusal["value"]) if counter == "AVAILABLE" else Decimal(refusal["value"])
    if breakdown and Decimal(breakdown["from_orders"]) >= value - limit:
        ways.append(_cancel_for(breakdown, value - limit))
    trips_at_limit = refusal["reason"] == "quote_protection"
    return ways + _pay_in(counter, value - limit) + raises(counter, holders, whole(value) + trips_at_limit)


def _hedge(refusal: RefusedOrder, breakdown: Breakdown) -> list[WayOut]:
    """If the order would have closed a position that offsets others."""
    for row in breakdown.get("risks", ()):
        closes = (row["qty"] < 0) == (refusal["side"] == "buy")
        if (
            closes
            and row["hedges"]
            and (row["account"], row["series"]) == (refusal["order_account"], refusal["series"])
        ):
            text = f"The position in {row['series']} hedges {listed(row['hedges'])}, so closing it alone raises margin."
            return [{"kind": "hedge", "text": f"{text} Close them together, as a combination or with Flatten."}]
    return []


def _pay_in(counter: str, excess: Decimal) -> list[WayOut]:
    text = f"Have {number(excess)} paid in, and load the account's new equity."
    return [{"kind": "funds", "text": text}] if counter == "AVAILABLE" else []


def clearers_alone(limit: int) -> Holders:
    return {"clearer": limit, "own": NO_LIMIT}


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
            name = f"{spec.label.lower()}{'' if counter == 'AVAILABLE' else ' limit'} of {number(limit)}"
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
    excess = (
        -Decimal(breakdown["value"]) if counter == "AVAILABLE" else Decimal(breakdown["value"]) - breakdown["limit"]
    )
    if excess <= 0 or (counter == "ORDER_RATE" and not breakdown["limit"]):  # no wait gets past a rate of 0
        return []
    if counter.startswith(("ORDER_RATE", "THROTTLE")):
        return [{"kind": "wait", "text": f"Wait until {number(excess)} of it has aged out of the window."}]
    if counter == "LOSS":
        text = "Close the positions, with Flatten if need be. That stops the loss from growing, but does not undo it."
        return [{"kind": "trade", "text": text}]
    if cancellable >= excess:
        return [_cancel_for(breakdown, excess), *_pay_in(counter, excess)]
    if "accounts" in breakdown:
        text = f"Close positions. With no open order at all, it would still be {number(excess - cancellable)} too far."
        return [{"kind": "trade", "text": text}, *_pay_in(counter, excess)]
    text = f"Cancelling is not enough: trades alone are {number(excess - cancellable)} over the limit."
    if "NET" in counter:
        text += " Trading the other way lowers this counter, and Reduce only lets a blocked group do that."
    else:
        text += " They count until the day roll."
    return [{"kind": "trade", "text": text}]


def _cancel_for(breakdown: Breakdown, excess: Decimal) -> WayOut:
    if "commodities" not in breakdown:
        return _cancel(breakdown["orders"], excess)
    # With fewer orders another scenario may be the worst, so what each one frees can't be promised.
    text = f"Cancel open orders. Together they take {number(breakdown['from_orders'])}, and {number(excess)} is needed."
    return {"kind": "cancel", "text": text}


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
