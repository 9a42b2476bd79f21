"""`explain`: the open orders and the trades that make up one counter, largest first."""

from tradeguard.engine.core import finished, views
from tradeguard.engine.core.orders import Order, Trade
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.answers import Amount
from tradeguard.engine.protocol.commands import Explain
from tradeguard.engine.protocol.replies import Reply, invalid
from tradeguard.engine.risk.exposure import Exposure
from tradeguard.engine.risk.gauge import Gauge
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.position import Position
from tradeguard.engine.risk.stake import Stake


class Formula:
    """What one contract adds to a counter, in the counter's own scale."""

    def open(self, stake: Stake, block_trade: bool) -> int:
        return 0

    def traded(self, stake: Stake, trade: Trade) -> int:
        return 0


class ExposureFormula(Formula):
    def __init__(self, exposure: Exposure, net: bool) -> None:
        self.exposure = exposure
        self.net = net

    def open(self, stake: Stake, block_trade: bool) -> int:
        return stake.umr * self.exposure.coefficient if stake.exposure is self.exposure else 0

    def traded(self, stake: Stake, trade: Trade) -> int:
        if stake.exposure is self.exposure:
            return 100 * stake.umr
        return -100 * stake.umr if self.net and stake.opposite is self.exposure else 0


class ThrottleFormula(Formula):
    def __init__(self, exposure: Exposure) -> None:
        self.exposure = exposure

    def traded(self, stake: Stake, trade: Trade) -> int:
        window = self.exposure.recent
        held = trade.number > window.emptied_after and bool(window.slices) and trade.at >= window.slices[0].start
        return 100 * stake.umr if held and stake.exposure is self.exposure and trade.kind != "block" else 0


class PositionFormula(Formula):
    def __init__(self, position: Position, counter: str) -> None:
        self.position = position
        self.counter = counter
        self.buy = counter.endswith(("BUY", "BOUGHT"))
        if counter == "TRADED_NET":
            self.buy = position.buys.traded >= position.sells.traded

    def open(self, stake: Stake, block_trade: bool) -> int:
        counts = self.counter.startswith(("OPEN", "TOTAL")) and not block_trade
        return 1 if counts and stake.buy == self.buy and stake.touches(self.position) else 0

    def traded(self, stake: Stake, trade: Trade) -> int:
        if self.counter.startswith("OPEN") or self.counter.startswith("BLOCK") != (trade.kind == "block"):
            return 0
        if not stake.touches(self.position):
            return 0
        return 1 if stake.buy == self.buy else -1 if "NET" in self.counter else 0


def find_gauge(group: Group, counter: str, tradable: str | None) -> Gauge | None:
    gauges = group.gauges() if tradable is None else group.position(tradable).gauges()
    for gauge in gauges:
        if gauge.counter == counter:
            return gauge
    return None


def _formula(group: Group, gauge: Gauge) -> Formula:
    if gauge.tradable is not None:
        return PositionFormula(group.position(gauge.tradable), gauge.counter)
    for exposure in group.exposures():
        if gauge is exposure.gross or gauge is exposure.net:
            return ExposureFormula(exposure, gauge is exposure.net)
        if gauge is exposure.throttle:
            return ThrottleFormula(exposure)
    return Formula()


def _adds(formula: Formula, order: Order, open: int) -> int:
    if order.block_trade is None:
        return open * sum([leg.ratio * formula.open(leg.stake, False) for leg in order.stake.outrights()])
    group = order.stake.group
    return sum([leg.qty * formula.open(group.stake(leg.series, leg.buy), True) for leg in order.block_trade.legs])


def share_of(order: Order, open: int, counter: str, tradable: str | None) -> Amount:
    """What an order added to a counter of its group, while it had `open` contracts open."""
    gauge = find_gauge(order.stake.group, counter, tradable)
    return 0 if gauge is None else gauge.show(_adds(_formula(order.stake.group, gauge), order, open))


def _orders(state: State, group: Group, formula: Formula) -> list[tuple[int, Order]]:
    found = []
    for trading_id in state.members[group.name]:
        for order in trading_id.live():
            if order.block_trade is None:
                found.append((_adds(formula, order, order.open), order))
    for key in sorted(state.waiting_block_trades):
        for order in state.waiting_block_trades[key]:
            if order.block_trade is not None and order.stake.group is group:
                found.append((_adds(formula, order, order.open), order))
    return [item for item in found if item[0]]


def _rated_orders(state: State, group: Group) -> list[tuple[int, Order]]:
    if not group.orders.total:
        return []
    start = group.orders.slices[0].start
    orders: list[Order] = []
    for trading_id in state.members[group.name]:
        own = [*trading_id.unpacked.values(), *[order for order, _ in finished.each_packed(state, trading_id, start)]]
        orders += sorted([order for order in own if order.rated_at >= start], key=lambda order: order.number)
    orders.sort(key=lambda order: order.rated_at)
    return [(1, order) for order in orders[::-1][: group.orders.total]]


def _trades(state: State, group: Group, formula: Formula) -> list[tuple[int, int, str, str]]:
    """Each side's amount, place on the tape, trading ID and series."""
    found = []
    runs = state.tape.of_groups([group], state.members[group.name])
    for turned in sorted([place ^ 1 for run in runs for place in run]):  # oldest first, and a buyer before its seller
        trade, buy = state.trades.at(turned >> 1), turned & 1 == 0
        trading_id = trade.trading_id(buy)
        if trading_id is not None and trade.group(buy) is group and not trade.busted:
            legs = group.stake(trade.series, buy).outrights()
            each = sum([leg.ratio * formula.traded(leg.stake, trade) for leg in legs])
            if each:
                found.append((each * trade.qty, turned ^ 1, trading_id.name, trade.series.name))
    return found


def _shares(gauge: Gauge, amounts: list[tuple[str, int]]) -> list[tuple[str, Amount]]:
    totals: dict[str, int] = {}
    for name, amount in amounts:
        totals[name] = totals.get(name, 0) + amount
    ranked = sorted(totals.items(), key=lambda item: -item[1])
    return [(name, gauge.show(amount)) for name, amount in ranked]


def explain(state: State, command: Explain) -> Reply:
    group = state.group(command.ptlg)
    gauge = find_gauge(group, command.counter, command.tradable)
    if gauge is None:
        return invalid("`counter` must have a limit; a position counter needs `tradable`, and no other takes it")
    formula = _formula(group, gauge)
    orders = _rated_orders(state, group) if gauge is group.rate else _orders(state, group, formula)
    trades = _trades(state, group, formula)
    orders.sort(key=lambda item: -item[0])
    trades.sort(key=lambda item: -abs(item[0]))
    parts = [(order.trading_id.name, order.series.name, amount) for amount, order in orders]
    parts += [(user, series, amount) for amount, _, user, series in trades]
    page = [(amount, finished.side_at(state, place)) for amount, place, _, _ in trades[: command.limit]]
    by_user = _shares(gauge, [(user, amount) for user, _, amount in parts])
    by_series = _shares(gauge, [(series, amount) for _, series, amount in parts])
    return command.answer(
        {
            "value": gauge.show(gauge.value),
            "limit": gauge.limit,
            "from_orders": gauge.show(sum([item[0] for item in orders])),
            "from_trades": gauge.show(sum([item[0] for item in trades if item[0] > 0])),
            "offset": gauge.show(-sum([item[0] for item in trades if item[0] < 0])),
            "order_count": len(orders),
            "trade_count": len(trades),
            "orders": [
                {**views.order_row(state, order), "amount": gauge.show(amount)}
                for amount, order in orders[: command.limit]
            ],
            "trades": [
                {**views.trade_row(state, trade, order, buy), "amount": gauge.show(amount)}
                for amount, (trade, order, buy) in page
            ],
            "users": [{"user": name, "amount": amount} for name, amount in by_user],
            "series": [{"series": name, "amount": amount} for name, amount in by_series],
        }
    )
