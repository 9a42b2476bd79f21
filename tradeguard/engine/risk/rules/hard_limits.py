"""Hard limits: refuse whatever adds to an exposure or position counter that could then pass its limit.

The worst case for a counter is that everything open on its side trades, and nothing on the other side does.
"""

from tradeguard.engine.protocol.limits import label
from tradeguard.engine.protocol.numbers import with_commas
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.exact import value_of, weighted
from tradeguard.engine.risk.exposure import Exposure
from tradeguard.engine.risk.gauge import Gauge
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import BLOCK_TRADE, Line, Message, Rule
from tradeguard.engine.risk.position import Position
from tradeguard.engine.risk.stake import Stake


def _refusal(gauge: Gauge, worst: int) -> Refusal:
    value = gauge.show(worst)
    name = label(gauge.counter, gauge.tradable)
    text = f"{name} could reach {with_commas(value)}, and its limit is {with_commas(gauge.limit)}"
    return Refusal(
        False, "would_breach", text, None, gauge.limit_name, gauge.limit, value, gauge.counter, gauge.tradable
    )


def _value_added(line: Line | None, exposure: Exposure) -> int:
    added = 0
    while line is not None:
        if line.stake.exposure is exposure:
            added += value_of(line.added, line.stake.umr)
        line = line.next
    return added


def _contracts_added(line: Line | None, position: Position, buy: bool) -> int:
    added = 0
    while line is not None:
        if line.stake.buy == buy and (line.stake.by_class is position or line.stake.by_type is position):
            added += line.added
        line = line.next
    return added


def _check_exposure(message: Message, lines: Line, stake: Stake) -> Refusal | None:
    exposure = stake.exposure
    added = _value_added(lines, exposure)
    if added <= 0:
        return None
    gross = weighted(exposure.traded + exposure.open + exposure.unanswered + added, 100)
    if gross >= exposure.gross.breach_at:
        return _refusal(exposure.gross, gross)
    offset = _value_added(lines, stake.opposite) if message.crossed else 0  # it trades in the same step
    net = gross - weighted(stake.opposite.traded + offset, 100)
    if added > offset and net >= exposure.net.breach_at:
        return _refusal(exposure.net, net)
    return None


def _check_position(message: Message, lines: Line, position: Position, buy: bool) -> Refusal | None:
    added = _contracts_added(lines, position, buy)
    if added <= 0:
        return None
    side = position.side(buy)
    if message.kind == BLOCK_TRADE:
        block_trade = side.block_trade + side.waiting + added
        return _refusal(side.block_trade_gauge, block_trade) if block_trade > side.block_trade_gauge.limit else None
    if message.rests and side.open + added > side.open_gauge.limit:
        return _refusal(side.open_gauge, side.open + added)
    total = side.traded + side.open + side.unanswered + added
    net = total - position.side(not buy).traded
    if total > side.traded_gauge.limit:
        return _refusal(side.traded_gauge, total)
    if net > position.net_gauge.limit:
        return _refusal(position.net_gauge, net)
    if total > side.total_gauge.limit:
        return _refusal(side.total_gauge, total)
    if net > side.total_net_gauge.limit:
        return _refusal(side.total_net_gauge, net)
    return None


def would_breach(message: Message) -> Refusal | None:
    if not message.counted:
        return None
    lines = message.outrights()
    line: Line | None = lines
    while line is not None:
        stake = line.stake
        refusal = _check_exposure(message, lines, stake)
        if refusal is None:
            refusal = _check_position(message, lines, stake.by_class, stake.buy)
        if refusal is None:
            refusal = _check_position(message, lines, stake.by_type, stake.buy)
        if refusal is not None:
            return refusal
        line = line.next
    return None


def _far_from_limits(message: Message) -> bool:
    """A short cut for the usual order, which is in one series and passes even with nothing netted off."""
    stake, added = message.first.stake, message.first.added
    if message.kind == BLOCK_TRADE or message.first.next is not None or stake.legs is not None:
        return False
    exposure = stake.exposure
    gross = weighted(exposure.traded + exposure.open + exposure.unanswered + value_of(added, stake.umr), 100)
    if gross >= exposure.gross.breach_at or gross >= exposure.net.breach_at:
        return False
    return stake.class_tally.has_room(added) and stake.type_tally.has_room(added)


class HardLimits(Rule):
    def check(self, message: Message) -> Refusal | None:
        return None if _far_from_limits(message) else would_breach(message)


def build(group: Group) -> Rule | None:
    return HardLimits() if group.settings.get("HARD_LIMITS") else None
