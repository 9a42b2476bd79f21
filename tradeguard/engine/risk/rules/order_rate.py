"""Order rate: a breach blocks the whole group."""

from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.gauge import BREACH
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import Message, Rule, blocked_by


class OrderRateBlock(Rule):
    def check(self, message: Message) -> Refusal | None:
        return blocked_by("order_rate", message.group.rate)


def build(group: Group) -> Rule | None:
    return OrderRateBlock() if group.rate.level == BREACH else None
