"""`book` has no pages, so a deep one is read in slices, between orders and buttons, and its callers share the work."""

from collections import deque
from collections.abc import Generator
from typing import Any

from tradeguard.engine.core.queries import reading
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import Book
from tradeguard.engine.protocol.numbers import format_scaled
from tradeguard.engine.server.host import Host

LEVELS_A_SLICE = 500

Slices = Generator[bytes | None, None, None]  # None after each slice, and then the reply with its line end


def is_deep(state: State, command: Any) -> bool:
    series = state.series.get(command.series) if type(command) is Book else None
    if series is None or series.retired:
        return False
    return any(side.level(LEVELS_A_SLICE) for side in (series.book.bids, series.book.asks))


class _Answer:
    def __init__(self, slices: Slices) -> None:
        self.slices = slices
        self.callers = 0
        self.begun = False
        self.reply: bytes | None = None


class DeepBooks:
    """A series has one reading at a time, so an order pays for one at most."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._answers: dict[str, deque[_Answer]] = {}  # by series: the one in hand, and the next

    def slices(self, command: Book, user: str) -> Slices:
        """Close it if its caller goes."""
        answers = self._answers.setdefault(command.series, deque())
        if not answers or answers[-1].begun:  # that book may lack what this caller has done since
            answers.append(_Answer(_read(self._host, command, user)))
        answer = answers[-1]
        answer.callers += 1
        try:
            while answer.reply is None:
                first = answers[0]
                first.begun, first.reply = True, next(first.slices)
                if first.reply is not None:
                    self._drop(command.series, first)
                yield None
        finally:
            answer.callers -= 1
            if answer.reply is None and not answer.callers:
                self._drop(command.series, answer)
        yield answer.reply

    def _drop(self, series: str, answer: _Answer) -> None:
        answer.slices.close()
        self._answers[series].remove(answer)
        if not self._answers[series]:
            del self._answers[series]


def _read(host: Host, command: Book, user: str) -> Slices:
    state = host.machine.state
    if not is_deep(state, command):  # any more
        yield host.query(command, user).reply_json + b"\n"
        return
    series = state.series[command.series]
    bids, asks = series.book.bids, series.book.asks
    try:
        bids.reading, asks.reading = reading(state, series, True), reading(state, series, False)
        parts = [b'{"ok":true']
        for name, side, levels in ((b"bids", bids, bids.reading), (b"asks", asks, asks.reading)):
            parts.append(b',"%b":[' % name)
            comma = b""
            while not levels.done:
                # Not `format_price`, from whose cache these would drive the prices that orders use.
                if found := [(format_scaled(price, 8), qty) for price, qty in levels.read(side, LEVELS_A_SLICE)]:
                    parts.append(comma + encode(found)[1:-1])
                    comma = b","
                yield None
            parts.append(b"]")
    finally:
        bids.reading = asks.reading = None
    yield b"".join([*parts, b"}\n"])
