"""One participant's position in one series, as the clearing house keeps it."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.market.terms import Terms
from tradeguard.engine.risk.exact import value_of

_ONE: Final = 100_000_000  # prices, money, multipliers and rates are all in hundred-millionths


@final
@mypyc_attr(acyclic=True)
class Position:
    def __init__(self, long: int = 0, short: int = 0) -> None:
        self.long = long
        self.short = short


@final
@mypyc_attr(acyclic=True)
class Account:
    def __init__(self, participant: str, clearer: str, series: str, terms: Terms) -> None:
        self.participant = participant
        self.clearer = clearer
        self.series = series
        self.terms = terms
        self.overnight = Position()
        self.current = Position()
        self.next = Position()
        self.cost = 0  # the sum of signed quantity times the price at which each contract was last marked
        self.night_cost = 0  # of after-hours trades, which join `cost` at the roll
        self.opening: Position | None = None  # `current` when the day's trading began
        self.opening_cost = 0
        self.collateral = 0


def net(position: Position) -> int:
    return position.long - position.short


def change(position: Position, buy: bool, qty: int, close: bool) -> int:
    """Books a trade, and returns how many contracts it closed."""
    closed = min(qty, position.short if buy else position.long) if close else 0
    if buy:
        position.short -= closed
        position.long += qty - closed
    else:
        position.long -= closed
        position.short += qty - closed
    return closed


def book_opening(account: Account, buy: bool, price: int, qty: int) -> None:
    """A day trade that opens a position, as nearly all do."""
    if buy:
        account.cost += value_of(qty, price)
        account.current.long += qty
        account.next.long += qty
    else:
        account.cost -= value_of(qty, price)
        account.current.short += qty
        account.next.short += qty


def book(account: Account, buy: bool, price: int, qty: int, close: bool, night: bool) -> tuple[int, int]:
    """Books a trade, and returns how many contracts it closed in `current` and in `next`."""
    cost = price * qty if buy else -price * qty
    if night:
        account.night_cost += cost
        return 0, change(account.next, buy, qty, close)
    account.cost += cost
    return change(account.current, buy, qty, close), change(account.next, buy, qty, close)


def unbook(account: Account, buy: bool, price: int, qty: int, closed: tuple[int, int], night: bool) -> None:
    """Takes a trade out again: what it opened is closed, and what it closed is open."""
    reprice(account, buy, -price, qty, night)
    _undo(account.next, buy, qty, closed[1])
    if not night:
        _undo(account.current, buy, qty, closed[0])


def _undo(position: Position, buy: bool, qty: int, closed: int) -> None:
    change(position, not buy, qty - closed, close=True)
    change(position, not buy, closed, close=False)


def reprice(account: Account, buy: bool, by: int, qty: int, night: bool) -> None:
    cost = by * qty if buy else -by * qty
    if night:
        account.night_cost += cost
    else:
        account.cost += cost


def net_down(position: Position, qty: int) -> None:
    position.long -= qty
    position.short -= qty


def note_opening(account: Account) -> None:
    account.opening = Position(account.current.long, account.current.short)
    account.opening_cost = account.cost


def roll(account: Account) -> None:
    account.overnight = account.current
    account.current = Position(account.next.long, account.next.short)
    account.cost += account.night_cost
    account.night_cost = 0
    account.opening = None
    account.opening_cost = 0


def expire(account: Account, final_price: int | None) -> None:
    """Settles the position in cash. The next day-end call collects the difference and frees the collateral."""
    account.cost = 0 if final_price is None else account.cost - net(account.current) * final_price
    account.current = Position()
    account.next = Position()


def is_empty(account: Account) -> bool:
    positions = (account.overnight, account.current, account.next)
    amounts = (account.cost, account.night_cost, account.collateral)
    return not any(amounts) and not any(position.long or position.short for position in positions)


def in_hkd(terms: Terms, points: int) -> int:
    """The worth of a price difference, rounded half up to the cent."""
    cent = _ONE // 100
    exact = points * terms.multiplier * terms.currency_rate
    exact_cent = cent * _ONE * _ONE
    cents = (2 * abs(exact) + exact_cent) // (2 * exact_cent)
    return cents * cent if exact >= 0 else -cents * cent
