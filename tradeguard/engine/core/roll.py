"""The day roll. The changes that come with it are applied between `close_day` and `open_day`."""

import datetime

from tradeguard.engine.core import account_limits, cancels, instruments, ledger, postings, views
from tradeguard.engine.core.enforcement import discard
from tradeguard.engine.core.orders import DONE, GTC, GTD, Order, Series, TradingId
from tradeguard.engine.core.packs import Codes
from tradeguard.engine.core.records import Terms
from tradeguard.engine.core.state import State
from tradeguard.engine.core.tape import Tape
from tradeguard.engine.core.trades import Trades
from tradeguard.engine.protocol.events import RolledEvent
from tradeguard.engine.risk.memory import each_memory


def _good_on(date: datetime.date, tif: int, terms: Terms) -> bool:
    return tif == GTC or (tif == GTD and terms.until is not None and terms.until >= date)


def _stays(order: Order, date: datetime.date) -> bool:
    """An outside venue may already have accepted an amendment that makes it last."""
    asks = () if order.outside is None else order.outside.asks
    return _good_on(date, order.tif, order.terms) or any(_good_on(date, ask.tif, ask.terms) for ask in asks)


def close_day(state: State, date: datetime.date) -> None:
    state.market.before_roll()
    previous = None if state.date is None else state.date.isoformat()
    peaks = views.peaks(state, None)
    event: RolledEvent = {"event": "rolled", "date": date.isoformat(), "previous": previous, "peaks": peaks}
    if state.accounts.by_name and state.recording:
        event["account_peaks"] = account_limits.peaks(state, list(state.accounts.by_name.values()))
    state.emit(event)
    state.date = date
    state.loads.clear()  # they were checked against the old day's series
    for trading_id in list(state.trading_ids.values()):
        if trading_id.name in state.leaving:
            remove_trading_id(state, trading_id)
            continue
        for order in trading_id.live():
            if _stays(order, date):
                continue
            if cancels.awaited(state, order):
                cancels.cancel_when_allowed(state, order, "lapsed")
            else:
                ledger.cancel(state, order, "lapsed")


def remove_trading_id(state: State, trading_id: TradingId) -> None:
    """While the venue may hold orders of it, it stays in its group for the buttons to reach, and can do nothing."""
    name = trading_id.name
    for order in trading_id.live():
        instruments.drop(state, order, "removed")
    if trading_id.live_count:
        trading_id.suspended, trading_id.secret = True, None
        state.leaving.add(name)
    else:
        state.leaving.discard(name)
        state.former_seqs[name] = state.trading_ids.pop(name).seq
        trading_id.release()


def open_day(state: State) -> None:
    _delist_expired(state)
    discard(state)
    _roll_accounts(state)
    state.trades, state.tape = Trades(), Tape()
    state.codes, state.prices = Codes(), Codes()
    state.to_pack.clear()
    state.outside_fills.clear()
    state.regroup()
    for group in state.groups.values():
        group.start_day(state.monitor)
        ledger.retest(state, group)
    for trading_id in state.trading_ids.values():
        _carry_over(trading_id)
        for memory in each_memory(trading_id.memory):
            memory.start_day(state.monitor)
    state.market.after_roll()


def _delist_expired(state: State) -> None:
    at_risk: list[Series] = []  # so that a whole market's series are gone through only once
    for series in state.series.values():
        expiry = series.spec.expiry
        if expiry is not None and state.date is not None and expiry < state.date:
            instruments.retire(state, series)
        if series.last_trade > series.priced_after:
            series.priced_after = -1
        if series.settlement is not None:
            series.last_price = None  # the settlement price is the newer one
        series.last_trade, series.opening_mark = 0, series.mark
        if series.retired or series.legs:
            at_risk.append(series)
    for series in at_risk:
        if instruments.has_retired_leg(series):
            instruments.retire(state, series)
    instruments.cancel_retired(state, "expired")
    awaited = instruments.awaited_series(state)
    for series in at_risk:
        if series.retired and series.name not in awaited:
            del state.series[series.name]
    state.changed_books = [series for series in state.changed_books if not series.retired]


def _roll_accounts(state: State) -> None:
    accounts = state.accounts
    retired = [each for each in {*accounts.holders, *accounts.arrays} if isinstance(each, Series) and each.retired]
    for series in retired:
        accounts.close_series(series)
    postings.carry_unpriced(state)
    accounts.start_day()
    for series in retired:
        if state.series.get(series.name) is not series:
            accounts.drop_series(series)


def _carry_over(trading_id: TradingId) -> None:
    """Forget the day's finished orders, and count the others in the trader's group of the new day."""
    for order in trading_id.unpacked.values():
        order.rated_at = -1
        if order.state == DONE:
            order.outside = None
        elif order.outside is not None:
            order.outside.fills = dict.fromkeys(order.outside.fills)
    trading_id.forget_finished()
    trading_id.quotes.clear()
    for order in trading_id.unpacked.values():
        order.stake = trading_id.group.stake(order.series, order.buy)
        order.stake.add_open(order.open)
        order.stake.add_unanswered(order.unanswered)
