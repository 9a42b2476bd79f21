"""Packing is invisible. Every other test of the engine runs with tiny packs too: see tests/engine/conftest.py."""

import random
from itertools import islice

import pytest

from tests.engine.credit.test_properties import Run
from tests.engine.desk import remove, why
from tests.engine.heap_cases import market
from tests.engine.market.test_properties import Day
from tradeguard.engine.analysis.flow.generator import Flow
from tradeguard.engine.core import packs
from tradeguard.engine.core.packs import SIZES, PackedOrders
from tradeguard.engine.core.recount import differences
from tradeguard.library import COMPILED

NEVER = 10**9


def questions(rng, asked):
    user, id = rng.choice(asked)
    yield {"op": "status", "user": user, "id": id}
    yield {"op": "trades", "user": user, "limit": 5, "offset": rng.randrange(9)}
    counter = rng.choice(["ORDER_RATE", "NET_FUTURES_LONG", "THROTTLE_FUTURES_SHORT"])
    yield {"op": "explain", "ptlg": rng.choice(["P_BASE", "Q_BASE"]), "counter": counter}


def firms_day(seed, matching, length=250):
    """All that a day with accounts, late reports and repeated ids says."""
    run, rng, asked, said = Run(seed, matching), random.Random(seed), [("p1", "none")], []
    run.traffic.mix |= {"account_limit": 0, "account_button": 0, "limit": 2}
    for number, command in enumerate(run.traffic.commands(length)):
        said += [command, run.wire.send(**command), run.wire.events]
        if said[-2]["ok"]:
            run.follow(command)
        if "id" in command and "user" in command:
            asked.append((command["user"], command["id"]))
        said += [run.wire.send(**question) for question in questions(rng, asked)]
        if number % 20 == 19:
            said += [run.wire.machine.snapshot(), differences(run.wire.machine.state)]
    return said, run.wire.machine.state


def markets_day(seed, length=200):
    """The same with auctions, combinations, give-ups and cancelled trades."""
    day, said = Day(seed), []
    for number in range(length):
        said += [day.step(), list(day.floor.events), day.floor.send("ticker", parties=True, limit=8)]
        if number % 20 == 19:
            said.append(day.floor.machine.snapshot())
    return said, day.floor.machine.state


@pytest.mark.parametrize("kind", ["internal", "external", "market"])
@pytest.mark.parametrize(("seed", "rows", "waiting"), [(1, 1, 0), (2, 3, 1)])
def test_a_day_says_the_same_packed_or_not(kind, seed, rows, waiting):
    def day():
        return markets_day(seed) if kind == "market" else firms_day(seed, kind)

    SIZES.waiting = NEVER
    expected, _ = day()
    SIZES.rows, SIZES.waiting = rows, waiting
    said, _ = day()
    assert said == expected


def age(desk):
    """Enough other orders and trades that all before them are packed."""
    for _ in range(12):
        id = desk.rest("buy", 1, series="MINI")
        desk.fill(id, 1, id)


def is_packed(desk, id):
    return desk.machine.state.trading_ids["a1"].packed.find(id) >= 0


def test_late_reports_reach_a_packed_order_once_each(outside):
    id = outside.rest("buy", 5)
    outside.fill(id, 2, "first")
    outside.ok("done", user="a1", id=id)
    for op, fields, filled in [
        ("fill", {"trade_id": "first", "qty": 2, "price": 100}, 2),
        ("fill", {"trade_id": "late", "qty": 3, "price": 100}, 5),
        ("fill", {"trade_id": "late", "qty": 3, "price": 100}, 5),
        ("correct", {"trade_id": "first", "qty": 1, "price": 99}, 4),
        ("bust", {"trade_id": "late"}, 1),
        ("bust", {"trade_id": "late"}, 1),
        ("bust", {"trade_id": "first"}, 0),
    ]:
        age(outside)
        assert is_packed(outside, id) and why(outside.order("buy", 1, id=id)) == "duplicate_id"
        outside.ok(op, user="a1", id=id, **fields)
        assert (outside.status(id), outside.counter("TRADED_BOUGHT", "HSIFUT")) == ((filled, 0), filled)
    outside.restart()


def test_a_packed_side_of_a_quote_that_opens_again_is_still_the_quotes(outside):
    outside.quote(bid=(99, 1), id="q")
    outside.ok("done", user="a1", id="q.bid")
    age(outside)
    assert is_packed(outside, "q.bid")
    outside.ok("restated", user="a1", id="q.bid", open=1)
    outside.quote(bid=(98, 1))
    assert [(event["action"], event["id"]) for event in outside.emitted("route")][0] == ("cancel", "q.bid")


def holds_and_fills(outside, id, others):
    """That many other orders end before the gateway takes hold of it, and one more afterwards."""
    for _ in range(others):
        outside.ok("done", user="a1", id=outside.rest("buy", 1))
    held = outside.machine.order("a1", id)
    outside.ok("done", user="a1", id=outside.rest("buy", 1))
    outside.fill(id, 1, id)
    return held


def test_an_order_that_a_gateway_holds_sees_the_next_report(outside):
    for others in range(8):
        id = outside.rest("buy", 5)
        outside.ok("done", user="a1", id=id)
        assert holds_and_fills(outside, id, others).filled == 1


def test_so_does_one_that_has_ended_twice(outside):
    SIZES.rows, SIZES.waiting = 4, 2
    for others in range(24):
        id = outside.rest("buy", 5)
        for op, fields in [("done", {}), ("restated", {"open": 1}), ("done", {})]:
            outside.ok(op, user="a1", id=id, **fields)
        assert holds_and_fills(outside, id, others).filled == 1


def test_reading_a_packed_order_leaves_its_fills_alone(outside):
    """A page of trades, or a recount, reads the order once for each of them."""
    id = outside.rest("buy", 2)
    outside.fill(id, 2, "first")
    age(outside)
    assert is_packed(outside, id) and outside.machine.glance("a1", id).outside is None
    assert outside.machine.order("a1", id).outside.filled_today() == 2


def test_an_order_with_no_rare_field_is_shown_alike_after_packing_or_a_restart(outside):
    def shown():
        rows = outside.ok("explain", ptlg="BASE", counter="ORDER_RATE")["orders"]
        return [row for row in rows if row["series"] == "FUT"]

    outside.ok("outside_order", user="a1", id="stray", series="FUT", side="buy", qty=1, price=100)
    outside.ok("done", user="a1", id="stray")
    amended = outside.rest("buy", 1)
    assert outside.amend(amended, qty=2)["ok"]
    before = shown()
    age(outside)
    assert is_packed(outside, "stray") and len(before) == 2 and shown() == before
    outside.restart()
    outside.ok("amended", user="a1", id=amended, qty=2)
    assert [row.keys() for row in shown()] == [row.keys() for row in before]


def test_a_roll_numbers_the_orders_afresh(desk):
    """A snapshot takes room for every number."""
    desk.order("buy", 1, tif="fak")
    lasting = [desk.rest("buy", 1, tif="gtc") for _ in range(2)]
    desk.roll()
    lasting.append(desk.rest("buy", 1))
    assert [order.number for order in desk.machine.live_orders()] == [1, 2, 3]
    desk.restart()
    assert [order.id for order in desk.machine.live_orders()] == lasting


@pytest.mark.parametrize("tif", ["fak", "day"])
def test_the_librarys_own_methods_pack_too(tif):
    engine = market()
    for id in map(str, range(50)):
        assert engine.order("A", id, "F0", "buy", 1, 100, tif).ok
    for id in map(str, range(50)):
        assert tif == "fak" or engine.cancel("A", id).ok
    assert len(engine._machine.state.trading_ids["A"].unpacked) < 5
    assert engine.order("A", "0", "F0", "buy", 1, 100).reason == "duplicate_id"


def test_a_roll_frees_packed_ids_and_may_remove_their_owner(outside):
    age(outside)
    assert is_packed(outside, "o1")
    assert outside.roll(remove("user", "a2"))["ok"] and outside.order("buy", 1, id="o1")["ok"]
    age(outside)
    assert outside.roll(remove("user", "a1"))["ok"]
    outside.restart()


def test_what_cannot_be_encoded_is_kept_all_the_same():
    for odd in (2**70, "\ud800", object()):
        assert packs.unpack(packs.pack([1, odd])) == [1, odd]


@pytest.mark.parametrize("clashing", [False, True])
def test_the_index_finds_each_id_and_no_other(clashing, monkeypatch):
    if clashing and not COMPILED:  # equal hashes, whose bytes also appear between the entries
        monkeypatch.setattr(packs, "_hash", lambda id: int(id) % 7 << 8 * (int(id) % 4))
    rng, packed, where = random.Random(1), PackedOrders(), {}
    ids = [str(number) for number in rng.sample(range(1500), 1000)]
    for number in range(100):
        packed.add(ids[10 * number : 10 * number + 10], [], -1)
        where |= dict.fromkeys(ids[10 * number : 10 * number + 10], number)
        gone = rng.choice(list(where))
        packed.remove(gone, where.pop(gone))
    assert [packed.find(str(number)) for number in range(1500)] == [where.get(str(each), -1) for each in range(1500)]
    assert packed.count == len(where)


def test_a_long_day_keeps_few_objects():
    SIZES.rows, SIZES.waiting = 8, 2
    flow = Flow()
    sum(1 for _ in islice(flow.trading(), 4000))
    everyone = flow.machine.state.trading_ids.values()
    finished = sum(each.order_count() - each.live_count for each in everyone)
    assert finished > 1500 and sum(len(each.unpacked) - each.live_count for each in everyone) < 8 * (len(everyone) + 4)


def test_terms_that_orders_share_are_packed_once(outside):
    SIZES.rows, SIZES.waiting = 8, 0
    for number in range(24):
        assert outside.order("buy", 1, id=f"o{number}", customer=f"customer {number % 2}")["ok"]
        if number % 3:
            outside.fill(f"o{number}", 1, f"t{number}")
        else:
            outside.ok("done", user="a1", id=f"o{number}")
    packed = outside.machine.state.trading_ids["a1"].packed.packs
    assert {data.count(b"customer 1") for data in packed} == {1}
    assert [outside.machine.glance("a1", f"o{number}").terms.customer[-1] for number in range(24)] == ["0", "1"] * 12
