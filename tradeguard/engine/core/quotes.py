"""Quotes and mass quotes."""

from tradeguard.engine.core import cancels, finished, ledger
from tradeguard.engine.core.enforcement import enforce_limits
from tradeguard.engine.core.orders import DAY, PLAIN, Order, Series, TradingId
from tradeguard.engine.core.records import Terms
from tradeguard.engine.core.screening import (
    accept,
    duplicate,
    read_id,
    read_price,
    read_qty,
    read_text,
    report_control,
    screen,
)
from tradeguard.engine.core.state import State
from tradeguard.engine.core.trading import launch
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol.commands import MassQuote, Quote, QuoteItem
from tradeguard.engine.protocol.numbers import BadValue
from tradeguard.engine.protocol.replies import OK, UNCHANGED, Answer, Refusal, Refused, Reply, invalid
from tradeguard.engine.risk.message import QUOTE, Line, Message, chain


def quote(state: State, command: Quote) -> Reply:
    trading_id = state.trading_id(command.user)
    return _quote(state, trading_id, state.account_for(trading_id, command.account), command, _terms(command), True)


def mass_quote(state: State, command: MassQuote) -> Reply:
    trading_id, terms = state.trading_id(command.user), _terms(command)
    account = state.account_for(trading_id, command.account)
    results: list[Reply] = []
    for item in command.quotes:
        try:
            results.append(_quote(state, trading_id, account, item, terms, False))
        except BadValue as error:
            results.append(invalid(str(error)))
        except Refused as refused:
            results.append(refused.refusal)
        enforce_limits(state)
        finished.pack_some(state)
    return Answer(results=results)


def _terms(command: Quote | MassQuote) -> Terms:
    if command.smp is None and command.smp_cancels == PLAIN.smp_cancels:
        return PLAIN
    return Terms(smp=read_text(command.smp, "smp"), smp_cancels=command.smp_cancels)


def _read_sides(trading_id: TradingId, series: Series, item: Quote | QuoteItem) -> list[Line]:
    sides = []
    for buy, side in ((True, item.bid), (False, item.ask)):
        if side is not None:
            qty = read_qty(side.qty)
            sides.append(Line(trading_id.group.stake(series, buy), read_price(series, side.price), qty, qty))
    if len(sides) == 2 and sides[0].price >= sides[1].price:
        raise BadValue("The `bid` must be below the `ask`")
    return sides


def _message(
    state: State, trading_id: TradingId, account: Account | None, sides: list[Line], earlier: list[Order]
) -> Message:
    lines = list(sides)
    if not state.external:  # there the earlier quote counts until the venue has cancelled it
        for order in earlier:
            line = Line(order.stake, order.price, 0, -order.open)
            line.new_price, line.same_account = False, order.account is account
            lines.append(line)
    return trading_id.message(QUOTE, trading_id.group, chain(lines))


def _market_refusal(state: State, series: Series, sides: list[Line], earlier: list[Order]) -> Refusal | None:
    for side in sides:
        refusal = state.market.admit(series, side.stake.buy, side.price, DAY, PLAIN, False)
        if refusal is not None:
            return refusal
    return cancels.forbidden(state, earlier[0]) if earlier else None


def _quote(
    state: State,
    trading_id: TradingId,
    account: Account | None,
    item: Quote | QuoteItem,
    terms: Terms,
    counts_toward_rate: bool,
) -> Reply:
    id, series = read_id(item.id), state.listed(item.series)
    sides = _read_sides(trading_id, series, item)
    earlier = [order for order in trading_id.quotes.get(series.name, []) if cancels.is_open(order)]
    if sides and (trading_id.has_used(f"{id}.bid") or trading_id.has_used(f"{id}.ask")):
        return duplicate(id)
    message = _message(state, trading_id, account, sides, earlier) if sides else None
    refusal = None if message is None else screen(state, trading_id, series, message, id, account)
    if refusal is None and series.market_rules:
        refusal = _market_refusal(state, series, sides, earlier)
        if message is not None:
            report_control(state, message, id, refusal)
    if refusal is not None:
        return refusal
    for order in earlier:
        cancels.request(state, order, "requoted")
    if trading_id.quotes.pop(series.name, None) is None and message is None:
        return UNCHANGED
    if message is not None:
        accept(state, message)
        trading_id.quotes[series.name] = [
            _enter(state, trading_id, account, id, series, side, terms, counts_toward_rate) for side in sides
        ]
    return OK


def _enter(
    state: State,
    trading_id: TradingId,
    account: Account | None,
    id: str,
    series: Series,
    side: Line,
    terms: Terms,
    counts_toward_rate: bool,
) -> Order:
    name = id + (".bid" if side.stake.buy else ".ask")
    order = ledger.register(state, trading_id, name, series, side.stake, side.price, side.qty, DAY, terms, account)
    order.quote = True
    launch(state, order)
    if counts_toward_rate:
        ledger.count_toward_rate(state, order)
    return order
