"""An order book: entries queued by price, then time. It knows nothing of who owns them."""

from heapq import heappop, heappush
from typing import Final, TypeAlias, final

from mypy_extensions import mypyc_attr

ALL_LEVELS: Final = 1 << 40

Levels: TypeAlias = list[tuple[int, int]]  # each level's price and quantity, best first


@mypyc_attr(acyclic=True)
class Entry:
    def __init__(self, buy: bool, price: int) -> None:
        self.buy = buy
        self.price = price
        self.open = 0  # while it is in the book, change this only through `resize`
        self.rank = 0  # its place in time, from which a book can be rebuilt; 0 outside the book
        self.level: Level | None = None
        self.ahead: Entry | None = None
        self.behind: Entry | None = None

    def resize(self, open: int) -> None:
        level = self.level
        if level is not None:
            level.side.will_change(level.price, level.qty)
            level.qty += open - self.open
        self.open = open


@final
@mypyc_attr(acyclic=True)
class Level:
    """The queue at one price. It is never empty."""

    def __init__(self, side: "Side", price: int) -> None:
        self.side = side
        self.price = price
        self.qty = 0
        self.first: Entry | None = None
        self.last: Entry | None = None

    def entries(self) -> list[Entry]:
        entries = []
        entry = self.first
        while entry is not None:
            entries.append(entry)
            entry = entry.behind
        return entries


@final
@mypyc_attr(acyclic=True)
class Side:
    def __init__(self, buy: bool) -> None:
        self.buy = buy
        self._levels: Final[list[Level]] = []  # the best is last, where most of the changes are
        self.reading: Reading | None = None  # one that goes on between commands

    def will_change(self, price: int, qty: int) -> None:
        if self.reading is not None:
            self.reading.keep(price, qty)

    def best(self) -> Level | None:
        return self._levels[-1] if self._levels else None

    def worst_price(self) -> int:
        return self._levels[0].price if self._levels else 0

    def levels(self) -> list[Level]:
        """Best first."""
        return self._levels[::-1]

    def top(self, most: int) -> Levels:
        levels, last = self._levels, len(self._levels) - 1
        return [(levels[last - depth].price, levels[last - depth].qty) for depth in range(min(most, last + 1))]

    def level(self, depth: int) -> Level | None:
        """The best is at 0."""
        return self._levels[-1 - depth] if depth < len(self._levels) else None

    def count_within(self, price: int) -> int:
        """The number of levels that an order from the other side at `price` trades with."""
        return len(self._levels) - self._index(price)

    def entries(self) -> list[Entry]:
        """In the order in which they would trade."""
        return [entry for level in self.levels() for entry in level.entries()]

    def reaches(self, level: Level, price: int) -> bool:
        """Whether an order from the other side at `price` trades with this level."""
        return level.price >= price if self.buy else level.price <= price

    def first_within(self, price: int) -> Entry | None:
        """The entry that an order from the other side at `price` meets first."""
        level = self.best()
        return level.first if level is not None and self.reaches(level, price) else None

    def holds(self, qty: int, price: int) -> bool:
        """Whether an order from the other side at `price` would fill `qty`."""
        for level in reversed(self._levels):
            if qty <= 0 or not self.reaches(level, price):
                break
            qty -= level.qty
        return qty <= 0

    def _index(self, price: int) -> int:
        """Of the worst level that is at least as good as `price`."""
        low, high = 0, len(self._levels)
        while low < high:
            middle = (low + high) >> 1
            if self.reaches(self._levels[middle], price):
                high = middle
            else:
                low = middle + 1
        return low

    def add(self, entry: Entry) -> None:
        index = self._index(entry.price)
        if index < len(self._levels) and self._levels[index].price == entry.price:
            level = self._levels[index]
        else:
            level = Level(self, entry.price)
            self._levels.insert(index, level)
        self.will_change(level.price, level.qty)
        if level.last is None:
            level.first = entry
        else:
            level.last.behind = entry
        entry.ahead = level.last
        entry.level = level
        level.last = entry
        level.qty += entry.open

    def remove(self, entry: Entry, level: Level) -> None:
        self.will_change(level.price, level.qty)
        if entry.ahead is None:
            level.first = entry.behind
        else:
            entry.ahead.behind = entry.behind
        if entry.behind is None:
            level.last = entry.ahead
        else:
            entry.behind.ahead = entry.ahead
        entry.level = entry.ahead = entry.behind = None
        level.qty -= entry.open
        if level.first is None:
            self._levels.pop(self._index(level.price))


@final
@mypyc_attr(acyclic=True)
class Reading:
    """A side's levels as they are now, to be read a few at a time. While it is the side's `reading`, they may change.

    It knows a level by its place: the price, or for a bid its negative, so that the best comes first.
    """

    def __init__(self, side: Side, added: Levels) -> None:
        """`added` is what to show at each price beyond the side's own quantity. It may be negative."""
        self._sign = -1 if side.buy else 1
        self._reached: int | None = None
        self._kept: Final[dict[int, int]] = {}  # by place, the quantity to show instead of the side's
        self._places: Final[list[int]] = []  # a heap of those
        self._end = self._sign * side.worst_price()
        self.done = False
        for price, qty in added:
            place, level = self._sign * price, side.level(side.count_within(price - self._sign))
            self._end = max(self._end, place)
            self.keep(price, level.qty if level is not None and level.price == price else 0)
            self._kept[place] += qty

    def keep(self, price: int, qty: int) -> None:
        place = self._sign * price
        if place <= self._end and (self._reached is None or place > self._reached) and place not in self._kept:
            self._kept[place] = qty
            heappush(self._places, place)

    def read(self, side: Side, most: int) -> Levels:
        """What is shown at the next `most` prices, of which some may have nothing."""
        found: Levels = []
        sign, places = self._sign, self._places
        depth = 0 if self._reached is None else side.count_within(sign * self._reached)
        for _ in range(most):
            level = side.level(depth)
            place = self._end + 1 if level is None else sign * level.price
            if places and places[0] <= place:
                depth += 1 if places[0] == place else 0
                place = heappop(places)
                qty = self._kept.pop(place)
            elif level is not None and place <= self._end:
                depth, qty = depth + 1, level.qty
            else:
                self.done = True
                break
            self._reached = place
            if qty:
                found.append((sign * place, qty))
        return found


@final
@mypyc_attr(acyclic=True)
class Book:
    def __init__(self) -> None:
        self.bids: Final = Side(True)
        self.asks: Final = Side(False)
        self.last_rank = 0

    def side(self, buy: bool) -> Side:
        return self.bids if buy else self.asks

    def add(self, entry: Entry) -> None:
        """At the back of its price's queue. Nothing is matched."""
        self.last_rank += 1
        entry.rank = self.last_rank
        self.side(entry.buy).add(entry)

    def remove(self, entry: Entry) -> None:
        """Does nothing to an entry that is outside the book."""
        if entry.level is not None:
            self.side(entry.buy).remove(entry, entry.level)
            entry.rank = 0
