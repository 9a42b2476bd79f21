"""Quote, MassQuote and QuoteCancel, with their acknowledgements."""

from collections.abc import Callable
from typing import Any

from tradeguard.engine.gateways.fix import codes
from tradeguard.engine.gateways.fix.message import Fields, Message
from tradeguard.engine.gateways.fix.requests import checked, quantity
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.wire import optional
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.replies import Answer, Refusal, Refused, Reply, invalid, refuse

Apply = Callable[[Command], Reply]

_ACCEPTED, _REJECTED = "0", "5"
_BY_SYMBOL, _ALL = "1", "4"


def quote(user: str, message: Message, apply: Apply, sender: Sender) -> None:
    try:
        reply = apply(checked({"op": "quote", "user": user, **_item(message.get(117), message, message)}))
    except Refused as refused:
        reply = refused.refusal
    if _wants_answer(message, reply.ok):
        text = optional(58, codes.refusal_text(reply)) if isinstance(reply, Refusal) else ""
        status = _ACCEPTED if reply.ok else _REJECTED
        sender.send("AI", f"117={message.get(117)}\x0155={message.get(55)}\x01297={status}\x01{text}")


def mass_quote(user: str, message: Message, apply: Apply, sender: Sender) -> None:
    entries = [(quotes.get(302), entry) for quotes in message.group(296) for entry in quotes.group(295)]
    try:
        items = [_item(f"{message.get(117)}.{name}.{entry.get(299)}", entry, message) for name, entry in entries]
        reply = apply(checked({"op": "mass_quote", "user": user, "quotes": items}))
    except Refused as refused:
        reply = refused.refusal
    if not isinstance(reply, Answer):
        _acknowledge(message, _REJECTED, reply, "", sender)
        return
    refusals = [result for result in reply["results"] if isinstance(result, Refusal)]
    sets: dict[str, list[str]] = {}
    for (name, entry), result in zip(entries, reply["results"], strict=True):
        if isinstance(result, Refusal):
            fields = f"299={entry.get(299)}\x0155={entry.get(55)}\x01368={codes.quote_reason(result)}\x01"
            sets.setdefault(name, []).append(fields)
    listed = "".join(f"302={name}\x01295={len(each)}\x01{''.join(each)}" for name, each in sets.items())
    status = _REJECTED if refusals and len(refusals) == len(entries) else _ACCEPTED
    _acknowledge(
        message, status, refusals[0] if refusals else reply, f"296={len(sets)}\x01{listed}" if sets else "", sender
    )


def cancel(user: str, message: Message, quoted: list[str], apply: Apply, sender: Sender) -> None:
    """`quoted` are the series in which the user has a quote."""
    scope = message.get(298)
    names = quoted if scope == _ALL else [entry.get(55) for entry in message.group(295)]
    refusals: list[Reply] = []
    if scope != _ALL and not (scope == _BY_SYMBOL and names):
        refusals.append(refuse("unsupported", "QuoteCancelType (298) must be 1 with its Symbols, or 4 for all"))
        names = []
    for name in names:
        try:
            reply = apply(checked({"op": "quote", "user": user, "id": message.get(117), "series": name}))
        except Refused as refused:
            reply = refused.refusal
        if not reply.ok:
            refusals.append(reply)
    _acknowledge(message, _REJECTED if refusals else scope, refusals[0] if refusals else Answer(), "", sender)


def _acknowledge(message: Message, status: str, reply: Reply, sets: str, sender: Sender) -> None:
    if _wants_answer(message, reply.ok):
        why = ""
        if isinstance(reply, Refusal):
            why = f"300={codes.quote_reason(reply)}\x01{optional(58, codes.refusal_text(reply))}"
        sender.send("b", f"117={message.get(117)}\x01297={status}\x01{why}{sets}")


def _wants_answer(message: Message, accepted: bool) -> bool:
    """By QuoteResponseLevel, but a refusal is always told."""
    return not accepted or message.get(301) in ("", "2")


def _item(id: str, entry: Fields, message: Message) -> dict[str, Any]:
    return {
        "id": id,
        "series": entry.get(55),
        "bid": _side(entry.get(132), entry.get(134) or message.get(293), "BidPx (132)", "BidSize (134)"),
        "ask": _side(entry.get(133), entry.get(135) or message.get(294), "OfferPx (133)", "OfferSize (135)"),
    }


def _side(price: str, size: str, price_name: str, size_name: str) -> dict[str, Any] | None:
    """None for a side that is absent or has a size of 0."""
    if not price or (size and not size.strip("0.")):
        return None
    if not size:
        raise Refused(invalid(f"{price_name} needs a {size_name}"))
    return {"price": price, "qty": quantity(size, size_name)}
