"""Block trades. Whoever enters one, its risk goes to the participant's BASE group."""

from tradeguard.engine.core import ledger
from tradeguard.engine.core.orders import DAY, PLAIN, BlockTradeLeg, BlockTradeReport, Order, TradingId
from tradeguard.engine.core.screening import (
    accept,
    duplicate,
    read_id,
    read_price,
    read_qty,
    read_side,
    report_refusal,
    untradable,
)
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.commands import BlockTrade
from tradeguard.engine.protocol.numbers import BadValue
from tradeguard.engine.protocol.replies import Answer, Refusal, Reply
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import BLOCK_TRADE, Line, Message, chain
from tradeguard.engine.risk.rulebook import judge_together


def block_trade(state: State, command: BlockTrade) -> Reply:
    trading_id, id = state.trading_id(command.user), read_id(command.id)
    report = _read_report(state, trading_id, command)
    if id in trading_id.orders:
        return duplicate(id)
    base = state.base(report.participant)
    messages = [_message(trading_id, base, report)]
    if trading_id.group is not base:
        messages.append(_message(trading_id, trading_id.group, report))
    refusal = _screen(state, trading_id, id, report, messages)
    if refusal is not None:
        return refusal
    for message in messages:
        accept(state, message)
    first, total = report.legs[0], sum([leg.qty for leg in report.legs])
    stake = base.stake(first.series, first.buy)
    order = ledger.register(state, trading_id, id, first.series, stake, first.price, total, DAY, PLAIN)
    order.block_trade = report
    if report.counterparty is None:
        _trade(state, report, order, order)
        return Answer(matched=True)
    waiting = state.waiting_block_trades.get(report.key(turned=True))
    if waiting is None:
        ledger.count_waiting_block_trade(state, order, True)
        return Answer(matched=False)
    _trade(state, report, order, waiting[0])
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
    state: State, trading_id: TradingId, id: str, report: BlockTradeReport, messages: list[Message]
) -> Refusal | None:
    for leg in report.legs:
        refusal = untradable(state, trading_id, leg.series)
        if refusal is not None:
            return refusal
    failed = judge_together(messages) if state.monitor.enabled else None
    if failed is not None:
        report_refusal(state, failed[0], id, failed[1])
        return failed[1]
    for leg in report.legs:
        refusal = state.market.admit_block_trade(trading_id, leg.series) if leg.series.market_rules else None
        if refusal is not None:
            return refusal
    return None


def _trade(state: State, report: BlockTradeReport, order: Order, other: Order) -> None:
    """`other` is the counterparty's report, or the order itself."""
    for leg in report.legs:
        buy, sell = (order, other) if leg.buy else (other, order)
        trade = ledger.record(state, leg.series, leg.price, leg.qty, buy, sell, "block")
        ledger.resize_trade(state, trade, leg.qty)
        order.filled += leg.qty
        other.filled = order.filled
        ledger.tell_fill(state, other, trade, not leg.buy, other is order)
        ledger.tell_fill(state, order, trade, leg.buy, True)
    ledger.finish(state, order)
    if other is not order:
        ledger.finish(state, other)
