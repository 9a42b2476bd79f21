"""Every counter, recomputed from lists of contracts. It shares no code with the engine."""

from collections import defaultdict, namedtuple
from decimal import Decimal

# So many contracts of one outright series. `how` is one of:
# open, unanswered (a FAK or FOK order), waiting (a block trade), traded, block.
Lot = namedtuple("Lot", "series side qty how")

PRODUCTS = ("FUTURES", "OPTIONS")
DIRECTIONS = (("LONG", "SHORT"), ("SHORT", "LONG"))
SIDES = (("buy", "sell", "BUY", "BOUGHT"), ("sell", "buy", "SELL", "SOLD"))


def turned(side):
    return "sell" if side == "buy" else "buy"


def tradables(series):
    return {series["class"], series["type"]}


def _sums(lots):
    money, contracts = defaultdict(Decimal), defaultdict(int)
    for series, side, qty, how in lots:
        product = "FUTURES" if series["kind"] == "future" else "OPTIONS"
        long = side == ("sell" if series["kind"] == "put" else "buy")
        rate = Decimal(series.get("long_umr" if side == "buy" else "short_umr", 0))
        money[product, "LONG" if long else "SHORT", how] += qty * rate
        for tradable in tradables(series):
            contracts[tradable, side, how] += qty
    return money, contracts


def counters(lots, recent, coefficients, names):
    """By (counter, tradable). `recent` are the lots in the throttle's window, and `names` the tradables."""
    (money, contracts), (throttled, _), found = _sums(lots), _sums(recent), {}
    for product in PRODUCTS:
        for this, other in DIRECTIONS:
            pending = money[product, this, "open"] + money[product, this, "waiting"]
            gross = money[product, this, "traded"] + money[product, this, "block"]
            gross += pending * coefficients[product] / 100
            offset = money[product, other, "traded"] + money[product, other, "block"]
            found[f"OPEN_{product}_{this}", None] = pending
            found[f"GROSS_{product}_{this}", None] = gross
            found[f"NET_{product}_{this}", None] = gross - offset
            found[f"THROTTLE_{product}_{this}", None] = throttled[product, this, "traded"]
    for name in names:
        for this, other, verb, past in SIDES:
            pending, traded = contracts[name, this, "open"], contracts[name, this, "traded"]
            found[f"OPEN_{verb}", name] = pending
            found[f"TRADED_{past}", name] = traded
            found[f"TOTAL_{verb}", name] = pending + traded
            found[f"TOTAL_NET_{verb}", name] = pending + traded - contracts[name, other, "traded"]
            found[f"BLOCK_{past}", name] = contracts[name, this, "block"]
        found["TRADED_NET", name] = abs(contracts[name, "buy", "traded"] - contracts[name, "sell", "traded"])
    return found


def worst_cases(lots, names):
    """By (counter, tradable, side): its value if all on that side trades, and nothing on the other does."""
    (money, contracts), found = _sums(lots), {}
    for product in PRODUCTS:
        for this, other in DIRECTIONS:
            gross = sum(money[product, this, how] for how in ("open", "unanswered", "waiting", "traded", "block"))
            offset = money[product, other, "traded"] + money[product, other, "block"]
            found[f"GROSS_{product}_{this}", None, this] = gross
            found[f"NET_{product}_{this}", None, this] = gross - offset
    for name in names:
        for this, other, verb, past in SIDES:
            total = sum(contracts[name, this, how] for how in ("open", "unanswered", "traded"))
            net = total - contracts[name, other, "traded"]
            found[f"OPEN_{verb}", name, this] = contracts[name, this, "open"]
            found[f"TRADED_{past}", name, this] = found[f"TOTAL_{verb}", name, this] = total
            found["TRADED_NET", name, this] = found[f"TOTAL_NET_{verb}", name, this] = net
            found[f"BLOCK_{past}", name, this] = contracts[name, this, "block"] + contracts[name, this, "waiting"]
    return found


def in_window(then, now, seconds):
    """Times are milliseconds since the Unix epoch."""
    width = seconds * 100
    return now // width - then // width < 10


def limit_name(counter):
    return counter.removesuffix("_LONG").removesuffix("_SHORT")


def check_of(counter, tradable):
    if tradable:
        return "POSITION"
    return {"ORDER": "ORDER_RATE", "THROTTLE": "THROTTLE", "GROSS": "EXPOSURE", "NET": "EXPOSURE"}.get(
        counter.split("_")[0]
    )
