"""`outside_order`: an order that a venue holds and we never accepted. It counts as any other, and nothing refuses it.

Nothing can cancel one that a drop copy shows. One with no `source` is our own, which a crash kept out of the journal.
"""

from tradeguard.engine.core import external, ledger
from tradeguard.engine.core.cancels import cancel_when_allowed
from tradeguard.engine.core.orders import FAK
from tradeguard.engine.core.records import Terms
from tradeguard.engine.core.screening import duplicate, read_qty, read_side, read_text, rehearse
from tradeguard.engine.core.state import State
from tradeguard.engine.core.trading import order_message, read_tif
from tradeguard.engine.protocol.commands import OutsideOrder
from tradeguard.engine.protocol.numbers import BadValue, parse_price
from tradeguard.engine.protocol.replies import OK, Reply, unknown


def outside_order(state: State, command: OutsideOrder) -> Reply:
    if not state.external:
        raise BadValue("The `op` outside_order needs matching: external")
    buy, qty, tif = read_side(command.side), read_qty(command.qty), read_tif(command.tif)
    if command.filled >= qty:
        raise BadValue("`filled` must be below `qty`")
    price = 0 if command.price is None else parse_price(command.price)
    stop = None if command.stop is None else parse_price(command.stop)
    terms = Terms(market=command.price is None, stop=stop, source=read_text(command.source, "source"))
    trading_id, series = state.trading_id(command.user), state.series.get(command.series)
    if series is None:
        return unknown("series", command.series)
    account = state.account_for(trading_id, command.account)
    if trading_id.has_used(command.id):
        return duplicate(command.id)
    message = order_message(trading_id, series, buy, price, qty - command.filled, tif, terms, False)
    if command.source is not None:
        rehearse(state, trading_id, message, command.id, account, command.late)
    order = ledger.register(state, trading_id, command.id, series, message.first.stake, price, qty, tif, terms, account)
    order.filled = command.filled
    external.reserve(state, order)
    if tif < FAK and not command.late:
        ledger.count_toward_rate(state, order)
    if command.source is None:
        cancel_when_allowed(state, order, "venue")
    return OK
