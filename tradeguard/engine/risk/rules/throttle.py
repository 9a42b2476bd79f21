"""Execution throttle: a breach blocks the whole group."""

from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.gauge import Gauge, first_breach
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import Message, Rule, blocked_by


class ThrottleBlock(Rule):
    def __init__(self, breached: Gauge) -> None:
        self.breached = breached

    def check(self, message: Message) -> Refusal | None:
        return blocked_by("throttle", self.breached)


def build(group: Group) -> Rule | None:
    breached = first_breach(group.throttle_gauges())
    return None if breached is None else ThrottleBlock(breached)
