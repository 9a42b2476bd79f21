"""With `--market-marks`, the built-in market's last prices become the marks. They are journaled like a feed's."""

from itertools import islice, takewhile

from tradeguard.engine.core.marks import is_ageing
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import Number, Price
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.service import ENGINE, Service

LOOK_SECONDS = 0.25
MOST_PRICES = 500  # at one look, so that a Kill Switch never waits long behind them
HANDOVER_US = 2_000_000  # the last primary may not have marked the trades of its last moments


class Marker(Service):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._date = host.state.date
        self._seen = 0  # of today's trades
        self._sent: dict[str, int | None] = {}  # for each series that has traded, the longest unmarked first

    def start(self) -> None:
        state = self.host.machine.state
        recent = takewhile(lambda trade: trade.at > state.monitor.now - HANDOVER_US, state.trades.newest_first())
        self._seen = len(state.trades) - sum(1 for _ in recent)
        self.host.loop.every(LOOK_SECONDS, self._look)

    def _look(self) -> None:
        host, state = self.host, self.host.machine.state
        if host.fault or state.external:
            return
        if self._date != host.state.date:
            self._date, self._seen, self._sent = host.state.date, 0, {}
        for trade in state.trades.since(self._seen):
            if trade.kind != "block" and not trade.series.legs:
                name = trade.series.name
                self._sent[name] = None if is_ageing(state, trade.series, host.now_us()) else self._sent.get(name)
        self._seen = len(state.trades)
        # Every series that has traded is looked at again, since a cancelled trade takes its price away.
        latest = ((name, self._price_of(name)) for name in self._sent)
        moved = ((name, price) for name, price in latest if price is not None and price != self._sent[name])
        prices: dict[str, Number] = {}
        for name, price in list(islice(moved, MOST_PRICES)):
            del self._sent[name]
            self._sent[name], prices[name] = price, format_price(price)
        if prices:
            host.submit(encode(Price(prices=prices)), ENGINE)

    def _price_of(self, name: str) -> int | None:
        series = self.host.machine.state.series.get(name)
        if series is None or series.retired:
            return None
        return series.settlement if series.last_price is None else series.last_price
