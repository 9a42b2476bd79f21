import random
from itertools import combinations

import pytest
from marginism.algorithm import ResolvedPosition, compute_commodity
from marginism.model import CalendarSpread, CombinedCommodity, FuturesContract, OptionContract, RiskArray, SpreadLeg

from tests.engine.credit.firm import array, holding
from tests.engine.desk import instrument

MONTHS = ["202612", "202701", "202703", "202706"]


def peer_contract(month, option, losses, delta):
    terms = {"cc": "HSI", "pf_id": 1, "contract_id": 1, "expiry": month, "price": 0.0, "delta": delta}
    terms |= {
        "pf_type": "OOP" if option else "FUT",
        "volatility": 0.0,
        "cvf": 1.0,
        "risk_array": RiskArray(losses, delta),
    }
    return OptionContract(**terms, option_type="C", strike=1.0) if option else FuturesContract(**terms)


@pytest.mark.parametrize("seed", range(3))
def test_margin_is_marginisms_on_random_portfolios(firm, seed):
    """It takes the options' value off its margin, where we keep that in equity, so here they are priced at 0."""
    draw, contracts = random.Random(seed), {}
    charge, minimum = draw.randrange(30_000), draw.randrange(200_000)
    firm.ok("commodity", commodity="HSI", spread_charge=charge)
    for number in range(20):
        month, option = draw.choice(MONTHS), number > 3
        losses = [draw.randrange(-9_000_000, 9_000_000) / 100 for _ in range(16)]
        delta = draw.randrange(-10_000, 10_000) / 10_000 if option else 1
        contracts[f"S{number}"] = peer_contract(month, option, losses, delta)
        ours = array(f"S{number}", month, losses, delta, short_minimum=minimum * option)
        assert firm.batch(instrument(f"S{number}"), ours)["ok"]
    pairs = [[SpreadLeg("HSI", one, "A", 1), SpreadLeg("HSI", other, "B", 1)] for one, other in combinations(MONTHS, 2)]
    spreads = [CalendarSpread(number, "F", charge, legs) for number, legs in enumerate(pairs)]
    commodity = CombinedCommodity(cc="HSI", som_rate=minimum, spreads=spreads)
    charged = 0
    for _ in range(50):
        held = {name: draw.randint(-50, 50) for name in draw.sample(sorted(contracts), draw.randint(1, 12))}
        assert firm.batch(*[holding(name, held.get(name, 0)) for name in contracts])["ok"]
        theirs = compute_commodity(commodity, [ResolvedPosition(contracts[name], qty) for name, qty in held.items()])
        assert -1e-6 < float(firm.figure("MARGIN")) - theirs.span_risk < 0.01 + 1e-6  # we round up to the cent
        charged += theirs.calendar_spread_charge > 0
    assert charged
