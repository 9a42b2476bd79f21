"""The whole state as bytes, and back. Equal states give equal bytes, whatever was asked of them."""

from copy import copy
from sys import intern
from typing import Any, Final

import msgspec

from tradeguard.engine.core import account_snapshot, finished, instruments, marks
from tradeguard.engine.core.account_snapshot import name_of, named
from tradeguard.engine.core.orders import (
    DONE,
    PLAIN,
    Order,
    Series,
    Trade,
    TradingId,
)
from tradeguard.engine.core.packs import SIZES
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
from tradeguard.engine.protocol.commands import Instrument
from tradeguard.engine.risk.gauge import Gauge, Monitor, first_breach
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import Memory, each_memory, recall
from tradeguard.engine.risk.position import Position
from tradeguard.engine.risk.rulebook import new_group
from tradeguard.engine.risk.settings import Settings

_encode: Final[Any] = msgspec.json.Encoder().encode
_decode_rows: Final[Any] = msgspec.json.Decoder(list[msgspec.Raw]).decode
_decode_order: Final[Any] = msgspec.json.Decoder(OrderRow).decode
_decode_trade: Final[Any] = msgspec.json.Decoder(TradeRow).decode
_AT_ONCE: Final = 1000  # rows that are encoded together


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
        trading_ids=[_dump_trading_id(state, trading_id) for trading_id in state.trading_ids.values()],
        trades=_dump_trades(state),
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
    detailed: list[finished.Detailed] = []
    at_market: set[int | None] = set()  # the numbers of such trades
    for trading_id_row in snapshot.trading_ids:
        _load_trading_id(state, trading_id_row, booked, detailed, at_market)
    state.regroup()
    booked.sort(key=_rank)
    for order in booked:
        order.series.book.side(order.buy).add(order)
    kept_no_marks = any(row.marks is None for row in snapshot.series)  # an earlier release
    for index, data in enumerate(snapshot.trades):
        trade = _load_trade(state, _decode_trade(data), at_market)
        if kept_no_marks and trade.series.mark is None:
            trade.series.mark = trade.price
        state.trades.append(trade)
        state.tape.add(trade, index)
        state.tape.post(trade, index)
        state.trades.pack_some()
    for order, details in detailed:
        finished.link_fills(state, order, details)
    for trading_id_row in snapshot.trading_ids:
        _load_quotes(state, state.trading_ids[trading_id_row.name], trading_id_row.quotes)
    for user, id in snapshot.waiting_block_trades:
        order = state.trading_ids[user].unpacked[id]
        if order.block_trade is not None:
            state.waiting_block_trades.setdefault(order.block_trade.key(), []).append(order)
    state.market.load(snapshot.market)
    state.accounts.discard()
    for name, (parts, steps) in snapshot.loads.items():
        state.loads[name] = Load(parts).add(steps)
        state.loads[name].drafts.extend(
            [instruments.draft_ahead(state, each) for each in steps if isinstance(each, Instrument)]
        )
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


def _dump_order(order: Order, details: OrderDetails | None) -> OrderRow:
    if order.quote or order.account is not None:
        details = OrderDetails() if details is None else copy(details)
        details.quote, details.account = order.quote, name_of(order.account)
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
        details,
    )


def _dump_orders(state: State, trading_id: TradingId) -> msgspec.Raw:
    rows: list[bytes] = [b""] * (trading_id.last_number + 1)
    for order in trading_id.unpacked.values():
        rows[order.number] = _encode(_dump_order(order, finished.details_of(order)))
    for order, details in finished.each_packed(state, trading_id):
        rows[order.number] = _encode(_dump_order(order, details))
    return msgspec.Raw(b"[%b]" % b",".join([row for row in rows if row]))


def _load_order(state: State, trading_id: TradingId, row: OrderRow) -> Order:
    """It takes from the row's details what a pack keeps elsewhere."""
    series, details = state.series[row.series], row.details
    stake = trading_id.group.stake(series, row.buy)
    order = Order(trading_id, row.id, series, stake, row.price, row.qty, row.tif, PLAIN)
    order.filled, order.open, order.state, order.ended = row.filled, row.open, row.state, row.ended
    order.rank, order.at, order.rated_at = row.rank, row.at, row.rated_at
    trading_id.number(order)
    if details is not None:
        order.quote, order.account = details.quote, named(state, details.account)
        details.quote, details.account = False, None
        finished.set_details(state, order, details)
        if details.pending_cancel is not None:
            order.set_pending_cancel(details.pending_cancel)
        if details == finished.NO_DETAILS:
            row.details = None
        if order.account is not None:
            account_snapshot.count_order(order, order.account)
    return order


def _dump_trading_id(state: State, trading_id: TradingId) -> TradingIdRow:
    return TradingIdRow(
        trading_id.name,
        trading_id.group.name,
        trading_id.stop_id,
        trading_id.suspended,
        trading_id.secret,
        trading_id.seq,
        _dump_memories(trading_id.memory),
        {name: [order.id for order in sides] for name, sides in trading_id.quotes.items()},
        _dump_orders(state, trading_id),
        name_of(trading_id.account),
    )


def _load_trading_id(
    state: State, row: TradingIdRow, booked: list[Order], detailed: list[finished.Detailed], at_market: set[int | None]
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
    done: list[Order] = []
    their_details: list[OrderDetails | None] = []
    for data in _decode_rows(row.orders):
        item: OrderRow = _decode_order(data)
        order = _load_order(state, trading_id, item)
        details = item.details
        if details is not None and order.terms.market:
            at_market.update([number for _, number in details.fills])
        if order.state == DONE:
            done.append(order)
            their_details.append(details)
            if len(done) >= SIZES.rows:
                finished.pack(state, done, their_details)
                done, their_details = [], []
            continue
        trading_id.unpacked[order.id] = order
        trading_id.link(order)
        if order.outside is not None:
            detailed.append((order, details))
        if order.rank:
            booked.append(order)
    finished.pack(state, done, their_details)


def _load_quotes(state: State, trading_id: TradingId, quotes: dict[str, list[str]]) -> None:
    for name, ids in quotes.items():
        sides = trading_id.quotes[name] = []
        for id in ids:
            order = finished.read(state, trading_id, id)
            if order is None:
                raise KeyError(id)
            sides.append(order)


def _dump_trades(state: State) -> list[msgspec.Raw]:
    """Each part is many rows, without the brackets around them."""
    parts, count = [], len(state.trades)
    for start in range(0, count, _AT_ONCE):
        rows = [_dump_trade(state.trades.at(index)) for index in range(start, min(start + _AT_ONCE, count))]
        parts.append(msgspec.Raw(_encode(rows)[1:-1]))
    return parts


def _dump_trade(trade: Trade) -> TradeRow:
    buy = None if trade.buyer is None else (trade.buyer.name, trade.buy_id)
    sell = None if trade.seller is None else (trade.seller.name, trade.sell_id)
    name, posting = trade.series.name, None if trade.posting is None else account_snapshot.dump_posting(trade.posting)
    return TradeRow(
        trade.number, trade.at, name, trade.price, trade.qty, buy, sell, trade.kind, trade.busted, trade.facing, posting
    )


def _load_side(state: State, trade: Trade, buy: bool, side: tuple[str, str] | None) -> None:
    if side is not None:
        trading_id = state.trading_ids[side[0]]
        group = state.bases[trading_id.group.participant] if trade.kind == "block" else trading_id.group
        if side[1] not in trading_id.unpacked and trading_id.packed.find(side[1], surely=False) < 0:
            raise KeyError(side[1])
        trade.set_side(buy, trading_id, group, side[1])


def _load_trade(state: State, row: TradeRow, at_market: set[int | None]) -> Trade:
    trade = Trade(row.number, row.at, state.series[row.series], row.price, row.qty, row.kind)
    _load_side(state, trade, True, row.buy)
    _load_side(state, trade, False, row.sell)
    trade.at_market = trade.number in at_market
    trade.busted, trade.facing = row.busted, row.facing
    if row.posting is not None:
        trade.posting = account_snapshot.load_posting(state, row.posting)
    if trade.is_priced_here() and not trade.busted:
        trade.series.last_trade = trade.number
    return trade
