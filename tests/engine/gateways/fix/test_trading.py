"""Trading over the acceptor. The tests share one engine, and each has a business day of its own."""

import datetime
import hashlib
from itertools import count

import pytest

from tests.engine.gateways.fix.peer import order_body
from tests.engine.server.market import BUYER, FIRST_DAY, GROUP, SECRET, SELLER, SERIES, order, set_up
from tests.support.engine import running_engine, wait_for
from tradeguard.engine.protocol.limits import NO_LIMIT

CLEARER = "HKCZZA"
_days = count(1)


def option(strike):
    fields = {"kind": "call", "type": "HSIC", "class": "HSICALL", "long_umr": 1, "short_umr": 1, "multiplier": 50}
    return {
        "op": "instrument",
        "series": f"C{strike}",
        "underlying": "HSI",
        "strike": strike,
        "expiry": "2039-12-29",
    } | fields


def max_size(value):
    return {"op": "limit", "ptlg": GROUP, "name": "MAX_SIZE", "value": value, "tradable": "HSIF"}


def roll(engine):
    date = datetime.date.fromisoformat(FIRST_DAY) + datetime.timedelta(next(_days))
    assert engine.call({"op": "roll", "date": str(date)})["rolled"]


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with running_engine(tmp_path_factory.mktemp("fix"), "--fix-port", "0") as engine:
        batch = set_up()
        drop_copy = {"op": "secret", "clearer": CLEARER, "hash": hashlib.sha256(SECRET.encode()).hexdigest()}
        batch["commands"][-1:-1] = [option(100), option(200), drop_copy]
        assert engine.call(batch)["ok"]
        yield engine


@pytest.fixture
def engine(shared):
    wait_for(lambda: shared.query({"op": "health"})["fix_connections"] == 0)
    for command in ({"op": "session", "phase": "open"}, max_size(NO_LIMIT)):
        assert shared.call(command)["ok"]
    for op in ("mass_cancel", "unstop"):
        assert shared.call({"op": op, "ptlg": GROUP})["ok"]
    roll(shared)
    return shared


@pytest.fixture
def fresh(engine, log_on):
    def fresh(user):
        client = log_on(engine, user, reset=True)
        client.drain()
        return client

    return fresh


@pytest.fixture
def buyer(fresh):
    return fresh(BUYER)


def sell(engine, id, price=100, qty=1):
    assert engine.call(order(id, "sell", price, qty, user=SELLER))["ok"]


def test_an_order_is_acknowledged_and_then_filled_at_its_average_price(engine, buyer):
    sell(engine, "s1", 99, 1)
    buyer.order("a", price=101, qty="4.00", more="|1=client 7")
    buyer.expect(f"35=8|150=0|39=0|11=a|55={SERIES}|54=1|38=4|44=101|151=4|14=0|6=0|1=client 7")
    first = buyer.expect("150=F|39=1|32=1|31=99|14=1|151=3|6=99")
    sell(engine, "s2", 101, 3)
    assert buyer.expect(f"150=F|39=2|32=3|31=101|14=4|151=0|6=100.5|37={first[37]}")[17] != first[17]
    buyer.send("H", "11=a|790=q1").expect("150=I|17=0|39=2|14=4|6=100.5|790=q1")


def test_the_rest_of_an_immediate_order_is_cancelled(engine, buyer):
    sell(engine, "s")
    buyer.order("a", qty=3, more="|59=3").expect("150=0|39=0|59=3")
    buyer.expect("150=F|39=1|151=2")
    buyer.expect("150=4|39=4|14=1|151=0|58=unfilled")


def test_a_chain_of_replaces_and_a_cancel(engine, buyer):
    buyer.order("a", price=90).expect("150=0")
    sell(engine, "s")
    buyer.replace("b", "a", 100, 5).expect("150=5|39=0|11=b|41=a|38=5|44=100|151=5|14=0")
    buyer.expect("150=F|11=b|14=1|151=4")
    buyer.order("b").expect("150=8|103=6|39=1")
    buyer.replace("a", "b").expect("35=9|434=2|102=6|39=1")
    buyer.replace("c", "b", side=2).expect("35=9|58=invalid: Side (54) can't be changed")
    buyer.cancel("d", "b").expect("150=4|39=4|11=d|41=b|14=1|151=0")
    buyer.cancel("e", "b").expect("35=9|434=1|102=0|39=4")
    buyer.cancel("f", "nothing").expect("35=9|102=1|39=8|37=NONE")
    buyer.send("H", "11=nothing").expect("150=I|39=8|103=5")


def test_an_order_sent_again_in_doubt_gets_its_status(engine, buyer):
    buyer.order("a").expect("150=0")
    buyer.send("D", "97=Y|" + order_body("a")).expect("150=I|39=0|151=1")
    assert engine.query({"op": "book", "series": SERIES})["bids"] == [["100", 1]]


def test_a_risk_refusal_carries_hkats_code(engine, buyer):
    engine.call(max_size(5))
    text = "-850008 max_size: User has exceeded max order size limit. Transaction aborted (MAX_SIZE is 5)"
    buyer.order("a", qty=6).expect(f"35=8|150=8|39=8|103=3|11=a|38=6|58={text}")
    buyer.order("a", qty=5).expect("150=0")
    buyer.replace("b", "a", qty=6).expect(f"35=9|102=2|39=0|58={text}")
    assert engine.call({"op": "kill", "ptlg": GROUP})["cancelled"] == 1
    buyer.expect("150=4|11=a|58=kill")
    assert buyer.order("c").expect("150=8")[58].startswith("-850002 stopped")


def test_what_we_cannot_do_as_asked_is_refused_with_its_cause(engine, buyer):
    for old, new, cause in [
        ("38=1", "38=1.5", "OrderQty"),
        ("38=1", "38=0", "OrderQty"),
        ("38=1", "38=-1", "OrderQty"),
        ("38=1", "38=1000000001", "OrderQty"),
        ("44=100", "44=100.5", "multiple"),
        ("|44=100", "", "Price"),
        ("40=2", "40=1", "OrdType"),
        ("54=1", "54=5", "side"),
        ("40=2", "40=2|59=6", "ExpireDate"),
        ("40=2", "40=2|59=6|432=20310231", "ExpireDate"),
        ("40=2", "40=2|59=7", "TimeInForce"),
        ("40=2", "40=2|111=1", "MaxFloor"),
        ("40=2", "40=2|18=6", "ExecInst"),
        ("11=a", "11=" + "a" * 65, "ClOrdID"),
        (SERIES, "X" * 200, "55"),
        (SERIES, "NOPE", "unknown_series"),
    ]:
        assert cause in buyer.send("D", order_body("a").replace(old, new)).expect("35=8|150=8|39=8")[58]
    buyer.send("V", "262=1").expect("35=j|380=3|372=V")
    assert engine.query({"op": "book", "series": SERIES})["bids"] == []


CONDITIONS = {
    "CashOrderQty": "152=5000",
    "DiscretionInst": "388=0",
    "DiscretionOffsetValue": "389=2",
    "DisplayQty": "1138=1",
    "EffectiveTime": "168=NOW",
    "ExpireTime": "126=NOW",
    "MaxShow": "210=0",
    "MinQty": "110=2",
    "NoStipulations": "232=1|233=MINQTY|234=5",
    "OrderPercent": "516=50",
    "OrderQty2": "192=1",
    "ParticipationRate": "849=10",
    "PegOffsetValue": "211=-0.5",
    "Price2": "640=101",
    "PriceType": "423=9",
    "QtyType": "854=0",
    "Spread": "218=5",
    "StopPx": "99=98",
    "TargetStrategy": "847=1",
    "TradingSessionID": "386=1|336=AUCTION",
    "TradingSessionSubID": "386=1|336=T|625=CLOSE",
    "Yield": "236=3.5",
}


def legs(first=1, second=2, more=""):
    return f"555=2|600=C100|623=1|624={first}{more}|600=C200|623=1|624={second}"


def test_a_field_that_would_make_another_order_is_refused_by_name(engine, buyer):
    buyer.order("a", qty=5).expect("150=0")
    combination = f"54=1|55=[N/A]|60=NOW|38=5|40=2|44=5|{legs()}"
    for name, field in CONDITIONS.items():
        for kind, body in [("D", order_body("b", qty=5)), ("AB", f"11=b|{combination}"), ("G", "11=b|41=a|38=6")]:
            answer = buyer.send(kind, f"{body}|{field}").expect("35=9" if kind == "G" else "150=8|103=11")
            assert answer[58].startswith(f"unsupported: {name} ("), kind
    assert "MaxShow" in buyer.send("G", "11=b|41=a|210=4").expect("35=9")[58]
    assert "TradingSessionID" in buyer.send("G", "11=b|41=a|386=1|336=T+1").expect("35=9")[58]
    assert "Price" in buyer.send("D", order_body("b").replace("40=2", "40=1|59=2")).expect("150=8")[58]
    for name, body in {
        "ExpireDate": f"{combination}|432=20390101",
        "TradingSessionID": f"{combination}|386=1|336=T+1",
        "LegPrice": combination.replace(legs(), legs(more="|566=7")),
        "LegQty": combination.replace(legs(), legs(more="|687=4")),
    }.items():
        assert name in buyer.send("AB", f"11=b|{body}").expect("150=8")[58]
    assert engine.query({"op": "book", "series": SERIES})["bids"] == [["100", 5]]


def test_fields_that_change_nothing_are_taken(buyer):
    harmless = "|21=1|15=HKD|423=2|854=1|210=5|211=0.0|389=0|232=0|386=1|336=DAY|528=A|9999=x"
    buyer.order("a", qty=5, more=harmless).expect("150=0")
    buyer.send("G", f"11=b|41=a|44=99{harmless}").expect("150=5")
    buyer.send("AB", f"11=c|54=1|55=[N/A]|60=NOW|38=5|40=2|44=5|{legs(more='|687=5')}").expect("150=0")
    buyer.send("S", f"117=q|537=1|55={SERIES}|54=1|38=5|40=2|132=98|134=5|647=0").expect("35=AI|297=0")


def test_the_after_hours_session_is_obeyed_and_cannot_be_changed(engine, buyer):
    buyer.order("group", more="|386=1|336=T+1").order("bare", more="|336=T+1").order("day")
    buyer.send("G", "11=b|41=group|38=2|386=1|336=T+1").drain()
    assert "TradingSessionID" in buyer.send("G", "11=c|41=b|386=1|336=T").expect("35=9")[58]
    orders = engine.query({"op": "orders", "user": BUYER})["orders"]
    assert {each["id"] for each in orders if each.get("t1")} == {"group", "bare"}


def test_a_quote_that_is_not_plain_and_firm_is_refused_by_name(engine, buyer):
    sides = f"55={SERIES}|132=98|133=102|134=5|135=5"
    for name, field in {
        "QuoteType": "537=0",
        "ValidUntilTime": "62=20200101-00:00:00",
        "MinBidSize": "647=2",
        "MinOfferSize": "648=2",
        "NoQuoteQualifiers": "735=1|695=A",
        "OrdType": "40=1",
        "OrderQty": "38=4",
        "PriceType": "423=9",
        "TradingSessionID": "336=T+1",
    }.items():
        assert name in buyer.send("S", f"117=q|{sides}|{field}").expect("35=AI|297=5")[58]
    assert "BidPx" in buyer.send("S", f"117=q|55={SERIES}|632=3.5|134=5").expect("35=AI|297=5")[58]
    for name, (top, of_set, of_entry) in {
        "QuoteType": ("537=2|", "", ""),
        "QuoteSetValidUntilTime": ("", "367=NOW|", ""),
        "ValidUntilTime": ("", "", "|62=NOW"),
        "OrdType": ("", "", "|40=1"),
        "TradingSessionID": ("", "", "|336=T+1"),
    }.items():
        body = f"117=m|{top}296=1|302=s|{of_set}295=1|299=1|{sides}{of_entry}"
        assert name in buyer.send("i", body).expect("35=b|297=5")[58]
    assert engine.query({"op": "book", "series": SERIES}) == {"ok": True, "bids": [], "asks": []}


def test_a_quote_is_withdrawn_whatever_else_the_message_says(engine, buyer):
    buyer.send("S", f"117=q|55={SERIES}|132=98|134=5").expect("297=0")
    buyer.send("S", f"117=r|537=0|62=NOW|55={SERIES}|132=0|134=0").expect("297=0")
    assert engine.query({"op": "book", "series": SERIES})["bids"] == []


@pytest.mark.parametrize("qty", [7, 6])
def test_a_replace_to_no_more_than_has_filled_stops_the_order(engine, buyer, qty):
    buyer.order("a", qty=10).expect("150=0")
    sell(engine, "s", qty=7)
    buyer.expect("150=F|14=7")
    buyer.replace("b", "a", qty=qty).expect("35=8|150=5|39=2|11=b|41=a|38=7|14=7|151=0")
    assert engine.query({"op": "book", "series": SERIES})["bids"] == []
    buyer.send("H", "11=b").expect("150=I|39=2|11=b|38=7|14=7|151=0")
    buyer.order("b").expect("150=8|103=6")


def test_at_the_roll_day_orders_expire_and_others_keep_their_names(engine, buyer):
    buyer.order("day", qty=2).order("good", price=90, more="|59=6|432=20390101").send("G", "11=good2|41=good|38=7")
    sell(engine, "s")
    buyer.drain()
    roll(engine)
    buyer.expect("150=C|39=C|11=day|54=1|44=100|38=2|14=1|6=100|151=0")
    buyer.order("day").expect("150=0|14=0|6=0")
    buyer.cancel("x", "good2").expect("150=4|41=good2|38=7|44=90|59=6|432=20390101")


def test_mass_status_and_mass_cancel_cover_more_than_one_turn(engine, buyer):
    buyer.sock.sendall(b"".join(buyer.frame("D", order_body(number)) for number in range(300)))
    buyer.order("ask", 2, 200).drain()
    reports = buyer.send("AF", "584=m|585=7").drain()
    assert [each[912] for each in reports] == ["N"] * 300 + ["Y"]
    *cancels, receipt = buyer.send("q", f"11=x|530=1|55={SERIES}|54=1|60=NOW").drain()
    assert [each.has("150=4")[11] for each in cancels] == [str(number) for number in range(300)]
    receipt.has("35=r|11=x|531=1|533=300")
    buyer.send("q", "11=y|530=1|55=NOPE").expect("35=r|531=0|532=1")
    buyer.send("q", "11=y|530=3").expect("35=r|531=0|532=0")
    buyer.send("q", "11=z|530=7").expect("150=4|11=ask")
    buyer.expect("531=7|533=1")
    buyer.send("AF", "584=n|585=7").expect("150=I|584=n|911=0|912=Y")


def test_quotes(engine, buyer):
    buyer.send("S", f"117=q1|55={SERIES}|132=98|133=102|134=5|135=5").expect("35=AI|117=q1|297=0")
    assert buyer.send("S", f"117=q2|301=1|55={SERIES}|132=100|133=101|134=5|135=0").drain() == []
    assert engine.query({"op": "book", "series": SERIES}) == {"ok": True, "bids": [["100", 5]], "asks": []}
    sell(engine, "s")
    buyer.expect("150=F|11=q2.bid|151=4")
    engine.call(max_size(5))
    assert "-850008" in buyer.send("S", f"117=q3|55={SERIES}|132=99|134=6").expect("35=AI|297=5")[58]
    buyer.send("Z", f"117=z|298=1|295=1|55={SERIES}").expect("35=b|297=1")
    assert engine.query({"op": "book", "series": SERIES})["bids"] == []


def test_a_mass_quote_names_the_entries_that_were_refused(engine, buyer):
    engine.call(max_size(5))
    entries = f"299=1|55={SERIES}|132=99|134=6|299=2|55=C100|132=9|133=11|299=3|55=NOPE|132=1"
    answer = buyer.send("i", f"117=m|293=2|294=3|296=1|302=s|304=3|295=3|{entries}").expect("35=b|297=0|295=2")
    assert (answer.all(299), answer.all(368), answer[58][:7]) == (["1", "3"], ["3", "1"], "-850008")
    assert engine.query({"op": "book", "series": "C100"}) == {"ok": True, "bids": [["9", 2]], "asks": [["11", 3]]}
    buyer.send("Z", "117=z|298=4").expect("35=b|297=4")
    assert engine.query({"op": "book", "series": "C100"})["asks"] == []


def test_multileg_orders_meet_in_one_combination(fresh, buyer):
    def multileg(id, side, price, first, second, symbol="[N/A]"):
        return f"11={id}|54={side}|55={symbol}|{legs(first, second)}|60=NOW|38=2|40=2|44={price}"

    assert "not_prescribed" in buyer.send("AB", multileg("x", 1, 5, 2, 1)).expect("150=8")[58]
    new = buyer.send("AB", multileg("a", 1, 5, 1, 2)).expect("150=0|442=3|54=1|44=5")
    assert (new[55][:8], new.all(600), new.all(624)) == ("TMC_HSI_", ["C100", "C200"], ["1", "2"])
    assert "not the legs" in buyer.send("AB", multileg("y", 1, 5, 1, 1, new[55])).expect("150=8")[58]
    assert "not the legs" in buyer.send("AC", "41=a|" + multileg("b", 1, -6, 2, 1)).expect("35=9")[58]
    buyer.send("AC", "41=a|" + multileg("b", 1, 6, 1, 2)).expect("150=5|11=b|44=6")
    seller = fresh(SELLER)
    seller.send("AB", multileg("s", 1, -6, 2, 1)).expect(f"150=0|55={new[55]}|54=2|44=6")
    buyer.expect("150=F|39=2|11=b|31=6|442=3")


def test_an_auction_order_has_no_price(engine, buyer):
    engine.call({"op": "session", "phase": "pre_open"})
    buyer.send("D", f"11=a|55={SERIES}|54=1|60=NOW|38=2|40=1|59=2").expect("150=0|40=1|59=2|44=")
    for phase in ("pre_allocation", "allocation"):
        assert engine.call({"op": "session", "phase": phase})["ok"]
    buyer.expect("150=9|39=9|11=a")
    buyer.order("b").expect("150=8|103=2")


def test_a_mass_cancel_that_the_session_forbids_says_what_remains(engine, buyer):
    buyer.order("a").expect("150=0")
    for phase in ("pre_open", "pre_allocation"):
        assert engine.call({"op": "session", "phase": phase})["ok"]
    assert buyer.send("q", "11=x|530=7").expect("35=r|531=0|532=|533=0")[58].startswith("1 remain. session")


def test_a_cancelled_trade_leaves_the_orders_totals(engine, buyer):
    buyer.order("a", qty=3).expect("150=0")
    trade = engine.call(order("s", "sell", user=SELLER))["trades"][0]["trade"]
    fill = buyer.expect("150=F")
    second = engine.call(order("s2", "sell", user=SELLER))["trades"][0]["trade"]
    buyer.expect("150=F|14=2")
    assert engine.call({"op": "cancel_trade", "trade": trade, "notation": 200, "why": "An error"})["ok"]
    buyer.expect(f"150=H|19={fill[17]}|14=1|151=1|6=100")
    buyer.cancel("b", "a").expect("150=4")
    assert engine.call({"op": "cancel_trade", "trade": second, "notation": 200, "why": "An error"})["ok"]
    (bust,) = buyer.drain()
    bust.has("150=H|39=4|14=0|151=0|6=0")


def test_a_drop_copy_shows_the_clearers_own_firms_and_takes_no_orders(engine, fresh, buyer):
    copy = fresh(CLEARER)
    assert engine.call(order("j", user=BUYER, qty=2, customer="陳 35=D"))["ok"]
    sell(engine, "s")
    engine.call(max_size(1))
    buyer.order("big", qty=2).expect("150=8|797=")  # and the buyer has had nothing of its other order
    copies = copy.drain()
    assert [(each[11], each[150]) for each in copies] == [("j", "0"), ("j", "F"), ("big", "8")]
    assert (copies[0][1], copies[0].all(35)) == ("陳 35=D", ["8"])
    assert {(each[797], *each.all(448)) for each in copies} == {("Y", "HKZZA", BUYER)}
    copy.order("mine").expect("35=j|380=6")


def test_a_drop_copy_shows_the_whole_life_of_a_closing_order(engine, fresh):
    copy = fresh(CLEARER)
    assert engine.call({"op": "account", "account": "SHORT", "clearer": CLEARER, "participant": "HKZZA"})["ok"]
    assert engine.call({"op": "holding", "account": "SHORT", "series": SERIES, "qty": -3, "price": 100})["ok"]
    sell(engine, "s")
    closing = {"account": "SHORT", "user": BUYER, "series": SERIES, "side": "buy", "qty": 3, "price": 100}
    assert engine.call({"op": "flatten", "account": "SHORT", "orders": [closing]})["ok"]
    assert [(each[150], each[14], each[151]) for each in copy.drain()] == [
        ("0", "0", "3"),
        ("F", "1", "2"),
        ("4", "1", "0"),
    ]


def test_an_id_cannot_touch_anothers_order(engine, fresh, buyer):
    buyer.order("a").expect("150=0")
    seller = fresh(SELLER)
    seller.cancel("x", "a").expect("35=9|102=1")
    seller.us = BUYER
    seller.cancel("y", "a").expect("35=3|373=9")
    assert engine.query({"op": "status", "user": BUYER, "id": "a"})["open"] == 1


def test_orders_and_quotes_carry_their_self_match_prevention(engine, fresh, buyer):
    seller = fresh(SELLER)
    buyer.order("a", more="|2362=X").expect("150=0")
    assert "2964" in seller.order("x", 2, more="|2362=X|2964=3").expect("150=8")[58]
    seller.order("newest", 2, more="|2362=X").expect("150=0")
    assert "self_match" in seller.expect("150=4|11=newest|14=0")[58]
    assert "can't be changed" in buyer.send("G", "11=b|41=a|38=7|2362=Y").expect("35=9")[58]
    buyer.send("G", "11=c|41=a|38=7|2362=X").expect("150=5")
    seller.send("S", f"117=q|55={SERIES}|133=100|135=1|2362=X|2964=2")
    assert "self_match" in buyer.expect("150=4|11=c|14=0")[58]
    assert engine.query({"op": "book", "series": SERIES}) == {"ok": True, "bids": [], "asks": [["100", 1]]}
