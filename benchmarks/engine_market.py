"""What the market's rules (sessions, baits, the tape, clearing) add to the cost of plain orders.

The baseline is the same build with the market taken out: its hooks do nothing, so it is a book behind the risk checks.
Every HKATS limit is set, and each row is the median of fifteen turns by its ratio, in CPU time.

- The flow: its orders, amendments, cancellations and so on, decoded beforehand, with their trades.
- Its new orders alone, through the library into the built-in book. With no cancellations, more of them trade.
"""

from engine_support import SET_UP, Sample, hkats_limits, median_turn, row, samples

from tradeguard.engine.core.hooks import Hooks
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import codec
from tradeguard.library import Order, RiskEngine


def prepare(machine: StateMachine, sample: Sample, market: bool) -> None:
    if not market:
        machine.state.market = Hooks()
    assert machine.apply(codec.convert({"op": "batch", "commands": sample.set_up + hkats_limits(sample.set_up)})).ok


def whole_flow(sample: Sample):
    commands = [codec.convert(command) for command in sample.commands if command["op"] not in (*SET_UP, "counters")]

    def work(market: bool):
        machine = StateMachine(events=False)
        prepare(machine, sample, market)

        def run(apply=machine.apply):
            for command in commands:
                assert apply(command).ok

        return run

    return work, len(commands)


def new_orders(sample: Sample):
    orders = [Order(*fields) for fields in sample.orders]

    def work(market: bool):
        engine = RiskEngine("internal")
        prepare(engine._machine, sample, market)

        def run(submit=engine.submit):
            for order in orders:
                assert submit(order).ok

        return run

    return work, len(orders)


def compare(label: str, work, count: int) -> None:
    market, none = median_turn(lambda: work(True), lambda: work(False), turns=15)
    ratio = market / none
    figure = f"{market / count * 1e9:.0f} ns beside {none / count * 1e9:.0f} ns: {ratio - 1:+.0%}"
    row(label, figure, "at most +10%", ratio <= 1.1)


if __name__ == "__main__":
    for each in samples(__doc__):
        print(each.name)
        compare("A command of the flow", *whole_flow(each))
        compare("A new order alone", *new_orders(each))
