"""Events on their way to the journal and the backlogs."""

from tradeguard.engine.journal.backlog import Addressed, Backlog
from tradeguard.engine.protocol.events import Event


def join_events(lines: list[bytes]) -> bytes:
    """A JSON array, made with one copy: fresh memory is much of what a large Kill Switch costs."""
    if len(lines) == 1:
        return b"[%b]" % lines[0]
    return b",".join([b"[" + lines[0], *lines[1:-1], lines[-1] + b"]"])


def file_events(backlogs: dict[str, Backlog], events: list[Event], lines: list[bytes]) -> Addressed:
    """Put the trading IDs' events in their backlogs: in runs, since a Kill Switch may bring very many."""
    addressed: Addressed = []
    user = ""
    for index, event in enumerate(events):
        if "seq" in event:
            if event["user"] != user:
                user, seqs, run = event["user"], [event["seq"]], [lines[index]]
                addressed.append((user, seqs, run))
            else:
                seqs.append(event["seq"])
                run.append(lines[index])
    for user, seqs, run in addressed:
        if user not in backlogs:
            backlogs[user] = Backlog()
        backlogs[user].add(seqs, run)
    return addressed
