"""Cuts a batch that rolls the day into a load of series, so that no Kill Switch waits for a whole market to be read."""

from itertools import takewhile

from tradeguard.engine.protocol.commands import MAX_LOAD, MAX_PART
from tradeguard.engine.protocol.control import Message


def _is_of_series(command: Message) -> bool:
    return command["op"] == "instrument" or (command["op"] == "remove" and command["what"] == "series")


def in_parts(batch: Message, load: str) -> list[Message]:
    """The series that it begins with go ahead, unless they are few. The last part is the rest of it."""
    commands = batch["commands"]
    ahead = list(takewhile(_is_of_series, commands[:MAX_LOAD]))
    if len(ahead) <= MAX_PART:
        return [batch]
    parts = [
        {"op": "batch", "commands": ahead[start : start + MAX_PART], "load": load, "part": part, "more": True}
        for part, start in enumerate(range(0, len(ahead), MAX_PART))
    ]
    return [*parts, {"op": "batch", "commands": commands[len(ahead) :], "load": load, "part": len(parts)}]
