"""Sending early: an order leaves for the venue ahead of its commit, under a ClOrdID that says whose it is."""

import time
from typing import TYPE_CHECKING, NamedTuple

from msgspec import msgpack

from tradeguard.engine.gateways.fix.records import Route, encode_row

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.venue import Venue

HERE = "here"
_WARNING = "early"


class Trace(NamedTuple):
    key: str
    slot: str  # the session's, since a broker may copy one session's reports to another
    user: str
    account: str
    id: str


def trace(cl_ord_id: str) -> Trace | None:
    key, _, rest = cl_ord_id.partition(".")
    parts = rest.split(":", 3)
    return Trace(key, *parts) if len(parts) == 4 else None


class Early:
    """Only new orders leave early, so each number that the venue has had and the journal has not may be an order."""

    def __init__(self, venue: "Venue") -> None:
        self._venue = venue
        self._host = venue.host
        self._writer = venue.host.writer
        self._slot = str(venue.slot)
        self._facts = venue.table("fix.venue")
        self._armed_in = 0  # the batch that warns whoever takes over; 0 while there is none
        self._routing: dict[str, str] | None = None  # that the warning has
        self.held_back = 0  # orders whose ClOrdID could not lead back to them

    def is_armed(self) -> bool:
        return self._armed_in > 0

    def name(self, route: Route) -> bool:
        """Give a new order a ClOrdID that leads back to it. False if it must wait for its commit."""
        if not self._armed_in:
            return False
        user, account = route.user, route.account or ""
        name = f"{route.key}.{self._slot}:{user}:{account}:{route.id}"
        if len(name) > self._venue.settings.id_length or ":" in user or ":" in account or not name.isascii():
            self.held_back += 1
            return False
        route.cl_ord_id = name
        return True

    def send(self) -> None:
        """Let the order that has just been written go, if it may. Otherwise it goes after the commit."""
        writer = self._writer
        if self._host.fault or writer.committed < self._armed_in:
            return
        if time.monotonic() < writer.sure_until and not writer.journal.has_hung_up():  # the lease can't have lapsed
            self._venue.send_ahead()

    def arm(self, routing: dict[str, str] | None) -> None:
        """Warn whoever takes over of what may leave early, by the venues' `routing`, or with None that nothing will.

        The warning is committed before the first such order leaves, and taken back in the batch of the last or later.
        """
        if routing is self._routing:
            return
        self._routing = routing
        if routing is None:
            self._facts.delete(_WARNING)
            self._armed_in = 0
        else:
            name = self._venue.settings.name
            self._facts.put(_WARNING, encode_row({each: HERE if to == name else "" for each, to in routing.items()}))
            self._armed_in = self._host.state.seq + 1

    def take_warning(self) -> dict[str, str] | None:
        """The last primary's, in which what came to this venue goes HERE."""
        stored = self._facts.get(_WARNING)
        self._facts.delete(_WARNING)
        return None if stored is None else msgpack.decode(stored, type=dict[str, str])
