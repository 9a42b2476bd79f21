"""A trading ID's recent events, kept for a client that reconnects."""

from bisect import bisect_right

from msgspec import Struct

KEPT = 100_000

# Runs of events for one trading ID: its name, their seqs, their lines.
Addressed = list[tuple[str, list[int], list[bytes]]]


class Backlog(Struct, array_like=True):
    """It holds today's events and yesterday's: at least the last KEPT of them."""

    seqs: list[int] = []
    lines: list[bytes] = []
    last: int = 0
    forgotten: int = 0  # the highest seq that is no longer held
    last_at_roll: int = 0

    def add(self, seqs: list[int], lines: list[bytes]) -> None:
        self.last = seqs[-1]
        self.seqs += seqs
        self.lines += lines
        if len(self.seqs) > KEPT + KEPT // 4:
            self._forget(self.seqs[-KEPT - 1])

    def after(self, seq: int) -> list[bytes]:
        return self.lines[bisect_right(self.seqs, seq) :]

    def roll(self) -> None:
        self._forget(self.last_at_roll)
        self.last_at_roll = self.last

    def _forget(self, up_to: int) -> None:
        count = bisect_right(self.seqs, up_to)
        del self.seqs[:count], self.lines[:count]
        self.forgotten = max(self.forgotten, up_to)
