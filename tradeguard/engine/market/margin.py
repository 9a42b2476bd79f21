"""Margin calls, and the capital-based position limit that stands in for them after hours."""

from typing import Final, NamedTuple

import msgspec

from tradeguard.engine.market.positions import Account, Position, in_hkd, net

LEAST_MARKET_OPEN_CALL: Final = 2_000_000 * 100_000_000
DEPOSIT_PERCENT: Final = 25


class Line(NamedTuple):
    """One account's part of a call."""

    account: Account
    position: Position
    price: int
    points: int  # the loss, as a price difference times contracts
    variation: int
    margin: int


class Capital(msgspec.Struct, array_like=True):
    limit: int | None = None
    deposit: int = 0
    state: str = "within"  # within, covered, over or adding
    told_at_margin: int = 0  # the margin on its net positions when it was last found over or adding


def called_position(account: Account, market_open: bool) -> Position:
    return account.opening if market_open and account.opening is not None else account.current


def line_of(account: Account, price: int, market_open: bool) -> Line:
    position = called_position(account, market_open)
    cost = account.cost if position is account.current else account.opening_cost
    points = cost - net(position) * price
    margin = (position.long + position.short) * account.terms.margin
    return Line(account, position, price, points, in_hkd(account.terms, points), margin)


def collect(lines: list[Line]) -> None:
    """Marks the contracts at the call's prices, and leaves collateral equal to margin."""
    for line in lines:
        account = line.account
        account.cost -= line.points
        account.collateral = line.margin
        if account.opening is not None:
            account.opening_cost = net(account.opening) * line.price


def net_margin(accounts: list[Account], prices: dict[str, int]) -> tuple[int, int]:
    """The margin on a clearer's net next-day positions, and its unpaid loss on them at `prices`."""
    contracts: dict[str, int] = {}
    rates: dict[str, int] = {}
    loss = 0
    for account in accounts:
        contracts[account.series] = contracts.get(account.series, 0) + net(account.next)
        rates[account.series] = account.terms.margin
        if account.series in prices or not net(account.next):
            worth = net(account.next) * prices.get(account.series, 0)
            loss += in_hkd(account.terms, account.cost + account.night_cost - worth)
    return sum(abs(qty) * rates[series] for series, qty in contracts.items()), max(loss, 0)


def deposit_needed(capital: Capital, total: int) -> int:
    """The advance deposit that covers the excess of `total` over the limit, rounded up to the cent."""
    if capital.limit is None or total <= capital.limit:
        return 0
    cent = 1_000_000
    return -(-(total - capital.limit) * DEPOSIT_PERCENT // (100 * cent)) * cent


def review(capital: Capital, margin: int, loss: int) -> bool:
    """Brings the clearer's state up to date, and says whether it changed."""
    before = capital.state
    needed = deposit_needed(capital, margin + loss)
    if not needed:
        capital.state = "within"
    elif capital.deposit >= needed:
        capital.state = "covered"
    elif before in ("within", "covered"):
        capital.state = "over"
        capital.told_at_margin = margin
    elif margin > capital.told_at_margin:
        capital.state = "adding"
    else:
        capital.told_at_margin = margin
    return capital.state != before
