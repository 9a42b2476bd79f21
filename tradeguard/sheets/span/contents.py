"""What a risk parameter file holds, whichever its format. Amounts are exact, and in the file's own currencies."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tradeguard.sheets.bounds import Allowance

SCENARIOS = 16
MAX_CONTRACTS = 200_000  # of the products that are wanted. The others are only counted
MAX_DEFINITIONS = 200_000  # of commodities, products and periods, in all

Number = int | Decimal


@dataclass(eq=False)
class Commodity:
    """A combined commodity: products that offset each other. Of several tiers' charges, it has the highest."""

    code: str
    currency: str = ""
    exponent: int = 0  # its losses and charges are in units of 10 to this power
    spread_charge: Number = 0
    short_minimum: Number = 0

    def add_spread(self, charge: Number, ratios: Collection[Number]) -> None:
        """We charge for each delta, so a spread that takes less than one of a leg costs that much more."""
        least = min([1, *filter(None, ratios)])
        self.spread_charge = max(self.spread_charge, charge if least == 1 else Decimal(charge) / least)


@dataclass(eq=False)
class Product:
    """The futures, or the options, of one code."""

    code: str
    commodity: Commodity | None = None
    decimals: int = 0  # of its losses
    strike_decimals: int | None = None  # HKEX's files don't say
    delta_scale: Number = 1


@dataclass(eq=False)
class Period:
    """A product's contracts of one expiry."""

    product: Product
    month: str = ""  # as 2026-12
    day: str = ""  # a day's or week's code, which a monthly contract lacks
    spread_month: str = ""  # the future's, for an option on one
    expiry: date | None = None
    delta_scale: Number = 1


class Contract(NamedTuple):
    line: int
    period: Period
    kind: str  # future, call or put
    strike: Number
    losses: list[Number]
    delta: Number
    size: Number | None = None  # the money that one point of its price is worth
    delta_scale: Number = 1


@dataclass
class RiskFile:
    business_date: date | None = None
    contracts: list[Contract] = field(default_factory=list)
    others: Counter[str] = field(default_factory=Counter)  # how many contracts each unwanted product has
    unused: Counter[str] = field(default_factory=Counter)  # what we don't model, in words
    definitions: Allowance = field(
        default_factory=lambda: Allowance(MAX_DEFINITIONS, "The file defines more than {:,} products and periods.")
    )
    kept: Allowance = field(
        default_factory=lambda: Allowance(MAX_CONTRACTS, "The file has more than {:,} contracts of listed products.")
    )

    def add(self, contract: Contract) -> None:
        self.kept.spend(1)
        self.contracts.append(contract)

    def skip(self, code: str) -> None:
        if code not in self.others:
            self.definitions.spend(1)
        self.others[code] += 1


BETWEEN_COMMODITIES = "Credits between commodities"
DELIVERY = "Delivery-month charges"
OTHER_KINDS = "Contracts that are neither futures nor options"


def read_month(text: str) -> str:
    if len(text) != 6 or not (text.isascii() and text.isdigit() and "01" <= text[4:] <= "12"):
        raise ValueError(f"“{text}” is not a month such as 202612")
    return f"{text[:4]}-{text[4:]}"


def read_date(text: str) -> date | None:
    """None for what is no date, such as blanks or zeros."""
    try:
        return date.fromisoformat(text) if len(text) == 8 and text.isdigit() else None
    except ValueError:
        return None
