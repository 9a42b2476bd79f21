import asyncio
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.engine.server.market import BUYER, FIRST_DAY, GROUP, OTHER_GROUP, limit, order
from tests.support.engine import ROOT, wait_for
from tradeguard.client import EngineClient, EngineUnavailable, live_feed
from tradeguard.engine.journal.history import History

COUNTERS = {"op": "counters", "ptlg": GROUP}


def test_a_repeated_request_gets_its_first_reply_even_after_a_crash(start):
    engine = start()
    engine.call(order(1, user=BUYER))
    cancel = {"op": "mass_cancel", "ptlg": GROUP}
    first = engine.call(cancel, request_id="press")
    engine.call(order(2, user=BUYER))
    for restart in (engine.kill, engine.stop):
        restart()
        assert engine.start().call(cancel, request_id="press") == first
    assert engine.query({"op": "status", "user": BUYER, "id": "2"})["open"] == 1
    assert engine.call({"op": "kill", "ptlg": GROUP}, request_id="press")["reason"] == "request_id_reused"


def test_outbox_rows_are_taken_once_and_in_order(start):
    engine = start()
    assert engine.call(limit("ORDER_RATE", 5), outbox=1)["ok"]
    refusal = engine.call(limit("ORDER_RATE", 5, "NO_GROUP"), outbox=2)
    assert engine.call(limit("ORDER_RATE", 7), outbox=4)["ok"]
    assert engine.call(limit("ORDER_RATE", 5), outbox=1)["ok"]
    assert engine.call(limit("ORDER_RATE", 5, "NO_GROUP"), outbox=2) == refusal
    assert engine.call(limit("ORDER_RATE", 6), outbox=3)["reason"] == "outbox_order"
    assert engine.query({"op": "group_detail", "ptlg": GROUP})["limits"]["ORDER_RATE"] == 7
    assert engine.health()["outbox"] == 4


def test_threads_share_a_client(start):
    engine = start()
    with ThreadPoolExecutor(8) as pool:
        replies = pool.map(lambda n: engine.call(order(n, qty=n, user=BUYER)), range(1, 100))
        assert [reply["open"] for reply in replies] == list(range(1, 100))


def test_queries_and_bad_commands_are_not_journaled(start):
    engine = start()
    seq = engine.health()["seq"]
    assert engine.query(COUNTERS)["ok"]
    assert engine.query({"op": "kill", "ptlg": GROUP})["reason"] == "invalid"
    assert engine.call({"op": "kill", "colour": "red"})["reason"] == "invalid"
    assert engine.call({"op": "tick", "at": "2040-01-01T00:00:00"})["reason"] == "forbidden"
    assert engine.health()["seq"] == seq


def test_the_wrong_key_is_refused(start, monkeypatch):
    engine = start()
    assert (engine.data / "control" / "key").stat().st_mode & 0o077 == 0
    with monkeypatch.context() as patch:
        patch.setenv("TRADEGUARD_CONTROL_KEY", "another key")
        with pytest.raises(EngineUnavailable):
            EngineClient(engine.data).call({"op": "stop", "ptlg": GROUP}, actor="test", timeout=0.3)
    assert "wrong key" in wait_for(lambda: "wrong key" in engine.log.read_text() and engine.log.read_text())
    assert engine.query(COUNTERS)["blocks"] == []


def test_another_machine_reaches_the_control_port_over_tls(start, certificate, tmp_path, monkeypatch):
    engine = start("--control-port", "0", "--tls-cert", certificate[0], "--tls-key", certificate[1])
    monkeypatch.setenv("TRADEGUARD_CONTROL", f"tls://127.0.0.1:{engine.health()['control_port']}")
    monkeypatch.setenv("TRADEGUARD_CONTROL_CA", certificate[0])
    monkeypatch.setenv("TRADEGUARD_CONTROL_KEY", (engine.data / "control" / "key").read_text())
    with EngineClient(tmp_path / "elsewhere") as client:
        assert client.call({"op": "stop", "ptlg": GROUP}, actor="test", timeout=60)["ok"]
    assert engine.query(COUNTERS)["blocks"] == ["STOP"]


def test_a_folder_too_deep_for_a_socket_address(start, tmp_path):
    assert start(data=tmp_path / ("deep" * 40)).query(COUNTERS)["ok"]


def test_no_engine(tmp_path):
    with pytest.raises(EngineUnavailable, match="No engine is running"):
        EngineClient(tmp_path).query(COUNTERS, timeout=0.1)


def test_windows_drain_by_ticks_which_stop_when_nothing_is_due(start):
    engine = start()
    engine.call(limit("ORDER_RATE_PERIOD", 1))
    engine.call(order(1, user=BUYER))
    wait_for(lambda: engine.query(COUNTERS)["counters"]["ORDER_RATE"] == 0)
    with History(engine.data, "") as history:
        ops = [record.command["op"] for batch in history.batches(0, 100) for record in batch.records]
    assert 1 <= ops.count("tick") <= 11


def test_a_manual_clock_moves_only_when_told(start):
    engine = start("--manual-clock")
    engine.call({"op": "tick", "at": "2031-03-03T09:15:00"})
    engine.call(order(1, user=BUYER))
    engine.call({"op": "tick", "at": "2031-03-03T09:00:00"})
    engine.kill()
    assert engine.start().health()["at"].startswith("2031-03-03T09:15:00")
    assert engine.query(COUNTERS)["counters"]["ORDER_RATE"] == 1
    engine.call({"op": "tick", "at": "2031-03-03T09:21:00"})
    assert engine.query(COUNTERS)["counters"]["ORDER_RATE"] == 0
    assert engine.call({"op": "tick", "at": "soon"})["reason"] == "invalid"


def test_the_live_feed(start):
    engine = start()
    extra = {"op": "group", "ptlg": "HKCZZA_HKZZA_X", "clearer": "HKCZZA", "participant": "HKZZA"}

    async def watch():
        feed = live_feed(engine.data)

        async def until(wanted):
            while not wanted(update := await anext(feed)):
                pass
            return update

        snapshot = await anext(feed)
        assert (snapshot["type"], snapshot["date"], snapshot["fault"]) == ("snapshot", FIRST_DAY, None)
        assert {view["ptlg"] for view in snapshot["groups"]} == {GROUP, OTHER_GROUP}
        await until(lambda update: not update["groups"])
        engine.call({"op": "stop", "ptlg": GROUP})
        update = await until(lambda update: update["events"])
        assert [(view["ptlg"], view["blocks"]) for view in update["groups"]] == [(GROUP, ["STOP"])]
        assert update["events"][0]["event"] == "button"
        engine.call(extra)
        await until(lambda update: [view for view in update["groups"] if view["ptlg"] == extra["ptlg"]])
        removal = {"op": "remove", "what": "group", "name": extra["ptlg"]}
        assert engine.call({"op": "batch", "commands": [removal, {"op": "roll", "date": "2031-03-04"}]})["ok"]
        assert (await until(lambda update: update["date"] == "2031-03-04"))["removed"] == [extra["ptlg"]]
        engine.kill()
        with pytest.raises(EngineUnavailable):
            await until(lambda update: False)

    with ThreadPoolExecutor(1) as pool:  # a browser test may have left this thread a running loop
        pool.submit(asyncio.run, watch()).result()


def test_a_port_in_use_is_named(start, tmp_path):
    port = start().gateway_port
    command = [sys.executable, ROOT / "manage.py", "engine", "--data", tmp_path / "other", "--gateway-port", str(port)]
    done = subprocess.run(command, capture_output=True, text=True, env={"DATABASE_URL": ""}, timeout=60)
    assert done.returncode == 1
    assert f"Can't listen on 127.0.0.1:{port}" in done.stderr
