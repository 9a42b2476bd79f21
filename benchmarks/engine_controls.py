"""What our own controls add to the cost of an order, through the public library with every HKATS limit set.

All on: message rate, repeats, price collar, hard limits, reduce only, and both cancel switches. Reduce only passes
nothing without a position, so it is measured on the flow's orders all turned to sells, after each group has bought
enough; the baseline gets the same orders and trades. The other controls are also measured on the flow as it is.

Unset: a control that is not set is not among a group's rules, and costs only the upkeep of the message count and the
last order. An engine can't run without that, so its function is timed alone, less the cost of a call that does
nothing, and the baseline is an order's cost less that. The call from Python makes this an overestimate.

Each row is the median of fifteen turns by its ratio, in CPU time.
"""

from collections import Counter
from operator import is_

from engine_support import HIGH, Sample, limited_engine, median_turn, row, samples

from tradeguard.engine.core import screening, trading
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.orders import DAY, PLAIN
from tradeguard.engine.protocol import codec
from tradeguard.library import Order

CONTROLS = {
    "MESSAGE_RATE": HIGH,
    "MAX_REPEATS": 10**6,
    "HARD_LIMITS": 1,
    "CANCEL_ON_BREACH": 1,
    "CANCEL_ON_DISCONNECT": 1,
}


def work(sample: Sample, orders: list[Order], controls: dict[str, int]):
    engine = limited_engine(sample.set_up)
    totals, prices = Counter(), {}
    for user, _, series, _, qty, price, _ in sample.orders:
        totals[user, series] += qty
        prices[series] = price
    for (user, series), qty in totals.items():  # positions, and last prices
        assert engine.order(user, f"long {series}", series, "buy", qty, prices[series]).ok
        assert engine.fill(user, f"long {series}", qty, prices[series], "1").ok
    types = {command["type"] for command in sample.set_up if command["op"] == "instrument"}
    for ptlg in [command["ptlg"] for command in sample.set_up if command["op"] == "group"]:
        for name, value in controls.items():
            engine.set_limit(ptlg, name, value)
        for tradable in types if controls else []:
            engine.set_limit(ptlg, "PRICE_COLLAR", 9_999, tradable=tradable)
    submit = engine.submit

    def run():
        for order in orders:
            assert submit(order).ok

    return run


def upkeep(sample: Sample) -> float:
    """Seconds an order."""
    machine = StateMachine()
    for command in sample.set_up:
        machine.apply(codec.convert(command))
    state, (user, _, series, *_) = machine.state, sample.orders[0]
    messages = [
        trading.order_message(state.trading_ids[user], state.series[series], True, 100, qty, DAY, PLAIN, False)
        for qty in range(1, 11)
    ] * 10_000

    def calls(function):
        def run(monitor=state.monitor):
            for message in messages:
                function(message, monitor)

        return lambda: run

    kept, nothing = median_turn(calls(screening.count_for_controls), calls(is_), turns=15)
    return (kept - nothing) / len(messages)


def compare(label: str, sample: Sample, orders: list[Order], controls: dict[str, int]) -> float:
    times = median_turn(lambda: work(sample, orders, controls), lambda: work(sample, orders, {}), turns=15)
    on, off = (seconds / len(orders) for seconds in times)
    row(label, f"{on * 1e9:.0f} ns beside {off * 1e9:.0f} ns: {on / off - 1:+.0%}", "at most +50%", on <= 1.5 * off)
    return off


if __name__ == "__main__":
    for each in samples(__doc__):
        print(f"{each.name}: {len(each.orders):,} orders")
        cost = compare("All on but reduce only", each, [Order(*fields) for fields in each.orders], CONTROLS)
        sells = [Order(user, id, series, "sell", *rest) for user, id, series, _, *rest in each.orders]
        compare("All on", each, sells, {**CONTROLS, "REDUCE_ONLY": 1})
        added = upkeep(each)
        share = added / (cost - added)
        row("Unset", f"{added * 1e9:.0f} ns of {cost * 1e9:.0f} ns: {share:+.1%}", "at most +5%", share <= 0.05)
