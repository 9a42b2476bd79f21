"""A naive risk engine, to hold the real one to. It keeps only orders and trades, and recomputes all else each time.

It takes well-formed commands only, and answers with the fields that the engine's reply must hold.
"""

from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from itertools import count

from tests.engine.risk import formulas
from tests.engine.risk.formulas import Lot, check_of, limit_name, tradables, turned

NO_LIMIT = 922_337_203_685_477
DEFAULTS = {"ORDER_RATE_PERIOD": 300, "THROTTLE_PERIOD": 300, "NOTICE_PERCENT": 50, "WARN_PERCENT": 75}
DEFAULTS |= {"FUTURES_COEFFICIENT": 100, "OPTIONS_COEFFICIENT": 100}
DEFAULTS |= dict.fromkeys(["HARD_LIMITS", "REDUCE_ONLY", "CANCEL_ON_BREACH", "CANCEL_ON_DISCONNECT"], 0)
DEFAULTS |= {"LISTED_ONLY": 0, "NO_SELF_MATCH": 0, "ALLOW_MARKET_ORDERS": 0, "QUOTE_PERIOD": 1, "QUOTE_FREEZE": 5}
CODES = {"stopped": -850002, "order_rate": -850004, "exposure": -850006, "throttle": -850010, "position": -850014}
CODES |= {"max_size": -850008, "max_block_size": -850012}
LEVELS = ["normal", "notice", "warning", "breach"]


class No(Exception):
    def __init__(self, reason, **fields):
        self.reply = {"ok": False, "reason": reason, **fields} | ({"code": CODES[reason]} if reason in CODES else {})


@dataclass(eq=False)
class Order:
    user: str
    id: str
    series: str = ""
    side: str = ""
    price: int = 0
    qty: int = 0
    tif: str = "day"
    until: str | None = None
    quote: bool = False
    smp: str | None = None
    smp_cancels: str = "newest"
    market: bool = False  # its price is then 0
    stop: int | None = None
    legs: list | None = None  # of a block trade
    counterparty: str | None = None
    filled: int = 0
    ended: bool = False
    rank: int = 0
    asks: list = field(default_factory=list)  # amendments that an outside venue has not answered
    fills: dict = field(default_factory=dict)

    @property
    def rests(self):
        return self.tif not in ("fak", "fok")

    @property
    def left(self):
        return 0 if self.ended else max(0, max(each.qty for each in [self, *self.asks]) - self.filled)

    @property
    def open(self):
        return self.left if self.rests else 0


@dataclass
class Trade:
    """One side of one."""

    ptlg: str
    series: str
    side: str
    qty: int
    price: int
    at: int
    how: str = "traded"
    throttled: bool = True


@dataclass
class Message:
    kind: str
    user: str
    parts: list  # orders, quote sides or block legs, as Orders
    adds: list  # lots
    removes: list = field(default_factory=list)
    priced: bool = True
    grows: bool = True
    replaces: list = field(default_factory=list)  # a quote's earlier sides


class Model:
    def __init__(self):
        self.series, self.groups, self.users, self.limits, self.orders = {}, {}, {}, {}, {}
        self.trades, self.sent, self.rated = [], [], []  # the last two hold (group, time)
        self.history, self.last_price, self.levels = {}, {}, {}
        self.quote_fills, self.hit, self.frozen, self.added = [], [], {}, set()
        self.quoted = {}  # the latest sides, by user and series
        self.stops, self.ranks = set(), count(1)
        self.enabled, self.external, self.now, self.date = True, False, 0, ""
        self.rises, self.cancelled, self.offenders = [], [], []

    def apply(self, command):
        self.rises, self.cancelled, self.offenders = [], [], []
        if "at" in command:
            self.now = max(self.now, round(datetime.fromisoformat(command["at"]).timestamp() * 1000))
            self.test_limits()
            self.thaw()
        return self.answer(getattr(self, "on_" + command["op"]), command)

    def answer(self, handler, *arguments):
        try:
            reply = handler(*arguments)
        except No as no:
            return no.reply
        self.test_limits()
        return {"ok": True, **((reply() if callable(reply) else reply) or {})}

    # Counters, levels and blocks

    def limit(self, ptlg, name, tradable=None):
        return self.limits.get((ptlg, name, tradable), DEFAULTS.get(name, NO_LIMIT))

    def base(self, user):
        participant = self.groups[self.users[user]]["participant"]
        return next(name for name, g in self.groups.items() if g["participant"] == participant and g.get("base"))

    def carrier(self, order):
        return self.base(order.user) if order.legs else self.users[order.user]

    def tradables(self):
        return sorted({name for series in self.series.values() for name in tradables(series)})

    def split(self, name, side, qty, how):
        legs = self.series[name].get("legs") or [{"series": name, "ratio": 1}]
        return [
            Lot(self.series[leg["series"]], side if leg["ratio"] > 0 else turned(side), qty * abs(leg["ratio"]), how)
            for leg in legs
        ]

    def pending(self, order):
        if order.legs:
            return [lot for leg in order.legs for lot in self.split(leg.series, leg.side, leg.qty, "waiting")]
        return self.split(order.series, order.side, order.left, "open" if order.rests else "unanswered")

    def lots(self, ptlg):
        lots = [lot for o in self.orders.values() if o.left and self.carrier(o) == ptlg for lot in self.pending(o)]
        return lots + [lot for t in self.trades if t.ptlg == ptlg for lot in self.split(t.series, t.side, t.qty, t.how)]

    def recent(self, log, ptlg):
        seconds = self.limit(ptlg, "ORDER_RATE_PERIOD")
        return sum(group == ptlg and formulas.in_window(at, self.now, seconds) for group, at in log)

    def counters(self, ptlg):
        seconds = self.limit(ptlg, "THROTTLE_PERIOD")
        held = [
            t for t in self.trades if t.ptlg == ptlg and t.throttled and formulas.in_window(t.at, self.now, seconds)
        ]
        recent = [lot for t in held for lot in self.split(t.series, t.side, t.qty, t.how)]
        coefficients = {product: self.limit(ptlg, f"{product}_COEFFICIENT") for product in formulas.PRODUCTS}
        found = formulas.counters(self.lots(ptlg), recent, coefficients, self.tradables())
        found["ORDER_RATE", None] = self.recent(self.rated, ptlg)
        found["ACTIVE_USERS", None] = list(self.users.values()).count(ptlg)
        return found

    def is_over(self, ptlg, counter, tradable, value):
        limit = self.limit(ptlg, limit_name(counter), tradable)
        return value > limit or (counter == "ORDER_RATE" and limit == 0)

    def level(self, ptlg, counter, tradable, value):
        if self.enabled and self.is_over(ptlg, counter, tradable, value):
            return 3
        if counter == "ORDER_RATE" or value <= 0:
            return 0
        limit = self.limit(ptlg, limit_name(counter), tradable)
        if value * 100 >= limit * self.limit(ptlg, "WARN_PERCENT"):
            return 2
        return 1 if value * 100 >= limit * self.limit(ptlg, "NOTICE_PERCENT") else 0

    def test_limits(self):
        breaches = []
        for ptlg in self.groups:
            for (counter, tradable), value in self.counters(ptlg).items():
                key = (ptlg, counter, tradable)
                before = self.levels.get(key, 0)
                if (value or before or counter == "ORDER_RATE") and before != 3 and check_of(counter, tradable):
                    level = self.levels[key] = self.level(*key, value)
                    if level > before:
                        self.rises.append((*key, LEVELS[level], value))
                    if level == 3 and self.limit(ptlg, "CANCEL_ON_BREACH"):
                        breaches.append((ptlg, tradable))
        for ptlg, tradable in breaches:
            for order in self.open_orders():
                covered = tradable is None or any(tradable in tradables(lot.series) for lot in self.pending(order))
                if covered and ptlg in (self.users[order.user], self.carrier(order)):
                    self.request_cancel(order)
        if self.protect_quotes() or breaches:
            self.test_limits()

    def protect_quotes(self):
        hit, self.hit, tripped = self.hit, [], False
        for key in hit if self.enabled else []:
            ptlg, period = key[0], self.limit(key[0], "QUOTE_PERIOD")
            lots = [lot for of, at, lot in self.quote_fills if of == key and formulas.in_window(at, self.now, period)]
            delta = sum(lot.qty if (lot.side == "buy") != (lot.series["kind"] == "put") else -lot.qty for lot in lots)
            counts = {"QUOTE_FILLS": sum(lot.qty for lot in lots), "QUOTE_DELTA": abs(delta)}
            if any(count >= self.limit(ptlg, name) for name, count in counts.items()):
                self.frozen[key], tripped = self.now, True
                self.quote_fills = [each for each in self.quote_fills if each[0] != key]
                for order in self.open_orders():
                    if order.quote and key in self.underlyings(self.users[order.user], self.pending(order)):
                        self.request_cancel(order)
        self.thaw()
        return tripped

    def underlyings(self, ptlg, lots):
        return [(ptlg, lot.series.get("underlying", lot.series["class"])) for lot in lots]

    def protects(self, ptlg):
        return min(self.limit(ptlg, "QUOTE_FILLS"), self.limit(ptlg, "QUOTE_DELTA")) != NO_LIMIT

    def thaw(self):
        self.quote_fills = [each for each in self.quote_fills if self.protects(each[0][0])]
        self.frozen = {
            key: at
            for key, at in self.frozen.items()
            if self.protects(key[0]) and self.now < at + 1000 * self.limit(key[0], "QUOTE_FREEZE")
        }

    def blocks(self, ptlg):
        breached = [key[1:] for key, level in self.levels.items() if key[0] == ptlg and level == 3]
        names = {f"POSITION:{tradable}" if tradable else check_of(counter, None) for counter, tradable in breached}
        return sorted(names | ({"STOP"} if ptlg in self.stops else set()))

    def standing(self, ptlg):
        levels = [level for key, level in self.levels.items() if key[0] == ptlg]
        counts = {"breaches": levels.count(3), "warnings": levels.count(2), "notices": levels.count(1)}
        return {"blocks": self.blocks(ptlg), **counts}

    def open_orders(self):
        return [order for order in self.orders.values() if order.open]

    def depth(self, series, side):
        totals = {}
        for order in [] if self.external else self.queue(series, side):
            totals[order.price] = totals.get(order.price, 0) + order.open
        return [list(level) for level in totals.items()]

    # Before the book

    def screen(self, message, hard=False):
        if self.enabled:
            if any("long_umr" not in lot.series for lot in message.adds):
                raise No("no_margin_rate")
            groups = [self.users[message.user]]
            if message.kind == "block":
                groups = list(dict.fromkeys([self.base(message.user), *groups]))
            for refusals in zip(*[self.refusals(message, ptlg, hard) for ptlg in groups], strict=True):
                for refusal in filter(None, refusals):
                    raise refusal
        for part in [] if message.kind == "block" else message.parts:
            if part.qty > self.series[part.series].get("central_max_size", NO_LIMIT):
                raise No("central_size")

    def refusals(self, message, ptlg, hard):
        """One item for each rule, in their order of rank."""
        blocks, block = self.blocks(ptlg), message.kind == "block"
        carries = not block or ptlg == self.base(message.user)
        reduce_only = self.limit(ptlg, "REDUCE_ONLY")
        reduces = reduce_only and carries and self.reduces(message, ptlg)
        exempt = reduces and not block
        touched = {f"POSITION:{name}" for lot in message.adds for name in tradables(lot.series)}
        yield ("STOP" in blocks or message.user in self.stops) and No("stopped")
        yield "ORDER_RATE" in blocks and No("order_rate")
        yield "EXPOSURE" in blocks and not exempt and No("exposure")
        yield "THROTTLE" in blocks and No("throttle")
        yield touched.intersection(blocks) and not exempt and No("position")
        yield self.oversize(message, ptlg, "MAX_BLOCK_SIZE" if block else "MAX_SIZE")
        sent = self.recent(self.sent, ptlg) + len(message.parts)
        yield not block and sent > self.limit(ptlg, "MESSAGE_RATE") and No("message_rate", value=sent)
        yield message.kind == "order" and self.repeated(message.parts[0], ptlg) and No("repeated")
        collared = not block and message.priced and any(self.off_collar(part, ptlg) for part in message.parts)
        yield collared and No("price_collar")
        hard = carries and (hard or self.limit(ptlg, "HARD_LIMITS"))
        yield hard and self.would_breach(message, ptlg) and No("would_breach")
        yield reduce_only and not reduces and (message.grows or message.priced) and No("reduce_only")
        unlisted = self.limit(ptlg, "LISTED_ONLY") and not all(self.is_listed(ptlg, lot) for lot in message.adds)
        yield unlisted and (message.grows or message.priced) and No("not_listed")
        worth = max(map(self.worth, message.parts))
        yield not block and worth > self.limit(ptlg, "MAX_ORDER_VALUE") and No("order_value")
        frozen = self.frozen.keys() & self.underlyings(ptlg, message.adds)
        yield message.kind == "quote" and frozen and No("quote_protection")
        guarded = self.external and self.limit(ptlg, "NO_SELF_MATCH") and not block and message.priced
        yield guarded and any(self.crosses_own(part, message, ptlg) for part in message.parts) and No("self_match")

    def is_listed(self, ptlg, lot):
        return any((ptlg, name) in self.added for name in tradables(lot.series))

    def worth(self, order):
        terms = self.split(order.series, "buy", 1, "open")[0].series | self.series[order.series]
        price = order.price
        if order.market:
            if self.reference(order.series) is None:
                return NO_LIMIT  # which only a limit that is set refuses
            price = max(self.reference(order.series), order.stop or 0)
        return min(
            NO_LIMIT, abs(price) * order.qty * terms.get("multiplier", 1) * Fraction(terms.get("currency_rate", 1))
        )

    def reference(self, series):
        return self.last_price.get(series, self.series[series].get("settlement"))

    def crosses_own(self, order, message, ptlg):
        sign = 1 if order.side == "buy" else -1
        return any(
            order.market or sign * each.price <= sign * order.price
            for own in self.open_orders()
            if (self.users[own.user], own.series, own.side) == (ptlg, order.series, turned(order.side))
            and not (own in message.replaces or own.market or own.stop)
            for each in [own, *own.asks]
        )

    def tightest(self, ptlg, name, series):
        return min(self.limit(ptlg, name, tradable) for tradable in tradables(self.series[series]))

    def oversize(self, message, ptlg, name):
        for part in message.parts:
            allowed = self.tightest(ptlg, name, part.series)
            if part.qty > allowed:
                return No(name.lower(), limit=name, allowed=allowed, value=part.qty)

    def repeated(self, order, ptlg):
        most, earlier = self.limit(ptlg, "MAX_REPEATS"), self.history.get(order.user, [])
        same = (order.series, order.side, order.price, order.qty)
        return most <= len(earlier) and all(each == same for each in earlier[len(earlier) - most :])

    def off_collar(self, order, ptlg):
        reference = order.stop or self.reference(order.series)
        points = self.tightest(ptlg, "PRICE_COLLAR", order.series)
        if points != NO_LIMIT and (order.market or order.stop) and not self.limit(ptlg, "ALLOW_MARKET_ORDERS"):
            return True
        if reference is None or points == NO_LIMIT or order.market:
            return False
        beyond = order.price - reference if order.side == "buy" else reference - order.price
        return beyond * 10_000 > points * abs(reference)

    def lots_after(self, message, ptlg):
        return self.lots(ptlg) + message.adds + [lot._replace(qty=-lot.qty) for lot in message.removes]

    def would_breach(self, message, ptlg):
        before = formulas.worst_cases(self.lots(ptlg), self.tradables())
        after = formulas.worst_cases(self.lots_after(message, ptlg), self.tradables())
        offenders = [
            (*key[:2], value)
            for key, value in after.items()
            if value > before[key] and value > self.limit(ptlg, limit_name(key[0]), key[1])
        ]
        self.offenders += offenders
        return offenders

    def reduces(self, message, ptlg):
        held, after = self.lots(ptlg), self.lots_after(message, ptlg)
        for series, side, _, _ in message.adds:
            other_way = [x for x in held if x.series is series and x.side != side and x.how in ("traded", "block")]
            this_way = [x for x in after if x.series is series and x.side == side]
            if sum(x.qty for x in this_way) > sum(x.qty for x in other_way):
                return False
        return True

    # Trading

    def require_new(self, user, *ids):
        if any((user, id) in self.orders for id in ids):
            raise No("duplicate_id")

    def open_order(self, user, id):
        if (user, id) not in self.orders or not self.orders[user, id].open:
            raise No("unknown_order")
        return self.orders[user, id]

    def note(self, log, user):
        log.append((self.users[user], self.now))

    def queue(self, series, side):
        orders = [o for o in self.open_orders() if o.rank and (o.series, o.side) == (series, side)]
        return sorted(orders, key=lambda o: (-o.price if side == "buy" else o.price, o.rank))

    def book_trade(self, order, qty, price):
        order.filled += qty
        self.last_price[order.series] = price
        if order.quote and self.protects(ptlg := self.users[order.user]):
            lots = self.split(order.series, order.side, qty, "traded")
            self.hit += self.underlyings(ptlg, lots)
            self.quote_fills += zip(self.underlyings(ptlg, lots), [self.now] * len(lots), lots, strict=True)
        self.trades.append(Trade(self.users[order.user], order.series, order.side, qty, price, self.now))
        return self.trades[-1]

    def smp(self, order):
        ptlg = self.users[order.user]
        return order.smp or (("own", ptlg) if self.enabled and self.limit(ptlg, "NO_SELF_MATCH") else None)

    def enter(self, order):
        self.orders[order.user, order.id], trades = order, []
        if self.external:
            return trades
        sign = 1 if order.side == "buy" else -1
        reached = [o for o in self.queue(order.series, turned(order.side)) if sign * o.price <= sign * order.price]
        twins = [o for o in reached if self.smp(order) is not None and self.smp(o) == self.smp(order)]
        if twins and order.smp_cancels == "newest":
            reached = reached[: reached.index(twins[0]) + 1]
        if order.tif != "fok" or sum(o.open for o in reached if o not in twins) >= order.qty:
            for resting in reached:
                if order.left and resting in twins:
                    self.end(order if order.smp_cancels == "newest" else resting)
                elif qty := min(order.left, resting.left):
                    self.book_trade(resting, qty, resting.price)
                    self.book_trade(order, qty, resting.price)
                    trades.append({"price": resting.price, "qty": qty})
        order.rank = next(self.ranks)
        if order.left and not order.rests:
            self.end(order)
        return trades

    def end(self, order):
        if order.left:
            self.cancelled.append((order.user, order.id))
        order.ended = True

    def request_cancel(self, order):
        if order.legs or not self.external:
            self.end(order)
        return order.ended

    def order_message(self, c, **changes):
        names = ("user", "series", "side", "price", "qty", "tif", "until", "smp", "smp_cancels", "market", "stop")
        order = Order(id=c.get("id"), **{name: c[name] for name in names if name in c} | changes)
        return Message("order", order.user, [order], self.pending(order))

    def on_order(self, c):
        self.require_new(c["user"], c["id"])
        message = self.order_message(c)
        self.screen(message)
        [order] = message.parts
        self.history.setdefault(order.user, []).append((order.series, order.side, order.price, order.qty))
        self.note(self.sent, order.user)
        trades = self.enter(order)
        if order.rests or order.filled:
            self.note(self.rated, order.user)
        return lambda: {"filled": order.filled, "open": order.open, "trades": trades}

    def on_check(self, c):
        self.screen(self.order_message(c))

    def passes_hard(self, c, qty):
        try:
            self.screen(self.order_message(c, qty=qty), hard=True)
        except No:
            return False
        return True

    def on_amend(self, c):
        order = self.open_order(c["user"], c["id"])
        last = order.asks[-1] if order.asks else order
        asked = replace(last, asks=[], **{name: c[name] for name in ("qty", "price", "tif", "stop") if name in c})
        if order.legs or asked.qty <= order.filled or (order.quote and asked.tif != "day"):
            raise No("invalid")
        if (order.market and "price" in c) or ("stop" in c and not order.stop):
            raise No("invalid")
        after = replace(order, asks=[*order.asks, asked]) if self.external else asked
        message = Message("amend", order.user, [asked], self.pending(after), self.pending(order))
        message.priced, message.grows = (asked.price, asked.stop) != (last.price, last.stop), after.left > order.left
        self.screen(message)
        self.note(self.sent, order.user)
        trades = []
        if self.external:
            order.asks.append(asked)
        else:
            order.qty, order.price, order.tif = asked.qty, asked.price, asked.tif
            if message.priced or message.grows:
                trades = self.enter(order)
        return lambda: {"filled": order.filled, "open": order.open, "trades": trades}

    def on_cancel(self, c):
        owner = c.get("owner", c["user"])
        if self.base(owner) != self.base(c["user"]):
            raise No("unknown_order")
        self.request_cancel(self.open_order(owner, c["id"]))

    def on_quote(self, c, mass=None):
        user, series = (mass or c)["user"], c["series"]
        smp = {name: value for name, value in (mass or c).items() if name.startswith("smp")}
        sides = [
            Order(user, f"{c['id']}.{name}", series, side, quote=True, **c[name], **smp)
            for name, side in (("bid", "buy"), ("ask", "sell"))
            if name in c
        ]
        earlier = [o for o in self.open_orders() if o.quote and (o.user, o.series) == (user, series)]
        if sides:
            self.require_new(user, f"{c['id']}.bid", f"{c['id']}.ask")
            removes = [] if self.external else [lot for order in earlier for lot in self.pending(order)]
            adds = [lot for side in sides for lot in self.pending(side)]
            self.screen(Message("quote", user, sides, adds, removes, replaces=self.quoted.get((user, series), [])))
        self.quoted[user, series] = sides
        for order in earlier:
            self.request_cancel(order)
        for side in sides:
            self.enter(side)
            self.note(self.sent, user)
            if "op" in c:
                self.note(self.rated, user)

    def on_mass_quote(self, c):
        return {"results": [self.answer(self.on_quote, quote, c) for quote in c["quotes"]]}

    def on_block(self, c):
        user, other = c["user"], c.get("counterparty")
        self.require_new(user, c["id"])
        legs = [Order(user, c["id"], **leg) for leg in c["legs"]]
        order = Order(user, c["id"], qty=sum(leg.qty for leg in legs), legs=legs, counterparty=other)
        adds = self.pending(order)
        if other is None:
            adds = [lot._replace(side=side, how="block") for lot in adds for side in ("buy", "sell")]
        self.screen(Message("block", user, legs, adds))
        firm = self.groups[self.base(user)]["participant"]
        wanted = sorted((leg.series, turned(leg.side), leg.price, leg.qty) for leg in legs)
        matches = [
            waiting
            for waiting in self.open_orders()
            if (waiting.counterparty, self.groups[self.base(waiting.user)]["participant"]) == (firm, other)
            and sorted((leg.series, leg.side, leg.price, leg.qty) for leg in waiting.legs) == wanted
        ]
        self.orders[user, order.id] = order
        if other and not matches:
            return {"matched": False}
        facing = matches[0] if other else order
        for leg in legs:
            for party, side in ((order, leg.side), (facing, turned(leg.side))):
                self.trades.append(Trade(self.carrier(party), leg.series, side, leg.qty, leg.price, self.now, "block"))
        order.filled = facing.filled = order.qty
        return {"matched": True}

    # An outside venue's reports. It answers amendments in order.

    def on_fill(self, c):
        order = self.orders[c["user"], c["id"]]
        if c["trade_id"] not in order.fills:
            if not order.rests and not order.fills:
                self.note(self.rated, order.user)
            order.fills[c["trade_id"]] = self.book_trade(order, c["qty"], c["price"])

    def on_amended(self, c):
        order = self.orders[c["user"], c["id"]]
        asked = order.asks.pop(0)
        order.qty = c["qty"]
        if asked.qty == c["qty"]:
            order.price, order.tif, order.stop = asked.price, asked.tif, asked.stop

    def on_done(self, c):
        order = self.orders[c["user"], c["id"]]
        self.end(order)
        order.asks.clear()

    def on_correct(self, c):
        order = self.orders[c["user"], c["id"]]
        trade = order.fills[c["trade_id"]]
        if trade is None or not trade.qty or (trade.qty, trade.price) == (c["qty"], c["price"]):
            return
        order.ended = not order.left
        order.filled += c["qty"] - trade.qty
        trade.qty, trade.price = c["qty"], c["price"]
        self.last_price.pop(order.series, None)
        for each in self.trades:
            if each.series == order.series and each.qty and each.how == "traded":
                self.last_price[order.series] = each.price

    def on_bust(self, c):
        self.on_correct(c | {"qty": 0, "price": 0})

    # Control

    def targets(self, c):
        if not self.enabled:
            raise No("disabled")
        if "participant" in c:
            return {name for name, group in self.groups.items() if group["participant"] == c["participant"]}
        return {c.get("ptlg") or c["user"]}

    def on_stop(self, c):
        self.stops |= self.targets(c)

    def on_unstop(self, c):
        self.stops -= self.targets(c)

    def on_mass_cancel(self, c):
        targets = self.targets(c)
        gone = [self.request_cancel(o) for o in self.open_orders() if targets & {o.user, self.users[o.user]}]
        return {"cancelled": gone.count(True), "remaining": gone.count(False)}

    def on_kill(self, c):
        self.on_stop(c)
        return self.on_mass_cancel(c)

    def on_unblock(self, c):
        [ptlg] = self.targets(c)
        counters = self.counters(ptlg)
        keys = [key for key in counters if (check_of(*key), key[1]) == (c["check"], c.get("tradable"))]
        if any(self.is_over(ptlg, *key, counters[key]) for key in keys):
            raise No("still_over_limit")
        for key in keys:
            self.levels[ptlg, *key] = self.level(ptlg, *key, counters[key])

    def on_risk_functions(self, c):
        self.enabled = c["enabled"]

    def on_disconnect(self, c):
        if self.enabled and self.limit(self.users[c["user"]], "CANCEL_ON_DISCONNECT"):
            for order in self.open_orders():
                if order.user == c["user"] and order.tif == "day" and not order.legs:
                    self.request_cancel(order)

    # Set-up

    def on_mode(self, c):
        self.external = c["matching"] == "external"

    def on_instrument(self, c):
        self.series[c["series"]] = c

    def on_group(self, c):
        self.groups[c["ptlg"]] = c

    def on_user(self, c):
        self.users[c["user"]] = c["ptlg"]

    def on_tradable(self, c):
        self.added.add((c["ptlg"], c["tradable"]))

    def on_limit(self, c):
        self.on_batch({"commands": [c]})

    def on_roll(self, c):
        self.on_batch({"commands": [c]})

    def on_batch(self, c):
        dates = [step["date"] for step in c["commands"] if step["op"] == "roll"]
        if dates and dates[0] <= self.date:
            return
        if any(step["op"] == "limit" and step["ptlg"] not in self.groups for step in c["commands"]):
            raise No("unknown_group")
        before = {(g, name): self.limit(g, name) for g in self.groups for name in DEFAULTS if name.endswith("PERIOD")}
        for step in c["commands"]:
            if step["op"] == "limit":
                self.limits[step["ptlg"], step["name"], step.get("tradable")] = step["value"]
                self.added.add((step["ptlg"], step.get("tradable")))
            elif step["op"] != "roll":
                getattr(self, "on_" + step["op"])(step)
        for ptlg, name in [key for key, value in before.items() if self.limit(*key) != value]:
            if name == "ORDER_RATE_PERIOD":
                self.sent, self.rated = [[each for each in log if each[0] != ptlg] for log in (self.sent, self.rated)]
            elif name == "QUOTE_PERIOD":
                self.quote_fills = [each for each in self.quote_fills if each[0][0] != ptlg]
            else:
                for trade in self.trades:
                    trade.throttled &= trade.ptlg != ptlg
        if dates:
            self.start_day(dates[0])

    def start_day(self, date):
        self.date = date
        for order in self.orders.values():
            if not any(o.tif == "gtc" or (o.tif == "gtd" and o.until >= date) for o in [order, *order.asks]):
                self.end(order)
            order.fills, order.quote = dict.fromkeys(order.fills), False
        self.orders = {key: order for key, order in self.orders.items() if order.left}
        self.trades, self.sent, self.rated, self.history = [], [], [], {}
        self.quote_fills, self.frozen, self.quoted = [], {}, {}
        self.last_price = {name: p for name, p in self.last_price.items() if "settlement" not in self.series[name]}
        self.levels = {key: level for key, level in self.levels.items() if level == 3}
