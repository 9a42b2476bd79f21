"""Quote, MassQuote and QuoteCancel, with their acknowledgements."""

from collections.abc import Callable
from typing import TypedDict

from tradeguard.engine.gateways.fix import codes, tags
from tradeguard.engine.gateways.fix.message import Fields, Message
from tradeguard.engine.gateways.fix.requests import (
    checked,
    is_zero,
    new_total,
    quantity,
    refuse_conditions,
    smp_terms,
    unsupported,
)
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.values import MsgType, OrdType
from tradeguard.engine.gateways.fix.wire import optional
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.replies import OK, Answer, Refusal, Refused, Reply, invalid, refuse

Apply = Callable[[Command], Reply]
NameSeries = Callable[[Fields], None]

_ACCEPTED, _REJECTED = "0", "5"  # QuoteStatus
_BY_SYMBOL, _ALL = "1", "4"  # QuoteCancelType
_ACKNOWLEDGE_EACH = "2"  # QuoteResponseLevel


class _Side(TypedDict):
    price: str
    qty: int


class _Item(TypedDict):
    id: str
    series: str
    bid: _Side | None
    ask: _Side | None


def quote(
    user: str, message: Message, account: str | None, name_series: NameSeries, apply: Apply, sender: Sender
) -> None:
    try:
        if message.layout.describes:
            name_series(message)
        item = _item(message.get(tags.QuoteID), message, message)
        terms = _firm_terms(message, [item])
        reply = apply(checked({"op": "quote", "user": user, "account": account, **item, **terms}))
    except Refused as refused:
        reply = refused.refusal
    if _wants_answer(message, reply.ok):
        text = optional(tags.Text, codes.refusal_text(reply)) if isinstance(reply, Refusal) else ""
        status = _ACCEPTED if reply.ok else _REJECTED
        body = (
            f"{tags.QuoteID}={message.get(tags.QuoteID)}\x01{tags.Symbol}={message.get(tags.Symbol)}\x01"
            f"{tags.QuoteStatus}={status}\x01{text}"
        )
        if reply is OK:
            sender.send(MsgType.QuoteStatusReport, body)
        else:
            sender.answer(MsgType.QuoteStatusReport, body)


def mass_quote(
    user: str, message: Message, account: str | None, name_series: NameSeries, apply: Apply, sender: Sender
) -> None:
    entries = [
        (quotes.get(tags.QuoteSetID), entry)
        for quotes in message.group(tags.NoQuoteSets)
        for entry in quotes.group(tags.NoQuoteEntries)
    ]
    try:
        for _, entry in entries if message.layout.describes else []:
            try:
                name_series(entry)
            except Refused:  # the engine then refuses that entry alone, as it does any unknown series
                entry.put(tags.Symbol, "[N/A]")
        items = [
            _item(f"{message.get(tags.QuoteID)}.{name}.{entry.get(tags.QuoteEntryID)}", entry, message)
            for name, entry in entries
        ]
        terms = _firm_terms(message, items)
        reply = apply(checked({"op": "mass_quote", "user": user, "account": account, "quotes": items, **terms}))
    except Refused as refused:
        reply = refused.refusal
    if not isinstance(reply, Answer):
        _acknowledge(message, _REJECTED, reply, "", sender)
        return
    refusals = [result for result in reply["results"] if isinstance(result, Refusal)]
    sets: dict[str, list[str]] = {}
    for (name, entry), result in zip(entries, reply["results"], strict=True):
        if isinstance(result, Refusal):
            fields = (
                f"{tags.QuoteEntryID}={entry.get(tags.QuoteEntryID)}\x01{tags.Symbol}={entry.get(tags.Symbol)}\x01"
                f"{tags.QuoteEntryRejectReason}={codes.quote_reason(result)}\x01"
            )
            sets.setdefault(name, []).append(fields)
    listed = "".join(
        f"{tags.QuoteSetID}={name}\x01{tags.NoQuoteEntries}={len(each)}\x01{''.join(each)}"
        for name, each in sets.items()
    )
    status = _REJECTED if refusals and len(refusals) == len(entries) else _ACCEPTED
    _acknowledge(
        message,
        status,
        refusals[0] if refusals else reply,
        f"{tags.NoQuoteSets}={len(sets)}\x01{listed}" if sets else "",
        sender,
    )


def cancel(
    user: str, message: Message, quoted: list[str], name_series: NameSeries, apply: Apply, sender: Sender
) -> None:
    """`quoted` are the series in which the user has a quote."""
    scope = message.get(tags.QuoteCancelType)
    entries = message.group(tags.NoQuoteEntries) if scope == _BY_SYMBOL else []
    names = quoted if scope == _ALL else []
    replies: list[Reply] = []
    if scope != _ALL and not entries:
        replies.append(refuse("unsupported", "QuoteCancelType (298) must be 1 with its Symbols, or 4 for all"))
    for entry in entries:
        try:
            name_series(entry)
            names.append(entry.get(tags.Symbol))
        except Refused as refused:
            replies.append(refused.refusal)
    for name in names:
        try:
            reply = apply(checked({"op": "quote", "user": user, "id": message.get(tags.QuoteID), "series": name}))
        except Refused as refused:
            reply = refused.refusal
        replies.append(reply)
    refusals = [each for each in replies if not each.ok]
    outcome: Reply = refusals[0] if refusals else Answer(results=replies)
    _acknowledge(message, _REJECTED if refusals else scope, outcome, "", sender)


def _acknowledge(message: Message, status: str, reply: Reply, sets: str, sender: Sender) -> None:
    if _wants_answer(message, reply.ok):
        why = ""
        if isinstance(reply, Refusal):
            why = (
                f"{tags.QuoteRejectReason}={codes.quote_reason(reply)}\x01"
                f"{optional(tags.Text, codes.refusal_text(reply))}"
            )
        body = f"{tags.QuoteID}={message.get(tags.QuoteID)}\x01{tags.QuoteStatus}={status}\x01{why}{sets}"
        if isinstance(reply, Answer) and "results" in reply and any(each is OK for each in reply["results"]):
            sender.send(MsgType.MassQuoteAcknowledgement, body)
        else:
            sender.answer(MsgType.MassQuoteAcknowledgement, body)


def _wants_answer(message: Message, accepted: bool) -> bool:
    """By QuoteResponseLevel, but a refusal is always told."""
    return not accepted or message.get(tags.QuoteResponseLevel) in ("", _ACKNOWLEDGE_EACH)


def _firm_terms(message: Message, items: list[_Item]) -> dict[str, object]:
    """A message that only withdraws quotes is taken whatever else it says."""
    sizes = {side["qty"] for item in items for side in (item["bid"], item["ask"]) if side is not None}
    if sizes:
        refuse_conditions(message)
        if not is_zero(message.get(tags.OrderQty)) and sizes != {new_total(message)}:
            raise Refused(invalid("OrderQty (38) must be the size of each side, or left out"))
    return smp_terms(message) if sizes else {}


def _item(id: str, entry: Fields, message: Message) -> _Item:
    bid = _side(entry, tags.BidPx, tags.BidSize, message.get(tags.DefBidSize), "BidPx (132)", "BidSize (134)")
    ask = _side(entry, tags.OfferPx, tags.OfferSize, message.get(tags.DefOfferSize), "OfferPx (133)", "OfferSize (135)")
    if (bid or ask) and entry.get(tags.OrdType) not in ("", OrdType.LIMIT):
        raise unsupported("A quote's OrdType (40) must be 2 (limit)")
    return {"id": id, "series": entry.get(tags.Symbol), "bid": bid, "ask": ask}


def _side(entry: Fields, price_tag: int, size_tag: int, default: str, price_name: str, size_name: str) -> _Side | None:
    """None for a side that is absent or has a size of 0."""
    price, size = entry.get(price_tag), entry.get(size_tag)
    if not price:
        if not is_zero(size):
            raise Refused(invalid(f"{size_name} needs a {price_name}"))
        return None
    size = size or default
    if not size:
        raise Refused(invalid(f"{price_name} needs a {size_name}"))
    return {"price": price, "qty": quantity(size, size_name)} if size.strip("0.") else None
