"""Invented risk arrays for the demo's series. They follow from its prices and margins, as a clearing house's would."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from tradeguard.engine.protocol import commands
from tradeguard.engine.reference import black76
from tradeguard.engine.reference.products import FUTURES, STOCKS

PRODUCTS = {product.root: product for product in (*FUTURES, *STOCKS)}
FULL_SIZE = {"MHI": "HSI", "MCH": "HHI"}
VOLATILITY_RANGE = 0.04
# Each is a move in price ranges, a move in volatility ranges, and the share of the loss that counts.
SCENARIOS = [
    *((thirds / 3, way, 1.0) for thirds in (0, 1, -1, 2, -2, 3, -3) for way in (1, -1)),
    (3.0, 0, 0.3),
    (-3.0, 0, 0.3),
]

Terms = Mapping[str, Any]  # the fields of an `instrument` command


def risk_parameters(listed: Sequence[Terms], today: date) -> Iterator[commands.Commodity | commands.RiskArray]:
    for root, product in PRODUCTS.items():
        if root not in FULL_SIZE:
            yield commands.Commodity(commodity=root, spread_charge=product.margin // 5)
    ours = [each for each in listed if each.get("underlying") in PRODUCTS and each.get("settlement")]
    futures = {(each["underlying"], each["expiry"]): each["settlement"] for each in ours if each["kind"] == "future"}
    for series in ours:
        if series["kind"] != "combo":
            level = futures.get((series["underlying"], series["expiry"]), PRODUCTS[series["underlying"]].level)
            yield _array(series, float(level), today)


def _array(series: Terms, future: float, today: date) -> commands.RiskArray:
    product, option = PRODUCTS[series["underlying"]], series["kind"] != "future"
    commodity = PRODUCTS[FULL_SIZE.get(product.root, product.root)]
    point = product.multiplier * float(product.currency_rate)
    call, strike = series["kind"] == "call", float(series.get("strike") or future)
    years = max((date.fromisoformat(series["expiry"]) - today).days, 1) / 365
    implied = black76.implied_volatility(call, future, strike, years, float(series["settlement"])) if option else None
    volatility = implied or float(product.volatility)

    def value(move: float, rise: float = 0) -> float:
        moved = future + move * product.margin / point
        return black76.price(call, moved, strike, years, volatility + rise * VOLATILITY_RANGE) if option else moved

    delta = (value(0.01) - value(-0.01)) * point / (0.02 * product.margin)
    return commands.RiskArray(
        series=series["series"],
        commodity=commodity.root,
        month=series["expiry"][:7],
        losses=[10 * round((value(0) - value(move, rise)) * point * share / 10) for move, rise, share in SCENARIOS],
        delta=f"{delta * product.multiplier / commodity.multiplier:.4f}",
        short_minimum=product.margin // 20 if option else 0,
    )
