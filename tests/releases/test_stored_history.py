"""Each release's trimmed day and Parquet files open, and show what the database did."""

import json
import shutil

import pytest

from tests.releases.history import HERE, first_day, first_days_orders
from tests.releases.test_stored_folders import lost
from tests.support.archives import unpack
from tradeguard.engine.journal.history import DayUnavailable, History
from tradeguard.engine.journal.transfer import copy_trimmed_days


@pytest.fixture(params=sorted(HERE.glob("*-history.tar.xz")), ids=lambda path: path.name)
def notes(request, tmp_path, monkeypatch):
    monkeypatch.setenv("TRADEGUARD_HISTORY", "history")
    unpack(request.param, tmp_path)
    return json.loads((tmp_path / "notes.json").read_text())


def test_the_trimmed_day_comes_back_to_the_byte_and_passes_a_backups_check(notes, tmp_path):
    with History(tmp_path, "") as history:
        assert first_day(history) == notes["day"]
    (backup := tmp_path / "backup").mkdir()
    copy_trimmed_days(tmp_path, [tmp_path / "history"], backup)
    assert list(backup.glob("journal/*/*.zip"))


def test_the_parquet_alone_shows_the_days_orders(notes, tmp_path):
    shutil.rmtree(tmp_path / "history" / "journal")
    with History(tmp_path, "") as history:
        with pytest.raises(DayUnavailable):
            first_day(history)
        assert notes["orders"]["by_id"] and lost(notes["orders"], first_days_orders(history, tmp_path)) == []
