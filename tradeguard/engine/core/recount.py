"""Counts the books afresh from the orders and the trades, to catch a fault in the code that keeps them step by step.

It shares no arithmetic with that code, on purpose: it works from the formulas in docs/rules.md. It changes nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from tradeguard.engine.core.account_recount import account_figures
from tradeguard.engine.core.orders import ACTIVE, FAK, Order, TradingId
from tradeguard.engine.core.state import State
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.gauge import BREACH
from tradeguard.engine.risk.group import Group

# Contracts, by outright series, side, and one of: open, unanswered, waiting, traded, block_trade, recent.
Contracts: TypeAlias = Counter[tuple[Contract, bool, str]]
# By a counter's or a running sum's name, and its tradable, its series or "".
Figures: TypeAlias = Counter[tuple[str, str]]

_SIDES = {True: ("BUY", "BOUGHT"), False: ("SELL", "SOLD")}


class Difference(NamedTuple):
    ptlg: str
    name: str
    where: str
    kept: int
    recounted: int
    account: str = ""  # in place of `ptlg`

    def __str__(self) -> str:
        where = self.where and f" in {self.where}"
        whose = self.ptlg or self.account
        return f"{whose} has {self.name}{where} at {self.kept}, where the recount gives {self.recounted}"


def differences(state: State) -> list[Difference]:
    """Call it between commands. Money is in the units that the engine holds it in."""
    contracts, found = _contracts(state), []
    for group in state.groups.values():
        found += _compared(group.name, _kept(group), _recounted(group, contracts[group.name]))
        if state.monitor.enabled:
            found += _missed_blocks(group)
    for account, kept, recounted in account_figures(state, _held) if state.accounts.by_name else ():
        found += [each._replace(ptlg="", account=account) for each in _compared(account, kept, recounted)]
    return found


def _compared(ptlg: str, kept: Figures, recounted: Figures) -> list[Difference]:
    keys = sorted([key for key in kept.keys() | recounted.keys() if kept[key] != recounted[key]])
    return [Difference(ptlg, name, where, kept[name, where], recounted[name, where]) for name, where in keys]


def _carrier(state: State, trading_id: TradingId, block_trade: bool) -> Group:
    return state.bases[trading_id.group.participant] if block_trade else trading_id.group


def _outrights(series: Contract, buy: bool, qty: int) -> list[tuple[Contract, bool, int]]:
    return [(leg.series, buy == (leg.ratio > 0), qty * abs(leg.ratio)) for leg in series.legs] or [(series, buy, qty)]


def _held(order: Order) -> int:
    """The most of an active order that can still trade."""
    if order.outside is None:
        return order.qty - order.filled
    total = 0 if order.ended else max([order.qty, *[ask.qty for ask in order.outside.asks]])
    return max(total - order.filled, order.outside.leaves)


def _contracts(state: State) -> dict[str, Contracts]:
    """By group."""
    found: dict[str, Contracts] = defaultdict(Counter)
    for trading_id in state.trading_ids.values():
        for order in trading_id.unpacked.values():
            if order.state != ACTIVE:
                continue
            counts = found[_carrier(state, trading_id, order.block_trade is not None).name]
            if order.block_trade is not None:
                for leg in order.block_trade.legs:
                    counts[leg.series, leg.buy, "waiting"] += leg.qty
            else:
                for series, buy, qty in _outrights(order.series, order.buy, _held(order)):
                    counts[series, buy, "unanswered" if order.tif >= FAK else "open"] += qty
    for trade in state.trades:
        for ours, bought in ((trade.buyer, True), (trade.seller, False)):
            if ours is None or trade.busted:
                continue
            group = _carrier(state, ours, trade.kind == "block")
            counts = found[group.name]
            for series, buy, qty in _outrights(trade.series, bought, trade.qty):
                counts[series, buy, "block_trade" if trade.kind == "block" else "traded"] += qty
                window = group.exposure(series.kind == "future", _is_long(series, buy)).recent
                if trade.kind != "block" and trade.number > window.emptied_after:
                    tenth = window.period // 10
                    if state.monitor.now // tenth - trade.at // tenth < 10:
                        counts[series, buy, "recent"] += qty
    return found


def _is_long(series: Contract, buy: bool) -> bool:
    return not buy if series.kind == "put" else buy


def _recounted(group: Group, contracts: Contracts) -> Figures:
    figures: Figures = Counter()
    tradables = set()
    for (series, buy, what), qty in contracts.items():
        side = _SIDES[buy][0]
        product = "FUTURES" if series.kind == "future" else "OPTIONS"
        exposure = f"{product}_{'LONG' if _is_long(series, buy) else 'SHORT'}"
        # To a series and to money, a block trade is like any other. Only the tradables keep it apart.
        plain = {"waiting": "open", "block_trade": "traded"}.get(what, what)
        figures[f"{exposure} {plain}", ""] += qty * (series.long_umr if buy else series.short_umr)
        if what != "recent":
            figures[f"{side} {plain} contracts", series.name] += qty
            for tradable in {series.class_name, series.type_name}:
                figures[f"{side} {what}", tradable] += qty
                tradables.add(tradable)
    for product in ("FUTURES", "OPTIONS"):
        for direction, other in (("LONG", "SHORT"), ("SHORT", "LONG")):
            name = f"{product}_{direction}"
            open = figures[f"{name} open", ""] * group.settings.get(f"{product}_COEFFICIENT")
            gross = figures[f"GROSS_{name}", ""] = figures[f"{name} traded", ""] * 100 + open
            figures[f"NET_{name}", ""] = gross - figures[f"{product}_{other} traded", ""] * 100
            figures[f"THROTTLE_{name}", ""] = figures[f"{name} recent", ""] * 100
    for tradable in tradables:
        for buy, (side, done) in _SIDES.items():
            open, traded = figures[f"{side} open", tradable], figures[f"{side} traded", tradable]
            against = figures[f"{_SIDES[not buy][0]} traded", tradable]
            figures[f"OPEN_{side}", tradable] = open
            figures[f"TRADED_{done}", tradable] = traded
            figures["TRADED_NET", tradable] = abs(traded - against)
            figures[f"TOTAL_{side}", tradable] = open + traded
            figures[f"TOTAL_NET_{side}", tradable] = open + traded - against
            figures[f"BLOCK_{done}", tradable] = figures[f"{side} block_trade", tradable]
    # An order keeps only the last time that it was counted, so the rate can be held only to its own window's slices.
    figures["ORDER_RATE", ""] = sum(held.amount for held in group.orders.slices)
    return figures


def _kept(group: Group) -> Figures:
    figures: Figures = Counter({(gauge.counter, ""): gauge.value for gauge in group.gauges()})
    for exposure in group.exposures():
        figures[f"{exposure.name} recent", ""] = exposure.recent.total
        for what in ("open", "unanswered", "traded"):
            figures[f"{exposure.name} {what}", ""] = getattr(exposure, what)
    for stake in [*group.buying.values(), *group.selling.values()]:
        for what in ("open", "unanswered", "traded"):
            figures[f"{_SIDES[stake.buy][0]} {what} contracts", stake.series.name] = getattr(stake, what)
    for tradable, position in group.positions.items():
        for gauge in position.gauges():
            figures[gauge.counter, tradable] = gauge.value
        for buy, (side, _) in _SIDES.items():
            for what in ("open", "unanswered", "waiting", "traded", "block_trade"):
                figures[f"{side} {what}", tradable] = getattr(position.side(buy), what)
    return figures


def _missed_blocks(group: Group) -> Iterator[Difference]:
    for gauge in group.gauges():
        if gauge.value > group.settings.get(gauge.limit_name) * gauge.scale and gauge.level != BREACH:
            yield Difference(group.name, f"the block for {gauge.counter}", "", 0, 1)
    for tradable, position in group.positions.items():
        for gauge in position.gauges():
            if gauge.value > position.settings.get(gauge.limit_name) and not position.blocked:
                yield Difference(group.name, f"the block for {gauge.counter}", tradable, 0, 1)
