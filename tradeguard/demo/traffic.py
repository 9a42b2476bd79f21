"""The demo's traffic, sent through the order gateway like anyone's: a quiet firm, a market maker that works close to
its warning level, a program that runs away, and a fall in the TECH index that trips a client's loss limit."""

import json
import math
import random
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import count

from tradeguard import environment
from tradeguard.client import EngineClient, EngineUnavailable, GatewayClient, LoginRefused
from tradeguard.demo import brokers, card
from tradeguard.engine.protocol.control import Message

Part = Iterator[float]  # a trader's part in the story: each step yields the seconds until its next

CALM_SECONDS = 45
FALL = 0.03  # of the TECH index, which nobody else leaves orders in
FALL_AFTER_SECONDS = 60
FALL_SECONDS = 45


class Connections:
    """The traders' connections, and the prices that they all look at."""

    def __init__(self, info: card.Card, market: dict[str, dict[str, str]], broker: bool) -> None:
        self.info = info
        self.broker = broker
        self.random = random.Random()
        self.settlement = {name: int(Decimal(price)) for series in market.values() for name, price in series.items()}
        self.hsi, self.hhi = next(iter(market["HSIF"])), next(iter(market["HHIF"]))
        self.hti, self.began = next(iter(market["HTIF"])), time.monotonic()
        calls, puts = list(market["HSIC"]), list(market["HSIP"])
        self.options = [name for names in (calls, puts) for name in names[len(names) // 2 - 2 : len(names) // 2 + 2]]
        self.clients: dict[str, GatewayClient] = {}
        self.ids = (f"demo-{number:x}" for number in count(time.time_ns() // 1_000_000))

    def price(self, series: str) -> int:
        """A function of the clock, so that a restart goes on from the same prices. Only the fall begins again."""
        now = time.time()
        drift = 0.0015 * math.sin(now / 610) + 0.0005 * math.sin(now / 97) + 0.0001 * math.sin(now / 11)
        if series == self.hti:
            drift -= FALL * min(max(time.monotonic() - self.began - FALL_AFTER_SECONDS, 0) / FALL_SECONDS, 1)
        return self.settlement[series] * (1_000_000 + round(drift * 1_000_000)) // 1_000_000

    def send(self, user: str, command: Message) -> Message:
        try:
            if user not in self.clients:
                secret = self.info["traders"][user]
                self.clients[user] = GatewayClient("127.0.0.1", self.info["gateway_port"], user, secret, timeout=3)
            reply = self.clients[user].request(command)
            for _ in self.clients[user].events():
                pass
            return reply
        except (OSError, LoginRefused):  # a failover, or operations took the ID's secret away
            if client := self.clients.pop(user, None):
                client.close()
            return {"ok": False}

    def order(self, user: str, series: str, side: str, away: int, qty: int, tif: str = "day") -> Message:
        """An order `away` points from the middle, on its passive side. The reply gains its id."""
        price = max(self.price(series) + (away if side == "sell" else -away), 1)
        order = {"id": next(self.ids), "series": series, "side": side, "price": price, "qty": qty, "tif": tif}
        return self.send(user, {"op": "order", **order}) | {"id": order["id"]}

    def quote(self, user: str, series: str, spread: int, qty: int) -> None:
        middle = max(self.price(series), spread + 1)
        qty //= 4 if self.broker else 1  # a quote counts beside the next until the venue has cancelled it
        sides = {"bid": {"price": middle - spread, "qty": qty}, "ask": {"price": middle + spread, "qty": qty}}
        self.send(user, {"op": "quote", "id": next(self.ids), "series": series, **sides})

    def rest(self, user: str, series: str, side: str, qty: int) -> Part:
        """Leave an order well away from the market for a while."""
        order = self.order(user, series, side, self.random.randint(40, 80), qty)
        yield self.random.uniform(4, 9)
        self.send(user, {"op": "cancel", "id": order["id"]})


def market_maker(connections: Connections) -> Part:
    """Its quotes swell and shrink, and take its net futures exposure from about 60% to just past 75%."""
    while True:
        swell = round(28 * math.sin(time.time() / 25))
        connections.quote("ZZM1001", connections.hsi, 3, 90 + connections.random.randint(-4, 4))
        connections.quote("ZZM1002", connections.hsi, 9, 150 + swell)
        connections.quote("ZZM1003", connections.hhi, 2, 80 + connections.random.randint(-8, 8))
        if connections.options:
            connections.quote(
                "ZZM1004", connections.random.choice(connections.options), 4, connections.random.randint(20, 40)
            )
        yield 0.7


def investor(connections: Connections, user: str, choices: list[str], largest: int, pause: float) -> Part:
    """Takes a small position and trades out of it, so that no net counter drifts through a long day."""
    while choices:
        series, sides = connections.random.choice(choices), connections.random.sample(["buy", "sell"], 2)
        order = connections.order(user, series, sides[0], -8, connections.random.randint(1, largest), "fak")
        yield connections.random.uniform(0.5, 1.5) * pause
        if filled := connections.send(user, {"op": "status", "id": order["id"]}).get("filled"):
            connections.order(user, series, sides[1], -8, filled, "fak")
        yield connections.random.uniform(0.5, 1.5) * pause
    yield math.inf


def patient(connections: Connections, user: str, series: str, largest: int) -> Part:
    while True:
        side = connections.random.choice(["buy", "sell"])
        yield from connections.rest(user, series, side, connections.random.randint(largest // 2, largest))


def tech_market(connections: Connections) -> Part:
    """Quotes the TECH index deeply enough for its holder to be flattened."""
    while True:
        connections.quote("ABC1002", connections.hti, 2, 100)
        yield 0.7


def bargain_hunter(connections: Connections) -> Part:
    """The client that is long of the TECH index bids for more, far below, until its loss limit cancels that."""
    while True:
        order = connections.order("ZZA3001", connections.hti, "buy", 300, 10)
        yield 20
        connections.send("ZZA3001", {"op": "cancel", "id": order["id"]})


def runaway(connections: Connections) -> Part:
    """Behaves, then buys faster and faster until it is blocked. Once it is let back in, it does it again."""
    user, calm = "ZZA2001", CALM_SECONDS
    while True:
        until = time.monotonic() + calm
        while time.monotonic() < until:
            yield from connections.rest(user, connections.hsi, "buy", connections.random.randint(10, 40))
        stacked, pause = [], 1.2
        while (order := connections.order(user, connections.hsi, "buy", connections.random.randint(60, 90), 8))["ok"]:
            stacked.append(order["id"])
            pause = max(pause * 0.93, 0.2)
            yield pause
        while not (order := connections.order(user, connections.hsi, "buy", 90, 8))["ok"]:
            yield 5
        for order_id in [*stacked, order["id"]]:
            connections.send(user, {"op": "cancel", "id": order_id})
        calm = 4 * CALM_SECONDS


class Direct(Connections):
    """Straight to the second venue of `--broker`, so that only its drop copy shows the orders."""

    def send(self, user: str, command: Message) -> Message:
        with EngineClient(environment.data_folder() / brokers.VENUES[1]) as venue, suppress(EngineUnavailable):
            return venue.call(command | {"user": user}, actor=user, timeout=1)
        return {"ok": False}


def around_us(direct: Direct) -> list[Part]:
    return [
        investor(direct, brokers.DIRECT_USER, [direct.hhi], 6, 7),
        patient(direct, brokers.DIRECT_USER, direct.hhi, 30),
    ]


def play(connections: Connections, others: list[Part]) -> None:
    parts = [
        *others,
        market_maker(connections),
        runaway(connections),
        tech_market(connections),
        bargain_hunter(connections),
        investor(connections, "ZZA1235", [connections.hti], 2, 1.5),
        investor(connections, "ZZA1234", [connections.hsi, connections.hhi], 4, 5),
        investor(connections, "ZZA1236", connections.options, 10, 9),
        investor(connections, "QRS1001", [connections.hhi], 5, 12),
        investor(
            connections, "ABC1001", [connections.hsi, connections.hsi, connections.hhi, *connections.options[1:3]], 3, 2
        ),
        patient(connections, "ZZA1235", connections.hsi, 60),
        patient(connections, "QRS1001", connections.hhi, 20),
        patient(connections, "ABC1002", connections.hsi, 150),
    ]
    due = dict.fromkeys(parts, time.monotonic())
    while True:
        part = min(due, key=due.__getitem__)
        time.sleep(max(due[part] - time.monotonic(), 0))
        due[part] = next(part) + time.monotonic()


if __name__ == "__main__":
    given = card.read(environment.data_folder()), json.loads(sys.argv[1]), "--broker" in sys.argv
    play(Connections(*given), around_us(Direct(*given)) if given[2] else [])
