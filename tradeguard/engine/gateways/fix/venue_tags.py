"""The fields that a venue wants besides an order's terms: its symbols, tags that we set, and tags that we pass on."""

from collections.abc import Collection
from typing import Final, TypeAlias

from tradeguard.engine.gateways.fix import dictionary as fix44
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.settings import text
from tradeguard.engine.gateways.fix.values import PartyRole
from tradeguard.engine.gateways.fix.wire import SOH

# Each tag's whole field. A group's count tag has its entries too.
Extras: TypeAlias = dict[int, str]

MOST_TAGS: Final = 100
MOST_CHARACTERS: Final = 4096  # of one order's
_HIGHEST_TAG: Final = 999_999_999
ADDRESSING: Final = frozenset(
    [
        tags.SenderSubID,
        tags.TargetSubID,
        tags.SenderLocationID,
        tags.TargetLocationID,
        tags.OnBehalfOfCompID,
        tags.OnBehalfOfSubID,
        tags.OnBehalfOfLocationID,
        tags.DeliverToCompID,
        tags.DeliverToSubID,
        tags.DeliverToLocationID,
    ]
)
# Conditions under which an order trades no more, and at no worse a price, than the limits have allowed.
HARMLESS_CONDITIONS: Final = frozenset(
    [
        tags.ExecInst,
        tags.MinQty,
        tags.MaxFloor,
        tags.MaxShow,
        tags.DisplayQty,
        tags.EffectiveTime,
        tags.ExpireTime,
        tags.TargetStrategy,
        tags.TargetStrategyParameters,
        tags.ParticipationRate,
    ]
)
_INSTRUMENT: Final = fix44.INSTRUMENT | {tags.MaturityDay}  # of FIX 4.2
_DATA: Final = frozenset([*fix44.DATA_AFTER, *fix44.DATA_AFTER.values()])
_OURS: Final = (fix44.HEADER - ADDRESSING) | {
    tags.CheckSum,
    tags.ClOrdID,
    tags.OrigClOrdID,
    tags.OrderID,
    tags.OrdStatusReqID,
    tags.Symbol,
    tags.Side,
    tags.OrderQty,
    tags.Price,
    tags.OrdType,
    tags.TimeInForce,
    tags.ExpireDate,
    tags.TransactTime,
    tags.NoTradingSessions,
    tags.NoLegs,
    tags.Username,
    tags.Password,
}
# We write these only for some orders. A client may pass its own, but no fixed value can stand for every order's.
_OF_ONE_ORDER: Final = frozenset(
    [
        tags.Account,
        tags.MaxFloor,
        tags.DisplayQty,
        tags.PositionEffect,
        tags.Text,
        tags.SelfMatchPreventionID,
        tags.SelfMatchPreventionInstruction,
    ]
)
_GROUP_OF: Final = {
    tag: count
    for count, group in fix44.GROUPS.items()
    if count not in (tags.NoQuoteEntries, tags.NoQuoteSets)
    for tag in group.members
}


# Reading the venues file


def _tag(given: object) -> int:
    tag = int(given) if isinstance(given, str) and given.isascii() and given.isdecimal() and len(given) < 10 else given
    if type(tag) is not int or not 0 < tag <= _HIGHEST_TAG:
        raise ValueError(f"has {str(given)[:64]}, which is not a tag's number", str(given))
    if tag in _OURS:
        why = "which TradeGuard writes itself"
    elif tag in fix44.CONDITIONS and tag not in HARMLESS_CONDITIONS:
        why = "which would change an order in a way that the limits can't see"
    elif tag in _DATA:
        why = "which is for raw data"
    elif tag in _GROUP_OF:
        why = f"which belongs in the repeating group {_GROUP_OF[tag]}"
    else:
        return tag
    raise ValueError(f"has {tag}, {why}", str(tag))


def read_tags(value: object) -> frozenset[int]:
    if not isinstance(value, list) or len(value) > MOST_TAGS:
        raise ValueError(f"must be a list of up to {MOST_TAGS} tags, such as [50, 1028]")
    return frozenset(_tag(each) for each in value)


def _refuse(found: Collection[int], why: str) -> None:
    if found:
        raise ValueError(f"has {min(found)}, {why}", str(min(found)))


def read_passed(value: object) -> frozenset[int]:
    passed = read_tags(value)
    why = "with which a client could name another series than was checked. Give it in `symbols`"
    _refuse(passed & _INSTRUMENT - {tags.SecurityExchange}, why)
    return passed


def _field(tag: int, value: object, inner: str) -> str:
    try:
        return f"{tag}={value if type(value) is int else text(value)}{SOH}"
    except ValueError as error:
        raise ValueError(f"has a value for {inner[:64]} that {error}", inner) from None


def _fields(value: object) -> Extras:
    if not isinstance(value, dict) or len(value) > MOST_TAGS:
        raise ValueError(f'must be a table of up to {MOST_TAGS} tags, such as {{ 207 = "XHKF" }}')
    fields = {_tag(name): _field(_tag(name), each, name) for name, each in value.items()}
    _refuse(fields.keys() & fix44.GROUPS.keys(), "a repeating group, which can only be passed on")
    _refuse(fields.keys() & _OF_ONE_ORDER, "which TradeGuard writes from each order as it was checked")
    return fields


def read_set(value: object) -> Extras:
    fields = _fields(value)
    naming = _INSTRUMENT - {tags.SecurityExchange, tags.SecurityType, tags.SecurityIDSource}
    _refuse(fields.keys() & naming, "which could name another series than was checked. Give it in `symbols`")
    return fields


def read_symbols(value: object) -> dict[str, Extras]:
    if not isinstance(value, dict):
        raise ValueError('must be a table of series, such as { HSIZ6 = "HSI DEC26" }')
    symbols: dict[str, Extras] = {}
    named: dict[frozenset[str], str] = {}
    for series, given in value.items():
        others = dict(given) if isinstance(given, dict) else {str(tags.Symbol): given}
        symbol = _field(tags.Symbol, others.pop(str(tags.Symbol), series), series)
        try:
            symbols[series] = {tags.Symbol: symbol, **_fields(others)}
        except ValueError as error:
            raise ValueError(f"{error.args[0]}, for {series[:64]}", series) from None
        if (earlier := named.setdefault(frozenset(symbols[series].values()), series)) != series:
            raise ValueError(f"gives {series[:64]} the same symbol as {earlier[:64]}", series)
    return symbols


# Taking them from a client's message


def _number(field: str) -> int:
    return int(field.partition("=")[0])


def passed_on(message: Message, wanted: Collection[int]) -> Extras:
    passed: Extras = {}
    starts = [slot.position for slot in message.section.slots.values()]
    every = message.tag_numbers()
    for start, end in zip(starts, [*starts[1:], len(every)], strict=True):
        numbers = every[start:end]
        fields = [f"{every[at]}={message.values[at]}" for at in range(start, end)]
        # The parser takes a firm's own tags that follow a group for a part of its last entry.
        while len(numbers) > 1 and numbers[-1] > fix44.LAST_STANDARD_TAG and numbers.count(numbers[-1]) == 1:
            tag, field = numbers.pop(), fields.pop()
            if tag in wanted:
                passed[tag] = field + SOH
        if numbers[0] in wanted:
            kept = (field for tag, field in zip(numbers, fields, strict=True) if tag not in _DATA)
            passed[numbers[0]] = SOH.join(kept) + SOH
    return passed


# Writing them


def symbol_of(extras: Extras, series: str) -> str:
    return extras[tags.Symbol][3:-1] if tags.Symbol in extras else series


def series_of(symbols: dict[str, Extras], report: Message) -> str:
    """The series that a report names, or else its Symbol."""
    symbol = report.get(tags.Symbol)
    found = [
        series
        for series, fields in symbols.items()
        if symbol_of(fields, series) == symbol
        and all(field == f"{tag}={report.get(tag)}{SOH}" for tag, field in fields.items() if report.get(tag))
    ]
    return found[0] if len(found) == 1 else symbol


def addressing(extras: Extras) -> str:
    """These belong to the header, so they come before any other."""
    return "".join(field for tag, field in extras.items() if tag in ADDRESSING)


def about_an_order(extras: Extras, also: Collection[int]) -> str:
    """What a cancel or a status request needs to name the instrument. More could get it rejected."""
    return "".join(field for tag, field in extras.items() if (tag in _INSTRUMENT or tag in also) and _is_in_body(tag))


def with_terms(terms: str, extras: Extras) -> str:
    """The fields of an order or an amendment. `terms` end with our Parties."""
    replaced = extras.keys() - {tags.NoPartyIDs}
    terms = "".join(field + SOH for field in terms.split(SOH)[:-1] if _number(field) not in replaced)
    if tags.NoPartyIDs in extras:
        terms, _, ours = terms.rpartition(f"{SOH}{tags.NoPartyIDs}=")
        # The trading ID is ours to name: a report that we have no record of is counted by it.
        trader = f"{SOH}{tags.PartyRole}={PartyRole.EXECUTING_TRADER}{SOH}"
        entries = _parties(ours) + [entry for entry in _parties(extras[tags.NoPartyIDs]) if trader not in entry]
        terms += f"{SOH}{tags.NoPartyIDs}={len(entries)}{SOH}{''.join(entries)}"
    return "".join(field for tag, field in extras.items() if _is_in_body(tag) and tag != tags.NoPartyIDs) + terms


def _is_in_body(tag: int) -> bool:
    return tag not in ADDRESSING and tag != tags.Symbol


def _parties(group: str) -> list[str]:
    return [f"{tags.PartyID}={entry}{SOH}" for entry in group[:-1].split(f"{SOH}{tags.PartyID}=")[1:]]
