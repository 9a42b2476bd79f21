"""Reads the legs of a tailor-made combination, and answers questions about them."""

from collections.abc import Sequence
from typing import Final, final

from tradeguard.engine.market import strategies
from tradeguard.engine.market.notation import from_legs
from tradeguard.engine.market.state import INDEXES, Listing, Market, legs_key, price_or_none, read_terms
from tradeguard.engine.protocol.market_commands import ImpliedPrice, RatioLeg, Strategy
from tradeguard.engine.protocol.numbers import PRICE_SCALE, BadValue, format_price
from tradeguard.engine.protocol.replies import Refused, Reply, refuse

MAX_RATIO: Final = 4


@final
class Legs:
    """Checked legs in the order given, with their ratios in lowest terms."""

    def __init__(self, listings: list[Listing], ratios: list[int]) -> None:
        self.listings = listings
        self.divisor = strategies.common_divisor(ratios)
        self.ratios = [ratio // self.divisor for ratio in ratios]
        self.tick = strategies.common_divisor([listing.series.tick for listing in listings])
        self.listed: Listing | None = None
        self.reversed = False
        self.strategy = ""


def _shape(listings: Sequence[Listing], ratios: list[int]) -> list[strategies.Leg]:
    return [
        strategies.Leg(listing.series.kind, listing.expiry(), listing.strike(), ratio)
        for listing, ratio in zip(listings, ratios, strict=True)
    ]


def strategy_name(combination: Listing) -> str:
    ratios = [leg.ratio for leg in combination.series.legs]
    if sorted(ratios) == [-1, 1] and all(leg.series.kind == "future" for leg in combination.legs):
        return "Calendar Spread"
    return strategies.strategy_of(_shape(combination.legs, ratios)) or "Standard Combination"


def _outright_legs(market: Market, given: tuple[RatioLeg, ...]) -> Legs:
    if not 2 <= len(given) <= 4:
        raise BadValue("`legs` must be two to four series")
    listings = [market.listing(leg.series) for leg in given]
    for index, listing in enumerate(listings):
        if listing.legs:
            raise BadValue(f"The `legs` must be outright, and {listing.series.name} is a combination")
        if listing in listings[:index]:
            raise BadValue(f"{listing.series.name} is in the `legs` twice")
        if not given[index].ratio:
            raise BadValue(f"The `ratio` of {listing.series.name} is 0")
    return Legs(listings, [leg.ratio for leg in given])


def read(market: Market, given: tuple[RatioLeg, ...]) -> Legs:
    """Raises the refusal for legs that are neither listed nor may be."""
    legs = _outright_legs(market, given)
    for sign in (1, -1):
        pairs = [(listing.series.name, sign * ratio) for listing, ratio in zip(legs.listings, legs.ratios, strict=True)]
        for listed in market.combinations.get(legs_key(pairs), []):
            legs.listed, legs.reversed, legs.tick = listed, sign < 0, listed.series.tick
            legs.strategy = strategy_name(listed)
            return legs
    _check_new(legs)
    shape = _shape(legs.listings, legs.ratios)
    name = strategies.strategy_of(shape)
    if name is None:
        raise Refused(refuse("not_prescribed", _why_not(shape)))
    legs.strategy = name
    return legs


def _check_new(legs: Legs) -> None:
    first = legs.listings[0]
    for listing in legs.listings:
        series = listing.series
        if listing.underlying is not first.underlying:
            raise BadValue(f"The `legs` must have one underlying: {first.underlying.name} or {listing.underlying.name}")
        if series.spec.adjusted:
            raise BadValue(f"{series.name} is capital-adjusted, and can't be among the `legs`")
        if read_terms(series).multiplier != read_terms(first.series).multiplier:
            raise BadValue(f"The `legs` {first.series.name} and {series.name} differ in contract size")
        if series.kind != "future" and series.spec.strike is None:
            raise BadValue(f"{series.name} has no strike, and can't be among the `legs`")
    if not any(listing.may_have_tmcs() for listing in legs.listings):
        raise BadValue(f"The `legs` must be of {', '.join(INDEXES)} or a stock option class")
    if max([abs(ratio) for ratio in legs.ratios]) > MAX_RATIO:
        raise BadValue(f"In lowest terms, no `ratio` may be above {MAX_RATIO}")


def _why_not(shape: list[strategies.Leg]) -> str:
    turned = strategies.strategy_of(strategies.reverse(shape))
    if turned is not None:
        return (
            f"These legs are not a prescribed strategy, but their reverse is: {turned}. "
            "Turn every leg and the side, and negate the price"
        )
    one_month = strategies.strategy_of([strategies.Leg(leg.kind, "", leg.strike, leg.ratio) for leg in shape])
    if one_month is not None:
        return f"These legs are not a prescribed strategy. With one expiry they would be: {one_month}"
    return "These legs are not a prescribed strategy"


def implied(listings: list[Listing], ratios: list[int], buy: bool, qty: int) -> int | None:
    """The average net price of `qty` lots in the outright books, rounded against the one who asks."""
    total = 0
    for listing, ratio in zip(listings, ratios, strict=True):
        wanted = qty * abs(ratio)
        side, depth = listing.series.book.side(buy != (ratio > 0)), 0
        while wanted and (level := side.level(depth)) is not None:
            taken = min(wanted, level.qty)
            total += taken * level.price if ratio > 0 else -taken * level.price
            wanted, depth = wanted - taken, depth + 1
        if wanted:
            return None
    return -(-total // qty) if buy else total // qty


def implied_price(market: Market, command: ImpliedPrice) -> Reply:
    if command.series is None:
        listings, ratios = _outright_legs(market, command.legs).listings, [leg.ratio for leg in command.legs]
    else:
        listing = market.listing(command.series)
        if command.legs or not listing.legs:
            raise BadValue("Give either `legs`, or the `series` of a combination")
        listings, ratios = list(listing.legs), [leg.ratio for leg in listing.series.legs]
    return command.answer({"price": price_or_none(implied(listings, ratios, command.side == "buy", command.qty))})


def strategy(market: Market, command: Strategy) -> Reply:
    """Prices and payoff are of the legs as given."""
    legs, ratios = read(market, command.legs), [leg.ratio for leg in command.legs]
    shape = _shape(legs.listings, ratios)
    corners = sorted({leg.strike for leg in shape if leg.kind != "future"})
    corners = corners or [legs.listings[0].series.settlement or PRICE_SCALE]
    values = [strategies.value_at_expiry(shape, level) for level in corners]
    below = values[0] - strategies.value_at_expiry(shape, corners[0] - 1)
    above = strategies.value_at_expiry(shape, corners[-1] + 1) - values[-1]
    step, reference = legs.tick * legs.divisor, from_legs(market, legs.listings, ratios)
    return command.answer(
        {
            "strategy": legs.strategy,
            "series": None if legs.listed is None else legs.listed.series.name,
            "reversed": legs.reversed,
            "divisor": legs.divisor,
            "tick": format_price(step),
            "multiplier": format_price(read_terms(legs.listings[0].series).multiplier),
            "implied_price": price_or_none(implied(legs.listings, ratios, command.side == "buy", command.qty)),
            "reference_price": None if reference is None else format_price((2 * reference + step) // (2 * step) * step),
            "payoff": [
                [format_price(level), format_price(value)] for level, value in zip(corners, values, strict=True)
            ],
            "slopes": [below, above],
            "one_expiry": len({leg.expiry for leg in shape}) == 1,
        }
    )
