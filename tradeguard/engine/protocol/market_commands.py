"""The market's own commands: sessions, combinations, error trades and clearing."""

import datetime
from typing import Annotated, Literal

from msgspec import Meta

from tradeguard.engine.protocol import market_answers as answers
from tradeguard.engine.protocol.commands import (
    Command,
    Count,
    Name,
    NewName,
    Number,
    OpenClose,
    Part,
    Qty,
    Query,
    Side,
    SmpCancels,
    Text,
)
from tradeguard.engine.protocol.replies import Answered

Phase = Literal["pre_market", "pre_open", "pre_allocation", "allocation", "open", "closed", "after_hours"]
CallKind = Literal["day_end", "market_open"]
Why = Annotated[str, Meta(max_length=200)]


class RatioLeg(Part):
    series: Name
    ratio: Annotated[int, Meta(ge=-(10**9), le=10**9)]


Legs = Annotated[tuple[RatioLeg, ...], Meta(max_length=8)]


# Sessions


class Session(Command, Answered[answers.Session], tag="session"):
    phase: Phase
    underlying: Name | None = None
    day_end: bool = False
    why: Why = ""


class Inactivate(Command, tag="inactivate"):
    user: Name
    id: Name


class Activate(Command, tag="activate"):
    user: Name
    id: Name


# Tailor-made combinations


class Tmc(Command, Answered[answers.Tmc], tag="tmc"):
    user: Name
    id: Name
    legs: Legs
    side: Side
    price: Number
    qty: Qty
    tif: Literal["day", "fak", "fok"] = "day"
    customer: Text | None = None
    info: Text | None = None
    give_up: NewName | None = None
    position: OpenClose | Annotated[tuple[OpenClose, ...], Meta(max_length=8)] = "open"
    smp: NewName | None = None
    smp_cancels: SmpCancels = "newest"
    account: Name | None = None


class QuoteRequest(Command, tag="quote_request"):
    user: Name
    series: Name
    qty: Qty | None = None


class DeleteTmc(Command, Answered[answers.DeleteTmc], tag="delete_tmc"):
    series: Name
    trades: bool = False
    why: Why = ""


# Error trades


class CancelTrade(Command, Answered[answers.CancelTrade], tag="cancel_trade"):
    trade: Count
    notation: Number | None = None
    why: Why = ""


class RepriceLegs(Command, tag="reprice_legs"):
    trade: Count
    prices: dict[str, Number]
    consent: Annotated[tuple[Name, ...], Meta(max_length=2)]
    why: Why = ""


# Clearing


class TakeUp(Command, tag="take_up"):
    participant: Name
    series: Name
    side: Side
    price: Number
    qty: Qty
    position: OpenClose = "open"
    t1: bool = False
    trade: Count | None = None  # a trade of this market, which then leaves its broker's position
    check_price: bool = False  # refuse a trade from outside at a price far from this market's
    account: Name | None = None


class UndoTakeUp(Command, tag="undo_take_up"):
    participant: Name
    number: Count
    why: Why = ""


class NetDown(Command, tag="net_down"):
    participant: Name
    series: Name
    qty: Qty


class Settlement(Command, Answered[answers.Settlement], tag="settlement"):
    prices: dict[str, Number] = {}


class Finalize(Command, tag="finalize"):
    prices: dict[str, Number] | None = None  # if given, a `settlement` with these comes first
    why: Why = ""


class MarginCall(Command, Answered[answers.MarginCall], tag="margin_call"):
    kind: CallKind
    clearer: Name
    prices: dict[str, Number] = {}
    once: bool = False  # answer with this business day's call of this kind, if there has been one


class CapitalLimit(Command, tag="capital_limit"):
    clearer: Name
    limit: Number | None
    why: Why = ""


class Deposit(Command, tag="deposit"):
    clearer: Name
    amount: Number
    why: Why = ""


class DisconnectClearer(Command, Answered[answers.DisconnectClearer], tag="disconnect_clearer"):
    clearer: Name
    disconnected: bool = True
    why: Why = ""


class CloseOut(Command, Answered[answers.CloseOut], tag="close_out"):
    clearer: Name
    why: Why = ""


# Queries


class Phases(Query, Answered[answers.Phases], tag="phases"):
    pass


class MarketView(Query, Answered[answers.MarketView], tag="market"):
    underlying: Name
    expiry: datetime.date | None = None


class Depth(Query, Answered[answers.Depth], tag="depth"):
    series: Name


class Ticker(Query, Answered[answers.Ticker], tag="ticker"):
    underlying: Name | None = None
    series: Name | None = None
    trade: Count | None = None
    parties: bool = False
    limit: Annotated[int, Meta(ge=1, le=500)] = 50


class Strategy(Query, Answered[answers.Strategy], tag="strategy"):
    legs: Legs
    side: Side = "buy"
    qty: Qty = 1


class ImpliedPrice(Query, Answered[answers.ImpliedPrice], tag="implied_price"):
    """Of a listed combination, or of any legs."""

    series: Name | None = None
    legs: Legs = ()
    side: Side = "buy"
    qty: Qty = 1


class Tmcs(Query, Answered[answers.Tmcs], tag="tmcs"):
    underlying: Name | None = None


class ErrorBand(Query, Answered[answers.ErrorBand], tag="error_band"):
    series: Name
    trade: Count | None = None
    notation: Number | None = None


class Positions(Query, Answered[answers.Positions], tag="positions"):
    participant: Name
    series: Name


class ClearingList(Query):
    """A page of rows: of one participant, of one clearer, or of everyone."""

    participant: Name | None = None
    clearer: Name | None = None
    limit: Annotated[int, Meta(ge=0, le=10_000)] = 500
    offset: Count = 0
    participants: list[Name] | None = None  # of a clearer's, only these


class Accounts(ClearingList, Answered[answers.Accounts], tag="accounts"):
    unsettled: bool = False  # those with contracts still open, or money that a call has yet to move


class TakeUps(ClearingList, Answered[answers.TakeUps], tag="take_ups"):
    pass


class GiveUps(ClearingList, Answered[answers.GiveUps], tag="give_ups"):
    pass


class Calls(ClearingList, Answered[answers.Calls], tag="calls"):
    pass


class CallLines(ClearingList, Answered[answers.CallLines], tag="call_lines"):
    number: Count = 0


class Settled(Query, Answered[answers.Settled], tag="settled"):
    """The settlement prices that the market has put in place of the instruments' own."""

    series: list[Name] | None = None


class CapitalView(Query, Answered[answers.CapitalView], tag="capital"):
    clearer: Name | None = None


# What a trading ID may send for itself (each has `user`), and what it may ask (none names a firm).
MARKET_TRADING = (Inactivate, Activate, Tmc, QuoteRequest)
PUBLIC_QUERIES = (Phases, Depth, Strategy, ImpliedPrice, Tmcs, ErrorBand)

MARKET_COMMANDS: tuple[type[Command], ...] = (
    *MARKET_TRADING,
    *PUBLIC_QUERIES,
    *(Session, DeleteTmc, CancelTrade, RepriceLegs),
    *(TakeUp, UndoTakeUp, NetDown, Settlement, Finalize, MarginCall),
    *(CapitalLimit, Deposit, DisconnectClearer, CloseOut),
    *(MarketView, Ticker, Positions, Accounts, GiveUps, TakeUps, Calls, CallLines, Settled, CapitalView),
)
