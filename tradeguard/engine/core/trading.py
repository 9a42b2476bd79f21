"""Orders and amendments: the path that every order takes starts at `order`."""

from typing import Final

from msgspec.structs import replace

from tradeguard.engine.core import cancels, external, ledger
from tradeguard.engine.core.enforcement import enforce_limits
from tradeguard.engine.core.orders import (
    ACTIVE,
    DAY,
    FAK,
    GTD,
    INACTIVE,
    PLAIN,
    TIFS,
    Order,
    Series,
    TradingId,
)
from tradeguard.engine.core.records import Ask, Terms
from tradeguard.engine.core.screening import (
    accept,
    check_until,
    duplicate,
    read_id,
    read_price,
    read_qty,
    read_side,
    read_text,
    report_control,
    screen,
)
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.numbers import BadValue, format_price, parse_price
from tradeguard.engine.protocol.replies import Execution, Placed, Refusal, Reply, unknown
from tradeguard.engine.risk.message import AMENDMENT, ORDER, Line, Message

# Most orders rest untouched, and their replies differ only in the quantity.
_RESTING: Final[list[object]] = [Placed(True, 0, open, ()) for open in range(2048)]


def read_tif(name: str) -> int:
    tif = DAY if name == "day" else TIFS.get(name)
    if tif is None:
        raise BadValue("`tif` must be day, gtc, gtd, fak or fok")
    return tif


def read_terms(command: commands.Order) -> Terms:
    until, customer, info, give_up = command.until, command.customer, command.info, command.give_up
    texts = until is not None or customer is not None or info is not None or give_up is not None
    guarded = command.smp is not None or command.smp_cancels != PLAIN.smp_cancels
    typed = command.auction or command.market or command.stop is not None or command.display is not None
    if not texts and not guarded and not typed and not command.t1 and command.position == "open":
        return PLAIN
    customer, info = read_text(customer, "customer"), read_text(info, "info")
    smp, smp_cancels = read_text(command.smp, "smp"), command.smp_cancels
    terms = Terms(until, customer, info, command.auction, command.t1, give_up, command.position, smp, smp_cancels)
    if not typed:
        return terms
    stop = None if command.stop is None else parse_price(command.stop)
    return replace(terms, market=command.market, stop=stop, display=command.display)


def _check_type(state: State, series: Series, tif: int, terms: Terms) -> None:
    if not state.external and (terms.market or terms.stop is not None or terms.display is not None):
        raise BadValue("`market`, `stop` and `display` are for an outside venue")
    if series.legs and (terms.market or terms.stop is not None):
        raise BadValue("A combination takes no market or stop order")
    if terms.stop is not None:
        if tif >= FAK:
            raise BadValue("A `stop` order rests, so its `tif` can't be fak or fok")
        if terms.stop <= 0 or terms.stop % series.tick:
            raise BadValue(f"`stop` must be a positive multiple of {format_price(series.tick)}")


def read_order_price(state: State, series: Series, value: object, tif: int, terms: Terms, inactive: bool) -> int:
    """Checks that the order's fields fit each other. The price of an order that has none is 0."""
    if terms is PLAIN and tif != GTD and not inactive:
        return read_price(series, value)
    check_until(state, tif, terms.until)
    if not isinstance(terms.position, str) and len(terms.position) != len(series.legs):
        raise BadValue("`position` as a list needs one item for each leg")
    if (terms.auction or inactive) and (state.external or tif >= FAK):
        raise BadValue("`auction` and `inactive` are for resting orders in the built-in market")
    _check_type(state, series, tif, terms)
    if not terms.auction and not terms.market:
        return read_price(series, value)
    if value is not None:
        raise BadValue(f"{'An auction' if terms.auction else 'A market'} order has no `price`")
    return 0


def order_message(
    trading_id: TradingId,
    series: Series,
    buy: bool,
    price: int,
    qty: int,
    tif: int,
    terms: Terms,
    inactive: bool,
    message: Message | None = None,
) -> Message:
    """It fills in `message`, an earlier order's, if there is one."""
    stake = trading_id.group.stake(series, buy)
    if message is None:
        message = trading_id.message(ORDER, trading_id.group, Line(stake, price, qty, qty))
    message.user = trading_id.name
    message.user_stopped = trading_id.stop_id != 0
    message.user_memory = trading_id.memory
    message.group = trading_id.group
    line = message.first
    line.stake = stake
    line.price = price
    line.qty = line.added = qty
    line.new_price = terms is PLAIN or not terms.auction
    line.stop = 0 if terms is PLAIN else terms.stop or 0
    message.rests = tif < FAK
    message.counted = not inactive
    return message


def screen_order(
    state: State,
    trading_id: TradingId,
    series: Series,
    message: Message,
    tif: int,
    terms: Terms,
    id: str | None,
    account: Account | None,
) -> Refusal | None:
    refusal = screen(state, trading_id, series, message, id, account)
    line = message.first
    if refusal is None and (series.market_rules or not line.new_price or not message.counted):
        refusal = state.market.admit(series, line.stake.buy, line.price, tif, terms, not message.counted)
        report_control(state, message, id, refusal)
    return refusal


def order(state: State, command: commands.Order) -> Reply:
    user, name, terms, inactive = command.user, command.series, read_terms(command), command.inactive
    buy, size, tif = read_side(command.side), read_qty(command.qty), read_tif(command.tif)
    trading_id = state.trading_ids.get(user)
    if trading_id is None:
        return unknown("user", user)
    series = state.series.get(name)
    if series is None or series.retired:
        return unknown("series", name)
    limit_price = read_order_price(state, series, command.price, tif, terms, inactive)
    account = state.account_for(trading_id, command.account)
    id = read_id(command.id)
    return submit(state, trading_id, id, series, buy, limit_price, size, tif, terms, inactive, account)


def submit(
    state: State,
    trading_id: TradingId,
    id: str,
    series: Series,
    buy: bool,
    price: int,
    qty: int,
    tif: int,
    terms: Terms,
    inactive: bool,
    account: Account | None,
) -> Reply:
    if trading_id.has_used(id):
        return duplicate(id)
    message = state.message = order_message(trading_id, series, buy, price, qty, tif, terms, inactive, state.message)
    refusal = screen_order(state, trading_id, series, message, tif, terms, id, account)
    if refusal is not None:
        return refusal
    accept(state, message)
    order = ledger.register(state, trading_id, id, series, message.first.stake, price, qty, tif, terms, account)
    first_trade = len(state.trades)
    if inactive:
        order.state = INACTIVE
    else:
        launch(state, order)
        if tif < FAK or order.filled:
            ledger.count_toward_rate(state, order)
    return placed(state, order, first_trade)


def launch(state: State, order: Order) -> None:
    """Send an accepted order to wherever it trades."""
    if state.external:
        external.send(state, order)
        return
    for_market = order.series.market_rules or (order.terms is not PLAIN and order.terms.auction)
    if not for_market or not state.market.place(order):
        ledger.place(state, order)


def activate(state: State, order: Order) -> Reply:
    """An inactive order is checked like a new one, and goes to the back of the queue."""
    trading_id, series = order.trading_id, order.series
    message = order_message(trading_id, series, order.buy, order.price, order.left(), order.tif, order.terms, False)
    refusal = screen_order(state, trading_id, series, message, order.tif, order.terms, order.id, order.account)
    if refusal is not None:
        return refusal
    accept(state, message)
    first_trade = len(state.trades)
    order.state = ACTIVE
    launch(state, order)
    ledger.count_toward_rate(state, order)
    return placed(state, order, first_trade)


def placed(state: State, order: Order, first_trade: int) -> Reply:
    """Test the limits, and say what has become of the order."""
    enforce_limits(state)
    if order.filled == 0 and order.open < len(_RESTING):
        reply: Reply = _RESTING[order.open]  # type: ignore[assignment]
        return reply
    trades = [
        Execution(format_price(trade.price), trade.qty, trade.number)
        for trade in state.trades.since(first_trade)
        if trade.trading_id(order.buy) is order.trading_id and trade.order_id(order.buy) == order.id
    ]
    return Placed(True, order.filled, order.open, tuple(trades))


def _read_amendment(state: State, order: Order, now: Ask, command: commands.Amend) -> Ask:
    """The order as it would be."""
    if order.block_trade is not None:
        raise BadValue("A block trade can be cancelled, but not amended")
    qty = now.qty if command.qty is None else read_qty(command.qty)
    if qty <= order.filled:
        raise BadValue(f"`qty` is the new total, and must be above the {order.filled} that have filled")
    price, tif, terms = now.price, now.tif, now.terms
    if command.price is not None:
        if terms.auction and order.state != INACTIVE:
            raise BadValue("An auction order has no `price`")
        if terms.market:
            raise BadValue("A market order has no `price`")
        if terms.auction:
            terms = replace(terms, auction=False)
        price = read_price(order.series, command.price)
    if command.tif is not None or command.until is not None:
        tif = tif if command.tif is None else read_tif(command.tif)
        if tif >= FAK or (order.quote and tif != order.tif):
            raise BadValue("`tif` can't be changed to that")
        until = terms.until if command.until is None and tif == GTD else command.until
        check_until(state, tif, until)
        terms = replace(terms, until=until)
    if command.customer is not None:
        terms = replace(terms, customer=read_text(command.customer, "customer"))
    if command.info is not None:
        terms = replace(terms, info=read_text(command.info, "info"))
    if command.stop is not None:
        if terms.stop is None:
            raise BadValue("Only a stop order has a `stop`")
        terms = replace(terms, stop=parse_price(command.stop))
    if command.display is not None:
        terms = replace(terms, display=command.display)
    if terms is not now.terms:
        _check_type(state, order.series, tif, terms)
    return Ask(qty, price, tif, PLAIN if terms is PLAIN or terms == PLAIN else terms)


def amend(state: State, command: commands.Amend) -> Reply:
    trading_id = state.trading_ids.get(command.user)
    if trading_id is None:
        return unknown("user", command.user)
    order = trading_id.unpacked.get(command.id)
    if order is None or not cancels.is_open(order):
        return unknown("order", command.id)
    before = external.last_asked(order)
    ask = _read_amendment(state, order, before, command)
    qty, price = ask.qty, ask.price
    line = Line(order.stake, price, qty, qty - order.filled - order.open)
    line.new_price = price != before.price
    if ask.terms is not PLAIN and ask.terms.stop is not None:
        line.stop, line.new_price = ask.terms.stop, line.new_price or ask.terms.stop != before.terms.stop
    if state.external:
        line.added = max(line.added, 0)  # nothing is released until the venue says so
    message = trading_id.message(AMENDMENT, trading_id.group, line)
    message.counted = order.state == ACTIVE
    refusal = screen(state, trading_id, order.series, message, order.id, order.account)
    if refusal is None and (order.series.market_rules or order.state == INACTIVE):
        refusal = state.market.admit_amend(order, command, price)
        report_control(state, message, order.id, refusal)
    if refusal is not None:
        return refusal
    accept(state, message)
    first_trade = len(state.trades)
    if state.external:
        external.ask(state, order, ask)
        return placed(state, order, first_trade)
    loses_place = order.state == ACTIVE and (line.new_price or qty > order.qty)
    if loses_place:
        ledger.withdraw(state, order)
    order.qty, order.price, order.tif, order.terms = qty, price, ask.tif, ask.terms
    if loses_place:
        launch(state, order)
    elif order.state == ACTIVE:
        ledger.set_open(state, order, qty - order.filled)
    return placed(state, order, first_trade)
