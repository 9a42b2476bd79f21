"""The set-up commands of credit. A plan has accepted them, and has already called each `read` here."""

from tradeguard.engine.core import postings
from tradeguard.engine.core.orders import Series
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import DUST, EXACT_DECIMALS, Account
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.credit.losses import losses_of
from tradeguard.engine.credit.margin import DELTA_DECIMALS, MONEY_DECIMALS, Commodity, RiskArray
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.events import Notice, NoticeKind
from tradeguard.engine.protocol.numbers import (
    MAX_MONEY,
    MAX_QTY,
    BadValue,
    format_scaled,
    parse_price,
    parse_scaled,
    with_commas,
)


def read_money(value: object, field: str, signed: bool) -> int:
    return parse_scaled(value, field, MONEY_DECIMALS, -MAX_MONEY if signed else 0, MAX_MONEY)


def read_array(command: commands.RiskArray, commodity: Commodity) -> RiskArray:
    if len(command.losses) != commands.SCENARIOS:
        raise BadValue(f"`losses` must be {commands.SCENARIOS} amounts")
    losses = losses_of([read_money(loss, "losses", True) for loss in command.losses])
    delta = parse_scaled(command.delta, "delta", DELTA_DECIMALS, -MAX_QTY, MAX_QTY)
    return RiskArray(commodity, command.month, losses, delta, read_money(command.short_minimum, "short_minimum", False))


def read_opening_price(command: commands.Holding) -> int | None:
    price = None if command.price is None else parse_price(command.price)
    if price is not None and price < 0:
        raise BadValue("`price` can't be negative")
    return price


def read_prices(command: commands.Price) -> list[tuple[str, int]]:
    return [(name, parse_price(price, "prices")) for name, price in command.prices.items()]


def apply(state: State, command: commands.Command, later: list[Holding] | None = None) -> None:
    """It leaves any other command alone. `later` is for `Accounts.set_array`."""
    accounts = state.accounts
    if isinstance(command, commands.RiskArray):
        array = read_array(command, accounts.commodities[command.commodity])
        accounts.set_array(state.series[command.series], array, later)
    elif isinstance(command, commands.Remove):
        if command.what == "risk_array" and command.name in state.series:
            accounts.set_array(state.series[command.name], None, later)
    elif isinstance(command, commands.Holding):
        _set_holding(state, command)
    elif isinstance(command, commands.Equity):
        _set_equity(state, command)
    elif isinstance(command, commands.Price):
        for name, price in read_prices(command):
            state.series[name].priced_after = state.monitor.last_trade
            postings.set_mark(state, state.series[name], price)
    elif isinstance(command, commands.Commodity):
        accounts.set_commodity(command.commodity, read_money(command.spread_charge, "spread_charge", False))
    elif isinstance(command, commands.Account):
        account = accounts.by_name.get(command.account)
        if account is None:
            account = accounts.add(command.account, command.clearer, command.participant)
        accounts.set_code(account, command.code or command.account)
        account.move(None if command.parent is None else accounts.by_name[command.parent])


def settle(state: State, series: Series) -> None:
    """Its settlement price has changed, and becomes its mark."""
    if series.settlement is not None:
        series.priced_after = -1
        postings.set_mark(state, series, series.settlement)


def _set_holding(state: State, command: commands.Holding) -> None:
    account, series = state.accounts.by_name.get(command.account), state.series.get(command.series)
    if account is None or series is None or series.retired:  # it went at the roll of the same batch
        return
    holding = account.holding(series)
    known = [read_opening_price(command), series.opening_mark, series.settlement, series.mark]
    prices = [price for price in known if price is not None]
    before, night = holding.opening, holding.last_night if command.add_after_hours else 0
    cost = command.qty * prices[0] + night * (series.opening_mark or 0) if prices else None
    holding.set_opening(command.qty + night, cost)
    if holding.opening != before and state.recording:
        text = f"The opening position in {series.name} went from {before:,} to {holding.opening:,}"
        state.emit({**notice("holding_set", account, text), "series": series.name, "qty": holding.opening})


def _set_equity(state: State, command: commands.Equity) -> None:
    account = state.accounts.by_name.get(command.account)
    if account is None:  # it went at the roll of the same batch
        return
    before, amount = account.exact_opening(), read_money(command.amount, "amount", True) * DUST
    if command.add_after_hours:
        amount += account.last_night_profit
    account.add_opening(amount - before)
    if amount != before and state.recording:
        old, new = [with_commas(format_scaled(each, EXACT_DECIMALS)) for each in (before, amount)]
        state.emit(notice("equity_set", account, f"The opening value went from HKD {old} to {new}"))


def notice(kind: NoticeKind, account: Account, text: str) -> Notice:
    participant = account.participant or ""
    return {
        "event": kind,
        "text": text,
        "account": account.name,
        "clearer": account.clearer,
        "participant": participant,
    }
