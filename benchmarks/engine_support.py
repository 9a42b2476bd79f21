"""What the engine's benchmarks share: the flow, an engine with every limit set, timing, and the table."""

import argparse
import gc
import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tradeguard.library import COMPILED, RiskEngine

# isort: split
from tradeguard.engine.analysis.flow.generator import Flow
from tradeguard.engine.analysis.flow.lines import read_lines
from tradeguard.engine.protocol.limits import OF_GROUPS

SET_UP = ("instrument", "group", "user")
HIGH = 10**13  # a real limit, which the flow stays under
NAMES = ("user", "series", "side", "tif")
ORDER_FIELDS = ("user", "id", "series", "side", "qty", "price", "tif")

Prepare = Callable[[], Callable]  # sets up, untimed, and returns the work


@dataclass
class Sample:
    name: str
    commands: list[dict]

    @cached_property
    def set_up(self) -> list[dict]:
        return [command for command in self.commands if command["op"] in SET_UP]

    @cached_property
    def orders(self) -> list[tuple]:
        """Its new orders, as the arguments of `Order`. As in a trading program, names are shared and ids are new.

        An id that was left among the parsed lines would cost a cache miss of the benchmark's own making.
        """
        orders = ({"tif": "day", **command} for command in self.commands if command["op"] == "order")
        orders = ({**order, "id": order["id"].encode().decode()} for order in orders)
        return [
            tuple(sys.intern(order[key]) if key in NAMES else order[key] for key in ORDER_FIELDS) for order in orders
        ]


def generated() -> Sample:
    flow = Flow()
    return Sample("make-flow", [*flow.set_up, *islice(flow.trading(), 60_000)])


def samples(description: str) -> list[Sample]:
    """The files named on the command line, or else generated flow."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", help="order flow as JSON Lines; without one, make-flow's")
    files = parser.parse_args().files
    announce()
    return [Sample(Path(file).name, [json.loads(line) for line in read_lines(file)]) for file in files] or [generated()]


def announce() -> None:
    print("The engine is compiled." if COMPILED else "NOT COMPILED: run `python -m tradeguard.compiled` first.")


def hkats_limits(set_up: list[dict]) -> list[dict]:
    """Every HKATS limit, on every group and every tradable."""
    tradables = sorted({command[key] for command in set_up if "kind" in command for key in ("type", "class")})
    specs = [spec for spec in OF_GROUPS.values() if spec.family != "controls" and spec.maximum > HIGH]
    return [
        {"op": "limit", "ptlg": group["ptlg"], "name": spec.name, "value": HIGH, "tradable": tradable}
        for group in set_up
        if group["op"] == "group"
        for spec in specs
        for tradable in (tradables if spec.per_tradable else [None])
    ]


def limited_engine(set_up: list[dict], matching: str = "external") -> RiskEngine:
    engine = RiskEngine(matching)
    reply = engine.apply({"op": "batch", "commands": set_up + hkats_limits(set_up)})
    assert reply.ok, reply
    return engine


def cpu_time(prepare: Prepare) -> float:
    work = prepare()
    gc.collect()
    gc.freeze()  # or collections would be charged for the benchmark's own data
    start = time.process_time()
    work()
    spent = time.process_time() - start
    gc.unfreeze()
    return spent


def median_turn(first: Prepare, second: Prepare, turns: int, measure=cpu_time) -> tuple[float, float]:
    """Each turn measures both, so that they meet the same load. This is the turn whose ratio is the median."""
    pairs = [(measure(first), measure(second)) for _ in range(turns)]
    return sorted(pairs, key=lambda pair: pair[0] / pair[1])[turns // 2]


def row(measure: str, figure: str, target: str = "", met: bool | None = None) -> None:
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"  {measure:<62}{figure:<44}{target:<16}{verdict}".rstrip())
