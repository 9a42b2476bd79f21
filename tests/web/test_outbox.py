import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from tests.support import world
from tradeguard.client import EngineClient
from tradeguard.web import health, outbox
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import AuditNote, OutboxRow

BASE = {"op": "group", "ptlg": world.BASE, "clearer": "HKCZZA", "participant": "HKZZA", "base": True}


def rate(value):
    return {"op": "limit", "ptlg": world.BASE, "name": "ORDER_RATE", "value": value}


def enqueue(command):
    with settings_transaction():
        return outbox.enqueue(command, actor="test", kind="test")


def in_force(engine):
    return engine.query({"op": "group_detail", "ptlg": world.BASE})["limits"]["ORDER_RATE"]


@pytest.fixture
def finished(monkeypatch):
    """The rows that were finished, in order. An exception in `failures` is raised by the next finishing."""

    class Settled(list):
        failures = []

        def __call__(self, row):
            AuditNote.objects.create(fields={})
            if self.failures:
                raise self.failures.pop()
            self.append((row.id, row.state))

    monkeypatch.setitem(outbox._reply_handlers, "test", Settled())
    return outbox._reply_handlers["test"]


def test_rows_go_in_order_and_a_refused_one_holds_up_none(engine, db, finished):
    rows = [enqueue(command) for command in (BASE, rate(5), rate(-1), rate(7))]
    outbox.deliver()
    assert finished == list(zip([row.id for row in rows], ["in_force", "in_force", "refused", "in_force"], strict=True))
    assert in_force(engine) == 7


def test_a_row_that_is_sent_again_after_a_crash_is_not_applied_again(engine, db, finished):
    outbox.wait_for(enqueue(BASE))
    row = enqueue(rate(5))
    finished.failures.append(OperationalError("the database went away"))
    with pytest.raises(OperationalError):
        outbox.deliver()
    assert OutboxRow.objects.get(pk=row.pk).state == "pending"
    engine.call(rate(3), actor="test")

    assert outbox.wait_for(row).state == "in_force"
    assert in_force(engine) == 3


def test_a_handler_that_fails_is_undone_and_reported_and_holds_up_no_cut(engine, db, finished):
    finished.failures.append(KeyError("oops"))
    enqueue(BASE)
    assert outbox.wait_for(enqueue(rate(1))).state == "in_force"
    assert (in_force(engine), AuditNote.objects.count()) == (1, 1)
    (check,) = health.checks("outbox")
    assert not check.ok and "oops" in check.text


def test_rows_wait_while_the_engine_is_away(engine, db, finished, settings, tmp_path, monkeypatch):
    data, settings.DATA_DIR = settings.DATA_DIR, tmp_path / "nowhere"
    with monkeypatch.context() as patch:
        patch.setitem(EngineClient.call.__kwdefaults__, "timeout", 0.1)
        row = outbox.wait_for(enqueue(BASE), 0)
    assert row.state == "pending"
    OutboxRow.objects.update(created=timezone.now() - timedelta(minutes=1))
    assert not health.checks("outbox")[0].ok
    settings.DATA_DIR = data
    assert outbox.wait_for(row).state == "in_force"


def test_many_savers_at_once_finish_each_row_once_and_in_order(engine, transactional_db, finished):
    outbox.wait_for(enqueue(BASE))
    start = threading.Barrier(4)

    def save(first):
        start.wait()
        try:
            return [outbox.wait_for(enqueue(rate(value)), 60).state for value in range(first, first + 5)]
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(save, (10, 20, 30, 40))) == [["in_force"] * 5] * 4
    rows = list(OutboxRow.objects.order_by("id"))
    assert [number for number, _ in finished] == [row.id for row in rows]
    assert in_force(engine) == rows[-1].command["value"]


def test_only_old_finished_rows_are_pruned(db):
    rows = [enqueue(BASE) for _ in range(4)]
    OutboxRow.objects.exclude(pk=rows[1].pk).update(state="in_force")
    OutboxRow.objects.exclude(pk=rows[2].pk).update(created=timezone.now() - timedelta(days=8))
    outbox.prune()
    assert list(OutboxRow.objects.order_by("id")) == rows[1:]
