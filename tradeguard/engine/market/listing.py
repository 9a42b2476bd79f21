"""Keeps the market's listings in step with the state machine's series."""

from tradeguard.engine.core import cancels
from tradeguard.engine.core.orders import Series
from tradeguard.engine.market import opening, positions
from tradeguard.engine.market.state import AFTER_HOURS, OPEN, Listing, Market, Underlying, legs_key, read_terms


def underlying_named(market: Market, name: str) -> Underlying:
    underlying = market.underlyings.get(name)
    if underlying is None:
        underlying = market.underlyings[name] = Underlying(name, market.phase)
    return underlying


def _underlying_of(market: Market, series: Series) -> Underlying:
    if series.legs and series.spec.underlying is None:
        return market.listings[series.legs[0].series.name].underlying
    return underlying_named(market, series.underlying)


def _key(series: Series) -> str:
    return legs_key([(leg.series.name, leg.ratio) for leg in series.legs])


def add(market: Market, series: Series, listing: Listing | None = None) -> Listing:
    """A new series, or a corrected one. `listing` is the one that has its name so far."""
    underlying = _underlying_of(market, series)
    if listing is not None and listing.series is not series:  # removed and listed again in one roll
        _forget(market, listing)
        listing = None
    if listing is None:
        listing = market.listings[series.name] = underlying.listings[series.name] = Listing(series, underlying)
        listing.legs = tuple([market.listings[leg.series.name] for leg in series.legs])
        if series.name in market.unlisted:  # as a roll or a restart would give them to it
            listing.accounts = market.unlisted.pop(series.name)
        if series.legs and not series.retired:
            market.combinations.setdefault(_key(series), []).append(listing)
    elif listing.underlying is not underlying:
        del listing.underlying.listings[series.name]
        listing.underlying = underlying
        underlying.listings = {name: each for name, each in market.listings.items() if each.underlying is underlying}
    market.spots.clear()
    if series.settlement != listing.given_settlement or series.spec.resettle:
        listing.given_settlement, listing.settled = series.settlement, None
    elif listing.settled is not None:  # a correction of its rates must not bring an old price back
        series.settlement = listing.settled
    for account in listing.accounts.values():
        account.terms = read_terms(series)
    listing.tmc_option = series.kind in ("call", "put") and listing.may_have_tmcs()
    if series.legs:
        _link_baits(listing)
    return listing


def admit(market: Market, series: Series, known: Listing | None = None) -> None:
    """A new or corrected series takes its underlying's phase."""
    if known is None:
        known = market.listings.get(series.name)
    before = None if known is None else known.underlying
    listing = add(market, series, known)
    if series.phase != listing.underlying.phase:
        series.phase = listing.underlying.phase
        if series.phase <= AFTER_HOURS:
            opening.call_off(market.state, listing)
    refresh(listing)
    if before is not None and before is not listing.underlying:
        for combination in [each for each in market.listings.values() if listing in each.legs]:
            admit(market, combination.series)
        if not market.state.cancelled_none:
            cancels.retry(market.state)  # or its new phase could let an order trade that a button has cancelled


def _forget(market: Market, listing: Listing) -> None:
    del market.listings[listing.series.name]
    del listing.underlying.listings[listing.series.name]


def _name(listing: Listing) -> str:
    return listing.series.name


def _link_baits(listing: Listing) -> None:
    makes_baits = listing.series.spec.baits and not listing.series.retired
    for leg in listing.legs:
        others = [each for each in leg.baiters if each is not listing]
        leg.baiters = tuple(sorted([*others, listing], key=_name) if makes_baits else others)
        refresh(leg)


def remove(market: Market, listing: Listing) -> None:
    """The listing stays until the roll, for the day's trades."""
    series = listing.series
    _link_baits(listing)
    market.spots.clear()
    if series.legs:
        market.combinations[_key(series)].remove(listing)
    for account in listing.accounts.values():
        positions.expire(account, series.last_price if series.settlement is None else series.settlement)


def refresh(listing: Listing) -> None:
    """An open outright series without baits takes the state machine's plain path, and costs the market nothing."""
    series = listing.series
    series.market_rules = series.phase != OPEN or bool(series.legs)
    for combination in listing.baiters:
        book = combination.series.book
        if book.bids.best() is not None or book.asks.best() is not None:
            series.market_rules = True


def start_day(market: Market) -> None:
    """Forgets the series that have gone, and the day's trading in the others."""
    gone: list[Listing] = []
    for listing in market.listings.values():
        if listing.series.retired and listing.series.name not in market.state.series:
            gone.append(listing)
        listing.clear_tape()
        listing.opening = None
    for listing in gone:
        _forget(market, listing)
    for underlying in market.underlyings.values():
        underlying.opened = False
        underlying.day_ended_at = None
        underlying.tmc_count = 0
    market.spots.clear()
    market.quote_requests.clear()
    market.combinations = {key: listed for key, listed in market.combinations.items() if listed}
