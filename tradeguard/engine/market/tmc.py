"""Tailor-made combinations: created with their first order, and gone when the day session ends."""

from typing import Final

from tradeguard.engine.core import instruments, trading
from tradeguard.engine.core.orders import DAY, FAK, PLAIN, Series, side_name
from tradeguard.engine.core.records import Terms
from tradeguard.engine.core.screening import duplicate, read_id, read_text, screen
from tradeguard.engine.core.state import firm
from tradeguard.engine.market import admission, error_trades, legs
from tradeguard.engine.market.legs import Legs
from tradeguard.engine.market.state import OPEN, Market, Underlying
from tradeguard.engine.market.stored import QuoteWanted
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.events import Particulars
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.market_commands import DeleteTmc, QuoteRequest, Tmc
from tradeguard.engine.protocol.numbers import MAX_QTY, BadValue, format_price, parse_price
from tradeguard.engine.protocol.replies import OK, UNCHANGED, Placed, Refusal, Reply, invalid, refuse

DAILY_LIMIT: Final = 8000
UNDERLYING_LIMIT: Final = 800
KEPT_REQUESTS: Final = 200
REQUEST_INTERVAL_US: Final = 10_000_000


def created_today(market: Market) -> int:
    return sum([underlying.tmc_count for underlying in market.underlyings.values()])


def _in_book_terms(command: Tmc, wanted: Legs) -> tuple[bool, int, int]:
    """The side, price and quantity for one lot of the series."""
    price, qty, step = parse_price(command.price), command.qty * wanted.divisor, wanted.tick * wanted.divisor
    if price % step:
        below = price - price % step
        nearest = f"{format_price(below)} and {format_price(below + step)}"
        raise BadValue(f"`price` must be a multiple of {format_price(step)}; the nearest are {nearest}")
    if qty > MAX_QTY:
        raise BadValue(f"`qty` times the ratios' common divisor must be at most {MAX_QTY:,}")
    price //= wanted.divisor
    return (command.side == "buy") != wanted.reversed, -price if wanted.reversed else price, qty


def _terms(command: Tmc, wanted: Legs) -> Terms:
    position = command.position
    if not isinstance(position, str):
        if len(position) != len(wanted.listings):
            raise BadValue("`position` as a list needs one item for each leg")
        in_series = wanted.listings if wanted.listed is None else wanted.listed.legs
        position = tuple([position[wanted.listings.index(leg)] for leg in in_series]) if "close" in position else "open"
    smp = read_text(command.smp, "smp")
    customer, info = read_text(command.customer, "customer"), read_text(command.info, "info")
    terms = Terms(None, customer, info, False, False, command.give_up, position, smp, command.smp_cancels)
    return PLAIN if terms == PLAIN else terms


def _draft(market: Market, wanted: Legs) -> Series:
    underlying = wanted.listings[0].underlying
    number = underlying.tmc_count + 1
    while f"TMC_{underlying.name}_{number:03}" in market.state.series:
        number += 1
    largest = min([listing.series.central_max_size for listing in wanted.listings])
    pairs = zip(wanted.listings, wanted.ratios, strict=True)
    spec = commands.Instrument(
        series=f"TMC_{underlying.name}_{number:03}",
        kind="combo",
        type="TMC",
        class_=f"TMC_{underlying.name}",
        tick=format_price(wanted.tick),
        central_max_size=None if largest == NO_LIMIT else largest,
        legs=tuple([commands.Leg(series=listing.series.name, ratio=ratio) for listing, ratio in pairs]),
        multiplier=wanted.listings[0].series.spec.multiplier,
        clearing_house=wanted.listings[0].series.spec.clearing_house,
    )
    series = instruments.draft(spec)
    instruments.join_legs(market.state, series)
    return series


def _beyond_share(market: Market, underlying: Underlying, participant: str) -> Refusal | None:
    """A firm may create one while it has created fewer than are left, so it never takes what the others may need."""
    if market.tmcs_by_firm is None or market.state.acknowledged:
        return None
    own = {name: counts.get(participant, 0) for name, counts in market.tmcs_by_firm.items()}
    for where, created, left in (
        (underlying.name, own.get(underlying.name, 0), UNDERLYING_LIMIT - underlying.tmc_count),
        ("the market", sum(own.values()), DAILY_LIMIT - created_today(market)),
    ):
        if created >= left:
            text = f"{participant} has created {created:,} in {where} today, and the {left:,} left are for other firms"
            return refuse("tmc_limit", f"{text}; use a listed one")
    return None


def _count(market: Market, underlying: Underlying, participant: str) -> None:
    underlying.tmc_count += 1
    if market.tmcs_by_firm is not None:
        counts = market.tmcs_by_firm.setdefault(underlying.name, {})
        counts[participant] = counts.get(participant, 0) + 1


def _may_create(market: Market, underlying: Underlying, participant: str, tif: int) -> Refusal | None:
    if market.state.external:
        return invalid("In front of another venue, the `legs` must be those of a listed combination")
    phases = admission.TMC_ORDERS if tif < FAK else [OPEN]
    refusal = admission.only_in(phases, underlying.phase, underlying.name, "this tailor-made combination")
    if refusal is None and underlying.tmc_count >= UNDERLYING_LIMIT:
        return refuse("tmc_limit", f"{underlying.name} has had its {UNDERLYING_LIMIT} today; use a listed one")
    if refusal is None and created_today(market) >= DAILY_LIMIT:
        return refuse("tmc_limit", f"The market has had its {DAILY_LIMIT:,} today; use a listed one")
    return refusal or _beyond_share(market, underlying, participant)


def tmc(market: Market, command: Tmc) -> Reply:
    state = market.state
    trading_id, id, tif = state.trading_id(command.user), read_id(command.id), trading.read_tif(command.tif)
    wanted = legs.read(market, command.legs)
    buy, price, qty = _in_book_terms(command, wanted)
    terms = _terms(command, wanted)
    account = state.account_for(trading_id, command.account)
    if trading_id.has_used(id):
        return duplicate(id)
    if wanted.listed is not None:
        series = wanted.listed.series
    else:
        series, underlying = _draft(market, wanted), wanted.listings[0].underlying
        message = trading.order_message(trading_id, series, buy, price, qty, tif, terms, False)
        participant = trading_id.group.participant
        refusal = screen(state, trading_id, series, message, id, account)
        refusal = refusal or _may_create(market, underlying, participant, tif)
        if refusal is not None:
            # The next one gets this name, with other legs.
            del (trading_id.group.buying if buy else trading_id.group.selling)[series.name]
            return refusal
        instruments.list_series(state, series)
        market.listings[series.name].tmc = True
        _count(market, underlying, participant)
        fields: Particulars = {"user": trading_id.name, "id": id, "series": series.name, "strategy": wanted.strategy}
        market.announce(
            "tmc_created", f"Created {series.name}: {wanted.strategy}", {**firm(trading_id.group), **fields}
        )
    reply = trading.submit(state, trading_id, id, series, buy, price, qty, tif, terms, False, account)
    if not isinstance(reply, Placed):
        return reply
    return command.answer(
        {
            "filled": reply.filled,
            "open": reply.open,
            "trades": reply.trades,
            "series": series.name,
            "strategy": wanted.strategy,
            "side": side_name(buy),
            "price": format_price(price),
            "qty": qty,
            "reversed": wanted.reversed,
        }
    )


def _delete(market: Market, ending: list[Series], reason: str) -> int:
    """Returns how many orders went."""
    for series in ending:
        instruments.retire(market.state, series)
    return instruments.cancel_retired(market.state, reason)


def end_day(market: Market, underlying: Underlying) -> None:
    ending = [each.series for each in underlying.listed(True)]
    if ending:
        orders = _delete(market, ending, "day_end")
        text = f"Tailor-made combinations of {underlying.name} removed: {len(ending)}. Orders cancelled: {orders}"
        market.announce("tmcs_ended", text, {"underlying": underlying.name})


def delete_tmc(market: Market, command: DeleteTmc) -> Reply:
    """One that has gone with the day can still lose its trades."""
    listing = market.listings.get(command.series)
    if listing is None or (listing.series.retired and not command.trades):
        listing = market.listing(command.series)
    if not listing.tmc:
        return invalid(f"The `series` {command.series} is not a tailor-made combination")
    trades = [trade for trade in map(market.state.trades.at, listing.trades) if command.trades and not trade.busted]
    for trade in trades:
        error_trades.require_changeable(market, trade)
    orders = _delete(market, [listing.series], "deleted")
    error_trades.cancel_all(market, trades, command.why)
    text = f"Deleted {command.series}. Orders cancelled: {orders}. Trades cancelled: {len(trades)}"
    market.announce("tmc_deleted", text, {"series": command.series}, command.why)
    return command.answer({"cancelled": orders, "trades": len(trades)})


def quote_request(market: Market, command: QuoteRequest) -> Reply:
    """Refused wherever an order of the trading ID would be for a block. A repeat within ten seconds adds nothing."""
    state = market.state
    trading_id, series, now = state.trading_id(command.user), state.listed(command.series), state.monitor.now
    message = trading.order_message(trading_id, series, True, 1, 1, DAY, PLAIN, True)  # worth next to nothing
    message.first.new_price = False
    refusal = screen(state, trading_id, series, message, None, trading_id.account)
    if refusal is not None and refusal.reason == "unknown_account":  # it can name none, and needs none
        refusal = None
    refusal = refusal or admission.only_in(admission.LIMIT_ORDERS, series.phase, series.name, "a quote request")
    if refusal is not None:
        return refusal
    if not any(each.series == series.name and now - each.at < REQUEST_INTERVAL_US for each in market.quote_requests):
        market.quote_requests = [
            *market.quote_requests[1 - KEPT_REQUESTS :],
            QuoteWanted(now, series.name, command.qty),
        ]
        fields: Particulars = {**firm(trading_id.group), "user": trading_id.name, "series": series.name}
        market.announce("quote_requested", f"Asked for a quote in {series.name}", fields)
        return OK
    return UNCHANGED
