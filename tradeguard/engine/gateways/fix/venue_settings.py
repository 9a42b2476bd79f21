"""The keys of a `[[venue]]`."""

from dataclasses import dataclass

from tradeguard.engine.core.routing import REST
from tradeguard.engine.gateways.fix import tags, venue_tags
from tradeguard.engine.gateways.fix.settings import BadKey, Settings, key, number, text
from tradeguard.engine.gateways.fix.values import PartyRole
from tradeguard.engine.gateways.fix.venue_tags import Extras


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
