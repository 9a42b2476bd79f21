"""Where the risk rules meet sessions, auctions and tailor-made combinations."""

import pytest

from tests.engine.desk import instrument, leg, limit, why
from tests.engine.market.floor import CALLS, PUT, Floor
from tests.engine.wire import Wire, holds
from tradeguard.engine.journal.records import Record
from tradeguard.engine.journal.rerun import rerun
from tradeguard.engine.protocol.codec import encode


def test_a_block_holds_whatever_the_session_allows(desk):
    id = desk.rest("buy", 2)
    desk.ok("session", phase="pre_open")
    assert why(desk.order("buy", 1, tif="fak")) == "session" and desk.events == []
    desk.ok("stop", user="a1")
    assert why(desk.amend(id, qty=1)) == why(desk.order("buy", 1, None, auction=True)) == "stopped"


def test_the_session_judges_every_leg_and_side(desk):
    desk.list("MINI", class_="MHIFUT", underlying="MHI", settlement=100, after_hours="always", expiry="2026-12-30")
    desk.ok("session", phase="pre_open", underlying="MHI")
    desk.list("FUT", underlying="HSI", expiry="2026-12-30")
    assert why(desk.block(leg("buy", 1), leg("buy", 1, "MINI"))) == "session"
    desk.ok("session", phase="after_hours")
    assert why(desk.quote((80, 1), (90, 1), "MINI")) == "price_limit"


def test_an_auction_order_has_no_price(desk):
    desk.ok("session", phase="pre_open")
    id = desk.rest("buy", 1, None, auction=True)
    assert why(desk.amend(id, price=100)) == "invalid"
    desk.cancel(id)
    assert holds(desk.events, [{"price": None}])
    desk.cancel(desk.rest("buy", 1, info="priced"))
    assert holds(desk.events, [{"price": "100"}])
    desk.rest("buy", 1), desk.rest("sell", 5, user="z1")
    assert desk.ok("session", phase="allocation")["auctions"][0]["qty"] == 1
    assert {event["id"] for event in desk.events if "id" in event}.isdisjoint([id])
    assert (desk.status(id), desk.book()) == ((0, 0), [[], [(100, 4)]])


def test_activating_is_a_message_and_an_order_with_texts_is_collared(desk):
    desk.list("FUT", settlement=100)
    desk.batch(limit("MESSAGE_RATE", 2), limit("PRICE_COLLAR", 0, "HSIF"))
    assert why(desk.order("buy", 1, 101, info="i")) == "price_collar"
    desk.ok("activate", user="a1", id=desk.rest("buy", 1, inactive=True))
    assert why(desk.order("buy", 1)) == "message_rate"


def test_rarer_fields_and_the_time_are_kept(desk):
    desk.rest("buy", 1, give_up="Z")
    assert holds(desk.ok("orders", user="a1")["orders"], [{"give_up": "Z", "at": "2026-11-16T09:30:00.000000+08:00"}])
    assert desk.order("buy", 1, 0, "SPREAD", position=["open", "close"])["ok"]


def test_an_outside_venue_holds_no_inactive_order(outside):
    assert why(outside.order("buy", 1, inactive=True)) == "invalid"


def test_a_disconnected_clearer_is_refused_and_no_other(desk):
    desk.ok("disconnect_clearer", clearer="CZ")
    assert [why(desk.order("buy", 1, user=who)) for who in ("z1", "a1")] == ["suspended", "ok"]


def test_a_refused_combination_leaves_nothing_to_the_next_of_its_name():
    floor = Floor()
    floor.ok("limit", ptlg="GA", name="MAX_SIZE", value=1, tradable="TMC")
    assert why(floor.tmc("A", "buy", 2, 10)) == "max_size"
    series = floor.tmc("A", "buy", 1, 10, [{"series": name, "ratio": 1} for name in (CALLS[1], PUT)])["series"]
    assert floor.counter("A", "OPEN_BUY", "HSIP") == 1
    floor.ok("delete_tmc", series=series)
    assert why(floor.order("A", "buy", 1, 10, series)) == "unknown_series"


@pytest.mark.parametrize("until", ["1970-01-01", "2026-12-01"])
def test_a_fresh_engine_is_open_at_the_epoch_with_no_business_date(until):
    wire = Wire()
    assert holds(wire.ok("overview"), {"date": None, "at": "1970-01-01T08:00:00.000000+08:00"})
    wire.ok("group", ptlg="G", clearer="C", participant="P", base=True)
    wire.ok("user", user="u", participant="P")
    wire.ok(**instrument("F"))
    wire.ok("order", user="u", id="1", series="F", side="buy", price=1, qty=1, tif="gtd", until=until)


@pytest.mark.parametrize("restarted", [False, True])
@pytest.mark.parametrize(
    "op, fields, volume, price",
    [
        ("bust", {"user": "a1", "id": "o", "trade_id": "T2"}, 4, "101"),
        ("correct", {"user": "a1", "id": "o", "trade_id": "T2", "qty": 5, "price": 103}, 9, "103"),
        ("correct", {"user": "a1", "id": "o", "trade_id": "T1", "qty": 5, "price": 103}, 10, "102"),
    ],
)
def test_the_market_follows_a_venues_change_of_a_trade(outside, restarted, op, fields, volume, price):
    outside.rest("buy", 20, id="o", give_up="Z")
    outside.fill("o", 1, "T1", 101), outside.fill("o", 2, "T2", 102)
    outside.ok("finalize")
    outside.fill("o", 3, "T3", 104)  # the next day's, so it sets no settlement price
    outside.ok(op, **fields)
    if restarted:
        outside.restart()
    outside.ok("settlement")
    assert holds(outside.ok("depth", series="FUT")["series"], {"volume": volume, "settlement": price})
    assert outside.ok("give_ups")["total"] == 0


def test_a_fill_with_no_price_gives_no_settlement_price(outside):
    outside.list("FUT", settlement=100)
    outside.fill(outside.rest("buy", 2, None, market=True), 2, "T1", price=0)
    assert outside.ok("settlement")["changed"] == 0


@pytest.mark.parametrize("rolls", [False, True])
def test_a_waiting_cancel_is_made_when_a_correction_opens_its_series(desk, rolls):
    id = desk.rest("buy", 1, tif="gtc")
    desk.ok("session", phase="closed", underlying="HSIFUT")
    assert desk.ok("kill", ptlg="BASE")["remaining"] == 1
    assert (desk.roll if rolls else desk.batch)(instrument("FUT", underlying="HSI"))["ok"]
    assert desk.cancellations() == [(id, "kill")]
    assert desk.order("sell", 1, user="z1")["filled"] == 0


def test_an_order_that_an_earlier_release_left_waiting_is_left_by_its_rerun(desk):
    id = desk.rest("buy", 1)
    desk.ok("session", phase="closed", underlying="HSIFUT")
    desk.ok("kill", ptlg="BASE")
    rerun(desk.machine, Record(0, "test", encode(instrument("FUT", underlying="HSI")), b'{"ok":true}'))
    assert desk.status(id) == (0, 1)
