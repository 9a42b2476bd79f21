"""An order book: entries queued by price, then time. It knows nothing of who owns them."""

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
        if self.level is not None:
            self.level.qty += open - self.open
        self.open = open


@final
@mypyc_attr(acyclic=True)
class Level:
    """The queue at one price. It is never empty."""

    def __init__(self, price: int) -> None:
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

    def best(self) -> Level | None:
        return self._levels[-1] if self._levels else None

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
            level = Level(entry.price)
            self._levels.insert(index, level)
        if level.last is None:
            level.first = entry
        else:
            level.last.behind = entry
        entry.ahead = level.last
        entry.level = level
        level.last = entry
        level.qty += entry.open

    def remove(self, entry: Entry, level: Level) -> None:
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
