"""Whose the day's trades are, so that a page of them costs the page and not the day. None of it is stored.

A side of a trade is known by its place: twice the trade's index among the day's, and one more for the buyer. So from
the highest place down is the order of a listing. A run is an array of places, lowest first.
"""

from array import array
from bisect import bisect_left, insort
from heapq import heapify, heappop, heapreplace
from typing import Any, Final, TypeAlias, final

from tradeguard.engine.core.orders import Trade, TradingId
from tradeguard.engine.credit.account import Account
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.group import Group

Run: TypeAlias = "array[int]"


@final
class Runs:
    """A run for each key that has had a place."""

    def __init__(self) -> None:
        self.by_key: Final[dict[Any, Run]] = {}

    def add(self, key: object, place: int) -> None:
        """A place above all the others."""
        run = self.by_key.get(key)
        if run is None:
            run = self.by_key[key] = array("I")
        run.append(place)

    def insert(self, key: object, place: int) -> None:
        insort(self.by_key.setdefault(key, array("I")), place)

    def remove(self, key: object, place: int) -> None:
        run = self.by_key[key]
        del run[bisect_left(run, place)]

    def of(self, keys: list[Any]) -> list[Run]:
        return [self.by_key[key] for key in keys if key in self.by_key]


@final
class Tape:
    def __init__(self) -> None:
        self.trading_ids: Final = Runs()
        self.block_trades: Final = Runs()  # by BASE and the ID's group, where those differ
        self.accounts: Final = Runs()
        self.series: Final = Runs()  # each trade once

    def add(self, trade: Trade, index: int) -> None:
        """Its accounts follow, when it is posted."""
        self.series.add(trade.series, 2 * index)
        self._add_side(trade.seller, trade.sell_group, 2 * index)
        self._add_side(trade.buyer, trade.buy_group, 2 * index + 1)

    def _add_side(self, trading_id: TradingId | None, group: Group | None, place: int) -> None:
        if trading_id is not None:
            self.trading_ids.add(trading_id, place)
            if group is not trading_id.group:
                self.block_trades.add((group, trading_id.group), place)

    def post(self, trade: Trade, index: int) -> None:
        """The latest trade has its accounts."""
        posting = trade.posting
        if posting is not None:
            if posting.seller is not None:
                self.accounts.add(posting.seller, 2 * index)
            if posting.buyer is not None:
                self.accounts.add(posting.buyer, 2 * index + 1)

    def move(self, place: int, old: Account | None, new: Account | None) -> None:
        if old is not None:
            self.accounts.remove(old, place)
        if new is not None:
            self.accounts.insert(new, place)

    def of_groups(self, groups: list[Group], members: list[TradingId]) -> list[Run]:
        """Those of their IDs, and for BASE also the participant's block trades."""
        asked = set(groups)
        others = [key for key in self.block_trades.by_key if key[0] in asked and key[1] not in asked]
        return self.trading_ids.of(members) + self.block_trades.of(others)

    def of_series(self, series: Contract) -> Run:
        return self.series.by_key.get(series) or array("I")


def total(runs: list[Run]) -> int:
    return sum([len(run) for run in runs])


def page(runs: list[Run], offset: int, limit: int) -> list[int]:
    """Of all their places together, highest first. No place may be in two of them."""
    runs = [run for run in runs if len(run) > 0]
    left = total(runs) - offset
    if left <= 0:
        return []
    ends = _ends(runs, left) if offset > 0 else [len(run) for run in runs]
    tops = [(-run[ends[which] - 1], which) for which, run in enumerate(runs) if ends[which] > 0]
    heapify(tops)
    places: list[int] = []
    for _ in range(min(limit, left)):
        negated, which = tops[0]
        places.append(-negated)
        ends[which] -= 1
        if ends[which] > 0:
            heapreplace(tops, (-runs[which][ends[which] - 1], which))
        else:
            heappop(tops)
    return places


def _ends(runs: list[Run], count: int) -> list[int]:
    """How many of the lowest `count` places each run has."""
    low, high = 0, max([run[-1] for run in runs]) + 1
    while low < high:
        middle = (low + high) >> 1
        if sum([bisect_left(run, middle) for run in runs]) < count:
            low = middle + 1
        else:
            high = middle
    return [bisect_left(run, low) for run in runs]
