"""All the accounts, with the marks and risk arrays that move many of them at once."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.credit.account import DUST, Account
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.credit.margin import Commodity, RiskArray
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.exact import value_of
from tradeguard.engine.risk.gauge import Monitor


@final
@mypyc_attr(acyclic=True)
class Accounts:
    def __init__(self) -> None:
        self.by_name: Final[dict[str, Account]] = {}
        self.by_code: Final[dict[tuple[str, str], Account]] = {}  # by participant and code
        self.commodities: Final[dict[str, Commodity]] = {}
        self.arrays: Final[dict[Contract, RiskArray]] = {}
        # By a series or a commodity, and then by account. A refused order adds to these, so their order means nothing.
        self.holders: Final[dict[Contract, dict[str, Holding]]] = {}
        self.exposed: Final[dict[str, dict[str, Account]]] = {}
        # What the command in hand has moved, until `test`, and what that has found.
        self.untested: Account | None = None
        self.newly_short: Final[list[Account]] = []

    def touch(self, account: Account) -> None:
        """Have it, and those above it, tested at the end of the command."""
        if not account.untested:
            account.untested = True
            account.next_untested = self.untested
            self.untested = account

    def touch_all(self) -> None:
        for account in self.by_name.values():
            account.revalued = True
            self.touch(account)

    def test(self, monitor: Monitor) -> None:
        while self.untested is not None:
            account: Account | None = self._untouch(self.untested)
            while account is not None:
                account.test(monitor)
                account = account.parent

    def discard(self) -> None:
        while self.untested is not None:
            self._untouch(self.untested)

    def _untouch(self, account: Account) -> Account:
        self.untested = account.next_untested
        account.next_untested = None
        account.untested = False
        return account

    def release(self) -> None:
        self.discard()
        for account in self.by_name.values():
            account.release()
        self.by_name.clear()
        self.by_code.clear()
        self.holders.clear()
        self.exposed.clear()
        self.newly_short.clear()

    # The tree

    def add(self, name: str, clearer: str, participant: str | None) -> Account:
        account = self.by_name[name] = Account(self, name, clearer, participant)
        account.configure()
        return account

    def set_code(self, account: Account, code: str) -> None:
        self._drop_code(account)
        account.code = code
        if account.participant is not None:
            self.by_code[account.participant, code] = account

    def _drop_code(self, account: Account) -> None:
        if account.participant is not None and self.by_code.get((account.participant, account.code)) is account:
            del self.by_code[account.participant, account.code]

    def remove(self, account: Account) -> None:
        """One with no position, order or child."""
        account.move(None)
        account.settings.clearers.clear()  # it may still wait to be tested
        account.configure()
        for holding in list(account.holdings.values()):
            account.forget(holding)
        for commodity in account.portfolios:
            del self.exposed[commodity][account.name]
        self._drop_code(account)
        del self.by_name[account.name]

    # Marks

    def holdings_in(self, series: Contract) -> list[Holding]:
        holders = self.holders.get(series)
        return [] if holders is None else list(holders.values())

    def set_stale(self, series: Contract, stale: bool) -> None:
        if series.stale != stale:
            series.stale = stale
            for holding in self.holdings_in(series):
                holding.account.changed = True

    def set_mark(self, series: Contract, mark: int, now: int) -> None:
        series.marked_at, series.told = now, False
        self.set_stale(series, False)
        before, series.mark = series.mark, mark
        if before is None:
            for holding in self.holdings_in(series):
                holding.account.add_exact_profit(holding.profit())
                if holding.unpriced:
                    holding.set_opening(holding.opening, holding.opening * mark)
        elif mark != before and series in self.holders:
            each = (mark - before) * series.point_value()
            whole, dust = divmod(each, DUST)
            for holding in self.holders[series].values():
                if holding.qty and dust:
                    holding.account.add_exact_profit(holding.qty * each)
                elif holding.qty:
                    holding.account.add_profit(value_of(holding.qty, whole))

    def revalue(self, series: Contract, point_value: int) -> None:
        """A series was corrected, and had that point value until now."""
        mark, change = series.mark, series.point_value() - point_value
        for holding in self.holdings_in(series):
            holding.account.recount(holding, self.arrays.get(series))
            if change and mark is not None:
                holding.account.add_exact_profit((holding.qty * mark - holding.cost) * change)

    # Margin

    def set_commodity(self, name: str, spread_charge: int) -> None:
        if name not in self.commodities:
            self.commodities[name], self.exposed[name] = Commodity(name), {}
        if self.commodities[name].spread_charge != spread_charge:
            self.commodities[name].spread_charge = spread_charge
            for account in self.exposed[name].values():
                held, worst = account.portfolios[name]
                account.add_margin(held.settle(), worst.settle())

    def set_array(self, series: Contract, array: RiskArray | None, later: list[Holding] | None = None) -> None:
        """Given `later`, it leaves there the holdings that count for something, for the caller to recount."""
        series.delta = None if array is None else array.delta
        if array is None:
            self.arrays.pop(series, None)
        else:
            self.arrays[series] = array
        for holding in self.holdings_in(series):
            if holding.is_blank() and not holding.buying and not holding.selling:
                holding.account.forget(holding)
            elif later is not None:
                later.append(holding)
            else:
                holding.account.recount(holding, array)

    # The day

    def close_series(self, series: Contract) -> None:
        """Its positions are closed at its mark, which makes no profit."""
        for holding in self.holdings_in(series):
            holding.add_trade(-holding.qty, -holding.cost if series.mark is None else -holding.qty * series.mark, False)

    def start_day(self) -> None:
        """Today's profit moves into the opening value. Blocks stay."""
        for account in self.by_name.values():
            _start_day(account)
        self.touch_all()

    def drop_series(self, series: Contract) -> None:
        """One that has no position and no order."""
        for holding in self.holdings_in(series):
            holding.account.forget(holding)
        self.holders.pop(series, None)
        self.arrays.pop(series, None)


def _start_day(account: Account) -> None:
    account.opening, account.opening_dust = divmod(account.exact_opening() + account.exact_pnl(), DUST)
    account.pnl = account.pnl_dust = account.last_night_profit = 0
    account.in_use = account.live_orders > 0
    account.loss_gauge.start_day()
    account.margin_gauge.start_day()
    for holding in list(account.holdings.values()):
        series = holding.series
        if (holding.night or holding.night_cost) and series.mark is not None:
            account.last_night_profit += (holding.night * series.mark - holding.night_cost) * series.point_value()
        holding.start_day()
        if holding.is_blank() and not holding.buying and not holding.selling:
            account.forget(holding)
