"""Rebuilding the state from the newest snapshot and the batches after it."""

from tradeguard.engine.journal.database import Journal
from tradeguard.engine.journal.state import State


def load_snapshot(journal: Journal, up_to: int = 2**62) -> State:
    snapshot = journal.latest_snapshot(up_to)
    return State(journal.read_snapshot(snapshot) if snapshot else None)


def recover(journal: Journal, up_to: int = 2**62) -> State:
    state = load_snapshot(journal, up_to)
    for row in journal.scan(state.seq):
        if row.seq > up_to:
            break
        state.replay(row)
    return state
