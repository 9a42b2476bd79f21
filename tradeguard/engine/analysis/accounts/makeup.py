"""What an account's counter is made of at one moment. A parent's is made of all that is below it."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from heapq import nlargest
from typing import TypeVar

from tradeguard.engine.analysis.accounts import loss, margin
from tradeguard.engine.analysis.accounts.figures import Figure, figure, unscaled
from tradeguard.engine.analysis.breakdown import MOST_ORDERS, MOST_SHARES, ask, part, share, term
from tradeguard.engine.analysis.story import Breakdown, Part, Share, Term
from tradeguard.engine.analysis.ways_out import clearers_alone
from tradeguard.engine.analysis.words import exact, number, whole
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.credit.account import Account, Legs, legs_of
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.protocol.answers import OrderRow
from tradeguard.engine.protocol.commands import Orders, Trades
from tradeguard.engine.protocol.limits import label
from tradeguard.engine.protocol.numbers import format_time

MOST_READ = 1000  # of the latest orders or trades, from which the largest are shown

Item = TypeVar("Item")


def makeup(
    machine: StateMachine, account: Account, counter: str, tradable: str, listing: bool = True
) -> Breakdown | None:
    """None if the account has no such counter. Its orders or trades are left out unless `listing`, which is slow."""
    name, found = account.name, figure(account, counter, tradable)
    if found is None:
        return None
    moment: Breakdown = {
        "at": format_time(machine.now_us),
        "counter": counter,
        "tradable": tradable,
        "label": label(counter, tradable),
        "value": exact(found.value),
        "limit": found.limit,
        "holders": clearers_alone(found.limit),
        "level": found.level,
        "smallest_limit": max(whole(found.needs), 0),
        "terms": [],
        "from_orders": "0",
        "order_count": 0,
        "trade_count": 0,
        "orders": [],
        "trades": [],
        "users": [],
        "series": [],
        "accounts": _children(account, counter, tradable),
    }
    leaves = [each for each in account.subtree() if each.holdings]
    holdings = [holding for each in leaves for holding in each.holdings.values()]
    if counter == "LOSS":
        _add_loss(moment, found, holdings)
        if listing:
            _add_trades(moment, machine, name)
        return moment
    weigh = _add_position(moment, leaves) if tradable else _add_margin(moment, account, leaves, holdings)
    if listing and account.live_orders:
        _add_orders(moment, machine, name, weigh)
    return moment


def _largest(items: Iterable[Item], amount: Callable[[Item], Decimal], most: int = MOST_ORDERS) -> list[Item]:
    """Those of the greatest size, either way, with the highest first."""
    kept = nlargest(most, items, key=lambda item: abs(amount(item)))
    return sorted(kept, key=amount, reverse=True)


def _shares(amounts: dict[str, Decimal]) -> list[Share]:
    return [
        share(name, exact(amounts[name]))
        for name in _largest(amounts, amounts.__getitem__, MOST_SHARES)
        if amounts[name]
    ]


def _children(account: Account, counter: str, tradable: str) -> list[Share]:
    summed = "WORST_MARGIN" if counter == "AVAILABLE" else counter
    found = {name: figure(child, summed, tradable) for name, child in account.children.items()}
    return _shares({name: each.value for name, each in found.items() if each and not (tradable and each.value < 0)})


def _add_loss(moment: Breakdown, found: Figure, holdings: list[Holding]) -> None:
    opening = loss.money(sum(map(loss.on_opening, holdings)))
    moment["terms"] = [
        term("+", "On the opening positions", opening),
        term("+", "On today's trades", found.value - opening),
    ]
    moved = [each for each in holdings if each.opening or each.qty or each.cost]
    moment["losses"] = [loss.row(each) for each in _largest(moved, lambda each: Decimal(-each.profit()))]
    moment["row_count"] = len(moved)


def _add_trades(moment: Breakdown, machine: StateMachine, name: str) -> None:
    answer, accounts = ask(machine, Trades(account=name, limit=MOST_READ)), machine.state.accounts.by_name
    parts: list[Part] = []
    for row in answer["trades"] if answer else ():
        if (amount := loss.of_trade(accounts[row["account"]], row)) is not None:
            parts.append(part({**row, "amount": exact(amount)}, None))
    moment["trades"] = _largest(parts, lambda each: Decimal(each["amount"]))
    moment["trade_count"] = len(parts)


Weigh = Callable[[Account, Legs, int], Decimal]


def _add_margin(moment: Breakdown, account: Account, leaves: list[Account], holdings: list[Holding]) -> Weigh:
    held, of_orders = unscaled(account.margin, 2), unscaled(account.worst_margin - account.margin, 2)
    terms: list[Term] = [term("+", "Margin on the positions", held), term("+", "Added by open orders", of_orders)]
    if moment["counter"] == "AVAILABLE":
        percent, pnl = account.margin_percent, unscaled(account.pnl)
        covered = [Decimal(each["amount"]) * percent / 100 for each in terms]
        opening = Decimal(moment["value"]) + sum(covered) - moment["limit"] - pnl
        terms = [
            term("+", "Opening equity", opening),
            term("+" if pnl >= 0 else "-", "Today's profit" if pnl >= 0 else "Today's loss", abs(pnl)),
            term("+", "Credit line", moment["limit"]),
            *(
                term("-", each["label"], amount, "" if percent == 100 else f"{percent}% of {number(each['amount'])}")
                for each, amount in zip(terms, covered, strict=True)
            ),
        ]
        of_orders = covered[1]
    moment["terms"], moment["from_orders"] = terms, exact(of_orders)
    commodities = [row for each in leaves for row in margin.commodities(each)]
    moment["commodities"] = _largest(commodities, lambda row: Decimal(row["amount"]))
    positions = [each for each in holdings if each.qty]
    moment["risks"] = [margin.row(each) for each in _largest(positions, margin.of_position)]
    moment["row_count"] = len(positions)
    return margin.of_order


def _add_position(moment: Breakdown, leaves: list[Account]) -> Weigh:
    tradable, buy = moment["tradable"], moment["counter"] == "LONG"
    sign = 1 if buy else -1

    def counts(account: Account) -> bool:
        """A parent takes each account's figure as at least 0."""
        return tradable in account.totals and (account.totals[tradable].side(buy) > 0 or leaves == [account])

    def weigh(account: Account, legs: Legs, lots: int) -> Decimal:
        mine = [qty * sign for series, qty in legs if tradable in (series.class_name, series.type_name)]
        return Decimal(lots * sum(max(qty, 0) for qty in mine) if counts(account) else 0)

    by_series: dict[str, Decimal] = {}
    of_orders = 0
    for account in filter(counts, leaves):
        for name, each in account.holdings.items():
            if tradable in (each.series.class_name, each.series.type_name):
                open = each.buying if buy else each.selling
                by_series[name] = by_series.get(name, Decimal(0)) + sign * each.qty + open
                of_orders += open
    moment["terms"] = [
        term("+", f"Held {moment['counter'].lower()}", Decimal(moment["value"]) - of_orders, "Overnight positions too"),
        term("+", "Open purchases" if buy else "Open sales", of_orders),
    ]
    moment["from_orders"], moment["series"] = str(of_orders), _shares(by_series)
    return weigh


def _add_orders(moment: Breakdown, machine: StateMachine, name: str, weigh: Weigh) -> None:
    answer, state = ask(machine, Orders(account=name, limit=MOST_READ)), machine.state
    parts: list[Part] = []
    for row in answer["orders"] if answer else ():
        if row["state"] != "inactive" and (
            amount := weigh(state.accounts.by_name[row["account"]], *_legs(machine, row))
        ):
            parts.append(part({**row, "amount": exact(amount)}, row["open"]))
    moment["orders"] = _largest(parts, lambda each: Decimal(each["amount"]))
    moment["order_count"] = len(parts)


def _legs(machine: StateMachine, row: OrderRow) -> tuple[Legs, int]:
    """Of one lot, and how many lots are open. A block trade is one lot."""
    listed = machine.state.series
    if "legs" not in row:
        return legs_of(listed[row["series"]], row["side"] == "buy"), row["open"]
    each = [(legs_of(listed[leg["series"]], leg["side"] == "buy"), leg["qty"]) for leg in row["legs"]]
    return tuple((series, ratio * qty) for legs, qty in each for series, ratio in legs), 1
