"""Accounts as the console is shown them, a page at a time."""

from typing import Final

from tradeguard.engine.core.marks import marked_at
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import EXACT_DECIMALS, Account
from tradeguard.engine.credit.figures import account_figures
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.credit.margin import MONEY_DECIMALS, Portfolio
from tradeguard.engine.credit.total import Total
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.account_answers import AccountView, MarginParts, MarginRow, PositionGauges, PositionRow
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.numbers import format_cents, format_price, format_scaled
from tradeguard.engine.protocol.replies import Reply
from tradeguard.engine.risk.gauge import BREACH, LEVEL_NAMES

OVER: Final = LEVEL_NAMES[BREACH]


def passed_down(account: Account | None) -> list[str]:
    """What holds for every account below this one, because of it or of one above it."""
    found: set[str] = set()
    while account is not None:
        found.update(account.blocks())
        if account.liquidate_only:
            found.add("LIQUIDATE_ONLY")
        account = account.parent
    return sorted(found)


def _is_limited(total: Total) -> bool:
    return total.max_long != NO_LIMIT or total.max_short != NO_LIMIT


def _position_gauges(total: Total) -> PositionGauges:
    gauges: PositionGauges = {"counters": {}, "limits": {}, "levels": {}}
    for counter, buy in (("LONG", True), ("SHORT", False)):
        value, limit = max(total.side(buy), 0), total.limit(buy)
        if limit != NO_LIMIT:
            gauges["counters"][counter] = value
            gauges["limits"][f"MAX_{counter}"] = limit
            if value > limit:
                gauges["levels"][counter] = OVER
    return gauges


def account_view(account: Account) -> AccountView:
    levels = {gauge.counter: LEVEL_NAMES[gauge.level] for gauge in account.gauges() if gauge.level}
    if account.short_of_funds:
        levels["AVAILABLE"] = OVER
    held = [holding for holding in account.holdings.values() if holding.qty]
    return {
        "account": account.name,
        "clearer": account.clearer,
        "participant": account.participant,
        "parent": None if account.parent is None else account.parent.name,
        "counters": account_figures(account),
        "limits": dict(account.settings.clearers),
        "levels": levels,
        "tradables": {name: _position_gauges(total) for name, total in account.totals.items() if _is_limited(total)},
        "blocks": account.blocks(),
        "stop_id": account.stop_id or None,
        "from_above": passed_down(account.parent),
        "open_orders": account.live_orders,
        "remaining": account.pending_cancels,
        "unmarked": len([holding for holding in held if holding.series.mark is None]),
        "stale": len([holding for holding in held if holding.series.stale]),
        "without_array": len([holding for holding in held if holding.share is None]),
    }


def views(state: State, command: commands.AccountViews) -> Reply:
    known = state.accounts.by_name
    return command.answer({"accounts": [account_view(known[name]) for name in command.accounts if name in known]})


def _is_shown(holding: Holding) -> bool:
    """A position that was closed today still has its profit."""
    return bool(holding.qty or holding.buying or holding.selling or holding.opening or holding.cost)


def _position_row(state: State, account: Account, holdings: list[Holding]) -> PositionRow:
    """The sum of holdings in one series."""
    first = holdings[0]
    series, share = first.series, first.share
    qty = opening = buying = selling = cost = 0
    for holding in holdings:
        qty += holding.qty
        opening += holding.opening
        buying += holding.buying
        selling += holding.selling
        cost += holding.cost
    mark = series.mark
    priced = first.account is account and opening != 0 and not first.unpriced
    return {
        "account": account.name,
        "series": series.name,
        "commodity": None if share is None else share.array.commodity.name,
        "qty": qty,
        "opening_qty": opening,
        "opening_price": format_price(first.opening_cost // opening) if priced else None,
        "buying": buying,
        "selling": selling,
        "mark": None if mark is None else format_price(mark),
        "marked_at": marked_at(state, series),
        "stale": series.stale,
        "pnl": format_scaled(0 if mark is None else (qty * mark - cost) * series.point_value(), EXACT_DECIMALS),
    }


def _on_page(names: list[str], before: int, page: commands.AccountListing) -> list[str]:
    """Those of one account's rows that the page reaches, when that many rows come before them."""
    start, end = page.offset - before, page.offset + page.limit - before
    return sorted(names)[max(start, 0) : end] if end > 0 and start < len(names) else []


def _net_positions(state: State, top: Account, command: commands.AccountPositions) -> Reply:
    held: dict[str, list[Holding]] = {}
    for account in top.subtree():
        for name, holding in account.holdings.items():
            if _is_shown(holding):
                if name not in held:
                    held[name] = []
                held[name].append(holding)
    rows = [_position_row(state, top, held[name]) for name in _on_page([*held], 0, command)]
    return command.answer({"positions": rows, "total": len(held)})


def positions(state: State, command: commands.AccountPositions) -> Reply:
    if command.net:
        return _net_positions(state, state.account(command.account), command)
    rows: list[PositionRow] = []
    total = 0
    for account in state.account(command.account).subtree():
        names = [name for name, holding in account.holdings.items() if _is_shown(holding)]
        rows += [_position_row(state, account, [account.holdings[name]]) for name in _on_page(names, total, command)]
        total += len(names)
    return command.answer({"positions": rows, "total": total})


def _parts(portfolio: Portfolio) -> MarginParts:
    return {
        "scan": format_scaled(portfolio.scan, MONEY_DECIMALS),
        "scenario": portfolio.losses.amounts().index(portfolio.scan) + 1 if portfolio.scan else None,
        "spreads": format_scaled(portfolio.spread_charge(), MONEY_DECIMALS),
        "minimum": format_scaled(portfolio.minimum, MONEY_DECIMALS),
    }


def _margin_row(account: Account, commodity: str) -> MarginRow:
    """With no commodity, it is of the series that have no risk array."""
    if commodity:
        held, worst = account.portfolios[commodity]
        margins = held.margin, worst.margin
    else:
        alone = account.holdings.values()
        margins = sum([holding.margin for holding in alone]), sum([holding.worst_margin for holding in alone])
    return {
        "account": account.name,
        "commodity": commodity or None,
        "margin": format_cents(margins[0]),
        "worst_margin": format_cents(margins[1]),
        "parts": _parts(account.portfolios[commodity][0]) if commodity else None,
    }


def margin(state: State, command: commands.AccountMargin) -> Reply:
    rows: list[MarginRow] = []
    total = 0
    for account in state.account(command.account).subtree():
        if account.participant is None:
            continue
        worst = {name: pair[1].margin for name, pair in account.portfolios.items() if pair[1].margin}
        names = [*worst, ""] if account.worst_margin > sum(worst.values()) else [*worst]
        rows += [_margin_row(account, name) for name in _on_page(names, total, command)]
        total += len(names)
    return command.answer({"margin": rows, "total": total})
