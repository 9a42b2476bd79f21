"""Position: a breach blocks its tradable, and any combination or block trade with a leg in it."""

from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.gauge import Gauge, first_breach
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import Line, Message, Rule, blocked_by
from tradeguard.engine.risk.rules.reduce_only import passes_blocks


def _breach(line: Line | None) -> Gauge | None:
    while line is not None:
        if line.stake.by_class.blocked:
            return first_breach(line.stake.by_class.gauges())
        if line.stake.by_type.blocked:
            return first_breach(line.stake.by_type.gauges())
        line = line.next
    return None


class PositionBlock(Rule):
    def check(self, message: Message) -> Refusal | None:
        breached = _breach(message.outrights()) or _breach(message.first)
        return None if breached is None or passes_blocks(message) else blocked_by("position", breached)


def build(group: Group) -> Rule | None:
    return PositionBlock() if any(position.blocked for position in group.positions.values()) else None
