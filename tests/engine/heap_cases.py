"""The longest chains of objects that the engine can be made to hold, each built and then freed.

`python -m tests.engine.heap_cases CASE` runs one on a small stack, where freeing a long chain by recursion crashes.
"""

import gc
import sys
import threading

from tradeguard.library import Order, RiskEngine

MANY = 20_000
FUTURES = [f"F{number}" for number in range(50)]
CONTROLS = {"HARD_LIMITS": 1, "MESSAGE_RATE": 10**9, "MAX_REPEATS": 10**6}


def market(matching="internal"):
    engine = RiskEngine(matching, clock=lambda: 1_800_000_000, events=True)
    for name in FUTURES:
        engine.add_series(name, "future", type="FUT", class_=name, long_umr=1, short_umr=1)
    legs = [{"series": name, "ratio": (-1) ** number} for number, name in enumerate(FUTURES[:8])]
    ok(engine, "instrument", series="EIGHT", kind="combo", type="C", legs=legs, **{"class": "C"})
    for firm in "AB":
        engine.add_group(firm, clearer=firm, participant=firm, base=True)
        engine.add_group(f"{firm}_DESK", clearer=firm, participant=firm)
        engine.add_user(firm, participant=firm, ptlg=f"{firm}_DESK")
        for name, value in CONTROLS.items():
            engine.set_limit(firm, name, value)
            engine.set_limit(f"{firm}_DESK", name, value)
    return engine


def ok(engine, op, **fields):
    reply = engine.apply({"op": op, **fields})
    assert reply.ok, reply
    return reply


def block_legs(side, names=FUTURES):
    return [{"series": name, "side": side, "price": 100, "qty": 1} for name in names]


def rest(engine, price=lambda number: 100):
    for number in range(MANY):
        assert engine.order("A", str(number), "F0", "sell", 1, price(number), "gtc").ok


def fifty_legs():
    engine = market()
    assert ok(engine, "block", user="A", id="crossed", legs=block_legs("buy"))["matched"]
    assert not ok(engine, "block", user="A", id="first", legs=block_legs("buy"), counterparty="B")["matched"]
    assert ok(engine, "block", user="B", id="second", legs=block_legs("sell"), counterparty="A")["matched"]
    ok(engine, "block", user="A", id="waits", legs=block_legs("buy"), counterparty="B")
    assert engine.counters("A", "FUT")["BLOCK_BOUGHT"] == 100
    too_many = {"op": "block", "user": "A", "id": "51", "legs": block_legs("buy", [*FUTURES, "F0"])}
    assert engine.apply(too_many).reason == "invalid"
    engine.set_limit("A", "BLOCK_BOUGHT", 100, tradable="FUT")
    assert engine.apply(too_many | {"legs": block_legs("buy")}).reason == "would_breach"
    return engine


def a_thousand_quotes_of_eight_legs():
    engine = market()
    sides = {"bid": {"price": -1, "qty": 1}, "ask": {"price": 1, "qty": 1}}
    quotes = [{"id": str(number), "series": "EIGHT", **sides} for number in range(1001)]
    assert engine.apply({"op": "mass_quote", "user": "A", "quotes": quotes}).reason == "invalid"
    assert all(result.ok for result in ok(engine, "mass_quote", user="A", quotes=quotes[:1000])["results"])
    assert engine.order("B", "lift", "EIGHT", "buy", 1, 1).filled == 1
    assert engine.counters("B_DESK", "FUT")["TRADED_BOUGHT"] == 4
    return engine


def a_long_queue_swept():
    engine = market()
    rest(engine)
    assert engine.order("B", "sweep", "F0", "buy", MANY - 1, 100).filled == MANY - 1
    return engine


def a_deep_book():
    engine = market()
    rest(engine, lambda number: MANY - number)
    return engine


def many_orders_killed_and_rolled_away():
    engine = market()
    rest(engine)
    ok(engine, "kill", ptlg="A_DESK")
    ok(engine, "roll", date="2027-01-15")
    assert engine.counters("A_DESK", "FUT")["OPEN_SELL"] == 0
    return engine


def a_trading_id_removed_with_its_orders():
    engine = market()
    rest(engine)
    gone = [{"op": "remove", "what": "user", "name": "A"}, {"op": "remove", "what": "group", "name": "A_DESK"}]
    ok(engine, "batch", commands=[*gone, {"op": "roll", "date": "2027-01-15"}])
    return engine


def many_fills_of_one_order():
    engine = market("external")
    assert engine.order("A", "large", "F0", "buy", MANY + 1, 100).ok
    for number in range(MANY):
        assert engine.fill("A", "large", 1, 100, str(number)).ok
    return engine


def a_restore_that_fails_at_its_last_step():
    engine = a_long_queue_swept()
    try:
        engine.restore(engine.snapshot().replace(b'"close_outs":0', b'"close_outs":null'))
    except ValueError:
        return engine
    raise AssertionError("The damaged snapshot was taken")


def a_state_dropped_in_the_middle_of_a_command():
    """As the server drops one after a command has raised."""
    from tradeguard.engine.core import ledger
    from tradeguard.engine.core.machine import StateMachine

    state = StateMachine.restore(a_deep_book().snapshot()).state
    for order in state.trading_ids["A"].live():
        ledger.cancel(state, order, "user")
    assert state.touched is not None


def many_accounts_moved_by_one_price():
    engine = market()
    for depth in range(7):
        ok(engine, "account", account=f"L{depth}", clearer="A", parent=f"L{depth - 1}" if depth else None)
    for number in range(MANY // 4):
        ok(engine, "account", account=str(number), clearer="A", parent="L6", participant="A")
        ok(engine, "holding", account=str(number), series="F0", qty=1, price=100)
    ok(engine, "order", user="A", id="legs", series="EIGHT", side="buy", qty=1, price=0, account="0")
    ok(engine, "price", prices={"F0": 101})
    assert ok(engine, "counters", account="L0")["counters"]["PNL"] == str(MANY // 4)
    accounts = engine._machine.state.accounts
    for account in accounts.by_name.values():
        accounts.touch(account)  # as a command that raised would leave them
    return engine


def objects_freed_deep_inside_the_callers_own():
    for depth in range(120):
        nest = Order("A", "1", "F0", "buy", 1, 100)
        for _ in range(depth):
            nest = [nest]


CASES = {
    case.__name__: case
    for case in (
        fifty_legs,
        a_thousand_quotes_of_eight_legs,
        a_long_queue_swept,
        a_deep_book,
        many_orders_killed_and_rolled_away,
        a_trading_id_removed_with_its_orders,
        many_fills_of_one_order,
        a_restore_that_fails_at_its_last_step,
        a_state_dropped_in_the_middle_of_a_command,
        many_accounts_moved_by_one_price,
        objects_freed_deep_inside_the_callers_own,
    )
}


def run(name):
    if (engine := CASES[name]()) is not None:
        engine.restore(engine.snapshot())
    del engine
    gc.collect()
    print("freed")


if __name__ == "__main__":
    threading.stack_size(256 * 1024)
    threading.Thread(target=run, args=sys.argv[1:]).start()
