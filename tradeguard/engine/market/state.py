"""What the market knows beyond the state machine's own state."""

from array import array
from typing import Final, final

from tradeguard.engine.core.orders import Order, Series
from tradeguard.engine.core.state import State
from tradeguard.engine.core.tape import Run, Runs
from tradeguard.engine.market.auction import Opening
from tradeguard.engine.market.margin import Capital
from tradeguard.engine.market.positions import Account, note_opening
from tradeguard.engine.market.stored import Booking, Call, OutsideTrade, QuoteWanted
from tradeguard.engine.market.terms import Terms
from tradeguard.engine.protocol.events import NoticeKind, Particulars
from tradeguard.engine.protocol.numbers import PRICE_SCALE, format_price, parse_cents, parse_price
from tradeguard.engine.protocol.replies import Refused, refuse
from tradeguard.engine.risk.group import Group

OPEN: Final = 0
AFTER_HOURS: Final = 1  # up to here, trading is continuous
PRE_MARKET: Final = 2
PRE_OPEN: Final = 3
PRE_ALLOCATION: Final = 4
ALLOCATION: Final = 5
CLOSED: Final = 6
PHASE_NAMES: Final = ["open", "after_hours", "pre_market", "pre_open", "pre_allocation", "allocation", "closed"]
INDEXES: Final = ("HSI", "MHI", "HHI")


def price_or_none(price: int | None) -> str | None:
    return None if price is None else format_price(price)


def read_terms(series: Series) -> Terms:
    spec = series.spec
    return Terms(
        series.multiplier or PRICE_SCALE,
        series.currency_rate or PRICE_SCALE,
        0 if spec.margin is None else parse_cents(spec.margin, "margin") * (PRICE_SCALE // 100),
        spec.clearing_house,
        spec.after_hours is not None,
    )


@final
class Underlying:
    def __init__(self, name: str, phase: int) -> None:
        self.name = name
        self.phase = phase
        self.listings: dict[str, Listing] = {}
        self.opened = False  # today; the positions of that moment are noted for the market-open call
        self.day_ended_at: int | None = None
        self.tmc_count = 0

    # These may read every series, so they are here, where they are compiled.

    def takes_tmcs(self) -> bool:
        return any(listing.tmc_option for listing in self.listings.values())

    def is_quoted(self) -> bool:
        for listing in self.listings.values():
            book = listing.series.book
            bid, ask = book.bids.best(), book.asks.best()
            if not listing.tmc and (bid is not None or ask is not None):
                return True
        return False

    def listed(self, tmc: bool) -> "list[Listing]":
        return [listing for listing in self.listings.values() if listing.tmc == tmc and not listing.series.retired]


@final
class Listing:
    """A series, as the market sees it."""

    def __init__(self, series: Series, underlying: Underlying) -> None:
        self.series = series
        self.underlying = underlying
        # Most have neither, and two empty lists for each series would lengthen the day's garbage collection.
        self.legs: tuple[Listing, ...] = ()
        self.baiters: tuple[Listing, ...] = ()  # the combinations that put baits in this book
        self.tmc = False
        self.tmc_option = False  # an option that tailor-made combinations may be made of
        self.settled: int | None = None  # by a `settlement` command, since its instrument last gave another price
        self.given_settlement = series.settlement
        self.auction_orders: dict[Order, int] = {}  # each with its place in time
        self.opening: Opening | None = None  # of today's latest auction
        self.accounts: dict[str, Account] = {}  # by participant
        self.trades: Run = array("I")  # the index of each among the day's
        self.volume = 0
        self.day_last: int | None = None  # the last trade of the day session
        self.prices: dict[int, int] = {}  # how many of the trades that set a price are at each

    def clear_tape(self) -> None:
        if self.trades:  # most series have had none, and a roll goes through them all
            self.trades, self.prices = array("I"), {}
        self.volume, self.day_last = 0, None

    def may_have_tmcs(self) -> bool:
        stock_option = self.series.spec.clearing_house == "SEOCH" or self.series.type_name in ("SOMC", "SOMP")
        return stock_option or self.underlying.name in INDEXES

    def strike(self) -> int:
        strike = self.series.spec.strike
        return 0 if strike is None else parse_price(strike)

    def expiry(self) -> str:
        expiry = self.series.spec.expiry
        if expiry is None:
            return min([leg.expiry() for leg in self.legs]) if self.legs else ""
        return expiry.isoformat()

    def after_hours(self) -> str | None:
        """A standard combination that doesn't say trades after hours if all its legs do."""
        own = self.series.spec.after_hours
        if own is not None or self.tmc or not self.legs:
            return own
        kinds = {leg.after_hours() for leg in self.legs}
        return None if None in kinds else "optional" if "optional" in kinds else "always"

    def is_trading(self) -> bool:
        series = self.series
        if series.suspended or series.retired:
            return False
        return series.phase == OPEN or (series.phase == AFTER_HOURS and self.after_hours() is not None)


@final
class Market:
    def __init__(self, state: State) -> None:
        self.state = state
        self.phase = OPEN  # of an underlying that is listed later
        self.underlyings: dict[str, Underlying] = {}
        self.listings: dict[str, Listing] = {}
        self.combinations: dict[str, list[Listing]] = {}  # by `legs_key`
        self.spots: dict[tuple[str, str], Listing | None] = {}  # by underlying and class; worked out when asked for
        self.sleeping: dict[Order, None] = {}  # good-till orders that the after-hours session made inactive
        self.quote_requests: list[QuoteWanted] = []
        # Today's, by underlying and participant. None for a day that began in a release without shares.
        self.tmcs_by_firm: dict[str, dict[str, int]] | None = {}
        self.finalized = False
        self.accounts: dict[str, list[Account]] = {}  # by clearer
        self.accounts_of: dict[str, list[Account]] = {}  # the same, by participant
        self.unlisted: dict[str, dict[str, Account]] = {}  # those whose series has gone, by series and participant
        self.bookings: dict[int, Booking] = {}  # by trade
        self.give_ups = Runs()  # those that stand, by the broker's group, the taker and whether it has taken them up
        self.take_ups: list[OutsideTrade] = []  # today's
        self.last_take_up = 0
        self.calls: list[Call] = []
        self.capital: dict[str, Capital] = {}
        self.review_at = 0
        self.close_outs = 0

    def listing(self, name: str) -> Listing:
        """Raises the refusal for a series that isn't listed."""
        return self.listings[self.state.listed(name).name]

    def listed_underlyings(self) -> list[Underlying]:
        return [underlying for underlying in self.underlyings.values() if underlying.listings]

    def spot(self, listing: Listing) -> Listing:
        """The series of its class with the earliest expiry after the business date."""
        name = listing.series.class_name
        key = (listing.underlying.name, name)
        if key not in self.spots:
            today = "" if self.state.date is None else self.state.date.isoformat()
            months = [
                each
                for each in listing.underlying.listings.values()
                if each.series.class_name == name and each.expiry() > today and not each.series.retired
            ]
            self.spots[key] = min(months, key=Listing.expiry) if months else None
        return self.spots[key] or listing

    def account(self, listing: Listing, participant: str, clearer: str) -> Account:
        account = listing.accounts.get(participant)
        if account is None:
            account = Account(participant, clearer, listing.series.name, read_terms(listing.series))
            if listing.underlying.opened:
                note_opening(account)
            self.add_account(account)
        return account

    def add_account(self, account: Account) -> None:
        self.accounts.setdefault(account.clearer, []).append(account)
        self.accounts_of.setdefault(account.participant, []).append(account)
        listing = self.listings.get(account.series)
        held = self.unlisted.setdefault(account.series, {}) if listing is None else listing.accounts
        held[account.participant] = account

    def all_accounts(self) -> list[Account]:
        return [account for clearer in sorted(self.accounts) for account in self.accounts[clearer]]

    def clearers(self) -> list[str]:
        return sorted({group.clearer for group in self.state.groups.values()})

    def firm(self, participant: str) -> Group:
        """Its BASE group, or else any of its groups."""
        return self.state.bases.get(participant) or self.state.scope(None, participant, None, None)[0]

    def require_clearer(self, clearer: str) -> None:
        if clearer not in self.accounts and clearer not in self.clearers():
            raise Refused(refuse("unknown_clearer", f"There is no clearer {clearer}"))

    def announce(self, kind: NoticeKind, text: str, fields: Particulars, why: str = "") -> None:
        """An event for the audit trail. With a `clearer` among its fields, it is that firm's."""
        self.state.emit({"event": kind, **fields, "text": f"{text}. Reason: {why}" if why else text})


def legs_key(legs: list[tuple[str, int]]) -> str:
    return repr(sorted(legs))
