"""`check`: how an order would be answered before the book, and the largest quantity that would pass."""

from msgspec.structs import replace

from tradeguard.engine.core.screening import read_qty, read_side
from tradeguard.engine.core.state import State
from tradeguard.engine.core.trading import order_message, read_order_price, read_terms, read_tif, screen_order
from tradeguard.engine.protocol.commands import Check
from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.engine.protocol.replies import Checked, Refusal, Reply
from tradeguard.engine.risk.rules.hard_limits import would_breach


def check(state: State, command: Check) -> Reply:
    buy, qty, tif, terms = read_side(command.side), read_qty(command.qty), read_tif(command.tif), read_terms(command)
    trading_id, series = state.trading_id(command.user), state.listed(command.series)
    price = read_order_price(state, series, command.price, tif, terms, command.inactive)
    account = state.account_for(trading_id, command.account)
    enabled = state.monitor.enabled  # mypyc 2.5 miscompiles this inside the closure's condition

    def refusal_of(size: int, hard: bool, probing: bool = False) -> Refusal | None:
        message = order_message(trading_id, series, buy, price, size, tif, terms, command.inactive)
        message.probing = probing
        refusal = screen_order(state, trading_id, series, message, tif, terms, None, account)
        return would_breach(message) if refusal is None and hard and enabled else refusal

    # Whatever refuses a quantity refuses all larger ones, but for the rule on repeats, which refuses just one.
    low, high = 0, MAX_QTY
    while low < high:
        middle = (low + high + 1) // 2
        if refusal_of(middle, True, probing=True) is None:
            low = middle
        else:
            high = middle - 1
    if low and refusal_of(low, True) is not None:
        low -= 1
    answer = refusal_of(qty, False)
    return Checked(max_qty=low) if answer is None else replace(answer, max_qty=low)
