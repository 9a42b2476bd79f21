"""Adds up what the accounts would gain under each shock, and who would be under water."""

import heapq
from collections import Counter, defaultdict
from datetime import date
from operator import add
from typing import NamedTuple

from tradeguard.engine.analysis.stress.findings import (
    Cell,
    Doubted,
    Fault,
    Question,
    Stressed,
    StressedAccount,
    Treatment,
)
from tradeguard.engine.analysis.stress.repricing import Marked, Repriced, Repricer, Shock

MOST_NAMED = 200  # series, for each kind of doubt


class Holder(NamedTuple):
    account: str
    equity: float
    positions: list[tuple[str, int]]


class Picture(NamedTuple):
    """The accounts and marks at one moment."""

    moment: int
    at: str
    today: date
    listed: dict[str, Marked]
    holders: list[Holder]


def _cell(equities: list[float], gains: list[float]) -> Cell:
    owed = [round(-after) for after in map(add, equities, gains) if after < -0.5]
    return {"gain": round(sum(gains)), "under_water": len(owed), "shortfall": sum(owed)}


class Grid:
    def __init__(self, picture: Picture, underlying: str, prices: list[float], volatilities: list[float]) -> None:
        """With an `underlying`, no other moves."""
        self.picture, self._prices, self._volatilities = picture, prices, volatilities
        shocks = [Shock(price / 100, volatility / 100) for volatility in volatilities for price in prices]
        self._held: Counter[str] = Counter()
        for holder in picture.holders:
            for name, qty in holder.positions:
                self._held[name] += abs(qty)
        repricer = Repricer(picture.listed.values(), picture.today, shocks)
        self._repriced: dict[str, Repriced] = {
            name: repricer.reprice(picture.listed[name])
            for name in self._held
            if underlying in ("", picture.listed[name].underlying)
        }
        self._gains = [self._gains_of(holder) or [0.0] * len(shocks) for holder in picture.holders]
        equities = [holder.equity for holder in picture.holders]
        self._cells = [_cell(equities, [gains[index] for gains in self._gains]) for index in range(len(shocks))]

    def _gains_of(self, holder: Holder) -> list[float]:
        rows = [
            [qty * gain for gain in repriced.gains]
            for name, qty in holder.positions
            if (repriced := self._repriced.get(name)) and repriced.gains
        ]
        return [*map(sum, zip(*rows, strict=True))]

    def answer(self, question: Question) -> Stressed:
        picture, cells, width = self.picture, self._cells, len(self._prices)
        if question["price"] is None or question["volatility"] is None:
            chosen = max(range(len(cells)), key=lambda index: (cells[index]["shortfall"], -cells[index]["gain"]))
        else:
            chosen = self._volatilities.index(question["volatility"]) * width + self._prices.index(question["price"])
        ranked = heapq.nsmallest(
            question["offset"] + question["limit"],
            zip(picture.holders, self._gains, strict=True),
            key=lambda each: (each[0].equity + each[1][chosen], each[0].account),
        )
        return {
            "moment": picture.moment,
            "at": picture.at,
            "underlyings": sorted({picture.listed[name].underlying for name in self._held}),
            "accounts": len(picture.holders),
            "positions": sum(len(holder.positions) for holder in picture.holders),
            "prices": self._prices,
            "volatilities": self._volatilities,
            "grid": [cells[start : start + width] for start in range(0, len(cells), width)],
            "price": self._prices[chosen % width],
            "volatility": self._volatilities[chosen // width],
            "results": [self._row(holder, gains, chosen) for holder, gains in ranked[question["offset"] :]],
            "doubts": self._doubts(),
        }

    def _row(self, holder: Holder, gains: list[float], chosen: int) -> StressedAccount:
        first = chosen - chosen % len(self._prices)
        moved = [name for name, _ in holder.positions if name in self._repriced]
        return {
            "account": holder.account,
            "equity": round(holder.equity),
            "gain": round(gains[chosen]),
            "equity_after": round(holder.equity + gains[chosen]),
            "gains": [*map(round, gains[first : first + len(self._prices)])],
            "left_out": sorted(name for name in moved if self._repriced[name].gains is None),
        }

    def _doubts(self) -> list[Doubted]:
        """What was left out comes first."""
        kinds: dict[tuple[Fault, Treatment], list[str]] = defaultdict(list)
        for name in sorted(self._repriced):
            for doubt in self._repriced[name].doubts:
                kinds[doubt["fault"], doubt["counted"]].append(name)
            if self.picture.listed[name].stale and self._repriced[name].gains is not None:
                kinds["stale_mark", "last_mark"].append(name)
        return [
            {
                "fault": fault,
                "counted": counted,
                "series": names[:MOST_NAMED],
                "series_count": len(names),
                "contracts": sum(self._held[name] for name in names),
            }
            for (fault, counted), names in sorted(kinds.items(), key=lambda kind: (kind[0][1] != "left_out", kind[0]))
        ]
