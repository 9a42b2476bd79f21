"""Price collar: a buy too far above, or a sell too far below, the series' reference price."""

from typing import Final

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.exact import value_of
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import BLOCK_TRADE, Line, Message, Rule
from tradeguard.engine.risk.position import Position

NAME: Final = "PRICE_COLLAR"
ALLOW: Final = "ALLOW_MARKET_ORDERS"
BASIS_POINTS: Final = 10_000


def _check(line: Line, allows_market: bool) -> Refusal | None:
    stake = line.stake
    position = stake.by_class if stake.by_class.collar <= stake.by_type.collar else stake.by_type
    if position.collar == NO_LIMIT:
        return None
    if (line.stop or line.is_unpriced()) and not allows_market:
        text = f"A price collar takes no {'stop' if line.stop else 'market'} order, unless {ALLOW} is on"
        return Refusal(False, "price_collar", text, None, NAME, position.collar, None, NAME, position.tradable)
    known = line.stop or stake.series.reference()  # where the market will be when a stop order trades
    if known is None or line.is_unpriced():
        return None
    reference: int = known  # unboxed once
    beyond = line.price - reference if stake.buy else reference - line.price
    room = value_of(position.collar, abs(reference)) // BASIS_POINTS
    return None if beyond <= room else _refusal(position, line, reference, room, beyond)


def _refusal(position: Position, line: Line, reference: int, room: int, beyond: int) -> Refusal:
    if line.stake.buy:
        text = f"A buy may be priced up to {format_price(reference + room)}"
    else:
        text = f"A sell may be priced down to {format_price(reference - room)}"
    text += f", {position.collar} basis points from {format_price(reference)}"
    text += "" if line.stop else line.stake.series.doubt()
    distance = -(-beyond * BASIS_POINTS // abs(reference)) if reference else None
    return Refusal(False, "price_collar", text, None, NAME, position.collar, distance, NAME, position.tradable)


class PriceCollar(Rule):
    def __init__(self, allows_market: bool) -> None:
        self.allows_market = allows_market

    def check(self, message: Message) -> Refusal | None:
        line: Line | None = None if message.kind == BLOCK_TRADE else message.first
        while line is not None:
            refusal = _check(line, self.allows_market) if line.new_price else None
            if refusal is not None:
                return refusal
            line = line.next
        return None


def build(group: Group) -> Rule | None:
    is_set = any(position.collar != NO_LIMIT for position in group.positions.values())
    return PriceCollar(group.settings.get(ALLOW) == 1) if is_set else None
