"""Market, stop and iceberg orders, which only an outside venue takes."""

from typing import Any, Final

from tradeguard.engine.core.records import Terms
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Message, whole
from tradeguard.engine.gateways.fix.values import OrdType
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import Refused, invalid, refuse

WITHOUT_A_PRICE: Final = (OrdType.MARKET, OrdType.STOP)
_WITH_A_STOP: Final = (OrdType.STOP, OrdType.STOP_LIMIT)


def of(terms: Terms) -> str:
    if terms.stop is None:
        return OrdType.MARKET if terms.market else OrdType.LIMIT
    return OrdType.STOP if terms.market else OrdType.STOP_LIMIT


def fields_of(terms: Terms) -> str:
    """OrdType, with StopPx and MaxFloor if the order has them."""
    stop = "" if terms.stop is None else f"{tags.StopPx}={format_price(terms.stop)}\x01"
    display = "" if terms.display is None else f"{tags.MaxFloor}={terms.display}\x01"
    return f"{tags.OrdType}={of(terms)}\x01{stop}{display}"


def take(message: Message, kind: str, whole_from: int) -> dict[str, Any]:
    """`stop` and `display`, for an order of this OrdType. Their fields leave the message's conditions.

    A DisplayQty of `whole_from` or more hides nothing.
    """
    if kind != OrdType.LIMIT and kind != OrdType.MARKET and kind not in _WITH_A_STOP:
        raise Refused(refuse("unsupported", "OrdType (40) must be 1 (market), 2 (limit), 3 (stop) or 4 (stop limit)"))
    taken: dict[str, Any] = {}
    others = []
    for slot in message.conditions:
        value = message.values[slot.position]
        units, _, fraction = value.partition(".")
        shown = 0 if fraction.strip("0") else whole(units)
        is_floor = slot.tag == tags.MaxFloor or (slot.tag == tags.DisplayQty and shown < whole_from)
        if slot.tag == tags.StopPx and kind in _WITH_A_STOP:
            taken["stop"] = value
        elif is_floor and shown > 0 and taken.get("display", shown) == shown:
            taken["display"] = shown
        else:
            others.append(slot)
    message.conditions = others
    return taken


def take_new(message: Message, qty: int) -> dict[str, Any]:
    kind = message.get(tags.OrdType)
    taken = take(message, kind, qty)
    if kind in _WITH_A_STOP and "stop" not in taken:
        raise Refused(invalid("A stop order needs a StopPx (99)"))
    return {**taken, "market": kind in WITHOUT_A_PRICE}
