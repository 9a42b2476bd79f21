"""How the engine grows: the cost of an order in a larger market, memory, and garbage collection.

- Cost of an order: the flow's orders go through the library into a market of 50 groups, 500 series and 20,000 open
  orders, and into one with ten times each. Half of the open orders are the flow's own IDs', and the rest are spread
  over all groups. The worst case is measured too: orders scattered at random over all IDs and series, so that in the
  larger market few find their counters in the processor's cache. Every HKATS limit is set, and each row is the median
  of nine turns by its ratio, in CPU time.
- Memory: all that Python allocates for a million resting orders, their ids included, by tracemalloc on a tenth of
  them and by the growth of the resident set on all.
- Garbage collection: the longest collection while the million orders are entered and a tenth are replaced, and a full
  one forced with them open. What was loaded before is frozen (`gc.freeze`), so the rest of the program doesn't count.
"""

import gc
import random
import resource
import time
import tracemalloc

from engine_support import Sample, limited_engine, median_turn, row, samples

from tradeguard.engine.analysis.flow.listings import firms, products
from tradeguard.library import Order, RiskEngine


class Market:
    def __init__(self, groups: int, series: int) -> None:
        self.set_up = [product.instrument for product in products(series)] + firms(groups)
        self.users = [command["user"] for command in self.set_up if command["op"] == "user"]
        self.series = [command["series"] for command in self.set_up if command["op"] == "instrument"]

    def resting(self, count: int, prefix: str = "open", users: list[str] | None = None, seed: int = 1):
        """Orders that don't cross."""
        choose, users = random.Random(seed), users or self.users
        for number in range(count):
            side = choose.choice(("buy", "sell"))
            price = 1000 + choose.randint(1, 50) * (-1 if side == "buy" else 1)
            yield Order(choose.choice(users), f"{prefix}{number}", choose.choice(self.series), side, 5, price)


def load(engine: RiskEngine, orders) -> None:
    submit = engine.submit
    for order in orders:
        assert submit(order).ok


def order_cost(sample: Sample) -> None:
    def prepared(scale: int, scattered: bool):
        market = Market(50 * scale, 500 * scale)
        theirs = {command.get("user") or command.get("ptlg") or command["series"] for command in sample.set_up}
        ours = [
            each for each in market.set_up if (each.get("user") or each.get("ptlg") or each["series"]) not in theirs
        ]
        engine = limited_engine(sample.set_up + ours)
        load(engine, market.resting(10_000 * scale))
        load(engine, market.resting(10_000 * scale, "own", sorted({user for user, *_ in sample.orders})))
        turns = iter(range(100))

        def turn():
            number = next(turns)
            prefix = f"turn{number}-"
            orders = [Order(user, prefix + id, *rest) for user, id, *rest in sample.orders[:10_000]]
            orders = list(market.resting(10_000, prefix, seed=number + 2)) if scattered else orders
            for order in previous:  # so that the number of open orders stays the same
                engine.done(order.user, order.id)
            previous[:] = orders
            return lambda: load(engine, orders)

        previous: list[Order] = []
        return turn

    for label, scattered in ((sample.name, False), ("scattered (worst case)", True)):
        large, small = median_turn(prepared(10, scattered), prepared(1, scattered), turns=9)
        figure = f"{large * 1e5:.0f} ns beside {small * 1e5:.0f} ns: {large / small:.2f}x"
        row(f"An order at ten times the size, {label}", figure, "within 1.3x", large <= 1.3 * small)


def million_orders() -> None:
    market, count = Market(50, 100), 1_000_000
    engine = limited_engine(market.set_up, "internal")
    pauses, started = [0.0], [0.0]

    def watch(phase: str, info: dict) -> None:
        if phase == "start":
            started[0] = time.thread_time()
        else:
            pauses.append(time.thread_time() - started[0])

    gc.collect()
    gc.freeze()
    gc.callbacks.append(watch)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    load(engine, market.resting(count))
    resident = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) * 1024 / count
    for old, new in zip(market.resting(100_000), market.resting(100_000, "new"), strict=True):
        assert engine.cancel(old.user, old.id).ok and engine.submit(new).ok
    longest, collections = max(pauses) * 1000, len(pauses) - 1
    gc.collect()
    gc.callbacks.remove(watch)
    gc.unfreeze()
    row("Longest collection, a million open orders", f"{longest:.2f} ms, of {collections}", "1 ms", longest <= 1)
    row("A forced full collection", f"{pauses[-1] * 1000:.2f} ms", "1 ms", pauses[-1] <= 0.001)
    engine = limited_engine(market.set_up, "internal")
    tracemalloc.start()
    load(engine, market.resting(count // 10))
    traced = tracemalloc.get_traced_memory()[0] / (count // 10)
    tracemalloc.stop()
    figure = f"{traced:.0f} bytes traced, {resident:.0f} resident"
    row("An open order", figure, "500 bytes", max(traced, resident) <= 500)


if __name__ == "__main__":
    flows = samples(__doc__)
    million_orders()  # first, while the resident set has not yet been higher
    order_cost(flows[0])
