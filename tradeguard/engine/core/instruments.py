"""Listing, correcting and delisting series."""

from sys import intern

from msgspec.structs import replace

from tradeguard.engine.core import cancels, ledger
from tradeguard.engine.core.account_setup import settle
from tradeguard.engine.core.orders import Order, Series, Trade
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.commands import Instrument
from tradeguard.engine.protocol.numbers import MAX_PRICE, BadValue, parse_cents, parse_price, parse_scaled
from tradeguard.engine.risk.contract import Leg
from tradeguard.engine.risk.stake import Stake

LONGEST_THROTTLE_US = 600_000_000


def _positive(value: object, field: str) -> int:
    scaled = parse_scaled(value, field, 8, 0, MAX_PRICE)
    if scaled == 0:
        raise BadValue(f"`{field}` must be positive")
    return scaled


def draft(spec: Instrument) -> Series:
    """A series that is not listed yet, and has no legs yet. Raises BadValue."""
    if spec.at is not None or spec.note is not None or spec.expect is not None:
        spec = replace(spec, at=None, note=None, expect=None)
    series = Series(spec)
    series.kind, series.type_name, series.class_name = intern(spec.kind), intern(spec.type), intern(spec.class_)
    series.underlying = intern(spec.underlying or spec.class_)
    series.tick = _positive(spec.tick, "tick")
    long_umr = None if spec.long_umr is None else parse_cents(spec.long_umr, "long_umr")
    short_umr = None if spec.short_umr is None else parse_cents(spec.short_umr, "short_umr")
    if spec.kind != "combo":
        series.rated = long_umr is not None and short_umr is not None
        series.long_umr, series.short_umr = long_umr or 0, short_umr or 0
    if spec.central_max_size is not None:
        series.central_max_size = spec.central_max_size
    if spec.settlement is not None:
        series.mark = series.settlement = parse_price(spec.settlement, "settlement")
    if spec.strike is not None:
        parse_price(spec.strike, "strike")
    if spec.margin is not None:
        parse_cents(spec.margin, "margin")
    if spec.multiplier is not None:
        series.multiplier = _positive(spec.multiplier, "multiplier")
    if spec.currency_rate is not None:
        series.currency_rate = _positive(spec.currency_rate, "currency_rate")
    if spec.kind == "combo" or spec.legs:
        names = {leg.series for leg in spec.legs if leg.ratio}
        if spec.kind != "combo" or len(names) < 2 or len(names) != len(spec.legs):
            raise BadValue("`legs` is for a combination: two or more different series, none with a `ratio` of 0")
    return series


def draft_ahead(state: State, spec: Instrument) -> Series:
    """A draft that knows the outright series which it corrects, to spare a roll the look-ups. Nothing depends on it."""
    new = draft(spec)
    old = state.series.get(new.name)
    if old is not None and not old.retired and not old.legs and not spec.legs:
        new.corrects, new.corrects_listing = old, state.market.listing_of(old)
    return new


def still_corrects(new: Series) -> Series | None:
    """A series keeps its name, its legs and its listing until it is retired."""
    if new.corrects is not None and new.corrects.retired:
        new.corrects = new.corrects_listing = None
    return new.corrects


def join_legs(state: State, series: Series) -> None:
    series.legs = tuple([Leg(state.series[leg.series], leg.ratio) for leg in series.spec.legs])


def has_retired_leg(series: Series) -> bool:
    return any(isinstance(leg.series, Series) and leg.series.retired for leg in series.legs)


def list_series(state: State, new: Series) -> Series:
    """List a draft, or correct the listed series of its name. After a change of rates, call `revalue`."""
    series = still_corrects(new) or state.series.get(new.name)
    if series is not None or not new.spec.legs:  # a new combination, which any trader can make, is in no index
        state.listings += 1
    if series is not None and has_retired_leg(series):
        retire(state, series)  # it went with its leg, and is listed afresh
    if series is None or series.retired:
        state.series.pop(new.name, None)
        series = state.series[new.name] = new
        series.marked_at = state.monitor.now
        join_legs(state, series)
        state.market.listed(series)
    else:
        held = series in state.accounts.holders
        counted_as, point_value = (_counted_as(series), series.point_value()) if held else (None, 0)
        settlement = series.settlement
        series.spec, new.spec = new.spec, series.spec  # the old one is freed with the draft, which can wait
        series.tick, series.central_max_size = new.tick, new.central_max_size
        series.kind, series.type_name, series.class_name = new.kind, new.type_name, new.class_name
        series.rated, series.long_umr, series.short_umr = new.rated, new.long_umr, new.short_umr
        series.settlement, series.underlying = new.settlement, new.underlying
        series.multiplier, series.currency_rate = new.multiplier, new.currency_rate
        state.market.listed(series, new.corrects_listing)  # which may keep its own settlement price
        if held and _counted_as(series) != counted_as:
            state.accounts.revalue(series, point_value)
        if series.settlement != settlement or series.spec.resettle:
            settle(state, series)
    return series


def _counted_as(series: Series) -> list[object]:
    return [series.type_name, series.class_name, series.long_umr, series.short_umr, series.point_value()]


def recent_trades(state: State) -> list[tuple[Trade, Stake, int]]:
    """What the throttles may still hold: each outright leg of each side, with its quantity."""
    found = []
    for trade in state.trades.newest_first():
        if trade.at < state.monitor.now - LONGEST_THROTTLE_US:
            break
        if trade.kind != "block" and not trade.busted:
            for stake in trade.stakes():
                found += [(trade, leg.stake, trade.qty * leg.ratio) for leg in stake.outrights()]
    return found


def revalue(state: State) -> None:
    """Value today's orders and trades at their series' present rates."""
    stale: list[Stake] = []
    for group in state.groups.values():
        stakes = [*group.buying.values(), *group.selling.values()]
        stakes = [stake for stake in stakes if stake.umr != stake.series.umr(stake.buy)]
        if any(stake.open or stake.traded for stake in stakes):
            ledger.retest(state, group)
        stale += stakes
    for trade, stake, qty in recent_trades(state):
        stake.exposure.recent.correct(trade.number, trade.at, qty * (stake.series.umr(stake.buy) - stake.umr))
    for stake in stale:
        stake.revalue(stake.series.umr(stake.buy))


def retire(state: State, series: Series) -> None:
    """Delist a series. Then `cancel_retired` cancels the orders of all that were delisted."""
    if not series.retired:
        series.retired = True
        state.market.delisted(series)


def cancel_retired(state: State, reason: str) -> int:
    """Returns how many orders they had."""
    orders = [order for trading_id in state.trading_ids.values() for order in trading_id.live() if order.series.retired]
    for order in orders:
        drop(state, order, reason)
    return len(orders)


def drop(state: State, order: Order, reason: str) -> None:
    """End an order whose series or owner is going. An outside venue is asked to cancel it, awaited or not."""
    if cancels.awaited(state, order):
        cancels.cancel_when_allowed(state, order, reason)
    elif not cancels.request(state, order, reason):
        ledger.cancel(state, order, reason)


def awaited_series(state: State) -> set[str]:
    """Those that the outside venue may hold orders of, with their legs."""
    names: set[str] = set()
    for trading_id in state.trading_ids.values():
        for order in trading_id.live():
            if cancels.awaited(state, order):
                names.add(order.series.name)
                names.update([leg.series.name for leg in order.series.legs])
    return names
