import os
import resource
import signal

import psycopg
import pytest

from tests.engine.server.market import BUYER, GROUP, OTHER_GROUP, SELLER, limit, order
from tests.support import services
from tests.support.engine import wait_for
from tradeguard.client import EngineUnavailable
from tradeguard.engine.journal.history import History
from tradeguard.engine.server import kill


@pytest.fixture(scope="module")
def server():
    with services.postgres() as server:
        yield server


@pytest.fixture
def url(server):
    yield server.create_database()
    if server.process is None:
        server.start()


def journaled(engine):
    with History(engine.data, engine.database_url) as history:
        return [record for batch in history.batches(0, 1_000) for record in batch.records]


def press(engine, *arguments):
    return kill.main([*arguments, "--data", str(engine.data), "--timeout", "60"])


def limit_file_size(engine, size):
    resource.prlimit(engine.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def test_with_the_database_down_only_the_buttons_work(start, log_in, server, url, capsys):
    engine = start(database_url=url)
    start(database_url=url, role="standby")
    buyer, seller = log_in(engine, BUYER), log_in(engine, SELLER)
    buyer.request(order("resting"))
    server.stop()
    assert "PostgreSQL" in seller.event()["text"]
    assert seller.request(order("s", "sell"))["reason"] == "unavailable"
    assert "journal can't be written" in engine.query({"op": "health"})["fault"]
    for command in (limit("ORDER_RATE", 1), {"op": "unstop", "ptlg": GROUP}):
        with pytest.raises(EngineUnavailable):
            engine.call(command, timeout=0.1)

    assert press(engine, GROUP) == 0
    assert "Orders cancelled: 1." in (printed := capsys.readouterr().out)
    assert "will be journaled before trading resumes" in printed
    assert engine.query({"op": "counters", "ptlg": GROUP})["blocks"] == ["STOP"]

    server.start()
    assert [buyer.event()["event"] for _ in range(3)] == ["halted", "cancelled", "resumed"]
    assert buyer.request(order("again"))["reason"] == "stopped"
    assert seller.request(order("s", "sell"))["open"] == 1
    events = [event["event"] for record in journaled(engine) for event in record.events if "seq" not in event]
    assert events[1:4] == ["journal_lost", "button", "journal_restored"]


@pytest.mark.parametrize("standby_folder", ["shared", "its own"])
def test_a_kill_in_an_outage_outlives_its_engine(
    start, server, url, standby_folder, tmp_path, certificate, monkeypatch
):
    monkeypatch.setenv("TRADEGUARD_CONTROL_KEY", "one key for both machines")
    engine = start(database_url=url)
    if standby_folder == "shared":
        standby = start(database_url=url, role="standby")
    else:
        tls = ("--control-port", "0", "--tls-cert", certificate[0], "--tls-key", certificate[1])
        standby = start(*tls, data=tmp_path / "far", database_url=url, role="standby")
        monkeypatch.setenv("TRADEGUARD_CONTROL", f"tls://127.0.0.1:{standby.health()['control_port']}")
        monkeypatch.setenv("TRADEGUARD_CONTROL_CA", certificate[0])
    engine.call(order("resting", user=BUYER))
    server.stop(signal.SIGQUIT)
    assert engine.call({"op": "kill", "participant": "HKZZA"})["journaled"] is False
    engine.kill()
    server.start()
    assert standby.call(order("s", "sell", user=SELLER))["filled"] == 0
    assert [record.command["op"] for record in journaled(standby) if not record.set_aside][-2:] == ["kill", "order"]


def test_a_kill_taken_by_a_primary_that_was_cut_off_reaches_the_new_one(start, server, url, tmp_path):
    cut_off = start(database_url=url)
    far = start(data=tmp_path / "far", database_url=url, role="standby")
    cut_off.call(order("resting", user=BUYER))
    server.stop()
    assert cut_off.call({"op": "kill", "ptlg": GROUP})["journaled"] is False
    cut_off.send_signal(signal.SIGSTOP)
    server.start()
    status = {"op": "status", "user": BUYER, "id": "resting"}
    assert far.query(status)["open"] == 1
    cut_off.send_signal(signal.SIGCONT)
    wait_for(lambda: far.query(status)["open"] == 0)
    assert far.call({"op": "unstop", "ptlg": GROUP})["ok"]
    far.kill()
    assert cut_off.wait_until("primary") and cut_off.call(order("again", user=BUYER))["ok"]
    assert [record.command["op"] for record in journaled(cut_off)].count("kill") == 1


def test_a_database_that_hangs_is_given_up_on(start, log_in, url):
    engine = start(database_url=url)
    buyer = log_in(engine, BUYER)
    buyer.request(order("resting"))
    with psycopg.connect(url) as db:
        sql = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND application_name LIKE '%engine'"
        (backend,) = db.execute(sql).fetchone()
    os.kill(backend, signal.SIGSTOP)
    try:
        receipt = engine.call({"op": "kill", "ptlg": GROUP})
        assert (receipt["cancelled"], receipt["journaled"]) == (1, False)
        assert "PostgreSQL" in buyer.event()["text"]
    finally:
        os.kill(backend, signal.SIGCONT)
    assert engine.call({"op": "tick"})["ok"]
    assert [record.command["op"] for record in journaled(engine)].count("kill") == 1


def test_with_the_disk_full_an_order_in_flight_is_in_doubt(start, log_in):
    engine = start()
    buyer = log_in(engine, BUYER)
    wait_for(lambda: engine.health().get("snapshot_seq"))
    limit_file_size(engine, 4_096)
    assert buyer.request(order("in flight"))["reason"] == "in_doubt"
    assert buyer.request(order("next"))["reason"] == "unavailable"
    assert buyer.event()["event"] == "halted"
    assert engine.call({"op": "stop", "ptlg": OTHER_GROUP})["journaled"] is False
    with pytest.raises(ConnectionError):
        log_in(engine, SELLER, timeout=0.2)

    limit_file_size(engine, resource.RLIM_INFINITY)
    assert buyer.event()["event"] == "resumed"
    assert buyer.request(order("in flight"))["reason"] == "duplicate_id"
    assert buyer.request(order("next"))["ok"]
    engine.kill()
    assert engine.start().query({"op": "counters", "ptlg": OTHER_GROUP})["blocks"] == ["STOP"]


def test_the_command_line_kill_with_no_engine_is_applied_first_and_once(start, capsys):
    engine = start()
    engine.call(order("resting", user=BUYER))
    engine.kill()
    assert kill.main([GROUP, "--data", str(engine.data), "--timeout", "0.1"]) == kill.QUEUED
    assert "before it takes any order" in capsys.readouterr().out
    assert engine.start().call(order("s", "sell", user=SELLER))["filled"] == 0
    assert engine.call({"op": "unstop", "ptlg": GROUP})["ok"]
    engine.kill()
    assert engine.start().query({"op": "counters", "ptlg": GROUP})["blocks"] == []
    assert [record.actor[-14:] for record in journaled(engine) if record.command["op"] == "kill"] == ["(command line)"]


@pytest.mark.parametrize("letter", ["停", '"'])
def test_a_kill_is_kept_however_long_its_reason_is(start, letter):
    engine = start()
    engine.kill()
    assert kill.main([GROUP, "--reason", letter * 500, "--data", str(engine.data), "--timeout", "0.1"]) == kill.QUEUED
    assert engine.start().query({"op": "counters", "ptlg": GROUP})["blocks"] == ["STOP"]
    [kept] = [record for record in journaled(engine) if record.command["op"] == "kill"]
    assert kept.command["note"]["reason"].startswith(letter * 100)
    whole = {"op": "kill", "ptlg": GROUP, "note": {"reason": letter * 500}}
    assert engine.call(whole, request_id=kept.request_id) == kept.reply


def test_the_command_line_kill_needs_no_user_name_and_no_sound_address_list(start, monkeypatch):
    engine = start()
    for name in ("LOGNAME", "USER", "LNAME", "USERNAME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(os, "getuid", lambda: 54_321)
    monkeypatch.setenv("TRADEGUARD_CONTROL", "tls://127.0.0.1:port")
    assert press(engine, GROUP) == 0
    assert journaled(engine)[-1].actor == "uid 54321 (command line)"
    engine.stop()
    with pytest.raises(EngineUnavailable, match=r"tls://127\.0\.0\.1:port: Port could not"):
        engine.call({"op": "tick"}, timeout=0.1)


def test_the_command_line_kill_says_when_it_is_not_in_force(start, tmp_path, capsys):
    assert press(start(), "--user", "NOBODY") == kill.REFUSED
    assert "NOBODY" in capsys.readouterr().err
    assert kill.main([GROUP, "--data", str(tmp_path / "mistyped"), "--timeout", "0.1"]) == kill.NOT_IN_FORCE
    assert "NOT in force" in capsys.readouterr().err
