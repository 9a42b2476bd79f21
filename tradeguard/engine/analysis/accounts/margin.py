"""What made an account's margin: each commodity's worst scenario, and what each position and order loses in it."""

from collections import defaultdict
from decimal import Decimal
from operator import mul

from tradeguard.engine.analysis.accounts.figures import unscaled
from tradeguard.engine.analysis.story import Margined, Risked
from tradeguard.engine.analysis.words import exact
from tradeguard.engine.credit.account import Account, Legs
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.credit.margin import Portfolio

MOST_HEDGES = 6


def _scenario(worst: Portfolio) -> int | None:
    """Counted from 0. None if no scenario loses."""
    return worst.losses.amounts().index(worst.scan) if worst.scan else None


def commodities(account: Account) -> list[Margined]:
    """They add up to its WORST_MARGIN. A series with no risk array is a commodity of its own."""
    rows: list[Margined] = []
    for name, (held, worst) in account.portfolios.items():
        scenario = _scenario(worst)
        of_positions = 0 if scenario is None else held.losses.amounts()[scenario]
        scan = {"positions": of_positions, "orders": worst.scan - of_positions, "spreads": worst.spread_charge()}
        rows.append(_row(account, name, scenario, worst.margin, minimum=worst.minimum, **scan))
    for name, each in account.holdings.items():
        if each.share is None:
            held_alone, orders = 100 * each.margin, 100 * (each.worst_margin - each.margin)
            rows.append(_row(account, name, None, each.worst_margin, held_alone, orders) | {"alone": True})
    return [row for row in rows if row["amount"] != "0"]


def _row(
    account: Account,
    name: str,
    scenario: int | None,
    cents: int,
    positions: int,
    orders: int,
    spreads: int = 0,
    minimum: int = 0,
) -> Margined:
    return {
        "account": account.name,
        "commodity": name,
        "alone": False,
        "scenario": None if scenario is None else scenario + 1,
        "from_positions": exact(unscaled(positions)),
        "from_orders": exact(unscaled(orders)),
        "spreads": exact(unscaled(spreads)),
        "minimum": exact(unscaled(minimum)),
        "amount": exact(unscaled(cents, 2)),
    }


def of_position(holding: Holding) -> Decimal:
    """A hedge gains in the worst scenario, and so is negative."""
    if holding.share is None:
        return unscaled(holding.margin, 2)
    return unscaled(holding.qty * _loss_of_one(holding))


def _loss_of_one(holding: Holding) -> int:
    share = holding.share
    scenario = share and _scenario(share.worst)
    return 0 if share is None or scenario is None else share.array.losses.amounts()[scenario]


def row(holding: Holding) -> Risked:
    return {
        "account": holding.account.name,
        "series": holding.series.name,
        "commodity": holding.share.array.commodity.name if holding.share else None,
        "qty": holding.qty,
        "hedges": _hedges(holding),
        "amount": exact(of_position(holding)),
    }


def _hedges(holding: Holding) -> list[str]:
    """The account's positions that, over the scenarios, lose where this one gains. The closest come first."""
    share = holding.share
    if share is None:
        return []
    losses = share.array.losses.amounts()
    together = [
        (holding.qty * other.qty * sum(map(mul, losses, other.share.array.losses.amounts())), name)
        for name, other in holding.account.holdings.items()
        if other.share is not None and other.share.worst is share.worst
    ]
    return [name for product, name in sorted(together)[:MOST_HEDGES] if product < 0]


def of_order(account: Account, legs: Legs, lots: int) -> Decimal:
    """Its loss in the worst scenario of each commodity; with no risk array, the UMR if its side is the dearer."""
    losses: dict[Portfolio, int] = defaultdict(int)
    cents = 0
    for series, qty in legs:
        holding = account.holding(series)
        if holding.share is not None:
            losses[holding.share.worst] += qty * _loss_of_one(holding)
        elif holding.worst_margin == (
            holding.qty + holding.buying if qty > 0 else holding.selling - holding.qty
        ) * series.umr(qty > 0):
            cents += abs(qty) * series.umr(qty > 0)
    return unscaled(lots * (100 * cents + sum(max(loss, 0) for loss in losses.values())))
