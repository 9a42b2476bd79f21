"""Credit as docs/credit.md states it, from nothing but what clients see. Every figure is worked out afresh."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache

from tests.engine.desk import NO_LIMIT

DEFAULTS = {"LIQUIDATE_ONLY": 0, "MARGIN_PERCENT": 100}


@cache
def exact(value):
    return Fraction(str(value))


def sign(side):
    return 1 if side == "buy" else -1


class Credit:
    def __init__(self):
        self.series, self.marks, self.opening_marks, self.arrays, self.charges = {}, {}, {}, {}, {}
        self.accounts, self.defaults, self.limits, self.equity = {}, {}, {}, Counter()
        self.openings = {}  # by account and series: the quantity and its cost
        self.trades = {}  # by number and side: the account, the series, the signed quantity and the price
        self.placed = {}  # the account of each order
        self.orders = defaultdict(list)  # by account: the legs of each open order
        self.stopped, self.blocked, self.enabled = set(), set(), True
        self.margins = {}  # since the rates last changed, or the tests would take minutes

    # What happens

    def accepted(self, command, reply):
        op, name = command["op"], command.get("account")
        if op in ("instrument", "commodity", "risk_array"):
            self.margins = {}
        if op == "batch":
            for step in command["commands"] if reply.get("rolled", True) else []:
                self.accepted(step, reply)
        elif op == "instrument":
            before = self.series.get(command["series"], {})
            self.series[command["series"]] = command
            if command.get("settlement") not in (None, before.get("settlement")):
                self.marks[command["series"]] = exact(command["settlement"])
        elif op == "account":
            self.accounts[name] = command
        elif op == "user":
            self.defaults[command["user"]] = name
        elif op == "limit" and name:
            self.limits[name, command["name"], command.get("tradable")] = command["value"]
        elif op == "holding":
            series = command["series"]
            price = command.get("price") or self.opening_marks.get(series) or self.series[series]["settlement"]
            self.openings[name, series] = command["qty"], command["qty"] * exact(price)
        elif op == "equity":
            self.equity[name] = exact(command["amount"])
        elif op == "price":
            self.marks |= {series: exact(price) for series, price in command["prices"].items()}
        elif op == "commodity":
            self.charges[command["commodity"]] = exact(command.get("spread_charge", 0))
        elif op == "risk_array":
            self.arrays[command["series"]] = command
        elif op == "risk_functions":
            self.enabled = command["enabled"]
        elif op in ("stop", "kill") and name:
            self.stopped.add(name)
        elif op == "unstop" and name:
            self.stopped -= {each for each in self.accounts if name in self.lineage(each)}
        elif op == "unblock":
            self.blocked.discard(name)
        elif op == "roll" and reply["rolled"]:
            self.roll()
        elif op in ("order", "block", "quote", "mass_quote"):
            self.place(command, reply)

    def account_for(self, command):
        if command["op"] == "block" and "counterparty" not in command and "other_account" not in command:
            return None
        return command.get("account") or self.defaults[command["user"]]

    def place(self, command, reply):
        items = zip(command["quotes"], reply["results"], strict=True) if "quotes" in command else [(command, reply)]
        for item, result in items:
            for suffix in (".bid", ".ask") if "quote" in command["op"] else ("",):
                if result["ok"] and suffix[1:] in ("", *item):
                    self.placed[command["user"], item["id"] + suffix] = self.account_for(command)

    def heard(self, command, event):
        if event["event"] == "outside_fill":
            trade = command["series"], sign(command["side"]) * command["qty"], exact(command["price"])
            self.trades[event["trade"], command["side"]] = self.account_for(command), *trade
        elif event["event"] in ("fill", "corrected"):
            account = self.placed[event["user"], event["id"]]
            if "other_account" in command and not self.is_told(event):
                account = command["other_account"]
            assert event.get("account") == account
            trade = event["series"], sign(event["side"]) * event["qty"], exact(event["price"])
            self.trades[event["trade"], event["side"]] = account, *trade
        elif event["event"] == "busted":
            del self.trades[event["trade"], event["side"]]

    def is_told(self, event):
        """Each leg of a block trade within a participant is told first for the other side."""
        return any(number == event["trade"] for number, _ in self.trades)

    def sees(self, rows):
        """The live orders."""
        self.orders = defaultdict(list)
        for user, id, series, side, qty, legs in rows:
            order = [(leg["series"], sign(leg["side"]) * leg["qty"]) for leg in legs] or self.legs(
                series, sign(side) * qty
            )
            self.orders[self.placed[user, id]].append(order)

    def test(self):
        for name in self.accounts if self.enabled else []:
            if -self.figures(name)["PNL"] > self.limit(name, "MAX_LOSS"):
                self.blocked.add(name)

    def roll(self):
        held = {name: self.positions(name) for name in self.accounts}
        for name in self.accounts:
            self.equity[name] += self.pnl(name)
        self.openings = {
            (name, series): (qty, qty * self.marks[series]) for name in held for series, qty in held[name].items()
        }
        self.trades, self.opening_marks = {}, dict(self.marks)

    # Figures

    def lineage(self, name):
        return [name, *self.lineage(self.accounts[name].get("parent"))] if name else []

    def below(self, name):
        return [each for each in self.accounts if name in self.lineage(each)]

    def limit(self, name, limit, tradable=None):
        return self.limits.get((name, limit, tradable), DEFAULTS.get(limit, NO_LIMIT))

    def legs(self, series, qty):
        return [(leg["series"], leg["ratio"] * qty) for leg in self.series[series].get("legs", [])] or [(series, qty)]

    def deals(self, name):
        """Its opening positions and its trades: a series, a quantity and its cost."""
        deals = [(series, *opening) for (account, series), opening in self.openings.items() if account == name]
        return deals + [
            (series, qty, qty * price) for owner, series, qty, price in self.trades.values() if owner == name
        ]

    def positions(self, name):
        positions = Counter()
        for series, qty, _ in self.deals(name):
            positions.update(dict(self.legs(series, qty)))
        return positions

    def pnl(self, name):
        """The legs of each combination here have one multiplier and rate."""
        total = 0
        for series, qty, cost in self.deals(name):
            legs = self.legs(series, qty)
            terms = self.series[legs[0][0]]
            worth = sum(each * self.marks[leg] for leg, each in legs)
            total += (worth - cost) * exact(terms.get("multiplier", 1)) * exact(terms.get("currency_rate", 1))
        return total

    def open(self, orders, series, side):
        return sum(max(qty * side, 0) for order in orders for leg, qty in order if leg == series)

    def margin(self, positions, orders):
        key = repr((positions, orders))
        if key not in self.margins:
            self.margins[key] = self.work_out(positions, orders)
        return self.margins[key]

    def work_out(self, positions, orders):
        total = 0
        for series, terms in self.series.items():
            if series not in self.arrays and "long_umr" in terms:
                long, short = (self.open(orders, series, side) + side * positions[series] for side in (1, -1))
                total += max(long * exact(terms["long_umr"]), short * exact(terms["short_umr"]))
        for commodity, charge in self.charges.items():
            arrays = {series: each for series, each in self.arrays.items() if each["commodity"] == commodity}

            def loss(legs, scenario, arrays=arrays):
                return sum(qty * exact(arrays[leg]["losses"][scenario]) for leg, qty in legs if leg in arrays)

            def deltas(legs, month, arrays=arrays):
                here = {leg: exact(each["delta"]) for leg, each in arrays.items() if each["month"] == month}
                return [qty * here[leg] for leg, qty in legs if leg in here]

            scan = max(
                0, *(loss(positions.items(), n) + sum(max(0, loss(each, n)) for each in orders) for n in range(16))
            )
            longs, shorts, legs = [0], [0], [leg for order in orders for leg in order]
            for month in {each["month"] for each in arrays.values()}:
                held = sum(deltas(positions.items(), month))
                longs.append(max(0, held + sum(delta for delta in deltas(legs, month) if delta > 0)))
                shorts.append(max(0, -held - sum(delta for delta in deltas(legs, month) if delta < 0)))
            sizes = list(map(max, longs, shorts))
            spreads = min(sum(longs), sum(shorts), sum(sizes) - max(sizes))
            minimum = sum(
                exact(each.get("short_minimum", 0)) * max(0, self.open(orders, series, -1) - positions[series])
                for series, each in arrays.items()
            )
            total += Fraction(math.ceil(max(scan + spreads * charge, minimum) * 100), 100)
        return total

    def figures(self, name, orders=None):
        orders, below = orders or self.orders, self.below(name)
        held = {each: self.positions(each) for each in below if self.accounts[each].get("participant")}
        pnl, line = sum(map(self.pnl, held)), self.limit(name, "CREDIT_LINE")
        equity = pnl + sum(self.equity[each] for each in held)
        worst = sum(self.margin(held[each], orders[each]) for each in held)
        available = (
            None if line == NO_LIMIT else equity + line - worst * Fraction(self.limit(name, "MARGIN_PERCENT"), 100)
        )
        margin = sum(self.margin(held[each], []) for each in held)
        return {"PNL": pnl, "EQUITY": equity, "MARGIN": margin, "WORST_MARGIN": worst, "AVAILABLE": available}

    def total(self, name, tradable, side, orders):
        covered = [series for series, terms in self.series.items() if tradable in (terms["type"], terms["class"])]
        return sum(
            max(
                0,
                sum(side * self.positions(each)[series] + self.open(orders[each], series, side) for series in covered),
            )
            for each in self.below(name)
        )

    def refusal(self, name, legs):
        """Of one more order: the reason, and whose limit it is."""
        lineage, before = self.lineage(name) if self.enabled else [], self.orders
        after = defaultdict(list, {**before, name: [*before[name], legs]})
        positions = self.positions(name)
        closes = all(
            self.open(after[name], leg, side) <= -side * positions[leg]
            for leg, qty in legs
            for side in [qty // abs(qty)]
        )
        found = [("stopped", each) for each in lineage if each in self.stopped]
        found += [("liquidate_only", each) for each in lineage if self.limit(each, "LIQUIDATE_ONLY") and not closes]
        found += [("liquidate_only", each) for each in lineage if each in self.blocked and not closes]
        for each in lineage:
            for (owner, limit, tradable), most in self.limits.items():
                if owner == each and tradable:
                    was, value = (
                        self.total(each, tradable, 1 if limit == "MAX_LONG" else -1, o) for o in (before, after)
                    )
                    found += [("account_position", each)] * (value > max(was, most))
        if lineage and self.margin(positions, after[name]) > self.margin(positions, before[name]):
            figures = {each: self.figures(each, after) for each in lineage}
            found += [
                ("credit", each) for each in lineage if figures[each]["WORST_MARGIN"] > self.limit(each, "MAX_MARGIN")
            ]
            found += [("credit", each) for each in lineage if (figures[each]["AVAILABLE"] or 0) < 0]
        return found[0] if found else None
