import math
import re
from collections import Counter
from itertools import count, takewhile

import pytest

from tests.engine.gateways.fix.simulation import TROUBLES, simulate
from tests.engine.server import market
from tradeguard.engine.gateways.fix.recovery import Recovery
from tradeguard.engine.gateways.fix.router import Router
from tradeguard.engine.gateways.fix.venue_reports import VenueReports
from tradeguard.engine.gateways.fix.venue_totals import VenueTotals
from tradeguard.engine.server.host import Host
from tradeguard.library import COMPILED

NO_PATCH = "the compiled router takes no patch"


def test_the_books_agree_and_the_kill_switch_reaches_everything():
    struck = sum((simulate(seed) for seed in range(1, 13)), simulate(1, list(TROUBLES)))
    assert set(struck) == set(TROUBLES) - {"reroute"}


def test_so_it_is_with_several_venues():
    struck = sum((simulate(seed, venues=2) for seed in range(1, 5)), simulate(1, list(TROUBLES), venues=3))
    assert struck["reroute"] and struck["failover"]


@pytest.mark.parametrize("venues", [1, 3])
def test_so_it_is_when_orders_leave_early(venues):
    struck = sum((simulate(seed, venues=venues, early=True) for seed in (1, 2)), Counter())
    assert struck["crash"] and struck["strays"]


@pytest.mark.parametrize("venues", [1, 2])
def test_a_crash_at_any_step_of_an_early_order_or_of_its_recovery_needs_nobody(venues):
    def crash(first, second=None):
        """Each in a day of its own, so that a step's number always means the same step."""
        return simulate(1, [], venues=venues, early=True, script=lambda day: day.crash_among_orders(first, second))

    once = list(takewhile(lambda struck: struck["crash"], map(crash, count())))
    worst = max(range(len(once)), key=lambda first: once[first]["strays"])
    twice = list(takewhile(lambda struck: struck["crash"] == 2, (crash(worst, second) for second in count())))
    assert once[worst]["strays"] and len(once) > 20 and len(twice) > 20


def test_nothing_leaves_early_once_the_lease_may_have_lapsed():
    def freeze(simulation):
        venue = simulation.venues["A"]
        simulation.step(0.3)
        for id, frozen_for in (("in time", 0), ("too late", 1.1)):
            simulation.clock.now += frozen_for
            assert simulation.call(market.order(id, user=market.BUYER, customer=id))["ok"]
            venue.step()
            assert [order.ours for order in venue.orders] == ["in time"]
        simulation.step(0.06)
        assert len(venue.orders) == 2

    simulate(1, [], early=True, script=freeze)


def test_a_seed_always_runs_the_same_way():
    traces = [], []
    for trace in traces:
        simulate(2, list(TROUBLES), trace.append)
    assert traces[0] == traces[1]


@pytest.mark.skipif(COMPILED, reason=NO_PATCH)
def test_a_venue_that_is_always_slow_still_gets_a_lost_request_again(monkeypatch):
    monkeypatch.setattr(Router, "_slow_until", property(lambda _: math.inf, nothing), raising=False)
    assert simulate(1, ["ignore"])["ignore"]


def test_an_order_unknown_to_its_cancel_is_asked_about_after_a_failover():
    """It had filled unheard. The answer to our question is lost, and then the primary crashes."""
    lines = []
    simulate(806, trace=lines.append)
    assert re.search(r"(?s)35=9\|37=NONE\|11=(\w+)\..*the primary crashes.*35=H\|34=\d+\|11=\1\|", "\n".join(lines))


def nothing(*_, **__):
    pass


def release_at_once(self, route, cancel=Router.cancel):
    cancel(self, route)
    self.host.loop.defer(lambda: self.report("done", route))


def give_up(self, route, report, *_):
    self._on_gone(route, report.text)
    self._router.answered(route)


def never_await_the_venue(self, line, *more, submit=Host.submit):
    return submit(self, line.replace(b'"await_venue":true', b'"await_venue":false'), *more)


DIFFER = "open and filled"
RECEIPT = "0 remaining while the venue holds"

# Each fault with the troubles that bring it out, and the words of the check that must catch it.
PLANTED = {
    "an order is released when its cancel is sent": (Router, "cancel", release_at_once, "stall", RECEIPT),
    "the roll lapses what the venue holds": (Host, "submit", never_await_the_venue, "roll", f"{RECEIPT}|forgotten"),
    "nothing is asked after a gap fill": (Router, "reconcile", nothing, "lose gap_fill", DIFFER),
    "a request never times out": (Router, "_remind", nothing, "ignore", "has had no answer"),
    "a refused question ends the order": (VenueReports, "_on_status_refused", give_up, "refuse hang_up", DIFFER),
    "a lower CumQty is not believed": (VenueTotals, "_take_back_excess", nothing, "bust lose gap_fill", DIFFER),
    "an order that a bust opens is not seen": (VenueTotals, "_cover", nothing, "bust revive", DIFFER),
    "no cancel is sent": (Router, "cancel", nothing, "", "After the Kill Switch the venue holds"),
}


@pytest.mark.parametrize("fault", PLANTED)
def test_it_catches_a_planted_fault(monkeypatch, fault):
    *planted, troubles, words = PLANTED[fault]
    if COMPILED and planted[0] is Router:
        pytest.skip(NO_PATCH)
    with monkeypatch.context() as patched:
        patched.setattr(*planted)
        seed = next((seed for seed in range(1, 31) if re.search(words, failure(seed, troubles))), None)
    assert seed is not None
    assert failure(seed, troubles) == ""


UNKNOWN = "takes orders, and we don't know"
PLANTED_EARLY = {
    "nobody looks for strays": ("start", nothing, "", UNKNOWN),
    "an order that is not yet reported is not waited for": ("_unexplained", lambda _: 0, "stall reorder", UNKNOWN),
    "a stray is not entered": ("_enter", nothing, "", f"{UNKNOWN}|needless doubt"),
}


@pytest.mark.parametrize("fault", PLANTED_EARLY)
def test_it_catches_a_fault_planted_in_recovery(monkeypatch, fault):
    *planted, troubles, words = PLANTED_EARLY[fault]
    with monkeypatch.context() as patched:
        patched.setattr(Recovery, *planted)
        seed = next((seed for seed in range(1, 31) if re.search(words, failure(seed, troubles, early=True))), None)
    assert seed is not None
    assert failure(seed, troubles, early=True) == ""


def failure(seed, troubles, early=False):
    try:
        simulate(seed, troubles.split(), early=early)
    except AssertionError as error:
        return str(error)
    return ""
