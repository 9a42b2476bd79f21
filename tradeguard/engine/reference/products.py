"""HKATS's main products, and the series that they list on a given date.

Levels, margins and option prices are plausible round figures for demos and rehearsals, not market data.
"""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, Final

from tradeguard.engine.reference.calendar import Calendar

FUTURE_MONTHS: Final = "FGHJKMNQUVXZ"
CALL_MONTHS: Final = "ABCDEFGHIJKL"
PUT_MONTHS: Final = "MNOPQRSTUVWX"

Command = dict[str, Any]


@dataclass(frozen=True)
class Product:
    root: str
    name: str
    level: str
    multiplier: int
    tick: str
    margin: int  # HKD a contract
    after_hours: str = ""
    currency_rate: str = "1"  # HKD for one unit of the price's currency
    strike_step: str = ""
    strikes_each_side: int = 0
    volatility: str = "0.22"


FUTURES: Final = (
    Product("HSI", "Hang Seng Index", "26000", 50, "1", 100_000, "optional", "1", "200", 8),
    Product("HHI", "Hang Seng China Enterprises Index", "9200", 50, "1", 38_000, "optional", "1", "100", 5),
    Product("HTI", "Hang Seng TECH Index", "5800", 50, "1", 32_000, "optional"),
    Product("MHI", "Mini Hang Seng Index", "26000", 10, "1", 20_000, "optional", "1", "200", 4),
    Product("MCH", "Mini China Enterprises Index", "9200", 10, "1", 7_600, "optional"),
    Product("CUS", "US dollar in offshore renminbi", "7.1000", 100_000, "0.0001", 15_400, "optional", "1.1"),
    Product("GDU", "Gold, in US dollars a gram", "130.00", 1_000, "0.01", 62_400, "always", "7.8"),
)
STOCKS: Final = (
    Product("HKB", "HSBC Holdings", "110", 400, "0.01", 5_200, "", "1", "2.5", 3, "0.25"),
    Product("TCH", "Tencent Holdings", "600", 100, "0.01", 8_400, "", "1", "10", 3, "0.32"),
)


def listed_series(today: date) -> list[Command]:
    """The `instrument` commands for every series listed on `today`, legs before their combinations."""
    calendar = Calendar()
    commands: list[Command] = []
    for product in FUTURES:
        expiries = _expiries(calendar, product, today)
        futures = [_future(product, expiry, index) for index, expiry in enumerate(expiries)]
        commands += futures
        commands += [_calendar_spread(product, futures[0], far) for far in futures[1:3]]
        for future, expiry in zip(futures[:3], expiries, strict=False):
            commands += _options(product, Decimal(future["settlement"]), expiry, today, stock=False)
    for product in STOCKS:
        for expiry in _expiries(calendar, product, today)[:2]:
            commands += _options(product, Decimal(product.level), expiry, today, stock=True)
    return commands


def _expiries(calendar: Calendar, product: Product, today: date) -> list[date]:
    """The spot month, the next month, and the two quarter months after those."""
    found: list[date] = []
    months = today.year * 12 + today.month - 1
    while len(found) < 4:
        year, month = months // 12, months % 12 + 1
        months += 1
        expiry = _last_trading_day(calendar, product, year, month)
        if expiry >= today and (len(found) < 2 or month % 3 == 0):
            found.append(expiry)
    return found


def _last_trading_day(calendar: Calendar, product: Product, year: int, month: int) -> date:
    if product.root == "CUS":  # two business days before the third Wednesday
        return calendar.previous_business_day(calendar.previous_business_day(_third(year, month, weekday=2)))
    if product.root == "GDU":  # the third Monday, or the business day after
        monday = _third(year, month, weekday=0)
        return monday if calendar.is_business_day(monday) else calendar.next_business_day(monday)
    return calendar.second_last_business_day(year, month)


def _third(year: int, month: int, weekday: int) -> date:
    return date(year, month, 15 + (weekday - date(year, month, 15).weekday()) % 7)


def _common(product: Product, expiry: date) -> Command:
    fields: Command = {
        "op": "instrument",
        "tick": product.tick,
        "central_max_size": 1_000,
        "underlying": product.root,
        "expiry": expiry.isoformat(),
        "multiplier": product.multiplier,
    }
    if product.currency_rate != "1":
        fields["currency_rate"] = product.currency_rate
    return fields


def _future(product: Product, expiry: date, months_out: int) -> Command:
    carry = 1 + Decimal("0.001") * months_out
    return _common(product, expiry) | {
        "series": f"{product.root}{FUTURE_MONTHS[expiry.month - 1]}{expiry.year % 10}",
        "kind": "future",
        "type": f"{product.root}F",
        "class": f"{product.root}FUT",
        "long_umr": str(product.margin),
        "short_umr": str(product.margin),
        "margin": str(product.margin),
        "settlement": str(_on_tick(Decimal(product.level) * carry, product.tick)),
        "after_hours": product.after_hours,
    }


def _calendar_spread(product: Product, near: Command, far: Command) -> Command:
    return _common(product, date.fromisoformat(near["expiry"])) | {
        "series": f"{near['series']}/{far['series'][-2:]}",
        "kind": "combo",
        "type": f"{product.root}S",
        "class": f"{product.root}SPREAD",
        "legs": [{"series": near["series"], "ratio": -1}, {"series": far["series"], "ratio": 1}],
        "after_hours": product.after_hours,
        "baits": True,
    }


def _options(product: Product, forward: Decimal, expiry: date, today: date, stock: bool) -> list[Command]:
    if not product.strike_step:
        return []
    step = Decimal(product.strike_step)
    middle = _on_tick(Decimal(product.level), product.strike_step)
    years = Decimal(max((expiry - today).days, 1)) / 365
    commands = []
    for offset in range(-product.strikes_each_side, product.strikes_each_side + 1):
        strike = middle + offset * step
        label = f"{strike:.2f}" if stock else f"{strike:.0f}"
        for kind, months, payoff in (("call", CALL_MONTHS, forward - strike), ("put", PUT_MONTHS, strike - forward)):
            premium = _premium(payoff, forward * Decimal(product.volatility) * years.sqrt(), product.tick)
            fields = {
                "series": f"{product.root}{label}{months[expiry.month - 1]}{expiry.year % 10}",
                "kind": kind,
                "type": ("SOM" if stock else product.root) + kind[0].upper(),
                "class": product.root + kind.upper(),
                "strike": label,
                "long_umr": f"{min(premium * product.multiplier, Decimal(product.margin)):.2f}",
                "short_umr": str(product.margin * 4 // 5),
                "margin": str(product.margin * 2 // 5),
                "settlement": str(premium),
            }
            on_stocks = {"central_max_size": 5_000, "clearing_house": "SEOCH"} if stock else {}
            commands.append(_common(product, expiry) | fields | on_stocks)
    return commands


def _premium(payoff: Decimal, deviation: Decimal, tick: str) -> Decimal:
    """An option's value when the underlying ends logistically spread: convex, and true to put-call parity."""
    scale = deviation * Decimal("0.5513")  # a logistic's scale is its deviation times sqrt(3) / pi
    return max(_on_tick(scale * (1 + (payoff / scale).exp()).ln(), tick), Decimal(tick))


def _on_tick(value: Decimal, tick: str) -> Decimal:
    return (value / Decimal(tick)).quantize(Decimal(1), ROUND_HALF_UP) * Decimal(tick)
