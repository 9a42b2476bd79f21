"""Logons, and sessions that outlast connections, processes and the database."""

import signal
import ssl

import pytest

from tests.engine.gateways.fix.peer import Client, order_body
from tests.engine.server.market import BUYER, GROUP, SELLER, limit, order
from tests.support import services
from tests.support.engine import wait_for


@pytest.fixture
def port():
    return services.free_port()


@pytest.fixture
def engine(start, port):
    return start("--fix-port", str(port))


def is_open(engine, id):
    return engine.query({"op": "status", "user": BUYER, "id": id})["open"] > 0


def test_refused_logons_leave_the_session_alone(engine, port, log_on):
    buyer = log_on(engine, BUYER)
    stranger = Client(BUYER)
    assert stranger.knock(port, secret="wrong").read() is None
    assert "Password is wrong" in stranger.knock(port, secret="wrong", reset=True).expect("35=5")[58]
    stranger.knock(port, reset=True).expect("35=5|58=Already logged on")
    stranger.them = "ELSEWHERE"
    stranger.knock(port, reset=True).expect("35=5|58=TargetCompID must be TRADEGUARD")
    stranger.close()
    buyer.order("a").expect("34=2|150=0")
    buyer.sock.sendall(b"8=FIX.4.4\x019=99999999\x01")
    assert "over the limit" in buyer.expect("35=5")[58]
    assert "secret for tests" not in engine.log.read_text()


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_session_survives_a_restart_and_gets_what_it_missed(engine, port, log_on, how):
    buyer = log_on(engine, BUYER)
    buyer.order("a", qty=2).replace("b", "a", qty=3).drain()
    engine.stop(how)
    while buyer.read():
        pass
    seen = buyer.last_in
    engine.start()
    assert engine.call(order("s", "sell", user=SELLER))["filled"] == 1
    buyer.knock(port).expect(f"35=A|34={seen + 2}")
    buyer.send("2", "7=2|16=0")
    resent = [each for each in buyer.drain() if each[35] == "8"]
    assert [(each[150], each[11], each[43]) for each in resent] == [("0", "a", "Y"), ("5", "b", "Y"), ("F", "b", "Y")]
    buyer.log_out()
    buyer.next_out = 2
    assert "too low" in buyer.knock(port).expect("35=5")[58]


def test_a_client_that_resets_still_gets_what_it_missed(engine, port, log_on):
    buyer = log_on(engine, BUYER)
    buyer.order("a").expect("150=0")
    buyer.log_out()
    engine.call(order("s", "sell", user=SELLER))
    buyer.log_on(port, reset=True).expect("34=2|97=Y|150=F|11=a")
    assert buyer.drain() == []


def test_failover_on_postgresql_loses_and_repeats_nothing(start, port, log_on, postgres_server):
    url = postgres_server.create_database()
    primary = start("--fix-port", str(port), database_url=url)
    standby = start("--fix-port", str(port), database_url=url, role="standby")
    buyer = log_on(primary, BUYER)
    total = 3_000
    buyer.sock.sendall(b"".join(buyer.frame("D", order_body(number)) for number in range(total)))
    reports = [buyer.read() for _ in range(10)]
    primary.kill()
    while message := buyer.read():
        reports.append(message)
    standby.wait_until("primary")

    first_missed, logon_number = buyer.last_in + 1, buyer.next_out
    buyer.log_on(port).send("2", f"7={first_missed}|16=0")
    after, answered = buyer.next_out, False
    while len(reports) < total:
        message = buyer.read()
        if message[35] == "8":
            reports.append(message)
        elif message[35] == "2" and not answered:
            buyer.next_out, answered = int(message[7]), True
            while buyer.next_out < logon_number:
                buyer.send("D", "43=Y|122=NOW|" + order_body(buyer.next_out - 2))
            buyer.next_out = after
    assert [(each[11], each[150]) for each in reports] == [(str(number), "0") for number in range(total)]
    assert standby.call({"op": "kill", "ptlg": GROUP})["cancelled"] == total


def test_cancel_on_disconnect_when_heartbeats_stop(engine, port, log_on):
    engine.call(limit("CANCEL_ON_DISCONNECT", 1))
    buyer = Client(BUYER).knock(port, heartbeat=1).order("day").order("good", more="|59=1")
    assert [message[35] for message in iter(buyer.read, None)] == ["A", "8", "8", "1"]
    wait_for(lambda: not is_open(engine, "day"))
    assert is_open(engine, "good")
    buyer.log_on(port, reset=True).expect("150=4|11=day|58=disconnect")
    buyer.close()


def test_revoking_a_secret_ends_its_session(engine, port, log_on):
    buyer = log_on(engine, BUYER)
    engine.call({"op": "secret", "user": BUYER, "hash": None})
    assert "revoked" in buyer.expect("35=5")[58]
    assert buyer.read() is None
    assert buyer.knock(port).read() is None


def test_a_reused_trading_id_gets_nothing_of_its_former_firm(engine, port, log_on):
    buyer = log_on(engine, BUYER)
    buyer.order("a").expect("150=0")
    buyer.log_out()
    removal = [{"op": "remove", "what": "user", "name": BUYER}, {"op": "roll", "date": "2031-03-04"}]
    assert engine.call({"op": "batch", "commands": removal})["ok"]
    assert engine.call({"op": "user", "user": BUYER, "participant": "HKABC"})["ok"]
    engine.set_secret(BUYER, "another")
    assert log_on(engine, BUYER, reset=True, secret="another").drain() == []


def test_with_the_database_down_nothing_is_acknowledged_and_clients_are_told(start, port, log_on):
    with services.postgres() as server:
        engine = start("--fix-port", str(port), database_url=server.create_database())
        buyer, seller = log_on(engine, BUYER), log_on(engine, SELLER, reset=True)
        buyer.order("a").expect("34=2|150=0")
        server.stop()
        assert "journal can't be written" in seller.expect("35=5")[58]
        assert "journal can't be written" in buyer.expect("35=B|43=Y")[58]
        assert engine.call({"op": "kill", "ptlg": GROUP})["cancelled"] == 1
        assert "journal can't be written" in seller.knock(port, reset=True).expect("35=5")[58]
        server.start()
        wait_for(lambda: not engine.query({"op": "health"})["fault"])
        buyer.log_on(port).send("2", "7=3|16=3").expect("34=3|150=4|11=a|58=kill")
        engine.kill()


def test_tls(start, log_on, certificate):
    engine = start("--fix-port", "0", "--tls-cert", certificate[0], "--tls-key", certificate[1])
    log_on(engine, BUYER, tls=ssl.create_default_context(cafile=certificate[0])).order("a").expect("150=0")
