"""Seeded random days, held after every command to what must always be true."""

import json
import os
import random
from collections import Counter
from datetime import date, datetime, timedelta

import pytest

from tests.engine.market.floor import CALLS, FAR, FIRMS, FLY, NEAR, PUT, SPREAD, Floor
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.recount import differences
from tradeguard.engine.protocol.codec import encode

DAYS = int(os.environ.get("MARKET_DAYS", "10"))
RATIO = "HSIZ6/2H7"
LEVELS = {NEAR: 26000, FAR: 26050, SPREAD: 50, RATIO: -26100, PUT: 500} | dict(zip(CALLS, (620, 500, 400), strict=True))
STRATEGIES = [(FLY, 20), ([{"series": CALLS[1], "ratio": 3}, {"series": NEAR, "ratio": -2}], -50500)]
PHASES = ["pre_market", "pre_open", "pre_open", "pre_allocation", "allocation", "closed", "after_hours"] + ["open"] * 7


@pytest.mark.parametrize("seed", range(60))
def test_the_auction_trades_the_most_that_any_price_could(floor, seed):
    rng = random.Random(seed)
    floor.phase("pre_open")
    orders = [
        (rng.choice(["buy", "sell"]), rng.randint(1, 9), rng.choice([None, *range(25995, 26005)]))
        for _ in range(rng.randint(2, 25))
    ]
    for order in orders:
        assert floor.order(rng.choice("ABC"), *order)["ok"]
    bids, asks = ([price for side, _, price in orders if side == wanted and price] for wanted in ("buy", "sell"))

    def tradable(at):
        buying = sum(qty for side, qty, price in orders if side == "buy" and (price or at) >= at)
        selling = sum(qty for side, qty, price in orders if side == "sell" and (price or at) <= at)
        return min(buying, selling)

    most = max(map(tradable, range(min(asks), max(bids) + 1)), default=0) if bids and asks else 0
    auctions = floor.phase("allocation")["auctions"]
    fills = floor.emitted("fill")
    assert sum(each["qty"] for each in auctions) == sum(fill["qty"] for fill in fills) // 2 == most
    assert {fill["price"] for fill in fills} == {each["price"] for each in auctions}
    floor.phase("open")
    assert_uncrossed(floor, [NEAR])


def assert_uncrossed(floor, names):
    for name in names:
        book = floor.machine.state.series[name].book
        assert not (book.bids.best() and book.asks.best()) or book.bids.best().price < book.asks.best().price, name


class Day:
    """Sends random commands to a market, and to a twin that is restarted from snapshots and never asked anything."""

    def __init__(self, seed):
        self.rng, self.floor = random.Random(seed), Floor()
        legs = [{"series": NEAR, "ratio": 1}, {"series": FAR, "ratio": -2}]
        self.floor.list(RATIO, "combo", legs=legs, baits=True)
        self.floor.ok("capital_limit", clearer="CA", limit=500_000)
        self.floor.ok("limit", ptlg="GC", name="OPEN_BUY", tradable="HSIF", value=25)
        self.floor.ok("limit", ptlg="GC", name="CANCEL_ON_BREACH", value=1)
        self.twin = StateMachine.restore(self.floor.machine.snapshot())
        self.now, self.date = datetime.fromisoformat("2026-11-16T09:00"), date(2026, 11, 16)
        self.orders = [("A", "none")]

    def send(self, op, **fields):
        self.now += timedelta(seconds=self.rng.choice([0, 1, 90]))
        fields["at"] = self.now.isoformat()
        self.floor.events.clear()
        waiting = {order.id for order in self.floor.machine.live_orders() if order.pending_cancel}
        reply = self.floor.send(op, **fields)
        if fields.get("phase") != "allocation":  # only its auction may trade an order that a button has cancelled
            assert not waiting & {fill["id"] for fill in self.floor.emitted("fill")}
        assert json.loads(self.twin.apply_line(json.dumps({"op": op, **fields}).encode())) == reply
        assert json.loads(encode(self.twin.take_events())) == self.floor.events
        return reply

    def enter(self):
        rng = self.rng
        user, id = rng.choice("ABC"), self.floor.new_id()
        fields = {"user": user, "id": id, "side": rng.choice(["buy", "sell"]), "qty": rng.randint(1, 5)}
        fields |= rng.choice([{}, {}, {"position": "close"}, {"give_up": "PB"}])
        self.orders.append((user, id))
        if rng.random() < 0.15:
            legs, level = rng.choice(STRATEGIES)
            return self.send("tmc", **fields, legs=legs, price=level + rng.randint(-3, 3))
        series = rng.choice([NEAR, FAR, SPREAD] * 3 + list(LEVELS))
        fields |= {"series": series, "tif": rng.choice(["day", "day", "gtc", "fak", "fok"]), "t1": rng.random() < 0.6}
        price = {"auction": True} if rng.random() < 0.15 else {"price": LEVELS[series] + rng.randint(-4, 4)}
        return self.send("order", **fields, **price, inactive=rng.random() < 0.05)

    def change(self):
        user, id = self.rng.choice(self.orders[-15:])
        op = self.rng.choice(["cancel", "inactivate", "activate", "activate", "amend", "amend"])
        order = self.floor.machine.order(user, id)
        price = order.price // 10**8 + self.rng.randint(-3, 3) if order else 1
        terms = self.rng.choice([{"qty": self.rng.randint(1, 8)}, {"price": price}]) if op == "amend" else {}
        return self.send(op, user=user, id=id, **terms)

    def supervise(self):
        rng, floor = self.rng, self.floor
        trade, group = floor.machine.state.monitor.last_trade - rng.randint(0, 3), rng.choice(["GA", "GB", "GC"])
        for row in floor.ok("give_ups", participant="PB", limit=1)["give_ups"]:
            self.send(
                "take_up", **{key: row[key] for key in ("participant", "series", "side", "price", "qty", "trade")}
            )
        op, fields = rng.choice(
            [
                ("cancel_trade", {"trade": max(trade, 0), "notation": 900_000}),
                ("cancel_trade", {"trade": max(trade, 0)}),
                ("mass_cancel", {"ptlg": group}),
                ("unblock", {"ptlg": "GC", "check": "POSITION", "tradable": "HSIF"}),
                ("net_down", {"participant": "PA", "series": NEAR, "qty": 1}),
                ("delete_tmc", {"series": "TMC_HSI_001", "trades": rng.random() < 0.5}),
                ("margin_call", {"kind": rng.choice(["day_end", "market_open"]), "clearer": rng.choice(["CA", "CB"])}),
                ("suspend", {"series": FAR, "suspended": rng.random() < 0.2}),
                ("disconnect_clearer", {"clearer": "CA", "disconnected": rng.random() < 0.2}),
                ("close_out", {"clearer": "CA"}),
                (rng.choice(["settlement", "settlement", "finalize"]), {}),
            ]
        )
        return self.send(op, **fields)

    def step(self):
        chance = self.rng.random()
        if chance < 0.005:
            self.date += timedelta(days=1)
            self.send("roll", date=self.date.isoformat())
        elif chance < 0.05:
            self.send("session", phase=self.rng.choice(PHASES))
        elif chance < 0.08:
            assert self.twin.state_hash() == self.floor.machine.state_hash()
            self.twin = StateMachine.restore(self.twin.snapshot())
        else:
            self.rng.choices([self.enter, self.change, self.supervise], [7, 2, 1])[0]()


def assert_longs_equal_shorts(floor):
    rows = floor.ok("accounts")["positions"]
    for which in ("overnight", "current", "next"):
        net = Counter()
        for row in rows:
            assert min(row[which].values()) >= 0
            net[row["series"]] += row[which]["long"] - row[which]["short"]
        assert not any(net.values()), (which, net)


def assert_legs_trade_together(floor):
    """Each leg's purchases equal its sales, in contracts and in money, and the legs add up to the net price."""
    contracts, money, bought = Counter(), Counter(), Counter()
    for trade in floor.ok("ticker", parties=True, limit=500)["trades"]:
        legs = trade["legs"] or [{"series": trade["series"], "ratio": 1, "price": trade["price"]}]
        assert sum(leg["ratio"] * int(leg["price"]) for leg in legs) == int(trade["price"])
        for participant, sign in ((trade["buyer"], 1), (trade["seller"], -1)):
            for leg in legs if participant and not trade["cancelled"] else []:
                qty = sign * leg["ratio"] * trade["qty"]
                contracts[leg["series"]] += qty
                money[leg["series"]] += qty * int(leg["price"])
                bought[participant] += max(qty, 0) if leg["series"] in (NEAR, FAR) else 0
    assert not any(contracts.values()) and not any(money.values())
    assert all(floor.counter(user, "TRADED_BOUGHT") == bought[firm[1]] for user, firm in FIRMS.items())


def assert_open_orders_are_counted(floor):
    for user in FIRMS:
        expected = 0
        for order in floor.machine.live_orders(user):
            legs = [(leg.series.name, leg.ratio) for leg in order.series.legs] or [(order.series.name, 1)]
            buying = sum(abs(ratio) for name, ratio in legs if name in (NEAR, FAR) and (ratio > 0) == order.buy)
            expected += buying * (order.qty - order.filled) if order.state == 0 else 0
        assert floor.counter(user, "OPEN_BUY") == expected


def assert_nothing_trades_through_its_limit(floor):
    for fill in floor.emitted("fill"):
        order = floor.machine.order(fill["user"], fill["id"])
        if not order.terms.auction:
            assert (int(fill["price"]) * 10**8 - order.price) * (1 if order.buy else -1) <= 0


@pytest.mark.parametrize("seed", range(DAYS))
def test_a_random_day(seed):
    day = Day(seed)
    floor = day.floor
    for _ in range(350):
        day.step()
        if floor.ok("phases")["underlyings"][0]["phase"] in ("open", "after_hours", "allocation"):
            assert_uncrossed(floor, floor.machine.state.series)
        assert_nothing_trades_through_its_limit(floor)
        assert_open_orders_are_counted(floor)
        assert differences(floor.machine.state) == []
        if floor.emitted("fill") or floor.emitted("busted") or floor.emitted("taken_up"):
            assert_longs_equal_shorts(floor)
            assert_legs_trade_together(floor)
            floor.ok("market", underlying="HSI")
    assert floor.machine.state.monitor.last_trade > 0
    assert day.twin.state_hash() == floor.machine.state_hash()
