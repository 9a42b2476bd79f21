"""Listening to a drop copy, which the tests play by hand, and then real QuickFIX does."""

import signal
from itertools import permutations

import pytest

from tests.engine.gateways.fix.test_initiator import KILL, Front
from tests.engine.gateways.fix.test_venues import Firm, a_venue
from tests.engine.server.market import BUYER, GROUP, OTHER_GROUP, SECRET, SELLER, SERIES, limit
from tests.support import services
from tests.support.engine import wait_for
from tests.support.quickfix import VERSIONS, QuickFix
from tradeguard.engine.core import recount
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.history import History
from tradeguard.engine.protocol.codec import decode
from tradeguard.engine.protocol.credentials import secret_hash

a, copy = pytest.fixture(a_venue, name="a"), pytest.fixture(a_venue, name="copy")
WHAT = f"55={SERIES}|54=1"
NEW = "17=N|150=0|39=0|38=10|40=2|44=100|14=0|151=10"
FOUR = "17=F1|150=F|39=1|38=10|32=4|31=100|14=4|151=6"
TWO_MORE = "17=F2|150=F|39=1|38=10|32=2|31=100|14=6|151=4"
ROLL = {"op": "roll", "date": "2031-03-04"}


class Watch(Firm):
    def begin(self, copy, *keys, venue=None):
        self.copy, self.calls = copy, [copy, venue] if venue else [copy]
        return self.start(copy.copy_entry("DIRECT", BUYER, *keys), venue.entry("A") if venue else "", calls=self.calls)

    def show(self, *reports, order=f"37=X1|11=c1|{WHAT}"):
        for fields in reports:
            self.copy.send("8", f"{order}|{fields}")
        assert self.copy.drain() == []
        return self.counts()

    def counts(self, ptlg=GROUP):
        """The contracts that are bought, and those that are open."""
        counters = self.engine.query({"op": "counters", "ptlg": ptlg, "tradable": "HSIF"})["counters"]
        return counters["TRADED_BOUGHT"], counters["OPEN_BUY"]

    def crash(self):
        self.engine.stop(signal.SIGKILL)
        self.engine.start()
        for peer in self.calls:
            peer.accept()
            peer.drain()

    def records(self):
        with History(self.engine.data, self.engine.database_url) as history:
            return [record for batch in history.batches(0, 10_000) for record in batch.records]

    def events(self, kind):
        return [event for record in self.records() for event in record.events if event["event"] == kind]


@pytest.fixture
def watch(start, tmp_path):
    """Whatever a test did is then played again, with a snapshot and a recount after each command."""
    watch = Watch(start, tmp_path / "venues.toml")
    yield watch
    machine = StateMachine()
    for record in watch.records():
        if not record.set_aside:
            machine.apply(decode(record.command_json), record.at_us)
            assert machine.take_events() == record.events
            machine = StateMachine.restore(machine.snapshot())
            assert recount.differences(machine.state) == []


def test_an_order_counts_through_its_life_and_once_however_often_it_is_told(watch, copy):
    watch.begin(copy)
    assert watch.show(NEW) == (0, 10)
    assert watch.show(FOUR, FOUR) == (4, 6)
    assert watch.show("41=c1|17=J|150=8|39=8|14=4|151=0", order=f"37=X1|11=c9|{WHAT}") == (4, 6)
    replaced = f"37=X2|11=c2|{WHAT}"
    assert watch.show("41=c1|17=R|150=5|39=1|38=20|44=101|14=4|151=16", order=replaced) == (4, 16)
    watch.crash()
    assert watch.show("17=C|19=F1|150=G|39=1|32=3|31=99|14=3|151=17", order=replaced) == (3, 17)
    assert watch.show(NEW, FOUR) == (3, 17)
    assert watch.show("17=B|19=C|150=H|39=0|32=3|14=0|151=20", order=replaced) == (0, 20)
    assert watch.show("17=F3|150=F|39=1|32=5|31=101|14=5|151=15", order="37=X2") == (5, 15)
    assert watch.show("41=c2|17=X|150=4|39=4|14=5|151=0", order=f"37=X2|11=c3|{WHAT}") == (5, 0)
    assert (watch.alerts(), watch.events("uncounted_report")) == ("", [])


@pytest.mark.parametrize("what", [WHAT, f"48={SERIES}|54=1"])
def test_a_report_that_is_played_again_undoes_nothing_however_it_names_its_series(watch, copy, what):
    watch.begin(copy)
    larger, smaller = "17=R1|150=5|39=0|38=20|14=0|151=20", "17=R2|150=5|39=0|38=5|14=0|151=5"
    assert watch.show(NEW, smaller, larger, NEW, smaller, order=f"37=X1|11=c1|{what}") == (0, 20)


def test_its_reports_in_any_order_come_to_the_same_fills(watch, copy):
    watch.begin(copy)
    last = "17=F3|150=F|39=2|38=10|32=4|31=100|14=10|151=0"
    for number, reports in enumerate(permutations((NEW, FOUR, TWO_MORE, last)), 1):
        assert watch.show(*reports, order=f"37=X{number}|11=c{number}|{WHAT}") == (10 * number, 0), reports


def test_the_totals_make_up_for_what_it_never_told(watch, copy):
    watch.begin(copy)
    assert watch.show(TWO_MORE) == (6, 4)
    assert "shows 4 more filled" in watch.alerts()
    assert watch.show("17=D|150=D|39=1|14=5|151=5") == (6, 5)
    assert "It reported CumQty 5 and LeavesQty 5" in watch.alerts()
    assert watch.show("17=0|150=I|39=1|14=5|151=5") == (5, 5)
    assert watch.show(f"59=1|{TWO_MORE}", order=f"37=X2|11=c2|{WHAT}") == (7, 9)
    assert "4 of the order DIRECT\xa0X2 of ZZA1234 had filled before" in watch.events("uncounted_report")[0]["text"]
    assert watch.show("17=T|150=F|32=400|31=100", order=WHAT) == (407, 9)
    assert watch.show("17=U|19=T|150=H|32=400", order=WHAT) == (7, 9)


@pytest.mark.parametrize("exec_ids", ["17=F", "17=COPY"])
@pytest.mark.parametrize("named", ["by our ClOrdID", "by its OrderID"])
def test_a_fill_of_our_own_counts_once_whichever_session_is_first(watch, copy, a, exec_ids, named):
    watch.begin(copy, 'venues = ["A"]' if named == "by its OrderID" else "", venue=a)
    front = Front(watch.engine, a)
    sent = front.place("ours")
    order = f"37=O{sent[11]}|11={sent[11] if named == 'by our ClOrdID' else 'theirs'}|{WHAT}"
    watch.show(NEW, order=order)
    a.report(sent, NEW)
    assert front.counted() == (10, 0)
    assert watch.show(FOUR.replace("17=F", exec_ids), order=order) == (4, 6)
    watch.crash()
    a.report(sent, FOUR).report(sent, TWO_MORE)
    assert front.counted() == (4, 6)
    watch.crash()
    assert watch.show(TWO_MORE.replace("17=F", exec_ids), order=order) == (6, 4)
    bust = "17=F3|19=F2|150=H|39=1|32=2|14=4|151=6"
    copied = bust if exec_ids == "17=F" else bust.replace("=F", "=COPY")
    assert watch.show(copied, order=order) == ((4, 6) if exec_ids == "17=F" else (6, 4))
    a.report(sent, bust)
    assert front.counted() == (6, 4)
    assert watch.engine.call(KILL) == {"ok": True, "stop_id": 1, "cancelled": 0, "remaining": 1}


def test_what_was_taken_for_another_order_is_taken_back_when_the_venue_names_it(watch, copy, a):
    watch.begin(copy, 'venues = ["A"]', venue=a)
    front = Front(watch.engine, a)
    sent = front.place("ours")
    assert watch.show(NEW, FOUR, order=f"37=O{sent[11]}|11=theirs|{WHAT}") == (4, 16)
    a.report(sent, NEW).report(sent, FOUR)
    assert front.counted() == (6, 4)


def test_another_brokers_order_with_the_same_order_id_is_another_order(watch, copy, a):
    watch.begin(copy, venue=a)
    sent = Front(watch.engine, a).place("ours")
    a.report(sent, NEW).drain()
    assert watch.show(NEW, order=f"37=O{sent[11]}|11=theirs|{WHAT}") == (0, 20)


@pytest.mark.parametrize(("key", "times"), [('venues = ["DIRECT"]', 1), ("", 2)])
def test_two_drop_copies_count_an_order_once_if_one_names_the_other(watch, copy, a, key, times):
    watch.calls = [copy, a]
    watch.start(copy.copy_entry("DIRECT", BUYER), a.copy_entry("SECOND", BUYER, key), calls=watch.calls)
    first, replaced = f"37=X1|11=c1|{WHAT}", f"37=X2|11=c2|{WHAT}"
    life = [f"{first}|{NEW}", f"{first}|{FOUR}", f"{replaced}|41=c1|17=R|150=5|39=1|38=20|44=101|14=4|151=16"]
    life.append(f"{replaced}|17=F2|150=F|39=1|32=2|31=100|14=6|151=14")
    for peer, reports in ((copy, life[:1]), (a, life[:3]), (copy, life[1:]), (a, life[3:])):
        for report in reports:
            peer.send("8", report)
        peer.drain()
    assert watch.counts() == (6 * times, 14 * times)
    watch.crash()
    for peer in (a, copy):
        peer.send("8", f"37=Y|11=d|{WHAT}|{FOUR}").drain()
    assert (watch.counts(), watch.alerts()) == ((10 * times, 20 * times), "")


@pytest.mark.parametrize(("no_price", "overnight"), [("", False), ("|31=0|6=0", False), ("", True)])
def test_a_fill_with_no_price_sets_no_mark_and_makes_no_profit(watch, copy, no_price, overnight):
    engine = watch.begin(copy)
    for command in (
        {"op": "account", "account": "ONE", "clearer": "HKCZZA", "participant": "HKZZA"},
        {"op": "user", "user": BUYER, "participant": "HKZZA", "ptlg": GROUP, "account": "ONE"},
    ):
        assert engine.call(command)["ok"]

    def profit_at(price):
        assert engine.call({"op": "price", "prices": {SERIES: price}})["ok"]
        return engine.query({"op": "counters", "account": "ONE"})["counters"]["PNL"]

    assert watch.show(f"17=F1|150=F|39=1|40=1|38=10|32=4|14=4|151=6{no_price}") == (4, 6)
    assert engine.query({"op": "marks"})["marks"] == []
    assert "had no price. It counts with no profit" in watch.alerts()
    assert not overnight or engine.call(ROLL)["ok"]
    assert (profit_at(100), profit_at(101)) == ("0", "4")
    watch.show(f"17=F2|150=F|39=1|32=2|14=6|151=4{no_price}")
    assert profit_at(101) == "4"
    watch.show("17=C|19=F2|150=G|39=1|32=2|31=99|14=6|151=4")
    assert profit_at(101) == "8"


def test_a_breach_blocks_only_our_own_orders_and_a_receipt_says_what_is_out_of_reach(watch, copy, a):
    engine = watch.begin(copy, venue=a)
    for setting in (limit("GROSS_FUTURES", 1500), limit("CANCEL_ON_BREACH", 1), limit("CANCEL_ON_DISCONNECT", 1)):
        assert engine.call(setting)["ok"]
    sent = Front(engine, a).place("ours")
    assert watch.show(NEW) == (0, 20)
    assert watch.order("more")["reason"] == "exposure"
    a.report(a.expect(f"35=F|41={sent[11]}"), "150=4|39=4|14=0|151=0").drain()
    assert engine.call({"op": "disconnect", "user": BUYER})["ok"] and Front(engine, a).remaining() == 0
    assert engine.call({"op": "cancel", "user": BUYER, "id": "DIRECT\xa0X1"})["reason"] == "unknown_order"
    watch.read_again(watch.file.read_text().replace("DIRECT", "RENAMED"))
    receipt = engine.call(KILL)
    assert (receipt["remaining"], receipt["unreached"]) == (1, {"RENAMED": 1})
    assert (watch.show(FOUR), a.drain(), Front(engine, a).remaining()) == ((4, 6), [], 1)
    watch.show("17=X|150=4|39=4|14=4|151=0")
    assert Front(engine, a).remaining() == 0


def test_a_pilot_records_what_each_limit_would_have_refused_and_counts_it_all_the_same(watch, copy):
    engine = watch.begin(copy)
    account = {"op": "account", "account": "HKCZZA_A1", "clearer": "HKCZZA", "participant": "HKZZA", "code": "A1"}
    margin = {"op": "limit", "account": "HKCZZA_A1", "name": "MAX_MARGIN", "value": 1500}
    for setting in (account, margin, limit("MAX_SIZE", 12) | {"tradable": "HSIF"}, limit("GROSS_FUTURES", 1500)):
        assert engine.call(setting)["ok"]
    assert watch.order("ours")["reason"] == "no_route"
    watch.show(f"1=A1|{NEW}")
    assert watch.events("would_refuse") == []
    watch.show("17=R|150=5|39=0|38=20|14=0|151=20")
    assert watch.show(f"1=NONE|{NEW}", order=f"37=X2|11=c2|{WHAT}") == (0, 30)
    found = [(event["id"][-2:], event["reason"]) for event in watch.events("would_refuse")]
    assert found == [("X1", "max_size"), ("X1", "credit"), ("X2", "exposure")]
    assert watch.events("refused") == [] and "HKZZA has no account NONE" in watch.alerts()
    watch.show("17=F1|150=F|39=1|32=4|31=100|14=4|151=16")
    assert engine.query({"op": "counters", "account": "HKCZZA_A1"})["positions"] == {SERIES: 4}


def test_orders_that_are_told_late_breach_no_rate(watch, copy):
    engine = watch.begin(copy)
    for number, flag in enumerate(("97=Y|", "97=Y|", "")):
        watch.show(NEW, order=f"{flag}37=X{number}|{WHAT}")
    assert engine.query({"op": "counters", "ptlg": GROUP})["counters"]["ORDER_RATE"] == 1


def test_parties_and_symbols_say_whose_it_is_and_in_what(watch, copy):
    watch.begin(copy, f'symbols = {{ {SERIES} = "HSI DEC" }}')
    assert watch.show(FOUR, order=f"37=X1|55=HSI DEC|54=1|453=2|448=who|452=12|448={SELLER}|452=3") == (0, 0)
    assert watch.show(NEW, order=f"37=X2|48={SERIES}|54=1|453=1|448={SELLER}|452=37") == (0, 10)
    assert watch.counts(OTHER_GROUP) == (4, 6)


def test_a_combination_counts_once_though_its_legs_are_reported_too(watch, copy):
    legs = [{"series": SERIES, "ratio": 1}, {"series": "HHIZ1", "ratio": -1}]
    spread = {"op": "instrument", "series": "SPREAD", "kind": "combo", "type": "CAL", "class": "CALS", "legs": legs}
    assert watch.begin(copy).call(spread)["ok"]
    watch.show(NEW, FOUR, order="37=X1|55=SPREAD|54=1|442=3")
    assert watch.show(FOUR.replace("F1", "L1"), order=f"37=X1|{WHAT}|442=2") == (4, 6)


def test_each_report_that_cannot_be_counted_is_told_with_its_cause(watch, copy):
    engine = watch.begin(copy)
    faults = {
        f"37=X1|55=LATER|54=1|{FOUR}": "There is no series LATER: 37=X1 17=F1 150=F 55=LATER 54=1 38=10 32=4 31=100",
        f"37=X2|55=HSI|167=FUT|200=209901|54=1|{FOUR}": "There is no series HSI 209901",
        f"37=X3|55={SERIES}|54=8|{FOUR}": "neither a purchase nor a sale",
        f"37=X4|{WHAT}|17=F|150=F|32=0.5": "no usable LastQty",
        f"37=X5|{WHAT}|17=N|150=0|39=0": "no usable OrderQty",
        f"37=X6|{WHAT}|17=B|19=OLD|150=H|39=4|14=0": "a fill that we have not counted today",
    }
    for body in faults:
        copy.send("8", body)
    copy.send("AE", f"571=T|55={SERIES}|32=1|31=100")
    assert watch.show() == (0, 0)
    told = watch.events("uncounted_report")
    for event, cause in zip(told, [*faults.values(), "only ExecutionReports"], strict=True):
        assert cause in event["text"] and event["alert"] == "breach"
    later = {"op": "instrument", "series": "LATER", "kind": "future", "type": "HSIF", "class": "HSIFUT"}
    assert engine.call(later)["ok"]
    assert watch.show(TWO_MORE, order="37=X1|55=LATER|54=1") == (6, 4)


def test_a_roll_forgets_no_order_and_counts_no_fill_again(watch, copy):
    engine = watch.begin(copy)
    dated = f"60=20310303-02:00:00|{FOUR}"
    watch.show(NEW, dated)
    watch.show(NEW, FOUR, "17=X|150=4|39=4|14=4|151=0", order=f"37=X2|11=c2|{WHAT}")
    assert engine.call(ROLL)["ok"]
    watch.crash()
    assert watch.show(dated) == (0, 6)
    assert "whose end it has not reported: 1" in watch.alerts()
    assert watch.show("17=F2|150=F|39=4|32=2|31=100|14=6|151=0", order=f"37=X2|11=c2|{WHAT}") == (2, 6)
    assert watch.show(NEW, FOUR) == (6, 12)  # the new day has the same ids
    assert engine.call({"op": "done", "user": BUYER, "id": "DIRECT\xa0X1"})["ok"]
    assert watch.counts() == (6, 6)


def test_day_orders_lapse_at_the_roll_if_the_file_says_so(watch, copy):
    engine = watch.begin(copy, "lapse = true")
    watch.show(NEW)
    watch.show(f"59=6|{NEW}", order=f"37=X2|11=c2|{WHAT}")
    watch.show(NEW, "17=R|150=5|39=0|59=1|14=0|151=10", order=f"37=X3|11=c3|{WHAT}")
    assert engine.call(ROLL)["ok"]
    wait_for(lambda: watch.counts() == (0, 20))
    assert watch.show(FOUR) == (4, 26)


def test_the_clearers_own_drop_copy_has_these_orders_too(watch, copy, log_on):
    engine = watch.begin(copy)
    assert engine.call({"op": "secret", "clearer": "HKCZZA", "hash": secret_hash(SECRET)})["ok"]
    clearer = log_on(engine, "HKCZZA")
    watch.show(NEW, FOUR)
    clearer.expect("150=0|38=10|151=10")
    clearer.expect("150=F|32=4|14=4|151=6")


def test_under_other_comp_ids_it_keeps_its_orders(watch, copy):
    watch.begin(copy)
    assert watch.show(NEW) == (0, 10)
    copy.us, copy.next_out = "ANOTHER", 1
    watch.write(copy.copy_entry("DIRECT", BUYER))
    watch.crash()
    assert watch.show(FOUR) == (4, 6)


def test_it_is_not_dialled_until_its_user_exists(watch, copy):
    engine = watch.start(copy.copy_entry("DIRECT", "LATER"), calls=[])
    wait_for(lambda: "there is no such trading ID" in watch.venues()["DIRECT"]["problem"])
    assert engine.call({"op": "user", "user": "LATER", "participant": "HKZZA", "ptlg": GROUP})["ok"]
    copy.accept()
    copy.send("8", f"37=X1|{WHAT}|{NEW}").drain()
    assert watch.counts() == (0, 10)


def test_one_that_leaves_the_file_is_heard_until_its_orders_have_ended(watch, copy, a):
    watch.begin(copy, venue=a)
    watch.show(NEW)
    watch.read_again(a.entry("A"))
    assert watch.show(FOUR) == (4, 6)
    copy.send("8", f"37=X1|{WHAT}|17=X|150=4|39=4|14=4|151=0").expect("35=5")


@pytest.mark.parametrize("version", VERSIONS)
def test_with_real_quickfix(watch, tmp_path, version):
    def report(old, new, fields, counts):
        kind = f"{old}|109={SELLER}" if version == "4.2" else f"{new}|453=1|448={SELLER}|447=D|452=12"
        broker.send("8", f"37=X1|11=c1|{WHAT}|38=10|40=2|44=100|6=100|{fields}|{kind}")
        assert not counts or wait_for(lambda: watch.counts(OTHER_GROUP) == counts)

    port = services.free_port()
    keys = f'name = "Q"\naddress = "127.0.0.1:{port}"\nsender = "FIRM"\ntarget = "COPY"\nversion = "{version}"\n'
    with QuickFix(tmp_path, version, "COPY", "FIRM", port) as broker:
        broker.wait_for("ready")
        engine = watch.start(f"[[drop_copy]]\n{keys}", calls=[])
        broker.wait_for("logon")
        report("20=0|150=0", "150=0", "17=1|39=0|14=0|151=10", (0, 10))
        report("20=0|150=1", "150=F", "17=2|39=1|32=4|31=100|14=4|151=6", (4, 6))
        report("20=2|150=1", "150=G", "17=3|19=2|39=1|32=3|31=101|14=3|151=7", (3, 7))
        engine.stop(signal.SIGKILL)
        broker.wait_for("logout")
        report("20=0|150=1", "150=F", "17=4|39=1|32=2|31=100|14=5|151=5", None)
        engine.start()
        wait_for(lambda: watch.counts(OTHER_GROUP) == (5, 5))
        report("20=1|150=1", "150=H", "17=5|19=3|39=1|32=3|31=101|14=2|151=8", (2, 8))
        report("20=0|150=4", "150=4", "17=6|39=4|14=2|151=0", (2, 0))
