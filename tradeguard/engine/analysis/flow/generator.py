"""`make-flow`: write seeded order flow of any length, as JSON Lines that `replay`, `feed` and `what-if` read."""

import argparse
import gzip
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import accumulate, islice
from random import Random
from typing import Any

from tradeguard.engine.analysis.flow.listings import Product, firms, products
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.orders import Order
from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.numbers import BadValue, format_price, format_time, parse_time

Fields = dict[str, Any]

START = "2026-12-01T09:15:00"
MOST_OPEN = 60  # orders that one trading ID keeps open


@dataclass
class Sender:
    user: str
    makes_markets: bool
    ids: list[str] = field(default_factory=list)  # of orders that may still be open


class Flow:
    """Traders around prices that wander. It plays its commands into a state machine, to know what is still open."""

    def __init__(self, seed: int = 1, groups: int = 4, series: int = 12, external: bool = False, start: str = START):
        self.random = Random(seed)
        self.external = external
        self.now = parse_time(start, "--start")
        self.products = products(series)
        self.weights = list(accumulate(1 / rank for rank in range(1, series + 1)))  # the front month trades most
        self.set_up: list[Fields] = [{"op": "mode", "matching": "external"}] if external else []
        self.set_up += [product.instrument for product in self.products] + firms(groups)
        users = [command["user"] for command in self.set_up if command["op"] == "user"]
        self.senders = [Sender(user, makes_markets=index % 4 == 3) for index, user in enumerate(users)]
        self.count = 0
        self.machine = StateMachine(events=False)
        for command in self.set_up:
            self.machine.apply(codec.convert(command))

    def trading(self) -> Iterator[Fields]:
        """Without end. With no limits set, every command is accepted."""
        while True:
            # Orders come in bursts, with lulls between them.
            self.now += int(self.random.expovariate(1 / (400_000 if self.random.random() < 0.1 else 4_000)))
            for command in self._next():
                command["at"] = format_time(self.now)
                if self.machine.apply_at(codec.convert(command)).ok:
                    yield command

    def _next(self) -> list[Fields]:
        sender = self.random.choice(self.senders)
        [product] = self.random.choices(self.products, cum_weights=self.weights)
        if self.random.random() < 0.03:
            product.mid = max(product.mid + self.random.choice((-1, 1)), 30)
        luck, resting = self.random.random(), self._resting(sender)
        if resting is not None and (luck < 0.28 or len(sender.ids) > MOST_OPEN):
            return self._cancel(sender, resting)
        if resting is not None and luck < 0.40:
            return self._amend(sender, resting)
        if resting is not None and self.external and luck < 0.48:
            return [self._fill(sender, resting)]
        if luck > 0.999:
            leg = {"series": product.name, "side": self._side(), "price": product.price(0), "qty": 100}
            return [{"op": "block", "user": sender.user, "id": self._id(), "legs": [leg]}]
        if sender.makes_markets and not self.external and luck > 0.7:
            return [self._quote(sender, product)]
        return [self._order(sender, product, aggressive=not self.external and luck < 0.48)]

    def _id(self) -> str:
        self.count += 1
        return str(self.count)

    def _side(self) -> str:
        return self.random.choice(("buy", "sell"))

    def _size(self) -> int:
        return min(int(self.random.paretovariate(1.2)), 200)

    def _resting(self, sender: Sender) -> Order | None:
        while sender.ids:
            index = self.random.randrange(len(sender.ids))
            order = self.machine.order(sender.user, sender.ids[index])
            if order is not None and order.open:
                return order
            del sender.ids[index]
        return None

    def _order(self, sender: Sender, product: Product, aggressive: bool) -> Fields:
        side, id = self._side(), self._id()
        behind = -2 if aggressive else 1 + min(int(self.random.expovariate(0.3)), 25)
        price = product.price(-behind if side == "buy" else behind)
        order = {"op": "order", "user": sender.user, "id": id, "series": product.name, "side": side, "price": price}
        if aggressive:
            return {**order, "qty": self._size(), "tif": "fak" if self.random.random() < 0.9 else "fok"}
        sender.ids.append(id)
        return {**order, "qty": self._size(), **({"tif": "gtc"} if self.random.random() < 0.02 else {})}

    def _quote(self, sender: Sender, product: Product) -> Fields:
        half, qty = self.random.randint(1, 3), self.random.choice((5, 10, 20))
        bid, ask = {"price": product.price(-half), "qty": qty}, {"price": product.price(half), "qty": qty}
        quote = {"id": self._id(), "series": product.name, "bid": bid, "ask": ask}
        if self.random.random() < 0.3:
            return {"op": "mass_quote", "user": sender.user, "quotes": [quote]}
        return {"op": "quote", "user": sender.user, **quote}

    def _cancel(self, sender: Sender, order: Order) -> list[Fields]:
        ops = ("cancel", "done") if self.external else ("cancel",)
        return [{"op": op, "user": sender.user, "id": order.id} for op in ops]

    def _amend(self, sender: Sender, order: Order) -> list[Fields]:
        ops = ("amend", "amended") if self.external else ("amend",)
        qty = order.filled + self._size()
        commands: list[Fields] = [{"op": op, "user": sender.user, "id": order.id, "qty": qty} for op in ops]
        if self.random.random() < 0.7:
            step = order.series.tick * self.random.choice((-1, 1))
            commands[0]["price"] = format_price(order.price + step)
        return commands

    def _fill(self, sender: Sender, order: Order) -> Fields:
        qty, price = min(order.open, self._size()), format_price(order.price)
        return {"op": "fill", "user": sender.user, "id": order.id, "qty": qty, "price": price, "trade_id": self._id()}


def _within(lowest: int, highest: int) -> Any:
    def whole_number(text: str) -> int:
        if not lowest <= int(text) <= highest:
            raise argparse.ArgumentTypeError(f"must be from {lowest:,} to {highest:,}")
        return int(text)

    return whole_number


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="tradeguard make-flow", description=__doc__)
    parser.add_argument(
        "file", nargs="?", default="-", help="where to write; .gz is compressed (default: standard output)"
    )
    parser.add_argument("--commands", type=_within(0, 10**12), default=100_000, help="how many follow the set-up")
    parser.add_argument("--seed", type=int, default=1, help="the same seed gives the same flow")
    parser.add_argument("--groups", type=_within(1, 20_000), default=4)
    parser.add_argument("--series", type=_within(1, 100_000), default=12)
    parser.add_argument("--matching", choices=("internal", "external"), default="internal")
    parser.add_argument("--start", default=START, help="the first command's time (default: %(default)s)")
    options = parser.parse_args(argv)
    try:
        flow = Flow(options.seed, options.groups, options.series, options.matching == "external", options.start)
        opener: Any = gzip.open if options.file.endswith(".gz") else open
        with nullcontext(sys.stdout.buffer) if options.file == "-" else opener(options.file, "wb") as out:
            out.writelines(codec.encode(command) + b"\n" for command in flow.set_up)
            out.writelines(codec.encode(command) + b"\n" for command in islice(flow.trading(), options.commands))
            out.flush()
    except BrokenPipeError:
        raise  # the command line ends quietly
    except (BadValue, OSError) as error:
        print(f"make-flow: {error}", file=sys.stderr)
        return 1
    return 0
