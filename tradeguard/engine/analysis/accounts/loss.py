"""What made an account's loss: in each series, the opening position as its price moved, and today's trades."""

from decimal import Decimal

from tradeguard.engine.analysis.accounts.figures import unscaled
from tradeguard.engine.analysis.story import Lost
from tradeguard.engine.analysis.words import exact
from tradeguard.engine.credit.account import DUST, Account
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.protocol.answers import TradeRow
from tradeguard.engine.protocol.numbers import format_price, parse_price


def on_opening(holding: Holding) -> int:
    """The loss, exactly, had it not traded today."""
    mark = holding.series.mark
    return 0 if mark is None else (holding.opening_cost - holding.opening * mark) * holding.series.point_value()


def money(amount: int) -> Decimal:
    """An exact amount, rounded as the counter is: a loss upward."""
    return unscaled(-(-amount // DUST))


def row(holding: Holding) -> Lost:
    mark, opening, whole = holding.series.mark, money(on_opening(holding)), money(-holding.profit())
    priced = holding.opening and not holding.unpriced
    return {
        "account": holding.account.name,
        "series": holding.series.name,
        "opening": holding.opening,
        "opening_price": format_price(holding.opening_cost // holding.opening) if priced else None,
        "qty": holding.qty,
        "mark": None if mark is None else format_price(mark),
        "stale": holding.series.stale,
        "from_opening": exact(opening),
        "from_trades": exact(whole - opening),
        "amount": exact(whole),
    }


def of_trade(account: Account, trade: TradeRow) -> Decimal | None:
    """At the mark. None for one that counts for nothing: a combination counts as its legs."""
    holding = account.holdings.get(trade["series"])
    if holding is None or holding.series.mark is None or trade["busted"]:
        return None
    qty = trade["qty"] if trade["side"] == "buy" else -trade["qty"]
    return money(qty * (parse_price(trade["price"]) - holding.series.mark) * holding.series.point_value())
