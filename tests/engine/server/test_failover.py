import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.engine.server import touchy
from tests.engine.server.market import BUYER, GROUP, SELLER, SERIES, order
from tests.support.engine import wait_for
from tests.support.relay import Relay
from tests.support.services import free_port
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.history import History
from tradeguard.engine.journal.pulse import NAME, Pulse
from tradeguard.engine.journal.records import FORMAT, Fenced, Row


@pytest.fixture
def pair(start):
    def pair(database_url, **options):
        flags = ("--gateway-port", str(free_port()))
        options["database_url"] = database_url
        return start(*flags, **options), start(*flags, **options, role="standby")

    return pair


def test_the_standby_takes_over_in_mid_flow_and_loses_nothing_acknowledged(pair, log_in, database_url):
    primary, standby = pair(database_url)
    buyer = log_in(primary, BUYER)
    orders = [order(n) for n in range(3_000)]
    buyer.send(*orders)
    acknowledged = [buyer.reply() for _ in range(100)]
    primary.kill()
    with pytest.raises(ConnectionError):
        while True:
            acknowledged.append(buyer.reply())
    assert standby.call(order("s", "sell", user=SELLER))["filled"] == 1

    buyer.reconnect()
    assert buyer.event().items() >= {"event": "fill", "id": "0"}.items()
    buyer.send(*orders)
    reasons = [buyer.reply().get("reason") for _ in orders]
    assert reasons[: len(acknowledged)] == ["duplicate_id"] * len(acknowledged)
    assert standby.call({"op": "kill", "ptlg": GROUP})["cancelled"] == len(orders) - 1
    with History(standby.data, database_url) as history:
        notes = [record for batch in history.batches(0, 10_000) for record in batch.records if record.set_aside]
    assert [record.events[0]["event"] for record in notes] == ["failover"]


def test_the_standby_goes_on_ageing_the_marks(pair, database_url):
    primary, standby = pair(database_url)
    for command in ({"op": "price", "prices": {SERIES: 97}}, {"op": "stale_after", "seconds": 2}):
        assert primary.call(command)["ok"]
    (before,) = primary.call({"op": "marks"})["marks"]
    primary.kill()
    wait_for(lambda: standby.call({"op": "marks"})["marks"] == [before | {"stale": True}])


def test_the_standby_takes_over_accounts_with_their_positions_and_blocks(pair, database_url):
    primary, standby = pair(database_url)
    account = {"account": "ONE"}
    for command in (
        {"op": "account", **account, "clearer": "HKCZZA", "participant": "HKZZA"},
        {"op": "limit", **account, "name": "MAX_LOSS", "value": 10},
        {"op": "holding", **account, "series": SERIES, "qty": 5, "price": 100},
        {"op": "price", "prices": {SERIES: 97}},
        order("closes", "sell", qty=5, user=BUYER, **account),
    ):
        assert primary.call(command)["ok"]
    before = primary.call({"op": "counters", **account})
    primary.kill()
    assert standby.call(order("one more", "sell", user=BUYER, **account))["reason"] == "liquidate_only"
    assert standby.call({"op": "counters", **account}) == before
    assert (before["counters"]["PNL"], before["blocks"]) == ("-15", ["LOSS"])


def test_a_frozen_primary_is_replaced_and_fenced_off_when_it_wakes(pair, log_in, postgres_server):
    frozen, standby = pair(postgres_server.create_database())
    stale = log_in(frozen, BUYER)
    assert stale.request(order("before"))["ok"]
    frozen.send_signal(signal.SIGSTOP)
    stale.send(order("into the freeze"))
    with ThreadPoolExecutor(1) as pool:  # this client's connection is to the frozen engine
        receipt = pool.submit(frozen.call, {"op": "mass_cancel", "ptlg": GROUP}, request_id="press").result()
    assert receipt == {"ok": True, "cancelled": 1, "remaining": 0}
    for n in range(8):  # the frozen one still holds the same port, and must get none of these
        assert log_in(standby, BUYER).request(order(n))["ok"]

    frozen.send_signal(signal.SIGCONT)
    with pytest.raises(ConnectionError):
        assert not stale.reply()["ok"]
        stale.reply()
    frozen.wait_until("standby")
    assert standby.query({"op": "group_detail", "ptlg": GROUP})["open_orders"] == 8
    before = standby.query({"op": "orders", "ptlg": GROUP})
    standby.kill()
    frozen.wait_until("primary")
    assert frozen.query({"op": "orders", "ptlg": GROUP}) == before


def pulse_of(engine):
    children = Path(f"/proc/{engine.process.pid}/task/{engine.process.pid}/children").read_text().split()
    return next((int(pid) for pid in children if b"pulse.py" in command_of(pid)), None)


def command_of(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/cmdline").read_bytes()
    return b""


def test_a_busy_primary_is_not_replaced_even_after_it_has_lost_its_pulse(pair, log_in, postgres_server):
    url = postgres_server.create_database()
    primary, standby = pair(url, program=touchy.program())
    os.kill(first := pulse_of(primary), signal.SIGKILL)
    second = wait_for(lambda: pulse_of(primary) not in (None, first) and pulse_of(primary))
    with closing(open_journal(None, url, patient=True)) as admin:
        pulses = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name ~ ?"
        wait_for(lambda: admin.execute(pulses, "^tradeguard-pulse ") == [(2,)])
    assert log_in(primary, BUYER).request(order("long", note="slow"))["open"] == 1
    assert primary.query({"op": "health"})["epoch"] == 1

    primary.kill()  # while the standby is busy with the same command
    assert standby.wait_until("primary")["epoch"] == 2
    assert standby.query({"op": "status", "user": BUYER, "id": "long"})["open"] == 1
    wait_for(lambda: not command_of(second))


def test_a_pulse_whose_connection_goes_silent_makes_another(postgres_server):
    url = postgres_server.create_database()
    beating = "SELECT count(*) FROM pg_stat_activity WHERE application_name = ? AND query = 'SELECT 1'"
    with Relay(urlsplit(url).port) as relay, closing(open_journal(None, url, patient=True)) as admin:
        pulse = Pulse(relay.url(url), 0)
        pulse.keep()
        try:
            wait_for(lambda: admin.execute(beating, f"{NAME}0") == [(1,)])
            relay.silence(new_ones_too=False)
            wait_for(lambda: admin.execute(beating, f"{NAME}0") == [(2,)])
        finally:
            pulse.stop()


def test_a_primary_that_freezes_in_a_long_command_is_replaced(pair, log_in, postgres_server):
    primary, standby = pair(postgres_server.create_database(), program=touchy.program())
    log_in(primary, BUYER).send(order("long", note="slow"))
    wait_for(lambda: "Busy" in primary.log.read_text())
    primary.send_signal(signal.SIGSTOP)
    standby.wait_until("primary")
    assert standby.call(order("long", user=BUYER))["ok"]


def test_a_standby_that_cannot_see_the_primary_says_so(start, postgres_server):
    url = postgres_server.create_database()
    start(program=["env", "PGOPTIONS=-c track_activities=off", *touchy.program()], database_url=url)
    standby = start(database_url=url, role="standby")
    wait_for(lambda: "leave track_activities on" in (standby.health().get("fault") or ""))


def test_a_primary_whose_session_is_ended_stands_down(pair, postgres_server):
    url = postgres_server.create_database()
    first, second = pair(url)
    first.send_signal(signal.SIGSTOP)
    with closing(open_journal(None, url, patient=True)) as admin:
        admin.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory' AND database = ?::oid",
            admin.execute("SELECT oid::bigint FROM pg_database WHERE datname = current_database()")[0][0],
        )
    second.wait_until("primary")
    first.send_signal(signal.SIGCONT)
    first.wait_until("standby")
    wait_for(lambda: first.health().get("seq") == second.health()["seq"])


def test_a_session_that_is_ended_shows_without_a_statement(postgres_server):
    url = postgres_server.create_database()
    with closing(open_journal(None, url)) as journal, closing(open_journal(None, url, patient=True)) as admin:
        session = journal.execute("SELECT pg_backend_pid()")[0][0]
        assert not journal.has_hung_up()
        admin.execute("SELECT pg_terminate_backend(?::int)", session)
        wait_for(journal.has_hung_up)


def test_an_old_epoch_can_write_nothing(tmp_path, database_url):
    with closing(open_journal(tmp_path, database_url)) as old, closing(open_journal(tmp_path, database_url)) as new:
        old.create()
        assert old.try_lock()
        assert not new.try_lock()
        old.claim()
        old.append(Row(1, None, FORMAT, b"kept"))
        new.claim()
        with pytest.raises(Fenced):
            old.append(Row(2, None, FORMAT, b"refused"))
        assert [row.body for row in new.rows(0, 10)] == [b"kept"]
