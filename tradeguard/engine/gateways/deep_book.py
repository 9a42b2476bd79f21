"""`book` has no pages, so a deep one is copied at once and then written in slices, between orders and buttons."""

from collections.abc import Iterator
from typing import Any

from msgspec import Raw

from tradeguard.engine.core.queries import book_levels
from tradeguard.engine.core.state import State
from tradeguard.engine.core.views import price_levels
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import Book
from tradeguard.engine.server.host import Host

LEVELS_A_SLICE = 500


def is_deep(state: State, command: Any) -> bool:
    series = state.series.get(command.series) if type(command) is Book else None
    if series is None or series.retired:
        return False
    return any(side.level(LEVELS_A_SLICE) for side in (series.book.bids, series.book.asks))


def slices(host: Host, command: Book, user: str) -> Iterator[bytes | None]:
    """None after each slice, and then the reply."""
    state = host.machine.state
    if not is_deep(state, command):  # any more
        yield host.query(command, user).reply_json
        return
    reply: dict[str, object] = {"ok": True}
    for name, levels in zip(("bids", "asks"), book_levels(state, state.series[command.series]), strict=True):
        parts = []
        while levels:
            yield None
            parts.append(encode(price_levels(levels[-LEVELS_A_SLICE:]))[1:-1])
            del levels[-LEVELS_A_SLICE:]
        reply[name] = Raw(b"[%b]" % b",".join(reversed(parts)))
    yield encode(reply)
