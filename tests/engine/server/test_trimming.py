"""A day leaves the database for its file, and every reader gets what it got before."""

import errno
import os
import shutil
import stat
import tarfile
from contextlib import closing
from itertools import count
from pathlib import Path
from unittest.mock import Mock

import pytest

from tests.engine.server import market
from tests.engine.server.test_recovery import trade
from tests.product.test_backup import succeeds
from tests.support.engine import running_engine, wait_for
from tradeguard.engine.analysis import stored_day
from tradeguard.engine.analysis.follower import Follower
from tradeguard.engine.analysis.tracker import DayTracker
from tradeguard.engine.journal import day_file, trimming
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.history import OWNER, DayUnavailable, History, JournalDamaged, JournalError
from tradeguard.engine.journal.recovery import recover
from tradeguard.engine.journal.transfer import TransferError, check_journal, copy_journal, copy_trimmed_days
from tradeguard.engine.server.standby import Standby


class Crash(BaseException):
    pass


class Store:
    """A copy of a journal, with a history folder."""

    def __init__(self, data, url=""):
        self.data, self.url, self.folder = data, url, data / "history"
        self.folder.mkdir(parents=True)
        self.place = url or data
        self.journal = open_journal(data, url, patient=True)

    def fill(self, source):
        self.journal.create()
        for table in ("journal", "day", "snapshot", "snapshot_part"):
            self.journal.execute(f"DELETE FROM engine_{table}")
        copy_journal(source, self.place)

    def trim(self, day, allowed=lambda: True):
        with History(self.data, self.url) as history:
            trimming.trim(self.journal, history, self.folder, history.spans()[day], allowed)

    def told(self):
        """All that a reader can ask for."""
        with History(self.data, self.url) as history:
            batches = []
            while page := history.batches(len(batches), 9):
                batches += page
            days = [(history.day(span.date).snapshot, list(history.rows_of(span))) for span in history.spans()]
            return history.spans(), history.installation(), batches, days

    def left(self):
        return [self.journal.execute(f"SELECT seq FROM engine_{each} ORDER BY seq") for each in TABLES]


TABLES = ("journal", "snapshot", "snapshot_part")


@pytest.fixture(scope="module")
def four_days(tmp_path_factory):
    data = tmp_path_factory.mktemp("days")
    with running_engine(data) as engine, closing(open_journal(data, "", patient=True)) as journal:
        assert engine.call(market.set_up("internal"))["ok"]
        for date in ("2031-03-04", "2031-03-05", "2031-03-06"):
            trade(engine, date)
            assert engine.call({"op": "roll", "date": date})["ok"]
            wait_for(lambda: (stored := journal.latest_snapshot()) and stored.seq == max(journal.days().values()))
        engine.stop()
    return data


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setenv("TRADEGUARD_HISTORY", "history")
    monkeypatch.setattr(trimming, "PAGE", 7)
    monkeypatch.setattr(trimming, "REST_SECONDS", 0)
    monkeypatch.setattr(day_file, "RUN_BYTES", 2500)


@pytest.fixture
def store(four_days, tmp_path):
    store = Store(tmp_path / "data")
    with closing(store.journal):
        store.fill(four_days)
        yield store


def test_a_crash_at_any_step_loses_nothing_and_the_next_run_finishes(four_days, tmp_path, database_url, monkeypatch):
    store = Store(tmp_path / "data", database_url)
    store.fill(four_days)
    told, summary, spans = store.told(), check_journal(store.place), store.told()[0]
    store.trim(1)
    left, opening = store.left(), spans[1].opening
    assert [[seq for (seq,) in table if opening <= seq < spans[1].last] for table in left] == [[opening], [], []]

    def step(work):
        def until_the_crash(*arguments):
            if not str(arguments[0]).startswith("SELECT") and next(steps) == fatal:
                raise Crash
            return work(*arguments)

        return until_the_crash

    for fatal in count():
        for file in store.folder.glob(f"journal/*={spans[1].date}/*"):
            file.unlink()
        store.fill(four_days)
        steps = count()
        with monkeypatch.context() as patch:
            for owner, name in ((store.journal, "execute"), (os, "fsync"), (os, "replace"), (day_file, "_pack")):
                patch.setattr(owner, name, step(getattr(owner, name)))
            patch.setattr(Path, "unlink", Mock())  # a crash clears nothing away
            try:
                store.trim(1)
                break
            except Crash:
                pass
        backup = Store(tmp_path / f"backup-{fatal}")
        copy_journal(store.place, backup.place)
        copy_trimmed_days(backup.data, [store.folder], backup.folder)
        assert store.told() == backup.told() == told, fatal
        assert check_journal(store.place) == check_journal(backup.place) == summary
        store.trim(1)
        assert (store.left(), store.told()) == (left, told), fatal
    store.journal.close()
    assert fatal > 9


def test_nothing_is_deleted_unless_the_file_is_right_and_recovery_can_do_without(store, monkeypatch):
    before, pack = store.left(), day_file._pack
    with monkeypatch.context() as patch, pytest.raises(JournalError, match="did not read back"):
        patch.setattr(day_file, "_pack", lambda run: pack([row._replace(date="2000-01-01") for row in run]))
        store.trim(0)
    with pytest.raises(trimming.NotTrimmed, match="switched off"):
        store.trim(0, allowed=lambda: False)
    with pytest.raises(trimming.NotTrimmed, match="went away"):
        store.trim(0, allowed=lambda: (store.folder / "journal").rename(store.data / "under-the-mount"))
    store.journal.execute("UPDATE engine_journal SET body = ? WHERE seq = 4", b"rotten")
    with pytest.raises(JournalDamaged, match="Batch 4"):
        store.trim(0)
    store.journal.execute("UPDATE engine_snapshot_part SET body = ?", b"rotten")
    with pytest.raises(trimming.NotTrimmed, match="recovery may need"):
        store.trim(1)
    assert store.left() == before


def test_a_day_goes_only_while_a_snapshot_that_is_kept_for_good_follows_it(store):
    store.journal.execute("UPDATE engine_snapshot SET opens_day = 0")
    with pytest.raises(trimming.NotTrimmed, match="recovery may need"):
        store.trim(1)


def test_a_folder_that_fails_to_sync_stops_it_but_one_that_never_can_does_not(store, monkeypatch):
    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode):
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fsync)
    before, code = store.left(), errno.EIO
    with pytest.raises(OSError, match=os.strerror(code)):
        store.trim(0)
    assert store.left() == before
    code = errno.EINVAL
    store.trim(0)
    assert store.left() != before


def test_a_second_run_that_writes_badly_leaves_the_first_ones_file(store, monkeypatch):
    told, write = store.told(), day_file.write

    def overtaken(*arguments):
        monkeypatch.setattr(day_file, "write", write)
        store.trim(1)
        monkeypatch.setattr(day_file, "_pack", lambda run: b"rotten")
        return write(*arguments)

    monkeypatch.setattr(day_file, "write", overtaken)
    with pytest.raises(JournalError):
        store.trim(1)
    assert store.told() == told


def test_a_reader_in_the_middle_of_a_day_reads_on_at_every_step(four_days, tmp_path, database_url, monkeypatch):
    store = Store(tmp_path / "data", database_url)
    store.fill(four_days)
    spans, _, batches, _ = store.told()
    read, delete = batches[: spans[1].opening + 1], trimming._delete
    with closing(store.journal), History(store.data, store.url) as history:

        def read_on(*arguments):
            delete(*arguments)
            read.extend(history.batches(len(read), 2))

        monkeypatch.setattr(trimming, "_delete", read_on)
        store.trim(1)
        assert spans[1].opening + 4 < len(read) < spans[1].last
        while page := history.batches(len(read), 2):
            read += page
    assert read == batches


def test_a_day_whose_snapshot_a_crash_lost_starts_from_the_trimmed_day_before(store):
    told = store.told()
    store.journal.execute("DELETE FROM engine_snapshot WHERE seq < ?", told[0][3].opening)
    for day in range(3):
        store.trim(day)
        assert store.told() == told


def test_a_file_that_is_missing_damaged_or_anothers_is_an_error(store, tmp_path, monkeypatch):
    store.trim(0), store.trim(1)
    file, other = sorted(store.folder.glob("journal/*/*.zip"))
    sound = file.read_bytes()
    middle = len(sound) // 2
    flipped = sound[:middle] + bytes([sound[middle] ^ 1]) + sound[middle + 1 :]
    for content, why in [(b"", "damaged"), (sound[:-99], "damaged"), (flipped, "damaged"), (other.read_bytes(), "not")]:
        file.write_bytes(content)
        with pytest.raises(DayUnavailable, match=f"{market.FIRST_DAY} in the history folder is {why}"):
            store.told()
        with pytest.raises(TransferError, match=why):
            copy_trimmed_days(store.data, [store.folder], tmp_path)
        assert not list(tmp_path.glob(f"journal/*={market.FIRST_DAY}/*"))
    file.unlink()
    with pytest.raises(DayUnavailable, match="is missing"):
        store.told()
    monkeypatch.delenv("TRADEGUARD_HISTORY")
    with pytest.raises(DayUnavailable, match="is not set"):
        store.told()


def test_a_backup_takes_the_trimmed_days_and_a_restore_puts_them_in_its_own_folder(store, tmp_path):
    told, restored = store.told(), Store(tmp_path / "restored")
    store.trim(0)
    for arguments in (["migrate"], ["backup", tmp_path / "backup"]):
        succeeds(*arguments, "--data", store.data, env={"TRADEGUARD_HISTORY": "history"})
    shutil.rmtree(store.folder)
    succeeds("restore", tmp_path / "backup", "--data", restored.data, env={"TRADEGUARD_HISTORY": "history"})
    assert restored.told() == told
    with pytest.raises(TransferError, match="must name a folder"):
        copy_trimmed_days(store.data, [restored.folder], None)
    (tmp_path / f"{OWNER}another").touch()
    with pytest.raises(TransferError, match="another installation"):
        copy_trimmed_days(store.data, [restored.folder], tmp_path)


def test_a_standby_that_is_days_behind_starts_again_from_a_snapshot(store):
    standby, last = Standby(Mock(), Mock(), was_primary=False), recover(store.journal)
    standby.journal, standby.state = store.journal, recover(store.journal, 3)
    store.trim(0), store.trim(1)
    for _ in range(5):
        standby.ready or standby.step()
    assert standby.ready and standby.state.machine.state_hash() == last.machine.state_hash()


def test_a_follower_that_is_days_behind_goes_on_to_today_without_the_folder(store):
    follower = Follower(store.data)
    with follower.history as history:
        first, *_, today = history.days()
        follower.date, follower.seq = first, history.day_start(first)
        follower.tracker = DayTracker(stored_day.opening(history, first))
        store.trim(0)
        shutil.rmtree(store.folder)
        follower.step(), follower.step()
    assert (follower.date, follower.fault) == (today, "")


def test_the_first_releases_batches_come_back_to_the_byte(tmp_path):
    with tarfile.open(Path(__file__).parents[2] / "releases" / "1.0.0-crashed.tar.xz") as stored:
        (tmp_path / "journal.sqlite3").write_bytes(stored.extractfile("seeded-at-a-venue/journal.sqlite3").read())
    with closing(open_journal(tmp_path, "")) as journal:
        rows = journal.rows(0, 100)
    file = day_file.DayFile(tmp_path, day_file.write(tmp_path, "2026-11-16", "", b"", rows))
    assert rows[0].format == 1 and [file.rows(row.seq - 1, 1, 1)[0] for row in rows] == rows
