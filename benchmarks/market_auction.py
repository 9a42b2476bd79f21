"""An opening auction of 100,000 orders. The target is at most 1 s.

100 trading IDs in 20 groups, each with every HKATS limit set, enter the orders in the pre-open; one in ten is an
auction order. The figure is the CPU time of the one `session` command that enters `allocation`: finding the price,
trading, clearing, testing the limits and making every fill's event. Each of three turns also times the baseline,
and the turn with the median ratio is shown.

"Usual" draws both sides' prices from the same 200 ticks, so about half of the orders trade. In "worst", every bid is
above every offer, so nearly all do. The baseline is the time that the same limit orders take in continuous trading.
"""

import json
import random
from functools import partial

from engine_support import announce, hkats_limits, median_turn, row

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import codec

ORDERS = 100_000
TARGET_SECONDS = 1
GROUPS, USERS = 20, 100
SERIES = {"series": "HSIZ6", "kind": "future", "type": "HSIF", "class": "HSIFUT", "underlying": "HSI"}
RATES = {"long_umr": 100_000, "short_umr": 100_000, "margin": 100_000, "settlement": 26_000}


def command(op: str, **fields):
    return codec.decode(json.dumps({"op": op, **fields}).encode())


def market(phase: str) -> StateMachine:
    set_up = [{"op": "instrument", **SERIES, **RATES}]
    for n in range(GROUPS):
        set_up.append({"op": "group", "ptlg": f"G{n}", "clearer": f"C{n}", "participant": f"P{n}", "base": True})
    set_up += ({"op": "user", "user": f"U{n}", "participant": f"P{n % GROUPS}"} for n in range(USERS))
    machine = StateMachine()
    assert machine.apply(command("batch", commands=set_up + hkats_limits(set_up))).ok
    assert machine.apply(command("session", phase=phase)).ok
    return machine


def orders(overlap: int, auction_share: float) -> list:
    rng, made = random.Random(1), []
    for n in range(ORDERS):
        side, sign = rng.choice((("buy", 1), ("sell", -1)))
        price = 26_000 + sign * overlap + rng.randrange(-100, 100)
        terms = {"auction": True} if rng.random() < auction_share else {"price": price}
        names = {"user": f"U{n % USERS}", "id": str(n), "series": SERIES["series"]}
        made.append(command("order", **names, side=side, qty=rng.randint(1, 10), **terms))
    return made


def enter(machine: StateMachine, entered: list) -> None:
    for order in entered:
        assert machine.apply(order).ok


def auction(entered: list, fills: list[int]):
    machine, allocation = market("pre_open"), command("session", phase="allocation")
    enter(machine, entered)

    def hold() -> None:
        assert machine.apply(allocation)["auctions"]
        fills.append(2 * len(machine.state.trades))

    return hold


def continuous(entered: list):
    return partial(enter, market("open"), entered)


def main() -> None:
    announce()
    for name, overlap in (("usual", 0), ("worst", 100)):
        fills: list[int] = []
        runs = partial(auction, orders(overlap, 0.1), fills), partial(continuous, orders(overlap, 0))
        seconds, baseline = median_turn(*runs, turns=3)
        figure = f"{seconds:.3f} s, {fills[0]:,} fills"
        met = seconds <= TARGET_SECONDS
        row(f"Auction of {ORDERS:,} orders, {name}", figure, f"<= {TARGET_SECONDS} s", met)
        row("  baseline: the same orders in continuous trading", f"{baseline:.3f} s")


if __name__ == "__main__":
    main()
