"""What a feed has been asked for, one request a series, and which series an entry of its market data means."""

from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.market_data import Entry, Top
from tradeguard.engine.gateways.fix.venue_tags import Extras

_NAMES = (tags.Symbol, tags.SecurityID)
_NO_NAME = ("", "[N/A]")
_MOST_REMEMBERED = 100_000


class Subscription:
    def __init__(self, series: str, symbol: Extras, id: str, top: Top) -> None:
        self.series = series
        self.symbol = symbol
        self.id = id  # its MDReqID
        self.top = top
        self.refused = False
        self.terms = {tag: _plain(tag, field.partition("=")[2][:-1]) for tag, field in symbol.items()}

    def fits(self, named: Entry) -> bool:
        """Whether these fields name it, and none of them says otherwise."""
        shared = named.keys() & self.terms.keys()
        return not shared.isdisjoint(_NAMES) and all(named[tag] == self.terms[tag] for tag in shared)


class Subscriptions:
    def __init__(self) -> None:
        self.by_series: dict[str, Subscription] = {}
        self.by_id: dict[str, Subscription] = {}
        self._tags: set[int] = set(_NAMES)  # that name an instrument, in any of them
        self._by_name: dict[tuple[int, str], dict[Subscription, None]] = {}
        self._found: dict[tuple[tuple[int, str], ...], list[Subscription]] = {}
        self._by_entry: dict[str, Subscription] = {}

    def add(self, new: Subscription) -> None:
        self.by_series[new.series] = self.by_id[new.id] = new
        self._tags.update(new.terms)
        for name in _names(new.terms):
            self._by_name.setdefault(name, {})[new] = None
        self._found.clear()

    def remove(self, old: Subscription) -> None:
        del self.by_series[old.series], self.by_id[old.id]
        for name in _names(old.terms):
            del self._by_name[name][old]
        self._found.clear()

    def naming(self, entry: Entry) -> Entry:
        """Its fields that name an instrument."""
        return {tag: _plain(tag, entry[tag]) for tag in self._tags if entry.get(tag, "") not in _NO_NAME}

    def find(self, named: Entry, request_id: str) -> Subscription | None:
        """A request's id is not enough beside another name: a feed may answer with all the series of a product."""
        asked = self.by_id.get(request_id)
        if not named or (asked and asked.fits(named)):
            return asked
        key = tuple(named.items())
        if key not in self._found:
            if len(self._found) == _MOST_REMEMBERED:
                self._found.clear()
            alike = {each for name in _names(named) for each in self._by_name.get(name, ())}
            self._found[key] = [each for each in alike if each.fits(named)]
        return self._found[key][0] if len(self._found[key]) == 1 else None

    def remember(self, entry: Entry, subscription: Subscription) -> None:
        """A later entry may have only this one's MDEntryID."""
        if id := entry.get(tags.MDEntryID):
            if len(self._by_entry) > _MOST_REMEMBERED + 3 * len(self.by_id):
                held = ((each, level) for each in self.by_id.values() for level in each.top.levels.values())
                self._by_entry = {level.id: each for each, level in held if level.id}
            self._by_entry[id[:64]] = subscription

    def of_entry(self, entry: Entry) -> Subscription | None:
        known = self._by_entry.get(entry.get(tags.MDEntryRefID) or entry.get(tags.MDEntryID, ""))
        return known if known and known.id in self.by_id else None


def _names(fields: Entry) -> list[tuple[int, str]]:
    return [(tag, fields[tag]) for tag in _NAMES if tag in fields]


def _plain(tag: int, value: str) -> str:
    return value.rstrip("0").rstrip(".") if tag == tags.StrikePrice and "." in value else value[:256]
