from datetime import UTC, datetime

import pytest
from django.db import OperationalError

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.ptlg import samples
from tradeguard.ptlg.models import Sample

pytestmark = pytest.mark.django_db

DAY = "2026-11-16"
START = 1_794_792_000
COUNTER = "NET_FUTURES_LONG"


def record(recorder, second, value=None, date=DAY):
    limits = {"NET_FUTURES": 100, "GROSS_FUTURES": NO_LIMIT}
    views = [] if value is None else [{"ptlg": "G", "counters": {COUNTER: value}, "limits": limits}]
    recorder.record(date, datetime.fromtimestamp(START + second, UTC).isoformat(), views)


def points(date=DAY):
    return [(sample["at"] - START, sample["counters"].get(COUNTER)) for sample in samples.of_day("G", date)]


def test_a_spike_between_samples_shows_and_so_does_the_fall_from_it():
    recorder = samples.Recorder()
    for second, value in [
        (0, "9.50"),
        (3, "120"),
        (4, "-7"),
        (10, None),
        (20, None),
        (30, "0.00"),
        (31, "-2"),
        (40, None),
    ]:
        record(recorder, second, value)
    recorder.save()
    assert points() == [(0, "120"), (10, "-7"), (30, None)]
    assert samples.of_day("G", DAY)[0]["limits"] == {"NET_FUTURES": 100}


def test_two_web_processes_store_one_sample_and_a_failed_save_loses_none(monkeypatch):
    first, second = samples.Recorder(), samples.Recorder()
    for recorder in (first, second):
        record(recorder, 0, "5")
        record(recorder, 10)

    def down(*_, **__):
        raise OperationalError

    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(type(Sample.objects), "bulk_create", down)
        first.save()
    first.save()
    assert points() == [(0, "5")]
    second.save()
    assert points() == [(0, "5")]


def test_a_new_day_starts_clean_and_the_old_one_is_pruned():
    recorder = samples.Recorder()
    record(recorder, 0, "900")
    record(recorder, 1, "50")
    record(recorder, 2, "1", date="2026-11-17")
    record(recorder, 10, date="2026-11-17")
    recorder.save()
    assert points() == [(0, "900")]
    samples.prune()
    assert (points(), points("2026-11-17")) == ([], [(0, "1")])


def test_a_long_day_is_thinned_without_losing_its_peak_or_its_end():
    values = {3_333: "999", 5_999: "2"}
    rows = (
        Sample(ptlg="G", date=DAY, at=START + 10 * index, counters={COUNTER: values.get(index, "10")}, limits={})
        for index in range(6_000)
    )
    Sample.objects.bulk_create(rows)
    thinned = points()
    assert samples.MOST_POINTS / 2 < len(thinned) <= samples.MOST_POINTS + 1
    assert [value for _, value in thinned].count("999") == 1
    assert thinned[-1] == (59_990, "2")


def account_view(name, pnl, margin="0", parent="TOP"):
    counters = {"PNL": pnl, "MARGIN": margin, "AVAILABLE": None}
    return {"account": name, "participant": "P", "parent": parent, "levels": {}, "limits": {}, "counters": counters}


def record_accounts(recorder, second, *views):
    recorder.record(DAY, datetime.fromtimestamp(START + second, UTC).isoformat(), list(views))


def account_points(name, participant="P"):
    return [sample["counters"] for sample in samples.of_day(samples.account_key(name, participant), DAY)]


def test_an_accounts_point_has_its_lowest_profit_and_its_highest_margin():
    recorder = samples.AccountRecorder()
    for second, pnl, margin in [(0, "5", "10"), (1, "-80", "20"), (2, "7", "90"), (3, "6", "30")]:
        record_accounts(recorder, second, account_view("A", pnl, margin))
    record_accounts(recorder, 10)
    record_accounts(recorder, 20)
    recorder.save()
    assert account_points("A") == [{"PNL": "-80", "MARGIN": "90"}, {"PNL": "6", "MARGIN": "30"}]
    assert account_points("A", "another firm") == []


def test_many_accounts_take_turns_but_the_top_of_the_tree_is_sampled_every_time():
    recorder, names = samples.AccountRecorder(), [f"A{number}" for number in range(3 * samples.ACCOUNTS_AT_ONCE)]
    for turn in range(4):
        pnl = str(-1 - turn)
        record_accounts(
            recorder, 10 * turn, account_view("TOP", pnl, parent=None), *(account_view(n, pnl) for n in names)
        )
    recorder.save()
    assert len(account_points("TOP")) == 3
    assert {len(account_points(name)) for name in names} == {1}
