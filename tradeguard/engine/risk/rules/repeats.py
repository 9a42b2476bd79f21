"""Repeated orders: too many in a row from one trading ID with the same series, side, price and quantity."""

from collections.abc import Mapping
from typing import Final, cast, final

import msgspec

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.gauge import Monitor
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import Memory, recall
from tradeguard.engine.risk.message import ORDER, Line, Message, Rule
from tradeguard.engine.risk.stake import Stake

NAME: Final = "repeats"


@final
class LastOrder(Memory):
    """A trading ID's last accepted order, and how many like it came in a row."""

    def __init__(self) -> None:
        super().__init__(NAME)
        self.stake: Stake | None = None
        self.price = 0
        self.qty = 0
        self.times = 0

    def repeats_of(self, line: Line) -> int:
        return self.times if line.stake is self.stake and line.price == self.price and line.qty == self.qty else 0

    def accepted(self, message: Message, monitor: Monitor) -> None:
        if message.kind == ORDER:
            line = message.first
            self.times = self.repeats_of(line) + 1
            self.stake = line.stake
            self.price = line.price
            self.qty = line.qty

    def start_day(self, monitor: Monitor) -> None:
        self.stake = None

    def dump(self) -> object:
        stake = self.stake
        return None if stake is None else (stake.series.name, stake.buy, self.price, self.qty, self.times)

    def load(self, stored: object, group: Group, series: Mapping[str, Contract], monitor: Monitor) -> None:
        name, buy, self.price, self.qty, self.times = msgspec.convert(stored, tuple[str, bool, int, int, int])
        self.stake = group.stake(series[name], buy)


class Repeats(Rule):
    def __init__(self, limit: int) -> None:
        self.limit = limit

    def check(self, message: Message) -> Refusal | None:
        if message.kind != ORDER:
            return None
        last = cast(LastOrder, recall(message.user_memory, NAME))
        earlier = 0 if message.probing else last.repeats_of(message.first)
        if earlier < self.limit:
            return None
        text = f"The same order may be sent {self.limit:,} times in a row"
        return Refusal(False, "repeated", text, None, "MAX_REPEATS", self.limit, earlier + 1, "MAX_REPEATS")


def build(group: Group) -> Rule | None:
    limit = group.settings.get("MAX_REPEATS")
    return None if limit == NO_LIMIT else Repeats(limit)
