"""Trades into accounts' positions. Whatever changes a trade takes it out of them, and puts it in again."""

from tradeguard.engine.core.orders import Posting, Trade
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import Account
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.exact import value_of


def post(state: State, trade: Trade, buyer: Account | None, seller: Account | None) -> None:
    """The latest trade."""
    if buyer is not None or seller is not None:
        _enter(trade, Posting(buyer, seller, state.market.is_after_hours(trade.series)))
        state.tape.post(trade, len(state.trades) - 1)


def _enter(trade: Trade, posting: Posting) -> None:
    trade.posting = posting
    posting.leg_costs = _assumed_costs(trade)
    count(trade, 1)


def _assumed_costs(trade: Trade) -> tuple[int, ...]:
    """Until the legs' prices are known, each is at its mark, and one of them makes up the combination's price."""
    legs = trade.series.legs
    if not legs:
        return ()
    costs = [leg.ratio * (leg.series.mark or 0) for leg in legs]
    unmarked = [index for index, leg in enumerate(legs) if leg.series.mark is None]
    costs[unmarked[0] if unmarked else 0] += trade.price - sum(costs)
    return tuple(costs)


def count(trade: Trade, sign: int) -> None:
    """Put it into its accounts, or with -1 take it out."""
    posting = trade.posting
    if posting is not None:
        _count_side(trade, posting, posting.buyer, sign * trade.qty)
        _count_side(trade, posting, posting.seller, -sign * trade.qty)


def _count_side(trade: Trade, posting: Posting, account: Account | None, qty: int) -> None:
    if account is None:
        return
    if not trade.series.legs:
        account.holding(trade.series).add_trade(qty, value_of(qty, trade.price), posting.night)
    for index, leg in enumerate(trade.series.legs):
        account.holding(leg.series).add_trade(qty * leg.ratio, qty * posting.leg_costs[index], posting.night)


def correct(state: State, trade: Trade, qty: int, price: int) -> None:
    state.trades.will_change(trade)
    count(trade, -1)
    state.market.count_trade(trade, -1)
    trade.qty, trade.price = qty, price
    state.market.count_trade(trade, 1)
    if trade.posting is not None:
        _enter(trade, trade.posting)


def set_mark(state: State, series: Contract, mark: int) -> None:
    """A series' first mark is also the price of its fills that had none, or they would show their worth as profit."""
    if series.mark is None and any(holding.qty != holding.opening for holding in state.accounts.holdings_in(series)):
        for place in state.tape.of_series(series):
            trade = state.trades.at(place >> 1)
            if not trade.busted and trade.is_unpriced():
                correct(state, trade, trade.qty, mark)
    state.accounts.set_mark(series, mark, state.monitor.now)


def carry_unpriced(state: State) -> None:
    """The roll forgets such a fill, so its position waits for the first mark as an opening one does."""
    for series, places in state.tape.series.by_key.items():
        if series.mark is None:
            for place in places:
                trade = state.trades.at(place >> 1)
                account = trade.account(trade.buyer is not None)
                if account is not None and not trade.busted and trade.is_unpriced() and account.holding(series).qty:
                    account.holding(series).unpriced = True


def price_legs(state: State, trade: Trade, prices: list[int]) -> None:
    """The market has priced the legs of a combination's trade."""
    legs = trade.series.legs
    if trade.posting is not None:
        state.trades.will_change(trade)
        count(trade, -1)
        trade.posting.leg_costs = tuple([leg.ratio * prices[index] for index, leg in enumerate(legs)])
        count(trade, 1)
    for index, leg in enumerate(legs):
        if leg.series.mark is None:
            set_mark(state, leg.series, prices[index])


def take_up(state: State, trade: Trade, buy: bool, account: Account | None, night: bool) -> None:
    """One side leaves its broker's account, if it was in one, for the taker's, if that names one."""
    state.trades.will_change(trade)
    state.tape.move(state.place_of(trade, buy), trade.account(buy), account)
    count(trade, -1)
    posting = trade.posting
    if posting is None:
        if account is None:
            return
        posting = trade.posting = Posting(None, None, night)
        posting.leg_costs = _assumed_costs(trade)
    if buy:
        posting.buyer = account
    else:
        posting.seller = account
    if account is not None:
        account.in_use = True
    count(trade, 1)
