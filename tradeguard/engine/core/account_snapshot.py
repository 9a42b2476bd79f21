"""Accounts and risk arrays into a snapshot, and back."""

from tradeguard.engine.core.orders import Order, Posting
from tradeguard.engine.core.state import State
from tradeguard.engine.core.stored import AccountRow, ArrayRow, HoldingRow, PostingRow, Snapshot
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.credit.losses import losses_of
from tradeguard.engine.credit.margin import RiskArray


def name_of(account: Account | None) -> str | None:
    return None if account is None else account.name


def named(state: State, name: str | None) -> Account | None:
    return None if name is None else state.accounts.by_name[name]


def dump_arrays(state: State) -> list[ArrayRow]:
    return [
        ArrayRow(series.name, each.commodity.name, each.month, each.losses.amounts(), each.delta, each.short_minimum)
        for series, each in state.accounts.arrays.items()
    ]


def dump_account(account: Account) -> AccountRow:
    holdings = [account.holdings[name] for name in sorted(account.holdings)]
    return AccountRow(
        account.name,
        account.clearer,
        name_of(account.parent),
        account.participant,
        account.code,
        account.stop_id,
        account.limits(),
        [gauge.dump() for gauge in account.gauges()],
        account.short_of_funds,
        account.in_use,
        0 if account.participant is None else account.exact_opening(),
        account.last_night_profit,
        [_dump_holding(holding) for holding in holdings if not holding.is_blank()],
    )


def _dump_holding(holding: Holding) -> HoldingRow:
    return HoldingRow(
        holding.series.name,
        holding.qty,
        holding.cost,
        holding.opening,
        holding.opening_cost,
        holding.unpriced,
        holding.night,
        holding.night_cost,
        holding.last_night,
    )


def load_accounts(state: State, snapshot: Snapshot) -> None:
    """After the series, and before the orders."""
    accounts = state.accounts
    for name, spread_charge in snapshot.commodities.items():
        accounts.set_commodity(name, spread_charge)
    for each in snapshot.arrays:
        array = RiskArray(
            accounts.commodities[each.commodity], each.month, losses_of(each.losses), each.delta, each.short_minimum
        )
        accounts.set_array(state.series[each.series], array)
    for row in snapshot.accounts:
        accounts.set_code(accounts.add(row.name, row.clearer, row.participant), row.code)
    for row in snapshot.accounts:
        accounts.by_name[row.name].move(named(state, row.parent))
    for row in snapshot.accounts:
        _load_account(state, accounts.by_name[row.name], row)


def _load_account(state: State, account: Account, row: AccountRow) -> None:
    account.stop_id, account.short_of_funds, account.in_use = row.stop_id, row.short_of_funds, row.in_use
    for name, tradable, value in row.limits:
        account.set_limit(name, tradable, value)
    for gauge, stored in zip(account.gauges(), row.gauges, strict=True):
        gauge.load(stored)
    account.add_opening(row.opening)
    account.last_night_profit = row.last_night_profit
    for each in row.holdings:
        holding = account.holding(state.series[each.series])
        holding.add_trade(each.qty, each.cost, False)
        holding.opening, holding.opening_cost, holding.unpriced = each.opening, each.opening_cost, each.unpriced
        holding.night, holding.night_cost, holding.last_night = each.night, each.night_cost, each.last_night


def count_order(order: Order, account: Account) -> None:
    if order.block_trade is not None and order.open:
        account.add_legs(order.block_trade.signed_legs(1), 1)
    elif order.open or order.unanswered:
        account.add_open(order.series, order.buy, order.open + order.unanswered)


def dump_posting(posting: Posting) -> PostingRow:
    return PostingRow(name_of(posting.buyer), name_of(posting.seller), posting.night, posting.leg_costs)


def load_posting(state: State, row: PostingRow) -> Posting:
    posting = Posting(named(state, row.buyer), named(state, row.seller), row.night)
    posting.leg_costs = row.leg_costs
    return posting
