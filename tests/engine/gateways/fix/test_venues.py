"""In front of several venues, which the tests play by hand."""

import signal
import threading
import time
from contextlib import suppress

import pytest

from tests.engine.gateways.fix.peer import Venue
from tests.engine.gateways.fix.test_initiator import KILL, Front
from tests.engine.gateways.test_accounts import FIRST, open_accounts
from tests.engine.server.market import BUYER, GROUP, OTHER_GROUP, SECRET, SELLER, SERIES, limit, order
from tests.support.demo import manage
from tests.support.engine import wait_for

OTHER = "HHIZ1"
LISTING = {"op": "instrument", "series": OTHER, "kind": "future", "type": "HHIF", "class": "HHIFUT"}
HSI, HHI = 'tradables = ["HSIF"]', 'tradables = ["HHIF"]'


class Firm:
    def __init__(self, start, file):
        self._start, self.file = start, file

    def write(self, *entries):
        self.file.write_text("".join(entries))

    def start(self, *entries, calls):
        self.write(*entries)
        self.engine = self._start("--fix-port", "0", "--venues", str(self.file), matching="external")
        assert self.engine.call(LISTING | {"long_umr": "100", "short_umr": "100"})["ok"]
        for venue in calls:
            venue.accept()
            venue.drain()
        return self.engine

    def read_again(self, *entries):
        before = self.alerts().count("The venues file ")
        self.write(*entries)
        self.engine.send_signal(signal.SIGHUP)
        wait_for(lambda: self.alerts().count("The venues file ") > before)

    def order(self, id, series=SERIES, **more):
        return self.engine.call(order(id, **{"user": BUYER, "series": series, **more}))

    def venues(self):
        return {venue["name"]: venue for venue in self.engine.query({"op": "health"})["venues"]}

    def status(self, id):
        return self.engine.query({"op": "status", "user": BUYER, "id": id})

    def alerts(self):
        return Front(self.engine, None).alerts()


@pytest.fixture
def firm(start, tmp_path):
    return Firm(start, tmp_path / "venues.toml")


def a_venue():
    venue = Venue()
    yield venue
    venue.shut()


a, b = pytest.fixture(a_venue, name="a"), pytest.fixture(a_venue, name="b")


def test_one_limit_holds_over_two_venues_and_one_kill_switch_clears_both(firm, a, b):
    engine = firm.start(a.entry("A", HSI), b.entry("B"), calls=(a, b))
    assert engine.call(limit("GROSS_FUTURES", 1000))["ok"]
    assert firm.order("a", qty=6)["ok"] and firm.order("b", OTHER, qty=6)["ok"]
    at_a, at_b = a.expect(f"35=D|55={SERIES}"), b.expect(f"35=D|55={OTHER}")
    assert firm.order("c")["reason"] == "exposure"
    assert "unreached" not in engine.call(KILL)
    for venue, sent in ((a, at_a), (b, at_b)):
        venue.report(venue.expect(f"35=F|41={sent[11]}"), "150=4|39=4|14=0|151=0")
        assert venue.drain() == []
    assert Front(engine, a).remaining() == 0


def test_the_narrowest_name_routes_and_a_series_with_no_venue_is_refused(firm, a, b, log_on):
    engine = firm.start(a.entry("A", HSI), b.entry("B", 'tradables = ["HSIF2", "HSFI"]'), calls=(a, b))
    future = {"op": "instrument", "kind": "future", "type": "HSIF", "class": "HSIFUT", "long_umr": 1, "short_umr": 1}
    legs = [{"series": SERIES, "ratio": 1}, {"series": "HSIG2", "ratio": -1}]
    spread = {"op": "instrument", "series": "SPREAD", "kind": "combo", "type": "CAL", "class": "CALS", "legs": legs}
    for listing in (future | {"series": "HSIF2"}, future | {"series": "HSIG2"}, spread):
        assert engine.call(listing)["ok"]
    assert firm.order("named", "HSIF2")["ok"] and firm.order("by its legs", "SPREAD")["ok"]
    assert ([each[55] for each in a.drain()], [each[55] for each in b.drain()]) == (["SPREAD"], ["HSIF2"])
    assert firm.order("nowhere", OTHER)["reason"] == "no_route"
    buyer = log_on(engine, BUYER).send("D", f"11=x|55={OTHER}|54=1|60=NOW|38=1|40=2|44=100")
    buyer.expect(f"150=8|58=no_route: No venue takes orders in {OTHER}")
    firm.read_again(firm.file.read_text())
    assert "routes HSFI, but no series, class or type" in firm.alerts()

    engine.stop()
    engine.flags = ()
    assert engine.start().call(order("by hand", user=BUYER, series=OTHER))["ok"]


def test_a_receipt_says_what_it_could_not_reach_and_where(firm, a, b):
    engine = firm.start(a.entry("A", HSI), b.entry("B"), calls=(a, b))
    for id, series in (("a", SERIES), ("b", OTHER), ("c", OTHER)):
        firm.order(id, series)
    firm.order("of another firm", OTHER, user=SELLER)
    b.drain()
    b.close()
    wait_for(lambda: not firm.venues()["B"]["connected"])
    receipt = engine.call(KILL, request_id="once")
    assert (receipt["remaining"], receipt["unreached"]) == (3, {"B": 2})
    assert engine.call(KILL, request_id="once") == receipt
    assert [each[35] for each in a.drain()] == ["D", "F"]
    assert "could not reach every order: 2 at B" in firm.alerts()
    assert "1 of them could not be reached at B" in manage("kill", OTHER_GROUP, "--data", engine.data).stdout
    b.accept()
    assert [b.read()[35] for _ in range(3)] == ["F"] * 3
    engine.kill()
    assert engine.start().call(KILL, request_id="once") == receipt


def test_a_venue_is_added_without_a_restart_and_an_order_stays_where_it_went(firm, a, b):
    engine = firm.start(a.entry("A"), calls=[a])
    firm.order("old", OTHER)
    sent = a.expect("35=D")
    firm.read_again(b.entry("B", HHI), a.entry("RENAMED", HSI))
    b.accept()
    b.drain()
    firm.order("new", OTHER)
    b.expect("35=D")
    assert engine.call({"op": "amend", "user": BUYER, "id": "old", "qty": 2})["ok"]
    a.report(a.expect(f"35=G|41={sent[11]}"), "150=5|39=0|38=2|14=0|151=2")
    assert (a.drain(), b.drain(), list(firm.venues())) == ([], [], ["B", "RENAMED"])

    engine.kill()
    engine.start().call(KILL)
    for venue in (a, b):
        assert int(venue.accept()[34]) > 1
        assert (venue.expect("35=F")[11][:10] == sent[11]) == (venue is a)


def test_a_faulty_file_changes_nothing(firm, a, b):
    engine = firm.start(a.entry("A"), calls=[a])
    firm.read_again(a.entry("A", HHI), b.entry("B", "rate = 0"))
    assert "line 14: `rate` must be a whole number" in engine.query({"op": "health"})["venues_fault"]
    firm.order("a")
    a.expect("35=D")
    firm.read_again(a.entry("A"))
    assert (engine.query({"op": "health"})["venues_fault"], list(firm.venues()), a.drain()) == (None, ["A"], [])


def test_a_venue_that_leaves_the_file_stays_until_its_orders_have_ended(firm, a, b):
    engine = firm.start(a.entry("A", HSI), b.entry("B", HHI), calls=(a, b))
    firm.order("held")
    a.expect("35=D")
    firm.read_again(b.entry("B", HHI))
    assert "A is no longer among the venues, but still holds orders" in firm.alerts()
    assert firm.order("new")["reason"] == "no_route"
    assert engine.call({"op": "amend", "user": BUYER, "id": "held", "price": 99})["ok"]
    a.expect("35=G|44=99")
    engine.call(KILL)
    a.report(a.expect("35=F"), "150=4|39=4|14=0|151=0").expect("35=5")
    assert list(firm.venues()) == ["B"]
    firm.read_again(a.entry("A", HSI), b.entry("B", HHI))
    a.accept()
    a.drain()
    assert firm.order("back", user=SELLER)["ok"]
    a.expect("35=D")


def test_orders_stay_with_the_comp_ids_that_they_went_under(firm, a):
    """The venue would tell another session that it knows no such order, and so release it."""
    engine = firm.start(a.entry("A"), calls=[a])
    firm.order("held")
    a.expect("35=D")
    engine.kill()
    a.us, a.next_out = "ANOTHER", 1
    firm.write(a.entry("A"))
    engine.start()
    a.accept()
    a.drain()
    assert (engine.call(KILL).get("unreached"), a.drain()) == ({"A (former)": 1}, [])


def test_another_venue_under_the_same_name_is_not_asked_about_the_first_ones_orders(firm, a, b):
    engine = firm.start(a.entry("A"), calls=[a])
    firm.order("held")
    sent = a.expect("35=D")
    engine.kill()
    b.us = "ANOTHER"
    firm.write(b.entry("A"))
    engine.start()
    b.accept()
    assert (b.drain(), engine.call(KILL)["unreached"], b.drain()) == ([], {"A (former)": 1}, [])
    assert "A (former) is no longer among the venues, but still holds orders. They count" in firm.alerts()
    firm.read_again(b.entry("A"), a.entry("BACK", "tradables = []"))
    a.accept()
    a.expect(f"35=F|41={sent[11]}")


def test_a_report_that_is_copied_to_another_session_counts_once(firm, a, b):
    engine = firm.start(a.entry("A", HSI), b.entry("B"), calls=(a, b))
    firm.order("a", qty=10)
    sent = a.expect("35=D")
    for venue in (b, a):
        venue.report(sent, f"150=F|39=1|32=4|31=100|14=4|151=6|453=1|448={BUYER}|452=12")
    assert (b.drain(), Front(engine, a).counted()) == ([], (6, 4))


def test_a_rate_holds_orders_back_and_lets_cancels_go_first(firm, a, b):
    engine = firm.start(a.entry("A", HSI, "rate = 2", "timeout = 60"), b.entry("B"), calls=(a, b))
    began = time.monotonic()
    orders = [order(id, user=BUYER, qty=id) for id in range(1, 7)]
    later = [{"op": "cancel", "id": "1"}, {"op": "cancel", "id": "5"}, {"op": "amend", "id": "3", "qty": 30}]
    with engine.trader(BUYER, SECRET) as trader:
        trader.send(*orders, *later, order("elsewhere", series=OTHER))
        b.expect("35=D")
        sent = [a.read() for _ in range(7)]
    assert time.monotonic() - began > 3
    assert [each[35] + each[38] for each in sent] == ["D1", "D2", "F1", "D3", "D4", "D6", "G30"]
    assert firm.status("5")["state"] == "done"


def test_an_order_that_would_wait_longer_than_the_timeout_is_not_sent(firm, a):
    engine = firm.start(a.entry("A", "rate = 1", "timeout = 2"), calls=[a])
    with engine.trader(BUYER, SECRET) as trader:
        trader.send(*(order(id, qty=id) for id in range(1, 5)))
        ended = [trader.event() for _ in range(2)]
    assert [each["id"] for each in ended] == ["4", "3"]
    assert {each["text"] for each in ended} == {"Not sent: it would wait too long for the venue's rate"}
    assert [each[38] for each in a.drain() if each[35] == "D"] == ["1", "2"]


def test_a_venue_that_floods_holds_up_no_other(firm, a, b):
    engine = firm.start(a.entry("A", HSI), b.entry("B"), calls=(a, b))
    firm.order("a")
    sent, flooding = a.expect("35=D"), threading.Event()

    def flood():
        with suppress(OSError):
            while not flooding.is_set():
                a.sock.sendall(b"".join(a.frame("8", f"11={sent[11]}|150=0|39=0|14=0|151=1") for _ in range(500)))

    thread = threading.Thread(target=flood)
    thread.start()
    try:
        wait_for(lambda: a.next_out > 3_000)
        firm.order("b", OTHER)
        b.expect("35=D")
        assert engine.call(KILL)["remaining"] == 2
        b.report(b.expect("35=F"), "150=4|39=4|14=0|151=0").drain()
        assert (firm.status("b")["state"], a.read()[35], thread.is_alive()) == ("done", "F", True)
    finally:
        flooding.set()
        engine.kill()
        thread.join()


def test_the_flags_and_the_file_mean_the_same_session(firm, start, a, b):
    firm.engine = engine = start(*a.flags, matching="external")
    a.accept()
    a.drain()
    firm.order("a")
    sent = a.expect("35=D")
    engine.stop()
    firm.write(b.entry("B", HHI), a.entry("A"))
    engine.flags = ("--venues", str(firm.file))
    engine.start()
    assert int(a.accept()[34]) > int(sent[34])
    a.expect(f"35=H|11={sent[11]}")


# Tags and symbols


def test_tags_are_set_and_passed_on_and_last_through_a_restart(firm, a, log_on):
    keys = "pass_tags = [50, 1028, 453, 78, 9001]", 'set_tags = { 57 = "G", 207 = "XHKF", 21 = 2, 1028 = "N" }'
    engine = firm.start(a.entry("A", *keys, "cancel_tags = [1028]"), calls=())
    a.accept().has("57=G|207=")
    a.drain()
    buyer = log_on(engine, BUYER)
    parties = "453=2|448=BOSS|447=D|452=12|448=CLIENT|447=D|452=3"
    terms = f"55={SERIES}|54=1|60=NOW|38=5|40=2|44=100"
    buyer.send("D", f"50=DESK|11=a|{terms}|1028=Y|{parties}|78=2|79=X|80=2|79=Y|80=3|9001=own|9002=not")
    sent = a.expect("35=D|50=DESK|57=G|207=XHKF|1028=Y|9001=own|9002=|453=2|78=2")
    assert (sent.all(448), sent.all(79), sent.all(21), sent.all(57)) == ([BUYER, "CLIENT"], ["X", "Y"], ["2"], ["G"])
    assert {tag for tag, _ in sent.pairs[5:7]} == {50, 57}  # in the header

    buyer.replace("b", "a", qty=6).send("G", "11=c|41=b|38=7|9001=refused").send("G", "11=d|41=c|38=8|1028=N").drain()
    a.report(a.expect("35=G|38=6|9001=own|1028=Y|50=DESK"), "150=5|39=0|38=6|14=0|151=6")
    a.refuse(a.expect("35=G|38=7|9001=refused|1028=Y"), "39=0")
    a.report(a.expect("35=G|38=8|9001=own|1028=N"), "150=5|39=0|38=8|14=0|151=8")
    firm.order("by JSON")
    a.expect("35=D|1028=N|50=|57=G")
    buyer.send("S", f"117=q|55={SERIES}|132=90|134=1|9001=quoted")
    a.expect("35=D|44=90|9001=quoted")

    engine.kill()
    engine.start().call(KILL)
    a.accept()
    a.expect("35=F|38=8|50=DESK|57=G|207=XHKF|1028=N|9001=|453=")


def test_a_passed_account_never_takes_the_place_of_the_one_that_was_checked(firm, a, log_on):
    engine = open_accounts(firm.start(a.entry("A", "pass_tags = [1]"), calls=[a]))
    buyer = log_on(engine, BUYER)
    buyer.order("free", more="|1=TEXT").order("named", more="|1=A2").order("none").drain()
    assert engine.call({"op": "user", "user": BUYER, "participant": "HKZZA", "ptlg": GROUP, "account": FIRST})["ok"]
    buyer.order("default", more="|1=X").send("G", "11=b|41=named|38=2|1=X").drain()
    assert [each.all(1) for each in a.drain()] == [["TEXT"], ["A2"], [], ["A1"], ["A2"]]


def test_a_condition_after_a_repeating_group_is_still_obeyed_or_refused(firm, a, log_on):
    buyer = log_on(firm.start(a.entry("A", "pass_tags = [453]"), calls=[a]), BUYER)
    parties = "|453=1|448=CLIENT|447=D|452=3"
    buyer.order("a", qty=10, more=f"{parties}|1138=2").expect("150=0")
    a.expect("35=D|111=2|1138=")
    assert "MinQty (110)" in buyer.order("b", more=f"{parties}|110=1").expect("150=8")[58]


def test_a_condition_is_refused_unless_its_venue_is_given_it(firm, a, b, log_on):
    engine = firm.start(a.entry("A", HSI, "pass_tags = [110, 9001]"), b.entry("B"), calls=(a, b))
    buyer = log_on(engine, BUYER)
    buyer.order("a", qty=10, more="|110=2").expect("150=0")
    a.expect("35=D|38=10|110=2")
    assert Front(engine, a).counted() == (10, 0)
    buyer.send("G", "11=b|41=a|110=3").expect("150=E")
    a.expect("35=G|110=3")
    assert "ExecInst (18)" in buyer.order("c", more="|110=2|18=G").expect("150=8")[58]
    buyer.send("D", f"11=d|55={OTHER}|54=1|60=NOW|38=9|40=2|44=100|110=2")
    assert "MinQty (110)" in buyer.expect("150=8")[58]
    buyer.order("longest", more="|9001=" + "x" * 4090).order("too long", more="|9001=" + "x" * 4091)
    assert "more than 4,096 characters" in [buyer.read() for _ in range(3)][-1].has("11=too long|150=4")[58]
    assert [len(each[9001]) for each in a.drain()] == [4090]


def test_symbols_are_mapped_both_ways_and_an_order_keeps_its_own(firm, a):
    symbols = f'symbols.{SERIES} = "HSI DEC31"', f'symbols.{OTHER} = {{ 55 = "HHI", 167 = "FUT", 200 = 203112 }}'
    engine = firm.start(a.entry("A", *symbols), calls=[a])
    firm.order("hsi", qty=5)
    firm.order("hhi", OTHER, qty=5)
    for sent in (a.expect("35=D|55=HSI DEC31|167="), a.expect("35=D|55=HHI|167=FUT|200=203112")):
        a.send("8", f"37=7|11={sent[11]}|17={sent[11]}|150=0|39=0|14=0|151=5")
    a.send("8", "37=7|55=HHI|200=203112|17=f|150=F|39=1|32=2|31=100|14=2|151=3")
    assert (a.drain(), firm.status("hsi")["filled"], firm.status("hhi")["filled"]) == ([], 0, 2)
    firm.read_again(a.entry("A", f'symbols.{SERIES} = "NEW"'))
    firm.order("new")
    engine.call(KILL)
    sent = [(each[35], each[55], each.get(200)) for each in a.drain()]
    assert sent == [("D", "NEW", None), ("F", "HSI DEC31", None), ("F", "HHI", "203112"), ("F", "NEW", None)]
