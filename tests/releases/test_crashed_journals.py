"""A journal that a release left when it was killed opens whole, and trading goes on in it."""

import json
import tarfile
from contextlib import closing
from pathlib import Path

import msgspec
import pytest

from tests.engine.gateways.fix.peer import Client, Venue
from tests.engine.server.conftest import database_url, postgres_server  # noqa: F401
from tests.engine.server.market import BUYER, GROUP, OTHER_GROUP, SECRET, SELLER, order
from tests.releases.crash import FLAGS, shown
from tests.releases.test_stored_folders import lost
from tests.support.engine import running_engine, wait_for
from tradeguard.engine.analysis.follower import Follower
from tradeguard.engine.analysis.stored_day import retell, revisit
from tradeguard.engine.analysis.tracker import DayTracker
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.history import History
from tradeguard.engine.journal.rerun import rerun
from tradeguard.engine.journal.transfer import TransferError, check_journal, copy_journal
from tradeguard.engine.protocol.codec import decode, encode
from tradeguard.engine.protocol.commands import Overview

HERE = Path(__file__).parent
KILL = {"op": "kill", "ptlg": OTHER_GROUP}


def unpack(archive, name, folder):
    with tarfile.open(archive) as files:
        (folder / "journal.sqlite3").write_bytes(files.extractfile(f"{name}/journal.sqlite3").read())
        return json.load(files.extractfile(f"{name}/notes.json"))


@pytest.fixture(params=sorted(HERE.glob("*-crashed.tar.xz")), ids=lambda path: path.name.split("-")[0])
def archive(request):
    return request.param


@pytest.fixture
def crashed(archive, tmp_path, database_url):  # noqa: F811
    def crashed(name, *flags):
        notes = unpack(archive, name, tmp_path)
        if database_url:
            copy_journal(tmp_path, database_url)  # row for row, in the format that each has
        return notes, running_engine(tmp_path, *FLAGS, *flags, database_url=database_url)

    return crashed


def test_the_built_in_market_trades_on(crashed):
    notes, running = crashed("built-in")
    with running as engine:
        assert lost(notes["shown"], shown(engine)) == []
        with engine.trader(BUYER, SECRET, after=0) as trader:
            assert [trader.event() for _ in notes["events"]] == notes["events"]
            assert trader.request(order("large", qty=51))["reason"] == "max_size"
        assert engine.call(KILL, request_id="the-kill")["cancelled"] == 1
        assert engine.query({"op": "counters", "ptlg": OTHER_GROUP})["blocks"] == ["EXPOSURE", "STOP"]
        assert engine.call({"op": "unstop", "ptlg": OTHER_GROUP})["ok"]
        assert engine.call({"op": "unblock", "ptlg": OTHER_GROUP, "check": "EXPOSURE"})["ok"]
        trades = engine.call(order("later", "sell", price=1, qty=5, user=SELLER))["trades"]
        assert [(trade["price"], trade["qty"]) for trade in trades] == [("100", 4), ("80", 1)]
        before = engine.query({"op": "state_hash"})
        engine.kill()
        assert engine.start().query({"op": "state_hash"}) == before


def test_the_venue_and_a_client_resume_their_fix_sessions(archive, crashed):
    venue, client = Venue(), Client(BUYER)
    notes, running = crashed("at-a-venue", *venue.flags)
    venue.next_out, client.next_out = notes["venue_next"], notes["client_next"]
    with running as engine:
        assert lost(notes["shown"], shown(engine)) == []
        assert 141 not in venue.accept()
        assert "2" not in [message[35] for message in venue.drain()]  # no gap
        client.log_on(engine.health()["fix_port"])
        venue.report({11: notes["good_till"]}, "17=later|150=F|39=1|32=1|31=100|14=5|151=5")
        client.expect("150=F|11=good-till|32=1|151=5")
        assert engine.call(KILL, request_id="the-kill")["remaining"] == 1
        # The roll of 1.0.0 forgot the day order, whose cancel this venue never confirms.
        assert engine.call({"op": "kill", "ptlg": GROUP})["remaining"] == (1 if "1.0.0" in archive.name else 2)
        assert notes["good_till"] in [message[41] for message in venue.drain() if message[35] == "F"]
    client.close()
    venue.shut()


def test_the_venue_resumes_as_one_of_several(archive, crashed, tmp_path):
    venue, added = Venue(), Venue()
    added.us = "ADDED"
    # Its port is another here, so it must keep the name that the flags gave it. 1.0.0 stored neither.
    name = "OLD" if "1.0.0" in archive.name else venue.us
    (tmp_path / "venues.toml").write_text(added.entry("NEW") + venue.entry(name, "tradables = []"))
    notes, running = crashed("at-a-venue", "--venues", str(tmp_path / "venues.toml"))
    venue.next_out = notes["venue_next"]
    with running as engine:
        assert (added.accept()[34], venue.accept()[34] != "1") == ("1", True)
        assert "2" not in [message[35] for message in venue.drain()]  # no gap
        engine.call({"op": "kill", "ptlg": GROUP})
        assert notes["good_till"] in [message[41] for message in venue.drain() if message[35] == "F"]
        assert added.drain() == []
    venue.shut()
    added.shut()


@pytest.mark.parametrize("name", ["seeded-built-in", "seeded-at-a-venue", "seeded-market"])
def test_seeded_days_open_whole(archive, tmp_path, name):
    notes = unpack(archive, name, tmp_path)
    with running_engine(tmp_path, *FLAGS) as engine:
        assert lost(notes["shown"], shown(engine)) == []


@pytest.mark.parametrize("name", ["seeded-built-in", "seeded-at-a-venue", "seeded-market"])
def test_the_next_release_could_run_this_ones_batches(archive, tmp_path, name):
    unpack(archive, name, tmp_path)
    with History(tmp_path, "") as history:
        records = [record for batch in history.batches(0, 1_000) for record in batch.records if not record.set_aside]
    this, later = StateMachine(), StateMachine()
    for record in records:
        record.reply_json = encode(this.apply(decode(record.command_json), record.at_us))
        record.events_json = encode(events) if (events := this.take_events()) else b""
        assert not rerun(later, record), record
    assert len(records) > 250
    assert encode(later.apply(Overview())) == encode(this.apply(Overview()))


@pytest.mark.parametrize("name", ["seeded-built-in", "seeded-at-a-venue"])
def test_a_day_retold_is_the_day_played(archive, tmp_path, name):
    unpack(archive, name, tmp_path)
    with History(tmp_path, "") as history:
        records = [record for batch in history.batches(0, 1_000) for record in batch.records if not record.set_aside]
    played, retold = DayTracker(StateMachine(), thorough=True), DayTracker(StateMachine(), thorough=True)
    played.play([decode(record.command_json) for record in records], [record.at_us for record in records])
    retell(retold, records)
    stories = played.stories(played.machine.group_names())
    assert any(story["refused"] for story in stories)
    assert retold.stories(retold.machine.group_names()) == stories


# To a later release, the stored journal looks as it does here once it has been rewritten.


@pytest.fixture
def rewrite(tmp_path):
    notes = unpack(HERE / "1.0.0-crashed.tar.xz", "built-in", tmp_path)

    def rewrite(old, new):
        changed = 0
        with closing(open_journal(tmp_path, "", patient=True)) as journal:
            for row in list(journal.scan(1)):
                records, writes = msgspec.msgpack.decode(row.body)
                for record in records:
                    record[2:5] = [text.replace(old.encode(), new.encode()) for text in record[2:5]]
                body = msgspec.msgpack.encode([records, writes])
                changed += body != row.body
                journal.execute("UPDATE engine_journal SET body = ? WHERE seq = ?", body, row.seq)
        assert changed
        return notes

    return rewrite


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Transaction aborted", "Worded otherwise"),
        ('"reason":"max_size"', '"reason":"too_large"'),
        (',"aggressor":false', ""),  # a field is added to an event
        (',"trades":[]', ""),  # and to a reply
        ('"qty":51', '"qty":50'),  # what was refused would pass
    ],
)
def test_a_release_may_answer_otherwise(rewrite, tmp_path, old, new):
    before = check_journal(tmp_path)
    rewrite(old, new)
    assert check_journal(tmp_path) == before


@pytest.mark.parametrize("size", [1, 51])
def test_why_tells_a_day_as_it_happened_under_other_rules(rewrite, tmp_path, size):
    def told():
        follower = Follower(tmp_path)
        with follower.history as history:
            while follower.step():
                pass
            stories = [follower.answer(follower.date, GROUP, None)["story"]]
            stories += [revisit(history, print, day, GROUP, "MAX_SIZE", "", 0, True)["story"] for day in history.days()]
        return [(story["refusals"], [line["peak"] for line in story["counters"]]) for story in stories]

    before = told()
    assert any(refusals for refusals, _ in before)
    rewrite('"name":"MAX_SIZE","value":50', f'"name":"MAX_SIZE","value":{size}')
    assert told() == before


def test_an_acknowledged_order_outlasts_a_corrected_counter_and_operations_are_told(rewrite, tmp_path):
    notes = rewrite('"name":"GROSS_FUTURES","value":1000', '"name":"GROSS_FUTURES","value":300')
    kept = {query: reply for query, reply in notes["shown"].items() if not query.startswith("group_detail")}
    with running_engine(tmp_path, *FLAGS) as engine:
        assert lost(kept, shown(engine)) == []
        wait_for(lambda: engine.health()["snapshot_seq"] == engine.health()["seq"])
        engine.kill()
        engine.start()
    with History(tmp_path, "") as history:
        notes = [record for batch in history.batches(0, 1_000) for record in batch.records if record.set_aside]
    assert [record.events[0]["event"] for record in notes] == ["results_corrected"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"price":100,"qty":4', '"price":100,"qty":5', "comes out differently"),
        ('"price":100,"qty":4', '"price":101,"qty":4', "comes out differently"),
        ('"id":"hit","series":"HSIZ1","side":"sell","price":100', '"id":"hit","series":"HSIZ1"', "no longer runs"),
        (f'"op":"kill","ptlg":"{OTHER_GROUP}"', f'"op":"kill","ptlg":"{GROUP}"', "comes out differently"),
        ('"op":"roll","date":"2031-03-04"', '"op":"roll","date":"2031-03-05"', "comes out differently"),
        ('{"ok":true,"filled":4', '{"ok":false,"filled":4', "comes out differently"),
    ],
)
def test_damage_is_still_caught(rewrite, tmp_path, old, new, message):
    rewrite(old, new)
    with pytest.raises(TransferError, match=message):
        check_journal(tmp_path)
