"""What the state machine keeps: series, trading IDs, orders and trades."""

from sys import intern
from typing import Any, Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.core.book import Book, Entry
from tradeguard.engine.core.packs import PackedOrders
from tradeguard.engine.core.records import Ask, Terms
from tradeguard.engine.credit.account import Account, Legs
from tradeguard.engine.protocol.commands import Instrument
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.risk.contract import Contract
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import Line, Message
from tradeguard.engine.risk.rulebook import new_user_memory
from tradeguard.engine.risk.stake import Stake

DAY: Final = 0
GTC: Final = 1
GTD: Final = 2
FAK: Final = 3  # from here on, an order never rests
FOK: Final = 4
TIF_NAMES: Final = ["day", "gtc", "gtd", "fak", "fok"]
TIFS: Final = {name: number for number, name in enumerate(TIF_NAMES)}

ACTIVE: Final = 0
INACTIVE: Final = 1
DONE: Final = 2
STATE_NAMES: Final = ["active", "inactive", "done"]

PLAIN: Final = Terms()


def side_name(buy: bool) -> str:
    return "buy" if buy else "sell"


def shown_price(price: int, terms: Terms) -> str | None:
    return None if terms is not PLAIN and (terms.auction or terms.market) else format_price(price)


def _order_table() -> "dict[str, Order]":
    """A dict stores its keys' hashes only once it has held a key that isn't a string.

    Without them, each collision and each resize reads old ids, which left the processor's cache long ago.
    """
    table: dict[Any, Any] = {0: None}
    del table[0]
    return table


@final
@mypyc_attr(acyclic=True)
class Series(Contract):
    def __init__(self, spec: Instrument) -> None:
        super().__init__(intern(spec.series))
        self.spec = spec
        self.tick = 1
        self.central_max_size = NO_LIMIT
        self.book: Final = Book()
        self.suspended = False
        self.retired = False  # delisted today; it stays until the roll, for the day's orders and trades
        self.phase = 0  # the market's own; 0 is open
        self.market_rules = False  # the market sets it while its hooks must see this series' orders
        self.book_changed = False
        # Of a draft that waits for a roll: see `instruments.draft_ahead`.
        self.corrects: Series | None = None
        self.corrects_listing: object = None


@final
@mypyc_attr(acyclic=True)
class TradingId:
    def __init__(self, name: str, group: Group) -> None:
        self.name = name
        self.group = group
        self.account: Account | None = None  # where its orders go when they name none
        self.stop_id = 0
        self.memory: Final = new_user_memory()
        self.suspended = False
        self.secret: str | None = None  # a hash
        self.seq = 0  # of its last event
        # Today's orders are in one of these two: see finished.py. A live one is never packed.
        self.unpacked: dict[str, Order] = _order_table()
        self.packed = PackedOrders()
        self.finished: list[Order] = []  # the latest, until they are enough for a pack
        self.last_number = 0
        self.quotes: dict[str, list[Order]] = {}  # by series
        self.newest: Order | None = None  # the live orders, chained in the order of their numbers
        self.live_count = 0
        self.pending_cancels = 0

    def message(self, kind: int, group: Group, first: Line) -> Message:
        """For `group`'s rules to judge."""
        return Message(kind, self.name, self.stop_id != 0, self.memory, group, first)

    def live(self) -> "list[Order]":
        """Its active and inactive orders and waiting block trades, oldest first."""
        orders = []
        order = self.newest
        while order is not None:
            orders.append(order)
            order = order.older
        orders.reverse()
        return orders

    def has_used(self, id: str) -> bool:
        return id in self.unpacked or self.packed.find(id) >= 0

    def order_count(self) -> int:
        return len(self.unpacked) + self.packed.count

    def number(self, order: "Order") -> None:
        self.last_number += 1
        order.number = self.last_number

    def link(self, order: "Order") -> None:
        order.older = self.newest
        if self.newest is not None:
            self.newest.newer = order
        self.newest = order
        self.live_count += 1
        self.group.changed = True
        if order.account is not None:
            order.account.add_orders(1, 0)

    def unlink(self, order: "Order") -> None:
        if order.older is not None:
            order.older.newer = order.newer
        if order.newer is None:
            self.newest = order.older
        else:
            order.newer.older = order.older
        order.older = order.newer = None
        self.live_count -= 1
        self.group.changed = True
        if order.account is not None:
            order.account.add_orders(-1, 0)

    def forget_finished(self) -> None:
        self.unpacked, self.packed, self.finished = _order_table(), PackedOrders(), []
        self.last_number = 0
        for order in self.live():
            self.unpacked[order.id] = order
            self.number(order)
            order.queued = False

    def release(self) -> None:
        while self.newest is not None:
            self.newest.series.book.remove(self.newest)
            self.unlink(self.newest)
        for order in self.unpacked.values():
            order.outside = None
        self.forget_finished()
        self.quotes.clear()


@final
@mypyc_attr(acyclic=True)
class Order(Entry):
    """An order, a side of a quote or a block trade. `open` is always what the counters hold for it."""

    def __init__(
        self, trading_id: TradingId, id: str, series: Series, stake: Stake, price: int, qty: int, tif: int, terms: Terms
    ) -> None:
        super().__init__(stake.buy, price)
        self.trading_id: Final = trading_id
        self.id: Final = id
        self.series = series
        self.stake = stake
        self.account: Account | None = None
        self.qty = qty
        self.filled = 0
        self.tif = tif
        self.terms = terms
        self.number = 0  # its place among its trading ID's orders, which is their order in a snapshot
        self.at = 0
        self.rated_at = -1  # when it counted toward the order rate
        self.state = ACTIVE
        self.quote = False
        self.queued = False  # to be packed
        self.fetched = False  # since it last waited to be packed
        self.block_trade: BlockTradeReport | None = None
        self.pending_cancel: str | None = None  # the reason, while a cancel waits for the session or the venue
        self.older: Order | None = None
        self.newer: Order | None = None
        # Until the limits are next tested.
        self.touched = False
        self.traded = False
        self.next_touched: Order | None = None
        # At an outside venue.
        self.cancelling = False
        self.ended = False  # the venue has reported `done`
        self.unanswered = 0  # of a FAK or FOK order
        self.outside: Outside | None = None

    def set_pending_cancel(self, reason: str | None) -> None:
        """From none to a reason, or back."""
        change = -1 if reason is None else 1
        self.pending_cancel = reason
        self.trading_id.pending_cancels += change
        if self.account is not None:
            self.account.add_orders(0, change)

    def left(self) -> int:
        """The quantity that may still trade."""
        return 0 if self.state == DONE else max(self.qty - self.filled, 0)


@final
@mypyc_attr(acyclic=True)
class Outside:
    """What an outside venue has said, or has yet to say, of an order."""

    def __init__(self) -> None:
        self.asks: tuple[Ask, ...] = ()  # unanswered amendments, oldest first; a list would burden the collector
        self.fills: dict[str, Trade | None] = {}  # by the venue's trade id; None for an earlier day's
        self.leaves = 0  # what the venue says is open, while that is more than its other reports explain

    def filled_today(self) -> int:
        return sum([trade.qty for trade in self.fills.values() if trade is not None and not trade.busted])


@final
@mypyc_attr(acyclic=True)
class BlockTradeLeg:
    def __init__(self, series: Series, buy: bool, price: int, qty: int) -> None:
        self.series = series
        self.buy = buy
        self.price = price
        self.qty = qty


@final
@mypyc_attr(acyclic=True)
class BlockTradeReport:
    def __init__(self, legs: list[BlockTradeLeg], participant: str, counterparty: str | None) -> None:
        self.legs = legs
        self.participant = participant
        self.counterparty = counterparty

    def signed_legs(self, sign: int) -> Legs:
        """As an account counts them. A `sign` of -1 gives the other side's."""
        return tuple([(leg.series, sign * leg.qty if leg.buy else -sign * leg.qty) for leg in self.legs])

    def key(self, turned: bool = False) -> str:
        """What two reports must agree on, whatever the order of their legs."""
        firms = [self.counterparty, self.participant] if turned else [self.participant, self.counterparty]
        return repr((firms, sorted([(leg.series.name, leg.buy != turned, leg.price, leg.qty) for leg in self.legs])))


@final
@mypyc_attr(acyclic=True)
class Posting:
    """How a trade counts for accounts. A take-up moves a side to another account than its order's."""

    def __init__(self, buyer: Account | None, seller: Account | None, night: bool) -> None:
        self.buyer = buyer
        self.seller = seller
        self.night: Final = night
        self.leg_costs: tuple[int, ...] = ()  # of one lot of a combination: each leg's ratio times its price


@final
@mypyc_attr(acyclic=True)
class Trade:
    """A line of the day's tape. It only names its orders, which may be packed: `finished.order_of` finds them."""

    def __init__(self, number: int, at: int, series: Series, price: int, qty: int, kind: str) -> None:
        self.number = number
        self.at = at
        self.series = series
        self.price = price
        self.qty = qty
        # A side is None if it is not ours, or is recorded in another series. Its group is the one that counts it.
        self.buyer: TradingId | None = None
        self.buy_group: Group | None = None
        self.buy_id = ""
        self.seller: TradingId | None = None
        self.sell_group: Group | None = None
        self.sell_id = ""
        self.kind = kind  # book, block, outside (a venue's), elsewhere (`outside_fill`), or one of the market's
        self.at_market = False  # a venue's fill of an order that has no price
        self.busted = False
        self.facing: int | None = None  # the best price on the incoming order's side, for the error band
        self.posting: Posting | None = None  # None unless it has moved an account

    def set_side(self, buy: bool, trading_id: TradingId, group: Group, id: str) -> None:
        if buy:
            self.buyer, self.buy_group, self.buy_id = trading_id, group, id
        else:
            self.seller, self.sell_group, self.sell_id = trading_id, group, id

    def trading_id(self, buy: bool) -> TradingId | None:
        return self.buyer if buy else self.seller

    def group(self, buy: bool) -> Group | None:
        return self.buy_group if buy else self.sell_group

    def order_id(self, buy: bool) -> str:
        return self.buy_id if buy else self.sell_id

    def account(self, buy: bool) -> Account | None:
        posting = self.posting
        return None if posting is None else posting.buyer if buy else posting.seller

    def is_priced_here(self) -> bool:
        """Whether its price is this market's."""
        return self.kind != "block" and self.kind != "elsewhere" and not self.is_unpriced()

    def is_unpriced(self) -> bool:
        """A venue filled an order that has no price, and gave none."""
        return self.at_market and self.price == 0

    def stakes(self) -> list[Stake]:
        """Those that count our sides."""
        stakes = []
        for buy in (True, False):
            group = self.group(buy)
            if group is not None:
                stakes.append(group.stake(self.series, buy))
        return stakes
