"""Block trades. Whoever enters one, its risk goes to the participant's BASE group."""

from tradeguard.engine.core import ledger, postings
from tradeguard.engine.core.orders import DAY, PLAIN, BlockTradeLeg, BlockTradeReport, Order, TradingId
from tradeguard.engine.core.screening import (
    accept,
    duplicate,
    no_account,
    read_id,
    read_price,
    read_qty,
    read_side,
    report_refusal,
    untradable,
)
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.rules import judge_orders
from tradeguard.engine.protocol.commands import BlockTrade
from tradeguard.engine.protocol.numbers import BadValue
from tradeguard.engine.protocol.replies import Answer, Refusal, Reply
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import BLOCK_TRADE, Line, Message, chain
from tradeguard.engine.risk.rulebook import judge_together


def block_trade(state: State, command: BlockTrade) -> Reply:
    trading_id, id = state.trading_id(command.user), read_id(command.id)
    report = _read_report(state, trading_id, command)
    account, other_account = _read_accounts(state, trading_id, command)
    if trading_id.has_used(id):
        return duplicate(id)
    base = state.base(report.participant)
    messages = [_message(trading_id, base, report)]
    if trading_id.group is not base:
        messages.append(_message(trading_id, trading_id.group, report))
    refusal = _screen(state, trading_id, id, report, messages, account, other_account)
    if refusal is not None:
        return refusal
    for message in messages:
        accept(state, message)
    first, total = report.legs[0], sum([leg.qty for leg in report.legs])
    stake = base.stake(first.series, first.buy)
    order = ledger.register(state, trading_id, id, first.series, stake, first.price, total, DAY, PLAIN, account)
    order.block_trade = report
    if report.counterparty is None:
        _trade(state, report, order, order, other_account)
        return Answer(matched=True)
    waiting = state.waiting_block_trades.get(report.key(turned=True))
    if waiting is None:
        ledger.count_waiting_block_trade(state, order, True)
        return Answer(matched=False)
    _trade(state, report, order, waiting[0], None)
    return Answer(matched=True)


def _read_report(state: State, trading_id: TradingId, command: BlockTrade) -> BlockTradeReport:
    legs = []
    for leg in command.legs:
        series = state.listed(leg.series)
        if series.legs:
            raise BadValue(f"The `series` of a leg must be outright, and {series.name} is a combination")
        legs.append(BlockTradeLeg(series, read_side(leg.side), read_price(series, leg.price), read_qty(leg.qty)))
    if not legs:
        raise BadValue("`legs` is empty")
    if command.counterparty == trading_id.group.participant:
        raise BadValue("Leave `counterparty` out for a block trade within the participant")
    if command.counterparty is not None:
        state.base(command.counterparty)
    return BlockTradeReport(legs, trading_id.group.participant, command.counterparty)


def _read_accounts(state: State, trading_id: TradingId, command: BlockTrade) -> tuple[Account | None, Account | None]:
    """Within a participant it moves no account, unless it names one for each side."""
    account = state.account_for(trading_id, command.account)
    if command.other_account is None:
        return None if command.counterparty is None else account, None
    other = state.account_of(trading_id.group, command.other_account)
    if command.counterparty is not None or command.account is None or other is account:
        raise BadValue("`other_account` goes with a different `account`, and with no `counterparty`")
    return account, other


def _judge_accounts(
    group: Group, report: BlockTradeReport, account: Account | None, other: Account | None
) -> Refusal | None:
    if account is None:
        return no_account(group) if group.requires_account else None
    legs = report.signed_legs(1)
    refusal = judge_orders(account, [(legs, 1)])
    if refusal is None and other is not None:
        account.add_legs(legs, 1)  # a parent of both must have room for both
        refusal = judge_orders(other, [(report.signed_legs(-1), 1)])
        account.add_legs(legs, -1)
    return refusal


def _message(trading_id: TradingId, group: Group, report: BlockTradeReport) -> Message:
    crossed = report.counterparty is None
    lines = [Line(group.stake(leg.series, leg.buy), leg.price, leg.qty, leg.qty) for leg in report.legs]
    if crossed:
        lines += [Line(group.stake(leg.series, not leg.buy), leg.price, leg.qty, leg.qty) for leg in report.legs]
    message = trading_id.message(BLOCK_TRADE, group, chain(lines))
    message.crossed = crossed
    message.counted = group.base
    return message


def _screen(
    state: State,
    trading_id: TradingId,
    id: str,
    report: BlockTradeReport,
    messages: list[Message],
    account: Account | None,
    other_account: Account | None,
) -> Refusal | None:
    for leg in report.legs:
        refusal = untradable(state, trading_id, leg.series)
        if refusal is not None:
            return refusal
    judged = state.monitor.enabled and not state.acknowledged
    failed = judge_together(messages) if judged else None
    if failed is not None:
        report_refusal(state, failed[0], id, failed[1], account)
        return failed[1]
    refusal = _judge_accounts(trading_id.group, report, account, other_account) if judged else None
    if refusal is not None:
        report_refusal(state, messages[-1], id, refusal, account)
        return refusal
    for leg in report.legs:
        refusal = state.market.admit_block_trade(leg.series) if leg.series.market_rules else None
        if refusal is not None:
            return refusal
    return None


def _trade(state: State, report: BlockTradeReport, order: Order, other: Order, other_account: Account | None) -> None:
    """`other` is the counterparty's report, or the order itself, whose other side then goes to `other_account`."""
    for leg in report.legs:
        buy, sell = (order, other) if leg.buy else (other, order)
        trade = ledger.record(state, leg.series, leg.price, leg.qty, buy, sell, "block")
        if other_account is not None:
            buyer, seller = (order.account, other_account) if leg.buy else (other_account, order.account)
            postings.post(state, trade, buyer, seller)
            other_account.in_use = True
        ledger.resize_trade(state, trade, leg.qty)
        order.filled += leg.qty
        other.filled = order.filled
        ledger.tell_fill(state, other, trade, not leg.buy, other is order)
        ledger.tell_fill(state, order, trade, leg.buy, True)
    ledger.finish(state, order)
    if other is not order:
        ledger.finish(state, other)
