"""`inventory`: the set-up that is enforced, to compare the console's tables with. It is paged, so orders don't wait."""

from itertools import islice

from tradeguard.engine.core.orders import Series, TradingId
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.answers import AccountEntry, GroupEntry, LimitEntry, SeriesEntry, TradingIdEntry
from tradeguard.engine.protocol.numbers import format_cents
from tradeguard.engine.protocol.replies import Reply
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.settings import Settings

GROUPS_A_PAGE = 10  # each may have thousands of limits
OTHERS_A_PAGE = 500


def inventory(state: State, command: commands.Inventory) -> Reply:
    """What has been removed, and only waits for its orders to end, is left out."""
    first, start = command.page * GROUPS_A_PAGE, command.page * OTHERS_A_PAGE
    last, end = first + GROUPS_A_PAGE, start + OTHERS_A_PAGE
    users: list[TradingIdEntry] = [
        _trading_id(each) for each in islice(state.trading_ids.values(), start, end) if each.name not in state.leaving
    ]
    return command.answer(
        {
            "groups": [_group(group) for group in islice(state.groups.values(), first, last)],
            "users": users,
            "series": [_series(each) for each in islice(state.series.values(), start, end) if not each.retired],
            "accounts": [_account(each) for each in islice(state.accounts.by_name.values(), start, end)],
            "more": last < len(state.groups)
            or end < max(len(state.trading_ids), len(state.series), len(state.accounts.by_name)),
        }
    )


def _trading_id(trading_id: TradingId) -> TradingIdEntry:
    entry: TradingIdEntry = {"user": trading_id.name, "ptlg": trading_id.group.name, "suspended": trading_id.suspended}
    if trading_id.account is not None:
        entry["account"] = trading_id.account.name
    return entry


def _account(account: Account) -> AccountEntry:
    return {
        "account": account.name,
        "clearer": account.clearer,
        "parent": None if account.parent is None else account.parent.name,
        "participant": account.participant,
        "code": account.code,
        "limits": [
            {"name": name, "tradable": tradable or "", "value": value, "own": False}
            for name, tradable, value in account.limits()
        ],
    }


def _group(group: Group) -> GroupEntry:
    limits = _limits(group.settings, "")
    for position in group.positions.values():
        limits += _limits(position.settings, position.tradable)
    return {
        "ptlg": group.name,
        "clearer": group.clearer,
        "participant": group.participant,
        "base": group.base,
        "limits": limits,
    }


def _limits(settings: Settings, tradable: str) -> list[LimitEntry]:
    return [
        {"name": name, "tradable": tradable, "value": value, "own": own}
        for own in (False, True)
        for name, value in (settings.own if own else settings.clearers).items()
    ]


def _series(series: Series) -> SeriesEntry:
    rated, expiry = series.rated and series.kind != "combo", series.spec.expiry
    return {
        "series": series.name,
        "kind": series.kind,
        "instrument_type": series.type_name,
        "instrument_class": series.class_name,
        "expiry": None if expiry is None else expiry.isoformat(),
        "rates": [format_cents(series.long_umr), format_cents(series.short_umr)] if rated else [],
        "central_max_size": series.central_max_size,
        "suspended": series.suspended,
    }
