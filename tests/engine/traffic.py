"""Seeded commands for a small, crowded market. It looks at the model, so that most of them hit something."""

import random
from datetime import date, datetime, timedelta, timezone
from itertools import count

from tests.engine.risk.formulas import check_of, limit_name, turned
from tests.engine.risk.model import NO_LIMIT

GROUPS = {"P_BASE": "P", "P_ALGO": "P", "Q_BASE": "Q"}
USERS = {"p1": "P_BASE", "p2": "P_BASE", "p3": "P_ALGO", "q1": "Q_BASE"}


def _series(name, kind, type, class_, **terms):
    return {"op": "instrument", "series": name, "kind": kind, "type": type, "class": class_, **terms}


def _legs(**ratios):
    return [{"series": name, "ratio": ratio} for name, ratio in ratios.items()]


SERIES = [
    _series("F1", "future", "FUT", "BIG", long_umr="100", short_umr="120.5", settlement=100, central_max_size=8),
    _series("F2", "future", "FUT", "MINI", long_umr="20.01", short_umr="30", multiplier=2, currency_rate="1.25"),
    _series("C", "call", "OPT", "CALL", long_umr="10", short_umr="70.33", settlement=101, underlying="OPT"),
    _series("P", "put", "OPT", "OPT", long_umr="15.5", short_umr="60"),
    _series("SPREAD", "combo", "COMBO", "COMBO", legs=_legs(F1=-1, F2=1)),
    _series("RATIO", "combo", "COMBO", "COMBO", legs=_legs(C=2, P=-3), settlement=-1),
    _series("UNRATED", "future", "FUT", "BIG"),
]
TRADABLES = ["FUT", "FUT", "BIG", "MINI", "OPT", "OPT", "CALL"]
POSITION_LIMITS = ["OPEN_BUY", "OPEN_SELL", "TRADED_BOUGHT", "TRADED_SOLD", "TRADED_NET", "TOTAL_BUY", "TOTAL_SELL"]
POSITION_LIMITS += ["TOTAL_NET_BUY", "TOTAL_NET_SELL", "BLOCK_BOUGHT", "BLOCK_SOLD"]
EXPOSURE_LIMITS = ["GROSS_FUTURES", "NET_FUTURES", "GROSS_OPTIONS", "NET_OPTIONS"]
VALUES = {
    **dict.fromkeys([*EXPOSURE_LIMITS, "THROTTLE_FUTURES", "THROTTLE_OPTIONS"], range(0, 3000, 50)),
    **dict.fromkeys(POSITION_LIMITS, range(30)),
    **dict.fromkeys(["MAX_SIZE", "MAX_BLOCK_SIZE"], range(2, 9)),
    **dict.fromkeys(["ORDER_RATE", "MESSAGE_RATE"], range(12)),
    **dict.fromkeys(["NOTICE_PERCENT", "WARN_PERCENT"], range(1, 101)),
    **dict.fromkeys(["FUTURES_COEFFICIENT", "OPTIONS_COEFFICIENT"], (0, 33, 50, 100)),
    **dict.fromkeys(["HARD_LIMITS", "REDUCE_ONLY", "CANCEL_ON_BREACH", "CANCEL_ON_DISCONNECT"], (0, 1, 1)),
    "ORDER_RATE_PERIOD": (1, 7, 60, 300),
    "THROTTLE_PERIOD": (300, 333, 600),
    "MAX_REPEATS": (1, 1, 2),
    "PRICE_COLLAR": (0, 99, 100, 200),
    **dict.fromkeys(["LISTED_ONLY", "NO_SELF_MATCH", "ALLOW_MARKET_ORDERS"], (0, 1, 1)),
    **dict.fromkeys(["QUOTE_FILLS", "QUOTE_DELTA"], (1, 3, 5, 8, NO_LIMIT)),
    "QUOTE_PERIOD": (1, 7, 60),
    "QUOTE_FREEZE": (0, 6, 30),
    "MAX_ORDER_VALUE": (9, 400, 500, 1000),
}
PER_TRADABLE = {*POSITION_LIMITS, "MAX_SIZE", "MAX_BLOCK_SIZE", "PRICE_COLLAR"}
TRADING = {"order": 40, "again": 3, "amend": 10, "cancel": 5, "quote": 6, "mass_quote": 3, "block": 7}
CONTROL = {"check": 4, "limit": 8, "batch": 1, "relief": 12, "button": 2, "switch": 1, "disconnect": 1, "rate": 1}
CONTROL |= {"roll": 1, "tradable": 1}


class Traffic:
    """With `hard`, the limits are set once and are hard, and an outside venue fills only what it holds."""

    def __init__(self, seed, model, matching, hard=False):
        self.random, self.model, self.matching, self.hard = random.Random(seed), model, matching, hard
        self.pick, self.ids, self.last = self.random.choice, count(), None
        self.time = datetime(2026, 11, 16, 9, 30, tzinfo=timezone(timedelta(hours=8)))
        self.mix = TRADING | ({} if hard else CONTROL) | ({"report": 45} if matching == "external" else {})
        # Each run leans on a few limits and series, so that over all runs each is pressed hard.
        self.names = self.random.sample(sorted(VALUES), 8) + [
            self.pick(["HARD_LIMITS", "REDUCE_ONLY", "CANCEL_ON_BREACH"])
        ]
        self.names += self.pick([[], ["NO_SELF_MATCH"] * 2, ["QUOTE_FILLS", "QUOTE_DELTA", "QUOTE_PERIOD"]])
        if matching == "external" and self.chance(0.4):
            self.names += ["PRICE_COLLAR", "PRICE_COLLAR", "ALLOW_MARKET_ORDERS", "MAX_ORDER_VALUE"]
        self.busy = [each["series"] for each in self.random.sample(SERIES[:-1], 2)] * 12

    def chance(self, share):
        return self.random.random() < share

    def commands(self, length):
        yield {"op": "mode", "matching": self.matching}
        yield {"op": "roll", "date": "2026-11-16", "at": self.time.isoformat()}
        groups = [
            {"op": "group", "ptlg": name, "clearer": f"C{firm}", "participant": firm, "base": name.endswith("BASE")}
            for name, firm in GROUPS.items()
        ]
        yield {"op": "batch", "commands": [*SERIES, *groups, *[self.user(*each) for each in USERS.items()]]}
        if self.hard:
            names = [*self.random.choices(POSITION_LIMITS * 2 + EXPOSURE_LIMITS * 3, k=24), "FUTURES_COEFFICIENT"]
            switches = [{"op": "limit", "ptlg": name, "name": "HARD_LIMITS", "value": 1} for name in GROUPS]
            yield {"op": "batch", "commands": [*switches, *map(self.limit, names)]}
        else:
            yield {"op": "batch", "commands": [self.limit(name) for name in self.names if name != "REDUCE_ONLY"]}
        for _ in range(length):
            [kind] = self.random.choices(list(self.mix), self.mix.values())
            command = getattr(self, kind)() or self.order()
            if self.chance(0.15):
                self.time += timedelta(milliseconds=self.pick([100, 700, 6000, 29_900, 30_000, 120_000]))
                command = command | {"at": self.time.isoformat()}
            yield command

    def user(self, name, ptlg):
        return {"op": "user", "user": name, "participant": GROUPS[ptlg], "ptlg": ptlg}

    def new_id(self):
        return str(self.random.randrange(20) if self.chance(0.03) else next(self.ids))

    def series(self):
        return self.pick(self.busy + list(self.model.series))

    def price(self, series):
        return self.random.randint(-2, 2) + (0 if "legs" in self.model.series[series] else 100)

    def qty(self):
        return self.pick([1, 1, 2, 2, 3, 4, 5, 6, 9]) if self.hard or self.chance(0.997) else 10**9

    def terms(self, series):
        return {"series": series, "side": self.pick(["buy", "sell"]), "price": self.price(series), "qty": self.qty()}

    def smp(self):
        choices = {"smp": self.pick("XY"), "smp_cancels": "oldest"}
        return {name: value for name, value in choices.items() if self.chance(0.3)}

    def tradable(self):
        return {"op": "tradable", "ptlg": self.pick(list(GROUPS)), "tradable": self.pick(TRADABLES)}

    def check(self):
        tif = self.pick(["day", "day", "day", "gtc", "gtd", "fak", "fok"])
        until = date.fromisoformat(self.model.date) + timedelta(self.pick([0, 1, 2]))
        command = {"op": "check", "user": self.pick(list(USERS)), **self.terms(self.series()), "tif": tif}
        return self.typed(command) | self.smp() | ({"until": until.isoformat()} if tif == "gtd" else {})

    def typed(self, order):
        """Now and then a market, stop or iceberg order, for a venue."""
        if self.matching != "external" or "legs" in self.model.series[order["series"]] or self.chance(0.7):
            return order
        if self.chance(0.5):
            order = {name: value for name, value in order.items() if name != "price"} | {"market": True}
        if order["tif"] not in ("fak", "fok") and self.chance(0.5):
            order["stop"] = self.price(order["series"])
        return order | ({"display": 1} if self.chance(0.3) else {})

    def order(self):
        self.last = self.check() | {"op": "order", "id": self.new_id()}
        return self.last

    def again(self):
        return self.last and self.last | {"id": self.new_id()}

    def some_order(self, live=0.9):
        orders = list(self.model.orders.values())
        orders = [order for order in orders if order.left] if self.chance(live) else orders
        return self.pick(orders) if orders else None

    def amend(self):
        if order := self.some_order():
            changes = {"qty": self.qty(), "price": self.price(order.series or "F1"), "tif": self.pick(["day", "gtc"])}
            changes |= {"stop": self.price(order.series)} if order.stop else {}
            chosen = {name: value for name, value in changes.items() if self.chance(0.2 if name == "tif" else 0.6)}
            return {"op": "amend", "user": order.user, "id": order.id, **chosen}

    def cancel(self):
        if order := self.some_order():
            who = {"user": self.pick(list(USERS)), "owner": order.user} if self.chance(0.2) else {"user": order.user}
            return {"op": "cancel", "id": order.id, **who}

    def quote_item(self):
        series = self.series()
        bid = self.price(series) - 1
        sides = {"bid": {"price": bid, "qty": self.qty()}, "ask": {"price": bid + 2, "qty": self.qty()}}
        return {"id": self.new_id(), "series": series} | {
            name: side for name, side in sides.items() if self.chance(0.7)
        }

    def quote(self):
        return {"op": "quote", "user": self.pick(list(USERS)), **self.quote_item(), **self.smp()}

    def mass_quote(self):
        quotes = [self.quote_item() for _ in range(3)]
        return {"op": "mass_quote", "user": self.pick(list(USERS)), "quotes": quotes, **self.smp()}

    def block(self):
        user = self.pick(list(USERS))
        command = {"op": "block", "user": user, "id": self.new_id()}
        firm = GROUPS[USERS[user]]
        waiting = [order for order in self.model.open_orders() if order.counterparty == firm]
        if waiting and self.chance(0.7):
            legs = [
                {"series": leg.series, "side": turned(leg.side), "price": leg.price, "qty": leg.qty}
                for leg in reversed(self.pick(waiting).legs)
            ]
        else:
            legs = [self.terms(self.pick(["F1", "F2", "C", "P"])) for _ in range(self.pick([1, 1, 2, 3]))]
            if self.chance(0.4):
                return command | {"legs": legs}
        return command | {"legs": legs, "counterparty": "Q" if firm == "P" else "P"}

    def report(self):
        order = self.some_order(1 if self.hard else 0.8)
        if order is None or order.legs:
            return None
        names = {"user": order.user, "id": order.id}
        if order.asks and self.chance(0.7):
            return {"op": "amended", **names, "qty": self.pick([order.asks[0].qty, order.asks[0].qty, order.qty])}
        qty = min(self.qty(), order.qty - order.filled) if self.hard or self.chance(0.8) else self.qty()
        if qty <= 0 or self.chance(0.3):
            return {"op": "done", **names}
        fill = {"op": "fill", **names, "qty": qty, "price": self.price(order.series), "trade_id": f"t{next(self.ids)}"}
        if order.fills and not self.hard and self.chance(0.5):
            names["trade_id"] = self.pick(list(order.fills))
            return self.pick([fill | names, fill | names | {"op": "correct"}, {"op": "bust", **names}])
        return fill

    def limit(self, name=None):
        name = name or self.pick(self.names)
        command = {"op": "limit", "ptlg": self.pick(list(GROUPS)), "name": name, "value": self.pick(VALUES[name])}
        if name in PER_TRADABLE:
            command["tradable"] = self.pick(TRADABLES + ["COMBO"] * (name not in POSITION_LIMITS))
        return command

    def batch(self):
        spoiler = [self.limit() | {"ptlg": "NONE"}] if self.chance(0.3) else []
        return {"op": "batch", "commands": [self.limit(), self.limit(), self.limit(), *spoiler]}

    def relief(self):
        """What a manager does next, so that the groups spend most of the run trading."""
        model = self.model
        if not model.enabled and self.chance(0.5):
            return {"op": "risk_functions", "enabled": True}
        if model.stops:
            name = self.pick(sorted(model.stops))
            return {"op": "unstop", "user" if name in USERS else "ptlg": name}
        breached = [key for key, level in model.levels.items() if level == 3]
        if not breached:
            return None
        ptlg, counter, tradable = self.pick(breached)
        where = {"ptlg": ptlg} | ({"tradable": tradable} if tradable else {})
        value = model.counters(ptlg)[counter, tradable]
        if model.is_over(ptlg, counter, tradable, value) and self.chance(0.8):
            raised = min(self.pick([int(value), int(value) * 2 + 5, NO_LIMIT]), NO_LIMIT)
            return {"op": "limit", **where, "name": limit_name(counter), "value": raised}
        return {"op": "unblock", **where, "check": check_of(counter, tradable)}

    def button(self):
        scope, names = self.pick([("ptlg", list(GROUPS)), ("participant", ["P", "Q"]), ("user", list(USERS))])
        return {"op": self.pick(["stop", "unstop", "mass_cancel", "kill"]), scope: self.pick(names)}

    def switch(self):
        return {"op": "risk_functions", "enabled": not self.model.enabled}

    def disconnect(self):
        return {"op": "disconnect", "user": self.pick(list(USERS))}

    def rate(self):
        return self.pick(SERIES[:4]) | {self.pick(["long_umr", "short_umr"]): self.pick(["0", "55.55", "200"])}

    def roll(self):
        self.last = None
        day = date.fromisoformat(self.model.date) + timedelta(self.pick([0, 1, 1, 1]))
        move = self.user(self.pick(["p2", "p3"]), self.pick(["P_BASE", "P_ALGO"]))
        return {"op": "batch", "commands": [move, self.limit(), {"op": "roll", "date": day.isoformat()}]}
