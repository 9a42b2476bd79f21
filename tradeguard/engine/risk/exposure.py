"""The money counters of one direction (long or short) of one product (futures or options)."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.risk.exact import weighted
from tradeguard.engine.risk.gauge import MONEY, Gauge, Monitor
from tradeguard.engine.risk.window import Window


@final
@mypyc_attr(acyclic=True)
class Exposure:
    def __init__(self, owner: str, product: str, direction: str) -> None:
        self.product = product
        self.name = f"{product}_{direction}"
        self.coefficient = 100
        self.traded = 0  # cents, as are the next two
        self.open = 0
        self.unanswered = 0  # FAK and FOK orders at an outside venue; only hard limits count them
        self.recent: Final = Window(owner)
        self.gross: Final = Gauge(owner, f"GROSS_{self.name}", f"GROSS_{product}", None, MONEY)
        self.net: Final = Gauge(owner, f"NET_{self.name}", f"NET_{product}", None, MONEY)
        self.throttle: Final = Gauge(owner, f"THROTTLE_{self.name}", f"THROTTLE_{product}", None, MONEY)

    def test(self, opposite: "Exposure", monitor: Monitor) -> None:
        gross = weighted(self.traded, 100) + weighted(self.open, self.coefficient)
        self.gross.test(gross, monitor)
        self.net.test(gross - weighted(opposite.traded, 100), monitor)

    def test_throttle(self, monitor: Monitor) -> None:
        self.throttle.test(weighted(self.recent.total, 100), monitor)

    def start_day(self, monitor: Monitor) -> None:
        self.traded = self.open = self.unanswered = 0
        self.recent.empty(monitor)
