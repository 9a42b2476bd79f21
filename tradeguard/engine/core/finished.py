"""Finished orders wait their turn as objects, and are then packed. An order is in `unpacked` or `packed`, never both.

`read` may give a copy. `fetch` makes the order an object again, so whatever may change a finished order, or holds it
while a report is applied, uses that. An order that was fetched goes to the back of the queue once before it is packed.
So it stays the same object for at least `SIZES.waiting` more commands.
"""

from collections.abc import Iterator
from typing import Any, Final, TypeAlias

import msgspec

from tradeguard.engine.core.orders import (
    DONE,
    PLAIN,
    BlockTradeLeg,
    BlockTradeReport,
    Order,
    Outside,
    Trade,
    TradingId,
)
from tradeguard.engine.core.packs import SIZES, Codes, unpack
from tradeguard.engine.core.state import State
from tradeguard.engine.core.stored import OrderDetails
from tradeguard.engine.risk.stake import Stake

# An order with its rarer fields, whose `fills` stand for those of its `outside`.
Detailed: TypeAlias = tuple[Order, OrderDetails | None]

NO_DETAILS: Final = OrderDetails()
_HEAD: Final = 3  # values before the rows: the ids, and the number and the time that the rows' count from
_WIDTH: Final = 10
_BUY: Final = 8  # flags, above the `tif`
_QUOTE: Final = 16
_ENDED: Final = 32


def queue(state: State, order: Order) -> None:
    if order.queued:  # it has ended twice, and a second place would let it be packed while it is held
        return
    order.queued, trading_id = True, order.trading_id
    trading_id.finished.append(order)
    if len(trading_id.finished) >= SIZES.rows:
        state.to_pack.append(trading_id.finished)
        trading_id.finished = []


def pack_some(state: State) -> None:
    """Between commands. One turn packs more than a command or a quote adds, and takes some microseconds."""
    if len(state.to_pack) > SIZES.waiting:
        _pack_oldest(state)
    state.trades.pack_some()


def _pack_oldest(state: State) -> None:
    orders: list[Order] = []
    details: list[OrderDetails | None] = []
    for order in state.to_pack.popleft():
        order.queued, unpacked = False, order.trading_id.unpacked
        if order.state != DONE or unpacked.get(order.id) is not order:  # a report has opened it again, or freed its id
            continue
        if order.fetched:
            order.fetched = False
            queue(state, order)
            continue
        del unpacked[order.id]
        orders.append(order)
        details.append(details_of(order))
        if order.outside is not None:
            for trade in order.outside.fills.values():
                if trade is not None:
                    state.trades.give_back(trade.number)
    pack(state, orders, details)


def pack(state: State, orders: list[Order], details: list[OrderDetails | None]) -> None:
    """Finished orders of one trading ID, which are not in its `unpacked`."""
    if not orders:
        return
    codes, first, last_rated = state.codes, orders[0], -1
    terms = Codes()  # they follow the rows
    values: list[Any] = [first.number, first.at]
    for index, order in enumerate(orders):
        flags = (_BUY if order.buy else 0) + (_QUOTE if order.quote else 0) + (_ENDED if order.ended else 0)
        values.append(order.number - first.number)
        values.append(order.at - first.at)
        values.append(None if order.rated_at == -1 else order.rated_at - order.at)
        values.append(flags + order.tif)
        values.append(codes.of(order.series))
        values.append(0 if order.account is None else codes.of(order.account))
        values.append(state.prices.of(order.price))
        values.append(order.qty)
        values.append(order.filled)
        values.append(_shortened(details[index], terms))
        last_rated = max(last_rated, order.rated_at)
    values.append(terms.values)
    first.trading_id.packed.add([order.id for order in orders], values, last_rated)


def _shortened(details: OrderDetails | None, terms: Codes) -> object:
    """Most that there are have only fills, and terms that other orders share, such as a FIX client's Account."""
    if details is None:
        return None
    if details != OrderDetails(details.terms, details.quote, fills=details.fills, account=details.account):
        return details
    code = terms.of(details.terms)
    return [code, details.fills] if details.fills else code or None


def _row(state: State, trading_id: TradingId, values: list[Any], row: int, with_fills: bool) -> Detailed:
    codes, at = state.codes.values, _HEAD + row * _WIDTH
    flags: int = values[at + 3]
    series, price = codes[values[at + 4]], state.prices.values[values[at + 6]]
    stake = trading_id.group.stake(series, flags & _BUY != 0)
    order = Order(trading_id, values[0][row], series, stake, price, values[at + 7], flags % _BUY, PLAIN)
    order.number, order.at = values[1] + values[at], values[2] + values[at + 1]
    order.rated_at = -1 if values[at + 2] is None else order.at + values[at + 2]
    order.state, order.quote, order.ended = DONE, flags & _QUOTE != 0, flags & _ENDED != 0
    order.account, order.filled = codes[values[at + 5]], values[at + 8]
    rare = values[at + 9]
    if rare is None:
        return order, None
    if isinstance(rare, int):
        rare = {"terms": values[-1][rare]}
    elif isinstance(rare, list):
        rare = {"terms": values[-1][rare[0]], "fills": rare[1]}
    if not with_fills and isinstance(rare, dict):  # there may be thousands, and each trade's row reads its order
        rare = {**rare, "fills": ()}
    details: OrderDetails = msgspec.convert(rare, OrderDetails)
    set_details(state, order, details)
    return order, details


def each_packed(state: State, trading_id: TradingId, rated_since: int = -1) -> Iterator[Detailed]:
    """Copies, in no order. It skips the packs that have nothing rated since then."""
    packed = trading_id.packed
    for number, data in enumerate(packed.packs):
        if packed.last_rated[number] >= rated_since:
            values: list[Any] = unpack(data)
            for row in range(len(values[0])):
                if values[0][row] is not None:
                    yield _row(state, trading_id, values, row, True)


def _find(state: State, trading_id: TradingId, id: str, to_keep: bool) -> Order | None:
    number = trading_id.packed.find(id)
    if number < 0:
        return None
    values: list[Any] = unpack(trading_id.packed.packs[number])
    order, details = _row(state, trading_id, values, values[0].index(id), to_keep)
    if to_keep:
        trading_id.packed.remove(id, number)
        trading_id.unpacked[id] = order
        link_fills(state, order, details)
        quote = trading_id.quotes.get(order.series.name)
        if quote is not None:
            quote[:] = [order if side.number == order.number else side for side in quote]
        queue(state, order)
    return order


def read(state: State, trading_id: TradingId, id: str) -> Order | None:
    """Any order of the day, as it is now. A copy has none of its `fills`."""
    order = trading_id.unpacked.get(id)
    return _find(state, trading_id, id, False) if order is None else order


def fetch(state: State, trading_id: TradingId, id: str) -> Order | None:
    order = trading_id.unpacked.get(id)
    if order is None:
        order = _find(state, trading_id, id, True)
    if order is not None:
        order.fetched = True
    return order


def order_of(state: State, trade: Trade, buy: bool) -> Order | None:
    """To read."""
    trading_id = trade.trading_id(buy)
    return None if trading_id is None else read(state, trading_id, trade.order_id(buy))


def sides(state: State, trade: Trade) -> list[tuple[Order, Stake]]:
    """Our orders in it, to read, each with the stake that counts it."""
    found = []
    for stake in trade.stakes():
        order = order_of(state, trade, stake.buy)
        assert order is not None
        found.append((order, stake))
    return found


def side_at(state: State, place: int) -> tuple[Trade, Order, bool]:
    """To read."""
    trade, buy = state.trades.at(place >> 1), place & 1 == 1
    order = order_of(state, trade, buy)
    assert order is not None
    return trade, order, buy


# The rarer fields, for packs and snapshots alike. `quote` and `account` are left to each.


def details_of(order: Order) -> OrderDetails | None:
    rare = order.cancelling or order.unanswered != 0 or order.pending_cancel is not None
    if not rare and order.terms is PLAIN and order.outside is None and order.block_trade is None:
        return None
    terms = None if order.terms == PLAIN else order.terms
    details = OrderDetails(terms, False, order.pending_cancel, order.cancelling, order.unanswered)
    if order.outside is not None:
        details.asks, details.leaves = list(order.outside.asks), order.outside.leaves
        details.fills = [(id, None if trade is None else trade.number) for id, trade in order.outside.fills.items()]
    if order.block_trade is not None:
        details.legs = [(leg.series.name, leg.buy, leg.price, leg.qty) for leg in order.block_trade.legs]
        details.counterparty = order.block_trade.counterparty
    return None if details == NO_DETAILS else details


def set_details(state: State, order: Order, details: OrderDetails) -> None:
    """`link_fills` does the rest, once there are trades."""
    order.terms = details.terms or PLAIN
    order.cancelling, order.unanswered, order.pending_cancel = (
        details.cancelling,
        details.unanswered,
        details.pending_cancel,
    )
    if details.asks or details.fills or details.leaves:
        outside = order.outside = Outside()
        outside.asks, outside.leaves = tuple(details.asks), details.leaves
    if details.legs:
        legs = [BlockTradeLeg(state.series[name], buy, price, qty) for name, buy, price, qty in details.legs]
        order.block_trade = BlockTradeReport(legs, order.trading_id.group.participant, details.counterparty)
        order.stake = state.bases[order.block_trade.participant].stake(order.series, order.buy)


def link_fills(state: State, order: Order, details: OrderDetails | None) -> None:
    if details is not None and order.outside is not None:
        for trade_id, number in details.fills:
            order.outside.fills[trade_id] = None if number is None else state.trades.lend(number)
