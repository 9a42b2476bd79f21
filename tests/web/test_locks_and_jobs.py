import asyncio
import queue
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis
from django.db import connection

from tests.support import services
from tradeguard.web import jobs, postgres
from tradeguard.web.locks import Busy, exclusive, settings_transaction, spare_connection
from tradeguard.web.models import AuditNote

PATIENCE = 60


def elsewhere(function, threads=1):
    """What it gives in other threads, each with a database connection of its own."""

    def run(_):
        try:
            return function()
        finally:
            connection.close()

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(run, range(threads)))


def is_free(name):
    def look():
        with exclusive(name, wait=False) as held:
            return held

    return elsewhere(look) == [True]


def test_a_named_lock_is_held_against_others_and_freed_by_an_error(transactional_db):
    with pytest.raises(KeyError), exclusive("one") as held:
        assert held and not is_free("one") and is_free("two")
        raise KeyError
    assert is_free("one")


@pytest.mark.parametrize("lock", [settings_transaction, lambda: exclusive("one")])
def test_nobody_waits_for_a_lock_without_end(transactional_db, monkeypatch, lock):
    monkeypatch.setattr(postgres, "LOCK_WAIT_SECONDS", 0.1)

    def take():
        with lock():
            return True

    with lock(), pytest.raises(Busy):
        elsewhere(take)
    assert elsewhere(take) == [True]


def test_a_wait_gives_up_its_pooled_connection_but_never_a_lock(transactional_db):
    with exclusive("one"):
        spare_connection()
        assert not is_free("one")
    assert is_free("one")
    AuditNote.objects.count()
    spare_connection()
    assert (connection.connection is None) == (connection.vendor == "postgresql")


@pytest.mark.parametrize("lock", [settings_transaction, lambda: exclusive("count")])
def test_no_update_is_lost_under_either_lock(transactional_db, lock):
    AuditNote.objects.create(fields=0)

    def count():
        for _ in range(15):
            with lock():
                AuditNote.objects.update(fields=AuditNote.objects.get().fields + 1)

    elsewhere(count, threads=4)
    assert AuditNote.objects.get().fields == 60


@pytest.fixture
def runs(monkeypatch):
    """The only jobs are `everywhere` and `worker`. Each run goes into this queue, and then fails."""
    found = queue.Queue()

    def job(name, in_web):
        def run(*arguments):
            found.put((name, *arguments))
            raise RuntimeError("A job that fails must run again")

        return jobs.Job(name, run, 0.01, in_web)

    monkeypatch.setattr(
        jobs, "registered", lambda: {"everywhere": job("everywhere", True), "worker": job("worker", False)}
    )
    return found


@pytest.mark.parametrize(("broker", "expected"), [("", {"everywhere", "worker"}), ("set", {"everywhere"})])
def test_the_web_process_repeats_the_jobs_that_no_worker_would(runs, settings, broker, expected):
    settings.REDIS_URL = broker
    sent, seen = [], []

    async def receive():
        while sent and any(seen.count(name) < 3 for name in expected):
            seen.append(runs.get(timeout=PATIENCE)[0])

    async def send(message):
        sent.append(message["type"])

    elsewhere(lambda: asyncio.run(jobs.lifespan({}, receive, send)))
    assert sent == ["lifespan.startup.complete", "lifespan.shutdown.complete"]
    assert set(seen) == expected
    for thread in threading.enumerate():
        if thread.name in expected:
            thread.join(PATIENCE)
            assert not thread.is_alive()


def test_a_deferred_job_goes_to_redis_and_runs_here_when_redis_is_down(runs, settings):
    with services.redis() as broker:
        settings.REDIS_URL = settings.CELERY_BROKER_URL = broker.url
        jobs.defer("worker", 1)
        with redis.Redis.from_url(broker.url) as client:
            assert jobs.TASK.encode() in client.lpop("celery")
    jobs.defer("worker", 2)
    assert runs.get(timeout=PATIENCE) == ("worker", 2)
    assert runs.empty()
