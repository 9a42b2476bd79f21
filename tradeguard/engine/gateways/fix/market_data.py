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
_DELETE, _DELETE_THRU, _DELETE_FROM = "2", "3", "4"
_WIDEST_PERCENT = 5  # of the bid: a wider book may be of stub quotes, and only bounds the mark
_ONCE_AN_ENTRY = frozenset([tags.MDUpdateAction, tags.MDEntryType, tags.MDEntryPx])
_PRICE = re.compile(r"\+?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?")
_EXACT = Context(prec=200, rounding=ROUND_HALF_EVEN)


def entries_of(message: Message) -> tuple[Entry, list[Entry]]:
    """The fields before the entries, and each entry's. The count in NoMDEntries is not trusted."""
    head: Entry = {}
    entries: list[Entry] = []
    entry, first = head, 0
    for tag, value in zip(message.tag_numbers(), message.values, strict=True):
        if not first and (tags.NoMDEntries in head or tag in _ONCE_AN_ENTRY):
            first = tag
        if tag == first or (tag in _ONCE_AN_ENTRY and tag in entry):
            entry = {}
            entries.append(entry)
        entry[tag] = value
    return head, entries


def price_of(entry: Entry) -> int | None:
    """Rounded to our eight decimals. Feeds write 0 for no price, and no outright series has a lower one."""
    text = entry.get(tags.MDEntryPx, "").strip()
    if not _PRICE.fullmatch(text) or (number := Decimal(text)) > MAX_PRICE:
        return None
    return int(_EXACT.to_integral_value(_EXACT.scaleb(number, 8))) or None


def _time_of(entry: Entry) -> tuple[str, str]:
    return entry.get(tags.MDEntryDate, ""), entry.get(tags.MDEntryTime, "")


class Level(NamedTuple):
    price: int
    id: str


class Top:
    """One series' best bid, best offer and last trade, by MDEntryType."""

    def __init__(self) -> None:
        self.levels: dict[str, Level] = {}
        self._has_traded = False  # since the last mark

    def refresh(self, entries: list[Entry], kinds: frozenset[str]) -> None:
        """A full refresh. It may have a whole book, and a feed may leave out a trade that it has sent before."""
        self.clear_book()
        trade = self.levels.get(TRADE)
        for entry in sorted(entries, key=_time_of):  # some list the newest trade first
            kind, price = entry.get(tags.MDEntryType, ""), price_of(entry)
            if kind in kinds and price is not None:
                best = self.levels.get(kind)
                if best is None or kind == TRADE or (price > best.price if kind == BID else price < best.price):
                    self.levels[kind] = Level(price, entry.get(tags.MDEntryID, ""))
        self._has_traded |= trade is None or trade.price != self.levels[TRADE].price

    def update(self, entry: Entry, kinds: frozenset[str]) -> bool:
        """An entry of an incremental refresh. False if it says nothing of these prices."""
        id, price = entry.get(tags.MDEntryID, ""), price_of(entry)
        former = entry.get(tags.MDEntryRefID) or id
        known = (kind for kind, level in self.levels.items() if former and level.id == former)
        kind = entry.get(tags.MDEntryType) or next(known, "")
        depth = whole(entry.get(tags.MDPriceLevel) or entry.get(tags.MDEntryPositionNo, ""))
        action, level = entry.get(tags.MDUpdateAction), self.levels.get(kind)
        if kind == EMPTY_BOOK:
            self.clear_book()
        elif kind not in kinds or (depth > 1 and action != _DELETE_THRU):
            return False
        elif action in (_DELETE_THRU, _DELETE_FROM):
            self.levels.pop(kind, None)
        elif action == _DELETE:  # which may follow the entry that has taken its place
            if level and (level.id == id if id and level.id else price in (None, level.price)):
                del self.levels[kind]
        elif price is not None:
            self.levels[kind] = Level(price, id)
            self._has_traded |= kind == TRADE
        elif entry.get(tags.MDEntryPx) and kind != TRADE:  # without the field, only its size has changed
            self.levels.pop(kind, None)
        return True

    def take_mark(self, mark: int | None) -> int | None:
        """What becomes of the series' `mark`. None if these prices say nothing of it.

        A book that empties, widens or crosses must not bring back a trade that the market has left behind.
        """
        bid, offer, last = (self.levels[kind].price if kind in self.levels else 0 for kind in (BID, OFFER, TRADE))
        is_new, self._has_traded = self._has_traded and last > 0, False
        if bid > offer > 0:  # as in an auction
            bid = offer = 0
        if bid and offer and (offer - bid) * 100 <= bid * _WIDEST_PERCENT:
            return min(max(last, bid), offer) if last else (bid + offer) // 2
        start = last if is_new else mark
        if not start or not (last or (bid and offer)):
            return None
        bounded = min(max(start, bid), offer) if offer else max(start, bid)
        return bounded if bounded != mark or bounded == last or (bid and offer) else None

    def forget_trade(self) -> None:
        self.levels.pop(TRADE, None)

    def clear_book(self) -> None:
        self.levels.pop(BID, None)
        self.levels.pop(OFFER, None)
