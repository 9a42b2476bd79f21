"""A client's order messages as the engine's commands. Each function raises `Refused` for what we can't take."""

import datetime
from typing import Any, Final

from tradeguard.engine.core.orders import TIF_NAMES, Order, Series
from tradeguard.engine.gateways.fix import codes
from tradeguard.engine.gateways.fix.message import Fields, Message, whole
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.codec import Invalid, convert
from tradeguard.engine.protocol.commands import MAX_ID, MAX_TEXT, Command
from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.engine.protocol.replies import Refused, invalid, refuse

# To ignore one of these would enter another order than the one that was meant.
_NOT_OFFERED: Final = {18: "ExecInst", 99: "StopPx", 110: "MinQty", 111: "MaxFloor", 168: "EffectiveTime"}
_RARE_TAGS: Final = (386, 432, 18, 99, 110, 111, 168)


def _unsupported(text: str) -> Refused:
    return Refused(refuse("unsupported", text))


def checked(fields: dict[str, Any]) -> Command:
    try:
        return convert(fields)
    except Invalid as error:
        raise Refused(error.reply) from None


def quantity(text: str, name: str) -> int:
    """FIX writes a quantity as a decimal; ours are whole."""
    number = whole(text)
    if number < 0:
        units, _, fraction = text.partition(".")
        number = -1 if fraction.strip("0") else whole(units)
    if number < 1 or number > MAX_QTY:
        raise Refused(invalid(f"{name} must be a whole number from 1 to {MAX_QTY:,}"))
    return number


def request_id(message: Message) -> str:
    id = message.get(11)
    if len(id) > MAX_ID:
        raise Refused(invalid(f"ClOrdID (11) is at most {MAX_ID} characters"))
    return id


def _text(message: Message, tag: int) -> str | None:
    text = message.get(tag)
    if len(text) > MAX_TEXT:
        raise Refused(invalid(f"Tag {tag} is at most {MAX_TEXT} characters"))
    return text or None


def _side(fields: Fields, tag: int) -> Any:
    side = codes.SIDES.get(fields.get(tag))
    if side is None:
        raise _unsupported(f"The side ({tag}) must be 1 (buy) or 2 (sell)")
    return side


def _tif(message: Message) -> Any:
    tif = codes.TIFS.get(message.get(59))
    if tif is None:
        raise _unsupported("TimeInForce (59) must be 0, 1, 3, 4 or 6, or 2 for an auction order")
    if tif == "gtd" and not message.get(432):
        raise Refused(invalid("TimeInForce 6 needs an ExpireDate (432)"))
    return tif


def _price(message: Message) -> str:
    if message.get(40) != "2":
        raise _unsupported("OrdType (40) must be 2 (limit), or 1 with TimeInForce 2 for an auction order")
    price = message.get(44)
    if not price:
        raise Refused(invalid("A limit order needs a Price (44)"))
    return price


def _until(message: Message) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(message.get(432)) if message.get(432) else None
    except ValueError:
        raise Refused(invalid("ExpireDate (432) is not a date")) from None


def _refuse_extras(message: Message) -> None:
    for tag, name in _NOT_OFFERED.items():
        if message.get(tag):
            raise _unsupported(f"{name} ({tag}) is not supported")


def _is_auction(message: Message) -> bool:
    return message.get(40) == "1" and message.get(59) == "2"


def new_order(user: str, message: Message) -> commands.Order:
    order = commands.Order(
        user=user,
        id=request_id(message),
        series=_text(message, 55) or "",
        side=_side(message, 54),
        qty=quantity(message.get(38), "OrderQty (38)"),
    )
    if _is_auction(message):
        order.auction = True
    else:
        order.price = _price(message)
        order.tif = _tif(message)
    if message.has(1) or message.has(58):
        order.customer, order.info = _text(message, 1), _text(message, 58)
    if message.get(77) == "C":
        order.position = "close"
    for tag in _RARE_TAGS:
        if message.has(tag):
            _refuse_extras(message)
            order.until = _until(message)
            order.t1 = codes.AFTER_HOURS in [session.get(336) for session in message.group(386)]
            break
    return order


def multileg_order(user: str, message: Message, listed: Series | None) -> Command:
    """An order in the combination that Symbol names, else a tailor-made one."""
    entries = message.group(555)
    legs = [(leg.get(600), _ratio(leg)) for leg in entries]
    if listed is not None and listed.spec.legs:
        if legs and sorted(legs) != sorted([(leg.series, leg.ratio) for leg in listed.spec.legs]):
            raise Refused(invalid(f"These are not the legs of {listed.name}"))
        order = new_order(user, message)
        if any(leg.get(564) == "C" for leg in entries):
            closing = {leg.get(600) for leg in entries if leg.get(564) == "C"}
            order.position = tuple(["close" if leg.series in closing else "open" for leg in listed.spec.legs])
        return order
    _refuse_extras(message)
    effects = [leg.get(564) or message.get(77) for leg in entries]
    fields = {
        "op": "tmc",
        "user": user,
        "id": request_id(message),
        "legs": [{"series": series, "ratio": ratio} for series, ratio in legs],
        "side": _side(message, 54),
        "price": _price(message),
        "qty": quantity(message.get(38), "OrderQty (38)"),
        "tif": _tif(message),
        "customer": _text(message, 1),
        "info": _text(message, 58),
        "position": ["close" if effect == "C" else "open" for effect in effects] if "C" in effects else "open",
    }
    return checked(fields)


def _ratio(leg: Fields) -> int:
    ratio = quantity(leg.get(623) or "1", "LegRatioQty (623)")
    return ratio if _side(leg, 624) == "buy" else -ratio


def amendment(user: str, message: Message, order: Order) -> Command:
    """A field that is left out stays as it is."""
    request_id(message)
    _refuse_extras(message)
    if message.get(54) and (_side(message, 54) == "buy") != order.buy:
        raise Refused(invalid("Side (54) can't be changed"))
    if message.kind == "G" and message.get(55) not in ("", order.series.name):
        raise Refused(invalid("Symbol (55) can't be changed"))
    fields: dict[str, Any] = {"op": "amend", "user": user, "id": order.id}
    if message.get(38):
        fields["qty"] = quantity(message.get(38), "OrderQty (38)")
    if not (order.terms.auction and _is_auction(message)):
        fields["price"] = _price(message) if message.get(40) else message.get(44) or None
        pending = order.outside is not None and len(order.outside.asks) > 0
        if message.get(59) and (pending or _tif(message) != TIF_NAMES[order.tif]):
            fields["tif"] = _tif(message)
    fields.update(until=_until(message), customer=_text(message, 1), info=_text(message, 58))
    return checked(fields)
