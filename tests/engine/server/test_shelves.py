"""A shelf gives back each row once, in the process that filled it, in a standby and after a snapshot."""

import random

import pytest

from tradeguard.engine.core.packs import SIZES
from tradeguard.engine.journal.records import FORMAT, Body, Row, encode_body
from tradeguard.engine.journal.shelves import MOST_ROWS, Shelf, joined
from tradeguard.engine.journal.state import State
from tradeguard.engine.journal.tables import Table
from tradeguard.engine.server.sweeps import Sweep


def names_of(row):
    return {row[0], joined(row[1], row[2]), *row[3]} - {""}


@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_a_list_of_rows(seed):
    rng, state, standby, writes, rows = random.Random(seed), State(), State(), [], []

    def name():
        return rng.choice(["", str(rng.randrange(300)), "陳" + chr(rng.randrange(32, 300))])

    for step in range(400):
        shelf = Shelf("rows", state.tables, state.indexes, writes)
        new = [[f"key{step}.{row}", rng.choice("AB"), name(), [name() or "x"] * rng.randrange(3)] for row in range(5)]
        shelf.put([[0], [1, 2], [3]], list(zip(*new, strict=True)))
        rows += new
        for wanted in (name(), joined("A", name()), rng.choice(rows)[0]):
            named = [row for row in rows if wanted in names_of(row)]
            assert shelf.read(wanted) in (named or [None])
            assert sorted(shelf.take(wanted)) == sorted(named)
            rows = [row for row in rows if row not in named]
        assert sorted(shelf.newest(len(rows))) == sorted(rows)
        if rng.random() < 0.01:
            shelf.clear()
            rows = []
        standby.replay(Row(standby.seq + 1, None, FORMAT, encode_body(Body([], writes))))
        writes.clear()
        if rng.random() < 0.1:
            state, standby = standby, State(state.snapshot())


def test_a_sweep_works_a_pack_at_a_time_and_seldom_looks_again_at_what_is_live():
    SIZES.shelved, SIZES.recent = 8, 16
    table, looked_at, packs = Table("rows", {}, []), [], []

    def is_finished(key):
        looked_at.append(key)
        return int(key) % 10 > 0

    def shelve(keys):
        packs.append(keys)
        for key in keys:
            table.delete(key)

    sweep = Sweep(table, is_finished, shelve)
    for number in range(10_000):
        table.put(str(number), b"")
        while sweep.is_due():
            sweep.step()
        assert str(max(number - 15, 0)) in table
    assert len(table) < 1_600 and len(looked_at) < 40_000 and max(map(len, packs)) == 8


def test_a_pack_has_room_for_the_rows_that_a_sweep_brings():
    assert type(SIZES)().shelved <= MOST_ROWS
