"""Everything that the state machine knows, and the events that it has yet to hand over."""

import datetime
from collections import deque
from collections.abc import Sequence
from typing import Final, final

from tradeguard.engine.core.hooks import Hooks
from tradeguard.engine.core.orders import Order, Series, Trade, TradingId, side_name
from tradeguard.engine.core.packs import Codes
from tradeguard.engine.core.tape import Tape
from tradeguard.engine.core.trades import Trades
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.accounts import Accounts
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.answers import Amount, Firm, Whose
from tradeguard.engine.protocol.events import Addressed, CancelledOnBreachEvent, Event, LevelEvent
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.protocol.replies import Refused, invalid, refuse, unknown
from tradeguard.engine.risk.gauge import LEVEL_NAMES, Gauge, Monitor
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import Message


@final
class Load:
    """A batch in parts: see loads.py."""

    def __init__(self, parts: int = 0) -> None:
        self.parts = parts
        self.steps: Final[deque[commands.SetUp]] = deque()  # those yet to be applied
        self.accounts: Final[dict[str, None]] = {}  # that they name
        self.commodities: Final[set[str]] = set()  # that they define
        self.stale: Final[list[Holding]] = []  # still margined by an array that has been replaced
        self.drafts: Final[list[Series]] = []  # one for each `instrument`, made as it came to spare the roll the time

    def add(self, steps: Sequence[commands.SetUp]) -> "Load":
        self.steps.extend(steps)
        for step in steps:
            if isinstance(step, (commands.Holding, commands.Equity)):
                self.accounts[step.account] = None
            elif isinstance(step, commands.Commodity):
                self.commodities.add(step.commodity)
        return self


@final
class State:
    def __init__(self, recording: bool = True) -> None:
        self.monitor: Final = Monitor()
        self.date: datetime.date | None = None
        self.clock_offset = 0  # the time of day, less `monitor.now`, which is elapsed time and never steps
        self.external = False
        self.await_venue = False  # only the outside venue's word ends an order
        self.routing: dict[str, str] | None = None  # for `venue_of`; None while every series has a venue
        self.recovering: dict[str, dict[str, str]] = {}  # by venue, the routing that led orders to it
        self.last_stop = 0
        self.series: Final[dict[str, Series]] = {}
        self.listings = 0  # rises when an outright series is listed or corrected, for those that index them
        self.groups: Final[dict[str, Group]] = {}
        self.bases: dict[str, Group] = {}  # by participant
        self.trading_ids: Final[dict[str, TradingId]] = {}
        self.members: dict[str, list[TradingId]] = {}  # by group, in the order of `trading_ids`
        self.accounts: Final = Accounts()
        self.stale_after = 0  # seconds; 0 if no mark is ever stale
        self.marks_due = 0  # when they are next looked at
        self.marks_quiet_until = 0
        self.outside_fills: dict[tuple[str, str, str], None] = {}  # today's, by trading ID, source and trade id
        self.loads: Final[dict[str, Load]] = {}  # those whose last part has yet to come, oldest first
        self.loading: Load | None = None  # the one that is being applied
        self.clearer_secrets: dict[str, str] = {}
        self.former_seqs: dict[str, int] = {}  # of removed trading IDs, in case they return
        self.leaving: set[str] = set()  # removed trading IDs, kept while the venue holds orders of theirs
        self.to_pack: Final[deque[list[Order]]] = deque()  # finished orders, a pack's worth at a time, oldest first
        self.codes = Codes()  # for packed orders
        self.prices = Codes()
        self.trades = Trades()
        self.tape = Tape()
        self.waiting_block_trades: dict[str, list[Order]] = {}  # by BlockTradeReport.key, oldest first
        self.market = Hooks()
        self.cleared = 0  # the last trade that the market has booked
        self.barred: set[str] = set()  # clearers that operations have disconnected
        self.recording = recording  # False: nobody wants the events
        self.acknowledged = False  # no rule may refuse the order in hand: it is Flatten's, or another release took it
        self.cancelled_none = False  # another release ran the command in hand, and told of no cancellation
        self.events: list[Event] = []
        self.message: Message | None = None  # every order is screened in this one, to spare two allocations
        # What the command in hand has moved, until `enforce_limits`.
        self.touched: Order | None = None
        self.retests: Final[list[tuple[Group, Order | None]]] = []
        self.changed_books: list[Series] = []

    def __del__(self) -> None:
        while (order := self.touched) is not None:  # left by a command that raised, and of any length
            self.touched, order.next_touched = order.next_touched, None
        for trading_id in self.trading_ids.values():
            trading_id.release()
        for group in self.groups.values():
            group.release()
        self.accounts.release()

    # Look-ups, which raise the refusal

    def group(self, name: str) -> Group:
        group = self.groups.get(name)
        if group is None:
            raise Refused(unknown("group", name))
        return group

    def trading_id(self, name: str) -> TradingId:
        trading_id = self.trading_ids.get(name)
        if trading_id is None:
            raise Refused(unknown("user", name))
        return trading_id

    def account(self, name: str) -> Account:
        account = self.accounts.by_name.get(name)
        if account is None:
            raise Refused(unknown("account", name))
        return account

    def account_of(self, group: Group, name: str) -> Account:
        """One that the group's participant may use. Of any other, the refusal doesn't say that it exists."""
        account = self.accounts.by_name.get(name)
        if account is None or account.participant != group.participant or account.clearer != group.clearer:
            raise Refused(refuse("unknown_account", f"{group.participant} has no account {name}"))
        return account

    def account_for(self, trading_id: TradingId, name: str | None) -> Account | None:
        """Where an order goes."""
        return trading_id.account if name is None else self.account_of(trading_id.group, name)

    def listed(self, name: str) -> Series:
        series = self.series.get(name)
        if series is None or series.retired:
            raise Refused(unknown("series", name))
        return series

    def base(self, participant: str) -> Group:
        group = self.bases.get(participant)
        if group is None:
            raise Refused(refuse("unknown_group", f"{participant} has no BASE group"))
        return group

    def scope(self, ptlg: str | None, participant: str | None, clearer: str | None, user: str | None) -> list[Group]:
        """The groups that exactly one of these names."""
        if [ptlg, participant, clearer, user].count(None) != 3:
            raise Refused(invalid("Give exactly one of `ptlg`, `participant`, `clearer`, `user` and `account`"))
        if ptlg is not None:
            return [self.group(ptlg)]
        if user is not None:
            return [self.trading_id(user).group]
        groups = [
            group for group in self.groups.values() if participant == group.participant or clearer == group.clearer
        ]
        if not groups:
            raise Refused(refuse("unknown_group", f"{participant or clearer} has no groups"))
        return groups

    def format_time(self, at: int) -> str:
        """A reading of `monitor.now`, as the time of day."""
        return format_time(at + self.clock_offset)

    def trade(self, number: int) -> Trade | None:
        index = number - self.trades.first
        return self.trades.at(index) if 0 <= index < len(self.trades) else None

    def place_of(self, trade: Trade, buy: bool) -> int:
        """Of one of its sides, on the tape."""
        return 2 * (trade.number - self.trades.first) + int(buy)

    def regroup(self) -> None:
        """After trading IDs have moved or gone."""
        self.members = {name: [] for name in self.groups}
        for trading_id in self.trading_ids.values():
            self.members[trading_id.group.name].append(trading_id)
        for group in self.groups.values():
            self.count_stopped_users(group)

    def count_stopped_users(self, group: Group) -> None:
        group.stopped_users = sum([1 for trading_id in self.members[group.name] if trading_id.stop_id])
        group.rules = None
        group.changed = True

    # Events

    def emit(self, event: Event) -> None:
        if self.recording:
            self.events.append(event)


def firm(group: Group) -> Firm:
    """How an event for a group's console and audit trail begins."""
    return {"ptlg": group.name, "clearer": group.clearer, "participant": group.participant}


def whose(account: Account) -> Whose:
    """How an event about an account begins."""
    return {"account": account.name, "clearer": account.clearer, "participant": account.participant}


def addressed(order: Order, series: Series) -> Addressed:
    """How an event for an order's owner begins. It takes that trading ID's next number."""
    trading_id = order.trading_id
    trading_id.seq += 1
    return {"user": trading_id.name, "seq": trading_id.seq, "id": order.id, "series": series.name}


def level_event(
    subject: Whose, counter: str, tradable: str | None, level: int, value: Amount, limit: int, cause: Order | None
) -> LevelEvent:
    return {
        "event": "level",
        **subject,
        "counter": counter,
        "tradable": tradable,
        "level": LEVEL_NAMES[level],
        "value": value,
        "limit": limit,
        "user": None if cause is None else cause.trading_id.name,
        "id": None if cause is None else cause.id,
        "side": None if cause is None else side_name(cause.buy),
        "series": None if cause is None else cause.series.name,
    }


def cancelled_on_breach(subject: Whose, gauge: Gauge, cancelled: int, remaining: int) -> CancelledOnBreachEvent:
    return {
        "event": "cancelled_on_breach",
        **subject,
        "counter": gauge.counter,
        "tradable": gauge.tradable,
        "cancelled": cancelled,
        "remaining": remaining,
    }
