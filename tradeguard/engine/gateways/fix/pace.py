"""Keeps what we send within a venue's rate. What waits is not yet a message, and is judged again in its turn."""

import time
from collections import OrderedDict, deque
from collections.abc import Callable
from typing import Final

# The lanes, of which the first that has anything goes first.
CANCELS: Final = 0
REMINDERS: Final = 1  # questions, and cancels that are sent again
ORDERS: Final = 2  # and amendments

WINDOW_SECONDS: Final = 1.05  # a little over a second, since the commit and the network bunch messages up


class Pace:
    def __init__(self, longest_wait: float) -> None:
        self.rate: int | None = None
        self._overdue = False  # of the order in hand
        self._longest_wait = longest_wait
        self._sent: deque[float] = deque()
        self._lanes: list[OrderedDict[tuple[str, str], tuple[float, Callable[[], object]]]] = [
            OrderedDict() for _ in (CANCELS, REMINDERS, ORDERS)
        ]
        self._serving: tuple[str, str] | None = None
        self._spared_at = 0.0

    @property
    def waiting(self) -> int:
        return len(self._lanes[CANCELS]) + len(self._lanes[REMINDERS]) + len(self._lanes[ORDERS])

    def is_clear(self) -> bool:
        """If so, anything is admitted."""
        return not self.waiting and self._has_room()

    def is_too_slow(self) -> bool:
        """Whether the order in hand has waited too long, or a new one would."""
        if self._serving:
            return self._overdue
        return self.rate is not None and self.waiting >= self.rate * self._longest_wait

    def admits(self, lane: int, key: str, kind: str, again: Callable[[], object]) -> bool:
        """Whether a message of this kind about this order may go now. If not, `again` is called in its turn."""
        if self._serving == (key, kind) or (not any(self._lanes[: lane + 1]) and self._has_room()):
            return True
        waiting = self._lanes[lane]
        waiting[key, kind] = (waiting[key, kind][0] if (key, kind) in waiting else time.monotonic(), again)
        return False

    def count(self) -> None:
        if self.rate is not None:
            self._sent.append(time.monotonic())

    def holds(self, key: str, kind: str) -> bool:
        return self.waiting > 0 and any((key, kind) in lane for lane in self._lanes)

    def drop(self, key: str, kind: str) -> bool:
        """True if it was waiting."""
        return self.waiting > 0 and any(lane.pop((key, kind), None) for lane in self._lanes)

    def spare(self, most: int) -> int:
        """How many questions that are in no hurry may be asked now. They get half of the rate."""
        if self.rate is None:
            return most
        now = time.monotonic()
        due = int(min(now - self._spared_at, max(1, 2 / self.rate)) * self.rate / 2)
        if not most or not due or any(self._lanes[:ORDERS]):
            return 0
        self._spared_at = now
        return min(due, most)

    def serve(self, most: int) -> None:
        orders, too_old = self._lanes[ORDERS], time.monotonic() - self._longest_wait
        for _ in range(most):
            overdue = bool(orders) and next(iter(orders.values()))[0] < too_old
            lane = next(filter(None, self._lanes), None) if self._has_room() else orders if overdue else None
            if lane is None:
                return
            self._overdue = overdue and lane is orders
            self._serving, (_, again) = lane.popitem(last=False)
            try:
                again()
            finally:
                self._serving, self._overdue = None, False

    def _has_room(self) -> bool:
        if self.rate is None:
            return True
        sent, since = self._sent, time.monotonic() - WINDOW_SECONDS
        while sent and sent[0] <= since:
            sent.popleft()
        return len(sent) < self.rate
