"""In front of another venue. An accepted order is a reservation, and only that venue's reports release it."""

from typing import TypeAlias, cast

from tradeguard.engine.core import finished, ledger
from tradeguard.engine.core.account_setup import notice
from tradeguard.engine.core.cancels import cancel_when_allowed, route
from tradeguard.engine.core.orders import (
    ACTIVE,
    DAY,
    DONE,
    FAK,
    PLAIN,
    TIFS,
    Order,
    Outside,
    Series,
    Trade,
    TradingId,
    shown_price,
)
from tradeguard.engine.core.records import Ask
from tradeguard.engine.core.screening import read_id, read_qty, rehearse
from tradeguard.engine.core.self_match import note_resting
from tradeguard.engine.core.state import State, addressed
from tradeguard.engine.protocol.commands import Amended, Bust, Correct, Done, Fill, Restated, op_of
from tradeguard.engine.protocol.events import AmendedEvent, Traded, VenueReport
from tradeguard.engine.protocol.numbers import BadValue, parse_price
from tradeguard.engine.protocol.replies import OK, Refusal, Refused, Reply, refuse, unknown
from tradeguard.engine.risk.message import AMENDMENT, Line

Report: TypeAlias = Fill | Amended | Restated | Done | Bust | Correct


def send(state: State, order: Order) -> None:
    if order.tif >= FAK:
        ledger.set_unanswered(order, order.qty)
    else:
        _hold(state, order, order.qty)
    if state.recording:
        route(state, "order", order, order.qty, order.price, order.tif, order.terms)


def _hold(state: State, order: Order, open: int) -> None:
    ledger.set_open(state, order, open)
    resting = order.stake.group.resting
    if resting is not None:
        note_resting(resting, order)


def last_asked(order: Order) -> Ask:
    """The order as its owner last asked for it."""
    if order.outside is not None and order.outside.asks:
        return order.outside.asks[-1]
    return Ask(order.qty, order.price, order.tif, order.terms)


def ask(state: State, order: Order, amendment: Ask) -> None:
    _outside(order).asks += (amendment,)
    reserve(state, order)
    route(state, "amend", order, amendment.qty, amendment.price, amendment.tif, amendment.terms)


def _outside(order: Order) -> Outside:
    if order.outside is None:
        order.outside = Outside()
    return order.outside


def _most_open(order: Order) -> int:
    """The most that the venue may still hold of the order."""
    total, leaves = order.qty, 0
    if order.outside is not None:
        leaves = order.outside.leaves
        for amendment in order.outside.asks:
            total = max(total, amendment.qty)
    return max(leaves, 0 if order.ended else total - order.filled)


def reserve(state: State, order: Order) -> None:
    left = _most_open(order)
    if left <= 0:
        if order.state != DONE:
            ledger.finish(state, order)
        return
    if order.state == DONE:  # it had filled, and now the venue holds more
        order.state = ACTIVE
        order.trading_id.number(order)
        order.trading_id.link(order)
    if order.tif >= FAK:
        ledger.set_unanswered(order, left)
    else:
        _hold(state, order, left)


def _unknown(state: State, command: Report, refusal: Refusal) -> Refused:
    fields: VenueReport = {"op": op_of(command), "user": command.user, "id": command.id}
    if isinstance(command, (Fill, Correct)):
        fields |= {"trade_id": command.trade_id, "qty": str(command.qty), "price": str(command.price)}
    state.emit({"event": "unknown_report", **fields, "text": refusal.text})
    return Refused(refusal)


def _reported(state: State, command: Report) -> Order:
    if not state.external:
        raise BadValue(f"The `op` {op_of(command)} needs matching: external")
    trading_id = state.trading_ids.get(command.user)
    if trading_id is None:
        raise _unknown(state, command, unknown("user", command.user))
    order = finished.fetch(state, trading_id, command.id)
    if order is None and isinstance(command, Restated) and command.series in state.series:
        return _take_back(state, trading_id, state.series[command.series], command)
    if order is None or order.block_trade is not None:
        raise _unknown(state, command, refuse("unknown_order", f"{command.user} has no order {command.id}"))
    return order


def _take_back(state: State, trading_id: TradingId, series: Series, command: Restated) -> Order:
    """An order that had ended on an earlier day, as it was then."""
    id, price, filled = read_id(command.id), parse_price(command.price), command.filled or 0
    stake = trading_id.group.stake(series, command.side == "buy")
    gone = command.account is not None and command.account not in state.accounts.by_name  # its group still counts it
    account = None if gone else state.account_for(trading_id, command.account)
    order = ledger.register(state, trading_id, id, series, stake, price, max(filled, 1), DAY, PLAIN, account)
    order.filled, order.ended = filled, True
    ledger.finish(state, order)
    return order


def _name_trade(state: State, trade_id: str) -> None:
    """Add the venue's name for a trade to the event that has just told of it."""
    if state.recording:
        cast(Traded, state.events[-1])["trade_id"] = trade_id


def fill(state: State, command: Fill) -> Reply:
    qty, price = read_qty(command.qty), parse_price(command.price)
    order = _reported(state, command)
    fills = _outside(order).fills
    if command.trade_id in fills:
        return OK
    if order.tif >= FAK and not fills:
        ledger.count_toward_rate(state, order)
    buy, sell = (order, None) if order.buy else (None, order)
    trade = fills[command.trade_id] = ledger.record(state, order.series, price, qty, buy, sell, "outside")
    ledger.count_fill(state, order, qty)
    reserve(state, order)
    ledger.tell_fill(state, order, trade, order.buy, False)
    _name_trade(state, command.trade_id)
    return OK


def _answered(order: Order, qty: int, refused: bool) -> Ask | None:
    """Take the answered amendment off the queue; it is returned if the venue accepted it.

    The venue answers in order. Later amendments stay reserved, unless this total shows that it has passed them.
    """
    outside = _outside(order)
    asks = outside.asks
    if not asks:
        return None
    if not refused and qty != order.qty:
        for index, amendment in enumerate(asks):
            if amendment.qty == qty:
                outside.asks = asks[index + 1 :]
                return amendment
    oldest, outside.asks = asks[0], asks[1:]
    return oldest if not refused and oldest.qty == qty else None


def _rehearse_amendment(state: State, order: Order, qty: int, price: int) -> None:
    line = Line(order.stake, price, qty, max(qty - order.qty, 0))
    line.new_price, line.stop = price != order.price, order.terms.stop or 0
    trading_id = order.trading_id
    rehearse(state, trading_id, trading_id.message(AMENDMENT, trading_id.group, line), order.id, order.account, False)


def amended(state: State, command: Amended) -> Reply:
    qty, price = read_qty(command.qty), None if command.price is None else parse_price(command.price)
    order = _reported(state, command)
    if order.terms.source is not None and not command.refused:
        if command.tif is not None and order.tif < FAK:
            order.tif = TIFS[command.tif]
        if qty != order.qty or price not in (None, order.price):
            _rehearse_amendment(state, order, qty, order.price if price is None else price)
    waited = bool(_outside(order).asks)
    accepted = _answered(order, qty, command.refused)
    if accepted is not None:
        order.price, order.tif, order.terms = accepted.price, accepted.tif, accepted.terms
    refused = command.refused or (waited and accepted is None and qty == order.qty)
    order.qty, order.price = qty, order.price if price is None or order.terms.market else price
    reserve(state, order)
    event: AmendedEvent = {
        "event": "amended",
        **addressed(order, order.series),
        "price": shown_price(order.price, order.terms),
        "qty": qty,
        "filled": order.filled,
        "open": order.left(),
        "refused": refused,
        "text": command.text,
    }
    state.emit(event)
    return OK


def restated(state: State, command: Restated) -> Reply:
    """An order that had ended, and that the venue holds open again, is cancelled: its owner no longer expects it."""
    order = _reported(state, command)
    outside, had_ended, filled = _outside(order), order.state == DONE, order.filled
    order.ended = order.ended or had_ended
    outside.leaves = command.open
    if command.filled is not None:
        order.filled = max(command.filled, outside.filled_today())
    if not had_ended and not _most_open(order):
        _end(state, order, None)
        return OK
    reserve(state, order)
    if order.filled != filled:
        price = shown_price(order.price, order.terms)
        state.emit({"event": "restated", **addressed(order, order.series), "price": price})
        _doubt_position(state, order, f"The venue's total is now {order.filled:,} filled, and was {filled:,}")
    if had_ended and order.state != DONE and order.terms.source is None:
        cancel_when_allowed(state, order, "venue")
    return OK


def _doubt_position(state: State, order: Order, change: str) -> None:
    """A roll forgets the trades, and a file of positions may already have had the change."""
    if order.account is not None:
        text = f"{change}, for an earlier day's trade of the order {order.id}. The position in {order.series.name}"
        text += " is unchanged: check it against the clearing statement"
        state.emit(
            {**notice("position_in_doubt", order.account, text), "series": order.series.name, "alert": "warning"}
        )


def done(state: State, command: Done) -> Reply:
    order = _reported(state, command)
    order.ended = True
    if order.outside is not None:
        order.outside.asks, order.outside.leaves = (), 0
    if order.state != DONE:
        _end(state, order, command.text)
    return OK


def _end(state: State, order: Order, text: str | None) -> None:
    reason = order.pending_cancel or ("user" if order.cancelling else "venue")
    ledger.cancel(state, order, reason, text)
    if reason == "lapsed" and (order.outside is None or not any(order.outside.fills.values())):
        del order.trading_id.unpacked[order.id]  # it was no part of this day, which may use its id again


def _reported_trade(state: State, order: Order, command: Bust | Correct) -> Trade | None:
    """None if it counts for nothing today."""
    if order.outside is None or command.trade_id not in order.outside.fills:
        refusal = refuse("unknown_trade", f"The order {order.id} has no trade {command.trade_id}")
        raise _unknown(state, command, refusal)
    trade = order.outside.fills[command.trade_id]
    if trade is None:
        _doubt_position(state, order, f"The venue sent a `{op_of(command)}` of {command.trade_id}")
    return None if trade is None or trade.busted else trade


def _refill(state: State, order: Order, change: int) -> None:
    """A live order gets the quantity back, in case the venue has restored it. One that had ended stays so."""
    order.ended = order.ended or order.state == DONE
    order.filled += change
    reserve(state, order)


def bust(state: State, command: Bust) -> Reply:
    order = _reported(state, command)
    trade = _reported_trade(state, order, command)
    if trade is not None:
        _refill(state, order, -trade.qty)
        ledger.bust(state, trade)
        _name_trade(state, command.trade_id)
    return OK


def correct(state: State, command: Correct) -> Reply:
    qty, price = read_qty(command.qty), parse_price(command.price)
    order = _reported(state, command)
    trade = _reported_trade(state, order, command)
    if trade is not None and (trade.qty != qty or trade.price != price):
        _refill(state, order, qty - trade.qty)
        ledger.correct(state, trade, qty, price)
        ledger.tell_trade_changed(state, "corrected", order, trade, order.buy)
        _name_trade(state, command.trade_id)
    return OK
