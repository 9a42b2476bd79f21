import pytest

from tests.engine.desk import NO_LIMIT, combination, group, instrument, leg, limit, remove, user, why
from tests.engine.risk.model import DEFAULTS
from tests.engine.traffic import PER_TRADABLE, VALUES
from tests.engine.wire import holds

RANGES = {name: (0, NO_LIMIT if name not in DEFAULTS else 1) for name in VALUES}
RANGES |= {"ORDER_RATE_PERIOD": (1, 300), "THROTTLE_PERIOD": (300, 600)}
RANGES |= {"FUTURES_COEFFICIENT": (0, 100), "OPTIONS_COEFFICIENT": (0, 100)}
RANGES |= {"NOTICE_PERCENT": (1, 100), "WARN_PERCENT": (1, 100)}
RANGES |= {
    "QUOTE_FILLS": (1, NO_LIMIT),
    "QUOTE_DELTA": (1, NO_LIMIT),
    "QUOTE_PERIOD": (1, 60),
    "QUOTE_FREEZE": (0, 3600),
}


@pytest.mark.parametrize("name", RANGES)
def test_each_limit_has_its_default_its_range_and_its_place(desk, name):
    right, wrong = ("HSIF", None) if name in PER_TRADABLE else (None, "HSIF")
    desk.ok("tradable", ptlg="BASE", tradable="HSIF")
    detail = desk.ok("group_detail", ptlg="BASE")
    assert (detail["tradables"][right] if right else detail)["limits"][name] == DEFAULTS.get(name, NO_LIMIT)
    low, high = RANGES[name]
    replies = [desk.send(**limit(name, value, right)) for value in (low - 1, low, high, high + 1)]
    assert list(map(why, replies)) == ["invalid", "ok", "ok", "invalid"]
    assert why(desk.send(**limit(name, low, wrong))) == "invalid"


@pytest.mark.parametrize(
    "command, reason, named",
    [
        (limit("MAX_FUN", 1), "invalid", "`name`"),
        (limit("ORDER_RATE", 1.5), "invalid", "`value`"),
        (limit("HARD_LIMITS", True), "invalid", "`value`"),
        (limit("ORDER_RATE", 1, ptlg="NONE"), "unknown_group", "NONE"),
        (limit("WARN_PERCENT", 1, own=True), "invalid", "`own`"),
        (group("SECOND", "A", True), "invalid", "`base`"),
        (group("ALGO", "Z"), "invalid", "`ptlg`"),
        (group("NEW", "A", clearer="CZ"), "invalid", "`clearer`"),
        (user("n1", "NONE"), "unknown_group", "NONE"),
        (user("n1", "A", "NONE"), "unknown_group", "NONE"),
        (user("n1", "A", "OTHER"), "invalid", "`ptlg`"),
        (user("a1", "Z"), "invalid", "`participant`"),
        (user("a1", "A", "ALGO"), "invalid", "roll"),
        (remove("user", "a1"), "invalid", "roll"),
        (instrument("FUT", class_="OTHER"), "invalid", "`class`"),
        (instrument("FUT", "call"), "invalid", "`kind`"),
        (instrument("NEW", long_umr="1.001"), "invalid", "`long_umr`"),
        (instrument("NEW", short_umr=-1), "invalid", "`short_umr`"),
        (instrument("NEW", tick=0), "invalid", "`tick`"),
        (instrument("NEW", settlement="high"), "invalid", "`settlement`"),
        (instrument("NEW", legs=[{"series": "FUT", "ratio": 1}, {"series": "PUT", "ratio": 1}]), "invalid", "`legs`"),
        (combination("NEW"), "invalid", "`legs`"),
        (combination("NEW", FUT=1, MINI=1, PUT=0), "invalid", "`ratio`"),
        (combination("NEW", FUT=1, NONE=1), "unknown_series", "NONE"),
        (combination("NEW", FUT=1, SPREAD=1), "invalid", "`legs`"),
        (combination("SPREAD", FUT=1, MINI=1), "invalid", "`legs`"),
        ({"op": "mode", "matching": "external"}, "invalid", "`matching`"),
        ({"op": "tradable", "ptlg": "NONE", "tradable": "HSIF"}, "unknown_group", "NONE"),
        ({"op": "suspend", "suspended": True}, "invalid", "`user`"),
        ({"op": "suspend", "suspended": True, "user": "NONE"}, "unknown_user", "NONE"),
        ({"op": "suspend", "suspended": True, "series": "NONE"}, "unknown_series", "NONE"),
    ],
)
def test_a_refused_command_names_its_fault_and_takes_its_whole_batch_with_it(desk, command, reason, named):
    desk.rest("buy", 1)
    before = desk.machine.snapshot()
    alone = desk.send(**command)
    assert why(alone) == reason and named in alone["text"]
    steps = [limit("ORDER_RATE", 0), group("MORE", "A"), command, limit("ORDER_RATE", -1)]
    assert desk.batch(*steps) == alone | {"index": 2}
    assert (desk.events, desk.machine.snapshot()) == ([], before)


def test_a_refused_batch_does_not_roll(desk):
    id = desk.rest("buy", 1)
    roll = {"op": "roll", "date": "2026-11-17"}
    assert why(desk.batch(roll, limit("ORDER_RATE", 1, ptlg="NONE"))) == "unknown_group"
    assert why(desk.batch(roll, roll)) == why(desk.batch(roll, {"op": "stop", "ptlg": "BASE"})) == "invalid"
    assert desk.status(id) == (0, 1)


def test_a_batch_sees_its_own_changes_and_tests_limits_once_at_the_end(desk):
    desk.rest("buy", 1)
    steps = [group("NEW", "N", True), user("n1", "N"), instrument("X"), combination("XY", X=1, FUT=-1)]
    steps += [limit("MAX_SIZE", 1, "COMBO", "NEW"), limit("GROSS_FUTURES", 0), limit("GROSS_FUTURES", 1000)]
    assert desk.batch(*steps) == desk.batch() == {"ok": True}
    assert (desk.blocks(), why(desk.order("buy", 2, 0, "XY", "n1"))) == ([], "max_size")


def test_set_up_can_be_sent_again(desk):
    id = desk.rest("buy", 1)
    assert desk.batch({"op": "mode"}, group("BASE", "A", True), user("a1", "A"), instrument("FUT"))["ok"]
    assert (desk.status(id), desk.counter("ACTIVE_USERS"), desk.counter("OPEN_FUTURES_LONG")) == ((0, 1), 2, 100)


@pytest.mark.parametrize("clearers, own, allowed", [(5, 3, 3), (3, 5, 3), (NO_LIMIT, 4, 4), (4, NO_LIMIT, 4)])
def test_the_lower_of_the_clearers_limit_and_the_units_own_applies(desk, clearers, own, allowed):
    desk.limit("MAX_SIZE", 1, "HSIF", own=True)
    desk.batch(limit("MAX_SIZE", clearers, "HSIF"), limit("MAX_SIZE", own, "HSIF", own=True))
    desk.restart()
    assert holds(desk.order("buy", 9), {"allowed": allowed})


@pytest.mark.parametrize("own", [False, True])
def test_either_of_them_can_turn_a_switch_on(desk, own):
    desk.batch(limit("REDUCE_ONLY", 1, own=own), limit("REDUCE_ONLY", 0, own=not own))
    assert why(desk.order("buy", 1)) == "reduce_only"


@pytest.mark.parametrize("who", [{"user": "a1"}, {"series": "FUT"}])
def test_what_is_suspended_may_only_be_cancelled(desk, who):
    id = desk.rest("buy", 1)
    desk.ok("suspend", suspended=True, **who)
    replies = [desk.order("buy", 1), desk.order("buy", 1, 0, "SPREAD"), desk.block(leg("buy", 1)), desk.cancel(id)]
    assert list(map(why, replies)) == ["suspended"] * 3 + ["ok"]
    desk.ok("suspend", suspended=False, **who)
    assert why(desk.order("buy", 1)) == "ok"
