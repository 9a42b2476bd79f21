"""Reduce only: an order must bring today's net position in its series nearer to zero, and not past it."""

from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import AMENDMENT, BLOCK_TRADE, Line, Message, Rule
from tradeguard.engine.risk.stake import Stake


def _room(stake: Stake) -> int:
    """The contracts that would close the position, less those already open to close it."""
    return stake.traded_opposite() - stake.traded - stake.open - stake.unanswered


def _added(line: Line | None, stake: Stake) -> int:
    added = 0
    while line is not None:
        if line.stake is stake:
            added += line.added
        line = line.next
    return added


def _first_to_increase(message: Message) -> Stake | None:
    lines = message.outrights()
    line: Line | None = lines
    while line is not None:
        if line.qty and (not message.counted or _added(lines, line.stake) > _room(line.stake)):
            return line.stake
        line = line.next
    return None


def passes_blocks(message: Message) -> bool:
    """A reduce-only group may trade out of its position through an exposure or position block."""
    if message.kind == BLOCK_TRADE or not message.group.settings.get("REDUCE_ONLY"):
        return False
    return _first_to_increase(message) is None


class ReduceOnly(Rule):
    def check(self, message: Message) -> Refusal | None:
        if message.kind != BLOCK_TRADE and not message.counted:
            return None  # an inactive order is judged when it is activated
        if message.kind == AMENDMENT and message.first.added <= 0 and not message.first.new_price:
            return None  # it takes risk away, or changes none
        stake = _first_to_increase(message)
        if stake is None:
            return None
        room = max(_room(stake), 0) if message.counted else 0
        text = f"The group may only reduce its position: it may {'buy' if stake.buy else 'sell'} {room:,} more"
        return Refusal(False, "reduce_only", f"{text} of {stake.series.name}", None, "REDUCE_ONLY", 1)


def build(group: Group) -> Rule | None:
    return ReduceOnly() if group.settings.get("REDUCE_ONLY") else None
