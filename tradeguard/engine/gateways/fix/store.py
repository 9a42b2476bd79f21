"""What a FIX session must remember across restarts: its sequence numbers, and what it may be asked to send again.

It lives in one of the runtime's tables, which are committed with the orders. Format 1: under "numbers", the numbers
below; under each integer key, a run of sent messages that begins at that sequence number. Both are MessagePack lists.
"""

from bisect import bisect_right
from collections.abc import Iterable
from typing import Any, Final, Protocol

from msgspec import msgpack

KEPT_MESSAGES: Final = 100_000
NOT_RESENT: Final = b""
_FORMAT: Final = 1
_NUMBERS: Final = "numbers"


class Table(Protocol):
    def get(self, key: str | int, default: Any = None, /) -> Any: ...
    def put(self, key: str | int, value: bytes, /) -> None: ...
    def delete(self, key: str | int, /) -> None: ...
    def items(self) -> Iterable[tuple[Any, Any]]: ...


class Store:
    """With no table, only the numbers are kept, and only in memory."""

    def __init__(self, table: Table | None = None) -> None:
        self.next_in = 1
        self.next_out = 1
        # The messages numbered while the other side was away, and not yet asked for. 0 when there are none.
        self.owed_from = 0
        self.owed_to = 0
        self.rolled = False  # a business day has begun since the numbers last started from 1
        self._day_start = 1
        self._table = table
        self._runs: list[int] = []
        self._unsaved: list[bytes] = []
        self._open_start = 0
        self._open_run: list[bytes] = []
        if table is not None and table.get(_NUMBERS) is not None:
            version, *numbers = msgpack.decode(table.get(_NUMBERS))
            if version != _FORMAT:
                raise ValueError(f"A FIX session is stored in format {version}, which this release can't read")
            self.next_in, self.next_out, self.owed_from, self.owed_to, self._day_start, self.rolled = numbers
            self._runs = sorted(key for key, _ in table.items() if isinstance(key, int))

    def add(self, message: bytes) -> None:
        self._unsaved.append(message)
        self.next_out += 1

    def owe(self, message: bytes) -> None:
        self.owed_from = self.owed_from or self.next_out
        self.owed_to = self.next_out
        self.add(message)

    def owe_from(self, number: int) -> None:
        """The connection ended before the messages from this number on could leave."""
        if self.next_kept(number, self.next_out - 1) < self.next_out:
            self.owed_from = min(self.owed_from or number, number)
            self.owed_to = self.next_out - 1

    def paid(self, first: int, last: int) -> None:
        if first <= self.owed_from <= last:
            self.owed_from = last + 1 if last < self.owed_to else 0

    def owed(self) -> list[bytes]:
        messages = []
        number = self.owed_from
        while number and (number := self.next_kept(number, self.owed_to)) <= self.owed_to:
            messages.append(self.get(number))
            number += 1
        return messages

    def get(self, number: int) -> bytes:
        if number >= self.next_out - len(self._unsaved):
            return self._unsaved[number - self.next_out] if number < self.next_out else NOT_RESENT
        index = bisect_right(self._runs, number) - 1
        if index < 0 or self._table is None:
            return NOT_RESENT
        if self._open_start != self._runs[index]:
            self._open_start = self._runs[index]
            self._open_run = msgpack.decode(self._table.get(self._open_start))
        offset = number - self._open_start
        return self._open_run[offset] if offset < len(self._open_run) else NOT_RESENT

    def next_kept(self, number: int, last: int) -> int:
        """The first number from `number` to `last` whose message can be sent again, else the one after `last`."""
        number = max(number, self._runs[0] if self._runs else self.next_out - len(self._unsaved))
        while number <= last and not self.get(number):
            number += 1
        return min(number, last + 1)

    def restart_at(self, number: int) -> None:
        """Forget all that was sent, and go on from this number."""
        self._forget_runs(len(self._runs))
        self._unsaved = []
        self.next_out = self._day_start = number
        self.owed_from = self.owed_to = self._open_start = 0
        self.rolled = False

    def roll(self) -> None:
        """Keep the day that just ended, and older ones until the other side has had a day to ask for them.

        What a crash or a broken line kept from arriving is not among the owed, since we can't tell which that was.
        """
        was_here = self._day_start < (self.owed_from or self.next_out)
        if was_here:
            self._forget_before(self._day_start)
        self._day_start = self.next_out
        self.rolled = True

    def save(self) -> None:
        if self._table is not None:
            if any(self._unsaved):
                self._runs.append(self.next_out - len(self._unsaved))
                self._table.put(self._runs[-1], msgpack.encode(self._unsaved))
                self._forget_before(self.next_out - KEPT_MESSAGES)
            numbers = [_FORMAT, self.next_in, self.next_out, self.owed_from, self.owed_to, self._day_start, self.rolled]
            self._table.put(_NUMBERS, msgpack.encode(numbers))
        self._unsaved = []

    def _forget_before(self, number: int) -> None:
        self._forget_runs(bisect_right(self._runs, number) - 1)

    def _forget_runs(self, count: int) -> None:
        if count > 0 and self._table is not None:
            for start in self._runs[:count]:
                self._table.delete(start)
            del self._runs[:count]
