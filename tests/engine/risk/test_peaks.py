"""A gauge's highest value and highest utilization, against a list of all that it saw."""

import math
import random
from fractions import Fraction

from tradeguard.engine.risk.gauge import Gauge, Monitor


def test_the_highest_and_the_fullest_outlast_changes_of_limit_and_snapshots():
    for seed in range(200):
        chance, monitor, seen = random.Random(seed), Monitor(), []
        gauge, limit = Gauge("", "OPEN_BUY", "OPEN_BUY"), 10
        for monitor.now in range(1, 30):
            limit = chance.choice([limit] * 8 + [0, 5, 10, 40])
            if chance.random() < 0.2:
                stored, gauge = gauge.dump(), Gauge("", "OPEN_BUY", "OPEN_BUY")
                gauge.load(stored)
            gauge.set_limit(limit, 50, 75)
            seen.append((chance.randint(1, 30), monitor.now, limit))
            gauge.test(seen[-1][0], monitor)

            assert gauge.highest() == max(seen, key=lambda each: each[0]), seed
            assert gauge.fullest() in seen and share(gauge.fullest()) == max(map(share, seen)), seed
        gauge.start_day()
        assert gauge.highest() == gauge.fullest() == (0, 0, 0)


def share(peak):
    value, _, limit = peak
    return Fraction(value, limit) if limit else math.inf
