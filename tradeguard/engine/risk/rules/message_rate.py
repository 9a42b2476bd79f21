"""Message rate: the order, amendment or quote that would exceed it is refused. Nothing is blocked."""

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import Message, Rule


class MessageRate(Rule):
    def __init__(self, limit: int) -> None:
        self.limit = limit

    def check(self, message: Message) -> Refusal | None:
        size = message.size()
        total = message.group.messages.total + size
        if total <= self.limit or size == 0:
            return None
        seconds = message.group.settings.get("ORDER_RATE_PERIOD")
        text = f"The group may send {self.limit} orders, amendments and quote sides in {seconds} seconds"
        return Refusal(False, "message_rate", text, None, "MESSAGE_RATE", self.limit, total, "MESSAGE_RATE")


def build(group: Group) -> Rule | None:
    limit = group.settings.get("MESSAGE_RATE")
    return None if limit == NO_LIMIT else MessageRate(limit)
