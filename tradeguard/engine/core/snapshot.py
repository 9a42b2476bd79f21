"""The whole state as bytes, and back. Equal states give equal bytes, whatever was asked of them."""

from sys import intern
from typing import Any, Final

import msgspec

from tradeguard.engine.core import account_snapshot, instruments, marks
from tradeguard.engine.core.account_snapshot import name_of, named
from tradeguard.engine.core.orders import (
    DONE,
    PLAIN,
    BlockTradeLeg,
    BlockTradeReport,
    Order,
    Outside,
    Series,
    Trade,
    TradingId,
)
from tradeguard.engine.core.state import Load, State
from tradeguard.engine.core.stored import (
    SNAPSHOT_VERSION,
    GroupRow,
    OrderDetails,
    OrderRow,
    PositionRow,
    SeriesRow,
    Snapshot,
    TradeRow,
    TradingIdRow,
)
from tradeguard.engine.core.upgrade import BadSnapshot, upgraded
from tradeguard.engine.risk.gauge import Gauge, Monitor, first_breach
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import Memory, each_memory, recall
from tradeguard.engine.risk.position import Position
from tradeguard.engine.risk.rulebook import new_group
from tradeguard.engine.risk.settings import Settings

_NO_DETAILS: Final = OrderDetails()
_ORDER_ROWS: Final[Any] = msgspec.json.Decoder(list[OrderRow])


def dump(state: State) -> bytes:
    waiting = [order for key in sorted(state.waiting_block_trades) for order in state.waiting_block_trades[key]]
    snapshot = Snapshot(
        version=SNAPSHOT_VERSION,
        now=state.monitor.now,
        clock_offset=state.clock_offset,
        date=state.date,
        external=state.external,
        risk_enabled=state.monitor.enabled,
        last_trade=state.monitor.last_trade,
        last_stop=state.last_stop,
        clearer_secrets=state.clearer_secrets,
        former_seqs=state.former_seqs,
        series=[_dump_series(series) for series in state.series.values()],
        groups=[dump_group(group) for group in state.groups.values()],
        trading_ids=[_dump_trading_id(trading_id) for trading_id in state.trading_ids.values()],
        trades=[_dump_trade(trade) for trade in state.trades],
        waiting_block_trades=[(order.trading_id.name, order.id) for order in waiting],
        market=state.market.dump(),
        await_venue=state.await_venue,
        routing=state.routing,
        recovering=state.recovering,
        staleness=(state.stale_after, state.marks_due, state.marks_quiet_until),
        leaving=sorted(state.leaving),
        commodities={name: each.spread_charge for name, each in state.accounts.commodities.items()},
        arrays=account_snapshot.dump_arrays(state),
        accounts=[account_snapshot.dump_account(account) for account in state.accounts.by_name.values()],
        outside_fills=list(state.outside_fills),
        loads={name: (each.parts, list(each.steps)) for name, each in state.loads.items()},
        loading=None if state.loading is None else list(state.loading.steps),
    )
    return msgspec.json.encode(snapshot)


def load(state: State, data: bytes) -> None:
    """Into a fresh state. It may be of any earlier release."""
    try:
        _load(state, msgspec.json.decode(upgraded(data), type=Snapshot))
    except BadSnapshot:
        raise
    except (msgspec.DecodeError, ValueError, TypeError, LookupError) as error:
        raise BadSnapshot(f"The snapshot is damaged: {error}") from error


def _load(state: State, snapshot: Snapshot) -> None:
    monitor = state.monitor
    monitor.now, monitor.enabled, monitor.last_trade = snapshot.now, snapshot.risk_enabled, snapshot.last_trade
    state.date, state.external, state.last_stop = snapshot.date, snapshot.external, snapshot.last_stop
    state.clock_offset, state.routing = snapshot.clock_offset, snapshot.routing
    state.recovering = snapshot.recovering
    state.clearer_secrets, state.former_seqs = snapshot.clearer_secrets, snapshot.former_seqs
    state.await_venue, state.leaving = snapshot.await_venue, set(snapshot.leaving)
    state.stale_after, state.marks_due, state.marks_quiet_until = snapshot.staleness
    if state.stale_after:
        monitor.schedule(state.marks_due, marks.TIMER)
    for series_row in snapshot.series:
        state.series[series_row.spec.series] = _load_series(series_row)
    for series in state.series.values():
        instruments.join_legs(state, series)
    account_snapshot.load_accounts(state, snapshot)
    state.outside_fills = dict.fromkeys(snapshot.outside_fills)
    for group_row in snapshot.groups:
        group = state.groups[group_row.name] = load_group(state, group_row, monitor)
        if group.base:
            state.bases[group.participant] = group
    booked: list[Order] = []
    fills: list[tuple[Outside, str, int | None]] = []
    for trading_id_row in snapshot.trading_ids:
        _load_trading_id(state, trading_id_row, booked, fills)
    state.regroup()
    booked.sort(key=_rank)
    for order in booked:
        order.series.book.side(order.buy).add(order)
    state.trades = [_load_trade(state, row) for row in snapshot.trades]
    for index, trade in enumerate(state.trades):
        state.tape.add(trade, index)
        state.tape.post(trade, index)
    for outside, trade_id, number in fills:
        outside.fills[trade_id] = None if number is None else state.trade(number)
    for user, id in snapshot.waiting_block_trades:
        order = state.trading_ids[user].orders[id]
        if order.block_trade is not None:
            state.waiting_block_trades.setdefault(order.block_trade.key(), []).append(order)
    state.market.load(snapshot.market)
    state.accounts.discard()
    for name, (parts, steps) in snapshot.loads.items():
        state.loads[name] = Load(parts).add(steps)
    if snapshot.loading is not None:
        state.loading = Load().add(snapshot.loading)
        for account in state.accounts.by_name.values():
            state.accounts.touch(account)


def _rank(order: Order) -> int:
    return order.rank


# Series


def _dump_series(series: Series) -> SeriesRow:
    return SeriesRow(
        series.spec,
        series.last_price,
        series.settlement,
        series.book.last_rank,
        series.suspended,
        series.retired,
        series.phase,
        series.market_rules,
        (series.mark, series.opening_mark, series.priced_after),
        (series.marked_at, series.stale, series.told),
    )


def _load_series(row: SeriesRow) -> Series:
    series = instruments.draft(row.spec)
    series.last_price, series.settlement, series.book.last_rank = row.last_price, row.settlement, row.last_rank
    series.suspended, series.retired, series.phase, series.market_rules = (
        row.suspended,
        row.retired,
        row.phase,
        row.market_rules,
    )
    series.mark, series.opening_mark, series.priced_after = row.marks or (row.settlement, None, -1)
    series.marked_at, series.stale, series.told = row.age
    return series


# Groups


def _dump_gauges(gauges: list[Gauge]) -> dict[str, list[int]]:
    rows = {gauge.counter: gauge.dump() for gauge in gauges}
    return {counter: row for counter, row in rows.items() if any(row)}


def _load_gauges(gauges: list[Gauge], rows: dict[str, list[int]]) -> None:
    by_counter = {gauge.counter: gauge for gauge in gauges}
    for counter, row in rows.items():
        by_counter[counter].load(row)


def _dump_memories(first: Memory | None) -> dict[str, object]:
    parts = {memory.name: memory.dump() for memory in each_memory(first)}
    return {name: part for name, part in parts.items() if part is not None}


def _load_memories(
    state: State, first: Memory | None, parts: dict[str, object], group: Group, monitor: Monitor
) -> None:
    for name, part in parts.items():
        recall(first, name).load(part, group, state.series, monitor)


def _load_settings(settings: Settings, limits: dict[str, int], own_limits: dict[str, int]) -> None:
    settings.clearers.update(limits)
    settings.own.update(own_limits)


def _dump_position(position: Position) -> PositionRow:
    sides = [position.buys, position.sells]
    tallies = [[side.open, side.traded, side.block_trade, side.unanswered, side.waiting] for side in sides]
    settings, gauges = position.settings, _dump_gauges(position.all_gauges())
    return PositionRow(position.tradable, settings.clearers, settings.own, position.listed, tallies, gauges)


def _load_position(position: Position, row: PositionRow) -> None:
    _load_settings(position.settings, row.limits, row.own_limits)
    for side, values in zip([position.buys, position.sells], row.tallies, strict=True):
        side.open, side.traded, side.block_trade, side.unanswered, side.waiting = values
    _load_gauges(position.all_gauges(), row.gauges)
    position.listed = row.listed
    position.blocked = first_breach(position.gauges()) is not None


def dump_group(group: Group) -> GroupRow:
    stakes = [*group.buying.values(), *group.selling.values()]
    stakes = [stake for stake in stakes if stake.open or stake.unanswered or stake.traded]
    exposures = {each.name: [each.traded, each.open, each.unanswered] for each in group.exposures()}
    return GroupRow(
        group.name,
        group.clearer,
        group.participant,
        group.base,
        group.stop_id,
        group.settings.clearers,
        group.settings.own,
        {name: row for name, row in exposures.items() if any(row)},
        {counter: window.dump() for counter, window in group.windows().items()},
        _dump_gauges(group.gauges()),
        [_dump_position(position) for position in group.shown_positions()],
        sorted([(stake.series.name, stake.buy, stake.open, stake.unanswered, stake.traded) for stake in stakes]),
        _dump_memories(group.memory),
    )


def load_group(state: State, row: GroupRow, monitor: Monitor) -> Group:
    group = new_group(row.name, row.clearer, row.participant, row.base)
    group.stop_id = row.stop_id
    _load_settings(group.settings, row.limits, row.own_limits)
    for position_row in row.positions:
        _load_position(group.position(position_row.tradable), position_row)
    _load_gauges(group.gauges(), row.gauges)
    group.configure(monitor)
    exposures, windows = {each.name: each for each in group.exposures()}, group.windows()
    for name, values in row.exposures.items():
        exposures[name].traded, exposures[name].open, exposures[name].unanswered = values
    for counter, stored in row.windows.items():
        windows[counter].load(stored, monitor)
    _load_memories(state, group.memory, row.memories, group, monitor)
    for name, buy, open, unanswered, traded in row.stakes:
        stake = group.stake(state.series[name], buy)
        stake.open, stake.unanswered, stake.traded = open, unanswered, traded
    return group


# Trading IDs, their orders and the trades


def _dump_details(order: Order) -> OrderDetails | None:
    rare = order.quote or order.cancelling or order.unanswered != 0 or order.pending_cancel is not None
    rare = rare or order.account is not None
    if not rare and order.terms is PLAIN and order.outside is None and order.block_trade is None:
        return None
    terms = None if order.terms == PLAIN else order.terms
    details = OrderDetails(terms, order.quote, order.pending_cancel, order.cancelling, order.unanswered)
    details.account = name_of(order.account)
    if order.outside is not None:
        details.asks, details.leaves = list(order.outside.asks), order.outside.leaves
        details.fills = [(id, None if trade is None else trade.number) for id, trade in order.outside.fills.items()]
    if order.block_trade is not None:
        details.legs = [(leg.series.name, leg.buy, leg.price, leg.qty) for leg in order.block_trade.legs]
        details.counterparty = order.block_trade.counterparty
    return None if details == _NO_DETAILS else details


def _dump_order(order: Order) -> OrderRow:
    return OrderRow(
        order.id,
        order.series.name,
        order.buy,
        order.price,
        order.qty,
        order.filled,
        order.open,
        order.tif,
        order.state,
        order.ended,
        order.rank,
        order.at,
        order.rated_at,
        _dump_details(order),
    )


def _load_details(
    state: State, order: Order, details: OrderDetails, fills: list[tuple[Outside, str, int | None]]
) -> None:
    order.terms = details.terms or PLAIN
    order.quote, order.cancelling, order.unanswered = details.quote, details.cancelling, details.unanswered
    order.account = named(state, details.account)
    if details.pending_cancel is not None:
        order.set_pending_cancel(details.pending_cancel)
    if details.asks or details.fills or details.leaves:
        outside = order.outside = Outside()
        outside.asks, outside.leaves = tuple(details.asks), details.leaves
        fills += [(outside, trade_id, number) for trade_id, number in details.fills]
    if details.legs:
        legs = [BlockTradeLeg(state.series[name], buy, price, qty) for name, buy, price, qty in details.legs]
        order.block_trade = BlockTradeReport(legs, order.trading_id.group.participant, details.counterparty)
        order.stake = state.bases[order.block_trade.participant].stake(order.series, order.buy)
    if order.account is not None:
        account_snapshot.count_order(order, order.account)


def _dump_trading_id(trading_id: TradingId) -> TradingIdRow:
    return TradingIdRow(
        trading_id.name,
        trading_id.group.name,
        trading_id.stop_id,
        trading_id.suspended,
        trading_id.secret,
        trading_id.seq,
        _dump_memories(trading_id.memory),
        {name: [order.id for order in sides] for name, sides in trading_id.quotes.items()},
        msgspec.Raw(msgspec.json.encode([_dump_order(order) for order in trading_id.orders.values()])),
        name_of(trading_id.account),
    )


def _load_trading_id(
    state: State, row: TradingIdRow, booked: list[Order], fills: list[tuple[Outside, str, int | None]]
) -> None:
    group = state.groups[row.group]
    trading_id = state.trading_ids[intern(row.name)] = TradingId(row.name, group)
    trading_id.stop_id, trading_id.suspended, trading_id.secret, trading_id.seq = (
        row.stop_id,
        row.suspended,
        row.secret,
        row.seq,
    )
    trading_id.account = named(state, row.account)
    _load_memories(state, trading_id.memory, row.memories, group, state.monitor)
    rows: list[OrderRow] = _ORDER_ROWS.decode(row.orders)
    for item in rows:
        series = state.series[item.series]
        order = Order(trading_id, item.id, series, group.stake(series, item.buy), item.price, item.qty, item.tif, PLAIN)
        order.filled, order.open, order.state, order.ended = item.filled, item.open, item.state, item.ended
        order.rank, order.at, order.rated_at = item.rank, item.at, item.rated_at
        if item.details is not None:
            _load_details(state, order, item.details, fills)
        trading_id.orders[order.id] = order
        if order.state != DONE:
            trading_id.link(order)
        if order.rank:
            booked.append(order)
    trading_id.quotes = {name: [trading_id.orders[id] for id in ids] for name, ids in row.quotes.items()}


def _dump_trade(trade: Trade) -> TradeRow:
    buy = None if trade.buy is None else (trade.buy.trading_id.name, trade.buy.id)
    sell = None if trade.sell is None else (trade.sell.trading_id.name, trade.sell.id)
    name, posting = trade.series.name, None if trade.posting is None else account_snapshot.dump_posting(trade.posting)
    return TradeRow(
        trade.number, trade.at, name, trade.price, trade.qty, buy, sell, trade.kind, trade.busted, trade.facing, posting
    )


def _load_trade(state: State, row: TradeRow) -> Trade:
    buy = None if row.buy is None else state.trading_ids[row.buy[0]].orders[row.buy[1]]
    sell = None if row.sell is None else state.trading_ids[row.sell[0]].orders[row.sell[1]]
    trade = Trade(row.number, row.at, state.series[row.series], row.price, row.qty, buy, sell, row.kind)
    trade.busted, trade.facing = row.busted, row.facing
    if row.posting is not None:
        trade.posting = account_snapshot.load_posting(state, row.posting)
    if trade.is_priced_here() and not trade.busted:
        trade.series.last_trade = trade.number
    if trade.series.mark is None:  # an earlier release kept no marks
        trade.series.mark = trade.price
    return trade
