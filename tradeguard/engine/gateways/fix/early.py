"""Sending early: an order leaves for the venue ahead of its commit, under a ClOrdID that says whose it is."""

from typing import TYPE_CHECKING

from tradeguard.engine.gateways.fix.records import Route

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.venue import Venue

_ARMED = "early"


class Early:
    """Only new orders leave early, so each number that the venue has had and the journal has not may be an order."""

    def __init__(self, venue: "Venue") -> None:
        self._venue = venue
        self._host = venue.host
        self._facts = venue.table("fix.venue")
        self._armed_in = 0  # the batch that warns whoever takes over; 0 while there is none

    def name(self, route: Route) -> bool:
        """Give a new order a ClOrdID that leads back to it. False if it must wait for its commit."""
        if not self._armed_in:
            return False
        whose = f"{self._venue.slot}:{route.user}:{route.account or ''}"
        name = f"{route.key}.{whose}:{route.id}"
        if len(name) > self._venue.settings.id_length or whose.count(":") != 2 or not name.isascii():
            return False
        route.cl_ord_id = name
        return True

    def send(self) -> None:
        """Let the order that has just been written go, if it may. Otherwise it goes after the commit."""
        writer = self._host.writer
        if writer.committed >= self._armed_in and not self._host.fault and writer.holds_lease():
            self._venue.send_ahead()

    def arm(self, wanted: bool) -> None:
        """The warning is committed before the first order leaves early, and taken back with the last one's batch."""
        if wanted and not self._armed_in:
            self._facts.put(_ARMED, 1)
            self._armed_in = self._host.state.seq + 1
        elif self._armed_in and not wanted:
            self._facts.delete(_ARMED)
            self._armed_in = 0
