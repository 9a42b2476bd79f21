"""Questions about the state. None of them changes it."""

from heapq import heapify, heappop, heapreplace

from tradeguard.engine.core import account_limits, finished, tape, views
from tradeguard.engine.core.book import ALL_LEVELS, Reading
from tradeguard.engine.core.orders import STATE_NAMES, Order, Series, TradingId
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.figures import account_figures, account_standing, account_totals
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.numbers import exactly_one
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
    order = finished.read(state, state.trading_id(command.user), command.id)
    if order is None:
        return refuse("unknown_order", f"There is no order {command.id} today")
    return command.answer({"filled": order.filled, "open": order.open, "state": STATE_NAMES[order.state]})


def reading(state: State, series: Series, buy: bool) -> Reading:
    return Reading(series.book.side(buy), state.market.book_additions(series, buy) if series.market_rules else [])


def book(state: State, command: commands.Book) -> Reply:
    series = state.listed(command.series)
    bids = reading(state, series, True).read(series.book.bids, ALL_LEVELS)
    asks = reading(state, series, False).read(series.book.asks, ALL_LEVELS)
    return command.answer({"bids": views.price_levels(bids), "asks": views.price_levels(asks)})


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


def _newest_first(trading_ids: list[TradingId], account: Account | None, reach: int) -> list[Order]:
    """Merges their chains of live orders, and reads none further than it takes to find `reach` of them."""
    heads = [each.newest for each in trading_ids if each.newest is not None]
    tops = [(-order.at, which) for which, order in enumerate(heads)]
    heapify(tops)
    found: list[Order] = []
    while tops and len(found) < reach:
        which = tops[0][1]
        order = heads[which]
        if _covers(account, order.account):
            found.append(order)
        older = order.older
        while older is not None and not _covers(account, older.account):
            older = older.older
        if older is None:
            heappop(tops)
        else:
            heads[which] = older
            heapreplace(tops, (-older.at, which))
    return found


def orders(state: State, command: commands.Orders) -> Reply:
    """Live orders."""
    account = _account(state, command)
    trading_ids = _trading_ids(state, command, _groups(state, command, account))
    total = sum([each.live_count for each in trading_ids]) if account is None else account.live_orders
    reach = min(command.offset + command.limit, total) if command.offset < total else 0
    page = _newest_first(trading_ids, account, reach)[command.offset :]
    return command.answer({"orders": [views.order_row(state, order) for order in page], "total": total})


def trades(state: State, command: commands.Trades) -> Reply:
    """Today's. A group's are those of its IDs, and for BASE also the participant's block trades."""
    account = _account(state, command)
    if account is not None:
        runs = state.tape.accounts.of(account.subtree())
    else:
        groups = _groups(state, command, None)
        members = _trading_ids(state, command, groups) if groups else []
        runs = state.tape.of_groups(groups if command.user is None else [], members)
    rows = []
    for place in tape.page(runs, command.offset, command.limit):
        trade, order, buy = finished.side_at(state, place)
        rows.append(views.trade_row(state, trade, order, buy, account is not None))
    return command.answer({"trades": rows, "total": tape.total(runs)})
