"""Reading FIX market data: a message's entries, and the mark that a series' best prices and last trade give.

Feeds differ in the order of their fields, and add their own. So entries are told apart by their tags, with no layout.
"""

import re
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import NamedTuple, TypeAlias

from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Message, whole
from tradeguard.engine.protocol.numbers import MAX_PRICE

Entry: TypeAlias = dict[int, str]

BID, OFFER, TRADE, EMPTY_BOOK = "0", "1", "2", "J"
ENTRY_TYPES = {"bid": BID, "offer": OFFER, "trade": TRADE}
_DELETE = "2"
_ONCE_AN_ENTRY = frozenset([tags.MDUpdateAction, tags.MDEntryType, tags.MDEntryPx])
_PRICE = re.compile(r"\+?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?")
_EXACT = Context(prec=200, rounding=ROUND_HALF_EVEN)


def entries_of(message: Message) -> tuple[Entry, list[Entry]]:
    """The fields before the entries, and each entry's. The count in NoMDEntries is not trusted."""
    head: Entry = {}
    entries: list[Entry] = []
    entry, first = head, 0
    for slot, field in zip(message.layout.slots, message.fields, strict=False):
        tag = slot.tag
        if not first and (tags.NoMDEntries in head or tag in _ONCE_AN_ENTRY):
            first = tag
        if tag == first or (tag in _ONCE_AN_ENTRY and tag in entry):
            entry = {}
            entries.append(entry)
        entry[tag] = field[slot.start :]
    return head, entries


def price_of(entry: Entry) -> int | None:
    """Rounded to our eight decimals. Feeds write 0 for no price, and no outright series has a lower one."""
    text = entry.get(tags.MDEntryPx, "").strip()
    if not _PRICE.fullmatch(text) or (number := Decimal(text)) > MAX_PRICE:
        return None
    return int(_EXACT.to_integral_value(_EXACT.scaleb(number, 8))) or None


class Level(NamedTuple):
    price: int
    id: str


class Top:
    """One series' best bid, best offer and last trade, by MDEntryType."""

    def __init__(self) -> None:
        self.levels: dict[str, Level] = {}

    def refresh(self, entries: list[Entry], kinds: frozenset[str]) -> None:
        """A full refresh. It may have a whole book, and a feed may leave out a trade that it has sent before."""
        self._clear_book()
        for entry in entries:
            kind, price = entry.get(tags.MDEntryType, ""), price_of(entry)
            if kind in kinds and price is not None:
                best = self.levels.get(kind)
                if best is None or kind == TRADE or (price > best.price if kind == BID else price < best.price):
                    self.levels[kind] = Level(price, entry.get(tags.MDEntryID, ""))

    def update(self, entry: Entry, kinds: frozenset[str]) -> bool:
        """An entry of an incremental refresh. False if it says nothing of these prices."""
        id, price = entry.get(tags.MDEntryID, ""), price_of(entry)
        former = entry.get(tags.MDEntryRefID) or id
        known = (kind for kind, level in self.levels.items() if former and level.id == former)
        kind = entry.get(tags.MDEntryType) or next(known, "")
        depth = whole(entry.get(tags.MDPriceLevel) or entry.get(tags.MDEntryPositionNo, ""))
        if kind == EMPTY_BOOK:
            self._clear_book()
        elif kind not in kinds or depth > 1:
            return False
        elif entry.get(tags.MDUpdateAction) == _DELETE:  # which may follow the entry that has taken its place
            if (level := self.levels.get(kind)) and (level.id == id if id else price in (None, level.price)):
                del self.levels[kind]
        elif price is not None:
            self.levels[kind] = Level(price, id)
        elif entry.get(tags.MDEntryPx) and kind != TRADE:  # without the field, only its size has changed
            self.levels.pop(kind, None)
        return True

    def mark(self) -> int | None:
        """The last trade, kept between the bid and the offer. With no trade, their midpoint."""
        bid, offer, last = (self.levels[kind].price if kind in self.levels else 0 for kind in (BID, OFFER, TRADE))
        if bid > offer > 0:  # as in an auction
            return last or None
        if last:
            return min(max(last, bid), offer) if offer else max(last, bid)
        return (bid + offer) // 2 if bid and offer else None

    def _clear_book(self) -> None:
        self.levels.pop(BID, None)
        self.levels.pop(OFFER, None)
