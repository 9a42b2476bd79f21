"""The session layer on a simulated clock."""

import pytest

from tests.engine.gateways.fix.acceptance import failure_of
from tests.engine.gateways.fix.messages import build, split
from tradeguard.engine.gateways.fix import store as stores
from tradeguard.engine.gateways.fix.logon import Refused, Visitor
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.session import ACTIVE, AWAY, Session
from tradeguard.engine.gateways.fix.store import Store
from tradeguard.engine.gateways.fix.wire import SECOND, Clock

START = 1_800_000_000


class Table(dict):
    put = dict.__setitem__
    delete = dict.__delitem__


class Line:
    def __init__(self, table=None):
        self.table = Table() if table is None else table
        self.clock = Clock(START * SECOND)
        self.session = Session(Sender("US", "THEM", Store(self.table), self.clock, []))
        self.delivered = []

    def message(self, kind, number, body=""):
        return build(kind, number, "THEM", "US", body, at=self.clock.at_us // SECOND)

    def logon(self, number=1, body="98=0|108=30"):
        Visitor("US", self.clock, lambda *_: self.session).feed(self.message("A", number, body))
        return self.output()

    def send(self, kind, number, body=""):
        return self.feed(self.message(kind, number, body))

    def feed(self, data):
        self.session.reader.feed(data)
        while message := self.session.next():
            if not message.is_admin:
                self.delivered.append(message.get(11))
        return self.output()

    def wait(self, seconds):
        self.clock.set(self.clock.at_us + seconds * SECOND)
        self.session.tick()
        return self.output()

    def report(self, *names):
        for name in names:
            self.session.sender.send("8", f"17={name}\x01")
        return self.output()

    def output(self):
        self.session.store.save()
        messages, rest = split(b"".join(self.session.sender.take_output()))
        assert not rest
        return messages


@pytest.fixture
def line():
    line = Line()
    line.logon()[0].has("35=A|34=1|49=US|56=THEM|108=30")
    return line


def test_messages_after_a_gap_wait_and_are_delivered_once_in_order(line):
    line.send("H", 3, "11=b")[0].has("35=2|7=2|16=0")
    assert line.send("H", 4, "11=c") == []
    assert line.delivered == []
    for number, name in enumerate("abc", 2):
        assert line.send("H", number, f"43=Y|122=NOW|11={name}") == []
    assert line.delivered == ["a", "b", "c"]
    assert not line.session.has_gap()


def test_a_garbled_message_is_ignored_and_asked_for_again_until_it_comes(line):
    assert line.feed(line.message("H", 2, "11=a").replace(b"11=a", b"11=x")) == []
    line.send("0", 3)[0].has("35=2|7=2")
    line.wait(10)[0].has("35=2|7=2")
    assert line.send("4", 2, "43=Y|36=4|123=Y") == []
    assert line.wait(10) == []


def test_endless_garbage_ends_the_session(line):
    assert "Garbled" in line.feed(b"8=FIX\x01\x01" * 200)[0].has("35=5")[58]
    assert line.session.state == AWAY


def test_a_number_too_low_ends_the_session(line):
    line.send("H", 1, "11=a")[0].has("35=5|58=MsgSeqNum too low, expecting 2 but received 1")
    assert (line.session.state, line.delivered) == (AWAY, [])


def test_a_rejected_message_uses_its_number(line):
    line.send("D", 2, "11=a")[0].has("35=3|45=2|371=55|372=D|373=1")
    line.send("1", 3, "112=x")[0].has("35=0|112=x")


def test_nothing_is_delivered_after_our_logout(line):
    line.session.logout("Revoked")
    line.send("H", 2, "11=a")
    assert line.delivered == []
    line.wait(2)
    assert (line.session.state, line.session.ended_by) == (AWAY, "Revoked")


def test_silence_gets_a_heartbeat_then_a_test_request_then_the_end(line):
    assert line.wait(29) == []
    line.wait(1)[0].has("35=0")
    line.wait(6)[0].has("35=1")
    line.wait(35)
    assert line.session.state == ACTIVE
    line.wait(1)
    assert line.session.state == AWAY


def test_a_resend_after_a_restart_repeats_reports_and_skips_the_rest(line):
    first = line.report("a")[0]
    line.send("1", 2, "112=x")
    line.report("b")
    again = Line(line.table)
    again.wait(5)
    again.logon(3)[0].has("35=A|34=5")
    skip, a, between, b, logon = again.send("2", 4, "7=1|16=0")
    skip.has("35=4|34=1|36=2|123=Y|43=Y")
    a.has(f"34=2|17=a|43=Y|122={first[52]}")
    between.has("35=4|34=3|36=4")
    b.has("34=4|17=b")
    logon.has("35=4|34=5|36=6")


def test_reports_missed_while_away_survive_a_reset_and_come_once(line):
    line.report("seen")
    line.session.drop("Lost")
    assert line.report("missed") == []
    again = Line(line.table)
    logon, missed = again.logon(1, "98=0|108=30|141=Y")
    logon.has("34=1|141=Y")
    missed.has("34=2|17=missed|97=Y")
    again.session.drop("Lost")
    assert len(again.logon(1, "98=0|108=30|141=Y")) == 1


def test_a_logon_may_start_from_one_without_the_flag_once_a_business_day(line):
    line.session.drop("Lost")
    line.report("missed")
    line.session.store.roll()
    line.session.store.save()
    again = Line(line.table)
    logon, missed = again.logon(1)
    logon.has("35=A|34=1|141=")
    missed.has("34=2|17=missed|97=Y")
    again.session.drop("Lost")
    assert "too low" in again.logon(1)[0].has("35=5")[58]


def test_a_long_resend_goes_in_parts_and_new_messages_follow_it(line):
    line.report(*range(1200))
    got = line.send("2", 2, "7=2|16=0") + line.report("new")
    assert len(got) < 1200
    while line.session.sender.is_resending():
        line.session.sender.continue_resend()
        got += line.output()
    assert [message[17] for message in got] == [*map(str, range(1200)), "new"]


def test_messages_past_the_stores_limit_are_gap_filled(line):
    line.report("old")
    for _ in range(stores.KEPT_MESSAGES):
        line.session.store.add(stores.NOT_RESENT)
    line.report("new")
    skip, new = line.send("2", 2, "7=2|16=0")
    skip.has(f"35=4|34=2|36={new[34]}")
    new.has("17=new")


def test_a_second_roll_forgets_the_first_days_messages(line):
    for name in ("monday", "tuesday"):
        line.report(name)
        line.session.store.roll()
    assert [message.get(17) for message in line.send("2", 2, "7=2|16=0")] == [None, "tuesday"]


@pytest.mark.parametrize("missed", [[], ["missed"]])
def test_what_a_crash_kept_from_leaving_outlasts_the_days_that_the_client_is_away(line, missed):
    line.report("committed")
    line.report("never sent")
    for day in ([], missed, []):
        line = Line(line.table)
        line.report(*day)
        line.session.store.roll()
        line.output()
    line.logon(2)
    assert [message.get(17) for message in line.send("2", 3, "7=3|16=0")] == ["never sent", *missed, None]
    line.session.store.roll()
    assert "committed" not in [message.get(17) for message in line.send("2", 4, "7=2|16=0")]


@pytest.mark.parametrize(
    ("body", "why"),
    [("98=1|108=30", "EncryptMethod"), ("98=0|108=9999", "HeartBtInt"), ("98=0|108=30|554=" + "x" * 5000, "4096")],
)
def test_a_bad_logon_is_refused_and_uses_no_number(body, why):
    line = Line()
    with pytest.raises(Refused, match=why) as refusal:
        line.logon(1, body)
    assert (refusal.value.farewell, line.session.store.next_in, line.session.store.next_out) == (b"", 1, 1)


def test_the_acceptance_runner_tells_a_pass_from_a_failure():
    definition = (
        "iCONNECT\nI8=FIX.4.4|35=A|34=1|49=TW44|52=<TIME>|56=ISLD|98=0|108=7|\n"
        "E8=FIX.4.4|35=A|34=1|49=ISLD|52=<TIME>|56=TW44|98=0|108=7|\n"
    ).replace("|", "\x01")
    assert failure_of(definition) == ""
    assert "line 3" in failure_of(definition.replace("108=7", "108=8", 1))
    assert "expected a disconnection" in failure_of(definition + "eDISCONNECT")
