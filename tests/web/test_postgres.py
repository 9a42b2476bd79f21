"""Deadlines and leases on real connections, with both shortened."""

import time
from contextlib import closing

import psycopg
import pytest
from psycopg_pool import ConnectionPool

from tests.support import services
from tests.support.demo import eventually, manage
from tests.support.relay import Relay
from tradeguard.engine.journal import postgres as journal
from tradeguard.engine.journal import silence
from tradeguard.engine.journal.records import JournalError
from tradeguard.web import postgres
from tradeguard.web.postgres import LeasedConnection


@pytest.fixture(scope="module")
def server():
    with services.postgres() as running:
        yield running


@pytest.fixture
def relay(server, monkeypatch):
    monkeypatch.setattr(silence, "SILENCE_SECONDS", 0.5)
    monkeypatch.setattr(journal, "SILENCE_SECONDS", 0.5)
    monkeypatch.setattr(postgres, "LEASE_SECONDS", 1)
    with Relay(server.port) as running:
        yield running


def connect(url):
    return closing(LeasedConnection.connect(url, autocommit=True, application_name="console"))


def locks_held(server):
    with psycopg.connect(server.url) as db:
        return db.execute("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'").fetchone()[0]


def test_a_slow_statement_is_waited_for_and_a_silent_connection_is_not(server, relay):
    url = relay.url(server.url)
    with connect(url) as db, closing(journal.PostgresJournal(url, patient=True)) as reader:
        assert db.execute("SELECT 1 FROM pg_sleep(1)").fetchall() == reader.execute("SELECT 1 FROM pg_sleep(1)")
        relay.silence(new_ones_too=False)
        with pytest.raises(psycopg.OperationalError, match="did not answer"):
            db.execute("SELECT 1")
        with pytest.raises(JournalError, match="did not answer"):
            reader.execute("SELECT 1")
        assert db.closed


def test_one_silent_connection_has_the_pool_replace_them_all(server, relay):
    options = {"connection_class": LeasedConnection, "check": ConnectionPool.check_connection, "min_size": 5}
    with ConnectionPool(relay.url(server.url), kwargs={"autocommit": True}, **options) as pool:
        pool.wait()
        relay.silence(new_ones_too=False)
        with pool.connection():
            assert pool.get_stats()["connections_lost"] == 1


def test_a_busy_holder_keeps_its_locks_and_one_that_is_cut_off_loses_them(server, relay):
    with connect(relay.url(server.url)) as named, connect(relay.url(server.url)) as in_transaction:
        named.count_named_lock(1)
        named.execute("SELECT pg_advisory_lock(1)")
        in_transaction.execute("BEGIN; SELECT pg_advisory_xact_lock(2)")
        time.sleep(2 * postgres.LEASE_SECONDS)  # the work that outlasts a lease
        assert locks_held(server) == 2
        relay.silence(new_ones_too=False)
        eventually(lambda: locks_held(server) == 0)


def test_a_holder_that_freezes_in_the_middle_of_a_result_is_ended_by_another(server, relay):
    with closing(psycopg.connect(server.url, application_name="console")) as frozen, connect(server.url) as other:
        frozen.execute("SELECT pg_advisory_xact_lock(3)")
        frozen.pgconn.send_query(b"SELECT repeat('x', 1000000) FROM generate_series(1, 100)")
        assert locks_held(server) == 1
        eventually(lambda: other.execute(postgres.END_FROZEN_SESSIONS, [0.2]) and locks_held(server) == 0)


def test_so_is_one_that_is_cut_off_just_after_it_wrote_many_rows(server):
    with closing(psycopg.connect(server.url, application_name="console")) as frozen, connect(server.url) as other:
        frozen.execute("CREATE TEMPORARY TABLE rows (n int); SELECT pg_advisory_xact_lock(4)")
        frozen.cursor().executemany("INSERT INTO rows VALUES (%s)", [[1], [2]])
        assert locks_held(server) == 1
        eventually(lambda: other.execute(postgres.END_FROZEN_SESSIONS, [0.2]) and locks_held(server) == 0)


def test_the_url_may_name_several_servers(server, tmp_path):
    with services.postgres() as gone:
        pass
    url = server.create_database().replace("@", f"@127.0.0.1:{gone.port},") + "?target_session_attrs=read-write"
    ask = "from django.db import connection; connection.ensure_connection(); print(connection.connection.info.port)"
    done = manage("shell", "-v0", "-c", ask, env={"DATABASE_URL": url, "TRADEGUARD_DATA": str(tmp_path)})
    assert done.stdout.split() == [str(server.port)], done.stderr
