"""Self-match prevention: which orders must not trade with each other, and the test for it in front of a venue."""

from heapq import heappop, heappush

from tradeguard.engine.core.book import Entry
from tradeguard.engine.core.orders import PLAIN, Order, TradingId
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.group import Group, Resting
from tradeguard.engine.risk.message import QUOTE, Line, Message


def smp_of(state: State, order: Order) -> object:
    """Orders with equal ones never trade. A group's own is the group itself, which no order can name."""
    if order.terms is not PLAIN and order.terms.smp is not None:
        return order.terms.smp
    group = order.stake.group
    return group if group.no_self_match and state.monitor.enabled else None


def has_smp(state: State, entry: Entry, smp: object) -> bool:
    return isinstance(entry, Order) and smp_of(state, entry) == smp


def loser(newer: Order, older: Order) -> Order:
    """Of two orders that would match themselves, the one that is cancelled."""
    return older if newer.terms.smp_cancels == "oldest" else newer


def fills_whole(state: State, order: Order) -> bool:
    """Whether an order outside the book would fill, before it met an order that cancels it."""
    smp, wanted, opposite = smp_of(state, order), order.qty, order.series.book.side(not order.buy)
    for level in opposite.levels():
        entry = level.first if opposite.reaches(level, order.price) else None
        if entry is None:
            break
        while entry is not None:
            if not has_smp(state, entry, smp):
                wanted -= entry.open
                if wanted <= 0:
                    return True
            elif order.terms.smp_cancels != "oldest":
                return False
            entry = entry.behind
    return False


# In front of a venue there is no book. So a group with NO_SELF_MATCH keeps a heap of its orders for each side of each
# series, with the one that reaches furthest on top. An entry that is out of date is dropped when it gets there.


def _reach(order: Order) -> int:
    """Lower is nearer to the other side. Until the venue answers an amendment, the order may be at either price."""
    prices = [order.price] if order.outside is None else [order.price, *[ask.price for ask in order.outside.asks]]
    return -max(prices) if order.buy else min(prices)


def note_resting(resting: Resting, order: Order) -> None:
    """A market order doesn't rest in the venue's book, and nobody can tell when a stop order does."""
    if order.terms is not PLAIN and (order.terms.market or order.terms.stop is not None):
        return
    heap = resting.setdefault((order.series.name, order.buy), [])
    heappush(heap, (_reach(order), order.trading_id.name, order.id))


def _resting(state: State, group: Group) -> Resting:
    resting = group.resting
    if resting is None:
        resting = group.resting = {}
        for trading_id in state.members[group.name]:
            for order in trading_id.live():
                if order.open and order.block_trade is None:
                    note_resting(resting, order)
    return resting


def _nearest(state: State, group: Group, series: str, buy: bool, replaced: list[Order]) -> int | None:
    """The best price among the group's orders on one side, but for those that are being replaced."""
    heap = _resting(state, group).get((series, buy), [])
    set_aside: set[tuple[int, str, str]] = set()
    price: int | None = None
    while heap and price is None:
        reach, user, id = heap[0]
        order = state.trading_ids[user].unpacked.get(id)
        if order is None or not order.open or order.buy != buy or order.series.name != series or _reach(order) != reach:
            heappop(heap)
        elif order in replaced:
            set_aside.add(heappop(heap))
        else:
            price = -reach if buy else reach
    for entry in set_aside:
        heappush(heap, entry)
    return price


def crossing(state: State, trading_id: TradingId, message: Message) -> Refusal | None:
    """In front of a venue: the refusal of a price that would trade with an order of the same group."""
    series = message.first.stake.series.name
    replaced = trading_id.quotes.get(series, []) if message.kind == QUOTE else []
    line: Line | None = message.first
    while line is not None:
        buy = line.stake.buy
        own = _nearest(state, message.group, series, not buy, replaced) if line.new_price else None
        if own is not None and (line.is_unpriced() or (line.price >= own if buy else line.price <= own)):
            text = f"It would trade with the group's own order to {'sell' if buy else 'buy'} at {format_price(own)}"
            return Refusal(False, "self_match", text, None, None, None, None, "NO_SELF_MATCH")
        line = line.next
    return None
