"""Settlement prices. The models hold the one last given, and the market replaces it when it settles the day."""

from tradeguard.engine.protocol.market_commands import Settled
from tradeguard.exchange.terms import Terms
from tradeguard.web.engine import ask

PRICE = "settlement"
RESETTLE = "resettle"
MOST_NAMED = 1000


def in_force(series: dict[str, Terms], timeout: float = 5) -> dict[str, Terms]:
    """The same terms, with the prices that the engine has."""
    if not series:
        return series
    prices = ask(Settled(series=list(series) if len(series) <= MOST_NAMED else None), timeout=timeout)["prices"]
    return {name: each | {PRICE: prices[name]} if name in prices else each for name, each in series.items()}
