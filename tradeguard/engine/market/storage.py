"""The market's state into a snapshot, and back. What the series and the trades imply is worked out again."""

from typing import Any

import msgspec

from tradeguard.engine.core.orders import INACTIVE
from tradeguard.engine.market import booking, capital, listing
from tradeguard.engine.market.auction import Opening
from tradeguard.engine.market.positions import Account, Position
from tradeguard.engine.market.state import Listing, Market
from tradeguard.engine.market.stored import AccountRow, ListingRow, Stored, UnderlyingRow
from tradeguard.engine.protocol.numbers import parse_price


def dump(market: Market) -> Any:
    listings = [market.listings[name] for name in market.state.series]
    return Stored(
        phase=market.phase,
        finalized=market.finalized,
        review_at=market.review_at,
        close_outs=market.close_outs,
        barred=sorted(market.state.barred),
        underlyings=[
            UnderlyingRow(each.name, each.phase, each.opened, each.day_ended_at, each.tmc_count)
            for each in market.underlyings.values()
        ],
        listings=[
            _dump_listing(each)
            for each in listings
            if each.tmc or each.settled is not None or each.opening is not None or each.auction_orders
        ],
        sleeping=[(order.trading_id.name, order.id) for order in market.sleeping if order.state == INACTIVE],
        accounts=[_dump_account(account) for account in market.all_accounts()],
        bookings=[(number, market.bookings[number]) for number in sorted(market.bookings)],
        calls=market.calls,
        capital=[(clearer, market.capital[clearer]) for clearer in sorted(market.capital)],
        quote_requests=market.quote_requests,
        tmcs_by_firm=market.tmcs_by_firm,
        take_ups=market.take_ups,
        last_take_up=market.last_take_up,
    )


def _dump_listing(each: Listing) -> ListingRow:
    orders = [(order.trading_id.name, order.id, rank) for order, rank in each.auction_orders.items()]
    opening = None if each.opening is None else (each.opening.price, each.opening.qty)
    return ListingRow(each.series.name, each.tmc, each.settled, opening, orders)


def _dump_account(account: Account) -> AccountRow:
    held = [account.overnight, account.current, account.next, account.opening]
    return AccountRow(
        account.participant,
        account.clearer,
        account.series,
        account.terms,
        [(position.long, position.short) for position in held if position is not None],
        account.cost,
        account.night_cost,
        account.opening_cost,
        account.collateral,
    )


def _load_account(row: AccountRow) -> Account:
    account = Account(row.participant, row.clearer, row.series, row.terms)
    held = [Position(long, short) for long, short in row.positions]
    account.overnight, account.current, account.next = held[0], held[1], held[2]
    account.opening = held[3] if len(held) > 3 else None
    account.cost, account.night_cost = row.cost, row.night_cost
    account.opening_cost, account.collateral = row.opening_cost, row.collateral
    return account


def load(market: Market, dumped: Any) -> None:
    state, stored = market.state, msgspec.convert(dumped, Stored)
    market.phase, market.finalized, market.close_outs = stored.phase, stored.finalized, stored.close_outs
    market.calls, market.quote_requests = stored.calls, stored.quote_requests
    market.tmcs_by_firm = stored.tmcs_by_firm
    market.take_ups, market.last_take_up = stored.take_ups, stored.last_take_up
    market.bookings, market.capital = dict(stored.bookings), dict(stored.capital)
    market.sleeping = {state.trading_ids[user].unpacked[id]: None for user, id in stored.sleeping}
    state.barred, state.cleared = set(stored.barred), state.monitor.last_trade
    market.review_at = stored.review_at
    if market.review_at:
        state.monitor.schedule(market.review_at, capital.WAKE)
    for saved in stored.underlyings:
        underlying = listing.underlying_named(market, saved.name)
        underlying.phase, underlying.opened = saved.phase, saved.opened
        underlying.day_ended_at, underlying.tmc_count = saved.day_ended_at, saved.tmc_count
    for series in state.series.values():
        given = series.spec.settlement
        listing.add(market, series).given_settlement = None if given is None else parse_price(given)
    for row in stored.listings:
        each = market.listings[row.series]
        each.tmc, each.settled = row.tmc, row.settled
        each.opening = None if row.opening is None else Opening(row.opening[0], row.opening[1])
        each.auction_orders = {state.trading_ids[user].unpacked[id]: rank for user, id, rank in row.auction_orders}
    for account in stored.accounts:
        market.add_account(_load_account(account))
    for trade in state.trades:
        if trade.kind != "elsewhere":
            booking.add_to_tape(
                market, market.listings[trade.series.name], trade, booking.is_night_trade(market, trade)
            )
            booking.list_give_ups(market, trade, True)
