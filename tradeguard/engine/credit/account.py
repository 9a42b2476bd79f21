"""An account: its place in the tree, its figures and its limits. A parent's figures are the sums of its children's."""

from typing import TYPE_CHECKING, Final, TypeAlias, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.credit.losses import Losses, without_gains
from tradeguard.engine.credit.margin import CENT, Commodity, Portfolio, RiskArray
from tradeguard.engine.credit.total import Total
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.exact import value_of
from tradeguard.engine.risk.gauge import BREACH, MONEY, Gauge, Monitor
from tradeguard.engine.risk.settings import Settings

if TYPE_CHECKING:
    from tradeguard.engine.credit.accounts import Accounts

# A price, a multiplier and a currency rate have 8 decimals each, so an exact amount has 24, and outgrows a machine
# word. It is held as whole units of the money counters and the dust below them, which is nearly always 0.
EXACT_DECIMALS: Final = 24
DUST: Final = 100_000_000_000_000_000_000

Legs: TypeAlias = tuple[tuple[Contract, int], ...]  # outright series that trade together; a sale is negative


def legs_of(series: Contract, buy: bool) -> Legs:
    """Of one lot."""
    sign = 1 if buy else -1
    return tuple([(leg.series, leg.ratio * sign) for leg in series.legs]) if series.legs else ((series, sign),)


@final
@mypyc_attr(acyclic=True)
class Account:
    def __init__(self, accounts: "Accounts", name: str, clearer: str, participant: str | None) -> None:
        self.accounts: Final = accounts
        self.parent: Account | None = None
        self.untested = False  # see `Accounts.touch`
        self.next_untested: Account | None = None
        self.changed = True  # since the live feed last looked
        # Figures. Margin is in cents, and the other money in the scale of the money counters.
        self.pnl = 0
        self.pnl_dust = 0
        self.opening = 0
        self.opening_dust = 0
        self.margin = 0
        self.worst_margin = 0
        self.live_orders = 0
        self.pending_cancels = 0
        # Limits and blocks
        self.loss_gauge: Final = Gauge(name, "LOSS", "MAX_LOSS", None, MONEY)
        self.margin_gauge: Final = Gauge(name, "WORST_MARGIN", "MAX_MARGIN", None, MONEY)
        self.max_margin = 0  # cents
        self.has_line = False
        self.line = 0
        self.funded = 0  # the most cents of margin that its equity and line cover
        self.revalued = True  # its money or limits have changed since `test`, so `funded` is out of date
        self.margin_percent = 100
        self.liquidate_only = False
        self.short_of_funds = False  # AVAILABLE was negative when it was last tested
        self.stop_id = 0  # of its own stop; those above it cover it too
        self.settings: Final = Settings()
        self.totals: Final[dict[str, Total]] = {}
        # Its place
        self.name: Final = name
        self.clearer: Final = clearer
        self.participant: Final = participant
        self.code = name
        self.children: Final[dict[str, Account]] = {}
        # Only with a participant
        self.holdings: Final[dict[str, Holding]] = {}
        self.portfolios: Final[dict[str, tuple[Portfolio, Portfolio]]] = {}  # by commodity: as held, and at worst
        self.packages: Final[dict[Legs, int]] = {}  # the open lots of combinations and block trades
        self.in_use = False  # an order or a take-up of today names it
        self.last_night_profit = 0  # exact; on the after-hours trades before the last roll

    # The tree

    def lineage(self) -> "list[Account]":
        """It and all above it, the lowest first."""
        parent = self.parent
        return [self] if parent is None else [self, *parent.lineage()]

    def subtree(self) -> "list[Account]":
        """It and all below it: each before its children, and those by name."""
        found = [self]
        for name in sorted(self.children):
            found += self.children[name].subtree()
        return found

    def is_within(self, other: "Account") -> bool:
        parent = self.parent
        return self is other or (parent is not None and parent.is_within(other))

    def move(self, parent: "Account | None") -> None:
        """Its figures go with it."""
        if self.parent is not None:
            del self.parent.children[self.name]
            self._count_in(self.parent, -1)
        self.parent = parent
        if parent is not None:
            parent.children[self.name] = self
            self._count_in(parent, 1)
        for tradable, total in self.totals.items():
            total.move(None if parent is None else parent.total(tradable))
        self.changed = True

    def _count_in(self, parent: "Account", sign: int) -> None:
        parent.add_margin(sign * self.margin, sign * self.worst_margin)
        parent.add_exact_profit(sign * self.exact_pnl())
        parent.add_opening(sign * self.exact_opening())
        parent.add_orders(sign * self.live_orders, sign * self.pending_cancels)

    # Figures

    def exact_pnl(self) -> int:
        return self.pnl * DUST + self.pnl_dust

    def exact_opening(self) -> int:
        return self.opening * DUST + self.opening_dust

    def available(self) -> int:
        """Rounded down. It means nothing unless `has_line`."""
        return self._funds() - value_of(self.margin_percent, self.worst_margin)

    def _funds(self) -> int:
        equity = self.opening + self.pnl
        if self.opening_dust and self.opening_dust + self.pnl_dust >= DUST:
            equity += 1
        return equity + self.line

    def add_margin(self, margin: int, worst: int) -> None:
        self.accounts.touch(self)
        account: Account | None = self
        while account is not None:
            account.margin += margin
            account.worst_margin += worst
            account = account.parent

    def add_profit(self, whole: int) -> None:
        self.accounts.touch(self)
        account: Account | None = self
        while account is not None:
            account.pnl += whole
            account.revalued = True
            account = account.parent

    def add_exact_profit(self, amount: int) -> None:
        whole, dust = divmod(amount, DUST)
        self.add_profit(whole)
        account: Account | None = self if dust else None
        while account is not None:
            account.pnl_dust += dust
            if account.pnl_dust >= DUST:
                account.pnl_dust -= DUST
                account.pnl += 1
            account = account.parent

    def add_opening(self, amount: int) -> None:
        """An exact amount."""
        self.accounts.touch(self)
        for account in self.lineage():
            account.opening, account.opening_dust = divmod(account.exact_opening() + amount, DUST)
            account.revalued = True

    def add_orders(self, live: int, pending_cancels: int) -> None:
        self.accounts.touch(self)
        account: Account | None = self
        while account is not None:
            account.live_orders += live
            account.pending_cancels += pending_cancels
            account = account.parent

    # Positions and open orders. Looking one of these up makes it, and changes no figure.

    def total(self, tradable: str) -> Total:
        total = self.totals.get(tradable)
        if total is None:
            parent = self.parent
            total = self.totals[tradable] = Total(tradable, None if parent is None else parent.total(tradable))
        return total

    def portfolios_of(self, commodity: Commodity) -> tuple[Portfolio, Portfolio]:
        if commodity.name not in self.portfolios:
            self.portfolios[commodity.name] = Portfolio(commodity), Portfolio(commodity)
            self.accounts.exposed[commodity.name][self.name] = self
        return self.portfolios[commodity.name]

    def holding(self, series: Contract) -> Holding:
        holding = self.holdings.get(series.name)
        if holding is None:
            holding = self.holdings[series.name] = Holding(self, series, self.accounts.arrays.get(series))
            self.accounts.holders.setdefault(series, {})[self.name] = holding
        return holding

    def positions(self) -> dict[str, int]:
        """By series, without zeros. A parent's are the net of those below it."""
        net: dict[str, int] = {}
        for account in self.subtree():
            for name, holding in account.holdings.items():
                net[name] = net.get(name, 0) + holding.qty
        return {name: net[name] for name in sorted(net) if net[name]}

    def add_open(self, series: Contract, buy: bool, qty: int) -> None:
        if series.legs:
            self.add_legs(legs_of(series, buy), qty)
        else:
            self.holding(series).add_open(buy, qty, True)

    def add_legs(self, legs: Legs, lots: int) -> None:
        """An open order's loss is that of all its legs in a commodity together."""
        if len(legs) == 1:
            series, qty = legs[0]
            self.holding(series).add_open(qty > 0, abs(qty) * lots, True)
            return
        open = self.packages.pop(legs, 0) + lots
        if open:
            self.packages[legs] = open
        together: dict[Portfolio, Losses] = {}
        for series, qty in legs:
            holding = self.holding(series)
            holding.add_open(qty > 0, value_of(lots, abs(qty)), False)
            share = holding.share
            if share is not None:
                if share.worst not in together:
                    together[share.worst] = Losses()
                together[share.worst].add(share.array.losses, qty)
        for worst, losses in together.items():
            worst.losses.add(without_gains(losses, 1), lots)
            self.add_margin(0, worst.settle())

    def recount(self, holding: Holding, array: RiskArray | None) -> None:
        """Its series has another array, other margin rates or other tradables."""
        orders = [(legs, lots) for legs, lots in self.packages.items() if any(leg[0] is holding.series for leg in legs)]
        for legs, lots in orders:
            self.add_legs(legs, -lots)
        qty, buying, selling = holding.qty, holding.buying, holding.selling
        _count(holding, -qty, -buying, -selling)
        holding.bind(array)
        _count(holding, qty, buying, selling)
        for legs, lots in orders:
            self.add_legs(legs, lots)

    def forget(self, holding: Holding) -> None:
        """One that counts for nothing."""
        del self.holdings[holding.series.name]
        del self.accounts.holders[holding.series][self.name]

    # Limits

    def set_limit(self, name: str, tradable: str | None, value: int) -> None:
        """It is in force at once, and tested at the end of the command."""
        self.accounts.touch(self)
        if tradable is None:
            self.settings.set(name, value, False)
            self.configure()
        elif name == "MAX_LONG":
            self.total(tradable).max_long = value
        else:
            self.total(tradable).max_short = value

    def limits(self) -> list[tuple[str, str | None, int]]:
        """Those that are not at their default, each with its tradable."""
        found: list[tuple[str, str | None, int]] = [
            (name, None, self.settings.clearers[name]) for name in sorted(self.settings.clearers)
        ]
        for tradable in sorted(self.totals):
            total = self.totals[tradable]
            for name, value in (("MAX_LONG", total.max_long), ("MAX_SHORT", total.max_short)):
                if value != NO_LIMIT:
                    found.append((name, tradable, value))
        return found

    def configure(self) -> None:
        settings, self.revalued = self.settings, True
        for gauge in self.gauges():
            gauge.set_limit(
                settings.get(gauge.limit_name), settings.get("NOTICE_PERCENT"), settings.get("WARN_PERCENT")
            )
        self.max_margin = settings.get("MAX_MARGIN") * 100
        self.has_line = settings.get("CREDIT_LINE") != NO_LIMIT
        self.line = settings.get("CREDIT_LINE") * MONEY if self.has_line else 0
        self.margin_percent = settings.get("MARGIN_PERCENT")
        self.liquidate_only = settings.get("LIQUIDATE_ONLY") == 1

    def gauges(self) -> list[Gauge]:
        return [self.loss_gauge, self.margin_gauge]

    def is_blocked(self) -> bool:
        """By its own loss."""
        return self.loss_gauge.level == BREACH

    def blocks(self) -> list[str]:
        """Its own. Those of the accounts above it cover it too."""
        return (["LOSS"] if self.is_blocked() else []) + (["STOP"] if self.stop_id else [])

    def test(self, monitor: Monitor) -> None:
        self.changed = True
        if self.revalued:
            self.revalued = False
            self.loss_gauge.test(-self.pnl, monitor)
            self.funded = self._funds() // self.margin_percent
        gauge = self.margin_gauge
        gauge.test(value_of(CENT, self.worst_margin), monitor)
        if gauge.level == BREACH and not gauge.over_limit():
            gauge.lift(monitor)  # only a loss blocks
        short = self.has_line and self.worst_margin > self.funded
        if short != self.short_of_funds and (monitor.enabled or not short):
            self.short_of_funds = short
            if short:
                self.accounts.newly_short.append(self)

    def release(self) -> None:
        self.parent = None
        self.children.clear()
        self.holdings.clear()


def _count(holding: Holding, qty: int, buying: int, selling: int) -> None:
    if qty:
        holding.add_position(qty)
    if buying:
        holding.add_open(True, buying, True)
    if selling:
        holding.add_open(False, selling, True)
