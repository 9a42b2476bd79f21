"""The day's trades, numbered without gaps. The older ones are packed, and reading one of those gives a copy."""

from collections.abc import Iterator
from typing import Any, Final, final

from tradeguard.engine.core.orders import Posting, Trade
from tradeguard.engine.core.packs import SIZES, Codes, Pack, pack, unpack

_WIDTH: Final = 11  # values in a row. Before the rows is the time that theirs count from


@final
class Trades:
    def __init__(self) -> None:
        self.first = 0  # the number of the one at index 0
        self._rows: Final = SIZES.rows
        self._packs: Final[list[Pack]] = []
        self._packed = 0
        self._recent: Final[list[Trade]] = []
        # Packed ones that are objects too, by index. The object is the one that counts.
        self._changed: Final[dict[int, Trade]] = {}
        self._lent: Final[dict[int, Trade]] = {}  # to their orders' `Outside.fills`
        self._codes: Final = Codes()
        self._prices: Final = Codes()

    def __len__(self) -> int:
        return self._packed + len(self._recent)

    def __iter__(self) -> Iterator[Trade]:
        for index in range(len(self)):
            yield self.at(index)

    def newest_first(self) -> Iterator[Trade]:
        for index in range(len(self) - 1, -1, -1):
            yield self.at(index)

    def since(self, index: int) -> list[Trade]:
        return [self.at(each) for each in range(max(index, 0), len(self))]

    def at(self, index: int) -> Trade:
        if index >= self._packed:
            return self._recent[index - self._packed]
        trade = self._changed.get(index)
        if trade is None:
            trade = self._lent.get(index)
        return self._unpacked(index) if trade is None else trade

    def append(self, trade: Trade) -> None:
        if len(self) == 0:
            self.first = trade.number
        self._recent.append(trade)

    def will_change(self, trade: Trade) -> None:
        """Call it before any change to a trade, which may be a copy."""
        index = trade.number - self.first
        if index < self._packed:
            kept = self._changed.setdefault(index, self._lent.get(index, trade))
            assert kept is trade, "two copies of a trade are in use"

    def lend(self, number: int) -> Trade:
        """It stays this one object until it is given back."""
        index = number - self.first
        trade = self.at(index)
        if index < self._packed:
            self._lent[index] = trade
        return trade

    def give_back(self, number: int) -> None:
        self._lent.pop(number - self.first, None)

    def pack_some(self) -> None:
        """They wait longer than orders, so that few are still lent."""
        if len(self._recent) >= self._rows * (1 + 2 * SIZES.waiting):
            self._pack()

    def _pack(self) -> None:
        trades, codes, prices = self._recent[: self._rows], self._codes, self._prices
        start = trades[0].at
        values: list[Any] = [start]
        for trade in trades:
            values.append(trade.at - start)
            values.append(codes.of((trade.series, trade.kind, trade.busted, trade.at_market)))
            values.append(prices.of(trade.price))
            values.append(trade.qty)
            values.append(prices.of(trade.facing))
            values.append(codes.of((trade.buyer, trade.buy_group)))
            values.append(trade.buy_id)
            values.append(codes.of((trade.seller, trade.sell_group)))
            values.append(trade.sell_id)
            posting = trade.posting
            values.append(None if posting is None else [codes.of(posting.buyer), codes.of(posting.seller)])
            values.append(None if posting is None else [posting.night, *posting.leg_costs])
        self._packs.append(pack(values))
        for trade in trades:
            if _is_lent(trade):
                self._lent[trade.number - self.first] = trade
        del self._recent[: self._rows]
        self._packed += self._rows

    def _unpacked(self, index: int) -> Trade:
        values: list[Any] = unpack(self._packs[index // self._rows])
        codes, prices, at = self._codes.values, self._prices.values, 1 + index % self._rows * _WIDTH
        series, kind, busted, at_market = codes[values[at + 1]]
        trade = Trade(self.first + index, values[0] + values[at], series, prices[values[at + 2]], values[at + 3], kind)
        trade.busted, trade.at_market, trade.facing = busted, at_market, prices[values[at + 4]]
        trade.buyer, trade.buy_group = codes[values[at + 5]]
        trade.seller, trade.sell_group = codes[values[at + 7]]
        trade.buy_id, trade.sell_id = values[at + 6], values[at + 8]
        if values[at + 9] is not None:
            buyer, seller = values[at + 9]
            posting = trade.posting = Posting(codes[buyer], codes[seller], values[at + 10][0])
            posting.leg_costs = tuple(values[at + 10][1:])
        return trade


def _is_lent(trade: Trade) -> bool:
    """A venue's trade is, while its order is an object."""
    if trade.kind != "outside":
        return False
    buy = trade.buyer is not None
    trading_id = trade.trading_id(buy)
    return trading_id is not None and trade.order_id(buy) in trading_id.unpacked
