"""A client's order messages as the engine's commands. Each function raises `Refused` for what we can't take."""

import datetime
from typing import Any, Final

from tradeguard.engine.core.orders import TIF_NAMES, Order, Series
from tradeguard.engine.gateways.fix import codes, tags
from tradeguard.engine.gateways.fix.message import Fields, Message, whole
from tradeguard.engine.gateways.fix.values import MsgType, OrdType, PositionEffect, TimeInForce
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.codec import Invalid, convert
from tradeguard.engine.protocol.commands import MAX_ID, MAX_TEXT, Command
from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.engine.protocol.replies import Refused, invalid, refuse

# To ignore one of these would enter another order than the one that was meant.
_NOT_OFFERED: Final = {
    tags.ExecInst: "ExecInst",
    tags.StopPx: "StopPx",
    tags.MinQty: "MinQty",
    tags.MaxFloor: "MaxFloor",
    tags.EffectiveTime: "EffectiveTime",
}
_RARE_TAGS: Final = (tags.NoTradingSessions, tags.ExpireDate, *_NOT_OFFERED)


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
    id = message.get(tags.ClOrdID)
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
    tif = codes.TIFS.get(message.get(tags.TimeInForce))
    if tif is None:
        raise _unsupported("TimeInForce (59) must be 0, 1, 3, 4 or 6, or 2 for an auction order")
    if tif == "gtd" and not message.get(tags.ExpireDate):
        raise Refused(invalid("TimeInForce 6 needs an ExpireDate (432)"))
    return tif


def _price(message: Message) -> str:
    if message.get(tags.OrdType) != OrdType.LIMIT:
        raise _unsupported("OrdType (40) must be 2 (limit), or 1 with TimeInForce 2 for an auction order")
    price = message.get(tags.Price)
    if not price:
        raise Refused(invalid("A limit order needs a Price (44)"))
    return price


def _until(message: Message) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(message.get(tags.ExpireDate)) if message.get(tags.ExpireDate) else None
    except ValueError:
        raise Refused(invalid("ExpireDate (432) is not a date")) from None


def _refuse_extras(message: Message) -> None:
    for tag, name in _NOT_OFFERED.items():
        if message.get(tag):
            raise _unsupported(f"{name} ({tag}) is not supported")


def _is_auction(message: Message) -> bool:
    return message.get(tags.OrdType) == OrdType.MARKET and message.get(tags.TimeInForce) == TimeInForce.AT_THE_OPENING


def new_order(user: str, message: Message) -> commands.Order:
    order = commands.Order(
        user=user,
        id=request_id(message),
        series=_text(message, tags.Symbol) or "",
        side=_side(message, tags.Side),
        qty=quantity(message.get(tags.OrderQty), "OrderQty (38)"),
    )
    if _is_auction(message):
        order.auction = True
    else:
        order.price = _price(message)
        order.tif = _tif(message)
    if message.has(tags.Account) or message.has(tags.Text):
        order.customer, order.info = _text(message, tags.Account), _text(message, tags.Text)
    if message.get(tags.PositionEffect) == PositionEffect.CLOSE:
        order.position = "close"
    for tag in _RARE_TAGS:
        if message.has(tag):
            _refuse_extras(message)
            order.until = _until(message)
            order.t1 = codes.AFTER_HOURS in [
                session.get(tags.TradingSessionID) for session in message.group(tags.NoTradingSessions)
            ]
            break
    return order


def multileg_order(user: str, message: Message, listed: Series | None) -> Command:
    """An order in the combination that Symbol names, else a tailor-made one."""
    entries = message.group(tags.NoLegs)
    legs = [(leg.get(tags.LegSymbol), _ratio(leg)) for leg in entries]
    if listed is not None and listed.spec.legs:
        if legs and sorted(legs) != sorted([(leg.series, leg.ratio) for leg in listed.spec.legs]):
            raise Refused(invalid(f"These are not the legs of {listed.name}"))
        order = new_order(user, message)
        if any(leg.get(tags.LegPositionEffect) == PositionEffect.CLOSE for leg in entries):
            closing = {
                leg.get(tags.LegSymbol) for leg in entries if leg.get(tags.LegPositionEffect) == PositionEffect.CLOSE
            }
            order.position = tuple(["close" if leg.series in closing else "open" for leg in listed.spec.legs])
        return order
    _refuse_extras(message)
    effects = [leg.get(tags.LegPositionEffect) or message.get(tags.PositionEffect) for leg in entries]
    fields = {
        "op": "tmc",
        "user": user,
        "id": request_id(message),
        "legs": [{"series": series, "ratio": ratio} for series, ratio in legs],
        "side": _side(message, tags.Side),
        "price": _price(message),
        "qty": quantity(message.get(tags.OrderQty), "OrderQty (38)"),
        "tif": _tif(message),
        "customer": _text(message, tags.Account),
        "info": _text(message, tags.Text),
        "position": ["close" if effect == PositionEffect.CLOSE else "open" for effect in effects]
        if PositionEffect.CLOSE in effects
        else "open",
    }
    return checked(fields)


def _ratio(leg: Fields) -> int:
    ratio = quantity(leg.get(tags.LegRatioQty) or "1", "LegRatioQty (623)")
    return ratio if _side(leg, tags.LegSide) == "buy" else -ratio


def amendment(user: str, message: Message, order: Order) -> Command:
    """A field that is left out stays as it is."""
    request_id(message)
    _refuse_extras(message)
    if message.get(tags.Side) and (_side(message, tags.Side) == "buy") != order.buy:
        raise Refused(invalid("Side (54) can't be changed"))
    if message.kind == MsgType.OrderCancelReplaceRequest and message.get(tags.Symbol) not in ("", order.series.name):
        raise Refused(invalid("Symbol (55) can't be changed"))
    fields: dict[str, Any] = {"op": "amend", "user": user, "id": order.id}
    if message.get(tags.OrderQty):
        fields["qty"] = quantity(message.get(tags.OrderQty), "OrderQty (38)")
    if not (order.terms.auction and _is_auction(message)):
        fields["price"] = _price(message) if message.get(tags.OrdType) else message.get(tags.Price) or None
        pending = order.outside is not None and len(order.outside.asks) > 0
        if message.get(tags.TimeInForce) and (pending or _tif(message) != TIF_NAMES[order.tif]):
            fields["tif"] = _tif(message)
    fields.update(until=_until(message), customer=_text(message, tags.Account), info=_text(message, tags.Text))
    return checked(fields)
