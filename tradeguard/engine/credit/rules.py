"""An account's refusals. They come rule by rule, and within a rule the lowest account's comes first."""

from typing import Final, TypeAlias

from msgspec.structs import replace

from tradeguard.engine.credit.account import Account, Legs, legs_of
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.credit.margin import MONEY_DECIMALS
from tradeguard.engine.protocol.numbers import format_cents, format_scaled, with_commas
from tradeguard.engine.protocol.reasons import Reason
from tradeguard.engine.protocol.replies import Refusal, hkats_refusal
from tradeguard.engine.risk.exact import value_of
from tradeguard.engine.risk.message import Line, Message

Orders: TypeAlias = list[tuple[Legs, int]]  # each with the lots that it adds, or frees if they are negative
Side: TypeAlias = tuple[Holding, bool]

_HEDGE: Final = ". It closes a position that hedges others, so close them together"


def judge(account: Account, message: Message) -> Refusal | None:
    """An order, an amendment or a quote. Nothing changes."""
    if _has_room(account, message):
        return None
    orders: Orders = []
    line: Line | None = message.first if message.counted else None
    while line is not None:
        if line.added and line.same_account:
            orders.append((legs_of(line.stake.series, line.stake.buy), line.added))
        line = line.next
    return judge_orders(account, orders)


def _has_room(account: Account, message: Message) -> bool:
    """True only if it passes. Most messages would even with no offset at all, and few need a trial."""
    most = 0
    holding: Holding | None = None
    line: Line | None = message.first
    while line is not None:
        qty = line.added
        if qty > 0:
            stake = line.stake
            if stake.legs is not None:
                return False
            holding, buy = account.holding(stake.series), stake.buy
            by_type = holding.by_type
            if not holding.by_class.has_room(buy, qty) or (by_type is not None and not by_type.has_room(buy, qty)):
                return False
            most += value_of(qty, holding.most(buy))
        line = line.next
    if _allows(account, most):
        return True
    first = message.first
    return holding is not None and first.next is None and _allows(account, holding.rise(first.stake.buy, first.added))


def _allows(account: Account, rise: int) -> bool:
    """Whether it and all above it are free to trade, and have credit for this many more cents of margin."""
    level: Account | None = account
    while level is not None:
        if level.stop_id or level.liquidate_only or level.is_blocked():
            return False
        margin = level.worst_margin + rise
        if rise > 0 and (margin > level.max_margin or (level.has_line and (level.revalued or margin > level.funded))):
            return False
        level = level.parent
    return True


def judge_orders(account: Account, orders: Orders) -> Refusal | None:
    """The orders are counted, the figures are read, and the orders are taken out again."""
    lineage = account.lineage()
    for level in lineage:
        if level.stop_id:
            return replace(hkats_refusal("stopped"), account=level.name)
    sides = [(account.holding(series), qty > 0) for legs, lots in orders if lots > 0 for series, qty in legs]
    if not sides:
        return None
    totals = [
        (total, buy, max(total.side(buy), 0))
        for holding, buy in sides
        for total in (holding.by_class, holding.by_type)
        if total is not None
    ]
    before = account.worst_margin
    for legs, lots in orders:
        account.add_legs(legs, lots)
    raised = [(total.tradable, buy) for total, buy, was in totals if total.side(buy) > was]
    closes = all(holding.closable(buy) >= 0 for holding, buy in sides)
    refusal = None if closes else _liquidating(lineage, sides)
    refusal = refusal or _over_position(lineage, raised)
    if refusal is None and account.worst_margin > before:
        refusal = _over_credit(lineage, _HEDGE if closes else "")
    for legs, lots in orders:
        account.add_legs(legs, -lots)
    return refusal


def _liquidating(lineage: list[Account], sides: list[Side]) -> Refusal | None:
    switched = [level for level in lineage if level.liquidate_only]
    blocked = switched or [level for level in lineage if level.is_blocked()]
    if not blocked:
        return None
    holding, buy = [side for side in sides if side[0].closable(side[1]) < 0][0]
    why = "is set to liquidate only" if switched else "has passed its loss limit"
    most = max(-holding.qty if buy else holding.qty, 0)
    text = f"{blocked[0].name} {why}. Open {'purchases' if buy else 'sales'} of {holding.series.name}"
    text += f" may total {most:,}, which closes the position"
    limit, counter = ("LIQUIDATE_ONLY", None) if switched else ("MAX_LOSS", "LOSS")
    return Refusal(False, "liquidate_only", text, limit=limit, counter=counter, account=blocked[0].name)


def _over_position(lineage: list[Account], raised: list[tuple[str, bool]]) -> Refusal | None:
    for level in lineage:
        for tradable, buy in raised:
            total, side = level.total(tradable), "LONG" if buy else "SHORT"
            value, limit = total.side(buy), total.limit(buy)
            if value > limit:
                text = f"{level.name} could be {side.lower()} more {tradable} than its limit"
                figures = f" of {limit:,}: {value:,} with its open orders"
                refusal = _refusal("account_position", level, text, figures, f"MAX_{side}", limit, value, side)
                return replace(refusal, tradable=tradable)
    return None


def _over_credit(lineage: list[Account], advice: str) -> Refusal | None:
    for level in lineage:
        limit = level.margin_gauge.limit
        if level.worst_margin > level.max_margin:
            text, value = f"The margin of {level.name} could pass its limit", format_cents(level.worst_margin)
            figures = f" of HKD {limit:,}: {with_commas(value)} with its open orders"
            refusal = _refusal("credit", level, text, figures, "MAX_MARGIN", limit, value, "WORST_MARGIN")
            return replace(refusal, text=refusal.text + advice)
    for level in lineage:
        if level.has_line and level.available() < 0:
            text, limit = (
                f"It raises margin, and would leave {level.name} short of funds",
                level.settings.get("CREDIT_LINE"),
            )
            value = format_scaled(level.available(), MONEY_DECIMALS)
            figures = f" by HKD {with_commas(value[1:])}"
            refusal = _refusal("credit", level, text, figures, "CREDIT_LINE", limit, value, "AVAILABLE")
            return replace(refusal, text=refusal.text + advice)
    return None


def _refusal(
    reason: Reason, level: Account, text: str, figures: str, name: str, limit: int, value: int | str, counter: str
) -> Refusal:
    """A parent's figures cover other participants' accounts, so a trading ID is not told them."""
    if level.participant is None:
        return Refusal(False, reason, text, None, name, None, None, counter, account=level.name)
    return Refusal(False, reason, text + figures, None, name, limit, value, counter, account=level.name)
