"""A `[[venue]]`: a session that takes our orders."""

from typing import TYPE_CHECKING

from tradeguard.engine.gateways.fix import tags, venue_tags
from tradeguard.engine.gateways.fix.early import Early
from tradeguard.engine.gateways.fix.initiator import Initiator
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.recovery import Recovery
from tradeguard.engine.gateways.fix.router import Router
from tradeguard.engine.gateways.fix.venue_reports import VenueReports
from tradeguard.engine.gateways.fix.venue_settings import VenueSettings
from tradeguard.engine.protocol.monitoring import VenueHealth

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.outbound import Outbound


class Venue(Initiator[VenueSettings]):
    kind = "venue"
    keys = VenueSettings
    while_down = "Nothing reaches the venue"

    def __init__(self, outbound: "Outbound", slot: int, settings: VenueSettings) -> None:
        super().__init__(outbound, slot, settings)
        self.has_tags = False  # of its own, for an order
        self.early = Early(self)
        self.router = Router(self)
        self.reports = VenueReports(self.router)
        self.recovery = Recovery(self)

    def start(self) -> None:
        self.recovery.start()
        self.router.start()

    def configure(self, settings: VenueSettings) -> None:
        super().configure(settings)
        self.has_tags = bool(settings.set_tags or settings.symbols)
        self.router.pace.rate = settings.rate
        self.sender.addressing = venue_tags.addressing(settings.set_tags)
        self._arm()

    def stop(self, why: str) -> None:
        super().stop(why)
        self._arm()

    def _arm(self) -> None:
        is_early = self.settings.send == "early" and self.listed and self.sender.live and not self.recovery.is_on
        self.early.arm(self.outbound.routing if is_early else None)

    def is_recovering(self) -> bool:
        return not self.early.is_armed() and self.recovery.is_on  # the first is quicker to ask

    def may_reset(self) -> bool:
        return not self.recovery.puts_off_reset()

    def on_expected(self, number: int) -> None:
        self.recovery.on_expected(number)

    def log_on(self) -> None:
        self.router.forget_requests()
        super().log_on()

    def on_logon(self) -> None:
        self.recovery.on_logon()
        self._arm()
        self.router.reconcile()

    def on_message(self, message: Message) -> None:
        if self.recovery.takes(message):
            return
        for copy in self.outbound.copies:
            copy.give_way(self, message)
        name = message.get(tags.ClOrdID)
        if self.router.routes.of_id(name) or not self.outbound.knows(name):  # a broker may copy one session to another
            self.reports.on_message(message)

    def on_gap(self) -> None:
        self.recovery.on_gap()
        self.router.reconcile()
        if not self.router.has_questions:  # whose timeout would show that its ResendRequest was lost
            self.session.probe()

    def on_tick(self, is_read: bool) -> None:
        self.recovery.tick(is_read)
        self._arm()
        self.router.tick(is_read)

    def on_roll(self) -> None:
        self.recovery.roll()
        self.router.routes.roll()

    def withdraw(self, number: int) -> bool:
        return self.router.withdraw(number)

    def holds_orders(self) -> bool:
        return self.recovery.is_on or self.router.routes.any_live()

    def cancels_waiting(self) -> int:
        return self.router.cancels_waiting

    def health(self) -> VenueHealth:
        tradables = sorted(self.settings.tradables) if self.listed else []
        return {
            **super().health(),
            "queued": self.router.pace.waiting,
            "tradables": tradables,
            "send": self.settings.send,
            "held_back": self.early.held_back,
            "recovering": self.recovery.is_on,
        }
