"""What a rule is asked to judge, and what a rule is."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.protocol.reasons import Reason
from tradeguard.engine.protocol.replies import Refusal, hkats_refusal
from tradeguard.engine.risk.gauge import Gauge
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import Memory
from tradeguard.engine.risk.stake import Stake

ORDER: Final = 0
AMENDMENT: Final = 1
QUOTE: Final = 2
BLOCK_TRADE: Final = 3


@final
@mypyc_attr(acyclic=True)
class Line:
    """An order, a side of a quote or a leg of a block trade. A message's lines are chained through `next`."""

    def __init__(self, stake: Stake, price: int, qty: int, added: int, next: "Line | None" = None) -> None:
        self.stake = stake
        self.price = price
        self.qty = qty  # its size; 0 for a quote side that is only withdrawn
        self.added = added  # how many more contracts could trade after it than before; negative if fewer
        self.new_price = True  # false of an auction order, and of an amendment that keeps its price
        self.stop = 0  # of a stop order
        self.same_account = True  # false of a withdrawn quote side that was another account's
        self.next = next

    def is_unpriced(self) -> bool:
        return self.price == 0 and not self.stake.series.legs


@final
@mypyc_attr(acyclic=True)
class Message:
    def __init__(self, kind: int, user: str, stopped: bool, memory: Memory | None, group: Group, first: Line) -> None:
        self.kind: Final = kind
        # What the rules see of the trading ID that sent it.
        self.user = user
        self.user_stopped = stopped
        self.user_memory = memory
        self.group = group  # whose limits judge it; a block trade is judged by two groups in turn
        self.first: Final = first
        self.counted = True  # false if it moves none of this group's counters, as an inactive order does not
        self.rests = True  # false of FAK and FOK orders, and of a block trade that trades at once
        self.crossed = False  # an internal block trade, whose legs count as both bought and sold
        self.probing = False  # `check` is looking for the largest quantity that passes

    def size(self) -> int:
        """How many messages it is to the message rate."""
        if self.kind != QUOTE:
            return 0 if self.kind == BLOCK_TRADE else 1
        count = 0
        line: Line | None = self.first
        while line is not None:
            count += 1 if line.qty else 0
            line = line.next
        return count

    def outrights(self) -> Line:
        """The lines, with each combination replaced by its legs."""
        if self.first.next is None and self.first.stake.legs is None:
            return self.first
        lines: list[Line] = []
        line: Line | None = self.first
        while line is not None:
            for leg in line.stake.outrights():
                lines.append(Line(leg.stake, line.price, line.qty * leg.ratio, line.added * leg.ratio))
            line = line.next
        return chain(lines)


def chain(lines: list[Line]) -> Line:
    for index in range(1, len(lines)):
        lines[index - 1].next = lines[index]
    return lines[0]


class Rule:
    """A check before the book. Each rule's file has `build(group)`, which gives None while it can refuse nothing."""

    next: "Rule | None" = None  # of its group's rules; compiled code would check the class of each item of a list

    def check(self, message: Message) -> Refusal | None:
        raise NotImplementedError


def blocked_by(reason: Reason, gauge: Gauge) -> Refusal:
    return hkats_refusal(reason, gauge.limit_name, gauge.limit, gauge.show(gauge.value), gauge.counter, gauge.tradable)
