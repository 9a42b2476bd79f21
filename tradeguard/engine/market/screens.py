"""The market as its screens show it."""

from functools import cache
from heapq import merge, nlargest
from itertools import islice
from typing import Final

from tradeguard.engine.core.book import Levels
from tradeguard.engine.core.orders import Trade, TradingId
from tradeguard.engine.core.views import price_levels
from tradeguard.engine.market import admission, baits, error_trades, legs, opening, strategies, tmc
from tradeguard.engine.market.state import AFTER_HOURS, PHASE_NAMES, Listing, Market, price_or_none, read_terms
from tradeguard.engine.protocol.market_answers import (
    QuoteRequestRow,
    SeriesRow,
    Template,
    TickerRow,
    TradedLeg,
    UnderlyingPhase,
)
from tradeguard.engine.protocol.market_commands import Depth, MarketView, Phases, Ticker, Tmcs
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import Reply

MOST_SERIES: Final = 1000
DEPTH: Final = 10
_KINDS: Final = ["future", "combo", "call", "put"]


class Shown:
    """The top of a book as the market shows it, and the auction that its orders would make now."""

    def __init__(self, listing: Listing, most: int) -> None:
        self.auction = opening.calculate(listing)
        self.bids, self.asks = self._side(listing, True, most), self._side(listing, False, most)

    def _side(self, listing: Listing, buy: bool, most: int) -> Levels:
        if listing.series.phase > AFTER_HOURS:
            return opening.displayed(listing, buy, most, self.auction)
        if listing.series.market_rules:
            return baits.shown(listing, buy, most)
        return listing.series.book.side(buy).top(most)


def _best(levels: Levels) -> tuple[str | None, int]:
    return (format_price(levels[0][0]), levels[0][1]) if levels else (None, 0)


def _series_row(listing: Listing, shown: Shown) -> SeriesRow:
    series = listing.series
    (bid, bid_qty), (ask, ask_qty) = _best(shown.bids), _best(shown.asks)
    auction = shown.auction or listing.opening
    return {
        "series": series.name,
        "kind": series.kind,
        "underlying": listing.underlying.name,
        "expiry": listing.expiry() or None,
        "strike": None if series.spec.strike is None else format_price(listing.strike()),
        "tick": format_price(series.tick),
        "multiplier": format_price(read_terms(series).multiplier),
        "phase": PHASE_NAMES[series.phase],
        "suspended": series.suspended or any(leg.series.suspended for leg in listing.legs),
        "after_hours": listing.after_hours(),
        "bid": bid,
        "bid_qty": bid_qty,
        "ask": ask,
        "ask_qty": ask_qty,
        "last": price_or_none(series.last_price),
        "settlement": price_or_none(series.settlement),
        "volume": listing.volume,
        "opening_price": None if auction is None else format_price(auction.price),
        "opening_qty": 0 if auction is None else auction.qty,
        "strategy": legs.strategy_name(listing) if listing.legs else None,
        "legs": [
            {"series": leg.series.name, "ratio": terms.ratio, "expiry": leg.expiry() or None}
            for leg, terms in zip(listing.legs, series.legs, strict=True)
        ],
    }


def _is_option(listing: Listing) -> bool:
    return listing.series.kind in ("call", "put")


def phases(market: Market, command: Phases) -> Reply:
    state = market.state
    rows: list[UnderlyingPhase] = [
        {
            "underlying": underlying.name,
            "phase": PHASE_NAMES[underlying.phase],
            "tmc": underlying.takes_tmcs(),
            "quoted": underlying.is_quoted(),
        }
        for underlying in market.listed_underlyings()
    ]
    return command.answer(
        {
            "date": None if state.date is None else state.date.isoformat(),
            "at": state.format_time(state.monitor.now),
            "matching": "external" if state.external else "internal",
            "finalized": market.finalized,
            "underlyings": rows,
        }
    )


def _screen_order(listing: Listing) -> tuple[int, str, int, str]:
    kind = min(_KINDS.index(listing.series.kind), 2)
    return kind, listing.expiry(), listing.strike(), "" if not listing.legs else listing.legs[-1].expiry()


def _listed(market: Market, underlying: str | None, tmcs: bool) -> list[Listing]:
    chosen = [each for each in market.underlyings.values() if underlying in (None, each.name)]
    return [listing for each in chosen for listing in each.listed(tmcs)]


def market_view(market: Market, command: MarketView) -> Reply:
    listings = _listed(market, command.underlying, False)
    expiries = sorted({listing.expiry() for listing in listings if _is_option(listing)})
    asked = None if command.expiry is None else command.expiry.isoformat()
    month = asked if asked in expiries else expiries[0] if expiries else None
    shown = [listing for listing in listings if not _is_option(listing) or listing.expiry() == month]
    rows = [_series_row(listing, Shown(listing, 1)) for listing in sorted(shown, key=_screen_order)[:MOST_SERIES]]
    return command.answer({"series": rows, "expiries": [expiry for expiry in expiries if expiry]})


def depth(market: Market, command: Depth) -> Reply:
    listing = market.listing(command.series)
    limits, shown = admission.night_limits(market, listing), Shown(listing, DEPTH)
    return command.answer(
        {
            "series": _series_row(listing, shown),
            "bids": price_levels(shown.bids),
            "asks": price_levels(shown.asks),
            "auction_buys": opening.auction_qty(listing, True),
            "auction_sells": opening.auction_qty(listing, False),
            "night_low": None if limits is None else format_price(limits[0]),
            "night_high": None if limits is None else format_price(limits[1]),
        }
    )


def _number(trade: Trade) -> int:
    return trade.number


def _participant(trading_id: TradingId | None) -> str | None:
    return None if trading_id is None else trading_id.group.participant


def _trade_row(market: Market, trade: Trade, parties: bool, ranges: bool) -> TickerRow:
    listing = market.listings[trade.series.name]
    row: TickerRow = {
        "trade": trade.number,
        "at": market.state.format_time(trade.at),
        "series": trade.series.name,
        "price": format_price(trade.price),
        "qty": trade.qty,
        "kind": "tailor_made" if listing.tmc else trade.kind,
        "cancelled": trade.busted,
    }
    if parties:
        booking = market.bookings.get(trade.number)
        row.update({"buyer": _participant(trade.buyer), "seller": _participant(trade.seller), "legs": []})
        for index, price in enumerate([] if booking is None else booking.leg_prices):
            leg = listing.legs[index]
            item: TradedLeg = {
                "series": leg.series.name,
                "ratio": trade.series.legs[index].ratio,
                "price": format_price(price),
            }
            traded = error_trades.day_range(leg) if ranges else None
            if traded is not None:
                item["low"], item["high"] = format_price(traded[0]), format_price(traded[1])
            row["legs"].append(item)
    return row


def ticker(market: Market, command: Ticker) -> Reply:
    if command.trade is not None:
        trade = market.state.trade(command.trade)
        trades = [] if trade is None else [trade]
    elif command.series is not None:
        listing = market.listings.get(command.series)
        trades = [] if listing is None else list(map(market.state.trades.at, listing.trades[-command.limit :]))
    elif command.underlying is not None:
        underlying = market.underlyings.get(command.underlying)
        traded = [] if underlying is None else [each for each in underlying.listings.values() if each.trades]
        latest = nlargest(command.limit, traded, key=lambda each: each.trades[-1])
        tapes = [reversed(each.trades) for each in latest]
        trades = list(map(market.state.trades.at, islice(merge(*tapes, reverse=True), command.limit)))
    else:
        trades = market.state.trades.since(len(market.state.trades) - command.limit)
    newest = nlargest(command.limit, [trade for trade in trades if trade.kind != "elsewhere"], key=_number)
    return command.answer(
        {"trades": [_trade_row(market, trade, command.parties, command.trade is not None) for trade in newest]}
    )


@cache
def _templates() -> list[Template]:
    patterns = dict(reversed(strategies.ONE_EXPIRY + strategies.EXAMPLES))  # the first of each name
    return [
        {
            "name": name,
            "legs": [
                {"kind": leg.kind, "strike": leg.strike, "far": leg.expiry == "1", "ratio": leg.ratio}
                for leg in strategies.legs_of(patterns[name])
            ],
        }
        for name in sorted(patterns)
    ]


def _by_strategy(row: SeriesRow) -> tuple[bool, str, str]:
    return row["bid"] is None and row["ask"] is None, row["strategy"] or "", row["series"]


def tmcs(market: Market, command: Tmcs) -> Reply:
    listings = _listed(market, command.underlying, True)
    rows = [_series_row(listing, Shown(listing, 1)) for listing in listings[-MOST_SERIES:]]
    requests: list[QuoteRequestRow] = [
        {"at": market.state.format_time(request.at), "series": request.series, "qty": request.qty}
        for request in reversed(market.quote_requests)
        if command.underlying in (None, market.listings[request.series].underlying.name)
    ]
    return command.answer(
        {
            "series": sorted(rows, key=_by_strategy),
            "total": len(listings),
            "created_today": tmc.created_today(market),
            "daily_limit": tmc.DAILY_LIMIT,
            "quote_requests": requests,
            "templates": _templates(),
        }
    )
