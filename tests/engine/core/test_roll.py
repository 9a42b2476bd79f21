import pytest

from tests.engine.desk import combination, group, instrument, leg, limit, remove, user, why
from tests.engine.wire import holds


def test_what_lapses_and_what_stays(desk):
    desk.trade("buy", 1)
    desk.block(leg("buy", 1))
    desk.rest("buy", 1, id="day")
    desk.rest("buy", 1, id="today", tif="gtd", until="2026-11-16")
    desk.quote((90, 1), id="q")
    desk.block(leg("buy", 1), counterparty="Z", id="waiting")
    desk.rest("buy", 3, 101, id="tomorrow", tif="gtd", until="2026-11-17")
    desk.rest("buy", 4, 101, id="gtc", tif="gtc")
    desk.rest("sell", 1, user="z1")
    assert desk.roll() == {"ok": True, "rolled": True, "date": "2026-11-17"}
    assert desk.cancellations() == [(id, "lapsed") for id in ("day", "today", "q.bid", "waiting")]
    counters = {k: v for k, v in desk.ok("counters", ptlg="BASE")["counters"].items() if v not in (0, "0")}
    assert counters == {f"{kind}_FUTURES_LONG": "600" for kind in ("OPEN", "GROSS", "NET")} | {"ACTIVE_USERS": 2}
    position = {k: v for k, v in desk.ok("counters", ptlg="BASE", tradable="HSIF")["counters"].items() if v}
    assert position == {"OPEN_BUY": 6, "TOTAL_BUY": 6, "TOTAL_NET_BUY": 6}
    assert [why(desk.order("buy", 1, id=id)) for id in ("day", "gtc")] == ["ok", "duplicate_id"]
    assert why(desk.send("status", user="a1", id="today")) == "unknown_order"
    desk.rest("sell", 3, user="z1")
    assert (desk.status("tomorrow"), desk.status("gtc")) == ((3, 0), (1, 3))


def test_midnight_is_no_roll(desk):
    desk.trade("buy", 1)
    id = desk.rest("buy", 1)
    desk.clock(86_400)
    assert (desk.status(id), desk.counter("GROSS_FUTURES_LONG")) == ((0, 1), 200)


def test_blocks_and_stops_last(desk):
    desk.trade("buy", 2)
    desk.batch(limit("GROSS_FUTURES", 1), limit("THROTTLE_FUTURES", 1), limit("TRADED_NET", 1, "HSIF"))
    desk.ok("stop", ptlg="BASE")
    desk.ok("stop", user="a2")
    desk.roll(user("a2", "A", "ALGO"))
    desk.restart()
    assert desk.blocks() == ["EXPOSURE", "POSITION:HSIF", "STOP", "THROTTLE"]
    assert [why(desk.order("buy", 1, user=who)) for who in ("a2", "b1")] == ["stopped", "ok"]
    assert desk.unblock("EXPOSURE")["ok"]


def test_good_till_orders_that_breach_in_the_new_day_all_stay(desk):
    desk.limit("NET_FUTURES", 200)
    desk.trade("sell", 2)
    id = desk.rest("buy", 4, tif="gtc")
    assert desk.blocks() == []
    desk.roll()
    assert (desk.blocks(), desk.status(id)) == (["EXPOSURE"], (0, 4))


def test_limits_are_tested_only_against_the_new_day(desk):
    desk.limit("GROSS_FUTURES", 500)
    desk.trade("buy", 3)
    desk.rest("buy", 1, tif="gtc")
    desk.roll(limit("GROSS_FUTURES", 100), instrument("FUT", long_umr=1000), limit("FUTURES_COEFFICIENT", 10))
    assert holds(desk.emitted("level"), [{"counter": "GROSS_FUTURES_LONG", "level": "warning", "value": 100}])


@pytest.mark.parametrize("date", ["2026-11-16", "2026-11-15"])
def test_a_roll_that_is_not_later_changes_nothing_nor_does_its_batch(desk, date):
    desk.rest("buy", 1)
    before = desk.machine.snapshot()
    reply = desk.batch(limit("ORDER_RATE", 0), {"op": "roll", "date": date})
    assert reply == {"ok": True, "rolled": False, "date": "2026-11-16"}
    assert (desk.events, desk.machine.snapshot()) == ([], before)


def test_an_expired_series_goes_with_its_orders_and_its_combinations(desk):
    desk.list("FUT", expiry="2026-11-17")
    ids = [desk.rest("buy", 1, series=series, tif="gtc") for series in ("FUT", "SPREAD", "MINI")]
    desk.roll()
    assert desk.cancellations() == []
    desk.roll()
    assert desk.cancellations() == [(id, "expired") for id in ids[:2]]
    assert [why(desk.order("buy", 1, series=name)) for name in ("FUT", "SPREAD")] == ["unknown_series"] * 2
    assert desk.counter("OPEN_BUY", "HSIF") == 1
    desk.restart()


def test_a_removed_groups_ids_and_orders_go_to_base(desk):
    desk.rest("buy", 2, user="b1", tif="gtc")
    assert desk.roll(remove("group", "ALGO"))["ok"]
    assert (desk.counter("ACTIVE_USERS"), desk.counter("OPEN_BUY", "HSIF")) == (3, 2)
    assert why(desk.send("counters", ptlg="ALGO")) == "unknown_group"


def test_base_goes_only_with_its_whole_participant(desk):
    assert why(desk.roll(remove("group", "OTHER"))) == "invalid"
    assert why(desk.roll(remove("user", "a1"), remove("user", "a2"), remove("group", "BASE"))) == "invalid"
    gone = [remove("user", "z1"), remove("group", "OTHER")]
    assert why(desk.roll(*gone, user("z2", "Z"))) == "unknown_group"
    assert why(desk.roll(*gone, remove("group", "NONE"), remove("user", "NONE"), remove("series", "NONE"))) == "ok"
    assert why(desk.block(leg("buy", 1), counterparty="Z")) == "unknown_group"
    assert why(desk.batch(group("OTHER", "Z", True, "NEW"), user("z1", "Z"))) == "ok"


def test_a_removed_id_loses_its_orders_and_keeps_its_event_numbers(desk):
    id = desk.rest("buy", 1, tif="gtc")
    desk.roll(remove("user", "a1"))
    assert desk.cancellations() == [(id, "removed")]
    assert (desk.book(), why(desk.order("buy", 1))) == ([[], []], "unknown_user")
    desk.restart()
    desk.batch(user("a1", "A"))
    desk.cancel(desk.rest("buy", 1))
    assert holds(desk.events, [{"seq": 2}])


def test_a_removed_tradable_loses_its_limits_in_that_group(desk):
    desk.batch(limit("MAX_SIZE", 0, "HSIF"), limit("MAX_SIZE", 0, "HSIF", "ALGO"))
    desk.roll(remove("tradable", "HSIF", ptlg="BASE"))
    assert [why(desk.order("buy", 1, user=who)) for who in ("a1", "b1")] == ["ok", "max_size"]
    desk.roll(remove("tradable", "HSIF"))
    assert why(desk.order("buy", 1, user="b1")) == "ok"


def test_a_series_can_be_removed_and_listed_anew_with_its_combination(desk):
    desk.rest("buy", 1, tif="gtc")
    desk.rest("buy", 1, series="SPREAD", tif="gtc")
    assert desk.roll(remove("series", "FUT"), instrument("FUT", short_umr=7), combination("SPREAD", FUT=-1, MINI=2))[
        "ok"
    ]
    assert desk.book() == desk.book("SPREAD") == [[], []]
    desk.rest("buy", 1, series="SPREAD")
    assert desk.counter("GROSS_FUTURES_SHORT") == 7
    desk.restart()


def test_a_good_till_order_follows_its_series_into_another_class(desk):
    desk.rest("buy", 2, tif="gtc")
    desk.roll(instrument("FUT", class_="MHIFUT"))
    assert (desk.counter("OPEN_BUY", "HSIFUT"), desk.counter("OPEN_BUY", "MHIFUT")) == (0, 2)


def test_require_protects_a_block_or_stop_that_its_author_has_not_seen(desk):
    def roll(**seen):
        return why(desk.roll({"op": "require", "ptlg": "ALGO", **seen}))

    desk.limit("ORDER_RATE", 0, ptlg="ALGO")
    assert (roll(), roll(blocks=["ORDER_RATE"])) == ("protected", "ok")
    seen = {"blocks": ["ORDER_RATE", "STOP"], "stop_id": desk.ok("stop", ptlg="ALGO")["stop_id"]}
    assert roll(**seen) == "ok"
    desk.ok("stop", ptlg="ALGO")
    assert roll(**seen) == "protected"


def test_the_last_trade_stays_the_collars_reference_where_there_is_no_settlement_price(desk):
    desk.trade("buy", 1)
    desk.roll(limit("PRICE_COLLAR", 0, "HSIF"))
    assert why(desk.order("buy", 1, 101)) == "price_collar"


def test_nothing_of_the_old_day_refers_to_a_removed_series(desk):
    desk.quote((1, 1))
    desk.rest("buy", 1)
    desk.roll(remove("series", "FUT"))
    desk.restart()
    assert desk.counter("OPEN_BUY", "HSIF") == 0


def test_yesterdays_order_is_no_part_of_todays_order_rate(desk):
    desk.rest("buy", 1, user="a2", tif="gtc")
    desk.roll()
    id = desk.rest("buy", 1)
    assert holds(desk.ok("explain", ptlg="BASE", counter="ORDER_RATE")["orders"], [{"id": id}])


def test_no_lapsed_order_is_blamed_for_the_new_days_breach(desk):
    desk.rest("buy", 1, tif="gtc")
    desk.rest("buy", 1)
    desk.roll(limit("GROSS_FUTURES", 1))
    assert holds(desk.emitted("level"), [{"level": "breach", "id": None}])
