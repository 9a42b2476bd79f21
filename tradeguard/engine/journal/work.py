"""How much of a recovery a command stands for, which is what brings the next snapshot."""

from typing import Final

from tradeguard.engine.protocol.commands import MAX_PART, Batch, Command, MassQuote, Price

FEW_EVENTS: Final = 16  # as an ordinary order may have


def work_of(command: Command, events: int) -> int:
    """In ordinary orders. One that brought many events, as a Kill Switch or an auction does, counts by them."""
    return max(_parts(command), events if events > FEW_EVENTS else 1)


def _parts(command: Command) -> int:
    if type(command) is MassQuote:
        return sum([2 if item.bid and item.ask else 1 for item in command.quotes])
    if type(command) is Price:
        return len(command.prices)
    if type(command) is Batch:
        # The last part of a load has all the parts applied, even those from before the last snapshot.
        earlier = 0 if command.load is None or command.more else min(command.part, MAX_PART) * MAX_PART
        return earlier + sum([max(_parts(each), 1) for each in command.commands])
    return 1
