"""In front of a venue that the test plays by hand."""

import resource

import pytest

from tests.engine.gateways.fix.peer import Venue
from tests.engine.server.market import BUYER, GROUP, SECRET, SERIES, order
from tests.support import services
from tests.support.engine import wait_for
from tradeguard.engine import main
from tradeguard.engine.journal.history import History

KILL = {"op": "kill", "ptlg": GROUP}


class Front:
    """An engine and the venue behind it."""

    def __init__(self, engine, venue):
        self.engine, self.venue = engine, venue

    def place(self, id, qty=10, **more):
        assert self.engine.call(order(id, qty=qty, user=BUYER, **more))["ok"]
        return self.venue.expect(f"35=D|55={SERIES}|54=1|38={qty}|44=100|448={BUYER}")

    def ask(self, op, id, **fields):
        assert self.engine.call({"op": op, "user": BUYER, "id": id, **fields})["ok"]

    def counted(self):
        """The open and the bought contracts, once all that the venue has sent has been read."""
        self.venue.drain()
        counters = self.engine.query({"op": "counters", "ptlg": GROUP, "tradable": "HSIF"})["counters"]
        return counters["OPEN_BUY"], counters["TRADED_BOUGHT"]

    def remaining(self):
        return self.engine.query({"op": "overview", "ptlgs": [GROUP]})["groups"][0]["remaining"]

    def hang_up(self):
        self.venue.close()
        wait_for(lambda: not self.engine.query({"op": "health"})["venue"]["connected"])

    def alerts(self):
        with History(self.engine.data, self.engine.database_url) as history:
            records = [record for batch in history.batches(0, 10_000) for record in batch.records]
        events = [event for record in records for event in record.events]
        return " ".join(event["text"] for event in events if event["event"] in ("venue", "unknown_report"))


@pytest.fixture
def venue():
    venue = Venue()
    yield venue
    venue.shut()


@pytest.fixture
def connect(start, venue):
    def connect(*flags, **options):
        engine = start("--fix-port", "0", *venue.flags, *flags, matching="external", **options)
        venue.accept()
        venue.drain()
        return Front(engine, venue)

    return connect


@pytest.fixture
def front(connect):
    return connect()


def test_repeated_corrected_busted_and_late_fills(front, venue):
    sent = front.place("a")
    for _ in range(2):
        venue.report(sent, "17=f1|150=F|39=1|32=4|31=100|14=4|151=6")
    assert front.counted() == (6, 4)
    venue.report(sent, "17=c1|19=f1|150=G|39=1|32=3|31=99|14=3|151=7")
    venue.report(sent, "17=c2|19=c1|150=G|39=1|32=2|31=99|14=2|151=8")
    venue.report(sent, "17=c1|19=f1|150=G|39=1|32=3|31=99|14=3|151=7")
    assert front.counted() == (8, 2)
    venue.report(sent, "17=b1|19=c2|150=H|39=0|14=0|151=10")
    venue.report(sent, "17=f1|150=F|39=1|32=4|31=100|14=4|151=6")
    assert front.counted() == (10, 0)
    venue.report(sent, "150=4|39=4|14=0|151=0")
    venue.report(sent, "150=F|39=4|32=12|31=100.123456789|14=12|151=0")
    assert front.counted() == (0, 12)
    venue.send("8", "37=X|11=stranger|17=z|150=F|39=2|32=1|31=5").drain()
    assert "There is no trading ID" in front.alerts()


def test_a_fill_that_its_bust_has_overtaken_does_not_end_the_order(front, venue):
    sent = front.place("a")
    venue.report(sent, "17=b|19=f|150=H|39=0|32=10|14=0|151=10")
    venue.report(venue.expect("35=H"), "150=I|39=0|14=0|151=10")
    venue.report(sent, "17=f|150=F|39=2|32=10|31=100|14=10|151=0")
    asked = venue.drain()
    assert ([each[35] for each in asked], front.counted()) == (["H"], (10, 10))
    venue.report(asked[0], "150=I|39=0|14=0|151=10")
    assert front.counted() == (10, 0)


def test_a_fill_that_anothers_bust_has_overtaken_does_not_stay_counted_twice(front, venue):
    sent = front.place("a")
    venue.report(sent, "17=f1|150=F|39=1|32=1|31=100|14=1|151=9")
    venue.report(sent, "17=b|19=f1|150=H|39=1|32=1|14=1|151=9")
    venue.report(venue.expect("35=H"), "150=I|39=1|14=1|151=9")
    venue.report(sent, "17=f2|150=F|39=1|32=1|31=100|14=2|151=8")
    [asked] = venue.drain()
    venue.report(asked.has("35=H"), "150=I|39=1|14=1|151=9")
    assert front.counted() == (9, 1)


def test_a_restatement_that_overtakes_an_amendments_answer_is_asked_about(front, venue):
    front.place("a")
    front.ask("amend", "a", qty=19)
    amendment = venue.expect("35=G")
    venue.report(amendment, "150=D|39=0|38=2|14=0|151=2").report(amendment, "150=5|39=0|38=19|14=0|151=19")
    while asked := venue.drain():
        venue.report(asked[0].has("35=H"), "150=I|39=0|38=2|14=0|151=2")
    assert front.counted() == (2, 0)


def test_a_fill_known_from_cum_qty_counts_at_once_and_not_again(front, venue):
    sent = front.place("a")
    venue.report(sent, "150=4|39=4|14=5|6=100|151=0")
    assert front.counted() == (0, 5)
    for qty, total in ((2, 2), (3, 5)):
        venue.report(sent, f"150=F|39=1|32={qty}|31=100|14={total}|151={10 - total}")
        assert front.counted() == (0, 5)
    assert "5 more filled" in front.alerts()


def test_an_order_that_a_bust_brings_back_is_cancelled(front, venue):
    sent = front.place("a")
    venue.report(sent, "17=f|150=F|39=2|32=10|31=100|14=10|151=0").report(sent, "19=f|150=H|39=0|14=0|151=10")
    venue.expect(f"35=F|41={sent[11]}")


def test_a_client_sees_each_request_pending_and_then_its_outcome(front, venue, log_on):
    buyer = log_on(front.engine, BUYER)
    buyer.order("a", qty=10).expect("150=0")
    sent = venue.expect("35=D")
    buyer.replace("b", "a", qty=20).expect("150=E|39=E|11=b|41=a|38=10")
    buyer.replace("c", "b", qty=5, price=99).expect("150=E|11=c")
    first = venue.expect(f"35=G|41={sent[11]}|38=20")
    assert front.counted() == (20, 0)
    venue.refuse(first, "39=0|58=Too large")
    buyer.expect("35=9|11=b|434=2|58=venue: Too large")
    second = venue.expect(f"35=G|41={sent[11]}|38=5|44=99")
    venue.report(second, "150=5|39=0|38=5|14=0|151=5")
    buyer.expect("150=5|39=0|11=c|41=a|38=5|44=99")
    buyer.cancel("d", "c").expect("150=6|39=6|11=d|41=c")
    cancel = venue.expect(f"35=F|41={second[11]}")
    assert front.counted() == (5, 0)
    venue.report(second, "150=F|39=2|32=5|31=99|14=5|151=0").refuse(cancel, "39=2|102=0")
    buyer.expect("150=F|39=2|11=c")
    buyer.expect("35=9|11=d|434=1|102=0|39=2")
    assert front.counted() == (0, 5)


def test_a_late_fill_does_not_refuse_the_cancel_that_was_confirmed(front, venue, log_on):
    buyer = log_on(front.engine, BUYER)
    buyer.order("a", qty=10).cancel("b", "a").drain()
    sent, cancel = venue.expect("35=D"), venue.expect("35=F")
    venue.report(cancel, "150=4|39=4|14=0|151=0").report(sent, "150=F|39=4|32=2|31=100|14=2|151=0").drain()
    assert [(each[35], each.get(150), each[39]) for each in buyer.drain()] == [("8", "4", "4"), ("8", "F", "4")]


def test_an_order_that_the_venue_rejects_in_any_way_is_released(front, venue, log_on):
    buyer = log_on(front.engine, BUYER)
    buyer.order("a").order("b").order("c").drain()
    a, b, c = (venue.expect("35=D") for _ in range(3))
    venue.report(a, "150=8|39=8|14=0|58=No such contract")
    venue.send("3", f"45={b[34]}|58=Bad tag|371=21").send("j", f"372=D|379={c[11]}|380=4|58=Closed")
    assert front.counted() == (0, 0)
    assert [each.has("150=4")[58] for each in buyer.drain()] == [
        "venue: No such contract",
        "venue: Bad tag (tag 21)",
        "venue: Closed",
    ]


def test_a_kill_counts_down_and_insists(front, venue):
    orders = [front.place(id) for id in "abc"]
    assert front.engine.call(KILL).items() >= {"cancelled": 0, "remaining": 3}.items()
    a, b, c = (venue.expect(f"35=F|41={sent[11]}") for sent in orders)
    venue.report(a, "150=4|39=4|14=0").report(b, "150=6|39=6|14=0|151=10")
    assert (front.counted(), front.remaining()) == ((20, 0), 2)
    venue.report(b, "150=4|39=4|14=0").refuse(c, "39=0|102=2|58=Not in this phase")
    again = venue.expect(f"35=F|41={orders[2][11]}")
    assert (again[11] != c[11], front.remaining()) == (True, 1)
    venue.report(again, "150=4|39=4|14=0")
    assert (front.counted(), front.remaining()) == ((0, 0), 0)
    assert "Not in this phase" in front.alerts()


def test_a_venue_that_falls_behind_gets_no_more_orders_and_is_still_heard(front, venue):
    first, refused = front.place("first"), []
    with front.engine.trader(BUYER, SECRET) as trader:
        for start in range(0, 100_000, 500):
            trader.send(*(order(id, customer="陳" * 128, info="陳" * 128) for id in range(start, start + 500)))
            assert all(trader.reply()["ok"] for _ in range(500))
            if refused := list(trader.events()):
                break
    assert refused[0]["text"] == "Not sent: the venue is behind in reading our messages"
    venue.report(first, "150=F|39=1|32=4|31=100|14=4|151=6")
    wait_for(lambda: front.engine.query({"op": "status", "user": BUYER, "id": "first"})["filled"] == 4)


def test_an_order_released_by_hand_is_no_longer_chased(front, venue):
    front.place("a")
    front.engine.call(KILL)
    venue.expect("35=F")
    front.ask("done", "a")
    assert (front.remaining(), front.engine.query({"op": "health"})["venue"]["cancels_waiting"]) == (0, 0)


def test_a_cancel_that_overtakes_a_refused_amendment_releases_nothing(front, venue):
    sent = front.place("a")
    front.ask("amend", "a", qty=5)
    front.engine.call(KILL)
    amendment, cancel = venue.expect("35=G"), venue.expect("35=F")
    venue.refuse(amendment, "39=0").refuse(cancel, "39=8|102=1")
    venue.expect(f"35=F|41={sent[11]}")
    assert (front.counted(), front.remaining()) == ((10, 0), 1)


@pytest.mark.parametrize("lost", ["the connection", "the process"])
def test_open_orders_are_reconciled(front, venue, lost):
    sent = {id: front.place(id) for id in ("traded", "unknown", "amended", "cancelled")}
    front.ask("amend", "amended", qty=3)
    amendment = venue.expect("35=G")
    front.hang_up()
    front.ask("cancel", "cancelled")
    assert front.engine.call(order("while away", user=BUYER))["ok"]
    if lost == "the process":
        venue.answer_call()
        front.engine.kill()
        front.engine.start()
    assert int(venue.accept()[34]) > int(amendment[34])

    venue.expect(f"35=F|41={sent['cancelled'][11]}")  # a report now might overtake a question, which is then repeated
    asked = {id: venue.expect(f"35=H|11={each[11]}") for id, each in sent.items()}
    venue.report(asked["traded"], "150=I|39=1|38=10|14=4|6=100|151=6")
    venue.report(asked["unknown"], "150=I|39=8|103=5|14=0")
    venue.report(asked["cancelled"], "150=I|39=4|38=10|14=0|151=0")
    venue.report(asked["amended"], "150=I|39=8|103=5|14=0")
    venue.report(venue.expect(f"35=H|11={amendment[11]}"), "150=I|39=0|38=3|44=100|14=0|151=3")
    assert front.counted() == (6 + 3, 4)
    front.ask("cancel", "amended")
    venue.expect(f"35=F|41={amendment[11]}")


def test_missed_reports_are_asked_for_and_orders_are_never_sent_again(front, venue):
    sent = front.place("a")
    missed = venue.next_out
    venue.next_out += 1
    venue.send("0").expect(f"35=2|7={missed}|16=0")
    after, venue.next_out = venue.next_out, missed
    venue.send("8", f"43=Y|122=NOW|11={sent[11]}|17=f|150=F|39=1|32=1|31=100|14=1|151=9")
    venue.next_out = after
    assert front.counted() == (9, 1)
    venue.send("2", f"7={sent[34]}|16=0").expect(f"35=4|34={sent[34]}|123=Y")
    venue.expect(f"35=H|11={sent[11]}")


def test_a_venue_with_no_orders_is_asked_whether_it_still_reads_us_after_a_gap_fill(front, venue):
    venue.send("4", f"123=Y|36={venue.next_out + 2}").expect("35=1")


def test_a_kill_reaches_the_venue_with_the_database_down(connect, venue):
    with services.postgres() as server:
        front = connect(database_url=server.create_database())
        engine, orders = front.engine, [front.place(id) for id in "ab"]
        server.stop()
        assert engine.call(KILL).items() >= {"remaining": 2, "journaled": False}.items()
        a, _ = (venue.expect(f"35=F|41={sent[11]}") for sent in orders)
        venue.report(a, "150=4|39=4|14=0").drain()
        assert front.remaining() == 1

        # The engine dies in the outage, and with it the numbers that it has used.
        expected = venue.last_in + 1
        engine.kill()
        server.start()
        engine.start()
        assert int(venue.answer_call()[34]) < expected
        venue.send("5", f"58=MsgSeqNum too low, expecting {expected} but received 9")
        venue.accept().has(f"34={expected}")
        assert {message[41] for message in (venue.read() for _ in range(3)) if message[35] == "F"} == {
            sent[11] for sent in orders
        }
        engine.kill()


def test_an_order_whose_commit_fails_never_reaches_the_venue(connect, venue, log_on):
    front = connect()
    buyer, sent = log_on(front.engine, BUYER), front.place("resting")
    pid = front.engine.process.pid
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
    buyer.order("doubtful").expect("35=B")
    venue.expect("35=4|123=Y")
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
    wait_for(lambda: not front.engine.query({"op": "health"})["fault"])
    assert front.counted() == (10, 0)
    front.engine.call(KILL)
    assert [message[41] for message in venue.drain()] == [sent[11]]
    reports = buyer.log_on(front.engine.query({"op": "health"})["fix_port"], reset=True).drain()
    assert [(each[11], each[150]) for each in reports] == [("doubtful", "0"), ("doubtful", "4")]


def test_a_daily_reset_and_an_id_used_again_after_the_roll(connect, venue):
    front = connect("--venue-reset", "daily")
    yesterday = front.place("a")
    front.hang_up()
    venue.accept().has("141=")
    venue.expect("35=H")
    front.engine.call({"op": "roll", "date": "2031-03-04"})
    front.hang_up()
    venue.accept().has("34=1|141=Y")
    venue.report(venue.expect(f"35=F|41={yesterday[11]}"), "150=4|39=4|14=0")
    venue.expect("35=H")
    assert front.counted() == (0, 0)
    assert front.place("a")[11] != yesterday[11]
    venue.report(yesterday, "150=C|39=C|14=0")
    assert front.counted() == (10, 0)


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("--venue 127.0.0.1:1", "needs --venue-sender"),
        ("--venue 127.0.0.1", "HOST:PORT"),
        ("--venue 127.0.0.1:1 --venue-sender A --venue-target B --venue-password-file missing", "missing"),
    ],
)
def test_bad_flags_are_named_at_the_start(flags, why, capsys, tmp_path):
    with pytest.raises(SystemExit):
        main.main(["--data", str(tmp_path), *flags.split()])
    assert why in capsys.readouterr().err.splitlines()[-1]
