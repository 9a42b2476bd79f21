"""Error trades: judging, cancelling and repricing them."""

from typing import Final

from tradeguard.engine.core import ledger, postings
from tradeguard.engine.core.orders import Trade
from tradeguard.engine.core.screening import read_price
from tradeguard.engine.market import booking, capital, positions
from tradeguard.engine.market.notation import Notation, band_around, notation
from tradeguard.engine.market.state import Listing, Market
from tradeguard.engine.protocol.answers import Firm
from tradeguard.engine.protocol.events import NoticeKind
from tradeguard.engine.protocol.market_commands import CancelTrade, ErrorBand, RepriceLegs
from tradeguard.engine.protocol.numbers import BadValue, format_price, parse_price
from tradeguard.engine.protocol.replies import OK, Refused, Reply, invalid, refuse

REPRICING_US: Final = 60 * 60 * 1_000_000


def find(market: Market, number: int, series: str | None = None) -> Trade:
    trade = market.state.trade(number)
    if trade is None or trade.kind == "elsewhere" or (series is not None and trade.series.name != series):
        raise Refused(refuse("unknown_trade", f"There is no trade {number}{f' in {series}' if series else ''} today"))
    return trade


def require_changeable(market: Market, trade: Trade) -> None:
    if market.state.external:
        raise BadValue("The outside venue cancels and corrects its own trades")
    if trade.busted:
        raise BadValue(f"The `trade` {trade.number} is already cancelled")
    if market.finalized and not booking.is_night_trade(market, trade):
        raise Refused(refuse("session", "The day is finalized, so its trades can't change any more"))


def _notation(market: Market, listing: Listing, trade: Trade | None, given: object) -> Notation:
    if given is not None:
        return Notation(parse_price(given, "notation"), "operations")
    found = notation(market, listing, trade)
    if found is None:
        raise Refused(refuse("no_notation", f"The market gives {listing.series.name} no notation price; enter one"))
    return found


def error_band(market: Market, command: ErrorBand) -> Reply:
    trade = None if command.trade is None else find(market, command.trade, command.series)
    listing = market.listing(command.series) if trade is None else market.listings[command.series]
    found = _notation(market, listing, trade, command.notation)
    low, high = band_around(listing, found.price)
    return command.answer(
        {
            "notation": format_price(found.price),
            "low": format_price(low),
            "high": format_price(high),
            "basis": found.basis,
            "outside": None if trade is None else not low <= trade.price <= high,
        }
    )


def cancel_trade(market: Market, command: CancelTrade) -> Reply:
    trade = find(market, command.trade)
    require_changeable(market, trade)
    listing = market.listings[trade.series.name]
    low, high = band_around(listing, _notation(market, listing, trade, command.notation).price)
    if low <= trade.price <= high:
        band = f"{format_price(low)} to {format_price(high)}"
        return refuse("inside_band", f"{format_price(trade.price)} is inside the band, {band}, so the trade stands")
    trades = [trade]
    if trade.kind == "bait":  # a combination never keeps one leg alone
        last = market.bookings[trade.number].linked[-1]
        trades = [find(market, number) for number in market.bookings[last].linked]
    cancel_all(market, trades, command.why)
    return command.answer({"trades": [each.number for each in trades]})


def cancel_all(market: Market, trades: list[Trade], why: str) -> None:
    for trade in reversed(trades):
        night = booking.is_night_trade(market, trade)
        for part in reversed(booking.parts_of(market, trade)):
            booking.unbook_part(market, part, night)
        booking.list_give_ups(market, trade, False)
        ledger.bust(market.state, trade)
        _tell_firms(market, trade, "trade_cancelled", "was cancelled", why)
    capital.review_soon(market)


def _tell_firms(market: Market, trade: Trade, kind: NoticeKind, words: str, why: str) -> None:
    text = f"Trade {trade.number}, {trade.qty} {trade.series.name} at {format_price(trade.price)}, {words}"
    firms = {stake.group.participant: stake.group.name for stake in trade.stakes()}
    takers = {part.participant for part in booking.parts_of(market, trade)} - firms.keys()
    firms.update({name: market.firm(name).name for name in sorted(takers)})
    for participant, ptlg in firms.items():
        firm: Firm = {"ptlg": ptlg, "clearer": market.state.groups[ptlg].clearer, "participant": participant}
        market.announce(kind, text, {**firm, "trade": trade.number, "alert": "warning"}, why)


def day_range(listing: Listing) -> tuple[int, int] | None:
    return (min(listing.prices), max(listing.prices)) if listing.prices else None


def reprice_legs(market: Market, command: RepriceLegs) -> Reply:
    trade = find(market, command.trade)
    listing = market.listings[trade.series.name]
    if not listing.tmc:
        return invalid("Only the legs of a tailor-made combination's `trade` can be repriced")
    require_changeable(market, trade)
    ended = listing.underlying.day_ended_at
    if ended is not None and market.state.monitor.now - ended > REPRICING_US:
        return refuse("session", "Legs can be repriced only until an hour after the day session's close")
    missing = sorted({stake.group.participant for stake in trade.stakes()} - set(command.consent))
    if missing:
        return refuse("no_consent", f"Both sides must consent, and `consent` lacks {' and '.join(missing)}")
    booked = market.bookings[trade.number]
    prices = _new_prices(listing, trade, booked.leg_prices, command)
    by_name = {leg.series.name: price for leg, price in zip(listing.legs, prices, strict=True)}
    for part in booked.parts:
        change = by_name[part.series] - part.price
        positions.reprice(booking.account_of_part(market, part), part.buy, change, part.qty, booked.night)
        part.price += change
    booked.leg_prices = prices
    postings.price_legs(market.state, trade, prices)
    legs = ", ".join([f"{name} at {format_price(price)}" for name, price in by_name.items()])
    _tell_firms(market, trade, "trade_repriced", f"now has the legs {legs}", command.why)
    return OK


def _new_prices(listing: Listing, trade: Trade, old: list[int], command: RepriceLegs) -> list[int]:
    names = [leg.series.name for leg in listing.legs]
    if sorted(command.prices) != sorted(names):
        raise BadValue(f"`prices` must name exactly {', '.join(names)}")
    prices = [read_price(leg.series, command.prices[leg.series.name]) for leg in listing.legs]
    net = sum([leg.ratio * price for leg, price in zip(trade.series.legs, prices, strict=True)])
    if net != trade.price:
        raise BadValue(f"The `prices` add up to {format_price(net)}, not to {format_price(trade.price)}")
    for leg, price, before in zip(listing.legs, prices, old, strict=True):
        traded = day_range(leg)
        if price != before and traded is None:
            raise BadValue(f"{leg.series.name} has not traded today, so its price stays {format_price(before)}")
        if price != before and traded is not None and not traded[0] <= price <= traded[1]:
            low, high = format_price(traded[0]), format_price(traded[1])
            raise BadValue(f"The price of {leg.series.name} must be in its range of the day, {low} to {high}")
    return prices
