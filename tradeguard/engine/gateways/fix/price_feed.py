"""A `[[prices]]`: FIX market data. However busy it is, only a few `price` commands a second come of it."""

import time
from dataclasses import dataclass
from itertools import count, islice
from typing import TYPE_CHECKING

from tradeguard.engine.core.marks import is_ageing
from tradeguard.engine.gateways.fix import tags, venue_tags
from tradeguard.engine.gateways.fix.initiator import Initiator
from tradeguard.engine.gateways.fix.market_data import ENTRY_TYPES, Entry, Top, entries_of
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.settings import Settings, key, switch, text
from tradeguard.engine.gateways.fix.subscriptions import Subscription, Subscriptions
from tradeguard.engine.gateways.fix.values import MsgType
from tradeguard.engine.gateways.fix.venue_tags import Extras
from tradeguard.engine.gateways.fix.wire import SECOND, SOH, clean, seconds_of, wall_us
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import Number, Price
from tradeguard.engine.protocol.monitoring import VenueHealth
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.server.marker import LOOK_SECONDS, MOST_PRICES

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.outbound import Outbound

SERIES_A_TICK = 20  # that are subscribed to, or given up
ASK_AGAIN_SECONDS = 300.0  # for what was refused, perhaps only because its market had not opened
RENEW_SECONDS = 10.0  # between two renewals, however many gaps there are
LATE_SECONDS = 10
_SUBSCRIBE, _UNSUBSCRIBE = 1, 2


def _tradables(value: object) -> frozenset[str]:
    if not isinstance(value, list) or not value:
        raise ValueError('must be a list of series, classes or types, such as ["HSIF"]')
    return frozenset(text(each) for each in value)


def _entries(value: object) -> frozenset[str]:
    kinds = {ENTRY_TYPES.get(str(each), "") for each in value} if isinstance(value, list) else {""}
    if "" in kinds or not (ENTRY_TYPES["trade"] in kinds or len(kinds) == 2):
        raise ValueError('must be a list that has "trade", or "bid" and "offer", or all three')
    return frozenset(kinds)


@dataclass(kw_only=True)
class PriceFeedSettings(Settings):
    tradables: frozenset[str] = key(_tradables, frozenset())  # none means all
    symbols: dict[str, Extras] = key(venue_tags.read_symbols, {})
    entries: frozenset[str] = key(_entries, frozenset(ENTRY_TYPES.values()))
    incremental: bool = key(switch, True)

    def connection(self) -> tuple[object, ...]:
        return *super().connection(), self.entries, self.incremental


class PriceFeed(Initiator[PriceFeedSettings]):
    kind = "prices"
    keys = PriceFeedSettings
    while_down = "Its marks stay as they are until it is back"
    messages_a_turn = 2  # an order waits for one turn

    def __init__(self, outbound: "Outbound", slot: int, settings: PriceFeedSettings) -> None:
        super().__init__(outbound, slot, settings)
        self._asked = Subscriptions()
        self._wanted: dict[str, Extras] = {}
        self._tops: dict[tuple[str, ...], Top] = {}  # which outlast a subscription, whose snapshot repeats a trade
        self._to_ask: dict[str, None] = {}  # series whose subscription is to begin, end or be renewed
        self._heard: dict[Subscription, None] = {}  # since their last mark, the longest waiting first
        self._listed: object = None  # what `_wanted` was worked out from
        self._numbers = count(wall_us() // 1000)
        self._told_of: set[str] = set()  # series whose refusal has been alerted
        self._has_gap = False
        self._mark_at = self._renew_at = self._ask_again_at = 0.0
        self._last: tuple[str, int] | None = None  # a message's SendingTime, and when we read it
        self._least_delay: int | None = None
        self._flushed = (0, 0)

    def configure(self, settings: PriceFeedSettings) -> None:
        self.settings, self._listed, self._ask_again_at = settings, None, 0.0

    def health(self) -> VenueHealth:
        asked = self._asked.by_id.values() if self.sender.live else ()
        tradables, refused = sorted(self.settings.tradables), sum(each.refused for each in asked)
        return {**super().health(), "tradables": tradables, "subscribed": len(asked), "refused": refused}

    def flush(self) -> None:
        """The numbers are stored only when we send something, or each message of the feed would cost a commit."""
        written = (self.sender.store.next_out, self.sender.sent_at)
        if written != self._flushed or not self.sender.live:
            self._flushed = written
            super().flush()

    def on_logon(self) -> None:
        self._asked, self._listed, self._has_gap = Subscriptions(), None, False
        self._last = self._least_delay = None
        self._ask_again_at = time.monotonic() + ASK_AGAIN_SECONDS

    def on_gap(self) -> None:
        self._has_gap = True

    def on_roll(self) -> None:
        for top in self._tops.values():
            top.forget_trade()  # or it would take the settlement price's place

    def on_tick(self, is_read: bool) -> None:
        now = time.monotonic()
        if self.sender.live and not self.is_behind():
            self._plan(now)
            for series in list(islice(self._to_ask, SERIES_A_TICK)):
                del self._to_ask[series]
                self._ask(series)
        if now >= self._mark_at and not self.host.fault:
            self._mark_at = now + LOOK_SECONDS
            self._mark()
            self._watch_delay()

    # Asking

    def _plan(self, now: float) -> None:
        state, asked = self.host.machine.state, self._asked.by_series
        if self._listed != (listed := (id(state), state.listings, state.date)):
            self._listed, self._wanted = listed, self._symbols()
            changed = [name for name, each in asked.items() if each.symbol != self._wanted.get(name)]
            self._to_ask |= dict.fromkeys(changed + [name for name in self._wanted if name not in asked])
        if self._has_gap and now >= self._renew_at:  # an update, or a request of ours, may have been lost
            self._has_gap, self._renew_at = False, now + RENEW_SECONDS
            self._to_ask |= dict.fromkeys(asked)
        if now >= self._ask_again_at:
            self._ask_again_at = now + ASK_AGAIN_SECONDS
            self._to_ask |= dict.fromkeys(name for name, each in asked.items() if each.refused)

    def _symbols(self) -> dict[str, Extras]:
        chosen, symbols = self.settings.tradables, self.settings.symbols
        return {
            name: symbols.get(name) or {tags.Symbol: f"{tags.Symbol}={clean(name)}{SOH}"}
            for name, series in self.host.machine.state.series.items()
            if not (series.retired or series.legs)
            and (not chosen or name in chosen or series.class_name in chosen or series.type_name in chosen)
        }

    def _ask(self, series: str) -> None:
        if old := self._asked.by_series.get(series):
            self._asked.remove(old)
            if not old.refused:
                self._request(old, _UNSUBSCRIBE)
        if symbol := self._wanted.get(series):
            top = self._tops.setdefault((series, *symbol.values()), Top())
            top.clear_book()
            new = Subscription(series, symbol, f"{next(self._numbers):x}", top)
            self._asked.add(new)
            self._request(new, _SUBSCRIBE)

    def _request(self, subscription: Subscription, action: int) -> None:
        kinds = sorted(self.settings.entries)
        fields = [
            (tags.MDReqID, subscription.id),
            (tags.SubscriptionRequestType, action),
            (tags.MarketDepth, 1),
            (tags.MDUpdateType, int(self.settings.incremental)),
            (tags.NoMDEntryTypes, len(kinds)),
            *((tags.MDEntryType, kind) for kind in kinds),
            (tags.NoRelatedSym, 1),
        ]
        body = "".join(f"{tag}={value}{SOH}" for tag, value in fields) + "".join(subscription.symbol.values())
        self.sender.send_once(MsgType.MarketDataRequest, body)

    # Listening

    def on_message(self, message: Message) -> None:
        if message.kind in (MsgType.MarketDataRequestReject, MsgType.BusinessMessageReject, MsgType.Reject):
            self._on_refusal(message)
        elif message.is_resent():  # old prices can trip a loss limit
            self.on_gap()
        elif message.kind == MsgType.MarketDataSnapshotFullRefresh:
            self._on_refresh(message)
        elif message.kind == MsgType.MarketDataIncrementalRefresh:
            self._on_updates(message)

    def _on_refresh(self, message: Message) -> None:
        head, entries = entries_of(message)
        named = self._asked.naming((entries[-1] if entries else {}) | head)  # some engines put the name last
        if subscription := self._find(named, message):
            subscription.top.refresh(entries, self.settings.entries)
            self._on_entries(subscription, entries)

    def _on_updates(self, message: Message) -> None:
        head, entries = entries_of(message)
        named = self._asked.naming(head)
        for entry in entries:
            own = self._asked.naming(entry)
            if own:  # what it leaves out is as in the entry before, unless it has a name of its own
                named = own if tags.Symbol in own or tags.SecurityID in own else named | own
            is_known = not own and (entry.get(tags.MDUpdateAction) != "0" or not (named or head.get(tags.MDReqID)))
            subscription = (self._asked.of_entry(entry) if is_known else None) or self._find(named, message)
            if subscription and subscription.top.update(entry, self.settings.entries):
                self._on_entries(subscription, [entry])

    def _find(self, named: Entry, message: Message) -> Subscription | None:
        subscription = self._asked.find(named, message.get(tags.MDReqID))
        if subscription is None and named and message.get(tags.MDReqID) in self._asked.by_id:
            shown = " ".join(f"{tag}={value}" for tag, value in sorted(named.items()))
            why = "which is not how we named it. They are ignored. Give that name in `symbols`"
            self.alert("unknown", f"{self.settings.name} answers a request with prices for {shown}, {why}")
        self._last = message.get(tags.SendingTime), self._clock.utc_us
        return subscription

    def _on_entries(self, subscription: Subscription, entries: list[Entry]) -> None:
        subscription.refused = False
        self._heard[subscription] = None
        for entry in entries:
            self._asked.remember(entry, subscription)

    def _on_refusal(self, message: Message) -> None:
        subscription = self._asked.by_id.get(message.get(tags.MDReqID) or message.get(tags.BusinessRejectRefID))
        why = message.get(tags.Text) or f"reason {message.get(tags.MDReqRejReason) or 'not given'}"
        if subscription is not None:
            subscription.refused = True
            if subscription.series not in self._told_of:
                self._told_of.add(subscription.series)
                more = "System counts any others that it refuses"
                self.alert("refused", f"{self.settings.name} gives no prices for {subscription.series}: {why}. {more}")
        elif message.kind != MsgType.MarketDataRequestReject:  # that would be of a subscription that we have ended
            self.alert("rejected", f"{self.settings.name} has rejected a message of ours: {why}")

    # Marking

    def _mark(self) -> None:
        state = self.host.machine.state
        prices: dict[str, Number] = {}
        for subscription in list(islice(self._heard, MOST_PRICES)):
            del self._heard[subscription]
            series = state.series.get(subscription.series)
            if series is None or series.retired or (mark := subscription.top.take_mark(series.mark)) is None:
                continue
            if mark != series.mark or mark != series.reference() or is_ageing(state, series, self.host.now_us()):
                prices[series.name] = format_price(mark)
        if prices:
            self.host.submit(encode(Price(prices=prices)), self.settings.name)

    def _watch_delay(self) -> None:
        """Late prices look fresh. The feed's clock may differ from ours, so only a delay that grows can be seen."""
        if self._last is None or not (sent := seconds_of(self._last[0])):
            return
        delay, self._last = self._last[1] // SECOND - sent, None
        self._least_delay = delay if self._least_delay is None else min(delay, self._least_delay)
        if (late := delay - self._least_delay) > LATE_SECONDS:
            advice = "If it sends more than we can read, name fewer `tradables`"
            self.alert("late", f"The prices of {self.settings.name} are {late:,} s late. {advice}")
