"""The opening auction: its orders, its trades, and how the book looks until the open."""

from msgspec.structs import replace

from tradeguard.engine.core import ledger
from tradeguard.engine.core.book import Entry, Levels
from tradeguard.engine.core.orders import PLAIN, Order, Series
from tradeguard.engine.core.self_match import loser, smp_of
from tradeguard.engine.core.state import State, addressed
from tradeguard.engine.market.auction import Opening, opening_price
from tradeguard.engine.market.state import ALLOCATION, Listing
from tradeguard.engine.protocol.numbers import format_price


def queue(state: State, listing: Listing, order: Order) -> None:
    """An auction order is counted like any open order, but waits outside the book."""
    book = listing.series.book
    book.last_rank += 1
    listing.auction_orders[order] = book.last_rank
    ledger.set_open(state, order, order.qty - order.filled)


def put_aside(state: State, order: Order, reason: str) -> None:
    ledger.inactivate(state, order)
    state.emit({"event": "inactivated", **addressed(order, order.series), "reason": reason})


def auction_qty(listing: Listing, buy: bool) -> int:
    return sum([order.open for order in listing.auction_orders if order.buy == buy])


def is_crossed(series: Series) -> bool:
    bid, ask = series.book.bids.best(), series.book.asks.best()
    return bid is not None and ask is not None and bid.price >= ask.price


def calculate(listing: Listing) -> Opening | None:
    """It reads only the levels that cross."""
    series, book = listing.series, listing.series.book
    bid, ask = book.bids.best(), book.asks.best()
    if bid is None or ask is None or bid.price < ask.price:
        return None
    near = series.settlement if series.last_price is None else series.last_price
    bids, asks = book.bids.top(book.bids.count_within(ask.price)), book.asks.top(book.asks.count_within(bid.price))
    return opening_price(bids, asks, auction_qty(listing, True), auction_qty(listing, False), near)


def displayed(listing: Listing, buy: bool, most: int, calculated: Opening | None) -> Levels:
    """The top of one side. Limit orders that are better than the opening price are shown at it."""
    side = listing.series.book.side(buy)
    opening = listing.opening if listing.series.phase == ALLOCATION else calculated
    count = 0 if opening is None else side.count_within(opening.price)
    shown = side.top(count + most)
    if opening is None or not count:
        return shown
    shown[:count] = [(opening.price, sum([qty for _, qty in shown[:count]]))]
    del shown[most:]
    return shown


def moved(listing: Listing, buy: bool) -> Levels:
    """What `displayed` takes from each price, and adds to the opening price."""
    side = listing.series.book.side(buy)
    opening = listing.opening if listing.series.phase == ALLOCATION else calculate(listing)
    if opening is None:
        return []
    better = side.top(side.count_within(opening.price))
    return [(price, -qty) for price, qty in better] + [(opening.price, sum([qty for _, qty in better]))]


def hold(state: State, listing: Listing) -> Opening | None:
    """Leaves the book uncrossed, and without auction orders."""
    series = listing.series
    if series.suspended or any(leg.series.suspended for leg in listing.legs):
        call_off(state, listing)
        return None
    opening = calculate(listing)
    while opening is not None and _cancel_self_matches(state, listing, opening.price):
        opening = calculate(listing)
    if opening is not None:
        _allocate(state, listing, opening)
    for buy in (True, False):
        best = series.book.side(buy).best()
        _convert(state, listing, buy, opening.price if opening is not None else None if best is None else best.price)
    return opening


def _in_priority(listing: Listing, buy: bool, price: int) -> list[Order]:
    orders = [order for order in listing.auction_orders if order.buy == buy]
    side = listing.series.book.side(buy)
    for level in side.levels():
        if not side.reaches(level, price):
            break
        orders += [entry for entry in level.entries() if isinstance(entry, Order)]
    return orders


def _cancel_self_matches(state: State, listing: Listing, price: int) -> bool:
    """Among the orders that reach `price`, as if they met in the order in which they came. True if any went."""
    orders = _in_priority(listing, True, price) + _in_priority(listing, False, price)
    guarded = {listing.auction_orders.get(order, order.rank): order for order in orders if smp_of(state, order)}
    earlier: dict[object, list[Order]] = {}  # by their `smp`; each list is of one side
    losers: list[Order] = []
    for rank in sorted(guarded):
        order = guarded[rank]
        others = earlier.setdefault(smp_of(state, order), [])
        if others and others[0].buy != order.buy:
            if loser(order, others[0]) is order:
                losers.append(order)
                continue
            losers += others
            others.clear()
        others.append(order)
    for order in losers:
        ledger.cancel(state, order, "self_match")
    return len(losers) > 0


def _allocate(state: State, listing: Listing, opening: Opening) -> None:
    price, left = opening.price, opening.qty
    buys, sells = _in_priority(listing, True, price), _in_priority(listing, False, price)
    next_buy = next_sell = 0
    while left:
        buy, sell = buys[next_buy], sells[next_sell]
        qty = min(buy.open, sell.open)
        trade = ledger.record(state, listing.series, price, qty, buy, sell, "auction")
        ledger.fill(state, buy, trade)
        ledger.fill(state, sell, trade)
        left -= qty
        next_buy += 0 if buy.open else 1
        next_sell += 0 if sell.open else 1


def _convert(state: State, listing: Listing, buy: bool, price: int | None) -> None:
    """Unfilled auction orders become limit orders, which keep their place in time, or else inactive."""
    orders = [order for order in listing.auction_orders if order.buy == buy]
    if not orders:
        return
    if price is None:
        for order in orders:
            put_aside(state, order, "no_opening_price")
        return
    side = listing.series.book.side(buy)
    merged: list[Entry] = []
    for level in side.levels():
        if level.price == price:
            merged = level.entries()
            for entry in merged:
                side.remove(entry, level)
    for order in orders:
        terms = replace(order.terms, auction=False)
        order.terms = PLAIN if terms == PLAIN else terms
        order.price, order.rank = price, listing.auction_orders.pop(order)
        merged.append(order)
        state.emit({"event": "restated", **addressed(order, order.series), "price": format_price(price)})
    for entry in sorted(merged, key=_rank):
        side.add(entry)
    ledger.note_book_change(state, listing.series)


def _rank(entry: Entry) -> int:
    return entry.rank


def call_off(state: State, listing: Listing) -> None:
    """For a series that must not trade now, nor open crossed."""
    orders = list(listing.auction_orders)
    bid, ask = listing.series.book.bids.best(), listing.series.book.asks.best()
    if bid is not None and ask is not None:
        orders += [
            order
            for order in _in_priority(listing, True, ask.price) + _in_priority(listing, False, bid.price)
            if order.rank
        ]
    for order in orders:
        put_aside(state, order, "no_auction")
