"""What credit costs the engine: python benchmarks/engine_credit.py [ARRAYS] [--before CHECKOUT] [--scale 0.1]

ARRAYS is a file of `commodity`, `instrument` and `risk_array` commands. Without it, arrays are made up.

Orders go through the library in front of a venue, with every HKATS limit set. Each is for one of the series of the
largest commodity, is accepted, and stays open. An account holds nine of those series, and has a client and the firm
above it. All three have a loss limit, a margin limit, a credit line, and position limits in every tradable.

- An order that is far from every limit passes on a bound. "Near a limit" sets the firm's margin limit so low that no
  bound settles it, and each order is then tried exactly before it is counted.
- marginism works out the margin of the nine positions once for each order, and checks no limit.
- With --before, orders with no account are also timed in that checkout's engine, in turns of child processes.

Times are CPU time, and each row is the turn with the median ratio.
"""

import argparse
import json
import random
import subprocess
import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import median

from engine_peers import Peer, theirs
from engine_support import HIGH, Sample, announce, cpu_time, limited_engine, median_turn, row
from marginism.algorithm import ResolvedPosition, compute_commodity
from marginism.model import CombinedCommodity, OptionContract, RiskArray

from tradeguard.engine.analysis.flow.lines import read_lines
from tradeguard.library import Order, RiskEngine

USERS = [f"U{number}" for number in range(10)]
GROUP = {"op": "group", "ptlg": "BASE", "clearer": "C", "participant": "P", "base": True}
WITH_NO_ACCOUNT = """
from engine_peers import ours
from engine_support import COMPILED, cpu_time, generated
from tradeguard.library import Order
assert COMPILED
sample = generated()
orders = [Order(*fields) for fields in sample.orders]
print(min(cpu_time(lambda: ours(sample, orders, False)) for _ in range(15)) / len(orders))
"""


def made_up() -> list[dict]:
    draw = random.Random(1)
    commands: list[dict] = [{"op": "commodity", "commodity": "X", "spread_charge": 20_000}]
    for number in range(2000):
        kind, name = ("call", "put")[number % 2] if number else "future", f"S{number}"
        terms = {"type": kind, "class": f"X{kind}", "long_umr": 9000, "short_umr": 9000, "multiplier": 50}
        risk = {"losses": [draw.randrange(-90_000, 90_000) for _ in range(16)], "delta": draw.randrange(-99, 99) / 100}
        commands.append({"op": "instrument", "series": name, "kind": kind, "settlement": "500", **terms})
        commands.append({"op": "risk_array", "series": name, "commodity": "X", "month": str(number % 12), **risk})
    return commands


def applied(engine: RiskEngine, commands: list[dict]) -> RiskEngine:
    reply = engine.apply({"op": "batch", "commands": commands})
    assert reply.ok, reply
    return engine


class Market:
    def __init__(self, commands: list[dict]) -> None:
        arrays = [each for each in commands if each["op"] == "risk_array"]
        [(commodity, _)] = Counter(each["commodity"] for each in arrays).most_common(1)
        self.arrays = {each["series"]: each for each in arrays if each["commodity"] == commodity}
        self.series = [each for each in commands if each["op"] == "instrument" and each["series"] in self.arrays]
        self.risk = [*(each for each in commands if each["op"] == "commodity"), *self.arrays.values()]
        self.set_up = [GROUP, *self.series, *({"op": "user", "user": user, "participant": "P"} for user in USERS)]
        self.tradables = sorted({each[key] for each in self.series for key in ("type", "class")})
        self.busy = random.Random(2).sample(self.series, 20)

    def orders(self, count: int, prefix: str = "") -> list[tuple]:
        draw = random.Random(3)
        picks = [(draw.choice(USERS), draw.choice(self.busy), draw.choice(["buy", "sell"])) for _ in range(count)]
        return [
            (user, f"{prefix}{number}", sys.intern(series["series"]), side, draw.randint(1, 10), "100", "day")
            for number, (user, series, side) in enumerate(picks)
        ]

    def account(self, name: str, parent: str | None, participant: str | None = None) -> list[dict]:
        limits: list[tuple[str, str | None]] = [("MAX_LOSS", None), ("MAX_MARGIN", None), ("CREDIT_LINE", None)]
        limits += [(limit, tradable) for limit in ("MAX_LONG", "MAX_SHORT") for tradable in self.tradables]
        return [
            {"op": "account", "account": name, "clearer": "C", "parent": parent, "participant": participant},
            *({"op": "limit", "account": name, "name": each, "value": HIGH, "tradable": at} for each, at in limits),
        ]

    def held(self, count: int) -> dict[str, int]:
        names = [each["series"] for each in self.busy]
        names += [name for name in self.arrays if name not in names]
        return {name: (number % 7 + 1) * (-1) ** number for number, name in enumerate(names[:count])}

    def engine(self, positions: int = 9, orders: int = 0) -> RiskEngine:
        """Each trading ID has an account, with that many positions and open orders."""
        commands = [*self.risk, *self.account("FIRM", None), *self.account("CLIENT", "FIRM")]
        for user in USERS:
            commands += self.account(user, "CLIENT", "P")
            commands.append({"op": "user", "user": user, "participant": "P", "account": user})
            held = self.held(positions).items()
            commands += [{"op": "holding", "account": user, "series": name, "qty": qty} for name, qty in held]
        engine = applied(limited_engine(self.set_up), commands)
        assert all(engine.order(*fields).ok for fields in self.orders(orders * len(USERS), "old"))
        return engine


def submitting(make, orders: list[Order]):
    submit = make().submit

    def work() -> None:
        for order in orders:
            assert submit(order).ok

    return work


def near_a_limit(market: Market, count: int) -> None:
    """The firm is over its margin limit, and each account sells back a position, which raises nothing."""
    [future] = [each["series"] for each in market.series if each["kind"] == "future"][:1]
    orders = [Order(USERS[number % len(USERS)], str(number), future, "sell", 1, "100") for number in range(count)]
    commands = [{"op": "holding", "account": user, "series": future, "qty": count} for user in USERS]
    commands.append({"op": "limit", "account": "FIRM", "name": "MAX_MARGIN", "value": 0})
    near = partial(submitting, lambda: applied(market.engine(0), commands), orders)
    tried, plain = median_turn(near, partial(submitting, partial(limited_engine, market.set_up), orders), 5)
    row(
        "An order near a limit, beside one with no account",
        beside(tried, plain, count),
        "at most 2x",
        tried <= 2 * plain,
    )


def beside(ours: float, other: float, count: int) -> str:
    return f"{ours / count * 1e9:,.0f} ns beside {other / count * 1e9:,.0f} ns: {ours / other:.2f}x"


def with_marginism(market: Market, count: int):
    def contract(array: dict) -> OptionContract:
        risk = RiskArray([*map(float, array["losses"])], float(array["delta"]))
        return OptionContract("X", 1, "OOP", 1, array["month"], 0.0, 0.0, 0.0, 1.0, risk)

    positions = [ResolvedPosition(contract(market.arrays[name]), qty) for name, qty in market.held(9).items()]
    commodity = CombinedCommodity(cc="X")
    return lambda: [compute_commodity(commodity, positions) for _ in range(count)]


def time_orders(market: Market, scale: float) -> None:
    plain = market.orders(int(50_000 * scale))
    orders, count, peer = [Order(*fields) for fields in plain], len(plain), Peer(Sample("", market.set_up))
    assert market.engine().order(USERS[0], "large", plain[0][2], "sell", 10**9, "100").reason == "credit"
    credit = partial(submitting, market.engine, orders)
    ours, other = median_turn(credit, partial(submitting, partial(limited_engine, market.set_up), orders), 7)
    row("An order with an account, beside one with none", beside(ours, other, count), "at most 2x", ours <= 2 * other)
    near_a_limit(market, count)
    ours, other = median_turn(credit, partial(theirs, peer, True, [peer.build(*each) for each in plain], False), 5)
    row("Beside openpit, funds and positions", beside(ours, other, count), "at most 1x", ours <= other)
    ours, other = median_turn(credit, partial(with_marginism, market, count // 50), 3)
    row("Beside marginism, nine series", beside(ours, other * 50, count))
    positions, resting = min(1000, len(market.arrays)), int(10_000 * scale)
    large, small = median_turn(partial(submitting, partial(market.engine, positions, resting), orders), credit, 5)
    label = f"With {positions:,} positions and {resting:,} orders, beside 9 and none"
    row(label, beside(large, small, count), "within 1.2x", large <= 1.2 * small)


def time_prices(market: Market, holders: int) -> None:
    [future] = [each["series"] for each in market.series if each["kind"] == "future"][:1]
    engine = applied(limited_engine(market.set_up), [*market.risk, *market.account("FIRM", None)])
    for number in range(holders):
        client, name = f"C{number // 100}", f"A{number}"
        held = (market.held(9) | {future: number % 19 - 9 or 1}).items()
        commands = [*(market.account(client, "FIRM") if number % 100 == 0 else []), *market.account(name, client, "P")]
        applied(
            engine, commands + [{"op": "holding", "account": name, "series": each, "qty": qty} for each, qty in held]
        )
    times = []
    for number in range(21):
        start = time.process_time()
        assert engine.apply({"op": "price", "prices": {future: 20_000 + number}}).ok
        times.append(time.process_time() - start)
    row(f"One `price` for {holders:,} holders", f"{median(times) * 1e3:.2f} ms", "at most 10 ms", median(times) <= 0.01)
    spent = cpu_time(lambda: partial(applied, engine, market.risk))
    row(f"{len(market.arrays):,} arrays, with {holders * 10:,} positions in them", f"{spent * 1e3:,.0f} ms")


def time_before(checkout: Path) -> None:
    def timed(root: Path) -> float:
        command = [sys.executable, "-c", WITH_NO_ACCOUNT]
        return float(subprocess.run(command, cwd=root / "benchmarks", capture_output=True, check=True).stdout)

    turns = [(timed(Path(__file__).resolve().parent.parent), timed(checkout)) for _ in range(5)]
    now, before = sorted(turns, key=lambda turn: turn[0] / turn[1])[2]
    row(
        f"An order with no account, beside {checkout.name}",
        beside(now, before, 1),
        "at most 1.05x",
        now <= 1.05 * before,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("arrays", nargs="?")
    parser.add_argument("--before", type=Path, help="a compiled checkout of an earlier version")
    parser.add_argument("--scale", type=float, default=1)
    args = parser.parse_args()
    announce()
    market = Market([json.loads(line) for line in read_lines(args.arrays)] if args.arrays else made_up())
    time_orders(market, args.scale)
    time_prices(market, int(10_000 * args.scale))
    if args.before:
        time_before(args.before)


if __name__ == "__main__":
    main()
