"""Exposure: a breach blocks the whole group, but for what a reduce-only group sends to reduce its position."""

from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.gauge import Gauge, first_breach
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import Message, Rule, blocked_by
from tradeguard.engine.risk.rules.reduce_only import passes_blocks


class ExposureBlock(Rule):
    def __init__(self, breached: Gauge) -> None:
        self.breached = breached

    def check(self, message: Message) -> Refusal | None:
        return None if passes_blocks(message) else blocked_by("exposure", self.breached)


def build(group: Group) -> Rule | None:
    breached = first_breach(group.exposure_gauges())
    return None if breached is None else ExposureBlock(breached)
