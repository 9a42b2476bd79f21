"""Sending early, with real engine processes. The simulation has every other moment of a crash."""

import signal
import sys

import pytest

from tests.engine.gateways.fix import test_venues
from tests.engine.gateways.fix.messages import build
from tests.engine.gateways.fix.peer import order_body
from tests.engine.gateways.fix.simulation import simulate
from tests.engine.gateways.fix.test_initiator import KILL, Front
from tests.engine.gateways.test_accounts import FIRST, open_accounts
from tests.engine.server.market import BUYER, GROUP, SERIES, order
from tests.support.engine import PATIENCE, EngineProcess, wait_for
from tests.support.quickfix import VERSIONS, QuickFix
from tests.support.services import free_port

firm, a, b = test_venues.firm, test_venues.a, test_venues.b
EARLY = 'send = "early"'
# An engine that gets SIGKILL as it is about to commit a doomed order, and is never too slow to send it first.
DOOMED = """
import os, signal, sys
from tradeguard import compiled
compiled.activate()
from tradeguard.engine import main
from tradeguard.engine.server import writer

def seal(self, seal=writer.Writer.seal):
    if any(b'"doomed' in record.command_json for record in self.records):
        os.kill(os.getpid(), signal.SIGKILL)
    seal(self)

writer.Writer.seal, writer.SURE_SECONDS = seal, 600
sys.exit(main.main(sys.argv[1:]))
"""
DOOMED_ENGINE = [sys.executable, "-c", DOOMED]


def restart(engine, venue, program):
    engine.stop()
    usual, engine.program = engine.program, program or engine.program
    engine.start().program = usual
    venue.accept()
    venue.drain()


def crash(engine, venue, send, count):
    """The orders that reach the venue between an engine's start and its SIGKILL. It is then started again."""
    restart(engine, venue, DOOMED_ENGINE)
    send()
    strays = [venue.expect("35=D") for _ in range(count)]
    assert engine.process.wait(PATIENCE) == -signal.SIGKILL
    engine.kill()
    engine.start()
    return strays


def log_on_again(venue, expected):
    """The venue asks for the numbers that were skipped, and gets a gap fill."""
    assert int(venue.accept()[34]) > expected
    venue.send("2", f"7={expected}|16=0")


def until(venue, kind):
    while (message := venue.read())[35] != kind:
        pass
    return message


def test_orders_that_a_crash_kept_out_of_the_journal_are_counted_and_cancelled(firm, a, b, log_on):
    engine = open_accounts(firm.start(a.entry("A", EARLY, test_venues.HSI, "timeout = 600"), b.entry("B"), calls=(a,)))
    clients = []

    def send():
        clients.append(buyer := log_on(engine, BUYER))
        buyer.sock.sendall(b"".join(buyer.frame("D", order_body(id, qty=10) + "|1=A1") for id in ("doomed", "slow:.")))

    filled, slow = crash(engine, a, send, 2)
    assert filled[11].endswith(f".0:{BUYER}:{FIRST}:doomed") and clients[0].read() is None
    assert firm.order("new")["reason"] == "recovering" and firm.order("elsewhere", test_venues.OTHER)["ok"]
    receipt = engine.call(KILL)
    assert (receipt["remaining"], receipt["recovering"]) == (1, ["A"])

    missed, a.next_out = a.next_out, a.next_out + 1
    log_on_again(a, int(slow[34]) + 1)
    assert until(a, "2")[7] == str(missed)
    fill = f"43=Y|37=O|11={filled[11]}|17=T|150=F|39=1|55={SERIES}|54=1|38=10|44=100|32=4|31=100|14=4|151=6"
    a.sock.sendall(build("8", missed, a.us, a.them, fill))
    cancel = until(a, "F").has(f"41={filled[11]}|37=O")
    assert Front(engine, a).counted() == (6, 4)
    a.send("8", f"37=O|11={cancel[11]}|17=C|150=4|39=4|14=4|151=0")
    assert Front(engine, a).counted() == (0, 4)
    assert Front(engine, a).remaining() == 1 and firm.venues()["A"]["recovering"]  # it has had one message more

    a.report(slow, "150=0|39=0|38=10|44=100|14=0|151=10")
    a.report(until(a, "F").has(f"41={slow[11]}"), "150=4|39=4|14=0|151=0")
    wait_for(lambda: Front(engine, a).remaining() == 0)
    assert "Every order that left early is accounted for. The journal lacked 2" in firm.alerts()
    positions = engine.query({"op": "counters", "account": FIRST})["counters"]
    assert positions["WORST_MARGIN"] == "400"
    assert engine.call({"op": "unstop", "ptlg": GROUP})["ok"]
    assert [firm.order(id).get("reason") for id in ("doomed", "slow:.", "new")] == ["duplicate_id"] * 2 + [None]


def test_a_reject_explains_no_message_once_our_numbers_are_used_again(firm, a, log_in):
    engine = firm.start(a.entry("A", EARLY, "timeout = 600"), calls=(a,))
    (stray,) = crash(engine, a, lambda: log_in(engine, BUYER).send(order("doomed")), 1)
    number = int(stray[34])
    log_on_again(a, number + 1)
    a.drain()
    a.close()
    a.answer_call()
    a.send("5", "58=MsgSeqNum too high, expecting 1")
    a.answer_call().has("34=1")
    a.sock.sendall(a.frame("A", "98=0|108=300") + a.frame("3", f"45={number}|58=Not supported"))
    until(a, "AF")
    assert firm.order("new")["reason"] == "recovering"


def test_venues_that_swap_names_while_they_are_recovered_both_stay_closed(firm, a, b):
    def entries(first, second):
        return a.entry(first, EARLY, test_venues.HSI, "timeout = 1"), b.entry(second, EARLY, "timeout = 600")

    engine = firm.start(*entries("A", "B"), calls=(a, b))
    engine.kill()
    engine.start()
    a.accept()
    firm.read_again(*entries("B", "A"))
    a.drain()
    until(a, "AF")
    wait_for(lambda: engine.query({"op": "overview"})["recovering"] == ["A", "B"])
    assert engine.call({"op": "recovering", "venue": "A"})["ok"]
    assert firm.order("new")["reason"] == "recovering"


def test_a_standby_recovers_what_the_primary_never_committed(start, firm, a, log_in, database_url):
    firm.write(a.entry("A", EARLY, "timeout = 600"))
    flags = ("--venues", str(firm.file))
    primary = start(*flags, matching="external", database_url=database_url, program=DOOMED_ENGINE)
    a.accept()
    a.drain()
    standby = firm.engine = start(*flags, database_url=database_url, role="standby")
    log_in(primary, BUYER).send(order("doomed", qty=10))
    stray = a.expect("35=D")
    standby.wait_until("primary")
    assert firm.order("doomed")["reason"] == "recovering" and standby.call(KILL)["remaining"] == 1

    log_on_again(a, int(stray[34]) + 1)
    a.report(stray, "150=F|39=1|38=10|44=100|32=4|31=100|14=4|151=6")
    a.report(until(a, "F").has(f"41={stray[11]}"), "150=4|39=4|14=4|151=0")
    wait_for(lambda: Front(standby, a).remaining() == 0)
    assert Front(standby, a).counted() == (0, 4) and firm.order("doomed")["reason"] == "duplicate_id"


@pytest.mark.parametrize("version", VERSIONS)
def test_real_quickfix_shows_how_many_orders_left_and_resends_their_reports(start, firm, log_in, tmp_path, version):
    def report(request, kind, fields):
        kind = f"20=0|150={kind.replace('F', '1')}" if version == "4.2" else f"150={kind}"
        venue.send("8", f"37=O|11={request[11]}|17={request[34]}|55={SERIES}|54=1|6=100|38=10|44=100|{kind}|{fields}")

    port = free_port()
    keys = f'name = "A"\naddress = "127.0.0.1:{port}"\nsender = "FIRM"\ntarget = "VENUE"\nversion = "{version}"'
    firm.write(f"[[venue]]\n{keys}\n{EARLY}\ntimeout = 600\n")
    with QuickFix(tmp_path, version, "VENUE", "FIRM", port) as venue:
        venue.wait_for("ready")
        engine = firm.engine = start("--venues", str(firm.file), matching="external", program=DOOMED_ENGINE)
        wait_for(lambda: firm.venues()["A"]["connected"])
        log_in(engine, BUYER).send(order("doomed", qty=10))
        stray = venue.expect("35=D")
        venue.wait_for("logout")
        engine.kill()
        engine.program = EngineProcess(tmp_path).program
        report(stray, "F", "39=1|32=4|31=100|14=4|151=6")
        engine.start()
        while (cancel := venue.expect("49=FIRM"))[35] != "F":
            assert cancel[35] != "D"
        report(cancel.has(f"41={stray[11]}"), "4", f"41={stray[11]}|39=4|14=4|151=0")
        wait_for(lambda: "Every order that left early is accounted for. The journal lacked 1" in firm.alerts())
        wait_for(lambda: firm.status("doomed")["state"] == "done")
        assert firm.status("doomed")["filled"] == 4


def test_an_order_whose_name_would_not_lead_back_waits_and_a_clean_stop_needs_no_recovery(firm, a):
    engine = firm.start(a.entry("A", EARLY, "id_length = 32"), calls=(a,))
    for id, length in (("x" * 10, 32), ("x" * 11, 10), ("né", 10)):
        assert firm.order(id)["ok"] and len(a.expect("35=D")[11]) == length
    assert {"send": "early", "held_back": 2}.items() <= firm.venues()["A"].items()
    engine.stop()
    assert engine.start().query({"op": "overview"})["recovering"] == []


@pytest.mark.parametrize("version", ["4.2", "4.4"])
def test_a_venue_that_has_lost_its_reports_stays_closed_until_it_lists_its_orders_or_is_resumed(firm, a, version):
    a.version = version
    engine = firm.start(a.entry("A", EARLY, "timeout = 1", 'reset = "daily"', f'version = "{version}"'), calls=(a,))
    assert engine.call({"op": "roll", "date": "2031-03-04"})["ok"]
    engine.kill()
    engine.start()
    a.next_out = 1
    assert 141 not in a.accept()  # the reset that is due would lose the reports of a venue that has them
    wait_for(lambda: "It may hold orders that we don't know" in firm.alerts())
    engine.kill()
    engine.start()
    a.accept()
    assert firm.order("new")["reason"] == "recovering"
    if version == "4.2":
        assert "AF" not in [message[35] for message in a.drain()]
        assert engine.call({"op": "recovering", "venue": "A"})["ok"]
    while firm.venues()["A"]["recovering"]:
        for asked in (message for message in a.drain() if message[35] == "AF"):
            a.send("8", f"37=NONE|17=0|150=I|39=8|584={asked[584]}|911=0|912=Y")
    assert firm.order("new")["ok"]


@pytest.mark.parametrize("early", [False, True])
def test_an_order_whose_record_fails_leaves_only_if_it_is_early_and_is_then_cancelled(early):
    def fail_once(simulation):
        def steps():
            for _ in range(10):
                simulation.step(0.06)

        steps()
        listeners = simulation.host.recorder.on_order
        listeners.append(lambda event, _: event.update(unwritable=object()))
        assert simulation.call(order("a", qty=3, user=BUYER, customer="first"))["reason"] == "set_aside"
        listeners.pop()
        simulation.failures.errors.clear()
        assert simulation.call(order("a", qty=5, user=BUYER, customer="second"))["ok"]
        steps()
        assert (len(simulation.orders), simulation.held()) == (1 + early, ["second"])
        assert simulation.press("kill")
        steps()
        assert not simulation.held()

    simulate(1, [], early=early, script=fail_once)
