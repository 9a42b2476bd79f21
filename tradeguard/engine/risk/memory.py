"""What a rule remembers from one message to the next. Each such rule has a subclass in its own file."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.gauge import Monitor
from tradeguard.engine.risk.stake import Stake

if TYPE_CHECKING:
    from tradeguard.engine.risk.group import Group
    from tradeguard.engine.risk.message import Message


class Memory:
    """It belongs to one group or one trading ID. It is kept while its rule is off, so that a limit works at once."""

    def __init__(self, name: str) -> None:
        self.name = name  # its key in a snapshot, so it never changes
        self.next: Memory | None = None  # its owner's next one; chained for the same reason as the rules

    def accepted(self, message: "Message", monitor: Monitor) -> None:
        """A message has passed every check, and is about to reach the book."""

    def traded(self, stake: Stake, qty: int, quote: bool, monitor: Monitor) -> None:
        """An order or a side of a quote has been filled for `qty`. Block trades and busts don't come here."""

    def configure(self, group: "Group", monitor: Monitor) -> None:
        """The group's settings may have changed. Only for a group's memory."""

    def expire(self, now: int) -> None:
        """A time has come that was scheduled under the group's name, as a `Window` does. Only for a group's memory."""

    def start_day(self, monitor: Monitor) -> None:
        """The day has rolled, and its stakes are gone."""

    def dump(self) -> object:
        """Its part of a snapshot, as JSON values. None stores nothing, and it is then restored as new."""
        raise NotImplementedError

    def load(self, stored: object, group: "Group", series: Mapping[str, Contract], monitor: Monitor) -> None:
        """Take back what `dump` gave, after a trip through JSON. The group's settings are already in force."""
        raise NotImplementedError


def chain_memories(memories: list[Memory]) -> Memory | None:
    for index in range(1, len(memories)):
        memories[index - 1].next = memories[index]
    return memories[0] if memories else None


def each_memory(memory: Memory | None) -> list[Memory]:
    memories = []
    while memory is not None:
        memories.append(memory)
        memory = memory.next
    return memories


def recall(memory: Memory | None, name: str) -> Memory:
    while memory is not None:
        if memory.name == name:
            return memory
        memory = memory.next
    raise KeyError(name)


def note_accepted(memory: Memory | None, message: "Message", monitor: Monitor) -> None:
    while memory is not None:
        memory.accepted(message, monitor)
        memory = memory.next


def note_traded(memory: Memory | None, stake: Stake, qty: int, quote: bool, monitor: Monitor) -> None:
    while memory is not None:
        memory.traded(stake, qty, quote, monitor)
        memory = memory.next
