"""An order whose rows have been shelved is found by every report, request and button that found it before."""

import tracemalloc
from contextlib import closing
from itertools import count

import pytest

from tests.engine.gateways.fix.simulation import simulate
from tests.engine.gateways.fix.test_drop_copies import FOUR, NEW, WHAT, a, copy, watch  # noqa: F401
from tests.engine.gateways.fix.test_initiator import KILL, connect, front, venue  # noqa: F401
from tests.engine.server import market
from tests.engine.server.market import BUYER, SERIES
from tests.support.engine import wait_for
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.recovery import recover

# ruff: noqa: F811
FILLED = "17=F|150=F|39=2|32=10|31=100|14=10|151=0"
CANCELLED = "150=4|39=4|14=0|151=0"
BUSTED_AND_OPEN = "17=B|19=F|150=H|39=0|32=10|14=0|151=10"
numbers = count()


def unshelved(engine, *tables):
    """All that a takeover would read of these tables."""
    with closing(open_journal(engine.data, "", patient=True)) as journal:
        state = recover(journal)
    return [row for name in tables for row in state.tables.get(name, {}).items()]


def shelve(front, table, *keys):
    """A table is swept as it grows."""

    def has_left():
        if not set(keys) & dict(unshelved(front.engine, table)).keys():
            return True
        front.venue.report(front.place(f"filler-{next(numbers)}"), CANCELLED).drain()
        return False

    wait_for(has_left)


def crash(front, how="kill"):
    getattr(front.engine, how)()
    front.engine.start()
    front.venue.accept()


def roll(engine, days):
    assert engine.call({"op": "roll", "date": f"2031-04-{days:02}"})["ok"]


@pytest.mark.parametrize("restart", [None, "kill", "stop"])
@pytest.mark.parametrize("named", ["37=SECOND|11={}", "37=SECOND", "37=FIRST"])
def test_a_late_fill_finds_its_order_by_any_name(front, venue, named, restart):
    sent = front.place("a")
    venue.send("8", f"37=FIRST|11={sent[11]}|{WHAT}|{NEW}").send("8", f"37=SECOND|11={sent[11]}|{WHAT}|{CANCELLED}")
    venue.drain()
    shelve(front, "fix.routes", sent[11])
    if restart:
        crash(front, restart)
    venue.send("8", f"{named.format(sent[11])}|{WHAT}|17=L|150=F|39=4|32=3|31=100|14=3|151=0")
    assert front.counted() == (0, 3)
    assert "don't know" not in front.alerts()


def test_a_takeover_asks_about_a_shelved_order_that_traded(front, venue):
    sent = front.place("a")
    venue.report(sent, FILLED).drain()
    shelve(front, "fix.routes", sent[11])
    crash(front)
    venue.expect(f"35=H|11={sent[11]}")


@pytest.mark.parametrize("then", [None, "crash", "roll"])
def test_a_kill_switch_reaches_a_shelved_order_that_was_opened_again_by_hand(front, venue, then):
    sent = front.place("a", tif="gtc")
    venue.report(sent, FILLED).drain()
    shelve(front, "fix.routes", sent[11])
    front.ask("amended", "a", qty=15)
    assert front.counted() == (5, 10)
    if then == "crash":
        crash(front)
        venue.drain()
    elif then == "roll":
        roll(front.engine, 1)
    assert front.engine.call(KILL)["remaining"] == 1
    assert {message[41] for message in venue.drain() if message[35] == "F"} == {sent[11]}


@pytest.mark.parametrize(("tif", "end", "days"), [("day", CANCELLED, 0), ("day", FILLED, 1), ("gtc", FILLED, 10)])
@pytest.mark.parametrize("too_late", [False, True])
def test_a_shelved_route_outlasts_as_many_rolls_as_any_other(front, venue, tif, end, days, too_late):
    sent = front.place("a", tif=tif)
    venue.report(sent, end).drain()
    shelve(front, "fix.routes", sent[11])
    for day in range(days + too_late):
        roll(front.engine, day + 1)
    venue.send("8", f"37=O{sent[11]}|{WHAT}|{BUSTED_AND_OPEN}")
    cancelled = {message[41] for message in venue.drain() if message[35] == "F"}
    assert cancelled == (set() if too_late else {sent[11]})


def test_todays_order_is_not_taken_for_yesterdays_with_its_id(front, venue):
    old = front.place("a")
    venue.report(old, FILLED).drain()
    shelve(front, "fix.routes", old[11])
    roll(front.engine, 1)
    new = front.place("a")
    venue.report(old, f"97=Y|{FILLED}").report(new, NEW)
    assert front.counted() == (10, 0)
    front.ask("cancel", "a")
    venue.expect(f"35=F|41={new[11]}")


def test_a_shelf_does_not_change_which_order_a_drop_copys_order_id_means():
    def share_an_order_id(simulation):
        routes = simulation.host.services[-1].sessions[0].router.routes
        for id in "ab":
            assert simulation.call(market.order(id, user=BUYER, customer=id))["ok"]
            routes.name(routes.of_order(BUYER, id), "SAME")
        assert simulation.call({"op": "done", "user": BUYER, "id": "a"})["ok"]
        while len(simulation.host.state.tables["fix.routes"]) > 1:
            simulation.step(0.3)
        assert [route.id for route in routes.numbered("SAME")] == ["a", "b"]

    simulate(1, [], script=share_an_order_id)


def test_a_venue_knows_that_it_holds_orders_without_listing_them():
    """One that has left the file is asked every second, and buttons wait meanwhile."""

    def ask(simulation):
        for id in range(1_000):
            assert simulation.call(market.order(id, user=BUYER))["ok"]
        tracemalloc.start()
        try:
            assert simulation.host.services[-1].sessions[0].holds_orders()
            assert tracemalloc.get_traced_memory()[1] < 4_000
        finally:
            tracemalloc.stop()

    simulate(1, [], script=ask)


def test_a_route_that_something_holds_stays_the_only_one():
    def hold(simulation):
        def steps():
            for _ in range(10):
                simulation.step(0.3)

        routes = simulation.host.services[-1].sessions[0].router.routes
        assert simulation.call(market.order("held", user=BUYER, customer="held"))["ok"]
        held = routes.of_order(BUYER, "held")
        steps()
        assert simulation.call({"op": "cancel", "user": BUYER, "id": "held"})["ok"]
        steps()
        assert not routes.is_live(held) and routes.of_id(held.key) is routes.of_order(BUYER, "held") is held
        del held
        steps()
        assert not simulation.host.state.tables["fix.routes"]

    simulate(1, [], script=hold)


def test_a_clients_shelved_order_keeps_its_names_and_its_average_price(start, log_on):
    engine = start("--fix-port", "0")
    client = log_on(engine, BUYER)
    client.order("first", qty=3).replace("second", "first", price=101, qty=3).replace("third", "second", 102, 3).drain()
    assert engine.call(market.order("hit", "sell", qty=3, user=market.SELLER))["filled"] == 3

    def has_left():
        name = f"filler-{next(numbers)}"
        client.order(name).replace(f"{name}-2", name, price=99).cancel(f"{name}-3", name).drain()
        rows = unshelved(engine, f"fix.orders:{BUYER}", f"fix.ids:{BUYER}")
        return not {"first", "second", "third"} & dict(rows).keys()

    wait_for(has_left)
    engine.kill()
    client = log_on(engine.start(), BUYER, reset=True)
    for name in ("first", "second", "third"):
        client.send("H", f"11={name}|55={SERIES}|54=1").expect(f"150=I|39=2|37={BUYER}:first|6=102")
    client.order("second").expect("150=8|103=6")
    roll(engine, 1)
    client.order("second").expect("150=0")


def test_an_order_that_has_become_good_till_keeps_its_shelved_names_over_a_roll(start, log_on):
    engine = start("--fix-port", "0")
    client = log_on(engine, BUYER)
    client.order("0").replace("1", "0", price=99).drain()
    names = count(1)

    def has_left():
        client.replace(str((last := next(names)) + 1), str(last), price=90 + last % 2).drain()
        return "1" not in dict(unshelved(engine, f"fix.ids:{BUYER}"))

    wait_for(has_left)
    assert engine.call({"op": "amend", "user": BUYER, "id": "0", "tif": "gtc"})["ok"]
    roll(engine, 1)
    client.drain()
    client.cancel("last", "1").expect("150=4")


@pytest.mark.parametrize("order", [f"37=X1|11=c1|{WHAT}", f"11=c1|{WHAT}"])
def test_a_drop_copys_shelved_order_counts_once_and_can_be_busted(watch, copy, order):
    def shelve_all():
        def has_left():
            known = {key for key, _ in unshelved(watch.engine, "fix.copied", "fix.copied.even", "fix.copied.odd")}
            watch.show(NEW, CANCELLED, order=f"37=filler-{next(numbers)}|{WHAT}")
            return not known & before

        before = {key for key, _ in unshelved(watch.engine, "fix.copied", "fix.copied.even", "fix.copied.odd")}
        wait_for(has_left)

    watch.begin(copy)
    reports = NEW, FOUR, "17=X|150=4|39=4|14=4|151=0"
    assert watch.show(*reports, order=order) == (4, 0)
    shelve_all()
    watch.crash()
    assert watch.show(*reports, order=order) == (4, 0)
    assert watch.show("17=C|19=F1|150=G|39=4|32=3|31=99|14=3|151=0", order=f"37=X1|11=c1|{WHAT}") == (3, 0)
    shelve_all()
    roll(watch.engine, 1)
    assert watch.show("17=L|150=F|39=4|38=10|32=2|31=100|14=5|151=0", order="37=X1|" + WHAT) == (2, 0)
    assert watch.events("uncounted_report") == []
