"""What each phase allows. A refusal says what would pass."""

from typing import Final

from tradeguard.engine.core.orders import ACTIVE, DAY, FAK, Order, Series
from tradeguard.engine.core.records import Terms
from tradeguard.engine.market.bands import NIGHT_LIMIT_PERCENT, band
from tradeguard.engine.market.state import (
    AFTER_HOURS,
    OPEN,
    PHASE_NAMES,
    PRE_ALLOCATION,
    PRE_MARKET,
    PRE_OPEN,
    Listing,
    Market,
)
from tradeguard.engine.protocol.commands import Amend
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import Refusal, invalid, refuse

AUCTION_ORDERS: Final = [PRE_OPEN, PRE_ALLOCATION]
LIMIT_ORDERS: Final = [PRE_OPEN, OPEN, AFTER_HOURS]
IMMEDIATE_ORDERS: Final = [OPEN, AFTER_HOURS]
CHANGES: Final = [PRE_MARKET, PRE_OPEN, OPEN, AFTER_HOURS]  # inactive orders, amendments and cancellations
BLOCK_TRADES: Final = [OPEN]
TMC_ORDERS: Final = [PRE_OPEN, OPEN]


def only_in(allowed: list[int], phase: int, name: str, what: str, advice: str = "") -> Refusal | None:
    if phase in allowed:
        return None
    names = [PHASE_NAMES[each] for each in allowed]
    choices = names[0] if len(names) == 1 else f"{', '.join(names[:-1])} or {names[-1]}"
    return refuse("session", f"The phase of {name} is {PHASE_NAMES[phase]}, and {what} needs {choices}{advice}")


def night_limits(market: Market, listing: Listing) -> tuple[int, int] | None:
    """The lowest sale and the highest purchase that a future allows now."""
    series = listing.series
    if series.phase != AFTER_HOURS or series.kind != "future":
        return None
    spot = market.spot(listing)
    reference = spot.series.settlement if spot.day_last is None else spot.day_last
    return None if reference is None else band(reference, series.tick, NIGHT_LIMIT_PERCENT)


def _price_limit(market: Market, listing: Listing, buy: bool, price: int) -> Refusal | None:
    limits = night_limits(market, listing)
    if limits is None or (price <= limits[1] if buy else price >= limits[0]):
        return None
    bound = f"buy at up to {format_price(limits[1])}" if buy else f"sell at {format_price(limits[0])} or more"
    return refuse("price_limit", f"After hours, an order in {listing.series.name} may {bound}")


def new_order(
    market: Market, listing: Listing, buy: bool, price: int, tif: int, terms: Terms, inactive: bool
) -> Refusal | None:
    phase, name = listing.series.phase, listing.series.name
    if listing.tmc and DAY < tif < FAK:
        return invalid("In a tailor-made combination, `tif` must be day, fak or fok")
    if inactive:
        return only_in(CHANGES, phase, name, "an inactive order")
    if terms.auction:
        return only_in(AUCTION_ORDERS, phase, name, "an auction order", ". Give it a price instead")
    if phase == OPEN:
        return None
    if tif >= FAK:
        refusal = only_in(IMMEDIATE_ORDERS, phase, name, "a FAK or FOK order")
    else:
        advice = ". An inactive order would pass" if phase == PRE_MARKET else ""
        advice = ". An auction order would pass" if phase == PRE_ALLOCATION else advice
        refusal = only_in(LIMIT_ORDERS, phase, name, "a limit order", advice)
    if refusal is not None or phase != AFTER_HOURS:
        return refusal
    if listing.after_hours() is None:
        return refuse("session", f"{name} doesn't trade after hours; it needs pre_open or open")
    if tif < FAK and not stays_for_the_night(listing, terms):
        return refuse("session", "After hours, a resting order needs `t1`; FAK and FOK orders don't")
    return _price_limit(market, listing, buy, price)


def stays_for_the_night(listing: Listing, terms: Terms) -> bool:
    kind = listing.after_hours()
    return kind == "always" or (kind is not None and terms.t1)


def amendment(market: Market, listing: Listing, order: Order, command: Amend, price: int) -> Refusal | None:
    series = listing.series
    if listing.tmc:
        if command.until is not None or command.tif not in (None, "day"):
            return invalid("In a tailor-made combination, only `price`, `qty` and the texts can be amended")
        return only_in([OPEN], series.phase, series.name, "amending a tailor-made combination's order")
    refusal = only_in(CHANGES, series.phase, series.name, "an amendment")
    if refusal is None and order.state == ACTIVE and (price != order.price or (command.qty or 0) > order.qty):
        return _price_limit(market, listing, order.buy, price)
    if refusal is None and (command.qty or 0) > order.qty and order in market.sleeping:
        return _growth_asleep(market, order)
    return refusal


def _growth_asleep(market: Market, order: Order) -> Refusal | None:
    """These two rules leave an inactive order to its activation, but the roll wakes this one unjudged."""
    if not market.state.monitor.enabled or market.state.acknowledged:
        return None
    settings = order.trading_id.group.settings
    text = "The roll makes this order active without a check. To enlarge it, inactivate it first, and activate it later"
    if settings.get("HARD_LIMITS"):
        return Refusal(False, "would_breach", text, None, "HARD_LIMITS", 1)
    return Refusal(False, "reduce_only", text, None, "REDUCE_ONLY", 1) if settings.get("REDUCE_ONLY") else None


def cancellation(series: Series) -> Refusal | None:
    return only_in(CHANGES, series.phase, series.name, "a cancellation")


def block_trade(series: Series) -> Refusal | None:
    return only_in(BLOCK_TRADES, series.phase, series.name, "a block trade")
