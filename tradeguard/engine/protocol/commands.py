"""The commands, one struct for each `op`.

Building a struct checks nothing: `codec.decode` and `codec.convert` do. Prices and money keep the form that they
arrived in, and the state machine reads them exactly.
"""

import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

from msgspec import Meta, Struct, defstruct, field, structs

from tradeguard.engine.protocol import account_answers, answers
from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.engine.protocol.replies import Answered

if TYPE_CHECKING:
    Number: TypeAlias = str | int | Decimal
else:
    Number = Any  # so that msgspec hands a JSON fraction to the codec's hook, and it is never a float

MAX_ID = 64
MAX_TEXT = 128
MAX_TREE_DEPTH = 8  # of accounts
SCENARIOS = 16  # in a risk array
MAX_CLOSINGS = 25  # in one `flatten`
MAX_PEAK_ACCOUNTS = 500  # in one `peaks`
MAX_PRICES = 10_000  # in one `price`
MAX_MARKS = 1_000  # in one `marks`
MAX_STALE_AFTER = 604_800  # seconds
MAX_PART = 1_000  # commands in one part of a load
MAX_LOAD = 400_000  # and in all its parts

Name = Annotated[str, Meta(min_length=1, max_length=128)]
NewName = Annotated[str, Meta(min_length=1, max_length=128, pattern=r"\A[^\x00-\x1f\x7f]+\Z")]
Text = Annotated[str, Meta(max_length=MAX_TEXT)]
Qty = Annotated[int, Meta(ge=1, le=MAX_QTY)]
Count = Annotated[int, Meta(ge=0, le=2**62)]
Side = Literal["buy", "sell"]
Tif = Literal["day", "gtc", "gtd", "fak", "fok"]
OpenClose = Literal["open", "close"]
SmpCancels = Literal["newest", "oldest"]
Matching = Literal["internal", "external"]


class Part(Struct, kw_only=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """An object inside a command."""


class Command(Struct, kw_only=True, tag_field="op", forbid_unknown_fields=True, omit_defaults=True, gc=False):
    at: str | None = None  # only `replay` honours it
    note: Any = None
    expect: Any = None


class Query(Command):
    """A command that changes nothing."""


# Set-up


class Mode(Command, tag="mode"):
    matching: Matching = "internal"
    await_venue: bool | None = None  # only the venue's word ends an order, even at the roll; None changes nothing
    routing: dict[str, str] | None = None  # venues by series, class or type, or "*" for the rest


class Leg(Part):
    series: Name
    ratio: Annotated[int, Meta(ge=-1000, le=1000)]


class Instrument(Command, tag="instrument"):
    series: NewName
    kind: Literal["future", "call", "put", "combo"]
    type: NewName
    class_: NewName = field(name="class")
    long_umr: Number | None = None
    short_umr: Number | None = None
    central_max_size: Count | None = None
    tick: Number = 1
    legs: Annotated[tuple[Leg, ...], Meta(max_length=8)] = ()
    underlying: NewName | None = None
    expiry: datetime.date | None = None
    strike: Number | None = None
    multiplier: Number | None = None
    currency_rate: Number | None = None  # HKD for one unit of the price's currency
    margin: Number | None = None
    settlement: Number | None = None
    clearing_house: Literal["HKCC", "SEOCH"] = "HKCC"
    after_hours: Literal["optional", "always"] | None = None
    adjusted: bool = False
    baits: bool = False
    resettle: bool = False  # `settlement` replaces the market's own price, even if it repeats the last one given
    price_currency: Annotated[str, Meta(pattern=r"\A[A-Z]{3}\Z")] | None = None  # only `currency_rate` counts


class Group(Command, tag="group"):
    ptlg: NewName
    clearer: NewName
    participant: NewName
    base: bool = False


class User(Command, tag="user"):
    user: NewName
    participant: Name
    ptlg: Name | None = None
    account: Name | None = None  # where its orders go when they name none; left out, it has no such account


class Limit(Command, tag="limit", kw_only=True):
    """Names a group or an account."""

    ptlg: Name | None = None
    account: Name | None = None
    name: Name
    value: Number
    tradable: NewName | None = None
    own: bool = False  # the Trading Unit's own limit; the tighter of the two applies


class Tradable(Command, tag="tradable"):
    ptlg: Name
    tradable: NewName


class Secret(Command, tag="secret"):
    hash: Annotated[str, Meta(pattern=r"\A[0-9a-f]{64}\Z")] | None
    user: Name | None = None
    clearer: NewName | None = None


class Suspend(Command, tag="suspend"):
    suspended: bool
    user: Name | None = None
    series: Name | None = None


class Remove(Command, tag="remove"):
    what: Literal["group", "user", "tradable", "series", "account", "risk_array"]
    name: Name
    ptlg: Name | None = None


class Require(Command, tag="require"):
    """Refuses its batch if the group or account has a block that is not in `blocks`, or a stop but `stop_id`."""

    ptlg: Name | None = None
    blocks: list[str] = []
    stop_id: Count | None = None
    account: Name | None = None


class Roll(Command, tag="roll"):
    date: datetime.date


# Set-up of credit


class Account(Command, tag="account"):
    """Sent again, it moves the account or changes its code."""

    account: NewName
    clearer: NewName
    parent: Name | None = None
    participant: NewName | None = None  # only such an account holds anything, and it has no children
    code: NewName | None = None  # FIX's tag 1; by default its name


class Holding(Command, tag="holding"):
    """Replaces a position at the start of the day."""

    account: Name
    series: Name
    qty: Annotated[int, Meta(ge=-MAX_QTY, le=MAX_QTY)]
    price: Number | None = None
    add_after_hours: bool = False  # `qty` leaves out the last after-hours session, whose trades are to be added


class Equity(Command, tag="equity"):
    """Replaces an account's value at the start of the day."""

    account: Name
    amount: Number
    add_after_hours: bool = False  # `amount` leaves out the profit on that session's trades, which is to be added


class Price(Command, tag="price"):
    prices: Annotated[dict[Name, Number], Meta(max_length=MAX_PRICES)]


class Commodity(Command, tag="commodity"):
    commodity: NewName
    spread_charge: Number = 0


class RiskArray(Command, tag="risk_array"):
    series: Name
    commodity: Name
    month: NewName
    losses: Annotated[list[Number], Meta(min_length=SCENARIOS, max_length=SCENARIOS)]  # of one long contract, in HKD
    delta: Number
    short_minimum: Number = 0


CreditSetUp: TypeAlias = Account | Holding | Equity | Price | Commodity | RiskArray
SetUp: TypeAlias = (
    Mode | Instrument | Group | User | Limit | Tradable | Secret | Suspend | Remove | Require | Roll | CreditSetUp
)


class Batch(Command, tag="batch"):
    commands: list[SetUp]
    load: NewName | None = None  # names a batch that comes in parts
    part: Count = 0
    more: bool = False  # other parts follow, and nothing changes until the last


# Trading


class Order(Command, tag="order"):
    user: Name
    id: Name
    series: Name
    side: Side
    qty: Qty
    price: Number | None = None  # only an auction order and a market order have none
    tif: Tif = "day"
    until: datetime.date | None = None
    customer: Text | None = None
    info: Text | None = None
    auction: bool = False
    inactive: bool = False
    t1: bool = False
    give_up: NewName | None = None
    position: OpenClose | Annotated[tuple[OpenClose, ...], Meta(max_length=8)] = "open"
    market: bool = False  # this and the next two are for an outside venue
    stop: Number | None = None
    display: Qty | None = None
    smp: NewName | None = None  # two orders with the same one never trade with each other
    smp_cancels: SmpCancels = "newest"
    account: Name | None = None


class Amend(Command, tag="amend"):
    user: Name
    id: Name
    qty: Qty | None = None
    price: Number | None = None
    tif: Literal["day", "gtc", "gtd"] | None = None
    until: datetime.date | None = None
    customer: Text | None = None
    info: Text | None = None
    stop: Number | None = None
    display: Qty | None = None


class Cancel(Command, tag="cancel"):
    user: Name
    id: Name
    owner: Name | None = None


class QuoteSide(Part):
    price: Number
    qty: Qty


class Quote(Command, tag="quote"):
    user: Name
    id: Name
    series: Name
    bid: QuoteSide | None = None
    ask: QuoteSide | None = None
    account: Name | None = None
    smp: NewName | None = None
    smp_cancels: SmpCancels = "newest"


class QuoteItem(Part):
    id: Name
    series: Name
    bid: QuoteSide | None = None
    ask: QuoteSide | None = None


class MassQuote(Command, tag="mass_quote"):
    user: Name
    quotes: Annotated[list[QuoteItem], Meta(max_length=1000)]
    account: Name | None = None
    smp: NewName | None = None
    smp_cancels: SmpCancels = "newest"


class BlockTradeLeg(Part):
    series: Name
    side: Side
    price: Number
    qty: Qty


class BlockTrade(Command, tag="block"):
    user: Name
    id: Name
    legs: Annotated[list[BlockTradeLeg], Meta(min_length=1, max_length=50)]
    counterparty: Name | None = None
    account: Name | None = None  # it takes the legs as they are given
    other_account: Name | None = None  # it takes the other side of a block trade within the participant


# An outside venue's reports


class Fill(Command, tag="fill"):
    user: Name
    id: Name
    qty: Qty
    price: Number
    trade_id: Name


class Amended(Command, tag="amended"):
    user: Name
    id: Name
    qty: Qty
    refused: bool = False  # tells a refused change of price or validity from an accepted one
    text: Text | None = None
    price: Number | None = None  # if the venue names one
    tif: Literal["day", "gtc"] | None = None  # of an `outside_order`, whose amendments we never asked for


class Restated(Command, tag="restated"):
    """The venue's totals, where its other reports don't explain them."""

    user: Name
    id: Name
    open: Annotated[int, Meta(ge=0, le=MAX_QTY)]  # at least this much counts, until the next `restated` or `done`
    filled: Annotated[int, Meta(ge=0, le=MAX_QTY)] | None = None  # only what earlier days filled can change
    # With these, an order that a roll has forgotten is taken back.
    series: Name | None = None
    side: Side = "buy"
    price: Number = 0
    account: Name | None = None


class Done(Command, tag="done"):
    user: Name
    id: Name
    text: Text | None = None


class Bust(Command, tag="bust"):
    user: Name
    id: Name
    trade_id: Name


class Correct(Command, tag="correct"):
    user: Name
    id: Name
    trade_id: Name
    qty: Qty
    price: Number


class OutsideFill(Command, tag="outside_fill"):
    """A trade whose order did not pass through here."""

    user: Name
    series: Name
    side: Side
    qty: Qty
    price: Number
    trade_id: Name
    account: Name | None = None
    source: Text = ""


class OutsideOrder(Command, tag="outside_order"):
    """An order that did not pass through here. The other reports then tell what becomes of it."""

    user: Name
    id: Name
    series: Name
    side: Side
    qty: Qty
    price: Number | None = None  # None for a market order
    stop: Number | None = None
    tif: Literal["day", "gtc", "fak", "fok"] = "day"
    account: Name | None = None
    filled: Annotated[int, Meta(ge=0, le=MAX_QTY)] = 0  # on earlier days
    late: bool = False  # it was placed a while ago, so it counts toward no rate
    source: NewName | None = None  # None for an order of our own that the journal lacks, which is then cancelled


class Recovering(Command, tag="recovering"):
    """A venue may hold orders that the journal lacks. With no `routing`, it holds none that we don't know."""

    venue: Name
    routing: dict[str, str] | None = None  # as in `mode`; what it leads to this venue is refused meanwhile


# Control


class Button(Command, Answered[answers.Receipt]):
    """Names exactly one of these."""

    ptlg: Name | None = None
    participant: Name | None = None
    clearer: Name | None = None
    user: Name | None = None
    account: Name | None = None  # with all below it


class Stop(Button, tag="stop"):
    pass


class Unstop(Button, tag="unstop"):
    stop_id: Count | None = None


class MassCancel(Button, tag="mass_cancel"):
    pass


class Kill(Button, tag="kill"):
    pass


class Unblock(Command, tag="unblock", kw_only=True):
    ptlg: Name | None = None
    account: Name | None = None
    check: Literal["ORDER_RATE", "EXPOSURE", "THROTTLE", "POSITION", "LOSS"]
    tradable: Name | None = None


class Bands(Part):
    """How far from the mark a closing order may trade, in basis points."""

    futures: Annotated[int, Meta(ge=0, le=10_000)] = 100
    options: Annotated[int, Meta(ge=0, le=10_000)] = 1_000


class Closing(Part):
    account: Name
    user: Name
    series: Name
    side: Side
    qty: Qty
    price: Number


class Flatten(Command, Answered[answers.Flattened], tag="flatten"):
    """Closing orders for an account, or for those below it."""

    account: Name
    orders: Annotated[list[Closing], Meta(max_length=MAX_CLOSINGS)]
    bands: Bands = field(default_factory=Bands)
    rest: bool = False  # day orders, and not FAK


class RiskFunctions(Command, tag="risk_functions"):
    enabled: bool
    why: Annotated[str, Meta(max_length=500)] = ""


class StaleAfter(Command, tag="stale_after"):
    seconds: Annotated[int, Meta(ge=0, le=MAX_STALE_AFTER)]  # 0: no mark is ever stale


class Disconnect(Command, tag="disconnect"):
    user: Name


class Tick(Command, tag="tick"):
    pass


class SetClock(Command, tag="set_clock"):
    """The present moment gets another name. No time passes."""

    to: Text


# Queries


if TYPE_CHECKING:

    class Check(Order, Query, Answered[answers.Check]):
        def __init__(
            self,
            user: str,
            series: str,
            side: Side,
            qty: int,
            price: Number | None = None,
            tif: Tif = "day",
            *,
            account: str | None = None,
        ):
            """For mypy, which can't follow `defstruct`."""

else:
    # An order's fields but `id`. No shared base could hold them, since `id` stands second among them.
    _FIELDS = [each for each in structs.fields(Order) if each.name not in ("id", *Command.__struct_fields__)]
    Check = defstruct(
        "Check",
        [(each.name, each.type, each.default) for each in _FIELDS],
        bases=(Query, Answered),
        namespace={"__orig_bases__": (Query, Answered[answers.Check])},
        module=__name__,
        tag="check",
    )


class Counters(Query, Answered[answers.Counters], tag="counters"):
    ptlg: Name | None = None
    tradable: Name | None = None
    account: Name | None = None


class Status(Query, Answered[answers.Status], tag="status"):
    user: Name
    id: Name


class Book(Query, Answered[answers.Book], tag="book"):
    series: Name


class Overview(Query, Answered[answers.Overview], tag="overview"):
    ptlgs: list[Name] | None = None


class GroupDetail(Query, Answered[answers.GroupDetail], tag="group_detail"):
    ptlg: Name


class Listing(Query):
    """A page of rows, newest first, of exactly one group, participant, clearer, trading ID or account."""

    ptlg: Name | None = None
    participant: Name | None = None
    clearer: Name | None = None
    user: Name | None = None
    limit: Annotated[int, Meta(ge=0, le=10_000)] = 500
    offset: Count = 0
    account: Name | None = None  # with all below it
    participants: list[Name] | None = None  # of a clearer's, only these


class Orders(Listing, Answered[answers.Orders], tag="orders"):
    pass


class Trades(Listing, Answered[answers.Trades], tag="trades"):
    pass


class AccountViews(Query, Answered[account_answers.AccountViews], tag="account_views"):
    accounts: Annotated[list[Name], Meta(max_length=1000)]  # an unknown one is left out


class AccountListing(Query):
    """A page of the rows of an account and all below it, in the order of the tree."""

    account: Name
    limit: Annotated[int, Meta(ge=0, le=1000)] = 500
    offset: Count = 0


class AccountPositions(AccountListing, Answered[account_answers.AccountPositions], tag="account_positions"):
    net: bool = False  # one row for each series, of all the accounts together


class AccountMargin(AccountListing, Answered[account_answers.AccountMargin], tag="account_margin"):
    pass


class Marks(Query, Answered[account_answers.Marks], tag="marks"):
    """Those that a `price` has set come first, and of those the stale ones."""

    search: Text = ""
    series: Annotated[list[Name], Meta(max_length=MAX_MARKS)] | None = None  # only these
    limit: Annotated[int, Meta(ge=0, le=MAX_MARKS)] = 500
    offset: Count = 0


class Peaks(Query, Answered[answers.Peaks], tag="peaks"):
    """The groups', or else those of some accounts. All accounts at once would hold the engine too long."""

    clearer: Name | None = None
    accounts: Annotated[list[Name], Meta(max_length=MAX_PEAK_ACCOUNTS)] | None = None  # an unknown one is left out


class Inventory(Query, Answered[answers.Inventory], tag="inventory"):
    page: Annotated[int, Meta(ge=0, le=1_000_000)] = 0


class Preview(Query, Answered[answers.Preview], tag="preview"):
    commands: list[Limit | Instrument | Tradable | Account]
    switched_on: bool = False  # judge as if the risk functions were on


class Explain(Query, Answered[answers.Explain], tag="explain"):
    ptlg: Name
    counter: Name
    tradable: Name | None = None
    limit: Annotated[int, Meta(ge=0, le=10_000)] = 100


class Closeout(Query, Answered[answers.Closeout], tag="closeout"):
    """A page of the positions at or below an account, each with the order that would close it."""

    account: Name
    bands: Bands = field(default_factory=Bands)
    after: tuple[Name, Name] | None = None  # the last page's last account and series


CREDIT_SET_UP = (Account, Holding, Equity, Price, Commodity, RiskArray)
SET_UP = (Mode, Instrument, Group, User, Limit, Tradable, Secret, Suspend, Remove, Require, Roll, *CREDIT_SET_UP)
TRADING = (Order, Amend, Cancel, Quote, MassQuote, BlockTrade)
REPORTS = (Fill, Amended, Restated, Done, Bust, Correct, OutsideFill, OutsideOrder, Recovering)
BUTTONS = (Stop, Unstop, MassCancel, Kill)
CONTROL = (*BUTTONS, Unblock, Flatten, RiskFunctions, StaleAfter, Disconnect, Tick, SetClock)
QUERIES = (
    Check,
    Counters,
    Status,
    Book,
    Overview,
    GroupDetail,
    Orders,
    Trades,
    Peaks,
    Inventory,
    Preview,
    Explain,
    Closeout,
    AccountViews,
    AccountPositions,
    AccountMargin,
    Marks,
)
PASS_A_LOAD = (Stop, MassCancel, Kill, Disconnect, Tick, SetClock, Price, *REPORTS)  # all else waits for its end
COMMANDS: tuple[type[Command], ...] = (*SET_UP, Batch, *TRADING, *REPORTS, *CONTROL, *QUERIES)


def op_of(command: Command) -> str:
    return str(command.__struct_config__.tag)


def is_query(command: Command) -> bool:
    return isinstance(command, Query)
