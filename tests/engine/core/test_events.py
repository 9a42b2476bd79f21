"""Each event whole, since gateways, alerts and reports read its fields."""

from tests.engine.desk import leg, limit
from tests.engine.wire import holds

BASE = {"ptlg": "BASE", "clearer": "CA", "participant": "A"}


def test_fill_and_cancelled(desk):
    desk.rest("sell", 5, 101, id="x")
    desk.rest("buy", 2, 102, user="z1", id="y")
    fill = {"event": "fill", "seq": 1, "series": "FUT", "price": "101", "qty": 2, "filled": 2, "trade": 1}
    assert desk.events == [
        fill | {"user": "a1", "id": "x", "side": "sell", "open": 3, "aggressor": False},
        fill | {"user": "z1", "id": "y", "side": "buy", "open": 0, "aggressor": True},
    ]
    desk.cancel("x")
    order = {"id": "x", "series": "FUT", "side": "sell", "price": "101", "qty": 3, "filled": 2}
    assert desk.events == [{"event": "cancelled", "user": "a1", "seq": 2, **order, "reason": "user"}]


def test_a_block_trade_fills_both_reports_leg_by_leg(desk):
    desk.block(leg("buy", 2), leg("sell", 1, "PUT"), counterparty="Z")
    desk.block(leg("sell", 2), leg("buy", 1, "PUT"), user="z1", counterparty="A")
    names = ["user", "series", "side", "qty", "filled", "open", "aggressor"]
    assert [[event[name] for name in names] for event in desk.events] == [
        ["a1", "FUT", "buy", 2, 2, 1, False],
        ["z1", "FUT", "sell", 2, 2, 1, True],
        ["a1", "PUT", "sell", 1, 3, 0, False],
        ["z1", "PUT", "buy", 1, 3, 0, True],
    ]


def test_level_refused_and_unblocked(desk):
    desk.limit("OPEN_BUY", 4, "HSIF")
    desk.rest("buy", 2, id="x")
    counter = {"counter": "OPEN_BUY", "tradable": "HSIF"}
    cause = {"user": "a1", "id": "x", "side": "buy", "series": "FUT"}
    assert desk.events == [{"event": "level", **BASE, **counter, "level": "notice", "value": 2, "limit": 4, **cause}]
    desk.limit("OPEN_BUY", 1, "HSIF")
    over = {**BASE, **counter, "value": 2, "limit": 1}
    assert desk.events == [{"event": "level", **over, "level": "breach", **dict.fromkeys(cause)}]
    desk.amend("x", qty=1)
    assert desk.events == [{"event": "refused", **over, **cause, "qty": 1, "reason": "position", "code": -850014}]
    desk.cancel("x")
    desk.unblock("POSITION", "HSIF")
    assert desk.events == [{"event": "unblocked", **BASE, "check": "POSITION", "tradable": "HSIF"}]


def test_a_block_trade_is_named_as_the_cause_of_its_breach(desk):
    desk.limit("BLOCK_SOLD", 0, "HSIF")
    desk.block(leg("buy", 1), user="b1", id="x")
    assert holds(desk.emitted("level"), [{**BASE, "counter": "BLOCK_SOLD", "user": "b1", "id": "x"}])


def test_button_and_risk_functions(desk):
    for op, who in (("stop", None), ("unstop", "a1")):
        desk.ok(op, **({"user": who} if who else {"ptlg": "BASE"}))
        assert desk.events == [{"event": "button", **BASE, "action": op, "user": who, "cancelled": 0, "remaining": 0}]
    for expected in ([{"event": "risk_functions", "enabled": False}], []):
        desk.ok("risk_functions", enabled=False)
        assert desk.events == expected


def test_rolled_carries_each_counters_first_peak_with_the_limit_of_that_moment(desk):
    desk.batch(limit("OPEN_BUY", 50, "HSIF"), limit("MAX_SIZE", 60, "HSIF"))
    for seconds in (1, 2):
        desk.clock(seconds)
        desk.cancel(desk.rest("buy", 3))
        desk.batch(limit("OPEN_BUY", 99, "HSIF"), limit("MAX_SIZE", 99, "HSIF"))
    desk.block(leg("buy", 7))
    desk.restart()
    desk.roll()
    [event] = desk.events
    assert holds(event, {"event": "rolled", "date": "2026-11-17", "previous": "2026-11-16"})
    peaks = {(peak["counter"], peak["tradable"]): peak for peak in event["peaks"]}
    first = {**BASE, "value": 3, "at": "2026-11-16T09:30:01.000000+08:00"}
    assert holds(peaks["OPEN_BUY", "HSIF"], first | {"limit": 50})
    assert holds(peaks["MAX_SIZE", "HSIF"], first | {"limit": 60})
    assert [peaks[name, "HSIFUT"]["value"] for name in ("MAX_SIZE", "MAX_BLOCK_SIZE")] == [3, 7]
    assert desk.ok("peaks")["peaks"] == []


def test_what_is_routed_to_an_outside_venue_and_what_comes_back(outside):
    terms = {"tif": "gtd", "until": "2026-12-01", "customer": "c"}
    outside.rest("sell", 5, id="x", **terms)
    route = {"event": "route", "user": "a1", "id": "x", "series": "FUT", "side": "sell", "price": "100", "qty": 5}
    assert outside.events == [route | terms | {"action": "order"}]
    outside.amend("x", price=101)
    outside.amend("x", qty=6, info="i")
    assert outside.events == [route | terms | {"action": "amend", "price": "101", "qty": 6, "info": "i"}]
    outside.fill("x", 1, "t")
    assert holds(outside.events, [{"event": "fill", "side": "sell", "trade_id": "t", "open": 4, "aggressor": False}])
    outside.ok("done", user="a1", id="x", text="Halted")
    assert holds(outside.events, [{"event": "cancelled", "reason": "venue", "text": "Halted", "qty": 4, "filled": 1}])


def test_the_live_feed_learns_of_each_kind_of_change(desk):
    def fed():
        return [view["ptlg"] for view in desk.machine.take_changed()]

    fed()
    steps = [
        lambda: desk.rest("buy", 1, id="x", tif="gtc"),
        lambda: desk.amend("x", qty=2),
        lambda: desk.limit("ORDER_RATE", 0),
        lambda: desk.limit("ORDER_RATE", 5),
        lambda: desk.unblock("ORDER_RATE"),
        lambda: desk.clock(300),
        lambda: (desk.ok("session", phase="closed"), desk.ok("mass_cancel", user="a1")),
    ]
    for number, step in enumerate(steps):
        step()
        assert (fed(), fed()) == (["BASE"], []), number
    desk.ok("group", ptlg="NEW", clearer="CA", participant="A")
    assert fed() == ["NEW"]


def test_a_tradable_that_was_only_looked_at_is_not_shown(desk):
    desk.check("buy", 1)
    assert desk.ok("group_detail", ptlg="BASE")["tradables"] == {}


def test_an_engine_that_keeps_no_events_keeps_none(outside):
    id = outside.rest("buy", 2)
    outside.machine = type(outside.machine).restore(outside.machine.snapshot(), events=False)
    fill = {"qty": 1, "price": 1, "trade_id": "t"}
    for op, fields in (("fill", fill), ("bust", {"trade_id": "t"}), ("cancel", {}), ("done", {})):
        outside.ok(op, user="a1", id=id, **fields)
        assert outside.events == []
