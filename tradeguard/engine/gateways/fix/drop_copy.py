"""A `[[drop_copy]]`: a session on which we only listen, to orders that go to a venue some other way."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tradeguard.engine.gateways.fix import tags, venue_tags
from tradeguard.engine.gateways.fix.copy_reports import CopyReports
from tradeguard.engine.gateways.fix.initiator import Initiator
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.settings import Settings, key, switch, text
from tradeguard.engine.gateways.fix.values import MsgType
from tradeguard.engine.gateways.fix.venue import Venue
from tradeguard.engine.gateways.fix.venue_tags import Extras

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.outbound import Outbound


def _names(value: object) -> frozenset[str]:
    if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
        raise ValueError('must be a list of names of venues or drop copies, such as ["BROKER-A"]')
    return frozenset(value)


@dataclass(kw_only=True)
class DropCopySettings(Settings):
    user: str | None = key(text, None)
    symbols: dict[str, Extras] = key(venue_tags.read_symbols, {})
    venues: frozenset[str] = key(_names, frozenset())  # and drop copies, whose OrderIDs are this one's too
    lapse: bool = key(switch, False)


class DropCopy(Initiator[DropCopySettings]):
    kind = "drop_copy"
    keys = DropCopySettings
    while_down = "Its new orders and fills count nowhere until it is back"

    def __init__(self, outbound: "Outbound", slot: int, settings: DropCopySettings) -> None:
        super().__init__(outbound, slot, settings)
        self.reports = CopyReports(self)

    def waits_for(self) -> str:
        """Reports that we couldn't count are better left with the sender, who sends them at the logon."""
        user, known = self.settings.user, self.host.machine.state.trading_ids
        if user is None:
            return "" if known else "There are no trading IDs yet"
        return "" if user in known else f"Its `user` is {user}, and there is no such trading ID yet"

    def on_logon(self) -> None:
        known = {venue.settings.name for venue in self.outbound.venues()}
        known |= {copy.settings.name for copy in self.outbound.copies}
        if strange := ", ".join(sorted(self.settings.venues - known)):
            self.reports.alert("venues", f"Its `venues` names {strange}, but there is no such venue or drop copy")

    def on_message(self, message: Message) -> None:
        if message.kind == MsgType.ExecutionReport:
            if not any(self._pass_to(venue, message) for venue in self.outbound.venues()):
                self._first_to_show(message).reports.take(message)
        elif message.kind == MsgType.TradeCaptureReport:
            self.reports.uncounted(message, "We read only ExecutionReports (35=8)")

    def _first_to_show(self, message: Message) -> "DropCopy":
        """Of the drop copies that share their reports, the one that has this order counts all of them."""
        name, named = self.settings.name, self.settings.venues
        twins = [each for each in self.outbound.copies if each.settings.name in named or name in each.settings.venues]
        return next((each for each in (self, *twins) if each.reports.knows(message)), self) if twins else self

    def _pass_to(self, venue: Venue, message: Message) -> bool:
        """True if the order is one that we sent there."""
        routes = venue.router.routes
        names = (message.get(tag) for tag in (tags.ClOrdID, tags.OrigClOrdID, tags.SecondaryClOrdID))
        route = next(filter(None, map(routes.of_id, names)), None)
        if route is None and venue.settings.name in self.settings.venues:
            numbered = routes.numbered(message.get(tags.OrderID))
            route = next((each for each in numbered if self.reports.fits(each, message)), None)
        if route is not None:
            venue.reports.on_copy(route, message)
        return route is not None

    def give_way(self, venue: Venue, message: Message) -> None:
        """The venue's own session is about to count this report, whose order we may have taken for another's."""
        routes = venue.router.routes
        if (route := routes.of_id(message.get(tags.ClOrdID))) is None:
            return
        for copied in self.reports.routes.numbered(message.get(tags.OrderID), route.series):
            is_alike = (route.series, route.buy) == (copied.series, copied.buy)
            if is_alike and (venue.settings.name in self.settings.venues or routes.of_id(copied.cl_ord_id) is route):
                self.reports.withdraw(copied, f"It is our own order at {venue.settings.name}")

    def on_gap(self) -> None:
        self.reports.alert("gap", "Messages were skipped. If one was a report, its order is put right by its next")

    def on_tick(self, is_read: bool) -> None:
        self.reports.open_day()

    def on_roll(self) -> None:
        self.reports.routes.roll()

    def holds_orders(self) -> bool:
        return bool(self.reports.routes.live())
