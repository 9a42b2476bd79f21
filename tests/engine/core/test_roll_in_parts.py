"""A roll whose series go ahead in parts ends as the same commands in one batch do."""

import pytest

from tests.engine.desk import Desk, combination, instrument, limit, remove, user, why
from tradeguard.engine.protocol import parts
from tradeguard.engine.protocol.commands import MAX_PART

ROLL = {"op": "roll", "date": "2026-11-17"}
SERIES = [
    instrument("FUT", long_umr=7, settlement=101, multiplier=50),
    instrument("NEW", expiry="2026-12-30"),
    remove("series", "CALL"),
    instrument("NEW", long_umr=8),
    instrument("CALL", "call", "HSIO", "OTHER", underlying="HSI"),
    combination("PAIR", NEW=1, FUT=-1),
    remove("series", "MINI"),
    instrument("PUT", "put", "HSIO", "HSIPUT", expiry="2026-11-16"),
]
REST = [{"op": "require", "ptlg": "ALGO"}, ROLL, user("b1", "A"), limit("GROSS_FUTURES", 10), instrument("LATE")]


@pytest.fixture(autouse=True)
def parts_of_two(monkeypatch):
    monkeypatch.setattr(parts, "MAX_PART", 2)


def in_parts(*commands):
    return parts.in_parts({"op": "batch", "commands": commands}, "L")


def busy_desk():
    desk = Desk()
    desk.ok("account", account="ONE", clearer="CA", participant="A")
    desk.ok("holding", account="ONE", series="FUT", qty=3, price=90)
    desk.trade("buy", 2)
    for series in ("FUT", "CALL", "PUT", "SPREAD"):
        desk.rest("buy", 2, 90, series, tif="gtc", account="ONE")
    return desk


@pytest.mark.parametrize("restarts", [False, True])
def test_nothing_changes_before_the_last_part_and_all_with_it(restarts):
    desk, whole = busy_desk(), busy_desk()
    *ahead, last = in_parts(*SERIES, *REST)
    assert len(ahead) == 4 and list(last["commands"]) == REST
    for part in ahead:
        assert desk.send(**part) == {"ok": True} and desk.events == []
        for each in (desk, whole):
            each.rest("buy", 1, 80, "MINI", tif="gtc")
        assert desk.counter("GROSS_FUTURES_LONG") == whole.counter("GROSS_FUTURES_LONG")
        assert why(desk.check("buy", 1, series="NEW")) == "unknown_series"
        if restarts:
            desk.restart()
    assert desk.send(**last) == whole.batch(*SERIES, *REST) == {"ok": True, "rolled": True, "date": ROLL["date"]}
    assert desk.events == whole.events
    assert desk.machine.snapshot() == whole.machine.snapshot()
    desk.restart()


def test_a_kill_switch_between_the_parts_holds_and_no_trading_id_moves_out_from_under_it():
    desk = busy_desk()
    for ptlg, reason in (("ALGO", "protected"), ("OTHER", "ok")):
        *ahead, last = [part | {"load": ptlg} for part in in_parts(*SERIES, *(REST if ptlg == "ALGO" else [ROLL]))]
        assert all(desk.send(**part)["ok"] for part in ahead)
        desk.ok("kill", ptlg=ptlg)
        before = desk.machine.snapshot()
        assert why(desk.send(**last)) == reason
        assert (desk.machine.snapshot() == before) == (reason != "ok")
    assert [why(desk.order("buy", 1, user=name)) for name in ("b1", "z1", "a1")] == ["stopped", "stopped", "ok"]
    assert not desk.machine.state.loads


@pytest.mark.parametrize(
    "wrong", [instrument("FUT", tick=0), combination("ODD", NONE=1, FUT=1), instrument("PAIR"), instrument("RACED")]
)
def test_a_refusal_is_that_of_the_one_batch_whatever_came_between(wrong):
    desk, steps = busy_desk(), [*SERIES, instrument("MORE"), wrong, *REST]
    *ahead, last = in_parts(*steps)
    replies = [desk.send(**part) for part in ahead]
    desk.ok(**combination("RACED", FUT=1, CALL=1))
    refusal = next(reply for reply in (*replies, desk.send(**last)) if not reply["ok"])
    assert refusal == desk.batch(*steps) and refusal["index"] == steps.index(wrong)
    assert desk.machine.date == "2026-11-16"


def test_a_roll_that_has_been_done_is_skipped_with_its_parts():
    desk = busy_desk()
    assert desk.roll()["rolled"]
    before = desk.machine.snapshot()
    assert [desk.send(**part) for part in in_parts(*SERIES, ROLL)][-1]["rolled"] is False
    assert desk.machine.snapshot() == before


def test_the_next_try_at_a_roll_takes_the_place_of_one_that_was_refused_but_not_of_a_file():
    desk = Desk()
    desk.ok("batch", commands=[{"op": "commodity", "commodity": "HSI"}], load="file", more=True)
    for name in ("first", "second"):
        replies = [desk.send(**part | {"load": name}) for part in in_parts(*SERIES, ROLL, user("b1", "NONE"))]
        assert why(replies[-1]) == "unknown_group" and list(desk.machine.state.loads) == ["file", name]
        desk.restart()


def test_it_needs_all_its_parts_and_a_roll_and_only_series_go_ahead():
    desk = Desk()
    first, second, *_, last = in_parts(*SERIES, ROLL)
    assert desk.send(**first)["ok"]
    before = desk.machine.snapshot()
    for wrong in (
        last,
        second | {"more": False},
        second | {"commands": [limit("GROSS_FUTURES", 10)]},
        second | {"commands": [{"op": "commodity", "commodity": "HSI"}]},
        second | {"commands": [ROLL]},
        second | {"commands": [instrument("FUT")] * (MAX_PART + 1)},
    ):
        assert why(desk.send(**wrong)) == "invalid" and desk.machine.snapshot() == before


def test_a_few_series_stay_in_the_one_batch():
    assert [part.get("load") for part in in_parts(*SERIES[:2], ROLL, *SERIES)] == [None]
