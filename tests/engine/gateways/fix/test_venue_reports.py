"""A venue whose reports don't add up, can't be read, or never come."""

import pytest

from tests.engine.gateways.fix.messages import wrap
from tests.engine.gateways.fix.test_initiator import KILL, connect, front, venue  # noqa: F401
from tests.engine.server import market
from tests.engine.server.market import BUYER, SERIES, order

# ruff: noqa: F811

ROLL = {"op": "roll", "date": "2031-03-04"}
UNKNOWN = "39=8|103=5|14=0|151=0"


def answer(venue, fields):
    """The next status request."""
    while (asked := venue.read())[35] != "H":
        pass
    venue.report(asked, f"150=I|17=0|790={asked[790]}|{fields}")
    return asked


def working(front, id="a", qty=10, **more):
    sent = front.place(id, qty, **more)
    front.venue.report(sent, f"150=0|39=0|14=0|151={qty}")
    return sent


def status(front, id="a"):
    front.venue.drain()
    reply = front.engine.query({"op": "status", "user": BUYER, "id": id})
    return reply["open"], reply["filled"]


# The totals


def test_a_fill_whose_cum_qty_is_ahead_counts_it_all_at_once(front, venue):
    venue.report(working(front), "150=F|39=1|32=1|31=100|14=7|151=3").expect("35=H")
    assert front.counted() == (3, 7)


def test_a_fill_that_cum_qty_has_no_room_for_counts_until_the_venue_answers(front, venue):
    sent = working(front, qty=5)
    venue.report(sent, "17=a.01|150=F|39=1|32=3|31=100|14=3|151=2")
    venue.report(sent, "17=a.02|150=F|39=1|32=3|31=99|14=3|151=2")
    asked = venue.expect("35=H")
    assert front.counted() == (2, 6)
    venue.report(asked, "150=I|39=1|14=3|151=2")
    assert (venue.drain(), front.counted(), front.alerts()) == ([], (2, 3), "")


def test_an_answer_that_a_fill_overtook_lowers_nothing(front, venue):
    sent = working(front)
    asked = venue.report(sent, "150=F|39=1|32=1|31=100|14=2|151=8").expect("35=H")
    venue.report(sent, "150=F|39=1|32=3|31=100|14=5|151=5").report(asked, "150=I|39=1|14=2|151=8").expect("35=H")
    assert front.counted() == (5, 5)


def test_an_end_without_cum_qty_leads_to_a_status_request(front, venue):
    venue.report(working(front), "150=4|39=4|14=|151=0")
    answer(venue, "39=4|14=6|151=0")
    assert front.counted() == (0, 6)


@pytest.mark.parametrize("report", ["150=4|39=0|151=6", "150=4|39=0|151=", "150=8|39=0|151=10"])
def test_an_end_that_still_shows_the_order_open_releases_nothing(front, venue, report):
    venue.report(working(front), f"{report}|14=0")
    answer(venue, "39=0|14=0|151=6")
    assert (front.counted(), front.engine.call(KILL)["remaining"]) == ((6, 0), 1)


def test_a_lost_bust_is_found_and_told(front, venue):
    sent = working(front)
    venue.report(sent, "150=F|39=1|32=4|31=100|14=4|151=6").report(sent, "150=D|39=0|14=0|151=10")
    asked = venue.expect("35=H")
    assert front.counted() == (10, 4)
    venue.report(asked, "150=I|39=0|14=0|151=10")
    assert front.counted() == (10, 0) and "4 less filled" in front.alerts()


def test_a_bust_and_a_correction_in_the_style_of_fix_4_2(front, venue):
    sent = working(front)
    venue.report(sent, "17=x|20=0|150=1|39=1|32=4|31=100|14=4|151=6")
    venue.report(sent, "17=y|20=2|19=x|150=1|39=1|32=3|31=100|14=3|151=7")
    assert front.counted() == (7, 3)
    venue.report(sent, "20=1|19=y|150=1|39=0|32=3|31=100|14=0|151=10")
    assert front.counted() == (10, 0)


def test_a_restated_price_reaches_the_client_and_its_next_amendment(front, venue, log_on):
    buyer = log_on(front.engine, BUYER)
    buyer.order("a", qty=5).expect("150=0")
    venue.report(sent := venue.expect("35=D"), "150=0|39=0|14=0|151=5")
    venue.send("8", f"37=O{sent[11]}|17=r|150=D|39=0|55={SERIES}|38=5|44=90|14=0|151=5").expect("35=H")
    buyer.expect("150=D|44=90")
    buyer.send("G", "11=b|41=a|38=4")
    venue.expect("35=G|38=4|44=90")


def test_an_order_id_names_an_order_only_within_its_series(front, venue):
    assert front.engine.call(market.set_up()["commands"][1] | {"series": "OTHER"})["ok"]
    for id, series in (("gone", SERIES), ("live", "OTHER")):
        front.engine.call(order(id, qty=5, user=BUYER, series=series))
        venue.send("8", f"37=777|11={venue.expect('35=D')[11]}|150=0|39=0|55={series}|14=0|151=5")
    venue.send("8", "37=777|150=4|39=4|14=0|151=0")
    assert [message[35] for message in venue.drain()] == ["H", "H"] and front.counted() == (10, 0)
    venue.send("8", f"37=777|150=4|39=4|55={SERIES}|14=0|151=0")
    assert (status(front, "gone"), status(front, "live")) == ((0, 0), (5, 0))


@pytest.mark.parametrize("refusal", ["150=I|103=2", "150=I", "150=8|103=99"])
def test_a_refused_status_request_releases_nothing(front, venue, refusal):
    sent = working(front, tif="gtc")
    front.hang_up()
    venue.accept()
    venue.report(venue.expect("35=H"), f"{refusal}|39=8|14=0|151=0|58=Exchange closed")
    assert front.counted() == (10, 0) and "Exchange closed" in front.alerts()
    assert front.engine.call(KILL)["remaining"] == 1
    venue.expect(f"35=F|41={sent[11]}")


def test_a_cancel_that_is_refused_again_and_again_leads_to_a_status_request(front, venue):
    working(front)
    front.engine.call(KILL)
    for _ in range(2):
        venue.refuse(venue.expect("35=F"), "39=0|102=99")
    answer(venue, "39=4|14=0|151=0")
    assert (front.counted(), front.remaining()) == ((0, 0), 0)


def test_a_kill_counts_and_cancels_an_unanswered_fak_order(front, venue):
    sent = front.place("a", tif="fak")
    assert front.engine.call(KILL)["remaining"] == 1
    venue.expect(f"35=F|41={sent[11]}")
    venue.report(sent, "150=4|39=4|14=0|151=0").drain()
    assert front.remaining() == 0


def test_terms_that_the_venue_takes_are_passed_on_and_others_refused_by_name(front, venue):
    assert front.place("a", give_up="HKABC").all(452) == ["12", "14"]
    legs = [{"series": SERIES, "ratio": 1}, {"series": "OTHER", "ratio": -1}]
    future = market.set_up()["commands"][1]
    for series in ({"series": "OTHER"}, {"series": "SPREAD", "kind": "combo", "legs": legs}):
        assert front.engine.call(future | series)["ok"]
    with front.engine.trader(BUYER, market.SECRET) as trader:
        trader.send(order("b", series="SPREAD", position=["close", "close"]))
        venue.expect("35=D|77=C")
        trader.send(order("c", series="SPREAD", position=["open", "close"]))
        assert trader.reply()["ok"] and trader.reply()["ok"]
        assert "`position`" in trader.event()["text"]


# Earlier days


def test_a_day_order_counts_after_the_roll_until_the_venue_ends_it(front, venue):
    sent = working(front)
    front.engine.call(ROLL)
    cancel = venue.expect(f"35=F|41={sent[11]}")
    venue.report(sent, "150=F|39=1|32=4|31=100|14=4|151=6")
    assert (front.counted(), front.remaining()) == ((6, 4), 1)
    venue.report(cancel, "150=4|39=4|14=4|151=0")
    assert (front.counted(), front.remaining()) == ((0, 4), 0)


def test_the_venue_is_still_awaited_after_matching_is_switched_and_switched_back(front, venue):
    for matching in ("internal", "external"):
        assert front.engine.call({"op": "mode", "matching": matching})["ok"]
    working(front)
    front.engine.call(ROLL)
    assert front.engine.call(KILL)["remaining"] == 1


def test_a_good_till_order_with_exec_ids_that_start_again_and_a_bust_of_yesterday(front, venue):
    sent = working(front, tif="gtc")
    yesterdays = "17=1|150=F|39=1|32=4|31=100|14=4|151=6"
    venue.report(sent, yesterdays).drain()
    front.engine.call(ROLL)
    venue.report(sent, yesterdays)
    assert front.counted() == (6, 0)
    for _ in range(2):
        venue.report(sent, "17=1|150=F|39=1|32=1|31=100|14=5|151=5")
    assert (front.counted(), front.alerts()) == ((5, 1), "")
    asked = venue.report(sent, "17=2|19=1|150=H|39=1|32=4|14=1|151=9").expect("35=H")
    assert front.counted() == (9, 1)
    venue.report(asked, "150=I|39=1|14=1|151=9")
    assert (status(front), front.counted()) == ((9, 1), (9, 1))


def test_an_order_that_filled_days_ago_and_that_a_bust_opens_again_is_counted_and_cancelled(front, venue):
    sent = working(front, tif="gtc")
    venue.report(sent, "17=f|150=F|39=2|32=10|31=100|14=10|151=0").drain()
    front.engine.kill()
    front.engine.start()
    venue.accept()
    answer(venue, "39=2|14=10|151=0")
    venue.drain()
    for day in (4, 5, 6):
        front.engine.call({"op": "roll", "date": f"2031-03-0{day}"})
    cancel = venue.report(sent, "19=f|150=H|39=0|32=10|44=100|14=0|151=10").expect(f"35=F|41={sent[11]}")
    assert (front.counted(), front.engine.call(KILL)["remaining"]) == ((10, 0), 1)
    venue.report(cancel, "150=4|39=4|14=0|151=0")
    assert (front.counted(), front.remaining()) == ((0, 0), 0)


def test_an_open_order_that_we_have_no_record_of_is_cancelled_only_if_it_is_ours(front, venue):
    sent = working(front)
    venue.report(sent, "150=4|39=4|14=0|151=0").drain()
    front.engine.call(ROLL)
    for name in (sent[11], "1234567890"):
        venue.send("8", f"37=X|11={name}|150=D|39=0|55={SERIES}|54=1|38=10|14=0|151=10")
    assert [(message[35], message[41]) for message in venue.drain()] == [("F", sent[11])]
    assert "an order that we don't know" in front.alerts()


def reopen(front, venue, more=""):
    """An order that the venue holds again after its route has gone. Gives the cancel that follows."""
    sent = working(front)
    venue.report(sent, "17=f|150=F|39=2|32=10|31=100|14=10|151=0").drain()
    for day in (4, 5):
        front.engine.call({"op": "roll", "date": f"2031-03-0{day}"})
    venue.report(sent, f"19=f|150=H|39=0|32=10|38=10|44=100|14=0|151=10{more}")
    return venue.expect(f"35=F|41={sent[11]}|37=O{sent[11]}|38=10")


def test_an_order_with_no_record_is_counted_if_the_report_names_its_trading_id(front, venue):
    cancel = reopen(front, venue, f"|453=1|448={BUYER}|447=D|452=12")
    assert (front.counted(), front.engine.call(KILL)["remaining"]) == ((10, 0), 1)
    venue.report(cancel, "150=4|39=4|14=0|151=0")
    assert (front.counted(), front.remaining()) == ((0, 0), 0)


@pytest.mark.parametrize("party", ["", "|453=1|448=GONE|447=D|452=12"])
def test_an_order_that_cannot_be_counted_is_cancelled_until_it_is_gone(front, venue, party):
    first = reopen(front, venue, party)
    venue.refuse(first, "39=0|102=99").expect(f"35=F|41={first[41]}")
    front.engine.call({"op": "roll", "date": "2031-03-06"})
    front.engine.kill()
    front.engine.start()
    venue.accept()
    cancel = venue.expect(f"35=F|41={first[41]}")
    answer(venue, "39=0|14=0|151=10")
    venue.drain()
    assert front.engine.query({"op": "health"})["venue"]["cancels_waiting"] == 1
    venue.refuse(cancel, "39=8|102=1") if party else venue.report(cancel, "150=4|39=4|14=0|151=0")
    venue.drain()
    assert front.engine.query({"op": "health"})["venue"]["cancels_waiting"] == 0
    assert "which we can't count" in front.alerts()


# A message's form


def test_no_report_is_lost_for_its_form(front, venue):
    sent = working(front)
    oddities = ["58=", "9001=x|9001=y", "43=Y", "43=Y|122=20990101-00:00:00", "57=", "58=one|two", "50=LATE"]
    for filled, oddity in enumerate(oddities, 1):
        venue.report(sent, f"150=F|39=1|32=1|31=100|14={filled}|151={10 - filled}|{oddity}")
        assert (venue.drain(), front.counted()) == ([], (10 - filled, filled)), oddity
    front.ask("amend", "a", qty=50)
    venue.refuse(venue.expect("35=G"), "39=1|102=2|58=")
    assert front.counted() == (3, 7)
    front.place("b")
    venue.send("3", f"45={venue.last_in}|58=|9001=x")
    assert front.counted() == (3, 7)


@pytest.mark.parametrize("lost_by", ["a gap fill", "a reset", "a resend that never comes", "its length"])
def test_a_skipped_message_leads_to_a_status_request(connect, venue, lost_by):
    front = connect("--venue-timeout", "1")
    working(front)
    lost = venue.next_out
    venue.next_out += 1
    if lost_by == "a reset":
        venue.send("4", f"36={lost + 2}")
    elif lost_by == "its length":
        venue.sock.sendall(b"8=FIX.4.4\x019=999999\x01")
        venue.expect("35=5")
        venue.accept()
    else:
        venue.send("0").expect(f"35=2|7={lost}")
    if lost_by == "a gap fill":
        venue.sock.sendall(wrap(f"35=4|34={lost}|49=VENUE|56=FIRM|43=Y|123=Y|36={lost + 2}|"))
    answer(venue, "39=2|14=10|151=0")
    assert front.counted() == (0, 10)


def test_a_venue_that_starts_its_numbers_again_unannounced_gets_the_waiting_cancels(front, venue):
    sent = working(front)
    front.hang_up()
    front.engine.call(KILL)
    venue.answer_call()
    venue.next_out = 2  # it has numbered a fill while we were away
    venue.send("A", "98=0|108=300|58=Welcome").expect("35=2|7=1")
    cancel = venue.expect(f"35=F|41={sent[11]}")
    venue.next_out = 1
    venue.report(sent, "43=Y|150=F|39=1|32=4|31=100|14=4|151=6").next_out = 3
    venue.report(cancel, "150=4|39=4|14=4|151=0")
    assert (front.counted(), front.remaining()) == ((0, 4), 0)


def test_a_venue_that_expects_a_lower_number_gets_it(front, venue):
    front.hang_up()
    venue.answer_call()
    venue.next_out = 1
    venue.send("5", "58=MsgSeqNum too high, expecting 1 but received 4").next_out = 1
    venue.accept().has("34=1")


# Timeouts


def test_every_request_that_goes_unanswered_leads_to_a_status_request(connect, venue):
    front = connect("--venue-timeout", "1")
    front.place("lost")
    answer(venue, UNKNOWN)
    assert front.counted() == (0, 0)

    sent = working(front)
    front.ask("amend", "a", qty=20)
    front.ask("amend", "a", qty=5)
    venue.expect("35=G|38=20")
    answer(venue, "39=0|38=10|14=0|151=10")
    second = venue.expect(f"35=G|41={sent[11]}|38=5")
    answer(venue, "39=0|38=5|44=100|14=0|151=5")
    assert front.counted() == (5, 0)

    front.engine.call(KILL)
    venue.expect(f"35=F|41={second[11]}")
    answer(venue, "39=4|14=0|151=0")
    assert (front.counted(), front.remaining()) == ((0, 0), 0)


def test_an_amendment_that_arrives_after_we_gave_it_up_is_counted_and_can_be_cancelled(front, venue):
    working(front)
    front.ask("amend", "a", qty=20)
    amendment = venue.expect("35=G")
    front.hang_up()
    venue.accept()
    answer(venue, "39=0|38=10|14=0|151=10")
    assert front.counted() == (10, 0)
    front.engine.call(KILL)
    venue.refuse(venue.expect(f"35=F|41={amendment[41]}"), "39=8|102=1").expect(f"35=F|41={amendment[11]}")
    venue.report(amendment, "150=5|39=0|38=20|14=0|151=20")
    assert (front.counted(), front.remaining()) == ((20, 0), 1)


def test_an_order_that_no_cancel_finds_is_asked_about_under_each_name(front, venue):
    working(front)
    front.ask("amend", "a", qty=6)
    amendment = venue.expect("35=G")
    front.engine.call(KILL)
    venue.refuse(venue.expect(f"35=F|41={amendment[11]}"), "39=8|102=1")
    venue.refuse(venue.expect(f"35=F|41={amendment[41]}"), "39=8|102=1").expect("35=H")
    answer(venue, UNKNOWN).has(f"11={amendment[41]}")
    answer(venue, "39=2|38=6|14=6|151=0").has(f"11={amendment[11]}")
    assert (front.counted(), front.remaining()) == ((0, 6), 0)


def test_an_end_that_only_a_refused_cancel_told_of_is_asked_about_after_a_restart(front, venue):
    working(front)
    front.engine.call(KILL)
    venue.refuse(venue.expect("35=F"), "39=4|102=0").expect("35=H")
    front.engine.kill()
    front.engine.start()
    venue.accept()
    answer(venue, "39=4|14=3|151=0")
    assert front.counted() == (0, 3)


def test_a_doubt_outlasts_the_process_and_alerts_when_the_venue_does_not_settle_it(connect, venue):
    front = connect("--venue-timeout", "1")
    venue.report(working(front), "150=4|39=4|14=0|151=0").report(working(front, "b"), "150=4|39=4|14=3|151=0")
    asked = venue.expect("35=H")
    front.engine.kill()
    front.engine.start()
    venue.accept()
    for _ in range(2):
        venue.expect(f"35=H|11={asked[11]}")
    assert "has not said how the order b" in front.alerts()


def test_an_order_that_is_taken_back_after_a_roll_trades_for_its_own_account(front, venue):
    def positions():
        venue.drain()
        return [front.engine.query({"op": "counters", "account": name})["positions"] for name in ("ITS", "DEFAULT")]

    for name in ("ITS", "DEFAULT"):
        front.engine.call({"op": "account", "account": name, "clearer": "HKCZZA", "participant": "HKZZA"})
    front.engine.call({"op": "user", "user": BUYER, "participant": "HKZZA", "account": "DEFAULT"})
    sent = working(front, account="ITS")
    venue.report(sent, "17=f|150=F|39=1|32=4|31=100|14=4|151=6").report(sent, "150=4|39=4|14=4|151=0").drain()
    front.engine.call(ROLL)
    venue.report(sent, "17=late|150=F|39=4|32=3|31=100|14=7|151=0")
    assert positions() == [{SERIES: 7}, {}]
