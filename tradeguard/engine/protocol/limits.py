"""The catalogue of limits and counters. The engine, the limits files and the pages are all driven by it."""

from dataclasses import dataclass
from typing import Final, Literal

NO_LIMIT: Final = 922_337_203_685_477

Family = Literal["size", "order_rate", "exposure", "throttle", "position", "alerts", "controls", "credit"]
Unit = Literal["contracts", "orders", "HKD", "seconds", "percent", "basis points", "switch"]


@dataclass(frozen=True)
class LimitSpec:
    name: str
    label: str
    family: Family
    unit: Unit
    help: str
    per_tradable: bool = False
    minimum: int = 0
    maximum: int = NO_LIMIT
    default: int = NO_LIMIT
    next_day: bool = False  # a change waits for the day roll
    counters: tuple[str, ...] = ()  # the counters that it covers
    higher_is_tighter: bool = False  # true of most switches, coefficients and periods
    hkats_name: bool = False  # HKATS's own files use this name
    of_group: bool = True
    of_account: bool = False

    def may_be_own(self) -> bool:
        """Whether a Trading Unit may set it too. That takes a limit whose default is its loosest value."""
        return self.of_group and (self.default == NO_LIMIT or (self.unit == "switch" and self.higher_is_tighter))

    def tighter(self, one: int, other: int) -> int:
        return max(one, other) if self.higher_is_tighter else min(one, other)

    def fault(self, value: int) -> str | None:
        """Why `value` is out of range, or None."""
        if self.minimum <= value <= self.maximum:
            return None
        return f"{self.label} must be from {self.minimum:,} to {self.maximum:,}"

    def loosens(self, old: int, new: int) -> bool:
        """Whether going from `old` to `new` lets more risk through."""
        if self.name.endswith("_PERIOD"):
            return new != old  # any other period empties the window
        return new < old if self.higher_is_tighter else new > old


def _size(name: str, label: str, text: str, hkats_name: bool = False) -> LimitSpec:
    return LimitSpec(name, label, "size", "contracts", text, per_tradable=True, hkats_name=hkats_name)


def _position(name: str, label: str, text: str) -> LimitSpec:
    return LimitSpec(name, label, "position", "contracts", text, per_tradable=True, counters=(name,))


def _money(name: str, label: str, family: Family, text: str) -> LimitSpec:
    counters = (f"{name}_LONG", f"{name}_SHORT")
    return LimitSpec(name, label, family, "HKD", text, counters=counters, hkats_name=family == "exposure")


def _period(name: str, label: str, family: Family, minimum: int, maximum: int, default: int = 300) -> LimitSpec:
    text = "The length of the moving window. Changing it empties the window."
    known = family == "order_rate"
    return LimitSpec(name, label, family, "seconds", text, False, minimum, maximum, default, False, (), True, known)


def _coefficient(name: str, label: str) -> LimitSpec:
    text = "How much of an open order's value counts toward exposure."
    return LimitSpec(name, label, "exposure", "percent", text, False, 0, 100, 100, True, (), True, True)


def _level(name: str, label: str, level: str, default: int) -> LimitSpec:
    text = f"The share of its limit from which a counter is at {level}."
    return LimitSpec(name, label, "alerts", "percent", text, minimum=1, maximum=100, default=default, of_account=True)


def _switch(name: str, label: str, text: str) -> LimitSpec:
    return LimitSpec(name, label, "controls", "switch", text, maximum=1, default=0, higher_is_tighter=True)


def _credit(name: str, label: str, unit: Unit, text: str, counter: str) -> LimitSpec:
    per_tradable = unit == "contracts"
    return LimitSpec(
        name, label, "credit", unit, text, per_tradable, counters=(counter,), of_group=False, of_account=True
    )


def _credit_setting(name: str, label: str, unit: Unit, text: str, least: int, most: int) -> LimitSpec:
    return LimitSpec(
        name, label, "credit", unit, text, False, least, most, least, False, (), True, of_group=False, of_account=True
    )


_CATALOGUE: Final = (
    _size("MAX_SIZE", "Maximum order size", "The largest order or quote side.", hkats_name=True),
    _size("MAX_BLOCK_SIZE", "Maximum block trade size", "The largest leg of a block trade."),
    LimitSpec(
        "ORDER_RATE",
        "Order rate",
        "order_rate",
        "orders",
        "The most orders and quote sides in the period. 0 blocks at once.",
        counters=("ORDER_RATE",),
        hkats_name=True,
    ),
    _period("ORDER_RATE_PERIOD", "Order rate period", "order_rate", 1, 300),
    _money("GROSS_FUTURES", "Gross futures", "exposure", "Futures traded and open on one side, at margin rates."),
    _money("NET_FUTURES", "Net futures", "exposure", "Gross futures, less what has traded on the other side."),
    _money("GROSS_OPTIONS", "Gross options", "exposure", "Options traded and open on one side, at margin rates."),
    _money("NET_OPTIONS", "Net options", "exposure", "Gross options, less what has traded on the other side."),
    _coefficient("FUTURES_COEFFICIENT", "Futures order coefficient"),
    _coefficient("OPTIONS_COEFFICIENT", "Options order coefficient"),
    _money("THROTTLE_FUTURES", "Futures throttle", "throttle", "Futures traded on one side in the period."),
    _money("THROTTLE_OPTIONS", "Options throttle", "throttle", "Options traded on one side in the period."),
    _period("THROTTLE_PERIOD", "Throttle period", "throttle", 300, 600),
    _position("OPEN_BUY", "Open buy", "Open buy orders."),
    _position("OPEN_SELL", "Open sell", "Open sell orders."),
    _position("TRADED_BOUGHT", "Traded bought", "Bought today."),
    _position("TRADED_SOLD", "Traded sold", "Sold today."),
    _position("TRADED_NET", "Traded net", "The difference between bought and sold."),
    _position("TOTAL_BUY", "Total buy", "Open buy + bought."),
    _position("TOTAL_SELL", "Total sell", "Open sell + sold."),
    _position("TOTAL_NET_BUY", "Total net buy", "Open buy + bought - sold."),
    _position("TOTAL_NET_SELL", "Total net sell", "Open sell + sold - bought."),
    _position("BLOCK_BOUGHT", "Block bought", "Bought in block trades today."),
    _position("BLOCK_SOLD", "Block sold", "Sold in block trades today."),
    _level("NOTICE_PERCENT", "Notice level", "notice", 50),
    _level("WARN_PERCENT", "Warning level", "warning", 75),
    LimitSpec(
        "MESSAGE_RATE",
        "Message rate",
        "controls",
        "orders",
        "The most orders, amendments and quote sides in the order rate period. It refuses, and never blocks.",
    ),
    LimitSpec("MAX_REPEATS", "Repeated orders", "controls", "orders", "The most equal orders in a row from one ID."),
    LimitSpec(
        "PRICE_COLLAR",
        "Price collar",
        "controls",
        "basis points",
        "How far above the last trade a buy may be priced, or a sell below it.",
        per_tradable=True,
    ),
    LimitSpec("MAX_ORDER_VALUE", "Maximum order value", "controls", "HKD", "The most HKD that one order may be worth."),
    LimitSpec(
        "QUOTE_FILLS",
        "Quote fills",
        "controls",
        "contracts",
        "Pull the quotes in an underlying once they have traded this many contracts in the quote period.",
        minimum=1,
    ),
    LimitSpec(
        "QUOTE_DELTA",
        "Quote delta",
        "controls",
        "contracts",
        "Pull the quotes once their fills are this long or this short, by the deltas of the risk arrays.",
        minimum=1,
    ),
    _period("QUOTE_PERIOD", "Quote period", "controls", 1, 60, 1),
    LimitSpec(
        "QUOTE_FREEZE",
        "Quote freeze",
        "controls",
        "seconds",
        "How long new quotes are refused after they were pulled. Orders still pass.",
        maximum=3600,
        default=5,
        higher_is_tighter=True,
    ),
    _switch("HARD_LIMITS", "Hard limits", "Refuse an order that could breach an exposure or position limit."),
    _switch("REDUCE_ONLY", "Reduce only", "Accept only orders that bring today's net position nearer to zero."),
    _switch("LISTED_ONLY", "Listed only", "Accept only series whose class or type is among the group's tradables."),
    _switch("NO_SELF_MATCH", "No self-match", "Keep the group's orders from trading with each other."),
    LimitSpec(
        "ALLOW_MARKET_ORDERS",
        "Allow market orders",
        "controls",
        "switch",
        "Let market and stop orders through a price collar, which can't bound their price.",
        maximum=1,
        default=0,
    ),
    _switch("CANCEL_ON_BREACH", "Cancel on breach", "A breach also cancels the open orders that its block covers."),
    _switch("CANCEL_ON_DISCONNECT", "Cancel on disconnect", "Cancel an ID's day orders when it loses its connection."),
    _switch("REQUIRE_ACCOUNT", "Require an account", "Refuse every order that comes to no account."),
    _credit_setting("LIQUIDATE_ONLY", "Liquidate only", "switch", "Accept only orders that close a position.", 0, 1),
    _credit("MAX_LOSS", "Maximum loss", "HKD", "Past it, orders are cancelled, and may only close.", "LOSS"),
    _credit("MAX_LONG", "Maximum long", "contracts", "The position, overnight too, plus open purchases.", "LONG"),
    _credit("MAX_SHORT", "Maximum short", "contracts", "Open sales less the position, overnight too.", "SHORT"),
    _credit("MAX_MARGIN", "Maximum margin", "HKD", "Margin, if open orders fill in the worst way.", "WORST_MARGIN"),
    _credit("CREDIT_LINE", "Credit line", "HKD", "How far margin may exceed equity. 0 is full cover.", "AVAILABLE"),
    _credit_setting(
        "MARGIN_PERCENT", "Margin percentage", "percent", "How much of the margin must be covered.", 100, 1000
    ),
)

LIMITS: Final[dict[str, LimitSpec]] = {spec.name: spec for spec in _CATALOGUE}
OF_GROUPS: Final[dict[str, LimitSpec]] = {spec.name: spec for spec in _CATALOGUE if spec.of_group}
OF_ACCOUNTS: Final[dict[str, LimitSpec]] = {spec.name: spec for spec in _CATALOGUE if spec.of_account}
GROUP_LIMITS: Final = tuple(name for name, spec in OF_GROUPS.items() if not spec.per_tradable)
TRADABLE_LIMITS: Final = tuple(name for name, spec in OF_GROUPS.items() if spec.per_tradable)


def limit_fault(
    name: str, has_tradable: bool, own: bool, value: int | None = None, account: bool = False
) -> tuple[str, str] | None:
    """Why a limit can't be set so, as the field at fault and a sentence. Every way of setting one asks here."""
    spec = LIMITS.get(name)
    if spec is None:
        return "name", f"There is no limit {name}"
    if not (spec.of_account if account else spec.of_group):
        return "name", f"{name} is a limit of {'a group' if account else 'an account'}"
    if spec.per_tradable != has_tradable:
        whole = "the whole account" if account else "the whole group"
        return "tradable", f"{name} is set for {'a tradable' if spec.per_tradable else whole}"
    if own and (account or not spec.may_be_own()):
        return "own", f"{spec.label} is the clearer's to set"
    text = None if value is None else spec.fault(value)
    return None if text is None else ("value", text)


# The limit that covers each counter. OPEN_FUTURES_*, OPEN_OPTIONS_* and ACTIVE_USERS have none.
LIMIT_OF_COUNTER: Final[dict[str, LimitSpec]] = {name: spec for spec in OF_GROUPS.values() for name in spec.counters}
LIMIT_OF_ACCOUNT_COUNTER: Final[dict[str, LimitSpec]] = {
    name: spec for spec in OF_ACCOUNTS.values() for name in spec.counters
}


def label(counter: str, tradable: str | None = None) -> str:
    """A counter or a limit as the screens name it."""
    name = LIMITS[counter].label if counter in LIMITS else counter.replace("_", " ").capitalize()
    return f"{name} in {tradable}" if tradable else name


# What `unblock` takes as `check`; it is the upper case of the limit's family.
CHECKS: Final = ("ORDER_RATE", "EXPOSURE", "THROTTLE", "POSITION")
ACCOUNT_CHECKS: Final = ("LOSS",)
