"""Order value: an order, amendment or quote side that is worth more than the limit is refused."""

from typing import Final

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.numbers import PRICE_SCALE, format_cents, with_commas
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import BLOCK_TRADE, Line, Message, Rule

NAME: Final = "MAX_ORDER_VALUE"
_CENT: Final = PRICE_SCALE * PRICE_SCALE * PRICE_SCALE // 100  # a price, a multiplier and a rate are each scaled


def _price(line: Line) -> int | None:
    """An order with no price is valued at the collar's reference price, or at its stop if that is higher."""
    if not line.is_unpriced():
        return line.price
    reference = line.stake.series.reference()
    return max(abs(reference), line.stop) if reference else None  # a fill with no price may have left a 0


class OrderValue(Rule):
    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.scaled = limit * 100 * _CENT

    def check(self, message: Message) -> Refusal | None:
        line: Line | None = None if message.kind == BLOCK_TRADE else message.first
        while line is not None:
            price = _price(line)
            if price is None:
                text = f"{line.stake.series.name} has no price at which to value an order that has none"
                return Refusal(False, "order_value", text, None, NAME, self.limit, None, NAME)
            value = abs(price) * line.qty * line.stake.series.point_value()
            if value > self.scaled:
                shown = format_cents(-(-value // _CENT))
                text = f"An order may be worth HKD {self.limit:,}, and this is worth {with_commas(shown)}"
                text += line.stake.series.doubt() if line.is_unpriced() else ""
                return Refusal(False, "order_value", text, None, NAME, self.limit, shown, NAME)
            line = line.next
        return None


def build(group: Group) -> Rule | None:
    limit = group.settings.get(NAME)
    return None if limit == NO_LIMIT else OrderValue(limit)
