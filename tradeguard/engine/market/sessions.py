"""Changes of phase, and orders moving out of the book and back."""

from collections import Counter

from tradeguard.engine.core import cancels, ledger, trading
from tradeguard.engine.core.enforcement import enforce_limits
from tradeguard.engine.core.orders import ACTIVE, DAY, INACTIVE, Order
from tradeguard.engine.core.state import addressed, firm
from tradeguard.engine.credit.account import legs_of
from tradeguard.engine.credit.rules import judge_orders
from tradeguard.engine.market import admission, capital, opening, tmc
from tradeguard.engine.market.listing import refresh
from tradeguard.engine.market.positions import note_opening
from tradeguard.engine.market.state import (
    AFTER_HOURS,
    ALLOCATION,
    CLOSED,
    OPEN,
    PHASE_NAMES,
    PRE_MARKET,
    PRE_OPEN,
    Listing,
    Market,
    Underlying,
)
from tradeguard.engine.protocol.events import NoticeKind, Particulars
from tradeguard.engine.protocol.market_answers import Auction
from tradeguard.engine.protocol.market_commands import Activate, Inactivate, Session
from tradeguard.engine.protocol.numbers import BadValue, format_price
from tradeguard.engine.protocol.replies import OK, UNCHANGED, Refusal, Refused, Reply, invalid, unknown


def session(market: Market, command: Session) -> Reply:
    phase = PHASE_NAMES.index(command.phase)
    if command.day_end and phase != CLOSED:
        return invalid("`day_end` goes with the `phase` closed")
    if command.underlying is None:
        market.phase = phase
        chosen = list(market.underlyings.values())
    elif command.underlying in market.underlyings:
        chosen = [market.underlyings[command.underlying]]
    else:
        return invalid(f"No series has the `underlying` {command.underlying}")
    text = f"{command.underlying or 'The market'} enters {command.phase}{', ending the day' * command.day_end}"
    fields: Particulars = {"phase": command.phase, "underlying": command.underlying, "day_end": command.day_end}
    market.announce("session", text, fields, command.why)
    was_night = capital.is_night(market)
    moved = [underlying for underlying in chosen if underlying.phase != phase]
    for underlying in chosen:
        _enter(market, underlying, phase, command.day_end)
    auctions = [] if market.state.external else _act(market, moved, phase)
    for underlying in chosen:
        for listing in underlying.listings.values():
            refresh(listing)
            if listing.legs or listing.baiters:
                ledger.note_book_change(market.state, listing.series)
    enforce_limits(market.state)
    if was_night != capital.is_night(market):
        capital.review_all(market, ending=was_night)
    return command.answer({"auctions": auctions}) if auctions or phase == ALLOCATION else OK


def _enter(market: Market, underlying: Underlying, phase: int, day_end: bool) -> None:
    underlying.phase = phase
    for listing in underlying.listings.values():
        listing.series.phase = phase
        listing.series.market_rules = True  # at least until its auction orders have been dealt with
    if day_end or phase == AFTER_HOURS:
        if underlying.day_ended_at is None:
            underlying.day_ended_at = market.state.monitor.now
        tmc.end_day(market, underlying)
    elif phase not in (CLOSED, PRE_MARKET):
        underlying.day_ended_at = None
        if not underlying.opened:
            underlying.opened = True
            for listing in underlying.listings.values():
                for account in listing.accounts.values():
                    note_opening(account)


def _act(market: Market, moved: list[Underlying], phase: int) -> list[Auction]:
    cancels.retry(market.state)  # before anything trades
    if phase == AFTER_HOURS and moved:
        _carry_into_the_night(market, {underlying.name for underlying in moved})
    listings = [listing for underlying in moved for listing in underlying.listings.values()]
    if phase in (PRE_OPEN, ALLOCATION):
        for listing in listings:
            listing.opening = None
    if phase not in (ALLOCATION, OPEN, AFTER_HOURS):
        return []
    auctions = hold_auctions(market, listings)
    cancels.retry(market.state)  # an auction order that was made inactive
    return auctions


def hold_auctions(market: Market, listings: list[Listing]) -> list[Auction]:
    """Also on opening without an allocation, so that continuous trading never starts with a crossed book."""
    waiting = {each.series.name: each for each in listings if each.auction_orders or opening.is_crossed(each.series)}
    auctions = []
    for name in sorted(waiting):
        result = opening.hold(market.state, waiting[name])
        if result is not None:
            waiting[name].opening = result
            fields: Auction = {"series": name, "price": format_price(result.price), "qty": result.qty}
            market.announce("auction", f"The auction traded {result.qty} {name} at {fields['price']}", {**fields})
            auctions.append(fields)
    return auctions


def _place_in_time(order: Order) -> tuple[str, int]:
    return order.series.name, order.rank


def _carry_into_the_night(market: Market, underlyings: set[str]) -> None:
    state, good_till, ended = market.state, [], []
    for trading_id in state.trading_ids.values():
        for order in trading_id.live():
            listing = market.listings[order.series.name]
            if listing.underlying.name not in underlyings or order.block_trade is not None:
                continue
            if admission.stays_for_the_night(listing, order.terms):
                continue
            if order.tif == DAY:
                ledger.cancel(state, order, "day_end")
                ended.append(order)
            elif order.state == ACTIVE and not order.terms.auction:
                good_till.append(order)
            elif order.state == ACTIVE:
                opening.put_aside(state, order, "no_opening_price")
    for order in sorted(good_till, key=_place_in_time):
        opening.put_aside(state, order, "after_hours")
        market.sleeping[order] = None
    _report_counts(market, ended, "orders_ended", "Day orders cancelled for the after-hours session")
    _report_counts(market, good_till, "orders_inactivated", "Good-till orders made inactive until the roll")


def _report_counts(market: Market, orders: list[Order], kind: NoticeKind, words: str) -> None:
    """One line of the audit trail for each group, however many orders it has."""
    for name, count in sorted(Counter(order.trading_id.group.name for order in orders).items()):
        market.announce(kind, f"{words}: {count}", {**firm(market.state.groups[name])})


def _over_credit(market: Market, order: Order) -> Refusal | None:
    """It counted for nothing overnight, and an account's limits, unlike a group's, block nothing after the event."""
    if order.account is None or not market.state.monitor.enabled:
        return None
    return judge_orders(order.account, [(legs_of(order.series, order.buy), order.left())])


def wake_good_till_orders(market: Market) -> None:
    """At the roll. They go behind the orders that stayed through the night, and no group's limit refuses them."""
    state, woken, refused = market.state, [], []
    asleep = [order for order in market.sleeping if order.state == INACTIVE]
    market.sleeping.clear()
    for order in asleep:
        refusal = _over_credit(market, order)
        if refusal is None:
            order.state = ACTIVE
            ledger.rest(state, order)
            state.emit({"event": "activated", **addressed(order, order.series)})
            woken.append(order)
        else:
            opening.put_aside(state, order, refusal.reason)
            refused.append(order)
    _report_counts(market, refused, "orders_inactivated", "Good-till orders that their accounts' limits keep inactive")
    _report_counts(market, woken, "orders_activated", "Good-till orders active again")
    trading_now = {order.series.name for order in woken if order.series.phase <= AFTER_HOURS}
    hold_auctions(market, [market.listings[name] for name in trading_now])


def _own_order(market: Market, user: str, id: str) -> Order:
    order = market.state.trading_id(user).unpacked.get(id)
    if order is None or not cancels.is_open(order):
        raise Refused(unknown("order", id))
    if market.state.external or order.block_trade is not None or order.quote:
        raise BadValue("Only an order in the built-in market can be inactive; not a quote or a block trade")
    return order


def _report(market: Market, order: Order, kind: NoticeKind, words: str) -> None:
    fields: Particulars = {"user": order.trading_id.name, "id": order.id, "series": order.series.name}
    market.announce(
        kind, f"Order {order.id} in {order.series.name} {words}", {**firm(order.trading_id.group), **fields}
    )


def inactivate(market: Market, command: Inactivate) -> Reply:
    order = _own_order(market, command.user, command.id)
    refusal = admission.only_in(admission.CHANGES, order.series.phase, order.series.name, "inactivating an order")
    if refusal is not None:
        return refusal
    if order.state == INACTIVE and order not in market.sleeping:
        return UNCHANGED
    market.sleeping.pop(order, None)  # so it stays inactive at the roll
    if order.state == ACTIVE:
        opening.put_aside(market.state, order, "user")
        _report(market, order, "order_inactivated", "was made inactive")
    return OK


def activate(market: Market, command: Activate) -> Reply:
    order = _own_order(market, command.user, command.id)
    if order.state != INACTIVE:
        return invalid(f"The order {order.id} is already active")
    reply = trading.activate(market.state, order)
    if reply.ok:
        market.sleeping.pop(order, None)
        _report(market, order, "order_activated", "was activated")
    return reply
