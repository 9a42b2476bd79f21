import logging
from collections import Counter

import pytest

from tests.engine.server.simulation import Simulation
from tradeguard.reports import projector
from tradeguard.reports.models import AuditRecord, Cursor
from tradeguard.reports.verify import verify


@pytest.mark.django_db
def test_the_real_audit_trail_has_every_button_once(tmp_path, settings, caplog, monkeypatch):
    caplog.set_level(logging.CRITICAL, "tradeguard")
    settings.DATA_DIR = tmp_path
    simulation = Simulation(tmp_path, seed=4)
    monkeypatch.setattr(projector, "history", lambda: simulation.books.history)

    def project():
        assert projector.catch_up(60)
        assert Cursor.load().batch == simulation.books.cursor

    simulation.run(faults=20, after_each=project)
    with simulation.books.history as history:
        records = [record for batch in history.batches(0, 10**6, 10**9) for record in batch.records]
    pressed = Counter(
        (event["ptlg"], record.at_us) for record in records for event in record.events if event["event"] == "button"
    )
    audited = AuditRecord.objects.filter(user="unit").exclude(item__icontains="unblock")
    assert pressed.total() > 20
    assert Counter(audited.values_list("ptlg", "at_us")) == pressed
    assert verify().records == AuditRecord.objects.count()
