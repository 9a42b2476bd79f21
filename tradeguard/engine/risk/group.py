"""A pre-trade limit group, which owns the limits, the counters and the blocks of its trading IDs."""

from typing import TYPE_CHECKING, Final, TypeAlias, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.exposure import Exposure
from tradeguard.engine.risk.gauge import Gauge, Monitor, first_breach
from tradeguard.engine.risk.memory import Memory, each_memory
from tradeguard.engine.risk.position import Position
from tradeguard.engine.risk.settings import Settings
from tradeguard.engine.risk.stake import Stake
from tradeguard.engine.risk.window import Window

if TYPE_CHECKING:
    from tradeguard.engine.risk.message import Rule

Resting: TypeAlias = dict[tuple[str, bool], list[tuple[int, str, str]]]  # see core/self_match.py


@final
@mypyc_attr(acyclic=True)
class Group:
    def __init__(self, name: str, clearer: str, participant: str, base: bool, memory: Memory | None) -> None:
        """`rulebook.new_group` makes one."""
        self.name = name
        self.clearer = clearer
        self.participant = participant
        self.base = base
        self.settings: Final = Settings()
        self.stop_id = 0  # of the stop that stands; 0 if there is none
        self.stopped_users = 0
        self.orders: Final = Window(name)
        self.memory: Final = memory
        self.rate: Final = Gauge(name, "ORDER_RATE", "ORDER_RATE")
        self.futures_long: Final = Exposure(name, "FUTURES", "LONG")
        self.futures_short: Final = Exposure(name, "FUTURES", "SHORT")
        self.options_long: Final = Exposure(name, "OPTIONS", "LONG")
        self.options_short: Final = Exposure(name, "OPTIONS", "SHORT")
        self.positions: Final[dict[str, Position]] = {}
        self.buying: Final[dict[str, Stake]] = {}
        self.selling: Final[dict[str, Stake]] = {}
        # The chain of rules that can refuse it something now. Whatever changes a limit or a block sets this to None.
        self.rules: Rule | None = None
        self.no_self_match = False
        self.requires_account = False
        self.resting: Resting | None = None  # made when it is first needed
        self.changed = True  # since the live feed last looked

    def exposure(self, futures: bool, long: bool) -> Exposure:
        if futures:
            return self.futures_long if long else self.futures_short
        return self.options_long if long else self.options_short

    def exposures(self) -> list[Exposure]:
        return [self.futures_long, self.futures_short, self.options_long, self.options_short]

    def windows(self) -> dict[str, Window]:
        """By the counter that each feeds."""
        return {self.rate.counter: self.orders} | {each.throttle.counter: each.recent for each in self.exposures()}

    def position(self, tradable: str) -> Position:
        position = self.positions.get(tradable)
        if position is None:
            position = self.positions[tradable] = Position(self.name, tradable)
            position.configure(self.settings.get("NOTICE_PERCENT"), self.settings.get("WARN_PERCENT"))
        return position

    def shown_positions(self) -> list[Position]:
        """By name, so that nothing depends on the order in which they were first looked at."""
        return [self.positions[name] for name in sorted(self.positions) if not self.positions[name].is_blank()]

    def stake(self, series: Contract, buy: bool) -> Stake:
        stakes = self.buying if buy else self.selling
        stake = stakes.get(series.name)
        if stake is None or stake.series is not series:  # a refused combination gives its name up
            stake = stakes[series.name] = Stake(self, series, buy)
        return stake

    # Limits

    def configure(self, monitor: Monitor) -> None:
        """Put the settings in force. Nothing is tested yet."""
        settings = self.settings
        notice, warn = settings.get("NOTICE_PERCENT"), settings.get("WARN_PERCENT")
        self.rate.set_rate_limit(settings.get("ORDER_RATE"))
        self.orders.set_period(settings.get("ORDER_RATE_PERIOD"), monitor)
        for exposure in self.exposures():
            exposure.coefficient = settings.get(f"{exposure.product}_COEFFICIENT")
            exposure.recent.set_period(settings.get("THROTTLE_PERIOD"), monitor)
            for gauge in (exposure.gross, exposure.net, exposure.throttle):
                gauge.set_limit(settings.get(gauge.limit_name), notice, warn)
        for position in self.positions.values():
            position.configure(notice, warn)
        for memory in each_memory(self.memory):
            memory.configure(self, monitor)
        self.no_self_match = settings.get("NO_SELF_MATCH") == 1
        self.requires_account = settings.get("REQUIRE_ACCOUNT") == 1
        if not self.no_self_match:
            self.resting = None
        self.rules = None

    # Counters

    def exposure_gauges(self) -> list[Gauge]:
        gauges = []
        for long, short in ((self.futures_long, self.futures_short), (self.options_long, self.options_short)):
            gauges += [long.gross, short.gross, long.net, short.net]
        return gauges

    def throttle_gauges(self) -> list[Gauge]:
        return [exposure.throttle for exposure in self.exposures()]

    def gauges(self) -> list[Gauge]:
        """The group's own counters that have a limit."""
        return [self.rate, *self.exposure_gauges(), *self.throttle_gauges()]

    def test_rate(self, monitor: Monitor) -> None:
        self.rate.test(self.orders.total, monitor)

    def test_windows(self, monitor: Monitor) -> None:
        self.test_rate(monitor)
        for exposure in self.exposures():
            exposure.test_throttle(monitor)

    def test_all(self, monitor: Monitor) -> None:
        self.test_windows(monitor)
        for long, short in ((self.futures_long, self.futures_short), (self.options_long, self.options_short)):
            long.test(short, monitor)
            short.test(long, monitor)
        for name in sorted(self.positions):
            self.positions[name].test_all(monitor)
        self.changed = True

    def expire(self, monitor: Monitor) -> None:
        """Let old slices out of the windows. Counters can only fall here."""
        self.orders.expire(monitor.now)
        for exposure in self.exposures():
            exposure.recent.expire(monitor.now)
        for memory in each_memory(self.memory):
            memory.expire(monitor.now)
        self.test_windows(monitor)
        self.changed = True

    # Blocks

    def gauges_of(self, check: str, tradable: str | None = None) -> list[Gauge]:
        if check == "ORDER_RATE":
            return [self.rate]
        if check == "EXPOSURE":
            return self.exposure_gauges()
        if check == "THROTTLE":
            return self.throttle_gauges()
        position = self.positions.get(tradable or "")
        return [] if position is None else position.gauges()

    def blocks(self) -> list[str]:
        names = [name for name in ("ORDER_RATE", "EXPOSURE", "THROTTLE") if first_breach(self.gauges_of(name))]
        names += [f"POSITION:{name}" for name, position in self.positions.items() if position.blocked]
        if self.stop_id:
            names.append("STOP")
        return sorted(names)

    # The day

    def start_day(self, monitor: Monitor) -> None:
        """Every counter and peak returns to zero; blocks stay. Open orders must then be counted again."""
        self.release()
        self.orders.empty(monitor)
        for memory in each_memory(self.memory):
            memory.start_day(monitor)
        for exposure in self.exposures():
            exposure.start_day(monitor)
        for gauge in self.gauges():
            gauge.start_day()
        for position in self.positions.values():
            position.buys.start_day()
            position.sells.start_day()
            for gauge in position.all_gauges():
                gauge.start_day()
        self.test_all(monitor)  # levels fall, so that the new day's are announced afresh

    def release(self) -> None:
        for stake in self.buying.values():
            stake.mirror = None
        self.buying.clear()
        self.selling.clear()
        self.resting = None
