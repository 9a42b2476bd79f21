"""`recovering`: an outside venue may hold orders that left early, and that the journal never had."""

from tradeguard.engine.core.orders import Series
from tradeguard.engine.core.routing import venue_of
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol.commands import Recovering
from tradeguard.engine.protocol.replies import OK, Refusal, Reply, refuse


def recovering(state: State, command: Recovering) -> Reply:
    if command.routing is None:
        state.recovering.pop(command.venue, None)
    else:
        state.recovering[command.venue] = dict(command.routing)
    for group in state.groups.values():
        group.changed = True
    return OK


def closed(state: State, series: Series) -> Refusal | None:
    for venue, routing in state.recovering.items():
        if venue_of(routing, series) == venue:
            return refuse("recovering", f"{venue} takes no order until we know what it holds. Send this one again")
    return None
