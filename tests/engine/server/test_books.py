"""The recount in a real engine's snapshot process."""

from tests.engine.server import touchy
from tests.engine.server.market import BUYER, GROUP, order
from tests.engine.server.test_recovery import records
from tests.support.engine import wait_for


def snapshot(engine):
    seq = engine.health()["seq"]

    def stored():
        assert engine.query({"op": "snapshot"})["ok"]
        return engine.health().get("snapshot_seq", 0) >= seq

    wait_for(stored)


def recount(engine):
    seq = engine.health()["seq"]

    def checked():
        engine.call({"op": "tick"})  # a snapshot that met an earlier one's recount has none of its own
        snapshot(engine)
        return (engine.health().get("books_seq") or 0) >= seq

    wait_for(checked)
    return engine.health()["books_problem"]


def notes(engine):
    return [event for record in records(engine) if record.set_aside for event in record.events]


def test_a_miscount_alerts_once_and_the_roll_mends_it(start):
    engine = start(program=touchy.program())
    wait_for(lambda: engine.health().get("books_seq"))
    engine.call(order(1, user=BUYER))
    assert recount(engine) is None
    engine.call(order(2, user=BUYER, qty=5, note="miscount", tif="gtc"))
    problem = recount(engine)
    assert f"{GROUP} has BUY open in HSIF at 1, where the recount gives 6" in problem
    assert engine.call(order(3, user=BUYER))["ok"]
    assert recount(engine)
    assert notes(engine) == [{"event": "books_differ", "alert": "breach", "text": problem}]

    engine.call({"op": "roll", "date": "2031-03-04"})
    assert recount(engine) is None
    wait_for(lambda: [note["event"] for note in notes(engine)] == ["books_differ", "books_balance"])


def test_a_recount_that_hangs_holds_up_no_snapshot_and_no_shutdown(start):
    engine = start(program=touchy.program("RECOUNT=hangs"))
    for id in range(3):
        snapshot(engine)
        assert engine.call(order(id, user=BUYER))["ok"]
    assert engine.health()["books_seq"] is None
    assert engine.stop() == 0


def test_a_recount_that_dies_loses_no_snapshot_and_is_not_taken_for_a_pass(start):
    engine = start(program=touchy.program("RECOUNT=dies"))
    assert "unchecked" in recount(engine)
    wait_for(lambda: [note["event"] for note in notes(engine)] == ["books_differ"])


def test_a_quiet_day_is_recounted_too(start):
    engine = start(program=touchy.program("SNAPSHOT_ALWAYS_OLD=1"))
    wait_for(lambda: engine.health().get("books_seq"))
    engine.call(order(1, user=BUYER, note="miscount"))
    wait_for(lambda: engine.health().get("books_problem"))
