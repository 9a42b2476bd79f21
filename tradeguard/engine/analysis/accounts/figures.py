"""An account's counters as Why? reads them, each with its limit."""

from decimal import Context, Decimal
from typing import NamedTuple

from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.margin import MONEY_DECIMALS
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.risk.gauge import LEVEL_NAMES

_LEVELS = (None, *LEVEL_NAMES[1:])
_WIDE = Context(prec=80)


class Figure(NamedTuple):
    counter: str
    tradable: str
    value: Decimal
    limit: int
    level: str | None

    @property
    def needs(self) -> Decimal:
        """The smallest limit that it is within."""
        return self.limit - self.value if self.counter == "AVAILABLE" else self.value

    @property
    def over(self) -> bool:
        return self.needs > self.limit


def unscaled(amount: int, decimals: int = MONEY_DECIMALS) -> Decimal:
    return Decimal(amount).scaleb(-decimals, _WIDE)


def money_figures(account: Account) -> list[Figure]:
    loss, margin = account.loss_gauge, account.margin_gauge
    found = [
        Figure("LOSS", "", unscaled(-account.pnl), loss.limit, _LEVELS[loss.level]),
        Figure("WORST_MARGIN", "", unscaled(account.worst_margin, 2), margin.limit, _LEVELS[margin.level]),
    ]
    if account.has_line:
        left, line = unscaled(account.available()), account.settings.get("CREDIT_LINE")
        found.append(Figure("AVAILABLE", "", left, line, "breach" if left < 0 else None))
    return found


def figures(account: Account) -> list[Figure]:
    return money_figures(account) + [
        Figure(counter, tradable, Decimal(total.side(buy)), total.limit(buy), None)
        for tradable, total in account.totals.items()
        for counter, buy in (("LONG", True), ("SHORT", False))
        if total.limit(buy) != NO_LIMIT
    ]


def figure(account: Account, counter: str, tradable: str) -> Figure | None:
    if counter in ("LONG", "SHORT"):
        total, buy = account.totals.get(tradable), counter == "LONG"
        return total and Figure(counter, tradable, Decimal(total.side(buy)), total.limit(buy), None)
    return next((each for each in money_figures(account) if each.counter == counter), None)
