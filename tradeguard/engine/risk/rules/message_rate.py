"""Message rate: the order, amendment or quote that would exceed it is refused. Nothing is blocked."""

from collections.abc import Mapping
from typing import Final, cast, final

import msgspec

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.gauge import Monitor
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import Memory, recall
from tradeguard.engine.risk.message import ORDER, Message, Rule
from tradeguard.engine.risk.window import StoredWindow, Window

NAME: Final = "message_rate"


@final
class RecentMessages(Memory):
    """A group's accepted messages, in a window as long as the order rate's."""

    def __init__(self, group: str) -> None:
        super().__init__(NAME)
        self.window: Final = Window(group)

    def accepted(self, message: Message, monitor: Monitor) -> None:
        size = 1 if message.kind == ORDER else message.size()
        if size:
            self.window.add(size, monitor)

    def configure(self, group: Group, monitor: Monitor) -> None:
        self.window.set_period(group.settings.get("ORDER_RATE_PERIOD"), monitor)

    def expire(self, now: int) -> None:
        self.window.expire(now)

    def start_day(self, monitor: Monitor) -> None:
        self.window.empty(monitor)

    def dump(self) -> object:
        return self.window.dump()

    def load(self, stored: object, group: Group, series: Mapping[str, Contract], monitor: Monitor) -> None:
        self.window.load(msgspec.convert(stored, StoredWindow), monitor)


class MessageRate(Rule):
    def __init__(self, limit: int, recent: Window) -> None:
        self.limit = limit
        self.recent = recent

    def check(self, message: Message) -> Refusal | None:
        size = message.size()
        total = self.recent.total + size
        if total <= self.limit or size == 0:
            return None
        seconds = message.group.settings.get("ORDER_RATE_PERIOD")
        text = f"The group may send {self.limit:,} orders, amendments and quote sides in {seconds} seconds"
        return Refusal(False, "message_rate", text, None, "MESSAGE_RATE", self.limit, total, "MESSAGE_RATE")


def build(group: Group) -> Rule | None:
    limit = group.settings.get("MESSAGE_RATE")
    return None if limit == NO_LIMIT else MessageRate(limit, cast(RecentMessages, recall(group.memory, NAME)).window)
