"""A line of the audit trail, and how a flood of like lines is stored.

A program that has run away can be refused faster than a database takes rows. So past the first lines of a pass, a
line that differs from an earlier one only in its time and its order joins that line's record, as a JSON array of
`[at_us, old, new, order_id, side, series]`. Reports write every one of them out again.
"""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from itertools import count
from typing import Any, NamedTuple

import msgspec

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
UNFOLDED_A_PASS = 50
LINES_A_RECORD = 200
MOST_HELD_BACK = 50_000


class Line(NamedTuple):
    at_us: int
    clearer: str = ""
    participant: str = ""
    ptlg: str = ""
    category: str = ""
    user: str = ""
    action: str = ""
    effective: str = ""
    item: str = ""
    level: str = ""
    counter: str = ""
    tradable: str = ""
    code: str = ""
    reason: str = ""
    account: str = ""
    old: str = ""
    new: str = ""
    order_id: str = ""
    side: str = ""
    series: str = ""


Key = tuple[Any, ...]
_VARYING = Line._fields.index("old")


def moment(at_us: int) -> datetime:
    return EPOCH + timedelta(microseconds=at_us)


def microseconds(at: datetime) -> int:
    return (at - EPOCH) // timedelta(microseconds=1)


class Folder:
    """Gathers one pass's lines into records."""

    def __init__(self) -> None:
        self._records: list[tuple[date, Line, list[Any]]] = []
        self._open: dict[Key, list[Any]] = {}

    def add(self, day: date, line: Line) -> None:
        """A line that always has a record to itself. Nothing after it joins a record before it."""
        self._records.append((day, line, []))
        self.close()

    def close(self) -> None:
        self._open.clear()

    def fold(self, day: date, line: Line, key: Key | None = None) -> None:
        """A line that may share a record. With a `key`, the caller has tried `join` already."""
        if key is None:
            key = (day, *line[1:_VARYING])
            if self.join(key, (line.at_us, *line[_VARYING:])):
                return
        self._open[key] = []
        self._records.append((day, line, self._open[key]))

    def join(self, key: Key, repeat: tuple[Any, ...]) -> bool:
        """Add a repeat to the record opened under `key`, if there is a flood and that record has room."""
        repeats = self._open.get(key)
        if repeats is None or len(repeats) + 1 == LINES_A_RECORD or len(self._records) < UNFOLDED_A_PASS:
            return False
        repeats.append(repeat)
        return True

    def records(self) -> Iterator[tuple[date, Line, str]]:
        for day, line, repeats in self._records:
            yield day, line, msgspec.json.encode(repeats).decode() if repeats else ""


def repeats_of(line: Line, repeats: str) -> list[Line]:
    shared: tuple[Any, ...] = line[1:_VARYING]
    return [Line(at_us, *shared, *rest) for at_us, *rest in msgspec.json.decode(repeats or "[]")]


def unfold(rows: Iterable[Sequence[Any]]) -> Iterator[Line]:
    """Every line of these records (a line's fields, then `repeats`), with each repeat back at its place in time."""
    held: list[tuple[int, int, Line]] = []
    turn = count()
    for row in rows:
        line, repeats = Line._make(row[:-1]), row[-1]
        while held and (held[0][0] <= line.at_us or len(held) > MOST_HELD_BACK):
            yield heapq.heappop(held)[2]
        yield line
        if repeats:
            for repeat in repeats_of(line, repeats):
                heapq.heappush(held, (repeat.at_us, next(turn), repeat))
    yield from (line for _, _, line in sorted(held))
