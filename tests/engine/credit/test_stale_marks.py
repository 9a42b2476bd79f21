import json

import pytest

from tests.engine.server.market import BUYER, GROUP, SERIES, hedged_accounts, order, set_up
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol.codec import decode, encode

OTHER, START = "HSIH2", 1_930_000_000


class Clocked:
    """It is restored from a snapshot before each command, beside one that never is."""

    def __init__(self):
        self.machine, self.twin, self.alerts = StateMachine(), StateMachine(), []
        for command in (set_up("external"), hedged_accounts(1)):
            assert self.at(0, command)["ok"]

    def at(self, seconds, command=None):
        line, now = encode(command or {"op": "tick"}), (START + seconds) * 1_000_000
        self.machine = StateMachine.restore(self.machine.snapshot())
        reply = encode(self.machine.apply(decode(line), now))
        events = self.machine.take_events()
        assert (encode(self.twin.apply(decode(line), now)), self.twin.take_events()) == (reply, events)
        self.alerts += [event for event in events if event["event"] == "stale_marks"]
        return json.loads(reply)

    def price(self, seconds, *names):
        assert self.at(seconds, {"op": "price", "prices": dict.fromkeys(names, 100)})["ok"]

    def stale(self, seconds):
        self.at(seconds)
        rows = self.at(seconds, {"op": "account_positions", "account": "FIRM"})["positions"]
        stale = {row["series"] for row in rows if row["stale"]}
        for query, key in (({"op": "closeout", "account": "FIRM"}, "rows"), ({"op": "marks"}, "marks")):
            assert {row["series"] for row in self.at(seconds, query)[key] if row["stale"]} == stale
        assert self.at(seconds, {"op": "account_views", "accounts": ["A0"]})["accounts"][0]["stale"] == len(stale)
        return stale


@pytest.fixture
def desk():
    return Clocked()


def stale_after(seconds):
    return {"op": "stale_after", "seconds": seconds}


def test_no_mark_is_stale_until_a_time_is_set(desk):
    assert (desk.stale(10**6), desk.alerts, desk.machine.next_due_us()) == (set(), [], None)
    desk.at(10**6, stale_after(60))
    assert desk.stale(10**6) == {SERIES, OTHER}
    desk.at(10**6, stale_after(0))
    assert (desk.stale(10**7), len(desk.alerts)) == (set(), 1)


def test_one_alert_stands_for_all_the_marks_that_an_outage_ages(desk):
    desk.at(0, stale_after(60))
    desk.price(10, SERIES)
    desk.price(30, OTHER)
    assert desk.stale(69) == set()
    assert desk.machine.next_due_us() == (START + 70) * 1_000_000
    assert desk.stale(70) == {SERIES}
    assert desk.stale(90) == desk.stale(5000) == {SERIES, OTHER}
    (alert,) = desk.alerts
    assert (alert["clearer"], alert["alert"]) == ("HKCZZA", "warning")
    assert f"for {SERIES} in 60 s" in alert["text"]

    desk.price(5001, SERIES)
    assert desk.stale(5001) == {OTHER}
    assert (desk.stale(5061), len(desk.alerts)) == ({SERIES, OTHER}, 2)


def test_a_second_outage_soon_after_alerts_when_the_quiet_time_ends(desk):
    desk.at(0, stale_after(60))
    desk.at(60)
    desk.price(61, SERIES, OTHER)
    assert (desk.stale(359), len(desk.alerts)) == ({SERIES, OTHER}, 1)
    assert (desk.stale(420), len(desk.alerts)) == ({SERIES, OTHER}, 2)


def test_a_collar_still_holds_and_says_that_its_mark_is_stale(desk):
    desk.at(0, stale_after(60))
    desk.at(0, {"op": "limit", "ptlg": GROUP, "name": "PRICE_COLLAR", "tradable": "HSIF", "value": 100})
    assert desk.at(59, order(1, price=102, user=BUYER))["text"].endswith("100 basis points from 100")
    assert desk.at(60, order(2, price=102, user=BUYER))["text"].endswith(f"from 100. The mark of {SERIES} is stale")
    assert desk.at(60, order(3, price=101, user=BUYER))["ok"]
