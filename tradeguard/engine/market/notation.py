"""The notation price, and the error band around it."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Final, NamedTuple

from tradeguard.engine.core.orders import Trade
from tradeguard.engine.market import bands
from tradeguard.engine.market.state import Listing, Market

RECENT_US: Final = 5 * 60 * 1_000_000


class Notation(NamedTuple):
    price: int
    basis: str


def sets_price(trade: Trade) -> bool:
    return not trade.busted and trade.is_priced_here()


def _neighbour(market: Market, listing: Listing, trade: Trade | None, step: int) -> Trade | None:
    trades, own = market.state.trades, listing.trades
    place = (len(own) if trade is None else bisect_left(own, trade.number - trades.first)) + step
    while 0 <= place < len(own):
        neighbour = trades.at(own[place])
        if sets_price(neighbour):
            return neighbour
        place += step
    return None


def _middle(listing: Listing, trade: Trade | None) -> int | None:
    if trade is not None:
        return None if trade.facing is None else (trade.facing + trade.price) // 2
    bid, ask = listing.series.book.bids.best(), listing.series.book.asks.best()
    return None if bid is None or ask is None else (bid.price + ask.price) // 2


def from_legs(market: Market, legs: Sequence[Listing], ratios: list[int]) -> int | None:
    net = 0
    for leg, ratio in zip(legs, ratios, strict=True):
        found = notation(market, leg, None)
        if found is None:
            return None
        net += ratio * found.price
    return net


def notation(market: Market, listing: Listing, trade: Trade | None) -> Notation | None:
    """From the market just before the trade, or now."""
    series, before = listing.series, _neighbour(market, listing, trade, -1)
    if listing.tmc or series.kind in ("call", "put"):
        after = None if trade is None else _neighbour(market, listing, trade, 1)
        if before is not None and after is not None:
            return Notation((before.price + after.price) // 2, "the trades before and after")
    elif before is not None and (market.state.monitor.now if trade is None else trade.at) - before.at <= RECENT_US:
        return Notation(before.price, "the last trade")
    middle = None if listing.tmc else _middle(listing, trade)
    if middle is not None:
        return Notation(middle, "the best bid and offer")
    if listing.legs:
        if trade is None:
            net = from_legs(market, listing.legs, [leg.ratio for leg in series.legs])
        else:
            booking = market.bookings.get(trade.number)  # an outside venue's trade is not booked here
            net = None if booking is None else booking.legs_notation
        if net is not None:
            return Notation(net, "its legs")
    if series.settlement is not None and (series.kind == "future" or before is None):
        return Notation(series.settlement, "the settlement price")
    return None if before is None else Notation(before.price, "the last trade")


def band_around(listing: Listing, price: int) -> tuple[int, int]:
    """Options and spreads have low prices that move a lot, so they get a tailor-made combination's band."""
    if listing.series.kind == "future":
        return bands.band(price, listing.series.tick, bands.OUTRIGHT_PERCENT)
    return bands.band(price, listing.series.tick, bands.TMC_PERCENT, bands.TMC_TICKS)
