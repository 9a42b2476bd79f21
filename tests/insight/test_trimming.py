"""Operations switch trimming on, and the console goes on serving the days that have left the database."""

import shutil
from unittest.mock import Mock

import pytest

from tests.insight.desk import order, roll, set_limit, what_if
from tests.matrix.conftest import piped
from tests.support.demo import eventually
from tests.support.world import BASE, DATE
from tradeguard.alerts.models import Alert
from tradeguard.engine.analysis.order_history import folder, tasks
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.history import OWNER
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.insight import orders, replays, trimming
from tradeguard.insight.models import Replay, Trimming
from tradeguard.reports.models import AuditRecord
from tradeguard.reports.projector import _history, catch_up, history
from tradeguard.reports.verify import verify
from tradeguard.web import health

ROUTE = "/api/v1/history/trimming/"
ON = {"keep_days": 1, "reason": "The disk"}


@pytest.fixture
def place(market, settings, monkeypatch):
    """Two closed days. The first has an order and a refusal."""
    child = orders._child

    def quicker(task, asked):
        if task == "trim_day":
            return child(task, asked)
        return piped(tasks.run(settings.DATA_DIR, task, piped({**asked, "folder": str(orders.folder())})))

    monkeypatch.setattr(tasks, "signal", Mock())
    monkeypatch.setattr(orders, "_child", quicker)
    monkeypatch.setenv("TRADEGUARD_HISTORY", "history")
    orders.folder().mkdir()
    set_limit(market, "MAX_SIZE", 5, tradable="HSIF")
    assert order(market, 1, id="a")["ok"] and not order(market, 6)["ok"]
    roll(17), roll(18)
    journal = open_journal(settings.DATA_DIR, "", patient=True)
    eventually(lambda: (stored := journal.latest_snapshot()) and stored.seq == history().spans()[-1].opening)
    journal.close()
    return orders.folder()


def test_a_trimmed_day_is_served_as_before_and_its_absence_is_told(place, api, settings):
    operations, manager = api("operations"), api("manager")
    orders.archive_days()
    assert operations.post(ROUTE, ON).json()["archived_days"] == 2
    orders.archive_days()
    assert not (place / "journal").exists()  # the audit trail has yet to read that day

    catch_up(30)
    [refusal] = [each for each in history().day(DATE).records if not each.reply["ok"]]
    question = {"ptlg": BASE, "counter": "MAX_SIZE", "tradable": "HSIF", "date": DATE, "at": format_time(refusal.at_us)}

    def served():
        _history.cache_clear()
        Replay.objects.all().delete()
        manager.post("/api/v1/why/", query_params=question)
        replays.play_waiting()
        found = manager.get("/api/v1/history/orders/", {"order_id": "a"}).json()["orders"]
        return manager.get("/api/v1/why/", question).json(), what_if(manager, {"date": DATE}), found

    before = served()
    assert before[0]["refusal"] and before[2]
    orders.archive_days()
    standing = operations.get(ROUTE).json()
    assert (standing["through"], standing["fault"], len(list(place.glob("journal/*/*")))) == (DATE, "", 1)
    assert health.checks("history")[0].ok
    shutil.rmtree(place / "days")
    orders.archive_days()
    assert len(folder.archived(place)) == 2 and served() == before
    catch_up(30)
    noted = AuditRecord.objects.filter(item__contains="Trim").order_by("seq").values_list("old", "new", "reason")
    assert [each[1:] for each in noted] == [("Keep 1", "The disk"), (DATE, "")] and verify()

    place.rename(place.with_name("away"))
    place.mkdir()
    _history.cache_clear()
    for path, query in (("why/", question), ("history/orders/", {"order_id": "a"})):
        refused = manager.get(f"/api/v1/{path}", query)
        assert refused.status_code == 503 and f"{DATE} in the history folder is missing" in refused.json()["text"]
    with pytest.raises(AssertionError, match="is missing"):
        what_if(manager, {"date": DATE})
    assert operations.post(ROUTE, ON).status_code == 409
    assert operations.post(ROUTE, ON | {"keep_days": None}).json()["keep_days"] is None
    orders.archive_days()
    assert Alert.objects.get(title="A trimmed day can't be read")
    [check] = health.checks("history")
    assert not check.ok and f"lacks the journal of {DATE}" in check.text


def test_a_day_that_a_crash_left_is_finished_and_audited_after_trimming_is_stopped(place, api, monkeypatch):
    catch_up(30)
    api("operations").post(ROUTE, ON)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(trimming, "note_trimmed", Mock(side_effect=SystemExit))
        orders.archive_days()
    assert api("operations").post(ROUTE, ON | {"keep_days": None}).json()["through"] is None
    roll(19)
    orders.archive_days()
    catch_up(30)
    assert [each.new for each in AuditRecord.objects.filter(item="Day Trimmed")] == [DATE]
    assert [span.date for span in history().spans() if history().stub_of(span)] == [DATE]


def test_nothing_is_written_to_a_bare_mount_point_or_anothers_folder(place, api):
    catch_up(30)
    assert api("operations").post(ROUTE, ON | {"keep_days": 0}).status_code == 400
    assert api("operations").post(ROUTE, ON).status_code == 200
    place.rename(place.with_name("away"))
    place.mkdir()
    orders.archive_days()
    assert "Mount its store" in Trimming.load().fault and not list(place.iterdir())

    (theirs := place / f"{OWNER}another").touch()
    assert "another installation" in api("operations").post(ROUTE, ON).json()["text"]
    orders.archive_days()
    assert Alert.objects.get(text__contains="another installation") and list(place.iterdir()) == [theirs]
