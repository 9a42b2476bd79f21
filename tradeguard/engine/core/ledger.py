"""The steps of an order's life. Each keeps the order, the book and the counters in agreement, and tests no limit."""

from typing import Literal, cast

from tradeguard.engine.core import finished, postings
from tradeguard.engine.core.orders import (
    DONE,
    FAK,
    FOK,
    INACTIVE,
    PLAIN,
    Order,
    Series,
    Trade,
    TradingId,
    shown_price,
    side_name,
)
from tradeguard.engine.core.records import Terms
from tradeguard.engine.core.self_match import fills_whole, has_smp, loser, smp_of
from tradeguard.engine.core.state import State, addressed
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol.events import CancelledEvent, Traded
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import note_traded
from tradeguard.engine.risk.stake import Stake


def register(
    state: State,
    trading_id: TradingId,
    id: str,
    series: Series,
    stake: Stake,
    price: int,
    qty: int,
    tif: int,
    terms: Terms,
    account: Account | None = None,
) -> Order:
    """A new active order, which uses its id up. It is not yet counted, nor in the book."""
    order = Order(trading_id, id, series, stake, price, qty, tif, terms)
    order.at = state.monitor.now
    if account is not None:
        order.account = account
        account.in_use = True
    trading_id.unpacked[id] = order
    trading_id.number(order)
    trading_id.link(order)
    return order


def touch(state: State, order: Order) -> None:
    """Have the counters that this order moves tested at the end of the command."""
    if not order.touched:
        order.touched = True
        order.next_touched = state.touched
        state.touched = order


def retest(state: State, group: Group, cause: Order | None = None) -> None:
    """Have all the group's counters tested at the end of the command."""
    state.retests.append((group, cause))


def note_book_change(state: State, series: Series) -> None:
    if series.market_rules and not series.book_changed:
        series.book_changed = True
        state.changed_books.append(series)


def count_toward_rate(state: State, order: Order) -> None:
    order.stake.group.orders.add(1, state.monitor)
    order.rated_at = state.monitor.now
    touch(state, order)


def set_open(state: State, order: Order, open: int) -> None:
    """Count `open` contracts for the order. Its place in the book, if it has one, is kept."""
    if open != order.open:
        order.stake.add_open(open - order.open)
        if order.account is not None:
            order.account.add_open(order.series, order.buy, open - order.open)
        order.resize(open)
        touch(state, order)
        note_book_change(state, order.series)


def set_unanswered(order: Order, qty: int) -> None:
    order.stake.add_unanswered(qty - order.unanswered)
    if order.account is not None:
        order.account.add_open(order.series, order.buy, qty - order.unanswered)
    order.unanswered = qty


def rest(state: State, order: Order) -> None:
    """Count what is left of the order, and put it at the back of its price's queue. Nothing is matched."""
    set_open(state, order, order.qty - order.filled)
    order.series.book.add(order)


def withdraw(state: State, order: Order) -> None:
    """Take the order out of the book and the counters. It stays live."""
    order.series.book.remove(order)
    set_open(state, order, 0)
    if order.series.market_rules:
        state.market.withdrawn(order)


def inactivate(state: State, order: Order) -> None:
    withdraw(state, order)
    order.state = INACTIVE


def count_waiting_block_trade(state: State, order: Order, waiting: bool) -> None:
    """Put an interbank block trade into, or take it out of, BASE's open exposure and the queue for a match."""
    report, base = order.block_trade, order.stake.group
    assert report is not None
    for leg in report.legs:
        base.stake(leg.series, leg.buy).add_waiting_block_trade(leg.qty if waiting else -leg.qty)
    if order.account is not None:
        order.account.add_legs(report.signed_legs(1), 1 if waiting else -1)
    order.open = order.qty if waiting else 0
    queue = state.waiting_block_trades.setdefault(report.key(), [])
    if waiting:
        queue.append(order)
    else:
        queue.remove(order)
    if not queue:
        del state.waiting_block_trades[report.key()]
    retest(state, base, order)


def finish(state: State, order: Order) -> None:
    """Nothing of the order is live any more."""
    if order.block_trade is None:
        withdraw(state, order)
    elif order.open:
        count_waiting_block_trade(state, order, False)
    if order.unanswered:
        set_unanswered(order, 0)
    if order.pending_cancel is not None:
        order.set_pending_cancel(None)
    order.state = DONE
    order.cancelling = False
    order.trading_id.unlink(order)
    finished.queue(state, order)


def cancel(state: State, order: Order, reason: str, text: str | None = None) -> None:
    """End a live order at once, and tell its owner. `cancels.request` asks the session or the venue first."""
    qty, trading_id = order.left(), order.trading_id
    finish(state, order)
    trading_id.seq += 1
    if state.recording:
        event: CancelledEvent = {
            "event": "cancelled",
            "user": trading_id.name,
            "seq": trading_id.seq,
            "id": order.id,
            "series": order.series.name,
            "side": side_name(order.buy),
            "price": shown_price(order.price, order.terms),
            "qty": qty,
            "filled": order.filled,
            "reason": reason,
        }
        if text is not None:
            event["text"] = text
        state.events.append(event)


def record(
    state: State, series: Series, price: int, qty: int, buy: Order | None, sell: Order | None, kind: str
) -> Trade:
    """Add a trade to the tape, and to its accounts' positions. Then `fill` each of its orders."""
    monitor = state.monitor
    monitor.last_trade += 1
    trade = Trade(monitor.last_trade, monitor.now, series, price, qty, kind)
    if buy is not None:
        _set_side(trade, True, buy)
    if sell is not None:
        _set_side(trade, False, sell)
    state.tape.add(trade, len(state.trades))
    state.trades.append(trade)
    if trade.is_priced_here():
        series.last_price, series.last_trade = price, trade.number
    if series.mark is None and not trade.is_unpriced():
        postings.set_mark(state, series, price)
    if buy is not sell:  # else it is a block trade within a participant, which names its own accounts
        postings.post(state, trade, None if buy is None else buy.account, None if sell is None else sell.account)
    return trade


def _set_side(trade: Trade, buy: bool, order: Order) -> None:
    trade.set_side(buy, order.trading_id, order.stake.group, order.id)
    if order.terms is not PLAIN and order.terms.market:
        trade.at_market = trade.kind == "outside"


def count_fill(state: State, order: Order, qty: int) -> None:
    order.filled += qty
    order.stake.add_traded(qty, state.monitor)
    note_traded(order.stake.group.memory, order.stake, qty, order.quote, state.monitor)
    note_traded(order.trading_id.memory, order.stake, qty, order.quote, state.monitor)
    order.traded = True
    touch(state, order)


def tell_fill(state: State, order: Order, trade: Trade, buy: bool, aggressor: bool) -> None:
    trading_id = order.trading_id
    trading_id.seq += 1
    if state.recording:
        state.events.append(
            {
                "event": "fill",
                "user": trading_id.name,
                "seq": trading_id.seq,
                "id": order.id,
                "series": trade.series.name,
                "side": side_name(buy),
                "price": format_price(trade.price),
                "qty": trade.qty,
                "filled": order.filled,
                "open": order.left(),
                "trade": trade.number,
                "aggressor": aggressor,
            }
        )
        if trade.posting is not None:
            _name_account(state, order, trade, buy)


def _name_account(state: State, order: Order, trade: Trade, buy: bool) -> None:
    """In the event that has just told of the trade. The account of another firm that took it up is not named."""
    account = trade.account(buy)
    if account is not None and account.participant == order.trading_id.group.participant:
        cast(Traded, state.events[-1])["account"] = account.name


def fill(state: State, order: Order, trade: Trade, aggressor: bool = False) -> None:
    """One side of a trade in the order's own series."""
    count_fill(state, order, trade.qty)
    if order.filled >= order.qty:
        finish(state, order)
    elif order.open:
        set_open(state, order, order.qty - order.filled)
    tell_fill(state, order, trade, order.buy, aggressor)


def execute(state: State, order: Order, resting: Order, qty: int) -> None:
    """An incoming order meets a resting one, at the resting price."""
    buy, sell = (order, resting) if order.buy else (resting, order)
    trade = record(state, order.series, resting.price, qty, buy, sell, "book")
    facing = order.series.book.side(order.buy).best()
    if facing is not None:
        trade.facing = facing.price
    fill(state, resting, trade)
    fill(state, order, trade, True)


def match(state: State, order: Order) -> None:
    """Trade an order that is outside the book against all that it reaches."""
    opposite = order.series.book.side(not order.buy)
    while order.filled < order.qty:
        resting = opposite.first_within(order.price)
        if not isinstance(resting, Order):
            return
        smp = smp_of(state, order)
        if smp is None or not has_smp(state, resting, smp):
            execute(state, order, resting, min(order.qty - order.filled, resting.open))
        else:
            cancel(state, loser(order, resting), "self_match")
            if order.state == DONE:
                return


def place(state: State, order: Order) -> None:
    """Continuous trading: match the order, then rest or cancel what is left."""
    if order.tif != FOK:
        match(state, order)
    elif order.series.book.side(not order.buy).holds(order.qty, order.price):
        if smp_of(state, order) is None or fills_whole(state, order):
            match(state, order)
        else:
            cancel(state, order, "self_match")
    if order.state != DONE:
        if order.tif >= FAK:
            cancel(state, order, "unfilled")
        else:
            rest(state, order)


def resize_trade(state: State, trade: Trade, change: int) -> None:
    """Change what a trade of today counts for, on both sides."""
    for order, stake in finished.sides(state, trade):
        if trade.kind == "block":
            stake.add_block_trade(change)
        else:
            stake.correct_traded(change, trade.number, trade.at)
        retest(state, stake.group, order)


def bust(state: State, trade: Trade) -> None:
    """Take a trade out of the counters, and tell its owners. Its orders get nothing back."""
    if trade.busted:
        return
    state.trades.will_change(trade)
    resize_trade(state, trade, -trade.qty)
    postings.count(trade, -1)
    state.market.count_trade(trade, -1)
    trade.busted = True
    find_last_price(state, trade.series)
    for order, stake in finished.sides(state, trade):
        tell_trade_changed(state, "busted", order, trade, stake.buy)


def correct(state: State, trade: Trade, qty: int, price: int) -> None:
    resize_trade(state, trade, qty - trade.qty)
    postings.correct(state, trade, qty, price)
    find_last_price(state, trade.series)


def find_last_price(state: State, series: Series) -> None:
    """After a trade was cancelled or repriced."""
    series.last_price, series.last_trade = None, 0
    for place in reversed(state.tape.of_series(series)):
        trade = state.trades.at(place >> 1)
        if not trade.busted and trade.is_priced_here():
            series.last_price, series.last_trade = trade.price, trade.number
            return


def tell_trade_changed(
    state: State, kind: Literal["busted", "corrected"], order: Order, trade: Trade, buy: bool
) -> None:
    state.emit(
        {
            "event": kind,
            **addressed(order, trade.series),
            "side": side_name(buy),
            "price": format_price(trade.price),
            "qty": trade.qty,
            "filled": order.filled,
            "open": order.left(),
            "trade": trade.number,
        }
    )
    if state.recording:
        _name_account(state, order, trade, buy)
