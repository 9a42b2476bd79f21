"""Levels, blocks, the rank of refusals, Unblock and contingency."""

import pytest

from tests.engine.desk import NO_LIMIT, leg, limit, sides, why
from tests.engine.wire import holds


@pytest.mark.parametrize(
    "notice, warn, steps",
    [
        (50, 75, [(4, 0), (5, 1), (6, 1), (7, 2), (9, 2), (7, 2), (6, 1), (5, 1), (4, 0), (10, 3)]),
        (1, 100, [(1, 1), (8, 1), (9, 2)]),
        (80, 30, [(2, 0), (3, 2), (8, 2), (2, 0)]),
        (1, 1, [(1, 2)]),
    ],
)
def test_levels_start_at_their_share_of_the_limit_and_fall_again(desk, notice, warn, steps):
    desk.batch(limit("OPEN_BUY", 9, "HSIF"), limit("NOTICE_PERCENT", notice), limit("WARN_PERCENT", warn))
    id = desk.rest("buy", 1)
    for qty, level in steps:
        desk.amend(id, qty=qty)
        assert desk.levels() == tuple(int(level == each) for each in (1, 2, 3)), qty


def test_a_counter_that_is_not_positive_has_no_level_even_against_a_limit_of_zero(desk):
    desk.trade("sell", 1)
    desk.batch(limit("TOTAL_NET_BUY", 0, "HSIF"), limit("OPEN_BUY", 0, "HSIF"), limit("GROSS_OPTIONS", 0))
    assert (desk.levels(), desk.blocks()) == ((0, 0, 0), [])


def test_a_blocked_group_may_only_cancel_and_its_resting_orders_still_trade(desk):
    desk.quote((90, 1), (110, 1))
    first, second = desk.rest("buy", 2), desk.rest("buy", 1)
    desk.limit("GROSS_FUTURES", 399)
    refused = [
        desk.order("sell", 1, 200, "CALL", "a2"),
        desk.amend(first, qty=1),
        desk.quote((90, 1)),
        desk.block(leg("buy", 1)),
        *desk.ok("mass_quote", user="a1", quotes=[{"id": "m", "series": "FUT", **sides((1, 1))}])["results"],
    ]
    assert list(map(why, refused)) == ["exposure"] * 5
    assert why(desk.cancel(second)) == why(desk.quote()) == "ok"
    assert desk.order("sell", 9, 1, user="b1")["filled"] == 2
    assert (desk.counter("GROSS_FUTURES_LONG"), desk.levels()[2], desk.blocks()) == (200, 1, ["EXPOSURE"])


RANKED = [
    ("stopped", -850002, "User is in a blocked pre-trade risk state. Transaction aborted"),
    ("order_rate", -850004, "User has breached order rate limit. Transaction aborted"),
    ("exposure", -850006, "User has breached an intraday exposure limit. Transaction aborted"),
    ("throttle", -850010, "User has exceeded Execution Throttle limit"),
    ("position", -850014, "User has exceeded Position limit"),
    ("max_size", -850008, "User has exceeded max order size limit. Transaction aborted"),
]


def test_refusals_come_in_their_rank_and_each_block_is_lifted_on_its_own(desk):
    desk.list("FUT", central_max_size=2)
    desk.trade("buy", 1)
    desk.rest("buy", 3, 200, "MINI", id="used")
    desk.rest("buy", 2, 200)
    desk.list("FUT", central_max_size=1)
    tight = [("ORDER_RATE", None), ("GROSS_FUTURES", None), ("THROTTLE_FUTURES", None), ("TOTAL_BUY", "HSIF")]
    tight += [("MAX_SIZE", "HSIF"), ("MESSAGE_RATE", None), ("MAX_REPEATS", None), ("PRICE_COLLAR", "HSIF")]
    desk.batch(
        *[limit(name, 1, tradable) for name, tradable in tight], limit("HARD_LIMITS", 1), limit("REDUCE_ONLY", 1)
    )
    desk.limit("OPEN_BUY", 5, "HSIF")
    desk.ok("stop", ptlg="BASE")
    assert desk.blocks() == ["EXPOSURE", "ORDER_RATE", "POSITION:HSIF", "STOP", "THROTTLE"]
    assert why(desk.order("buy", 2, series="NONE", id="used")) == "unknown_series"
    assert why(desk.order("buy", 2, series="UNRATED", id="used")) == "duplicate_id"
    assert why(desk.order("buy", 2, series="UNRATED")) == "no_margin_rate"
    replies = [desk.order("buy", 2, 200)]
    desk.ok("unstop", ptlg="BASE")
    checks = ["ORDER_RATE", "EXPOSURE", "THROTTLE", "POSITION", None, None, None, None]
    for (name, tradable), check in zip(tight, checks, strict=True):
        replies.append(desk.order("buy", 2, 200))
        desk.limit(name, NO_LIMIT, tradable)
        if check:
            assert why(desk.order("buy", 2, 200)) == why(replies[-1])
            assert desk.unblock(check, tradable)["ok"]
    for name in ("HARD_LIMITS", "REDUCE_ONLY"):
        replies.append(desk.order("buy", 2, 200))
        desk.limit(name, 0)
    replies.append(desk.order("buy", 2, 200))
    assert [(why(reply), reply["code"], reply["text"]) for reply in replies[:6]] == RANKED
    ours = ["message_rate", "repeated", "price_collar", "would_breach", "reduce_only", "central_size"]
    assert [(why(reply), reply.get("code")) for reply in replies[6:]] == [(reason, None) for reason in ours]


def test_unblock_names_the_counter_and_the_excess_and_passes_at_the_limit(desk):
    desk.list("FUT", short_umr="100.25")
    desk.limit("NET_FUTURES", 300)
    id = desk.rest("sell", 4)
    named = {"limit": "NET_FUTURES", "allowed": 300, "value": 401, "counter": "NET_FUTURES_SHORT"}
    assert holds(desk.amend(id, qty=1), {"reason": "exposure", **named})
    text = "Net futures short is 401, which is 101 over its limit of 300"
    assert holds(desk.unblock("EXPOSURE"), {"reason": "still_over_limit", "text": text, **named})
    desk.limit("NET_FUTURES", 401)
    assert desk.unblock("EXPOSURE")["ok"] and not desk.emitted("level")
    assert (desk.blocks(), desk.levels()) == ([], (0, 1, 0))
    desk.rest("sell", 1)
    assert desk.blocks() == ["EXPOSURE"]


def test_a_class_and_its_type_are_unblocked_apart(desk):
    desk.batch(limit("OPEN_BUY", 0, "HSIF"), limit("OPEN_BUY", 0, "HSIFUT"))
    desk.cancel(desk.rest("buy", 1))
    desk.unblock("POSITION", "HSIFUT")
    assert (desk.blocks(), desk.order("buy", 1)["tradable"]) == (["POSITION:HSIF"], "HSIF")


@pytest.mark.parametrize("check, tradable", [("EXPOSURE", None), ("POSITION", "HSIF"), ("POSITION", "NONE")])
def test_unblocking_what_is_not_blocked_does_nothing(desk, check, tradable):
    assert desk.unblock(check, tradable) == {"ok": True}
    assert desk.events == []


def test_contingency_refuses_nothing_for_risk_and_records_no_breach(desk):
    desk.list("FUT", central_max_size=9, settlement=1)
    names = ["GROSS_OPTIONS", "MESSAGE_RATE", "MAX_REPEATS", "ORDER_RATE"]
    desk.batch(*[limit(name, 0) for name in names], *[limit(n, 0, "HSIF") for n in ("MAX_SIZE", "MAX_BLOCK_SIZE")])
    desk.batch(*[limit(name, 1) for name in ("HARD_LIMITS", "REDUCE_ONLY", "CANCEL_ON_BREACH")])
    desk.ok("stop", user="a1")
    desk.ok("risk_functions", enabled=False)
    desk.limit("GROSS_FUTURES", 0)
    replies = [desk.order("buy", 9), desk.block(leg("buy", 1)), desk.quote((1, 1)), desk.order("buy", 4, 1, "UNRATED")]
    assert list(map(why, replies)) == ["ok"] * 4
    assert (why(desk.order("buy", 10)), desk.check("buy", 1)["max_qty"]) == ("central_size", 9)
    assert (desk.counter("GROSS_FUTURES_LONG"), desk.counter("OPEN_BUY", "HSIF")) == (1100, 14)
    assert desk.blocks() == ["ORDER_RATE"]
    desk.restart()
    desk.ok("risk_functions", enabled=True)
    assert (desk.blocks(), why(desk.order("buy", 1))) == (["EXPOSURE", "ORDER_RATE"], "stopped")
    assert desk.book() == [[], []]


def test_a_counter_that_went_over_and_came_back_during_contingency_does_not_breach(desk):
    desk.limit("GROSS_FUTURES", 100)
    desk.ok("risk_functions", enabled=False)
    desk.cancel(desk.rest("buy", 5))
    desk.ok("risk_functions", enabled=True)
    assert desk.blocks() == []


@pytest.mark.parametrize("op", ["stop", "unstop", "mass_cancel", "kill", "unblock"])
def test_contingency_disables_the_buttons(desk, op):
    desk.ok("risk_functions", enabled=False)
    assert why(desk.send(op, ptlg="BASE", **({"check": "EXPOSURE"} if op == "unblock" else {}))) == "disabled"


def test_levels_of_a_large_limit_and_after_an_unblock(desk):
    desk.limit("OPEN_BUY", 1000, "HSIF")
    id, seen = desk.rest("buy", 1), []
    for qty in (499, 500, 749, 750, 1001):
        desk.amend(id, qty=qty)
        seen.append(desk.levels())
    assert seen == [(0, 0, 0), (1, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    desk.cancel(id)
    desk.unblock("POSITION", "HSIF")
    assert desk.levels() == (0, 0, 0)


def test_a_rate_block_says_its_limit(desk):
    desk.limit("ORDER_RATE", 1)
    desk.quote((1, 1), (2, 1))
    assert holds(desk.order("buy", 1), {"limit": "ORDER_RATE", "allowed": 1, "value": 2})


def test_contingency_suspends_cancel_on_disconnect(desk):
    desk.limit("CANCEL_ON_DISCONNECT", 1)
    desk.rest("buy", 1)
    desk.ok("risk_functions", enabled=False)
    desk.ok("disconnect", user="a1")
    assert desk.events == []
