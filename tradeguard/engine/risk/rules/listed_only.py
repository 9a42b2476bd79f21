"""Listed only: a series is refused unless its class or its type is among the group's tradables."""

from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import AMENDMENT, Line, Message, Rule
from tradeguard.engine.risk.position import Position


def _is_listed(position: Position) -> bool:
    """In a snapshot of 1.0.0, a limit did not set `listed`. A Trading Unit's own limit lists nothing."""
    return position.listed or len(position.settings.clearers) > 0


class ListedOnly(Rule):
    def check(self, message: Message) -> Refusal | None:
        if message.kind == AMENDMENT and message.first.added <= 0 and not message.first.new_price:
            return None  # an order from before the switch can still be cut
        line: Line | None = message.outrights()
        while line is not None:
            if line.qty and not _is_listed(line.stake.by_class) and not _is_listed(line.stake.by_type):
                series = line.stake.series
                names = " or ".join(sorted({series.class_name, series.type_name}))
                text = f"{series.name} needs {names} among the group's tradables"
                return Refusal(False, "not_listed", text, None, None, None, None, "LISTED_ONLY")
            line = line.next
        return None


def build(group: Group) -> Rule | None:
    return ListedOnly() if group.settings.get("LISTED_ONLY") else None
