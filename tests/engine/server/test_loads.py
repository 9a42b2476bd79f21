"""A batch in parts, in a running engine."""

from tests.engine.analysis.test_stress import QUESTION, SHOCKS
from tests.engine.desk import instrument
from tests.engine.server import touchy
from tests.engine.server.market import BUYER, GROUP, SELLER, hedged_accounts, in_parts, order, rehedging
from tests.support.engine import wait_for
from tradeguard.engine.analysis.follower import Follower
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.history import History
from tradeguard.engine.protocol import parts
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.control import find_primary

COUNT = 3_000
KILL = {"op": "kill", "ptlg": GROUP}


def journaled(engine):
    with History(engine.data, "") as history:
        return [record.command["op"] for batch in history.batches(0, 10_000, 2**30) for record in batch.records]


def test_a_button_passes_a_load_and_an_order_waits_for_it_and_failovers_lose_none_of_it(start, log_in):
    first, second = start(), start(role="standby")
    *ahead, last = in_parts(rehedging(COUNT))
    assert all(first.call(command)["ok"] for command in (hedged_accounts(COUNT), *ahead[:5]))
    first.kill()
    assert all(second.call(part)["ok"] for part in ahead[5:])
    first.start("standby")
    with find_primary(second.data, 30) as link:
        requests = [last, KILL, {"op": "counters", "account": "FIRM"}]
        link.write(b"".join(encode({"actor": "test", "command": each}) + b"\n" for each in requests), 30)
        assert [link.receive(30).get("reason") for _ in requests] == [None, None, "unavailable"]
    second.kill()

    first.wait_until("primary")
    assert log_in(first, BUYER).request(order(1, account="A0"))["reason"] == "stopped"
    firm = first.query({"op": "counters", "account": "FIRM"})
    assert (firm["positions"], firm["blocks"]) == ({"HSIH2": -2 * COUNT, "HSIZ1": 2 * COUNT}, [])
    assert (firm["counters"]["EQUITY"], firm["counters"]["MARGIN"]) == ("3", "0")
    ops = journaled(first)
    assert ops[ops.index("kill") : ops.index("order")].count("tick") >= 4 * COUNT // 1000


def test_a_roll_in_parts_outlasts_crashes_and_so_does_a_kill_switch_between_them(start, log_in):
    first, second = start(), start(role="standby")
    series = [instrument(f"S{n}", long_umr=7) for n in range(COUNT)]
    *ahead, last = parts.in_parts({"op": "batch", "commands": [*series, {"op": "roll", "date": "2031-03-04"}]}, "L")
    assert all(first.call(command)["ok"] for command in (ahead[0], KILL))
    seq = first.query({"op": "snapshot"})["seq"]
    wait_for(lambda: first.query({"op": "health"})["snapshot_seq"] >= seq)
    assert first.call(ahead[1])["ok"]
    first.kill()
    assert second.call(ahead[2])["ok"]
    assert log_in(second, SELLER).request(order(1, series="S0"))["reason"] == "unknown_series"
    second.kill()
    assert first.start().call(last)["rolled"]
    first.kill()

    second.start()
    assert log_in(second, BUYER).request(order(1, series="S0"))["reason"] == "stopped"
    assert all(log_in(second, SELLER).request(order(n, series=f"S{n}"))["ok"] for n in (0, 1_500, COUNT - 1))
    with History(second.data, "") as history:
        assert len(StateMachine.restore(history.day("2031-03-04").snapshot).state.series) == COUNT + 1


def test_stress_waits_for_the_end_of_a_load(start, tmp_path):
    engine = start(program=touchy.program("SLOW_LOADS=1"))
    assert all(engine.call(command)["ok"] for command in (hedged_accounts(1_000), *in_parts(rehedging(1_000))))
    engine.kill()
    follower, question = Follower(tmp_path), QUESTION | SHOCKS | {"clearer": "HKCZZA"}

    def answer():
        while follower.step():
            pass
        return follower.stress(follower.date, question)

    with follower.history:
        assert answer() == {"progress": 1}
        engine.start().query({"op": "counters", "account": "FIRM"})
        assert "stress" in answer()
