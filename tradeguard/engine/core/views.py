"""Groups, books, orders and trades as replies show them."""

from tradeguard.engine.core.book import Levels
from tradeguard.engine.core.cancels import order_type
from tradeguard.engine.core.orders import PLAIN, STATE_NAMES, TIF_NAMES, Order, Trade, shown_price, side_name
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.answers import (
    CounterPeak,
    GroupView,
    OrderRow,
    Peak,
    PositionUse,
    PositionView,
    PriceLevels,
    Standing,
    TradeRow,
    TradingIdView,
)
from tradeguard.engine.protocol.limits import GROUP_LIMITS, NO_LIMIT, TRADABLE_LIMITS
from tradeguard.engine.protocol.numbers import format_cents, format_price
from tradeguard.engine.risk.gauge import BREACH, FAR, LEVEL_NAMES, NOTICE, WARNING, Gauge
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.position import Position
from tradeguard.engine.risk.rules.quote_protection import quote_fills
from tradeguard.engine.risk.settings import DEFAULTS, Settings


def _values(gauges: list[Gauge]) -> dict[str, int | str]:
    return {gauge.counter: gauge.show(gauge.value) for gauge in gauges}


def _levels(gauges: list[Gauge]) -> dict[str, str]:
    return {gauge.counter: LEVEL_NAMES[gauge.level] for gauge in gauges if gauge.level}


def _clearer_limits(settings: Settings) -> dict[str, int]:
    clearers = {name: settings.clearers.get(name, DEFAULTS[name]) for name in sorted(settings.own)}
    return {name: value for name, value in clearers.items() if value != settings.get(name)}


def _fullest_position(group: Group) -> PositionUse | None:
    """The position counter that has used most of its limit."""
    fullest: PositionUse | None = None
    most = -1
    limited = [name for name, each in group.positions.items() if each.settings.clearers or each.settings.own]
    for tradable in sorted(limited):
        for gauge in group.positions[tradable].gauges():
            if gauge.limit == NO_LIMIT:
                continue
            share = 0 if gauge.value <= 0 else gauge.value * 1_000_000 // gauge.limit if gauge.limit else FAR
            if share > most:
                most = share
                fullest = {
                    "tradable": tradable,
                    "counter": gauge.counter,
                    "value": gauge.value,
                    "limit": gauge.limit,
                    "level": LEVEL_NAMES[gauge.level] if gauge.level else None,
                }
    return fullest


def group_counters(state: State, group: Group) -> dict[str, int | str]:
    counters = _values(group.gauges())
    for exposure in group.exposures():
        counters[f"OPEN_{exposure.name}"] = format_cents(exposure.open)
    counters["ACTIVE_USERS"] = len(state.members[group.name])
    return counters


def position_counters(group: Group, tradable: str) -> dict[str, int | str]:
    return _values((group.positions.get(tradable) or Position(group.name, tradable)).gauges())


def standing(group: Group) -> Standing:
    """Its blocks, and how many of its counters are at each level."""
    counts = [0, 0, 0, 0]
    for gauge in group.gauges():
        counts[gauge.level] += 1
    for position in group.positions.values():
        for gauge in position.gauges():
            counts[gauge.level] += 1
    return {
        "blocks": group.blocks(),
        "breaches": counts[BREACH],
        "warnings": counts[WARNING],
        "notices": counts[NOTICE],
    }


def group_view(state: State, group: Group) -> GroupView:
    members = state.members[group.name]
    unknown = len(state.recovering) if group.stop_id else 0
    return {
        "ptlg": group.name,
        "clearer": group.clearer,
        "participant": group.participant,
        "base": group.base,
        **standing(group),
        "stop_id": group.stop_id or None,
        "stopped_users": [trading_id.name for trading_id in members if trading_id.stop_id],
        "counters": group_counters(state, group),
        "limits": {name: group.settings.get(name) for name in GROUP_LIMITS},
        "levels": _levels(group.gauges()),
        "open_orders": sum([trading_id.live_count for trading_id in members]),
        "remaining": sum([trading_id.pending_cancels for trading_id in members]) + unknown,
        "clearer_limits": _clearer_limits(group.settings),
        "fullest_position": _fullest_position(group),
        "frozen_quotes": sorted(quote_fills(group).frozen),
    }


def position_view(position: Position) -> PositionView:
    return {
        "counters": _values(position.gauges()),
        "limits": {name: position.settings.get(name) for name in TRADABLE_LIMITS},
        "levels": _levels(position.gauges()),
        "blocked": position.blocked,
        "largest": {
            gauge.counter: gauge.highest()[0] for gauge in (position.size_gauge, position.block_trade_size_gauge)
        },
        "clearer_limits": _clearer_limits(position.settings),
    }


def user_views(state: State, group: Group) -> list[TradingIdView]:
    return [
        {
            "user": trading_id.name,
            "stopped": trading_id.stop_id != 0,
            "stop_id": trading_id.stop_id or None,
            "suspended": trading_id.suspended,
            "open_orders": trading_id.live_count,
            "remaining": trading_id.pending_cancels,
        }
        for trading_id in state.members[group.name]
    ]


def peaks(state: State, clearer: str | None) -> list[Peak]:
    """Today's peak of each counter that has been above zero, with the limit in force then."""
    rows: list[Peak] = []
    for group in state.groups.values():
        if clearer is not None and group.clearer != clearer:
            continue
        gauges = group.gauges()
        for position in group.shown_positions():
            gauges += position.all_gauges()
        rows += [_peak(state, group, gauge) for gauge in gauges if gauge.peak or gauge.earlier]
    return rows


def _peak(state: State, group: Group, gauge: Gauge) -> Peak:
    return {
        "ptlg": group.name,
        "clearer": group.clearer,
        "participant": group.participant,
        "tradable": gauge.tradable,
        **counter_peak(state, gauge),
    }


def counter_peak(state: State, gauge: Gauge) -> CounterPeak:
    value, at, limit = gauge.highest()
    row: CounterPeak = {
        "counter": gauge.counter,
        "value": gauge.show(value),
        "limit": limit,
        "at": state.format_time(at),
    }
    value, at, limit = gauge.fullest()
    if limit != row["limit"]:
        row["fullest"] = {"value": gauge.show(value), "limit": limit, "at": state.format_time(at)}
    return row


def price_levels(levels: Levels) -> PriceLevels:
    return [[format_price(price), qty] for price, qty in levels]


def order_row(state: State, order: Order) -> OrderRow:
    terms = order.terms
    row: OrderRow = {
        "user": order.trading_id.name,
        "id": order.id,
        "ptlg": order.trading_id.group.name,
        "kind": "block" if order.block_trade is not None else "quote" if order.quote else "order",
        "series": order.series.name,
        "side": side_name(order.buy),
        "price": shown_price(order.price, terms),
        "qty": order.qty,
        "filled": order.filled,
        "open": order.open,
        "tif": TIF_NAMES[order.tif],
        "state": STATE_NAMES[order.state],
        "cancelling": order.cancelling or order.pending_cancel is not None,
        "amending": order.outside is not None and len(order.outside.asks) > 0,
        "at": state.format_time(order.at),
    }
    if order.account is not None:
        row["account"] = order.account.name
    if terms != PLAIN:  # not by identity, which a pack or a snapshot loses
        row["until"] = None if terms.until is None else terms.until.isoformat()
        row.update({"customer": terms.customer, "info": terms.info, "auction": terms.auction, "t1": terms.t1})
        row.update({"give_up": terms.give_up, "position": terms.position})
        row.update(order_type(terms))
        if terms.source is not None:
            row["source"] = terms.source
        if terms.smp is not None or terms.smp_cancels != PLAIN.smp_cancels:
            row.update({"smp": terms.smp, "smp_cancels": terms.smp_cancels})
    if order.block_trade is not None:
        row["counterparty"] = order.block_trade.counterparty
        row["legs"] = [
            {"series": leg.series.name, "side": side_name(leg.buy), "price": format_price(leg.price), "qty": leg.qty}
            for leg in order.block_trade.legs
        ]
    return row


def trade_row(state: State, trade: Trade, order: Order, buy: bool, for_account: bool = False) -> TradeRow:
    """One side of a trade. It doesn't name the other, and after a take-up neither firm sees the other's names."""
    row: TradeRow = {
        "trade": trade.number,
        "at": state.format_time(trade.at),
        "user": order.trading_id.name,
        "id": order.id,
        "ptlg": order.stake.group.name,
        "series": trade.series.name,
        "side": side_name(buy),
        "price": format_price(trade.price),
        "qty": trade.qty,
        "kind": trade.kind,
        "busted": trade.busted,
    }
    account = trade.account(buy)
    if account is not None and account.participant == order.trading_id.group.participant:
        row["account"] = account.name
    elif account is not None and for_account:
        row["account"], row["kind"] = account.name, "taken_up"
        row["user"] = row["id"] = row["ptlg"] = ""
    return row
