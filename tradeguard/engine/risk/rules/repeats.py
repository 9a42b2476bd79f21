"""Repeated orders: too many in a row from one trading ID with the same series, side, price and quantity."""

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import ORDER, Message, Rule


class Repeats(Rule):
    def __init__(self, limit: int) -> None:
        self.limit = limit

    def check(self, message: Message) -> Refusal | None:
        if message.kind != ORDER:
            return None
        line = message.first
        earlier = 0 if message.probing else message.trading_id.repeats_of(line.stake, line.price, line.qty)
        if earlier < self.limit:
            return None
        text = f"The same order may be sent {self.limit} times in a row"
        return Refusal(False, "repeated", text, None, "MAX_REPEATS", self.limit, earlier + 1, "MAX_REPEATS")


def build(group: Group) -> Rule | None:
    limit = group.settings.get("MAX_REPEATS")
    return None if limit == NO_LIMIT else Repeats(limit)
