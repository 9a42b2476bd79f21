"""Which outside venue an order in a series goes to."""

from typing import Final

from tradeguard.engine.risk.contract import Contract

REST: Final = "*"


def venue_of(routing: dict[str, str], series: Contract) -> str | None:
    """`routing` has venues by series, class or type. A combination that it doesn't name follows its legs."""
    venue = routing.get(series.name) or routing.get(series.class_name) or routing.get(series.type_name)
    if venue is None and series.legs:
        venues = {venue_of(routing, leg.series) for leg in series.legs}
        if len(venues) == 1:
            return venues.pop()
    return venue or routing.get(REST)
