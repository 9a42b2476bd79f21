import pytest

from tests.engine.desk import leg, why
from tests.engine.wire import holds

USERS = ["a1", "a2", "b1", "z1"]
SCOPES = [
    ({"user": "a2"}, ["a2"], []),
    ({"ptlg": "BASE"}, ["a1", "a2"], ["BASE"]),
    ({"ptlg": "ALGO"}, ["b1"], ["ALGO"]),
    ({"participant": "A"}, ["a1", "a2", "b1"], ["BASE", "ALGO"]),
    ({"clearer": "CZ"}, ["z1"], ["OTHER"]),
]


@pytest.mark.parametrize("op", ["stop", "mass_cancel", "kill"])
@pytest.mark.parametrize("scope, users, groups", SCOPES)
def test_a_button_acts_on_its_scope_and_no_more(desk, op, scope, users, groups):
    for who in USERS:
        desk.rest("buy", 1, user=who, id="x", tif="gtc")
        desk.quote((90, 1), (110, 1), user=who)
        desk.block(leg("buy", 1), user=who, counterparty="A" if who == "z1" else "Z")
    reply = desk.ok(op, **scope)
    stops, cancels = op != "mass_cancel", op != "stop"
    assert (reply.get("cancelled"), reply.get("remaining")) == ((4 * len(users), 0) if cancels else (None, None))
    assert sum(event["cancelled"] for event in desk.emitted("button")) == 4 * len(users) * cancels
    assert [reason for _, reason in desk.cancellations()] == [op] * 4 * len(users) * cancels
    desk.restart()
    assert [who for who in USERS if desk.status("x", who) == (0, 0)] == users * cancels
    assert [who for who in USERS if why(desk.order("buy", 1, user=who)) == "stopped"] == users * stops
    assert [name for name in ("BASE", "ALGO", "OTHER") if desk.blocks(name) == ["STOP"]] == groups * stops
    desk.ok("unstop", **scope)
    assert {why(desk.order("buy", 1, user=who)) for who in USERS} == {"ok"}


def test_the_stop_of_an_id_and_of_its_group_are_lifted_apart(desk):
    for lifted in ({"user": "a1"}, {"participant": "A"}):
        desk.ok("stop", user="a1")
        desk.ok("stop", ptlg="BASE")
        desk.ok("unstop", **lifted)
        assert why(desk.order("buy", 1)) == "stopped"


@pytest.mark.parametrize("scope", [{"user": "b1"}, {"ptlg": "ALGO"}, {"participant": "A"}])
def test_an_unstop_that_names_an_older_stop_is_refused(desk, scope):
    older = desk.ok("stop", **scope)["stop_id"]
    desk.restart()
    newer = desk.ok("kill", **(scope if "user" in scope else {"ptlg": "ALGO"}))["stop_id"]
    assert why(desk.send("unstop", **scope, stop_id=older)) == "stale_stop"
    assert why(desk.order("buy", 1, user="b1")) == "stopped"
    desk.ok("unstop", **scope, stop_id=newer)
    assert why(desk.order("buy", 1, user="b1")) == "ok"


@pytest.mark.parametrize(
    "scope, reason",
    [
        ({}, "invalid"),
        ({"ptlg": "BASE", "participant": "A"}, "invalid"),
        ({"ptlg": "NONE"}, "unknown_group"),
        ({"participant": "NONE"}, "unknown_group"),
        ({"user": "NONE"}, "unknown_user"),
    ],
)
def test_a_button_needs_exactly_one_known_target(desk, scope, reason):
    assert why(desk.send("kill", **scope)) == reason


def test_what_the_session_protects_is_cancelled_at_the_first_moment_allowed(desk):
    id = desk.rest("buy", 1, tif="gtc")
    desk.rest("buy", 1, user="b1")
    desk.ok("session", phase="closed")
    assert why(desk.cancel(id)) == why(desk.block(leg("buy", 1))) == why(desk.quote((1, 1))) == "session"
    for _ in range(2):
        assert holds(desk.ok("kill", ptlg="BASE"), {"cancelled": 0, "remaining": 1})
    assert desk.ok("group_detail", ptlg="BASE")["remaining"] == 1
    desk.ok("unstop", ptlg="BASE")
    desk.restart()
    desk.ok("session", phase="open")
    assert desk.cancellations() == [(id, "kill")]
    assert desk.ok("group_detail", ptlg="BASE")["remaining"] == 0


def test_an_outside_venue_is_asked_and_the_orders_remain_until_it_confirms(outside):
    id = outside.rest("buy", 2)
    outside.rest("buy", 1, tif="fak")
    outside.block(leg("buy", 1), counterparty="Z")
    assert holds(outside.ok("kill", ptlg="BASE"), {"cancelled": 1, "remaining": 1})
    assert holds(outside.emitted("route"), [{"action": "cancel", "id": id}])
    assert outside.counter("OPEN_FUTURES_LONG") == 200
    outside.ok("done", user="a1", id=id)
    assert outside.cancellations() == [(id, "kill")]
    assert holds(outside.ok("kill", ptlg="BASE"), {"cancelled": 0, "remaining": 0})


def test_a_closed_session_keeps_a_quote_but_not_an_inactive_order(desk):
    desk.quote((1, 1))
    desk.rest("buy", 1, user="a2", inactive=True)
    desk.ok("session", phase="closed")
    assert why(desk.quote()) == "session" and desk.quote(user="a2")["ok"]
    assert holds(desk.ok("mass_cancel", ptlg="BASE"), {"cancelled": 1, "remaining": 1})


def test_a_pending_cancellation_spares_the_ids_other_orders(desk):
    desk.limit("CANCEL_ON_DISCONNECT", 1)
    day_order, _ = desk.rest("buy", 1), desk.rest("buy", 1, tif="gtc")
    desk.ok("session", phase="closed")
    desk.ok("disconnect", user="a1")
    desk.ok("session", phase="open")
    assert desk.cancellations() == [(day_order, "disconnect")]
