"""`preview` for accounts: which would pass a limit that they are now within. It works on copies of their figures."""

from collections import Counter
from typing import TypeAlias

from tradeguard.engine.core.orders import Series
from tradeguard.engine.core.plan import read_limit
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import DUST, Account
from tradeguard.engine.credit.figures import format_exact
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.answers import AccountBreach
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.risk.gauge import MONEY
from tradeguard.engine.risk.settings import DEFAULTS

Key: TypeAlias = tuple[str, str | None]  # a figure's or a limit's name, and its tradable
_HKD = MONEY * DUST


class _Copy:
    """Money is exact, but for margin, which is in cents."""

    def __init__(self, account: Account | None) -> None:
        self.parent = None if account is None or account.parent is None else account.parent.name
        self.figures: Counter[Key] = Counter()
        self.limits: dict[Key, int] = {}
        if account is not None:
            self.figures["WORST_MARGIN", None] = account.worst_margin
            self.figures["PNL", None], self.figures["OPENING", None] = account.exact_pnl(), account.exact_opening()
            for name, total in account.totals.items():
                self.figures["LONG", name], self.figures["SHORT", name] = max(total.long, 0), max(total.short, 0)
            self.limits = {(name, tradable): value for name, tradable, value in account.limits()}

    def breaches(self, name: str) -> dict[Key, AccountBreach]:
        figures, found = self.figures, {}
        margin = figures["WORST_MARGIN", None] * _HKD // 100
        money = {"MAX_LOSS": ("LOSS", -figures["PNL", None]), "MAX_MARGIN": ("WORST_MARGIN", margin)}
        for (limit_name, tradable), limit in self.limits.items():
            value: int | str
            if limit_name in money:
                counter, exact = money[limit_name]
                over, value = exact > limit * _HKD, format_exact(0, exact)
            elif limit_name == "CREDIT_LINE" and limit != NO_LIMIT:
                covered = margin * self.limits.get(("MARGIN_PERCENT", None), DEFAULTS["MARGIN_PERCENT"]) // 100
                exact = figures["OPENING", None] + figures["PNL", None] + limit * _HKD - covered
                counter, over, value = "AVAILABLE", exact < 0, format_exact(0, exact)
            elif tradable is not None:
                counter = limit_name.removeprefix("MAX_")
                over, value = figures[counter, tradable] > limit, figures[counter, tradable]
            else:
                continue
            if over:
                row = AccountBreach(account=name, counter=counter, tradable=tradable, value=value, limit=limit)
                found[counter, tradable] = row
        return found


class _Copies(dict[str, _Copy]):
    def __init__(self, state: State) -> None:
        self.accounts = state.accounts.by_name

    def __missing__(self, name: str) -> _Copy:
        copy = self[name] = _Copy(self.accounts.get(name))
        return copy

    def add(self, name: str | None, figures: dict[Key, int], sign: int) -> None:
        """To that account and all above it."""
        while name is not None:
            self[name].figures.update({key: sign * value for key, value in figures.items()})
            name = self[name].parent


def account_breaches(state: State, command: commands.Preview, drafts: dict[str, Series]) -> list[AccountBreach]:
    copies = _Copies(state)
    for name, draft in drafts.items():
        if name in state.series:
            _correct(state, copies, state.series[name], draft)
    for step in command.commands:
        if isinstance(step, commands.Limit) and step.account is not None:
            copies[step.account].limits[step.name, step.tradable] = read_limit(step)
        elif isinstance(step, commands.Account):
            copy = copies[step.account]
            copies.add(copy.parent, copy.figures, -1)
            copy.parent = step.parent
            copies.add(copy.parent, copy.figures, 1)
    found: list[AccountBreach] = []
    for name in sorted(copies):
        account = state.accounts.by_name.get(name)
        known = set(_Copy(account).breaches(name)) if state.monitor.enabled else set()
        if account is not None and account.is_blocked():
            known.add(("LOSS", None))
        found += [row for key, row in copies[name].breaches(name).items() if key not in known]
    return found


def _correct(state: State, copies: _Copies, series: Series, draft: Series) -> None:
    resettled = draft.settlement is not None and (
        draft.spec.settlement != series.spec.settlement or draft.spec.resettle
    )
    mark = draft.settlement if resettled else series.mark
    for holding in state.accounts.holdings_in(series):
        alone = max((holding.qty + holding.buying) * draft.long_umr, (holding.selling - holding.qty) * draft.short_umr)
        cost = holding.cost + (holding.opening * (mark or 0) if holding.unpriced else 0)
        changes: dict[Key, int] = {
            ("WORST_MARGIN", None): alone - holding.worst_margin if holding.share is None else 0,
            ("PNL", None): 0 if mark is None else (holding.qty * mark - cost) * draft.point_value() - holding.profit(),
        }
        if any(changes.values()):
            copies.add(holding.account.name, changes, 1)
