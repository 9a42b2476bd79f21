"""TradeGuard's checks in your own process, with no server, database or Django. See docs/library.md."""

# ruff: noqa: E402
from tradeguard import compiled

COMPILED = compiled.activate()  # before the engine is imported

from tradeguard.engine.core.risk_engine import AccountState, Event, Order, RiskEngine, SetUpError
from tradeguard.engine.core.upgrade import BadSnapshot
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.replies import Answer, Execution, Ok, Placed, Refusal, Reply

__all__ = [
    "COMPILED",
    "NO_LIMIT",
    "AccountState",
    "Answer",
    "BadSnapshot",
    "Event",
    "Execution",
    "Ok",
    "Order",
    "Placed",
    "Refusal",
    "Reply",
    "RiskEngine",
    "SetUpError",
]
