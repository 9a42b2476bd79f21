"""Bait orders, which join a standard combination's book to its legs'.

A bait is never stored. It is worked out from the books when it is shown or met, so it can't go stale.
"""

from bisect import bisect_left
from collections.abc import Iterator
from typing import final

from tradeguard.engine.core import ledger
from tradeguard.engine.core.book import Entry, Levels, Side
from tradeguard.engine.core.orders import DONE, FAK, FOK, Order, Series, Trade
from tradeguard.engine.core.self_match import has_smp, loser, smp_of
from tradeguard.engine.core.state import State
from tradeguard.engine.market.state import Listing, Market
from tradeguard.engine.market.stored import Booking


@final
class Queue:
    """One side of a book, as it would be after some trades that have not happened yet."""

    def __init__(self, side: Side) -> None:
        self.side = side
        self.index = -1
        self.price = 0
        self.qty = 0  # at the best price; 0 when the side is empty
        self._front: Entry | None = None
        self._taken = 0  # from `_front` on
        self._dropped: dict[Entry, int] = {}  # what was left of each
        self.take(0)

    def take(self, qty: int) -> None:
        self.qty -= qty
        self._taken += qty
        if self.qty == 0 and (level := self.side.level(self.index + 1)) is not None:
            self.index += 1
            self.price, self.qty = level.price, level.qty
            self._front, self._taken = level.first, 0

    def orders(self) -> Iterator[tuple[Order, int]]:
        """Those at the best price, each with what is left of it."""
        entry, taken = self._front, self._taken
        while isinstance(entry, Order):
            size = entry.open - self._dropped.get(entry, 0)
            if size > taken:
                yield entry, size - taken
            elif entry is self._front:
                self._front, self._taken = entry.behind, taken - size
            entry, taken = entry.behind, max(taken - size, 0)

    def drop(self, order: Order) -> None:
        """It is cancelled."""
        self._dropped[order] = next(left for each, left in self.orders() if each is order)
        self.qty -= self._dropped[order]
        self.take(0)


@final
class Queues:
    def __init__(self) -> None:
        self.bids: dict[str, Queue] = {}
        self.asks: dict[str, Queue] = {}

    def facing(self, series: Series, buy: bool) -> Queue:
        """What an order on this side would trade with."""
        queues = self.asks if buy else self.bids
        queue = queues.get(series.name)
        if queue is None:
            queue = queues[series.name] = Queue(series.book.side(not buy))
        return queue


@final
class Step:
    """Liquidity for an incoming order: in its own book, or with a `combination`, through that one's legs."""

    def __init__(self, price: int, lots: int, size: int = 1) -> None:
        self.price = price
        self.lots = lots
        self.size = size  # of the incoming order's contracts in a lot
        self.combination: Listing | None = None
        self.buys = False  # the side of the combination's order
        self.leg_prices: list[int] = []


def is_live(combination: Listing) -> bool:
    if not combination.series.spec.baits or not combination.is_trading():
        return False
    return all(leg.is_trading() for leg in combination.legs)


def _through_legs(queues: Queues, combination: Listing, buys: bool, lots: int, skipped: Listing | None) -> Step:
    """The net price of the legs' best orders, leaving one leg out."""
    step = Step(0, lots)
    step.combination, step.buys = combination, buys
    for leg, terms in zip(combination.legs, combination.series.legs, strict=True):
        price = 0
        if leg is not skipped:
            queue = queues.facing(leg.series, buys == (terms.ratio > 0))
            price = queue.price
            step.lots = min(step.lots, queue.qty // abs(terms.ratio))
        step.price += terms.ratio * price
        step.leg_prices.append(price)
    return step


def _bait(queues: Queues, combination: Listing, leg: Listing, buy: bool, qty: int) -> Step | None:
    """The best bait that a `buy` of `qty` in `leg` would meet."""
    index = combination.legs.index(leg)
    ratio = combination.series.legs[index].ratio
    buys = (ratio > 0) != buy
    resting = queues.facing(combination.series, not buys)
    if not resting.qty:
        return None
    step = _through_legs(queues, combination, buys, min(resting.qty, qty // abs(ratio)), leg)
    rest = resting.price - step.price
    if not step.lots or rest % (ratio * leg.series.tick) or rest // ratio <= 0:
        return None
    step.price = step.leg_prices[index] = rest // ratio
    step.size = abs(ratio)
    return step


def _take(queues: Queues, step: Step, listing: Listing, buy: bool) -> None:
    combination = step.combination
    if combination is None:
        queues.facing(listing.series, buy).take(step.lots)
        return
    if combination is not listing:
        queues.facing(combination.series, not step.buys).take(step.lots)
    for leg, terms in zip(combination.legs, combination.series.legs, strict=True):
        if leg is not listing:
            queues.facing(leg.series, step.buys == (terms.ratio > 0)).take(step.lots * abs(terms.ratio))


def _cut(state: State, step: Step, order: Order, queue: Queue, size: int) -> Order | None:
    """Shortens the step to the lots that `order` can trade before one with its `smp`, which is given if it is next."""
    smp, ahead = smp_of(state, order), 0
    for other, left in () if smp is None else queue.orders():
        if ahead >= step.lots * size:
            break
        if has_smp(state, other, smp):
            if ahead < size:
                return other
            step.lots = ahead // size
        ahead += left
    return None


def _self_match(state: State, queues: Queues, step: Step, order: Order, incoming: bool) -> Order | None:
    """The order to cancel before this step can trade, if there is one. The step is cut short of any later one."""
    combination, spread = step.combination, order
    if combination is None:
        met = _cut(state, step, order, queues.facing(order.series, order.buy), 1)
        return met and loser(order, met)
    if combination.series is not order.series:
        spread, left = next(queues.facing(combination.series, not step.buys).orders())
        step.lots = min(step.lots, left)
        smp = smp_of(state, order)
        if smp is not None and has_smp(state, spread, smp):
            return loser(order, spread)
    for leg, terms in zip(combination.legs, combination.series.legs, strict=True):
        queue = queues.facing(leg.series, step.buys == (terms.ratio > 0))
        met = None if leg.series is order.series else _cut(state, step, spread, queue, abs(terms.ratio))
        if met is not None:
            return loser(spread, met) if (incoming and spread is order) or spread.at >= met.at else loser(met, spread)
    return None


def _plan(state: State, listing: Listing, order: Order) -> list[Step | Order]:
    """What an incoming order would trade with, and the orders that would be cancelled as self-matches, in order.

    At one price, its own book goes first.
    """
    buy, price, qty, queues = order.buy, order.price, order.qty - order.filled, Queues()
    steps: list[Step | Order] = []
    baiters = [combination for combination in listing.baiters if is_live(combination)]
    implied = bool(listing.legs) and is_live(listing)
    while qty:
        own = queues.facing(listing.series, buy)
        choices: list[Step | None] = [Step(own.price, min(own.qty, qty))]
        choices += [_bait(queues, combination, listing, buy, qty) for combination in baiters]
        if implied:
            choices.append(_through_legs(queues, listing, buy, qty, None))
        best: Step | None = None
        for step in choices:
            if step is not None and step.lots and (best is None or _is_better(step.price, best.price, buy)):
                best = step
        if best is None or _is_better(price, best.price, buy):
            break
        cancelled = _self_match(state, queues, best, order, True)
        steps.append(cancelled or best)
        if cancelled is order:
            break
        if cancelled is None:
            _take(queues, best, listing, buy)
            qty -= best.lots * best.size
        else:
            queues.facing(cancelled.series, not cancelled.buy).drop(cancelled)
    return steps


def _is_better(price: int, than: int, buy: bool) -> bool:
    return price < than if buy else price > than


def _first(series: Series, buy: bool) -> Order:
    level = series.book.side(buy).best()
    assert level is not None and isinstance(level.first, Order)
    return level.first


def place(market: Market, listing: Listing, order: Order) -> None:
    state = market.state
    steps = _plan(state, listing, order)
    if order.tif == FOK and sum([step.lots * step.size for step in steps if isinstance(step, Step)]) < order.qty:
        smp = smp_of(state, order)
        met_itself = smp is not None and any(isinstance(step, Order) and has_smp(state, step, smp) for step in steps)
        steps = [order] if met_itself else []
    for step in steps:
        if isinstance(step, Step):
            _carry_out(market, listing, order, step)
        else:
            ledger.cancel(state, step, "self_match")
    if order.state != DONE:
        if order.tif >= FAK:
            ledger.cancel(state, order, "unfilled")
        else:
            ledger.rest(state, order)


def _carry_out(market: Market, listing: Listing, order: Order, step: Step) -> None:
    lots, combination = step.lots, step.combination
    while lots:
        if combination is listing:
            _trade_legs(market, step, order, lots, order)
            return
        resting = (
            _first(listing.series, not order.buy) if combination is None else _first(combination.series, step.buys)
        )
        qty = min(lots, resting.open)
        if combination is None:
            ledger.execute(market.state, order, resting, qty)
        else:
            _trade_legs(market, step, resting, qty, order)
        lots -= qty


def _one_side(state: State, order: Order, price: int, qty: int, aggressor: bool) -> Trade:
    buy, sell = (order, None) if order.buy else (None, order)
    trade = ledger.record(state, order.series, price, qty, buy, sell, "bait")
    ledger.fill(state, order, trade, aggressor)
    return trade


def _trade_legs(market: Market, step: Step, spread: Order, lots: int, incoming: Order | None) -> None:
    """A combination's order trades with outright orders in all its legs. Each order's trade is in its own series."""
    state, numbers, net = market.state, [], 0
    for terms, price in zip(spread.series.legs, step.leg_prices, strict=True):
        leg, qty = market.listings[terms.series.name].series, lots * abs(terms.ratio)
        net += terms.ratio * price
        while qty:
            met = incoming if incoming is not None and incoming.series is leg else None
            order = met or _first(leg, spread.buy != (terms.ratio > 0))
            trade = _one_side(state, order, price, min(qty, order.left()), met is not None)
            numbers.append(trade.number)
            qty -= trade.qty
    numbers.append(_one_side(state, spread, net, lots, spread is incoming).number)
    for number in numbers[:-1]:
        market.bookings[number] = Booking(linked=numbers[-1:])
    market.bookings[numbers[-1]] = Booking(leg_prices=list(step.leg_prices), linked=numbers)


def uncross(market: Market, combination: Listing) -> None:
    """Trades resting orders that the legs can fill: at an opening, or once a leg holds enough for its ratio."""
    book = combination.series.book
    if (book.bids.best() is None and book.asks.best() is None) or not is_live(combination):
        return
    for buy in (True, False):
        while book.side(buy).best() is not None:
            order = _first(combination.series, buy)
            queues = Queues()
            step = _through_legs(queues, combination, buy, order.open, None)
            if not step.lots or _is_better(order.price, step.price, buy):
                break
            cancelled = _self_match(market.state, queues, step, order, False)
            if cancelled is None:
                _trade_legs(market, step, order, step.lots, None)
            else:
                ledger.cancel(market.state, cancelled, "self_match")


def shown(listing: Listing, buy: bool, most: int) -> Levels:
    """The top of one side of an outright book with its baits."""
    depth, sign = listing.series.book.side(buy).top(most), -1 if buy else 1
    for price, qty in in_book(listing, buy, most):
        at = bisect_left(depth, sign * price, key=lambda level: sign * level[0])
        if at == len(depth) or depth[at][0] != price:
            depth.insert(at, (price, 0))
        depth[at] = (price, depth[at][1] + qty)
    del depth[most:]
    return depth


def in_book(listing: Listing, buy: bool, most: int) -> Levels:
    """Each combination's best baits, which rest on the other legs' best prices only."""
    found: Levels = []
    opposite = listing.series.book.side(not buy).best()
    for combination in listing.baiters:
        queues = Queues()
        others = [index for index, leg in enumerate(combination.legs) if leg is not listing]
        best: list[int] | None = None
        prices: set[int] = set()
        while is_live(combination) and len(prices) <= most:
            step = _bait(queues, combination, listing, not buy, 1 << 60)
            if step is None or (best is not None and best != [step.leg_prices[index] for index in others]):
                break
            best = [step.leg_prices[index] for index in others]
            if opposite is None or _is_better(step.price, opposite.price, buy):
                found.append((step.price, step.lots * step.size))
                prices.add(step.price)
            _take(queues, step, listing, not buy)
    return found
