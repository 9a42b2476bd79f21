"""A drop copy's fills, busts and corrections, in any order."""

from itertools import permutations

import pytest

from tests.engine.gateways.fix.test_drop_copies import NEW, ROLL, WHAT, copy, watch  # noqa: F401

# ruff: noqa: F811

FOUR, TWO = "17=F1|150=F|39=1|32=4|31=100|14=4|151=6", "17=F2|150=F|39=1|32=2|31=100|14=6|151=4"
BUST = "17=B|19=F1|150=H|39=1|32=4|14=2|151=8"
# Each as it happened, with what is then filled and open.
LIVES = {
    "a bust": ([FOUR, TWO, BUST], (2, 8)),
    "a lower correction": ([FOUR, TWO, "17=C|19=F1|150=G|39=1|32=1|31=100|14=3|151=7"], (3, 7)),
    "a higher correction": (
        [FOUR, "17=C|19=F1|150=G|39=1|32=5|31=100|14=5|151=5", "17=F2|150=F|39=1|32=2|31=100|14=7|151=3"],
        (7, 3),
    ),
    "a fill after a bust": ([FOUR, TWO, BUST, "17=F3|150=F|39=1|32=3|31=100|14=5|151=5"], (5, 5)),
    "two busts": ([FOUR, TWO, BUST, "17=B2|19=F2|150=H|39=0|32=2|14=0|151=10"], (0, 10)),
    "the bust of a correction": (
        [FOUR, "17=C|19=F1|150=G|39=1|32=3|31=99|14=3|151=7", "17=B|19=C|150=H|39=0|32=3|14=0|151=10"],
        (0, 10),
    ),
    "fills of one size": (
        [FOUR, "17=F2|150=F|39=1|32=4|31=100|14=8|151=2", "17=B|19=F1|150=H|39=1|32=4|14=4|151=6"],
        (4, 6),
    ),
    "a cancel": ([FOUR, TWO, BUST, "17=X|150=4|39=4|14=2|151=0"], (2, 0)),
    "a last fill": ([FOUR, TWO, BUST, "17=F3|150=F|39=2|32=8|31=100|14=10|151=0"], (10, 0)),
    "the bust of a filled order": (
        [FOUR, "17=F2|150=F|39=2|32=6|31=100|14=10|151=0", "17=B|19=F1|150=H|39=1|32=4|14=6|151=4"],
        (6, 4),
    ),
    "a replace": ([FOUR, "17=R|150=5|39=1|38=20|14=4|151=16", "17=B|19=F1|150=H|39=0|32=4|14=0|151=20"], (0, 20)),
}


def timed(reports):
    return [f"{report}|60=20310303-02:00:00.{at:03d}" for at, report in enumerate(reports)]


def each_order_of(watch, reports):
    """The ExecIDs in each order, and what an order counts that is told of so."""
    for number, told in enumerate(permutations(reports)):
        before, after = watch.counts(), watch.show(NEW, *told, order=f"37=X{number}|11=c{number}|{WHAT}")
        yield [report.split("|")[0][3:] for report in told], (after[0] - before[0], after[1] - before[1])


@pytest.mark.parametrize("life", LIVES)
def test_with_their_times_they_come_to_the_truth(watch, copy, life):
    watch.begin(copy)
    reports, truth = LIVES[life]
    assert [each for each in each_order_of(watch, timed(reports)) if each[1] != truth] == []


def test_without_them_cum_qty_shows_that_a_fill_was_in_the_bust(watch, copy):
    watch.begin(copy)
    assert {counts for _, counts in each_order_of(watch, [FOUR, TWO, BUST])} == {(2, 8)}


@pytest.mark.parametrize("stamp", [timed, list])
def test_a_fill_that_follows_a_bust_does_not_take_the_place_of_a_lost_one(watch, copy, stamp):
    watch.begin(copy)
    four, _, bust, next_fill = stamp([FOUR, TWO, BUST, "17=F3|150=F|39=1|32=3|31=100|14=5|151=5"])
    assert watch.show(NEW, four, bust, next_fill) == (5, 5)


def test_a_bust_may_have_the_time_of_its_fill(watch, copy):
    watch.begin(copy)
    assert watch.show(NEW, *timed([FOUR, TWO]), *timed([BUST])) == (2, 8)


def test_the_bust_of_an_earlier_days_fill_leaves_todays_with_the_same_exec_id(watch, copy):
    engine = watch.begin(copy)
    watch.show(f"59=1|{NEW}", FOUR)
    assert engine.call(ROLL)["ok"]
    assert watch.show("17=B|19=F1|150=H|39=0|32=4|14=0|151=10", "17=F1|150=F|39=1|32=5|31=100|14=5|151=5")[0] == 5


def test_an_old_time_hides_neither_an_end_nor_more_than_the_busts_explain(watch, copy):
    watch.begin(copy)
    cancel, *others = timed(["17=X|150=4|39=4|14=9|151=0", FOUR, TWO, BUST])
    assert watch.show(NEW, *others, cancel) == (9, 0)
    assert watch.show(NEW, *others, cancel.replace("14=9", "14=6"), order=f"37=X2|11=c2|{WHAT}") == (9 + 2, 0)
