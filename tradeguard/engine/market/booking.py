"""Books each trade into positions, as soon as its command has finished trading."""

from bisect import bisect_left

from tradeguard.engine.core import finished, postings
from tradeguard.engine.core.orders import PLAIN, Order, Trade
from tradeguard.engine.market import positions
from tradeguard.engine.market.leg_prices import leg_prices
from tradeguard.engine.market.notation import from_legs, notation, sets_price
from tradeguard.engine.market.positions import Account
from tradeguard.engine.market.state import AFTER_HOURS, Listing, Market
from tradeguard.engine.market.stored import Booking, Part


def clear_new_trades(market: Market) -> bool:
    """Returns whether any of them was for the next day."""
    state, any_night = market.state, False
    trades, last = state.trades, state.monitor.last_trade
    index = max(len(trades) - (last - state.cleared), 0)
    state.cleared = last
    while index < len(trades):
        trade = trades.at(index)
        index += 1
        if trade.kind == "elsewhere":
            continue
        series, buy, sell = trade.series, finished.order_of(state, trade, True), finished.order_of(state, trade, False)
        listing = market.listings[series.name]
        night = market.finalized or series.phase == AFTER_HOURS
        if state.external:  # the outside venue's clearing house keeps the positions
            if night:
                market.bookings[trade.number] = Booking(night=True)
        elif night or series.legs or buy is None or sell is None or not (_only_opens(buy) and _only_opens(sell)):
            _clear(market, listing, trade, night)
        else:
            positions.book_opening(_account_of(market, listing, buy), True, trade.price, trade.qty)
            positions.book_opening(_account_of(market, listing, sell), False, trade.price, trade.qty)
        add_to_tape(market, listing, trade, night)
        any_night = any_night or night
    return any_night


def _only_opens(order: Order) -> bool:
    return order.terms is PLAIN or (order.terms.position == "open" and order.terms.give_up is None)


def _account_of(market: Market, listing: Listing, order: Order) -> Account:
    group = order.trading_id.group
    return market.account(listing, group.participant, group.clearer)


def add_to_tape(market: Market, listing: Listing, trade: Trade, night: bool) -> None:
    listing.trades.append(trade.number - market.state.trades.first)
    if not trade.busted:
        listing.volume += trade.qty
    if sets_price(trade):
        if not night:
            listing.day_last = trade.price
        listing.prices[trade.price] = listing.prices.get(trade.price, 0) + 1


def is_night_trade(market: Market, trade: Trade) -> bool:
    return _is_night(market, trade.number)


def _is_night(market: Market, number: int) -> bool:
    booking = market.bookings.get(number)
    return booking is not None and booking.night


def count_on_tape(market: Market, trade: Trade, sign: int) -> None:
    """As `Hooks.count_trade`. One that has yet to be booked is left to `add_to_tape`."""
    listing, trades = market.listings[trade.series.name], market.state.trades
    index = trade.number - trades.first
    place = bisect_left(listing.trades, index)
    if trade.busted or index not in listing.trades[place : place + 1]:
        return
    listing.volume += sign * trade.qty
    if not sets_price(trade):
        return
    listing.prices[trade.price] = listing.prices.get(trade.price, 0) + sign
    if not listing.prices[trade.price]:
        del listing.prices[trade.price]
    if not is_night_trade(market, trade):
        listing.day_last = None
        for other in reversed(listing.trades):
            stands = sign > 0 or other != index
            if stands and not _is_night(market, trades.first + other) and sets_price(trades.at(other)):
                listing.day_last = trades.at(other).price
                return


def _clear(market: Market, listing: Listing, trade: Trade, night: bool) -> None:
    booking = market.bookings.setdefault(trade.number, Booking())
    booking.night = night
    ratios = [leg.ratio for leg in trade.series.legs]
    if ratios:
        booking.legs_notation = from_legs(market, listing.legs, ratios)
        if not booking.leg_prices:
            found = [notation(market, leg, None) for leg in listing.legs]
            references = [0 if each is None else each.price for each in found]
            booking.leg_prices = leg_prices(ratios, references, [leg.series.tick for leg in listing.legs], trade.price)
        postings.price_legs(market.state, trade, booking.leg_prices)
    outrights = list(zip(listing.legs, ratios, booking.leg_prices, strict=True)) or [(listing, 1, trade.price)]
    for side in (True, False):
        order = finished.order_of(market.state, trade, side)
        if order is None:
            continue
        group, position = order.trading_id.group, order.terms.position
        for index, (leg, ratio, price) in enumerate(outrights):
            part = Part(side, group.participant, leg.series.name, side == (ratio > 0), price, trade.qty * abs(ratio))
            close = (position if isinstance(position, str) else position[index]) == "close"
            book_part(market, part, group.clearer, close, night)
            booking.parts.append(part)
    list_give_ups(market, trade, True)


def list_give_ups(market: Market, trade: Trade, listed: bool) -> None:
    """Whatever changes a trade's give-ups takes them off the list first."""
    booking = market.bookings.get(trade.number)
    if booking is None or trade.busted or market.state.external:
        return
    for buy in (True, False):
        order = finished.order_of(market.state, trade, buy)
        if order is not None and order.terms.give_up is not None:
            key = (order.trading_id.group, order.terms.give_up, buy in booking.taken_up)
            if listed:
                market.give_ups.insert(key, market.state.place_of(trade, buy))
            else:
                market.give_ups.remove(key, market.state.place_of(trade, buy))


def book_part(market: Market, part: Part, clearer: str, close: bool, night: bool) -> None:
    """Until the day is finalized, an after-hours trade can only open."""
    account = market.account(market.listings[part.series], part.participant, clearer)
    close = close and (market.finalized or not night)
    part.closed = positions.book(account, part.buy, part.price, part.qty, close, night)


def account_of_part(market: Market, part: Part) -> Account:
    return market.listings[part.series].accounts[part.participant]


def unbook_part(market: Market, part: Part, night: bool) -> None:
    positions.unbook(account_of_part(market, part), part.buy, part.price, part.qty, part.closed, night)


def parts_of(market: Market, trade: Trade) -> list[Part]:
    booking = market.bookings.get(trade.number)
    if booking is not None:
        return booking.parts
    return [
        Part(stake.buy, order.trading_id.group.participant, trade.series.name, stake.buy, trade.price, trade.qty)
        for order, stake in finished.sides(market.state, trade)
    ]
