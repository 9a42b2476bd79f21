"""A side that is read a few levels at a time is read as it was at the start."""

import random

import pytest

from tradeguard.engine.core.book import ALL_LEVELS, Book, Entry, Reading


@pytest.mark.parametrize("buy", [True, False])
@pytest.mark.parametrize("seed", range(40))
def test_whatever_changes_meanwhile(seed, buy):
    choose, book, entries = random.Random(seed), Book(), []
    side = book.side(buy)

    def change(adding):
        if choose.random() < adding or not entries:
            entries.append(Entry(buy, choose.randint(-30, 30)))
            entries[-1].open = choose.randint(1, 9)
            book.add(entries[-1])
        elif choose.random() < 0.3:
            choose.choice(entries).resize(choose.randint(1, 9))
        else:
            book.remove(entries.pop(choose.randrange(len(entries))))

    for _ in range(seed * 2):
        change(0.8)
    shown = dict(side.top(ALL_LEVELS))
    added = [(price, -qty) for price, qty in side.top(seed % 3)] + [
        (choose.randint(-35, 35), 5) for _ in range(seed % 4)
    ]
    for price, qty in added:
        shown[price] = shown.get(price, 0) + qty
    reading = side.reading = Reading(side, added)
    found = []
    while not reading.done:
        for _ in range(choose.randrange(12)):
            change(0.4)
        found += (levels := reading.read(side, 3))
        assert len(levels) <= 3
    assert found == sorted([level for level in shown.items() if level[1]], reverse=buy)
    for entry in entries:
        book.remove(entry)
