"""Questions about the state. None of them changes it."""

from heapq import nlargest

from tradeguard.engine.core import account_limits, views
from tradeguard.engine.core.book import Side
from tradeguard.engine.core.orders import STATE_NAMES, Order, TradingId
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.figures import account_figures, account_standing, account_totals
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.answers import PriceLevels
from tradeguard.engine.protocol.numbers import exactly_one, format_price
from tradeguard.engine.protocol.replies import Refused, Reply, invalid, refuse
from tradeguard.engine.risk.group import Group


def counters(state: State, command: commands.Counters) -> Reply:
    exactly_one(command.ptlg, command.account, "`ptlg` and `account`")
    if command.account is not None:
        account = state.account(command.account)
        figures = account_figures(account) if command.tradable is None else account_totals(account, command.tradable)
        return command.answer({"counters": figures, "positions": account.positions(), **account_standing(account)})
    group, tradable = state.group(command.ptlg or ""), command.tradable
    values = views.group_counters(state, group) if tradable is None else views.position_counters(group, tradable)
    return command.answer({"counters": values, **views.standing(group)})


def status(state: State, command: commands.Status) -> Reply:
    order = state.trading_id(command.user).orders.get(command.id)
    if order is None:
        return refuse("unknown_order", f"There is no order {command.id} today")
    return command.answer({"filled": order.filled, "open": order.open, "state": STATE_NAMES[order.state]})


def depth(side: Side) -> PriceLevels:
    return [[format_price(level.price), level.qty] for level in side.levels()]


def book(state: State, command: commands.Book) -> Reply:
    series = state.listed(command.series)
    shown = state.market.book_view(series) if series.market_rules else None
    return command.answer(shown or {"bids": depth(series.book.bids), "asks": depth(series.book.asks)})


def overview(state: State, command: commands.Overview) -> Reply:
    names = state.groups if command.ptlgs is None else command.ptlgs
    return command.answer(
        {
            "date": None if state.date is None else state.date.isoformat(),
            "risk_enabled": state.monitor.enabled,
            "matching": "external" if state.external else "internal",
            "at": state.format_time(state.monitor.now),
            "recovering": sorted(state.recovering),
            "groups": [views.group_view(state, state.groups[name]) for name in names if name in state.groups],
        }
    )


def group_detail(state: State, command: commands.GroupDetail) -> Reply:
    group = state.group(command.ptlg)
    return command.answer(
        {
            **views.group_view(state, group),
            "tradables": {position.tradable: views.position_view(position) for position in group.shown_positions()},
            "users": views.user_views(state, group),
        }
    )


def peaks(state: State, command: commands.Peaks) -> Reply:
    if command.accounts is None:
        return command.answer({"peaks": views.peaks(state, command.clearer)})
    known = state.accounts.by_name
    accounts = [known[name] for name in command.accounts if name in known]
    return command.answer({"peaks": [], "account_peaks": account_limits.peaks(state, accounts)})


def _account(state: State, command: commands.Listing) -> Account | None:
    if command.account is None:
        return None
    if [command.ptlg, command.participant, command.clearer, command.user].count(None) != 4:
        raise Refused(invalid("Give `account` with none of `ptlg`, `participant`, `clearer` and `user`"))
    return state.account(command.account)


def _groups(state: State, command: commands.Listing, account: Account | None) -> list[Group]:
    if account is None:
        groups, only = (
            state.scope(command.ptlg, command.participant, command.clearer, command.user),
            command.participants,
        )
        return groups if only is None else [group for group in groups if group.participant in only]
    groups = [group for group in state.groups.values() if group.clearer == account.clearer]
    return [group for group in groups if account.participant in (None, group.participant)]


def _trading_ids(state: State, command: commands.Listing, groups: list[Group]) -> list[TradingId]:
    if command.user is not None:
        return [state.trading_ids[command.user]]
    return [trading_id for group in groups for trading_id in state.members[group.name]]


def _covers(asked: Account | None, account: Account | None) -> bool:
    return asked is None or (account is not None and account.is_within(asked))


def _entry_time(order: Order) -> int:
    return order.at


def orders(state: State, command: commands.Orders) -> Reply:
    """Live orders. It reads no further into each trading ID's than the page can reach."""
    account, reach = _account(state, command), command.offset + command.limit
    trading_ids = _trading_ids(state, command, _groups(state, command, account))
    total = sum([each.live_count for each in trading_ids]) if account is None else account.live_orders
    newest: list[Order] = []
    for trading_id in trading_ids:
        order, count = trading_id.newest, 0
        while order is not None and count < reach and len(newest) < total:
            if _covers(account, order.account):
                newest.append(order)
                count += 1
            order = order.older
    page = nlargest(min(reach, len(newest)), newest, key=_entry_time)[command.offset :]
    return command.answer({"orders": [views.order_row(state, order) for order in page], "total": total})


def trades(state: State, command: commands.Trades) -> Reply:
    """Today's. A group's are those of its IDs, and for BASE also the participant's block trades."""
    account = _account(state, command)
    groups = {group.name for group in _groups(state, command, account)}
    only = None if command.user is None else state.trading_ids[command.user]
    start, end = command.offset, command.offset + command.limit
    rows, total = [], 0
    for trade in reversed(state.trades):
        for buy in (True, False):
            order = trade.order(buy)
            if order is None or (only is not None and order.trading_id is not only):
                continue
            if account is not None:
                listed = _covers(account, trade.account(buy))
            else:
                block = order.block_trade is not None
                listed = order.trading_id.group.name in groups or (block and order.stake.group.name in groups)
            if listed:
                if start <= total < end:
                    rows.append(views.trade_row(state, trade, order, buy, account is not None))
                total += 1
    return command.answer({"trades": rows, "total": total})
