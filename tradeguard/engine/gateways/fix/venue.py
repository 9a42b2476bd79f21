"""A `[[venue]]`: a session that takes our orders."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tradeguard.engine.core.routing import REST
from tradeguard.engine.gateways.fix import tags, venue_tags
from tradeguard.engine.gateways.fix.early import Early
from tradeguard.engine.gateways.fix.initiator import Initiator
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.recovery import Recovery
from tradeguard.engine.gateways.fix.router import Router
from tradeguard.engine.gateways.fix.settings import BadKey, Settings, key, number, text
from tradeguard.engine.gateways.fix.values import PartyRole
from tradeguard.engine.gateways.fix.venue_reports import VenueReports
from tradeguard.engine.gateways.fix.venue_tags import Extras
from tradeguard.engine.protocol.monitoring import VenueHealth

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.outbound import Outbound


def _tradables(value: object) -> frozenset[str]:
    if not isinstance(value, list):
        raise ValueError('must be a list of types, classes or series, such as ["HSIF"]')
    try:
        return frozenset(text(each) for each in value)
    except ValueError as error:
        raise ValueError(f"has a name that {error}") from None


def _send(value: object) -> str:
    if value not in ("committed", "early"):
        raise ValueError('must be "committed" or "early"')
    return str(value)


@dataclass(kw_only=True)
class VenueSettings(Settings):
    tradables: frozenset[str] = key(_tradables, frozenset([REST]))
    rate: int | None = key(number(1, 10_000), None)
    pass_tags: frozenset[int] = key(venue_tags.read_passed, frozenset())
    set_tags: Extras = key(venue_tags.read_set, {})
    cancel_tags: frozenset[int] = key(venue_tags.read_tags, frozenset())
    symbols: dict[str, Extras] = key(venue_tags.read_symbols, {})
    send: str = key(_send, "committed")
    id_length: int = key(number(20, 256), 64)

    def extras(self, series: str, passed: Extras) -> Extras:
        """What a new order goes with."""
        return self.set_tags | passed | self.symbols.get(series, {})

    def complete(self) -> None:
        super().complete()
        if self.send == "early" and self.reset == "logon":
            raise BadKey("send", 'can\'t be "early" with `reset` at each logon, which loses the reports after a crash')
        if idle := sorted(self.cancel_tags - self.pass_tags - self.set_tags.keys()):
            raise BadKey("cancel_tags", f"has {idle[0]}, which is in neither `pass_tags` nor `set_tags`")
        parties = self.version.party_tags
        if parties and (named := sorted(self.pass_tags & {tags.NoPartyIDs, parties[PartyRole.EXECUTING_TRADER]})):
            why = f"FIX {self.version.name} has no Parties, and only we name the trading ID in ClientID"
            raise BadKey("pass_tags", f"has {named[0]}, but {why}", str(named[0]))
        ours = {tag for role, tag in parties.items() if role != PartyRole.EXECUTING_FIRM}
        for name, fields in (("set_tags", self.set_tags), *(("symbols", each) for each in self.symbols.values())):
            if named := sorted(fields.keys() & ours):
                why = f"which TradeGuard writes itself in FIX {self.version.name}"
                raise BadKey(name, f"has {named[0]}, {why}", str(named[0]))

    def clash(self, earlier: Settings) -> None:
        super().clash(earlier)
        if isinstance(earlier, VenueSettings) and (both := sorted(self.tradables & earlier.tradables)):
            if both[0] == REST:
                raise BadKey("tradables", f"is needed, since {earlier.name} takes the rest already")
            raise BadKey("tradables", f"has {both[0]}, which goes to {earlier.name} already", both[0])


class Venue(Initiator[VenueSettings]):
    kind = "venue"
    keys = VenueSettings
    while_down = "Nothing reaches the venue"

    def __init__(self, outbound: "Outbound", slot: int, settings: VenueSettings) -> None:
        super().__init__(outbound, slot, settings)
        self.early = Early(self)
        self.router = Router(self)
        self.reports = VenueReports(self.router)
        self.recovery = Recovery(self)

    def start(self) -> None:
        self.recovery.start()
        self.router.start()

    def configure(self, settings: VenueSettings) -> None:
        super().configure(settings)
        self.router.pace.rate = settings.rate
        self.sender.addressing = venue_tags.addressing(settings.set_tags)
        self._arm()

    def stop(self, why: str) -> None:
        super().stop(why)
        self._arm()

    def _arm(self) -> None:
        is_early = self.settings.send == "early" and self.listed and self.sender.live and not self.recovery.is_on
        self.early.arm(self.outbound.routing if is_early else None)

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
        self.router.routes.roll(self.recovery.covers)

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
