"""The market's side of the state machine's hooks, and the handler of each of its commands."""

from collections.abc import Callable
from typing import Any, Final, final

from tradeguard.engine.core import ledger
from tradeguard.engine.core.book import ALL_LEVELS, Levels
from tradeguard.engine.core.hooks import Hooks
from tradeguard.engine.core.orders import Order, Series, Trade
from tradeguard.engine.core.records import Terms
from tradeguard.engine.core.state import State
from tradeguard.engine.market import (
    admission,
    baits,
    booking,
    calls,
    capital,
    clearing,
    error_trades,
    legs,
    listing,
    opening,
    screens,
    sessions,
    storage,
    tmc,
)
from tradeguard.engine.market.state import AFTER_HOURS, PRE_MARKET, Listing, Market
from tradeguard.engine.protocol import market_commands as commands
from tradeguard.engine.protocol.commands import Amend, Command
from tradeguard.engine.protocol.replies import Refusal, Reply

HANDLERS: Final[dict[object, Callable[[Market, Any], Reply]]] = {
    commands.Session: sessions.session,
    commands.Inactivate: sessions.inactivate,
    commands.Activate: sessions.activate,
    commands.Tmc: tmc.tmc,
    commands.QuoteRequest: tmc.quote_request,
    commands.DeleteTmc: tmc.delete_tmc,
    commands.Strategy: legs.strategy,
    commands.ImpliedPrice: legs.implied_price,
    commands.ErrorBand: error_trades.error_band,
    commands.CancelTrade: error_trades.cancel_trade,
    commands.RepriceLegs: error_trades.reprice_legs,
    commands.TakeUp: clearing.take_up,
    commands.UndoTakeUp: clearing.undo_take_up,
    commands.TakeUps: clearing.take_ups,
    commands.NetDown: clearing.net_down,
    commands.Finalize: clearing.finalize,
    commands.Positions: clearing.position_of,
    commands.Accounts: clearing.accounts,
    commands.GiveUps: clearing.give_ups,
    commands.Settlement: calls.settlement,
    commands.MarginCall: calls.margin_call,
    commands.Calls: calls.calls,
    commands.CallLines: calls.call_lines,
    commands.Settled: calls.settled,
    commands.CapitalLimit: capital.set_limit,
    commands.Deposit: capital.deposit,
    commands.DisconnectClearer: capital.disconnect,
    commands.CloseOut: capital.close_out,
    commands.CapitalView: capital.view,
    commands.Phases: screens.phases,
    commands.MarketView: screens.market_view,
    commands.Depth: screens.depth,
    commands.Ticker: screens.ticker,
    commands.Tmcs: screens.tmcs,
}


@final
class MarketHooks(Hooks):
    def __init__(self, state: State) -> None:
        self.market = Market(state)

    def apply(self, command: Command) -> Reply:
        return HANDLERS[type(command)](self.market, command)

    def admit(self, series: Series, buy: bool, price: int, tif: int, terms: Terms, inactive: bool) -> Refusal | None:
        return admission.new_order(self.market, self.market.listings[series.name], buy, price, tif, terms, inactive)

    def admit_amend(self, order: Order, command: Amend, price: int) -> Refusal | None:
        return admission.amendment(self.market, self.market.listings[order.series.name], order, command, price)

    def admit_block_trade(self, series: Series) -> Refusal | None:
        return admission.block_trade(series)

    def admit_cancel(self, order: Order) -> Refusal | None:
        return admission.cancellation(order.series)

    def place(self, order: Order) -> bool:
        market, phase = self.market, order.series.phase
        listed = market.listings[order.series.name]
        if phase == PRE_MARKET:  # only an amendment gets this far
            opening.put_aside(market.state, order, "amended")
        elif phase > AFTER_HOURS and order.terms.auction:
            opening.queue(market.state, listed, order)
        elif phase > AFTER_HOURS:
            ledger.rest(market.state, order)
        elif listed.baiters or (listed.legs and order.series.spec.baits):
            baits.place(market, listed, order)
        else:
            return False
        return True

    def withdrawn(self, order: Order) -> None:
        listed = self.market.listings.get(order.series.name)
        if listed is not None and listed.auction_orders:
            listed.auction_orders.pop(order, None)

    def book_changed(self, series: Series) -> None:
        listed = self.market.listings.get(series.name)
        if listed is None:
            return
        for combination in [listed] if listed.legs else listed.baiters:
            baits.uncross(self.market, combination)
        listing.refresh(listed)
        for leg in listed.legs:
            listing.refresh(leg)

    def book_additions(self, series: Series, buy: bool) -> Levels:
        listed = self.market.listings[series.name]
        return opening.moved(listed, buy) if series.phase > AFTER_HOURS else baits.in_book(listed, buy, ALL_LEVELS)

    def traded(self) -> None:
        if booking.clear_new_trades(self.market):
            capital.review_soon(self.market)

    def count_trade(self, trade: Trade, sign: int) -> None:
        booking.count_on_tape(self.market, trade, sign)

    def is_after_hours(self, series: Series) -> bool:
        return self.market.finalized or series.phase == AFTER_HOURS

    def taken_up(self) -> list[tuple[str, str, int, int]]:
        return clearing.in_accounts(self.market)

    def wake(self) -> None:
        capital.wake(self.market)

    def listing_of(self, series: Series) -> object:
        return self.market.listings[series.name]

    def listed(self, series: Series, known: object = None) -> None:
        listing.admit(self.market, series, known if isinstance(known, Listing) else None)

    def delisted(self, series: Series) -> None:
        listing.remove(self.market, self.market.listings[series.name])

    def before_roll(self) -> None:
        for underlying in self.market.underlyings.values():
            tmc.end_day(self.market, underlying)
        clearing.close_day(self.market)

    def after_roll(self) -> None:
        listing.start_day(self.market)
        self.market.tmcs_by_firm = {}
        clearing.open_day(self.market)
        sessions.wake_good_till_orders(self.market)

    def dump(self) -> Any:
        return storage.dump(self.market)

    def load(self, dumped: Any) -> None:
        storage.load(self.market, dumped)
