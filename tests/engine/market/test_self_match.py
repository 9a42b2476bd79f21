"""Self-match prevention where the book is not all there is: in the opening auction, and through baits."""

import os
from collections import defaultdict

import pytest

from tests.engine.market.floor import FAR, NEAR, SPREAD
from tests.engine.market.test_properties import Day, assert_uncrossed
from tradeguard.engine.core.recount import differences
from tradeguard.engine.core.self_match import smp_of

DAYS = int(os.environ.get("MARKET_DAYS", "4"))


def self_matches(floor):
    return [event["id"] for event in floor.emitted("cancelled") if event["reason"] == "self_match"]


@pytest.mark.parametrize(("cancels", "price", "qty"), [("newest", "26002", 2), ("oldest", "25998", 1)])
def test_the_auction_is_priced_without_the_order_that_would_match_itself(floor, cancels, price, qty):
    floor.phase("pre_open")
    older = floor.order("A", "buy", 9, 26002, smp="X")
    newer = floor.order("B", "sell", 9, 25998, smp="X", smp_cancels=cancels)
    floor.order("C", "sell", 2, 26002)
    floor.order("C", "buy", 1, 25998)
    (auction,) = floor.phase("allocation")["auctions"]
    assert (auction["price"], auction["qty"]) == (price, qty)
    assert self_matches(floor) == [(newer if cancels == "newest" else older)["id"]]


def test_an_auction_order_keeps_its_smp_as_a_limit_order(floor):
    floor.phase("pre_open")
    floor.order("A", "buy", 5, None, smp="X")
    floor.order("B", "buy", 1, 26000)
    floor.order("C", "sell", 1, 26000)
    floor.phase("allocation")
    floor.phase("open")
    floor.restart()
    late = floor.order("B", "sell", 1, 26000, smp="X")
    assert (late["filled"], self_matches(floor)) == (0, [late["id"]])


@pytest.mark.parametrize("own", ["spread", "near"])
def test_a_bait_makes_no_trade_between_a_spread_and_its_own_leg(floor, own):
    near = floor.order("B", "buy", 1, 26000, NEAR, **({"smp": "X"} if own == "near" else {}))
    spread = floor.order("A", "buy", 1, 50, SPREAD, smp="X")
    far = floor.order("C", "sell", 1, 26050, FAR, **({"smp": "X"} if own == "spread" else {}))
    assert not floor.emitted("fill")
    assert self_matches(floor) == [(far if own == "spread" else spread)["id"]]
    assert floor.status("B", near) == ("active", 0, 1)


def test_a_spread_trades_through_its_legs_up_to_its_own_order(floor):
    floor.order("B", "buy", 5, 26000, NEAR)
    floor.order("C", "sell", 2, 26050, FAR)
    own = floor.order("A", "sell", 1, 26050, FAR, smp="X")
    floor.order("C", "sell", 2, 26050, FAR)
    assert floor.order("A", "buy", 4, 50, SPREAD, smp="X", tif="fok")["filled"] == 0
    assert floor.order("A", "buy", 5, 50, SPREAD, smp="X", smp_cancels="oldest", tif="fok")["filled"] == 0
    assert floor.status("A", own) == ("active", 0, 1)
    assert floor.order("A", "buy", 4, 50, SPREAD, smp="X", smp_cancels="oldest", tif="fok")["filled"] == 4
    assert self_matches(floor)[-1] == own["id"]


class GuardedDay(Day):
    def __init__(self, seed, alone):
        super().__init__(seed)
        self.alone = alone
        self.send("limit", ptlg="GA", name="NO_SELF_MATCH", value=1)

    def send(self, op, **fields):
        if "user" in fields and self.alone:
            fields["user"] = "A"
        if op in ("order", "tmc"):
            fields["smp_cancels"] = self.rng.choice(["newest", "oldest"])
            fields |= {} if self.alone else self.rng.choice([{}, {"smp": "X"}])
        reply = super().send(op, **fields)
        assert fields.get("tif") != "fok" or reply.get("filled", 0) in (0, fields["qty"])
        return reply

    def play(self):
        """Gives the fills of each command."""
        floor, cancelled = self.floor, 0
        for _ in range(350):
            self.step()
            cancelled += len(self_matches(floor))
            yield floor.emitted("fill")
            if floor.ok("phases")["underlyings"][0]["phase"] in ("open", "after_hours", "allocation"):
                assert_uncrossed(floor, floor.machine.state.series)
        assert cancelled and differences(floor.machine.state) == []


@pytest.mark.parametrize("seed", range(DAYS))
def test_a_guarded_group_that_is_alone_in_the_market_never_trades(seed):
    assert not any(GuardedDay(seed, alone=True).play())


@pytest.mark.parametrize("seed", range(DAYS))
def test_no_trade_of_a_random_day_has_one_smp_on_both_sides(seed):
    day, pairs = GuardedDay(seed, alone=False), 0
    for fills in day.play():
        machine, trades = day.floor.machine, defaultdict(list)
        for fill in fills:
            trades[fill["trade"]].append(smp_of(machine.state, machine.order(fill["user"], fill["id"])))
        for smps in [each for each in trades.values() if len(each) == 2]:
            pairs += 1
            assert smps[0] is None or smps[0] != smps[1]
    assert pairs
