"""Size: an order, quote side or block trade leg above the limit of its class or its type is refused."""

from tradeguard.engine.protocol.reasons import Reason
from tradeguard.engine.protocol.replies import Refusal, hkats_refusal
from tradeguard.engine.risk.gauge import Gauge
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import BLOCK_TRADE, Line, Message, Rule
from tradeguard.engine.risk.position import Position


def size_gauge(position: Position, message: Message) -> Gauge:
    return position.block_trade_size_gauge if message.kind == BLOCK_TRADE else position.size_gauge


class Size(Rule):
    def check(self, message: Message) -> Refusal | None:
        line: Line | None = message.first
        while line is not None:
            by_class, by_type = size_gauge(line.stake.by_class, message), size_gauge(line.stake.by_type, message)
            gauge = by_class if by_class.limit <= by_type.limit else by_type
            if line.qty > gauge.limit:
                name = gauge.limit_name
                reason: Reason = "max_size" if name == "MAX_SIZE" else "max_block_size"
                return hkats_refusal(reason, name, gauge.limit, line.qty, name, gauge.tradable)
            line = line.next
        return None


def build(group: Group) -> Rule | None:
    return Size()
