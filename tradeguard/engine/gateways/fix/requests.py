"""A client's order messages as the engine's commands. Each function raises `Refused` for what we can't take."""

import datetime
import re
from typing import Any, Final

from tradeguard.engine.core.external import last_asked
from tradeguard.engine.core.orders import TIF_NAMES, Order, Series
from tradeguard.engine.core.state import State
from tradeguard.engine.gateways.fix import codes, order_types, tags
from tradeguard.engine.gateways.fix.dictionary import AFTER_HOURS, CONDITIONS, ZERO
from tradeguard.engine.gateways.fix.message import Fields, Message, whole
from tradeguard.engine.gateways.fix.values import MsgType, OrdType, PositionEffect, TimeInForce
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.codec import Invalid, convert
from tradeguard.engine.protocol.commands import MAX_ID, MAX_TEXT, Command
from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.engine.protocol.replies import Refused, invalid, refuse

_Order: Final = commands.Order
_NAMES: Final = {number: name for name, number in vars(tags).items() if isinstance(number, int)}


def unsupported(text: str) -> Refused:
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
        raise unsupported(f"The side ({tag}) must be 1 (buy) or 2 (sell)")
    return side


def _tif(message: Message) -> Any:
    tif = codes.TIFS.get(message.get(tags.TimeInForce))
    if tif is None:
        raise unsupported("TimeInForce (59) must be 0, 1, 3, 4 or 6, or 2 for an auction order")
    if tif == "gtd" and not message.get(tags.ExpireDate):
        raise Refused(invalid("TimeInForce 6 needs an ExpireDate (432)"))
    return tif


def _price(message: Message) -> str:
    if message.get(tags.OrdType) != OrdType.LIMIT:
        raise unsupported("OrdType (40) must be 2 (limit), or 1 with TimeInForce 2 for an auction order")
    price = message.get(tags.Price)
    if not price:
        raise Refused(invalid("A limit order needs a Price (44)"))
    return price


def _price_of_type(message: Message, is_market: bool) -> str | None:
    price = message.get(tags.Price)
    return None if is_market and is_zero(price) else price or None


def _until(message: Message) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(message.get(tags.ExpireDate)) if message.get(tags.ExpireDate) else None
    except ValueError:
        raise Refused(invalid("ExpireDate (432) is not a date")) from None


def account_named(state: State, user: str, message: Message) -> str | None:
    """The participant's account whose code is the message's Account. Any other Account is free text."""
    trading_id = state.trading_ids.get(user) if message.has(tags.Account) else None
    if trading_id is None:
        return None
    account = state.accounts.by_code.get((trading_id.group.participant, message.get(tags.Account)))
    return None if account is None else account.name


def smp_terms(message: Message) -> dict[str, Any]:
    """Those of `smp` and `smp_cancels` that the message gives."""
    terms: dict[str, Any] = {}
    if message.has(tags.SelfMatchPreventionID):
        terms["smp"] = _text(message, tags.SelfMatchPreventionID)
    if message.has(tags.SelfMatchPreventionInstruction):
        terms["smp_cancels"] = codes.SMP_CANCELS.get(message.get(tags.SelfMatchPreventionInstruction))
        if terms["smp_cancels"] is None:
            raise unsupported("SelfMatchPreventionInstruction (2964) must be 1 (cancel aggressive) or 2 (passive)")
    return terms


def is_zero(text: str) -> bool:
    """True of an absent field too."""
    return re.fullmatch(ZERO, text) is not None


def refuse_conditions(message: Message, qty: int = 0, after_hours: bool = False) -> None:
    """Refuse the fields that we can't obey, since to ignore one would enter another order than was meant.

    `qty` is the order's size, if it has just one. `after_hours` is whether it is kept for that session.
    """
    for slot in message.conditions:
        tag, value = slot.tag, message.values[slot.position]
        if tag == tags.MaxShow or tag == tags.DisplayQty:
            obeyed = 0 < qty <= whole(value.partition(".")[0])  # the book shows all of an order
        else:
            obeyed = after_hours and tag == tags.TradingSessionID and value == AFTER_HOURS
        if not obeyed and not re.fullmatch(CONDITIONS[tag], value):
            raise unsupported(f"{_NAMES[tag]} ({tag}) is not supported with this value")


def _sessions(message: Message) -> list[str]:
    """Some engines send a TradingSessionID outside its group."""
    return [message.values[slot.position] for slot in message.conditions if slot.tag == tags.TradingSessionID]


def _is_auction(message: Message) -> bool:
    if message.get(tags.OrdType) != OrdType.MARKET or message.get(tags.TimeInForce) != TimeInForce.AT_THE_OPENING:
        return False
    if not is_zero(message.get(tags.Price)):
        raise Refused(invalid("An auction order has no Price (44)"))
    return True


def new_order(user: str, message: Message, account: str | None, outside: bool = False) -> commands.Order:
    qty = quantity(message.get(tags.OrderQty), "OrderQty (38)")
    id, series, side = request_id(message), _text(message, tags.Symbol) or "", _side(message, tags.Side)
    if _is_auction(message):
        order = _Order(user, id, series, side, qty, auction=True)
    elif outside and (message.conditions or message.get(tags.OrdType) != OrdType.LIMIT):
        order = _Order(user, id, series, side, qty, **order_types.take_new(message, qty))
        order.price, order.tif = _price_of_type(message, order.market), _tif(message)
    else:
        order = _Order(user, id, series, side, qty, _price(message), _tif(message))
    if message.has(tags.Account):
        order.customer, order.account = _text(message, tags.Account), account
    if message.has(tags.Text):
        order.info = _text(message, tags.Text)
    if message.get(tags.PositionEffect) == PositionEffect.CLOSE:
        order.position = "close"
    if message.layout.has_rare_terms:
        order.until = _until(message)
        for name, value in smp_terms(message).items():
            setattr(order, name, value)
    if message.conditions:
        order.t1 = AFTER_HOURS in _sessions(message)
        refuse_conditions(message, qty, order.t1)
    return order


def is_well_formed(order: commands.Order) -> bool:
    """Of what `new_order` gives: true if the codec is sure to take it as it is. For the rest, it must be asked."""
    return bool(order.id and order.series) and order.smp is None and order.display is None


def multileg_order(user: str, message: Message, listed: Series | None, account: str | None) -> Command:
    """An order in the combination that Symbol names, else a tailor-made one."""
    entries = message.group(tags.NoLegs)
    qty = quantity(message.get(tags.OrderQty), "OrderQty (38)")
    legs = _legs(message, qty)
    if listed is not None and listed.spec.legs:
        _check_legs(legs, listed)
        order = new_order(user, message, account)
        if any(leg.get(tags.LegPositionEffect) == PositionEffect.CLOSE for leg in entries):
            closing = {
                leg.get(tags.LegSymbol) for leg in entries if leg.get(tags.LegPositionEffect) == PositionEffect.CLOSE
            }
            order.position = tuple(["close" if leg.series in closing else "open" for leg in listed.spec.legs])
        return order
    refuse_conditions(message, qty)
    if message.has(tags.ExpireDate):
        raise unsupported("ExpireDate (432) is not supported in a tailor-made combination")
    effects = [leg.get(tags.LegPositionEffect) or message.get(tags.PositionEffect) for leg in entries]
    fields = {
        "op": "tmc",
        "user": user,
        "id": request_id(message),
        "legs": [{"series": series, "ratio": ratio} for series, ratio in legs],
        "side": _side(message, tags.Side),
        "price": _price(message),
        "qty": qty,
        "tif": _tif(message),
        "customer": _text(message, tags.Account),
        "account": account,
        "info": _text(message, tags.Text),
        "position": ["close" if effect == PositionEffect.CLOSE else "open" for effect in effects]
        if PositionEffect.CLOSE in effects
        else "open",
        **smp_terms(message),
    }
    return checked(fields)


def _legs(message: Message, qty: int) -> list[tuple[str, int]]:
    """Each leg's series and ratio, which is negative for a sale."""
    legs = []
    for leg in message.group(tags.NoLegs):
        ratio = quantity(leg.get(tags.LegRatioQty) or "1", "LegRatioQty (623)")
        for tag, name in ((tags.LegQty, "LegQty (687)"), (tags.LegOrderQty, "LegOrderQty (685)")):
            if leg.has(tag) and quantity(leg.get(tag), name) != ratio * qty:
                raise Refused(invalid(f"{name} must be OrderQty (38) times LegRatioQty (623)"))
        legs.append((leg.get(tags.LegSymbol), ratio if _side(leg, tags.LegSide) == "buy" else -ratio))
    return legs


def _check_legs(legs: list[tuple[str, int]], listed: Series) -> None:
    if legs and sorted(legs) != sorted([(leg.series, leg.ratio) for leg in listed.spec.legs]):
        raise Refused(invalid(f"These are not the legs of {listed.name}"))


def new_total(message: Message) -> int:
    """A replace's OrderQty; 0 if it has none."""
    return quantity(message.get(tags.OrderQty), "OrderQty (38)") if message.has(tags.OrderQty) else 0


def amendment(user: str, message: Message, order: Order, account: str | None, outside: bool) -> Command:
    """A field that is left out stays as it is."""
    qty = new_total(message)
    total = qty or last_asked(order).qty
    sessions = _sessions(message)
    if sessions and (AFTER_HOURS in sessions) != order.terms.t1:
        raise Refused(invalid("TradingSessionID (336) can't be changed"))
    if any(getattr(order.terms, name) != value for name, value in smp_terms(message).items()):
        raise Refused(invalid("SelfMatchPreventionID (2362) and its instruction (2964) can't be changed"))
    named_another = account is not None and (order.account is None or order.account.name != account)
    if named_another and message.get(tags.Account) != order.terms.customer:
        raise Refused(invalid("An order can't be moved to another Account (1)"))
    kind, typed = order_types.of(order.terms), {}
    if outside:
        if message.get(tags.OrdType) not in ("", kind):
            raise unsupported("OrdType (40) can't be changed")
        typed = order_types.take(message, kind, total if last_asked(order).terms.display is None else MAX_QTY + 1)
    refuse_conditions(message, total, order.terms.t1)
    _check_legs(_legs(message, total), order.series)
    if message.get(tags.Side) and (_side(message, tags.Side) == "buy") != order.buy:
        raise Refused(invalid("Side (54) can't be changed"))
    if message.kind == MsgType.OrderCancelReplaceRequest and message.get(tags.Symbol) not in ("", order.series.name):
        raise Refused(invalid("Symbol (55) can't be changed"))
    fields: dict[str, Any] = {"op": "amend", "user": user, "id": order.id, "qty": qty or None, **typed}
    if not (order.terms.auction and _is_auction(message)):
        fields["price"] = (
            _price(message)
            if message.get(tags.OrdType) and kind == OrdType.LIMIT
            else _price_of_type(message, order.terms.market)
        )
        pending = order.outside is not None and len(order.outside.asks) > 0
        if message.get(tags.TimeInForce) and (pending or _tif(message) != TIF_NAMES[order.tif]):
            fields["tif"] = _tif(message)
    fields.update(until=_until(message), customer=_text(message, tags.Account), info=_text(message, tags.Text))
    return checked(fields)
