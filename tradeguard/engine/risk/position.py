"""A group's contracts in one tradable: the eleven position counters, and the limits set for that tradable."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.risk.gauge import Gauge, Monitor
from tradeguard.engine.risk.settings import Settings


def _gauge(owner: str, name: str, tradable: str) -> Gauge:
    return Gauge(owner, name, name, tradable)


@final
@mypyc_attr(acyclic=True)
class Tally:
    """The buying or the selling side of a position."""

    def __init__(self, owner: str, tradable: str, buy: bool) -> None:
        self.open = 0
        self.traded = 0
        self.block_trade = 0
        self.unanswered = 0  # FAK and FOK orders at an outside venue; only hard limits count them
        self.waiting = 0  # block trades; likewise
        self.tightest = NO_LIMIT  # the lowest limit that an order on this side can breach
        self.open_gauge: Final = _gauge(owner, "OPEN_BUY" if buy else "OPEN_SELL", tradable)
        self.traded_gauge: Final = _gauge(owner, "TRADED_BOUGHT" if buy else "TRADED_SOLD", tradable)
        self.total_gauge: Final = _gauge(owner, "TOTAL_BUY" if buy else "TOTAL_SELL", tradable)
        self.total_net_gauge: Final = _gauge(owner, "TOTAL_NET_BUY" if buy else "TOTAL_NET_SELL", tradable)
        self.block_trade_gauge: Final = _gauge(owner, "BLOCK_BOUGHT" if buy else "BLOCK_SOLD", tradable)

    def test_open(self, opposite: "Tally", monitor: Monitor) -> None:
        total = self.open + self.traded
        self.open_gauge.test(self.open, monitor)
        self.total_gauge.test(total, monitor)
        self.total_net_gauge.test(total - opposite.traded, monitor)

    def has_room(self, added: int) -> bool:
        """If true, `added` more contracts can breach nothing. If false, they still may not."""
        return self.traded + self.open + self.unanswered + added <= self.tightest

    def start_day(self) -> None:
        self.open = self.traded = self.block_trade = self.unanswered = self.waiting = 0


@final
@mypyc_attr(acyclic=True)
class Position:
    def __init__(self, owner: str, tradable: str) -> None:
        self.tradable = tradable
        self.settings: Final = Settings()
        self.listed = False
        self.blocked = False
        self.buys: Final = Tally(owner, tradable, True)
        self.sells: Final = Tally(owner, tradable, False)
        self.net_gauge: Final = _gauge(owner, "TRADED_NET", tradable)
        self.size_gauge: Final = _gauge(owner, "MAX_SIZE", tradable)  # these two have a limit and a peak, but no level
        self.block_trade_size_gauge: Final = _gauge(owner, "MAX_BLOCK_SIZE", tradable)
        self.collar = NO_LIMIT

    def side(self, buy: bool) -> Tally:
        return self.buys if buy else self.sells

    def gauges(self) -> list[Gauge]:
        """The eleven counters, in the catalogue's order."""
        buys, sells = self.buys, self.sells
        return [
            buys.open_gauge,
            sells.open_gauge,
            buys.traded_gauge,
            sells.traded_gauge,
            self.net_gauge,
            buys.total_gauge,
            sells.total_gauge,
            buys.total_net_gauge,
            sells.total_net_gauge,
            buys.block_trade_gauge,
            sells.block_trade_gauge,
        ]

    def all_gauges(self) -> list[Gauge]:
        return [self.size_gauge, self.block_trade_size_gauge, *self.gauges()]

    def configure(self, notice_percent: int, warn_percent: int) -> None:
        for gauge in self.all_gauges():
            gauge.set_limit(self.settings.get(gauge.limit_name), notice_percent, warn_percent)
        for side in (self.buys, self.sells):
            gauges = [side.open_gauge, side.traded_gauge, side.total_gauge, side.total_net_gauge, self.net_gauge]
            side.tightest = min([gauge.limit for gauge in gauges])
        self.collar = self.settings.get("PRICE_COLLAR")

    def test_open(self, buy: bool, monitor: Monitor) -> None:
        """Test what open orders on one side can move."""
        if buy:
            self.buys.test_open(self.sells, monitor)
        else:
            self.sells.test_open(self.buys, monitor)

    def test_traded(self, buy: bool, monitor: Monitor) -> None:
        """Test what else a trade on one side can move."""
        side, opposite = self.side(buy), self.side(not buy)
        side.traded_gauge.test(side.traded, monitor)
        self.net_gauge.test(abs(side.traded - opposite.traded), monitor)
        opposite.total_net_gauge.test(opposite.open + opposite.traded - side.traded, monitor)

    def test_all(self, monitor: Monitor) -> None:
        for buy in (True, False):
            self.test_open(buy, monitor)
            self.test_traded(buy, monitor)
            self.side(buy).block_trade_gauge.test(self.side(buy).block_trade, monitor)

    def is_blank(self) -> bool:
        """True if it was only looked at, by a refused order or a query. Such a position is no part of the state."""
        if self.listed or self.blocked or self.settings.clearers or self.settings.own:
            return False
        if self.buys.unanswered or self.sells.unanswered or self.buys.waiting or self.sells.waiting:
            return False
        return not any(gauge.peak or gauge.earlier for gauge in self.all_gauges())
