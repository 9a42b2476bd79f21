import pytest

from tests.engine.market.floor import CALLS, FAR, NEAR, PUT


def call(floor, kind, price=None, clearer="CA", **fields):
    reply = floor.ok("margin_call", kind=kind, clearer=clearer, prices={NEAR: price} if price else {}, **fields)
    return [int(reply[key]) for key in ("collateral", "variation", "margin", "call")] + [reply["collected"]]


def test_a_block_trade_is_cleared_on_both_sides(floor):
    leg = {"series": NEAR, "side": "buy", "price": 26000, "qty": 100}
    floor.ok("block", user="A", id="1", legs=[leg], counterparty="PB")
    assert floor.position("A") == (0, 0)
    floor.ok("block", user="B", id="1", legs=[leg | {"side": "sell"}], counterparty="PA")
    floor.ok("block", user="C", id="1", legs=[leg])
    assert [floor.position(user) for user in "ABC"] == [(100, 0), (0, 100), (100, 100)]


def test_before_finalizing_a_night_trade_only_opens(floor):
    floor.trade("B", "A", 5, 26000)
    floor.phase("after_hours")
    floor.trade("A", "B", 2, 26000, position="close")
    assert floor.position("A", which="next") == (2, 5)
    assert "finalize" in floor.send("net_down", participant="PA", series=NEAR, qty=1)["text"]
    floor.ok("finalize")
    floor.restart()
    assert "at most 2" in floor.send("net_down", participant="PA", series=NEAR, qty=3)["text"]
    floor.ok("net_down", participant="PA", series=NEAR, qty=2)
    assert (floor.position("A"), floor.position("A", which="next")) == ((0, 5), (0, 3))
    take_up = {"participant": "PA", "series": NEAR, "side": "buy", "price": 26000, "qty": 1}
    assert floor.send("take_up", **take_up)["reason"] == "session"
    floor.ok("take_up", **take_up, t1=True, position="close")
    assert (floor.position("A"), floor.position("A", which="next")) == ((0, 5), (0, 2))


def test_a_trade_given_up_in_this_market_moves_once_and_only_to_its_taker(floor):
    trade = floor.trade("A", "B", 3, 26000, give_up="PC")
    take_up = {"series": NEAR, "side": "buy", "price": 26000, "qty": 3, "trade": trade}
    assert floor.ok("give_ups", participant="PB")["give_ups"] == []
    assert floor.ok("give_ups", participant="PC")["give_ups"][0]["yours"]
    assert floor.send("take_up", participant="PB", **take_up)["reason"] == "unknown_trade"
    assert floor.send("take_up", participant="PC", **take_up | {"qty": 4})["reason"] == "invalid"
    floor.restart()
    floor.ok("take_up", participant="PC", **take_up)
    floor.restart()
    assert [floor.position(user) for user in "ABC"] == [(0, 0), (0, 3), (3, 0)]
    assert "already" in floor.send("take_up", participant="PC", **take_up)["text"]
    floor.ok("cancel_trade", trade=trade, notation=20000)
    assert [floor.position(user) for user in "ABC"] == [(0, 0)] * 3


def test_a_market_open_call_is_on_the_mornings_positions_in_night_products(floor):
    floor.trade("A", "B", 100, 26000)
    floor.trade("A", "B", 1, 500, CALLS[1])
    assert call(floor, "day_end") == [0, 0, 6_060_000, 6_060_000, True]
    floor.ok("roll", date="2026-11-17")
    floor.phase("pre_open")
    floor.order("A", "buy", 10, 25600)
    floor.order("B", "sell", 10, 25600)
    floor.phase("open")
    floor.trade("C", "B", 1, 25000)
    floor.restart()
    assert call(floor, "market_open", 25601) == [6_000_000, 1_995_000, 6_000_000, 1_995_000, False]
    assert call(floor, "market_open") == [6_000_000, 2_000_000, 6_000_000, 2_000_000, True]
    assert call(floor, "market_open") == [6_000_000, 0, 6_000_000, 0, False]
    assert call(floor, "day_end", 25500) == [6_060_000, 550_000, 6_660_000, 1_150_000, True]


def test_a_far_month_without_trades_moves_with_the_spot_month(floor):
    floor.trade("A", "B", 1, 26050, FAR)
    floor.ok("roll", date="2026-11-17")
    floor.trade("C", "B", 1, 25900)
    assert call(floor, "market_open")[1] == 5000
    floor.ok("settlement")
    assert [floor.ok("depth", series=name)["series"]["settlement"] for name in (NEAR, FAR)] == ["25900", "25950"]


def test_a_scheduled_call_is_made_once_and_none_after_hours(floor):
    floor.trade("A", "B", 1, 26100)
    assert call(floor, "day_end", once=True) == call(floor, "day_end", once=True) == [0, 5000, 60_000, 65_000, True]
    assert floor.ok("calls")["total"] == 1
    assert floor.send("margin_call", kind="day_end", clearer="CX")["reason"] == "unknown_clearer"
    floor.phase("after_hours", underlying="HSI")
    assert floor.send("margin_call", kind="day_end", clearer="CA")["reason"] == "session"


def test_a_call_without_a_price_names_the_series(floor):
    floor.list("NEW", "future")
    floor.ok("take_up", participant="PA", series="NEW", side="buy", price=5, qty=1)
    assert "NEW" in floor.send("margin_call", kind="day_end", clearer="CA")["text"]


def test_variation_is_converted_to_hong_kong_dollars(floor):
    floor.list("CUS", "future", underlying="CUS", tick="0.0001", multiplier=100_000, currency_rate="1.1")
    floor.trade("A", "B", 2, "7.1000", "CUS")
    assert floor.ok("margin_call", kind="day_end", clearer="CA", prices={"CUS": "7.0999"})["variation"] == "22"


def test_an_expired_position_is_settled_and_frees_its_collateral(floor):
    floor.trade("A", "B", 1, 26000)
    call(floor, "day_end")
    floor.ok("settlement", prices={NEAR: 26010})
    floor.ok("roll", date="2026-12-31")
    floor.restart()
    assert call(floor, "day_end") == [60_000, -500, 0, -60_500, True]
    floor.ok("roll", date="2027-01-04")
    assert floor.ok("accounts", clearer="CA")["positions"] == []


@pytest.mark.parametrize("restarts", ["never", "before", "after"])
def test_a_series_that_is_listed_again_takes_over_the_accounts_that_await_settlement(floor, restarts):
    floor.trade("A", "B", 1, 26000)
    floor.ok("settlement", prices={NEAR: 26010})
    floor.ok("roll", date="2026-12-31")
    if restarts == "before":
        floor.restart()
    floor.list(NEAR, "future", expiry="2036-12-30")
    if restarts == "after":
        floor.restart()
    assert floor.position("A", which="overnight") == (1, 0)
    floor.trade("A", "B", 2, 26000)
    assert [row["series"] for row in floor.ok("accounts", clearer="CA")["positions"]] == [NEAR]
    assert call(floor, "day_end", 26000)[1] == -500


def test_a_clearer_over_its_capital_is_told_then_reported_then_closed_out(floor):
    def state():
        floor.ok("tick", at=f"2026-11-16T20:{floor.count:02}:00")
        floor.restart()
        return floor.ok("capital", clearer="CA")["clearers"][0]["state"]

    floor.ok("capital_limit", clearer="CA", limit=600_000)
    floor.phase("after_hours")
    floor.trade("A", "B", 10, 26000)
    assert state() == "within"
    floor.trade("C", "B", 1, 25900)
    assert state() == "over"
    floor.ok("deposit", clearer="CA", amount=12_500)
    assert state() == "covered"
    floor.trade("A", "B", 1, 25900)
    assert state() == "over"
    floor.trade("A", "B", 1, 25900)
    assert state() == "adding"
    alerts = [event.get("alert") for event in floor.emitted("capital_state")]
    assert alerts == ["warning", "info", "warning", "breach"]

    assert "disconnect" in floor.send("close_out", clearer="CA")["text"].lower()
    floor.order("A", "buy", 1, 25000, t1=True)
    assert floor.ok("disconnect_clearer", clearer="CA")["cancelled"] == 1
    floor.ok("unstop", clearer="CA")
    floor.restart()
    assert not floor.order("A", "buy", 1, 25000, t1=True)["ok"]
    floor.order("B", "buy", 8, 25890, t1=True)
    floor.order("B", "buy", 8, 24800, t1=True)
    assert floor.ok("close_out", clearer="CA") == {"ok": True, "closed": 8, "remaining": 4}
    assert (floor.counter("A", "TRADED_SOLD"), state()) == (8, "within")
    floor.ok("disconnect_clearer", clearer="CA", disconnected=False)
    assert floor.order("A", "buy", 1, 25000, t1=True)["ok"]


def test_a_checked_take_up_is_near_a_price_of_the_day(floor):
    def take_up(price, series=NEAR):
        terms = {"participant": "PA", "series": series, "side": "buy", "qty": 1, "check_price": True}
        return floor.send("take_up", price=price, **terms).get("reason")

    assert [take_up(price) for price in (25219, 25220, 26780, 26781)] == ["price_limit", None, None, "price_limit"]
    floor.trade("B", "C", 1, 28000)
    floor.trade("B", "C", 1, 26000)
    assert [take_up(price) for price in (28840, 28841)] == [None, "price_limit"]
    floor.list("HSIM7", "future")
    assert take_up(26000, "HSIM7") == "no_notation"
    assert floor.position("A") == (3, 0)


def test_a_take_up_from_outside_is_listed_and_undone_once_by_its_firm(floor):
    floor.trade("A", "B", 2, 26000)
    floor.ok("take_up", participant="PA", series=NEAR, side="sell", price=26500, qty=3, position="close")
    floor.restart()
    assert floor.ok("take_ups", clearer="CB")["total"] == 0
    (row,) = floor.ok("take_ups", clearer="CA")["take_ups"]
    assert (row["side"], row["price"], row["qty"], row["undone"]) == ("sell", "26500", 3, False)
    assert floor.send("undo_take_up", participant="PB", number=row["number"])["reason"] == "unknown_trade"
    floor.ok("undo_take_up", participant="PA", number=row["number"], why="Mistyped")
    floor.restart()
    assert "already" in floor.send("undo_take_up", participant="PA", number=row["number"])["text"]
    assert floor.position("A") == floor.position("A", which="next") == (2, 0)
    assert call(floor, "day_end", 26000)[1] == 0
    assert floor.emitted("take_up_undone")[0]["text"].endswith("sell 3 HSIZ6 at 26500. Reason: Mistyped")

    floor.ok("take_up", participant="PA", series=NEAR, side="buy", price=26000, qty=1)
    floor.ok("finalize")
    assert floor.send("undo_take_up", participant="PA", number=2)["reason"] == "session"
    floor.ok("roll", date="2026-11-17")
    floor.ok("take_up", participant="PA", series=NEAR, side="buy", price=26000, qty=1)
    assert [row["number"] for row in floor.ok("take_ups")["take_ups"]] == [3]


def test_a_calls_lines_add_up_to_it_and_are_kept_for_the_last_six(floor):
    floor.trade("B", "A", 2, 26100)
    floor.trade("A", "C", 1, 480, CALLS[1])
    made = floor.ok("margin_call", kind="day_end", clearer="CB")
    floor.restart()
    lines = floor.ok("call_lines", number=made["number"], clearer="CB")["lines"]
    assert [tuple(line.values()) for line in lines] == [
        ("PC", CALLS[1], 0, 1, "500", "1000", "60000", "0", "61000"),
        ("PB", NEAR, 2, 0, "26000", "10000", "120000", "0", "130000"),
    ]
    assert made["call"] == "191000"
    assert not floor.send("call_lines", number=made["number"], clearer="CA")["ok"]
    for _ in range(6):
        floor.ok("margin_call", kind="day_end", clearer="CB")
    assert [row["number"] for row in floor.ok("calls")["calls"]] == [7, 6, 5, 4, 3, 2, None]


def test_only_an_instrument_that_resettles_brings_its_old_price_back(floor):
    def price():
        floor.restart()
        return floor.ok("depth", series=NEAR)["series"]["settlement"]

    floor.trade("A", "B", 1, 26100)
    floor.ok("finalize", prices={})
    floor.list(NEAR, "future", settlement=26000)
    assert (price(), floor.ok("settled", series=[NEAR, PUT])["prices"]) == ("26100", {NEAR: "26100"})
    floor.list(NEAR, "future", settlement=26000, resettle=True)
    assert (price(), floor.ok("settled", series=[NEAR])["prices"]) == ("26000", {})
    floor.ok("settlement")
    assert price() == "26100"
