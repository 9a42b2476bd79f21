import signal
from contextlib import closing

import pytest

from tests.engine.server import touchy
from tests.engine.server.market import BUYER, FIRST_DAY, GROUP, SELLER, limit, order
from tests.support.engine import PATIENCE, wait_for
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.history import History
from tradeguard.engine.journal.postgres import APPEND
from tradeguard.engine.journal.transfer import TransferError, check_journal, copy_journal
from tradeguard.engine.protocol.codec import decode, encode

HASH = {"op": "state_hash"}


def trade(engine, prefix):
    for n in range(6):
        assert engine.call(order(f"{prefix}b{n}", price=95 + n, qty=3, tif="gtc", user=BUYER))["ok"]
        assert engine.call(order(f"{prefix}s{n}", "sell", price=99, user=SELLER))["ok"]


def sql(engine, statement, *values):
    with closing(open_journal(engine.data, engine.database_url, patient=True)) as journal:
        return journal.execute(statement, *values)


def records(engine):
    with History(engine.data, engine.database_url) as history:
        return [record for batch in history.batches(0, 10_000) for record in batch.records]


def refusal_to_start(engine):
    engine.start(role=None)
    assert engine.process.wait(PATIENCE) == 1
    return engine.log.read_text().splitlines()[-1]


def test_nothing_is_lost_by_a_crash_or_a_restart(start, database_url):
    engine = start("--manual-clock", database_url=database_url)
    for how in (signal.SIGKILL, signal.SIGTERM, signal.SIGKILL):
        trade(engine, engine.health()["seq"])
        before = engine.query(HASH)
        engine.stop(how)
        assert engine.start().query(HASH) == before
        if how == signal.SIGTERM:
            assert engine.health()["snapshot_seq"] == before["seq"]


def test_snapshots_bound_recovery_and_old_ones_go(start, database_url):
    engine = start("--manual-clock", "--snapshot-every", "10", database_url=database_url)
    for turn in range(4):
        trade(engine, turn)
        seq = engine.health()["seq"]
        wait_for(lambda seq=seq: engine.health().get("snapshot_seq", 0) > seq - 10)
    wait_for(lambda: sql(engine, "SELECT count(DISTINCT seq) FROM engine_snapshot_part") == [(3,)])
    assert sql(engine, "SELECT opens_day FROM engine_snapshot ORDER BY seq") == [(1,), (0,), (0,)]
    before = engine.query(HASH)
    engine.kill()
    sql(engine, "DELETE FROM engine_journal WHERE seq < ?", before["seq"] - 10)
    assert engine.start().query(HASH) == before


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("DELETE FROM engine_journal WHERE seq = 5", "Batch 5 is missing"),
        ("UPDATE engine_journal SET format = 9 WHERE seq = 5", "Batch 5 has format 9"),
        ("UPDATE engine_journal SET body = x'c1' WHERE seq = 5", "Batch 5 can't be read"),
        ("UPDATE engine_journal SET body = CAST(replace(body, 'test', 'best') AS BLOB)", "its checksum is wrong"),
        ("UPDATE engine_snapshot SET format = 9", "snapshot at batch 1 has format 9, and this release reads formats"),
        ("UPDATE engine_snapshot_part SET body = substr(body, 1, 50)", "snapshot can't be read"),
    ],
)
def test_a_damaged_journal_stops_the_engine_with_its_cause(start, damage, message):
    engine = start()
    trade(engine, "")
    wait_for(lambda: engine.health().get("snapshot_seq"))
    engine.kill()
    sql(engine, damage)
    assert message in refusal_to_start(engine)


def test_a_damaged_snapshot_can_be_passed_over(start):
    engine = start("--manual-clock")
    trade(engine, "")
    before = engine.query(HASH)
    engine.stop()
    sql(engine, "DELETE FROM engine_snapshot_part WHERE seq = ?", before["seq"])
    assert f"snapshot at batch {before['seq']} has lost a part" in refusal_to_start(engine)
    sql(engine, "DELETE FROM engine_snapshot WHERE seq = ?", before["seq"])
    assert engine.start().query(HASH) == before


def test_recovery_halts_when_a_command_comes_out_differently(start):
    engine = start()
    engine.call(order(1, qty=7, user=BUYER))
    engine.kill()
    engine.program = touchy.program("NEW_RULES=1")
    assert "comes out differently" in refusal_to_start(engine)


def test_an_upgrade_with_other_rules_keeps_the_open_orders(start, database_url):
    old = start(database_url=database_url)
    new = start(database_url=database_url, program=touchy.program("NEW_RULES=1"), role="standby")
    old.call(order(1, qty=7, user=BUYER))
    wait_for(lambda: "waits for a snapshot" in (new.health().get("fault") or ""))
    assert old.stop() == 0
    new.wait_until("primary")
    assert new.query({"op": "status", "user": BUYER, "id": "1"})["open"] == 7
    assert new.call(order(2, qty=7, user=BUYER))["text"] == "The new release refuses 7 lots"


def test_a_command_that_raises_is_set_aside_and_takes_down_neither_engine(start, log_in, database_url):
    primary = start(database_url=database_url, program=touchy.program())
    standby = start(database_url=database_url, program=touchy.program(), role="standby")
    buyer = log_in(primary, BUYER)
    poison = order("bad", qty=50, note="poison")
    buyer.send(order("before"), poison, poison, order("after"))
    assert [buyer.reply().get("reason") for _ in range(4)] == [None, "set_aside", "set_aside", None]
    assert primary.query({"op": "group_detail", "ptlg": GROUP})["open_orders"] == 2
    assert (primary.health()["set_aside"], primary.health()["epoch"]) == (1, 1)
    (aside,) = (record for record in records(primary) if record.set_aside)
    assert BUYER in aside.events[0]["text"]

    for n in range(2):
        buyer.request(poison | {"id": f"bad{n}"})
    assert "only cancel" in buyer.request(order("later"))["text"]
    assert buyer.request({"op": "cancel", "id": "before"})["ok"]
    primary.kill()
    standby.wait_until("primary")
    assert standby.query({"op": "group_detail", "ptlg": GROUP})["open_orders"] == 1


@pytest.mark.parametrize("target", [{"ptlg": GROUP}, {"account": "ONE"}])
def test_a_kill_switch_that_raises_still_stops_its_target(start, target):
    engine = start(program=touchy.program())
    engine.call({"op": "account", "account": "ONE", "clearer": "HKCZZA", "participant": "HKZZA"})
    engine.call(order(1, user=BUYER, account="ONE"))
    receipt = engine.call({"op": "kill", **target, "note": "poison"})
    assert (receipt["ok"], receipt["reason"]) == (False, "set_aside")
    assert "NO open order was cancelled" in receipt["text"]
    engine.kill()
    assert engine.start().call(order(2, user=BUYER, account="ONE"))["reason"] == "stopped"
    assert engine.query({"op": "status", "user": BUYER, "id": "1"})["open"] == 1


@pytest.mark.parametrize("snapshot_lost", [False, True])
def test_a_stored_day_replays_to_the_same_replies(start, snapshot_lost):
    engine = start()
    trade(engine, "first")
    for date in ("2031-03-04", "2031-03-05"):
        engine.call({"op": "batch", "commands": [limit("ORDER_RATE", 1_000), {"op": "roll", "date": date}]})
        trade(engine, date)
    engine.stop()
    if snapshot_lost:
        sql(engine, "DELETE FROM engine_snapshot")
    with History(engine.data, "") as history:
        assert history.days() == [FIRST_DAY, "2031-03-04", "2031-03-05"]
        snapshot, day = history.day("2031-03-04")
        machine, day = StateMachine.restore(snapshot), list(day)
        assert machine.date == "2031-03-04"
        assert [record.command["id"][:10] for record in day] == ["2031-03-04"] * 12
        for record in day:
            assert encode(machine.apply(decode(record.command_json), record.at_us)) == record.reply_json
        assert len(history.batches(0, 100, max_bytes=1)) == 1
        with pytest.raises(KeyError):
            history.day("2031-03-06")


def test_history_is_empty_before_the_first_start(tmp_path, database_url):
    with History(tmp_path, database_url) as history:
        assert (history.batches(0, 10), history.last_seq(), history.days()) == ([], 0, [])
    assert not list(tmp_path.iterdir())


def test_no_statement_scans_the_years_of_batches(start, tmp_path):
    start().stop()
    with closing(open_journal(tmp_path, "", patient=True)) as journal:
        statements = []
        journal.last_seq()
        journal._db.set_trace_callback(statements.append)
        journal.rows(0, 10), journal.last_seq(), journal.days(), journal.read_snapshot(journal.latest_snapshot())
        journal.unfinished_snapshots()
        journal._db.set_trace_callback(None)
        plans = [step[-1] for statement in statements for step in journal.execute(f"EXPLAIN QUERY PLAN {statement}")]
    assert len(statements) == 7
    assert [step for step in plans if step.startswith("SCAN") and not step.startswith("SCAN d")] == []


def test_postgresql_does_not_compile_each_commit(postgres_server):
    with closing(open_journal(None, postgres_server.create_database())) as journal:
        journal.create()
        plan = str(journal.execute(f"EXPLAIN {APPEND}", 1, FIRST_DAY, 1, b"", 0))
    assert "engine_epoch" in plan
    assert "JIT" not in plan


def test_a_journal_moves_to_postgresql_is_backed_up_live_and_is_restored(start, postgres_server, tmp_path):
    embedded = start("--manual-clock", data=tmp_path / "embedded")
    trade(embedded, "")
    url = postgres_server.create_database()
    with pytest.raises(TransferError, match="stop it first"):
        copy_journal(embedded.data, url, stopped=True)
    before = embedded.query(HASH)
    embedded.stop()
    assert copy_journal(embedded.data, url, stopped=True) == before["seq"]
    with pytest.raises(TransferError, match="holds a journal already"):
        copy_journal(embedded.data, url)

    production = start("--manual-clock", data=tmp_path / "production", database_url=url)
    assert production.query(HASH) == before
    production.call(limit("ORDER_RATE", 99), outbox=12)
    copy_journal(url, tmp_path / "backup")
    now = production.query(HASH)
    assert check_journal(tmp_path / "backup") == (now["seq"], FIRST_DAY, 12, now["hash"])

    restored_url = postgres_server.create_database()
    copy_journal(tmp_path / "backup", restored_url)
    restored = start("--manual-clock", data=tmp_path / "restored", database_url=restored_url)
    assert restored.query(HASH) == now
    assert records(restored) == records(production)


def test_a_copy_that_fails_leaves_its_target_empty(start, tmp_path):
    engine = start()
    trade(engine, "")
    sql(engine, "DELETE FROM engine_journal WHERE seq = 5")
    with pytest.raises(TransferError, match="Batch 5 is missing"):
        copy_journal(engine.data, tmp_path / "backup")
    with History(tmp_path / "backup", "") as history:
        assert history.last_seq() == 0
