"""The recount of accounts, from their opening positions, orders and trades, by the formulas in docs/credit.md."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import TypeAlias

from tradeguard.engine.core import finished
from tradeguard.engine.core.orders import ACTIVE, DONE, Order
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.margin import RiskArray
from tradeguard.engine.risk.contract import Contract

Figures: TypeAlias = Counter[tuple[str, str]]  # by name, and tradable, series or ""
Legs: TypeAlias = list[tuple[Contract, int]]  # a sale is negative


class _Books:
    """Of one account."""

    def __init__(self) -> None:
        self.positions: Counter[Contract] = Counter()
        self.costs: Counter[Contract] = Counter()
        self.orders: list[Legs] = []
        self.figures: Figures = Counter()

    def trade(self, series: Contract, qty: int, cost: int) -> None:
        self.positions[series] += qty
        self.costs[series] += cost


def account_figures(state: State, held: Callable[[Order], int]) -> Iterator[tuple[str, Figures, Figures]]:
    """Each account's name, with its figures as they are kept and as they are recounted."""
    books = _books(state, held)
    recounted: dict[str, Figures] = defaultdict(Counter)
    for account in state.accounts.by_name.values():
        if account.participant is not None:
            own = books[account.name]
            summed = _recounted(state, account, own)
            recounted[account.name] = summed.copy()
            recounted[account.name].update({("position", each.name): qty for each, qty in own.positions.items()})
            for above in account.lineage()[1:]:
                recounted[above.name].update({key: max(each, 0) if key[1] else each for key, each in summed.items()})
    for account in state.accounts.by_name.values():
        figures, kept = recounted[account.name], _kept(account)
        if state.monitor.enabled and -figures["PNL", ""] > account.settings.get("MAX_LOSS") * 10**24:
            figures["the block for LOSS", ""], kept["the block for LOSS", ""] = 1, account.is_blocked()
        yield account.name, kept, figures


def _legs(series: Contract, qty: int) -> Legs:
    return [(leg.series, qty * leg.ratio) for leg in series.legs] or [(series, qty)]


def _books(state: State, held: Callable[[Order], int]) -> dict[str, _Books]:
    books: dict[str, _Books] = defaultdict(_Books)
    for account in state.accounts.by_name.values():
        for holding in account.holdings.values():
            books[account.name].trade(holding.series, holding.opening, holding.opening_cost)
    for name, series, qty, price in state.market.taken_up():
        books[name].trade(state.series[series], qty, qty * price)
    for trade in state.trades:
        posting, two_orders = trade.posting, (trade.buyer, trade.buy_id) != (trade.seller, trade.sell_id)
        for buy, qty in ((True, trade.qty), (False, -trade.qty)) if not trade.busted else ():
            order, moved = finished.order_of(state, trade, buy), trade.account(buy)
            plain = order is not None and order.terms.give_up is None and two_orders
            owner = order.account if order is not None and plain else moved
            if owner is not None:
                costs = posting.leg_costs if posting is not None and trade.series.legs else (trade.price,)
                for (leg, contracts), cost in zip(_legs(trade.series, qty), costs, strict=False):
                    books[owner.name].trade(leg, contracts, qty * cost)
    for trading_id in state.trading_ids.values():
        for order in trading_id.unpacked.values():
            if order.account is None or order.state == DONE:
                continue
            own = books[order.account.name]
            own.figures["live orders", ""] += 1
            own.figures["pending cancels", ""] += order.pending_cancel is not None
            if order.block_trade is not None:
                own.orders.append([(leg.series, leg.qty if leg.buy else -leg.qty) for leg in order.block_trade.legs])
            elif order.state == ACTIVE:
                own.orders.append(_legs(order.series, held(order) if order.buy else -held(order)))
    return books


def _recounted(state: State, account: Account, books: _Books) -> Figures:
    figures = books.figures
    figures["opening value", ""] = account.exact_opening()
    figures["MARGIN", ""] = _margin(state.accounts.arrays, books.positions, [])
    figures["WORST_MARGIN", ""] = _margin(state.accounts.arrays, books.positions, books.orders)
    for series, qty in books.positions.items():
        if series.mark is not None:
            figures["PNL", ""] += (qty * series.mark - books.costs[series]) * series.point_value()
    for series, (long, short) in _extremes(books.positions, books.orders).items():
        for tradable in {series.class_name, series.type_name}:
            figures["LONG", tradable] += long
            figures["SHORT", tradable] += short
    return figures


def _extremes(positions: Counter[Contract], orders: list[Legs]) -> dict[Contract, list[int]]:
    """By series: the position plus open purchases, and open sales less the position."""
    found = {series: [qty, -qty] for series, qty in positions.items()}
    for legs in orders:
        for series, qty in legs:
            found.setdefault(series, [0, 0])[qty < 0] += abs(qty)
    return found


def _margin(arrays: dict[Contract, RiskArray], positions: Counter[Contract], orders: list[Legs]) -> int:
    """In cents."""
    total = 0
    scans: dict[str, list[int]] = defaultdict(lambda: [0] * 16)
    months: dict[str, dict[str, list[int]]] = defaultdict(dict)
    minimums: Counter[str] = Counter()
    charges: dict[str, int] = {}
    for series, (long, short) in _extremes(positions, orders).items():
        array = arrays.get(series)
        if array is None:
            total += max(long * series.long_umr, short * series.short_umr)
            continue
        name = array.commodity.name
        charges[name] = array.commodity.spread_charge
        scans[name] = [
            so_far + positions[series] * loss for so_far, loss in zip(scans[name], array.losses.amounts(), strict=True)
        ]
        month = months[name].setdefault(array.month, [0, 0])
        month[array.delta < 0] += long * abs(array.delta)
        month[array.delta >= 0] += short * abs(array.delta)
        minimums[name] += max(short, 0) * array.short_minimum
    for legs in orders:
        together: dict[str, list[int]] = defaultdict(lambda: [0] * 16)
        for series, qty in legs:
            if series in arrays:
                name, losses = arrays[series].commodity.name, arrays[series].losses.amounts()
                together[name] = [so_far + qty * loss for so_far, loss in zip(together[name], losses, strict=True)]
        for name, losses in together.items():
            scans[name] = [so_far + max(loss, 0) for so_far, loss in zip(scans[name], losses, strict=True)]
    for name, charge in charges.items():
        sides = [(max(long, 0), max(short, 0)) for long, short in months[name].values()]
        sizes = [max(side) for side in sides]
        spreads = min(sum(long for long, _ in sides), sum(short for _, short in sides), sum(sizes) - max(sizes))
        risk = max(max(0, *scans[name]) * 10**8 + spreads * charge, minimums[name] * 10**8)
        total += -(-risk // 10**10)
    return total


def _kept(account: Account) -> Figures:
    figures: Figures = Counter({("position", name): holding.qty for name, holding in account.holdings.items()})
    figures["MARGIN", ""], figures["WORST_MARGIN", ""] = account.margin, account.worst_margin
    figures["PNL", ""], figures["opening value", ""] = account.exact_pnl(), account.exact_opening()
    figures["live orders", ""], figures["pending cancels", ""] = account.live_orders, account.pending_cancels
    for tradable, total in account.totals.items():
        figures["LONG", tradable], figures["SHORT", tradable] = total.long, total.short
    return figures
