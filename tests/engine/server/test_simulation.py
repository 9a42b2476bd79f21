import logging

import pytest

from tests.engine.server.simulation import Simulation
from tradeguard.engine.journal import backlog, state
from tradeguard.engine.server import host, spool


@pytest.fixture(autouse=True)
def quiet(caplog):
    caplog.set_level(logging.CRITICAL, "tradeguard")


def test_nothing_is_lost_or_applied_twice(tmp_path):
    struck = Simulation(tmp_path, seed=1).run(faults=60)
    assert {what.split()[0] for what in struck} == {"crash", "lost", "outage", "full", "poison", "restart"}


def test_a_seed_always_runs_the_same_way(tmp_path):
    runs = [Simulation(tmp_path / name, seed=2) for name in "ab"]
    assert runs[0].run(faults=5) == runs[1].run(faults=5)
    assert runs[0].books.machine.state_hash() == runs[1].books.machine.state_hash()


def answer_then_commit(self, commit=host.Host.commit):
    if not self.fault:
        self.loop.release()
    commit(self)


PLANTED = {
    "replies leave before the commit": (host.Host, "commit", answer_then_commit),
    "request ids are forgotten": (state.State, "remember", lambda self, record: None),
    "missed events are not sent again": (backlog.Backlog, "after", lambda self, seq: []),
    "buttons in an outage are not kept on disk": (spool.Spool, "add", lambda self, pending: None),
    "a failed command is not undone": (host.Host, "_rebuild_machine", lambda self: None),
}


@pytest.mark.parametrize("fault", PLANTED)
def test_it_catches_a_planted_fault(tmp_path, monkeypatch, fault):
    monkeypatch.setattr(*PLANTED[fault])
    with pytest.raises(AssertionError, match="lost|twice|missed|differs|other events|overtook|skipped"):
        Simulation(tmp_path, seed=3).run(faults=300)
